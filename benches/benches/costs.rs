//! Measures the cost constants of `solvers/src/plan/mod.rs` on this machine, and prints them in the form that they have there.

use std::time::Instant;

use hullbench_benches::pool;
use hullbench_scenarios::Scenario;
use hullbench_solvers::{Hull, Points};

const FEW_ROWS: usize = 100;
const MANY_ROWS: usize = 100_000;
const QUERIES: usize = 1 << 16;
const SEARCHES: usize = 50;

fn main() {
    let (mut searches, mut per_row, mut fixed, mut rates) =
        (vec![0], vec![0], Vec::new(), Vec::new());
    for dim in 1..=8 {
        let scenario = Scenario::named("normal").expect("a known scenario");
        let workload = scenario
            .generate_workload(MANY_ROWS, dim, QUERIES, 1, 0)
            .expect("a valid size");
        let (rows, queries) = (workload.points.as_slice(), workload.queries.as_slice());
        let head = |values, count: usize| {
            Points::new(<[f64]>::split_at(values, count * dim).0, dim).expect("finite values")
        };
        pool(1).install(|| {
            let [few, many] = [FEW_ROWS, MANY_ROWS]
                .map(|n| building(head(rows, n), |count| head(queries, count)));
            fixed.push(few);
            per_row.push(((many - few) / MANY_ROWS as f64).round() as u64);
            let deep: Vec<f64> = queries[..SEARCHES * dim]
                .iter()
                .map(|value| value / 10.0)
                .collect();
            searches
                .push((answering(head(rows, MANY_ROWS), &deep).0 / SEARCHES as f64).round() as u64);
            if dim > 1 {
                let (time, products) = answering(head(rows, MANY_ROWS), &vec![3.5; dim]);
                rates.push(products / time);
            }
        });
    }
    println!("BUILD_COST = {:.0} (in 3 columns)", fixed[2]);
    println!("BUILD_COST_PER_ROW = {per_row:?}");
    println!("SEARCH_COST = {searches:?}");
    println!(
        "PRODUCTS_PER_NANOSECOND = {:.1}",
        rates.iter().sum::<f64>() / rates.len() as f64
    );
}

/// The least nanoseconds of `work` on a new hull, in five tries; and the products that it counts.
fn least_time(points: Points, work: impl Fn(&Hull)) -> (f64, f64) {
    let once = |_| {
        let (hull, start) = (Hull::new(points), Instant::now());
        work(&hull);
        (
            start.elapsed().as_nanos() as f64,
            hull.work().dot_products as f64,
        )
    };
    (0..5).map(once).fold((f64::INFINITY, 0.0), |best, other| {
        if other.0 < best.0 { other } else { best }
    })
}

/// Building the facets, for the fewest of `queries` that repay them.
fn building<'q>(points: Points, queries: impl Fn(usize) -> Points<'q>) -> f64 {
    let builds = |&count: &usize| {
        let hull = Hull::new(points);
        hull.prepare(queries(count)).is_ok() && hull.explain().facets.is_some()
    };
    let count = (0..QUERIES.ilog2())
        .map(|power| 1 << power)
        .find(builds)
        .unwrap_or(QUERIES);
    least_time(points, |hull| {
        hull.prepare(queries(count)).expect("like dimensions")
    })
    .0
}

/// Answering `queries` one at a time, which are too few for facets.
fn answering(points: Points, queries: &[f64]) -> (f64, f64) {
    least_time(points, |hull| {
        queries
            .chunks(points.dim())
            .for_each(|query| drop(hull.query(query)))
    })
}
