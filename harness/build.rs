//! Records the commit and the compiler for the manifest.

use std::path::Path;
use std::process::Command;

const COMMIT_DIGITS: usize = 12;

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The commit that `cargo package` noted, and whether the tree had changes.
fn packaged_commit() -> Option<(String, bool)> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    let commit = info.split_once("\"sha1\"")?.1.split('"').nth(1)?;
    Some((commit.to_owned(), info.contains("\"dirty\": true")))
}

/// The same from git, unless the crate merely lies within some other project's repository.
fn checked_out_commit() -> Option<(String, bool)> {
    let git = |arguments: &[&str]| output("git", arguments);
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    // The log of HEAD grows with every commit and checkout, and an edit makes the tree dirty.
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"]).unwrap_or_default();
    let sources = git(&["ls-files", ":(top,glob)**/src/**/*.rs"]).unwrap_or_default();
    for path in log.lines().chain(sources.lines()) {
        if Path::new(path).exists() {
            println!("cargo::rerun-if-changed={path}");
        }
    }
    let changes = git(&[
        "--no-optional-locks",
        "status",
        "--porcelain",
        "--untracked-files=no",
    ])?;
    Some((git(&["rev-parse", "HEAD"])?, !changes.is_empty()))
}

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let commit = match packaged_commit().or_else(checked_out_commit) {
        Some((commit, false)) => format!("{commit:.COMMIT_DIGITS$}"),
        Some((commit, true)) => format!("{commit:.COMMIT_DIGITS$}-dirty"),
        None => "unknown".into(),
    };
    println!("cargo::rustc-env=HULLBENCH_COMMIT={commit}");
    let compiler = std::env::var("RUSTC")
        .ok()
        .and_then(|rustc| output(&rustc, &["--version"]));
    println!(
        "cargo::rustc-env=HULLBENCH_COMPILER={}",
        compiler.as_deref().unwrap_or("unknown")
    );
}
