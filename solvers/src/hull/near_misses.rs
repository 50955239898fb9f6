//! Outside queries whose proofs would fail if they moved a little.

use hullbench_check::internal::{Queries, Rejections};

use crate::check::Checker;
use crate::{Nearest, Points, Projection, Verdict};

/// `query`, moved by `slack` in each column towards the plane with this `normal`.
pub(super) fn moved(query: &[f64], normal: &[f64], slack: &[f64]) -> impl Iterator<Item = f64> {
    (query.iter().zip(normal).zip(slack))
        .map(|((value, entry), slack)| value + slack.copysign(*entry))
}

/// The verdicts that `checker` rejects, and the near misses, for the price of one check.
///
/// A plane that separates the moved query separates the query itself by more. Where it does not, the query is a near
/// miss, and is verified again where it lies.
pub(super) fn verify(
    checker: &Checker,
    queries: Queries,
    verdicts: &[Verdict],
    slack: &[f64],
) -> (Rejections, Vec<usize>) {
    let mut values = Vec::new();
    for (query, verdict) in queries
        .points
        .rows()
        .zip(verdicts)
        .filter(|_| !slack.is_empty())
    {
        match verdict {
            Verdict::Outside { normal } => values.extend(moved(query, normal, slack)),
            _ => values.extend(query),
        }
    }
    let Ok(points) = Points::new(&values, queries.points.dim()) else {
        return (checker.rejected_verdicts(queries, verdicts), Vec::new());
    };
    let mut rejections = checker.rejected_verdicts(Queries { points, ..queries }, verdicts);
    let near: Vec<usize> = (rejections.extract_if(.., |entry| verdicts[entry.0].is_outside()))
        .map(|entry| entry.0)
        .collect();
    if !near.is_empty() {
        let planes: Vec<Verdict> = near.iter().map(|&place| verdicts[place].clone()).collect();
        let again = queries.with_some(&near, |queries| checker.rejected_verdicts(queries, &planes));
        rejections.extend(
            again
                .into_iter()
                .map(|(at, rejection)| (near[at], rejection)),
        );
    }
    (rejections, near)
}

/// The places of the outside queries whose lower bounds are within `slack`.
pub(super) fn among(projections: &[Projection], slack: &[f64]) -> Vec<usize> {
    let is_within = |nearest: &Nearest| {
        nearest.distance_low
            <= nearest
                .normal
                .iter()
                .zip(slack)
                .map(|(entry, slack)| entry.abs() * slack)
                .sum()
    };
    let is_near = |Projection {
                       verdict, nearest, ..
                   }: &Projection| {
        verdict.is_outside() && nearest.as_ref().is_some_and(is_within)
    };
    (0..projections.len())
        .filter(|&place| !slack.is_empty() && is_near(&projections[place]))
        .collect()
}
