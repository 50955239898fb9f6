//! Text of several blocks, which threads share.

use crate::common::{assert_refused, gzip, label, load, read};

const ROWS: usize = 120_000;

fn lines(line: impl Fn(usize) -> String) -> String {
    (0..ROWS).map(line).collect()
}

fn expected() -> Vec<f64> {
    (0..ROWS).flat_map(|row| [row as f64, 7.0]).collect()
}

#[test]
fn rows_keep_their_order_and_a_late_fault_its_line() {
    let text = lines(|row| format!("{row},7.000000\r\n"));
    assert!(read(&text) == Ok((expected(), 2)));
    assert!(read(gzip(&text)) == Ok((expected(), 2)));
    assert_refused(
        read(text.replace("\n100000,7", "\n100000,x7")),
        &["line 100001, column 2"],
    );
    assert_refused(
        read(text.replace("\n100000,7", "\n100000,7,7")),
        &["line 100001, column 3"],
    );
    let packed = gzip(&text);
    assert_refused(read(&packed[..packed.len() - 20]), &["gzip", "truncated"]);
}

#[test]
fn rows_that_grow_shorter_outgrow_the_room_made_for_them() {
    let text = lines(|row| format!("{row},7.{}\n", "0".repeat(if row < 300 { 60 } else { 0 })));
    assert!(read(text) == Ok((expected(), 2)));
}

#[test]
fn a_cell_of_two_lines_may_straddle_blocks() {
    let text = format!(
        "k,x,y\n{}",
        lines(|row| format!("\"a long first line\n{row}b\",{row},7\n"))
    );
    let dataset = load("p.csv", text, |_| ()).unwrap();
    assert!(dataset.matrix.as_slice() == expected());
    assert_eq!(label(&dataset, "k")[99_999], "a long first line\n99999b");
}

#[test]
fn a_late_number_settles_the_decimal_mark() {
    let text = lines(|row| format!("{row};7\n")) + "1,250;0,5\n";
    assert!(read(text) == Ok(([expected(), vec![1.25, 0.5]].concat(), 2)));
    assert_refused(
        read(lines(|row| format!("{row};7\n")) + "1,250;5\n"),
        &["line 120001", "--decimal"],
    );
}

#[test]
fn a_cell_has_a_limit_and_a_line_has_none() {
    assert_refused(
        read(format!("x,y\n1,2\n3,{}\n", "a".repeat(10_000_001))),
        &["line 3, column 2", "10 MB"],
    );
    let row =
        vec!["0.25000000000000000000000000000000000000000000000000000000000000000000"; 150_000]
            .join(",");
    assert!(read(row) == Ok((vec![0.25; 150_000], 150_000)));
}
