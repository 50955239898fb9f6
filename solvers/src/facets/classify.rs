//! Vertex classification: sorts the rows into vertices, inner rows, and the few that only the active-set search can place.

use std::ops::ControlFlow;

use super::algebra::{Vector, add, by_rank, dot, minus, spread, sum};
use super::filter;
use super::frame::Slack;
use super::jobs::map;
use super::pivot::{Ray, Shot, shoot};
use super::polygon;
use super::polytope::{Candidates, Enclosure, Polytope};
use super::products;
use super::redundancy::RedundancyRemoval;
use super::tree::{SupportQuery, Tree};
use super::units::{Columns, Units};
use crate::{Points, Verdict, plan};

/// Where a row stands against all the others that are not inner. Normals are outward, in box units.
#[derive(Clone, Copy)]
pub(crate) enum RowClass {
    /// Beyond their tolerance.
    Clear(Columns),
    /// Beyond this share of it, and by more than rounding.
    Extreme(Columns, f64),
    /// In the hull of those that are not inner.
    Inner,
    Unknown,
}

impl RowClass {
    /// That the row is outside the others, if this class proves it.
    pub(crate) fn verdict(&self, units: &Units) -> Option<Verdict> {
        let (Self::Clear(outward) | Self::Extreme(outward, _)) = self else {
            return None;
        };
        Some(Verdict::Outside {
            normal: units.certificate(outward),
        })
    }
}

/// Takes the next rows classified and the share of the work that is done.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[(usize, RowClass)], f64) -> ControlFlow<()>;

/// The rows that may be vertices. Every other is in their hull, or a later copy of one.
pub(crate) struct Classification<'a> {
    candidates: Candidates,
    units: &'a Units,
    keeps_all: bool,
}

impl<'a> Classification<'a> {
    pub(crate) fn new(points: Points, units: &'a Units) -> Self {
        let candidates = Candidates::new(
            points,
            filter::candidates(points, units),
            units,
            units.least,
        );
        Self {
            candidates,
            units,
            keeps_all: false,
        }
    }

    /// Sets no row aside, so that each normal holds against every other row.
    pub(crate) fn of_every_row(points: Points, units: &'a Units) -> Self {
        let candidates = Candidates::new(
            points,
            (0..points.len() as u32).collect(),
            units,
            units.least,
        );
        Self {
            candidates,
            units,
            keeps_all: true,
        }
    }

    /// If the rows fill a plane, the corners of their polygon in order: each is [`RowClass::Extreme`] or unknown.
    pub(crate) fn polygon(&self) -> Option<Vec<(usize, RowClass)>> {
        let Candidates { frame, rows, .. } = &self.candidates;
        let corners = polygon::corners((frame.rank == 2).then(|| self.candidates.entries())?);
        products::add(4 * rows.len());
        let corner = |corner: polygon::Corner| {
            (
                rows[corner.point as usize] as usize,
                extreme(self.units, frame.normal(&corner.normal), corner.lead),
            )
        };
        Some(corners.into_iter().map(corner).collect())
    }

    /// Visits every row that is not found inner at once.
    pub(crate) fn run(self, visit: Visit) -> ControlFlow<()> {
        if self.candidates.frame.rank == 0 {
            let unknown = |&row: &u32| (row as usize, RowClass::Unknown);
            return visit(
                &self.candidates.rows.iter().map(unknown).collect::<Vec<_>>(),
                1.0,
            );
        }
        by_rank!(self.candidates.frame.rank, run(self, visit)).unwrap_or(ControlFlow::Continue(()))
    }
}

/// The class of a row that leads the others by `lead`: extreme if some ε could tell that from nothing.
fn extreme(units: &Units, normal: Columns, lead: f64) -> RowClass {
    if lead > 2.0 * units.clearance(&normal, &units.least) {
        RowClass::Extreme(normal, lead / units.clearance(&normal, &units.outer))
    } else {
        RowClass::Unknown
    }
}

fn run<const K: usize>(classification: Classification, visit: Visit) -> ControlFlow<()> {
    let Classification {
        candidates,
        units,
        keeps_all,
    } = classification;
    let count = candidates.rows.len();
    let budget = if is_round::<K>(&candidates) {
        0
    } else {
        plan::classification_budget(K, count)
    };
    let mut polytope = Polytope::<K>::new(candidates, budget, count);
    let mut tree = polytope.prune(units, keeps_all);
    let drift = polytope.frame.slack::<K>(&units.inner).cube;
    let mut classifier = Classifier {
        guesses: guesses(&polytope),
        slack: polytope.frame.slack(&units.least),
        drift: drift.into_iter().fold(1.0, f64::min),
        polytope: &polytope,
        units,
    };
    let mut rounds = Rounds {
        rows: &polytope.rows,
        visit,
        clear: Vec::new(),
        done: 0,
    };
    let all = (0..polytope.rows.len() as u32).collect();
    let mut open = rounds.round(all, &|point| classifier.by_guess(point, &tree))?;

    let slack = polytope.frame.slack(&units.least);
    if let Some(mut removal) =
        RedundancyRemoval::new(&polytope, &slack, &rounds.clear).filter(|_| !keeps_all)
    {
        let count = polytope.rows.len();
        removal.run(&tree, &mut |removal, _| {
            let dropped = count.saturating_sub(removal.kept.len() + removal.waiting.len());
            (rounds.visit)(&[], (rounds.done + dropped) as f64 / count as f64)
        })?;
        rounds.done += count - removal.kept.len();
        for (point, normal) in removal.normals {
            classifier.guesses[point as usize] = normal;
        }
        removal.kept.sort_unstable();
        open.retain(|point| removal.kept.binary_search(point).is_ok());
        tree = Tree::among(&polytope.positions, removal.kept.into_iter());
        open = rounds.round(open, &|point| classifier.by_guess(point, &tree))?;
    }
    rounds.round(open, &|point| Some(classifier.by_pivots(point, &tree)))?;
    ControlFlow::Continue(())
}

