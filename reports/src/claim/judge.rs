//! From a claim's readings to its finding.

use super::evaluation::evaluate;
use super::statement::{Check, Claim};
use crate::exhibit::{About, Finding, Reading};
use crate::summary::Summary;

/// A source is given the benefit of the doubt: the reading that fits the records best decides.
pub(crate) fn judge(claim: &Claim, summary: &Summary) -> Finding {
    let read = |claim: &Claim, is_aside| {
        let (measured, standing) = evaluate(claim, summary);
        Reading {
            name: claim.reading.clone(),
            measured,
            standing,
            is_aside,
        }
    };
    let mut readings = vec![read(claim, false)];
    readings.extend(
        claim
            .or
            .iter()
            .map(|variant| read(&claim.varied(variant), false)),
    );
    readings.sort_by_key(|reading| reading.standing.severity());
    readings.extend(
        claim
            .beside
            .iter()
            .map(|variant| read(&claim.varied(variant), true)),
    );
    let best = readings.remove(0);
    let mut finding = Finding::judged(&claim.says, best.measured, best.standing).at(&claim.source);
    (finding.reading, finding.others) = (best.name, readings);
    if claim.shown_only {
        finding = finding.shown_only();
    }
    match claim.about {
        Some(about) => finding.about(about),
        // Seconds that are not declared to be another's are a claim about this machine, and are judged.
        None => Finding {
            about: evident_subject(claim),
            ..finding
        },
    }
}

fn evident_subject(claim: &Claim) -> About {
    match claim.check {
        _ if !claim.measure.is_time() => About::Method,
        Check::Always(_) => About::Method,
        Check::LessThan(_)
        | Check::MoreThan(_)
        | Check::AmongWorst(_)
        | Check::SimilarTo { .. }
        | Check::Growth(..) => About::Ranking,
        _ => About::Machine,
    }
}
