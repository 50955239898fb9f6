//! The screen's matrix product on AVX-512's `vpdpwssd`, which multiplies and adds 32 pairs at once.

use std::arch::x86_64::{
    __m512, __m512i, _CMP_LT_OQ, _mm512_cmp_ps_mask, _mm512_cvtepi32_ps, _mm512_dpwssd_epi32,
    _mm512_min_ps, _mm512_mul_ps, _mm512_set1_epi32, _mm512_set1_ps, _mm512_setzero_si512,
    _mm512_sub_ps,
};

use bytemuck::cast;

use super::layout::{Block, GROUP, LANES, Panel, TILE, report_hits};

/// Exists only where the processor has these instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vnni(());

impl Vnni {
    pub(super) fn try_new() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vnni"))
            .then_some(Self(()))
    }

    /// As [`super::portable::below_cuts`].
    #[allow(unsafe_code)]
    pub(super) fn below_cuts(
        self,
        block: Block,
        panel: &Panel,
        cuts: &mut [f32; LANES],
        hit: impl FnMut(usize, usize, f32) -> f32,
    ) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { below_cuts(block, panel, cuts, hit) }
    }
}

#[target_feature(enable = "avx512f,avx512vnni")]
fn below_cuts(
    block: Block,
    panel: &Panel,
    cuts: &mut [f32; LANES],
    mut hit: impl FnMut(usize, usize, f32) -> f32,
) {
    let slacks: __m512 = cast(panel.slacks);
    // A whole group at once, since the instruction needs eight independent sums to run at full speed.
    let groups = (block.codes.chunks_exact(GROUP * panel.weights.len()))
        .zip(block.sizes.as_chunks::<GROUP>().0);
    for (group, (codes, sizes)) in groups.enumerate() {
        let products = multiply(codes, panel);
        let (mut scores, mut least) = ([slacks; GROUP], _mm512_set1_ps(f32::INFINITY));
        for r in 0..GROUP {
            let cleared = _mm512_sub_ps(_mm512_cvtepi32_ps(products[r]), slacks);
            scores[r] = _mm512_mul_ps(cleared, _mm512_set1_ps(sizes[r]));
            least = _mm512_min_ps(scores[r], least);
        }
        if _mm512_cmp_ps_mask::<_CMP_LT_OQ>(least, cast(*cuts)) == 0 {
            continue;
        }
        for (half, scores) in scores.as_chunks::<TILE>().0.iter().enumerate() {
            let mut hits = 0;
            for (r, &scores) in scores.iter().enumerate() {
                hits |=
                    u64::from(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(scores, cast(*cuts))) << (LANES * r);
            }
            report_hits(
                GROUP / TILE * group + half,
                hits,
                &cast(*scores),
                cuts,
                &mut hit,
            );
        }
    }
}

/// The products of a group of rows with a panel.
#[inline]
#[target_feature(enable = "avx512f,avx512vnni")]
fn multiply(codes: &[[i16; 2]], panel: &Panel) -> [__m512i; GROUP] {
    let pairs = panel.weights.len();
    let mut rows = [&[][..]; GROUP];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &codes[r * pairs..][..pairs];
    }
    let mut sums = [_mm512_setzero_si512(); GROUP];
    for (pair, weights) in panel.weights.iter().enumerate() {
        for r in 0..GROUP {
            let codes = _mm512_set1_epi32(cast(rows[r][pair]));
            sums[r] = _mm512_dpwssd_epi32(sums[r], cast(weights.0), codes);
        }
    }
    sums
}
