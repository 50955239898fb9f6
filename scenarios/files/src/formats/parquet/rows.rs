//! Decodes any range of rows of a Parquet table, in parallel.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use parquet::file::metadata::RowGroupMetaData;
use rayon::prelude::*;

use super::chunk::Chunk;
use super::part::Part;
use super::schema::FieldKey;
use crate::error::quoted;
use crate::formats::guard::guarded;
use crate::grid::{check, shown_at};
use crate::label::Texts;
use crate::table::{CellError, Ranges};

/// The leaves that one thread decodes side by side, so that it fills whole cache lines of the matrix.
const BAND: usize = 8;

/// The values that are decoded from one leaf at a time: few enough to stay in cache.
const BATCH: usize = 1 << 12;

/// Where the values of a table's column are stored.
pub struct Address {
    pub key: FieldKey,
    /// The member, if the field is a struct.
    pub member: Option<String>,
    /// The length of the field's vectors, which is 0 if it has none, and the position in them.
    pub length: usize,
    pub position: usize,
}

impl Address {
    fn shares_leaf(&self, other: &Self) -> bool {
        (&self.key, &self.member) == (&other.key, &other.member)
    }

    fn name(&self) -> String {
        quoted(&self.member.as_ref().map_or(self.key.0.clone(), |member| {
            format!("{}.{member}", self.key.0)
        }))
    }
}

pub struct Parts {
    pub parts: Vec<Part>,
    pub addresses: Vec<Address>,
    /// The most leaves that stay open between two ranges. Any other is opened anew, and decodes its page again.
    pub most_open: usize,
    /// Those leaves, by their first column and the row of the table that each would read next.
    pub open: Mutex<HashMap<(usize, usize), Chunk>>,
}

/// Some rows of one row group, and the part of the matrix that they fill.
struct Slab<'a> {
    part: &'a Part,
    group: &'a RowGroupMetaData,
    /// The rows, counted in the group.
    rows: Range<usize>,
    /// The rows of the part that lie above the group.
    above: usize,
    /// The rows of the table that lie above the slab.
    first_row: usize,
    out: Mutex<&'a mut [f64]>,
}

/// Neighbouring columns of the matrix that come from one leaf: each one's place in the matrix and in the table.
type Run<'a> = &'a [(usize, usize)];

impl Parts {
    /// Fills `out` with whole rows of `columns`, from row `first_row` of the table on, with NaN for null.
    pub fn read_rows(
        &self,
        columns: &[usize],
        first_row: usize,
        mut out: &mut [f64],
    ) -> Result<(), CellError> {
        let width = columns.len();
        let (mut slabs, mut to_skip, end) = (Vec::new(), first_row, first_row + out.len() / width);
        self.open_leaves().retain(|key, _| key.1 == first_row);
        for part in &self.parts {
            let mut above = 0;
            for (group, height) in part.groups() {
                let first = to_skip.min(height);
                let (rows, first_row) = (
                    first..height.min(first + out.len() / width),
                    end - out.len() / width,
                );
                if let Some(out) = out
                    .split_off_mut(..rows.len() * width)
                    .filter(|out| !out.is_empty())
                {
                    slabs.push(Slab {
                        part,
                        group,
                        rows,
                        above,
                        first_row,
                        out: Mutex::new(out),
                    });
                }
                (to_skip, above) = (to_skip - first, above + height);
            }
        }
        let columns: Vec<(usize, usize)> = columns.iter().copied().enumerate().collect();
        let runs: Vec<Run> = columns
            .chunk_by(|a, b| self.addresses[a.1].shares_leaf(&self.addresses[b.1]))
            .collect();
        // Narrower bands keep every thread busy on a small table.
        let band = (runs.len() * slabs.len() / rayon::current_num_threads()).clamp(1, BAND);
        let tasks: Vec<(&Slab, &[Run])> = slabs
            .iter()
            .flat_map(|slab| runs.chunks(band).map(move |band| (slab, band)))
            .collect();
        tasks
            .into_par_iter()
            .find_map_first(|(slab, band)| self.fill(slab, band, width).err())
            .map_or(Ok(()), Err)
    }

