//! Why a problem was refused.

/// Why a problem was refused. `name` is the argument or setting at fault; indices count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// Two sizes that must agree do not.
    #[error("`{name}` has {found} {unit}, but needs {expected}: one for each {per}")]
    Shape {
        /// The argument.
        name: &'static str,
        /// What was counted: entries, rows or columns.
        unit: &'static str,
        /// How many there are.
        found: usize,
        /// How many there must be.
        expected: usize,
        /// What each stands for, such as "unknown".
        per: &'static str,
    },
    /// A number is NaN, infinite or too large to square.
    #[error("`{name}` has {value:e} at {place}: numbers must be finite and within ±1e100")]
    BadValue {
        /// The argument.
        name: &'static str,
        /// The entry, or the row and column.
        place: String,
        /// What stands there.
        value: f64,
    },
    /// The method needs a convex objective.
    #[error("the objective is not convex, as this method requires: {evidence}")]
    NotConvex {
        /// What shows it.
        evidence: String,
    },
    /// A setting is out of range.
    #[error("`{name}` is {value}, but must be {range}")]
    Setting {
        /// The setting.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The values allowed.
        range: &'static str,
    },
    /// An argument breaks another condition of the method.
    #[error("`{name}` {fault}")]
    Invalid {
        /// The argument.
        name: &'static str,
        /// The rest of the sentence.
        fault: String,
    },
}
