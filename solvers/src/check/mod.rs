//! Verifies certificates, sharing no arithmetic with the solvers.

mod arithmetic;
mod bounds;
mod boxes;
#[cfg(target_arch = "x86_64")]
mod bytes;
mod checker;
mod claims;
mod closed;
mod cones;
mod facets;
mod gauge;
mod plane;
mod polytope;
mod product;
mod projection;
mod ray;
mod rejection;
mod scaling;
mod sectors;
mod support;
mod verdicts;
mod vertices;
mod weights;
mod whitening;

pub use self::checker::Checker;
pub(crate) use self::claims::Rejections;
pub(crate) use self::plane::Claim;
pub(crate) use self::polytope::ProvedPolytope;
pub use self::rejection::Rejection;
