use std::process::{Child, Command, Stdio};
use std::time::Duration;

use hullbench_reports::record::Folder;
use rustix::process::{Pid, Signal, kill_process};

use crate::common::{BINARY, Desk};

const RUN: &str =
    "run --scenario a,c -n 400 -m 20 --solver auto,greedy,first --instances 15 --samples 2 --out r";
const ROWS: usize = 2 * 3 * 15 * 2;

fn lines(desk: &Desk) -> usize {
    std::fs::read_to_string(desk.path("r/runs.csv")).map_or(0, |text| text.lines().count())
}

/// Starts the run, and waits until it has added some rows.
fn start(desk: &Desk) -> Child {
    let wanted = lines(desk) + 5;
    let mut child = desk
        .command(RUN)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while lines(desk) < wanted && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn assert_resumes(desk: &Desk) {
    let before = desk.rows("r");
    assert!(!before.is_empty() && before.len() < ROWS);
    assert!(desk.run(0, RUN).err.contains("Resuming"));
    let folder = Folder::open(&desk.path("r")).unwrap();
    assert_eq!(
        (folder.rows.len(), lines(desk), folder.missing_rows().len()),
        (ROWS, ROWS + 1, 0)
    );
    assert_eq!(folder.rows[..before.len()], before);
}

#[test]
fn kills_and_a_torn_line_lose_and_double_nothing() {
    let desk = Desk::new();
    for signal in [Signal::KILL, Signal::INT, Signal::KILL] {
        let mut child = start(&desk);
        kill_process(Pid::from_child(&child), signal).unwrap();
        // A shell may have left Ctrl-C ignored, and the run must not finish.
        std::thread::sleep(Duration::from_millis(20));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
    }
    desk.write(
        "r/runs.csv",
        &(desk.read("r/runs.csv") + "c,400,20,14,gree"),
    );
    assert_resumes(&desk);
}

#[test]
fn a_full_disk_is_an_error_that_resumes() {
    let desk = Desk::new();
    let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {RUN}");
    let output = Command::new("sh")
        .args(["-c", &script, BINARY])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("runs.csv"));
    assert_resumes(&desk);
}

#[test]
fn a_folder_in_use_or_of_another_plan_is_left_alone() {
    let desk = Desk::new();
    let mut child = start(&desk);
    kill_process(Pid::from_child(&child), Signal::STOP).unwrap();
    let refusal = desk.command(RUN).output().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        refusal.status.code() == Some(2)
            && String::from_utf8_lossy(&refusal.stderr).contains("in use")
    );

    let before = (desk.read("r/runs.csv"), desk.read("r/manifest.json"));
    assert!(
        desk.run(2, &format!("{RUN} --seed 9"))
            .err
            .contains("`seed`")
    );
    assert_eq!(
        (desk.read("r/runs.csv"), desk.read("r/manifest.json")),
        before
    );
    assert!(desk.run(2, "run -n 50 --out .").err.contains("other files"));
}
