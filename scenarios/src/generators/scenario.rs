//! A family of seeded instances.

use hullbench_parameters::{Parameter, Values};
use rand::RngExt;

use super::cloud::{self, Cloud, Law};
use super::condition::{CONDITION, Stretch};
use super::order::{ORDER, reorder};
use crate::Matrix;

/// A membership question.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The n points, and after them any that the scenario adds, such as a decoy.
    pub points: Matrix,
    /// The query.
    pub query: Vec<f64>,
}

/// Many membership questions about the same points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Workload {
    /// As in [`Instance`].
    pub points: Matrix,
    /// The queries. The first is that of the [`Instance`].
    pub queries: Matrix,
}

/// Why a scenario cannot be made at a size, or with some values of its parameters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("scenario {scenario} cannot have n = {n}, m = {m}: {reason}")]
pub struct SizeError {
    scenario: &'static str,
    n: usize,
    m: usize,
    reason: String,
}

/// A family of instances: a law for the points, and a rule for the query.
#[derive(Debug)]
pub struct Scenario {
    name: &'static str,
    summary: &'static str,
    default_eps: f64,
    place: &'static str,
    parameters: &'static [Parameter],
    /// For a dimension, and the values of the parameters.
    fewest_points: fn(usize, &Values) -> usize,
    law: Law,
    shape: fn(&mut Cloud),
    has_many_queries: bool,
    /// Makes the query, and may change the points and their dimension.
    place_query: fn(&mut Cloud) -> Vec<f64>,
}

impl Scenario {
    /// The parameters that every scenario has.
    pub const COMMON_PARAMETERS: &[Parameter] = &[CONDITION, ORDER];

    /// A scenario whose query is made by `place_query`, and that `summary` describes in a line.
    /// The points are uniform in the unit ball, unless it is [shaped](Self::shaped_by).
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        default_eps: f64,
        place_query: fn(&mut Cloud) -> Vec<f64>,
    ) -> Self {
        Self {
            name,
            summary,
            default_eps,
            place: "",
            parameters: &[],
            fewest_points: |_, _| 1,
            law: cloud::ball,
            shape: |_| (),
            has_many_queries: false,
            place_query,
        }
    }

    /// Says in a few words where the query lies, to complete "with the query …".
    pub const fn with_the_query(mut self, place: &'static str) -> Self {
        self.place = place;
        self
    }

    /// Declares its own parameters, whose values it reads with [`Cloud::number`] or [`Cloud::value`].
    pub const fn with_parameters(mut self, parameters: &'static [Parameter]) -> Self {
        self.parameters = parameters;
        self
    }

    /// Has `shape` change the points, before any query is made.
    pub const fn shaped_by(mut self, shape: fn(&mut Cloud)) -> Self {
        self.shape = shape;
        self
    }

    pub(super) const fn drawn_by(mut self, law: Law) -> Self {
        self.law = law;
        self
    }

    /// Declares that each call of the rule draws another query, and leaves the points alone.
    pub const fn with_many_queries(mut self) -> Self {
        self.has_many_queries = true;
        self
    }

    pub(super) const fn needing(mut self, fewest_points: fn(usize, &Values) -> usize) -> Self {
        self.fewest_points = fewest_points;
        self
    }

    /// The name used on the command line and in records.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where the query lies, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Where the query lies, in a few words such as "far outside". It may be empty.
    pub fn place(&self) -> &'static str {
        self.place
    }

    /// Its own parameters. It also has those of [`Self::COMMON_PARAMETERS`].
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// The tolerance at which its source runs it.
    pub fn default_eps(&self) -> f64 {
        self.default_eps
    }

    /// Whether it can draw any number of queries for the same points, rather than one.
    pub fn has_many_queries(&self) -> bool {
        self.has_many_queries
    }

    /// Whether the scenario makes sense with `n` points in `m` dimensions.
    pub fn validate(&self, n: usize, m: usize) -> Result<(), SizeError> {
        self.validate_with(&Values::default(), n, m)
    }

    /// As [`Self::validate`], with these values of its parameters.
    pub fn validate_with(&self, parameters: &Values, n: usize, m: usize) -> Result<(), SizeError> {
        let declared = [self.parameters, Self::COMMON_PARAMETERS].concat();
        Parameter::check_all(&declared, parameters, self.name)
            .map_err(|error| self.refuse(n, m, error.to_string()))?;
        let fewest = (self.fewest_points)(m, parameters);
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
        let Workload { points, queries } = self.generate_workload(n, m, 1, seed, instance)?;
        Ok(Instance {
            points,
            query: queries.row(0).to_vec(),
        })
    }

    /// The points of [`Self::generate`] with this many `queries`. More of them only add rows.
    pub fn generate_workload(
        &self,
        n: usize,
        m: usize,
        queries: usize,
        seed: u64,
        instance: u64,
    ) -> Result<Workload, SizeError> {
        self.generate_with(&Values::default(), n, m, queries, seed, instance)
    }

    /// As [`Self::generate_workload`], with these values of its parameters. They do not change the random numbers,
    /// so a sweep of one shows its effect on the same points.
    pub fn generate_with(
        &self,
        parameters: &Values,
        n: usize,
        m: usize,
        queries: usize,
        seed: u64,
        instance: u64,
    ) -> Result<Workload, SizeError> {
        self.validate_with(parameters, n, m)?;
        if queries > 1 && !self.has_many_queries {
            return Err(self.refuse(n, m, format!("it has one query, not {queries}")));
        }
        let too_large = || {
            let bytes = 8.0 * (n as f64 + queries as f64) * m as f64;
            self.refuse(
                n,
                m,
                format!("{:.1} GB of memory is not available", bytes / 1e9),
            )
        };
        let mut cloud =
            Cloud::draw(self.law, n, m, seed, instance, parameters).ok_or_else(too_large)?;
        (self.shape)(&mut cloud);
        let mut values: Vec<f64> = Vec::new();
        values
            .try_reserve_exact(queries.saturating_mul(m))
            .map_err(|_| too_large())?;
        for _ in 0..queries {
            let query = (self.place_query)(&mut cloud);
            if query.len() != cloud.dim {
                return Err(self.refuse(
                    n,
                    m,
                    format!("its query has {} coordinates", query.len()),
                ));
            }
            values.extend(query);
        }
        let condition = cloud.number(&CONDITION);
        if condition > 1.0 {
            let stretch = Stretch::draw(condition, cloud.dim, &mut cloud.spare_stream(0));
            stretch.apply(&mut cloud.values);
            stretch.apply(&mut values);
        }
        let order_seed = cloud.spare_stream(1).random();
        reorder(&mut cloud.values, cloud.dim, parameters, order_seed);
        Ok(Workload {
            points: Matrix::new(cloud.values, cloud.dim),
            queries: Matrix::new(values, cloud.dim),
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
