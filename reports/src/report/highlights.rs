//! The sentences that a page of races opens with: who won in each scenario.

use super::cells::three_digits;
use super::contest::{Contest, is_split};
use super::pool::{case_names, split};
use super::verdicts;
use crate::summary::{Cost, Entry, Estimate, Race, distinct};
use crate::units::{self, counted, listed};

const MOST_SCENARIOS: usize = 8;
const MOST_NAMED_CASES: usize = 3;

pub(super) fn of(races: &[&Race]) -> Vec<String> {
    let scenarios = split(races, |race| race.setting.name());
    let mut lines = Vec::new();
    for races in scenarios.iter().take(MOST_SCENARIOS) {
        let mut contested = races.clone();
        contested.retain(|race| race.entries.len() > 1);
        lines.extend(match contested[..] {
            [] => None,
            [only] => Some(format!("{}, {}", opening(only), of_one(only))),
            _ => Some(format!("{}, {}", opening(races[0]), of_sweep(&contested))),
        });
        lines.extend(verdicts::findings(races));
    }
    if scenarios.len() > MOST_SCENARIOS {
        let rest = counted(scenarios.len() - MOST_SCENARIOS, "more scenario");
        lines.push(format!("The table of mean times has {rest}."));
    }
    lines
}

fn opening(race: &Race) -> String {
    match (race.scenario.place.as_str(), race.setting.task) {
        (_, Some(task)) => format!("In the task {task} on {}", race.setting.scenario),
        ("", _) => format!("On {}", race.setting.scenario),
        (place, _) => format!("With the query {place} ({})", race.setting.scenario),
    }
}

fn names(entries: &[&Entry]) -> String {
    listed(entries.iter().map(|entry| &entry.solver))
}

/// How many times as long as the first solver of `contest` the next one takes.
fn lead<'a>(contest: &Contest<'a>) -> Option<(Estimate, &'a Entry)> {
    let next = contest.entries.get(1)?;
    Some((
        Cost::Seconds.ratio_of(next, contest.leaders.first()?)?,
        next,
    ))
}

fn of_one(race: &Race) -> String {
    let [contest, apart] = Contest::both(race, Cost::Seconds);
    let kind = if apart.entries.is_empty() {
        "solver"
    } else {
        "pivot rule"
    };
    let times = |entries: &[&Entry]| {
        let ends = [entries.first(), entries.last()].into_iter().flatten();
        let ends = ends.filter_map(|entry| Cost::Seconds.mean(entry));
        distinct(ends.map(|mean| units::seconds(mean.value))).join(" to ")
    };
    let (leaders, time) = (names(&contest.leaders), times(&contest.leaders));
    let mut text = match (
        contest.leaders.len(),
        lead(&contest).filter(|(_, next)| race.is_finished_by(next)),
    ) {
        (0, _) => format!("no {kind} answered every instance."),
        _ if !contest.stopped_early.is_empty() => format!(
            "{leaders} answered every instance in {time}, but a limit stopped {} sooner than that, so no winner can be named.",
            names(&contest.stopped_early)
        ),
        (count @ 3.., _) if count == contest.entries.len() => {
            format!("all {count} {kind}s tie, at {time}.")
        }
        (1, None) => {
            format!("{leaders} is the only {kind} that answered every instance, in {time}.")
        }
        (1, Some((ratio, next))) => format!(
            "{leaders} is the fastest {kind}, at {time}. The next, {}, typically takes {} times as long.",
            next.solver,
            three_digits(ratio.value)
        ),
        _ => format!("{leaders} tie as the fastest {kind}s, at {time}."),
    };
    let mut unfinished = contest.entries.clone();
    unfinished.retain(|entry| !race.is_finished_by(entry));
    if contest.stopped_early.is_empty()
        && !unfinished.is_empty()
        && unfinished.len() + 1 < contest.entries.len()
    {
        text += &format!(
            " Not every instance was answered by {}.",
            names(&unfinished)
        );
    }
    if let Some(other) = apart.leaders.get(..1) {
        text += &format!(" For scale, {} takes {}.", names(other), times(other));
    }
    text
}

