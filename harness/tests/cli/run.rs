use std::collections::BTreeSet;

use hullbench_reports::record::Status;

use crate::common::Desk;

#[test]
fn a_race_is_verified_tabled_and_the_same_on_any_threads() {
    let desk = Desk::new();
    let table = desk
        .run(
            0,
            "run -n 3000 -m 50 --instances 1 --samples 1 --threads 1,2 --out r",
        )
        .out;
    assert!(table.lines().all(|line| line.chars().count() <= 80) && table.contains("away-step"));
    let rows = desk.rows("r");
    assert_eq!(rows.len(), 4 * 12 * 2);
    assert!(
        rows.iter()
            .all(|row| row.verified && row.seconds > 0.0 && row.pass_seconds > 0.0)
    );
    assert!(
        rows.iter()
            .all(|row| (row.status == Status::Inside) == ["a", "c"].contains(&&*row.scenario))
    );
    let work: BTreeSet<_> = rows
        .iter()
        .map(|row| (&row.scenario, &row.solver, row.iterations, row.dot_products))
        .collect();
    assert_eq!(work.len(), 4 * 12);
}

#[test]
fn generate_writes_the_instance_that_run_times() {
    let desk = Desk::new();
    desk.run(
        0,
        "generate --scenario c -n 300 -m 10 --seed 5 --instance 1 --out g",
    );
    desk.run(0, "run --scenario c -n 300 -m 10 --seed 5 --instances 2 --samples 1 --solver AGG --out seeded");
    desk.run(
        0,
        "run --points g/points.npy --queries g/queries.npy --samples 1 --solver greedy --out files",
    );
    let (seeded, files) = (desk.rows("seeded").remove(1), desk.rows("files").remove(0));
    assert_eq!(
        (seeded.solver, seeded.iterations, seeded.distance_high),
        (files.solver, files.iterations, files.distance_high)
    );
}

#[test]
fn a_limit_is_shown_and_larger_sizes_may_be_skipped() {
    let desk = Desk::new();
    desk.write("e.toml", "skip-after-limit = true\nmax-iterations = 5\n[[group]]\nscenario = 'edge-in'\nn = '100:200:100'\nm = 10\nsolvers = 'first'");
    assert!(
        desk.run(0, "run --config e.toml --out r")
            .out
            .contains("iteration-limit")
    );
    assert!(desk.rows("r").iter().all(|row| !row.verified
        && row.status
            == if row.n == 100 {
                Status::IterationLimit
            } else {
                Status::Skipped
            }));
}

#[test]
fn bad_plans_are_refused_with_the_cause_and_leave_nothing() {
    let desk = Desk::new();
    desk.write("key.toml", "[[group]]\ninstnces = 2");
    desk.write(
        "claim.toml",
        "[[claim]]\nsays = ''\nsolvers = ['angel']\ncheck = { at-most = 1 }",
    );
    let cases = [
        ("--solver gredy", "`greedy`"),
        ("--scenario edge-inn", "`edge-in`"),
        ("--config key.toml", "did you mean `instances`"),
        ("--config claim.toml", "`angle`"),
        ("--eps 0", "eps"),
        ("--time-limit -1", "time limit"),
        ("--threads 0", "threads"),
        ("-n 9:1:1", "range"),
        ("--shard 2/2", "I/N"),
        ("-n 100000000000", "GB"),
        ("--task contain", "contains, project or vertices"),
        ("--query-count 5", "needs a task"),
        ("--task project --scenario c --query-count 5", "only 1"),
        ("--task contains --query-count 100000000000", "GB"),
        ("--task contains --points key.toml", "together"),
        ("--task contains --no-screening", "single queries"),
    ];
    for (flags, cause) in cases {
        assert!(
            desk.run(2, &format!("run {flags} --out r"))
                .err
                .contains(cause),
            "{flags}"
        );
        assert!(!desk.path("r").exists());
    }
}

#[test]
fn shards_split_by_instance_and_report_names_the_missing() {
    let desk = Desk::new();
    let shard = |index: usize| {
        desk.run(0, &format!("run --scenario a,d -n 100 -m 5 --solver auto,greedy --instances 3 --samples 1 --shard {index}/3 --out all/{index}"));
        desk.rows(&format!("all/{index}"))
            .iter()
            .map(|row| (row.scenario.clone(), row.instance))
            .collect::<BTreeSet<_>>()
    };
    let mut instances = [shard(0), shard(2)]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>();
    assert!(desk.run(0, "report all").err.contains("1/3"));
    instances.extend(shard(1));
    assert_eq!(
        (
            instances.len(),
            instances.iter().collect::<BTreeSet<_>>().len()
        ),
        (6, 6)
    );
    assert_eq!(desk.run(0, "report all/0 all/1 all/2").err, "");
}

