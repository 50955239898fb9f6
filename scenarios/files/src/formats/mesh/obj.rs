//! Wavefront OBJ: a statement a line, of which those that begin with `v` are the vertices.

use super::lines::{Line, Lines, Vertices};

const KEYWORDS: [&str; 11] = [
    "v", "vn", "vt", "vp", "f", "l", "p", "o", "g", "s", "usemtl",
];

/// Whether every line is a statement, and none is more like a table's row with a label of one letter.
pub fn is_obj(lines: &[&str], extension: &str) -> bool {
    let uncommented = lines.iter().filter_map(|line| line.split('#').next());
    let text = uncommented
        .map(str::trim_end)
        .collect::<Vec<_>>()
        .join("\n")
        .replace("\\\n", " ");
    let statements = || {
        text.lines()
            .filter(|line| !line.is_empty())
            .map(str::split_whitespace)
    };
    let is_number = |word: &&str| word.parse::<f64>().is_ok();
    let is_statement = |mut words: std::str::SplitWhitespace| match words.next().unwrap_or("") {
        "f" | "l" | "p" => {
            words.all(|word| word.bytes().all(|byte| b"0123456789-/\\".contains(&byte)))
        }
        "o" | "g" | "s" => words.filter(is_number).count() < 2,
        // A colour or a weight may follow, but a table labelled v is likelier than weights without faces.
        "v" => matches!(words.take_while(is_number).count(), 3 | 6),
        keyword => keyword == "mtllib" || KEYWORDS.contains(&keyword),
    };
    let has = |keywords: &[&str]| {
        statements().any(|mut words| words.next().is_some_and(|word| keywords.contains(&word)))
    };
    if extension == "obj" {
        return has(&KEYWORDS) || statements().next().is_none();
    }
    // Faces and normals name the format, even among statements that are not known here.
    let strangers = statements()
        .filter(|words| !is_statement(words.clone()))
        .count();
    has(&["v"])
        && (strangers == 0 || (has(&["f", "vn", "mtllib"]) && 5 * strangers < statements().count()))
}

pub fn read(lines: &mut Lines) -> Result<Vertices, String> {
    let (mut vertices, mut dimension) = (Vertices::default(), None);
    let mut is_continued = false;
    let mut joined = String::new();
    while let Some(mut line) = lines.next()? {
        // A backslash continues a statement on the next line. A path at the end of another statement may end in one too.
        let is_vertex = !joined.is_empty() || line.text.starts_with('v');
        if let Some(start) = line.text.strip_suffix('\\').filter(|_| is_vertex) {
            joined.extend([start, " "]);
            continue;
        }
        let mut statement = std::mem::take(&mut joined);
        if !statement.is_empty() {
            statement += line.text;
            line = Line {
                text: &statement,
                ..line
            };
        }
        let is_continuation = std::mem::replace(&mut is_continued, line.text.ends_with('\\'));
        let mut words = line.text.split_whitespace();
        match words.next() {
            Some("v") => {
                let dimension = *dimension.get_or_insert_with(|| words.clone().count().clamp(2, 3));
                if vertices.add(line, words, dimension)? > 2 && dimension == 2 {
                    return Err(
                        line.error("the vertex has more coordinates than the first, which has 2")
                    );
                }
            }
            Some(word)
                if word.parse::<f64>().is_ok()
                    && !is_continuation
                    && !vertices.values.is_empty()
                    && line.text.contains('.') =>
            {
                return Err(
                    line.error("these numbers belong to no statement; a vertex begins with `v`")
                );
            }
            _ => {}
        }
    }
    if !joined.is_empty() {
        return Err("the file is truncated: its last line ends in a backslash".into());
    }
    Ok(vertices)
}
