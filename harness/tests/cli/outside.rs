use hullbench_reports::record::{Row, Status};

use crate::common::Desk;

/// Races a shell script on the segment from 0 to 2, with the query 1.
fn race(script: &str, status: i32) -> Row {
    let desk = Desk::new();
    desk.write("points.csv", "0\n2\n");
    desk.write("queries.csv", "1\n");
    desk.write("mock.sh", script);
    desk.write(
        "e.toml",
        "samples = 1\ntime-limit = 0.3\nsolvers = 'mock'\n[[solver]]\nname = 'mock'\ncommand = ['sh', 'mock.sh']\n[[group]]\npoints = 'points.csv'\nqueries = 'queries.csv'",
    );
    desk.run(status, "run --config e.toml --out r");
    desk.rows("r").remove(0)
}

#[test]
fn a_true_certificate_is_verified_and_a_forged_one_is_not() {
    let row = race(
        r#"grep -q '"n":2' && echo '{"status":"inside","seconds":0.001,"weights":[[0,0.5],[1,0.5]]}'"#,
        0,
    );
    assert_eq!(
        (row.status, row.verified, row.seconds),
        (Status::Inside, true, 0.001)
    );
    assert!(
        race(
            r#"echo '{"status":"outside","seconds":0.001,"normal":[1]}'"#,
            1
        )
        .is_rejected()
    );
}

#[test]
fn crashes_and_garbage_are_failed_rows() {
    let cases = [
        ("echo 'no licence' >&2; exit 3", "no licence"),
        ("echo hello", "hello"),
        ("yes | tr -d '\n'", "unreadable"),
        (
            r#"echo '{"status":"inside","seconds":0.001}'"#,
            "no weights",
        ),
        (
            r#"echo '{"status":"outside","seconds":-1,"normal":[1]}'"#,
            "claims",
        ),
    ];
    for (script, cause) in cases {
        let row = race(script, 0);
        assert!(
            row.status == Status::Failed && row.detail.contains(cause),
            "{row:?}"
        );
    }
}

#[test]
fn a_solver_is_killed_at_the_limit_with_its_children() {
    let witness = Desk::new();
    let script = format!(
        "echo '{{\"ready\":true}}'; (while :; do echo >> '{}'; sleep 0.02; done) & sleep 600",
        witness.path("beats").display()
    );
    assert_eq!(race(&script, 0).status, Status::TimeLimit);
    let beats = witness.read("beats");
    std::thread::sleep(std::time::Duration::from_millis(200));
    assert_eq!(witness.read("beats"), beats);
}
