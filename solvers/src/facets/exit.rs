//! Where a line leaves the hull, by Newton's method on the gauge.
//!
//! The plane of the cone that holds a point of the line meets the line nearer the exit, and at last on it. Two planes
//! that the line meets from opposite sides, and that leave no room between them, prove a miss.

use super::algebra::{Vector, add, dot, sum, times};
use super::locator::Locator;
use crate::End;
use crate::exit::{Exit, STEEP};

/// A few steps suffice; this many mean that rounding or an unfinished mesh is in the way.
const MOST_STEPS: usize = 16;

/// An origin farther away than this, in local coordinates, costs too many digits.
const FARTHEST: f64 = 1e3;

pub(super) fn exit<const K: usize>(
    locator: &Locator<K>,
    origin: &[f64],
    direction: &[f64],
) -> Option<Exit> {
    let (units, polytope) = (&locator.units, &locator.polytope);
    let start = locator.projection(origin);
    let heading: Vector<K> = polytope.frame.linear(&units.convert_direction(direction));
    let square = dot(&heading, &heading);
    if !((1e-200..1e200).contains(&square) && dot(&start, &start) < FARTHEST * FARTHEST) {
        return None;
    }
    let plane = |cone: usize| &polytope.fan.cones[cone].facet.plane;
    // No row is farther than 2√K from the centre.
    let mut t = (2.0 * (K as f64 * square).sqrt() - dot(&start, &heading)) / square;
    let mut last = None;
    for _ in 0..MOST_STEPS {
        let mut position = start;
        add(&mut position, t, &heading);
        let cone = polytope.fan.locate(&position).0;
        let slope = dot(plane(cone), &heading);
        match last {
            Some(last) if last == cone || dot(plane(cone), &position) <= 1.0 + 1e-13 => {
                let is_steep = dot(plane(last), &heading).powi(2)
                    > STEEP * STEEP * square * dot(plane(last), plane(last));
                let point = origin
                    .iter()
                    .zip(direction)
                    .map(|(origin, step)| origin + t * step)
                    .collect();
                return is_steep.then(|| end(locator, t, point, [last, cone]))?;
            }
            _ if slope <= 0.0 => return miss(locator, &start, &heading, [last?, cone]),
            _ => (t, last) = ((1.0 - dot(plane(cone), &start)) / slope, Some(cone)),
        }
    }
    None
}

/// The end at `point`, which is on the plane of the cone `supporting`, and in or next to the cone `holding`.
fn end<const K: usize>(
    locator: &Locator<K>,
    t: f64,
    point: Vec<f64>,
    [supporting, holding]: [usize; 2],
) -> Option<Exit> {
    let Locator {
        units,
        polytope,
        slack,
        ..
    } = locator;
    let outward = polytope
        .frame
        .normal(&polytope.fan.cones[supporting].facet.plane);
    // No row may be above the plane by more than rounding.
    let excess = locator.level(supporting) - units.clearance(&outward, &units.outer) - 1.0;
    (excess <= units.rounding * sum(&outward.map(f64::abs))).then_some(())?;
    let position = polytope.position(&point, units)?;
    let enclosure = polytope.enclose_from(holding, &position, slack)?;
    let weights = polytope.certificate(&enclosure, &position, slack)?;
    Some(Exit::At(End::new(
        t + 0.0,
        point,
        weights,
        units.certificate(&outward),
    )))
}

/// The combination of two cones' planes that is parallel to the line, if the line is clear of it.
fn miss<const K: usize>(
    locator: &Locator<K>,
    start: &Vector<K>,
    heading: &Vector<K>,
    cones: [usize; 2],
) -> Option<Exit> {
    let (units, polytope) = (&locator.units, &locator.polytope);
    let [rising, falling] = cones.map(|cone| &polytope.fan.cones[cone].facet.plane);
    let share = dot(rising, heading) / (dot(rising, heading) - dot(falling, heading));
    let mut normal = times(1.0 - share, rising);
    add(&mut normal, share, falling);
    let level = (1.0 - share) * locator.level(cones[0]) + share * locator.level(cones[1]);
    let outward = polytope.frame.normal(&normal);
    let rounding = FARTHEST * units.clearance(&outward, &units.least);
    (dot(&normal, start) > level + rounding).then(|| Exit::Miss(units.certificate(&outward)))
}
