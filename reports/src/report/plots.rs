//! Plots of times and counts.

use super::pool::{Pool, describe};
use crate::exhibit::{Axis, Plot, Series, Stroke};
use crate::summary::{Entry, Race, Values, distinct};

const CHARGE_NOTE: &str = "A cross marks a mean in which some instance had no answer and costs \
    the time limit.";

/// Some races, and the solvers to show of them.
pub(super) struct View<'a> {
    pub(super) races: Vec<&'a Race>,
    pub(super) solvers: Vec<&'a str>,
}

/// A value to plot, and whether it stands for solved instances alone.
type PlotValue = (f64, f64, bool);

impl<'a> View<'a> {
    /// Shows those of `wanted` that ran, or all solvers if none is wanted.
    pub(super) fn new(races: Vec<&'a Race>, wanted: &[String]) -> Self {
        let mut solvers = distinct(races.iter().flat_map(|race| race.solvers()));
        solvers.retain(|solver| is_wanted(solver, wanted));
        Self { races, solvers }
    }

    fn plot(&self, title: &str, x: Axis, y: Axis, series: Vec<Series>, notes: [&str; 2]) -> Plot {
        let title = format!("{title}: {}", describe(&self.races));
        let has_limits = series.iter().any(|series| !series.limits.is_empty());
        let note = notes[..1 + usize::from(has_limits)].join(" ");
        let mut plot = Plot::new(&title, &title, x, y).with_note(note);
        plot.series = series;
        plot
    }

    fn lines(&self, read: impl Fn(&Race, &Entry) -> Option<PlotValue>) -> Vec<Series> {
        let series = |&solver: &&str| {
            let races = self.races.iter();
            line(
                solver,
                races.filter_map(|race| read(race, race.entry(solver)?)),
            )
        };
        self.solvers.iter().map(series).collect()
    }

    fn size_axis(&self) -> Axis {
        let sizes: Values = self.races.iter().map(|r| r.setting.n as f64).collect();
        match sizes.max().zip(sizes.min()) {
            Some((most, least)) if most > 20.0 * least => Axis::log("points, n"),
            _ => Axis::linear("points, n"),
        }
    }

    pub(super) fn time(&self) -> Plot {
        let series = self.lines(|race, entry| timed(race.setting.n as f64, entry));
        let notes = ["Mean over the instances of each size.", CHARGE_NOTE];
        self.plot("Time", self.size_axis(), time_axis(), series, notes)
    }

    pub(super) fn by_scenario(&self) -> Plot {
        let names: Vec<String> = (self.races.iter())
            .map(|race| race.setting.name())
            .collect();
        let mut series = self.lines(|race, entry| {
            let place = names.iter().position(|n| *n == race.setting.name())?;
            let rank = self.solvers.iter().position(|&s| s == entry.solver)?;
            // Side by side, so that equal times stay visible.
            let offset = 0.5 * ((rank as f64 + 0.5) / self.solvers.len() as f64 - 0.5);
            timed(place as f64 + offset, entry)
        });
        series.iter_mut().for_each(|s| s.stroke = Stroke::Dots);
        let notes = ["Mean over the instances.", CHARGE_NOTE];
        let x = Axis::named("scenario", names);
        self.plot("Time", x, time_axis(), series, notes)
    }

    pub(super) fn iterations(&self) -> Plot {
        let series = self.lines(|race, entry| {
            let counts: Values = entry.trials.iter().filter_map(|t| t.iterations).collect();
            Some((race.setting.n as f64, counts.mean()?, entry.solved_all()))
        });
        let y = match series.iter().flat_map(|s| &s.points).any(|p| p.1 == 0.0) {
            true => Axis::linear("mean iterations"),
            false => Axis::log("mean iterations"),
        };
        let notes = [
            "Mean over the instances of each size.",
            "A cross marks a mean in which some instance stopped with no answer.",
        ];
        self.plot("Iterations", self.size_axis(), y, series, notes)
    }

