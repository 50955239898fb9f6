//! Parquet, written from Arrow's arrays.

use std::io::{Read, Write};
use std::sync::Arc;

use hullbench_files::{Rounding, read_dataset};
use polars_arrow::array::{
    Array, BooleanArray, FixedSizeBinaryArray, ListArray, PrimitiveArray, StructArray,
    Utf8ViewArray, new_null_array,
};
use polars_arrow::datatypes::{ArrowDataType as Type, ArrowSchema, ExtensionType, Field, TimeUnit};
use polars_arrow::offset::Offsets;
use polars_arrow::record_batch::RecordBatchT;
use polars_arrow::types::NativeType;
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, KeyValue, RowGroupIterator, StatisticsOptions,
    Version, WriteOptions, schema_to_metadata_key,
};
use tempfile::TempDir;

use crate::common::{
    CLEAN, assert_refused, assert_says, file, gzip, label, load, options, paired, picks, read,
    read_with,
};

type Columns<'a> = Vec<(&'a str, Box<dyn Array>)>;

fn schema(columns: &Columns) -> ArrowSchema {
    let fields = columns
        .iter()
        .map(|(name, array)| Field::new((*name).into(), array.dtype().clone(), true));
    fields.collect()
}

fn written(columns: &Columns, metadata: Vec<KeyValue>) -> Vec<u8> {
    compressed(columns, metadata, CompressionOptions::Snappy)
}

/// In two row groups of many small pages.
fn compressed(
    columns: &Columns,
    metadata: Vec<KeyValue>,
    compression: CompressionOptions,
) -> Vec<u8> {
    let (schema, rows) = (Arc::new(schema(columns)), columns[0].1.len());
    let options = WriteOptions {
        statistics: StatisticsOptions::empty(),
        version: Version::V2,
        compression,
        data_page_size: Some(500),
    };
    let heights = || {
        (0..rows)
            .step_by(rows.div_ceil(2))
            .map(|first| (first, rows.div_ceil(2).min(rows - first)))
    };
    let batches = heights().map(|(first, height)| {
        let arrays = columns.iter().map(|(_, array)| array.sliced(first, height));
        RecordBatchT::try_new(height, schema.clone(), arrays.collect())
    });
    let encodings = columns
        .iter()
        .map(|(name, array)| match array.dtype() {
            Type::Struct(members) => vec![Encoding::Plain; members.len()],
            _ if name.starts_with("coded") => vec![Encoding::RleDictionary],
            _ => vec![Encoding::Plain],
        })
        .collect::<Vec<_>>()
        .into();
    let mut writer = FileWriter::try_new(Vec::new(), (*schema).clone(), options).unwrap();
    for (group, (_, height)) in RowGroupIterator::try_new(batches, &schema, options, encodings)
        .unwrap()
        .zip(heights())
    {
        writer.write(height as u64, group.unwrap()).unwrap();
    }
    writer.end(Some(metadata)).unwrap();
    writer.into_inner()
}

pub fn parquet(columns: Columns) -> Vec<u8> {
    written(&columns, vec![schema_to_metadata_key(&schema(&columns))])
}

pub fn numbers<T: NativeType>(values: &[T]) -> Box<dyn Array> {
    PrimitiveArray::from_slice(values).boxed()
}

pub fn words(texts: &[&str]) -> Box<dyn Array> {
    Utf8ViewArray::from_slice_values(texts).boxed()
}

pub fn lists(lengths: &[usize], items: Box<dyn Array>) -> Box<dyn Array> {
    let offsets = Offsets::<i64>::try_from_lengths(lengths.iter().copied()).unwrap();
    let dtype = ListArray::<i64>::default_datatype(items.dtype().clone());
    ListArray::new(dtype, offsets.into(), items, None).boxed()
}

fn clean<'a>() -> Columns<'a> {
    vec![
        ("x", numbers(&[1.5_f32, 3.0, 1000.5])),
        ("y", numbers(&[-2.0, 4.25, 6.0])),
    ]
}

