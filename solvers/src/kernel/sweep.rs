//! Products of many rows with one vector, on one thread.

use pulp::{Arch, Simd, WithSimd};

/// products[j] = y·(rows[j] − origin). Subtracting first keeps the digits of data far from zero.
#[inline]
pub(crate) fn centred(rows: &[f64], origin: &[f64], y: &[f64], products: &mut [f64]) {
    Arch::new().dispatch(Sweep::<_, true, false> {
        rows: Adjacent(rows),
        origin,
        y,
        products,
        squares: &mut [],
    });
}

/// As [`centred`], and squares[j] = ‖rows[j] − origin‖².
#[inline]
pub(crate) fn centred_with_squares(
    rows: &[f64],
    origin: &[f64],
    y: &[f64],
    products: &mut [f64],
    squares: &mut [f64],
) {
    Arch::new().dispatch(Sweep::<_, true, true> {
        rows: Adjacent(rows),
        origin,
        y,
        products,
        squares,
    });
}

/// products[j] = y·rows[j].
#[inline]
pub(crate) fn plain(rows: &[f64], y: &[f64], products: &mut [f64]) {
    Arch::new().dispatch(Sweep::<_, false, false> {
        rows: Adjacent(rows),
        origin: y,
        y,
        products,
        squares: &mut [],
    });
}

/// products[j] = y·rows[picks[j]].
#[inline]
pub(crate) fn picked(rows: &[f64], picks: &[usize], y: &[f64], products: &mut [f64]) {
    Arch::new().dispatch(Sweep::<_, false, false> {
        rows: Picked(rows, picks),
        origin: y,
        y,
        products,
        squares: &mut [],
    });
}

/// products[j] = y·(rows[picks[j]] − origin).
#[inline]
pub(crate) fn centred_picks(
    rows: &[f64],
    picks: &[usize],
    origin: &[f64],
    y: &[f64],
    products: &mut [f64],
) {
    Arch::new().dispatch(Sweep::<_, true, false> {
        rows: Picked(rows, picks),
        origin,
        y,
        products,
        squares: &mut [],
    });
}

trait Rows: Copy {
    fn row(&self, index: usize, dim: usize) -> &[f64];
    fn short_rows<const DIM: usize>(&self) -> impl Iterator<Item = &[f64; DIM]>;
}

#[derive(Clone, Copy)]
struct Adjacent<'a>(&'a [f64]);
#[derive(Clone, Copy)]
struct Picked<'a>(&'a [f64], &'a [usize]);

impl Rows for Adjacent<'_> {
    #[inline(always)]
    fn row(&self, index: usize, dim: usize) -> &[f64] {
        &self.0[index * dim..][..dim]
    }

    #[inline(always)]
    fn short_rows<const DIM: usize>(&self) -> impl Iterator<Item = &[f64; DIM]> {
        self.0.as_chunks().0.iter()
    }
}

impl Rows for Picked<'_> {
    #[inline(always)]
    fn row(&self, index: usize, dim: usize) -> &[f64] {
        &self.0[self.1[index] * dim..][..dim]
    }

    #[inline(always)]
    fn short_rows<const DIM: usize>(&self) -> impl Iterator<Item = &[f64; DIM]> {
        self.1.iter().map(|&pick| &self.0.as_chunks().0[pick])
    }
}

struct Sweep<'a, R, const CENTRED: bool, const SQUARES: bool> {
    rows: R,
    origin: &'a [f64],
    y: &'a [f64],
    products: &'a mut [f64],
    squares: &'a mut [f64],
}

impl<R: Rows, const CENTRED: bool, const SQUARES: bool> WithSimd
    for Sweep<'_, R, CENTRED, SQUARES>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        match self.y.len() {
            1 => self.narrow::<1>(),
            2 => self.narrow::<2>(),
            3 => self.narrow::<3>(),
            4 => self.narrow::<4>(),
            5 => self.narrow::<5>(),
            6 => self.narrow::<6>(),
            _ => {
                let count = self.products.len();
                // Four long streams keep the prefetcher busy. Four neighbouring rows would defeat it,
                // and take twice the time from main memory.
                let quarter = count / 4;
                for index in 0..quarter {
                    self.block::<S, 4>(simd, index, quarter);
                }
                for index in 4 * quarter..count {
                    self.block::<S, 1>(simd, index, 0);
                }
            }
        }
    }
}

