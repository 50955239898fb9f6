use std::io::Write;
use std::path::PathBuf;

use flate2::write::GzEncoder;
use hullbench_files::{Dataset, ReadOptions, read_dataset, read_datasets};
use tempfile::TempDir;

pub const CLEAN: [f64; 6] = [1.5, -2.0, 3.0, 4.25, 1000.5, 6.0];

pub fn file(folder: &TempDir, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// With labels.
pub fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.labels = true;
    change(&mut options);
    options
}

pub fn load(
    name: &str,
    bytes: impl AsRef<[u8]>,
    change: impl FnOnce(&mut ReadOptions),
) -> Result<Dataset, String> {
    let folder = TempDir::new().unwrap();
    read_dataset(&file(&folder, name, bytes), &options(change)).map_err(|error| error.to_string())
}

/// The queries, as they are paired with the points.
pub fn paired(
    points: impl AsRef<[u8]>,
    queries: impl AsRef<[u8]>,
    change: impl FnOnce(&mut ReadOptions),
) -> Result<Dataset, String> {
    let folder = TempDir::new().unwrap();
    let (points, queries) = (
        file(&folder, "p.csv", points),
        file(&folder, "q.csv", queries),
    );
    read_datasets(&points, &queries, &options(change))
        .map(|(_, queries)| queries)
        .map_err(|error| error.to_string())
}

pub fn read_with(
    bytes: impl AsRef<[u8]>,
    change: impl FnOnce(&mut ReadOptions),
) -> Result<(Vec<f64>, usize), String> {
    load("points.txt", bytes, change)
        .map(|dataset| (dataset.matrix.as_slice().to_vec(), dataset.matrix.cols()))
}

pub fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<f64>, usize), String> {
    read_with(bytes, |_| ())
}

pub fn picks(columns: &str) -> impl FnOnce(&mut ReadOptions) {
    |options| options.columns = columns.split(',').map(String::from).collect()
}

pub fn label<'a>(dataset: &'a Dataset, name: &str) -> Vec<&'a str> {
    let label = dataset
        .labels
        .iter()
        .find(|label| label.name == name)
        .unwrap();
    (0..dataset.file_rows()).map(|row| label.get(row)).collect()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes.as_ref()).unwrap();
    packer.finish().unwrap()
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "{text}\nlacks one of {parts:?}"
    );
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, String>, parts: &[&str]) {
    assert_says(&result.unwrap_err(), parts);
}
