//! Points in chunks get the answers that they get in memory.

use std::cell::Cell;
use std::ops::ControlFlow;

use hullbench_solvers::chunks::{ChunkError, ChunkOptions, ChunkedHull, Findings, Step};
use hullbench_solvers::{Hull, InputError, Options, Points, Tolerance, Verdict};
use rand::RngExt;

use crate::agreement::awkward;
use crate::awkward::degenerate_sets;
use crate::common::{mean, normals, radius, stream};

/// As a cluster might do it: each chunk by itself, the last one first.
fn scattered(
    values: &[f64],
    dim: usize,
    height: usize,
) -> impl Fn(&Step) -> Result<Findings, ChunkError> + Copy {
    move |step| {
        let mut all = Findings::default();
        for (index, chunk) in values.chunks(height * dim).enumerate().rev() {
            let mut own = Findings::default();
            step.run(&mut own, index * height, chunk)?;
            step.merge(&mut all, own)?;
        }
        Ok(all)
    }
}

fn in_order(values: &[f64], dim: usize) -> impl Fn(&Step) -> Result<Findings, ChunkError> + Copy {
    move |step| {
        step.sweep(|first_row, chunk| {
            chunk.copy_from_slice(&values[first_row * dim..][..chunk.len()]);
            Ok(())
        })
    }
}

fn within(memory: u64) -> ChunkOptions {
    let mut options = ChunkOptions::default();
    options.memory = memory;
    options
}

/// The checker of all the points accepts every answer. A verdict may differ from that in memory only where a slightly
/// different tolerance changes that too.
fn assert_same_answers(
    place: &str,
    [points, queries]: [Points; 2],
    options: ChunkOptions,
    sweep: impl Fn(&Step) -> Result<Findings, ChunkError> + Copy,
) {
    let in_memory = |factor: f64| {
        let mut scaled = Options::default();
        scaled.tolerance = match options.tolerance {
            Tolerance::Radius(eps) => Tolerance::Radius(factor * eps),
            _ => Tolerance::PerColumn(factor * 1e-9),
        };
        Hull::with_options(points, scaled).unwrap()
    };
    let [strict, hull, lenient] = [0.9, 1.0, 1.1].map(in_memory);
    let [must, may] = [strict, lenient].map(|hull| hull.ask(queries).contains().unwrap().values);
    let chunked = ChunkedHull::new(points.len(), points.dim(), options, sweep).unwrap();
    let verdicts = chunked.query(queries, sweep).unwrap().all().expect(place);
    let projections = chunked.project(queries, sweep).unwrap().all().expect(place);
    let checks = [
        hull.checker().verify_batch(queries, &verdicts),
        hull.checker().verify_projections(queries, &projections),
    ];
    checks
        .concat()
        .into_iter()
        .for_each(|check| check.expect(place));
    for (at, expected) in hull.project_batch(queries).unwrap().into_iter().enumerate() {
        let ([ours, theirs], verdict) = (
            [&projections[at], &expected].map(|found| found.nearest.as_ref().unwrap()),
            &projections[at].verdict,
        );
        for is_inside in [verdicts[at].is_inside(), verdict.is_inside()] {
            let allowed = [must[at], may[at], Some(expected.verdict.is_inside())];
            assert!(
                allowed.contains(&Some(is_inside)),
                "{place}, query {at}: inside is {is_inside}"
            );
        }
        if verdict.is_outside() && expected.verdict.is_outside() {
            assert!(
                ours.distance_low <= theirs.distance && theirs.distance_low <= ours.distance,
                "{place}, query {at}"
            );
            assert!(
                ours.distance - ours.distance_low
                    <= 1e-6 * ours.distance + 1e-12 * radius(points, queries.row(at)),
                "{place}, query {at}"
            );
        }
    }
}

