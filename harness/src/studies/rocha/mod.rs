//! Rocha 1979: the worked examples of its annex B, Wolfe's zig-zag, and random problems.

mod annex;
mod random;
mod zigzag;

use anyhow::Result;
use hullbench_reports::exhibit::Exhibits;

use super::{Lab, Study};

pub(super) const STUDY: Study = Study {
    name: "rocha",
    summary: "Rocha 1979: the best feasible direction, annex B and Wolfe's example",
    run,
};

fn run(lab: &mut Lab) -> Result<Exhibits> {
    let mut page = Exhibits::new(
        "Rocha 1979: the best feasible direction",
        "Each step follows the gradient's projection on the cone of feasible directions, which Lemke's method \
         finds. The source's worked examples are run again, then Wolfe's example of zig-zag with and without \
         the guard, then seeded random quadratic programs.",
    );
    annex::add(lab, &mut page)?;
    zigzag::add(lab, &mut page)?;
    random::add(lab, &mut page)?;
    Ok(page)
}

fn method_name(guard: bool) -> &'static str {
    if guard {
        "feasible-direction"
    } else {
        "unguarded"
    }
}
