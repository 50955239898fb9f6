//! One Parquet file.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
    RowGroupMetaData,
};
use parquet::file::reader::{ChunkReader, Length};

use super::chunk::{Chunk, SharedSource};
use super::schema::{self, Field, FieldKey, FieldKind, Leaf};
use crate::error::quoted;
use crate::formats::guard::guarded;
use crate::label::Texts;
use crate::source::Source;

/// The rows that tell whether a column's lists are vectors. The rest are checked as they are read.
const SAMPLED_ROWS: usize = 100;

enum Location {
    Open(SharedSource),
    /// A folder may hold more parts than can be open at once. The name is the path within it.
    InFolder {
        path: PathBuf,
        name: String,
    },
}

pub struct Part {
    location: Location,
    metadata: ParquetMetaData,
    pub fields: Vec<Field>,
    by_key: HashMap<FieldKey, usize>,
    pub rows: usize,
    pub size: u64,
}

fn footer(source: &SharedSource) -> Result<ParquetMetaData, String> {
    if source.len() < 12
        || !source
            .get_bytes(source.len() - 4, 4)
            .is_ok_and(|mark| mark == b"PAR1"[..])
    {
        return Err("the Parquet file is truncated: its footer is missing".into());
    }
    let options =
        ParquetMetaDataOptions::new().with_column_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let reader = ParquetMetaDataReader::new().with_metadata_options(Some(options));
    guarded(|| {
        reader
            .parse_and_finish(source)
            .map_err(|error| error.to_string())
    })
    .map_err(|reason| format!("the Parquet footer cannot be read: {reason}"))
}

impl Part {
    pub fn of_file(source: Source) -> Result<Self, String> {
        let source = SharedSource(Arc::new(source));
        Self::new(&source, Location::Open(source.clone()), Vec::new())
    }

    /// `keys` are the fields that its folders' names give.
    pub fn in_folder(
        source: Source,
        path: PathBuf,
        name: String,
        keys: Vec<Field>,
    ) -> Result<Self, String> {
        let shown = quoted(&name);
        Self::new(
            &SharedSource(Arc::new(source)),
            Location::InFolder { path, name },
            keys,
        )
        .map_err(|reason| format!("{shown}: {reason}"))
    }

    fn new(
        source: &SharedSource,
        location: Location,
        mut keys: Vec<Field>,
    ) -> Result<Self, String> {
        let metadata = footer(source)?;
        let mut fields = guarded(|| Ok(schema::fields(metadata.file_metadata())))?;
        keys.retain(|key| fields.iter().all(|field| field.key != key.key));
        fields.extend(keys);
        let heights = metadata
            .row_groups()
            .iter()
            .map(|group| group.num_rows() as usize);
        Ok(Self {
            location,
            by_key: fields
                .iter()
                .zip(0..)
                .map(|(field, at)| (field.key.clone(), at))
                .collect(),
            fields,
            rows: heights.fold(0, usize::saturating_add),
            metadata,
            size: source.len(),
        })
    }

    /// Words that say which part is meant, where there are several.
    pub fn in_words(&self) -> String {
        match &self.location {
            Location::Open(_) => String::new(),
            Location::InFolder { name, .. } => format!(" of {}", quoted(name)),
        }
    }

    pub fn path_in_folder(&self) -> Option<PathBuf> {
        match &self.location {
            Location::Open(_) => None,
            Location::InFolder { path, .. } => Some(path.clone()),
        }
    }

    pub fn source(&self) -> Result<SharedSource, String> {
        match &self.location {
            Location::Open(source) => Ok(source.clone()),
            Location::InFolder { path, .. } => {
                Ok(SharedSource(Arc::new(Source::open(path, u64::MAX)?)))
            }
        }
    }

    /// The row groups that are not empty, each with its number of rows.
    pub fn groups(&self) -> impl Iterator<Item = (&RowGroupMetaData, usize)> {
        let groups = self.metadata.row_groups().iter();
        groups
            .map(|group| (group, group.num_rows() as usize))
            .filter(|(_, rows)| *rows > 0)
    }

