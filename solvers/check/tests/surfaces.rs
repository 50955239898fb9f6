//! Surfaces that are not the hull's, which the proof of a polytope must see through.

use hullbench_check::internal::{SHORTCUTS, Surface};
use hullbench_check::{Checker, Points, Tolerance};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Its corners, and its outward normal.
type Simplex = (Vec<u32>, Vec<f64>);

/// The surface of these `simplices`, each with an outward normal of any length. A side that no other simplex
/// shares is joined to the simplex itself. Each `layer` of simplices closes up alone.
fn surface(simplices: &[Simplex], layer: usize) -> Surface {
    let mut surface = Surface {
        rank: simplices[0].0.len(),
        ..Surface::default()
    };
    for (number, (corners, normal)) in simplices.iter().enumerate() {
        for corner in corners {
            let shares_side = |&other: &usize| {
                let theirs = &simplices[other].0;
                other != number
                    && other / layer == number / layer
                    && corners
                        .iter()
                        .all(|row| row == corner || theirs.contains(row))
            };
            let neighbour = (0..simplices.len()).find(shares_side).unwrap_or(number);
            surface.neighbours.push(neighbour as u32);
        }
        let length = normal.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        surface
            .normals
            .extend(normal.iter().map(|entry| entry / length));
        surface.corners.extend(corners);
        surface.planes.push(number as u32);
    }
    surface
}

/// The rows ±e_i, and the simplices of their hull: one for each choice of signs.
fn cross_polytope(dim: usize) -> (Vec<f64>, Vec<Simplex>) {
    let mut rows = vec![0.0; 2 * dim * dim];
    for axis in 0..dim {
        rows[2 * axis * dim + axis] = 1.0;
        rows[(2 * axis + 1) * dim + axis] = -1.0;
    }
    let simplex = |signs: u32| {
        let mut corners: Vec<u32> = (0..dim as u32)
            .map(|axis| 2 * axis + (signs >> axis & 1))
            .collect();
        let normal = corners
            .iter()
            .map(|row| 1.0 - 2.0 * f64::from(row % 2))
            .collect();
        if signs.count_ones() % 2 == 1 {
            corners.swap(0, 1);
        }
        (corners, normal)
    };
    (rows, (0..1 << dim).map(simplex).collect())
}

fn checker(rows: &[f64], dim: usize) -> Checker<'_> {
    Checker::new(Points::trusted(rows, dim), Tolerance::PerColumn(1e-9))
}

fn volume(rows: &[f64], dim: usize, surface: &Surface) -> Option<f64> {
    let facets = checker(rows, dim).verify_facets(Points::trusted(rows, dim), surface);
    facets.ok().map(|facets| facets.volume)
}

/// What a batch would be told of `queries`, if `surface` proves anything. Many are announced, so that any index is built.
fn verdicts(
    rows: &[f64],
    dim: usize,
    surface: &Surface,
    queries: &[f64],
) -> Option<Vec<Option<bool>>> {
    let polytope = checker(rows, dim).prove_polytope(surface, 1 << 20).0?;
    let mut verdicts = vec![None; queries.len() / dim];
    polytope.classify(queries, &vec![0.0; dim], &mut verdicts);
    Some(verdicts)
}

#[test]
fn the_true_surface_proves_its_volume_and_its_verdicts() {
    for dim in 2..=6 {
        let (rows, simplices) = cross_polytope(dim);
        let surface = surface(&simplices, usize::MAX);
        let expected: f64 = (1..=dim).map(|k| 2.0 / k as f64).product();
        assert!((volume(&rows, dim, &surface).unwrap() / expected - 1.0).abs() < 1e-12);
        let queries = [0.999, 1.001]
            .map(|gauge| vec![gauge / dim as f64; dim])
            .concat();
        assert_eq!(
            verdicts(&rows, dim, &surface, &queries).unwrap(),
            [Some(true), Some(false)]
        );
    }
}

/// The gauge of the cross-polytope is the sum of a point's magnitudes. With its dimension, the checker goes from trying
/// every plane to sifting in f32 and to sorting by sector.
#[test]
fn queries_near_the_surface_get_the_verdict_of_their_gauge() {
    let mut stream = ChaCha8Rng::seed_from_u64(1);
    for dim in 2..=8 {
        let (rows, simplices) = cross_polytope(dim);
        let surface = surface(&simplices, usize::MAX);
        // Few queries near the surface are sorted, and many are sifted.
        for one_in in [1, 20] {
            let (mut queries, mut gauges) = (Vec::new(), Vec::new());
            for number in 0..4000 {
                let point =
                    Vec::from_iter((0..dim).map(|_| stream.random_range(-1.0..1.0_f64).powi(3)));
                let gap =
                    stream.random_range(-1.0..1.0) * 10_f64.powf(stream.random_range(-12.0..0.0));
                let gauge = if number % one_in == 0 { 1.0 + gap } else { 0.1 };
                let size: f64 = point.iter().map(|value| value.abs()).sum();
                queries.extend(point.iter().map(|value| value * gauge / size));
                gauges.push(gauge);
            }
            // Each column may miss by 2e-9.
            let tolerance = 2e-9 * dim as f64;
            let verdicts = verdicts(&rows, dim, &surface, &queries).unwrap();
            for (verdict, gauge) in verdicts.into_iter().zip(gauges) {
                let is_right = match verdict {
                    Some(true) => gauge <= 1.0 + tolerance,
                    Some(false) => gauge > 1.0 + 0.999 * tolerance,
                    None => (1.0..1.0 + 1e-6).contains(&gauge),
                };
                assert!(is_right, "{verdict:?} at {gauge}, in {dim} dimensions");
            }
        }
    }
    for name in ["checker: f32 sift", "checker: sectors"] {
        assert!(
            SHORTCUTS
                .iter()
                .any(|shortcut| shortcut.name == name && shortcut.take_wanted()),
            "{name}"
        );
    }
}

