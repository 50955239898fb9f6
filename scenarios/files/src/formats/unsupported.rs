//! Formats that are not read, each refused by name with what to save instead.

use memchr::memmem;

pub const UNKNOWN: &str =
    "this is a binary file of an unknown format; save it as CSV, .xlsx, .npy or Parquet";

/// What a file is, and what to do about it.
type Refusal = (&'static str, &'static str);

const TABLE: &str = "save the table as CSV or Parquet";
const MESH: &str = "export it as OBJ, OFF, PLY or STL";
const UNPACK: &str =
    "unpack it first, or pipe it in and name the file -; only gzip is read as it is";
const MATLAB: Refusal = (
    "a MATLAB .mat file",
    "save the matrix as CSV, with writematrix(X, 'points.csv')",
);
const R: Refusal = (
    "an R data file (.rds or .RData)",
    "save the table as CSV, with write.csv(x, 'points.csv')",
);
const PICKLE: Refusal = (
    "a Python pickle",
    "save the array as .npy, or the data frame as Parquet or CSV",
);

fn refuse((what, remedy): Refusal) -> String {
    format!("this is {what}, which is not read; {remedy}")
}

/// Whether `start` has more control characters than text does.
pub fn is_binary(start: &[u8]) -> bool {
    let controls = start
        .iter()
        .filter(|&&byte| byte < 9 || (14..26).contains(&byte));
    controls.count() > 4 + start.len() / 8
}

/// By a file's first bytes.
pub fn binary(start: &[u8]) -> Option<String> {
    const MARKS: [(&[u8], Refusal); 24] = [
        (b"MATLAB 5.0 MAT", MATLAB),
        (b"MATLAB 7.3 MAT", MATLAB),
        (
            b"Octave-1-",
            (
                "an Octave binary file",
                "save the matrix as CSV, with csvwrite",
            ),
        ),
        (
            b"\x89HDF",
            ("an HDF5 file", "save the array as .npy or CSV"),
        ),
        (
            b"CDF\x01",
            ("a NetCDF file", "save the array as .npy or CSV"),
        ),
        (
            b"CDF\x02",
            ("a NetCDF file", "save the array as .npy or CSV"),
        ),
        (b"RDX2\n", R),
        (b"RDX3\n", R),
        (b"X\n\0\0\0", R),
        (b"\x80\x02", PICKLE),
        (b"\x80\x03", PICKLE),
        (b"\x80\x04", PICKLE),
        (b"\x80\x05", PICKLE),
        (b"ARROW1\0", ("an Arrow or Feather file", TABLE)),
        (
            b"PARE\x15",
            ("an encrypted Parquet file", "save it without encryption"),
        ),
        (b"SQLite format 3\0", ("an SQLite database", TABLE)),
        (b"$FL2", ("an SPSS file", TABLE)),
        (b"<stata_dta>", ("a Stata file", TABLE)),
        (b"glTF\x02", ("a binary glTF mesh", MESH)),
        (b"%PDF-", ("a PDF document", TABLE)),
        (b"BZh91AY", ("compressed with bzip2", UNPACK)),
        (b"\xfd7zXZ", ("compressed with xz", UNPACK)),
        (b"\x28\xb5\x2f\xfd", ("compressed with zstd", UNPACK)),
        (b"7z\xbc\xaf", ("a 7-Zip archive", UNPACK)),
    ];
    let marked = MARKS.iter().find(|(mark, _)| start.starts_with(mark));
    marked
        .map(|(_, refusal)| *refusal)
        .or_else(|| archive(start))
        .map(refuse)
}

fn archive(start: &[u8]) -> Option<Refusal> {
    if start.get(257..262) == Some(b"ustar") && start.contains(&0) {
        return Some(("a tar archive", UNPACK));
    }
    // A zip archive begins with its first member's name.
    let name_length = *start.strip_prefix(b"PK\x03\x04")?.get(22)?;
    let name = start.get(30..30 + usize::from(name_length))?;
    if name.ends_with(b".npy") {
        Some((
            "a NumPy .npz archive",
            "save the one array as .npy, with np.save",
        ))
    } else if name.ends_with(b"data.pkl") {
        Some(("a PyTorch file", "save the tensor as .npy, with np.save"))
    } else {
        None
    }
}

