//! The proof of a minimum over a box: the best combination of the cuts, which is also a step of Kelley's method.

use super::ledger::Ledger;
use super::minimum::Minimum;
use crate::Stop;
use crate::companion::check::{bound_from_cuts, is_gap_closed};
use crate::companion::finish::{Failure, Finisher};
use crate::companion::program::{Certificate, Cost, Cut, Label, Program, Row, terms};
use crate::companion::{ProblemError, Status};
use crate::kernel::{axpy, dot};

/// Ends a solve whose method had this `outcome`. Up to `most_steps` of Kelley's may narrow a gap that it left.
pub(super) fn close(
    mut ledger: Ledger,
    outcome: Result<(), Stop>,
    most_steps: u64,
) -> Result<Minimum, ProblemError> {
    ledger.best.finish.converged = outcome.is_ok();
    let proof = match outcome {
        Err(stop) if stop != Stop::Stalled || ledger.fault.is_some() => Err(stop.into()),
        _ => prove(&mut ledger, most_steps),
    };
    let mut found = ledger.best;
    found.status = match proof {
        Ok(()) => Status::Solved,
        Err(Failure { stop, reason }) => {
            found.finish.reason = (stop == Stop::Stalled).then_some(reason);
            stop.into()
        }
    };
    ledger.fault.map_or(Ok(found), Err)
}

fn prove(ledger: &mut Ledger, most_steps: u64) -> Result<(), Failure> {
    // A method that stalled has used up its patience, and these steps need their own.
    ledger.patience = u64::MAX;
    let mut stop = Stop::Stalled;
    while let Some(x) = best_mix(ledger)?
        && ledger.best.finish.steps < most_steps
    {
        if let Err(limit) = ledger.query_given(x) {
            stop = limit;
            break;
        }
        ledger.best.finish.steps += 1;
    }
    let (sides, best) = (ledger.given.sides(), ledger.best_cut.as_ref());
    let cuts = (&ledger.cuts[0], best.ok_or(Stop::Stalled)?);
    let (gap, allowed) = (ledger.gap(), ledger.allowed_gap());
    match is_gap_closed(cuts, ledger.best.lower_bound, sides, ledger.tolerance) {
        Ok(()) if gap <= allowed => Ok(()),
        _ => Err(Failure {
            stop,
            reason: format!(
                "the method can get no further, and its cuts leave a gap of {gap:.1e}, where {allowed:.1e} is allowed"
            ),
        }),
    }
}

/// Kelley's cutting planes: query the lowest point of the cuts.
pub(super) fn kelley(ledger: &mut Ledger) -> Result<(), Stop> {
    let mut next = Some(ledger.given.start.clone());
    while let Some(x) = next {
        ledger.query_given(x)?;
        next = best_mix(ledger).map_err(|failure| failure.stop)?;
    }
    let is_closed = ledger.gap() <= ledger.allowed_gap();
    is_closed.then_some(()).ok_or(Stop::Stalled)
}

/// Replaces the lower bound by the one that the checker finds for the best combination of the cuts.
/// Returns the lowest point of the cuts, if the gap is still open and that point is new.
fn best_mix(ledger: &mut Ledger) -> Result<Option<Vec<f64>>, Failure> {
    let best = ledger.best_cut.clone().ok_or(Stop::Stalled)?;
    if adopt(ledger, std::slice::from_ref(&best), &[1.0])? {
        return Ok(None);
    }
    let (program, n) = (lowest_point(ledger, &best), best.x.len());
    let mut finisher = Finisher::new(&program, 1.0, &ledger.meter);
    let Certificate::Minimum { mut x, multipliers } = finisher.certify(&vec![0.0; n + 1], false)?
    else {
        return Err(Failure::stalled("the cuts have no lowest point"));
    };
    let used = ledger
        .cuts
        .iter()
        .zip(&multipliers)
        .filter(|(_, weight)| **weight > 0.0);
    let (used, weights): (Vec<Cut>, Vec<f64>) = used.map(|(cut, &w)| (cut.clone(), w)).unzip();
    let is_closed = adopt(ledger, &used, &weights)?;
    x.truncate(n);
    axpy(1.0, &best.x, &mut x);
    ledger.given.clamp(&mut x);
    let is_new = ledger.cuts.iter().all(|cut| cut.x != x);
    Ok((is_new && !is_closed).then_some(x))
}

/// Makes this combination the certificate, and says whether it closes the gap.
fn adopt(ledger: &mut Ledger, cuts: &[Cut], weights: &[f64]) -> Result<bool, Failure> {
    let combination: Vec<(&Cut, f64)> = cuts.iter().zip(weights.iter().copied()).collect();
    let bound = bound_from_cuts(&combination, ledger.given.sides(), &ledger.best.x);
    ledger.best.lower_bound = bound.map_err(Failure::stalled)?.min(ledger.best.value);
    ledger.best.cut_points = cuts.iter().map(|cut| cut.x.clone()).collect();
    ledger.best.cut_weights = weights.to_vec();
    Ok(ledger.gap() <= ledger.wanted_gap())
}

/// min r over the box and above every cut, with x and r measured from the `best` cut's.
fn lowest_point(ledger: &Ledger, best: &Cut) -> Program {
    let from_best = |x: &[f64]| -> Vec<f64> { x.iter().zip(&best.x).map(|(x, b)| x - b).collect() };
    let row = |(index, cut): (usize, &Cut)| Row {
        terms: terms(cut.slope.iter().copied().chain([-1.0])),
        side: dot(&cut.slope, &from_best(&cut.x)) + (best.value - cut.value),
        is_equality: false,
        label: Label::Row("cuts", index),
    };
    let (lower, upper) = ledger.given.sides();
    let sides = Row::sides_of_box(&from_best(lower), &from_best(upper));
    Program {
        cost: Cost::linear([vec![0.0; best.x.len()], vec![1.0]].concat()),
        rows: ledger
            .cuts
            .iter()
            .enumerate()
            .map(row)
            .chain(sides)
            .collect(),
    }
}
