//! `hullbench optimize` and the companion studies, as a user runs them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use hullbench_reports::exhibit::{Exhibits, Standing};
use serde_json::{Value, json};

/// The exit status, standard output and standard error.
fn hullbench(
    command: &str,
    subject: impl AsRef<std::ffi::OsStr>,
    flags: &[&str],
) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_hullbench"))
        .arg(command)
        .arg(subject)
        .args(flags)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

fn example(family: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../examples/{family}.toml"))
}

/// Solves `problem`, in which "; " starts a new line, in a folder that also holds a.csv and b.csv.
fn optimize(problem: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("problem.toml", problem.replace("; ", "\n").as_str()),
        ("a.csv", "u,v\n1,0\n0,1\n1,1\n"),
        ("b.csv", "2\n-3\n0\n"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    hullbench("optimize", folder.path().join("problem.toml"), &["--json"])
}

#[track_caller]
fn assert_solved((status, output, errors): (i32, String, String), x: &[f64]) -> Value {
    assert_eq!(status, 0, "{output}{errors}");
    let answer: Value = serde_json::from_str(&output).unwrap();
    let found: Vec<f64> = serde_json::from_value(answer["x"].clone()).unwrap();
    assert!(
        found.len() == x.len() && found.iter().zip(x).all(|(a, b)| (a - b).abs() < 1e-5),
        "{output}"
    );
    answer
}

#[test]
fn every_method_solves_its_example() {
    for (family, methods, x) in [
        (
            "correia",
            &["llanas-moreno"][..],
            &[1241.0 / 130.0, -243.0 / 130.0][..],
        ),
        (
            "rocha",
            &["feasible-direction", "unguarded"],
            &[2.5, 3.5, 0.0],
        ),
        (
            "santos",
            &["analytic-centre", "published", "kelley"],
            &[0.0, -3.0],
        ),
        (
            "santos-decomposition",
            &["analytic-centre", "published", "inexact"],
            &[4.0, 0.0, 5.0 / 3.0, 0.0],
        ),
        (
            "oliveira",
            &["closed-form", "exact", "inexact"],
            &[1.0, 0.0],
        ),
    ] {
        for method in methods {
            let answer = assert_solved(
                hullbench("optimize", example(family), &["--method", method, "--json"]),
                x,
            );
            assert_eq!(answer["method"], *method);
        }
    }
    let (_, text, _) = hullbench("optimize", example("correia"), &[]);
    assert!(
        text.starts_with("solved: ") && text.contains("[9.546154, -1.869231]"),
        "{text}"
    );
}

#[test]
fn data_may_be_in_files_beside_the_problem() {
    assert_solved(
        optimize("family = 'oliveira'; a = 'a.csv'; b = 'b.csv'"),
        &[1.0, 0.0],
    );
    let answer = assert_solved(
        optimize("family = 'rocha'; maximize = true; c = [2, 1]; a = 'a.csv'; b = 'b.csv'"),
        &[2.0, -3.0],
    );
    assert!((answer["objective"].as_f64().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_local_answer_is_not_called_global() {
    let answer = assert_solved(
        optimize("family = 'rocha'; q = [[-1]]; a = [[1], [-1]]; b = [1, 5]; start = [0.5]"),
        &[1.0],
    );
    assert_eq!(answer["global"], false);
}

#[test]
fn no_solution_is_exit_status_1_with_evidence() {
    for (problem, status, field, value) in [
        (
            "family = 'correia'; a = [[1], [-1]]; b = [0, -1]; z = [3]",
            "infeasible",
            "conflict",
            json!([0, 1]),
        ),
        (
            "family = 'rocha'; c = [1]; a = [[0]]; b = [-2]",
            "infeasible",
            "farkas",
            json!([1.0]),
        ),
        (
            "family = 'santos'; c = [1]; a = [[1]]; b = [-1]; d = [[1]]; e = [4]",
            "infeasible",
            "subproblem_farkas",
            json!([0.0]),
        ),
        (
            "family = 'santos'; c = [-1]; a = [[-1]]; b = [1]; d = [[-1]]; e = [4]",
            "unbounded",
            "ray",
            json!([1.0]),
        ),
        (
            "family = 'correia'; a = [[1]]; b = [0]; z = [3]; lambda = 0.5",
            "diverged",
            "x",
            Value::Null,
        ),
        (
            "family = 'rocha'; c = [1]; a_eq = [[1], [2]]; b_eq = [1, 1]",
            "infeasible",
            "x",
            Value::Null,
        ),
        (
            "family = 'rocha'; c = [1]; a = [[1]]; b = [0]",
            "unbounded",
            "ray",
            json!([-1.0]),
        ),
        (
            "family = 'oliveira'; c = [-1]",
            "unbounded",
            "ray",
            json!([1.0]),
        ),
        (
            "family = 'oliveira'; q = [[1]]; max_iterations = 3",
            "iteration-limit",
            "iterations",
            json!(3),
        ),
    ] {
        let (code, output, errors) = optimize(problem);
        assert_eq!(code, 1, "{problem}: {errors}");
        let answer: Value = serde_json::from_str(&output).unwrap();
        assert_eq!(
            (&answer["status"], &answer[field]),
            (&json!(status), &value),
            "{problem}"
        );
    }
}

#[test]
fn bad_input_is_exit_status_2_with_its_cause() {
    for (problem, cause) in [
        ("z = [1]", "`family` is missing"),
        ("family = 'newton'", "no family `newton`"),
        (
            "family = 'rocha'; method = 'simplex'",
            "no method `simplex`",
        ),
        ("family = 'rocha'; c = [1", "line 2"),
        (
            "family = 'rocha'; c = [1]; strat = [1]",
            "unknown key `strat`",
        ),
        (
            "family = 'rocha'; c = [1]; a = [[1]]",
            "`a` and `b` go together",
        ),
        ("family = 'rocha'; c = [1]; time_limit = -1", "above 0"),
        ("family = 'correia'; a = [[1]]; b = [1]", "missing key `z`"),
        (
            "family = 'correia'; a = [[1, 2], [1]]; b = [1, 1]; z = [0, 0]",
            "differ in length",
        ),
        (
            "family = 'correia'; a = [[1, 2]]; b = [1, 1]; z = [0, 0]",
            "`b` has 2 entries",
        ),
        (
            "family = 'correia'; a = 'gone.csv'; b = [1]; z = [0]",
            "gone.csv",
        ),
        (
            "family = 'correia'; a = 'a.csv'; b = 'a.csv'; z = [0]",
            "one row or one column",
        ),
        ("family = 'oliveira'; c = [nan]", "must be finite"),
        ("family = 'oliveira'; q = [[1, 2], [2, 1]]", "not convex"),
    ] {
        let (code, output, errors) = optimize(problem);
        assert!(
            code == 2
                && output.is_empty()
                && errors.contains(cause)
                && errors.contains("problem.toml"),
            "{problem}: {errors}"
        );
    }
}

#[test]
fn the_studies_bear_out_their_sources_but_for_the_known_errors() {
    for (study, wrong) in [
        ("correia", &["cap of 100", "when x rests"][..]),
        ("rocha", &["(6, 123)", "discontinuous"]),
        ("oliveira", &[]),
        ("santos", &[]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (code, _, errors) = hullbench(
            "reproduce",
            study,
            &["--quick", "--out", folder.path().to_str().unwrap()],
        );
        assert_eq!(code, 0, "{errors}");
        let page = Exhibits::load(folder.path()).unwrap().unwrap();
        assert!(page.findings.len() >= 7 && !page.plots.is_empty());
        for finding in page.findings {
            let is_wrong = wrong.iter().any(|words| finding.says.contains(words));
            assert_eq!(finding.standing == Standing::Fails, is_wrong, "{finding:?}");
        }
        fs::remove_file(folder.path().join("report.html")).unwrap();
        assert_eq!(hullbench("report", folder.path(), &[]).0, 0);
        assert!(folder.path().join("report.html").exists());
    }
}
