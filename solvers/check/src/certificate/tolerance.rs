//! What inside means.

/// How near to the query a convex combination of the points must come to count as inside.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Tolerance {
    /// Within εR in Euclidean distance, where R is the distance to the farthest point.
    Radius(f64),
    /// In each column, within ε times its range plus 4 to 8 units in the last place of its largest value.
    PerColumn(f64),
}

impl Tolerance {
    #[doc(hidden)]
    pub fn eps(self) -> f64 {
        match self {
            Self::Radius(eps) | Self::PerColumn(eps) => eps,
        }
    }
}