/// `HULLBENCH_TEST_SETS` asks for more sets.
#[test]
fn awkward_sets_get_the_same_answers_however_they_are_cut() {
    for seed in 0..std::env::var("HULLBENCH_TEST_SETS").map_or(100, |sets| sets.parse().unwrap()) {
        let (values, queries, dim) = awkward(seed);
        let [points, queries] = [&values, &queries].map(|values| Points::new(values, dim).unwrap());
        let (sweep, place) = (
            scattered(&values, dim, [1, 7, 50][seed as usize % 3]),
            format!("seed {seed}"),
        );
        assert_same_answers(&place, [points, queries], ChunkOptions::default(), sweep);

        let chunked = ChunkedHull::new(points.len(), dim, ChunkOptions::default(), sweep).unwrap();
        let (found, hull) = (chunked.vertices(sweep).expect(&place).0, Hull::new(points));
        let proofs = hull.prove_vertices(&found.rows).unwrap();
        hull.checker()
            .verify_vertices(&found.rows, &proofs)
            .expect(&place);
    }
}

/// Means of a few rows, pushed away from the middle by all kinds of distances.
fn near_the_faces(points: Points, count: usize, seed: u64) -> Vec<f64> {
    let (mut stream, n) = (stream(seed), points.len());
    let centre = mean(points, &[0, n / 2, n - 1]);
    let query = |at: usize| {
        let rows: Vec<usize> = (0..=at % 3).map(|_| stream.random_range(0..n)).collect();
        let push = [0.0, 1e-9, 3e-9, 1e-7, 1e-3, 1.0, -0.5][at % 7];
        let pushed = |(mix, centre): (f64, &f64)| mix + push * (mix - centre);
        Vec::from_iter(mean(points, &rows).into_iter().zip(&centre).map(pushed))
    };
    (0..count).flat_map(query).collect()
}

#[test]
fn degenerate_sets_get_the_same_answers_in_little_memory() {
    for (n, dim, count) in [
        (3000, 2, 21),
        (3000, 3, 140),
        (3000, 5, 42),
        (2500, 12, 42),
        (2000, 40, 14),
    ] {
        for (kind, values) in degenerate_sets(n, dim, 5) {
            let points = Points::new(&values, dim).unwrap();
            let queries = near_the_faces(points, count, 6);
            let (pair, place) = (
                [points, Points::new(&queries, dim).unwrap()],
                format!("{kind} {n} x {dim}"),
            );
            assert_same_answers(
                &place,
                pair,
                within(400_000 + 30_000 * dim as u64),
                in_order(&values, dim),
            );
        }
    }
}

#[test]
fn the_least_memory_is_enough_for_queries_that_take_many_sweeps() {
    let (n, dim, mut stream) = (6000, 70, stream(9));
    let values = normals(&mut stream, n * dim);
    let points = Points::new(&values, dim).unwrap();
    let sweep = in_order(&values, dim);
    let Err(ChunkError::Memory { needed, .. }) = ChunkedHull::new(n, dim, within(1), sweep) else {
        panic!("one byte was enough");
    };
    // These lie on either side of the boundary, where an answer takes most of m rows.
    let direction = normals(&mut stream, dim);
    let queries = [0.2, 0.28, 0.3, 0.32, 0.4]
        .map(|length| Vec::from_iter(direction.iter().map(|entry| length * entry)))
        .concat();
    assert_same_answers(
        "least memory",
        [points, Points::new(&queries, dim).unwrap()],
        within(needed),
        sweep,
    );
}

/// The verdicts in chunks, with columns of zeros added so that planes are tried, and no sieve.
fn by_planes(values: &[f64], queries: &[f64], dim: usize, options: ChunkOptions) -> Vec<bool> {
    let [values, queries] = [values, queries]
        .map(|values| Vec::from_iter(values.chunks(dim).flat_map(|row| [row, &[0.0; 4]].concat())));
    let (dim, sweep) = (dim + 4, scattered(&values, dim + 4, 500));
    let hull = ChunkedHull::new(values.len() / dim, dim, options, sweep).unwrap();
    hull.contains(Points::new(&queries, dim).unwrap(), sweep)
        .unwrap()
        .all()
        .unwrap()
}

#[test]
fn a_tolerance_by_radius_reaches_the_farthest_row_of_any_chunk() {
    let mut values = normals(&mut stream(1), 3 * 4000);
    // The one far row is in no sample, and on the far side from every query.
    values[3 * 1234..][..3].copy_from_slice(&[-700.0, -700.0, -700.0]);
    values[..3].copy_from_slice(&[9.0, 9.0, 9.0]);
    let gaps = [1e-8, 1e-7, 6e-7, 8e-7, 1e-5];
    let queries: Vec<f64> = gaps.iter().flat_map(|gap| [9.0 + gap; 3]).collect();
    let mut options = ChunkOptions::default();
    options.tolerance = Tolerance::Radius(1e-9);
    assert_eq!(
        by_planes(&values, &queries, 3, options),
        [true, true, true, false, false]
    );
}

