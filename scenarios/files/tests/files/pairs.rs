//! How the queries' columns meet the points'.

use crate::common::{assert_refused, assert_says, label, paired, picks};

#[test]
fn columns_match_by_name() {
    let pairs = [
        ("kind,x,y\na,1,2\n", "Y,x\n4,3\n"),
        ("# x y\n1 2\n", "y,x\n4,3\n"),
        ("% Cu,% Zn\n1,2\n", "% Zn,% Cu\n4,3\n"),
        ("# depth salinity\n1 2\n", "salinity,depth\n4,3\n"),
        ("# training set\n1 2\n", "# test set\n3 4\n"),
        ("plot,x,y\na,1,2\n", "y,x,plot\n4,3,7\n"),
        (
            "site,620,740\na,.1,.2\nb,.3,.1\nc,.2,.4\n",
            "site,740,620\nq,4,3\n",
        ),
    ];
    for (points, queries) in pairs {
        assert_eq!(
            paired(points, queries, |_| ())
                .expect(queries)
                .matrix
                .as_slice(),
            [3.0, 4.0],
            "{queries}"
        );
    }
    let turned = paired("x,1,5\ny,2,6\n", "y,4\nx,3\n", |options| {
        options.transpose = true
    });
    assert_eq!(turned.unwrap().matrix.as_slice(), [3.0, 4.0]);
}

#[test]
fn what_does_not_pair_is_refused() {
    let cases = [
        ("x,y\n1,2\n", "x,z\n3,4\n", "no column `y`"),
        ("x,y\n1,2\n", "x,y,z\n3,4,5\n", "`z`"),
        ("1,2\n", "3,4,5\n", "3 columns"),
        ("x,y\n1,20%\n", "x,y\n3,15\n", "% sign"),
        ("x,y\n1,$20\n", "x,y\n3,€15\n", "one unit"),
        (
            "pear,10,20\na1,7,30\nb2,25,4\n",
            "pear,10,20\nq1,9,9\n",
            "--header",
        ),
    ];
    for (points, queries, cause) in cases {
        assert_refused(paired(points, queries, |_| ()), &[cause]);
    }
}

#[test]
fn columns_pair_by_position_when_asked() {
    let (points, queries) = ("food,MeanFat,MeanSalt\na,1,2\n", "Fat,Salt,eater\n3,4,z\n");
    assert_refused(
        paired(points, queries, |_| ()),
        &["nearest is `Fat`", "--by-position"],
    );
    let found = paired(points, queries, |options| options.by_position = true).unwrap();
    assert_eq!(
        (found.matrix.as_slice(), label(&found, "eater")),
        (&[3.0, 4.0][..], vec!["z"])
    );
    assert_says(&found.notes[0], &["`Fat` as `MeanFat`"]);
    let picked = paired(points, queries, |options| {
        options.by_position = true;
        picks("MeanFat,MeanSalt")(options);
    });
    assert_eq!(picked.unwrap().matrix.as_slice(), [3.0, 4.0]);
}

#[test]
fn every_query_may_be_skipped() {
    for queries in ["x,y\n3,NA\n", "3,\n", "q,NA,4\n"] {
        let found = paired("x,y\n1,2\n", queries, |options| {
            options.skip_incomplete = true
        })
        .expect(queries);
        assert_eq!((found.matrix.rows(), found.skipped), (0, vec![0]));
    }
}
