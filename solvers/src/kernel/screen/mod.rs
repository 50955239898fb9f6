//! A copy of the points at one byte a value, which gives a proven lower bound on every g_j.
//!
//! Row j is kept as codes c and a size ρ, with (v_i − centre_i)/spread_i = ρ(c_i ± ½). Having its own size,
//! an outlier blurs no other row. A normal becomes 16-bit weights w, so w·c is an exact integer, and its
//! *score* ρ(w·c − slack) is below the true product by construction.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod columns;
mod layout;
pub(crate) mod many;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vnni;

use memmap2::MmapMut;
use rayon::prelude::*;

pub(crate) use self::columns::Columns;
pub(crate) use self::layout::GROUP;
use self::layout::WORD;
use super::whitening::Whitening;
use super::{dot, team};
use crate::Points;

/// Which kernels to use.
#[derive(Clone, Copy, Debug)]
enum Kernels {
    /// With a faster matrix product, where the processor has one.
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3, Option<vnni::Vnni>),
    Portable,
}

impl Kernels {
    fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            return Self::Avx2(simd, vnni::Vnni::try_new());
        }
        Self::Portable
    }
}

#[derive(Debug)]
pub(crate) struct Screen {
    rows: usize,
    /// Codes in a row: the dimension, made even.
    stride: usize,
    columns: Columns,
    codes: MmapMut,
    /// Infinite for a row too large to encode, which is then always in doubt.
    sizes: Vec<f32>,
    kernels: Kernels,
}

/// A linear function of the rows, in the screen's terms: its value is at least shift + unit·score.
pub(crate) struct Probe {
    /// Padded with zeros to whole words.
    weights: Vec<i16>,
    slack: f32,
    unit: f64,
    shift: f64,
}

impl Screen {
    /// Whether a screen can serve points of this shape: rows are numbered in 32 bits, and weights need some too.
    pub(crate) fn fits(points: Points) -> bool {
        u32::try_from(points.len()).is_ok() && points.dim() <= 100_000
    }

    /// One pass. `bounds` are each column's least and greatest value, if they are known. `None` without the memory.
    pub(crate) fn build(points: Points, bounds: Option<(&[f64], &[f64])>) -> Option<Self> {
        Self::build_with(Kernels::best(), points, bounds)
    }

    fn build_with(
        kernels: Kernels,
        points: Points,
        bounds: Option<(&[f64], &[f64])>,
    ) -> Option<Self> {
        Some(Self::encode(kernels, points, Columns::of(points, bounds), None)?.0)
    }

    /// With a `whitening`, it is the whitened rows that `columns` describe and that are kept. It then also gives
    /// their squared lengths before decorrelation.
    fn encode(
        kernels: Kernels,
        points: Points,
        columns: Columns,
        whitening: Option<&Whitening>,
    ) -> Option<(Self, Vec<f32>)> {
        let (rows, dim, width) = (points.len(), columns.dim, points.dim());
        let stride = dim.next_multiple_of(2);

        let mut codes = allocate((rows + GROUP) * stride + WORD)?;
        let mut sizes = vec![1.0; rows + GROUP];
        // Threads start far apart, so that they do not wait for the same huge page.
        let share = 4 * team::share_rows(rows, dim);
        let shares = codes
            .par_chunks_mut(share * stride)
            .zip(sizes[..rows].par_chunks_mut(share));
        let encode = |values: &[f64], codes: &mut [u8], sizes: &mut [f32]| match kernels {
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(simd, _) => avx2::encode(simd, &columns, values, codes, sizes),
            Kernels::Portable => portable::encode(&columns, values, codes, sizes),
        };
        let squares = (shares.zip(points.as_slice().par_chunks(share * width)))
            .flat_map_iter(|((codes, sizes), values)| {
                let mut squares = Vec::new();
                let Some(whitening) = whitening else {
                    encode(values, codes, sizes);
                    return squares;
                };
                // Enough rows for a matrix product to run at full speed, and few enough to stay in cache.
                let (rows, mut images) = ((8192 / dim).max(96), Vec::new());
                for ((codes, sizes), values) in codes
                    .chunks_mut(rows * stride)
                    .zip(sizes.chunks_mut(rows))
                    .zip(values.chunks(rows * width))
                {
                    images.resize(values.len() / width * dim, 0.0);
                    whitening.scale(values.chunks_exact(width), &whitening.centre, &mut images);
                    squares.extend(
                        images
                            .chunks_exact(dim)
                            .map(|image| dot(image, image) as f32),
                    );
                    whitening.decorrelate(&mut images);
                    encode(&images, codes, sizes);
                }
                squares
            })
            .collect();
        let screen = Self {
            rows,
            stride,
            columns,
            codes,
            sizes,
            kernels,
        };
        Some((screen, squares))
    }

