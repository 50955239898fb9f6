use hullbench_reports::exhibit::Standing;
use hullbench_reports::record::{Folder, Status};
use hullbench_reports::report::exhibits;

use crate::common::{Desk, fixture};

#[test]
fn the_first_format_opens_whole_and_a_newer_one_is_refused() {
    let folder = Folder::open(&fixture()).unwrap();
    assert_eq!(
        (
            folder.rows.len(),
            folder.missing_rows().len(),
            folder.manifest.plan.claims.len()
        ),
        (32, 0, 2)
    );
    assert!(folder.rows.iter().all(|row| row.verified) && !folder.traces.is_empty());
    let desk = Desk::new();
    desk.edited_copy(&fixture(), "r", |_| true);
    desk.write("r/manifest.json", "{\"format_version\": 99}");
    assert!(desk.run(2, "report r").err.contains("newer"));
}

#[test]
fn the_folders_of_each_release_open_whole_with_every_figure() {
    let early = ["time", "trace", "zig-zag"];
    for (release, version, rows, figures) in [
        ("9a74cbe", 1, 24, early),
        ("d1c467f", 2, 28, early),
        ("500fe4b", 3, 18, ["work", "trace", "kappa"]),
    ] {
        let path = fixture().with_file_name(format!("release-{release}"));
        let folder = Folder::open(&path).unwrap();
        let lines = std::fs::read_to_string(path.join("traces.csv"))
            .unwrap()
            .lines()
            .count();
        assert_eq!(
            (
                folder.manifest.format_version,
                folder.rows.len(),
                folder.traces.len()
            ),
            (version, rows, lines - 1)
        );
        let page = exhibits(&[folder]);
        let plots: Vec<&str> = page.plots.iter().map(|plot| plot.name.as_str()).collect();
        assert_eq!(plots, figures);
        assert!(page.warnings.is_empty() && page.findings[0].standing == Standing::Holds);
        if version == 3 {
            let kappas: Vec<f64> = page.plots[2].series[0]
                .points
                .iter()
                .map(|point| point.0)
                .collect();
            assert_eq!(kappas, [0.14, 0.3]);
        }
        let desk = Desk::new();
        desk.run(0, &format!("report {} --out page", path.display()));
        assert!(
            desk.read("page/report.html")
                .contains("<dt>solver greedy</dt>")
        );
    }
}

#[test]
fn a_folder_with_parameters_opens_with_each_setting_apart() {
    let folder = Folder::open(&fixture().with_file_name("format-4")).unwrap();
    assert_eq!((folder.manifest.format_version, folder.rows.len()), (4, 8));
    let desk = Desk::new();
    let path = fixture().with_file_name("format-4");
    desk.run(0, &format!("report {} --out page", path.display()));
    let summary = desk.read("page/tables/summary.md");
    for setting in ["corners=2", "corners=3", "kappa=0.1", "kappa=0.2"] {
        assert!(summary.contains(setting), "{summary}");
    }
}

#[test]
fn claims_follow_the_records() {
    let standings = |greedy_seconds: f64, keep: bool| {
        let mut folder = Folder::open(&fixture()).unwrap();
        folder
            .rows
            .retain(|row| keep || row.solver == "auto" || row.instance == 0);
        folder.rows.iter_mut().for_each(|row| {
            row.seconds = if row.solver == "auto" {
                1.0
            } else {
                greedy_seconds
            }
        });
        exhibits(&[folder]).findings[0].standing
    };
    // The claim is that auto is faster than greedy.
    assert_eq!(
        [
            standings(2.0, true),
            standings(0.5, true),
            standings(2.0, false)
        ]
        .map(Standing::name),
        ["holds", "does not hold", "not measured"]
    );
}