#[test]
fn columns_that_are_no_coordinates_are_left_out() {
    let mut columns = clean();
    columns.extend([
        ("kind", words(&["a", "b", "c"])),
        ("__index_level_0__", numbers(&[4, 5, 6])),
        ("sample", numbers(&[10, 20, 35])),
        (
            "wait",
            PrimitiveArray::from_slice([1_i64; 3])
                .to(Type::Duration(TimeUnit::Millisecond))
                .boxed(),
        ),
        ("tags", lists(&[1, 0, 2], numbers(&[1, 2, 3]))),
        ("nothing", new_null_array(Type::Null, 3)),
    ]);
    let pandas = KeyValue::new(
        "pandas".into(),
        r#"{"index_columns": ["sample"]}"#.to_owned(),
    );
    let bytes = written(
        &columns,
        vec![schema_to_metadata_key(&schema(&columns)), pandas],
    );
    let dataset = load("a.parquet", &bytes, |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_eq!(
        dataset.rounding(),
        [Rounding::Single, Rounding::Decimals(2)]
    );
    assert_eq!(
        [label(&dataset, "sample"), label(&dataset, "kind")],
        [["10", "20", "35"], ["a", "b", "c"]]
    );
    assert_says(
        &dataset.notes[0],
        &["`sample` (an index)", "`wait` (dates or times)"],
    );
    assert_refused(read(&bytes[..bytes.len() - 9]), &["truncated"]);
}

#[test]
fn decimals_halves_wide_integers_and_truths_are_numbers() {
    let decimals = |precision, scale, digits: [i128; 2]| {
        PrimitiveArray::from_slice(digits)
            .to(Type::Decimal(precision, scale))
            .boxed()
    };
    let halves = [1.5, -0.25].map(|value| Some(half::f16::from_f64(value).to_le_bytes()));
    let mut columns = vec![
        ("a", decimals(5, 2, [-110, 7])),
        ("b", decimals(38, 20, [-11 * 10_i128.pow(19), 3])),
        ("c", numbers(&[-(1_i128 << 100), 5])),
        ("d", BooleanArray::from_slice([true, false]).boxed()),
        ("e", new_null_array(Type::Float16, 2)),
    ];
    // Half precision is two bytes that the schema calls so.
    let metadata = vec![schema_to_metadata_key(&schema(&columns))];
    columns[4].1 = FixedSizeBinaryArray::from(halves).boxed();
    let expected = [
        -1.1,
        -1.1,
        -(2f64.powi(100)),
        1.0,
        1.5,
        0.07,
        3e-20,
        5.0,
        0.0,
        -0.25,
    ];
    assert_eq!(
        read(written(&columns, metadata)),
        Ok((expected.to_vec(), 5))
    );
}

#[test]
fn vectors_are_the_coordinates() {
    let with = |other| parquet(vec![("k", other), ("emb", lists(&[2; 3], numbers(&CLEAN)))]);
    assert_eq!(read(with(numbers(&[7, 1, 4]))), Ok((CLEAN.to_vec(), 2)));
    let scored = with(numbers(&[0.5, 0.1, 0.9]));
    assert_refused(read(&scored), &["--columns emb or --columns k"]);
    assert_eq!(read_with(&scored, picks("emb")), Ok((CLEAN.to_vec(), 2)));
    let ragged = parquet(vec![
        ("k", numbers(&[7, 1, 4])),
        ("emb", lists(&[2, 3, 1], numbers(&CLEAN))),
    ]);
    assert_refused(read(ragged), &["`emb` differ in length"]);
}

#[test]
fn long_columns_read_the_same_with_and_without_a_late_oddity() {
    let wholes: Vec<i32> = (0..6000)
        .map(|at| if at < 900 { 7 } else { at * 31 % 37 - 9 })
        .collect();
    let values: Vec<f64> = wholes.iter().copied().map(f64::from).collect();
    assert!(read(parquet(vec![("coded", numbers(&wholes))])) == Ok((values.clone(), 1)));
    for length in [1, 3, 20] {
        let mut lengths = vec![length; 6000 / length];
        assert!(
            read(parquet(vec![("emb", lists(&lengths, numbers(&values)))]))
                == Ok((values.clone(), length))
        );
        (lengths[280], lengths[281]) = (length + 1, length - 1);
        assert_refused(
            read(parquet(vec![("emb", lists(&lengths, numbers(&values)))])),
            &["row 280 has"],
        );
    }
    let gapped = values
        .iter()
        .enumerate()
        .map(|(row, value)| (row != 2900).then_some(*value));
    assert_refused(
        read(parquet(vec![(
            "x",
            PrimitiveArray::from_iter(gapped).boxed(),
        )])),
        &["row 2900"],
    );
}

#[test]
fn nulls_are_gaps() {
    let bytes = parquet(vec![(
        "x",
        PrimitiveArray::from([Some(1), None, Some(3)]).boxed(),
    )]);
    assert_refused(read(&bytes), &["row 1", "--skip-incomplete"]);
    assert_eq!(
        read_with(&bytes, |options| options.skip_incomplete = true),
        Ok((vec![1.0, 3.0], 1))
    );
}

#[test]
fn a_folder_is_its_parts_in_order() {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("site=b")).unwrap();
    let part = |first, count| -> Columns {
        clean()
            .into_iter()
            .map(|(name, array)| (name, array.sliced(first, count)))
            .collect()
    };
    file(&folder, "part-2.parquet", parquet(part(0, 1)));
    file(
        &folder,
        "part-10.parquet",
        parquet(part(1, 1).into_iter().rev().collect()),
    );
    file(&folder, "site=b/part-0", parquet(part(2, 1)));
    file(&folder, "_SUCCESS", "");
    let dataset = read_dataset(folder.path(), &options(|_| ())).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_eq!(label(&dataset, "site"), ["", "", "b"]);
    file(&folder, "part-11.parquet", "PAR1 and no more");
    assert_says(
        &read_dataset(folder.path(), &options(|_| ()))
            .unwrap_err()
            .to_string(),
        &["part-11", "truncated"],
    );
}

