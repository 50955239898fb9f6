//! The master program of the decomposition: cutting planes on minus the dual function.

use faer::{ColRef, Mat};

use super::domain::Domain;
use super::minimum::{Method, Settings};
use super::planes::Planes;
use super::tableau::{Reached, Tableau};
use crate::Stop;
use crate::companion::program::{Program, Row};
use crate::kernel::{axpy, dot, norm};
use crate::meter::Meter;

/// The first bound on the multipliers, and the factor by which it grows until they have room.
const FIRST_BOUND: f64 = 10.0;
const GROWTH: f64 = 100.0;

/// What came of pricing the coupling rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Priced {
    /// The gap has closed, or the rows seem unable to hold.
    Settled,
    /// The subproblem's set seems unbounded.
    Unbounded,
}

/// Works in fitted units.
pub(super) struct Master {
    c: Vec<f64>,
    coupling: (Mat<f64>, Vec<f64>),
    is_equal: bool,
    subproblem: (Mat<f64>, Vec<f64>),
    inexact: bool,
    method: Method,
    tolerance: f64,
    /// The vertex behind each cut, by its tag.
    vertices: Vec<Vec<f64>>,
    pub(super) meter: Meter,
    /// The last combination of the vertices.
    pub(super) x: Vec<f64>,
    pub(super) lower_bound: f64,
    pub(super) multipliers: Vec<f64>,
    pub(super) pivots: u64,
}

impl Master {
    /// The rows of `whole` are so many coupling rows, then so many of the subproblem's.
    pub(super) fn new(
        whole: &Program,
        (coupling, subproblem): (usize, usize),
        inexact: bool,
        settings: &Settings,
    ) -> Self {
        let n = whole.unknowns();
        let dense = |rows: &[Row]| {
            let entries: Vec<Vec<f64>> = rows.iter().map(|row| row.dense(n)).collect();
            let matrix = Mat::from_fn(rows.len(), n, |i, j| entries[i][j]);
            (matrix, rows.iter().map(|row| row.side).collect())
        };
        Self {
            c: whole.cost.c.clone(),
            coupling: dense(&whole.rows[..coupling]),
            is_equal: whole.rows[0].is_equality,
            subproblem: dense(&whole.rows[coupling..][..subproblem]),
            inexact,
            method: settings.method,
            tolerance: settings.tolerance,
            vertices: Vec::new(),
            meter: Meter::new(settings.limits),
            x: vec![0.0; n],
            lower_bound: f64::NEG_INFINITY,
            multipliers: Vec::new(),
            pivots: 0,
        }
    }

    pub(super) fn solve(&mut self) -> Result<Priced, Stop> {
        let Some(mut tableau) = Tableau::new(self.subproblem.0.as_ref(), &self.subproblem.1)?
        else {
            return Ok(Priced::Settled);
        };
        let outcome = self.price(&mut tableau);
        self.pivots = tableau.pivots;
        outcome
    }

    fn price(&mut self, tableau: &mut Tableau) -> Result<Priced, Stop> {
        if tableau.descend(vec![-1.0; self.c.len()], f64::NEG_INFINITY)? == Reached::Ray {
            return Ok(Priced::Unbounded);
        }
        let mut bound = FIRST_BOUND;
        while !self.settles_within(bound, tableau)? {
            bound = Some(bound * GROWTH)
                .filter(|b| b.is_finite())
                .ok_or(Stop::Stalled)?;
        }
        Ok(Priced::Settled)
    }

    /// a·x − b
    fn excess(&self, x: &[f64]) -> Vec<f64> {
        let (a, b) = &self.coupling;
        let products = a * ColRef::from_slice(x);
        products.iter().zip(b).map(|(ax, b)| ax - b).collect()
    }

