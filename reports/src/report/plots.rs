//! Plots of mean times and counts.

use super::pool::{case_names, describe};
use crate::exhibit::{Axis, Plot, Series, Stroke};
use crate::summary::{Cost, Entry, Race, distinct};
use crate::{Parameter, units};

const MEAN_NOTE: &str = "Mean over the instances. Whiskers are 95% intervals.";
const CHARGE_NOTE: &str = "A cross marks a mean in which some instance had no answer and costs \
    the time limit.";
const STOP_NOTE: &str = "A cross marks a mean in which some instance stopped with no answer.";
/// Sizes and bars that span more than this factor get a logarithmic axis.
const WIDEST_LINEAR: f64 = 20.0;

/// Some races, and the solvers to show of them.
pub(super) struct View<'a> {
    pub(super) races: Vec<&'a Race>,
    pub(super) solvers: Vec<&'a str>,
}

/// One solver's mean in one race.
struct Mean {
    value: f64,
    interval: Option<(f64, f64)>,
    solved_all: bool,
}

impl Mean {
    fn of(cost: Cost, entry: &Entry) -> Option<Self> {
        Some(Self {
            value: cost.mean(entry)?,
            interval: cost.interval(entry),
            solved_all: entry.solved_all(),
        })
    }
}

impl<'a> View<'a> {
    /// Shows those of `wanted` that ran, or all solvers if none is wanted.
    pub(super) fn new(races: Vec<&'a Race>, wanted: &[String]) -> Self {
        let mut solvers = distinct(races.iter().flat_map(|race| race.solvers()));
        solvers.retain(|solver| wanted.is_empty() || wanted.iter().any(|name| name == solver));
        Self { races, solvers }
    }

    /// The second of `notes` explains the crosses, if there are any.
    pub(super) fn plot(
        &self,
        title: &str,
        x: Axis,
        y: Axis,
        series: Vec<Series>,
        notes: [&str; 2],
    ) -> Plot {
        let title = format!("{title}: {}", describe(&self.races));
        let has_limits = series.iter().any(|series| !series.limits.is_empty());
        let note = notes[..1 + usize::from(has_limits)].join(" ");
        let mut plot = Plot::new(&title, &title, x, y).with_note(note);
        plot.series = series;
        plot
    }

    fn cost_plot(&self, cost: Cost, x: Axis, y: Axis, series: Vec<Series>) -> Plot {
        let (title, crosses) = match cost {
            Cost::Seconds => ("Time", CHARGE_NOTE),
            Cost::Iterations => ("Iterations", STOP_NOTE),
            Cost::DotProducts => ("Dot products", STOP_NOTE),
        };
        self.plot(title, x, y, series, [MEAN_NOTE, crosses])
    }

    fn lines(&self, read: impl Fn(&Race, &Entry) -> Option<(f64, Mean)>) -> Vec<Series> {
        let series = |&solver: &&str| {
            let races = self.races.iter();
            line(
                solver,
                races.filter_map(|race| read(race, race.entry(solver)?)),
            )
        };
        let all = self.solvers.iter().map(series);
        all.filter(|series| !series.points.is_empty()).collect()
    }

    /// A line for each solver, over races that differ only in `x`.
    pub(super) fn sweep(&self, cost: Cost, x: Parameter) -> Plot {
        let series =
            self.lines(|race, entry| Some((race.setting.value(x), Mean::of(cost, entry)?)));
        let mut across = Axis::linear(match x {
            Parameter::N => "points, n",
            Parameter::M => "dimension, m",
            Parameter::Eps => "tolerance, ε",
        });
        across.log = x == Parameter::Eps || is_wide(self.races.iter().map(|r| r.setting.value(x)));
        let has_zero = series.iter().flat_map(|s| &s.points).any(|p| p.1 == 0.0);
        self.cost_plot(cost, across, cost_axis(cost, !has_zero), series)
    }

