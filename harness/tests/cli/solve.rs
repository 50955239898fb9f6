use std::path::PathBuf;

use serde_json::{Value, json};

use crate::common::Desk;

pub fn answers(text: &str) -> Vec<Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn answers_are_in_the_users_coordinates_and_order() {
    let desk = Desk::new();
    desk.write("p.csv", "name,x,y\na,0,0\nb,4,0\nc,0,4\nd,1,1\ne,4,0\n");
    desk.write("q.csv", "y,x\n4,0\n3,5\n");
    let lines = answers(&desk.run(0, "solve p.csv q.csv --json --project").out);
    assert_eq!(
        lines[0],
        json!({"query": 0, "verdict": "inside", "weights": [[2, 1.0]], "distance": 0.0, "distance_low": 0.0, "nearest": [0.0, 4.0], "nearest_weights": [[2, 1.0]]})
    );
    let near = |value: &Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-12;
    assert!(
        lines[1]["verdict"] == "outside"
            && near(&lines[1]["distance"], 8f64.sqrt())
            && near(&lines[1]["nearest"][0], 3.0)
    );
    assert!(
        desk.run(0, "solve p.csv q.csv")
            .out
            .contains("1 inside, 1 outside")
    );
    assert_eq!(desk.run(0, "vertices p.csv --json").out, "[0,1,2]\n");
    let piped = desk
        .command("vertices - --json")
        .stdin(std::fs::File::open(desk.path("p.csv")).unwrap())
        .output()
        .unwrap();
    assert_eq!(piped.stdout, b"[0,1,2]\n");
}

#[test]
fn the_nearest_point_has_its_weights_in_every_output() {
    let desk = Desk::new();
    desk.write("p.csv", "source,a,b\ngap,,1\nsand,8,0\nmoss,0,8\nmud,0,0\n");
    desk.write("q.csv", "a,b\n1,\n7,3\n");
    let solve = |flags: &str| {
        desk.run(
            0,
            &format!("solve p.csv q.csv --skip-incomplete --project {flags}"),
        )
        .out
    };
    let assert_right = |weights: Value| {
        let mut weights: Vec<(usize, f64)> = serde_json::from_value(weights).unwrap();
        weights.sort_by_key(|term| term.0);
        assert!(
            matches!(weights[..], [(1, a), (2, b)] if (a - 0.75).abs() + (b - 0.25).abs() < 1e-12)
        );
    };
    assert_right(answers(&solve("--json"))[1]["nearest_weights"].clone());
    for out in ["a.csv", "a.parquet"] {
        let shown = solve(&format!("--out {out}"));
        assert!(
            shown.contains("× row 1") && shown.contains("× row 2"),
            "{shown}"
        );
        let rows = crate::solve_out::table(&desk, out);
        assert_eq!(rows[0].last().unwrap(), "null");
        assert_right(rows[1].last().unwrap().parse().unwrap());
    }
}

#[test]
fn columns_are_judged_by_themselves_unless_told_otherwise() {
    let desk = Desk::new();
    desk.write("p.csv", "-1,0\n1,0\n0,1e8\n");
    desk.write("q.csv", "0.51,5e7\n");
    assert_eq!(
        answers(&desk.run(0, "solve p.csv q.csv --json").out)[0]["verdict"],
        "outside"
    );
    assert_eq!(
        answers(&desk.run(0, "solve p.csv q.csv --json --no-scale").out)[0]["verdict"],
        "inside"
    );
}

#[test]
fn undecided_is_status_one_and_bad_input_is_two() {
    let desk = Desk::new();
    desk.write("p.csv", "0.5,0.5\n0,0\n1,0\n1,1\n0,1\n");
    desk.write("q.csv", "1,0.5\n");
    desk.write("bad.csv", "1,0.5\n1,NaN\n");
    let lines = answers(&desk.run(1, "solve p.csv q.csv --json --solver first").out);
    assert_eq!(
        lines,
        [json!({"query": 0, "verdict": "undecided", "reason": "iteration-limit"})]
    );
    assert!(
        desk.run(2, "solve p.csv bad.csv")
            .err
            .contains("bad.csv: line 2, column 2")
    );
    assert!(
        desk.run(2, "solve p.csv absent.csv")
            .err
            .contains("absent.csv")
    );
}

#[test]
fn depth_and_the_range_along_a_column() {
    let desk = Desk::new();
    desk.write("p.csv", "phase,x,Energy\nA,0,0\nAB,0.5,-1\nB,1,0\n");
    desk.write("q.csv", "x,Energy\n0.5,-0.75\n0.5,1\n2,0\n");
    let is_near = |value: &Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-8;
    for column in ["Energy", "energy", "2"] {
        let command = format!("solve p.csv q.csv --json --depth --along {column}");
        let lines = answers(&desk.run(0, &command).out);
        assert!(is_near(&lines[0]["depth"], 0.375) && is_near(&lines[1]["depth"], -3.0));
        for line in &lines[..2] {
            assert!(is_near(&line["low"], -1.0) && is_near(&line["high"], 0.0));
        }
        assert_eq!(lines[2].get("low"), Some(&Value::Null));
    }
    assert!(
        desk.run(2, "solve p.csv q.csv --along enrgy")
            .err
            .contains("Energy")
    );
    assert!(
        desk.run(2, "solve p.csv q.csv --along 0")
            .err
            .contains("not one of the coordinates")
    );

    desk.write("flat.csv", "x,Energy\n0,0\n4,0\n");
    let lines = answers(&desk.run(0, "solve flat.csv q.csv --json --depth").out);
    assert_eq!(lines[0].get("depth"), Some(&Value::Null));
    assert!(is_near(&lines[2]["depth"], 1.0));
}

#[test]
fn a_distance_beside_a_huge_column_is_right_or_bracketed_with_a_warning() {
    let desk = Desk::new();
    desk.write("p.csv", "t,a\n1e15,0\n7e15,0\n1e15,0.3\n7e15,0.9\n");
    desk.write("q.csv", "t,a\n3e15,0.6\n");
    let said = desk.run(0, "solve p.csv q.csv --project --json");
    let [low, high] =
        ["distance_low", "distance"].map(|key| answers(&said.out)[0][key].as_f64().unwrap());
    assert!(low <= 0.1 + 1e-15 && 0.1 - 1e-15 <= high, "{low} {high}");
    assert!(high - low < 1e-6 || said.err.contains("cannot settle"));
}

#[test]
#[ignore = "needs the UCI digits and breast cancer files, in the folder that HULLBENCH_DATA names"]
fn the_real_data_sets_get_their_known_verdicts() {
    let data =
        PathBuf::from(std::env::var_os("HULLBENCH_DATA").expect("HULLBENCH_DATA is not set"));
    for set in ["digits", "breast_cancer"] {
        let [points, queries] =
            ["points", "queries"].map(|part| data.join(format!("{set}_{part}.csv")));
        let output = Desk::new()
            .command("solve --json")
            .arg(points)
            .arg(queries)
            .output()
            .unwrap();
        let verdicts: Vec<bool> = answers(&String::from_utf8_lossy(&output.stdout))
            .iter()
            .map(|line| line["verdict"] == "inside")
            .collect();
        assert!(output.status.success());
        assert_eq!(verdicts, [vec![false; 60], vec![true; 40]].concat());
    }
}
