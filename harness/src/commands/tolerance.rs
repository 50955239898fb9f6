//! The flags that say what inside means, for `solve` and `vertices`.

use hullbench_solvers::Tolerance;

#[derive(clap::Args)]
pub struct ToleranceArgs {
    /// Inside means within eps times each column's range, plus a few last places
    #[arg(
        long,
        default_value = "1e-9",
        allow_hyphen_values = true,
        value_name = "E"
    )]
    eps: f64,
    /// Judge by Euclidean distance instead: within eps times the distance to the farthest point
    #[arg(long)]
    no_scale: bool,
}

impl ToleranceArgs {
    pub fn tolerance(&self) -> Tolerance {
        if self.no_scale {
            Tolerance::Radius(self.eps)
        } else {
            Tolerance::PerColumn(self.eps)
        }
    }
}
