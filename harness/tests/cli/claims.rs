use hullbench_reports::exhibit::Standing;
use hullbench_reports::record::{Folder, Row, Status};
use hullbench_reports::report::exhibits;

use crate::common::{Desk, fixture};

/// The verdict on the fixture's claim that auto is faster than greedy, if greedy takes 1 s.
fn verdict_if_auto(change: impl Fn(&mut Row)) -> Standing {
    let mut folder = Folder::open(&fixture()).unwrap();
    for row in &mut folder.rows {
        row.seconds = 1.0;
        if row.solver == "auto" {
            change(row);
        }
    }
    exhibits(&[folder]).findings[0].standing
}

#[test]
fn noise_scatter_and_a_missing_answer_leave_a_race_too_close_to_call() {
    assert_eq!(verdict_if_auto(|row| row.seconds = 0.8), Standing::Holds);
    for seconds in [0.97, 1.03] {
        assert_eq!(
            verdict_if_auto(|row| row.seconds = seconds),
            Standing::TooClose
        );
    }
    let scattered = |row: &mut Row| row.seconds = [0.3, 1.6][row.instance as usize];
    assert_eq!(verdict_if_auto(scattered), Standing::TooClose);
    let stopped = |row: &mut Row| (row.status, row.verified) = (Status::TimeLimit, false);
    assert_eq!(verdict_if_auto(stopped), Standing::Fails);
    let stopped_once = |row: &mut Row| {
        row.seconds = 1e-6;
        if (row.scenario.as_str(), row.instance) == ("d", 0) {
            stopped(row);
        }
    };
    assert_eq!(verdict_if_auto(stopped_once), Standing::TooClose);
}

const RACE: &str = "solvers = ['greedy', 'first']\nsamples = 1\ninstances = 8
[[group]]\nscenario = 'a'\nn = [400, 800]\nm = 20\ntrace = true\ntraced-instances = 3\n";

#[test]
fn saved_records_are_judged_on_the_best_reading_and_never_on_an_aside() {
    let desk = Desk::new();
    desk.write("race.toml", RACE);
    desk.run(0, "run --config race.toml --out r");
    let claim = |says: &str, rest: &str| {
        format!(
            "[[claim]]\nsays = '{says}'\nsolvers = ['first']\ncheck = {{ at-most = 50 }}\n{rest}\n"
        )
    };
    let greedy = "[{ reading = 'of greedy', solvers = ['AGG'] }]";
    let claims = [
        claim("either", &format!("measure = 'iterations'\nor = {greedy}")),
        claim(
            "aside",
            &format!("measure = 'iterations'\nbeside = {greedy}"),
        ),
        claim("their seconds", "about = 'machine'"),
        claim("our seconds", ""),
        claim("another count", "measure = 'iterations'\nshown-only = true"),
        claim("traced", "measure = 'visibility'"),
    ];
    desk.write("claims.toml", &claims.concat());
    let said = desk.run(0, "report r --config claims.toml").out;
    assert!(
        said.contains("Claims about seconds and time limits: 1 holds, 1 is shown but not judged."),
        "{said}"
    );
    let table = desk.read("r/tables/claims.csv");
    let lines: Vec<&str> = table.lines().skip(1).collect();
    let ends = [
        ",holds,method",
        ",does not hold,method",
        ",not judged,machine",
        ",holds,machine",
        ",not judged,method",
    ];
    assert!(
        lines
            .iter()
            .zip(ends)
            .all(|(line, end)| line.ends_with(end)),
        "{table}"
    );
    assert!(
        lines[0].contains("of greedy: greedy, largest iterations")
            && lines[5].contains("; 3 instances"),
        "{table}"
    );
    assert!(
        desk.read("r/tables/readings.md")
            .contains("aside, of greedy")
    );
    let page = desk.read("r/report.html");
    let places = ["Not reproduced: “aside”", "<svg", "class=\"claims\""]
        .map(|part| page.find(part).unwrap());
    assert!(places.is_sorted());

    desk.write(
        "typo.toml",
        &claim("", "or = [{ reading = '', solvers = ['gredy'] }]"),
    );
    assert!(
        desk.run(2, "report r --config typo.toml")
            .err
            .contains("`greedy`")
    );
}

