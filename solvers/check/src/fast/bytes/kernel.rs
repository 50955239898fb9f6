//! The checker's own kernel, on AVX-512's `vpdpbusd`, which multiplies and adds 64 pairs of bytes at once.

use std::arch::x86_64::{
    __m512, __m512i, _CMP_NGT_UQ, _mm512_add_ps, _mm512_cmp_ps_mask, _mm512_cvtepi32_ps,
    _mm512_dpbusd_epi32, _mm512_fmadd_ps, _mm512_min_epi32, _mm512_mul_ps, _mm512_set1_epi32,
    _mm512_set1_ps,
};

use bytemuck::cast;

use super::codes::{GROUP, Group, LANES, Panel, RowCodes};

/// Exists only where the processor has these instructions.
#[derive(Clone, Copy)]
pub(super) struct Kernel(());

impl Kernel {
    pub(super) fn try_new() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vnni"))
            .then_some(Self(()))
    }

    /// Calls `doubt(row, lane)` wherever a row is not shown to be beyond a plane. The `groups` go from the longest
    /// down, and each has `stride` entries of `codes`.
    #[allow(unsafe_code)]
    pub(super) fn for_each_doubt(
        self,
        groups: &[Group],
        (codes, stride): (&[RowCodes], usize),
        panel: &Panel,
        doubt: &mut dyn FnMut(usize, usize),
    ) {
        // SAFETY: `self` proves that the processor has the features.
        unsafe { for_each_doubt(groups, codes, stride, panel, doubt) }
    }
}

#[target_feature(enable = "avx512f,avx512vnni")]
fn for_each_doubt(
    groups: &[Group],
    codes: &[RowCodes],
    stride: usize,
    panel: &Panel,
    doubt: &mut dyn FnMut(usize, usize),
) {
    let [scales, misses, levels]: [[__m512; 2]; 3] =
        cast([panel.scales, panel.misses, panel.levels]);
    for (place, (group, codes)) in groups.iter().zip(codes.chunks_exact(stride)).enumerate() {
        if group.length + group.miss < panel.reach {
            continue;
        }
        for (half, products) in multiply(codes, panel).into_iter().enumerate() {
            let scales = _mm512_mul_ps(scales[half], _mm512_set1_ps(group.scale));
            let needed = _mm512_fmadd_ps(
                misses[half],
                _mm512_set1_ps(group.length),
                _mm512_add_ps(levels[half], _mm512_set1_ps(group.miss)),
            );
            // NaN is a doubt too.
            let doubts = |products: __m512i| {
                _mm512_cmp_ps_mask::<_CMP_NGT_UQ>(
                    _mm512_mul_ps(_mm512_cvtepi32_ps(products), scales),
                    needed,
                )
            };
            let mut least = products[0];
            for &other in &products[1..] {
                least = _mm512_min_epi32(least, other);
            }
            if doubts(least) == 0 {
                continue;
            }
            let mut all = 0_u128;
            for (r, products) in products.into_iter().enumerate() {
                all |= u128::from(doubts(products)) << (LANES * r);
            }
            while all != 0 {
                let bit = all.trailing_zeros() as usize;
                all &= all - 1;
                doubt(place * GROUP + bit / LANES, half * LANES + bit % LANES);
            }
        }
    }
}

/// The products of a group of rows with each half of a panel.
#[inline]
#[target_feature(enable = "avx512f,avx512vnni")]
fn multiply(codes: &[RowCodes], panel: &Panel) -> [[__m512i; GROUP]; 2] {
    let [first, second]: [__m512i; 2] = cast(panel.starts);
    let mut sums = [[first; GROUP], [second; GROUP]];
    for (codes, weights) in codes.iter().zip(&panel.weights) {
        let weights: [__m512i; 2] = cast(weights.0);
        for (r, &codes) in codes.iter().enumerate() {
            let codes = _mm512_set1_epi32(cast(codes));
            sums[0][r] = _mm512_dpbusd_epi32(sums[0][r], codes, weights[0]);
            sums[1][r] = _mm512_dpbusd_epi32(sums[1][r], codes, weights[1]);
        }
    }
    sums
}
