//! What a proved surface says of a hull.

/// A hull as a polytope, in the conventions of SciPy's `ConvexHull`. Each facet is a simplex, so a face with more
/// corners is divided into several that have the same equation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Facets {
    /// The dimension of the hull. It is less than the number of columns, m, when the points are flat.
    pub dimension: usize,
    /// Rows of m + 1 values: a unit outward normal and then an offset, with normal·x + offset ≤ 0 inside, within the
    /// tolerance. There is one for each simplex. A flat hull then has two more for each missing dimension.
    pub equations: Vec<f64>,
    /// Rows of `dimension` values: the rows of the points at each facet's corners. In three dimensions they run
    /// anticlockwise when seen from outside.
    pub simplices: Vec<usize>,
    /// The rows that are vertices. A polygon's are in order around it, anticlockwise if m is 2; any others ascend.
    pub vertices: Vec<usize>,
    /// In the plane this is the area. It is 0 for a flat hull.
    pub volume: f64,
    /// The size of the surface, which in the plane is the perimeter. A hull of dimension m − 1 counts both its sides.
    pub area: f64,
}
