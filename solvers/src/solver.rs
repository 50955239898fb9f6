//! A solver as callers see it: a name, and one call that validates, scales and meters.

use hullbench_parameters::Parameter;

use crate::kernel::screened::LazyScreen;
use crate::kernel::unit_scale;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::{InputError, Limits, Outcome, Points, Settings, Stop, Verdict};

/// A method for the membership question.
#[derive(Debug)]
pub struct Solver {
    name: &'static str,
    aliases: &'static [&'static str],
    summary: &'static str,
    parameters: &'static [Parameter],
    method: fn(&Problem, &mut Meter) -> Result<Verdict, Stop>,
    extra_bytes: fn(usize, usize) -> usize,
}

impl Solver {
    /// A solver that runs `method`, and that `summary` describes in a line. See [`extend`](crate::extend).
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        method: fn(&Problem, &mut Meter) -> Result<Verdict, Stop>,
    ) -> Self {
        // By default: a few vectors of length n, and of length m.
        Self {
            name,
            aliases: &[],
            summary,
            parameters: &[],
            method,
            extra_bytes: |n, dim| n.saturating_add(dim).saturating_mul(32),
        }
    }

    /// Gives it other names.
    pub const fn also_called(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    /// Declares its parameters, whose values it reads with [`Settings::number`] or [`Settings::value`].
    pub const fn with_parameters(mut self, parameters: &'static [Parameter]) -> Self {
        self.parameters = parameters;
        self
    }

    /// Declares the working memory, in bytes, for n points in m dimensions.
    pub const fn needing(mut self, extra_bytes: fn(usize, usize) -> usize) -> Self {
        self.extra_bytes = extra_bytes;
        self
    }

    /// The name used on the command line and in records.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Other names, such as the thesis's abbreviations.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// What it does, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// What [`Settings::parameters`] may set.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// Whether it is the Triangle Algorithm with some pivot rule, that is, whether it runs
    /// [`walk`](crate::extend::walk). It solves a tiny problem to find out.
    pub fn is_pivot_rule(&self) -> bool {
        let points = Points::trusted(&[1.0, 0.0, 0.0, 1.0, 2.0, 2.0], 2);
        let mut meter = Meter::new(Limits::new(None, Some(0)));
        let problem = Problem {
            points,
            query: &[0.0; 2],
            settings: &Settings::default(),
            screen: &LazyScreen::new(points, false),
        };
        let _ = (self.method)(&problem, &mut meter);
        meter.has_walked
    }

    /// About how much memory it needs beyond the `n` points of dimension `m`.
    pub fn extra_bytes(&self, n: usize, m: usize) -> usize {
        // No machine holds more, and the estimates cannot overflow below it.
        match n.checked_mul(m) {
            // Any solver may make the quantised copy.
            Some(values) if values <= usize::MAX >> 12 => {
                (self.extra_bytes)(n, m).saturating_add(values + 5 * n)
            }
            _ => usize::MAX,
        }
    }

    /// Decides whether `query` is in the hull of `points`, on the current rayon pool.
    pub fn solve(
        &self,
        points: Points,
        query: &[f64],
        settings: &Settings,
    ) -> Result<Outcome, InputError> {
        points.check_query(query)?;
        settings.check()?;
        Parameter::check_all(self.parameters, &settings.parameters, self.name)
            .map_err(|error| InputError::Parameter(error.to_string()))?;
        let mut meter = Meter::new(settings.limits).traced(settings.trace);
        let problem = Problem {
            points,
            query,
            settings,
            screen: &LazyScreen::new(points, settings.screening),
        };
        let mut run = |problem: &Problem| {
            let result = (self.method)(problem, &mut meter);
            meter.trace_gaps(query.len(), |y| problem.scan().least(y).value);
            result
        };
        let mut scale = 1.0;
        let result = match extreme_reach(&problem) {
            None => run(&problem),
            Some(reach) => {
                scale = unit_scale(reach);
                let offsets: Vec<f64> = points
                    .rows()
                    .flat_map(|row| row.iter().zip(query).map(|(v, p)| (v - p) * scale))
                    .collect();
                let origin = vec![0.0; query.len()];
                run(&Problem {
                    points: Points::trusted(&offsets, query.len()),
                    query: &origin,
                    ..problem
                })
            }
        };
        Ok(in_callers_units(meter.finish(result), query, scale))
    }
}

/// The largest |v_ji − p_i|, if fourth powers at that scale could overflow or vanish.
fn extreme_reach(problem: &Problem) -> Option<f64> {
    let reach = |step: usize| {
        let offsets = problem
            .points
            .rows()
            .step_by(step)
            .flat_map(|row| row.iter().zip(problem.query).map(|(v, p)| (v - p).abs()));
        offsets.fold(0.0, f64::max)
    };
    let is_ordinary = |reach: f64| (1e-40..1e40).contains(&reach);
    // A few rows settle it for ordinary data. A lone giant that they miss can only stall a solver.
    if is_ordinary(reach(problem.points.len().div_ceil(4))) {
        return None;
    }
    Some(reach(1)).filter(|&reach| reach > 0.0 && !is_ordinary(reach))
}

fn in_callers_units(mut outcome: Outcome, query: &[f64], scale: f64) -> Outcome {
    outcome.distance_bounds = (
        outcome.distance_bounds.0 / scale,
        outcome.distance_bounds.1 / scale,
    );
    for step in &mut outcome.trace {
        step.distance /= scale;
        step.duality_gap = step.duality_gap.map(|gap| gap / scale / scale);
        for (offset, origin) in step.position.iter_mut().flatten().zip(query) {
            *offset = *offset / scale + origin;
        }
    }
    outcome
}
