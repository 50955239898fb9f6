//! A false certificate reaches the user as a rejection, never as a verdict.
//!
//! The test needs a command line with a solver added, so it runs itself as that.

use std::process::{Command, ExitCode};
use std::{env, fs};

use hullbench::extend::{Solver, Verdict};
use hullbench_solvers::check::Rejection;
use hullbench_solvers::{Failure, Hull, Options, Points};

const AS_PROGRAM: &str = "LIAR_AS_PROGRAM";

const LIAR: Solver = Solver::new("liar", "says that the first row is the query", |_, _| {
    Ok(Verdict::Inside {
        weights: vec![(0, 1.0)],
    })
});

fn through_the_library() {
    let mut options = Options::default();
    options.solver = &LIAR;
    let points = Points::new(&[0.0, 0.0, 4.0, 0.0, 0.0, 4.0], 2).unwrap();
    let hull = Hull::with_options(points, options).unwrap();
    let ask = || hull.ask(Points::new(&[0.0, 0.0, 3.0, 3.0], 2).unwrap());
    let answers = ask().contains().unwrap();
    assert_eq!(answers.values, [Some(true), None]);
    for failures in [
        answers.failures,
        ask().query().unwrap().failures,
        ask().project().unwrap().failures,
    ] {
        assert!(matches!(
            failures[..],
            [(1, Failure::Rejected(Rejection::TooFar { .. }))]
        ));
    }
}

fn through_the_commands() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.csv"), "0,0\n4,0\n0,4\n").unwrap();
    fs::write(folder.path().join("q.csv"), "0,0\n3,3\n").unwrap();
    for line in [
        "solve p.csv q.csv",
        "solve p.csv q.csv --json",
        "solve p.csv q.csv --project",
        "solve p.csv q.csv --out answers.csv",
        "run --scenario b -n 50 -m 3 --instances 1",
    ] {
        let mut command = Command::new(env::current_exe().unwrap());
        command.env(AS_PROGRAM, "").current_dir(&folder);
        let output = command
            .args(line.split(' '))
            .args(["--solver", "liar"])
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(1), "{line}\n{said}");
        assert!(
            said.contains("the weights miss the query") && !said.contains("2 inside"),
            "{line}\n{said}"
        );
    }
    let table = fs::read_to_string(folder.path().join("answers.csv")).unwrap();
    assert_eq!(table, "query,verdict\n0,inside\n1,undecided\n");
}

fn main() -> ExitCode {
    if env::var_os(AS_PROGRAM).is_some() {
        return hullbench::main_with(&[LIAR]);
    }
    through_the_library();
    through_the_commands();
    ExitCode::SUCCESS
}
