//! Whole tasks, from the plan to the reports.

use hullbench_reports::record::{Folder, Row, Status, Task};
use hullbench_reports::report::exhibits;

use crate::common::{BINARY, Desk, fixture, task_fixture};

const ALL: &str = "run --task contains,project,vertices --samples 1";

#[test]
fn each_task_is_one_verified_row_in_the_library_and_as_a_command() {
    let desk = Desk::new();
    desk.write("p.csv", "0,0\n4,0\n1,1\n0,4\n");
    desk.write("q.csv", "1,2\n3,3\n-1,0\n2,2\n9,9\n");
    let flags = "--points p.csv --queries q.csv --solver auto,auto-command";
    let table = desk.run(0, &format!("{ALL} {flags} --out r")).out;
    assert!(table.lines().all(|line| line.chars().count() <= 80) && table.contains("5 queries"));
    let rows = desk.rows("r");
    let seen: Vec<_> = rows
        .iter()
        .map(|row| (row.task.unwrap(), row.queries.unwrap(), row.found.unwrap()))
        .collect();
    let expected = [
        (Task::Contains, 5, 2),
        (Task::Project, 5, 2),
        (Task::Vertices, 0, 3),
    ];
    assert_eq!(seen, expected.map(|each| [each; 2]).concat());
    for row in rows {
        assert!(row.status == Status::Solved && row.verified && row.eps == 1e-9);
        let is_prepared = row
            .prepare_seconds
            .is_some_and(|time| 0.0 < time && time < row.seconds);
        assert_eq!(is_prepared, row.solver == "auto");
        assert_eq!(
            row.product_seconds.is_some(),
            row.task != Some(Task::Vertices)
        );
    }
    desk.run(
        0,
        "run --task vertices --points p.csv --samples 1 --out alone",
    );
    assert_eq!(desk.rows("alone")[0].found, Some(3));
}

#[test]
fn generate_writes_the_workload_that_run_times_on_any_threads() {
    let desk = Desk::new();
    let workload = "--scenario skewed -n 300 -m 12 --query-count 60";
    desk.run(0, &format!("generate {workload} --out g"));
    desk.run(
        0,
        &format!("{ALL} {workload} --instances 1 --threads 1 --out seeded"),
    );
    desk.run(
        0,
        &format!("{ALL} --points g/points.npy --queries g/queries.npy --threads 2 --out files"),
    );
    let work = |folder| -> Vec<_> {
        desk.rows(folder)
            .iter()
            .map(|row| (row.found, row.iterations, row.dot_products))
            .collect()
    };
    assert_eq!(work("seeded"), work("files"));
    assert!(work("seeded").iter().all(|work| work.2 > 0));
}

#[test]
fn other_solvers_do_contains_and_limits_cut_a_task() {
    let desk = Desk::new();
    let race = |flags: &str, out: &str| -> Vec<Status> {
        desk.run(
            0,
            &format!(
                "{ALL} --scenario normal -n 200 --query-count 20 --instances 1 {flags} --out {out}"
            ),
        );
        desk.rows(out).iter().map(|row| row.status).collect()
    };
    assert_eq!(
        race("--solver wolfe", "a"),
        [Status::Solved, Status::Skipped, Status::Skipped]
    );
    assert_eq!(
        race("--solver first --max-iterations 1", "b")[0],
        Status::IterationLimit
    );
    assert_eq!(
        race("--solver auto,auto-command --time-limit 1e-7", "c"),
        [Status::TimeLimit; 6]
    );
}

#[test]
fn tasks_resume_and_shard() {
    let desk = Desk::new();
    let run = format!("{ALL} --scenario sphere -n 60 --query-count 5,10 --instances 2");
    for shard in 0..2 {
        desk.run(0, &format!("{run} --shard {shard}/2 --out all/{shard}"));
    }
    desk.edited_copy(&desk.path("all/1"), "cut", |row| row.queries == Some(5));
    assert!(
        desk.run(0, &format!("{run} --shard 1/2 --out cut"))
            .err
            .contains("2 rows done, 3 to go")
    );
    let joined = Folder::open_all(&[desk.path("all/0"), desk.path("cut")])
        .unwrap()
        .remove(0);
    assert_eq!((joined.rows.len(), joined.missing_rows().len()), (10, 0));
    assert_eq!(desk.run(0, "report all").err, "");
}

