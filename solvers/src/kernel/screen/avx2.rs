//! The screen's kernels on `vpmaddwd`, which makes 16 products at once. [`super::portable`] says what they compute.

use std::arch::x86_64::{__m256, __m256d, __m256i, _CMP_LT_OQ, _MM_HINT_T0};

use pulp::cast;
use pulp::x86::V3;

use super::columns::{Columns, size_and_factor};
use super::layout::{Block, GROUP, LANES, Panel, Product, WORD};
use super::portable;
use crate::kernel::prefetch;

/// As [`vectorised`](crate::kernel::vectorised), for these instructions.
#[inline(always)]
fn with(simd: V3, work: impl FnOnce()) {
    simd.vectorize(work);
}

pub(super) fn encode(
    simd: V3,
    columns: &Columns,
    values: &[f64],
    codes: &mut [u8],
    sizes: &mut [f32],
) {
    const VALUES_AHEAD: usize = 1024;
    let (sse, sse2, avx, avx2) = (simd.sse, simd.sse2, simd.avx, simd.avx2);
    let (dim, stride, width) = (
        columns.dim,
        columns.dim.next_multiple_of(2),
        columns.centre.len(),
    );
    // A row's last word runs into the next row: it is read with zero factors, and its codes are written over.
    let whole = sizes.len().saturating_sub(WORD.div_ceil(dim));
    let (sizes, last_sizes) = sizes.split_at_mut(whole);
    let mut scratch = vec![0.0_f32; width];
    with(
        simd,
        #[inline(always)]
        || {
            let (centre, inverse) = (
                columns.centre.as_chunks::<8>().0,
                columns.inverse.as_chunks::<8>().0,
            );
            for (row, size) in sizes.iter_mut().enumerate() {
                let values = &values[row * dim..];
                let mut largest = avx._mm256_setzero_ps();
                let eights = values[..dim.next_multiple_of(8)]
                    .as_chunks::<8>()
                    .0
                    .iter()
                    .zip(centre)
                    .zip(inverse);
                for (((eight, &centre), &inverse), z) in eights.zip(scratch.as_chunks_mut::<8>().0)
                {
                    sse._mm_prefetch::<_MM_HINT_T0>(
                        eight.as_ptr().wrapping_add(VALUES_AHEAD).cast(),
                    );
                    let [eight, centre, inverse]: [[__m256d; 2]; 3] =
                        [cast(*eight), cast(centre), cast(inverse)];
                    let low = avx._mm256_cvtpd_ps(
                        avx._mm256_mul_pd(avx._mm256_sub_pd(eight[0], centre[0]), inverse[0]),
                    );
                    let high = avx._mm256_cvtpd_ps(
                        avx._mm256_mul_pd(avx._mm256_sub_pd(eight[1], centre[1]), inverse[1]),
                    );
                    let both = avx._mm256_set_m128(high, low);
                    largest = avx._mm256_max_ps(
                        largest,
                        avx._mm256_andnot_ps(avx._mm256_set1_ps(-0.0), both),
                    );
                    *z = cast(both);
                }
                let largest = sse._mm_max_ps(
                    avx._mm256_castps256_ps128(largest),
                    avx._mm256_extractf128_ps::<1>(largest),
                );
                let largest = sse._mm_max_ps(largest, sse._mm_movehl_ps(largest, largest));
                let largest = sse._mm_max_ss(largest, sse._mm_shuffle_ps::<1>(largest, largest));
                let factor;
                (*size, factor) = size_and_factor(sse._mm_cvtss_f32(largest));
                let (words, factors) = (
                    codes[row * stride..][..width].as_chunks_mut::<WORD>().0,
                    avx._mm256_set1_ps(factor),
                );
                for (word, &z) in words.iter_mut().zip(scratch.as_chunks::<WORD>().0) {
                    let z: [__m256; 2] = cast(z);
                    let low = avx._mm256_cvtps_epi32(avx._mm256_mul_ps(z[0], factors));
                    let high = avx._mm256_cvtps_epi32(avx._mm256_mul_ps(z[1], factors));
                    let shorts = avx2._mm256_packs_epi32(low, high);
                    let bytes = sse2._mm_packs_epi16(
                        avx._mm256_castsi256_si128(shorts),
                        avx2._mm256_extracti128_si256::<1>(shorts),
                    );
                    *word = cast(sse2._mm_shuffle_epi32::<0b11_01_10_00>(bytes));
                }
                if factor == 0.0 {
                    codes[row * stride..][..width].fill(0);
                }
            }
        },
    );
    portable::encode(
        columns,
        &values[whole * dim..],
        &mut codes[whole * stride..],
        last_sizes,
    );
}

