//! Text as people save it gives the clean file's numbers, or an error that names the place.

use hullbench_files::Decimal;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{CLEAN, read, read_with};

#[test]
fn every_way_of_saving_a_table_reads_the_same() {
    let texts = [
        "1.5,-2\n3,4.25\n1000.5,6",
        "\u{feff}x,y\r\n1.5,-2\r\n\r\n3,4.25\r\n1000.5,6\r\n,\r\n",
        "x\ty\r1.5\t-2\r3\t4.25\r1000.5\t6\r",
        "   1.5000000e+00  -2.0000000e+00\n   3.0000000e+00   4.2500000e+00\n   1.0005000e+03   6.0000000e+00\n",
        "sep=;\nSurvey of 2024;\n\nx;y\n1,5;-2\n3;4,25\n1.000,5;6\n",
        "1,5;-2,0\n3,0;4,25\n1000,5;6,0\n",
        "1,5\t-2,0\n3,0\t4,25\n1000,5\t6,0\n",
        "1,5 -2,0\n3,0 4,25\n1000,5 6,0\n",
        "1.5, -2\n3, 4.25\n1000.5, 6\n",
        "# made by hand\n% and checked\n1.5,−2 # first\n3,4.25\n\"1,000.5\",6\n",
        ",x,y\n0,1.5,-2\n1,3,4.25\n2,1000.5,6\n",
        ",0,1\n0,1.5,-2\n1,3,4.25\n2,1000.5,6\n",
        "0,1\n1.5,-2.0\n3.0,4.25\n1000.5,6.0\n",
        "Unnamed: 0,id,x,y\n0,7,1.5,-2\n1,8,3,4.25\n2,9,1000.5,6\n",
        "\"\",\"x\",\"y\"\n\"1\",1.5,-2\n\"2\",3,4.25\n\"3\",1000.5,6\n",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n\"3\" 1000.5 6\n",
        "site,x,y\n\"Hill,\n\"\"top\"\"\",1.5,-2\nford,3,4.25\n7,1000.5,6\nTotal,1005,8.25\n",
        "1.5,-2,red\n3,4.25,blue\n1000.5,6,red\n",
        "Count,3\nx,y\n(m),(m)\n1.5,-2,\n3,4.25\n1000.5,6\n",
    ];
    for text in texts {
        assert_eq!(read(text), Ok((CLEAN.to_vec(), 2)), "{text:?}");
    }
    let units = || "\u{feff}größe,y\n1.5,-2\n3,4.25\n1000.5,6\n".encode_utf16();
    let encoded: [Vec<u8>; 4] = [
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        units().skip(1).flat_map(u16::to_le_bytes).collect(),
        b"gr\xf6\xdfe,y\n1.5,-2\n3,4.25\n1000.5,6\n".into(),
    ];
    for bytes in encoded {
        assert_eq!(read(bytes), Ok((CLEAN.to_vec(), 2)));
    }
}

#[test]
fn small_and_plain_tables_keep_every_row() {
    assert_eq!(read("0,1\n0,2\n"), Ok((vec![0.0, 1.0, 0.0, 2.0], 2)));
    assert_eq!(read("0,1\n0.5,0.5\n"), Ok((vec![0.0, 1.0, 0.5, 0.5], 2)));
    assert_eq!(read("7"), Ok((vec![7.0], 1)));
    assert_eq!(read("height\n1.5\n2\n"), Ok((vec![1.5, 2.0], 1)));
    assert_eq!(
        read("1 200\n3 400\n"),
        Ok((vec![1.0, 200.0, 3.0, 400.0], 2))
    );
    assert!(
        read("height\n1,5\n2,25\n")
            .unwrap_err()
            .contains("--decimal")
    );
    let with_commas = read_with("height\n1,5\n2,25\n", |options| {
        options.decimal = Some(Decimal::Comma)
    });
    assert_eq!(with_commas, Ok((vec![1.5, 2.25], 1)));
}

#[test]
fn faults_are_placed() {
    let cases = [
        ("x,y\r1,2\r3,nan\r", "line 3, column 2 (y)"),
        ("1,2\n\n-inf,4\n", "line 3, column 1"),
        (
            "1,,3\n4,5,6\n7,8,9\n",
            "line 1, column 2: the cell is empty",
        ),
        (
            ",2,3\n4,5,6\n7,8,9\n",
            "line 1, column 1: the cell is empty",
        ),
        ("1,2x\n3,4\n5,6\n", "line 1, column 2"),
        ("1,2\n3,oops\n", "line 2, column 2"),
        ("x,y\n1,NA\n2,NA\n3,4\n", "line 2, column 2"),
        ("x,y\n1,2 kg\n2,3 kg\n", "line 2, column 2"),
        ("1,2\n#N/A,4\n", "line 2, column 1"),
        ("1,2,3\n4,5,6\n7,8", "line 3, column 3"),
        ("1,2\n4,5,6\n7,8\n", "line 2, column 3"),
        ("x,y,z\n1,2\n3,4\n", "header"),
        ("1,1e999\n", "line 1, column 2"),
        ("", "empty"),
        ("\n\n", "empty"),
        ("x,y\n", "no numbers"),
        ("x;y\n1,234;5\n", "--decimal"),
    ];
    for (text, place) in cases {
        let error = read(text).expect_err(text);
        assert!(
            error.contains("points.txt") && error.contains(place),
            "{text:?}: {error}"
        );
    }
}

#[test]
fn options_settle_what_the_file_cannot() {
    assert_eq!(
        read_with("x;y\n1,234;5\n", |options| options.decimal =
            Some(Decimal::Comma)),
        Ok((vec![1.234, 5.0], 2))
    );
    assert_eq!(
        read_with("2020,2021\n1,2\n", |options| options.header = Some(true)),
        Ok((vec![1.0, 2.0], 2))
    );
    assert_eq!(
        read_with("a,b,c\n1,2,3\n", |options| options.columns =
            vec!["C".into(), "0-1".into()]),
        Ok((vec![3.0, 1.0, 2.0], 3))
    );
    assert_eq!(
        read_with("x,1.5,3,1000.5\ny,-2,4.25,6\n", |options| options
            .transpose =
            true),
        Ok((CLEAN.to_vec(), 2))
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn written_numbers_read_back_exactly(values in prop::collection::vec(-1e6..1e6_f64, 12), width in 1..5_usize, delimiter in "[,;\t ]", end in "\n|\r\n|\r") {
        let text: String = values.chunks(width).map(|row| row.iter().map(f64::to_string).collect::<Vec<_>>().join(&delimiter) + &end).collect();
        prop_assert_eq!(read(text), Ok((values, width)));
    }

    #[test]
    fn no_text_causes_a_panic(text in "[0-2a,;.\"# é\t\n\r-]{0,30}", header: Option<bool>, transpose: bool) {
        if let Ok((values, width)) = read_with(text, |options| (options.header, options.transpose) = (header, transpose)) {
            prop_assert!(!values.is_empty() && values.len() % width == 0 && values.iter().all(|value| value.is_finite()));
        }
    }
}
