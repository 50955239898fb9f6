//! The last word on a query whose nearest point misses the tolerance, while no plane clears it.
//!
//! The tolerance is a box, so a convex combination that is farther away may still fit in it. That is so when the query is in
//! the sum of the hull and the box, whose corners are a row plus a corner: Wolfe's method runs on those.

use super::corral::Corral;
use super::shortlist::{Wanted, least_rows_with_radius};
use crate::Verdict;
use crate::kernel::scan::{Least, Scan};
use crate::meter::Meter;
use crate::problem::normalised;
use crate::tolerance::Metric;
use crate::tolerance::margins::AGREED;

/// Weights that `metric` accepts, or a plane that is all but clear of the box. `rows` are a good guess, and must not be empty.
pub(super) fn verdict_in_band(
    scan: Scan,
    metric: &Metric,
    widths: &[f64],
    mut rows: Vec<usize>,
    without: Option<usize>,
    meter: &mut Meter,
) -> Option<Verdict> {
    let offset = |row: usize| metric.offset(scan.points.row(row), scan.origin);
    // The rest of the accepted box takes up the last of the distance.
    let share = AGREED * metric.accepted_share();
    let mut atom_rows = vec![rows[0]];
    let mut corral = Corral::new(0, &offset(rows[0]).collect::<Vec<_>>(), usize::MAX);
    loop {
        corral.polish();
        let weights = normalised(
            corral
                .weights()
                .map(|(atom, weight)| (atom_rows[atom], weight)),
        )?;
        if metric.accepts(scan, &weights) {
            return Some(Verdict::Inside { weights });
        }
        let direction = corral.direction();
        let (normal, reach) = (
            metric.unscaled(direction),
            share * metric.clearance(direction),
        );
        let priced = rows.iter().map(|&index| Least {
            value: scan.product(&normal, index),
            index,
        });
        let mut best = priced.fold(Least::NONE, Least::merge);
        meter.count(rows.len());
        if best.value > reach {
            let wanted = Wanted {
                without,
                ..Wanted::least(1)
            };
            best = *least_rows_with_radius(scan, &normal, wanted).0.first()?;
            meter.count(scan.points.len());
            rows.push(best.index);
        }
        if best.value > reach {
            return (best.value > metric.rounding(direction)).then(|| Verdict::Outside {
                normal: metric.normal(direction),
            });
        }
        meter.step().ok()?;
        let corner = direction
            .iter()
            .zip(widths)
            .map(|(entry, width)| share * width.copysign(*entry));
        let atom: Vec<f64> = offset(best.index)
            .zip(corner)
            .map(|(offset, corner)| offset - corner)
            .collect();
        atom_rows.push(best.index);
        if !corral.insert(atom_rows.len() - 1, &atom) || corral.is_cycling() {
            return None;
        }
    }
}
