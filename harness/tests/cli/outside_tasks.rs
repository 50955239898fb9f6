//! Outside solvers on tasks, and how their answers are judged.

use hullbench_reports::record::{Evidence, Row, Status};

use crate::common::Desk;

/// A square with its centre, a repeated corner, and a point a hair outside its bottom edge.
const POINTS: &str = "0,0\n2,0\n2,2\n0,2\n1,1\n2,2\n1,-1e-12\n";
/// Inside; 3 to the right; and outside by less than the tolerance.
const QUERIES: &str = "0.5,0.5\n5,1\n1,2.000000000001\n";

fn desk(task: &str, script: &str) -> Desk {
    let desk = Desk::new();
    desk.write("p.csv", POINTS);
    desk.write("q.csv", QUERIES);
    desk.write("mock.sh", script);
    desk.write("e.toml", &format!(
        "task = '{task}'\nsamples = 1\nskip-after-limit = true\nsolvers = 'mock'\n[[solver]]\nname = 'mock'\ncommand = ['sh', 'mock.sh']\ntasks = ['{task}']\n[[group]]\npoints = 'p.csv'\nqueries = 'q.csv'\ntime-limit = 2"
    ));
    desk
}

fn saying(task: &str, answer: &str) -> Desk {
    let asked = format!(r#""protocol":2,"task":"{task}""#);
    desk(
        task,
        &format!(r#"grep -q '{asked}' && echo '{{"status":"solved","seconds":0.002,{answer}}}'"#),
    )
}

fn row(task: &str, answer: &str, status: i32) -> Row {
    let desk = saying(task, answer);
    desk.run(status, "run --config e.toml --out r");
    desk.rows("r").remove(0)
}

#[test]
fn right_answers_agree_on_either_side_of_the_tolerance() {
    for (task, answer, found) in [
        ("contains", r#""inside":[true,false,true]"#, 2),
        ("contains", r#""inside":[true,false,false]"#, 1),
        ("project", r#""distances":[0,3.0000001,1e-12]"#, 2),
        ("vertices", r#""vertices":[3,2,1,0]"#, 4),
        ("vertices", r#""vertices":[0,1,5,3,6]"#, 5),
    ] {
        let row = row(task, answer, 0);
        assert_eq!(
            (row.status, row.verified, row.evidence, row.found),
            (Status::Solved, true, Some(Evidence::Agreement), Some(found)),
            "{row:?}"
        );
    }
}

#[test]
fn wrong_answers_are_rejected_by_their_place() {
    let inside = r#"{"status":"inside","weights":[[0,0.75],[2,0.25]]}"#;
    let forged = format!(r#""certificates":[{inside},{inside},{inside}]"#);
    for (task, answer, cause) in [
        (
            "contains",
            r#""inside":[false,false,true]"#,
            "query 0 is called outside",
        ),
        (
            "contains",
            r#""inside":[true,true,true]"#,
            "query 1 is called inside",
        ),
        ("contains", &forged, "query 1: the weights miss"),
        ("project", r#""distances":[0,3.001,0]"#, "query 1"),
        ("project", r#""distances":[0,2.999,0]"#, "query 1"),
        (
            "vertices",
            r#""vertices":[0,1,2]"#,
            "row 3 is proved a vertex",
        ),
        (
            "vertices",
            r#""vertices":[0,1,2,3,4]"#,
            "row 4 is listed, but is no vertex",
        ),
        ("vertices", r#""vertices":[0,1,2,3,7]"#, "7 points"),
        ("vertices", r#""vertices":[]"#, "no vertex"),
    ] {
        let row = row(task, answer, 1);
        assert!(row.is_rejected() && row.detail.contains(cause), "{row:?}");
    }
}

#[test]
fn malformed_answers_are_failed_rows() {
    for (answer, cause) in [
        (r#""inside":[true]"#, "1 entries, not 3"),
        (r#""distances":[0,3,0]"#, "no `inside`"),
        (
            r#""inside":[true,false,true],"prepare_seconds":1"#,
            "preparation",
        ),
    ] {
        let row = row("contains", answer, 1);
        assert!(
            row.status == Status::Failed && row.detail.contains(cause),
            "{row:?}"
        );
    }
}

#[test]
fn the_table_says_who_gave_certificates() {
    let certificates = r#""prepare_seconds":0.001,"certificates":[{"status":"inside","weights":[[0,0.75],[2,0.25]]},{"status":"outside","normal":[-1,0]},{"status":"outside","normal":[0,-1]}]"#;
    let desk = saying("contains", certificates);
    assert!(
        !desk
            .run(0, "run --config e.toml --out r")
            .out
            .contains("agrees")
    );
    let row = desk.rows("r").remove(0);
    assert_eq!(
        (row.evidence, row.prepare_seconds),
        (Some(Evidence::Certificates), Some(0.001))
    );
    let table = saying("contains", r#""inside":[true,false,true]"#)
        .run(0, "run --config e.toml --out r")
        .out;
    assert!(
        table
            .replace('\n', " ")
            .contains("agrees: it gave no certificates"),
        "{table}"
    );
}

#[test]
fn a_program_is_not_given_a_task_that_it_does_not_list() {
    let desk = desk("contains", "touch started");
    desk.run(0, "run --config e.toml --task project --out r");
    assert!(desk.rows("r")[0].status == Status::Skipped && !desk.path("started").exists());
}

#[test]
fn a_peer_that_cannot_finish_is_cut_once_and_bounds_the_speed_up() {
    let desk = desk("contains", r#"echo '{"ready":true}'; sleep 600"#);
    desk.write(
        "e.toml",
        &desk
            .read("e.toml")
            .replace("time-limit = 2", "time-limit = 0.4"),
    );
    desk.run(
        0,
        "run --config e.toml --solver auto,mock --samples 2 --out r",
    );
    let rows = desk
        .rows("r")
        .into_iter()
        .filter(|row| row.solver == "mock");
    assert_eq!(
        rows.map(|row| row.status).collect::<Vec<_>>(),
        [Status::TimeLimit, Status::Skipped]
    );
    desk.run(0, "report r");
    assert!(
        desk.read("r/tables/task-leads.md")
            .contains("| mock | &gt; 400 ms | &gt; ")
    );
}
