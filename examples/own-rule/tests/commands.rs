//! An added solver works wherever a solver is named.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_own-rule");
const RACE: &str = "run --solver best-of-k,greedy -n 300 -m 5 --instances 2 --out r";

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("own-rule-{name}"));
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Returns all that the program prints.
fn run(program: impl AsRef<Path>, folder: &Path, status: i32, line: &str) -> String {
    let mut command = Command::new(program.as_ref());
    let output = command.current_dir(folder).args(line.split(' ')).output();
    let output = output.unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}\n{said}");
    said
}

fn count_lines(path: PathBuf, words: [&str; 2]) -> usize {
    let has_words = |line: &&str| words.iter().all(|word| line.contains(word));
    let text = fs::read_to_string(path).unwrap();
    text.lines().filter(has_words).count()
}

#[test]
fn it_is_listed_suggested_and_solves() {
    let folder = empty_folder("solve");
    fs::write(folder.join("p.csv"), "0,0\n4,0\n0,4\n").unwrap();
    fs::write(folder.join("q.csv"), "1,1\n3,3\n").unwrap();
    let say = |status, line| run(PROGRAM, &folder, status, line);
    assert!(say(0, "list").contains("best-of-k"));
    assert!(say(2, "run --solver best-of").contains("did you mean `best-of-k`"));
    assert!(say(0, "solve p.csv q.csv --solver Best-of-K").contains("1 inside, 1 outside"));
    assert!(say(0, "run --scenario b -n 50 -m 3 --instances 1").contains("best-of-k"));
}

#[test]
fn an_experiment_file_can_trace_it_but_not_take_its_name() {
    let folder = empty_folder("experiment");
    let experiment = |name: &str, status| {
        let text = format!(
            "solvers = ['best-of-k', '{name}']\n[[solver]]\nname = '{name}'\nbase = 'best-of-k'\n\
             [[group]]\nscenario = 'a'\nn = 300\nm = 5\ntrace = true"
        );
        fs::write(folder.join("e.toml"), text).unwrap();
        run(PROGRAM, &folder, status, "run --config e.toml --out r")
    };
    assert!(experiment("best-of-k", 2).contains("that name is taken"));
    experiment("again", 0);
    let steps = |name| count_lines(folder.join("r/traces.csv"), ["a,300,5,", name]);
    assert!(steps("best-of-k") > 1 && steps("again") == steps("best-of-k"));
}

#[test]
fn a_race_is_resumed_and_compared_but_never_continued_by_an_edited_program() {
    let folder = empty_folder("resume");
    let runs = || folder.join("r/runs.csv");
    run(PROGRAM, &folder, 0, RACE);
    let text = fs::read_to_string(runs()).unwrap();
    fs::write(runs(), &text[..text.len() / 2]).unwrap();

    #[cfg(target_os = "linux")]
    {
        // Another process writes the copy, since a file that one of our threads holds open cannot be run.
        let script = "cp \"$0\" edited && echo >> edited";
        let mut copy = Command::new("sh");
        copy.current_dir(&folder).args(["-c", script, PROGRAM]);
        assert!(copy.status().unwrap().success());
        assert!(run(folder.join("edited"), &folder, 2, RACE).contains("another build"));
        fs::remove_file(folder.join("edited")).unwrap();
    }

    assert!(run(PROGRAM, &folder, 0, RACE).contains("Resuming"));
    // Four scenarios, two instances and two samples, all verified.
    assert_eq!(count_lines(runs(), ["best-of-k", ",true,"]), 16);
    run(PROGRAM, &folder, 0, "compare --counts-only r r");
}

#[test]
fn its_parameter_and_its_scenario_are_swept_and_it_is_ranked_as_a_pivot_rule() {
    let folder = empty_folder("parameters");
    let line = "run --scenario cube --solver best-of-k,auto -n 300 -m 5 --set k=1,8 --set reach=0.1,1.1 --out r";
    let said = run(PROGRAM, &folder, 0, line);
    assert!(said.find("best-of-k k=8").unwrap() < said.find("For scale:").unwrap());
    let rows = |words| count_lines(folder.join("r/runs.csv"), words);
    // Three instances and two samples.
    assert_eq!(
        [
            rows(["k=8 reach=0.1", ",inside,true"]),
            rows(["k=1 reach=1.1", ",outside,true"])
        ],
        [6, 6]
    );
    assert!(run(PROGRAM, &folder, 2, "run --set k=0").contains("at least 1"));
    fs::write(
        folder.join("e.toml"),
        "solvers = ['one', 'cyclic']\n[[solver]]\nname = 'one'\nbase = 'best-of-k'\nk = 1",
    )
    .unwrap();
    run(
        PROGRAM,
        &folder,
        0,
        "run --config e.toml --scenario a -n 300 -m 5 --instances 1 --samples 1 --out e",
    );
    let text = fs::read_to_string(folder.join("e/runs.csv")).unwrap();
    let iterations: Vec<_> = text
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(12))
        .collect();
    assert_eq!(iterations[0], iterations[1]);
}