#[test]
fn a_row_that_is_no_nearer_can_still_bring_a_query_within_the_tolerance() {
    // In tolerances, the corner is (1.05, 0.5) from the query, and its edge to row 1234 passes through (0.93, 0.9).
    let mut values = [0.3, 0.0, 1.0, 0.0, 0.7, 0.5].repeat(1000);
    values[2 * 1234..][..2].copy_from_slice(&[0.0, 1.0]);
    let query = [0.3 - 1.05e-9, -0.5e-9];
    assert!(
        Hull::new(Points::new(&values, 2).unwrap())
            .query(&query)
            .unwrap()
            .is_inside()
    );
    assert_eq!(
        by_planes(&values, &query, 2, ChunkOptions::default()),
        [true]
    );
}

#[test]
fn the_vertices_are_those_in_memory() {
    for (n, dim, memory) in [
        (20_000, 2, 200_000),
        (20_000, 3, 4_000_000),
        (3000, 5, 4_000_000),
        (600, 10, 2_000_000),
    ] {
        for (kind, values) in degenerate_sets(n, dim, 2) {
            if !["duplicated", "lattice", "sparse", "sorted", "flat"].contains(&kind) {
                continue;
            }
            let (points, sweep) = (Points::new(&values, dim).unwrap(), in_order(&values, dim));
            let expected = Hull::new(points)
                .verified_vertices(|_| ControlFlow::Continue(()))
                .unwrap();
            let hull = ChunkedHull::new(n, dim, within(memory), sweep).unwrap();
            let (found, copies) = hull.vertices(sweep).unwrap();
            assert_eq!(found.rows, expected.rows, "{kind} {n} x {dim}");
            assert!(
                copies
                    .chunks(dim)
                    .eq(found.rows.iter().map(|&row| points.row(row)))
            );
        }
    }
}

#[test]
fn a_row_that_the_tolerance_hides_is_named_by_its_number_in_the_whole_set() {
    let mut values = [0.5; 200];
    values[..8].copy_from_slice(&[0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0]);
    values[2 * 77..][..2].copy_from_slice(&[0.5, -1e-11]);
    let sweep = scattered(&values, 2, 10);
    let hull = ChunkedHull::new(100, 2, ChunkOptions::default(), sweep).unwrap();
    let (found, _) = hull.vertices(sweep).unwrap();
    assert_eq!((found.rows, found.hidden), (vec![0, 1, 2, 3], vec![77]));
}

#[test]
fn vertices_that_do_not_fit_end_the_sweep_early() {
    let turn = |row: usize| (row as f64 * 1e-3).sin_cos();
    let values: Vec<f64> = (0..6000)
        .flat_map(|row| <[f64; 2]>::from(turn(row)))
        .collect();
    let hull = ChunkedHull::new(6000, 2, within(200_000), in_order(&values, 2)).unwrap();
    let mut last_row = 0;
    let outcome = hull.vertices(|step: &Step| {
        step.sweep(|first_row, chunk| {
            last_row = first_row;
            chunk.copy_from_slice(&values[2 * first_row..][..chunk.len()]);
            Ok(())
        })
    });
    assert!(
        matches!(
            outcome,
            Err(ChunkError::Memory {
                needed: 200_001..,
                ..
            })
        ),
        "{outcome:?}"
    );
    assert!(last_row < 2000);
    // Queries that would have used the vertices do without them.
    let queries: Vec<f64> = (0..100)
        .flat_map(|at| [0.99 + 0.02 * f64::from(at % 2), 0.01])
        .collect();
    let inside = hull.contains(Points::new(&queries, 2).unwrap(), in_order(&values, 2));
    assert_eq!(inside.unwrap().all().unwrap(), [true, false].repeat(50));
}

