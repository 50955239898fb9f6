//! The project's speed targets, each a ratio of times that are interleaved in one run.
//!
//! Arguments pick sections (`greedy`, `auto`, `batch`, `vertices`) and sizes; the default is all of them.

// Depending on the whole crate would add polars to every build of the benchmarks.
#[path = "../../reports/src/median.rs"]
mod median;

use median::median;
use std::hint::black_box;
use std::time::Instant;

use hullbench_benches::{faer_pass, instance, plain_read, points, pool, scalar_pass, solve};

use hullbench_solvers::{Hull, Limits, Points, Settings, Solver, Verdict, plain_pass};

const DIM: usize = 100;

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let mut sizes: Vec<usize> = arguments
        .iter()
        .filter_map(|argument| argument.parse().ok())
        .collect();
    let wants_all = sizes.len() == arguments.len();
    let wants = |section: &str| wants_all || arguments.iter().any(|argument| argument == section);
    if sizes.is_empty() {
        sizes = vec![500, 100_000, 1_000_000];
    }
    for &n in &sizes {
        if wants("greedy") {
            pool(2).install(|| greedy(n));
        }
        if wants("auto") {
            pool(2).install(|| auto(n));
        }
        if wants("batch") {
            batch(n);
        }
    }
    if wants("vertices") {
        pool(2).install(vertices);
    }
}

fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The median of each of the times that `round` returns, after a warm-up round.
fn medians<const K: usize>(rounds: usize, mut round: impl FnMut() -> [f64; K]) -> [f64; K] {
    let times: Vec<[f64; K]> = (0..=rounds).map(|_| round()).skip(1).collect();
    std::array::from_fn(|k| median(times.iter().map(|round| round[k])))
}

fn greedy(n: usize) {
    const MOVES: u64 = 400;
    let instance = instance("c", n, DIM, 0);
    let (points, query) = (points(&instance), &instance.query[..]);
    let calls = (2_000_000 / n).clamp(6, 400);
    let iteration = |screening: bool, moves: u64| {
        let mut settings = Settings::default();
        (settings.limits, settings.screening) = (Limits::new(None, Some(moves)), screening);
        let greedy = Solver::named("greedy").expect("a known solver");
        let start = Instant::now();
        let outcome = greedy.solve(points, query, &settings).expect("valid input");
        // The pass that finds the start and the last scan are reads too, so divide by reads, not moves.
        (start.elapsed() - outcome.off_clock).as_secs_f64()
            / (outcome.dot_products as f64 / points.len() as f64)
    };
    let each = |work: &mut dyn FnMut() -> f64| {
        seconds(|| (0..calls).map(|_| work()).sum::<f64>()) / calls as f64
    };
    let mut products = vec![0.0; points.len()];
    let [screened, plain, pass, read, faer, scalar] = medians(3, || {
        [
            iteration(true, MOVES),
            iteration(false, calls as u64),
            each(&mut || plain_pass(black_box(points), query)),
            each(&mut || plain_read(black_box(points))),
            each(&mut || faer_pass(points, query, &mut products)),
            seconds(|| scalar_pass(points, query)),
        ]
    });
    println!(
        "greedy n={n}: {:.4} ms an iteration = {:.2} passes; unscreened {:.4} ms = {:.2} reads, {:.2} faer, {:.2} scalar",
        screened * 1e3,
        screened / pass,
        plain * 1e3,
        plain / read,
        plain / faer,
        plain / scalar,
    );
}

fn auto(n: usize) {
    let instances = if n > 100_000 { 3 } else { 5 };
    for scenario in ["a", "b", "c", "d", "edge-in", "edge-out"] {
        let [mut times, mut passes, mut prepared] = [(); 3].map(|()| Vec::new());
        let mut work = Vec::new();
        for index in 0..instances {
            let instance = instance(scenario, n, DIM, index);
            let (points, query) = (points(&instance), &instance.query[..]);
            let auto = || solve("auto", points, query, 1e-9, None);
            let [pass, time] =
                medians(7, || [seconds(|| plain_pass(points, query)), seconds(auto)]);
            let outcome = auto();
            assert!(
                !matches!(outcome.verdict, Verdict::Undecided(_)),
                "auto left {scenario} undecided"
            );
            let hull = Hull::new(points);
            hull.prepare(points).expect("valid queries");
            prepared.push(medians(7, || [seconds(|| hull.query(query))])[0] / pass);
            times.push(time);
            passes.push(time / pass);
            work.push((outcome.iterations, outcome.dot_products));
        }
        let worst = passes.iter().copied().fold(0.0, f64::max);
        println!(
            "auto n={n} {scenario}: {:.2} ms = {:.2} passes, worst {worst:.2}, prepared {:.2}; (iterations, products) {work:?}",
            median(times) * 1e3,
            median(passes),
            median(prepared)
        );
    }
}

fn batch(n: usize) {
    const QUERIES: usize = 1000;
    let hull = instance("d", n, DIM, 0);
    let queries: Vec<f64> = (1..=QUERIES as u64)
        .flat_map(|index| instance("d", 2, DIM, index).query)
        .collect();
    let (points, queries) = (
        points(&hull),
        Points::new(&queries, DIM).expect("finite queries"),
    );
    let answer = || {
        let hull = Hull::new(points);
        let answers = hull.ask(queries).query().expect("valid queries");
        assert!(answers.failures.is_empty());
    };
    let (one, two) = (pool(1), pool(2));
    let [pass, time, alone] = medians(3, || {
        [
            two.install(|| medians(5, || [seconds(|| plain_pass(points, &hull.query))])[0]),
            two.install(|| seconds(answer)),
            one.install(|| seconds(answer)),
        ]
    });
    println!(
        "batch n={n}: {QUERIES} queries verified in {time:.3} s = {:.3} passes a query; two threads {:.2} times one",
        time / pass / QUERIES as f64,
        alone / time
    );
}

/// 200 points on a sphere, and random convex combinations of three of them.
fn vertices() {
    const CORNERS: usize = 200;
    let (n, m) = (100_000, 20);
    let corners: Vec<Vec<f64>> = (0..CORNERS as u64)
        .map(|index| instance("b", 2, m, index).query)
        .collect();
    let draws = instance("a", n, 6, 0).points;
    let mut values = Vec::new();
    for row in 0..n {
        let (picks, shares) = draws.row(row).split_at(3);
        let first = (picks[0].abs() * 1e9) as usize;
        let parts = [
            first,
            first + 1 + (picks[1].abs() * 1e9) as usize % 99,
            first + 100 + (picks[2].abs() * 1e9) as usize % 99,
        ];
        let total: f64 = shares.iter().map(|share| share.abs()).sum();
        let combination = |i: usize| {
            parts
                .iter()
                .zip(shares)
                .map(|(part, share)| corners[part % CORNERS][i] * share.abs() / total)
                .sum::<f64>()
        };
        let is_corner = row % (n / CORNERS) == 250;
        values.extend((0..m).map(|i| {
            if is_corner {
                corners[row / (n / CORNERS)][i]
            } else {
                combination(i)
            }
        }));
    }
    let points = Points::new(&values, m).expect("finite points");
    let time = seconds(|| {
        assert_eq!(
            Hull::new(points)
                .unverified_vertices(|_| std::ops::ControlFlow::Continue(()))
                .map(|found| found.rows.len()),
            Ok(CORNERS)
        )
    });
    println!("vertices n={n} m={m}: {CORNERS} in {time:.2} s");
}
