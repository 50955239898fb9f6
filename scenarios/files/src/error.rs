//! What is wrong with a file, and where.

use std::path::Path;

use bytesize::ByteSize;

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

/// The start of a user's text, fit for a message of one line.
pub(super) fn quoted(text: &str) -> String {
    const MOST: usize = 40;
    let mut shown = String::from("`");
    for letter in text.chars().take(MOST) {
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    if text.chars().nth(MOST).is_some() {
        shown.push('…');
    }
    shown + "`"
}

/// `count` and its noun.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first `most` of `items`, and how many more there are.
pub(super) fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    match more {
        0 => shown,
        _ => format!("{shown} and {more} more"),
    }
}

/// Why points that `need` so many bytes are refused, when `cause` keeps them from being read in chunks.
pub(super) fn refusal(need: u64, cause: &str) -> String {
    format!(
        "it needs {} or more, which does not fit in the memory, and {cause}; save the points, one to a row, as a plain .npy or Parquet file",
        ByteSize(need).display().si()
    )
}

/// The same for queries, which are never read in chunks.
pub(super) fn refusal_of_queries(need: u64) -> String {
    format!(
        "the queries need {} or more, which does not fit in the memory; split them among several files",
        ByteSize(need).display().si()
    )
}

pub(super) const OTHER_FORMAT: &str = "this format cannot be read in chunks";
pub(super) const TRANSPOSED: &str = "--transpose cannot be done in chunks";
