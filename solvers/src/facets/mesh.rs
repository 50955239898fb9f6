//! Quickhull, farthest points first, until the hull is whole or a budget is spent.
//!
//! A facet's plane is the vector a with a·z = 1 on it, about an inner origin. A new plane is a convex combination of the two that
//! meet at its ridge, so it fits its corners to rounding however thin the facet is. A point in a facet's plane does
//! not see it, so flat faces are simply divided into simplices. Nothing that is built here is trusted.

use std::array::from_fn;
use std::ops::ControlFlow;

use super::algebra::{NONE, Vector, add, dot, invert, minus, plane, scramble, times};
use super::products;

/// A simplex of the boundary. Neighbour i shares every corner but corner i, and the order of the corners
/// gives all the facets the same orientation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facet<const K: usize> {
    pub(super) plane: Vector<K>,
    pub(super) corners: [u32; K],
    pub(super) neighbours: [u32; K],
}

pub(super) struct Mesh<const K: usize> {
    pub(super) facets: Vec<Facet<K>>,
    /// The inner point that the planes refer to.
    pub(super) origin: Vector<K>,
    /// False if the budget ran out while points were still outside.
    pub(super) is_whole: bool,
}

/// How far a mesh has grown.
pub(crate) struct Growth {
    /// The points made corners, those of the first simplex included.
    pub(crate) corners: usize,
    pub(crate) facets: usize,
    /// The work so far, as a number of facets made.
    pub(crate) work: usize,
}

#[derive(Clone, Copy)]
struct Growing<const K: usize> {
    facet: Facet<K>,
    /// The head of its list of outside points, which is the farthest of them.
    farthest: u32,
    /// The last point whose height above it was taken, or `DEAD`.
    seen_by: u32,
    height: f64,
}

const DEAD: u32 = NONE - 1;

/// Facets wait in one queue for each power of two in their farthest point's height.
const QUEUES: usize = 64;

/// This many products of a point with a plane cost as much as making a facet.
const PRODUCTS_PER_FACET: usize = 32;

struct Builder<'a, const K: usize> {
    points: &'a [Vector<K>],
    origin: Vector<K>,
    worth: f64,
    /// A point no higher than this above a facet is taken to lie in its plane.
    flush: f64,
    facets: Vec<Growing<K>>,
    free: Vec<u32>,
    /// For each outside point, the next in its facet's list.
    next: Vec<u32>,
    queues: [Vec<(u32, u32)>; QUEUES],
    /// In products of a point with a plane.
    work: usize,
    visible: Vec<u32>,
    /// The facets that the latest point made, and which corner of each it is.
    fresh: Vec<(u32, usize)>,
    /// Their planes, and the score of each one's farthest point.
    targets: Vec<(Vector<K>, f64)>,
    /// Ridges of fresh facets that await their other side: a hash of the corners, the facet and the side.
    ridges: Vec<(u64, u32, u32)>,
}

impl<const K: usize> Mesh<K> {
    /// Grows `simplex` by the points more than a share `worth` outside, until `watch` breaks off. `coplanarity`
    /// multiplies the height that counts as rounding.
    pub(super) fn build(
        points: &[Vector<K>],
        simplex: &[usize],
        worth: f64,
        coplanarity: f64,
        watch: &mut dyn FnMut(&Growth) -> ControlFlow<()>,
    ) -> Self {
        let flush = coplanarity * 2e-15 * f64::from(1 << (2 * K - 2));
        let mut builder = Builder::new(points, simplex, worth, flush);
        let is_whole = builder.grow(watch).is_continue();
        products::add(builder.work + (K + 1) * points.len());
        let mut places = vec![0; builder.facets.len()];
        let mut facets = Vec::with_capacity(builder.facets.len() - builder.free.len());
        for (place, growing) in places.iter_mut().zip(&builder.facets) {
            if growing.seen_by != DEAD {
                *place = facets.len() as u32;
                facets.push(growing.facet);
            }
        }
        for facet in &mut facets {
            facet.neighbours = facet.neighbours.map(|old| places[old as usize]);
        }
        Self {
            facets,
            origin: builder.origin,
            is_whole,
        }
    }
}

