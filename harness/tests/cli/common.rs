use std::path::{Path, PathBuf};
use std::process::Command;

use hullbench_reports::exhibit::Exhibits;
use hullbench_reports::record::{Folder, Row};
use hullbench_reports::report::exhibits;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_hullbench");

/// An empty working directory.
pub struct Desk(TempDir);

pub struct Said {
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).args(line.split(' '));
        command
    }

    /// Runs hullbench with the words of `line`, and asserts its exit status.
    pub fn run(&self, status: i32, line: &str) -> Said {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}\n{out}\n{err}");
        Said { out, err }
    }

    pub fn rows(&self, folder: &str) -> Vec<Row> {
        Folder::open(&self.path(folder)).unwrap().rows
    }

    /// The page of the folder `r`, after `change` has edited each row.
    pub fn page(&self, change: impl Fn(&mut Row)) -> Exhibits {
        let mut folder = Folder::open(&self.path("r")).unwrap();
        folder.rows.iter_mut().for_each(change);
        exhibits(&[folder])
    }

    /// Copies the records of `from` to `to`, keeping the rows for which `change` returns true.
    pub fn edited_copy(&self, from: &Path, to: &str, mut change: impl FnMut(&mut Row) -> bool) {
        std::fs::create_dir_all(self.path(to)).unwrap();
        std::fs::copy(
            from.join("manifest.json"),
            self.path(to).join("manifest.json"),
        )
        .unwrap();
        let lines = Folder::open(from)
            .unwrap()
            .rows
            .into_iter()
            .filter_map(|mut row| change(&mut row).then(|| row.to_line()));
        std::fs::write(
            self.path(to).join("runs.csv"),
            [Row::HEADER.into(), lines.flatten().collect::<Vec<u8>>()].concat(),
        )
        .unwrap();
    }
}

/// A result folder written by the first release. It must never be regenerated.
pub fn fixture() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1")
}

/// A result folder with tasks, in format 2. It must never be regenerated either.
pub fn task_fixture() -> PathBuf {
    fixture().with_file_name("format-2")
}
