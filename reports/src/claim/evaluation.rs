//! The verdict on one reading of a claim, with the evidence of the solver or pair that decides it.

use std::ops::RangeInclusive;

use super::estimate::Sample;
use super::evidence::{SolverResults, gather, races};
use super::growth;
use super::statement::{Check, Claim, Ending, Measure};
use crate::exhibit::Standing;
use crate::student::mean;
use crate::summary::estimate::{logarithm, ratio};
use crate::summary::{Amount, End, Estimate, Summary, describe_ends};
use crate::{Parameter, units};

/// What a claim allows of a statistic, and how to say so.
#[derive(Clone)]
struct Allowed {
    range: RangeInclusive<f64>,
    words: String,
}

impl Allowed {
    fn new(range: RangeInclusive<f64>, words: impl Into<String>) -> Self {
        let words = words.into();
        Self { range, words }
    }

    fn near(value: f64, factor: f64, show: impl Fn(f64) -> String) -> Self {
        let [low, middle, high] = [value / factor, value, value * factor].map(show);
        let words = format!("{low} to {high}, which is {middle} within a factor of {factor}");
        Self::new(value / factor..=value * factor, words)
    }
}

/// What was measured, in words, and the verdict.
pub(super) fn evaluate(claim: &Claim, summary: &Summary) -> (String, Standing) {
    let races = races(claim, summary);
    let assessment = gather(claim, &races, summary).and_then(|all_results| {
        let assessment = Evaluation::new(claim, &all_results)?.assess()?;
        let instances = units::counted(all_results[0].observations.len(), "instance");
        Ok((
            format!("{}; {instances}", assessment.measured),
            assessment.standing,
        ))
    });
    assessment.unwrap_or_else(|why| (why, Standing::NotMeasured))
}

struct Assessment {
    measured: String,
    standing: Standing,
    /// How far inside the allowed range the value lies; negative outside it.
    room: f64,
}

impl Assessment {
    fn new(measured: String, found: Estimate, allowed: &Allowed) -> Self {
        let range = allowed.range.clone();
        Self {
            measured: format!("{measured}; the claim allows {}", allowed.words),
            room: (found.value - range.start()).min(range.end() - found.value),
            standing: Standing::of_interval((found.low, found.high), range),
        }
    }

    /// A solver that crashes, stalls or answers wrongly wins nothing and meets no bound.
    fn needing_answers(mut self, results: &SolverResults) -> Self {
        let faults = (results.observations.iter().filter(|o| o.end.is_fault())).count();
        if 2 * faults > results.observations.len() {
            self.standing = Standing::Fails;
        } else if faults > 0 && self.standing == Standing::Holds {
            self.standing = Standing::TooClose;
        }
        self
    }
}

/// A claim must hold for each solver, so the least favourable assessment speaks for all.
fn worst(assessments: impl Iterator<Item = Assessment>) -> Result<Assessment, String> {
    let severity = |assessment: &Assessment| assessment.standing.severity();
    assessments
        .max_by(|a, b| {
            severity(a)
                .cmp(&severity(b))
                .then(b.room.total_cmp(&a.room))
        })
        .ok_or("the claim names no rival".to_owned())
}

/// Such as "2.90 (2.61 to 3.22)".
fn with_interval(found: Estimate, show: impl Fn(f64) -> String) -> String {
    match [found.value, found.low, found.high].map(show) {
        _ if found.value.is_nan() => "none".to_owned(),
        _ if found.is_lower_bound() && found.is_upper_bound() => "unknown".to_owned(),
        [value, low, _] if found.is_lower_bound() => format!("over {value} ({low} or more)"),
        [value, _, high] if found.is_upper_bound() => format!("under {value} ({high} or less)"),
        [value, low, high] if low == high => value,
        [value, low, high] => format!("{value} ({low} to {high})"),
    }
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::Seconds => "time",
            Self::Passes => "passes",
            Self::Iterations => "iterations",
            Self::DotProducts => "dot products",
            Self::Visibility => "visibility constant",
            Self::Support => "points used",
        }
    }

    fn show(self, value: f64) -> String {
        match self {
            Self::Seconds => units::seconds(value),
            Self::Visibility => units::near_one(value),
            _ => units::count(value),
        }
    }
}

impl Ending {
    fn admits(self, end: End) -> bool {
        match self {
            Self::Solved => end.is_solved(),
            Self::Inside => end == End::Inside,
            Self::Outside => end == End::Outside,
            Self::Limit => end.is_limit(),
        }
    }
}

struct Evaluation<'a> {
    claim: &'a Claim,
    all_results: &'a [SolverResults<'a>],
}

