//! The points together with convex combinations of them, which let a walk cut across a zig-zag.

use crate::extend::{Meter, Problem, axpy, dot};

struct Combination {
    /// Points or earlier combinations, with weights that sum to 1.
    parts: Vec<(usize, f64)>,
    /// From the query.
    offset: Vec<f64>,
}

/// A rule's atoms: the points, and then its combinations. Each may carry weight, so none can be replaced.
pub(super) struct Atoms {
    points: usize,
    combinations: Vec<Combination>,
}

impl Atoms {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            points: problem.points().len(),
            combinations: Vec::new(),
        }
    }

    /// The numbers of the atoms that are combinations.
    pub(super) fn combinations(&self) -> std::ops::Range<usize> {
        self.points..self.points + self.combinations.len()
    }

    /// Combines atoms in proportion to their weights, and returns the new atom.
    pub(super) fn combine(&mut self, problem: &Problem, mut parts: Vec<(usize, f64)>) -> usize {
        let total: f64 = parts.iter().map(|(_, weight)| weight).sum();
        let mut offset = vec![0.0; problem.query().len()];
        let mut part = offset.clone();
        for (atom, weight) in &mut parts {
            *weight /= total;
            self.offset(problem, *atom, &mut part);
            axpy(*weight, &part, &mut offset);
        }
        self.combinations.push(Combination { parts, offset });
        self.combinations().end - 1
    }

    pub(super) fn offset(&self, problem: &Problem, atom: usize, out: &mut [f64]) {
        match atom.checked_sub(self.points) {
            Some(index) => out.copy_from_slice(&self.combinations[index].offset),
            None => problem.offset(atom, out),
        }
    }

    /// y·(v − p), for the atom at v.
    #[inline]
    pub(super) fn product(
        &self,
        problem: &Problem,
        y: &[f64],
        atom: usize,
        meter: &mut Meter,
    ) -> f64 {
        let Some(index) = atom.checked_sub(self.points) else {
            return problem.product(y, atom, meter);
        };
        meter.count(1);
        dot(&self.combinations[index].offset, y)
    }

    /// ‖v − p‖², for the atom at v.
    pub(super) fn square(&self, problem: &Problem, atom: usize) -> f64 {
        let mut offset = vec![0.0; problem.query().len()];
        self.offset(problem, atom, &mut offset);
        dot(&offset, &offset)
    }

    /// Hands the weight of each combination down to its parts, the newest first.
    pub(super) fn point_weights(&self, weights: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let mut on_points = Vec::with_capacity(weights.len());
        let mut held = vec![0.0; self.combinations.len()];
        let mut give = |held: &mut [f64], atom: usize, weight| match atom.checked_sub(self.points) {
            Some(index) => held[index] += weight,
            None => on_points.push((atom, weight)),
        };
        for (atom, weight) in weights {
            give(&mut held, atom, weight);
        }
        for (index, combination) in self.combinations.iter().enumerate().rev() {
            let weight = held[index];
            for &(atom, share) in &combination.parts {
                give(&mut held, atom, share * weight);
            }
        }
        on_points
    }
}
