//! Seeded instances. A new scenario is a constant in a file of its own, and a line in `SCENARIOS`.

mod cloud;
mod clusters;
mod condition;
mod edge;
mod held_out;
mod lp;
mod order;
mod paper;
mod scenario;
mod thesis;

pub use self::cloud::Cloud;
pub use self::order::{ORDER, reorder};
pub use self::scenario::{Instance, Scenario, SizeError, Workload};

static SCENARIOS: &[Scenario] = &[
    thesis::A,
    thesis::B,
    thesis::C,
    thesis::D,
    paper::A,
    paper::B,
    paper::C,
    paper::D,
    lp::FEASIBLE,
    lp::INFEASIBLE,
    edge::INSIDE,
    edge::OUTSIDE,
    edge::FACE,
    clusters::CLUSTERS,
    held_out::NORMAL,
    held_out::UNIFORM,
    held_out::SKEWED,
    held_out::LATTICE,
    held_out::SPHERE,
];

impl Scenario {
    /// Every scenario.
    pub fn all() -> &'static [Scenario] {
        SCENARIOS
    }

    /// The scenario with this name, in any case.
    pub fn named(name: &str) -> Option<&'static Scenario> {
        SCENARIOS
            .iter()
            .find(|scenario| scenario.name().eq_ignore_ascii_case(name))
    }
}
