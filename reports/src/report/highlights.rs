//! The sentences that a page of races opens with.

use super::pool::split;
use crate::summary::Race;
use crate::units;

const MOST_SCENARIOS: usize = 6;
const LEADERS: usize = 3;

/// For each scenario, who speed_ups and who trails in its largest race.
pub(super) fn of(races: &[&Race]) -> Vec<String> {
    let mut races = races.to_vec();
    // Tasks have a table of their own.
    races.retain(|race| race.setting.task.is_none() && race.entries.len() > 1);
    let scenarios = split(&races, |race| &race.setting.scenario).into_iter();
    let size = |race: &&Race| {
        (
            race.setting.n,
            race.setting.m,
            race.entries.len(),
            race.setting.threads,
        )
    };
    let largest = scenarios.filter_map(|races| races.into_iter().rev().max_by_key(size));
    largest.filter_map(sentence).take(MOST_SCENARIOS).collect()
}

fn sentence(race: &Race) -> Option<String> {
    let solved = race.entries.iter().filter(|entry| entry.solved_all());
    let mut means: Vec<_> = solved
        .filter_map(|entry| Some((entry.charged_mean()?, &entry.solver)))
        .collect();
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let quote = |(mean, solver): &(f64, &String)| format!("{solver} {}", units::seconds(*mean));
    let leaders: Vec<String> = means.iter().take(LEADERS).map(quote).collect();
    let last = means.last()?;
    let last = match means.len() > LEADERS {
        true => format!("; last, {}", quote(last)),
        false => String::new(),
    };
    let left_out = match race.entries.len() - means.len() {
        0 => String::new(),
        count => format!(
            "; {} did not answer every instance",
            units::counted(count, "solver")
        ),
    };
    let setting = &race.setting;
    Some(format!(
        "Fastest on {}, n = {}, by mean time: {}{last}{left_out}.",
        setting.scenario,
        setting.n,
        leaders.join(", ")
    ))
}
