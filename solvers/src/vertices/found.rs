//! What a search for vertices returns.

/// What [`Hull::verified_vertices`](crate::Hull::verified_vertices) found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vertices {
    /// The vertices, in ascending order.
    pub rows: Vec<usize>,
    /// False if the search was broken off. `rows` then holds those proved so far.
    pub is_complete: bool,
    /// Rows proved extreme, but left out for lying within the tolerance of the vertices' hull; ascending.
    /// Where very many rows are in question, only some are examined.
    pub hidden: Vec<usize>,
    /// An ε at which every hidden row is a vertex. `None` if there is no such row, or `atol` is set.
    pub finer_eps: Option<f64>,
}

/// How far [`Hull::verified_vertices`](crate::Hull::verified_vertices) has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct VertexProgress<'a> {
    /// The work done, counted in rows. It never falls.
    pub done: usize,
    /// The number of rows.
    pub total: usize,
    /// The rows proved vertices since the last call. A few are known only at the end, and never come here.
    pub proved: &'a [usize],
}