impl<'a, const K: usize> Builder<'a, K> {
    fn new(points: &'a [Vector<K>], simplex: &[usize], worth: f64, flush: f64) -> Self {
        let mut origin = [0.0; K];
        for &corner in simplex {
            add(&mut origin, 1.0 / (K + 1) as f64, &points[corner]);
        }
        let mut builder = Self {
            points,
            origin,
            worth: worth.max(2.0 * flush),
            flush,
            facets: Vec::new(),
            free: Vec::new(),
            next: vec![NONE; points.len()],
            queues: from_fn(|_| Vec::new()),
            work: 0,
            visible: Vec::new(),
            fresh: Vec::new(),
            targets: Vec::new(),
            ridges: Vec::new(),
        };
        for omitted in 0..=K {
            let mut others: [usize; K] = from_fn(|i| i + usize::from(i >= omitted));
            if omitted % 2 == 1 {
                others.swap(0, K - 1);
            }
            let facet = Facet {
                plane: plane(&invert(others.map(|i| minus(&points[simplex[i]], &origin)))),
                corners: others.map(|i| simplex[i] as u32),
                neighbours: others.map(|i| i as u32),
            };
            builder.create(facet, 0);
        }
        for point in (0..points.len()).filter(|point| !simplex.contains(point)) {
            builder.assign(point as u32);
        }
        builder.enqueue();
        builder.work = 0;
        builder
    }