#[test]
fn a_bad_value_names_its_row_in_the_whole_set_unless_it_is_skipped() {
    let mut values = normals(&mut stream(3), 3 * 1000);
    values[3 * 700..][..3].copy_from_slice(&[50.0, 50.0, 50.0]);
    values[3 * 600..3 * 700]
        .iter_mut()
        .skip(1)
        .step_by(3)
        .for_each(|value| *value = f64::NAN);
    let mut options = ChunkOptions::default();
    let error = ChunkedHull::new(1000, 3, options, in_order(&values, 3)).unwrap_err();
    assert!(
        matches!(
            error,
            ChunkError::Input(InputError::BadValue {
                row: 600,
                column: 1,
                ..
            })
        ),
        "{error}"
    );

    options.skip_incomplete = true;
    let sweep = scattered(&values, 3, 64);
    let hull = ChunkedHull::new(1000, 3, options, sweep).unwrap();
    assert_eq!(hull.complete_rows(), 900);
    let verdicts = hull
        .query(Points::new(&[50.0; 3], 3).unwrap(), sweep)
        .unwrap()
        .all();
    assert_eq!(
        verdicts.unwrap(),
        [Verdict::Inside {
            weights: vec![(700, 1.0)]
        }]
    );

    values[3 * 702] = f64::INFINITY;
    let error = ChunkedHull::new(1000, 3, options, scattered(&values, 3, 64)).unwrap_err();
    assert!(
        matches!(
            error,
            ChunkError::Input(InputError::BadValue {
                row: 702,
                column: 0,
                ..
            })
        ),
        "{error}"
    );
    let error = ChunkedHull::new(2, 1, options, scattered(&[f64::NAN; 2], 1, 1)).unwrap_err();
    assert!(matches!(error, ChunkError::NoCompleteRow), "{error}");
}

#[test]
fn points_that_change_in_any_sweep_get_no_answer() {
    let values = normals(&mut stream(4), 10 * 2000);
    let mut changed = values.clone();
    changed[10 * 1500] = changed[10 * 1500].next_up();
    let hull = ChunkedHull::new(
        2000,
        10,
        ChunkOptions::default(),
        scattered(&values, 10, 400),
    )
    .unwrap();
    let error = hull
        .check_unchanged(scattered(&changed, 10, 400))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the points have changed since the first sweep, in rows 1200 to 1599 (counting from 0)"
    );
    for query in [[0.8; 10], [1.5; 10]] {
        let (query, sweeps) = (Points::new(&query, 10).unwrap(), Cell::new(0));
        let changing_after = |count: usize| {
            sweeps.set(0);
            hull.project(query, |step: &Step| {
                let values = if sweeps.replace(sweeps.get() + 1) < count {
                    &values
                } else {
                    &changed
                };
                scattered(values, 10, 400)(step)
            })
        };
        changing_after(usize::MAX).unwrap();
        assert!(sweeps.get() > 0);
        for count in 0..sweeps.get() {
            assert!(
                matches!(changing_after(count), Err(ChunkError::Changed(rows)) if rows == (1200..1600))
            );
        }
    }
    let error = hull
        .vertices(scattered(&values[..10 * 1600], 10, 400))
        .unwrap_err();
    assert!(
        matches!(
            error,
            ChunkError::Uncovered {
                row: 1600,
                rows: 2000
            }
        ),
        "{error}"
    );
}

#[test]
fn few_sweeps_settle_many_queries() {
    let mut stream = stream(8);
    for (dim, count, most) in [(3, 5000, 1), (20, 60, 5)] {
        let (values, queries) = (
            normals(&mut stream, dim * 30_000),
            normals(&mut stream, dim * count),
        );
        let queries: Vec<f64> = queries
            .iter()
            .map(|value| if dim == 3 { 3.0 * value } else { *value })
            .collect();
        let (sweep, mut sweeps) = (in_order(&values, dim), 0);
        let hull = ChunkedHull::new(30_000, dim, within(40_000_000), sweep).unwrap();
        let queries = Points::new(&queries, dim).unwrap();
        let inside = hull.contains(queries, |step: &Step| {
            sweeps += 1;
            sweep(step)
        });
        let expected = Hull::new(Points::new(&values, dim).unwrap())
            .ask(queries)
            .contains();
        assert_eq!(inside.unwrap(), expected.unwrap());
        assert!(sweeps <= most, "{sweeps} sweeps in {dim} dimensions");
    }
}
