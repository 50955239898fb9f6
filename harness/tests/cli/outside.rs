use hullbench_reports::record::{Folder, Row, Status};
use serde_json::{Value, json};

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

/// Runs a traced race of a program that adds `keys` to its answer. Returns its requests, and the standard error.
fn traced_race(desk: &Desk, accepts: &str, keys: &str) -> (Vec<Value>, String) {
    let answer = format!(r#"{{"status":"stalled","seconds":0.002,"dot_products":27,{keys}}}"#);
    desk.write("mock.sh", &format!("cat >> requests; echo '{answer}'"));
    desk.write("e.toml", &format!("seed = 5\nsamples = 1\ninstances = 2\nsolvers = 'mock'\n[[solver]]\nname = 'mock'\ncommand = ['sh', 'mock.sh']\n{accepts}\n[[group]]\nscenario = 'a'\nn = 9\ntrace = true"));
    let said = desk.run(0, "run --config e.toml --out r");
    let parse = |line| serde_json::from_str(line).unwrap();
    (desk.read("requests").lines().map(parse).collect(), said.err)
}

fn traced_distances(desk: &Desk) -> Vec<f64> {
    let traces = Folder::open(&desk.path("r")).unwrap().traces;
    let own = traces.iter().filter(|step| step.solver == "mock");
    own.map(|step| step.distance).collect()
}

#[test]
fn a_program_that_asks_gets_a_seed_and_one_run_for_its_trace() {
    let desk = Desk::new();
    let trace = r#""trace":[{"distance":2,"seconds":0.001,"dot_products":9},{"distance":0.5,"seconds":0.002,"dot_products":18}]"#;
    let (requests, _) = traced_race(&desk, "accepts = ['seed', 'trace']", trace);
    let asked: Vec<_> = (requests.iter())
        .map(|request| json!([request["seed"], request["trace"]]))
        .collect();
    let seed = 5_u64 << 32;
    assert_eq!(
        json!(asked),
        json!([[seed, false], [seed, true], [seed + 1, false]])
    );
    assert_eq!(traced_distances(&desk), [2.0, 0.5]);
    assert_eq!(desk.rows("r")[0].dot_products, 27);
}

#[test]
fn a_program_that_does_not_ask_gets_the_keys_of_protocol_1_alone() {
    let desk = Desk::new();
    let (requests, _) = traced_race(&desk, "", r#""trace":"its own business""#);
    assert_eq!(requests.len(), 2);
    let keys: Vec<_> = requests[0].as_object().unwrap().keys().cloned().collect();
    assert_eq!(
        keys.join(" "),
        "protocol points query n m eps time_limit threads"
    );
    assert_eq!(desk.rows("r")[0].status, Status::Stalled);
}

#[test]
fn a_bad_trace_is_reported_and_costs_no_sample() {
    for (keys, cause) in [
        (r#""iterations":1"#, "missing field `trace`"),
        (r#""trace":[{"distance":-1,"seconds":0}]"#, "negative"),
        (
            r#""trace":[{"distance":2,"seconds":2},{"distance":1,"seconds":1}]"#,
            "fall at entry 1",
        ),
    ] {
        let desk = Desk::new();
        let (_, notes) = traced_race(&desk, "accepts = ['trace']", keys);
        assert!(notes.contains(cause), "{notes}");
        assert!(traced_distances(&desk).is_empty() && desk.rows("r").len() == 2);
    }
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
        let row = race(script, 1);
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

#[test]
fn a_detail_that_starts_like_a_formula_stays_text() {
    let row = race(r#"echo '{"status":"skipped","detail":"=1+1"}'"#, 0);
    assert_eq!(row.detail, "=1+1");
    assert!(
        String::from_utf8(row.to_line())
            .unwrap()
            .contains(",'=1+1,")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_ends_a_run_and_its_files_unless_it_is_ignored() {
    for (trap, status, rows) in [("trap '' HUP", 0, 1), ("trap '' TERM", 130, 0)] {
        let desk = Desk::new();
        desk.write(
            "mock.sh",
            r#"kill -HUP $PPID; sleep 0.5; echo '{"status":"stalled"}'"#,
        );
        desk.write("e.toml", "samples = 1\ninstances = 1\nsolvers = 'mock'\n[[solver]]\nname = 'mock'\ncommand = ['sh', 'mock.sh']\n[[group]]\nscenario = 'a'\nn = 9");
        std::fs::create_dir(desk.path("tmp")).unwrap();
        // `env` undoes a hang-up that is ignored around these tests.
        let script = format!("{trap}; exec \"$0\" run --config e.toml --out r");
        let output = std::process::Command::new("env")
            .args([
                "--default-signal=HUP",
                "sh",
                "-c",
                &script,
                crate::common::BINARY,
            ])
            .current_dir(desk.path(""))
            .env("TMPDIR", desk.path("tmp"))
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), desk.rows("r").len()),
            (Some(status), rows)
        );
        assert_eq!(std::fs::read_dir(desk.path("tmp")).unwrap().count(), 0);
    }
}
