//! Labels, skipped rows and `--out`.

use std::fs::File;

use polars::prelude::{AnyValue, CsvReader, ParquetReader, SerReader};
use serde_json::json;

use crate::common::Desk;
use crate::solve::answers;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write(
        "p.csv",
        "x,site,y\n9,gap,\n0,a,0\n4,\"b,c\",0\n1,d,1\n0,=e,4\n",
    );
    desk.write(
        "q.csv",
        "name,y,x\nfirst,,1\n\"say \"\"=\"\"\",4,0\nmiddle,1,\n=1+1,0,-3\nlast,,2\n",
    );
    desk
}

#[test]
fn rows_keep_their_numbers_and_labels() {
    let desk = desk();
    let said = desk.run(
        0,
        "solve p.csv q.csv --skip-incomplete --json --out a.jsonl",
    );
    assert_eq!(desk.read("a.jsonl"), said.out);
    let lines = answers(&said.out);
    assert_eq!(
        lines[..2],
        [
            json!({"query": 0, "labels": {"name": "first"}, "verdict": "skipped"}),
            json!({"query": 1, "labels": {"name": "say \"=\""}, "verdict": "inside", "weights": [[4, 1.0]]})
        ]
    );
    assert_eq!((lines.len(), &lines[4]["query"]), (5, &json!(4)));
    let said = desk.run(0, "solve p.csv q.csv --skip-incomplete");
    assert!(
        said.out
            .contains("1 inside, 1 outside, 0 undecided, 3 skipped")
    );
    assert!(said.out.contains("middle") && said.out.contains("× row 4"));

    desk.write("gaps.csv", "x,y\n1,\n,2\n");
    let said = desk.run(0, "solve p.csv gaps.csv --skip-incomplete");
    assert!(said.out.contains("0 undecided, 2 skipped"));
}

#[test]
fn text_stays_text_in_a_spreadsheet() {
    let desk = desk();
    desk.run(0, "solve p.csv q.csv --skip-incomplete --out a.csv");
    assert_eq!(
        desk.read("a.csv"),
        "query,name,verdict\n0,first,skipped\n1,\"say \"\"=\"\"\",inside\n2,middle,skipped\n3,'=1+1,outside\n4,last,skipped\n"
    );
}

#[test]
fn a_negative_duration_is_no_formula() {
    let desk = desk();
    desk.write("t.csv", "x,lag\n0,-0:30:00\n1,-A1:B2:C3\n");
    desk.run(0, "vertices t.csv --out a.csv");
    assert_eq!(desk.read("a.csv"), "x,lag\n0.0,-0:30:00\n1.0,'-A1:B2:C3\n");
}

#[test]
fn a_label_gives_way_to_our_names() {
    let desk = desk();
    desk.write(
        "q.csv",
        "x,y,Verdict,Verdict_label,class\n0,4,good,old,-1\n",
    );
    desk.run(
        0,
        "solve p.csv q.csv --skip-incomplete --project --out a.CSV",
    );
    assert_eq!(
        desk.read("a.CSV"),
        "query,Verdict_label_label,Verdict_label,class,verdict,distance,distance_low,nearest_x,nearest_y,weights\n0,good,old,-1,inside,0.0,0.0,0.0,4.0,\"[[4,1.0]]\"\n"
    );
}

#[test]
fn vertices_are_written_as_the_file_had_them() {
    let desk = desk();
    let said = desk.run(0, "vertices p.csv --skip-incomplete --json --out v.csv");
    assert_eq!(said.out, "[1,2,4]\n");
    assert_eq!(
        desk.read("v.csv"),
        "x,site,y\n0.0,a,0.0\n4.0,\"b,c\",0.0\n0.0,'=e,4.0\n"
    );
    desk.run(0, "vertices p.csv --skip-incomplete --out v.parquet");
    desk.run(0, "vertices v.parquet --out v.jsonl");
    assert_eq!(
        answers(&desk.read("v.jsonl"))[2],
        json!({"x": 0.0, "site": "=e", "y": 4.0})
    );
}

#[test]
fn parquet_holds_what_csv_holds_over_many_batches() {
    let desk = desk();
    let row = |at: usize| match at % 11 {
        0 => format!("n{at},,0\n"),
        _ => format!("n{at},{},{}\n", at % 5, at % 3),
    };
    desk.write(
        "q.csv",
        &format!("name,x,y\n{}", (0..20_000).map(row).collect::<String>()),
    );
    let tables = ["a.csv", "a.parquet"].map(|out| {
        desk.run(
            0,
            &format!("solve p.csv q.csv --skip-incomplete --project --out {out}"),
        );
        table(&desk, out)
    });
    for (at, row) in tables[1].iter().enumerate() {
        let verdict = match (at % 11, at % 5 + at % 3) {
            (0, _) => "skipped",
            (_, 0..=4) => "inside",
            _ => "outside",
        };
        assert_eq!(row[..3], [at.to_string(), format!("n{at}"), verdict.into()]);
    }
    assert!(tables[0].len() == 20_000 && tables[0] == tables[1]);
}

#[test]
fn no_input_is_overwritten_and_a_failed_read_spares_the_old_answers() {
    let desk = desk();
    let before = desk.read("p.csv");
    std::fs::hard_link(desk.path("p.csv"), desk.path("link.csv")).unwrap();
    for command in [
        "solve p.csv q.csv --out ./q.csv",
        "vertices p.csv --out link.csv",
    ] {
        assert!(desk.run(2, command).err.contains("would overwrite"));
    }
    let mut piped = desk.command("vertices - --skip-incomplete --out p.csv");
    let piped = piped
        .stdin(File::open(desk.path("p.csv")).unwrap())
        .output();
    assert_eq!(
        (piped.unwrap().status.code(), desk.read("p.csv")),
        (Some(2), before)
    );

    desk.write("a.csv", "old");
    desk.run(2, "solve p.csv q.csv --out a.csv");
    assert_eq!(desk.read("a.csv"), "old");
    assert!(
        desk.run(2, "vertices p.csv --out a.txt")
            .err
            .contains(".parquet")
    );
    assert!(
        desk.run(2, "vertices p.csv --out no/a.csv")
            .err
            .contains("folder")
    );
}

/// The rows of a CSV or Parquet file, as polars reads them.
pub fn table(desk: &Desk, name: &str) -> Vec<Vec<String>> {
    let file = File::open(desk.path(name)).unwrap();
    let frame = match name.ends_with(".csv") {
        true => CsvReader::new(file).finish(),
        false => ParquetReader::new(file).finish(),
    }
    .unwrap();
    let text = |cell: AnyValue| match cell {
        AnyValue::Float64(value) => format!("{value:?}"),
        other => other.str_value().into_owned(),
    };
    (0..frame.height())
        .map(|row| frame.get(row).unwrap().into_iter().map(text).collect())
        .collect()
}
