//! The certificate of a whole polytope, as the facets engine hands it to the checker.

/// Simplices that are claimed to close up around the mean of the rows. Nothing about them is trusted.
#[derive(Debug, Default)]
pub struct Surface {
    /// The dimension of the polytope, and the number of corners of each simplex.
    pub rank: usize,
    /// The rows at each simplex's corners. Their order gives all the simplices the same orientation.
    pub corners: Vec<u32>,
    /// For each corner, the simplex that shares all the other corners.
    pub neighbours: Vec<u32>,
    /// For each simplex, the number of its plane. The simplices of one flat face share a plane.
    pub planes: Vec<u32>,
    /// Each plane's outward unit normal, one after another.
    pub normals: Vec<f64>,
    /// If the polytope is flat, orthogonal unit vectors across it, one after another.
    pub walls: Vec<f64>,
}

#[allow(clippy::len_without_is_empty, reason = "no caller asks")]
impl Surface {
    #[inline]
    pub fn len(&self) -> usize {
        self.planes.len()
    }

    #[inline]
    pub fn simplex(&self, index: usize) -> &[u32] {
        &self.corners[index * self.rank..][..self.rank]
    }
}
