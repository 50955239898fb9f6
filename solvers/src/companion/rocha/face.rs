//! The rows that a direction keeps, as a QR factorisation that is updated as they come and go.

use crate::companion::program::Program;
use crate::companion::rows::Rows;
use crate::kernel::qr::Qr;
use crate::kernel::{axpy, dot};

/// A unit row this near to the span of the others depends on them.
const DEPENDENT: f64 = 1e-12;

pub(super) struct Face {
    /// A largest independent set of the equalities, and then inequalities.
    pub(super) members: Vec<usize>,
    /// How many of the members are equalities.
    pub(super) fixed: usize,
    qr: Qr,
}

impl Face {
    /// The face of the equalities alone. `rows` are those of `program`.
    pub(super) fn new(program: &Program, rows: &Rows) -> Self {
        let mut face = Self {
            members: Vec::new(),
            fixed: 0,
            qr: Qr::new(program.cost.c.len(), program.cost.c.len()),
        };
        for row in (0..rows.len()).filter(|&row| program.rows[row].is_equality) {
            face.add(rows, row);
        }
        face.fixed = face.members.len();
        face
    }

    /// False if `row` depends on the members.
    pub(super) fn add(&mut self, rows: &Rows, row: usize) -> bool {
        let is_independent = self.qr.push(&mut rows.normal(row).to_vec(), DEPENDENT);
        self.members.extend(is_independent.then_some(row));
        is_independent
    }

    pub(super) fn remove(&mut self, position: usize) {
        self.members.remove(position);
        self.qr.remove(position);
    }

    /// The combination of the members nearest to `target`, and what it leaves.
    pub(super) fn fit(&mut self, target: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut rest = target.to_vec();
        (self.qr.fit(&mut rest), rest)
    }

    /// Moves `x` the least distance that mends the members which it breaks, and keeps the others.
    pub(super) fn restore(&self, rows: &Rows, x: &mut [f64]) {
        let wanted = |(k, &row): (usize, &usize)| {
            let slack = rows.sides()[row] - dot(rows.normal(row), x);
            if k < self.fixed {
                slack
            } else {
                slack.min(0.0)
            }
        };
        let step = self
            .qr
            .shortest_with(self.members.iter().enumerate().map(wanted).collect());
        axpy(1.0, &step, x);
    }
}
