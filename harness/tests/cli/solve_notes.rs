//! The notes on rounding, and that their advice works.

use crate::common::Desk;
use crate::solve::answers;

const SIMPLEX: &str = "a,b,c\n1,0,0\n0,1,0\n0,0,1\n";

/// The flag and the value that a note gives.
fn advice(err: &str, flag: &str) -> Option<String> {
    let value = err.split_once(flag)?.1.split(' ').nth(1)?;
    Some(format!("{flag} {value}"))
}

/// Asserts that the advised `--atol` is at most `most`, and leads to `counts`.
fn assert_mended(points: &str, queries: &str, most: f64, counts: &str) {
    let desk = Desk::new();
    desk.write("p.csv", points);
    desk.write("q.csv", queries);
    for flags in ["", " --project", " --json"] {
        let said = desk.run(0, &format!("solve p.csv q.csv{flags}"));
        let atol = advice(&said.err, "--atol").expect(&said.err);
        assert!(atol[7..].parse::<f64>().unwrap() <= most, "{atol}");
        let said = desk.run(0, &format!("solve p.csv q.csv {atol}"));
        assert!(said.out.contains(counts), "{}", said.out);
        assert_eq!(advice(&said.err, "--atol"), None);
    }
}

#[test]
fn compositions_with_a_few_decimals() {
    let row = |at: usize| {
        let parts = [at % 17 + 1, at % 29 + 1, at % 7 + 1].map(|part| part as f64);
        let [a, b, c] = parts.map(|part| part / parts.iter().sum::<f64>());
        format!("{a:.4},{b:.4},{c:.4}\n")
    };
    let rows: String = (0..12_000).map(row).collect();
    let queries = format!("a,b,c\n{rows}0.5000,0.5000,0.0100\n");
    assert_mended(SIMPLEX, &queries, 1e-4, "12000 inside, 1 outside");
}

#[test]
fn single_precision() {
    let [a, b, c] = [0.1_f32, 0.2, 0.7].map(f64::from);
    assert_mended(SIMPLEX, &format!("a,b,c\n{a},{b},{c}\n"), 1e-6, "1 inside");
}

#[test]
fn the_mean_of_a_constant_column() {
    let rows: String = (0..1000).map(|row| format!("{row},273.15\n")).collect();
    let mean = (0..1000).fold(0.0, |sum, _| sum + 273.15) / 1000.0;
    let queries = format!("x,y\n499.5,{mean}\n499.5,274\n");
    assert_mended(
        &format!("x,y\n{rows}"),
        &queries,
        1e-9,
        "1 inside, 1 outside",
    );
}

#[test]
fn a_coarse_column_does_not_set_the_allowance_for_fine_ones() {
    let points = "a,b,price\n1,0,0\n0,1,0\n1,0,900\n0,1,900\n";
    let queries = "a,b,price\n0.333333,0.666666,12.25\n0.333333,0.666000,99.99\n";
    assert_mended(points, queries, 1e-6, "1 inside, 1 outside");
}

#[test]
fn the_advice_holds_by_radius_too() {
    let desk = Desk::new();
    desk.write("p.csv", SIMPLEX);
    desk.write("q.csv", "a,b,c\n0.3333,0.3333,0.3333\n");
    let atol = advice(&desk.run(0, "solve p.csv q.csv --no-scale").err, "--atol").unwrap();
    let said = desk.run(0, &format!("solve p.csv q.csv --no-scale {atol}"));
    assert!(said.out.contains("1 inside"));
}

#[test]
fn clear_misses_and_grids_get_no_note() {
    let desk = Desk::new();
    desk.write("p.csv", "x,y\n0,0\n1,0\n0,1\n");
    for queries in ["1,1\n2,0\n", "0.5,0.6\n0.1,1.0\n", "0.500003,0.500001\n"] {
        desk.write("q.csv", &format!("x,y\n{queries}"));
        let said = desk.run(0, "solve p.csv q.csv");
        assert!(said.out.contains("0 inside"));
        assert_eq!(advice(&said.err, "--atol"), None);
    }
    assert!(
        desk.run(2, "solve p.csv q.csv --atol -1")
            .err
            .contains("atol")
    );
}

