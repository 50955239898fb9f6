//! Parameters of scenarios and solvers, from the command line to the figures.

use std::collections::BTreeSet;

use hullbench_reports::exhibit::Standing;
use hullbench_reports::record::{Folder, Status};

use crate::common::Desk;

const SMALL: &str = "-n 200 -m 6 --instances 1 --samples 1";

#[test]
fn set_sweeps_whatever_declares_it_and_the_rest_runs_once() {
    let desk = Desk::new();
    let line = format!(
        "run --scenario face,b --solver angle,auto --set gap=-0.1,0.1 --set kappa=0.1,0.9 --eps 1e-3 --trace {SMALL} --out r"
    );
    let said = desk.run(0, &line).out;
    assert!(said.contains("corners = 10, gap = -0.1") && said.contains("angle kappa=0.9"));
    let folder = Folder::open(&desk.path("r")).unwrap();
    assert_eq!((folder.manifest.format_version, folder.rows.len()), (4, 9));
    let named = |scenario, solver, parameters| format!("{scenario} {solver} {parameters}");
    let rows: BTreeSet<_> = (folder
        .rows
        .iter()
        .map(|row| named(&row.scenario, &row.solver, &row.parameters)))
    .collect();
    let traces: BTreeSet<_> = (folder
        .traces
        .iter()
        .map(|row| named(&row.scenario, &row.solver, &row.parameters)))
    .collect();
    assert!(
        rows == traces
            && rows.contains("face angle corners=10 gap=-0.1 kappa=0.9")
            && rows.contains("b auto ")
    );
    for row in &folder.rows {
        let is_inside = row.parameters.to_string().contains("gap=-");
        assert_eq!(
            (row.status == Status::Inside, row.support.is_some()),
            (is_inside, is_inside)
        );
    }
    assert!(folder.traces.iter().all(|step| step.duality_gap.is_some()));
    assert!(desk.run(0, &line).err.contains("already complete"));
    let compared = desk.run(0, "compare r r --counts-only --markdown m.md").out;
    assert!(
        desk.read("m.md")
            .contains("| face n=200 corners=10 gap=0.1 | angle kappa=0.9 |"),
        "{compared}"
    );
    assert!(
        desk.run(0, "history export r")
            .out
            .contains("angle kappa=0.9 on face")
    );
}

#[test]
fn a_released_spelling_a_swept_value_and_generate_agree() {
    let desk = Desk::new();
    desk.write("e.toml", "solvers = ['angle', 'wide']\n[[solver]]\nname = 'wide'\nbase = 'angle'\nkappa = 0.7\n[[group]]\nscenario = 'a'\nset = { kappa = [0.14, 0.7], condition = 3, order = 'shuffled' }");
    desk.run(0, &format!("run --config e.toml {SMALL} --out r"));
    desk.run(
        0,
        "generate --scenario a -n 2e2 -m 6 --set condition=3 --set order=shuffled --out g",
    );
    let on_files = "run --points g/points.npy --queries g/queries.npy --solver angle --samples 1";
    desk.run(
        0,
        &format!("{on_files} --set order=given,shuffled --out files"),
    );
    let work = |folder| {
        desk.rows(folder)
            .iter()
            .map(|row| row.dot_products)
            .collect::<Vec<_>>()
    };
    let (generated, files) = (work("r"), work("files"));
    assert!(generated.len() == 3 && generated[1] == generated[2] && generated[0] != generated[1]);
    assert!(files[0] == generated[0] && files[1] != files[0]);
}

#[test]
fn a_bad_name_or_value_gets_the_right_ones() {
    let desk = Desk::new();
    let with_face = |keys: &str| {
        format!("[[group]]\nscenario = 'face'\n[[figure]]\nname = 'f'\ntitle = ''\n{keys}")
    };
    desk.write("on.toml", &with_face("on = { corner = 3 }"));
    desk.write("x.toml", &with_face("x = 'gaps'"));
    desk.write("map.toml", &with_face("kind = 'map'\nx = 'gap'"));
    desk.write("key.toml", "[[solver]]\nname = 'x'\ncomand = ['y']");
    desk.write(
        "own.toml",
        "[[solver]]\nname = 'x'\ncommand = ['y']\nparameters.k = { default = 0, min = 1 }",
    );
    for (flags, cause) in [
        (
            "--scenario face --solver spg --set corner=3",
            "`corners`? The choices here are: absolute, backtracking, condition, corners, gap, memory, order",
        ),
        (
            "--scenario a --set corners=3",
            "unknown parameter `corners`",
        ),
        (
            "--scenario face --set corners=2.5",
            "corners must be a whole number, at least 1",
        ),
        (
            "--scenario face -n 50 --set corners=3,30",
            "n must be at least 61",
        ),
        ("--set order=sorted", "\"given\" or \"shuffled\""),
        ("--set kappa=0", "above 0 and at most 1"),
        ("--set kappa=", "a number"),
        ("--set kappa", "NAME=VALUES"),
        (
            "--set kappa=1e-4:1:1e-4 --set condition=1:9999:1",
            "the limit",
        ),
        ("--config on.toml", "did you mean `corners`"),
        ("--config x.toml", "did you mean `gap`"),
        ("--config map.toml", "x and y"),
        ("--config key.toml", "did you mean `command`"),
        ("--config own.toml", "k must be a number, at least 1"),
    ] {
        let said = desk.run(2, &format!("run {flags} --out r")).err;
        assert!(
            said.contains(cause) && !desk.path("r").exists(),
            "{flags}: {said}"
        );
    }
    let listed = desk.run(0, "list").out;
    assert!(
        ["corners", "condition", "kappa", "laziness"]
            .iter()
            .all(|name| listed.contains(&format!("\n{name} ")))
    );
}

