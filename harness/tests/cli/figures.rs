//! The plots and tables of a report.

use hullbench_reports::exhibit::{Exhibits, Plot, Standing, Stroke};
use hullbench_reports::record::Folder;
use hullbench_reports::report::exhibits;

use crate::common::Desk;

const RACE: &str =
    "run --scenario a -n 200 --solver greedy,cyclic --instances 3 --samples 1 --threads 1";

fn plot<'a>(page: &'a Exhibits, title: &str) -> &'a Plot {
    let mut plots = page.plots.iter();
    plots
        .find(|plot| plot.title.starts_with(title))
        .expect(title)
}

#[test]
fn a_sweep_of_m_or_eps_is_plotted_against_it_with_intervals() {
    for (flags, label, places) in [
        ("-m 4,8,16", "dimension, m", [4.0, 8.0, 16.0]),
        (
            "-m 8 --eps 0.1,0.03,0.01",
            "tolerance, ε",
            [0.01, 0.03, 0.1],
        ),
    ] {
        let desk = Desk::new();
        desk.run(0, &format!("{RACE} {flags} --out r"));
        let page = desk.page(|row| row.seconds = [1.0, 2.0, 4.0][row.instance as usize]);
        for title in ["Time", "Iterations", "Dot products"] {
            let plot = plot(&page, title);
            let across: Vec<f64> = plot.series[0].points.iter().map(|point| point.0).collect();
            assert_eq!((plot.x.label.as_str(), &across[..]), (label, &places[..]));
        }
        // The mean is 7/3, the logarithms scatter by ln 2, and t(0.975, 2) = 4.302653.
        let factor = (4.302_653 * 2f64.ln() / 3f64.sqrt()).exp();
        let [(_, low), (_, high)] = plot(&page, "Time").series[0].intervals[0];
        assert!(
            (low * factor - 7.0 / 3.0).abs() < 1e-4 && (high / factor - 7.0 / 3.0).abs() < 1e-4
        );
    }
}

#[test]
fn the_findings_and_the_summary_cover_the_whole_sweep() {
    let desk = Desk::new();
    desk.run(0, &format!("{RACE} -m 8 --eps 0.1,0.03,0.01 --out r"));
    let page = desk.page(|row| {
        row.seconds = if row.solver == "greedy" {
            0.05
        } else {
            row.eps
        };
    });
    assert_eq!(
        page.highlights,
        [
            "With the query at the centre (a), cyclic is the fastest solver at ε=3e-2 and ε=1e-2, \
             at best by a factor of 5.00; greedy leads at ε=1e-1, by a factor of 2.00.",
            "All 18 answers were verified by an independent checker."
        ]
    );
    page.publish(&desk.path("page")).unwrap();
    let table = desk.read("page/tables/summary.md");
    assert!(
        table.contains("| greedy | **50.0 ms** | 50.0 ms | 50.0 ms |"),
        "{table}"
    );
    assert!(table.contains("| cyclic | 100 ms | **30.0 ms** | **10.0 ms** |"));
    assert_eq!(
        desk.read("page/tables/summary.tex")
            .matches("\\textbf")
            .count(),
        3
    );
    let html = desk.read("page/report.html");
    assert!(html.find("<strong>50.0 ms").unwrap() < html.find("<svg").unwrap());
    assert_eq!(
        html.split_once("<body>")
            .unwrap()
            .1
            .matches("hullbench report")
            .count(),
        1
    );
    for entry in std::fs::read_dir(desk.path("page/plots")).unwrap() {
        let path = entry.unwrap().path();
        assert!(path.with_extension("svg").exists() && path.with_extension("tex").exists());
    }
}

#[test]
fn growth_is_in_whatever_varies() {
    let desk = Desk::new();
    let claim = |rest: &str| format!("[[claim]]\nsays = ''\nsolvers = ['greedy']\n{rest}\n");
    let claims = claim("check = { growth = [1.8, 2.2] }")
        + &claim("x = 'eps'\ncheck = { growth = [-1.2, -0.8] }")
        + &claim("x = 'n'\ncheck = { growth = [0, 1] }");
    desk.write("e.toml", &format!("instances = 8\nsamples = 1\nsolvers = 'greedy'\n[[group]]\nscenario = 'b'\nn = 50\nm = [2, 40]\neps = [0.1, 0.01]\n{claims}"));
    desk.run(0, "run --config e.toml --out r");
    let in_m = desk
        .page(|row| row.seconds = (row.m * row.m) as f64)
        .findings;
    assert!(
        in_m[0].measured.contains("as m to the power 2.00") && in_m[0].standing == Standing::Holds
    );
    let in_eps = desk.page(|row| row.seconds = 1.0 / row.eps).findings;
    assert!(
        in_eps[1].measured.contains("as ε to the power -1.00")
            && in_eps[1].standing == Standing::Holds
    );
    assert_eq!(in_eps[2].standing, Standing::NotMeasured);
}