    /// A bar for each solver in each race, with the cheapest at the top.
    pub(super) fn bars(&self, cost: Cost) -> Plot {
        let mut bars = Vec::new();
        for (race, case) in self.races.iter().zip(case_names(&self.races)) {
            for entry in self.solvers.iter().filter_map(|solver| race.entry(solver)) {
                bars.extend(Mean::of(cost, entry).map(|mean| (case.clone(), entry, mean)));
            }
        }
        bars.sort_by(|(.., a), (.., b)| {
            a.solved_all
                .cmp(&b.solved_all)
                .then(b.value.total_cmp(&a.value))
        });
        let name = |(case, entry, mean): &(String, &Entry, Mean)| {
            let figure = match mean.solved_all {
                true => cost.show(mean.value),
                false => format!(
                    "{} of {} answered",
                    entry.solved().count(),
                    entry.trials.len()
                ),
            };
            match self.races.len() {
                1 => format!("{} ({figure})", entry.solver),
                _ => format!("{} on {case} ({figure})", entry.solver),
            }
        };
        let series = |(place, (_, entry, mean)): (usize, &(String, &Entry, Mean))| {
            let at = |value| (value, place as f64);
            let mut bar = Series::new(&entry.solver, Stroke::Bar, [at(mean.value)]);
            bar.intervals
                .extend(mean.interval.map(|(low, high)| [at(low), at(high)]));
            bar.with_limits((!mean.solved_all).then_some(at(mean.value)))
        };
        let x = cost_axis(cost, is_wide(bars.iter().map(|bar| bar.2.value)));
        let y = Axis::named("", bars.iter().map(name).collect());
        self.cost_plot(cost, x, y, bars.iter().enumerate().map(series).collect())
    }

    pub(super) fn threads(&self) -> Plot {
        let counts = || self.races.iter().map(|race| race.setting.threads);
        let (fewest, most) = (counts().min().unwrap_or(1), counts().max().unwrap_or(1));
        let base = self.races.iter().find(|r| r.setting.threads == fewest);
        let mut series = self.lines(|race, entry| {
            // A ratio of two limits would read as a measurement.
            let base = base?.entry(&entry.solver).filter(|e| e.solved_all())?;
            let speed_up = Mean {
                value: base.charged_mean()? / entry.charged_mean()?,
                interval: None,
                solved_all: entry.solved_all(),
            };
            Some((race.setting.threads as f64, speed_up))
        });
        let ideal = [fewest, most].map(|count| (count as f64, count as f64 / fewest as f64));
        series.insert(0, Series::guide("ideal", ideal));
        let note = format!(
            "Mean time on {} divided by mean time, for the solvers that answered every instance \
             there.",
            units::counted(fewest, "thread")
        );
        let (x, y) = (Axis::linear("threads"), Axis::linear("speed-up"));
        self.plot("Scaling", x, y, series, [&note, CHARGE_NOTE])
    }

    pub(super) fn kappa(&self) -> Plot {
        let sweep = |race: &&Race| {
            let means = race.entries.iter();
            line(
                "angle",
                means.filter_map(|e| e.kappa.zip(Mean::of(Cost::Seconds, e))),
            )
        };
        let series = self.races.iter().map(sweep).collect();
        self.cost_plot(
            Cost::Seconds,
            Axis::linear("κ"),
            cost_axis(Cost::Seconds, true),
            series,
        )
    }
}

fn is_wide(values: impl Iterator<Item = f64> + Clone) -> bool {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    least > 0.0 && values.fold(0.0, f64::max) > WIDEST_LINEAR * least
}

fn cost_axis(cost: Cost, log: bool) -> Axis {
    let mut axis = Axis::linear(format!("mean {}", cost.name()));
    (axis.log, axis.time) = (log, cost == Cost::Seconds);
    axis
}

/// `means` pairs each with its place on the horizontal axis.
fn line(label: &str, means: impl Iterator<Item = (f64, Mean)>) -> Series {
    let mut means: Vec<_> = means.collect();
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let place = |(x, mean): &(f64, Mean)| (*x, mean.value);
    let limits = means.iter().filter(|(_, mean)| !mean.solved_all).map(place);
    let mut series = Series::line(label, means.iter().map(place)).with_limits(limits);
    let whisker =
        |(x, mean): &(f64, Mean)| mean.interval.map(|(low, high)| [(*x, low), (*x, high)]);
    series.intervals = means.iter().filter_map(whisker).collect();
    series
}
