//! Reads result folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;

use super::manifest::{FORMAT_VERSION, Manifest};
use super::row::{Row, TraceRow};
use super::shard::Shard;
use crate::formula;

/// The name of the manifest in a result folder.
pub const MANIFEST_FILE: &str = "manifest.json";
/// The name of the timed samples in a result folder.
pub const RUNS_FILE: &str = "runs.csv";
/// The name of the traces in a result folder.
pub const TRACES_FILE: &str = "traces.csv";

/// Why records cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{}: {reason}", path.display())]
pub struct RecordError {
    path: PathBuf,
    reason: String,
}

fn fault(path: &Path, reason: impl ToString) -> RecordError {
    RecordError {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}

/// The records of one run, from one folder or from its shards.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Folder {
    /// Where they were read; for joined shards, the first.
    pub path: PathBuf,
    /// For joined shards, the first one's, with no shard.
    pub manifest: Manifest,
    /// The timed samples.
    pub rows: Vec<Row>,
    /// The traces.
    pub traces: Vec<TraceRow>,
    /// What joining found amiss: missing shards, or shards from different builds or machines.
    pub warnings: Vec<String>,
}

impl Folder {
    /// Reads one result folder. A last line that a crash cut short is left out.
    pub fn open(path: &Path) -> Result<Self, RecordError> {
        let manifest = read_manifest(path)?;
        let runs = path.join(RUNS_FILE);
        let (mut rows, columns) = read_rows::<Row>(&runs)?;
        let (mut traces, _) = read_rows::<TraceRow>(&path.join(TRACES_FILE))?;
        // Records without this column quote nothing.
        if columns.iter().any(|column| column == "task") {
            let in_rows = rows
                .iter_mut()
                .flat_map(|row| [&mut row.scenario, &mut row.solver, &mut row.detail]);
            let in_traces = traces
                .iter_mut()
                .flat_map(|row| [&mut row.scenario, &mut row.solver]);
            in_rows.chain(in_traces).for_each(formula::unquote);
        }
        let mut keys = HashSet::new();
        for (line, row) in (2..).zip(&rows) {
            if ![row.seconds, row.pass_seconds, row.eps]
                .iter()
                .chain(&row.prepare_seconds)
                .chain(&row.product_seconds)
                .chain(&row.outside_by)
                .all(|value| value.is_finite() && *value >= 0.0)
            {
                return Err(fault(
                    &runs,
                    format!("line {line}: a time or tolerance is negative or not finite"),
                ));
            }
            if !keys.insert(row.key()) {
                return Err(fault(
                    &runs,
                    format!("line {line} repeats an earlier row's key"),
                ));
            }
        }
        Ok(Self {
            path: path.to_owned(),
            manifest,
            rows,
            traces,
            warnings: Vec::new(),
        })
    }

    /// Reads `paths`, and joins the shards of each plan. A path may also be a folder of result folders.
    pub fn open_all(paths: &[PathBuf]) -> Result<Vec<Self>, RecordError> {
        let mut runs: Vec<Vec<Self>> = Vec::new();
        let mut seen = HashSet::new();
        for path in paths.iter().flat_map(|path| result_folders(path)) {
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                continue;
            }
            let folder = Self::open(&path)?;
            let count = |folder: &Self| folder.manifest.shard.map(|shard| shard.count);
            let is_sibling = |run: &&mut Vec<Self>| {
                count(&folder).is_some()
                    && count(&run[0]) == count(&folder)
                    && run[0].manifest.plan == folder.manifest.plan
            };
            match runs.iter_mut().find(is_sibling) {
                Some(run) => run.push(folder),
                None => runs.push(vec![folder]),
            }
        }
        runs.into_iter().map(join).collect()
    }

    /// A blank row for each that the plan calls for and the records lack.
    pub fn missing_rows(&self) -> Vec<Row> {
        let plan = &self.manifest.plan;
        let mut keys: HashSet<_> = self.rows.iter().map(Row::key).collect();
        plan.run_groups(self.manifest.shard)
            .iter()
            .flat_map(|runs| runs.blank_rows(plan.samples))
            .filter(|row| keys.insert(row.key()))
            .collect()
    }
}

