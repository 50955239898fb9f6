//! The power law by which a solver's cost grows with a parameter.

use super::estimate::exponent;
use super::evidence::{Observation, SolverResults};
use super::statement::Measure;
use crate::Parameter;
use crate::student::mean;
use crate::summary::estimate::logarithm;
use crate::summary::{Estimate, distinct};

pub(super) struct Growth {
    /// From the races in which every solve ended. The quick solves of any other would flatten the law.
    pub(super) power: Estimate,
    /// The values of the parameter that were left out for that reason.
    pub(super) left_out: Vec<String>,
    /// The power once the races are put back that had spent more than the law gives when they were stopped.
    pub(super) with_overruns: Option<Estimate>,
}

/// Nothing, unless every solve ended at two or more positive values of `x`.
pub(super) fn fit(results: &SolverResults, measure: Measure, x: Parameter) -> Option<Growth> {
    let points = |races: &[&[Observation]]| -> Vec<(f64, f64)> {
        let point = |o: &Observation| Some((o.setting.number(x)?.abs(), o.amount?.value));
        let points = races.iter().copied().flatten().filter_map(point);
        points.filter(|point| point.0 > 0.0).collect()
    };
    let is_measured = |race: &&[Observation]| {
        race.iter()
            .all(|o| o.amount.is_some_and(|amount| !amount.is_bound))
    };
    let races = results.observations.chunk_by(|a, b| a.race == b.race);
    let (mut races, stopped): (Vec<_>, Vec<_>) = races.partition(is_measured);
    let power = exponent(measure, points(&races).into_iter())?;
    let height = |races: &[&[Observation]]| {
        let above = |&(x, y): &(f64, f64)| logarithm(y, measure.is_time()) - power.value * x.ln();
        mean(&points(races).iter().map(above).collect::<Vec<_>>())
    };
    let (level, measured) = (height(&races), races.len());
    races.extend(stopped.iter().filter(|&&race| height(&[race]) > level));
    Some(Growth {
        power,
        left_out: distinct(stopped.iter().filter_map(|race| race[0].setting.show(x))),
        with_overruns: exponent(measure, points(&races).into_iter())
            .filter(|_| races.len() > measured),
    })
}
