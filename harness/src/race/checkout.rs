//! Which version of an outside program is raced.

use std::process::{Command, Stdio};

use crate::experiment::Experiment;

/// If outside programs race, the commit of the git checkout that holds the experiment file, with `-dirty` if it has changes.
pub fn outside_commit(experiment: &Experiment) -> Option<String> {
    experiment.plan.outside_solvers().next()?;
    let git = |arguments: &[&str]| {
        let mut command = Command::new("git");
        command
            .current_dir(experiment.sources.directory.join("."))
            .stdin(Stdio::null());
        let output = command.args(arguments).output().ok()?;
        let text = String::from_utf8_lossy(&output.stdout).trim().to_owned();
        output.status.success().then_some(text)
    };
    let commit = git(&["rev-parse", "--short=12", "HEAD"])?;
    let changes = git(&[
        "--no-optional-locks",
        "status",
        "--porcelain",
        "--untracked-files=no",
    ])?;
    Some(commit + if changes.is_empty() { "" } else { "-dirty" })
}
