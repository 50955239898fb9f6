//! Many queries, and the vertices, in 2 to 8 dimensions. Every time includes preparing the hull and,
//! but for `unchecked`, verifying the answers.

use std::ops::ControlFlow;

use criterion::Criterion;
use hullbench_scenarios::{Scenario, Workload};

use hullbench_solvers::{Ask, Hull, Points};

const LAWS: [&str; 5] = ["normal", "uniform", "skewed", "lattice", "sphere"];

/// Points, dimensions and queries.
const MANY_QUERIES: [(usize, usize, usize); 5] = [
    (1000, 2, 1_000_000),
    (1000, 3, 1_000_000),
    (100_000, 3, 100_000),
    (10_000, 5, 100_000),
    (5000, 7, 20_000),
];

const MANY_POINTS: [(usize, usize); 5] = [
    (1_000_000, 2),
    (100_000, 3),
    (1_000_000, 3),
    (100_000, 5),
    (20_000, 8),
];

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for law in LAWS {
        for (n, m, count) in MANY_QUERIES {
            time_queries(
                &mut criterion,
                &format!("{law}/{n}x{m}"),
                &workload(law, n, m, count),
            );
        }
        for (n, m) in MANY_POINTS {
            let workload = workload(law, n, m, 1);
            let points = Points::new(workload.points.as_slice(), m).expect("finite points");
            criterion.bench_function(&format!("{law}/{n}x{m}/vertices"), |bencher| {
                bencher.iter(|| Hull::new(points).verified_vertices(|_| ControlFlow::Continue(())))
            });
        }
    }
    criterion.final_summary();
}

fn workload(law: &str, n: usize, m: usize, queries: usize) -> Workload {
    let scenario = Scenario::named(law).expect("a known scenario");
    scenario
        .generate_workload(n, m, queries, 1, 0)
        .expect("a valid size")
}

fn time_queries(criterion: &mut Criterion, name: &str, workload: &Workload) {
    let [points, queries] = [&workload.points, &workload.queries]
        .map(|matrix| Points::new(matrix.as_slice(), matrix.cols()).expect("finite points"));
    let mut group = criterion.benchmark_group(name);
    let mut time = |task: &str, failures: &dyn Fn(Ask) -> usize| {
        group.bench_function(task, |bencher| {
            bencher.iter(|| {
                let hull = Hull::new(points);
                let mut batches = hull.batches(queries).expect("like dimensions");
                assert!(batches.all(|batch| failures(hull.ask(batch)) == 0));
            })
        });
    };
    const VALID: &str = "valid queries";
    time("unchecked", &|ask| {
        ask.unchecked().contains().expect(VALID).failures.len()
    });
    time("contains", &|ask| {
        ask.contains().expect(VALID).failures.len()
    });
    time("certificates", &|ask| {
        ask.query().expect(VALID).failures.len()
    });
    time("project", &|ask| ask.project().expect(VALID).failures.len());
    time("depth", &|ask| ask.depth().expect(VALID).failures.len());
}
