//! One module for each format, and the code that tells a file's format from its content.

mod guard;
mod mesh;
mod npy;
mod parquet;
mod text;
mod time;
mod unsupported;
mod workbook;

use std::path::Path;

pub use self::npy::write_npy;
pub use self::text::first_row_is_header;
use super::encoding;
use super::error::{OTHER_FORMAT, refusal};
use super::options::Request;
use super::source::{Source, Stream};
use super::table::Opened;

/// Enough of a file to know its format by.
const START: u64 = 1 << 14;

const MOST_BYTES_FOR_EACH_HELD: u64 = 4;

pub fn open(path: &Path, request: Request) -> Result<Opened, String> {
    let (options, room) = (request.options, request.options.room_for(request.role));
    if path.is_dir() {
        return parquet::open_folder(path, options);
    }
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let extension = name
        .trim_end_matches(".gz")
        .rsplit_once('.')
        .map_or("", |(_, end)| end);
    let stream = Stream::new(Source::open(path, room)?)?;
    let start = stream.start(START)?;
    // A mesh or a workbook is known to be too large only once it is read, unless its file is far larger still.
    let check_size = |stream: &Stream| match stream.size().unwrap_or(0) / MOST_BYTES_FOR_EACH_HELD {
        need if need > room => Err(refusal(need, OTHER_FORMAT)),
        _ => Ok(()),
    };
    match &start[..] {
        [] => return Err("the file is empty".into()),
        all if all.starts_with(npy::MAGIC) => return npy::open(stream.into_source(room)?),
        [b'P', b'A', b'R', b'1', ..] if extension == "parquet" || start.contains(&0) => {
            return parquet::open(stream.into_source(room)?, options);
        }
        all if let Some(format) = mesh::Format::of_binary(all, extension, stream.size()) => {
            return check_size(&stream).and_then(|()| mesh::open(format, &stream));
        }
        all if let Some(reason) = unsupported::binary(all) => return Err(reason),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            check_size(&stream)?;
            return workbook::open(&stream.start(u64::MAX)?, request);
        }
        _ if extension == "npy" || extension == "parquet" => {
            return Err(format!("it does not begin as a .{extension} file does"));
        }
        _ => {}
    }
    let stream = encoding::transcoded(stream, options.encoding.as_deref()).map_err(|reason| {
        unsupported::by_extension(extension).unwrap_or(reason + "; --encoding names another")
    })?;
    let bytes = stream.start(START)?;
    let start = encoding::lenient(&bytes);
    let start = start.trim_start_matches('\u{feff}');
    // The last line of a longer file is cut short.
    let whole_lines = start
        .rfind(['\n', '\r'])
        .filter(|_| bytes.len() as u64 == START);
    let lines: Vec<&str> = start[..whole_lines.unwrap_or(start.len())]
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect();
    // Flags may be meant for the other file of a pair, and must not make points of a mesh's faces.
    if let Some(format) = mesh::Format::of_text(&lines, extension) {
        return check_size(&stream).and_then(|()| mesh::open(format, &stream));
    }
    if unsupported::is_binary(&bytes) {
        return Err(unsupported::by_extension(extension).unwrap_or(unsupported::UNKNOWN.into()));
    }
    // Whoever says where to begin means what follows to be read as a table.
    let is_table = options.skip_rows > 0;
    if let Some(reason) = unsupported::text(&lines).filter(|_| !is_table) {
        return Err(reason);
    }
    if !is_table && let Some(opened) = mesh::open_qhull(&stream, &lines, request)? {
        return Ok(opened);
    }
    text::open(stream, request)
}
