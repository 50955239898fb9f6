//! Files that are too large for their room.

use std::path::Path;
use std::time::{Duration, SystemTime};

use hullbench_files::{Dataset, read_dataset, write_npy};
use tempfile::TempDir;

use crate::common::{assert_refused, assert_says, file, gzip, load, options};
use crate::parquet::{lists, numbers, parquet, words};

const ROWS: usize = 3000;

fn values() -> Vec<f64> {
    (0..4 * ROWS).map(|at| (at as f64).sin()).collect()
}

fn in_chunks(path: &Path) -> Dataset {
    read_dataset(path, &options(|options| options.room = Some(1000))).unwrap()
}

#[test]
fn vectors_and_labels_come_right_in_any_order() {
    let (folder, values) = (TempDir::new().unwrap(), values());
    let names: Vec<String> = (0..ROWS).map(|row| format!("p{row}")).collect();
    let table = parquet(vec![
        (
            "name",
            words(&Vec::from_iter(names.iter().map(String::as_str))),
        ),
        ("vector", lists(&[4; ROWS], numbers(&values))),
    ]);
    let dataset = in_chunks(&file(&folder, "p.parquet", table));
    assert_says(
        &dataset.notes[0],
        &["3000 rows, 4 columns", "read in chunks"],
    );
    let chunks = dataset.chunks.as_ref().unwrap();
    for (first, end) in [
        (0, 7),
        (7, 900),
        (900, 1700),
        (1700, 3000),
        (5, 6),
        (1499, 1501),
        (1501, 1502),
    ] {
        let mut read = vec![0.0; 4 * (end - first)];
        chunks.read(first, &mut read).unwrap();
        assert_eq!(read, values[4 * first..4 * end]);
    }
    assert!(chunks.read(ROWS - 1, &mut [0.0; 8]).is_err());
    let rows = [0, 1, 1023, 1024, 1500, 2999];
    let labels = chunks.labels_at(&dataset.labels, &rows).unwrap();
    assert!((0..rows.len()).all(|place| labels[0].get(place) == names[rows[place]]));
}

#[test]
fn a_file_that_shrinks_changes_or_goes_is_an_error() {
    type Change = fn(&Path) -> std::io::Result<()>;
    fn open(path: &Path) -> std::io::Result<std::fs::File> {
        std::fs::File::options().write(true).open(path)
    }
    let changes: [(Change, &str); 3] = [
        (|path| open(path)?.set_len(2000), "shrank from"),
        (
            |path| open(path)?.set_modified(SystemTime::now() + Duration::from_secs(5)),
            "changed",
        ),
        (|path| std::fs::remove_file(path), "was removed"),
    ];
    for (change, words) in changes {
        let folder = TempDir::new().unwrap();
        let (array, parts) = (folder.path().join("p.npy"), folder.path().join("parts"));
        write_npy(&array, &values(), 4).unwrap();
        std::fs::create_dir(&parts).unwrap();
        let part = file(
            &folder,
            "parts/0.parquet",
            parquet(vec![("x", numbers(&values()))]),
        );
        for (opened, changed) in [(&array, &array), (&parts, &part)] {
            let chunks = in_chunks(opened).chunks.unwrap();
            change(changed).unwrap();
            let outcome = chunks.read(chunks.rows() - 1, &mut vec![0.0; chunks.cols()]);
            let name = changed.file_name().unwrap().to_str().unwrap();
            assert_refused(outcome.map_err(|error| error.to_string()), &[name, words]);
        }
    }
}

#[test]
fn other_formats_are_refused_with_the_format_to_save() {
    let folder = TempDir::new().unwrap();
    write_npy(&folder.path().join("p.npy"), &values(), 4).unwrap();
    let array = std::fs::read(folder.path().join("p.npy")).unwrap();
    for (name, bytes, cause) in [
        ("p.csv", "1,2\n".repeat(100).into_bytes(), "text cannot"),
        ("p.csv.gz", gzip("1,2\n".repeat(100_000)), "cannot be read"),
        (
            "p.obj",
            "v 1 2 3\n".repeat(100).into_bytes(),
            "this format cannot",
        ),
        ("p.npy.gz", gzip(array), "gzip cannot"),
    ] {
        let outcome = load(name, bytes, |options| options.room = Some(1000));
        assert_refused(
            outcome,
            &[cause, "does not fit in the memory", ".npy or Parquet"],
        );
    }
    // Short first rows suggest more rows than there are.
    let text = "0,0\n".repeat(20_000) + &format!("0.{0},0.{0}\n", "1".repeat(15)).repeat(20_000);
    let dataset = load("p.csv", text, |options| options.room = Some(700_000)).unwrap();
    assert_eq!(dataset.matrix.rows(), 40_000);
}
