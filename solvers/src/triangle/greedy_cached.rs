//! The greedy rule with Gram columns cached, so that a repeated pivot costs O(n).

use crate::extend::{
    Choice, Iterate, Least, Meter, PivotRule, Problem, Solver, minimum, rounding_share, walk,
};

pub(crate) const SOLVER: Solver = Solver::new(
    "greedy-cached",
    "Triangle Algorithm, greedy, keeping the products of pivots that recur",
    |problem, meter| {
        let start = problem.start(meter);
        walk(
            problem,
            start,
            GreedyCached::new(problem, start.radius),
            meter,
        )
    },
)
.needing(|n, m| 8 * n * (4 + cached_columns(n, m)));

/// The least product of each block of this many rows is kept, so that the best row is quick to find.
const BLOCK: usize = 512;

/// Cached updates between two fresh passes; it bounds the drift of the products.
const REFRESH_AFTER: usize = 4096;

/// The cache takes at most an eighth of the points' size plus 64 MB.
fn cached_columns(n: usize, dim: usize) -> usize {
    ((n * dim / 8 + 8_000_000) / n.max(1)).min(n)
}

struct Slot {
    pivot: usize,
    last_used: u64,
}

struct GreedyCached {
    /// g_j at the iterate before the last move.
    products: Vec<f64>,
    block_minima: Vec<f64>,
    /// For each slot, (v_pivot − p)·(v_j − p) over j. Reserved once, and touched only as it fills.
    columns: Vec<f64>,
    slots: Vec<Slot>,
    capacity: usize,
    /// Whether a point has been a pivot. Most never recur, so a column is made on the second use.
    seen: Vec<bool>,
    last_move: Option<(usize, f64)>,
    moves: u64,
    updates: usize,
    radius: f64,
    scratch: Vec<f64>,
}

impl GreedyCached {
    fn new(problem: &Problem, radius: f64) -> Self {
        let (n, dim) = (problem.points().len(), problem.points().dim());
        let capacity = cached_columns(n, dim);
        Self {
            products: vec![0.0; n],
            block_minima: vec![0.0; n.div_ceil(BLOCK)],
            columns: Vec::with_capacity(capacity * n),
            slots: Vec::with_capacity(capacity),
            capacity,
            seen: vec![false; n],
            last_move: None,
            moves: 0,
            updates: 0,
            radius,
            scratch: vec![0.0; dim],
        }
    }

    /// The slot of `pivot`'s column, computed now if the pivot has earned one.
    fn slot_for(&mut self, pivot: usize, problem: &Problem, meter: &mut Meter) -> Option<usize> {
        if !std::mem::replace(&mut self.seen[pivot], true) {
            return None;
        }
        let fresh = Slot {
            pivot,
            last_used: self.moves,
        };
        if let Some(slot) = self.slots.iter().position(|slot| slot.pivot == pivot) {
            self.slots[slot] = fresh;
            return Some(slot);
        }
        let n = self.products.len();
        let slot = if self.slots.len() < self.capacity {
            self.slots.push(fresh);
            self.columns.resize(self.slots.len() * n, 0.0);
            self.slots.len() - 1
        } else {
            let oldest = (0..self.slots.len()).min_by_key(|&slot| self.slots[slot].last_used)?;
            self.slots[oldest] = fresh;
            oldest
        };
        problem.offset(pivot, &mut self.scratch);
        problem.products(&self.scratch, &mut self.columns[slot * n..][..n], meter);
        Some(slot)
    }

    fn update(&mut self, slot: usize, step: f64) {
        let column = &self.columns[slot * self.products.len()..];
        for ((products, column), least) in self
            .products
            .chunks_mut(BLOCK)
            .zip(column.chunks(BLOCK))
            .zip(&mut self.block_minima)
        {
            products
                .iter_mut()
                .zip(column)
                .for_each(|(product, gram)| *product += step * (gram - *product));
            *least = minimum(products);
        }
        self.updates += 1;
    }

    /// Recomputes every product that drift leaves in doubt, so that the choice is exactly greedy's.
    fn exact_least(&self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Least {
        let drift = rounding_share(at.y.len() + 2 * self.updates) * self.radius.powi(2);
        let doubtful = minimum(&self.block_minima) + 2.0 * drift;
        let mut least = Least::NONE;
        for block in
            (0..self.block_minima.len()).filter(|&block| self.block_minima[block] <= doubtful)
        {
            for (index, _) in self
                .products
                .iter()
                .enumerate()
                .skip(block * BLOCK)
                .take(BLOCK)
                .filter(|(_, product)| **product <= doubtful)
            {
                least.include(index, &[problem.product(&at.y, index, meter)]);
            }
        }
        least
    }
}

impl PivotRule for GreedyCached {
    fn choose(&mut self, problem: &Problem, at: &Iterate, meter: &mut Meter) -> Choice {
        if let Some((pivot, step)) = self.last_move
            && self.updates < REFRESH_AFTER
            && let Some(slot) = self.slot_for(pivot, problem, meter)
        {
            self.update(slot, step);
            let least = self.exact_least(problem, at, meter);
            // A witness is left to a fresh pass, so that no certificate rests on the cache.
            if least.value <= at.pivot_level() {
                return Choice::Pivot(least.index);
            }
        }
        problem.products(&at.y, &mut self.products, meter);
        self.updates = 0;
        at.pivot_or_witness(Least::of(&self.products))
    }

    fn moved(&mut self, _: &Problem, atom: usize, step: f64) {
        self.last_move = Some((atom, step));
        self.moves += 1;
    }
}
