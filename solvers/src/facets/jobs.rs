//! Parallel loops behind a function pointer, so that rayon is compiled once and not for each rank.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::products;

/// `make(0)`, `make(1)` and so on up to `count`, made in jobs of `size`.
pub(crate) fn map<T: Send>(
    count: usize,
    size: usize,
    make: &(impl Fn(usize) -> T + Sync),
) -> Vec<T> {
    flat_map(count.div_ceil(size), &|job| {
        (job * size..count.min((job + 1) * size))
            .map(make)
            .collect()
    })
}

/// What each of `jobs` jobs makes, in order.
pub(super) fn flat_map<T: Send>(jobs: usize, make: &(dyn Fn(usize) -> Vec<T> + Sync)) -> Vec<T> {
    // In rounds, so that the parts' memory is used again.
    const ROUND: usize = 256;
    if jobs == 1 {
        return make(0);
    }
    let mut all = Vec::new();
    for first in (0..jobs).step_by(ROUND) {
        let mut parts: Vec<Mutex<Vec<T>>> = (first..jobs.min(first + ROUND))
            .map(|_| Mutex::default())
            .collect();
        run(parts.len(), &|job| {
            let part = make(first + job);
            *parts[job].lock().unwrap_or_else(PoisonError::into_inner) = part;
        });
        let mut parts: Vec<_> = (parts.iter_mut())
            .map(|part| part.get_mut().unwrap_or_else(PoisonError::into_inner))
            .collect();
        all.reserve(parts.iter().map(|part| part.len()).sum());
        parts.iter_mut().for_each(|part| all.append(part));
    }
    all
}

fn run(jobs: usize, job: &(dyn Fn(usize) + Sync)) {
    let counts = (0..jobs)
        .into_par_iter()
        .map(|index| products::counted(|| job(index)).1);
    products::add(counts.sum::<u64>() as usize);
}
