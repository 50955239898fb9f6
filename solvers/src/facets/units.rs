//! Box units: each column centred on its range, and divided by it. In them every row, and every query that no
//! single column rules out, has coordinates below 2, so one constant bounds all rounding.

use std::array::from_fn;

use rayon::prelude::*;

use super::algebra::{Vector, dot, times};
use crate::Points;
pub(crate) use crate::plan::MOST_FACET_COLUMNS as MOST;
use crate::tolerance::margins::last_places;
use crate::tolerance::{Allowance, Column};

/// A value for each column, and zeros after them.
pub(crate) type Columns = Vector<MOST>;

#[derive(Clone, Debug)]
pub(crate) struct Units {
    pub(super) dim: usize,
    pub(super) columns: Vec<Column>,
    pub(super) middle: Columns,
    /// One box unit, in the caller's units; zero for a column of zeros.
    size: Columns,
    pub(super) scale: Columns,
    /// A query with a coordinate larger than this is outside.
    limit: Columns,
    pub(super) inner: Columns,
    pub(super) outer: Columns,
    /// The least tolerance that rounding here leaves room for. Rows are set aside only within this of the rest.
    pub(super) fine: Columns,
    /// `fine`, or the last places of the column's values if they are more: no choice of ε tells closer rows apart.
    pub(super) least: Columns,
    /// Bounds the error of any coordinate, or of any product with a normal whose entries' sizes sum to 1.
    pub(super) rounding: f64,
}

impl Units {
    /// `None` if there are too many columns, or the tolerance or the scales leave no room for rounding.
    pub(crate) fn new(allowance: &Allowance) -> Option<Self> {
        let dim = allowance.low.len();
        let columns = (dim <= MOST).then(|| allowance.columns())??;
        let rounding = 4.0 * ((dim + 2) * (dim + 2)) as f64 * f64::EPSILON;
        let mut units = Self {
            dim,
            columns: Vec::new(),
            middle: [0.0; MOST],
            size: [0.0; MOST],
            scale: [0.0; MOST],
            limit: [0.0; MOST],
            inner: [0.0; MOST],
            outer: [0.0; MOST],
            fine: [10.0 * rounding; MOST],
            least: [10.0 * rounding; MOST],
            rounding,
        };
        for (i, column) in columns.iter().enumerate() {
            let size = (column.high - column.low).max(column.outer);
            let middle = (column.low + column.high) / 2.0;
            units.middle[i] = middle;
            if size == 0.0 && middle == 0.0 {
                // Only a zero passes the limit, and it misses by nothing.
                (units.scale[i], units.inner[i]) = (1.0, 1.0);
                continue;
            }
            let scale = size.recip();

            (units.size[i], units.scale[i]) = (size, scale);
            units.inner[i] = column.inner * scale;
            units.outer[i] = column.outer * scale;
            units.least[i] = (last_places(column.low, column.high) * scale)
                .max(units.fine[i])
                .min(units.inner[i]);
            units.limit[i] =
                (column.high - middle).max(middle - column.low) * scale + units.outer[i] + rounding;
            if !((1e-290..1e290).contains(&size) && units.inner[i] >= 10.0 * rounding) {
                return None;
            }
        }
        units.columns = columns;
        // A normal has to hold entries in the ratio of the scales.
        let scales = units.scale[..dim].iter().copied();
        let ratio = scales.clone().fold(0.0, f64::max) / scales.fold(f64::INFINITY, f64::min);
        (ratio < 1e250).then_some(units)
    }

    /// The first `N` coordinates of `row`, in these units.
    #[inline(always)]
    pub(super) fn convert<const N: usize>(&self, row: &[f64]) -> Vector<N> {
        from_fn(|i| {
            row.get(i)
                .map_or(0.0, |value| (value - self.middle[i]) * self.scale[i])
        })
    }

    pub(super) fn convert_direction(&self, direction: &[f64]) -> Columns {
        from_fn(|i| direction.get(i).map_or(0.0, |step| step * self.scale[i]))
    }

    pub(super) fn convert_rows(&self, points: Points, rows: &[u32]) -> Vec<Columns> {
        rows.par_iter()
            .with_min_len(1 << 13)
            .map(|&row| self.convert(points.row(row as usize)))
            .collect()
    }

    /// Whether one column alone puts the point beyond the tolerance.
    #[inline(always)]
    pub(super) fn excludes<const N: usize>(&self, point: &Vector<N>) -> bool {
        (0..N).fold(false, |any, i| any | (point[i].abs() > self.limit[i]))
    }

    /// The outward axis along which `point`, which is excluded, lies farthest out.
    pub(super) fn excluding_axis(&self, point: &Columns) -> Columns {
        let gap = |i: usize| point[i].abs() - self.limit[i];
        let axis = (1..self.dim).fold(0, |best, i| if gap(i) > gap(best) { i } else { best });
        from_fn(|i| if i == axis { point[i].signum() } else { 0.0 })
    }

    /// How far along `normal` a point must be from the rows kept, to be beyond `tolerance` of every row.
    #[inline]
    pub(super) fn clearance(&self, normal: &Columns, tolerance: &Columns) -> f64 {
        // Rows are set aside twice, each time within `fine` of the rest.
        let margin: Columns = from_fn(|i| tolerance[i] + 1.25 * self.fine[i] + self.rounding);
        dot(&normal.map(f64::abs), &margin)
    }

    /// The same linear function as `normal` is of the caller's units, of these.
    pub(super) fn normal(&self, normal: &Columns) -> Columns {
        from_fn(|i| normal[i] * self.size[i])
    }

    /// `outward` as a unit vector in the caller's units.
    #[inline]
    pub(super) fn unit_normal(&self, outward: &Columns) -> Columns {
        let largest = |values: &Columns| {
            values
                .iter()
                .fold(0.0, |most, v| if v.abs() > most { v.abs() } else { most })
        };
        let mut normal: Columns = from_fn(|i| outward[i] * self.scale[i]);
        if !(1e-200..1e200).contains(&dot(&normal, &normal)) {
            let outward = times(largest(outward).recip(), outward);
            normal = from_fn(|i| outward[i] * self.scale[i]);
            normal = times(largest(&normal).recip(), &normal);
        }
        let length = dot(&normal, &normal).sqrt();
        normal[..self.dim]
            .iter_mut()
            .for_each(|entry| *entry /= length);
        normal
    }

    /// The certificate for a query beyond the rows along `outward`: a unit normal in the caller's units.
    pub(crate) fn certificate(&self, outward: &Columns) -> Vec<f64> {
        self.unit_normal(outward)[..self.dim]
            .iter()
            .map(|entry| 0.0 - entry)
            .collect()
    }
}
