//! Sends each batch where it is wanted, and sums up at the end.

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use hullbench_reports::units;

use super::batch::{Batch, count};
use super::preview::{self, Preview};
use super::sheet::{Layout, Sheet};
use crate::long_job::{Ending, Findings};
use crate::out::{OutFile, Target, text};
use crate::output;

pub struct Report<'a> {
    layout: &'a Layout<'a>,
    /// The number of points, without the skipped rows.
    pub points: usize,
    start: Instant,
    is_json: bool,
    /// Until the first answers come, so that a run that fails before then leaves an earlier file as it was.
    target: Option<Target>,
    file: Option<OutFile>,
    /// Until it is printed.
    preview: Option<Preview>,
    /// Rows of the queries' file that have been written, skipped ones too.
    rows: usize,
    inside: usize,
    outside: usize,
    undecided: usize,
    /// Queries that have a verdict, but lack a number that was asked for.
    unfinished: Trouble,
    rejected: Trouble,
    loose: Trouble,
}

/// Something that went wrong for some queries, told by the first of them.
#[derive(Default)]
struct Trouble {
    count: usize,
    first: String,
}

impl Trouble {
    fn add(&mut self, describe: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = describe();
        }
        self.count += 1;
    }

    fn warn(&self, advice: &str) {
        let others = match self.count {
            0 => return,
            1 => String::new(),
            count => format!("; likewise for {} more", count - 1),
        };
        output::note(format_args!("warning: {}{others}{advice}", self.first));
    }
}

impl<'a> Report<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        start: Instant,
        is_json: bool,
        target: Option<Target>,
    ) -> Self {
        Self {
            layout,
            points: layout.points.matrix.rows(),
            start,
            is_json,
            target,
            file: None,
            preview: (!is_json).then(|| Preview::new(layout)),
            rows: 0,
            inside: 0,
            outside: 0,
            undecided: 0,
            unfinished: Trouble::default(),
            rejected: Trouble::default(),
            loose: Trouble::default(),
        }
    }

    /// Writes `batch`, with the skipped rows before and after it. Tells whether anyone wants more.
    pub fn add(&mut self, batch: &Batch) -> Result<bool> {
        self.create_file()?;
        let queries = self.layout.queries;
        let end = match batch.first + batch.inside.len() {
            next if next < queries.matrix.rows() => queries.row_number(next),
            _ => queries.file_rows(),
        };
        let is_table = self.file.as_ref().is_some_and(OutFile::is_table);
        let sheet = Sheet::new(self.layout, batch, self.rows..end, is_table);
        if let Some(file) = &mut self.file {
            file.append(&sheet)?;
        }
        self.rows = end;
        self.count(batch);
        if self.preview.as_mut().is_some_and(|table| table.add(&sheet)) {
            self.print_preview()?;
        }
        let is_read =
            !self.is_json || output::print_with(|out| text::write_json_lines(out, &sheet))?;
        Ok(is_read || self.file.is_some())
    }

    fn create_file(&mut self) -> Result<()> {
        if let Some(target) = self.target.take() {
            self.file = Some(target.create(&self.layout.columns)?);
        }
        Ok(())
    }

    fn count(&mut self, batch: &Batch) {
        let [inside, outside] = [true, false].map(|flag| count(&batch.inside, Some(flag)));
        self.inside += inside;
        self.outside += outside;
        self.undecided += batch.inside.len() - inside - outside;

        let row = |index: usize| self.layout.queries.row_number(batch.first + index);
        for (index, rejection) in &batch.rejected {
            let query = row(*index);
            self.rejected
                .add(|| format!("the certificate of query {query} was rejected: {rejection}"));
        }
        let depths = batch
            .depths
            .iter()
            .map(|depth| ("depth", depth.as_ref().err()));
        let spans = batch
            .spans
            .iter()
            .map(|span| ("range", span.as_ref().err()));
        for (index, (measure, reason)) in depths.enumerate().chain(spans.enumerate()) {
            if let Some(reason) = reason {
                let query = row(index);
                self.unfinished
                    .add(|| format!("the {measure} of query {query} is unknown ({reason})"));
            }
        }
        for (index, nearest) in batch.nearest.iter().enumerate() {
            match nearest {
                Some(nearest) if !nearest.is_tight() => self.loose.add(|| {
                    let (query, bounds) = (row(index), preview::distance(nearest));
                    format!("f64 cannot settle the distance of query {query}, which is {bounds}")
                }),
                None if batch.verdicts[index].is_outside() => self
                    .unfinished
                    .add(|| format!("the nearest point to query {} was not found", row(index))),
                _ => {}
            }
        }
    }

    fn print_preview(&mut self) -> Result<()> {
        match self.preview.take() {
            Some(preview) => output::print(preview.to_terminal(output::width()) + "\n"),
            None => Ok(()),
        }
    }

    fn summary(&self) -> String {
        let (inside, outside, undecided) = (self.inside, self.outside, self.undecided);
        let skipped = match self.rows - inside - outside - undecided {
            0 => String::new(),
            count => format!(", {count} skipped"),
        };

        format!(
            "{inside} inside, {outside} outside, {undecided} undecided{skipped}, in {} (n = {}, m = {}).",
            units::seconds(self.start.elapsed().as_secs_f64()),
            self.points,
            self.layout.points.matrix.cols(),
        )
    }
}

impl Findings for Report<'_> {
    fn finish(mut self, ending: Ending) -> Result<ExitCode> {
        if ending != Ending::Failed {
            self.create_file()?;
        }
        let path = self.file.as_ref().map(|file| file.path().to_owned());
        self.file.take().map(OutFile::close).transpose()?;
        if self.rows > 0 {
            self.print_preview()?;
        }
        self.rejected.warn("");
        self.unfinished.warn("");
        self.loose
            .warn(". Columns of very different sizes do this: rescale them");
        if !self.is_json && (self.rows > 0 || ending != Ending::Failed) {
            let rest = match path {
                Some(path) => format!("the answers are in {}", path.display()),
                None => "--json prints them all in full".into(),
            };
            output::print(format_args!(
                "{}\nEach verdict's certificate was verified; {rest}.\n",
                self.summary()
            ))?;
        }
        if ending == Ending::Interrupted {
            output::note(format_args!(
                "interrupted: the first {} of {} queries are answered",
                self.rows,
                self.layout.queries.file_rows()
            ));
        }
        let is_complete = self.undecided + self.unfinished.count == 0;
        Ok(ExitCode::from(u8::from(!is_complete)))
    }
}
