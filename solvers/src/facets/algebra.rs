//! Vectors and matrices whose size is known when compiling.

use std::array::from_fn;

pub(crate) type Vector<const K: usize> = [f64; K];

/// Row by row.
pub(super) type Matrix<const K: usize> = [[f64; K]; K];

/// `Some($function::<K>(…))` for K equal to `$rank`, if that is from 1 to 8.
macro_rules! by_rank {
    ($rank:expr, $function:ident $arguments:tt) => {
        by_rank!($rank, $function $arguments, 1 2 3 4 5 6 7 8)
    };
    ($rank:expr, $function:ident $arguments:tt, $($k:literal)*) => {
        match $rank {
            $($k => Some($function::<$k> $arguments),)*
            _ => None,
        }
    };
}
pub(super) use by_rank;

/// Stands where the number of a point or a facet would, when there is none.
pub(super) const NONE: u32 = u32::MAX;

#[inline(always)]
pub(super) fn dot<const K: usize>(a: &Vector<K>, b: &Vector<K>) -> f64 {
    (1..K).fold(a[0] * b[0], |sum, i| sum + a[i] * b[i])
}

#[inline(always)]
pub(super) fn sum<const K: usize>(a: &Vector<K>) -> f64 {
    (1..K).fold(a[0], |sum, i| sum + a[i])
}

#[inline(always)]
pub(super) fn minus<const K: usize>(a: &Vector<K>, b: &Vector<K>) -> Vector<K> {
    from_fn(|i| a[i] - b[i])
}

#[inline(always)]
pub(super) fn times<const K: usize>(factor: f64, a: &Vector<K>) -> Vector<K> {
    from_fn(|i| factor * a[i])
}

/// y += factor · x
#[inline(always)]
pub(super) fn add<const K: usize>(y: &mut Vector<K>, factor: f64, x: &Vector<K>) {
    for i in 0..K {
        y[i] += factor * x[i];
    }
}

/// Σ weights_j · rows_j
#[inline(always)]
pub(super) fn combine<const K: usize>(weights: &Vector<K>, rows: &Matrix<K>) -> Vector<K> {
    let mut combination = times(weights[0], &rows[0]);
    for j in 1..K {
        add(&mut combination, weights[j], &rows[j]);
    }
    combination
}

/// The place and the value of the least entry.
#[inline(always)]
pub(super) fn least<const K: usize>(a: &Vector<K>) -> (usize, f64) {
    let mut best = (0, a[0]);
    for (i, &value) in a.iter().enumerate().skip(1) {
        let is_less = value < best.1;
        best.0 = std::hint::select_unpredictable(is_less, i, best.0);
        best.1 = if is_less { value } else { best.1 };
    }
    best
}

/// Gauss–Jordan elimination. A singular matrix gets the huge, finite inverse of one next to it.
pub(super) fn invert<const K: usize>(mut matrix: Matrix<K>) -> Matrix<K> {
    const LEAST_PIVOT: f64 = 1e-30;
    let mut inverse: Matrix<K> = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for step in 0..K {
        let sizes: Vector<K> = from_fn(|i| {
            if i < step {
                1.0
            } else {
                -matrix[i][step].abs()
            }
        });
        let (best, size) = least(&sizes);
        matrix.swap(step, best);
        inverse.swap(step, best);
        let pivot = if -size > LEAST_PIVOT {
            matrix[step][step]
        } else {
            LEAST_PIVOT
        };
        let scale = pivot.recip();
        let (left, right) = (times(scale, &matrix[step]), times(scale, &inverse[step]));
        for i in 0..K {
            let factor = -matrix[i][step];
            add(&mut matrix[i], factor, &left);
            add(&mut inverse[i], factor, &right);
        }
        (matrix[step], inverse[step]) = (left, right);
    }
    inverse
}

/// The vector whose product is 1 with each row of the matrix that has this inverse.
#[inline(always)]
pub(super) fn plane<const K: usize>(inverse: &Matrix<K>) -> Vector<K> {
    from_fn(|j| sum(&inverse[j]))
}

/// Spreads the bits of `value` over the whole word.
#[inline(always)]
pub(super) fn scramble(value: u64) -> u64 {
    let wide = u128::from(value ^ 0x2545_F491_4F6C_DD1D) * 0x9E37_79B9_7F4A_7C15;
    let folded = wide as u64 ^ (wide >> 64) as u64;
    folded.wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

/// One of `0..n` from each of `count` equal stretches, at an irregular place; all, if there are too few.
pub(super) fn spread(n: usize, count: usize) -> impl ExactSizeIterator<Item = usize> {
    let count = count.min(n);
    (0..count).map(move |i| i * n / count + (scramble(i as u64) >> 32) as usize % (n / count))
}
