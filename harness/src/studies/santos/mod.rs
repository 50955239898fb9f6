//! Santos 1998: the nonsmooth test problems, the baselines, and decomposition.

mod baselines;
mod linear;
mod problems;
mod quadros;
mod run;
mod source;

use anyhow::Result;
use hullbench_reports::exhibit::{Exhibits, Finding};

use self::quadros::ProblemRuns;
use super::{Lab, Study};

pub(super) const STUDY: Study = Study {
    name: "santos",
    summary: "Santos 1998: analytic-centre cutting planes",
    run,
};

fn run(lab: &mut Lab) -> Result<Exhibits> {
    let mut page = Exhibits::new(
        STUDY.summary,
        "The source's nonsmooth test problems by cutting planes and by its baselines, and the decomposition of its chapter 4. \
         The verdicts judge the published method: Quadro V with the level weight 12m of theorem 3, every cut kept, and its own stop rule. \
         Our modified method stands beside it.",
    );
    let mut problems = problems::built_in();
    for (name, flag, paths, read) in [
        (
            "Shor",
            "--shor",
            &lab.files.shor,
            problems::shor as fn(&[_]) -> _,
        ),
        ("TR48", "--tr48", &lab.files.tr48, problems::tr48),
    ] {
        match paths.is_empty() {
            true => page.findings.push(
                Finding::not_measured(
                    format!("the method solves {name}"),
                    format!("its data were not given; use {flag}"),
                )
                .at("§3.8"),
            ),
            false => problems.push(read(paths)?),
        }
    }
    let trials = problems
        .iter()
        .map(|problem| ProblemRuns::run(lab, problem));
    let trials = trials.collect::<Result<Vec<_>>>()?;
    quadros::add(&trials, &mut page);
    baselines::add(lab, &trials, &mut page)?;
    linear::run(lab, &mut page)?;
    Ok(page)
}
