//! The messages between the harness and an outside solver: one JSON object a line.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use hullbench_solvers::{Stop, Verdict};
use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Request {
    pub protocol: u32,
    pub points: PathBuf,
    pub query: PathBuf,
    pub n: usize,
    pub m: usize,
    pub eps: f64,
    pub time_limit: f64,
    pub threads: usize,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Message {
    pub ready: bool,
    pub seconds: Option<f64>,
    pub iterations: u64,
    pub dot_products: u64,
    status: Option<String>,
    weights: Option<Vec<(usize, f64)>>,
    normal: Option<Vec<f64>>,
    detail: String,
}

impl Message {
    pub fn parse(line: &[u8]) -> Result<Self> {
        let shown = || {
            format!(
                "unreadable answer `{:.80}`",
                String::from_utf8_lossy(line).trim()
            )
        };
        ensure!(
            line.trim_ascii_start().starts_with(b"{"),
            "{}: not a JSON object",
            shown()
        );
        serde_json::from_slice(line).with_context(shown)
    }

    pub fn into_verdict(self) -> Result<Verdict> {
        Ok(
            match self.status.context("the answer has no status")?.as_str() {
                "inside" => Verdict::Inside {
                    weights: self
                        .weights
                        .context("the answer is inside, but has no weights")?,
                },
                "outside" => Verdict::Outside {
                    normal: self
                        .normal
                        .context("the answer is outside, but has no normal")?,
                },
                "iteration-limit" => Verdict::Undecided(Stop::IterationLimit),
                "time-limit" => Verdict::Undecided(Stop::TimeLimit),
                "stalled" => Verdict::Undecided(Stop::Stalled),
                "skipped" => Verdict::Undecided(Stop::Skipped(format!("{:.200}", self.detail))),
                "failed" => bail!("the solver reports a failure: {:.200}", self.detail),
                other => bail!("unknown status `{other:.40}`"),
            },
        )
    }
}
