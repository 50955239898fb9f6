//! Text that can be read in more than one way.

use hullbench_files::{ReadOptions, Rounding};

use crate::common::{assert_refused, assert_says, label, load, picks, read, read_with};

const CORNERS: [f64; 6] = [0.5, 0.0, 5.0, 1.0, 0.0, 3.0];

#[test]
fn what_is_not_taken_is_said() {
    let cases = [
        (
            "Axis 1\tAxis 2\n.5\t0\n5\t1\n0\t3\n",
            "(`Axis 1`, `Axis 2`); header on line 1",
        ),
        (
            "Axis 1  Axis 2\n.5  0\n5  1\n0  3\n",
            "(`Axis 1`, `Axis 2`)",
        ),
        (
            "t,u,v\n5 ml,.5,0\n10 ml,5,1\n15 ml,0,3\n",
            "left out `t` (not plain numbers",
        ),
        (
            "Plot 1 a,.5,0\nPlot 2 b,5,1\nPlot 3 c,0,3\n",
            "no header; left out column 0 (text)",
        ),
        (
            "k,Week 2 mean,v\n#a,.5,0\n#b,5,1\n#c,0,3\n",
            "took lines 2-4",
        ),
        (
            "Results of run 7, as exported\n\n% Cu,% Zn\n.5,0\n5,1\n0,3\n",
            "(`% Cu`, `% Zn`)",
        ),
        (
            "\t# of legs\tv\n0\t.5\t0\n1\t5\t1\n2\t0\t3\n",
            "(`# of legs`, `v`)",
        ),
        (
            "Plot 1\t.5\t0\nPlot 2\t5\t1\nPlot 3\t0\t3\n",
            "left out column 0",
        ),
        (
            "k,u,v\n#12,.5,0\nb,5,1\n% fat,0,3\n",
            "took lines 2, 4 for data",
        ),
        ("#f00,.5,0\n#0f0,5,1\n#00f,0,3\n", "took lines 1-3 for data"),
        ("u,v\n.5,0\n#9,9\n5,1\n0,3\n", "comments on line 3"),
        (
            "# range,0,9\nk,u,v\na,.5,0\nb,5,1\nc,0,3\n",
            "comments on line 1",
        ),
        (
            "% Cu;% Zn\n0,5;0\n5;1\n0;3\n",
            "(`% Cu`, `% Zn`); header on line 1; decimal commas",
        ),
        ("% Cu % Zn\n.5 0\n5 1\n0 3\n", "(`% Cu`, `% Zn`)"),
        (
            "# type: matrix\n# rows: 3\n .5 0\n 5 1\n 0 3\n",
            "no header",
        ),
        ("sample,620,740\na,.5,0\nb,5,1\nc,0,3\n", "(`620`, `740`)"),
        (
            "\"7\" \"2\"\n\"1\" .5 0\n\"2\" 5 1\n\"3\" 0 3\n",
            "column 0 (an index)",
        ),
        ("5%,95%\n.5,0\n5,1\n0,3\n", "(`5%`, `95%`)"),
        ("mass,length\nkg,m\n.5,0\n5,1\n0,3\n", "(`mass`, `length`)"),
        (
            "Model,X-7\nGain,2.5\nRuns,3\nLamp,1\n\nu,v\n.5,0\n5,1\n0,3\n",
            "lines 1-4",
        ),
        (
            ",a,a\n,u,v\nkey,,\n0,.5,0\n1,5,1\n2,0,3\n",
            "header on line 2",
        ),
        (
            "u,v\n.5,0\nu,v\n5,1\n0,3\n\nSource: our own\n",
            "1 closing line",
        ),
        ("k,u,v\na,.5,0\nb,5,1\nc,0,3\nSumme,5.5,4\n", "of totals"),
        ("k,u,v\na,.5,0\nb,5,1\nAll,0,3\n", "3 rows"),
        ("u,v\n.5,0\n,\n5,1\n0,3\n,\n", "1 empty row"),
        ("k\tu\tv\na\t\t.5\t0\nb\t\t5\t1\nc\t\t0\t3\n", "(`u`, `v`)"),
        (
            "| u | v |\n|---|--:|\n| .5 | 0 |\n| 5 | 1 |\n| 0 | 3 |\n",
            "(`u`, `v`)",
        ),
        (
            "k u v\n\"a \\\"b\\\"\" .5 0\n\"c\" 5 1\n\"d\" 0 3\n",
            "`k` (text)",
        ),
        (
            "k,u,v\n2019/20,.5,0\n2020/21,5,1\n2021/22,0,3\n",
            "`k` (text)",
        ),
    ];
    for (text, said) in cases {
        let dataset = load("p.csv", text, |_| ()).expect(text);
        assert_eq!(dataset.matrix.as_slice(), CORNERS, "{text:?}");
        assert_eq!(dataset.notes.len(), 1);
        assert_says(&dataset.notes[0], &["p.csv: 3 rows, 2 columns", said]);
    }
}

