//! The flag `--memory`, and how much of that memory is left for the points.

use anyhow::{Result, anyhow};
use bytesize::ByteSize;

use crate::{machine, output};

/// The program, its threads and its buffers for reading and writing.
const PROGRAM: u64 = 40_000_000;

/// Points that are held take this much with their quantised copy, in hundredths. Without `--memory`, only that counts
/// against them, since it is sure to be needed.
const WITH_QUANTISED_COPY: u64 = 115;

/// The searches on them take about as much as the points, up to these bytes.
const SEARCHES: u64 = 90_000_000;

/// With less, they could hardly share their passes.
const LEAST_FOR_SEARCHES: u64 = 8_000_000;

/// What holding so many bytes of `points` needs.
fn with_searches(points: u64) -> u64 {
    points / 100 * WITH_QUANTISED_COPY + points.min(SEARCHES)
}

#[derive(clap::Args, Clone, Copy, Default)]
pub struct MemoryArgs {
    /// The most to hold, such as 500MB; points that need more are read in chunks [default: what is available]
    #[arg(long, value_parser = size, allow_hyphen_values = true, value_name = "SIZE")]
    memory: Option<u64>,
}

fn size(text: &str) -> Result<u64, String> {
    match text.parse::<ByteSize>() {
        Ok(ByteSize(bytes @ 1..)) => Ok(bytes),
        _ => Err("give a size such as 500MB, 2GB or 1.5GiB".into()),
    }
}

pub fn shown(bytes: u64) -> String {
    ByteSize(bytes).display().si().to_string()
}

/// The most that this process has held, where the system tells.
fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mut words = status.split_once("VmHWM:")?.1.split_whitespace();
    Some(1024 * words.next()?.parse::<u64>().ok()?)
}

/// What a command may hold.
#[derive(Clone, Copy)]
pub struct Memory {
    total: u64,
    /// Whether that is `--memory`, and not the system's lower limit.
    is_given: bool,
    /// For the program and the queries.
    reserved: u64,
}

impl MemoryArgs {
    /// It also limits the threads, so it comes before any parallel work.
    pub fn resolve(self) -> Memory {
        let available = machine::available_memory();
        machine::limit_threads();
        let given = self.memory.filter(|&bytes| bytes <= available);
        Memory {
            total: given.unwrap_or(available),
            is_given: given.is_some(),
            reserved: PROGRAM,
        }
    }
}

impl Memory {
    pub fn beside_queries(self, values: &[f64]) -> Self {
        Self {
            reserved: self.reserved + size_of_val(values) as u64,
            ..self
        }
    }

    /// Where what is reserved would take most of the memory, the points still get half.
    fn free(self) -> u64 {
        self.total.saturating_sub(self.reserved).max(self.total / 2)
    }

    /// The most bytes of points that are held whole.
    pub fn room(self) -> u64 {
        let alone = |bytes: u64| bytes / WITH_QUANTISED_COPY * 100;
        match self.is_given {
            true => alone(self.free().saturating_sub(SEARCHES))
                .max(self.free() / (WITH_QUANTISED_COPY + 100) * 100),
            false => alone(self.free()),
        }
    }

    /// What a chunked hull may hold. Without `--memory`, half is left to the system's cache of the file.
    pub fn for_chunks(self) -> Result<u64> {
        if !self.is_given && self.total < PROGRAM {
            return Err(self.refuse("reading in chunks needs", PROGRAM));
        }
        if self.is_given && self.total < 2 * self.reserved {
            output::note(format_args!(
                "note: the program and any queries take up to {}, so the peak may be above --memory {}",
                shown(self.reserved),
                shown(self.total)
            ));
        }
        Ok(self.free() / if self.is_given { 1 } else { 2 })
    }

    /// What the searches may hold beside these `points`.
    pub fn for_searches(self, points: &[f64]) -> u64 {
        let left = (self.total).saturating_sub(self.reserved + size_of_val(points) as u64);
        match self.is_given {
            true => left.max(LEAST_FOR_SEARCHES),
            false => u64::MAX,
        }
    }

    /// The plan rests on estimates, so a run that has gone beyond `--memory` says so.
    pub fn note_excess(self) {
        if let Some(peak) = peak().filter(|&peak| self.is_given && peak > self.total) {
            output::note(format_args!(
                "note: the peak was {}, which is above --memory {}",
                shown(peak),
                shown(self.total)
            ));
        }
    }

    /// The error for `what`, which needs this many `bytes` to be free.
    pub fn refuse(self, what: &str, bytes: u64) -> anyhow::Error {
        // A twentieth more keeps the advice good once it is rounded.
        let total = (bytes + self.reserved.min(bytes)).max(self.total) / 20 * 21;
        let given = match self.is_given {
            true => format!("--memory is {}", shown(self.total)),
            false => format!("{} is available", shown(self.total)),
        };
        anyhow!("{what} {} of memory, and {given}", shown(total))
    }

    /// The error for a `flag` that needs all these values in memory.
    pub fn refuse_in_chunks(self, flag: &str, values: usize) -> anyhow::Error {
        let what = format!("{flag} cannot be done in chunks: holding the points needs");
        self.refuse(&what, with_searches(8 * values as u64))
    }
}
