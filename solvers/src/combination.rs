//! The weights of an iterate, updated in constant time.

/// Weights over atoms. A common factor makes shrinking them all free.
pub(crate) struct ConvexCombination {
    unscaled: Vec<f64>,
    support: Vec<usize>,
    factor: f64,
}

impl ConvexCombination {
    /// All the weight on atom `first` of `atoms`.
    pub(crate) fn new(atoms: usize, first: usize) -> Self {
        let mut combination = Self {
            unscaled: vec![0.0; atoms],
            support: Vec::with_capacity(atoms),
            factor: 1.0,
        };
        combination.add(first, 1.0);
        combination
    }

    pub(crate) fn weight(&self, atom: usize) -> f64 {
        self.unscaled[atom] * self.factor
    }

    pub(crate) fn support(&self) -> &[usize] {
        &self.support
    }

    pub(crate) fn weights(&self) -> Vec<(usize, f64)> {
        self.support
            .iter()
            .map(|&atom| (atom, self.weight(atom)))
            .collect()
    }

    /// w ← (1 − step)·w + step·e_atom. A negative step moves away from the atom.
    #[inline]
    pub(crate) fn move_towards(&mut self, atom: usize, step: f64) {
        self.factor *= 1.0 - step;
        if !(1e-100..1e100).contains(&self.factor) {
            self.support.retain(|&atom| {
                self.unscaled[atom] *= self.factor;
                self.unscaled[atom] > 0.0
            });
            self.factor = 1.0;
        }
        self.add(atom, step);
    }

    /// An atom whose weight falls to zero leaves the support.
    #[inline]
    pub(crate) fn add(&mut self, atom: usize, amount: f64) {
        if self.unscaled[atom] == 0.0 {
            self.support.push(atom);
        }
        self.unscaled[atom] += amount / self.factor;
        if self.unscaled[atom] <= 0.0 {
            self.remove(atom);
        }
    }

    pub(crate) fn remove(&mut self, atom: usize) {
        self.unscaled[atom] = 0.0;
        self.support.retain(|&other| other != atom);
    }
}
