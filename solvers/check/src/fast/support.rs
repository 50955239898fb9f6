//! A cache of the support function, for few dimensions.
//!
//! It is the least product of a normal with any row: found in a tree, and remembered for the next
//! query that brings the same normal.

use std::sync::OnceLock;

use super::boxes::{Node, Rows, Search};
use crate::Points;
use crate::certificate::query::Query;
use crate::plain::arithmetic::WIDEST;
use crate::plain::bounds::Bounds;
use crate::plain::plane::Claim;

/// The slots in which one normal may be remembered.
const PROBES: usize = 4;

struct Memory {
    normal: [f64; WIDEST],
    floor: f64,
}

pub(crate) struct SupportCache {
    origin: Vec<f64>,
    /// The largest offset from the origin, in each column.
    half: Vec<f64>,
    /// Missing if the rows are too many or too long for it.
    root: Option<Node>,
    /// A hash table whose slots are filled once, so that reading takes no lock.
    memories: Vec<OnceLock<Box<Memory>>>,
}

impl SupportCache {
    pub(crate) fn new(points: Points, Bounds { low, high, .. }: &Bounds) -> Self {
        let origin: Vec<f64> = low
            .iter()
            .zip(high)
            .map(|(low, high)| (low + high) / 2.0)
            .collect();
        let half = (0..origin.len())
            .map(|i| (high[i] - origin[i]).max(origin[i] - low[i]))
            .collect();
        let count = u32::try_from(points.len())
            .ok()
            .filter(|_| points.dim() <= WIDEST);
        let slots = (1 << (6 + 2 * points.dim().min(5)))
            .min(points.len().saturating_mul(64).next_power_of_two());
        Self {
            origin,
            half,
            root: count.map(|count| Node::new((0..count).collect())),
            memories: (0..slots).map(|_| OnceLock::new()).collect(),
        }
    }

    /// Whether `claim` holds of `points`, by so much that the plain loop would agree. False rejects nothing.
    #[inline]
    pub(crate) fn confirms(&self, points: Points, claim: &Claim) -> bool {
        let Claim {
            query:
                Query {
                    point: query,
                    without: skip,
                },
            normal,
            margin,
        } = *claim;
        let Some(root) = self
            .root
            .as_ref()
            .filter(|_| normal.len() == self.origin.len())
        else {
            return false;
        };
        let (mut shift, mut size, mut square, mut reach) = (0.0, 0.0, 0.0, 0.0);
        for (((entry, value), origin), half) in
            normal.iter().zip(query).zip(&self.origin).zip(&self.half)
        {
            let term = entry * (value - origin);
            shift += term;
            size += term.abs();
            square += entry * entry;
            reach += entry.abs() * half;
        }
        let level = if margin == 0.0 {
            0.0
        } else {
            margin * f64::sqrt(square)
        };
        // Our rounding, the plain loop's and its allowance come to less than this; the last term is for underflow.
        let rounding =
            4.0 * (normal.len() + 4) as f64 * f64::EPSILON * (size + reach + level.abs()) + 1e-295;
        let needed = shift + level + rounding;
        if !((1e-6..1e6).contains(&square) && needed.is_finite()) {
            return false;
        }
        if -reach > needed {
            return true;
        }
        let least = |least: f64| {
            let rows = Rows {
                points,
                origin: &self.origin,
                half: &self.half,
            };
            let mut search = Search {
                rows,
                normal,
                skip,
                least,
            };
            root.lower(&mut search);
            search.least
        };
        // A plane that bounds a distance touches the hull where its own query is nearest, and does not come again.
        let remembered =
            (margin <= 0.0 && skip.is_none()).then(|| self.recall(normal, || least(f64::INFINITY)));
        remembered.flatten().unwrap_or_else(|| least(needed)) >= needed
    }

    /// The floor of `normal`, from `find` the first time; `None` if there is no room to remember it.
    #[inline]
    fn recall(&self, normal: &[f64], find: impl Fn() -> f64) -> Option<f64> {
        let hash = normal.iter().fold(0_u64, |hash, entry| {
            (hash.rotate_left(29) ^ entry.to_bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        let first = (hash >> (64 - self.memories.len().trailing_zeros())) as usize;
        (0..PROBES).find_map(|probe| {
            let memory = self.memories[first ^ probe].get_or_init(|| {
                let normal = std::array::from_fn(|i| normal.get(i).copied().unwrap_or(0.0));
                Box::new(Memory {
                    normal,
                    floor: find(),
                })
            });
            normal
                .iter()
                .zip(&memory.normal)
                .all(|(a, b)| a == b)
                .then_some(memory.floor)
        })
    }
}

impl std::fmt::Debug for SupportCache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SupportCache").finish_non_exhaustive()
    }
}
