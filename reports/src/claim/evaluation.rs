//! The verdict on one reading of a claim, with the evidence of the solver or pair that decides it.

use std::ops::RangeInclusive;

use super::estimate::{self, Estimate, Sample};
use super::evidence::{SolverResults, gather};
use super::statement::{Check, Claim, Ending, Measure};
use crate::exhibit::Standing;
use crate::summary::{End, Summary, describe_ends};
use crate::{Parameter, units};

const BELOW_ONE: RangeInclusive<f64> = f64::NEG_INFINITY..=1.0 - 1e-9;
const ABOVE_ONE: RangeInclusive<f64> = 1.0 + 1e-9..=f64::INFINITY;

/// What was measured, in words, and the verdict.
pub(super) fn evaluate(claim: &Claim, summary: &Summary) -> (String, Standing) {
    let assessment = gather(claim, summary).and_then(|all_results| {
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
    fn new(measured: String, found: Estimate, allowed: RangeInclusive<f64>) -> Self {
        Self {
            measured,
            room: (found.value - allowed.start()).min(allowed.end() - found.value),
            standing: Standing::of_interval((found.low, found.high), allowed),
        }
    }

    /// A solver that left an instance unanswered wins nothing and meets no bound.
    fn needing_answers(mut self, results: &SolverResults) -> Self {
        if 2 * results.unsolved() > results.observations.len() {
            self.standing = Standing::Fails;
        } else if results.unsolved() > 0 && self.standing == Standing::Holds {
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
            solved.any(|observation| observation.value.is_none())
        };
        match all_results.iter().find(is_silent) {
            Some(SolverResults { solver, .. }) => {
                Err(format!("{solver} recorded no {}", claim.measure.name()))
            }
            None => Ok(Self { claim, all_results }),
        }
    }

    fn named(&self, names: &'a [String]) -> impl Iterator<Item = &'a SolverResults<'a>> + use<'a> {
        let is_named = |results: &&SolverResults| names.iter().any(|name| name == results.solver);
        self.all_results.iter().filter(is_named)
    }

    fn subjects(&self) -> impl Iterator<Item = &'a SolverResults<'a>> + use<'a> {
        self.named(&self.claim.solvers)
    }

    fn assess(&self) -> Result<Assessment, String> {
        let near = |value: f64, factor: f64| value / factor..=value * factor;
        let up_to = |bound: f64| f64::NEG_INFINITY..=bound;
        match &self.claim.check {
            Check::LessThan(rivals) => {
                self.each_pair(rivals, |subject, rival| self.less(subject, rival))
            }
            Check::MoreThan(rivals) => {
                self.each_pair(rivals, |subject, rival| self.more(subject, rival))
            }
            Check::SimilarTo { solver, factor } => {
                self.each_pair(std::slice::from_ref(solver), |subject, model| {
                    let assessment = self.compare(subject, model, near(1.0, *factor));
                    assessment.needing_answers(subject).needing_answers(model)
                })
            }
            Check::AmongWorst(places) => self.among_worst(*places),
            Check::AtMost(bound) => self.bound("largest", Sample::largest, up_to(*bound)),
            Check::AtLeast(bound) => self.bound("least", Sample::least, *bound..=f64::INFINITY),
            Check::MeanBelow(bound) => {
                self.bound("largest mean", Sample::largest_mean, up_to(*bound))
            }
            Check::MeanNear { value, factor } => {
                self.bound("mean", Sample::mean, near(*value, *factor))
            }
            Check::MaxNear { value, factor } => {
                self.bound("largest", Sample::largest, near(*value, *factor))
            }
            Check::Growth(low, high) => self.growth(*low..=*high),
            Check::Always(ending) => self.always(*ending),
        }
    }

    fn each_pair(
        &self,
        rivals: &'a [String],
        assess: impl Fn(&SolverResults, &SolverResults) -> Assessment,
    ) -> Result<Assessment, String> {
        let pairs = (self.subjects())
            .flat_map(|subject| self.named(rivals).map(move |rival| (subject, rival)));
        worst(pairs.map(|(subject, rival)| assess(subject, rival)))
    }

    fn less(&self, subject: &SolverResults, rival: &SolverResults) -> Assessment {
        self.compare(subject, rival, BELOW_ONE)
            .needing_answers(subject)
    }

    fn more(&self, subject: &SolverResults, rival: &SolverResults) -> Assessment {
        self.compare(subject, rival, ABOVE_ONE)
            .needing_answers(rival)
    }

    fn compare(
        &self,
        subject: &SolverResults,
        rival: &SolverResults,
        allowed: RangeInclusive<f64>,
    ) -> Assessment {
        let measure = self.claim.measure;
        let meetings = subject.observations.iter().zip(&rival.observations);
        let ratio = estimate::ratio(measure, meetings.filter_map(|(s, r)| s.value.zip(r.value)));
        let quote = |results: &SolverResults| match results.sample(measure).mean().value {
            mean if mean.is_nan() => results.name(),
            mean => format!("{} {}", results.name(), measure.show(mean)),
        };
        let prefix = match measure {
            Measure::Seconds => String::new(),
            _ => format!("{}: ", measure.name()),
        };
        let shown = with_interval(ratio, |ratio| units::significant(ratio, 3));
        let measured = format!(
            "{prefix}{}, {}; ratio {shown}",
            quote(subject),
            quote(rival)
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
            Assessment::new(measured, place, f64::NEG_INFINITY..=places as f64)
        }))
    }

    fn bound(
        &self,
        adjective: &str,
        statistic: fn(&Sample) -> Estimate,
        allowed: RangeInclusive<f64>,
    ) -> Result<Assessment, String> {
        let measure = self.claim.measure;
        worst(self.subjects().map(|results| {
            let found = statistic(&results.sample(measure));
            let shown = with_interval(found, |value| measure.show(value));
            let measured = format!("{}, {adjective} {} {shown}", results.name(), measure.name());
            let assessment = Assessment::new(measured, found, allowed.clone());
            // A trace has its visibility constant whether or not it ends in an answer.
            match measure {
                Measure::Visibility => assessment,
                _ => assessment.needing_answers(results),
            }
        }))
    }

    fn growth(&self, allowed: RangeInclusive<f64>) -> Result<Assessment, String> {
        let (measure, observations) = (self.claim.measure, &self.all_results[0].observations);
        let varies = |&x: &Parameter| {
            observations
                .windows(2)
                .any(|pair| pair[0].setting.value(x) != pair[1].setting.value(x))
        };
        let varying: Vec<Parameter> = Parameter::ALL.into_iter().filter(varies).collect();
        let x = self.claim.x.or(varying.first().copied());
        let x = x.ok_or("growth takes two or more values of n, m or ε")?;
        let others = varying.iter().filter(|&&other| other != x);
        let pooled: String = others
            .map(|other| format!(", over several {}", other.symbol()))
            .collect();
        let assess = |results: &SolverResults| {
            let points = results
                .observations
                .iter()
                .filter_map(|o| Some((o.setting.value(x), o.value?)));
            let power = estimate::exponent(measure, points)?;
            let shown = with_interval(power, |power| {
                format!("{:.2}", (power * 100.0).round() / 100.0 + 0.0)
            });
            let measured = format!(
                "{}, {} as {} to the power {shown}{pooled}",
                results.name(),
                measure.name(),
                x.symbol()
            );
            Some(Assessment::new(measured, power, allowed.clone()).needing_answers(results))
        };
        let assessments: Option<Vec<Assessment>> = self.subjects().map(assess).collect();
        let too_few = || format!("growth takes two or more values of {}", x.symbol());
        worst(assessments.ok_or_else(too_few)?.into_iter())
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