    fn fill(&self, slab: &Slab, band: &[Run], width: usize) -> Result<(), CellError> {
        let address = |run: Run| &self.addresses[run[0].1];
        let error = |run: Run, reason: String| CellError {
            column: Some(run[0].1).filter(|_| address(run).length == 0),
            is_gap: false,
            text: format!(
                "column {}{} cannot be read as coordinates: {reason}",
                address(run).name(),
                slab.part.in_words()
            ),
        };
        let source = slab.part.source()?;
        let mut chunks = Vec::new();
        for &run in band {
            let leaf = slab
                .part
                .leaf(&address(run).key, address(run).member.as_deref());
            let open = self.open_leaves().remove(&(run[0].1, slab.first_row));
            let chunk = open.map_or_else(
                || guarded(|| Chunk::open(&source, slab.group, leaf?, slab.rows.start)),
                Ok,
            );
            chunks.push((run, chunk.map_err(|reason| error(run, reason))?, Vec::new()));
        }
        let longest = band
            .iter()
            .map(|run| address(run).length)
            .fold(1, usize::max);
        let step = BATCH.div_ceil(longest);
        for first in slab.rows.clone().step_by(step) {
            let rows = step.min(slab.rows.end - first);
            for (run, chunk, values) in &mut chunks {
                guarded(|| chunk.numbers(slab.above + first, rows, address(run).length, values))
                    .map_err(|reason| error(run, reason))?;
            }
            // Where each column goes, its values, and the distance between them.
            let moves: Vec<(usize, &[f64], usize)> = chunks
                .iter()
                .flat_map(|(run, _, values)| {
                    run.iter().map(|&(to, column)| {
                        (
                            to,
                            &values[self.addresses[column].position..],
                            self.addresses[column].length.max(1),
                        )
                    })
                })
                .collect();
            let mut out = slab.out.lock().unwrap_or_else(PoisonError::into_inner);
            for (row, out) in out[(first - slab.rows.start) * width..][..rows * width]
                .chunks_exact_mut(width)
                .enumerate()
            {
                moves
                    .iter()
                    .for_each(|&(to, values, stride)| out[to] = values[row * stride]);
            }
        }
        if slab.rows.end < slab.group.num_rows() as usize {
            let (mut open, next) = (self.open_leaves(), slab.first_row + slab.rows.len());
            let room = self.most_open.saturating_sub(open.len());
            let leaves = chunks.into_iter().take(room);
            open.extend(leaves.map(|(run, chunk, _)| ((run[0].1, next), chunk)));
        }
        Ok(())
    }

    fn open_leaves(&self) -> MutexGuard<'_, HashMap<(usize, usize), Chunk>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Ranges for Parts {
    fn rows(&self) -> usize {
        self.parts.iter().map(|part| part.rows).sum()
    }

    fn read(
        &self,
        columns: &[usize],
        first_row: usize,
        out: &mut [f64],
        allows_gaps: bool,
    ) -> Result<bool, CellError> {
        self.read_rows(columns, first_row, out)?;
        check(out, columns, allows_gaps, |row, column| {
            let name = self.addresses[column].name();
            format!("row {} (counting from 0), column {name}", first_row + row)
        })?;
        Ok(allows_gaps)
    }

    fn texts_at(&self, columns: &[usize], rows: &[usize]) -> Result<Vec<Texts>, String> {
        let mut all = Vec::new();
        for run in columns.chunk_by(|&a, &b| {
            self.addresses[a].length > 0 && self.addresses[a].shares_leaf(&self.addresses[b])
        }) {
            let Address {
                key,
                member,
                length,
                ..
            } = &self.addresses[run[0]];
            if *length > 0 {
                all.extend(shown_at(rows, run.len(), |first_row, out| {
                    (self.read_rows(run, first_row, out)).map_err(|error| error.text)
                })?);
                continue;
            }
            let (mut texts, mut above) = (Texts::default(), 0);
            for part in &self.parts {
                let [from, to] =
                    [above, above + part.rows].map(|end| rows.partition_point(|&row| row < end));
                let own: Vec<usize> = rows[from..to].iter().map(|row| row - above).collect();
                guarded(|| part.add_labels(key, member.as_deref(), &own, &mut texts))?;
                above += part.rows;
            }
            all.push(texts);
        }
        Ok(all)
    }

    fn parts(&self) -> Vec<PathBuf> {
        self.parts.iter().filter_map(Part::path_in_folder).collect()
    }
}

#[cfg(test)]
mod tests {
    use parquet::data_type::DoubleType;
    use parquet::file::writer::SerializedFileWriter;
    use parquet::schema::parser::parse_message_type;

    use super::*;
    use crate::source::Source;

    /// Two row groups of five vectors of two numbers, which count from `first`.
    fn part(first: u8) -> Part {
        let schema = parse_message_type("message m { repeated double v; }").unwrap();
        let mut file =
            SerializedFileWriter::new(Vec::new(), schema.into(), Default::default()).unwrap();
        for start in [first, first + 10] {
            let mut group = file.next_row_group().unwrap();
            let mut column = group.next_column().unwrap().unwrap();
            let values: Vec<f64> = (start..start + 10).map(f64::from).collect();
            column
                .typed::<DoubleType>()
                .write_batch(&values, Some(&[1; 10]), Some(&[0, 1].repeat(5)))
                .unwrap();
            column.close().unwrap();
            group.close().unwrap();
        }
        Part::of_file(Source::Memory(file.into_inner().unwrap())).unwrap()
    }

    #[test]
    fn any_rows_can_be_read_across_groups_and_parts() {
        let address = |position| Address {
            key: ("v".into(), 0),
            member: None,
            length: 2,
            position,
        };
        let parts = Parts {
            parts: vec![part(0), part(20)],
            addresses: vec![address(0), address(1)],
            most_open: 1,
            open: Mutex::default(),
        };
        for (first, end) in [(0, 20), (3, 4), (4, 17), (10, 15), (19, 20)] {
            let mut values = vec![0.0; 2 * (end - first)];
            assert!(parts.read_rows(&[0, 1], first, &mut values).is_ok());
            assert_eq!(
                values,
                Vec::from_iter((2 * first..2 * end).map(|value| value as f64))
            );
        }
    }
}
