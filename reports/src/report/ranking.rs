//! Rankings by geometric mean, of times or of dot products.

use super::cells::{amount, ratio_and_ends};
use super::contest::is_split;
use super::pool::{Pool, describe, for_pooling};
use crate::exhibit::{Cell, Table};
use crate::summary::{Amount, Cost, Entry, Estimate, Race, distinct, shifted_geometric_mean};
use crate::{Parameter, cells, units};

/// Added to every time, so that microseconds of difference decide nothing.
const TIME_SHIFT: f64 = 1e-3;

/// One ranking over everything that the same solvers ran, then one for each sweep of n.
pub(super) fn table(races: &[&Race], cost: Cost, baseline: Option<&str>) -> Table {
    let columns = [
        "races",
        "rank",
        "solver",
        "sgm",
        "ratio",
        "solved",
        "tried",
        "ratio_low",
        "ratio_high",
    ];
    let (mut table, shift) = match cost {
        Cost::Seconds => (
            Table::new("ranking", "Ranking", columns),
            units::seconds(TIME_SHIFT),
        ),
        _ => {
            let title = format!("Ranking by {}", cost.name());
            (
                Table::new(
                    title.replace(" by", "").replace(' ', "-").to_lowercase(),
                    title,
                    columns,
                ),
                "1".into(),
            )
        }
    };
    table.note = format!(
        "sgm is the geometric mean of the {}, shifted by {shift}, over the instances that all the solvers met. \
         Where some were not solved it is a lower bound, and the solver ranks below those that solved more. \
         The ratio is to {}, instance by instance, with its 95% interval. Solvers that tie share a rank. \
         One without a rank is no pivot rule, and is shown for scale.",
        cost.name(),
        baseline.unwrap_or("the first"),
    );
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
        .flat_map(|pool| ranked_rows(pool, cost, baseline))
        .collect();
    table.note += &distinct(left_out).concat();
    table
}

struct Score<'a> {
    entry: &'a Entry,
    /// Its place among the trials of a meeting.
    place: usize,
    is_apart: bool,
    unsolved: usize,
    mean: f64,
}

fn ranked_rows(pool: &Pool, cost: Cost, baseline: Option<&str>) -> Vec<Vec<Cell>> {
    let meetings = pool.meetings();
    let shift = if cost == Cost::Seconds {
        TIME_SHIFT
    } else {
        1.0
    };
    let is_split = is_split(pool.entries());
    let score = |(place, entry)| {
        let trials = || meetings.iter().map(|trials| trials[place]);
        let spent = trials().map(|trial| cost.of(trial).map_or(0.0, |amount| amount.value));
        Some(Score {
            entry,
            place,
            is_apart: is_split && !entry.is_pivot_rule,
            unsolved: trials().filter(|trial| !trial.end.is_solved()).count(),
            mean: shifted_geometric_mean(spent, shift)?,
        })
    };
    let mut scores: Vec<Score> = pool.entries().enumerate().filter_map(score).collect();
    scores.sort_by(|a, b| {
        ((a.is_apart, a.unsolved).cmp(&(b.is_apart, b.unsolved))).then(a.mean.total_cmp(&b.mean))
    });
    let ratio = |a: &Score, b: &Score| {
        let pairs: Vec<_> = (meetings
            .iter()
            .map(|trials| [trials[a.place], trials[b.place]]))
        .collect();
        cost.ratio(&pairs).map(|found| {
            if a.place == b.place {
                Estimate::ONE
            } else {
                found
            }
        })
    };
    let reference =
        (scores.iter()).find(|score| baseline.is_none_or(|name| score.entry.is_called(name)));
    let races = describe(&pool.races);
    let mut rows = Vec::new();
    // The first of the solvers that share the current rank.
    let mut leader = 0;
    for (place, score) in scores.iter().enumerate() {
        let is_slower = ratio(score, &scores[leader]).is_some_and(|ratio| ratio.low > 1.0);
        if is_slower || score.unsolved > scores[leader].unsolved {
            leader = place;
        }
        let (value, is_bound) = (score.mean, score.unsolved > 0);
        let sgm = (value > 0.0).then(|| amount(Amount { value, is_bound }, |mean| cost.show(mean)));
        let [ratio, low, high] = ratio_and_ends(reference.and_then(|other| ratio(score, other)));
        let (rank, tried) = ((!score.is_apart).then_some(leader + 1), meetings.len());
        rows.push(cells![
            &races,
            rank,
            &score.entry.solver,
            sgm,
            ratio,
            tried - score.unsolved,
            tried,
            low,
            high
        ]);
    }
    rows
}