    pub(super) fn threads(&self) -> Plot {
        let counts = || self.races.iter().map(|race| race.setting.threads);
        let (fewest, most) = (counts().min().unwrap_or(1), counts().max().unwrap_or(1));
        let base = self.races.iter().find(|r| r.setting.threads == fewest);
        let mut series = self.lines(|race, entry| {
            // A ratio of two limits would read as a measurement.
            let base = base?.entry(&entry.solver).filter(|e| e.solved_all())?;
            let speed_up = base.charged_mean()? / entry.charged_mean()?;
            Some((race.setting.threads as f64, speed_up, entry.solved_all()))
        });
        series.retain(|series| !series.points.is_empty());
        let ideal = [fewest, most].map(|count| (count as f64, count as f64 / fewest as f64));
        series.insert(0, Series::guide("ideal", ideal));
        let note = format!(
            "Mean time on {} divided by mean time, for the solvers that answered every instance \
             there.",
            crate::units::counted(fewest, "thread")
        );
        let (x, y) = (Axis::linear("threads"), Axis::linear("speed-up"));
        self.plot("Scaling", x, y, series, [&note, CHARGE_NOTE])
    }

    pub(super) fn kappa(&self) -> Plot {
        let sweep = |race: &&Race| {
            let values = race.entries.iter();
            let values = values.filter_map(|entry| timed(entry.kappa?, entry));
            line(&format!("angle ({})", describe(&[race])), values)
        };
        let series = self.races.iter().map(sweep).collect();
        let notes = ["Mean over the instances.", CHARGE_NOTE];
        self.plot("Angle rule", Axis::linear("κ"), time_axis(), series, notes)
    }

    pub(super) fn profile(&self) -> Plot {
        let pool = Pool {
            races: self.races.clone(),
            solvers: self.solvers.clone(),
        };
        let meetings = pool.meetings();
        let mut ratios = vec![Vec::new(); self.solvers.len()];
        for trials in &meetings {
            let solved = || trials.iter().enumerate().filter(|(_, t)| t.end.is_solved());
            let time = |seconds: f64| seconds.max(1e-9);
            let best = solved().fold(f64::INFINITY, |best, (_, t)| best.min(time(t.seconds)));
            solved().for_each(|(place, trial)| ratios[place].push(time(trial.seconds) / best));
        }
        let end = 1.5 * ratios.iter().flatten().fold(2.0, |end, &r| r.max(end));
        let curves = self.solvers.iter().zip(ratios);
        let series = curves.map(|(solver, ratios)| curve(solver, ratios, meetings.len(), end));
        let note = format!(
            "Dolan–Moré profile over {}: the share that a solver answered within a factor of the \
             fastest. Higher is better.",
            crate::units::counted(meetings.len(), "instance")
        );
        let notes = [&note, "A cross ends a solver that left some unanswered."];
        let x = Axis::log("time, as a multiple of the fastest");
        let y = Axis::linear("share of instances");
        let series = series.filter(|_| !meetings.is_empty()).collect();
        self.plot("Profile", x, y, series, notes)
    }
}

pub(super) fn is_wanted(solver: &str, wanted: &[String]) -> bool {
    wanted.is_empty() || wanted.iter().any(|name| name == solver)
}

fn time_axis() -> Axis {
    Axis::log("mean time").in_seconds()
}

fn timed(x: f64, entry: &Entry) -> Option<PlotValue> {
    Some((x, entry.charged_mean()?, entry.solved_all()))
}

fn line(label: &str, values: impl Iterator<Item = PlotValue>) -> Series {
    let mut values: Vec<PlotValue> = values.collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let place = |&(x, y, _): &PlotValue| (x, y);
    let limits = values.iter().filter(|value| !value.2).map(place);
    Series::line(label, values.iter().map(place)).with_limits(limits)
}

/// The share of `instances` within each ratio, drawn out to `end`.
fn curve(solver: &str, mut ratios: Vec<f64>, instances: usize, end: f64) -> Series {
    ratios.sort_by(f64::total_cmp);
    let share = |count: usize| count as f64 / instances as f64;
    let steps = ratios.iter().enumerate().map(|(i, &r)| (r, share(i + 1)));
    let last = (end, share(ratios.len()));
    let points = [(1.0, 0.0)].into_iter().chain(steps).chain([last]);
    Series::new(solver, Stroke::Steps, points)
        .with_limits((ratios.len() < instances).then_some(last))
}
