//! Where each column is centred and how it is stretched before its values are rounded to codes.

use super::layout::WORD;
use crate::Points;
use crate::kernel::spread_sample;

/// The rows from which a column's usual spread is judged.
const SAMPLE: usize = 64;

/// This many of them may be outliers, at each end.
const TRIMMED: usize = 3;

/// A column is stretched to its whole range unless that is more than this many usual spreads.
const STRETCH: f64 = 4.0;

#[derive(Debug)]
pub(crate) struct Columns {
    pub(super) dim: usize,
    /// This and `inverse` are padded with zeros to whole words.
    pub(crate) centre: Vec<f64>,
    /// Zero only for a column that is known to be constant.
    pub(crate) spread: Vec<f64>,
    pub(crate) inverse: Vec<f64>,
}

impl Columns {
    /// Any choice is sound; this one keeps the bounds tight for sparse columns and for heavy tails.
    pub(crate) fn of(points: Points, bounds: Option<(&[f64], &[f64])>) -> Self {
        let sample = spread_sample(points.len(), SAMPLE);
        let trimmed = TRIMMED.min((sample.len() - 1) / 2);
        let mut values = vec![0.0; sample.len()];
        let (mut centre, mut usual, mut whole) = (Vec::new(), Vec::new(), Vec::new());
        for i in 0..points.dim() {
            values
                .iter_mut()
                .zip(&sample)
                .for_each(|(value, &row)| *value = points.row(row)[i]);
            let last = values.len() - 1;
            let mut ranked = |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
            let (lower, upper) = (ranked(trimmed), ranked(last - trimmed));
            let (low, high) = bounds.map_or_else(
                || (ranked(0), ranked(last)),
                |(low, high)| (low[i], high[i]),
            );
            let middle = lower + (upper - lower) / 2.0;
            centre.push(middle);
            usual.push(upper - middle);
            whole.push((high - middle).max(middle - low));
        }
        let mut varying: Vec<f64> = usual
            .iter()
            .copied()
            .filter(|&spread| spread > 0.0)
            .collect();
        varying.sort_by(f64::total_cmp);
        let typical = varying.get(varying.len() / 2).copied();
        let spread: Vec<f64> = whole
            .iter()
            .zip(usual)
            .map(|(&whole, usual)| match typical {
                _ if whole == 0.0 && bounds.is_some() => 0.0,
                _ if whole == 0.0 => typical.unwrap_or(1.0).max(1e-300),
                Some(typical) => whole.min(STRETCH * usual.max(typical)).max(1e-300),
                None => whole.max(1e-300),
            })
            .collect();
        Self::new(centre, spread)
    }

    pub(super) fn new(mut centre: Vec<f64>, spread: Vec<f64>) -> Self {
        let mut inverse: Vec<f64> = spread
            .iter()
            .map(|&spread| if spread > 0.0 { spread.recip() } else { 0.0 })
            .collect();
        let dim = spread.len();
        centre.resize(dim.next_multiple_of(WORD), 0.0);
        inverse.resize(centre.len(), 0.0);
        Self {
            dim,
            centre,
            spread,
            inverse,
        }
    }
}

/// The size of a row whose largest |z| is given, and the factor that turns its z into codes.
#[inline(always)]
pub(super) fn size_and_factor(largest: f32) -> (f32, f32) {
    const TOP: f32 = 127.0;
    let size = if largest > 1e25 {
        f32::INFINITY
    } else {
        (largest * TOP.recip()).max(1e-30)
    };
    (size, size.recip())
}