#[test]
fn a_scenario_flag_replaces_the_groups_of_an_experiment_file() {
    let desk = Desk::new();
    desk.write(
        "e.toml",
        "solvers = 'auto'\ninstances = 1\nsamples = 1\n[[group]]\nscenario = 'a'\nn = 50\nm = 3\neps = 1e-7\n[[group]]\nscenario = 'b'\nn = 60",
    );
    desk.run(0, "run --config e.toml --scenario d -n 70 --out r");
    let rows = desk.rows("r");
    let cases: Vec<_> = rows
        .iter()
        .map(|row| (&row.scenario[..], row.n, row.m, row.eps))
        .collect();
    assert_eq!(cases, [("d", 70, 3, 1e-7)]);
}

#[test]
fn a_shard_skips_after_a_limit_on_the_instances_that_it_holds() {
    let desk = Desk::new();
    desk.write("e.toml", "skip-after-limit = true\nmax-iterations = 5\ninstances = 4\n[[group]]\nscenario = 'edge-in'\nn = [100, 200]\nm = 10\nsolvers = 'first'");
    desk.run(0, "run --config e.toml --shard 1/2 --out r");
    let ends: Vec<_> = desk
        .rows("r")
        .iter()
        .map(|row| (row.n, row.status))
        .collect();
    assert_eq!(
        ends,
        [
            [(100, Status::IterationLimit); 4],
            [(200, Status::Skipped); 4]
        ]
        .concat()
    );
}

#[test]
fn screening_is_recorded_and_changes_no_work() {
    let desk = Desk::new();
    let race = |flag: &str, out: &str| {
        desk.run(0, &format!("run --scenario c -n 20000 -m 20 --solver greedy --instances 1 --samples 1{flag} --out {out}"));
        let manifest: serde_json::Value =
            serde_json::from_str(&desk.read(&format!("{out}/manifest.json"))).unwrap();
        // Without tasks, the first release can still read it.
        assert_eq!(manifest["format_version"], 1);
        let row = desk.rows(out).remove(0);
        (
            manifest["plan"]["screening"].as_bool(),
            (row.iterations, row.dot_products),
        )
    };
    let (on, off) = (race("", "on"), race(" --no-screening", "off"));
    assert_eq!((on.0, off.0, on.1), (Some(true), Some(false), off.1));
}

#[test]
fn a_finished_folder_says_that_it_ran_nothing_and_when_it_was_timed() {
    let desk = Desk::new();
    let line = "run --scenario a -n 50 -m 3 --solver auto --out r";
    assert!(!desk.run(0, line).err.contains("ran nothing"));
    let before = desk.read("r/manifest.json");
    let manifest: serde_json::Value = serde_json::from_str(&before).unwrap();
    let said = desk.run(0, line).err;
    assert!(
        said.contains("ran nothing") && said.contains(manifest["finished"].as_str().unwrap()),
        "{said}"
    );
    assert_eq!(desk.read("r/manifest.json"), before);
}

#[test]
fn n_takes_nested_seeded_subsets_of_a_file() {
    let desk = Desk::new();
    // The distance from the query 0 to a subset is its least point.
    desk.write(
        "p.csv",
        &(1..=1000)
            .map(|value| format!("{value}\n"))
            .collect::<String>(),
    );
    desk.write("q.csv", "0\n");
    let line = "run --points p.csv --queries q.csv --solver greedy --samples 1";
    let least = |seed: u64, out: &str| -> Vec<f64> {
        desk.run(
            0,
            &format!("{line} -n 2,5,30,1000 --seed {seed} --out {out}"),
        );
        desk.rows(out)
            .iter()
            .map(|row| row.distance_high.unwrap())
            .collect()
    };
    let first = least(1, "first");
    assert!(
        first.is_sorted_by(|a, b| a >= b) && first[0] > 1.0 && first[3] == 1.0,
        "{first:?}"
    );
    assert_eq!(first, least(1, "again"));
    assert_ne!(first, least(2, "other"));
    assert!(
        desk.run(2, &format!("{line} -n 1001"))
            .err
            .contains("only 1000 points")
    );
}

#[test]
fn sizes_may_be_powers_or_geometric_ranges_and_all_names_every_solver() {
    let desk = Desk::new();
    desk.run(0, "run --scenario b -n 1e1:1e2:x10 -m 3 --eps 1e-1:1e-2:x0.1 --solver all --instances 1 --samples 1 --out r");
    let rows = desk.rows("r");
    let sizes: BTreeSet<_> = rows.iter().map(|row| row.n).collect();
    assert_eq!(sizes, [10, 100].into());
    assert_eq!(rows.len(), 4 * hullbench_solvers::Solver::all().len());
}
