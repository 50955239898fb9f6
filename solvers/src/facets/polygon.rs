//! The convex polygon of points in a plane, by Andrew's monotone chain.

use rayon::prelude::*;

use super::algebra::{Vector, dot, minus};

pub(super) struct Corner {
    pub(super) point: u32,
    /// Outward, across the chord between its neighbours.
    pub(super) normal: Vector<2>,
    /// Its product with `normal`, less theirs.
    pub(super) lead: f64,
}

/// The corners in order, from the one with the least first coordinate.
pub(super) fn corners(mut entries: Vec<(Vector<2>, u32)>) -> Vec<Corner> {
    entries.par_sort_unstable_by(|a, b| {
        let by = |i: usize| (a.0[i] + 0.0).total_cmp(&(b.0[i] + 0.0));
        by(0).then_with(|| by(1)).then(a.1.cmp(&b.1))
    });
    entries.dedup_by_key(|entry| entry.0);
    let (lower, upper) = (|| chain(entries.iter()), || chain(entries.iter().rev()));
    let (mut ring, upper) = if entries.len() > 4096 {
        rayon::join(lower, upper)
    } else {
        (lower(), upper())
    };
    ring.extend(upper);
    let around = |place: usize| &ring[place % ring.len()];
    (0..ring.len())
        .map(|place| {
            let (normal, lead) = bulge(
                &around(place + ring.len() - 1).0,
                &ring[place].0,
                &around(place + 1).0,
            );
            Corner {
                point: ring[place].1,
                normal,
                lead,
            }
        })
        .collect()
}

/// The entries at which a path through them turns left, without the last.
fn chain<'a>(entries: impl Iterator<Item = &'a (Vector<2>, u32)>) -> Vec<(Vector<2>, u32)> {
    let mut chain: Vec<(Vector<2>, u32)> = Vec::new();
    for entry in entries {
        while matches!(&chain[..], [.., a, b] if bulge(&a.0, &b.0, &entry.0).1 <= 0.0) {
            chain.pop();
        }
        chain.push(*entry);
    }
    chain.pop();
    chain
}

/// The normal to the right of the chord from `from` to `to`, and how far `corner` is along it.
fn bulge(from: &Vector<2>, corner: &Vector<2>, to: &Vector<2>) -> (Vector<2>, f64) {
    let normal = [to[1] - from[1], from[0] - to[0]];
    (normal, dot(&normal, &minus(corner, from)))
}
