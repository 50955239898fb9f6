//! The screen's matrix product on AVX-512's `vpdpbusd`, which multiplies and adds 64 pairs of bytes at once.
//!
//! A weight is split as 256·high + low. The high bytes rule out most rows, since by Cauchy–Schwarz the low ones add at
//! most their length times the row's. Only the other rows meet the low bytes, which makes their scores exact.

use std::arch::x86_64::{
    __m512, __m512i, _CMP_LT_OQ, _CMP_NGE_UQ, _mm512_add_epi32, _mm512_cmp_ps_mask,
    _mm512_cvtepi32_ps, _mm512_dpbusd_epi32, _mm512_fmadd_ps, _mm512_mask_compress_epi32,
    _mm512_mask_compress_ps, _mm512_mul_ps, _mm512_set1_epi32, _mm512_set1_ps,
    _mm512_setzero_si512, _mm512_slli_epi32, _mm512_sub_ps, _mm512_test_epi16_mask,
};

use bytemuck::cast;

use super::layout::{Block, GROUP, LANES, Layout, Product};

/// What makes a row's codes unsigned, as the instruction wants them.
const OFFSET: i32 = 128;

/// The rows that are scored against the same cuts.
const RUN: usize = 64;

/// Exists only where the processor has these instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vnni(());

impl Vnni {
    pub(super) fn try_new() -> Option<Self> {
        (is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("avx512vnni"))
        .then_some(Self(()))
    }
}

/// Each probe's bytes for four neighbouring columns.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Quads([[i8; 4]; LANES]);

pub(super) struct SplitPanel {
    high: Vec<Quads>,
    low: Vec<Quads>,
    /// What the sums of the high and of the low bytes start from. The first takes out the slack, and together they take
    /// out the offset of the codes.
    starts: [[i32; LANES]; 2],
    /// The most that the low bytes take from a score, for each unit of a row's length; in units of a high byte.
    blurs: [f32; LANES],
    slacks: [f32; LANES],
}

impl Layout for SplitPanel {
    type Code = u8;
    const STEP: usize = 4;

    #[inline(always)]
    fn code(code: i8) -> u8 {
        (i32::from(code) + OFFSET) as u8
    }

    fn new<'p>(width: usize, probes: impl Iterator<Item = (&'p [i16], f32)>) -> Self {
        let mut panel = Self {
            high: vec![Quads::default(); width / 4],
            low: vec![Quads::default(); width / 4],
            starts: [[0; LANES]; 2],
            blurs: [0.0; LANES],
            slacks: [0.0; LANES],
        };
        let (high_byte, low_byte) = (
            |weight: i16| ((weight + 128) >> 8) as i8,
            |weight: i16| weight as i8,
        );
        for (lane, (weights, slack)) in probes.enumerate() {
            for ((high, low), quad) in
                (panel.high.iter_mut().zip(&mut panel.low)).zip(weights.as_chunks::<4>().0)
            {
                (high.0[lane], low.0[lane]) = (quad.map(high_byte), quad.map(low_byte));
            }
            let (highs, lows, square) =
                weights
                    .iter()
                    .fold((0, 0, 0), |(highs, lows, square), &weight| {
                        let (high, low) =
                            (i32::from(high_byte(weight)), i32::from(low_byte(weight)));
                        (highs + high, lows + low, square + low * low)
                    });
            let high_slack = (slack / 256.0) as i32 + 1;
            panel.starts[0][lane] = -OFFSET * highs - high_slack;
            panel.starts[1][lane] = -OFFSET * lows + 256 * high_slack;
            // The second term covers the rounding of both scores.
            panel.blurs[lane] =
                (1.001 * (square as f32).sqrt() + 0.1 * (width as f32).sqrt()) / 256.0;
            panel.slacks[lane] = slack;
        }
        panel
    }
}

impl Product for Vnni {
    type Panel = SplitPanel;

    #[allow(unsafe_code)]
    fn below_cuts(
        self,
        block: Block<u8>,
        panel: &SplitPanel,
        cuts: &mut [f32; LANES],
        hit: impl FnMut(usize, usize, f32) -> f32,
    ) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { below_cuts(block, panel, cuts, hit) }
    }
}

