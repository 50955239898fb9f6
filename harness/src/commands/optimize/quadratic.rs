//! The objective ½xᵀQx + c·x + constant, as the keys `q`, `c` and `constant` give it.

use anyhow::{Result, bail};
use hullbench_solvers::companion::Quadratic;

use super::problem_file::{Numbers, ProblemFile};

/// Either of `q` and `c` may be left out.
pub(super) fn read(
    file: &ProblemFile,
    q: &Option<Numbers>,
    c: &Option<Numbers>,
    constant: f64,
) -> Result<Quadratic> {
    let q = q.as_ref().map(|q| file.matrix("q", q)).transpose()?;
    let quadratic = match (q, file.optional_vector("c", c)?) {
        (Some(q), c) => Quadratic::new(q.as_ref(), &c.unwrap_or_else(|| vec![0.0; q.nrows()]))?,
        (None, Some(c)) => Quadratic::linear(&c)?,
        (None, None) => bail!("there is no objective: give `q`, `c` or both, for ½x·q·x + c·x"),
    };
    Ok(quadratic.plus(constant)?)
}