#[test]
fn a_doubt_names_the_flag_that_settles_it() {
    type Flag = fn(&mut ReadOptions);
    let cases: [(&str, &str, Flag); 9] = [
        ("620,740\n.5,0\n5,1\n0,3\n", "--header", |options| {
            options.header = Some(true)
        }),
        ("2019,2020\n.5,0\n5,1\n0,3\n", "--header", |options| {
            options.header = Some(true)
        }),
        ("u,2\n.5,0\n5,1\n0,3\n", "--header", |options| {
            options.header = Some(true)
        }),
        (
            "k,u,v\na,.5,0\nb,5,1\n# c,9,9\nd,0,3\n",
            "--comments",
            |options| options.comments = Some(true),
        ),
        (
            "id,u,v\n1,.5,0\n2,5,1\n#3,0,3\n",
            "--no-comments",
            |options| options.comments = Some(false),
        ),
        (
            "k,u,v\na,.5,0\nb,5,1\nTotal,0,3\n",
            "--skip-footer 0",
            |options| options.skip_footer = Some(0),
        ),
        (
            "k,u,v\n1/2,.5,0\n1/3,5,1\n2/3,0,3\n",
            "--columns u,v",
            |options| picks("u,v")(options),
        ),
        (
            "u,v\n.5,0 kg\n5,1 kg\n0,3 kg\n",
            "--columns u,v",
            |options| picks("0,1")(options),
        ),
        (
            "a;1;b,.5,0\na;2;b,5,1\na;3;b,0,3\n",
            "--delimiter ','",
            |options| options.delimiter = Some(b','),
        ),
    ];
    for (text, flag, set) in cases {
        assert_refused(read(text), &[flag]);
        assert_eq!(read_with(text, set), Ok((CORNERS.to_vec(), 2)), "{text:?}");
    }
    let refusals = [
        ("u;v\n1.200;5\n900;7\n", "decimals or thousands"),
        ("u,v\n1,5,2,5\n3,5,4,5\n", "the header on line 1 has 2"),
        ("3 2\n.5 0\n4 .5\n0 4.5\n", "--skip-rows 1"),
        ("k,u,v\n\",0,0\n\",4,0\n", "quotation"),
        ("New York 1 2\nRome 3 4\nOslo 5 6\n", "line 1"),
        ("\"u,v\"\n\"0,1\"\n\"4,2\"\n", "in quotes"),
        ("u,v\n1,<0.1\n2,<0.1\n3,0.3\n", "line 2, column 2"),
        ("u,v\n1,5%\n2,7\n", "line 2, column 2"),
        ("u,v\n1,$5\n2,€7\n", "line 3, column 2"),
    ];
    for (text, cause) in refusals {
        assert_refused(read(text), &[cause]);
    }
}