    /// For normal·(v − origin), as a plain scan rounds it. `None` at scales where the bound would not hold.
    pub(crate) fn probe(&self, normal: &[f64], origin: &[f64]) -> Option<Probe> {
        let (mut shift, mut size) = (0.0, 0.0);
        for ((entry, centre), origin) in normal.iter().zip(&self.columns.centre).zip(origin) {
            let term = entry * (centre - origin);
            shift += term;
            size += term.abs();
        }
        let rounding = (normal.len() + 4) as f64 * (4.0 * f64::EPSILON * size + f64::MIN_POSITIVE);
        let slopes: Vec<f64> = normal
            .iter()
            .zip(&self.columns.spread)
            .map(|(entry, spread)| entry * spread)
            .collect();
        Probe::new(&slopes, shift - rounding)
    }

    /// The scores of the rows from `first` on; `out` holds whole groups.
    pub(crate) fn scores(&self, probe: &Probe, first: usize, out: &mut [f32]) {
        let (codes, sizes) = (self.codes_from(first), &self.sizes[first..]);
        match self.kernels {
            #[cfg(target_arch = "x86_64")]
            Kernels::Avx2(simd, _) => avx2::scores(
                simd,
                codes,
                self.stride,
                sizes,
                &probe.weights,
                probe.slack,
                out,
            ),
            Kernels::Portable => {
                portable::scores(codes, self.stride, sizes, &probe.weights, probe.slack, out)
            }
        }
    }

    fn codes_from(&self, row: usize) -> &[i8] {
        bytemuck::cast_slice(&self.codes[row * self.stride..])
    }
}

/// Zeroed memory, on huge pages if it is large: faulting in ordinary ones would cost more than the encoding.
fn allocate(bytes: usize) -> Option<MmapMut> {
    const HUGE_PAGE: usize = 1 << 21;
    let is_large = bytes >= HUGE_PAGE / 2;
    let memory = MmapMut::map_anon(if is_large {
        bytes.next_multiple_of(HUGE_PAGE)
    } else {
        bytes
    })
    .ok()?;
    #[cfg(target_os = "linux")]
    if is_large {
        // Only a hint.
        let _ = memory.advise(memmap2::Advice::HugePage);
    }
    Some(memory)
}

impl Probe {
    /// For shift + slopes·z, where z = (v − centre)/spread.
    fn new(slopes: &[f64], shift: f64) -> Option<Self> {
        // Adding and taking away this number rounds to a whole one, without a call.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let (largest, total) = slopes.iter().fold((0.0, 0.0), |(largest, total), slope| {
            (
                if slope.abs() > largest {
                    slope.abs()
                } else {
                    largest
                },
                total + slope.abs(),
            )
        });
        // Each weight fits 16 bits, and each product 32.
        let unit = f64::max(largest / 32_000.0, total / 16e6);
        if !((1e-250..1e250).contains(&unit) && total.is_finite() && shift.abs() < 1e300) {
            return None;
        }
        let (inverse, mut weights) = (unit.recip(), vec![0; slopes.len().next_multiple_of(WORD)]);
        for (weight, slope) in weights.iter_mut().zip(slopes) {
            *weight = (slope * inverse + ROUNDER).to_bits() as i16;
        }
        // Half a code for each weight and half a weight for each code. The hundredths cover all rounding, a scan's too.
        let slack = 0.51 * total * inverse + 64.0 * slopes.len() as f64;
        Some(Self {
            weights,
            slack: slack as f32,
            unit,
            shift,
        })
    }

    /// A value that a row with this score is not below.
    pub(crate) fn bound(&self, score: f32) -> f64 {
        self.shift + self.unit * f64::from(score)
    }

    /// A score that no row with a value of at most `level` exceeds.
    pub(crate) fn cut(&self, level: f64) -> f32 {
        (((level - self.shift) / self.unit) as f32).next_up()
    }
}
