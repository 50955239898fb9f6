//! A seeded mutation fuzzer for the text and mesh parsers. Whatever the bytes, they neither panic nor dawdle.
//!
//! `FUZZ_SECONDS=600 FUZZ_SEED=1 cargo test --workspace --test files -- --ignored fuzz`

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use hullbench_files::{Dataset, Decimal, ReadOptions, read_dataset, read_datasets};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Random;
use tempfile::TempDir;

use crate::common::{file, options};
use crate::meshes::MESHES;
use crate::round_trip::random_text;

const TOKENS: &str = ",¦;¦\t¦|¦ ¦\n¦\r¦\r\n¦\"¦\"\"¦\\¦#¦# ¦%¦//¦```¦.¦-¦(¦)¦/¦e¦0¦1¦NA¦inf¦1e999¦1,234¦1.234¦TRUE¦$¦€¦ kg¦é¦−¦１\
    ¦\u{feff}¦\u{a0}¦\0¦\u{1a}¦Total¦sep=;\n¦---¦Source: a b c¦id¦#N/A¦99999999999999999999¦18446744073709551615¦v ¦f ¦OFF¦n\
    ¦element vertex 2\n¦property list a b c\n¦property float x\n¦end_header\n";

fn mutate(bytes: &mut Vec<u8>, tokens: &[&str], random: &mut Random) {
    let start = random.random_range(0..=bytes.len());
    let end = bytes
        .len()
        .min(start + [1, 1, 3, 10, 60].choose(random).unwrap());
    let token = tokens.choose(random).unwrap().as_bytes();
    let (range, new) = match random.random_range(0..16) {
        0..5 => (start..start, token.to_vec()),
        5..8 => (start..end, token.to_vec()),
        8..11 => (start..end, Vec::new()),
        11 => (start..end, vec![random.random()]),
        12 => (start..bytes.len(), Vec::new()),
        13 => (0..start, Vec::new()),
        14 => (
            start..start,
            bytes[start..end].repeat(random.random_range(1..4)),
        ),
        _ => {
            let old = bytes.get(start).copied();
            let each = bytes.iter().flat_map(|byte| {
                if Some(*byte) == old {
                    token
                } else {
                    std::slice::from_ref(byte)
                }
            });
            (0..bytes.len(), each.copied().take(1 << 13).collect())
        }
    };
    bytes.splice(range, new);
}

fn random_options(random: &mut Random) -> ReadOptions {
    options(|options| {
        for _ in 0..random.random_range(0..3) {
            match random.random_range(0..11) {
                10 => options.qhull = true,
                0 => options.header = Some(random.random()),
                1 => options.transpose = true,
                2 => options.skip_incomplete = true,
                3 => options.by_position = true,
                4 => options.comments = Some(random.random()),
                5 => options.skip_rows = random.random_range(0..3),
                6 => options.skip_footer = Some(random.random_range(0..3)),
                7 => options.delimiter = b",; \t.#".choose(random).copied(),
                8 => options.decimal = [Decimal::Point, Decimal::Comma].choose(random).copied(),
                _ => {
                    options.columns = vec![
                        (*["0", "1-2", "x", "2"].choose(random).unwrap()).into();
                        random.random_range(1..3)
                    ]
                }
            }
        }
    })
}

fn check(dataset: &Dataset) {
    assert!(
        dataset
            .matrix
            .as_slice()
            .iter()
            .all(|value| value.abs() <= 1e300)
    );
    assert!(dataset.notes.len() == 1 && !dataset.notes[0].contains(['\n', '\r']));
    assert!(dataset.rounding().len() == dataset.matrix.cols() && dataset.file_rows() > 0);
}

/// Mutates what `seed` gives until `is_done`, which is told the number of inputs so far.
fn fuzz(
    first: u64,
    seed: fn(&mut Random) -> String,
    extensions: &[&str],
    is_done: impl Fn(u64) -> bool,
) {
    let (folder, tokens) = (
        TempDir::new().unwrap(),
        TOKENS.split('¦').collect::<Vec<_>>(),
    );
    let (mut count, mut failures) = (0, Vec::new());
    while !is_done(count) && failures.len() < 10 {
        let random = &mut Random::seed_from_u64((first << 32) + count);
        let mut bytes = seed(random).into_bytes();
        let original = file(&folder, "original", &bytes);
        (0..random.random_range(1..8)).for_each(|_| mutate(&mut bytes, &tokens, random));
        let path = file(
            &folder,
            &format!("a.{}", extensions.choose(random).unwrap()),
            &bytes,
        );
        let (options, start) = (random_options(random), Instant::now());
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            if let Ok(dataset) = read_dataset(&path, &options) {
                check(&dataset);
            }
            if count % 4 == 0
                && let Ok((points, queries)) = read_datasets(&original, &path, &options)
            {
                check(&queries);
                assert_eq!(points.matrix.cols(), queries.matrix.cols());
            }
        }));
        if outcome.is_err() || start.elapsed() > Duration::from_secs(5) {
            failures.push(format!(
                "{:?} with {options:?}",
                bytes.escape_ascii().to_string()
            ));
        }
        // Writing over a file is slower than writing a new one.
        [original, path]
            .iter()
            .for_each(|path| std::fs::remove_file(path).unwrap());
        count += 1;
    }
    println!("{count} inputs");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn random_mesh(random: &mut Random) -> String {
    (*MESHES.choose(random).unwrap()).into()
}

fn at_length(seed: fn(&mut Random) -> String, extensions: &[&str]) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |value| value.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS", 600));
    fuzz(setting("FUZZ_SEED", 1), seed, extensions, |_| {
        Instant::now() > end
    });
}

#[test]
fn a_few_mutations_are_survived() {
    fuzz(0, random_text, &["csv"], |count| count == 1000);
    fuzz(0, random_mesh, &["txt", "obj", "off"], |count| {
        count == 1000
    });
}

#[test]
#[ignore = "takes ten minutes"]
fn fuzz_text() {
    at_length(random_text, &["csv"]);
}

#[test]
#[ignore = "takes ten minutes"]
fn fuzz_meshes() {
    at_length(random_mesh, &["txt", "obj", "off"]);
}