    fn field(&self, key: &FieldKey) -> Option<&Field> {
        self.by_key.get(key).map(|&at| &self.fields[at])
    }

    /// The one leaf of a field, or that of a struct's `member`.
    pub fn leaf(&self, key: &FieldKey, member: Option<&str>) -> Result<&Leaf, String> {
        let field = self.field(key).ok_or("that part has no such column")?;
        match (&field.leaves[..], member) {
            ([leaf], None) => Ok(leaf),
            (_, None) => Err("it is not stored as numbers".into()),
            (leaves, Some(member)) => leaves
                .iter()
                .find(|leaf| leaf.name == member || field.is_null())
                .ok_or("that part has no such member".into()),
        }
    }

    /// The length of the first lists in `leaf`, if all that are not null have the same.
    pub fn vector_length(&self, leaf: &Leaf) -> Result<Option<usize>, String> {
        let (source, mut lengths) = (self.source()?, Vec::new());
        for (group, mut rows) in self.groups() {
            let mut chunk = Chunk::open(&source, group, leaf, 0)?;
            while rows > 0 && lengths.len() < SAMPLED_ROWS / 2 {
                lengths.extend(chunk.list_lengths(rows.min(SAMPLED_ROWS))?);
                rows = rows.saturating_sub(SAMPLED_ROWS);
            }
        }
        lengths.dedup();
        Ok(lengths
            .pop()
            .filter(|&length| length > 0 && lengths.is_empty()))
    }

    /// Adds a label for each of the ascending `rows` of a field, or of a struct's `member`.
    pub fn add_labels(
        &self,
        key: &FieldKey,
        member: Option<&str>,
        rows: &[usize],
        texts: &mut Texts,
    ) -> Result<(), String> {
        let mut for_each_row = |label: &dyn Fn(usize) -> String| {
            (0..rows.len()).for_each(|place| texts.push(&label(place)))
        };
        let Some(field) = self.field(key) else {
            for_each_row(&|_| String::new());
            return Ok(());
        };
        match field.kind {
            FieldKind::FolderKey(ref value) => for_each_row(&|_| value.clone()),
            FieldKind::RangeIndex(start, step) => for_each_row(&|place| {
                (i128::from(start) + rows[place] as i128 * i128::from(step)).to_string()
            }),
            _ if let Ok(leaf) = self.leaf(key, member) => texts.append(&self.labels(leaf, rows)?),
            ref kind => {
                let members: Vec<Texts> = field
                    .leaves
                    .iter()
                    .map(|leaf| self.labels(leaf, rows))
                    .collect::<Result<_, _>>()?;
                for_each_row(&|place| match kind {
                    _ if members.iter().all(|member| member.get(place).is_empty()) => String::new(),
                    FieldKind::Interval([open, close]) => format!(
                        "{open}{}, {}{close}",
                        members[0].get(place),
                        members[1].get(place)
                    ),
                    _ => {
                        let named =
                            field.leaves.iter().zip(&members).map(|(leaf, member)| {
                                format!("{}: {}", leaf.name, member.get(place))
                            });
                        format!("{{{}}}", named.collect::<Vec<_>>().join(", "))
                    }
                });
            }
        }
        Ok(())
    }

    fn labels(&self, leaf: &Leaf, mut rows: &[usize]) -> Result<Texts, String> {
        const BATCH: usize = 1 << 10;
        let (source, mut texts, mut above) = (self.source()?, Texts::default(), 0);
        for (group, height) in self.groups() {
            let (mut next, end) = (above, above + height);
            let here = rows.split_off(..rows.partition_point(|&row| row < end));
            if let Some(here) = here.filter(|here| !here.is_empty()) {
                let mut chunk = Chunk::open(&source, group, leaf, 0)?;
                for run in here.chunk_by(|a, b| a + 1 == *b && b % BATCH != 0) {
                    chunk.skip(run[0] - next)?;
                    chunk.add_labels(run.len(), &mut texts)?;
                    next = run[0] + run.len();
                }
            }
            above = end;
        }
        Ok(texts)
    }
}