struct Rounds<'a> {
    rows: &'a [u32],
    visit: Visit<'a>,
    clear: Vec<u32>,
    done: usize,
}

impl Rounds<'_> {
    /// Visits the `points` that `place` can place, and returns the others.
    fn round(
        &mut self,
        points: Vec<u32>,
        place: &(dyn Fn(u32) -> Option<RowClass> + Sync),
    ) -> ControlFlow<(), Vec<u32>> {
        let (mut open, mut placed) = (Vec::new(), Vec::new());
        for points in points.chunks(4096) {
            placed.clear();
            for (&point, class) in points
                .iter()
                .zip(map(points.len(), 64, &|i| place(points[i])))
            {
                match class {
                    Some(class) => placed.push((self.rows[point as usize] as usize, class)),
                    None => open.push(point),
                }
                if let Some(RowClass::Clear(_)) = class {
                    self.clear.push(point);
                }
            }
            self.done += placed.len();
            (self.visit)(&placed, self.done as f64 / self.rows.len() as f64)?;
        }
        ControlFlow::Continue(open)
    }
}

/// Whether nearly every row is the highest in its own direction, so that no mesh is needed to find it a normal.
fn is_round<const K: usize>(candidates: &Candidates) -> bool {
    const TRIALS: usize = 24;
    if candidates.rows.len() < 16 * TRIALS {
        return false;
    }
    let entries = candidates.entries::<K>();
    let is_beaten = |&point: &usize| {
        let position = &entries[point].0;
        let own = dot(position, position);
        entries.iter().any(|other| dot(position, &other.0) > own)
    };
    spread(entries.len(), TRIALS)
        .filter(is_beaten)
        .nth(TRIALS / 6)
        .is_none()
}

/// For each point, a direction in which it may be highest: between its facets' normals, or else its own.
fn guesses<const K: usize>(polytope: &Polytope<K>) -> Vec<Vector<K>> {
    let mut guesses = vec![[0.0; K]; polytope.positions.len()];
    for cone in polytope.fan.cones.iter().filter(|_| polytope.is_whole) {
        let normal = cone.facet.plane;
        let scale = dot(&normal, &normal).sqrt().recip();
        for &corner in &cone.facet.corners {
            add(&mut guesses[corner as usize], scale, &normal);
        }
    }
    for (guess, position) in guesses.iter_mut().zip(&polytope.positions) {
        if *guess == [0.0; K] {
            *guess = *position;
            add(guess, 1.0, &polytope.shift);
        }
    }
    guesses
}

struct Classifier<'a, const K: usize> {
    units: &'a Units,
    polytope: &'a Polytope<K>,
    guesses: Vec<Vector<K>>,
    slack: Slack<K>,
    /// How much the hull may shrink when all the inner rows go.
    drift: f64,
}

impl<const K: usize> Classifier<'_, K> {
    fn clearance(&self, normal: &Vector<K>) -> f64 {
        self.units
            .clearance(&self.polytope.frame.normal(normal), &self.units.outer)
    }

    fn by_guess(&self, point: u32, tree: &Tree<K>) -> Option<RowClass> {
        let normal = self.guesses[point as usize];
        let query = SupportQuery {
            normal,
            floor: dot(&normal, &self.polytope.positions[point as usize]) - self.clearance(&normal),
            skip: point,
            patience: 0,
        };
        tree.above(&query)
            .is_none()
            .then(|| RowClass::Clear(self.polytope.frame.normal(&normal)))
    }

    fn by_pivots(&self, point: u32, tree: &Tree<K>) -> RowClass {
        let Polytope {
            frame, positions, ..
        } = self.polytope;
        let position = positions[point as usize];
        let ray = Ray {
            position,
            skip: point,
            slack: &self.slack,
            clearance: &|normal| self.clearance(normal),
        };
        match shoot(self.polytope, &[tree], &ray, None) {
            Shot::Clear(normal) => RowClass::Clear(frame.normal(&normal)),
            Shot::Near(normal, lead) => extreme(self.units, frame.normal(&normal), lead),
            Shot::Inside(enclosure) if self.is_needless(&position, &enclosure) => RowClass::Inner,
            Shot::Inside(_) | Shot::Lost => RowClass::Unknown,
        }
    }

    /// Rows that are each a convex combination of the others could all go together, if they are close. A row may go when it is
    /// well below the surface, or its combination is widely spread: the row that maximises h·z + c‖z‖², for c = miss/variance,
    /// then stays, so the hull shrinks by no more than c times the largest ‖z‖².
    fn is_needless(&self, position: &Vector<K>, enclosure: &Enclosure<K>) -> bool {
        let miss = dot(&enclosure.miss, &enclosure.miss).sqrt() + K as f64 * f64::EPSILON;
        let square = |offset: Vector<K>| dot(&offset, &offset);
        let variance: f64 = (enclosure.corners.iter().zip(&enclosure.weights))
            .filter(|(_, weight)| **weight > 0.0)
            .map(|(&corner, weight)| {
                weight * square(minus(&self.polytope.positions[corner as usize], position))
            })
            .sum();
        1.0 - sum(&enclosure.weights) > 1e6 * miss || K as f64 * miss <= self.drift * variance
    }
}