impl<'a> Evaluation<'a> {
    fn new(claim: &'a Claim, all_results: &'a [SolverResults<'a>]) -> Result<Self, String> {
        let is_silent = |results: &&SolverResults| {
            let mut solved = results.observations.iter().filter(|o| o.end.is_solved());
            solved.any(|observation| observation.amount.is_none())
        };
        match all_results.iter().find(is_silent) {
            Some(SolverResults { solver, .. }) => {
                Err(format!("{solver} recorded no {}", claim.measure.name()))
            }
            None => Ok(Self { claim, all_results }),
        }
    }

    fn named(&self, names: &'a [String]) -> impl Iterator<Item = &'a SolverResults<'a>> + use<'a> {
        let is_named =
            |results: &&SolverResults| names.iter().any(|name| results.entry.is_called(name));
        self.all_results.iter().filter(is_named)
    }

    fn subjects(&self) -> impl Iterator<Item = &'a SolverResults<'a>> + use<'a> {
        self.named(&self.claim.solvers)
    }

    fn assess(&self) -> Result<Assessment, String> {
        let show = |value| self.claim.measure.show(value);
        let up_to = |bound| {
            Allowed::new(
                f64::NEG_INFINITY..=bound,
                format!("at most {}", show(bound)),
            )
        };
        match self.claim.check {
            Check::LessThan(ref rivals) => {
                self.each_pair(rivals, |subject, rival| self.less(subject, rival))
            }
            Check::MoreThan(ref rivals) => {
                self.each_pair(rivals, |subject, rival| self.more(subject, rival))
            }
            Check::SimilarTo { ref solver, factor } => {
                let allowed = Allowed::near(1.0, factor, units::count);
                self.each_pair(std::slice::from_ref(solver), |subject, model| {
                    let assessment = self.compare(subject, model, &allowed);
                    assessment.needing_answers(subject).needing_answers(model)
                })
            }
            Check::AmongWorst(places) => self.among_worst(places),
            Check::AtMost(bound) => self.bound("largest", Sample::largest, &up_to(bound)),
            Check::AtLeast(bound) => {
                let allowed =
                    Allowed::new(bound..=f64::INFINITY, format!("at least {}", show(bound)));
                self.bound("least", Sample::least, &allowed)
            }
            Check::MeanBelow(bound) => {
                self.bound("largest mean", Sample::largest_mean, &up_to(bound))
            }
            Check::MeanNear { value, factor } => {
                self.bound("mean", Sample::mean, &Allowed::near(value, factor, show))
            }
            Check::MaxNear { value, factor } => self.bound(
                "largest",
                Sample::largest,
                &Allowed::near(value, factor, show),
            ),
            Check::Growth(low, high) => {
                self.growth(&Allowed::new(low..=high, format!("{low} to {high}")))
            }
            Check::Always(ending) => self.always(ending),
        }
    }

    fn each_pair(
        &self,
        rivals: &'a [String],
        assess: impl Fn(&SolverResults, &SolverResults) -> Assessment,
    ) -> Result<Assessment, String> {
        let pairs = (self.subjects())
            .flat_map(|subject| self.named(rivals).map(move |rival| (subject, rival)));
        let pairs = pairs.filter(|(subject, rival)| subject.solver != rival.solver);
        worst(pairs.map(|(subject, rival)| assess(subject, rival)))
    }

    fn less(&self, subject: &SolverResults, rival: &SolverResults) -> Assessment {
        let allowed = Allowed::new(f64::NEG_INFINITY..=1.0 - 1e-9, "a ratio below 1");
        self.compare(subject, rival, &allowed)
            .needing_answers(subject)
    }

    fn more(&self, subject: &SolverResults, rival: &SolverResults) -> Assessment {
        let allowed = Allowed::new(1.0 + 1e-9..=f64::INFINITY, "a ratio above 1");
        self.compare(subject, rival, &allowed)
            .needing_answers(rival)
    }

    /// It quotes geometric means, since the ratio is their quotient.
    fn compare(
        &self,
        subject: &SolverResults,
        rival: &SolverResults,
        allowed: &Allowed,
    ) -> Assessment {
        let measure = self.claim.measure;
        let meetings = subject.observations.iter().zip(&rival.observations);
        let pairs: Vec<[Amount; 2]> = meetings
            .filter_map(|(s, r)| Some([s.amount?, r.amount?]))
            .collect();
        let quote = |side: usize, results: &SolverResults| {
            let logs = pairs
                .iter()
                .map(|pair| logarithm(pair[side].value, measure.is_time()));
            let typical = mean(&logs.collect::<Vec<_>>()).exp();
            let bound = if results.has_bounds() { "over " } else { "" };
            match typical.is_nan() {
                true => results.name(),
                false => format!("{} {bound}{}", results.name(), measure.show(typical)),
            }
        };
        let ratio = ratio(&pairs, measure.is_time());
        let measured = format!(
            "geometric mean {}: {}, {}; ratio {}",
            measure.name(),
            quote(0, subject),
            quote(1, rival),
            with_interval(ratio, |ratio| units::significant(ratio, 3))
        );
        Assessment::new(measured, ratio, allowed)
    }

    fn among_worst(&self, places: usize) -> Result<Assessment, String> {
        let count = self.all_results.len();
        if count <= places {
            return Err(format!("only {count} solvers ran"));
        }
        worst(self.subjects().map(|subject| {
            let others = || {
                self.all_results
                    .iter()
                    .filter(|other| other.solver != subject.solver)
            };
            let with = |standing| {
                others()
                    .filter(|other| self.more(subject, other).standing == standing)
                    .count()
            };
            let place = Estimate {
                value: 1.0 + with(Standing::Fails) as f64,
                low: 1.0 + with(Standing::Fails) as f64,
                high: (count - with(Standing::Holds)) as f64,
            };
            let range = match place.low < place.high {
                true => format!("{} to {}", place.low, place.high),
                false => place.low.to_string(),
            };
            let measure = self.claim.measure.name();
            let measured = format!(
                "{} takes place {range} of {count}, from the most {measure}",
                subject.name()
            );
            let allowed = Allowed::new(
                f64::NEG_INFINITY..=places as f64,
                format!("up to place {places}"),
            );
            Assessment::new(measured, place, &allowed)
        }))
    }

    fn bound(
        &self,
        adjective: &str,
        statistic: fn(&Sample) -> Estimate,
        allowed: &Allowed,
    ) -> Result<Assessment, String> {
        let measure = self.claim.measure;
        worst(self.subjects().map(|results| {
            let mut found = statistic(&results.sample(measure));
            if results.has_bounds() {
                found.high = f64::INFINITY;
            }
            let shown = with_interval(found, |value| measure.show(value));
            let measured = format!("{}, {adjective} {} {shown}", results.name(), measure.name());
            let assessment = Assessment::new(measured, found, allowed);
            match measure {
                Measure::Visibility => assessment,
                _ => assessment.needing_answers(results),
            }
        }))
    }

    fn growth(&self, allowed: &Allowed) -> Result<Assessment, String> {
        let (measure, observations) = (self.claim.measure, &self.all_results[0].observations);
        let varies = |&x: &Parameter| {
            (observations.windows(2)).any(|pair| pair[0].setting.show(x) != pair[1].setting.show(x))
        };
        let varying: Vec<Parameter> = observations[0].setting.axes().filter(varies).collect();
        let x = self.claim.x.or(varying.first().copied());
        let x = x.ok_or("growth takes two or more values of n, m, ε or another parameter")?;
        let others = varying.iter().filter(|&&other| other != x);
        let pooled: String = others
            .map(|other| format!(", over several {}", other.symbol()))
            .collect();
        let symbol = x.symbol();
        let assess = |results: &SolverResults| {
            let growth = growth::fit(results, measure, x).ok_or(format!(
                "growth takes two or more values of {symbol} at which {} answered every instance",
                results.solver
            ))?;
            let show = |power: f64| format!("{:.2}", (power * 100.0).round() / 100.0 + 0.0);
            let mut measured = format!(
                "{}, {} as {symbol} to the power {}{pooled}",
                results.solver,
                measure.name(),
                with_interval(growth.power, show)
            );
            if !growth.left_out.is_empty() {
                let values = units::listed(&growth.left_out);
                measured +=
                    &format!(", leaving out {symbol} = {values}, where solves did not finish");
            }
            let overrun = growth
                .with_overruns
                .filter(|power| !allowed.range.contains(&power.value));
            if let Some(power) = overrun {
                measured += &format!(
                    ", though what they had spent would make it {}",
                    show(power.value)
                );
            }
            let mut assessment = Assessment::new(measured, growth.power, allowed);
            if overrun.is_some() && assessment.standing == Standing::Holds {
                assessment.standing = Standing::TooClose;
            }
            Ok(assessment.needing_answers(results))
        };
        let assessments: Result<Vec<Assessment>, String> = self.subjects().map(assess).collect();
        worst(assessments?.into_iter())
    }

    /// One exception refutes it, so it needs no interval.
    fn always(&self, ending: Ending) -> Result<Assessment, String> {
        let measure = self.claim.measure;
        worst(self.subjects().map(|results| {
            let ends = || results.observations.iter().map(|o| o.end);
            let mut measured = format!("{}: {}", results.solver, describe_ends(ends()));
            let mean = results.sample(measure).mean().value;
            if results.unsolved() == 0 && ending == Ending::Limit {
                measured += &format!(", mean {} {}", measure.name(), measure.show(mean));
            }
            let standing = match ends().all(|end| ending.admits(end)) {
                true => Standing::Holds,
                false => Standing::Fails,
            };
            Assessment {
                measured,
                standing,
                room: -mean,
            }
        }))
    }
}
