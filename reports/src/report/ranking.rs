//! Rankings by geometric mean, of times or of dot products.

use super::pool::{Pool, describe, for_pooling};
use crate::exhibit::{Cell, Table};
use crate::summary::{Cost, Race, Trial, distinct, shifted_geometric_mean};
use crate::{Parameter, cells, units};

/// Added to every time, so that microseconds of difference decide nothing.
const TIME_SHIFT: f64 = 1e-3;
/// Work has no limit to charge, so a missing answer costs this multiple of the most that anyone spent on it.
const PENALTY: f64 = 2.0;

/// One ranking over everything that the same solvers ran, then one for each sweep of n.
pub(super) fn table(races: &[&Race], cost: Cost) -> Table {
    let columns = ["races", "rank", "solver", "sgm", "ratio", "solved", "tried"];
    let mut table = match cost {
        Cost::Seconds => Table::new("ranking", "Ranking", columns).with_note(format!(
            "sgm is the geometric mean of the times, shifted by {}, over the instances that all the \
             ranked solvers met. An instance with no verified answer costs the time limit. CSV and \
             Parquet give sgm in seconds.",
            units::seconds(TIME_SHIFT)
        )),
        _ => Table::new(format!("ranking {}", cost.name()).replace(' ', "-"), format!("Ranking by {}", cost.name()), columns).with_note(format!(
            "sgm is the geometric mean of the {}, shifted by 1, over the instances that all the ranked \
             solvers met. It does not depend on a solver's language. An instance with no verified answer \
             costs {PENALTY} times the most that any solver spent on it.",
            cost.name()
        )),
    };
    table.layout.section_columns = vec![0];
    let by_scenario = Pool::all(races, |race| race.setting.without(Parameter::N));
    let mut pooled = Pool::all(races, for_pooling);
    pooled.retain(|pool| {
        let is_part = |part: &Pool| std::ptr::eq(part.races[0], pool.races[0]);
        let first_part = by_scenario.iter().find(|part| is_part(part));
        first_part.is_some_and(|part| part.races.len() < pool.races.len())
    });
    let pools = pooled
        .iter()
        .chain(&by_scenario)
        .map(|pool| pool.reporting(cost));
    let (pools, left_out): (Vec<_>, Vec<_>) =
        pools.filter(|(pool, _)| pool.solvers.len() > 1).unzip();
    table.rows = pools
        .iter()
        .flat_map(|pool| ranked_rows(pool, cost))
        .collect();
    table.note += &distinct(left_out).concat();
    table
}

/// What the solver at `place` among `trials` is charged for their instance.
fn charge(cost: Cost, trials: &[&Trial], place: usize) -> Option<f64> {
    if cost == Cost::Seconds || trials[place].end.is_solved() {
        return cost.of(trials[place]);
    }
    let most = trials
        .iter()
        .filter_map(|trial| cost.of(trial))
        .reduce(f64::max);
    most.map(|most| PENALTY * most)
}

fn ranked_rows(pool: &Pool, cost: Cost) -> Vec<Vec<Cell>> {
    let meetings = pool.meetings();
    let shift = if cost == Cost::Seconds {
        TIME_SHIFT
    } else {
        1.0
    };
    let score = |(place, &solver): (usize, &&str)| {
        let charges = meetings
            .iter()
            .filter_map(|trials| charge(cost, trials, place));
        let solved = meetings
            .iter()
            .filter(|trials| trials[place].end.is_solved());
        Some((
            shifted_geometric_mean(charges, shift)?,
            solver.to_owned(),
            solved.count(),
        ))
    };
    let mut scores: Vec<_> = pool.solvers.iter().enumerate().filter_map(score).collect();
    scores.sort_by(|a, b| a.0.total_cmp(&b.0));
    let races = describe(&pool.races);
    let row = |(mean, solver, solved): &(f64, String, usize)| {
        let rank = 1 + scores.iter().filter(|other| other.0 < *mean).count();
        let ratio = Some(mean / scores[0].0).filter(|ratio| ratio.is_finite());
        let ratio = ratio.map(|ratio| Cell::shown(ratio, units::significant(ratio, 3)));
        let sgm = Cell::shown(*mean, cost.show(*mean));
        cells![&races, rank, solver, sgm, ratio, *solved, meetings.len()]
    };
    scores.iter().map(row).collect()
}
