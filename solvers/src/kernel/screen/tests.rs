//! The screen never hides a row that a plain scan would pick, with any kernels.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::many::{Listing, Request, SortedScreen};
use super::{GROUP, Kernels, Screen};
use crate::Points;
use crate::active_set::shortlist::{Wanted, least_rows};
use crate::kernel::scan::{Least, Scan};
use crate::kernel::screened::{LazyScreen, Screened};
use crate::kernel::whitening::{Treatment, Whitening};

struct Case {
    values: Vec<f64>,
    dim: usize,
    origin: Vec<f64>,
    normals: Vec<Vec<f64>>,
}

/// Each column has a kind, a scale and an offset of its own; rows may repeat, or be outliers.
fn case(seed: u64) -> Case {
    let mut stream = ChaCha8Rng::seed_from_u64(seed);
    let (n, dim) = (stream.random_range(130..900), stream.random_range(1..70));
    let overall = 10f64.powi([0, 0, 0, 100, -100, 280, -300][stream.random_range(0..7)]);
    let (is_mixed, has_outliers) = (stream.random_bool(0.5), stream.random_bool(0.3));
    let mut kind = stream.random_range(0..5);
    let mut values = vec![0.0; n * dim];
    for column in 0..dim {
        let (mut scale, mut offset) = (1.0, 0.0);
        if is_mixed {
            kind = stream.random_range(0..6);
            scale = 10f64.powi(stream.random_range(-6..3));
            offset = [0.0, 1e6, -1e12][stream.random_range(0..3)];
        }
        for row in 0..n {
            let uniform: f64 = stream.random_range(-1.0..1.0);
            let value = match kind {
                0 | 1 => uniform,
                2 => (2.0 * uniform).round(),
                3 => (1.57 * uniform).tan(),
                4 => f64::from(uniform > 0.98),
                _ => 0.3,
            };
            values[row * dim + column] = (offset + scale * value) * overall;
        }
    }
    for _ in 0..stream.random_range(0..n) {
        let from = stream.random_range(0..n) * dim;
        values.copy_within(from..from + dim, stream.random_range(0..n) * dim);
    }
    let origin = values[stream.random_range(0..n) * dim..][..dim].to_vec();
    for _ in 0..if has_outliers { 5 } else { 0 } {
        let value = &mut values[stream.random_range(0..n * dim)];
        *value = (*value * 10f64.powi(stream.random_range(3..60))).clamp(-1e300, 1e300);
    }
    let mut normal = |k: usize| {
        let entry = |_| match k % 3 {
            0 => stream.random_range(-1.0..1.0),
            1 => f64::from(stream.random_range(-1..2)),
            _ => stream.random_range(-1.0..1.0) * 10f64.powi(stream.random_range(-9..3)),
        };
        let normal: Vec<f64> = (0..dim).map(entry).collect();
        normal
            .iter()
            .map(|entry| entry / overall.clamp(1e-200, 1e200))
            .collect()
    };
    Case {
        normals: (0..19).map(&mut normal).collect(),
        values,
        dim,
        origin,
    }
}

impl Case {
    fn scan(&self) -> Scan<'_> {
        Scan {
            points: Points::new(&self.values, self.dim).unwrap(),
            origin: &self.origin,
        }
    }

    fn extremes(&self) -> [Vec<f64>; 2] {
        let column = |i: usize| self.values.iter().skip(i).step_by(self.dim).copied();
        [f64::min, f64::max].map(|pick| {
            (0..self.dim)
                .map(|i| column(i).reduce(pick).unwrap())
                .collect()
        })
    }
}

fn sorted(mut lists: Vec<Vec<Least>>) -> Vec<Vec<Least>> {
    lists
        .iter_mut()
        .for_each(|list| list.sort_by_key(|entry| entry.index));
    lists
}

fn without_vnni() -> Kernels {
    match Kernels::best() {
        #[cfg(target_arch = "x86_64")]
        Kernels::Avx2(simd, _) => Kernels::Avx2(simd, None),
        Kernels::Portable => Kernels::Portable,
    }
}

#[test]
fn every_bound_is_below_its_product_and_all_kernels_agree() {
    let mut checked = 0;
    for seed in 0..150 {
        let case = case(seed);
        let (scan, [low, high]) = (case.scan(), case.extremes());
        let n = scan.points.len();
        let mut screen =
            Screen::build(scan.points, (seed % 2 == 0).then_some((&low, &high))).unwrap();
        for kernels in [Kernels::best(), Kernels::Portable] {
            screen.kernels = kernels;
            let rebuilt = Screen::build_with(
                kernels,
                scan.points,
                (seed % 2 == 0).then_some((&low, &high)),
            )
            .unwrap();
            assert!(
                rebuilt.codes[..] == screen.codes[..] && rebuilt.sizes == screen.sizes,
                "seed {seed}"
            );
            for normal in &case.normals {
                let Some(probe) = screen.probe(normal, &case.origin) else {
                    continue;
                };
                let mut scores = vec![0.0; n.next_multiple_of(GROUP)];
                screen.scores(&probe, 0, &mut scores);
                for (row, &score) in scores[..n].iter().enumerate() {
                    let product = scan.product(normal, row);
                    let is_sound = probe.bound(score) <= product && score <= probe.cut(product);
                    assert!(is_sound || product.is_nan(), "seed {seed}, row {row}");
                }
                checked += 1;
            }
        }
    }
    assert!(checked > 2500, "only {checked} probes could be made");
}

