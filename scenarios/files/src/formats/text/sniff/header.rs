//! The columns' names in the best candidate, and where its rows begin.

use super::candidate::Candidate;
use super::name_lines::{NameSplitter, has_twins, is_prose, is_units};
use super::numeric_header;
use super::sample::{Head, Record};
use super::structure::RecordFit;
use super::weights::evidence::{ASK, CERTAIN, SAME_FIRST_ROW};
use crate::error::{listed, quoted};
use crate::formats::text::cell::Cell;
use crate::formats::text::layout::{Header, Outline};
use crate::formats::text::origin::Origin;
use crate::formats::text::records::{NONE, WHITESPACE, is_quoted, is_rule};
use crate::options::{ReadOptions, Request, Role};
use crate::table::{FirstRows, Naming};

pub struct HeaderSearch<'a> {
    pub head: Head<'a>,
    pub best: &'a Candidate<'a>,
    pub request: Request<'a>,
    pub origin: &'a Origin,
}

impl HeaderSearch<'_> {
    pub fn find(&self) -> Result<Header, String> {
        let (structure, records) = (&self.best.structure, &self.best.records);
        let said = self.request.options.header;
        let mut header = Header {
            first_row: structure.rows[0],
            ..Header::default()
        };
        // The flag holds for both files of a pair, though it may be meant for one.
        if said == Some(false) && (self.request.role == Role::Alone || structure.header.is_none()) {
            header.first_row = structure.header.unwrap_or(header.first_row);
            return Ok(header);
        }
        let found = match structure.header {
            Some(at)
                if self.may_be_title(at)
                    && let Some(below @ (_, _, Naming::Certain)) = self.named_otherwise()?
                    && below.0 > at =>
            {
                Some(below)
            }
            Some(at) => Some(self.named_by_words(at)?),
            None => self.named_otherwise()?,
        };
        let is_settled = found.as_ref().is_some_and(|(at, names, naming)| {
            *naming == Naming::Certain && !has_twins(names) && !self.may_be_title(*at)
        });
        if !is_settled && said != Some(false) {
            let rows: Vec<&Record> = self.best.rows().collect();
            let evidence = numeric_header::evidence(
                self.head.text,
                &rows,
                &structure.shape,
                self.request,
                self.origin,
            );
            let is_said = said == Some(true) && (structure.header.is_none() || evidence >= ASK);
            if is_said || evidence >= CERTAIN {
                header.first_row = *structure
                    .rows
                    .get(1)
                    .ok_or("the file has a header, but no rows")?;
                header.names = self.aligned(rows[0])?;
                (header.naming, header.record) = (Naming::Certain, Some(structure.rows[0]));
                return Ok(header);
            }
            if evidence >= ASK {
                return Err(self.doubt(rows[0]));
            }
            if rows.len() > 1
                && (evidence + SAME_FIRST_ROW >= ASK || self.request.role == Role::Queries)
            {
                let texts = |row: &Record| row.texts.iter().map(|text| text.to_string()).collect();
                header.top = Some(FirstRows {
                    rows: [texts(rows[0]), texts(rows[1])],
                    doubt: self.doubt(&records[structure.rows[0]]),
                });
            }
        }
        if let Some((at, names, naming)) = found {
            (header.record, header.names, header.naming) = (Some(at), names, naming);
        }
        Ok(header)
    }

    /// For a file with a point in each column. Words may fill any line of it, as they may any column of an upright file.
    pub fn outline(&self) -> Result<Outline, String> {
        let (structure, records) = (&self.best.structure, &self.best.records);
        let shape = &structure.shape;
        let is_full = |at: &&usize| {
            let record = &records[**at];
            let is_title = record.stands_apart && Some(**at) != structure.header;
            is_rule(&record.texts)
                || (shape.fits(&record.texts) && 2 * record.filled() > shape.needed && !is_title)
        };
        let above = structure.above.iter().rev().take_while(is_full).last();
        let mut first = above.copied().unwrap_or(structure.rows[0]);
        let mut labels = None;
        match structure.header {
            Some(at) if at < first && shape.fits(&records[at].texts) => first = at,
            Some(at) if at < first => labels = Some((at, self.aligned(&records[at])?)),
            Some(_) => {}
            None => {
                labels = self
                    .named_otherwise()?
                    .filter(|found| found.0 < first)
                    .map(|(at, names, _)| (at, names))
            }
        }
        let (mut has_label_line, mut used_header_flag) =
            (labels.is_some() || structure.header == Some(first), false);
        if !has_label_line && first == structure.rows[0] {
            (has_label_line, used_header_flag) = self.numbers_are_labels()?;
            if has_label_line && !shape.fits(&records[first].texts) {
                labels = Some((first, self.aligned(&records[first])?));
                first = *structure
                    .rows
                    .get(1)
                    .ok_or("the file has a header, but no rows")?;
            }
        }
        let is_title = |at: &usize| labels.as_ref().is_none_or(|(line, _)| line != at);
        Ok(Outline {
            titles: (0..first)
                .filter(is_title)
                .map(|at| records[at].place.line)
                .collect(),
            start: (records[first].place.offset, records[first].place.line),
            delimiter: self.best.delimiter,
            shape: shape.clone(),
            has_label_line,
            irregular_labels: labels.map(|(at, names)| (names, records[at].place.line)),
            used_header_flag,
        })
    }

    /// Whether a transposed file's first line of numbers labels its points, and whether a flag had to say so.
    fn numbers_are_labels(&self) -> Result<(bool, bool), String> {
        let rows: Vec<&Record> = self.best.rows().collect();
        let said = self.request.options.header;
        // One coordinate may differ from the others in any way, so its looks count only if the user says that there is a header.
        let options = &ReadOptions {
            is_matrix: said != Some(true),
            ..self.request.options.clone()
        };
        let request = Request {
            options,
            ..self.request
        };
        let evidence = numeric_header::evidence(
            self.head.text,
            &rows,
            &self.best.structure.shape,
            request,
            self.origin,
        );
        match said {
            _ if evidence < ASK => Ok((false, false)),
            _ if !rows[0].cells[0].is_number() => Ok((true, false)),
            Some(said) => Ok((said, true)),
            None if evidence >= CERTAIN => Ok((true, false)),
            None => Err(self.doubt(rows[0])),
        }
    }

    /// Whether record `at` stands apart from the next, or is prose that happens to have a word for each column.
    fn may_be_title(&self, at: usize) -> bool {
        let record = &self.best.records[at];
        record.stands_apart || (self.best.delimiter == WHITESPACE && is_prose(self.line(record)))
    }

    fn doubt(&self, top: &Record) -> String {
        let is_numeric = &self.best.structure.shape.is_numeric;
        let mut cells = top.cells.iter().zip(is_numeric);
        match cells.position(|(cell, is_numeric)| *is_numeric && *cell == Cell::Word) {
            Some(column) => format!(
                "{}: {} is not a number; if {} holds names, say --header",
                self.origin.cell(top.place.line, column),
                quoted(top.texts[column]),
                self.origin.line(top.place.line)
            ),
            None => format!(
                "{} ({}) may be data or names; say --header or --no-header",
                self.origin.line(top.place.line),
                listed(top.texts.iter().map(|text| quoted(text)), 4)
            ),
        }
    }

    /// The names in record `at`, or in the one above if `at` holds their units.
    fn named_by_words(&self, at: usize) -> Result<(usize, Vec<String>, Naming), String> {
        let (records, shape) = (&self.best.records, &self.best.structure.shape);
        let lower = self.aligned(&records[at])?;
        let is_wrapped = |record: &Record| {
            is_quoted(self.head.text, record.texts[0])
                && record.texts[0].contains(',')
                && !record.texts[0].contains(", ")
        };
        if self.best.delimiter == NONE
            && self.request.options.decimal.is_none()
            && is_wrapped(&records[at])
            && self.best.rows().all(is_wrapped)
        {
            return Err("each whole line is in quotes; remove them, or say --decimal comma if a line is one number".into());
        }
        if at > 0 && is_units(&records[at].texts) {
            let above = &records[at - 1];
            let line = RecordFit::new(above, shape);
            if let Some(mark) = above.place.mark {
                if let Some((names, _)) = self.splitter().in_comment(self.line(above), mark) {
                    return Ok((at - 1, names, Naming::Certain));
                }
            } else if line.may_name() && line.is_as_wide_as_the_rows() {
                let mut names = self.aligned(above)?;
                // Neither row tells the columns apart: A, A, B, B above x, y, x, y.
                if has_twins(&names) {
                    for (name, lower) in names.iter_mut().zip(&lower) {
                        *name = format!("{name} {lower}").trim().to_owned();
                    }
                }
                return Ok((at - 1, names, Naming::Certain));
            }
        }
        Ok((at, lower, Naming::Certain))
    }

    /// A name for each column. R leaves out the name of its row names.
    fn aligned(&self, record: &Record) -> Result<Vec<String>, String> {
        let shape = &self.best.structure.shape;
        let mut names: Vec<String> = record
            .texts
            .iter()
            .map(|text| text.replace("\"\"", "\""))
            .collect();
        let is_short = names.len() + 1 == shape.needed;
        let has_row_names = is_short && self.has_row_names(record);
        if !has_row_names && !shape.fits(&record.texts) {
            return Err(self.mismatch(record));
        }
        if has_row_names {
            names.insert(0, String::new());
        }
        names.resize(shape.width, String::new());
        Ok(names)
    }

    fn has_row_names(&self, header: &Record) -> bool {
        let rows = self
            .best
            .rows()
            .filter(|row| row.place.line > header.place.line);
        let mut names: Vec<&str> = rows.clone().map(|row| row.texts[0]).collect();
        let wholes: Vec<u64> = names.iter().filter_map(|name| name.parse().ok()).collect();
        let counts = wholes.len() == names.len()
            && wholes
                .windows(2)
                .all(|pair| pair[0].checked_add(1) == Some(pair[1]));
        // "My data" is as wide as a header that lacks a name.
        let is_title = match self.best.delimiter {
            WHITESPACE => is_prose(self.line(header)),
            _ => header
                .texts
                .iter()
                .any(|text| text.contains(' ') && !is_quoted(self.head.text, text)),
        };
        names.sort_unstable();
        names.windows(2).all(|pair| pair[0] != pair[1])
            && wholes.len() == rows.filter(|row| row.cells[0].is_number()).count()
            && (!is_title || counts || wholes.is_empty())
    }

    fn mismatch(&self, header: &Record) -> String {
        let row = self
            .best
            .rows()
            .find(|row| row.place.line > header.place.line);
        format!(
            "{} has {} columns, but the header on {} has {}; if that is a title, --skip-rows {} passes over it",
            self.origin
                .line(row.map_or(header.next.1, |row| row.place.line)),
            self.best.structure.shape.needed,
            self.origin.line(header.place.line),
            header.extent(),
            header.place.line
        )
    }

    /// Names that the rows' delimiter does not split into a header: in a comment, or spaced in another way.
    fn named_otherwise(&self) -> Result<Option<(usize, Vec<String>, Naming)>, String> {
        let (structure, records) = (&self.best.structure, &self.best.records);
        let shape = &structure.shape;
        if let (Some(title), Some(&at)) = (self.best.title(), structure.above.last()) {
            let is_set_off = is_quoted(self.head.text, title.texts[0])
                || self.head.text[title.place.offset..].starts_with(' ');
            if title.len() == 1 && shape.needed == 2 && is_set_off && self.has_row_names(title) {
                return Ok(Some((at, self.aligned(title)?, Naming::Certain)));
            }
            let is_spaced = self.best.delimiter == WHITESPACE;
            // Decimal commas between commas double the number of cells.
            let is_doubled = title.extent() > 1
                && 2 * title.extent() == shape.needed
                && self.best.delimiter == b','
                && !self.line(self.best.first_row()).contains('.');
            let is_header = (title.extent() > shape.width || is_doubled) && title.numbers() == 0;
            if is_header && !is_spaced && title.texts.iter().all(|text| !text.contains(' ')) {
                return Err(self.mismatch(title));
            }
            if let Some(names) = self.splitter().resplit(self.line(title)) {
                return Ok(Some((at, names, Naming::Possible)));
            }
        }
        // The nearest comment has the names, unless it is a rule or their units.
        let mut found = None;
        for at in (0..structure.rows[0]).rev().take(3) {
            let record = &records[at];
            let names = record
                .place
                .mark
                .and_then(|mark| self.splitter().in_comment(self.line(record), mark));
            let has_units = match names {
                Some((names, naming)) => {
                    let has_units = is_units(&names.iter().map(String::as_str).collect::<Vec<_>>());
                    found = Some((
                        at,
                        names,
                        if at + 1 == structure.rows[0] {
                            naming
                        } else {
                            Naming::Possible
                        },
                    ));
                    has_units
                }
                None => false,
            };
            if !has_units && self.line(record).contains(char::is_alphanumeric) {
                break;
            }
        }
        Ok(found)
    }

    fn line(&self, record: &Record) -> &str {
        self.head.text[record.place.offset..record.next.0].trim()
    }

    fn splitter(&self) -> NameSplitter<'_> {
        NameSplitter {
            shape: &self.best.structure.shape,
            delimiter: self.best.delimiter,
        }
    }
}
