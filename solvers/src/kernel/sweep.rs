//! Products of many rows with one vector, on one thread.

use pulp::{Arch, Simd, WithSimd};

/// products[j] = y·(rows[j] − origin). Subtracting first keeps the digits of data far from zero.
#[inline]
pub(crate) fn centred(rows: &[f64], origin: &[f64], y: &[f64], products: &mut [f64]) {
    Arch::new().dispatch(Sweep::<_, true, false> {
        rows: Streamed(rows),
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
        rows: Streamed(rows),
        origin,
        y,
        products,
        squares,
    });
}

/// products[j] = y·rows[j], for rows that are in cache.
#[inline]
pub(crate) fn plain(rows: &[f64], y: &[f64], products: &mut [f64]) {
    Arch::new().dispatch(Sweep::<_, false, false> {
        rows: Cached(rows),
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

trait Rows: Copy {
    const PREFETCH: bool = false;
    fn row(&self, index: usize, dim: usize) -> &[f64];
}

#[derive(Clone, Copy)]
struct Streamed<'a>(&'a [f64]);
#[derive(Clone, Copy)]
struct Cached<'a>(&'a [f64]);
#[derive(Clone, Copy)]
struct Picked<'a>(&'a [f64], &'a [usize]);

impl Rows for Streamed<'_> {
    const PREFETCH: bool = true;
    #[inline(always)]
    fn row(&self, index: usize, dim: usize) -> &[f64] {
        &self.0[index * dim..][..dim]
    }
}

impl Rows for Cached<'_> {
    #[inline(always)]
    fn row(&self, index: usize, dim: usize) -> &[f64] {
        &self.0[index * dim..][..dim]
    }
}

impl Rows for Picked<'_> {
    #[inline(always)]
    fn row(&self, index: usize, dim: usize) -> &[f64] {
        &self.0[self.1[index] * dim..][..dim]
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
                for four in 0..count / 4 {
                    self.block::<S, 4>(simd, 4 * four);
                }
                for index in count - count % 4..count {
                    self.block::<S, 1>(simd, index);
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
        for (index, out) in self.products.iter_mut().enumerate() {
            let row = self.rows.row(index, DIM);
            let (mut product, mut square) = (0.0, 0.0);
            for i in 0..DIM {
                let offset = if CENTRED { row[i] - origin[i] } else { row[i] };
                product += offset * y[i];
                square += offset * offset;
            }
            *out = product;
            if SQUARES {
                self.squares[index] = square;
            }
        }
    }

    /// Several rows at once share the loads of y and hide the latency of the sums.
    #[inline(always)]
    fn block<S: Simd, const ROWS: usize>(&mut self, simd: S, first: usize) {
        let dim = self.y.len();
        let (y, y_tail) = S::as_simd_f64s(self.y);
        let (origin, origin_tail) = S::as_simd_f64s(&self.origin[..dim]);
        let mut rows = [(y, y_tail); ROWS];
        for (r, row) in rows.iter_mut().enumerate() {
            let (head, tail) = S::as_simd_f64s(self.rows.row(first + r, dim));
            *row = (&head[..y.len()], &tail[..y_tail.len()]);
        }
        let ahead = rows[0]
            .0
            .as_ptr()
            .wrapping_add(ROWS * y.len())
            .wrapping_byte_add(PREFETCH_BYTES);
        let mut products = [simd.splat_f64s(0.0); ROWS];
        let mut squares = [simd.splat_f64s(0.0); ROWS];
        for (i, (&y, &origin)) in y.iter().zip(origin).enumerate() {
            if R::PREFETCH && ROWS > 1 {
                prefetch(ahead.wrapping_add(ROWS * i));
                prefetch(ahead.wrapping_add(ROWS * i + ROWS / 2));
            }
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
            self.products[first + r] = product;
            if SQUARES {
                self.squares[first + r] = square;
            }
        }
    }
}

/// How far beyond the next block to ask for memory.
const PREFETCH_BYTES: usize = 0;

/// Four short rows read side by side defeat the hardware prefetcher, so the next ones are asked for in order.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, whatever the address, and every x86-64 has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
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
                rows: Streamed(&rows),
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