fn structs(members: Columns) -> Box<dyn Array> {
    let dtype = Type::Struct(schema(&members).iter_values().cloned().collect());
    StructArray::new(
        dtype,
        members[0].1.len(),
        members.into_iter().map(|(_, array)| array).collect(),
        None,
    )
    .boxed()
}

#[test]
fn a_struct_of_numbers_can_be_the_coordinates() {
    let alone = parquet(vec![("id", numbers(&[7, 1, 4])), ("p", structs(clean()))]);
    assert_eq!(read(&alone), Ok((CLEAN.to_vec(), 2)));
    assert_eq!(
        paired(&alone, "y,x\n4,3\n", |_| ())
            .unwrap()
            .matrix
            .as_slice(),
        [3.0, 4.0]
    );
    let corners = ["a", "b", "c", "d"].map(|name| (name, numbers(&[0.5, 1.5, 2.5])));
    let beside = parquet([clean(), vec![("box", structs(corners.to_vec()))]].concat());
    let dataset = load("a", &beside, |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_eq!(
        label(&dataset, "box")[0],
        "{a: 0.5, b: 0.5, c: 0.5, d: 0.5}"
    );
    assert_eq!(read_with(&beside, picks("box")).unwrap().1, 4);
    let twins = parquet(vec![("p", structs(clean())), ("v", structs(clean()))]);
    assert_refused(read(&twins), &["--columns p or --columns v"]);
    for bytes in [&alone, &twins] {
        assert_eq!(read_with(bytes, picks("p.x,p.y")), Ok((CLEAN.to_vec(), 2)));
    }
}

#[test]
fn times_are_labels_as_people_write_them() {
    let timed = |values: [i64; 3], dtype| PrimitiveArray::from_slice(values).to(dtype).boxed();
    let paris = Type::Timestamp(TimeUnit::Millisecond, Some("Europe/Paris".into()));
    let mut columns = clean();
    columns.extend([
        (
            "wait",
            timed(
                [1_000_000, -1_800_000_000, 1500],
                Type::Duration(TimeUnit::Microsecond),
            ),
        ),
        (
            "when",
            timed([1_577_833_200_000, 1_593_554_400_500, -1000], paris),
        ),
        ("month", numbers(&[600_i64, -1, i64::MIN])),
    ]);
    let mut declared = schema(&columns);
    let period = ExtensionType {
        name: "pandas.period".into(),
        inner: Type::Int64,
        metadata: Some(r#"{"freq": "M"}"#.into()),
    };
    declared.get_mut("month").unwrap().dtype = Type::Extension(Box::new(period));
    let dataset = load(
        "a",
        written(&columns, vec![schema_to_metadata_key(&declared)]),
        |_| (),
    )
    .unwrap();
    assert_eq!(
        label(&dataset, "wait"),
        ["0:00:01", "-0:30:00", "0:00:00.0015"]
    );
    assert_eq!(
        label(&dataset, "when"),
        [
            "2020-01-01 00:00:00+01:00",
            "2020-07-01 00:00:00.5+02:00",
            "1970-01-01 00:59:59+01:00"
        ]
    );
    assert_eq!(label(&dataset, "month"), ["2020-01", "1969-12", ""]);
}

#[test]
fn an_unused_column_may_have_a_type_that_is_not_known() {
    let bytes = parquet([clean(), vec![("new", words(&["a", "b", "c"]))]].concat());
    // After the name come the older mark for text, and then logical type 1. In their place goes type 56, which no reader knows.
    let (old, new) = (b"\x03new\x25\0\x4c\x1c\0\0", b"\x03new\x6c\x0c\xf0\x00\0\0");
    let at = bytes
        .windows(old.len())
        .position(|window| window == old)
        .unwrap();
    let bytes = [&bytes[..at], new, &bytes[at + old.len()..]].concat();
    let dataset = load("a", bytes, |_| ()).unwrap();
    assert_eq!(dataset.matrix.as_slice(), CLEAN);
    assert_says(&dataset.notes[0], &["`new` (binary)"]);
}

#[test]
fn a_page_may_be_several_gzip_members() {
    let values = [0.5; 60];
    let stored = CompressionOptions::Gzip(Some(
        polars_parquet::parquet::compression::GzipLevel::try_new(0).unwrap(),
    ));
    let mut bytes = compressed(&vec![("x", numbers(&values))], Vec::new(), stored);
    let start = bytes
        .windows(3)
        .position(|window| window == [0x1f, 0x8b, 8])
        .unwrap();
    let (mut rest, mut page) = (&bytes[start..], Vec::new());
    flate2::bufread::GzDecoder::new(&mut rest)
        .read_to_end(&mut page)
        .unwrap();
    let end = bytes.len() - rest.len();
    // A comment pads the two members to the length of the one.
    let halves = |padding: usize| {
        let mut second = flate2::GzBuilder::new()
            .comment(vec![b' '; padding])
            .write(gzip(&page[..100]), Default::default());
        second.write_all(&page[100..]).unwrap();
        second.finish().unwrap()
    };
    bytes[start..end].copy_from_slice(&halves(end - start - halves(0).len()));
    assert_eq!(read(bytes), Ok((values.to_vec(), 1)));
}

#[test]
fn folder_names_are_unescaped_and_versioned_tables_refused() {
    let folder_of = |names: &[&str]| {
        let folder = TempDir::new().unwrap();
        for name in names {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            file(&folder, name, parquet(vec![("x", numbers(&[1.5]))]));
        }
        folder
    };
    let open = |folder: &TempDir, within: &str| {
        read_dataset(&folder.path().join(within), &options(|_| ()))
            .map_err(|error| error.to_string())
    };
    let hive = folder_of(&[
        "a%20b=A%2FB/0",
        "a%20b=Z%C3%BCrich/0",
        "a%20b=__HIVE_DEFAULT_PARTITION__/0",
    ]);
    assert_eq!(
        label(&open(&hive, "").unwrap(), "a b"),
        ["A/B", "Zürich", ""]
    );
    for (log, name) in [
        ("metadata/v2.metadata.json", "Iceberg"),
        (".hoodie/hoodie.properties", "Hudi"),
        ("_delta_log/0.json", "Delta"),
    ] {
        let folder = folder_of(&["t/data/k=1/0.parquet", &format!("t/{log}")]);
        for within in ["", "t", "t/data", "t/data/k=1"] {
            assert_refused(open(&folder, within), &[name, "deleted rows"]);
        }
    }
}
