//! Lines and depths, against a linear program and against shapes with known answers.

use hullbench_solvers::check::Checker;
use hullbench_solvers::{Crossing, End, Hull, InputError, Options, Points, Tolerance};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::clouds::{Cloud, KINDS};
use crate::common::{mean, minus, normals, on_threads, stream};

const TOLERANCE: Tolerance = Tolerance::PerColumn(1e-9);

/// The least and the greatest t, by the simplex method.
fn by_linear_program(points: Points, origin: &[f64], direction: &[f64]) -> Option<[f64; 2]> {
    let extreme = |sense| {
        let mut problem = Problem::new(sense);
        let t = problem.add_var(1.0, (-1e4, 1e4));
        let weights: Vec<_> = (0..points.len())
            .map(|_| problem.add_var(0.0, (0.0, 1.0)))
            .collect();
        problem.add_constraint(
            weights.iter().map(|&weight| (weight, 1.0)),
            ComparisonOp::Eq,
            1.0,
        );
        for i in 0..points.dim() {
            let terms = weights
                .iter()
                .enumerate()
                .map(|(row, &weight)| (weight, points.row(row)[i]));
            problem.add_constraint(
                terms.chain([(t, -direction[i])]),
                ComparisonOp::Eq,
                origin[i],
            );
        }
        Some(problem.solve().ok()?.into_solution().ok()?.objective())
    };
    Some([
        extreme(OptimizationDirection::Minimize)?,
        extreme(OptimizationDirection::Maximize)?,
    ])
}

/// The verified range of t on each line.
fn ranges(points: Points, origins: &[f64], directions: &[f64]) -> Vec<Option<[f64; 2]>> {
    let [origins, directions] =
        [origins, directions].map(|values| Points::new(values, points.dim()).unwrap());
    let crossings = Hull::new(points).ray_batch(origins, directions).unwrap();
    let results = Checker::new(points, TOLERANCE).verify_rays(origins, directions, &crossings);
    for (row, result) in results.iter().enumerate() {
        assert_eq!(
            *result,
            Ok(()),
            "{:?} + t {:?}: {:?}",
            origins.row(row),
            directions.row(row),
            crossings[row]
        );
    }
    let range = |crossing| match crossing {
        Crossing::Through { entry, exit } => Some([entry.t, exit.t]),
        _ => None,
    };
    crossings.into_iter().map(range).collect()
}

fn assert_close(found: Option<[f64; 2]>, expected: Option<[f64; 2]>, error: f64) {
    let is_close = match (found, expected) {
        (Some(a), Some(b)) => (0..2).all(|k| (a[k] - b[k]).abs() <= error * (1.0 + b[k].abs())),
        (a, b) => a == b,
    };
    assert!(is_close, "{found:?} is not {expected:?}");
}

#[test]
fn lines_agree_with_a_linear_program_in_any_units() {
    let (mut hits, mut misses) = (0, 0);
    for (seed, (n, dim)) in (0..).zip([(5, 1), (30, 2), (80, 3), (200, 6), (300, 12)]) {
        let mut stream = stream(seed);
        let [values, origins, directions] =
            [n, 24, 24].map(|rows| normals(&mut stream, rows * dim));
        let origins: Vec<f64> = origins
            .iter()
            .map(|value| value * 2.5 / (dim as f64).sqrt())
            .collect();
        let points = Points::new(&values, dim).unwrap();
        let expected: Vec<_> = origins
            .chunks(dim)
            .zip(directions.chunks(dim))
            .map(|(origin, direction)| by_linear_program(points, origin, direction))
            .collect();
        hits += expected.iter().flatten().count();
        misses += expected.iter().filter(|range| range.is_none()).count();
        for (power, offset) in [(0, 0.0), (7, 0.0), (-40, 0.0), (2, 1e5)] {
            let convert = |values: &[f64], offset: f64| -> Vec<f64> {
                let unit = |place: usize| 10f64.powi(power * ((place % dim % 3) as i32 - 1));
                values
                    .iter()
                    .enumerate()
                    .map(|(place, value)| (value + offset) * unit(place))
                    .collect()
            };
            let values = convert(&values, offset);
            let found = ranges(
                Points::new(&values, dim).unwrap(),
                &convert(&origins, offset),
                &convert(&directions, 0.0),
            );
            found
                .into_iter()
                .zip(&expected)
                .for_each(|(found, expected)| assert_close(found, *expected, 1e-7));
        }
    }
    assert!(hits > 30 && misses > 10, "{hits} hits and {misses} misses");
}

