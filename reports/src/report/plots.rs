//! Plots of mean times and counts.

use super::contest::is_split;
use super::pool::{case_names, describe};
use super::{cells, verdicts};
use crate::exhibit::{Axis, Cell, Plot, Series, Stroke};
use crate::summary::estimate::{largest, least};
use crate::summary::{Cost, Entry, Race, distinct};
use crate::{Parameter, units};

const MEAN_NOTE: &str = "Mean over the instances. Whiskers are 95% intervals.";
const BOUND_NOTE: &str =
    "A cross is only a lower bound: it shows what was spent where some instance had no answer.";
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
    is_bound: bool,
}

impl Mean {
    fn of(cost: Cost, entry: &Entry) -> Option<Self> {
        let mean = cost.mean(entry)?;
        Some(Self {
            value: mean.value,
            interval: cost.interval(entry),
            is_bound: mean.is_bound,
        })
    }
}

impl<'a> View<'a> {
    /// Shows those of `wanted` that ran, or all solvers if none is wanted.
    pub(super) fn new(races: Vec<&'a Race>, wanted: &[String]) -> Self {
        let is_wanted =
            |entry: &&Entry| wanted.is_empty() || wanted.iter().any(|name| entry.is_called(name));
        let entries = races
            .iter()
            .flat_map(|race| &race.entries)
            .filter(is_wanted);
        let solvers = distinct(entries.map(|entry| entry.solver.as_str()));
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
        let title = match cost {
            Cost::Seconds => "Time",
            Cost::Iterations => "Iterations",
            Cost::DotProducts => "Dot products",
        };
        self.plot(title, x, y, series, [MEAN_NOTE, BOUND_NOTE])
    }

    fn lines(&self, read: impl Fn(&Race, &Entry) -> Option<(f64, Mean)>) -> Vec<Series> {
        let series = |&solver: &&str| {
            let races = self.races.iter();
            line(
                solver,
                races.filter_map(|race| read(race, race.entry(solver)?)),
            )
        };
        self.solvers.iter().flat_map(series).collect()
    }

    /// A line for each solver, over races that differ only in `x` and are in its order.
    pub(super) fn sweep(&self, cost: Cost, x: Parameter) -> Plot {
        let settings = || self.races.iter().map(|race| &race.setting);
        let words = settings().filter(|setting| setting.number(x).is_none());
        let words: Vec<String> = words.filter_map(|setting| setting.show(x)).collect();
        let place = |race: &Race| {
            let among_words = || {
                words
                    .iter()
                    .position(|word| Some(word) == race.setting.show(x).as_ref())
            };
            race.setting
                .number(x)
                .or_else(|| Some(among_words()? as f64))
        };
        let mut across = Axis::named(x.label(), words.clone());
        across.log =
            x == Parameter::Eps || is_wide(settings().filter_map(|setting| setting.number(x)));
        let mut series = self.lines(|race, entry| Some((place(race)?, Mean::of(cost, entry)?)));
        let heights = series
            .iter()
            .flat_map(|series| series.points.iter().chain(&series.limits));
        let heights: Vec<f64> = heights.map(|point| point.1).collect();
        for pair in verdicts::stretches(&self.races).windows(2) {
            let [a, b] = [pair[0].last, pair[1].first].map(|race| place(race).unwrap_or(f64::NAN));
            let between = if across.log {
                (a * b).sqrt()
            } else {
                a.midpoint(b)
            };
            let ends = [least(&heights), largest(&heights)].map(|height| (between, height));
            let [before, after] =
                [pair[0].last, pair[1].first].map(|race| race.setting.show(x).unwrap_or_default());
            let label = format!(
                "{} at {} = {before}, {} at {after}",
                pair[0].side,
                x.symbol(),
                pair[1].side
            );
            series.push(Series::guide(label, ends));
        }
        let mut plot = self.cost_plot(cost, across, cost_axis(cost, least(&heights) > 0.0), series);
        if let Some(change) = verdicts::change(&self.races, x) {
            plot.note += &format!(
                " In {}, the query is {change}.",
                self.races[0].setting.scenario
            );
        }
        plot
    }

