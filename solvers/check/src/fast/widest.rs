//! Runs a loop on the widest vectors that the processor has. It holds no arithmetic, so the checker may use it too.

/// Runs `work`, an `#[inline(always)]` closure, compiled for AVX-512 where there is that.
///
/// pulp leaves AVX-512 off, since its reductions would round differently. A loop over independent lanes does not.
#[inline(always)]
#[allow(unsafe_code)]
#[doc(hidden)]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512bw")
    {
        #[target_feature(enable = "avx512dq,avx512vl,avx512bw")]
        fn on_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been found to have these features.
        return unsafe { on_avx512(work) };
    }
    pulp::Arch::new().dispatch(work)
}
