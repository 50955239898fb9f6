//! Oliveira 2002 proves rates and prints no numbers, so its propositions are measured.

mod course;
mod rates;

use anyhow::Result;
use hullbench_reports::cells;
use hullbench_reports::exhibit::{Exhibits, Finding, Table};
use hullbench_solvers::companion::oliveira::Step;

use self::course::{Course, Example, POWERS};
use super::vectors::median_cell;
use super::{Lab, Study};

pub(super) const STUDY: Study = Study {
    name: "oliveira",
    summary: "Oliveira 2002: the interior proximal method's rates of convergence",
    run,
};

const STEPS: [Step; 3] = [Step::Exact, Step::ClosedForm, Step::Inexact];

fn run(lab: &mut Lab) -> Result<Exhibits> {
    let mut page = Exhibits::new(
        "Oliveira 2002: an interior proximal method with a variable metric",
        "The source proves rates of convergence and prints no experiments, so its propositions stand beside \
         what is measured. Three examples minimise ½x·Qx + c·x over x ≥ 0 with Q = [2 1; 1 2], from (1, 1). \
         The optimum is interior for c = (−4, −5), on the boundary for c = (−2, 1), and degenerate, on the \
         boundary with a zero gradient, for c = (−2, −1). The error is the largest difference from the optimum.",
    );
    let mut courses = Vec::new();
    for example in Example::small()? {
        for r in POWERS {
            for step in STEPS {
                courses.push(Course::run(lab, &example, step, r)?);
            }
        }
    }
    page.tables.push(steps_table(&courses));
    rates::add(&courses, &mut page);
    let random = add_random(lab, &mut page)?;
    page.findings.splice(
        0..0,
        invariants(&courses.iter().chain(&random).collect::<Vec<_>>()),
    );
    page.findings
        .extend([same_steps(&courses), convergence(&random)]);
    Ok(page)
}

fn steps_table(courses: &[Course]) -> Table {
    let mut table = Table::new(
        "steps",
        "Steps until the error is 1e-6",
        [
            "optimum",
            "r",
            "exact",
            "closed form",
            "inexact",
            "gradients an inexact step",
        ],
    )
    .with_note(format!("A dash: not within {} steps.", course::MOST_STEPS));
    for [exact, closed, inexact] in courses.as_chunks().0 {
        let gradients = inexact.found.evaluations as f64 / inexact.found.iterations as f64;
        table.push(cells![
            exact.example,
            exact.r as u64,
            exact.reach(),
            closed.reach(),
            inexact.reach(),
            gradients
        ]);
    }
    table
}

fn add_random(lab: &mut Lab, page: &mut Exhibits) -> Result<Vec<Course>> {
    let seeds = if lab.quick { 3 } else { 20 };
    let mut table = Table::new(
        "random",
        "Random interior optima: median steps until the error is 1e-6",
        ["r", "problems", "exact", "inexact"],
    )
    .with_note(
        "Ten unknowns, condition number 10, and each entry of the optimum between 0.5 and 1.5.",
    );
    let mut all = Vec::new();
    for r in POWERS {
        let mut row = cells![r as u64, seeds];
        for step in [Step::Exact, Step::Inexact] {
            let courses = (0..seeds)
                .map(|seed| Course::run(lab, &Example::random(seed)?, step, r))
                .collect::<Result<Vec<_>>>()?;
            row.push(
                courses
                    .iter()
                    .map(Course::reach)
                    .collect::<Option<Vec<_>>>()
                    .map(median_cell)
                    .into(),
            );
            all.extend(courses);
        }
        table.push(row);
    }
    page.tables.push(table);
    Ok(all)
}

fn invariants(courses: &[&Course]) -> [Finding; 2] {
    let steps: u64 = courses.iter().map(|course| course.found.iterations).sum();
    let finding = |says: &str, kind: &str, faults: u64| {
        Finding::new(
            says,
            format!("{faults} {kind} in {steps} steps"),
            faults == 0,
        )
    };
    // Our step is clamped above 0, so the claim fails where the clamp had to act.
    let clamps = courses.iter().map(|course| course.found.clamps).sum();
    let rises = courses
        .iter()
        .flat_map(|course| course.values.windows(2))
        .filter(|pair| pair[1] > pair[0] + 1e-13 * pair[0].abs());
    [
        finding("every iterate is positive", "entries clamped", clamps)
            .at("propositions 2.4.1, 4.3.1"),
        finding(
            "f never rises (beyond rounding)",
            "rises",
            rises.count() as u64,
        )
        .at("propositions 2.4.2, 4.3.1"),
    ]
}

fn same_steps(courses: &[Course]) -> Finding {
    let pairs = courses
        .as_chunks()
        .0
        .iter()
        .flat_map(|[exact, closed, _]| exact.found.trace.iter().zip(&closed.found.trace));
    let apart = pairs
        .map(|(a, b)| super::vectors::gap(a, b))
        .fold(0.0, f64::max);
    Finding::new(
        "for a quadratic the step has a closed form",
        format!("its iterates are within {apart:.1e} of the general step's"),
        apart <= 1e-10,
    )
    .at("equation 2.45")
}

fn convergence(random: &[Course]) -> Finding {
    let reached = random.iter().filter_map(Course::reach).count();
    Finding::new(
        "exact and inexact steps converge to the solution",
        format!(
            "{reached} of {} runs on random problems came within 1e-6",
            random.len()
        ),
        reached == random.len(),
    )
    .at("propositions 2.4.5, 4.3.2")
}
