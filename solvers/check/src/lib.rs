//! Verifies hullbench's certificates. It depends on no other crate of hullbench, so it shares no arithmetic with
//! the solvers.
//!
//! ```
//! use hullbench_check::{Checker, Points, Tolerance, Verdict};
//! let checker = Checker::new(Points::new(&[0.0, 4.0], 1)?, Tolerance::PerColumn(1e-9));
//! let verdict = Verdict::Inside { weights: vec![(0, 0.75), (1, 0.25)] };
//! assert!(checker.verify(&[1.0], &verdict).is_ok());
//! assert!(checker.verify(&[1.1], &verdict).is_err());
//! # Ok::<(), hullbench_check::InputError>(())
//! ```

mod certificate;
mod checker;
mod fast;
mod plain;
mod rejection;

pub use certificate::facets::Facets;
pub use certificate::points::{InputError, Points};
pub use certificate::projection::{Nearest, Projection};
pub use certificate::ray::{Crossing, Depth, End};
pub use certificate::tolerance::Tolerance;
pub use certificate::verdict::{Stop, Verdict};
pub use checker::Checker;
pub use rejection::Rejection;

/// For `hullbench-solvers` alone. Like all that is hidden from these docs, it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::certificate::query::{Queries, Query, avoids};
    pub use crate::certificate::ray::{Line, lines_along};
    pub use crate::certificate::surface::Surface;
    pub use crate::fast::claims::Rejections;
    pub use crate::fast::plan::{
        FEWEST_CHECKS_FOR_A_SUPPORT_CACHE, MOST_PLANE_ENTRIES_TO_SORT, MOST_SUPPORT_CACHE_COLUMNS,
        QUERIES_IN_A_POLYTOPE_JOB,
    };
    pub use crate::fast::polytope::ProvedPolytope;
    pub use crate::fast::shortcut::{SHORTCUTS, Shortcut};
    pub use crate::fast::widest::widest;
    pub use crate::plain::plane::Claim;
}