/// For a zip archive or a compound file that did not open as a workbook.
pub fn no_workbook(bytes: &[u8]) -> String {
    if !bytes.starts_with(b"PK") {
        "this is an Office file that is encrypted, damaged or no workbook; save it as .xlsx without a password, or as CSV".into()
    } else if memmem::find(bytes, b"xl/").is_some()
        || memmem::find(bytes, b"[Content_Types]").is_some()
    {
        "the workbook is truncated or damaged; save it again as .xlsx, or as CSV".into()
    } else {
        refuse(("a zip archive", UNPACK))
    }
}

/// For binary files that have no mark.
pub fn by_extension(extension: &str) -> Option<String> {
    Some(refuse(match extension {
        "mat" => MATLAB,

        "fbx" | "3ds" | "blend" | "vtk" | "msh" => ("a binary mesh", MESH),
        "las" | "laz" | "pcd" | "e57" => ("a binary point cloud", "export it as CSV or PLY"),
        "pkl" | "pickle" | "joblib" => PICKLE,
        "dta" | "sas7bdat" | "xpt" | "dbf" | "orc" | "avro" => ("a binary table", TABLE),
        _ => return None,
    }))
}

/// Text that is no table, though parts of it would pass for one.
pub fn text(lines: &[&str]) -> Option<String> {
    let first = *lines.first()?;
    let has = |start: &str| lines.iter().any(|line| line.starts_with(start));
    let is_cdd = lines.windows(2).any(|pair| {
        pair[0] == "begin"
            && ["integer", "rational", "real"]
                .iter()
                .any(|kind| pair[1].ends_with(kind))
    });
    let is_sparse = |line: &&str| {
        let is_entry = |entry: &str| {
            entry.split_once(':').is_some_and(|(index, value)| {
                index.parse::<u32>().is_ok() && value.parse::<f64>().is_ok()
            })
        };
        // One such entry might be a time of day.
        line.contains(" 1:")
            && line.split(' ').count() > 2
            && line.split_whitespace().skip(1).all(is_entry)
    };
    let compact: String = lines
        .iter()
        .flat_map(|line| line.chars())
        .filter(|letter| *letter != ' ')
        .take(2)
        .collect();
    Some(refuse(
        if is_cdd && (has("H-representation") || !has("V-representation")) {
            (
                "a cdd or lrs file of inequalities (.ine)",
                "convert it to vertices, and save those as CSV",
            )
        } else if is_cdd {
            (
                "a cdd or lrs file (.ext)",
                "save the vertices as CSV, without the leading 1 of each row",
            )
        } else if has("DIM") && (has("CONV_SECTION") || has("INEQUALITIES_SECTION")) {
            ("a PORTA file", "save the vertices as CSV")
        } else if first.starts_with("%%MatrixMarket") {
            (
                "a Matrix Market file",
                "save the dense matrix as .npy or CSV",
            )
        } else if first.starts_with("# vtk DataFile") {
            ("a VTK mesh", MESH)
        } else if first == "$MeshFormat" || first.starts_with("MeshVersionFormatted") {
            ("a Gmsh or Medit mesh", MESH)
        } else if has("FIELDS ") && has("DATA ") {
            ("a PCD point cloud", "export it as CSV or PLY")
        } else if first.starts_with("version https://git-lfs") {
            (
                "a Git LFS pointer",
                "fetch the file itself with git lfs pull",
            )
        } else if lines.iter().take(5).all(is_sparse) {
            ("a LIBSVM file", "save the dense matrix as .npy or CSV")
        } else if ["{\"", "[{", "[["].contains(&compact.as_str()) {
            ("JSON or a printed array", "save the numbers as CSV or .npy")
        } else if ["<?xml", "<!DOCTYPE", "<!doctype", "<html", "<table"]
            .iter()
            .any(|start| first.starts_with(start))
        {
            ("XML or HTML", "save the table as CSV or .xlsx")
        } else {
            return None;
        },
    ))
}