#[target_feature(enable = "avx512bw,avx512vnni,popcnt")]
fn below_cuts(
    block: Block<u8>,
    panel: &SplitPanel,
    cuts: &mut [f32; LANES],
    mut hit: impl FnMut(usize, usize, f32) -> f32,
) {
    let [slacks, blurs]: [__m512; 2] = cast([panel.slacks, panel.blurs]);
    let (quads, codes) = (panel.high.len(), block.codes.as_chunks::<4>().0);
    let lanes: __m512i = cast(std::array::from_fn::<i32, LANES, _>(|lane| lane as i32));
    let mut highs = [[_mm512_setzero_si512(); GROUP]; RUN / GROUP];
    let (mut hit_scores, mut hit_places) = ([0.0_f32; RUN * LANES], [0_u32; RUN * LANES]);
    let runs = (codes.chunks(RUN * quads).zip(block.sizes.chunks(RUN)))
        .zip(block.lengths.chunks(RUN / GROUP));
    // Which rows are hit cannot be predicted, so each step takes a whole run without a branch.
    for (run, ((codes, sizes), lengths)) in runs.enumerate() {
        let levels: __m512 = cast(*cuts);
        let high_levels = _mm512_mul_ps(levels, _mm512_set1_ps(1.0 / 256.0));
        let mut masks = [[0_u16; GROUP]; RUN / GROUP];
        let groups = (codes
            .chunks_exact(GROUP * quads)
            .zip(sizes.as_chunks::<GROUP>().0))
        .zip(lengths);
        for (((codes, sizes), &length), (highs, masks)) in
            groups.zip(highs.iter_mut().zip(&mut masks))
        {
            *highs = multiply_high(codes, panel);
            let levels = _mm512_fmadd_ps(blurs, _mm512_set1_ps(length), high_levels);
            for r in 0..GROUP {
                let scores = _mm512_mul_ps(_mm512_cvtepi32_ps(highs[r]), _mm512_set1_ps(sizes[r]));
                masks[r] = _mm512_cmp_ps_mask::<_CMP_NGE_UQ>(scores, levels);
            }
        }
        let [first, second]: [__m512i; 2] = cast(masks);
        let mut doubts = u64::from(_mm512_test_epi16_mask(first, first))
            | u64::from(_mm512_test_epi16_mask(second, second)) << 32;

        let mut count = 0;
        while doubts != 0 {
            let row = doubts.trailing_zeros() as usize % RUN;
            doubts &= doubts - 1;
            let lows = multiply_low(&codes[row * quads..][..quads], panel);
            let products =
                _mm512_add_epi32(_mm512_slli_epi32::<8>(highs.as_flattened()[row]), lows);
            let scores = _mm512_mul_ps(
                _mm512_sub_ps(_mm512_cvtepi32_ps(products), slacks),
                _mm512_set1_ps(sizes[row]),
            );
            let hits = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(scores, levels);
            let places = _mm512_add_epi32(lanes, _mm512_set1_epi32((row * LANES) as i32));
            let scores: [f32; LANES] = cast(_mm512_mask_compress_ps(scores, hits, scores));
            let places: [u32; LANES] = cast(_mm512_mask_compress_epi32(places, hits, places));
            hit_scores[count..count + LANES].copy_from_slice(&scores);
            hit_places[count..count + LANES].copy_from_slice(&places);
            count += hits.count_ones() as usize;
        }

        for (&score, &place) in hit_scores[..count].iter().zip(&hit_places) {
            let (row, lane) = (place as usize / LANES, place as usize % LANES);
            cuts[lane] = hit(run * RUN + row, lane, score);
        }
    }
}

/// A whole group at once, since the instruction needs eight independent sums to run at full speed.
#[inline]
#[target_feature(enable = "avx512bw,avx512vnni,popcnt")]
fn multiply_high(codes: &[[u8; 4]], panel: &SplitPanel) -> [__m512i; GROUP] {
    let quads = panel.high.len();
    let mut rows = [&[][..]; GROUP];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &codes[r * quads..][..quads];
    }
    let mut sums = [cast(panel.starts[0]); GROUP];
    for (quad, weights) in panel.high.iter().enumerate() {
        for r in 0..GROUP {
            sums[r] = _mm512_dpbusd_epi32(
                sums[r],
                _mm512_set1_epi32(cast(rows[r][quad])),
                cast(weights.0),
            );
        }
    }
    sums
}

/// One row, in four independent sums.
#[inline]
#[target_feature(enable = "avx512bw,avx512vnni,popcnt")]
fn multiply_low(codes: &[[u8; 4]], panel: &SplitPanel) -> __m512i {
    let add = |sum, codes: [u8; 4], weights: &Quads| {
        _mm512_dpbusd_epi32(sum, _mm512_set1_epi32(cast(codes)), cast(weights.0))
    };
    let ((codes, last_codes), (weights, last_weights)) =
        (codes.as_chunks::<4>(), panel.low.as_chunks::<4>());
    let mut sums = [_mm512_setzero_si512(); 4];
    sums[0] = cast(panel.starts[1]);
    for (codes, weights) in codes.iter().zip(weights) {
        for part in 0..4 {
            sums[part] = add(sums[part], codes[part], &weights[part]);
        }
    }
    for (&codes, weights) in last_codes.iter().zip(last_weights) {
        sums[0] = add(sums[0], codes, weights);
    }
    _mm512_add_epi32(
        _mm512_add_epi32(sums[0], sums[1]),
        _mm512_add_epi32(sums[2], sums[3]),
    )
}