    /// share·c − aᵀu
    fn priced(&self, share: f64, u: &[f64]) -> Vec<f64> {
        let prices = self.coupling.0.transpose() * ColRef::from_slice(u);
        let pairs = prices.iter().zip(&self.c);
        pairs.map(|(price, cost)| share * cost - price).collect()
    }

    /// The value and slope of a cut on minus the dual at `u`. A value above `enough` may end the subproblem.
    fn query(
        &mut self,
        tableau: &mut Tableau,
        u: &[f64],
        enough: f64,
    ) -> Result<(f64, Vec<f64>), Stop> {
        self.meter.step()?;
        let reached = tableau.descend(self.priced(1.0, u), -enough - dot(u, &self.coupling.1))?;
        let x = tableau.vertex();
        let slope = self.excess(&x);
        let lagrangian = dot(&self.c, &x) - dot(u, &slope);
        // Only an optimal basis is dual feasible, so only it proves a bound.
        if reached == Reached::Optimum && lagrangian > self.lower_bound {
            (self.lower_bound, self.multipliers) = (lagrangian, u.to_vec());
        }
        self.vertices.push(x);
        Ok((-lagrangian, slope))
    }

    /// False if the multipliers need more room than ±`bound`.
    fn settles_within(&mut self, bound: f64, tableau: &mut Tableau) -> Result<bool, Stop> {
        let rows = self.coupling.1.len();
        let (upper, start) = if self.is_equal {
            (bound, 0.0)
        } else {
            (0.0, -bound / 10.0)
        };
        let domain = Domain {
            lower: vec![-bound; rows],
            upper: vec![upper; rows],
            start: vec![start; rows],
        };
        let (value, slope) = self.query(tableau, &domain.start, f64::INFINITY)?;
        let (first, headroom) = (self.vertices.len() - 1, domain.headroom(value, &slope));
        let mut planes = Planes::new(domain, (value, &slope, first), headroom, self.method)?;
        // About ten calls for each row are usual.
        for _ in 0..200 + 100 * rows {
            let gap = self.tolerance * self.lower_bound.abs().max(1.0);
            let combination = planes.bound();
            if !combination.value.is_finite() {
                break;
            }
            self.x.fill(0.0);
            for &(tag, weight) in &combination.weights {
                axpy(weight, &self.vertices[tag], &mut self.x);
            }
            let open = -self.lower_bound - combination.value;
            if open <= gap && self.is_coupled() {
                return Ok(true);
            } else if open <= gap && self.multipliers.iter().any(|u| u.abs() > bound / 2.0) {
                return self.is_refuted(tableau);
            }
            planes.build_down()?;
            let enough = if self.inexact {
                planes.height()
            } else {
                f64::INFINITY
            };
            let (value, slope) = self.query(tableau, planes.x(), enough)?;
            planes.cut(value, &slope, self.vertices.len() - 1)?;
            planes.lower_level(-self.lower_bound, gap.min(open))?;
        }
        Err(Stop::Stalled)
    }

    /// Whether the combination meets each coupling row, relative to the size of its terms.
    fn is_coupled(&self) -> bool {
        let rows = self.coupling.0.row_iter();
        self.excess(&self.x)
            .into_iter()
            .zip(rows)
            .all(|(excess, row)| {
                let miss = if self.is_equal { excess.abs() } else { excess };
                let terms: f64 = row.iter().zip(&self.x).map(|(a, x)| (a * x).abs()).sum();
                miss <= self.tolerance * terms.max(row.norm_max())
            })
    }

    /// Whether u·(b − a·x) > 0 on all of X, which no point that meets the coupling rows allows.
    fn is_refuted(&self, tableau: &mut Tableau) -> Result<bool, Stop> {
        let u = &self.multipliers;
        tableau.descend(self.priced(0.0, u), f64::NEG_INFINITY)?;
        let least = -dot(u, &self.excess(&tableau.vertex()));
        Ok(least > 1e-9 * norm(u) * (1.0 + norm(&self.coupling.1)))
    }
}
