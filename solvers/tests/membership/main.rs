//! Tests of membership, which every registered solver inherits.

#![allow(deprecated, reason = "released calls must keep working")]

mod agreement;
mod awkward;
mod batches;
mod chunks;
mod clouds;
mod common;
mod exact;
mod facets;
mod feasibility;
mod few_dimensions;
mod front_door;
mod hard_faces;
mod hull;
mod iterates;
mod linear_programs;
mod projections;
mod race;
mod rays;
mod rivals;
mod solids;
mod vertices;

// The source files of the pivot rules, which `iterates` compiles as outside code, look for it here.
use hullbench_solvers::extend;
