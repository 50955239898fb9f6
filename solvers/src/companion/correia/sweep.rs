//! One pass of the iteration. Each p_j is a multiple of its row, so a pass is two matrix-vector products.

use crate::kernel::Combiner;
use crate::kernel::scan::Scan;

/// Seeks the shortest h with r_j·h ≥ need_j, where the r_j are the rows of a [`Scan`].
pub(super) struct Sweep<'a> {
    scan: Scan<'a>,
    combiner: Combiner<'a>,
    /// The y_j in h = Σ y_j r_j.
    pub(super) weights: Vec<f64>,
    pub(super) h: Vec<f64>,
    products: Vec<f64>,
}

impl<'a> Sweep<'a> {
    /// Starts from h = 0.
    pub(super) fn new(scan: Scan<'a>) -> Self {
        let rows = scan.points.len();
        Self {
            scan,
            combiner: Combiner::new(scan),
            weights: vec![0.0; rows],
            h: vec![0.0; scan.points.dim()],
            products: vec![0.0; rows],
        }
    }

    /// The first half of a pass: every r_j·h.
    pub(super) fn measure(&mut self) -> &[f64] {
        self.scan.products(&self.h, &mut self.products);
        &self.products
    }

    /// The second half: adds `push(j, r_j·h)` to each weight, keeping it non-negative, and forms h again.
    /// Tells `moved` of each change, and returns the number of rows read.
    pub(super) fn update(
        &mut self,
        push: impl Fn(usize, f64) -> f64,
        mut moved: impl FnMut(usize, f64),
    ) -> usize {
        for (row, (weight, &product)) in self.weights.iter_mut().zip(&self.products).enumerate() {
            let change = push(row, product).max(-*weight);
            *weight += change;
            moved(row, change);
        }
        self.combiner.sparse(&self.weights, &mut self.h)
    }
}