    /// A bar for each solver in each race, with the cheapest at the top, and any methods that are for scale at the foot.
    pub(super) fn bars(&self, cost: Cost) -> Plot {
        let mut bars = Vec::new();
        for (race, case) in self.races.iter().zip(case_names(&self.races)) {
            for entry in self.solvers.iter().filter_map(|solver| race.entry(solver)) {
                bars.extend(Mean::of(cost, entry).map(|mean| (case.clone(), entry, mean)));
            }
        }
        let is_split = self.races.len() == 1 && is_split(bars.iter().map(|bar| bar.1));
        let is_apart = |entry: &Entry| is_split && !entry.is_pivot_rule;
        bars.sort_by(|(_, a, a_mean), (_, b, b_mean)| {
            let class = (is_apart(b), b_mean.is_bound).cmp(&(is_apart(a), a_mean.is_bound));
            class.then(b_mean.value.total_cmp(&a_mean.value))
        });
        let name = |(case, entry, _): &(String, &Entry, Mean)| {
            let figure = Cell::from(
                cost.mean(entry)
                    .map(|mean| cells::amount(mean, |value| cost.show(value))),
            );
            match self.races.len() {
                1 => format!("{} ({})", entry.solver, figure.text()),
                _ => format!("{} on {case} ({})", entry.solver, figure.text()),
            }
        };
        let series = |(place, (_, entry, mean)): (usize, &(String, &Entry, Mean))| {
            let at = |value| (value, place as f64);
            let mut bar = Series::new(&entry.solver, Stroke::Bar, [at(mean.value)]);
            bar.intervals
                .extend(mean.interval.map(|(low, high)| [at(low), at(high)]));
            bar.with_limits(mean.is_bound.then_some(at(mean.value)))
        };
        let x = cost_axis(cost, is_wide(bars.iter().map(|bar| bar.2.value)));
        let y = Axis::named("", bars.iter().map(name).collect());
        let mut plot = self.cost_plot(cost, x, y, bars.iter().enumerate().map(series).collect());
        if is_split {
            let between = bars.iter().filter(|bar| is_apart(bar.1)).count() as f64 - 0.5;
            let means: Vec<f64> = bars.iter().map(|bar| bar.2.value).collect();
            let ends = [least(&means), largest(&means)].map(|mean| (mean, between));
            plot.series.push(Series::guide(
                "pivot rules above, other methods below",
                ends,
            ));
        }
        plot
    }

    pub(super) fn threads(&self) -> Plot {
        let counts = || self.races.iter().map(|race| race.setting.threads);
        let (fewest, most) = (counts().min().unwrap_or(1), counts().max().unwrap_or(1));
        let base = self.races.iter().find(|r| r.setting.threads == fewest);
        let mut series = self.lines(|race, entry| {
            let time = |entry| Cost::Seconds.mean(entry).filter(|mean| !mean.is_bound);
            let speed_up = Mean {
                value: time(base?.entry(&entry.solver)?)?.value / time(entry)?.value,
                interval: None,
                is_bound: false,
            };
            Some((race.setting.threads as f64, speed_up))
        });
        let ideal = [fewest, most].map(|count| (count as f64, count as f64 / fewest as f64));
        series.insert(0, Series::guide("ideal", ideal));
        let note = format!(
            "Mean time on {} divided by mean time, where a solver answered every instance.",
            units::counted(fewest, "thread")
        );
        let (x, y) = (Axis::linear("threads"), Axis::linear("speed-up"));
        self.plot("Scaling", x, y, series, [&note, ""])
    }
}

fn is_wide(values: impl Iterator<Item = f64>) -> bool {
    let values: Vec<f64> = values.collect();
    least(&values) > 0.0 && largest(&values) > WIDEST_LINEAR * least(&values)
}

fn cost_axis(cost: Cost, log: bool) -> Axis {
    let mut axis = Axis::linear(format!("mean {}", cost.name()));
    (axis.log, axis.time) = (log, cost == Cost::Seconds);
    axis
}

/// `means` pairs each with its place on the horizontal axis. The line breaks at a bound, which it must not pass under.
fn line(label: &str, means: impl Iterator<Item = (f64, Mean)>) -> Vec<Series> {
    let mut means: Vec<_> = means.collect();
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let piece = |means: &[(f64, Mean)]| {
        let places = |is_bound| {
            let means = means
                .iter()
                .filter(move |(_, mean)| mean.is_bound == is_bound);
            means.map(|(x, mean)| (*x, mean.value))
        };
        let mut series = Series::line(label, places(false)).with_limits(places(true));
        let whisker =
            |(x, mean): &(f64, Mean)| mean.interval.map(|(low, high)| [(*x, low), (*x, high)]);
        series.intervals = means.iter().filter_map(whisker).collect();
        series
    };
    (means.chunk_by(|a, b| !a.1.is_bound || b.1.is_bound))
        .map(piece)
        .collect()
}
