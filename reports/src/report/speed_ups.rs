//! `auto` beside its fastest peer, race by race.

use super::cells::amount;
use crate::exhibit::{Cell, Table};
use crate::record::WHOLE_COMMAND;
use crate::summary::estimate::ratio;
use crate::summary::{Amount, Cost, End, Entry, Origin, Race, label};
use crate::{cells, units};

const TASK_COLUMNS: [&str; 12] = [
    "Data",
    "Points",
    "Task",
    "Queries",
    "Library",
    "Command",
    "Fastest peer",
    "Its time",
    "Library's lead",
    "Command's lead",
    "Products",
    "Passes each",
];
const QUERY_COLUMNS: [&str; 6] = ["Case", "Points", "auto", "Fastest peer", "Its time", "Lead"];
const BUILD_COLUMNS: [&str; 8] = [
    "Data",
    "Points",
    "Task",
    "Queries",
    "Command",
    "Other build",
    "Its time",
    "Lead",
];
/// In fewer dimensions the hull is not searched by passes, so they measure nothing.
const LEAST_WIDTH_FOR_UNITS: usize = 10;
const SPEED_UP_NOTE: &str = "A speed-up is the peer's time over ours, so one below 1 is a loss. \
    The fastest peer is among those that answered every instance rightly; if none did, its limit or its ending is shown.";
const TASK_NOTE: &str = "Library is auto on arrays in memory, with its preparation, as the peers are timed. \
    Command is the whole hullbench process, which also starts, loads the files and verifies every certificate. \
    The last two columns give its time in f64 matrix products of all the queries with all the points, and in passes over the points for each query.";

/// The mean time over every instance, or a lower bound if the solver was stopped at a limit on some.
fn time_of(race: &Race, entry: &Entry) -> Option<Amount> {
    let is_whole = entry.trials.len() == race.instances() && entry.ran_soundly();
    Cost::Seconds.mean(entry).filter(|_| is_whole)
}

fn speed_up(ours: Option<Amount>, peer: Option<Amount>) -> Option<Cell> {
    let found = ratio(&[[peer?, ours?]], true);
    let show = |ratio| units::significant(ratio, 2) + "×";
    (!(ours?.is_bound && peer?.is_bound)).then(|| super::cells::ratio(found, show))
}

fn time(race: &Race, solver: &str) -> Option<Amount> {
    time_of(race, race.entry(solver)?)
}

/// A solver's time, or how it ended if it has none.
fn outcome(race: &Race, solver: &str) -> Option<Cell> {
    let ending = || race.entry(solver).map(|entry| entry.describe_ends().into());
    time(race, solver)
        .map(|time| amount(time, units::seconds))
        .or_else(ending)
}

fn entries(race: &Race, origin: Origin) -> impl Iterator<Item = &Entry> {
    race.entries
        .iter()
        .filter(move |entry| entry.origin == origin)
}

/// The fastest peer that finished; else the one cut soonest; else the first that ran.
fn fastest_peer(race: &Race) -> Option<&Entry> {
    let rank = |entry: &&Entry| match time_of(race, entry) {
        Some(time) => (u8::from(time.is_bound), time.value),
        None => (2, 0.0),
    };
    let peers = entries(race, Origin::Peer);
    peers
        .filter(|entry| entry.trials.iter().any(|trial| trial.end != End::Skipped))
        .min_by(|a, b| {
            rank(a)
                .0
                .cmp(&rank(b).0)
                .then(rank(a).1.total_cmp(&rank(b).1))
        })
}

/// The cells that say which race it is.
fn case(race: &Race) -> Vec<Cell> {
    let setting = &race.setting;
    let mut cells = cells![
        label(&setting.scenario, &setting.parameters),
        format!("{} × {}", setting.n, setting.m)
    ];
    if let Some(task) = setting.task {
        cells.extend(cells![
            task.name(),
            setting.queries.filter(|_| task.has_queries())
        ]);
    }
    cells
}

/// The tasks and the single queries in which `auto` met a peer, and the tasks in which our command met another build's.
pub(super) fn tables(races: &[&Race]) -> [Table; 3] {
    let mut tasks = Table::new("task-leads", "Tasks, beside the fastest peer", TASK_COLUMNS)
        .with_note(format!("{TASK_NOTE} {SPEED_UP_NOTE}"));
    let mut queries = Table::new(
        "query-leads",
        "One query, beside the fastest peer",
        QUERY_COLUMNS,
    )
    .with_note(SPEED_UP_NOTE);
    let mut builds = Table::new(
        "build-leads",
        "The whole command, beside another build's",
        BUILD_COLUMNS,
    );
    for &race in races {
        let (library, command) = (time(race, "auto"), time(race, WHOLE_COMMAND));
        let row = |cells: Vec<Cell>| case(race).into_iter().chain(cells);
        for build in entries(race, Origin::Build).filter(|_| race.setting.task.is_some()) {
            let name = &build.solver;
            builds.push(row(cells![
                outcome(race, WHOLE_COMMAND),
                name,
                outcome(race, name),
                speed_up(command, time(race, name))
            ]));
        }
        let Some(entry) = race.entry("auto").and(fastest_peer(race)) else {
            continue;
        };
        let (name, peer) = (&entry.solver, time_of(race, entry));
        if race.setting.task.is_none() {
            queries.push(row(cells![
                outcome(race, "auto"),
                name,
                outcome(race, name),
                speed_up(library, peer)
            ]));
            continue;
        }
        let in_units = |unit: fn(&Race, &Entry) -> Option<f64>| {
            let entry = race
                .entry(WHOLE_COMMAND)
                .filter(|_| race.setting.m >= LEAST_WIDTH_FOR_UNITS)?;
            unit(race, entry).map(|count| Cell::shown(count, units::significant(count, 2)))
        };
        tasks.push(row(cells![
            outcome(race, "auto"),
            outcome(race, WHOLE_COMMAND),
            name,
            outcome(race, name),
            speed_up(library, peer),
            speed_up(command, peer),
            in_units(Race::products),
            in_units(Race::passes_each),
        ]));
    }
    [tasks, queries, builds].map(|mut table| {
        // "Lead" is the released name of the speed-up in the names of files and columns.
        let heading = |name: &String| name.replace("lead", "speed-up").replace("Lead", "Speed-up");
        table.layout.headings = table.columns.iter().map(heading).collect();
        table
    })
}
