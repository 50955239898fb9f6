//! Whole solves at n = 100000, m = 100.

use criterion::Criterion;
use hullbench_benches::{instance, points, solve};

const PIVOT_RULES: &[&str] = &[
    "auto",
    "first",
    "cyclic",
    "random",
    "strict",
    "angle",
    "greedy",
    "away-step",
    "spg",
];

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let cases: [(&str, f64, &[&str]); 6] = [
        ("a", 1e-2, PIVOT_RULES),
        ("b", 1e-4, PIVOT_RULES),
        (
            "c",
            1e-2,
            &[
                "auto",
                "greedy-cached",
                "auxiliary",
                "adaptive",
                "away-step",
                "spg",
            ],
        ),
        ("d", 1e-4, PIVOT_RULES),
        ("edge-in", 1e-9, &["auto"]),
        ("edge-out", 1e-9, &["auto"]),
    ];
    for (scenario, eps, solvers) in cases {
        let instance = instance(scenario, 100_000, 100, 0);
        let points = points(&instance);
        let mut group = criterion.benchmark_group(format!("solve/{scenario}"));
        for solver in solvers {
            group.bench_function(*solver, |bencher| {
                bencher.iter(|| solve(solver, points, &instance.query, eps, None))
            });
        }
    }
    criterion.final_summary();
}