/// Lines between lattice points run along faces and edges, and through corners.
#[test]
fn lines_that_graze_a_cube_are_clipped_as_its_slabs_clip_them() {
    let digits = |number: usize, base: usize| {
        [number % base, number / base % base, number / base / base].map(|digit| digit as f64)
    };
    let lattice: Vec<f64> = (0..27).flat_map(|number| digits(number, 3)).collect();
    let lines = (0..125).flat_map(|origin| {
        (14..27).map(move |direction| {
            (
                digits(origin, 5).map(|x| x - 1.0),
                digits(direction, 3).map(|x| x - 1.0),
            )
        })
    });
    let (origins, directions): (Vec<[f64; 3]>, Vec<[f64; 3]>) = lines.unzip();
    let clipped = |origin: &[f64; 3], direction: &[f64; 3]| {
        let [mut low, mut high] = [-1e9_f64, 1e9];
        for (origin, step) in origin.iter().zip(direction) {
            if *step == 0.0 && !(0.0..=2.0).contains(origin) {
                return None;
            } else if *step != 0.0 {
                let [a, b] = [-origin / step, (2.0 - origin) / step];
                (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
            }
        }
        (low <= high).then_some([low, high])
    };
    // The second map turns the cube, so that no coordinate is exact; the third lays it flat in five dimensions.
    type Map = fn(&[f64]) -> Vec<f64>;
    let maps: [Map; 3] = [
        |v| v.to_vec(),
        |v| {
            vec![
                0.3 * v[0] + 0.7 * v[1],
                0.9 * v[1] - 0.1 * v[2],
                v[2] / 3.0 - 0.6 * v[0],
            ]
        },
        |v| {
            vec![
                0.3 * v[0] + 0.7 * v[1],
                0.0,
                0.1 * v[1],
                v[2] / 3.0 - 0.6 * v[0],
                0.7 * v[2] + 0.1 * v[0],
            ]
        },
    ];
    for map in maps {
        let [values, starts, steps] = [&lattice, origins.as_flattened(), directions.as_flattened()]
            .map(|values| values.chunks(3).flat_map(map).collect::<Vec<_>>());
        let found = ranges(
            Points::new(&values, values.len() / 27).unwrap(),
            &starts,
            &steps,
        );
        for ((found, origin), direction) in found.into_iter().zip(&origins).zip(&directions) {
            assert_close(found, clipped(origin, direction), 1e-7);
        }
    }
}

#[test]
fn a_line_across_a_flat_hull_meets_it_once_from_near_or_far() {
    for level in [0.0, 1e-20, 0.3, 5e6] {
        let values = [0.0, 0.0, level, 1.0, 0.0, level, 0.0, 1.0, level];
        for far in [1.0, 1e4] {
            let direction = [0.1, -0.03, 0.7];
            let origins = [[0.2, 0.3, level], [0.6, 0.6, level]]
                .map(|through| minus(&through, &direction.map(|step| far * step)));
            let found = ranges(
                Points::new(&values, 3).unwrap(),
                &origins.concat(),
                &direction.repeat(2),
            );
            assert_close(found[0], Some([far, far]), 1e-7);
            assert_eq!(found[1], None);
        }
    }
}

#[test]
fn a_line_touches_a_corner_or_crosses_a_constant_column_at_any_scale() {
    for scale in [1e-280, 1.0, 1e280] {
        let scaled = |values: &[f64]| values.iter().map(|value| value * scale).collect::<Vec<_>>();
        let values = scaled(&[0.1, 0.3, 0.7, 0.9, 0.2, 0.7, 0.4, 1.1, 0.7]);
        let origins = scaled(&[0.9, 0.0, 0.7, 0.2, 0.0, 0.4]);
        let found = ranges(
            Points::new(&values, 3).unwrap(),
            &origins,
            &scaled(&[0.0, 1.0, 0.0, 0.7, 0.2, 0.3]),
        );
        assert_close(found[0], Some([0.2, 0.2]), 1e-7);
        assert_close(found[1], Some([1.0, 1.0]), 1e-7);
    }
}

#[test]
fn every_line_through_awkward_points_is_proved_alike_on_any_threads() {
    for (seed, kind) in (0..).zip(KINDS) {
        let mut cloud = Cloud::new(kind, 400, 7, 40, seed);
        // A line needs two different points, and sparse rows can be equal.
        for (query, row) in cloud.queries.chunks_mut(7).zip(cloud.values[7..].chunks(7)) {
            query[0] += f64::from(query == row);
        }
        let directions = minus(&cloud.queries, &cloud.values[7..][..40 * 7]);
        let answer = |threads| {
            on_threads(threads, || {
                ranges(cloud.points(), &cloud.queries, &directions)
            })
        };
        // Each line passes through a row at t = −1.
        let found = answer(3);
        assert!(
            found
                .iter()
                .all(|range| range.is_some_and(|[low, high]| low < -0.999 && high > -1.001)),
            "{kind}"
        );
        assert_eq!(found, answer(1));
    }
}

#[test]
fn along_a_column_gives_the_height_above_the_hull() {
    let points = Points::new(&[0.0, 0.0, 0.5, -1.0, 1.0, 0.0], 2).unwrap();
    let queries = Points::new(&[0.5, -0.75, 0.25, 7.0, 1.5, 0.0], 2).unwrap();
    let crossings = Hull::new(points).along_batch(queries, 1).unwrap();
    assert_eq!(
        Checker::new(points, TOLERANCE).verify_along(queries, 1, &crossings),
        vec![Ok(()); 3]
    );
    for (crossing, low) in crossings.iter().zip([-1.0, -0.5]) {
        let Crossing::Through { entry, exit } = crossing else {
            panic!("{crossing:?}")
        };
        assert_close(Some([entry.t, exit.t]), Some([low, 0.0]), 1e-15);
    }
    assert!(matches!(crossings[2], Crossing::Miss { .. }));
}

#[test]
fn depth_is_the_share_of_the_way_from_the_boundary_to_the_mean() {
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let places = [
        [0.0, 0.0],
        [1e-12, 0.0],
        [0.25, 0.1],
        [1.0, 1.0],
        [-1.0, 0.3],
        [0.5, -3.0],
    ];
    let expected = [1.0, 1.0, 0.75, 0.0, 0.0, -2.0];
    // The square is tilted in space, and the last query is lifted off it, by less than the tolerance or by more.
    let embed = |[x, y]: [f64; 2]| {
        [
            0.3 * x + 50.0,
            0.7 * y - 0.1 * x,
            0.2 * x + y / 3.0 + 0.1,
            0.1,
        ]
    };
    let values = square.map(embed);
    let points = Points::new(values.as_flattened(), 4).unwrap();
    for (lift, atol, lifted) in [
        (2e-10, 0.0, Some(0.99)),
        (1e-6, 0.0, None),
        (1e-6, 1e-5, Some(0.99)),
        (0.5, 0.0, None),
    ] {
        let mut queries: Vec<_> = places.into_iter().chain([[0.01, 0.0]]).map(embed).collect();
        queries[6][2] += lift;
        let queries = Points::new(queries.as_flattened(), 4).unwrap();
        let mut options = Options::default();
        options.atol = atol;
        let depths = Hull::with_options(points, options)
            .unwrap()
            .depth_batch(queries)
            .unwrap();
        let results = Checker::new(points, TOLERANCE)
            .with_atol(atol)
            .verify_depths(queries, &depths);
        assert_eq!(results, vec![Ok(()); 7], "{lift}");
        for (depth, expected) in depths
            .iter()
            .zip(expected.map(Some).into_iter().chain([lifted]))
        {
            assert_close(
                depth.value.map(|value| [value; 2]),
                expected.map(|value| [value; 2]),
                1e-8 + atol,
            );
        }
    }
}

#[test]
fn depth_is_proved_and_has_the_sign_of_the_verdict_on_awkward_points() {
    for (seed, kind) in (0..).zip(KINDS) {
        let cloud = Cloud::new(kind, 500, 9, 32, seed);
        let (points, queries) = (cloud.points(), cloud.queries());
        let hull = Hull::new(points);
        let depths = hull.depth_batch(queries).unwrap();
        assert_eq!(
            Checker::new(points, TOLERANCE).verify_depths(queries, &depths),
            vec![Ok(()); 32],
            "{kind}"
        );
        for (depth, is_inside) in depths.iter().zip(hull.contains_batch(queries).unwrap()) {
            assert_eq!(
                Some(depth.value.is_some_and(|value| value > -1e-7)),
                is_inside,
                "{kind}"
            );
        }
        if kind == "normal" {
            let centre = mean(points, &(0..500).collect::<Vec<_>>());
            let [_, t] =
                by_linear_program(points, &centre, &minus(queries.row(0), &centre)).unwrap();
            assert!((depths[0].value.unwrap() - (1.0 - 1.0 / t)).abs() < 1e-8);
        }
    }
}

#[test]
fn forged_crossings_and_depths_are_rejected() {
    let points = Points::new(&[0.0, 0.0, 4.0, 0.0, 0.0, 4.0], 2).unwrap();
    let (hull, checker) = (Hull::new(points), Checker::new(points, TOLERANCE));
    let [origin, direction] = [&[1.0, 1.0], &[1.0, 0.0]].map(|row| Points::new(row, 2).unwrap());
    let Crossing::Through { entry, exit } = hull.ray(origin.row(0), direction.row(0)).unwrap()
    else {
        panic!()
    };
    let is_rejected = |crossing| checker.verify_rays(origin, direction, &[crossing])[0].is_err();
    let forgeries: [fn(&mut End); 5] = [
        |end| end.t -= 1e-6,
        |end| end.t = f64::NAN,
        |end| end.weights = vec![(1, 1.0)],
        |end| end.normal = vec![-1.0, 0.0],
        |end| {
            (end.t, end.point, end.weights) =
                (1.0, vec![2.0, 1.0], vec![(0, 0.25), (1, 0.5), (2, 0.25)])
        },
    ];
    for forge in forgeries {
        let mut exit = exit.clone();
        forge(&mut exit);
        assert!(is_rejected(Crossing::Through {
            entry: entry.clone(),
            exit
        }));
    }
    assert!(is_rejected(Crossing::Through {
        entry: entry.clone(),
        exit: entry
    }));
    for normal in [[0.0, 1.0], [0.0, -1.0], [1.0, 0.0], [0.0, 0.0]] {
        assert!(is_rejected(Crossing::Miss {
            normal: normal.to_vec()
        }));
    }
    for value in [Some(0.5), Some(1.0), None] {
        let mut depths = hull.depth_batch(origin).unwrap();
        depths[0].value = value;
        assert!(checker.verify_depths(origin, &depths)[0].is_err());
    }
    assert_eq!(
        hull.ray(&[1.0, 1.0], &[0.0, 0.0]),
        Err(InputError::ZeroDirection { row: 0 })
    );
    assert!(hull.along_batch(origin, 2).is_err() && hull.ray_batch(points, direction).is_err());
}
