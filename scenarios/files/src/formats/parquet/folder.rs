//! A folder of Parquet parts, as Spark, Dask and Arrow write them.

use std::io::Read;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::part::Part;
use super::schema::{Field, FieldKind};
use crate::error::{quoted, unreadable};
use crate::source::Source;

/// Beyond this, a folder holds a link to itself.
const DEEPEST: usize = 16;

/// The parts in order, and the names of the other files.
pub fn parts(folder: &Path) -> Result<(Vec<Part>, Vec<String>), String> {
    // The folder may be a table's own, or that of its data or of one partition.
    let whole = folder.canonicalize().map_err(unreadable)?;
    let is_inner = |path: &&Path| {
        path.file_name()
            .is_some_and(|name| name == "data" || name.to_string_lossy().contains('='))
    };
    whole
        .ancestors()
        .take_while(is_inner)
        .filter_map(Path::parent)
        .try_for_each(refuse_versioned)?;
    let mut paths = Vec::new();
    gather(folder, 0, &mut paths)?;
    let name = |path: &Path| {
        path.strip_prefix(folder)
            .unwrap_or(path)
            .to_string_lossy()
            .into_owned()
    };
    paths.sort_by_cached_key(|path| in_natural_order(&name(path)));
    let (mut parts, mut others) = (Vec::new(), Vec::new());
    for path in paths {
        let name = name(&path);
        let source = Source::open(&path, u64::MAX)
            .map_err(|reason| format!("{}: {reason}", quoted(&name)))?;
        let mut mark = [0; 4];
        let is_marked = source.at(0).read_exact(&mut mark).is_ok() && mark == *b"PAR1";
        if is_marked || name.ends_with(".parquet") {
            let folders = Path::new(&name).parent().into_iter().flat_map(Path::iter);
            let keys = folders.filter_map(|folder| folder.to_str()?.split_once('='));
            let keys = keys
                .map(|(key, value)| {
                    Field::unstored(&unescaped(key), FieldKind::FolderKey(unescaped(value)))
                })
                .collect();
            parts.push(Part::in_folder(source, path, name, keys)?);
        } else {
            others.push(name);
        }
    }
    if parts.is_empty() {
        return Err("this is a folder with no Parquet parts in it; name a file".into());
    }
    Ok((parts, others))
}

/// These tables keep the parts of earlier versions beside the current ones, and only their logs tell which are which.
fn refuse_versioned(folder: &Path) -> Result<(), String> {
    let has = |name: &str| folder.join(name).exists();
    let mut metadata = folder
        .join("metadata")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let table = if has("_delta_log") {
        "a Delta table"
    } else if has(".hoodie") || has(".hoodie_partition_metadata") {
        "a Hudi table"
    } else if metadata.any(|entry| {
        entry
            .file_name()
            .to_string_lossy()
            .contains(".metadata.json")
    }) {
        "an Iceberg table"
    } else {
        return Ok(());
    };
    Err(format!(
        "this is {table}, whose parts may include deleted rows; save it as plain Parquet"
    ))
}

/// A key or a value in a folder's name, as Hive escapes them.
fn unescaped(text: &str) -> String {
    match text {
        "__HIVE_DEFAULT_PARTITION__" => String::new(),
        _ => percent_decode_str(text).decode_utf8_lossy().into(),
    }
}

/// Writers keep their own records under names that start with _ or a dot.
fn gather(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> Result<(), String> {
    if depth > DEEPEST {
        return Err(format!("its folders are nested more than {DEEPEST} deep"));
    }
    refuse_versioned(folder)?;
    for entry in folder.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (
            entry.file_name().to_string_lossy().into_owned(),
            entry.path(),
        );
        if name.starts_with('.') || (name.starts_with('_') && !name.contains('=')) {
            continue;
        }
        if path.is_dir() {
            gather(&path, depth + 1, paths)?;
        } else if path.is_file() || name.ends_with(".parquet") {
            paths.push(path);
        }
    }
    Ok(())
}

/// A key by which part-2 comes before part-10.
fn in_natural_order(name: &str) -> Vec<u8> {
    let runs = name
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = runs.flat_map(|run| {
        let zeros = if run[0].is_ascii_digit() {
            20usize.saturating_sub(run.len())
        } else {
            0
        };
        std::iter::repeat_n(b'0', zeros).chain(run.iter().copied())
    });
    padded.collect()
}
