//! The users' files of an experiment, held in memory.

use std::collections::HashMap;
use std::hash::Hasher;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use hullbench_reports::record::Files;
use hullbench_scenarios::Matrix;

/// Points, and their queries if there are any.
pub type Loaded = (Matrix, Option<Matrix>);

/// Reads a file of points, and perhaps a file of queries.
pub type Read<'a> = &'a dyn Fn(&Path, Option<&Path>) -> Result<Loaded>;

pub struct Sources {
    /// The experiment file's folder: where its paths lead from, and where outside solvers start.
    pub directory: PathBuf,
    by_digest: HashMap<String, Loaded>,
}

impl Sources {
    pub(super) fn new(directory: &Path) -> Self {
        Self {
            directory: directory.to_owned(),
            by_digest: HashMap::new(),
        }
    }

    pub(super) fn add(
        &mut self,
        points: &Path,
        queries: Option<&Path>,
        read: Read,
    ) -> Result<Files> {
        let queries_path = queries.map(|path| self.directory.join(path));
        let loaded = read(&self.directory.join(points), queries_path.as_deref())?;
        let mut files = Files::default();
        files.points = points.display().to_string();
        files.queries = queries.map_or(String::new(), |path| path.display().to_string());
        files.digest = digest(&loaded);
        ensure!(
            loaded.1.as_ref().is_none_or(|queries| queries.rows() > 0),
            "{} has no query to race on",
            files.queries
        );
        self.by_digest.insert(files.digest.clone(), loaded);
        Ok(files)
    }

    /// `files` must be of this experiment's plan.
    pub fn get(&self, files: &Files) -> &Loaded {
        &self.by_digest[&files.digest]
    }
}

fn digest((points, queries): &Loaded) -> String {
    let mut hash = twox_hash::XxHash3_64::with_seed(points.cols() as u64);
    hash.write(&(points.rows() as u64).to_le_bytes());
    for matrix in [points].into_iter().chain(queries) {
        hash.write(bytemuck::cast_slice(matrix.as_slice()));
    }
    format!("{:016x}", hash.finish())
}
