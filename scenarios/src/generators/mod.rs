//! Seeded instances. A new scenario is a constant in a file of its own, and a line in `SCENARIOS`.

mod cloud;
mod edge;
mod paper;
mod thesis;

use self::cloud::Cloud;
use crate::Matrix;

static SCENARIOS: &[Scenario] = &[
    thesis::A,
    thesis::B,
    thesis::C,
    thesis::D,
    paper::A,
    paper::B,
    paper::C,
    paper::D,
    edge::INSIDE,
    edge::OUTSIDE,
];

/// A membership question.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The n points, and after them the decoy if the scenario has one.
    pub points: Matrix,
    /// The query.
    pub query: Vec<f64>,
}

/// Why a scenario cannot be made at a size.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("scenario {scenario} cannot have n = {n}, m = {m}: {reason}")]
pub struct SizeError {
    scenario: &'static str,
    n: usize,
    m: usize,
    reason: String,
}

/// A family of instances: points uniform in the unit ball, and a rule for the query.
#[derive(Debug)]
pub struct Scenario {
    name: &'static str,
    summary: &'static str,
    default_eps: f64,
    fewest_points: fn(usize) -> usize,
    /// Makes the query, and may change the points.
    place_query: fn(&mut Cloud) -> Vec<f64>,
}

impl Scenario {
    const fn new(
        name: &'static str,
        summary: &'static str,
        default_eps: f64,
        place_query: fn(&mut Cloud) -> Vec<f64>,
    ) -> Self {
        Self {
            name,
            summary,
            default_eps,
            fewest_points: |_| 1,
            place_query,
        }
    }

    const fn needing(mut self, fewest_points: fn(usize) -> usize) -> Self {
        self.fewest_points = fewest_points;
        self
    }

    /// Every scenario.
    pub fn all() -> &'static [Scenario] {
        SCENARIOS
    }

    /// The scenario with this name, in any case.
    pub fn named(name: &str) -> Option<&'static Scenario> {
        SCENARIOS
            .iter()
            .find(|scenario| scenario.name.eq_ignore_ascii_case(name))
    }

    /// The name used on the command line and in records.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where the query lies, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The tolerance at which its source runs it.
    pub fn default_eps(&self) -> f64 {
        self.default_eps
    }

    /// Whether the scenario makes sense with `n` points in `m` dimensions.
    pub fn validate(&self, n: usize, m: usize) -> Result<(), SizeError> {
        let fewest = (self.fewest_points)(m);
        match (n, m) {
            (_, 0) => Err(self.refuse(n, m, "m must be at least 1".into())),
            _ if n < fewest => Err(self.refuse(n, m, format!("n must be at least {fewest}"))),
            _ => Ok(()),
        }
    }

    /// Instance number `instance` of `seed`: the same bits on any number of threads.
    pub fn generate(
        &self,
        n: usize,
        m: usize,
        seed: u64,
        instance: u64,
    ) -> Result<Instance, SizeError> {
        self.validate(n, m)?;
        let too_large = || {
            self.refuse(
                n,
                m,
                format!(
                    "{:.1} GB of memory is not available",
                    8e-9 * n as f64 * m as f64
                ),
            )
        };
        let mut cloud = Cloud::draw(n, m, seed, instance).ok_or_else(too_large)?;
        let query = (self.place_query)(&mut cloud);
        Ok(Instance {
            points: Matrix::new(cloud.values, m),
            query,
        })
    }

    fn refuse(&self, n: usize, m: usize, reason: String) -> SizeError {
        SizeError {
            scenario: self.name,
            n,
            m,
            reason,
        }
    }
}