pub(super) fn scores(
    simd: V3,
    codes: &[i8],
    stride: usize,
    sizes: &[f32],
    weights: &[i16],
    slack: f32,
    out: &mut [f32],
) {
    const BYTES_AHEAD: usize = 4096;
    let (avx, avx2) = (simd.avx, simd.avx2);
    with(
        simd,
        #[inline(always)]
        || {
            let weights = weights.as_chunks::<WORD>().0;
            let groups = out
                .as_chunks_mut::<GROUP>()
                .0
                .iter_mut()
                .zip(sizes.as_chunks::<GROUP>().0);
            for (group, (out, &sizes)) in groups.enumerate() {
                let codes = &codes[group * GROUP * stride..];
                prefetch(
                    codes
                        .get(BYTES_AHEAD..BYTES_AHEAD + GROUP * stride)
                        .unwrap_or_default(),
                );
                // A row's last word runs into the next row, where the weights are zero.
                let mut rows = [&[][..]; GROUP];
                for (r, row) in rows.iter_mut().enumerate() {
                    *row = &codes[r * stride..].as_chunks::<WORD>().0[..weights.len()];
                }
                let mut sums = [avx._mm256_setzero_si256(); GROUP];
                for (word, &weights) in weights.iter().enumerate() {
                    for r in 0..GROUP {
                        let codes = avx2._mm256_cvtepi8_epi16(cast(rows[r][word]));
                        sums[r] = avx2._mm256_add_epi32(
                            sums[r],
                            avx2._mm256_madd_epi16(codes, cast(weights)),
                        );
                    }
                }
                let [a, b, c, d, e, f, g, h] = sums;
                let first = avx2
                    ._mm256_hadd_epi32(avx2._mm256_hadd_epi32(a, b), avx2._mm256_hadd_epi32(c, d));
                let last = avx2
                    ._mm256_hadd_epi32(avx2._mm256_hadd_epi32(e, f), avx2._mm256_hadd_epi32(g, h));
                let products = avx2._mm256_add_epi32(
                    avx2._mm256_permute2x128_si256::<0x20>(first, last),
                    avx2._mm256_permute2x128_si256::<0x31>(first, last),
                );
                *out = cast(score(
                    simd,
                    products,
                    avx._mm256_set1_ps(slack),
                    cast(sizes),
                ));
            }
        },
    );
}

#[inline(always)]
fn score(simd: V3, products: __m256i, slacks: __m256, sizes: __m256) -> __m256 {
    let avx = simd.avx;
    avx._mm256_mul_ps(
        avx._mm256_sub_ps(avx._mm256_cvtepi32_ps(products), slacks),
        sizes,
    )
}

/// The rows that a panel scores at a time.
const TILE: usize = 4;

impl Product for V3 {
    type Panel = Panel;

    fn below_cuts(
        self,
        block: Block<i16>,
        panel: &Panel,
        cuts: &mut [f32; LANES],
        mut hit: impl FnMut(usize, usize, f32) -> f32,
    ) {
        let (simd, avx, pairs) = (self, self.avx, panel.weights.len());
        with(
            simd,
            #[inline(always)]
            || {
                let tiles = block
                    .codes
                    .as_chunks()
                    .0
                    .chunks_exact(TILE * pairs)
                    .zip(block.sizes.as_chunks::<TILE>().0);
                for (tile, (codes, sizes)) in tiles.enumerate() {
                    let products = multiply(simd, codes, panel);
                    let slacks: [__m256; 2] = cast(panel.slacks);
                    let mut scores = [slacks; TILE];
                    for r in 0..TILE {
                        for half in 0..2 {
                            scores[r][half] = score(
                                simd,
                                products[r][half],
                                slacks[half],
                                avx._mm256_set1_ps(sizes[r]),
                            );
                        }
                    }

                    let levels: [__m256; 2] = cast(*cuts);
                    let mut hits = 0_u64;
                    for (r, scores) in scores.iter().enumerate() {
                        for half in 0..2 {
                            let is_below =
                                avx._mm256_cmp_ps::<_CMP_LT_OQ>(scores[half], levels[half]);
                            hits |=
                                (avx._mm256_movemask_ps(is_below) as u64) << (LANES * r + 8 * half);
                        }
                    }
                    while hits != 0 {
                        let place = hits.trailing_zeros() as usize;
                        hits &= hits - 1;
                        let score = bytemuck::cast_slice(scores.as_flattened())[place];
                        cuts[place % LANES] =
                            hit(tile * TILE + place / LANES, place % LANES, score);
                    }
                }
            },
        );
    }
}

/// The products of a tile of rows with a panel.
#[inline(always)]
fn multiply(simd: V3, codes: &[[i16; 2]], panel: &Panel) -> [[__m256i; 2]; TILE] {
    let (avx, avx2, pairs) = (simd.avx, simd.avx2, panel.weights.len());
    let mut rows = [&[][..]; TILE];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &codes[r * pairs..][..pairs];
    }
    let mut sums = [[avx._mm256_setzero_si256(); 2]; TILE];
    for (pair, weights) in panel.weights.iter().enumerate() {
        let weights: [__m256i; 2] = cast(weights.0);
        for r in 0..TILE {
            let codes = avx._mm256_set1_epi32(cast(rows[r][pair]));
            for half in 0..2 {
                sums[r][half] = avx2
                    ._mm256_add_epi32(sums[r][half], avx2._mm256_madd_epi16(codes, weights[half]));
            }
        }
    }
    sums
}
