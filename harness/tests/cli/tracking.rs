//! Someone else's solver, tracked in a repository of their own.

use std::process::Command;

use crate::common::Desk;

/// A checkout in `folder` whose solver runs `script`. Returns its commit.
fn checkout(desk: &Desk, folder: &str, script: &str) -> String {
    std::fs::create_dir_all(desk.path(folder)).unwrap();
    let experiment = "samples = 1\nsolvers = 'mine'\n[[solver]]\nname = 'mine'\ncommand = ['sh', 'mine.sh']\n[[group]]\npoints = 'points.csv'\nqueries = 'queries.csv'";
    for (name, text) in [
        ("points.csv", "0\n2\n"),
        ("queries.csv", "1\n"),
        ("mine.sh", script),
        ("e.toml", experiment),
    ] {
        desk.write(&format!("{folder}/{name}"), text);
    }
    let git = |line: &str| {
        let mut command = Command::new("git");
        command.current_dir(desk.path(folder)).args(line.split(' '));
        let output = command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    git("init");
    git("add .");
    git("-c user.name=test -c user.email=test@example.invalid commit -m test");
    git("rev-parse HEAD")[..12].to_owned()
}

fn taking(seconds: f64) -> String {
    format!(r#"echo '{{"status":"inside","seconds":{seconds},"weights":[[0,0.5],[1,0.5]]}}'"#)
}

#[test]
fn two_checkouts_are_paired_and_a_crash_does_not_pass() {
    let desk = Desk::new();
    let base = checkout(&desk, "base", &taking(0.001));
    let slow = checkout(&desk, "slow", &taking(0.002));
    checkout(&desk, "broken", "echo 'no licence' >&2; exit 3");
    let compare = |status, base: &str, new: &str| {
        desk.run(
            status,
            &format!("compare {base}/e.toml {new}/e.toml --rounds 2"),
        )
    };
    let said = compare(1, "base", "slow");
    assert!(
        said.out.contains("2.00") && said.out.contains("slower") && !said.out.contains("warning"),
        "{}",
        said.out
    );
    assert!(said.err.contains(&base) && said.err.contains(&slow));
    assert!(compare(0, "slow", "base").out.contains("faster"));
    assert!(compare(1, "base", "broken").out.contains("verdict lost"));
    let said = compare(1, "broken", "broken").out;
    assert!(
        said.contains("nothing could be judged") && said.contains("no licence"),
        "{said}"
    );
    desk.write(
        "slow/e.toml",
        &desk.read("slow/e.toml").replace("'mine'", "'other'"),
    );
    assert!(
        compare(2, "base", "slow")
            .err
            .contains("no solver in common")
    );
}

#[test]
fn a_run_is_filed_under_the_solvers_commit_and_never_resumed_at_another() {
    let desk = Desk::new();
    let commit = checkout(&desk, "lib", &taking(0.001));
    desk.run(0, "run --config lib/e.toml --out r");
    desk.run(0, "history add h.jsonl r");
    assert!(
        desk.read("h.jsonl")
            .starts_with(&format!("{{\"commit\":\"{commit}\""))
    );
    desk.write("lib/mine.sh", &taking(0.002));
    assert!(
        desk.run(2, "run --config lib/e.toml --out r")
            .err
            .contains(&format!("{commit}-dirty"))
    );

    desk.write(
        "r/manifest.json",
        &desk
            .read("r/manifest.json")
            .replace("outside_commit", "unknown"),
    );
    assert!(
        desk.run(2, "history add h.jsonl r")
            .err
            .contains("--commit")
    );
    let label = "v2.0.0-release-candidate-1";
    desk.run(0, &format!("history add h.jsonl r --commit {label}"));
    desk.run(0, "history plot h.jsonl --out page");
    let page = desk.read("page/report.html");
    assert!(page.contains(&format!(" {label}<")) && page.contains(&format!(" {commit}<")));
    let manifest: serde_json::Value = serde_json::from_str(&desk.read("r/manifest.json")).unwrap();
    assert!(page.contains(&manifest["started"].as_str().unwrap()[..10]));
}

#[test]
fn the_rounds_go_on_while_noise_keeps_a_comparison_from_passing() {
    let desk = Desk::new();
    checkout(&desk, "base", &taking(0.001));
    // It is twice as fast and twice as slow by turns for 16 rounds, and then as fast as the base.
    let script = format!(
        "echo >> calls; k=$(wc -l < calls)\nif [ $k -gt 16 ]; then {}; elif [ $((k % 2)) = 0 ]; then {}; else {}; fi",
        taking(0.001),
        taking(0.002),
        taking(0.0005)
    );
    checkout(&desk, "noisy", &script);
    let said = desk.run(0, "compare base/e.toml noisy/e.toml");
    assert!(said.err.contains("after 30 rounds"), "{}", said.err);
    assert_eq!(desk.read("noisy/calls").len(), 60);
}

/// A solver that counts its calls, and reports the dot products that the shell's arithmetic gives for call `k`.
fn counting(products: &str) -> String {
    format!(
        "echo >> calls; k=$(wc -l < calls)\n{} | sed \"s/}}$/,\\\"dot_products\\\":$(({products}))}}/\"",
        taking(0.001)
    )
}

#[test]
fn counts_take_two_rounds_unless_they_vary_and_then_are_judged_as_times_are() {
    let desk = Desk::new();
    for (folder, products) in [
        ("base", "1000"),
        ("same", "1000"),
        ("random", "1000 + k * 37 % 200"),
        ("again", "1002 + k * 53 % 200"),
        ("worse", "1500 + k * 53 % 200"),
    ] {
        checkout(&desk, folder, &counting(products));
    }
    desk.run(0, "compare base/e.toml same/e.toml --counts-only");
    assert_eq!(desk.read("same/calls").len(), 2);
    let said = desk
        .run(0, "compare random/e.toml again/e.toml --counts-only")
        .out;
    assert!(
        said.contains("counts of mine vary") && desk.read("again/calls").len() == 30,
        "{said}"
    );
    let said = desk
        .run(1, "compare random/e.toml worse/e.toml --rounds 6")
        .out;
    assert!(said.contains("products"), "{said}");
}

#[test]
fn both_checkouts_run_the_new_plan_and_the_first_passes_with_a_note() {
    let desk = Desk::new();
    checkout(&desk, "base", &taking(0.002));
    checkout(&desk, "new", &taking(0.001));
    // The change moves the solver's file, alters the plan, and adds a solver.
    std::fs::rename(desk.path("new/mine.sh"), desk.path("new/moved.sh")).unwrap();
    let plan = desk
        .read("new/e.toml")
        .replace("mine.sh", "moved.sh")
        .replace("solvers = 'mine'", "solvers = ['mine', 'more']");
    desk.write(
        "new/e.toml",
        &format!(
            "{plan}\neps = 0.5\nscenario = 'renamed'\n[[solver]]\nname = 'more'\nbase = 'greedy'"
        ),
    );
    let line = "compare base/e.toml new/e.toml --rounds 2";
    let said = desk.run(0, line).out;
    assert!(
        said.contains("faster") && said.contains("not in base") && !said.contains("missing"),
        "{said}"
    );

    std::fs::remove_file(desk.path("base/e.toml")).unwrap();
    assert!(desk.run(0, line).out.contains("no such experiment file"));
    desk.run(2, "compare bsae/e.toml new/e.toml");
    desk.write("new/moved.sh", &taking(0.001).replace("[1,0.5]", "[0,0.5]"));
    assert!(desk.run(1, line).out.contains("was wrong"));
}

#[test]
fn a_plan_that_gains_a_sweep_keeps_its_cases() {
    let desk = Desk::new();
    let race = "run --scenario a -n 80 -m 4 --solver angle --instances 1 --samples 1";
    desk.run(0, &format!("{race} --out base"));
    desk.run(
        0,
        &format!("{race} --set condition=1,10 --set kappa=0.14,0.3 --out new"),
    );
    let said = desk.run(0, "compare --counts-only base new").out;
    assert!(said.contains("3 of 4 rows"), "{said}");
    desk.run(0, "history add h.jsonl new");
    let history = desk.read("h.jsonl");
    assert!(
        history.contains("condition=10") && !history.contains("condition=1\""),
        "{history}"
    );
}