/// Every solver that wins somewhere, with where and by how much, and then the ties.
fn of_sweep(races: &[&Race]) -> String {
    let has_split = races.iter().any(|race| is_split(race.entries.iter()));
    let kind = if has_split { "pivot rule" } else { "solver" };
    let contests = races.iter().map(|race| Contest::both(race, Cost::Seconds));
    let contests: Vec<Contest> = contests.map(|[ranked, _]| ranked).collect();
    let case_names = case_names(races);
    let cases = |is_so: &dyn Fn(&[&Entry]) -> bool| -> Vec<usize> {
        (0..races.len())
            .filter(|&case| {
                contests[case].stopped_early.is_empty() && is_so(&contests[case].leaders)
            })
            .collect()
    };
    let place = |cases: &[usize]| match cases.len() {
        2 if races.len() == 2 => "in both cases".into(),
        count if count == races.len() => format!("in all {count} cases"),
        count if count > MOST_NAMED_CASES => format!("in {count} of the {} cases", races.len()),
        _ => format!(
            "at {}",
            listed(
                cases
                    .iter()
                    .map(|&case| case_names[case].replace(", ", " "))
            )
        ),
    };
    let solvers = distinct(races.iter().flat_map(|race| race.solvers()));
    let wins = |solver: &str| cases(&|leaders| matches!(leaders, [only] if only.solver == solver));
    let mut winners: Vec<_> = solvers
        .iter()
        .map(|&solver| (solver, wins(solver)))
        .collect();
    winners.retain(|(_, wins)| !wins.is_empty());
    winners.sort_by_key(|(_, wins)| std::cmp::Reverse(wins.len()));

    let mut clauses = Vec::new();
    for (solver, wins) in winners {
        let leads = || (wins.iter().filter_map(|&case| lead(&contests[case]))).map(|lead| lead.0);
        let most = leads()
            .map(|lead| lead.value)
            .reduce(f64::max)
            .map(three_digits);
        let margin = most.map_or(String::new(), |most| {
            let at_best = if wins.len() > 1 { "at best " } else { "" };
            let over = if leads().any(Estimate::is_lower_bound) {
                "at least "
            } else {
                ""
            };
            format!(", {at_best}by a factor of {over}{most}")
        });
        let verb = if clauses.is_empty() {
            &format!("is the fastest {kind}")
        } else {
            "leads"
        };
        clauses.push(format!("{solver} {verb} {}{margin}", place(&wins)));
    }
    let ties = cases(&|leaders| leaders.len() > 1);
    if !ties.is_empty() {
        let shares = |solver: &&str| {
            let leaders = ties.iter().flat_map(|&case| &contests[case].leaders);
            leaders.filter(|leader| leader.solver == *solver).count()
        };
        let most = solvers.iter().map(shares).max().unwrap_or(0);
        let usual: Vec<&str> = solvers
            .iter()
            .copied()
            .filter(|solver| shares(solver) == most)
            .collect();
        let often = if most == ties.len() {
            "always"
        } else {
            "most often"
        };
        clauses.push(
            match ties
                .iter()
                .all(|&case| contests[case].leaders.len() == usual.len())
                && most == ties.len()
            {
                true => format!(
                    "{} tie as the fastest {kind}s {}",
                    listed(usual),
                    place(&ties)
                ),
                false => format!(
                    "several {kind}s tie {}, {often} with {} among them",
                    place(&ties),
                    listed(usual)
                ),
            },
        );
    }
    let unsolved = cases(&|leaders| leaders.is_empty());
    if !unsolved.is_empty() {
        clauses.push(format!(
            "no {kind} answered every instance {}",
            place(&unsolved)
        ));
    }
    let open: Vec<usize> = (0..races.len())
        .filter(|&case| !contests[case].stopped_early.is_empty())
        .collect();
    if !open.is_empty() {
        clauses.push(format!(
            "a limit came too soon to name a winner {}",
            place(&open)
        ));
    }
    clauses.join("; ") + "."
}
