//! What a race concludes, and what it must not.

use hullbench_reports::exhibit::{Exhibits, Standing, Stroke};
use hullbench_reports::record::{Row, Status};

use crate::common::Desk;

fn column(page: &Exhibits, table: &str, column: &str) -> Vec<String> {
    let table = page
        .tables
        .iter()
        .find(|other| other.name == table)
        .unwrap();
    let place = table
        .columns
        .iter()
        .position(|name| name == column)
        .unwrap();
    table.rows.iter().map(|row| row[place].text()).collect()
}

fn stop(row: &mut Row) {
    (row.status, row.verified) = (Status::IterationLimit, false);
}

#[test]
fn a_run_says_where_the_query_lies_who_won_and_where_its_page_is() {
    let desk = Desk::new();
    let said = desk
        .run(
            0,
            "run --scenario b -n 500 -m 5 --solver auto,greedy,cyclic --out r",
        )
        .out;
    // Where the lines break depends on who won.
    let said = Vec::from_iter(said.split_whitespace()).join(" ");
    let parts = [
        "far outside it",
        "passes",
        "For scale: auto",
        "pivot rule",
        "All 18 answers were verified",
        "report.html",
    ];
    assert!(
        parts.map(|part| said.find(part).expect(part)).is_sorted(),
        "{said}"
    );
    let page = desk.read("r/report.html");
    for words in [
        "in the convex hull of n points",
        "<dt>scenario b</dt>",
        "<dt>solver cyclic</dt>",
        "b: far outside",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn times_are_paired_by_instance_and_rules_are_ranked_among_themselves() {
    let desk = Desk::new();
    desk.run(
        0,
        "run --scenario a -n 100 -m 4 --solver auto,first,cyclic,greedy --instances 4 --out r",
    );
    // The instances differ a thousandfold, so the solvers' own intervals all overlap.
    let page = |cyclic: [f64; 4]| {
        desk.page(|row| {
            let instance = row.instance as usize;
            let factor = match &row.solver[..] {
                "auto" => 0.1,
                "first" => 1.0,
                "cyclic" => cyclic[instance],
                _ => 1.5,
            };
            row.seconds = factor * [1.0, 10.0, 100.0, 1000.0][instance];
        })
    };
    let clear = page([1.3; 4]);
    assert!(
        clear.highlights[0].contains("first is the fastest pivot rule")
            && clear.highlights[0].contains("For scale, auto")
    );
    assert_eq!(column(&clear, "ranking", "rank"), ["1", "2", "3", "-"]);
    let close = page([0.9, 1.6, 0.8, 1.4]);
    assert!(
        close.highlights[0].contains("first and cyclic tie"),
        "{:?}",
        close.highlights
    );
    assert_eq!(column(&close, "ranking", "rank"), ["1", "1", "3", "-"]);
    let summary = close
        .tables
        .iter()
        .find(|table| table.name == "summary")
        .unwrap()
        .to_markdown();
    let bold: Vec<bool> = summary
        .lines()
        .skip(4)
        .take(5)
        .map(|line| line.contains("**"))
        .collect();
    assert_eq!(bold, [true, true, false, false, false], "{summary}");
}

#[test]
fn a_baseline_gets_every_ratio_with_its_interval() {
    let desk = Desk::new();
    desk.run(
        0,
        "run --scenario a -n 100 -m 4 --solver cyclic,greedy --out r",
    );
    desk.edited_copy(&desk.path("r"), "edited", |row| {
        (row.seconds, row.dot_products) = if row.solver == "greedy" {
            (4.0, 100)
        } else {
            (1.0, 300)
        };
        true
    });
    let said = desk.run(0, "report edited --baseline AGG").out;
    // No scatter is left, so the interval is the allowance of 10% for noise.
    assert!(
        said.contains("0.250 (0.23–0.28)") && said.contains("over that of greedy"),
        "{said}"
    );
    assert!(
        desk.read("edited/tables/ratios-dot-products.md")
            .contains("| cyclic | 3.00 |")
    );
    assert!(
        desk.read("edited/tables/summary-dot-products.md")
            .contains("| greedy | **100** |")
    );
    assert!(desk.path("edited/tables/summary-iterations.csv").exists());
    assert!(
        desk.run(2, "run --solver cyclic,greedy --baseline spg")
            .err
            .contains("cyclic, greedy")
    );
    assert!(!desk.path("results").exists());
}

#[test]
fn an_unfinished_solve_is_a_lower_bound_everywhere() {
    let desk = Desk::new();
    let claim = |check: &str| {
        format!(
            "[[claim]]\nsays = ''\nsolvers = ['greedy']\nmeasure = 'iterations'\ncheck = {{ {check} }}\n"
        )
    };
    let claims = [
        "growth = [-2.1, -1.9]",
        "at-most = 1e9",
        "at-most = 100",
        "more-than = ['cyclic']",
        "less-than = ['cyclic']",
    ];
    let race = "samples = 1\nsolvers = ['greedy', 'cyclic']\n[[group]]\nscenario = 'b'\nn = 50\nm = 3\neps = '1e-1:1e-5:x10'\n";
    desk.write("e.toml", &(race.to_owned() + &claims.map(claim).concat()));
    desk.run(0, "run --config e.toml --out r");
    let capped = |row: &mut Row| {
        (row.iterations, row.seconds) = (5, 0.1);
        if row.solver == "greedy" {
            (row.iterations, row.seconds) = (row.eps.powi(-2).round().min(2e4) as u64, 0.008);
            if row.iterations == 20_000 {
                stop(row);
            }
        }
    };
    let page = desk.page(capped);
    let standings: Vec<Standing> = page
        .findings
        .iter()
        .map(|finding| finding.standing)
        .collect();
    use Standing::{Fails, Holds, TooClose};
    assert_eq!(standings, [Holds, TooClose, Fails, Holds, Fails]);
    assert!(
        page.findings[0].measured.contains("power -2.00")
            && page.findings[0].measured.contains("leaving out ε = 1e-3")
    );
    let greedy = &page.plots[0].series[..2];
    assert!(
        greedy[0].points.is_empty()
            && greedy[0].limits == [(1e-5, 0.008), (1e-4, 0.008), (1e-3, 0.008)]
    );
    assert_eq!(greedy[1].points.len(), 2);
    // Stopped after 8 ms, greedy might still have beaten 100 ms.
    assert!(page.highlights[0].contains("too soon to name a winner"));
    page.publish(&desk.path("page")).unwrap();
    let summary = desk.read("page/tables/summary.csv");
    assert!(
        summary.contains("ε=1e-5_at_least") && summary.contains("greedy,0.008,0.008,,,,0.008"),
        "{summary}"
    );

    // What the stopped solves had spent can still speak against a law.
    let steep = desk.page(|row| {
        capped(row);
        row.iterations *= if row.verified { 1 } else { 1_000_000_000 };
    });
    assert_eq!(steep.findings[0].standing, TooClose);
}

#[test]
fn a_claims_line_has_what_it_takes_to_check_it() {
    let desk = Desk::new();
    let claim = |check: &str| {
        format!(
            "[[claim]]\nsays = ''\nsolvers = ['greedy']\nmeasure = 'iterations'\ncheck = {{ {check} }}\n"
        )
    };
    let claims =
        claim("max-near = { value = 600, factor = 1.5 }") + &claim("less-than = ['first']");
    desk.write(
        "e.toml",
        &format!("solvers = ['greedy', 'first']\n[[group]]\nscenario = 'b'\nn = 50\n{claims}"),
    );
    desk.run(0, "run --config e.toml --out r");
    let page = desk.page(|row| {
        row.iterations = if row.solver == "first" {
            40
        } else {
            [1, 10, 800][row.instance as usize]
        }
    });
    assert!(
        page.findings[0]
            .measured
            .contains("allows 400 to 900, which is 600 within a factor of 1.5")
    );
    assert!(
        page.findings[1]
            .measured
            .starts_with("geometric mean iterations: greedy 20"),
        "{:?}",
        page.findings
    );
    assert!(page.findings[1].measured.contains("ratio 0.500"));
}

#[test]
fn a_change_of_verdict_is_placed_in_the_findings_and_the_plot() {
    let desk = Desk::new();
    // By Wendel's theorem, 40 points surround the centre almost surely for m ≤ 6, and never for m ≥ 40.
    desk.run(
        0,
        "run --scenario a -n 40 -m 2,6,40,60 --eps 1e-6 --solver auto --out r",
    );
    let page = desk.page(|_| ());
    assert!(page.highlights[0].ends_with("inside at m = 2 to 6 and outside at m = 40 to 60."));
    let guide = page.plots[0]
        .series
        .iter()
        .find(|series| series.stroke == Stroke::Guide)
        .unwrap();
    assert!(
        guide.label == "inside at m = 6, outside at 40" && (6.0..40.0).contains(&guide.points[0].0)
    );
}

#[test]
fn queries_that_only_the_tolerance_lets_in_are_counted_with_an_eps_that_tells() {
    let desk = Desk::new();
    desk.write("p.csv", "0,0\n1000,0\n0,1\n1000,1\n");
    // The first two are 0.5 and 0.02 beyond the long side, and about 1000 from the farthest corner.
    desk.write("q.csv", "1,1.5\n2,1.02\n3,0.5\n5000,0\n");
    let race = "run --points p.csv --queries q.csv --solver auto,greedy";
    let said = desk.run(0, &format!("{race} --out r")).err;
    assert!(
        said.contains("2 of the 4 queries are inside only by the tolerance")
            && said.contains("--eps 1e-5 "),
        "{said}"
    );
    assert!(desk.read("r/report.html").contains("--eps 1e-5 "));
    assert!(
        !desk
            .run(0, &format!("{race} --eps 1e-5 --out fine"))
            .err
            .contains("tolerance")
    );
}