    fn grow(&mut self, watch: &mut dyn FnMut(&Growth) -> ControlFlow<()>) -> ControlFlow<()> {
        let mut corners = K + 1;
        while let Some(queue) = self.queues.iter_mut().find(|queue| !queue.is_empty()) {
            let mut round = std::mem::take(queue);
            // Points that are near in number are near in space, if there are enough for that to matter.
            round.sort_unstable();
            for (apex, facet) in round {
                if self.facets[facet as usize].farthest == apex {
                    watch(&Growth {
                        corners,
                        facets: self.facets.len() - self.free.len(),
                        work: self.work / PRODUCTS_PER_FACET,
                    })?;
                    self.insert(apex, facet);
                    corners += 1;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn insert(&mut self, apex: u32, start: u32) {
        self.replace_visible(apex, start);
        self.link_fresh();
        for place in 0..self.visible.len() {
            let facet = self.visible[place];
            let dead = &mut self.facets[facet as usize];
            let mut point = std::mem::replace(&mut dead.farthest, NONE);
            dead.seen_by = DEAD;
            self.free.push(facet);
            while point != NONE {
                let next = self.next[point as usize];
                if point != apex {
                    self.assign(point);
                }
                point = next;
            }
        }
        self.enqueue();
    }

    /// Finds the facets that `apex` sees, and joins it to each ridge on their horizon.
    fn replace_visible(&mut self, apex: u32, start: u32) {
        let position = minus(&self.points[apex as usize], &self.origin);
        let first = &mut self.facets[start as usize];
        (first.seen_by, first.height) = (apex, dot(&first.facet.plane, &position) - 1.0);
        self.visible.clear();
        self.visible.push(start);
        let mut done = 0;
        while let Some(&index) = self.visible.get(done) {
            done += 1;
            let Growing { facet, height, .. } = self.facets[index as usize];
            for (side, &neighbour) in facet.neighbours.iter().enumerate() {
                let other = &mut self.facets[neighbour as usize];
                if other.seen_by != apex {
                    (other.seen_by, other.height) =
                        (apex, dot(&other.facet.plane, &position) - 1.0);
                    if other.height > self.flush {
                        self.visible.push(neighbour);
                    }
                }
                if other.height > self.flush {
                    continue;
                }
                let depth = (-other.height).max(0.0);
                let scale = (height + depth).recip();
                let mut fresh = facet;
                fresh.corners[side] = apex;
                fresh.plane = times(height * scale, &other.facet.plane);
                add(&mut fresh.plane, depth * scale, &facet.plane);
                let created = self.create(fresh, side);
                let links = &mut self.facets[neighbour as usize].facet.neighbours;
                if let Some(link) = links.iter_mut().find(|link| **link == index) {
                    *link = created;
                }
            }
        }
    }

    #[inline]
    fn create(&mut self, facet: Facet<K>, apex_side: usize) -> u32 {
        let growing = Growing {
            facet,
            farthest: NONE,
            seen_by: NONE,
            height: 0.0,
        };
        let index = self.free.pop().unwrap_or(self.facets.len() as u32);
        match self.facets.get_mut(index as usize) {
            Some(slot) => *slot = growing,
            None => self.facets.push(growing),
        }
        self.fresh.push((index, apex_side));
        self.targets.push((facet.plane, 0.0));
        self.work += PRODUCTS_PER_FACET;
        index
    }

    /// Makes neighbours of the fresh facets. A horizon is a boundary, so its ridges always pair off.
    fn link_fresh(&mut self) {
        let size = (2 * self.fresh.len() * K).next_power_of_two().max(2);
        self.ridges.clear();
        self.ridges.resize(size, (0, NONE, 0));
        let shift = 64 - size.trailing_zeros();
        for &(index, apex_side) in &self.fresh {
            let corners = self.facets[index as usize].facet.corners;
            let hashes = corners.map(|corner| scramble(corner.into()));
            let total = hashes.iter().fold(0, |total, hash| total ^ hash);
            for side in (0..K).filter(|&side| side != apex_side) {
                let key = total ^ hashes[side];
                let mut slot = (key >> shift) as usize;
                loop {
                    let (waiting, other, other_side) = self.ridges[slot];
                    if other == NONE {
                        self.ridges[slot] = (key, index, side as u32);
                        break;
                    }
                    if waiting == key && other != DEAD {
                        self.facets[index as usize].facet.neighbours[side] = other;
                        self.facets[other as usize].facet.neighbours[other_side as usize] = index;
                        self.ridges[slot].1 = DEAD;
                        break;
                    }
                    slot = (slot + 1) & (size - 1);
                }
            }
        }
    }

    /// Lists `point` under a fresh facet that it is well above, if there is one.
    #[inline]
    fn assign(&mut self, point: u32) {
        const ENOUGH_TO_CHOOSE_FROM: usize = 64;
        let position = minus(&self.points[point as usize], &self.origin);
        let (mut best, mut level) = (0, 0.0);
        for (place, (plane, _)) in self.targets.iter().enumerate() {
            let product = dot(plane, &position);
            best = std::hint::select_unpredictable(product > level, place, best);
            level = if product > level { product } else { level };
            self.work += 1;
            if (place + 1) % ENOUGH_TO_CHOOSE_FROM == 0 && level - 1.0 > self.worth {
                break;
            }
        }
        if level - 1.0 <= self.worth {
            return;
        }
        // Of points equally high, the one farthest from the origin is a vertex.
        let score = (level - 1.0) * (1.0 + 1e-7 * dot(&position, &position));
        let head = &mut self.facets[self.fresh[best].0 as usize].farthest;
        let link = if score > self.targets[best].1 {
            self.targets[best].1 = score;
            head
        } else {
            &mut self.next[*head as usize]
        };
        self.next[point as usize] = std::mem::replace(link, point);
    }

    /// Queues the fresh facets that have points outside, and forgets which were fresh.
    fn enqueue(&mut self) {
        for ((index, _), (_, score)) in self.fresh.drain(..).zip(self.targets.drain(..)) {
            if score > 0.0 {
                let exponent = (score.to_bits() >> 52) as usize;
                let queue = (1023 + 8_usize).saturating_sub(exponent).min(QUEUES - 1);
                self.queues[queue].push((self.facets[index as usize].farthest, index));
            }
        }
    }
}
