//! Smooth functions to minimise.

use faer::{MatRef, Side};

use super::scale::{largest, unit};
use super::{ProblemError, validate};
use crate::kernel::dot;

/// A differentiable function to minimise. To maximise one, negate it.
pub trait Objective {
    /// The length of x.
    fn unknowns(&self) -> usize;

    /// Returns f(x), and writes ∇f(x) into `gradient`.
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64;

    /// The function as a quadratic, if it is one: steps then have closed forms.
    fn as_quadratic(&self) -> Option<&Quadratic> {
        None
    }
}

/// ½xᵀQx + c·x + constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Quadratic {
    /// Symmetric, row after row. Empty for a linear function.
    q: Vec<f64>,
    c: Vec<f64>,
    constant: f64,
    largest_entry: f64,
}

impl Quadratic {
    /// ½xᵀQx + c·x, for a symmetric `q`.
    pub fn new(q: MatRef<f64>, c: &[f64]) -> Result<Self, ProblemError> {
        let n = q.nrows();
        validate::size("q", "columns", q.ncols(), n, "of its rows")?;
        validate::size("c", "entries", c.len(), n, "row of `q`")?;
        validate::matrix("q", q, n)?;
        let mut quadratic = Self::linear(c)?;
        let entries = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        quadratic.q = entries()
            .map(|(i, j)| q[(i, j)].midpoint(q[(j, i)]))
            .collect();
        quadratic.largest_entry = largest(&quadratic.q);
        let rounding = 1e-10 * quadratic.largest_entry;
        match entries().find(|&(i, j)| (q[(i, j)] - q[(j, i)]).abs() > rounding) {
            None => Ok(quadratic),
            Some((i, j)) => Err(ProblemError::Invalid {
                name: "q",
                fault: format!(
                    "is not symmetric: row {i}, column {j} is {}, but row {j}, column {i} is {}",
                    q[(i, j)],
                    q[(j, i)]
                ),
            }),
        }
    }

    /// c·x.
    pub fn linear(c: &[f64]) -> Result<Self, ProblemError> {
        validate::unknowns("c", c.len())?;
        validate::vector("c", c, c.len(), "unknown")?;
        Ok(Self {
            q: Vec::new(),
            c: c.to_vec(),
            constant: 0.0,
            largest_entry: 0.0,
        })
    }

    /// ½‖Ax − b‖². It is formed from AᵀA, which squares the condition number.
    pub fn least_squares(a: MatRef<f64>, b: &[f64]) -> Result<Self, ProblemError> {
        validate::unknowns("a", a.ncols())?;
        validate::matrix("a", a, a.ncols())?;
        validate::vector("b", b, a.nrows(), "row of `a`")?;
        let against_b =
            |column: faer::ColRef<f64>| -column.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let c: Vec<f64> = a.col_iter().map(against_b).collect();
        Self::new((a.transpose() * a).as_ref(), &c)?.plus(dot(b, b) / 2.0)
    }

    /// The same function with `constant` added.
    pub fn plus(mut self, constant: f64) -> Result<Self, ProblemError> {
        validate::setting("constant", constant, true, "a finite number")?;
        self.constant += constant;
        Ok(self)
    }

    /// Whether Q is positive semidefinite, up to rounding.
    pub fn is_convex(&self) -> bool {
        self.convex_curvature().is_ok()
    }

    /// ‖Q‖₂, or the reason why the function is not convex.
    pub(super) fn convex_curvature(&self) -> Result<f64, ProblemError> {
        if self.is_linear() {
            return Ok(0.0);
        }
        let n = self.c.len();
        let eigenvalues = MatRef::from_row_major_slice(&self.q, n, n)
            .self_adjoint_eigenvalues(Side::Lower)
            .map_err(|_| ProblemError::Invalid {
                name: "q",
                fault: "has eigenvalues that could not be computed".into(),
            })?;
        let (least, norm) = (eigenvalues[0], largest(&eigenvalues));
        if least < -1e-12 * norm {
            return Err(ProblemError::NotConvex {
                evidence: format!("`q` has the negative eigenvalue {least:.4e}"),
            });
        }
        Ok(norm)
    }

    pub(super) fn is_linear(&self) -> bool {
        self.largest_entry == 0.0
    }

    /// The rows of Q; none for a function made by [`Self::linear`].
    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.q.chunks_exact(self.c.len())
    }

    pub(super) fn c(&self) -> &[f64] {
        &self.c
    }

    /// dᵀQd, or 0 where rounding could explain it.
    pub(super) fn curvature(&self, d: &[f64]) -> f64 {
        let (mut sum, mut size) = (0.0, 0.0);
        for (row, entry) in self.rows().zip(d) {
            sum += entry * dot(row, d);
            size += entry.abs() * row.iter().zip(d).map(|(q, d)| (q * d).abs()).sum::<f64>();
        }
        if sum.abs() > 4.0 * f64::EPSILON * size {
            sum
        } else {
            0.0
        }
    }
}

impl std::ops::Neg for Quadratic {
    type Output = Self;

    fn neg(mut self) -> Self {
        let entries = self
            .q
            .iter_mut()
            .chain(&mut self.c)
            .chain([&mut self.constant]);
        entries.for_each(|entry| *entry = -*entry);
        self
    }
}

impl Objective for Quadratic {
    fn unknowns(&self) -> usize {
        self.c.len()
    }

    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        gradient.copy_from_slice(&self.c);
        for (entry, row) in gradient.iter_mut().zip(self.rows()) {
            *entry += dot(row, x);
        }
        dot(gradient, x).midpoint(dot(&self.c, x)) + self.constant
    }

    fn as_quadratic(&self) -> Option<&Quadratic> {
        Some(self)
    }
}

/// What a tolerance on the gradient at `x` is multiplied by. Only a quadratic shows its scale.
pub(super) fn gradient_unit(objective: &dyn Objective, x: &[f64]) -> f64 {
    let size = objective.as_quadratic().map_or(1.0, |f| {
        f.largest_entry * largest(x).max(1.0) + largest(&f.c)
    });
    unit(size).max(f64::MIN_POSITIVE)
}

/// As [`Objective::evaluate`], at the start, where a value that is not finite is the caller's fault.
pub(super) fn evaluate_start(
    objective: &dyn Objective,
    x: &[f64],
    gradient: &mut [f64],
) -> Result<f64, ProblemError> {
    let value = objective.evaluate(x, gradient);
    if value.is_finite() && gradient.iter().all(|entry| entry.is_finite()) {
        return Ok(value);
    }
    Err(ProblemError::Invalid {
        name: "start",
        fault: "is a point where the objective or its gradient is not finite".into(),
    })
}