#[test]
fn an_unusual_separator_is_never_taken_for_a_part_of_a_label() {
    let tables = [
        ("k@u@v\na@0,5@0,0\nb@5,0@1,0\nc@0,0@3,0\n", b','),
        ("00,5@0,00\n05,0@1,00\n00,0@3,00\n", b','),
        // Whole numbers make the rows ragged between commas.
        ("u@v\n0,5@0\n5@1,0\n0,0@3,0\n", b','),
        ("k@u, kg@v, m\na@0,5@0,0\nb@5,0@1,0\nc@0,0@3,0\n", b','),
        (
            "k@u@v\nLee, 1999 a@0,5@0,0\nKim, 2004 b@5,0@1,0\nOta, 2011 c@0,0@3,0\n",
            b',',
        ),
        ("Plot 1 a@0.5@0\nPlot 2 b@5@1\nPlot 3 c@0@3\n", b' '),
    ];
    for (table, usual) in tables {
        for mark in [':', '~', '^', '&', '!', '\u{1f}', '¦'] {
            let text = table.replace('@', &mark.to_string());
            for skips in [false, true] {
                let error =
                    read_with(&text, |options| options.skip_incomplete = skips).expect_err(&text);
                assert_says(&error, &["between its cells", "--delimiter"]);
                assert!(!error.contains("--skip-incomplete"), "{error}");
            }
            if mark.is_ascii() {
                let given = read_with(&text, |options| options.delimiter = Some(mark as u8));
                assert_eq!(given, Ok((CORNERS.to_vec(), 2)), "{text:?}");
            }
            let overruled = read_with(&text, |options| options.delimiter = Some(usual));
            assert!(!overruled.is_err_and(|error| error.contains("between its cells")));
        }
    }
}

#[test]
fn labels_that_are_full_of_digits_stay_labels() {
    for label in [
        "12:30:4#",
        "2020-01-0# 09:15:00",
        "2020/01/0#",
        "chr1:123456#:123457#",
        "S_1000#",
        "10.0.0.#",
    ] {
        let rows = |ends: [&str; 3]| -> String {
            let row = |(at, end): (usize, &&str)| {
                format!("{},{end}\n", label.replace('#', &at.to_string()))
            };
            ends.iter().enumerate().map(row).collect()
        };
        assert_eq!(
            read(rows([".5,0", "5,1", "0,3"])),
            Ok((CORNERS.to_vec(), 2)),
            "{label}"
        );
        let headed = format!("key,u\n{}", rows(["7", "8", "5"]));
        assert_eq!(read(headed), Ok((vec![7.0, 8.0, 5.0], 1)), "{label}");
    }
    assert_eq!(read("9:15:00,7\n9:15:30,8\n"), Ok((vec![7.0, 8.0], 1)));
}

#[test]
fn ordinary_first_rows_stay_points() {
    let texts = [
        "1,2,3\n4,5,6\n7,8,10\n",
        "0,1,2\n0,2,1\n1,0,2\n1,2,0\n2,0,1\n2,1,0\n",
        "10,20\n1,2\n0,1\n3,1\n",
        "1,1e10\n-1,0\n1,0\n0,1\n",
        "3 2\n0 0\n4 0\n0 4\n",
    ];
    for text in texts {
        let values = text
            .split([',', ' ', '\n'])
            .filter_map(|cell| cell.parse().ok());
        assert_eq!(read(text).expect(text).0, values.collect::<Vec<f64>>());
    }
}

#[test]
fn truths_fractions_money_and_percentages_are_numbers() {
    let text = "a,b,c,d\nTRUE,1/4,\"$1,200\",12.3%\nfalse,2,-$5,(7%)\nTrue,-1 1/2,($3.50),100 %\n";
    let expected = [
        1.0, 0.25, 1200.0, 0.123, 0.0, 2.0, -5.0, -0.07, 1.0, -1.5, -3.5, 1.0,
    ];
    assert_eq!(read(text), Ok((expected.to_vec(), 4)));
    let text = "a;b;c\nWAHR;1.200,50 €;1,5 %\nFALSCH;900 €;20 %\n";
    assert_eq!(
        read(text),
        Ok((vec![1.0, 1200.5, 0.015, 0.0, 900.0, 0.2], 3))
    );
}

