use hullbench_files::{Rounding, write_npy};
use tempfile::TempDir;

use crate::common::{CLEAN, gzip, load, paired, read};

fn npy(kind: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n");
    [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn npy_of_any_type_and_order() {
    let by_column = [1.5_f32, 3.0, 1000.5, -2.0, 4.25, 6.0]
        .map(f32::to_be_bytes)
        .concat();
    assert_eq!(
        read(npy(">f4", "True", "3, 2", &by_column)),
        Ok((CLEAN.to_vec(), 2))
    );
    assert_eq!(
        read(npy("<i2", "False", "2,", &[255, 255, 7, 0])),
        Ok((vec![-1.0, 7.0], 1))
    );
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.npy");
    write_npy(&path, &CLEAN, 2).unwrap();
    assert_eq!(read(std::fs::read(path).unwrap()), Ok((CLEAN.to_vec(), 2)));
}

#[test]
fn an_npy_that_threads_share_keeps_its_order_and_places_a_late_fault() {
    let mut values: Vec<f64> = (0..700_011).map(f64::from).collect();
    let saved = |values: &[f64]| {
        let bytes: Vec<u8> = values
            .iter()
            .flat_map(|&value| (value as f32).to_le_bytes())
            .collect();
        npy("<f4", "False", "233337, 3", &bytes)
    };
    assert!(read(saved(&values)) == Ok((values.clone(), 3)));
    values[600_001] = f64::NAN;
    assert!(
        read(saved(&values))
            .unwrap_err()
            .contains("row 200000, column 1")
    );
}

#[test]
fn damaged_npy_is_refused_before_allocation() {
    let cases = [
        (
            npy("<f8", "False", "100000000000, 100", &[0; 8]),
            "truncated",
        ),
        (
            npy(
                "<f8",
                "False",
                "9999999999999999999, 9999999999999999999",
                &[],
            ),
            "impossible",
        ),
        (
            npy("<f8", "False", "1, 1", &f64::NAN.to_le_bytes()),
            "row 0, column 0",
        ),
        (npy("<f8", "False", "0, 3", &[]), "empty"),
        (npy("<c16", "False", "1, 1", &[0; 16]), "type"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".into(), "impossible"),
    ];
    for (bytes, cause) in cases {
        assert!(read(bytes).unwrap_err().contains(cause), "{cause}");
    }
}

#[test]
fn half_precision_old_headers_and_gzip() {
    let halves = CLEAN
        .map(|value| half::f16::from_f64(value).to_le_bytes())
        .concat();
    let saved = npy("<f2", "False", "3L, 2L", &halves);
    assert_eq!(read(gzip(&saved)), Ok((CLEAN.to_vec(), 2)));
    assert_eq!(
        load("a.npy", saved, |_| ()).unwrap().rounding(),
        [Rounding::Half; 2]
    );
}

#[test]
fn fortran_order_is_turned_whatever_the_shape() {
    for (rows, width) in [(9000, 13), (3, 20_000), (1100, 300)] {
        let by_column =
            (0..width).flat_map(|column| (0..rows).map(move |row| row * width + column));
        let bytes: Vec<u8> = by_column
            .flat_map(|value: i32| f64::from(value).to_le_bytes())
            .collect();
        let expected = (0..rows * width).map(f64::from).collect();
        assert!(
            read(npy("<f8", "True", &format!("{rows}, {width}"), &bytes))
                == Ok((expected, width as usize))
        );
    }
}

#[test]
fn a_flat_array_is_one_query_and_nan_is_a_gap() {
    let saved = |shape, values: &[f64]| npy("<f8", "False", shape, bytemuck::cast_slice(values));
    let queries = paired("1,2\n3,4\n", saved("2,", &[5.0, 6.0]), |_| ()).unwrap();
    assert_eq!(
        (queries.matrix.rows(), queries.matrix.row(0)),
        (1, &[5.0, 6.0][..])
    );
    let kept = load(
        "a.npy",
        saved("2, 2", &[1.0, f64::NAN, 3.0, 4.0]),
        |options| options.skip_incomplete = true,
    )
    .unwrap();
    assert_eq!(
        (kept.matrix.as_slice(), kept.row_number(0)),
        (&[3.0, 4.0][..], 1)
    );
}
