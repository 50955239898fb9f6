//! A file with a point in each column gets the rules and flags of an upright one.

use hullbench_files::{Dataset, ReadOptions};

use crate::common::{assert_refused, assert_says, label, load, paired, picks};
use crate::parquet::{numbers, parquet};
use crate::sheets::{rows, workbook};

type Flag = fn(&mut ReadOptions);
type Writer = fn(&[Vec<String>]) -> Vec<u8>;

fn transposed(
    bytes: impl AsRef<[u8]>,
    flag: impl FnOnce(&mut ReadOptions),
) -> Result<Dataset, String> {
    load("p", bytes, |options| {
        options.transpose = true;
        flag(options);
    })
}

#[test]
fn it_reads_as_its_upright_twin_does() {
    let cases: [(&str, Flag); 14] = [
        (
            "year|2001|2002\nnorth|10|12\nsouth|20|21\nwest|14|19",
            |_| (),
        ),
        (
            "400|450|500|550|600|650\n.1|.4|.3|.9|.2|.2\n.5|.1|.7|.3|.3|.8\n.2|.6|.1|.1|.9|.4",
            |_| (),
        ),
        ("620|740\n.5|0\n5|1\n0|3", |_| ()),
        ("620|740\n.5|0\n5|1\n0|3", |options| {
            options.header = Some(true)
        }),
        ("620|740\n.5|0\n5|1\n0|3", |options| {
            options.header = Some(false)
        }),
        ("id|x|y\n7|.5|0\n9|5|1\n4|0|3", |_| ()),
        ("x|y|kind\n.5|0|a\n5|1|b\n0|3|c", |_| ()),
        ("x|kind|y\n.5|a|0\n5|b|1\n0|c|3", |options| {
            picks("y,x")(options)
        }),
        ("k|x|y\na|.5|0\nb|NA|1\nc|0|3\nd|2|2", |options| {
            options.skip_incomplete = true
        }),
        ("k|x|y\na|.5|0\nb|5|1\nc|0|3\nTotal|5.5|4", |_| ()),
        ("k|x|y\n-|kg|m\na|.5|0\nb|5|1\nc|0|3", |_| ()),
        ("k|x|y\na|12%|$4\nb|5%|$1\nc|7%|$3", |_| ()),
        ("k|x|y\na|0,5|1.200\nb|5|900\nc|0|3", |_| ()),
        ("|x|y\n0|.5|0\n1|5|1\n2|0|3", |_| ()),
    ];
    for (table, flag) in cases {
        let upright = rows(table);
        let column = |at: usize| upright.iter().map(|row| row[at].clone()).collect();
        let turned: Vec<Vec<String>> = (0..upright[0].len()).map(column).collect();
        let writers: [Writer; 3] = [
            |rows| {
                rows.iter()
                    .map(|row| row.join(";") + "\n")
                    .collect::<String>()
                    .into()
            },
            |rows| {
                rows.iter()
                    .map(|row| row.join("\t") + "\n")
                    .collect::<String>()
                    .into()
            },
            |rows| workbook(&[("a", rows.to_vec())]),
        ];
        for write in writers {
            let found = |dataset: Dataset| (dataset.matrix, dataset.names, dataset.skipped);
            let ours = transposed(write(&turned), flag).map(found);
            assert_eq!(
                ours.clone().ok(),
                load("p", write(&upright), flag).map(found).ok(),
                "{table}: {ours:?}"
            );
        }
    }
}

#[test]
fn years_name_the_coordinates_of_both_files() {
    let queries = "year,east\n2002,32\n2001,30\n";
    let text = "year,north,south,west\n2001,10,20,14\n2002,12,21,19\n";
    let typed = parquet(vec![
        ("year", numbers(&[2001, 2002])),
        ("north", numbers(&[10, 12])),
        ("south", numbers(&[20, 21])),
        ("west", numbers(&[14, 19])),
    ]);
    for points in [text.as_bytes(), &typed] {
        let dataset = transposed(points, |_| ()).unwrap();
        assert_eq!(
            dataset.matrix.as_slice(),
            [10.0, 12.0, 20.0, 21.0, 14.0, 19.0]
        );
        assert_eq!(label(&dataset, "header"), ["north", "south", "west"]);
        let found = paired(points, queries, |options| options.transpose = true);
        assert_eq!(found.unwrap().matrix.as_slice(), [30.0, 32.0]);
    }
}

#[test]
fn titles_comments_and_labels_are_no_coordinates() {
    let texts = [
        "Our survey\n\nk,a,b,c\nx,.5,5,0\n# checked\ny,0,1,3\nSource: our own\n",
        "Our survey,,,\nk,a,b,c\nx,.5,5,0\ny,0,1,3\n",
        "# a b c\n.5 5 0\n0 1 3\n",
        "\"a\" \"b\" \"c\"\n\"x\" .5 5 0\n\"y\" 0 1 3\n",
        "0,1,2\n0.5,5.0,0.0\n0.0,1.0,3.0\n",
        "nm,17,23,31\n620,.5,5,0\n740,0,1,3\n",
        "Wavelength (nm),a,b,c\n620,.5,5,0\n740,0,1,3\n",
        ",year,a,b,c\n0,2001,.5,5,0\n1,2002,0,1,3\n",
        "year,a,b,c,remark\n2001,.5,5,0,checked\n2002,0,1,3,\n",
        "a,year,b,c\n.5,2001,5,0\n0,2002,1,3\n",
    ];
    for text in texts {
        let dataset = transposed(text, |_| ()).expect(text);
        assert_eq!(
            dataset.matrix.as_slice(),
            [0.5, 0.0, 5.0, 1.0, 0.0, 3.0],
            "{text}"
        );
        assert_eq!(label(&dataset, "header").len(), 3);
        assert_eq!(
            transposed(text, picks("1")).unwrap().matrix.as_slice(),
            [0.0, 1.0, 3.0]
        );
    }
    assert_says(
        &transposed(texts[0], |_| ()).unwrap().notes[0],
        &["header in column 1", "lines 1, 5, 7"],
    );
    let years = transposed("2019,2020,2021\n.5,5,0\n0,1,3\n", |options| {
        options.header = Some(true)
    });
    assert_eq!(label(&years.unwrap(), "header"), ["2019", "2020", "2021"]);
    assert_refused(
        transposed("k,a,b,c\n\nx,1,2,3\ny,4,oops,6\n", |_| ()),
        &["line 4, column 3 (y)"],
    );
    assert_refused(
        transposed("x,1,2,3\ny,4,5\nz,7,8,9\n", |_| ()),
        &["line 2 has 3 columns"],
    );
}
