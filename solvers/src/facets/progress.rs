//! What a long search for facets reports.

/// How far [`Hull::find_facets`](crate::Hull::find_facets) has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FacetProgress {
    /// The share of the work that is done, from 0 to 1. It never falls.
    pub share: f64,
    /// The facets made so far.
    pub facets: usize,
}