#[test]
fn a_limit_is_never_averaged_as_a_success_and_is_a_lower_bound_in_the_ranking() {
    let desk = Desk::new();
    desk.edited_copy(&fixture(), "r", |row| {
        row.seconds = 2.0;
        if row.solver == "greedy" && row.instance == 0 {
            (row.status, row.verified, row.seconds) = (Status::IterationLimit, false, 0.001);
        }
        true
    });
    let page = exhibits(&[Folder::open(&desk.path("r")).unwrap()]);
    let cell = |table: &str, column: &str| {
        let table = page
            .tables
            .iter()
            .find(|other| other.name == table)
            .unwrap();
        let place = |name: &str| {
            table
                .columns
                .iter()
                .position(|other| other == name)
                .unwrap()
        };
        table
            .rows
            .iter()
            .find(|row| row[place("solver")].text() == "greedy")
            .unwrap()[place(column)]
        .text()
    };
    assert_eq!(
        [
            cell("timings", "mean"),
            cell("timings", "solved"),
            cell("timings", "tried")
        ],
        ["2.00 s", "1", "2"]
    );
    // √(2.001 × 0.002) − 0.001
    assert_eq!(
        [cell("ranking", "sgm"), cell("ranking", "rank")],
        ["> 62.3 ms", "2"]
    );
}

#[test]
fn users_names_stay_text_in_every_format() {
    let desk = Desk::new();
    desk.write("e.toml", "solvers = ['auto', '=<b>|\\x_%']\n[[solver]]\nname = '=<b>|\\x_%'\nbase = 'greedy'\n[[group]]\nscenario = 'b'\nn = [50, 90]\nm = 4\ntrace = true");
    desk.run(0, "run --config e.toml --out r");
    desk.run(0, "report r");
    for file in ["r/runs.csv", "r/traces.csv"] {
        assert!(desk.read(file).contains(",'=<b>") && !desk.read(file).contains(",="));
    }
    let folder = Folder::open(&desk.path("r")).unwrap();
    assert!(
        folder.missing_rows().is_empty()
            && folder
                .traces
                .iter()
                .any(|trace| trace.solver.starts_with('='))
    );
    let page = desk.read("r/report.html");
    assert!(page.contains("=&lt;b&gt;") && !page.contains("=<b>") && page.contains("<svg"));
    assert!(desk.read("r/tables/timings.csv").contains("'=<b>"));
    assert!(desk.read("r/tables/timings.md").contains("\\|"));
    assert!(desk.read("r/tables/timings.tex").contains("\\_\\%"));
    assert!(desk.path("r/tables/timings.parquet").exists());
}

#[test]
fn every_built_in_study_is_a_valid_experiment_file() {
    let desk = Desk::new();
    for study in ["thesis", "paper", "pivots", "atlas"] {
        desk.write(
            "e.toml",
            &desk
                .run(0, &format!("reproduce {study} --print-config"))
                .out,
        );
        desk.run(0, &format!("run --config e.toml --quick -n 201 -m 4 --instances 1 --max-iterations 200 --out {study}"));
        assert!(
            desk.run(0, &format!("report {study}"))
                .out
                .contains("Claims")
        );
        let plan = Folder::open(&desk.path(study)).unwrap().manifest.plan;
        assert_eq!(plan.screening, study != "thesis");
    }
    assert!(desk.run(2, "reproduce thesys").err.contains("`thesis`"));
}

#[test]
fn santos_reaches_every_optimum() {
    let desk = Desk::new();
    desk.run(0, "reproduce santos --quick --out r");
    let rows = desk.rows("r");
    let ours: Vec<_> = rows
        .iter()
        .filter(|row| row.solver == "analytic-centre" || row.solver.starts_with("dantzig"))
        .collect();
    // QL is solved again at a finer tolerance, to reach the digits of Quadro VII.
    assert_eq!(ours.len(), 13 + 1 + 4);
    assert!(ours.iter().all(|row| row.verified));
    for (example, optimum) in [("santos", -3.0), ("santos-decomposition", -56.0 / 3.0)] {
        desk.write(
            "p.toml",
            &std::fs::read_to_string(format!(
                "{}/../examples/{example}.toml",
                env!("CARGO_MANIFEST_DIR")
            ))
            .unwrap(),
        );
        let answer: serde_json::Value =
            serde_json::from_str(&desk.run(0, "optimize p.toml --json").out).unwrap();
        assert!((answer["objective"].as_f64().unwrap() - optimum).abs() < 1e-4);
    }
}
