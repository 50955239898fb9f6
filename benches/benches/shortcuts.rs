//! What each shortcut buys: the time of a checked call on a new hull without it, over the time with it.
//!
//! `HULLBENCH_DATASETS` names the folder that `scripts/peers/datasets.py` filled; without it, real data is left out.
//! An argument keeps only the cases whose names contain it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use hullbench_scenarios::Scenario;
use hullbench_solvers::{Hull, Points, shortcuts};

/// A call that is quicker than this, even without the shortcut, earns it nothing.
const SHORTEST: f64 = 0.01;

const LAWS: [&str; 5] = ["normal", "uniform", "skewed", "lattice", "sphere"];

/// A call, with its points, dimensions and queries.
type Case = (Call, usize, usize, usize);

const GENERATED: [Case; 11] = [
    (Call::Contains, 1000, 3, 1_000_000),
    (Call::Contains, 1_000_000, 3, 100_000),
    (Call::Contains, 1000, 4, 1_000_000),
    (Call::Contains, 10_000, 5, 100_000),
    (Call::Contains, 20_000, 7, 10_000),
    (Call::Query, 10_000, 3, 300_000),
    (Call::Vertices, 3_000_000, 2, 1),
    (Call::Vertices, 1_000_000, 4, 1),
    (Call::Vertices, 50_000, 6, 1),
    (Call::Contains, 10_000, 16, 2000),
    (Call::Contains, 10_000, 200, 1000),
];

/// Many queries that are outside, or many vertices, give the checker many planes.
const MANY_PLANES: [(&str, Case); 4] = [
    ("d", (Call::Query, 100_000, 3, 100_000)),
    ("d", (Call::Query, 10_000, 5, 100_000)),
    ("sphere", (Call::Facets, 50_000, 3, 1)),
    ("sphere", (Call::Vertices, 10_000, 30, 1)),
];

/// The data set, its queries, and the most of those to ask.
const REAL: [(Call, &str, &str, usize); 10] = [
    (Call::Contains, "letter", "queries", 4000),
    (Call::Contains, "shuttle", "queries", 4000),
    (Call::Contains, "pines", "queries", 1025),
    (Call::Contains, "pines", "near_queries", 256),
    (Call::Contains, "fashion", "queries", 1000),
    (Call::Contains, "fashion", "near_queries", 32),
    (Call::Project, "pines", "queries", 256),
    (Call::Project, "letter", "queries", 4000),
    (Call::Vertices, "letter", "queries", 1),
    (Call::Vertices, "pines", "queries", 1),
];

#[derive(Clone, Copy, Debug)]
enum Call {
    Contains,
    Query,
    Project,
    Vertices,
    Facets,
}

/// The seconds taken, and the queries inside or the vertices.
fn time(call: Call, points: Points, queries: Points) -> (f64, Vec<usize>) {
    let (start, hull) = (Instant::now(), Hull::new(points));
    let ask = hull.ask(queries);
    let answer = || -> Result<Vec<usize>, Box<dyn std::error::Error>> {
        let inside: Vec<bool> = match call {
            Call::Contains => ask.contains()?.all()?,
            Call::Query => ask
                .query()?
                .all()?
                .iter()
                .map(|verdict| verdict.is_inside())
                .collect(),
            Call::Project => ask
                .project()?
                .all()?
                .iter()
                .map(|found| found.verdict.is_inside())
                .collect(),
            Call::Facets => return Ok(hull.facets()?.vertices),
            Call::Vertices => {
                return Ok(hull.verified_vertices(|_| ControlFlow::Continue(()))?.rows);
            }
        };
        Ok(vec![
            inside.into_iter().filter(|&is_inside| is_inside).count(),
        ])
    };
    let found = answer().expect("every answer is proved");
    (start.elapsed().as_secs_f64(), found)
}

/// For each shortcut, its ratio in each case that wants it.
type Ratios = BTreeMap<&'static str, Vec<(f64, String)>>;

fn measure(
    name: String,
    call: Call,
    [points, queries]: [&[f64]; 2],
    dim: usize,
    ratios: &mut Ratios,
) {
    let [points, queries] =
        [points, queries].map(|values| Points::new(values, dim).expect("finite points"));
    let (_, expected) = time(call, points, queries);
    let mut wanted = shortcuts();
    wanted.retain(|shortcut| shortcut.take_wanted());
    for shortcut in wanted {
        let (mut best, start) = ([f64::INFINITY; 2], Instant::now());
        for _ in (0..7).take_while(|_| start.elapsed().as_secs_f64() < 0.5) {
            for is_on in [false, true] {
                shortcut.switch(is_on);
                let (seconds, found) = time(call, points, queries);
                assert_eq!(found, expected, "{name}, without {}", shortcut.name);
                best[usize::from(is_on)] = seconds.min(best[usize::from(is_on)]);
            }
        }
        let [without, with] = best;
        eprintln!(
            "{name}: {}: {:.1} ms, and {:.2}× without",
            shortcut.name,
            1e3 * with,
            without / with
        );
        if without.max(with) > SHORTEST {
            ratios
                .entry(shortcut.name)
                .or_default()
                .push((without / with, name.clone()));
        }
    }
    shortcuts()
        .iter()
        .for_each(|shortcut| _ = shortcut.take_wanted());
}

fn load(path: &Path) -> Option<(Vec<f64>, usize)> {
    let file = npyz::NpyFile::new(BufReader::new(File::open(path).ok()?)).ok()?;
    let dim = file.shape()[1] as usize;
    Some((file.into_vec().ok()?, dim))
}

fn main() {
    let filter = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with('-'))
        .unwrap_or_default();
    let mut ratios = Ratios::new();
    let folder = std::env::var_os("HULLBENCH_DATASETS").unwrap_or_default();
    for (call, set, kind, count) in REAL {
        let name = format!("{call:?}, {set} {kind}").to_lowercase();
        let part = |part: &str| load(&Path::new(&folder).join(format!("{set}_{part}.npy")));
        if name.contains(&filter)
            && let Some(((points, dim), (queries, _))) = part("points").zip(part(kind))
        {
            measure(
                name,
                call,
                [&points, &queries[..count * dim]],
                dim,
                &mut ratios,
            );
        }
    }
    let mut generated = Vec::from_iter(
        LAWS.iter()
            .flat_map(|&law| GENERATED.map(|case| (law, case))),
    );
    // Every row of a sphere is a vertex, so a large one takes long.
    generated.retain(|&(law, (_, n, ..))| law != "sphere" || n <= 10_000);
    for (law, (call, n, dim, count)) in generated.into_iter().chain(MANY_PLANES) {
        let name = format!("{call:?}, {law} {n} × {dim}").to_lowercase();
        if name.contains(&filter) {
            let scenario = Scenario::named(law).expect("a known scenario");
            let made = scenario
                .generate_workload(n, dim, count, 1, 0)
                .expect("a valid size");
            measure(
                name,
                call,
                [made.points.as_slice(), made.queries.as_slice()],
                dim,
                &mut ratios,
            );
        }
    }
    println!("| Shortcut | Cases | Median | Best | Where |\n|---|---:|---:|---:|---|");
    for (shortcut, mut ratios) in ratios {
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (cases, (best, name)) = (ratios.len(), &ratios[ratios.len() - 1]);
        println!(
            "| {shortcut} | {cases} | {:.1}× | {best:.1}× | {name} |",
            ratios[cases / 2].0
        );
    }
}