fn result_folders(path: &Path) -> Vec<PathBuf> {
    let is_result = |path: &Path| path.join(MANIFEST_FILE).exists();
    let mut inner: Vec<PathBuf> = fs::read_dir(path)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| is_result(path))
        .collect();
    inner.sort();
    if is_result(path) || inner.is_empty() {
        vec![path.to_owned()]
    } else {
        inner
    }
}

/// `shards` is not empty, and either one whole run or parts of one plan.
fn join(mut shards: Vec<Folder>) -> Result<Folder, RecordError> {
    let mut whole = shards.remove(0);
    let Some(first) = whole.manifest.shard.take() else {
        return Ok(whole);
    };
    let mut present = HashSet::from([first.index]);
    for shard in shards {
        let Some(part) = shard
            .manifest
            .shard
            .filter(|part| present.insert(part.index))
        else {
            return Err(fault(
                &shard.path,
                "another folder holds the same shard of this plan",
            ));
        };
        let origin = |of: &Manifest| {
            (
                of.program.clone(),
                of.machine.clone(),
                of.outside_commit.clone(),
            )
        };
        if origin(&shard.manifest) != origin(&whole.manifest) {
            whole.warnings.push(format!(
                "Shard {part} ran on another machine or build ({}, commit {}).",
                shard.manifest.machine.cpu, shard.manifest.program.commit
            ));
        }
        let (all, part) = (&mut whole.manifest, shard.manifest);
        all.started = all.started.take().min(part.started);
        all.finished = all
            .finished
            .take()
            .zip(part.finished)
            .map(|(a, b)| a.max(b));
        whole.rows.extend(shard.rows);
        whole.traces.extend(shard.traces);
    }
    let missing: Vec<String> = (0..first.count)
        .filter(|index| !present.contains(index))
        .take(100)
        .map(|index| Shard { index, ..first }.to_string())
        .collect();
    if !missing.is_empty() {
        whole.warnings.push(format!(
            "Missing shards ({} of {}): {}.",
            first.count - present.len(),
            first.count,
            missing.join(", ")
        ));
    }
    Ok(whole)
}

fn read_manifest(folder: &Path) -> Result<Manifest, RecordError> {
    let path = folder.join(MANIFEST_FILE);
    let text = fs::read(&path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory if folder.exists() => fault(
            folder,
            format!("not a result folder: it has no {MANIFEST_FILE}"),
        ),
        io::ErrorKind::NotFound => fault(folder, "no such folder"),
        _ => fault(&path, error),
    })?;
    let value: serde_json::Value =
        serde_json::from_slice(&text).map_err(|error| fault(&path, error))?;
    // The version is read first, since a newer format may not parse at all.
    match value["format_version"].as_u64() {
        Some(version) if version > FORMAT_VERSION.into() => Err(fault(
            &path,
            format!(
                "format version {version} is newer than this hullbench reads ({FORMAT_VERSION}); upgrade hullbench"
            ),
        )),
        Some(1..) => serde_json::from_value(value).map_err(|error| fault(&path, error)),
        _ => Err(fault(&path, "format_version is missing or not valid")),
    }
}

/// The rows and the header.
fn read_rows<T: DeserializeOwned>(path: &Path) -> Result<(Vec<T>, csv::StringRecord), RecordError> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Default::default()),
        bytes => bytes.map_err(|error| fault(path, error))?,
    };
    let whole = bytes
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let mut reader = csv::Reader::from_reader(&bytes[..whole]);
    let mut read = || {
        let header = reader.headers()?.clone();
        Ok((reader.deserialize().collect::<Result<_, _>>()?, header))
    };
    read().map_err(|error: csv::Error| fault(path, error))
}
