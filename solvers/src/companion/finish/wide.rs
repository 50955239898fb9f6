//! Numbers of twice the usual precision, as the unevaluated sum of two `f64`.
//!
//! faer has such a type, but its operations are calls that reach neither vector nor fused instructions.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Arch;

use crate::kernel::compensated::two_sum;

/// A result this much smaller than what it came from is the arithmetic's own rounding.
pub(super) const DUST: f64 = 1e-26;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Wide {
    /// The nearest `f64`.
    pub(super) high: f64,
    low: f64,
}

/// The entries of a row that are not zero, each with its column.
pub(super) type Sparse = Vec<(usize, Wide)>;

impl Wide {
    pub(super) const ZERO: Self = Self::new(0.0);

    pub(super) const fn new(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    /// a + b, exactly.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, b);
        Self { high, low }
    }

    #[inline(always)]
    pub(super) fn size(self) -> f64 {
        self.high.abs()
    }

    pub(super) fn order(self, other: Self) -> Ordering {
        let by_high = self.high.total_cmp(&other.high);
        by_high.then(self.low.total_cmp(&other.low))
    }

    pub(super) fn sqrt(self) -> Self {
        let root = Self::new(self.high.sqrt());
        root + (self - root * root) / (root + root)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self::sum(high, low + (self.low + other.low))
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
        }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// The product, with its two parts not yet evened out.
#[inline(always)]
fn times(a: Wide, b: Wide) -> Wide {
    let high = a.high * b.high;
    let error = a.high.mul_add(b.high, -high);
    let low = a.low.mul_add(b.high, a.high.mul_add(b.low, error));
    Wide { high, low }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = times(self, other);
        Self::sum(high, low)
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = Self::new(self.high / other.high);
        first + Self::new((self - first * other).high / other.high)
    }
}

#[inline(always)]
fn sum_products(pairs: impl Iterator<Item = (Wide, Wide)>) -> Wide {
    let (mut high, mut low) = (0.0, 0.0);
    for (a, b) in pairs {
        let product = times(a, b);
        let sum = Wide::sum(high, product.high);
        (high, low) = (sum.high, low + (sum.low + product.low));
    }
    Wide::sum(high, low)
}

pub(super) fn dot(row: &[(usize, Wide)], x: &[Wide]) -> Wide {
    Arch::new().dispatch(
        #[inline(always)]
        || sum_products(row.iter().map(|&(j, entry)| (entry, x[j]))),
    )
}

/// The sum of the magnitudes of [`dot`]'s terms.
pub(super) fn dot_size(row: &[(usize, Wide)], x: &[Wide]) -> f64 {
    row.iter().map(|&(j, a)| a.size() * x[j].size()).sum()
}

/// Σ |x_j|·weights_j.
pub(super) fn weighted_size(x: &[Wide], weights: &[f64]) -> f64 {
    x.iter()
        .zip(weights)
        .map(|(x, weight)| x.size() * weight)
        .sum()
}

/// y += factor·x. What cancels to dust becomes 0, so that zeros of the exact result stay zeros.
pub(super) fn axpy(factor: Wide, x: &[Wide], y: &mut [Wide]) {
    if factor.high == 0.0 {
        return;
    }
    Arch::new().dispatch(
        #[inline(always)]
        || {
            for (y, &x) in y.iter_mut().zip(x) {
                let sum = *y + times(factor, x);
                let is_dust = sum.size() < DUST * y.size();
                *y = if is_dust { Wide::ZERO } else { sum };
            }
        },
    );
}

pub(super) fn scale(factor: Wide, x: &mut [Wide]) {
    x.iter_mut().for_each(|entry| *entry = *entry * factor);
}

/// The ∞-norm.
pub(super) fn largest(x: &[Wide]) -> f64 {
    x.iter().fold(0.0, |most, entry| entry.size().max(most))
}

pub(super) fn sparse(x: &[Wide]) -> Sparse {
    let numbered = x.iter().copied().enumerate();
    numbered.filter(|(_, entry)| entry.high != 0.0).collect()
}