#[test]
fn a_surface_that_is_open_misoriented_twice_wound_or_malformed_proves_nothing() {
    for dim in 2..=6 {
        let (rows, simplices) = cross_polytope(dim);
        let edited = |edit: &dyn Fn(&mut Surface)| {
            let mut forged = surface(&simplices, usize::MAX);
            edit(&mut forged);
            forged
        };
        let mut forgeries = vec![
            (
                "twice wound",
                surface(
                    &[simplices.clone(), simplices.clone()].concat(),
                    simplices.len(),
                ),
            ),
            (
                "turned inside out",
                edited(&|forged| forged.normals.iter_mut().for_each(|entry| *entry *= -1.0)),
            ),
            (
                "without a corner",
                edited(&|forged| _ = forged.corners.pop()),
            ),
            (
                "on no row",
                edited(&|forged| forged.corners[0] = 2 * dim as u32),
            ),
            ("on no plane", edited(&|forged| forged.planes[0] = 1 << dim)),
            (
                "beside no simplex",
                edited(&|forged| forged.neighbours[0] = 1 << dim),
            ),
            (
                "not a number",
                edited(&|forged| forged.normals[1] = f64::NAN),
            ),
        ];
        for place in 0..simplices.len() {
            let mut fewer = simplices.clone();
            fewer.remove(place);
            let mut flipped = simplices.clone();
            flipped[place].0.swap(0, 1);
            forgeries.extend([
                ("open", surface(&fewer, usize::MAX)),
                ("misoriented", surface(&flipped, usize::MAX)),
                (
                    "on a neighbour's plane",
                    edited(&|forged| forged.planes[place] ^= 1),
                ),
                (
                    "wrongly joined",
                    edited(&|forged| forged.neighbours.swap(place * dim, place * dim + 1)),
                ),
            ]);
        }
        for (fault, forged) in &forgeries {
            assert_eq!(
                volume(&rows, dim, forged),
                None,
                "{fault}, in {dim} dimensions"
            );
            assert_eq!(
                verdicts(&rows, dim, forged, &rows),
                None,
                "{fault}, in {dim} dimensions"
            );
        }
    }
}

#[test]
fn a_pentagram_is_no_pentagon() {
    let at = |turns: f64| <[f64; 2]>::from((turns * std::f64::consts::TAU / 5.0).sin_cos());
    let rows: Vec<f64> = (0..5).flat_map(|corner| at(f64::from(corner))).collect();
    let joining = |stride: u32| {
        let edge = |from: u32| {
            (
                vec![from, (from + stride) % 5],
                at(f64::from(from) + f64::from(stride) / 2.0).to_vec(),
            )
        };
        surface(&(0..5).map(edge).collect::<Vec<_>>(), usize::MAX)
    };
    assert!((volume(&rows, 2, &joining(1)).unwrap() - 2.377_641_290_737_884).abs() < 1e-12);
    assert_eq!(
        (
            volume(&rows, 2, &joining(2)),
            verdicts(&rows, 2, &joining(2), &rows)
        ),
        (None, None)
    );
}

#[test]
fn a_row_beyond_the_surface_spoils_the_facets_and_is_never_called_outside() {
    for dim in 2..=6 {
        let (corners, simplices) = cross_polytope(dim);
        let surface = surface(&simplices, usize::MAX);
        for (_, normal) in &simplices {
            for gauge in [1.0 + 1e-7, 1.01, 1.5] {
                let beyond: Vec<f64> = normal
                    .iter()
                    .map(|sign| sign * gauge / dim as f64)
                    .collect();
                let rows = [&corners[..], &beyond].concat();
                assert_eq!(volume(&rows, dim, &surface), None);
                let verdicts = verdicts(&rows, dim, &surface, &rows).unwrap();
                assert!(!verdicts.contains(&Some(false)));
            }
        }
    }
}

#[test]
fn a_tilted_plane_spoils_the_facets_and_gives_no_wrong_verdict() {
    for dim in 2..=6 {
        let (rows, mut simplices) = cross_polytope(dim);
        simplices[0].1[0] *= 1.0 + 1e-5;
        let tilted = surface(&simplices, usize::MAX);
        assert_eq!(volume(&rows, dim, &tilted), None);
        for (gauge, wrong) in [(1.0, false), (1.0 + 1e-7, true)] {
            // Each corner of the simplex, drawn a little towards its middle.
            let near = |axis: usize| {
                (0..dim)
                    .map(move |i| gauge * (0.01 / dim as f64 + if i == axis { 0.99 } else { 0.0 }))
            };
            let queries: Vec<f64> = (0..dim).flat_map(near).collect();
            assert!(
                !verdicts(&rows, dim, &tilted, &queries)
                    .unwrap()
                    .contains(&Some(wrong))
            );
        }
    }
}

#[test]
fn a_solid_is_not_flat() {
    let (rows, _) = cross_polytope(3);
    let mut square = cross_polytope(2).1;
    square.iter_mut().for_each(|(_, normal)| normal.push(0.0));
    let mut flat = surface(&square, usize::MAX);
    flat.walls = vec![0.0, 0.0, 1.0];
    assert_eq!(volume(&rows[..12], 3, &flat), Some(0.0));
    assert_eq!(volume(&rows, 3, &flat), None);
    flat.walls[2] = 0.0;
    assert_eq!(volume(&rows, 3, &flat), None);
}
