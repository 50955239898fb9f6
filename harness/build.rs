//! Records the commit and the compiler, for the manifest.

use std::process::Command;

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn main() {
    let git = |arguments: &[&str]| output("git", arguments);
    let is_dirty = git(&[
        "--no-optional-locks",
        "status",
        "--porcelain",
        "--untracked-files=no",
    ])
    .is_some_and(|changes| !changes.is_empty());
    let commit = git(&["rev-parse", "--short=12", "HEAD"]).map_or("unknown".into(), |commit| {
        commit + if is_dirty { "-dirty" } else { "" }
    });
    println!("cargo::rustc-env=HULLBENCH_COMMIT={commit}");
    let compiler = std::env::var("RUSTC")
        .ok()
        .and_then(|rustc| output(&rustc, &["--version"]));
    println!(
        "cargo::rustc-env=HULLBENCH_COMPILER={}",
        compiler.as_deref().unwrap_or("unknown")
    );

    // The log of HEAD grows with every commit and checkout.
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"])
        .filter(|path| std::path::Path::new(path).exists());
    for path in [
        "src",
        "../solvers/src",
        "../scenarios/src",
        "../reports/src",
    ]
    .into_iter()
    .chain(log.as_deref())
    {
        println!("cargo::rerun-if-changed={path}");
    }
}