#[test]
fn a_folder_of_the_first_format_says_why_it_cannot_resume() {
    let desk = Desk::new();
    desk.edited_copy(&fixture(), "r", |_| true);
    let before = desk.read("r/runs.csv");
    assert!(
        desk.run(2, "run -n 50 --out r")
            .err
            .contains("choose another folder")
    );
    assert_eq!(desk.read("r/runs.csv"), before);
}

#[test]
fn the_second_format_opens_whole() {
    let folder = Folder::open(&task_fixture()).unwrap();
    assert_eq!(
        (
            folder.manifest.format_version,
            folder.rows.len(),
            folder.missing_rows().len()
        ),
        (2, 24, 0)
    );
    assert!(
        folder
            .rows
            .iter()
            .all(|row| row.verified && row.found.is_some())
    );
    assert!(folder.rows.iter().any(|row| row.solver == "=qhull"));
}

#[test]
fn the_speed_up_is_over_the_fastest_peer_that_was_right_and_may_be_a_loss() {
    let speed_up = |qhull_is_right: bool| {
        let mut folder = Folder::open(&task_fixture()).unwrap();
        for row in &mut folder.rows {
            row.seconds = match &*row.solver {
                "auto" => 1.0,
                "auto-command" => 4.0,
                "=qhull" => 2.0,
                _ => 10.0,
            };
            row.verified = qhull_is_right || row.solver != "=qhull";
        }
        let table = exhibits(&[folder]).tables.remove(0);
        table.rows[0][6..10]
            .iter()
            .map(|cell| cell.text())
            .collect::<Vec<_>>()
    };
    assert_eq!(speed_up(true), ["=qhull", "2.00 s", "2.0×", "0.50×"]);
    assert_eq!(speed_up(false), ["nnls-batched", "10.0 s", "10×", "2.5×"]);
}

#[test]
fn compare_and_history_tell_tasks_apart() {
    let desk = Desk::new();
    let compare = |change: fn(&mut Row)| {
        desk.edited_copy(&task_fixture(), "new", |row| {
            if row.task == Some(Task::Project) && row.solver == "auto" {
                change(row);
            }
            true
        });
        desk.run(1, "compare base new --counts-only --markdown out.md");
        let text = desk.read("out.md");
        let faults: Vec<&str> = text
            .lines()
            .filter(|line| line.contains("REGRESSION"))
            .collect();
        assert!(
            faults.len() == 1 && faults[0].contains("normal project"),
            "{text}"
        );
        faults[0].to_owned()
    };
    desk.edited_copy(&task_fixture(), "base", |_| true);
    assert!(compare(|row| row.dot_products += 1).contains("products"));
    assert!(compare(|row| row.verified = false).contains("unverified"));
    assert!(compare(|row| row.found = Some(0)).contains("verdict changed"));
    assert!(
        desk.run(0, "history export base")
            .out
            .contains("auto on normal contains n=200 m=3 queries=50 ")
    );
}

#[cfg(unix)]
#[test]
fn the_suite_has_tasks_unless_a_binary_is_too_old_for_them() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    std::os::unix::fs::symlink(BINARY, desk.path("new")).unwrap();
    desk.write(
        "old",
        &format!("#!/bin/sh\n[ \"$2\" = --help ] || exec '{BINARY}' \"$@\"\n"),
    );
    std::fs::set_permissions(desk.path("old"), std::fs::Permissions::from_mode(0o755)).unwrap();
    assert!(
        desk.run(1, "compare new new --rounds 1")
            .out
            .contains("vertices")
    );
    let said = desk.run(0, "compare old new --rounds 1 --counts-only");
    assert!(said.err.contains("cannot run tasks") && !said.out.contains("vertices"));
}
