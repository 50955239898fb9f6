//! Clarkson's redundancy removal by pivots, for the points that an unfinished mesh leaves outside: each is tried against a small
//! tree of extreme points, and if it is beyond them the highest point in that direction joins them.

use std::ops::ControlFlow;

use super::algebra::{NONE, Vector, dot, scramble};
use super::frame::Slack;
use super::jobs::map;
use super::pivot::{Ray, Shot, shoot};
use super::polytope::Polytope;
use super::tree::{SupportQuery, Tree};
use crate::plan::FEWEST_ROWS_TO_REMOVE_REDUNDANCY;
use crate::plan::shortcuts::REDUNDANCY_REMOVAL;

pub(super) struct RedundancyRemoval<'a, const K: usize> {
    polytope: &'a Polytope<K>,
    slack: &'a Slack<K>,
    is_kept: Vec<bool>,
    /// Every point that is neither here nor waiting is a convex combination of these, within the slack.
    pub(super) kept: Vec<u32>,
    pub(super) waiting: Vec<u32>,
    /// Points kept for being highest along a normal.
    pub(super) normals: Vec<(u32, Vector<K>)>,
}

impl<'a, const K: usize> RedundancyRemoval<'a, K> {
    /// Starts by keeping the mesh's points and those `known`. `None` if that leaves little to gain.
    pub(super) fn new(
        polytope: &'a Polytope<K>,
        slack: &'a Slack<K>,
        known: &[u32],
    ) -> Option<Self> {
        let mut is_kept = polytope.used();
        known
            .iter()
            .for_each(|&point| is_kept[point as usize] = true);
        let (kept, mut waiting): (Vec<u32>, Vec<u32>) =
            (0..is_kept.len() as u32).partition(|&point| is_kept[point as usize]);
        (waiting.len() > kept.len().max(FEWEST_ROWS_TO_REMOVE_REDUNDANCY)
            && REDUNDANCY_REMOVAL.is_open())
        .then(|| {
            // Neighbours, tried together, would all find the same point.
            waiting.sort_unstable_by_key(|&point| scramble(point.into()));
            Self {
                polytope,
                slack,
                is_kept,
                kept,
                waiting,
                normals: Vec::new(),
            }
        })
    }

    /// Goes on until nothing waits or `watch` breaks off. It is told of the tries so far. `all` holds every point.
    pub(super) fn run(
        &mut self,
        all: &Tree<K>,
        watch: &mut dyn FnMut(&Self, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let positions = &self.polytope.positions;
        let (mut rest, mut in_rest, mut tries) = (None, positions.len(), 0);
        while self.waiting.len() > self.kept.len() / 16 {
            watch(self, tries)?;
            if 2 * (self.kept.len() + self.waiting.len()) < in_rest {
                in_rest = self.kept.len() + self.waiting.len();
                rest = Some(Tree::among(
                    positions,
                    self.kept.iter().chain(&self.waiting).copied(),
                ));
            }
            let size = (32 + self.kept.len() / 4).max(tries / 16);
            let mut batch = self
                .waiting
                .split_off(self.waiting.len().saturating_sub(size));
            batch.retain(|&point| !self.is_kept[point as usize]);
            tries += batch.len();
            let few = Tree::among(positions, self.kept.iter().copied());
            let found = map(batch.len(), 8, &|i| {
                self.higher(batch[i], &few, rest.as_ref().unwrap_or(all))
            });
            let is_news: Vec<bool> = found
                .iter()
                .map(|found| found.is_some_and(|(top, _)| !self.is_kept[top as usize]))
                .collect();
            for ((point, found), is_news) in batch.into_iter().zip(found).zip(is_news) {
                match found {
                    None => {}
                    Some((top, normal)) if is_news => {
                        if self.keep(top) {
                            self.normals.push((top, normal));
                        }
                        self.waiting.extend((top != point).then_some(point));
                    }
                    Some(_) => _ = self.keep(point),
                }
            }
        }
        for point in std::mem::take(&mut self.waiting) {
            self.keep(point);
        }
        ControlFlow::Continue(())
    }

    /// Returns whether `point` is new.
    fn keep(&mut self, point: u32) -> bool {
        let is_new = !std::mem::replace(&mut self.is_kept[point as usize], true);
        self.kept.extend(is_new.then_some(point));
        is_new
    }

    /// Unless `point` is a convex combination of `few`, a point of `all` that is beyond them, and a normal along which it may be highest.
    fn higher(&self, point: u32, few: &Tree<K>, all: &Tree<K>) -> Option<(u32, Vector<K>)> {
        let position = self.polytope.positions[point as usize];
        let ray = Ray {
            position,
            skip: NONE,
            slack: self.slack,
            clearance: &|_| 0.0,
        };
        match shoot(self.polytope, &[few], &ray, None) {
            Shot::Inside(_) => None,
            Shot::Clear(normal) => {
                let query = SupportQuery {
                    normal,
                    floor: dot(&normal, &position),
                    skip: NONE,
                    patience: usize::MAX,
                };
                Some((all.above(&query).map_or(point, |top| top.0), normal))
            }
            Shot::Near(..) | Shot::Lost => Some((point, position)),
        }
    }
}
