//! Verdicts on claims. A solver that left an instance unanswered wins nothing and meets no bound.

use super::evidence::{Witness, gather};
use super::{Check, Claim, Ending, Measure};
use crate::exhibit::Finding;
use crate::summary::{End, Summary, describe_ends, power_law_exponent};
use crate::units;

/// What was measured, in words, and whether the claim holds.
type Ruling = (String, bool);

impl Claim {
    pub(crate) fn judge(&self, summary: &Summary) -> Finding {
        let ruling = gather(self, summary).and_then(|witnesses| {
            let (measured, holds) = Hearing::open(self, &witnesses)?.rule()?;
            Ok((format!("{measured} ({})", witnesses[0].scope()), holds))
        });
        match ruling {
            Ok((measured, holds)) => Finding::new(&self.says, measured, holds),
            Err(why) => Finding::not_measured(&self.says, why),
        }
        .at(&self.source)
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

struct Hearing<'a> {
    claim: &'a Claim,
    witnesses: &'a [Witness<'a>],
}

impl<'a> Hearing<'a> {
    fn open(claim: &'a Claim, witnesses: &'a [Witness<'a>]) -> Result<Self, String> {
        let is_silent = |witness: &&Witness| {
            let mut solved = witness.observations.iter().filter(|o| o.end.is_solved());
            solved.any(|observation| observation.value.is_none())
        };
        match witnesses.iter().find(is_silent) {
            Some(Witness { solver, .. }) => {
                Err(format!("{solver} recorded no {}", claim.measure.name()))
            }
            None => Ok(Self { claim, witnesses }),
        }
    }

    fn named(&self, names: &[String]) -> Vec<&'a Witness<'a>> {
        let is_named = |witness: &&Witness| names.iter().any(|name| name == witness.solver);
        self.witnesses.iter().filter(is_named).collect()
    }

    fn subjects(&self) -> Vec<&'a Witness<'a>> {
        self.named(&self.claim.solvers)
    }

    fn rule(&self) -> Result<Ruling, String> {
        let near = |value: f64, factor: f64| move |x| x <= value * factor && value <= x * factor;
        let most = |witness: &Witness| witness.values().max().unwrap_or(f64::NAN);
        let least = |witness: &Witness| witness.values().min().unwrap_or(f64::NAN);
        let worst_mean = |witness: &Witness| {
            let means = witness.means_by_size().into_iter();
            means.map(|(_, mean)| mean).fold(f64::NAN, f64::max)
        };
        Ok(match &self.claim.check {
            Check::LessThan(rivals) => self.order(&self.subjects(), &self.named(rivals))?,
            Check::MoreThan(rivals) => self.order(&self.named(rivals), &self.subjects())?,
            Check::AmongWorst(places) => self.among_worst(*places)?,
            Check::SimilarTo { solver, factor } => {
                let model = self.named(std::slice::from_ref(solver))[0];
                let is_alike = |witness: &Witness| {
                    witness.unsolved() == 0 && near(model.mean(), *factor)(witness.mean())
                };
                (self.all_means(), self.witnesses.iter().all(is_alike))
            }
            Check::AtMost(bound) => self.bound("largest", most, |x| x <= *bound),
            Check::AtLeast(bound) => self.bound("least", least, |x| x >= *bound),
            Check::MeanBelow(bound) => self.bound("largest mean", worst_mean, |x| x < *bound),
            Check::MeanNear { value, factor } => {
                self.bound("mean", |witness| witness.mean(), near(*value, *factor))
            }
            Check::MaxNear { value, factor } => self.bound("largest", most, near(*value, *factor)),
            Check::Growth(low, high) => self.growth(*low, *high)?,
            Check::Always(ending) => self.always(*ending),
        })
    }

    /// Such as "greedy 3.10 ms", or "first 20.0 s with 10 unanswered".
    fn quote(&self, witness: &Witness, value: f64) -> String {
        let shown = match value.is_finite() {
            true => format!("{} {}", witness.solver, self.claim.measure.show(value)),
            false => witness.solver.to_owned(),
        };
        match witness.unsolved() {
            0 => shown,
            unsolved => format!("{shown} with {unsolved} unanswered"),
        }
    }

    fn ascending(&self) -> Vec<&'a Witness<'a>> {
        let mut witnesses: Vec<&Witness> = self.witnesses.iter().collect();
        witnesses.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
        witnesses
    }

    fn all_means(&self) -> String {
        let ascending = self.ascending().into_iter();
        let quotes: Vec<String> = ascending.map(|w| self.quote(w, w.mean())).collect();
        format!("mean {}: {}", self.claim.measure.name(), quotes.join(", "))
    }

    /// Each winner must beat each loser in the mean, and on most instances.
    fn order(&self, winners: &[&Witness], losers: &[&Witness]) -> Result<Ruling, String> {
        let pairs = || (winners.iter()).flat_map(|&w| losers.iter().map(move |&l| (w, l)));
        let wins = |(winner, loser): (&Witness, &Witness)| {
            let meetings = winner.observations.iter().zip(&loser.observations);
            let won = meetings.filter(|(w, l)| w.end.is_solved() && w.value < l.value);
            won.count()
        };
        let closest = pairs().min_by_key(|&pair| wins(pair));
        let closest = closest.ok_or("the claim names no rival")?;
        let (won, met) = (wins(closest), closest.0.observations.len());
        let holds = 2 * won > met && pairs().all(|(w, l)| w.unsolved() == 0 && w.mean() < l.mean());
        let (winner, loser) = (closest.0.solver, closest.1.solver);
        let score = format!("{winner} beat {loser} on {won} of {met}");
        Ok((format!("{}; {score}", self.all_means()), holds))
    }

    fn among_worst(&self, places: usize) -> Result<Ruling, String> {
        if self.witnesses.len() <= places {
            return Err(format!("only {} solvers ran", self.witnesses.len()));
        }
        let is_among = |subject: &&Witness| {
            let no_better =
                |other: &&Witness| other.unsolved() > 0 || other.mean() >= subject.mean();
            subject.unsolved() > 0 || self.witnesses.iter().filter(no_better).count() <= places
        };
        Ok((self.all_means(), self.subjects().iter().all(is_among)))
    }

    fn bound(
        &self,
        adjective: &str,
        statistic: impl Fn(&Witness) -> f64,
        accepts: impl Fn(f64) -> bool,
    ) -> Ruling {
        // A trace has its visibility constant whether or not it ends in an answer.
        let needs_answers = self.claim.measure != Measure::Visibility;
        let (measured, holds) = self.for_each(|witness| {
            let value = statistic(witness);
            let counts = !needs_answers || witness.unsolved() == 0;
            (self.quote(witness, value), counts && accepts(value))
        });
        let measure = self.claim.measure.name();
        (format!("{adjective} {measure}: {measured}"), holds)
    }

    fn growth(&self, low: f64, high: f64) -> Result<Ruling, String> {
        let exponent = |witness: &Witness| power_law_exponent(&witness.means_by_size());
        if self.witnesses.iter().any(|w| exponent(w).is_none()) {
            return Err("growth takes positive means at two sizes or more".to_owned());
        }
        let (measured, holds) = self.for_each(|witness| match exponent(witness) {
            Some(power) if witness.unsolved() == 0 => (
                format!("{} {power:.2}", witness.solver),
                (low..=high).contains(&power),
            ),
            _ => (self.quote(witness, f64::NAN), false),
        });
        let measure = self.claim.measure.name();
        Ok((format!("{measure} as a power of n: {measured}"), holds))
    }

    fn always(&self, ending: Ending) -> Ruling {
        self.for_each(|witness| {
            let ends = || witness.observations.iter().map(|o| o.end);
            let mut told = format!("{}: {}", witness.solver, describe_ends(ends()));
            if witness.unsolved() == 0 && ending == Ending::Limit {
                let measure = self.claim.measure;
                told += &format!(", mean {} {}", measure.name(), measure.show(witness.mean()));
            }
            (told, ends().all(|end| ending.admits(end)))
        })
    }

    fn for_each(&self, rule: impl Fn(&Witness) -> Ruling) -> Ruling {
        let (parts, verdicts): (Vec<_>, Vec<_>) = self.subjects().into_iter().map(rule).unzip();
        (parts.join("; "), verdicts.iter().all(|&holds| holds))
    }
}
