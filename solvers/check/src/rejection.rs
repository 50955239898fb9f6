//! The reasons for which a certificate is turned down.

/// Why a certificate proves nothing.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The verdict is undecided.
    #[error("there is no certificate")]
    Missing,
    /// The query or the certificate has the wrong shape, or a value that cannot be.
    #[error("{0}")]
    Malformed(String),
    /// The weights combine to a point too far from the query.
    #[error("the weights miss the query by {miss:e}, where {allowed:e} is allowed")]
    TooFar {
        /// The distance, or under [`Tolerance::PerColumn`](crate::Tolerance::PerColumn) the miss in the first column that fails.
        miss: f64,
        /// The tolerance for it.
        allowed: f64,
    },
    /// A point is not clearly on the far side of the plane.
    #[error("the normal does not separate row {row} from the query by more than rounding")]
    NotSeparated {
        /// The first such point.
        row: usize,
    },
    /// A number that comes with a certificate does not follow from it.
    #[error("the certificate does not prove that {name} is {value:e}")]
    Unproved {
        /// What the number is.
        name: &'static str,
        /// The number.
        value: f64,
    },
}

pub(crate) fn require(holds: bool, name: &'static str, value: f64) -> Result<(), Rejection> {
    if holds {
        Ok(())
    } else {
        Err(Rejection::Unproved { name, value })
    }
}