impl<R: Rows, const CENTRED: bool, const SQUARES: bool> Sweep<'_, R, CENTRED, SQUARES> {
    /// Rows this short would spend their time in horizontal sums.
    #[inline(always)]
    fn narrow<const DIM: usize>(self) {
        let origin: [f64; DIM] = std::array::from_fn(|i| self.origin[i]);
        let y: [f64; DIM] = std::array::from_fn(|i| self.y[i]);
        for (row, product) in self.rows.short_rows::<DIM>().zip(self.products) {
            let offset = |i: usize| if CENTRED { row[i] - origin[i] } else { row[i] };
            *product = (1..DIM).fold(offset(0) * y[0], |sum, i| sum + offset(i) * y[i]);
        }
        for (row, square) in self.rows.short_rows::<DIM>().zip(self.squares) {
            *square = (0..DIM).fold(0.0, |sum, i| {
                sum + (row[i] - origin[i]) * (row[i] - origin[i])
            });
        }
    }

    /// Several rows at once share the loads of y and hide the latency of the sums.
    #[inline(always)]
    fn block<S: Simd, const ROWS: usize>(&mut self, simd: S, first: usize, gap: usize) {
        let dim = self.y.len();
        let (y, y_tail) = S::as_simd_f64s(self.y);
        let (origin, origin_tail) = S::as_simd_f64s(&self.origin[..dim]);
        let mut rows = [(y, y_tail); ROWS];
        for (r, row) in rows.iter_mut().enumerate() {
            let (head, tail) = S::as_simd_f64s(self.rows.row(first + r * gap, dim));
            *row = (&head[..y.len()], &tail[..y_tail.len()]);
        }
        let mut products = [simd.splat_f64s(0.0); ROWS];
        let mut squares = [simd.splat_f64s(0.0); ROWS];
        for (i, (&y, &origin)) in y.iter().zip(origin).enumerate() {
            for r in 0..ROWS {
                let offset = if CENTRED {
                    simd.sub_f64s(rows[r].0[i], origin)
                } else {
                    rows[r].0[i]
                };
                products[r] = simd.mul_add_e_f64s(offset, y, products[r]);
                if SQUARES {
                    squares[r] = simd.mul_add_e_f64s(offset, offset, squares[r]);
                }
            }
        }
        for r in 0..ROWS {
            let mut product = simd.reduce_sum_f64s(products[r]);
            let mut square = simd.reduce_sum_f64s(squares[r]);
            for ((value, origin), y) in rows[r].1.iter().zip(origin_tail).zip(y_tail) {
                let offset = if CENTRED { value - origin } else { *value };
                product += offset * y;
                square += offset * offset;
            }
            self.products[first + r * gap] = product;
            if SQUARES {
                self.squares[first + r * gap] = square;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simd_and_portable_paths_match_a_plain_loop_at_every_width() {
        for dim in 1..70 {
            let wave = |len: usize, phase: f64| {
                (0..len)
                    .map(|i| (i as f64 * 1.7 + phase).sin())
                    .collect::<Vec<_>>()
            };
            let (rows, origin, y) = (wave(11 * dim, 0.1), wave(dim, 2.0), wave(dim, 5.0));
            let (mut products, mut squares) = ([[0.0; 11]; 2], [[0.0; 11]; 2]);
            centred_with_squares(&rows, &origin, &y, &mut products[0], &mut squares[0]);
            Arch::Scalar.dispatch(Sweep::<_, true, true> {
                rows: Adjacent(&rows),
                origin: &origin,
                y: &y,
                products: &mut products[1],
                squares: &mut squares[1],
            });
            for (j, row) in rows.chunks(dim).enumerate() {
                let product: f64 = (0..dim).map(|i| (row[i] - origin[i]) * y[i]).sum();
                let square: f64 = (0..dim).map(|i| (row[i] - origin[i]).powi(2)).sum();
                for path in 0..2 {
                    assert!((products[path][j] - product).abs() < 1e-12);
                    assert!((squares[path][j] - square).abs() < 1e-12);
                }
                let mut alone = [0.0];
                centred(row, &origin, &y, &mut alone);
                assert_eq!(
                    alone[0], products[0][j],
                    "a row's product must not depend on its place"
                );
            }
        }
    }
}