/// Compounds of up to six atoms of each of four elements, with their fractions written by `write`.
fn compounds(write: impl Fn(f64) -> String) -> String {
    let row = |at: usize| {
        let atoms = [1, 7, 49, 343].map(|place| (at / place % 7) as f64);
        let parts = atoms.map(|count| count / atoms.iter().sum::<f64>());
        let mixing = 1.0 - parts.iter().map(|part| part * part).sum::<f64>();
        let energy = -mixing * (0.3 + (at * at % 101) as f64 / 60.0);
        format!("{},{energy:.3}\n", parts.map(&write).join(","))
    };
    let rows: String = ([1, 7, 49, 343].into_iter().chain((9..2401).step_by(11)))
        .map(row)
        .collect();
    format!("a,b,c,d,e\n{rows}")
}

#[test]
fn ranges_that_rounding_decides_are_told_with_the_atol_that_settles_them() {
    let desk = Desk::new();
    desk.write("exact.csv", &compounds(|part| part.to_string()));
    desk.write("rounded.csv", &compounds(|part| format!("{part:.6}")));
    let lows = |command: &str| {
        let said = desk.run(0, &format!("solve {command} --along e --json"));
        let lows: Vec<_> = (answers(&said.out).iter())
            .map(|line| line["low"].as_f64())
            .collect();
        let note = said
            .err
            .lines()
            .find(|line| line.contains("decides the range"));
        (lows, note.and_then(|note| advice(note, "--atol")))
    };
    let agree = |some: &[Option<f64>], others: &[Option<f64>]| {
        (some.iter().zip(others)).all(|(a, b)| (a.unwrap_or(9.0) - b.unwrap_or(9.0)).abs() < 1e-3)
    };
    for (exact, rounded) in [
        ("exact.csv exact.csv", "rounded.csv rounded.csv"),
        ("exact.csv exact.csv", "exact.csv rounded.csv"),
        ("exact.csv --leave-one-out", "rounded.csv --leave-one-out"),
    ] {
        let ((truth, no_note), (found, atol)) = (lows(exact), lows(rounded));
        assert!(no_note.is_none() && !agree(&truth, &found), "{rounded}");
        let atol = atol.expect(rounded);
        assert!(atol[7..].parse::<f64>().unwrap() <= 5e-6, "{atol}");
        let (settled, no_note) = lows(&format!("{rounded} {atol}"));
        assert!(
            no_note.is_none() && agree(&truth, &settled),
            "{rounded} {atol}"
        );
    }
    // This forgives the rounding in a verdict, but not in a range.
    assert!(lows("rounded.csv rounded.csv --atol 1e-6").1.is_some());
}

#[test]
fn the_atol_that_is_tried_on_one_range_settles_it_among_many() {
    let desk = Desk::new();
    let exact = "a,b,c,e\n1,0,0,0\n0,1,0,0\n0,0,1,0\n0.5,0.5,0,-2\n0,0.5,0.5,-2\n0.5,0,0.5,-2\n";
    desk.write("p.csv", &format!("{exact}0.333333,0.333333,0.333333,-1\n"));
    let said = desk.run(0, "solve p.csv p.csv --along e");
    assert!(said.err.contains("range of query 6"), "{}", said.err);
    let atol = advice(&said.err, "--atol").unwrap();
    let said = desk.run(0, &format!("solve p.csv p.csv --along e --json {atol}"));
    assert!((answers(&said.out)[6]["low"].as_f64().unwrap() + 2.0).abs() < 1e-5);
    assert_eq!(advice(&said.err, "--atol"), None);
}

#[test]
fn ranges_that_rounding_only_blurs_get_no_note() {
    let desk = Desk::new();
    let row = |at: usize| {
        let [x, y, z] = [1.0, 2.3, 3.7].map(|rate| (rate * at as f64).sin());
        format!("{x:.6},{y:.6},{z:.6}\n")
    };
    desk.write("p.csv", &(0..100).map(row).collect::<String>());
    desk.write("q.csv", &(0..400).map(row).collect::<String>());
    let said = desk.run(0, "solve p.csv q.csv --along 2");
    assert_eq!(advice(&said.err, "--atol"), None);
}

#[test]
fn vertices_hidden_by_an_outlier_are_told_with_the_eps_that_finds_them() {
    let desk = Desk::new();
    desk.write("p.csv", "x,y\n1,\n0,3\n0,-3\n5,-3\n5,1e11\n");
    let said = desk.run(0, "vertices p.csv --json --skip-incomplete");
    assert_eq!(said.out.matches(',').count(), 2);
    let eps = advice(&said.err, "--eps").expect(&said.err);
    let said = desk.run(0, &format!("vertices p.csv --json --skip-incomplete {eps}"));
    assert_eq!(
        (said.out.as_str(), advice(&said.err, "--eps")),
        ("[1,2,3,4]\n", None)
    );
}