#[test]
fn a_listing_of_the_sorted_copy_bounds_every_row_and_is_the_same_on_all_kernels() {
    let (mut checked, mut stopped) = (0, 0);
    for seed in 0..150 {
        let case = case(seed);
        let (points, [low, high]) = (case.scan().points, case.extremes());
        if low
            .iter()
            .zip(&high)
            .any(|(low, high)| low != high && !(1e-140..1e140).contains(&(high - low)))
        {
            continue;
        }
        let whitening = Whitening::of(points, (&low, &high), Treatment::Decorrelate);
        // Planes through rows, and beyond them.
        let origin = |index: usize| -> Vec<f64> {
            (points.row(index).iter().zip(&whitening.centre))
                .map(|(value, centre)| centre + (1 + index % 4) as f64 * (value - centre))
                .collect()
        };
        let request = |(index, normal): (usize, &Vec<f64>)| {
            let mut request = Request::along(&whitening, normal, &origin(index), 9)?;
            (request.enough, request.plenty) = (0.0, 5 + index % 2 * 99);
            Some((index, request))
        };
        let (indices, requests): (Vec<_>, Vec<_>) =
            case.normals.iter().enumerate().filter_map(request).unzip();
        let results = [
            (Kernels::best(), true),
            (without_vnni(), false),
            (Kernels::Portable, false),
        ]
        .map(|(kernels, shares_rows)| {
            let screen = SortedScreen::build_with(kernels, points, &whitening).unwrap();
            let listings = screen.lowest(&screen.all, &requests, shares_rows);
            let (lists, unread): (Vec<_>, Vec<_>) = listings
                .into_iter()
                .map(|Listing { rows, unread, .. }| (rows, unread))
                .unzip();
            (sorted(lists), unread)
        });
        assert!(
            results.iter().all(|result| *result == results[0]),
            "seed {seed}"
        );
        for ((&index, list), &unread) in indices.iter().zip(&results[0].0).zip(&results[0].1) {
            let (origin, unlisted) = (
                origin(index),
                list.iter()
                    .map(|entry| entry.value)
                    .fold(f64::MIN, f64::max)
                    .min(unread),
            );
            for row in 0..points.len() {
                let product = Scan {
                    points,
                    origin: &origin,
                }
                .product(&case.normals[index], row);
                let bound = list
                    .iter()
                    .find(|entry| entry.index == row)
                    .map_or(unlisted, |entry| entry.value);
                assert!(
                    bound <= product || product.is_nan(),
                    "seed {seed}, row {row}"
                );
            }
            (checked, stopped) = (checked + 1, stopped + usize::from(unread.is_finite()));
        }
    }
    assert!(
        checked > 500 && stopped > 100,
        "{checked} listings, of which {stopped} stopped early"
    );
}

#[test]
fn screened_scans_return_what_plain_ones_do() {
    for seed in 200..350 {
        let case = case(seed);
        let scan = case.scan();
        let n = scan.points.len();
        for normal in &case.normals[..6] {
            // A fresh screen each time, since one that has not paid is put aside.
            let with = |is_allowed: bool| {
                let lazy = LazyScreen::new(scan.points, is_allowed);
                lazy.force(scan.points, None);
                let screened = Screened {
                    scan,
                    lazy: &lazy,
                    bounds: None,
                };
                let least = screened.least(normal);
                let level = scan.product(normal, n - 1).min(least.value / 2.0);
                let first = screened.find(normal, 1..n, |_| level, |_, product| product <= level);
                (
                    least,
                    first,
                    sorted(vec![least_rows(
                        screened,
                        normal,
                        Wanted {
                            distinct: seed % 2 == 0,
                            ..Wanted::least(4)
                        },
                    )]),
                )
            };
            assert_eq!(with(true), with(false), "seed {seed}");
        }
    }
}

#[test]
fn outliers_leave_the_other_rows_bounds_tight() {
    let mut stream = ChaCha8Rng::seed_from_u64(1);
    let (n, dim) = (2000, 32);
    let mut values: Vec<f64> = (0..n * dim)
        .map(|_| stream.random_range(-1.0..1.0))
        .collect();
    values
        .chunks_mut(dim)
        .step_by(100)
        .flatten()
        .for_each(|value| *value *= 1e9);
    let origin = vec![0.0; dim];
    let scan = Scan {
        points: Points::new(&values, dim).unwrap(),
        origin: &origin,
    };
    let (screen, normal) = (Screen::build(scan.points, None).unwrap(), vec![1.0; dim]);
    let (probe, mut scores) = (screen.probe(&normal, &origin).unwrap(), vec![0.0; n]);
    screen.scores(&probe, 0, &mut scores);
    // The products spread over about ±10.
    let is_tight = |row: usize| scan.product(&normal, row) - probe.bound(scores[row]) < 1.0;
    assert!((0..n).filter(|row| row % 100 != 0).all(is_tight));
}
