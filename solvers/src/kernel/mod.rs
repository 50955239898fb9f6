//! The inner loops: SIMD chosen at run time, and threads where they pay.
//!
//! A row's product is computed the same way wherever the row falls, and ties go to the lowest index,
//! so no result depends on the number of threads.

mod combine;
pub(crate) mod compensated;
pub(crate) mod qr;
mod sample;
pub(crate) mod scan;
pub(crate) mod screen;
pub(crate) mod screened;
pub(crate) mod sweep;
pub(crate) mod team;
mod triangular;
mod vector;
pub(crate) mod whitening;

pub(crate) use combine::Combiner;
pub(crate) use sample::spread_sample;
pub(crate) use team::get_or_make;

pub(crate) use vector::{
    axpy, dot, length, norm, prefetch, subtract, subtract_rows, unit_scale, vectorised,
};

/// The instruction set that the kernels use on this machine.
pub fn instruction_set() -> &'static str {
    match pulp::Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        pulp::Arch::V3(_) => "avx2+fma",
        #[cfg(target_arch = "aarch64")]
        pulp::Arch::Neon(_) => "neon",
        pulp::Arch::Scalar => "portable",
        _ => "simd",
    }
}
