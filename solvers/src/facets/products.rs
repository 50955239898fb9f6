//! Counts this engine's products of a point with a plane.
//!
//! They take nanoseconds each, so a thread counts its own, and [`super::jobs`] hands the counts back to the caller.

use std::cell::Cell;

thread_local! {
    static COUNT: Cell<u64> = const { Cell::new(0) };
}

#[inline(always)]
pub(crate) fn add(products: usize) {
    COUNT.set(COUNT.get().wrapping_add(products as u64));
}

/// The result of `work`, and its products, which are then not counted for the caller.
pub(crate) fn counted<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = COUNT.replace(0);
    let result = work();
    (result, COUNT.replace(before))
}
