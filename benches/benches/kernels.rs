//! One pass, beside a scalar loop, faer's matrix-vector product and a plain read of the same memory.

use criterion::{BenchmarkId, Criterion, Throughput};
use hullbench_benches::{faer_pass, instance, plain_read, points, pool, scalar_pass};
use hullbench_solvers::plain_pass;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (n, m) in [(500, 100), (100_000, 3), (100_000, 100), (1_000_000, 100)] {
        let instance = instance("d", n, m, 0);
        let (points, y) = (points(&instance), &instance.query[..]);
        let mut products = vec![0.0; n];
        let mut group = criterion.benchmark_group(format!("pass/{n}x{m}"));
        group.throughput(Throughput::Bytes((8 * n * m) as u64));
        group.bench_function("scalar", |bencher| bencher.iter(|| scalar_pass(points, y)));
        for threads in [1, 2] {
            let pool = pool(threads);
            let mut bench = |name: &str, work: &mut (dyn FnMut() -> f64 + Send)| {
                group.bench_function(BenchmarkId::new(name, threads), |bencher| {
                    bencher.iter_custom(|calls| {
                        pool.install(|| {
                            let start = std::time::Instant::now();
                            (0..calls).for_each(|_| _ = std::hint::black_box(work()));
                            start.elapsed()
                        })
                    });
                });
            };
            bench("hullbench", &mut || plain_pass(points, y));
            bench("faer", &mut || faer_pass(points, y, &mut products));
            bench("read", &mut || plain_read(points));
        }
    }
    criterion.final_summary();
}