#[test]
fn figures_and_claims_take_any_parameter_and_a_map_shows_ties_and_unsolved_cells() {
    let desk = Desk::new();
    let text = "instances = 3\nsamples = 1\nsolvers = ['angle', 'corrective', 'auto']
[[group]]\nscenario = 'face'\nn = 60\nm = 4\neps = 0.01\nset = { corners = [2, 4], gap = [0.5, 1, 2], kappa = [0.1, 0.4] }
[[figure]]\nname = 'map'\ntitle = ''\nkind = 'map'\nx = 'gap'\ny = 'corners'\nbaseline = 'auto'\non = { gap = [0.5, 1], kappa = 0.1 }
[[figure]]\nname = 'kappa'\ntitle = ''\nx = 'kappa'\non = { gap = 2, corners = 2 }\nsolvers = ['angle', 'auto']
[[claim]]\nsays = ''\nsolvers = ['angle']\nx = 'kappa'\nmeasure = 'iterations'\ncheck = { growth = [-1.1, -0.9] }
[[claim]]\nsays = ''\nsolvers = ['angle kappa=0.4']\nmeasure = 'iterations'\ncheck = { less-than = ['AGA kappa=0.1'] }
[[claim]]\nsays = ''\nsolvers = ['angle']\nmeasure = 'iterations'\ncheck = { at-most = 500 }";
    desk.write("e.toml", text);
    desk.run(0, "run --config e.toml --out r");
    let page = desk.page(|row| {
        let value = |name| row.parameters.get(name).and_then(|value| value.number());
        let (corners, gap) = (value("corners").unwrap(), value("gap").unwrap());
        row.seconds = match &row.solver[..] {
            "auto" => 1.0,
            "angle" => 3.0,
            _ => corners * gap * 1.5,
        };
        if (corners, gap) == (4.0, 0.5) && row.solver != "auto" {
            row.verified = false;
        }
    });
    let tiles = &page.plots[0].parts()[0].tiles;
    let tiles: Vec<_> = tiles
        .iter()
        .map(|tile| (tile.place, tile.lines.join(" ")))
        .collect();
    let expected = [
        ((0, 0), "corrective 1.5×"),
        ((1, 0), "angle kappa=0.1 = corrective tie, 3.0×"),
        ((0, 1), "unsolved"),
        ((1, 1), "angle kappa=0.1 3.0×"),
    ];
    assert_eq!(
        tiles,
        expected.map(|(place, text)| (place, text.to_owned()))
    );
    assert!(
        page.plots[0].to_pgfplots().contains("{unsolved}")
            && page.plots[0].to_svg().contains(">unsolved<")
    );
    let lines: Vec<_> = (page.plots[1]
        .series
        .iter()
        .map(|series| (&series.label[..], &series.points[..])))
    .collect();
    assert_eq!(
        lines,
        [
            ("angle", &[(0.1, 3.0), (0.4, 3.0)][..]),
            ("auto", &[(0.1, 1.0), (0.4, 1.0)])
        ]
    );
    let page = desk.page(|row| {
        let kappa = row.parameters.get("kappa").and_then(|value| value.number());
        row.iterations = kappa.map_or(1, |kappa| (100.0 / kappa).round() as u64);
    });
    let standings: Vec<_> = page
        .findings
        .iter()
        .map(|finding| finding.standing)
        .collect();
    assert_eq!(
        standings,
        [Standing::Holds, Standing::Holds, Standing::Fails]
    );
}

#[cfg(unix)]
#[test]
fn an_outside_solver_is_sent_the_parameters_that_it_declares() {
    let desk = Desk::new();
    let declared = "parameters.k = { default = 2, min = 1, whole = true }\nparameters.mode = { default = 'slow', choices = ['fast', 'slow'] }";
    desk.write(
        "mine.sh",
        "head -n 1 >> requests; echo '{\"status\":\"stalled\"}'",
    );
    desk.write(
        "e.toml",
        &format!(
            "solvers = 'mine'\n[[solver]]\nname = 'mine'\ncommand = ['sh', 'mine.sh']\n{declared}"
        ),
    );
    desk.run(
        0,
        &format!("run --config e.toml --scenario a --set k=3,5 {SMALL} --out r"),
    );
    let requests = desk.read("requests");
    for (request, k) in requests.lines().zip([3, 5]) {
        assert!(
            request.contains(&format!("\"parameters\":{{\"k\":{k},\"mode\":\"slow\"}}")),
            "{request}"
        );
    }
    assert_eq!(requests.lines().count(), 2);
    assert!(
        desk.run(2, "run --config e.toml --set mode=quick")
            .err
            .contains("\"slow\" or \"fast\"")
    );
}
