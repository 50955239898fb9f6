use hullbench_reports::record::{Row, Status};
use serde_json::Value;

use crate::common::{BINARY, Desk, fixture};

/// Compares the fixture, its times made steady, with a copy in which `change` edits greedy's rows.
fn compare(status: i32, change: impl Fn(&mut Row) -> bool) -> String {
    compare_with("", status, change)
}

fn compare_with(flags: &str, status: i32, change: impl Fn(&mut Row) -> bool) -> String {
    let desk = Desk::new();
    let steady = |row: &mut Row| {
        row.seconds = 1.0 + 0.01 * f64::from(row.sample);
        true
    };
    desk.edited_copy(&fixture(), "base", steady);
    desk.edited_copy(&fixture(), "new", |row| {
        steady(row) && (row.solver != "greedy" || change(row))
    });
    desk.run(
        status,
        &format!("compare base new --markdown out.md{flags}"),
    );
    desk.read("out.md")
}

fn kept(change: impl Fn(&mut Row)) -> impl Fn(&mut Row) -> bool {
    move |row| {
        change(row);
        true
    }
}

#[test]
fn each_kind_of_regression_is_named() {
    assert!(compare(0, kept(|row| row.seconds *= 1.1)).contains("No regression"));
    assert!(compare(0, kept(|row| row.seconds /= 2.0)).contains("faster"));
    assert!(compare(1, kept(|row| row.seconds *= 1.5)).contains("slower"));
    assert!(compare(1, kept(|row| row.dot_products += 1)).contains("products"));
    assert!(compare(1, kept(|row| row.verified = false)).contains("unverified"));
    assert!(
        compare(
            1,
            kept(|row| (row.status, row.verified) = (Status::TimeLimit, false))
        )
        .contains("verdict lost")
    );
    assert!(compare(1, |row| row.instance == 0).contains("missing"));
}

#[test]
fn work_is_dot_products_and_a_rise_can_be_tolerated_or_accepted() {
    let cheaper_moves = || {
        kept(|row| (row.iterations, row.dot_products) = (row.iterations + 9, row.dot_products - 1))
    };
    assert!(compare(0, cheaper_moves()).contains("less work"));
    assert!(compare_with(" --every-count", 1, cheaper_moves()).contains("REGRESSION: iterations"));
    let uncounted = kept(|row| (row.iterations, row.dot_products) = (row.iterations + 9, 0));
    assert!(compare(1, uncounted).contains("REGRESSION: iterations"));

    let dearer = || kept(|row| row.dot_products += row.dot_products / 10);
    compare_with(" --count-threshold 11", 0, dearer());
    compare_with(" --count-threshold 9", 1, dearer());
    assert!(compare_with(" --accept greedy", 0, dearer()).contains("accepted: products"));
    let partly = compare_with(" --accept greedy:d", 1, dearer());
    assert!(partly.contains("accepted: products") && partly.contains("REGRESSION: products"));
    let wrong =
        kept(|row| (row.verified, row.detail) = (false, "row 7 is behind the plane".into()));
    assert!(compare_with(" --accept greedy", 1, wrong).contains("row 7 is behind the plane"));
    let fixture = fixture().display().to_string();
    assert!(
        Desk::new()
            .run(2, &format!("compare {fixture} {fixture} --accept gredy"))
            .err
            .contains("`greedy`")
    );
}

#[test]
fn a_wide_interval_is_inconclusive_and_passes_only_beside_a_row_that_was_judged() {
    let noisy =
        |ratio: f64| kept(move |row| row.seconds *= ratio * [0.3, 3.0][row.sample as usize]);
    let said = compare(0, noisy(0.8));
    assert_eq!(
        said.matches("| inconclusive |").count(),
        said.matches("| greedy |").count()
    );
    assert!(said.contains("rows are inconclusive"), "{said}");
    assert!(compare(1, noisy(2.5)).contains("NOT PASSED: the ratio is above 2"));
}

#[test]
fn a_comparison_that_can_judge_no_time_does_not_pass() {
    let desk = Desk::new();
    desk.run(
        0,
        "run --scenario a -n 100 -m 5 --solver auto --instances 1 --samples 1 --out base",
    );
    desk.edited_copy(&desk.path("base"), "slow", kept(|row| row.seconds *= 40.0));
    for new in ["base", "slow"] {
        let said = desk.run(1, &format!("compare base {new}")).out;
        assert!(
            said.contains("no time could be judged") && !said.contains("No regression"),
            "{said}"
        );
    }
    desk.run(0, "compare base slow --counts-only");
}

#[test]
fn another_plan_or_machine_is_said() {
    let desk = Desk::new();
    desk.edited_copy(&fixture(), "base", |_| true);
    desk.edited_copy(&fixture(), "new", |_| true);
    desk.write(
        "new/manifest.json",
        &desk
            .read("base/manifest.json")
            .replace("\"cpu\": \"", "\"cpu\": \"other ")
            .replace("20.0", "30.0"),
    );
    let said = desk.run(0, "compare base new").out;
    assert!(
        said.contains("machines differ") && said.contains("plans differ"),
        "{said}"
    );
}

#[cfg(unix)]
#[test]
fn two_binaries_run_in_pairs() {
    let desk = Desk::new();
    std::os::unix::fs::symlink(BINARY, desk.path("build")).unwrap();
    desk.write(
        "suite.toml",
        "instances = 1\n[[group]]\nscenario = 'a'\nn = 200\nm = 5\nsolvers = 'auto'",
    );
    let said = desk
        .run(
            0,
            "compare build build --config suite.toml --rounds 3 --threshold 100000",
        )
        .out;
    assert!(said.contains("a n=200") && said.contains("all"), "{said}");
    assert!(
        desk.run(2, "compare build suite.toml")
            .err
            .contains("suite.toml")
    );
}

#[test]
fn history_is_kept_plotted_and_exported() {
    let desk = Desk::new();
    desk.edited_copy(&fixture(), "r", kept(|row| row.seconds = 0.25));
    for commit in ["aaa111", "bbb222", "bbb222"] {
        desk.run(0, &format!("history add h.jsonl r --commit {commit}"));
    }
    assert_eq!(desk.read("h.jsonl").lines().count(), 2);
    desk.run(0, "history plot h.jsonl --out page");
    let page = desk.read("page/report.html");
    assert!(page.contains("bbb222") && page.contains("mean dot products"));
    let export: Value = serde_json::from_str(&desk.run(0, "history export r").out).unwrap();
    assert_eq!(
        (&export[0]["unit"], &export[0]["value"]),
        (&"ms".into(), &250.0.into())
    );
    assert!(
        desk.run(2, "history add r/runs.csv r")
            .err
            .contains("line 1")
    );
}

#[test]
fn history_gives_no_time_for_a_wrong_answer() {
    let desk = Desk::new();
    desk.edited_copy(
        &fixture(),
        "r",
        kept(|row| row.verified = row.solver == "auto"),
    );
    let said = desk.run(0, "history export r");
    assert!(
        said.out.contains("auto on")
            && !said.out.contains("greedy")
            && said.err.contains("greedy on")
    );
    // An older release charged such a solver the time limit.
    desk.write("h.jsonl", r#"{"commit":"old","machine":"","cells":[{"case":"a","solver":"x","seconds":20.0,"deviation":null,"dot_products":null,"solved":0,"tried":1}]}"#);
    desk.run(0, "history add h.jsonl r");
    desk.run(0, "history plot h.jsonl --out page");
    assert!(
        !desk.path("page/plots/a.svg").exists()
            && !desk.read("page/report.html").contains(">greedy<")
    );
}