#[test]
fn likely_mistakes_are_pointed_out() {
    let note = |text| load("p.csv", text, |_| ()).unwrap().notes.remove(0);
    assert_says(
        &note("PlotNo,u,v\n7,0,1\n3,2,2\n"),
        &["`PlotNo` may be an identifier", "--columns u,v"],
    );
    assert_says(&note("1,.5,3\n2,7,1\n3,2,2\n4,0,0\n"), &["--columns 1-2"]);
    assert_says(&note("u,v\n1,-999\n2,3\n"), &["-999 in `v` may mark a gap"]);
    assert_says(&note("k,u\na,1\nSD,3\n"), &["line 3", "`SD`"]);
    assert!(!note("refractive index,v\n1.3,2\n1.5,3\n").contains("identifier"));
}

#[test]
fn skipped_rows_keep_their_numbers_and_labels() {
    let text = "k,u,v\na,,\nb,.5,0\nc,NA,2\n,,\nd,5,1\ne,7\n\"f \"\"x\"\"\",0,3\n,,\n";
    assert_refused(
        read(text.replace("e,7\n", "")),
        &["line 2, column 2", "--skip-incomplete"],
    );
    let dataset = load("p.csv", text, |options| options.skip_incomplete = true).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CORNERS);
    assert_eq!(dataset.skipped, [0, 2, 3, 5]);
    assert_eq!([0, 1, 2].map(|row| dataset.row_number(row)), [1, 4, 6]);
    assert_eq!(
        label(&dataset, "k"),
        ["a", "b", "c", "", "d", "e", "f \"x\""]
    );
    assert_says(&dataset.notes[0], &["skipped 4 incomplete rows"]);
    let skipping = |text| read_with(text, |options| options.skip_incomplete = true);
    assert_refused(skipping("u,v\n1,oops\n2,3\n4,5\n"), &["`oops`"]);
    assert_refused(skipping("u,v\n1,\n,3\n"), &["every row is incomplete"]);
}

#[test]
fn rounding_is_told_by_column() {
    let text = "a,b,c,d,e\n4,0.500,1234.56,0.33333334,0.1234567890123456\n7,12.250,0.00123456,0.6666667,2\n";
    let expected = [
        Rounding::Whole,
        Rounding::Decimals(3),
        Rounding::Digits(6),
        Rounding::Single,
        Rounding::Double,
    ];
    assert_eq!(load("p.csv", text, |_| ()).unwrap().rounding(), expected);
    assert!((Rounding::Digits(6).error(1234.56) - 0.005).abs() < 1e-12);
}

#[test]
fn a_closing_keyword_is_no_row() {
    for end in ["END_DATA", "end", "*EOF", "END DATA", "</points>", "];"] {
        for table in ["u\tv\n.5\t0\n5\t1\n0\t3\n", "k u v\na .5 0\nb 5 1\nc 0 3\n"] {
            let dataset = load("p", format!("BEGIN_DATA\n{table}{end}\n"), |_| ()).expect(end);
            assert_eq!(dataset.matrix.as_slice(), CORNERS);
            assert_says(&dataset.notes[0], &["1 closing line"]);
        }
    }
    assert_refused(read("k,u,v\na,.5,0\nb,5,1\nEndive\n"), &["line 4"]);
    assert_refused(read("u\n1\n2\noops\n"), &["`oops`"]);
}

#[test]
fn labels_and_unused_columns_do_not_decide_the_decimal_mark() {
    let expected = Ok((vec![1.234, 2.0, 3.0], 1));
    assert_eq!(read("refs;x\nsee A;1.234\nsee B;2\n1,2;3\n"), expected);
    assert_eq!(read("id;x\n1,2;1.234\n3,4;2\n5,6;3\n"), expected);
    assert_eq!(
        read_with("refs;x\n101,102;1.234\n103,104;2\n105,106;3\n", picks("x")),
        expected
    );
    assert_eq!(
        read_with("refs;x\n1,2;0.5\n3,4;2\n5,6;3\n", picks("x"))
            .unwrap()
            .0,
        [0.5, 2.0, 3.0]
    );
    assert_refused(
        read_with("refs;x\n101,102;1\n103,104;2\n", picks("refs")),
        &["--decimal"],
    );
}
