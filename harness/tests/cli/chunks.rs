//! `solve` and `vertices` on files that do not fit in `--memory`.

use std::fs::File;

use hullbench_scenarios::files::write_npy;
use polars::prelude::{Column, DataFrame, ParquetWriter};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::Desk;
use crate::solve::answers;

const ROWS: usize = 30_000;

/// The same points as .npy, as Parquet with a label, and as a folder of three parts; and queries around them.
fn desk_with(change: impl FnOnce(&mut [f64])) -> Desk {
    let (desk, mut stream) = (Desk::new(), ChaCha8Rng::seed_from_u64(1));
    let mut value = |_| (0..4).map(|_| stream.random_range(-1.0..1.0)).sum::<f64>();
    let mut values: Vec<f64> = (0..3 * ROWS).map(&mut value).collect();
    let queries: Vec<f64> = (0..3 * 50).map(|at| 2.0 * value(at)).collect();
    change(&mut values);
    write_npy(&desk.path("p.npy"), &values, 3).unwrap();
    write_npy(&desk.path("q.npy"), &queries, 3).unwrap();
    let ids = Column::new(
        "name".into(),
        Vec::from_iter((0..ROWS).map(|row| format!("p{row}"))),
    );
    let coordinate = |(at, name): (usize, &str)| {
        Column::new(
            name.into(),
            Vec::from_iter(values.iter().copied().skip(at).step_by(3)),
        )
    };
    let columns = [ids]
        .into_iter()
        .chain(["x", "y", "z"].into_iter().enumerate().map(coordinate));
    let frame = DataFrame::new(ROWS, columns.collect()).unwrap();
    std::fs::create_dir(desk.path("parts")).unwrap();
    for (name, first, count) in [
        ("p.parquet", 0, ROWS),
        ("parts/part-1.parquet", 0, 7000),
        ("parts/part-2.parquet", 7000, 3000),
        ("parts/part-10.parquet", 10_000, ROWS),
    ] {
        let writer = ParquetWriter::new(File::create(desk.path(name)).unwrap());
        writer
            .with_row_group_size(Some(11_000))
            .finish(&mut frame.slice(first, count))
            .unwrap();
    }
    desk
}

const FILES: [&str; 3] = ["p.npy", "p.parquet", "parts"];

#[test]
fn every_format_gives_the_answers_and_the_vertices_that_it_gives_in_memory() {
    let desk = desk_with(|values| values[3 * 12_345 + 1] = f64::NAN);
    for file in FILES {
        let both = |line: &str| {
            ["", " --memory 1MB"]
                .map(|flag| desk.run(0, &format!("{line} --skip-incomplete{flag}")))
        };
        let [whole, chunked] = both(&format!("solve {file} q.npy --project --json"));
        assert!(!whole.err.contains("sweep"));
        for part in [
            "read in chunks",
            "sweep 1, finding",
            "sweep 2, proving",
            "skipped 1 incomplete row",
        ] {
            assert!(chunked.err.contains(part), "{}", chunked.err);
        }
        let [whole, chunked] = [whole, chunked].map(|said| answers(&said.out));
        assert_eq!((whole.len(), chunked.len()), (50, 50));
        for (whole, chunked) in whole.iter().zip(&chunked) {
            assert_eq!(whole["verdict"], chunked["verdict"]);
            let [a, b] = [whole, chunked].map(|answer| answer["distance"].as_f64().unwrap());
            assert!((a - b).abs() <= 1e-9 * a);
            if a > 0.0 {
                let rows = |answer: &serde_json::Value| {
                    Vec::from_iter(
                        answer["nearest_weights"]
                            .as_array()
                            .unwrap()
                            .iter()
                            .map(|term| term[0].clone()),
                    )
                };
                assert_eq!(rows(whole), rows(chunked));
            }
        }
        for columns in ["", " --columns 1,2"] {
            let [whole, chunked] = ["1GB", "1MB"].map(|size| {
                let said = desk.run(
                    0,
                    &format!(
                        "vertices {file} --skip-incomplete --out v.csv --memory {size}{columns}"
                    ),
                );
                assert_eq!(said.err.contains("sweep 3"), size == "1MB");
                (said.out, desk.read("v.csv"))
            });
            assert_eq!(whole, chunked);
        }
    }
}

#[test]
fn a_bad_value_is_reported_as_in_memory_and_spares_the_earlier_output() {
    let desk = desk_with(|values| values[3 * 29_000 + 2] = f64::INFINITY);
    desk.write("a.csv", "earlier");
    for file in FILES {
        for line in [
            format!("solve {file} q.npy --out a.csv"),
            format!("vertices {file} --out a.csv"),
        ] {
            let (whole, chunked) = (
                desk.run(2, &line),
                desk.run(2, &format!("{line} --memory 1MB")),
            );
            assert!(chunked.err.contains("row 29000"), "{}", chunked.err);
            assert_eq!(whole.err.lines().last(), chunked.err.lines().last());
            assert_eq!((&*chunked.out, &*desk.read("a.csv")), ("", "earlier"));
        }
    }
}

#[test]
fn what_cannot_be_done_in_chunks_is_refused_with_advice_that_works() {
    let desk = desk_with(|_| ());
    for flags in [
        "q.npy --depth",
        "q.npy --along 0",
        "--leave-one-out",
        "q.npy --solver wolfe",
    ] {
        let said = desk.run(2, &format!("solve p.npy {flags} --memory 1MB"));
        assert!(
            said.err.contains("cannot be done in chunks") && !said.err.contains("sweep"),
            "{}",
            said.err
        );
        let size = said
            .err
            .split_once("needs ")
            .unwrap()
            .1
            .split_once(" of memory")
            .unwrap()
            .0
            .replace(' ', "");
        assert!(
            !desk
                .run(0, &format!("solve p.npy q.npy --depth --memory {size}"))
                .err
                .contains("chunks")
        );
    }
    desk.write("p.csv", &"1,2,3\n".repeat(ROWS));
    for line in [
        "solve p.csv q.npy",
        "vertices p.csv",
        "vertices p.npy --transpose",
    ] {
        let said = desk.run(2, &format!("{line} --memory 1MB"));
        assert!(
            said.err.contains(
                "in chunks; save the points, one to a row, as a plain .npy or Parquet file"
            ),
            "{}",
            said.err
        );
    }
    assert!(
        desk.run(2, "vertices p.npy --memory 1kB")
            .err
            .contains("need about")
    );
    for size in ["lots", "0", "-5MB"] {
        assert!(
            desk.run(2, &format!("vertices p.npy --memory {size}"))
                .err
                .contains("such as 500MB")
        );
    }
}
