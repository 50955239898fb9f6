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
