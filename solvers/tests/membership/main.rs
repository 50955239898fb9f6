//! Tests of membership, which every registered solver inherits.

mod awkward;
mod checker;
mod common;
mod exact;
mod feasibility;
mod hull;
mod iterates;
mod race;
mod vertices;
