//! Workbooks, which the tests write themselves.

use crate::common::{
    CLEAN, assert_refused, assert_says, label, load, paired, picks, read, read_with,
};

/// A zip archive of uncompressed members.
fn zip(members: &[(String, String)]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for (name, text) in members {
        let mut check = flate2::Crc::new();
        check.update(text.as_bytes());
        let sizes = [
            check.sum(),
            text.len() as u32,
            text.len() as u32,
            name.len() as u32,
        ];
        let entry = [
            &[20, 0, 0, 0, 0, 0, 0, 0, 33, 0][..],
            &sizes.map(u32::to_le_bytes).concat(),
        ]
        .concat();
        let offset = (body.len() as u32).to_le_bytes();
        directory.extend(
            [
                b"PK\x01\x02\x14\0",
                &entry[..],
                &[0; 10],
                &offset,
                name.as_bytes(),
            ]
            .concat(),
        );
        body.extend([b"PK\x03\x04", &entry[..], name.as_bytes(), text.as_bytes()].concat());
    }
    let count = (members.len() as u16).to_le_bytes();
    let places = [directory.len() as u32, body.len() as u32]
        .map(u32::to_le_bytes)
        .concat();
    [
        &body[..],
        &directory,
        b"PK\x05\x06\0\0\0\0",
        &count,
        &count,
        &places,
        &[0, 0],
    ]
    .concat()
}

/// A cell is a number if it parses as one, and otherwise text, without any leading '.
pub fn workbook(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<u8> {
    zip(&members(sheets))
}

/// A workbook of one sheet, in whose XML each of the `edits` replaces a text.
fn edited(table: &str, edits: &[(&str, &str)]) -> Vec<u8> {
    let mut members = members(&[("a", rows(table))]);
    for (old, new) in edits {
        members
            .iter_mut()
            .for_each(|(_, text)| *text = text.replace(old, new));
    }
    zip(&members)
}

fn members(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<(String, String)> {
    const SCHEMAS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut list, mut links, mut members) = (String::new(), String::new(), Vec::new());
    for (at, (name, rows)) in sheets.iter().enumerate() {
        list += &format!(
            r#"<sheet name="{name}" sheetId="{}" r:id="r{at}"/>"#,
            at + 1
        );
        links += &format!(
            r#"<Relationship Id="r{at}" Type="{SCHEMAS}/worksheet" Target="worksheets/s{at}.xml"/>"#
        );
        let mut cells = String::new();
        for (row, texts) in (1..).zip(rows) {
            cells += &format!(r#"<row r="{row}">"#);
            for (column, text) in ('A'..).zip(texts).filter(|(_, text)| !text.is_empty()) {
                let words = text
                    .trim_start_matches('\'')
                    .replace('&', "&amp;")
                    .replace('<', "&lt;");
                cells += &match text.parse::<f64>() {
                    Ok(_) => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
                    Err(_) if text.starts_with('=') => {
                        format!(r#"<c r="{column}{row}"><f>{}</f></c>"#, &words[1..])
                    }
                    Err(_) => {
                        format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{words}</t></is></c>"#)
                    }
                };
            }
            cells += "</row>";
        }
        members.push((
            format!("xl/worksheets/s{at}.xml"),
            format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        ));
    }
    let root = format!(
        r#"<Relationship Id="r" Type="{SCHEMAS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    members.extend([
        (
            "_rels/.rels".into(),
            format!("<Relationships>{root}</Relationships>"),
        ),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{SCHEMAS}"><sheets>{list}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{links}</Relationships>"),
        ),
    ]);
    let formats = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs>"#;
    members.push((
        "xl/styles.xml".into(),
        format!("<styleSheet>{formats}</styleSheet>"),
    ));
    members
}

pub fn rows(text: &str) -> Vec<Vec<String>> {
    text.lines()
        .map(|line| line.split('|').map(String::from).collect())
        .collect()
}

