//! Sums, lengths and determinants for the checker alone.

/// The most columns of a polytope, and of the tree of boxes.
pub(crate) const WIDEST: usize = 8;

/// A value for each column, and zeros after them.
pub(crate) type Row = [f64; WIDEST];

/// Runs `work`, an `#[inline(always)]` closure, compiled for the best instructions here.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Σ |normal_i|·size_i
pub(crate) fn weighted(normal: &[f64], sizes: impl Iterator<Item = f64>) -> f64 {
    normal
        .iter()
        .zip(sizes)
        .map(|(entry, size)| entry.abs() * size)
        .sum()
}

/// Of the first `size` rows and columns, by elimination with partial pivoting.
pub(crate) fn determinant(mut matrix: [Row; WIDEST], size: usize) -> f64 {
    let mut product = 1.0;
    for step in 0..size {
        let best = (step..size).fold(step, |best, row| {
            if matrix[row][step].abs() > matrix[best][step].abs() {
                row
            } else {
                best
            }
        });
        let pivot = matrix[best];
        matrix[best] = matrix[step];
        product *= if best == step {
            pivot[step]
        } else {
            -pivot[step]
        };
        if pivot[step] == 0.0 {
            return 0.0;
        }
        for row in &mut matrix[step + 1..size] {
            let factor = row[step] / pivot[step];
            *row = std::array::from_fn(|i| row[i] - factor * pivot[i]);
        }
    }
    product
}

/// The Euclidean length, scaled so that no square overflows or vanishes.
pub(crate) fn length(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = values
        .clone()
        .fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    let scale = largest.recip();
    largest
        * values
            .map(|value| (value * scale).powi(2))
            .sum::<f64>()
            .sqrt()
}

/// Neumaier's compensated sum, whose error does not grow with the number of terms.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    #[inline(always)]
    pub(crate) fn add(&mut self, term: f64) {
        let high = self.high + term;
        self.low += if self.high.abs() >= term.abs() {
            (self.high - high) + term
        } else {
            (term - high) + self.high
        };
        self.high = high;
    }

    /// Adds factor·other, with what the product's rounding loses.
    #[inline(always)]
    pub(crate) fn add_multiple(&mut self, factor: f64, other: Self) {
        let product = factor * other.high;
        self.add(product);
        self.low += factor.mul_add(other.high, -product) + factor * other.low;
    }

    pub(crate) fn value(self) -> f64 {
        self.high + self.low
    }
}

impl From<f64> for Sum {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}
