//! The other matrix-vector product: Σ w_j (v_j − p).

use pulp::Arch;
use rayon::prelude::*;

use super::scan::Scan;
use super::{axpy, team};

/// Forms weighted sums over fixed segments of the rows, so that rounding is the same on any number of threads.
pub(crate) struct Combiner<'a> {
    scan: Scan<'a>,
    segment_rows: usize,
    partial_sums: Vec<f64>,
}

/// Values left between two partial sums, so that no two threads write to one cache line.
const GAP: usize = 16;

impl<'a> Combiner<'a> {
    pub(crate) fn new(scan: Scan<'a>) -> Self {
        let (n, dim) = (scan.points.len(), scan.points.dim());
        let segment_rows = team::share_rows(n, dim).max(64);
        Self {
            scan,
            segment_rows,
            partial_sums: vec![0.0; n.div_ceil(segment_rows) * (dim + GAP)],
        }
    }

    /// out = Σ w_j (v_j − p), reading every point.
    pub(crate) fn dense(&mut self, weights: &[f64], out: &mut [f64]) {
        self.combine::<false>(weights, weights.len(), out);
    }

    /// The same sum, reading only the points with a weight. Returns how many those are.
    pub(crate) fn sparse(&mut self, weights: &[f64], out: &mut [f64]) -> usize {
        let used = weights.iter().filter(|&&weight| weight != 0.0).count();
        self.combine::<true>(weights, used, out);
        used
    }

    fn combine<const SPARSE: bool>(&mut self, weights: &[f64], rows_read: usize, out: &mut [f64]) {
        let (scan, rows, dim) = (self.scan, self.segment_rows, out.len());
        let segment = |(index, (sum, weights)): (usize, (&mut [f64], &[f64]))| {
            let points = &scan.points.as_slice()[index * rows * dim..];
            Arch::new().dispatch(
                #[inline(always)]
                || sum_segment::<SPARSE>(points, scan.origin, weights, &mut sum[..dim]),
            );
        };
        if team::is_parallel(rows_read, dim) {
            self.partial_sums
                .par_chunks_mut(dim + GAP)
                .zip(weights.par_chunks(rows))
                .with_max_len(1)
                .enumerate()
                .for_each(segment);
        } else {
            self.partial_sums
                .chunks_mut(dim + GAP)
                .zip(weights.chunks(rows))
                .enumerate()
                .for_each(segment);
        }
        out.fill(0.0);
        for sum in self.partial_sums.chunks(dim + GAP) {
            axpy(1.0, sum, out);
        }
    }
}

#[inline(always)]
fn sum_segment<const SPARSE: bool>(
    points: &[f64],
    origin: &[f64],
    weights: &[f64],
    sum: &mut [f64],
) {
    let dim = sum.len();
    let origin = &origin[..dim];
    sum.fill(0.0);
    // Four streams, as in a sweep.
    let quarter = if SPARSE { 0 } else { weights.len() / 4 };
    for index in 0..quarter {
        let stream = |k: usize| &points[(index + k * quarter) * dim..][..dim];
        let (a, b, c, d) = (stream(0), stream(1), stream(2), stream(3));
        let w = [0, 1, 2, 3].map(|k| weights[index + k * quarter]);
        for i in 0..dim {
            let p = origin[i];
            sum[i] +=
                (w[0] * (a[i] - p) + w[1] * (b[i] - p)) + (w[2] * (c[i] - p) + w[3] * (d[i] - p));
        }
    }
    for (row, &weight) in points.chunks_exact(dim).zip(weights).skip(4 * quarter) {
        if !SPARSE || weight != 0.0 {
            for i in 0..dim {
                sum[i] += weight * (row[i] - origin[i]);
            }
        }
    }
}
