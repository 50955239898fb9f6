//! The baselines for linear inequalities and linear programs.

use faer::MatRef;

use super::barrier::{Barrier, Row};
use super::{Domain, Minimum, Settings, minimise};
use crate::Stop;
use crate::companion::{ProblemError, Status, validate};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;

/// The rows of a·x ≤ b, scaled to unit normals.
struct Inequalities(Vec<(Vec<f64>, f64)>);

impl Inequalities {
    fn new(a: MatRef<f64>, b: &[f64], unknowns: usize) -> Result<Self, ProblemError> {
        validate::matrix("a", a, unknowns)?;
        validate::vector("b", b, a.nrows(), "row")?;
        let unit = |(row, side): (faer::RowRef<f64>, &f64)| {
            let length = Some(row.norm_l2())
                .filter(|&length| length > 0.0)
                .unwrap_or(1.0);
            (
                row.iter().map(|entry| entry / length).collect(),
                side / length,
            )
        };
        Ok(Self(a.row_iter().zip(b).map(unit).collect()))
    }

    /// The greatest violation at `x`, and its row's normal.
    fn worst(&self, x: &[f64], normal: &mut [f64]) -> f64 {
        let violations = self.0.iter().map(|(row, side)| (dot(row, x) - side, row));
        violations
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(-1.0, |(violation, row)| {
                normal.copy_from_slice(row);
                violation
            })
    }
}

/// Agmon's relaxation for a·x ≤ b: move `factor` times the way to the most violated row's plane.
///
/// The value is the greatest distance to a violated row. An empty set shows only as a limit reached.
pub fn relax(
    a: MatRef<f64>,
    b: &[f64],
    start: &[f64],
    factor: f64,
    settings: &Settings,
) -> Result<Minimum, ProblemError> {
    validate::unknowns("start", start.len())?;
    validate::vector("start", start, start.len(), "unknown")?;
    validate::positive("tolerance", settings.tolerance)?;
    validate::setting(
        "factor",
        factor,
        factor > 0.0 && factor <= 2.0,
        "above 0 and at most 2",
    )?;
    let rows = Inequalities::new(a, b, start.len())?;
    let (mut meter, mut normal) = (Meter::new(settings.limits), vec![0.0; start.len()]);
    let mut found = Minimum {
        lower_bound: 0.0,
        ..Minimum::unknown(start)
    };
    found.status = loop {
        found.value = rows.worst(&found.x, &mut normal).max(0.0);
        if found.value <= settings.tolerance {
            break Status::Solved;
        } else if let Err(stop) = meter.step() {
            break stop.into();
        }
        found.history.push(found.value);
        axpy(-factor * found.value, &normal, &mut found.x);
    };
    Ok(found)
}

/// The method of centres for min c·x with a·x ≤ b, within `domain`. The region must have an interior.
pub fn follow_centres(
    c: &[f64],
    a: MatRef<f64>,
    b: &[f64],
    domain: &Domain,
    settings: &Settings,
) -> Result<Minimum, ProblemError> {
    validate::vector("c", c, domain.dim(), "unknown")?;
    let rows = Inequalities::new(a, b, domain.dim())?;
    let mut found = Minimum::unknown(&domain.start);
    if rows.worst(&domain.start, &mut vec![0.0; c.len()]) >= 0.0 {
        let search = minimise(
            |x, normal| rows.worst(x, normal),
            domain,
            &Settings {
                method: Default::default(),
                ..settings.clone()
            },
        )?;
        found.x = search.x;
        if search.value >= 0.0 {
            found.status =
                match search.status {
                    _ if search.lower_bound > 0.0 => Status::Infeasible,
                    Status::Solved => return Err(ProblemError::Invalid {
                        name: "a",
                        fault:
                            "leaves a region with no interior, which the method of centres needs"
                                .into(),
                    }),
                    stopped => stopped,
                };
            return Ok(found);
        }
    }
    validate::positive("tolerance", settings.tolerance)?;
    found.status = descend(c, &rows, domain, settings, &mut found)
        .map_or_else(Status::from, |()| Status::Solved);
    Ok(found)
}

fn descend(
    c: &[f64],
    rows: &Inequalities,
    domain: &Domain,
    settings: &Settings,
    found: &mut Minimum,
) -> Result<(), Stop> {
    let mut meter = Meter::new(settings.limits);
    let mut barrier = Barrier::of_box(domain, found.x.clone());
    let first = barrier.rows.len();
    barrier.rows.extend(rows.0.iter().map(|(normal, side)| Row {
        normal: normal.clone(),
        slack: side - dot(normal, &found.x),
        weight: 1.0,
    }));
    let (level, weight) = (barrier.rows.len(), barrier.rows.len() as f64);
    barrier.rows.push(Row {
        normal: c.to_vec(),
        slack: 1.0 + norm(c) * domain.radius(),
        weight,
    });
    barrier.centre()?;
    loop {
        meter.step()?;
        (found.x, found.value) = (barrier.z.clone(), dot(c, &barrier.z));
        found.history.push(found.value);
        let (mut reduced, mut sides) = (c.to_vec(), 0.0);
        for (index, (normal, side)) in (first..).zip(&rows.0) {
            let multiplier = barrier.multiplier(index) / barrier.multiplier(level);
            axpy(multiplier, normal, &mut reduced);
            sides += multiplier * side;
        }
        found.lower_bound = found.lower_bound.max(domain.least(&reduced) - sides);
        if found.value - found.lower_bound <= settings.tolerance * found.value.abs().max(1.0) {
            return Ok(());
        }
        barrier.slide(level, 0.9 * barrier.rows[level].slack, weight)?;
    }
}