#[test]
fn a_defined_solver_gets_its_settings_and_no_others() {
    let desk = Desk::new();
    let solver = |name: &str, keys: &str| format!("[[solver]]\nname = '{name}'\n{keys}\n");
    let text = [
        "samples = 1\ninstances = 1\nmax-iterations = 20000\n".to_owned(),
        solver("short", "base = 'spg'\nmemory = 3\nbacktracking = 'interpolation'"),
        solver("late", "base = 'GPL'\nstop-at-tolerance = false"),
        solver("absolute", "base = 'greedy'\nabsolute = true"),
        "[[group]]\nscenario = 'lp-infeasible'\nm = 20\nn = 100\nsolvers = ['spg', 'short']\n".into(),
        "[[group]]\nscenario = 'c'\nm = 20\nn = 100\nsolvers = ['GPL', 'late', 'greedy', 'absolute']".into(),
    ];
    desk.write("e.toml", &text.concat());
    desk.run(0, "run --config e.toml --out r");
    let rows = desk.rows("r");
    let moves = |name: &str| {
        rows.iter()
            .find(|row| row.solver == name)
            .unwrap()
            .iterations
    };
    for (plain, tuned) in [
        ("spg", "short"),
        ("projected-gradient-literal", "late"),
        ("greedy", "absolute"),
    ] {
        assert!(moves(plain) < moves(tuned), "{tuned}");
    }
    for (keys, error) in [
        ("base = 'greedy'\nmemory = 3", "memory needs base = \"spg\""),
        ("base = 'spg'\nmemory = 0", "at least 1"),
        ("base = 'spg'\nbacktracking = 'thirds'", "\"halving\" or"),
        ("command = ['x']\nabsolute = true", "absolute needs a base"),
    ] {
        desk.write("bad.toml", &solver("bad", keys));
        assert!(
            desk.run(2, "run --config bad.toml").err.contains(error),
            "{keys}"
        );
    }
}

#[test]
fn a_linear_system_has_two_more_points_and_coordinates_than_its_matrix() {
    let desk = Desk::new();
    desk.run(
        0,
        "run --scenario lp-feasible,lp-infeasible -m 10 -n 60 --solver auto,spg --out r",
    );
    for row in desk.rows("r") {
        assert!(row.verified && (row.n, row.m) == (60, 10));
        assert_eq!(row.status == Status::Inside, row.scenario == "lp-feasible");
    }
    let said = desk.run(0, "generate --scenario lp-infeasible -m 10 -n 60 --out g");
    assert!(said.out.contains("62 x 12") && said.out.contains("1 x 12"));
}

#[test]
fn images_are_scaled_and_their_distances_are_kept_with_the_records() {
    let desk = Desk::new();
    // The hull is the unit square of the plane z = 0, so a query's distance is z/255.
    desk.write("training.csv", "0,0,0\n255,0,0\n0,255,0\n255,255,0\n");
    desk.write("test.csv", "10,20,51\n100,30,102\n200,90,255\n7,9,0\n");
    desk.run(
        0,
        "reproduce images --points training.csv --queries test.csv --instances 3 --out r",
    );
    assert_eq!(desk.rows("r").len(), 3 * 5);
    desk.run(0, "report r --out again");
    let page = desk.read("again/report.html");
    assert!(
        page.contains("3 of 4 queries are outside, at distances from 0 to 1.000 with mean 0.4000")
    );
    let bars = desk.read("again/tables/distances.csv");
    let count = |line: &str| line.rsplit(',').next().unwrap().parse::<usize>().unwrap();
    assert_eq!(bars.lines().skip(1).map(count).sum::<usize>(), 4);
    assert!(desk.run(2, "reproduce images").err.contains("--points"));
    assert!(
        desk.run(2, "reproduce paper --points a --queries b")
            .err
            .contains("images")
    );
}

#[test]
fn a_file_keeps_a_name_that_a_later_release_gave_to_a_built_in_solver() {
    let desk = Desk::new();
    let race = |name: &str| {
        format!(
            "solvers = ['{name}', 'first']\n[[solver]]\nname = '{name}'\nbase = 'first'\n[[group]]\nscenario = 'a'\nn = 300"
        )
    };
    desk.write("own.toml", &race("adaptive"));
    desk.run(0, "run --config own.toml --samples 1 --instances 1 --out r");
    let rows = desk.rows("r");
    assert!(rows.len() == 2 && rows[0].dot_products == rows[1].dot_products);
    desk.write("taken.toml", &race("greedy"));
    assert!(desk.run(2, "run --config taken.toml").err.contains("taken"));
}