#[test]
fn one_size_gets_sorted_bars_and_dot_products_can_reverse_the_order() {
    let desk = Desk::new();
    desk.run(0, &format!("{RACE} -m 8 --out r"));
    let page = desk.page(|row| {
        (row.seconds, row.dot_products) = if row.solver == "greedy" {
            (1.0, 900)
        } else {
            (2.0, 300)
        };
    });
    let time = plot(&page, "Time");
    assert!(
        time.series
            .iter()
            .all(|series| series.stroke == Stroke::Bar)
    );
    // The vertical axis runs upwards.
    assert_eq!(time.y.names, ["cyclic (2.00 s)", "greedy (1.00 s)"]);
    let winner = |name: &str| {
        let table = page.tables.iter().find(|table| table.name == name).unwrap();
        table.rows[0][2].text()
    };
    assert_eq!(
        [winner("ranking"), winner("ranking-dot-products")],
        ["greedy", "cyclic"]
    );
    let greedy = &plot(&page, "Profile by dot products").series[0];
    assert!(greedy.label == "greedy" && greedy.points.contains(&(3.0, 1.0)));
}

#[test]
fn a_trace_is_plotted_against_iterations_work_and_time_and_brings_no_example() {
    let desk = Desk::new();
    desk.run(0, &format!("{RACE} -m 8 --trace --out r"));
    let folder = Folder::open(&desk.path("r")).unwrap();
    assert!(folder.traces.iter().all(|step| step.scenario == "a"));
    for steps in folder.traces.chunk_by(|a, b| a.solver == b.solver) {
        assert!(steps.is_sorted_by_key(|step| step.seconds.unwrap()));
        assert!(steps.is_sorted_by_key(|step| step.dot_products.unwrap()));
    }
    let page = exhibits(&[folder]);
    let traces = page
        .plots
        .iter()
        .filter(|plot| plot.y.label.starts_with("distance"));
    let axes: Vec<_> = traces
        .map(|plot| (plot.x.label.as_str(), plot.series.len()))
        .collect();
    assert_eq!(
        axes,
        [("iteration + 1", 2), ("dot products", 2), ("time", 2)]
    );
    assert!(
        desk.run(2, "run --trace --task contains")
            .err
            .contains("--task")
    );
}

#[test]
fn a_figure_is_drawn_as_asked_or_the_report_says_why_not() {
    let desk = Desk::new();
    desk.run(0, &format!("{RACE} -n 100 -m 4,8 --out r"));
    let figure =
        |name: &str, keys: &str| format!("[[figure]]\nname = '{name}'\ntitle = 'T'\n{keys}\n");
    let figures = [
        figure(
            "work",
            "kind = 'dot-products'\nx = 'm'\non = { n = 200 }\nsolvers = ['greedy', 'spg']",
        ),
        figure("both", ""),
        figure("untraced", "kind = 'trace'\nx = 'seconds'"),
        figure("unmatched", "on = { n = 7 }"),
    ];
    desk.write("f.toml", &figures.concat());
    let said = desk.run(0, "report r --config f.toml").err;
    for words in [
        "`work` has nothing to show of spg",
        "`untraced` is not drawn",
        "--trace",
        "`unmatched` is not drawn: no records",
    ] {
        assert!(said.contains(words), "{said}");
    }
    let work = desk.read("r/plots/work.svg");
    assert!(work.contains("dimension, m") && work.contains("mean dot products"));
    assert!(
        desk.read("r/plots/both-2.svg")
            .contains(">T (a, n = 100 to 200, m = 8,")
    );
    desk.write("f.toml", &figure("odd", "kind = 'trace'\nx = 'n'"));
    assert!(
        desk.run(2, "report r --config f.toml")
            .err
            .contains("figure `odd`")
    );
}

#[test]
fn a_wide_sweep_gets_a_handful_of_figures_with_a_panel_for_each_scenario() {
    let desk = Desk::new();
    desk.run(
        0,
        "run -n 40,60,80 -m 3,4 --instances 2 --samples 1 --out r",
    );
    let page = desk.page(|_| ());
    assert!(page.plots.len() <= 6);
    let panels = &page.plots[0].panels;
    assert_eq!(panels.len(), 4);
    assert!(panels[1].title.starts_with("b: far outside") && panels[1].series[0].points.len() == 3);
    assert!(desk.read("r/plots/time.svg").matches("points, n").count() == 4);
    // Within a float, no part of the summary may be a table that goes on over pages.
    let summary = desk.read("r/tables/summary.tex");
    let in_float = summary.split("\\else\n").next().unwrap();
    assert!(in_float.contains("@captype") && !in_float.contains("{longtable}"));
    let timings = |format: &str| desk.read(&format!("r/tables/timings.{format}"));
    assert!(!timings("md").contains("p99") && timings("csv").contains(",p99,"));
}
