//! A basis of directions, each of which changes one held row or none: Lemke's conjugate rows, for any constraints.

use super::model::{Model, NOISE};
use super::wide::{DUST, Sparse, Wide, axpy, dot, dot_size, largest, scale, weighted_size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Keeps every held row.
    Loose,
    /// Keeps them too, has vᵀQv = 1, and is Q-orthogonal to all the other directions.
    Conjugate,
    /// Raises this held row by 1, and keeps the others.
    Holds(usize),
}

pub(super) struct Basis {
    pub(super) directions: Vec<Vec<Wide>>,
    pub(super) roles: Vec<Role>,
}

impl Basis {
    pub(super) fn new(unknowns: usize) -> Self {
        let axis = |j| {
            (0..unknowns)
                .map(|k| Wide::new(f64::from(j == k)))
                .collect()
        };
        Self {
            directions: (0..unknowns).map(axis).collect(),
            roles: vec![Role::Loose; unknowns],
        }
    }

    /// The rate at which `row` changes along each direction.
    pub(super) fn rates(&self, row: &Sparse) -> Vec<Wide> {
        self.directions.iter().map(|v| dot(row, v)).collect()
    }

    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&slot| self.roles[slot] == role)
    }

    /// Each held row, after the slot of its direction.
    pub(super) fn held(&self) -> impl Iterator<Item = (usize, usize)> {
        let roles = self.roles.iter().enumerate();
        roles.filter_map(|(slot, role)| match role {
            Role::Holds(row) => Some((slot, *row)),
            _ => None,
        })
    }

    /// Σ weight·direction.
    pub(super) fn combine(&self, weights: impl Iterator<Item = (usize, Wide)>) -> Vec<Wide> {
        let mut sum = vec![Wide::ZERO; self.roles.len()];
        weights.for_each(|(slot, weight)| axpy(weight, &self.directions[slot], &mut sum));
        sum
    }

    /// How far rounding in `normal` and in the held rows can move its rate along `direction`. `rates` are its own.
    pub(super) fn rate_noise(
        &self,
        model: &Model,
        (normal, rates): (&Sparse, &[Wide]),
        direction: &[Wide],
    ) -> f64 {
        let involved = self.held().filter(|&(slot, _)| rates[slot].high != 0.0);
        let inherited = involved
            .map(|(slot, row)| rates[slot].size() * dot_size(&model.rows[row].normal, direction));
        NOISE * (dot_size(normal, direction) + inherited.sum::<f64>()) + DUST * largest(direction)
    }

    /// The same for rounding in Q, through the conjugate directions, along a `direction` that Q does not bend.
    pub(super) fn flat_noise(&self, model: &Model, rates: &[Wide], direction: &[Wide]) -> f64 {
        let sizes = model.image_sizes(direction);
        let push = |slot: usize| rates[slot].size() * weighted_size(&self.directions[slot], &sizes);
        NOISE * self.with_role(Role::Conjugate).map(push).sum::<f64>()
    }

    /// Gives `slot` to `row`, whose `rates` these are.
    pub(super) fn hold(&mut self, slot: usize, row: usize, rates: &[Wide]) {
        self.eliminate(slot, rates);
        scale(Wide::new(1.0) / rates[slot], &mut self.directions[slot]);
        self.roles[slot] = Role::Holds(row);
    }

    /// Frees `slot`, whose direction has this `image` under Q, up to its sign, and this `curvature`.
    pub(super) fn conjugate(&mut self, slot: usize, image: &Sparse, curvature: Wide) {
        self.eliminate(slot, &self.rates(image));
        scale(
            Wide::new(1.0) / curvature.sqrt(),
            &mut self.directions[slot],
        );
        self.roles[slot] = Role::Conjugate;
    }

    /// Takes so much of `slot`'s direction from each of the others that its rate becomes 0.
    fn eliminate(&mut self, slot: usize, rates: &[Wide]) {
        let pivot = self.directions[slot].clone();
        for (other, direction) in self.directions.iter_mut().enumerate() {
            if other != slot {
                axpy(-rates[other] / rates[slot], &pivot, direction);
            }
        }
    }

    /// Reflects the conjugate directions, which keeps them conjugate, until only one has a rate. Returns its slot.
    pub(super) fn gather(&mut self, rates: &mut [Wide]) -> Option<usize> {
        let slots: Vec<usize> = self.with_role(Role::Conjugate).collect();
        let by_size = |a: &usize, b: &usize| rates[*a].size().total_cmp(&rates[*b].size());
        let top = slots.iter().copied().max_by(by_size)?;
        let mut mirror: Vec<Wide> = rates.iter().map(|&rate| rate / rates[top]).collect();
        let square = |sum, &slot: &usize| sum + mirror[slot] * mirror[slot];
        let length = slots.iter().fold(Wide::ZERO, square).sqrt();
        mirror[top] = mirror[top] + length;
        let image = self.combine(slots.iter().map(|&slot| (slot, mirror[slot])));
        let (factor, gathered) = (
            Wide::new(-1.0) / (length * mirror[top]),
            -length * rates[top],
        );
        for slot in slots {
            axpy(factor * mirror[slot], &image, &mut self.directions[slot]);
            rates[slot] = Wide::ZERO;
        }
        rates[top] = gathered;
        Some(top)
    }

    /// For when the conjugate directions have taken in one that Q does not ignore.
    pub(super) fn loosen(&mut self) {
        for role in self
            .roles
            .iter_mut()
            .filter(|role| **role == Role::Conjugate)
        {
            *role = Role::Loose;
        }
    }
}
