//! Writes a result folder so that no crash loses or doubles a row.

use std::collections::HashSet;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use anyhow::{Context, Result, bail, ensure};
use chrono::DateTime;
use hullbench_reports::record::{
    Folder, Key, MANIFEST_FILE, Manifest, RUNS_FILE, Row, TRACES_FILE, TraceRow,
};

const PARTIAL: &str = "partial";
/// An empty file, since on Windows a lock on the records would shut out their readers too.
const LOCK_FILE: &str = ".lock";

/// A result folder that this process holds the lock on.
pub struct Store {
    pub folder: Folder,
    keys: HashSet<Key>,
    /// The system releases it however the process ends.
    _lock: File,
    runs: File,
    /// The length of the whole lines in `runs`.
    length: u64,
}

impl Store {
    /// Starts a folder, or takes up one that holds the same plan. Any other is left as it is.
    pub fn open(path: &Path, manifest: &Manifest) -> Result<Self> {
        if path.join(MANIFEST_FILE).exists() {
            check_resumable(&Folder::open(path)?, manifest)?;
        } else {
            ensure!(
                is_unused(path),
                "{} holds other files; choose a new or empty folder with --out",
                path.display()
            );
        }
        fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))?;
        let lock = open_for_writing(&path.join(LOCK_FILE))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => bail!("{} is in use by another run", path.display()),
            Err(TryLockError::Error(error)) => crate::output::note(format_args!(
                "warning: cannot lock {} against other runs: {error}",
                path.display()
            )),
            Ok(()) => {}
        }
        if !path.join(MANIFEST_FILE).exists() {
            let mut dated = manifest.clone();
            dated.started = now();
            write_manifest(path, &dated)?;
        }
        // Read again under the lock: another run may have come and gone since the first look.
        let folder = Folder::open(path)?;
        check_resumable(&folder, manifest)?;
        let runs_path = path.join(RUNS_FILE);
        let runs = open_for_writing(&runs_path)?;
        let text = fs::read(&runs_path)?;
        let length = text
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        ensure!(
            length == 0 || text.starts_with(Row::HEADER.as_bytes()),
            "{} has other columns than this hullbench writes",
            runs_path.display()
        );
        let mut store = Self {
            keys: folder.rows.iter().map(Row::key).collect(),
            folder,
            _lock: lock,
            runs,
            length: length as u64,
        };
        if length < text.len() {
            store.runs.set_len(store.length)?;
        }
        if length == 0 {
            store.write_line(Row::HEADER.as_bytes())?;
        }
        Ok(store)
    }

    pub fn has(&self, row: &Row) -> bool {
        self.keys.contains(&row.key())
    }

    /// Puts `row` on the disk, unless one with its key is there.
    pub fn append(&mut self, row: Row) -> Result<()> {
        if !self.has(&row) {
            self.write_line(&row.to_line())?;
            self.keys.insert(row.key());
            self.folder.rows.push(row);
        }
        Ok(())
    }

    fn write_line(&mut self, line: &[u8]) -> Result<()> {
        let at_end = self.runs.seek(SeekFrom::Start(self.length));
        if let Err(error) = at_end.and_then(|_| self.runs.write_all(line)) {
            // If this fails too, the next start drops the torn line.
            let _ = self.runs.set_len(self.length);
            let path = self.folder.path.join(RUNS_FILE);
            return Err(error).context(format!(
                "cannot write {}; the rows so far are kept, and the same command resumes",
                path.display()
            ));
        }
        self.length += line.len() as u64;
        Ok(())
    }

    /// Makes the rows survive a power cut too. Too slow to do between samples.
    pub fn sync(&self) -> Result<()> {
        self.runs.sync_data().with_context(|| {
            format!(
                "cannot write {}",
                self.folder.path.join(RUNS_FILE).display()
            )
        })
    }

    /// Notes the time at which the last row was taken.
    pub fn finish(&mut self) -> Result<()> {
        self.folder.manifest.finished = now();
        write_manifest(&self.folder.path, &self.folder.manifest)
    }

    /// Adds one whole trace, or nothing.
    pub fn add_trace(&mut self, trace: Vec<TraceRow>) -> Result<()> {
        self.folder.traces.extend(trace);
        replace(
            &self.folder.path.join(TRACES_FILE),
            &TraceRow::to_file(&self.folder.traces),
        )
    }
}

