//! Rows and planes at one byte a value, each with the length of what rounding took from it.
//!
//! With a row u = s·c + (something of length e) and a unit normal b = t·w + (something of length d),
//! b·u ≥ s·t·(w·c) − d·‖s·c‖ − e. The product w·c is an exact integer.

use std::array::from_fn;

use crate::fast::widest::widest;

/// The rows that share a scale, and meet a panel together.
pub(super) const GROUP: usize = 8;

/// The planes in a panel.
pub(super) const PANEL: usize = 2 * LANES;

pub(super) const LANES: usize = 16;

/// The share of each length that is given up for all rounding in f32, and for the error of the frame.
pub(super) const SPARE: f32 = 4e-4;

/// More than underflow can lose.
const TINY: f32 = 1e-15;

/// What makes a row's codes unsigned, as the instruction wants them.
const OFFSET: i32 = 128;

/// A vector in f32, padded with zeros.
pub(super) type Padded = [[f32; LANES]];

/// Rounds each of `vectors` to f32, and returns its largest entry and no less than its length. NaN counts as infinite.
pub(super) fn narrow(vectors: &[f64], dim: usize, out: &mut Vec<[f32; LANES]>) -> Vec<[f32; 2]> {
    let (width, count) = (dim.div_ceil(LANES), vectors.len() / dim);
    out.resize(count * width, [0.0; LANES]);
    let mut sizes = Vec::with_capacity(count);
    widest(
        #[inline(always)]
        || {
            for (vector, out) in vectors.chunks_exact(dim).zip(out.chunks_exact_mut(width)) {
                // The bits of magnitudes order as they do, and an integer maximum vectorises.
                let mut largest = 0;
                for (out, &value) in out.as_flattened_mut().iter_mut().zip(vector) {
                    *out = value as f32;
                    largest = out.abs().to_bits().max(largest);
                }
                let mut squares = [0.0; LANES];
                for part in &*out {
                    squares = from_fn(|lane| squares[lane] + part[lane] * part[lane]);
                }
                sizes.push(
                    [f32::from_bits(largest), root(squares)].map(|size| size.min(f32::INFINITY)),
                );
            }
        },
    );
    sizes
}

pub(super) fn dot(a: &Padded, b: &Padded) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    total(sums)
}

#[inline(always)]
fn total(lanes: [f32; LANES]) -> f32 {
    let halves: [f32; 8] = from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    let [a, b, c, d]: [f32; 4] = from_fn(|lane| halves[lane] + halves[lane + 4]);
    (a + c) + (b + d)
}

#[inline(always)]
fn root(squares: [f32; LANES]) -> f32 {
    total(squares).sqrt() * (1.0 + SPARE) + TINY
}

/// The scale that makes an entry of this size the largest code.
fn scale_for(largest: f32) -> f32 {
    (largest / 127.0).max(TINY)
}

/// Gives `store` the codes of each part of `vector`, plus `offset`. Returns no less than the length of what they miss.
#[inline(always)]
fn encode(
    vector: &Padded,
    scale: f32,
    offset: i32,
    mut store: impl FnMut(usize, [[u8; 4]; LANES / 4]),
) -> f32 {
    /// Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let (inverse, mut squares) = (scale.recip(), [0.0; LANES]);
    for (place, part) in vector.iter().enumerate() {
        let shifted: [f32; LANES] = from_fn(|lane| part[lane] * inverse + ROUNDER);
        squares = from_fn(|lane| {
            let miss = part[lane] - scale * (shifted[lane] - ROUNDER);
            squares[lane] + miss * miss
        });
        let codes: [u8; LANES] =
            from_fn(|lane| shifted[lane].to_bits().wrapping_add_signed(offset) as u8);
        store(place, bytemuck::cast(codes));
    }
    root(squares)
}

/// What the rows of a group have in common.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) scale: f32,
    /// No less than any row's ‖u‖ or ‖s·c‖.
    pub(super) length: f32,
    /// No less than any row's e, with the spare share of its length.
    pub(super) miss: f32,
}

/// Each row's codes in four neighbouring columns.
pub(super) type RowCodes = [[u8; 4]; GROUP];

impl Group {
    /// Writes the `codes` of `rows`, which have these `sizes`.
    pub(super) fn encode(
        rows: [&Padded; GROUP],
        sizes: [[f32; 2]; GROUP],
        codes: &mut [RowCodes],
    ) -> Self {
        let [largest, length] = from_fn(|i| sizes.iter().fold(0.0, |most, size| size[i].max(most)));
        let (scale, mut miss) = (scale_for(largest), 0.0);
        let codes = codes.as_chunks_mut::<{ LANES / 4 }>().0;
        widest(
            #[inline(always)]
            || {
                for (r, row) in rows.into_iter().enumerate() {
                    let own = encode(row, scale, OFFSET, |place, part| {
                        (codes[place].iter_mut().zip(part))
                            .for_each(|(codes, part)| codes[r] = part)
                    });
                    miss = own.min(f32::INFINITY).max(miss);
                }
            },
        );
        Self {
            scale,
            length: length + miss,
            miss: miss + SPARE * (length + miss),
        }
    }
}

/// Each plane's weights in four neighbouring columns.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct PlaneCodes(pub(super) [[u8; 4]; PANEL]);

/// Several planes side by side. A lane without one is clear of every row.
pub(super) struct Panel {
    pub(super) weights: Vec<PlaneCodes>,
    /// What takes the rows' offset out of each product.
    pub(super) starts: [i32; PANEL],
    pub(super) scales: [f32; PANEL],
    pub(super) misses: [f32; PANEL],
    /// What b·u has to exceed.
    pub(super) levels: [f32; PANEL],
    /// A row that is shorter than this is beyond all the planes.
    pub(super) reach: f32,
}

impl Panel {
    /// Each plane comes as its unit normal, the largest entry of that, and its level.
    pub(super) fn new<'n>(
        dim: usize,
        planes: impl Iterator<Item = (&'n Padded, f32, f32)>,
    ) -> Self {
        let mut panel = Self {
            weights: vec![PlaneCodes([[0; 4]; PANEL]); dim.next_multiple_of(LANES) / 4],
            starts: [0; PANEL],
            scales: [0.0; PANEL],
            misses: [0.0; PANEL],
            levels: [f32::NEG_INFINITY; PANEL],
            reach: f32::INFINITY,
        };
        for (lane, (normal, largest, level)) in planes.enumerate() {
            panel.scales[lane] = scale_for(largest);
            panel.misses[lane] = encode(normal, panel.scales[lane], 0, |place, part| {
                for (weights, part) in panel.weights[place * LANES / 4..].iter_mut().zip(part) {
                    weights.0[lane] = part;
                    panel.starts[lane] -=
                        OFFSET * part.iter().map(|&code| i32::from(code as i8)).sum::<i32>();
                }
            });
            panel.levels[lane] = level + SPARE * level.abs();
            panel.reach = panel.reach.min(-panel.levels[lane]);
        }
        panel.weights.truncate(dim.div_ceil(4));
        panel
    }
}
