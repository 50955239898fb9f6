//! One pass over a file's rows. Threads take turns to read a block, and the parsed blocks are merged in order.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::column_stats::ColumnStats;
use super::rows::{Keep, ParseError, ParsedBlock, RowStats};
use crate::encoding::lenient;
use crate::error::counted;
use crate::formats::text::blocks::{Block, Blocks};
use crate::formats::text::layout::Layout;
use crate::label::Texts;
use crate::source::Stream;
use crate::table::NO_MEMORY;
use hullbench_matrix::Values;

/// The rows of a file. Here `stats` numbers the lines as the file does.
pub struct ParsedRows {
    pub values: Values,
    pub stats: RowStats,
}

struct Merger<'a> {
    parsed: ParsedRows,
    error: Option<ParseError>,
    next: usize,
    early: BTreeMap<usize, Result<ParsedBlock<'a>, ParseError>>,
}

pub fn run(stream: &Stream, layout: &Layout, keep: Keep) -> Result<ParsedRows, String> {
    let mut outcome = in_blocks(stream, layout, keep, layout.head_size);
    // Only then is it unknown where rows begin, and the file is read as one block.
    if matches!(outcome, Err(ParseError::OpenQuote)) {
        outcome = in_blocks(stream, layout, keep, usize::MAX);
    }
    outcome.map_err(|error| explain(error, layout))
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn in_blocks(
    stream: &Stream,
    layout: &Layout,
    keep: Keep,
    head_size: usize,
) -> Result<ParsedRows, ParseError> {
    let mut stats = RowStats {
        lines: layout.start.1,
        comments: layout.comments.clone(),
        ..RowStats::default()
    };
    let stored = match keep {
        Keep::Numbers(stored) => {
            stats.columns = vec![ColumnStats::default(); stored.len()];
            stored.iter().filter(|&&is| is).count()
        }
        Keep::Texts(columns) => {
            stats.texts = vec![Texts::default(); columns.len()];
            0
        }
    };
    // Room that is not used costs nothing, so the guess is generous.
    let size = stream.likely_size() as usize;
    let likely = (2 * size / layout.bytes_per_row)
        .saturating_mul(stored)
        .min(size);
    let joined = Mutex::new(Merger {
        parsed: ParsedRows {
            values: Values::with_capacity(likely),
            stats,
        },
        error: None,
        next: 0,
        early: BTreeMap::new(),
    });
    let blocks = Mutex::new(Blocks::new(stream, head_size).enumerate());
    let parse = |index: usize, block: Block| {
        let text = lenient(&block.bytes);
        let start = if index == 0 { layout.start.0 } else { 0 };
        if !text.is_char_boundary(start) {
            return Err(ParseError::Other(
                "the file changed while it was read".into(),
            ));
        }
        let mut piece = ParsedBlock::parse(&text, start, block.is_last, layout, keep)?;
        piece.stats.is_legacy = matches!(text, Cow::Owned(_));
        Ok(piece)
    };
    let work = || {
        loop {
            let Some((index, block)) = locked(&blocks).next() else {
                return;
            };
            let piece = block
                .map_err(ParseError::Other)
                .and_then(|block| parse(index, block));
            if !locked(&joined).join(index, piece) {
                return;
            }
        }
    };
    if size <= head_size {
        work();
    } else {
        rayon::scope(|scope| {
            (0..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work()))
        });
    }
    let Merger {
        mut parsed, error, ..
    } = joined.into_inner().unwrap_or_else(PoisonError::into_inner);
    parsed.stats.empty_rows -= parsed.stats.trailing;
    let kept_empty_rows = if layout.options.skip_incomplete {
        parsed.stats.empty_rows
    } else {
        0
    };
    parsed
        .values
        .truncate((parsed.stats.rows + kept_empty_rows) * stored);
    error.map_or(Ok(parsed), Err)
}

impl<'a> Merger<'a> {
    /// Whether to go on.
    fn join(&mut self, index: usize, piece: Result<ParsedBlock<'a>, ParseError>) -> bool {
        self.early.insert(index, piece);
        while self.error.is_none()
            && let Some(piece) = self.early.remove(&self.next)
        {
            self.next += 1;
            self.error = piece.and_then(|piece| self.parsed.append(piece)).err();
            if let Some(ParseError::Ragged { line, .. } | ParseError::At { line, .. }) =
                &mut self.error
            {
                *line += self.parsed.stats.lines;
            }
        }
        self.error.is_none()
    }
}

impl ParsedRows {
    fn append(&mut self, piece: ParsedBlock) -> Result<(), ParseError> {
        self.values
            .append(&piece.values)
            .ok_or(ParseError::Other(NO_MEMORY.into()))?;
        let (stats, later) = (&mut self.stats, piece.stats);
        let base = stats.lines;
        for (column_stats, later) in stats.columns.iter_mut().zip(later.columns) {
            column_stats.append(later, base);
        }
        for (texts, later) in stats.texts.iter_mut().zip(&later.texts) {
            texts.append(later);
        }
        stats.comments.append(&later.comments, base);
        stats.repeats.append(&later.repeats, base);
        stats.marked.append(&later.marked, base);
        stats.summary = stats
            .summary
            .take()
            .or(later.summary.map(|(line, label)| (base + line, label)));
        if later.rows + later.empty_rows > later.trailing {
            stats.trailing = 0;
        }
        stats.trailing += later.trailing;
        stats.lines += later.lines;
        stats.rows += later.rows;
        stats.empty_rows += later.empty_rows;
        stats.footer = later.footer;
        stats.is_legacy |= later.is_legacy;
        Ok(())
    }
}

fn explain(error: ParseError, layout: &Layout) -> String {
    let needed = layout.shape.needed;
    match error {
        ParseError::OpenQuote => "a quotation is never closed".into(),
        ParseError::Other(reason) => reason,
        ParseError::At {
            line,
            column,
            reason,
        } => format!("{}: {reason}", layout.origin.cell(line, column)),
        ParseError::Ragged { line, cells } => {
            let mut advice = Vec::new();
            if line == layout.first_row_line {
                advice.push(format!(
                    "if it is no row, --skip-rows {line} passes over it"
                ));
            }
            if cells < needed {
                advice.push(
                    "--skip-incomplete leaves out short rows, and --skip-footer closing lines"
                        .into(),
                );
            }
            if layout.delimiter == b','
                && layout.options.decimal.is_none()
                && cells.max(needed) == 2
            {
                advice.push("if commas are decimal marks, say --decimal comma".into());
            }
            format!(
                "{}: the row has {}, where the others have {needed}{}",
                layout.origin.cell(line, cells.min(needed)),
                counted(cells, "column"),
                advice
                    .iter()
                    .map(|advice| format!("; {advice}"))
                    .collect::<String>()
            )
        }
    }
}
