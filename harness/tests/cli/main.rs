//! The program as users run it.

mod chunks;
mod claims;
mod common;
mod compare;
mod facets;
mod figures;
mod findings;
mod input;
#[cfg(unix)]
#[cfg(target_os = "linux")]
mod memory_limits;
mod outside;
#[cfg(unix)]
mod outside_tasks;
mod parameters;
mod report;
#[cfg(unix)]
mod resume;
mod run;
mod solve;
mod solve_notes;
mod solve_out;
#[cfg(unix)]
mod solve_stopped;
mod tasks;
#[cfg(unix)]
mod tracking;
