//! What is wrong with a file, and where.

use std::path::Path;

/// A file that cannot be read or written. The message names the file, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {reason}")]
pub struct FileError {
    file: String,
    reason: String,
}

impl FileError {
    pub(super) fn new(path: &Path, reason: impl Into<String>) -> Self {
        Self {
            file: display_name(path),
            reason: reason.into(),
        }
    }
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn display_name(path: &Path) -> String {
    if is_standard_input(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

pub(super) fn unreadable(error: std::io::Error) -> String {
    format!("cannot read: {error}")
}
