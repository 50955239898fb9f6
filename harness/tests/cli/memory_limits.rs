//! The commands under the system's limits on memory, and under a tight `--memory`.

use std::process::Command;

use hullbench_scenarios::files::write_npy;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::{BINARY, Desk};
use crate::solve::answers;

/// Points on the unit sphere, and four queries: the midpoints of two pairs of them, and two that are twice as far out.
fn desk_with_sphere(rows: usize, dim: usize) -> Desk {
    let (desk, mut stream) = (Desk::new(), ChaCha8Rng::seed_from_u64(5));
    let mut values = Vec::from_iter((0..rows * dim).map(|_| stream.random_range(-1.0..1.0_f64)));
    for row in values.chunks_mut(dim) {
        let length = row.iter().map(|value| value * value).sum::<f64>().sqrt();
        row.iter_mut().for_each(|value| *value /= length);
    }
    let midpoints = (0..2 * dim).map(|at| values[at].midpoint(values[at + 9 * dim]));
    let beyond = values[..2 * dim].iter().map(|value| 2.0 * value);
    write_npy(&desk.path("p.npy"), &values, dim).unwrap();
    write_npy(
        &desk.path("q.npy"),
        &Vec::from_iter(midpoints.chain(beyond)),
        dim,
    )
    .unwrap();
    desk
}

fn assert_verdicts(out: &str) {
    let verdicts = Vec::from_iter(answers(out).iter().map(|answer| answer["verdict"].clone()));
    assert_eq!(verdicts, ["inside", "inside", "outside", "outside"]);
}

/// Both outputs of `line` under `ulimit -d`, whose exit status is asserted.
fn run_in(megabytes: usize, desk: &Desk, status: i32, line: &str) -> [String; 2] {
    let script = format!("ulimit -d {}; exec \"$0\" {line}", 1024 * megabytes);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, BINARY])
        .current_dir(desk.path(""));
    let output = shell.env("RAYON_NUM_THREADS", "2").output().unwrap();
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{line}\n{}", said[1]);
    said
}

#[test]
fn points_that_exceed_the_limit_are_read_in_chunks_whatever_the_flag_says() {
    let desk = desk_with_sphere(200_000, 64);
    for flag in ["", " --memory 4GB"] {
        let [out, err] = run_in(90, &desk, 0, &format!("solve p.npy q.npy --json{flag}"));
        assert!(err.contains("read in chunks"), "{err}");
        assert_verdicts(&out);
    }
    for (line, cause) in [
        ("solve p.npy q.npy --depth", "is available"),
        ("facets p.npy", "is available"),
        ("solve q.npy p.npy", "split them"),
    ] {
        let [_, err] = run_in(90, &desk, 2, line);
        assert!(err.contains(cause), "{err}");
    }
}

#[test]
fn facets_and_vertices_that_cannot_fit_are_refused() {
    let [_, err] = run_in(100, &desk_with_sphere(1500, 8), 2, "facets p.npy");
    assert!(err.contains("do not fit in"), "{err}");
    let [_, err] = run_in(100, &desk_with_sphere(600_000, 3), 2, "vertices p.npy");
    assert!(err.contains("the vertices need about"), "{err}");
}

#[test]
fn wide_points_need_no_room_for_more_rows_than_their_answers_use() {
    let desk = desk_with_sphere(600, 4000);
    let said = desk.run(0, "solve p.npy q.npy --json --memory 60MB");
    assert!(said.err.contains("read in chunks"), "{}", said.err);
    assert_verdicts(&said.out);
}

#[test]
fn a_peak_above_the_flag_is_reported() {
    let desk = desk_with_sphere(100, 3);
    for (size, is_above) in [("1MB", true), ("1GB", false)] {
        let said = desk.run(0, &format!("solve p.npy q.npy --depth --memory {size}"));
        assert_eq!(said.err.contains("the peak was"), is_above, "{}", said.err);
    }
}
