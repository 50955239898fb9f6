//! Correia 2018: the counts of its tables 1 to 8, its figures, and random polytopes.

mod plots;
mod random;
mod source;

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Cell, Exhibits, Finding, Table};
use hullbench_solvers::companion::Status;
use hullbench_solvers::companion::correia::{Settings, Solution, StopRule, project};

use self::source::{Entry, POLYGONS, Polygon};
use super::vectors::{matrix, point, times};
use super::{Case, Ending, Lab, Study};

pub(super) const STUDY: Study = Study {
    name: "correia",
    summary: "Correia 2018: projection on a polytope, tables 1 to 8",
    run,
};

/// A row of the source's tables, run again.
struct Rerun {
    polygon: &'static Polygon,
    entry: Entry,
    found: Solution,
}

impl Rerun {
    fn passes(&self) -> Option<u64> {
        self.found
            .status
            .is_solved()
            .then_some(self.found.iterations)
    }

    fn matches(&self) -> bool {
        match self.entry.passes {
            Some(_) => self.passes() == self.entry.passes,
            None => self.found.status == Status::Diverged,
        }
    }

    /// How far x and the p_i are from those that the source prints.
    fn error(&self) -> f64 {
        self.polygon.error(&self.found)
    }

    fn enters_interior(&self) -> bool {
        let a = matrix(self.polygon.a);
        let is_inside = |x: &Vec<f64>| {
            times(a.as_ref(), x)
                .iter()
                .zip(self.polygon.b)
                .all(|(value, side)| *value < side - 1e-6)
        };
        self.found.trace.iter().any(is_inside)
    }
}

fn run(lab: &mut Lab) -> Result<Exhibits> {
    let mut page = Exhibits::new(
        "Correia 2018: projection on a polytope",
        "Llanas and Moreno's iteration projects a point on a triangle T and a quadrilateral Q. The source's \
         tables are run again with its stop rule, which waits for x to rest. Seeded random polytopes then test \
         that rule and the convergence theorem.",
    );
    let mut reruns = Vec::new();
    for polygon in POLYGONS {
        for entry in polygon.entries() {
            reruns.push(rerun(lab, polygon, entry)?);
        }
    }
    page.tables.push(table(
        "lambda",
        "Tables 1 and 6: varying λ",
        &reruns,
        |entry| entry.figure.is_none(),
    ));
    page.tables.push(table(
        "starts",
        "Tables 2 to 5, 7 and 8: varying the start",
        &reruns,
        |entry| entry.figure.is_some(),
    ));
    page.findings = findings(&reruns);
    page.plots = plots::all(&reruns);
    random::add(lab, &mut page)?;
    Ok(page)
}

fn rerun(lab: &mut Lab, polygon: &'static Polygon, entry: Entry) -> Result<Rerun> {
    let mut settings = Settings::default();
    settings.lambda = Some(entry.lambda);
    settings.start = Some(matrix(entry.start));
    settings.stop_rule = StopRule::Source;
    settings.trace = true;
    let (a, problem) = (
        matrix(polygon.a),
        format!("table-{}-lambda-{}", entry.table, entry.lambda),
    );
    let found = lab.solve(
        Case {
            problem: &problem,
            method: "source-rule",
            n: polygon.b.len(),
            m: 2,
            eps: settings.tolerance,
        },
        || project(a.as_ref(), polygon.b, &polygon.z, &settings),
        |found| {
            Ending::new(
                &found.status,
                found.iterations,
                polygon.error(found) <= source::PRINTED,
            )
        },
    )?;
    Ok(Rerun {
        polygon,
        entry,
        found,
    })
}

fn table(name: &str, title: &str, reruns: &[Rerun], wanted: fn(&Entry) -> bool) -> Table {
    let mut table = Table::new(
        name,
        title,
        [
            "table",
            "set",
            "λ",
            "source's passes",
            "our passes",
            "source's x",
            "our x",
        ],
    );
    for rerun in reruns.iter().filter(|rerun| wanted(&rerun.entry)) {
        let Rerun {
            polygon,
            entry,
            found,
        } = rerun;
        table.push(cells![
            entry.table,
            polygon.name,
            Cell::shown(entry.lambda, entry.lambda.to_string()),
            entry.passes,
            rerun.passes(),
            entry
                .passes
                .map_or("diverges".to_owned(), |_| point(&polygon.x)),
            rerun
                .passes()
                .map_or(found.status.to_string(), |_| point(&found.x)),
        ]);
    }
    table
}

fn findings(reruns: &[Rerun]) -> Vec<Finding> {
    let solved = || reruns.iter().filter(|rerun| rerun.passes().is_some());
    let matching = reruns.iter().filter(|rerun| rerun.matches()).count();
    let error = solved().map(Rerun::error).fold(0.0, f64::max);
    let below = solved()
        .filter(|rerun| 2.0 * rerun.entry.lambda <= rerun.polygon.b.len() as f64)
        .count();
    let by_lambda: Vec<_> = solved()
        .filter(|rerun| rerun.entry.figure.is_none())
        .collect();
    let rises: Vec<bool> = by_lambda
        .windows(2)
        .filter(|pair| pair[0].entry.table == pair[1].entry.table)
        .map(|pair| pair[0].passes() < pair[1].passes())
        .collect();
    let risen = rises.iter().filter(|&&rose| rose).count();
    let entering: Vec<u32> = solved()
        .filter(|rerun| rerun.enters_interior())
        .filter_map(|rerun| rerun.entry.figure)
        .collect();
    let over_cap = solved()
        .filter(|rerun| rerun.found.iterations > 100)
        .count();
    vec![
        Finding::new(
            "the pass counts, and divergence at λ = 0.5",
            format!("{matching} of {} rows match exactly", reruns.len()),
            matching == reruns.len(),
        )
        .at("tables 1 to 8"),
        Finding::new(
            "x and the p_i are the same for every λ and start",
            format!("all within {error:.1e} of the printed values"),
            error <= source::PRINTED,
        )
        .at("§4.1, §4.2"),
        Finding::new(
            "some λ ≤ s/2 converge too",
            format!("{below} such rows converge"),
            below > 0,
        )
        .at("§4.1"),
        Finding::new(
            "a larger λ takes more passes",
            format!("in {risen} of {} rises of λ", rises.len()),
            risen == rises.len(),
        )
        .at("§4.1"),
        Finding::new(
            "the iterates enter the interior in figures 10 and 17 only",
            format!("they enter it in figures {entering:?}"),
            entering == [10, 17],
        )
        .at("§4.2"),
        Finding::new(
            "the listed code, with its cap of 100 passes, makes the tables",
            format!("{over_cap} rows need more"),
            over_cap == 0,
        )
        .at("§3.3"),
    ]
}