fn now() -> Option<String> {
    let seconds = UNIX_EPOCH.elapsed().ok()?.as_secs();
    Some(DateTime::from_timestamp(seconds.try_into().ok()?, 0)?.to_string())
}

fn write_manifest(folder: &Path, manifest: &Manifest) -> Result<()> {
    let text = serde_json::to_string_pretty(manifest)? + "\n";
    replace(&folder.join(MANIFEST_FILE), text.as_bytes())
}

/// Not for appending: Windows can neither lock nor truncate through such a handle.
pub fn open_for_writing(path: &Path) -> Result<File> {
    OpenOptions::new()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Whether `path` holds nothing, or only what a run leaves when it is killed as it starts.
fn is_unused(path: &Path) -> bool {
    let is_leftover = |entry: fs::DirEntry| {
        let is_empty = entry.metadata().is_ok_and(|metadata| metadata.len() == 0);
        ((entry.file_name() == LOCK_FILE || entry.file_name() == RUNS_FILE) && is_empty)
            || entry.path() == path.join(MANIFEST_FILE).with_extension(PARTIAL)
    };
    fs::read_dir(path)
        .into_iter()
        .flatten()
        .flatten()
        .all(is_leftover)
}

fn check_resumable(folder: &Folder, ours: &Manifest) -> Result<()> {
    let (theirs, path) = (&folder.manifest, folder.path.display());
    if (&theirs.plan, theirs.shard) != (&ours.plan, ours.shard) {
        let key = theirs
            .plan
            .first_difference(&ours.plan)
            .unwrap_or("shard".into());
        bail!(
            "{path} holds a different plan (it differs in `{key}`); choose another folder with --out"
        );
    }
    let describe = |manifest: &Manifest| {
        format!(
            "{} build {} on {} with {} cores",
            manifest.program.profile,
            manifest.program.commit,
            manifest.machine.cpu,
            manifest.machine.cores
        )
    };
    ensure!(
        (&theirs.program, &theirs.machine) == (&ours.program, &ours.machine),
        "{path} holds timings of another build or machine ({}; this is {}); choose another folder with --out",
        describe(theirs),
        describe(ours),
    );
    let commit = |manifest: &Manifest| manifest.outside_commit.clone().unwrap_or("unknown".into());
    ensure!(
        theirs.outside_commit == ours.outside_commit,
        "{path} holds timings of another commit of the outside solvers ({}; this is {}); choose another folder with --out",
        commit(theirs),
        commit(ours),
    );
    Ok(())
}

/// Writes a file whole or not at all.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let partial = path.with_extension(PARTIAL);
    let write = || {
        let mut file = File::create(&partial)?;
        file.write_all(bytes)?;
        file.sync_data()?;
        fs::rename(&partial, path)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// A folder under `results` for this plan and build: an unfinished one if there is one, else a new one.
pub fn default_folder(manifest: &Manifest) -> Result<PathBuf> {
    let name = manifest
        .plan
        .name
        .replace(|letter: char| !letter.is_alphanumeric(), "-");
    let stem = format!(
        "{name:.60}-{:08x}",
        twox_hash::XxHash3_64::oneshot(&serde_json::to_vec(manifest)?) as u32
    );
    let mut candidates =
        (1..).map(|number: u32| Path::new("results").join(format!("{stem}-{number}")));
    let is_free = |path: &PathBuf| {
        Folder::open(path).map_or_else(
            |_| is_unused(path),
            |folder| !folder.missing_rows().is_empty(),
        )
    };
    candidates
        .find(is_free)
        .context("no free folder under results")
}
