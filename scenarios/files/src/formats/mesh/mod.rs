//! The vertices of meshes, and Qhull's points. Faces are passed over, since the hull makes its own.

mod lines;
mod obj;
mod off;
mod ply;
mod qhull;
mod stl;

use self::lines::{Lines, Vertices};
use crate::grid::Grid;
use crate::options::Request;
use crate::source::Stream;
use crate::table::{Column, Naming, Opened, Table};

#[derive(Clone, Copy)]
pub enum Format {
    Obj,
    Off,
    BinaryOff,
    Ply,
    Stl,
    BinaryStl,
}

impl Format {
    /// By a file's first bytes, its extension and its size.
    pub fn of_binary(start: &[u8], extension: &str, size: Option<u64>) -> Option<Self> {
        if ply::is_binary(start) {
            Some(Self::Ply)
        } else if off::is_binary(start) {
            Some(Self::BinaryOff)
        } else {
            stl::is_binary(start, extension, size).then_some(Self::BinaryStl)
        }
    }

    /// By a file's first lines that are not blank, and its extension.
    pub fn of_text(lines: &[&str], extension: &str) -> Option<Self> {
        let statements = lines.iter().copied().filter(|line| !line.starts_with('#'));
        let first = statements.clone().next().unwrap_or("");
        if first == "ply" && statements.clone().any(|line| line.starts_with("format ")) {
            Some(Self::Ply)
        } else if off::is_heading(first, extension, statements.clone().nth(1).unwrap_or("")) {
            Some(Self::Off)
        } else if stl::is_text(lines) {
            Some(Self::Stl)
        } else {
            obj::is_obj(lines, extension).then_some(Self::Obj)
        }
    }
}

pub fn open(format: Format, stream: &Stream) -> Result<Opened, String> {
    let (vertices, name) = match format {
        Format::Obj => (obj::read(&mut Lines::new(stream))?, "OBJ"),
        Format::Off => (off::read(stream)?, "OFF"),
        Format::BinaryOff => (off::read_binary(&stream.start(u64::MAX)?)?, "OFF"),
        Format::Ply => (ply::read(stream)?, "PLY"),
        Format::Stl => (stl::read(&mut Lines::new(stream))?, "STL"),
        Format::BinaryStl => (stl::read_binary(&stream.start(u64::MAX)?)?, "STL"),
    };
    if vertices.values.is_empty() {
        return Err(format!("the {name} mesh has no vertices"));
    }
    let mut remarks = vec![format!(
        "the vertices of a mesh in {name} format, without its faces"
    )];
    if vertices.has_more {
        remarks.push("passed over the colours or normals after each".into());
    }
    if matches!(format, Format::Stl | Format::BinaryStl) {
        remarks.push("a corner that triangles share is one row".into());
    }
    Ok(table(vertices, Naming::Possible, remarks))
}

/// The points of a file that begins with these `lines`, if it is in Qhull's format.
pub fn open_qhull(
    stream: &Stream,
    lines: &[&str],
    request: Request,
) -> Result<Option<Opened>, String> {
    Ok(
        qhull::read(stream, lines, request)?.map(|(values, dimension)| {
            let vertices = Vertices::new(values, vec![Column::default(); dimension]);
            table(vertices, Naming::None, vec!["Qhull's point format".into()])
        }),
    )
}

fn table(vertices: Vertices, naming: Naming, remarks: Vec<String>) -> Opened {
    let width = vertices.columns.len();
    let table = Table::new(vertices.columns, naming, vertices.values.len() / width);
    let grid = Grid {
        values: vertices.values.into(),
        width,
        is_valid: false,
    };
    (Table { remarks, ..table }, Box::new(grid))
}
