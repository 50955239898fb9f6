//! The screen's kernels in plain loops. They give the same bits as any other.

use super::columns::{Columns, size_and_factor};
use super::layout::{Block, LANES, Panel, Product};

/// Writes the codes and the size of each row of `values`.
pub(super) fn encode(columns: &Columns, values: &[f64], codes: &mut [u8], sizes: &mut [f32]) {
    /// Adding this leaves the nearest whole number in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let mut scratch = vec![0.0_f32; columns.dim];
    let outputs = codes
        .chunks_exact_mut(columns.dim.next_multiple_of(2))
        .zip(sizes);
    for (row, (codes, size)) in values.chunks_exact(columns.dim).zip(outputs) {
        // The bits of magnitudes order as they do, and an integer maximum vectorises.
        let mut largest = 0;
        for (((z, value), centre), inverse) in scratch
            .iter_mut()
            .zip(row)
            .zip(&columns.centre)
            .zip(&columns.inverse)
        {
            *z = ((value - centre) * inverse) as f32;
            largest = z.abs().to_bits().max(largest);
        }
        let factor;
        (*size, factor) = size_and_factor(f32::from_bits(largest));
        for (code, z) in codes.iter_mut().zip(&scratch) {
            *code = if factor > 0.0 {
                (z * factor + ROUNDER).to_bits() as u8
            } else {
                0
            };
        }
    }
}

pub(super) fn scores(
    codes: &[i8],
    stride: usize,
    sizes: &[f32],
    weights: &[i16],
    slack: f32,
    out: &mut [f32],
) {
    for ((row, size), out) in codes.chunks_exact(stride).zip(sizes).zip(out) {
        let product: i32 = row
            .iter()
            .zip(weights)
            .map(|(&code, &weight)| i32::from(code) * i32::from(weight))
            .sum();
        *out = (product as f32 - slack) * size;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Product for Portable {
    type Panel = Panel;

    fn below_cuts(
        self,
        block: Block<i16>,
        panel: &Panel,
        cuts: &mut [f32; LANES],
        mut hit: impl FnMut(usize, usize, f32) -> f32,
    ) {
        for (row, (codes, size)) in block
            .codes
            .as_chunks::<2>()
            .0
            .chunks_exact(panel.weights.len())
            .zip(block.sizes)
            .enumerate()
        {
            let mut products = [0; LANES];
            for (codes, weights) in codes.iter().zip(&panel.weights) {
                for (product, weights) in products.iter_mut().zip(weights.0) {
                    *product += i32::from(codes[0]) * i32::from(weights[0])
                        + i32::from(codes[1]) * i32::from(weights[1]);
                }
            }
            for lane in 0..LANES {
                let score = (products[lane] as f32 - panel.slacks[lane]) * size;

                if score < cuts[lane] {
                    cuts[lane] = hit(row, lane, score);
                }
            }
        }
    }
}