#[test]
fn a_sheet_is_read_as_people_lay_it_out() {
    let text =
        "Our survey\n\n|site|x|y\n|# 1|1.5|-2\n|b|3|'4,25\n|c|1000.5|6\n|Total|=SUM(C4:C6)|8.25";
    let dataset = load("a.xlsx", workbook(&[("Data", rows(text))]), |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_eq!(label(&dataset, "site"), ["# 1", "b", "c"]);
    assert_says(
        &dataset.notes[0],
        &["sheet `Data`", "header on sheet row 3", "totals", "cell C7"],
    );
    assert_refused(
        read(workbook(&[("Data", rows("x|y\n1|2\n3|"))])),
        &["cell B3", "--skip-incomplete"],
    );
    assert_refused(
        read(workbook(&[("Data", rows("0|1\n4|2\n3|7"))])),
        &["--header"],
    );
}

#[test]
fn sheets_are_picked_by_name() {
    let book = workbook(&[
        ("About", rows("Hello\nthere")),
        ("Known", rows("x|y\n1|2")),
        ("New", rows("y|x\n4|3")),
    ]);
    assert_refused(read(&book), &["`About`", "--sheet"]);
    let on = |sheet: &str| {
        load("a.xlsx", &book, |options| {
            options.sheet = Some(sheet.into())
        })
    };
    assert_eq!(on("known").unwrap().matrix.as_slice(), [1.0, 2.0]);
    assert_refused(on("Old"), &["`Known`, `New`"]);
    let queries = paired(&book, &book, |options| {
        (options.sheet, options.query_sheet) = (Some("Known".into()), Some("New".into()));
    });
    assert_eq!(queries.unwrap().matrix.as_slice(), [3.0, 4.0]);
    assert_refused(read(&book[..book.len() - 40]), &["truncated"]);
}

const TABLE: &str = "x|y\n1.5|-2\n3|4.25\n1000.5|6";

#[test]
fn formulas_that_were_never_calculated_are_no_coordinates() {
    let table = "x|y|z\n1.5|-2|=1\n3|4.25|=2\n1000.5|6|=3";
    let zeros = ("</f>", "</f><v>0</v>");
    let asks = ("</sheets>", r#"</sheets><calcPr fullCalcOnLoad="1"/>"#);
    for book in [edited(table, &[]), edited(table, &[zeros, asks])] {
        assert_refused(read(&book), &["cell C2", "never calculated"]);
        assert_refused(
            read_with(&book, |options| options.skip_incomplete = true),
            &["never calculated"],
        );
        assert_eq!(read_with(&book, picks("x,y")), Ok((CLEAN.to_vec(), 2)));
    }
    assert_refused(
        read(edited("x|y\n1|2\n3|4\n=1|=2", &[])),
        &["cell A4", "never calculated"],
    );
    assert_refused(
        read(edited("=1|=2\n=3|=4", &[zeros, asks])),
        &["never calculated"],
    );
    assert_eq!(
        read_with(edited(table, &[zeros]), picks("z")),
        Ok((vec![0.0; 3], 1))
    );
    let given = load(
        "a",
        edited(table, &[("</f>", "</f><v>7</v>"), asks]),
        picks("z"),
    )
    .unwrap();
    assert_eq!(given.matrix.as_slice(), [7.0; 3]);
    assert_says(&given.notes[0], &["asks to be calculated"]);
}

#[test]
fn hidden_rows_and_columns_are_read_and_named() {
    let edits = [
        (r#"<row r="3">"#, r#"<row r="3" hidden="1">"#),
        (
            "<sheetData>",
            r#"<cols><col min="2" max="900" hidden="true"/></cols><sheetData>"#,
        ),
    ];
    let dataset = load("a", edited(TABLE, &edits), |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_says(
        &dataset.notes[0],
        &["hidden sheet row 3 ", "hidden sheet column B "],
    );
}

#[test]
fn a_stray_cell_does_not_stretch_the_table() {
    for text in [" ", "note"] {
        let stray = format!(
            r#"<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>{text}</t></is></c></row></sheetData>"#
        );
        let dataset = load("a", edited(TABLE, &[("</sheetData>", &stray)]), |_| ()).unwrap();
        assert_eq!(dataset.matrix.as_slice(), CLEAN);
        assert_eq!(dataset.notes[0].contains("cell XFD1048576"), text == "note");
    }
    let far = [
        (r#"r="4""#, r#"r="900000""#),
        ("A4", "A900000"),
        ("B4", "B900000"),
    ];
    assert_eq!(read(edited(TABLE, &far)), Ok((CLEAN.to_vec(), 2)));
}

#[test]
fn labels_do_not_decide_the_decimal_mark() {
    for label in ["1,2", "'101,102"] {
        let book = edited(&format!("refs|x\n{label}|.5\nsee B|'1.234\nsee A|4"), &[]);
        assert_eq!(read(book), Ok((vec![0.5, 1.234, 4.0], 1)));
    }
    let book = edited("refs|x\n1,2|.5\n3,4|'1.234", &[]);
    assert_refused(read_with(book, picks("x")), &["cell B3", "--decimal"]);
}

#[test]
fn times_are_labels_as_people_write_them() {
    let table = format!(
        "x|t|d\n1|{}|{}\n2|43831.25|1.25\n3|43832|0",
        1.5 / 86_400.0,
        -1.0 / 48.0
    );
    let book = edited(
        &table,
        &[
            (r#"<c r="B"#, r#"<c s="1" r="B"#),
            (r#"<c r="C"#, r#"<c s="2" r="C"#),
        ],
    );
    let dataset = load("a", book, |_| ()).unwrap();
    assert_eq!(
        label(&dataset, "t"),
        ["0:00:01.5", "2020-01-01 06:00:00", "2020-01-02"]
    );
    assert_eq!(label(&dataset, "d"), ["-0:30:00", "30:00:00", "0:00:00"]);
}

#[test]
fn an_opendocument_sheet_has_repeats_errors_and_hidden_rows() {
    let cell = |attributes: &str, text: &str| {
        format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
    };
    let number = |value: f64| {
        cell(
            &format!(r#"office:value-type="float" office:value="{value}""#),
            "rounded",
        )
    };
    let row = |attributes: &str, cells: &[String]| {
        format!(
            "<table:table-row {attributes}>{}</table:table-row>",
            cells.concat()
        )
    };
    let blank = r#"<table:table-cell table:number-columns-repeated="16000"/>"#.to_owned();
    let book = |last: String| {
        let rows = [
            row("", &["t", "x", "y"].map(|name| cell("", name))),
            row(
                "",
                &[
                    cell(r#"office:time-value="-PT00H30M00S""#, ""),
                    number(1.0),
                    number(2.0),
                    blank.clone(),
                ],
            ),
            row(
                r#"table:number-rows-repeated="2" table:visibility="filter""#,
                &[
                    cell("", "a<text:s/>&amp;b"),
                    cell(r#"office:value="3" table:number-columns-repeated="2""#, "3"),
                ],
            ),
            row("", &[cell("", "c"), number(5.0), last]),
            row(
                r#"table:number-rows-repeated="1000000""#,
                std::slice::from_ref(&blank),
            ),
            row("", &[blank.clone(), cell("", "note")]),
        ];
        zip(&[(
            "content.xml".into(),
            format!(
                r#"<table:table table:name="a">{}</table:table>"#,
                rows.concat()
            ),
        )])
    };
    for error in ["#DIV/0!", "Err:502", "#WERT!"] {
        let bytes = book(cell(
            r#"table:formula="of:=1/0" office:value-type="float" office:value="0""#,
            error,
        ));
        assert_refused(read(&bytes), &["cell C5", "--skip-incomplete"]);
        let dataset = load("a", bytes, |options| options.skip_incomplete = true).unwrap();
        assert_eq!(dataset.matrix.as_slice(), [1.0, 2.0, 3.0, 3.0, 3.0, 3.0]);
        assert_eq!(label(&dataset, "t"), ["-0:30:00", "a &b", "a &b", "c"]);
        assert_says(&dataset.notes[0], &["hidden sheet rows 3-4"]);
    }
    assert_refused(
        read(book(r#"<table:table-cell table:formula="of:=1"/>"#.into())),
        &["cell C5", "never calculated"],
    );
}

#[test]
fn an_xls_sheet_keeps_its_places_and_tells_what_is_hidden() {
    let words = |numbers: &[u16]| {
        numbers
            .iter()
            .flat_map(|number| number.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let record = |kind: u16, body: &[u8]| [&words(&[kind, body.len() as u16]), body].concat();
    let begin = |kind: u16| record(0x809, &words(&[0x600, kind, 0, 0, 0, 0, 0, 0]));
    let number = |row, column, value: f64| {
        record(
            0x203,
            &[&words(&[row, column, 0]), &value.to_le_bytes()[..]].concat(),
        )
    };
    let mut stream = [
        begin(5),
        record(0x85, &[37, 0, 0, 0, 0, 0, 1, 0, b'a']),
        record(0x0a, &[]),
        begin(0x10),
    ]
    .concat();
    stream.extend(record(0x7d, &words(&[2, 2, 0, 0, 1, 0])));
    stream.extend(record(0x208, &words(&[5, 0, 0, 0, 0, 0, 0x20, 0])));
    for (row, point) in (4..).zip(CLEAN.chunks(2)) {
        stream.extend([number(row, 1, point[0]), number(row, 2, point[1])].concat());
    }
    stream.extend([number(65_535, 255, 9.0), record(0x0a, &[])].concat());
    let mut file = cfb::CompoundFile::create(std::io::Cursor::new(Vec::new())).unwrap();
    std::io::Write::write_all(&mut file.create_stream("Workbook").unwrap(), &stream).unwrap();
    let dataset = load("a", file.into_inner().into_inner(), |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_says(
        &dataset.notes[0],
        &[
            "cell IV65536",
            "hidden sheet row 6 ",
            "hidden sheet column C ",
        ],
    );
}
