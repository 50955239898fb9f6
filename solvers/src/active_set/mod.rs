//! The engine that can answer anything: Wolfe's minimum-norm-point method, with pricing.
//!
//! A [`corral`] holds the few points in use. It is fed from a [`working_set`], and all the points are read only to
//! prove outside or to renew that set ([`search`]). [`ActiveSet`] runs such searches singly or in batches, and a
//! batch first tries a faster [`proposal`] for each query.

pub(crate) mod auto;
mod band;
mod batch;
pub(crate) mod corral;
mod engine;
mod lists;
mod nearest;
mod passes;
mod proposal;
mod search;
pub(crate) mod shortlist;
mod verdicts;
pub(crate) mod wolfe;
mod working_set;

pub(crate) use batch::{Job, SearchEnd};
pub(crate) use engine::ActiveSet;
pub(crate) use passes::Request;
