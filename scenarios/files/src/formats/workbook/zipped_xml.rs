//! The XML files within the zip archive that a workbook is.

use std::borrow::Cow;
use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

pub struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

pub fn damaged(error: impl std::fmt::Display) -> String {
    format!("the workbook is truncated or damaged ({error})")
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        ZipArchive::new(Cursor::new(bytes))
            .map(Self)
            .map_err(damaged)
    }

    /// Writers differ in the case of a member's name, and in its slashes.
    pub fn member(&mut self, path: &str) -> Result<impl Read, String> {
        let is_it = |name: &str| {
            name.replace('\\', "/")
                .trim_start_matches('/')
                .eq_ignore_ascii_case(path.trim_start_matches('/'))
        };
        let index = (0..self.0.len()).find(|&index| {
            self.0
                .name_for_index(index)
                .is_some_and(|name| name.is_ok_and(|name| is_it(&name)))
        });
        let index = index.ok_or_else(|| damaged(format_args!("it has no {path}")))?;
        self.0.by_index(index).map_err(damaged)
    }

    /// Hands `take` each event of the member at `path`. An empty element starts and ends as any other does.
    pub fn walk(
        &mut self,
        path: &str,
        mut take: impl FnMut(Event) -> Result<(), String>,
    ) -> Result<(), String> {
        let (mut reader, mut buffer) = (
            Reader::from_reader(BufReader::new(self.member(path)?)),
            Vec::new(),
        );
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Eof => return Ok(()),
                event => take(event)?,
            }
            buffer.clear();
        }
    }

    /// Hands `take` the name and the tag of each element, without the name's prefix.
    pub fn tags(
        &mut self,
        path: &str,
        mut take: impl FnMut(&str, &BytesStart),
    ) -> Result<(), String> {
        self.walk(path, |event| {
            if let Event::Start(tag) = event {
                take(tag.local_name().as_ref(), &tag);
            }
            Ok(())
        })
    }
}

/// The value of the attribute `name`. A name without a prefix matches any prefix.
pub fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    let mut all = tag.attributes();
    let found = all
        .with_checks(false)
        .flatten()
        .find(|found| found.key.as_ref() == name || found.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Explicit1_0).ok()
}

pub fn count(tag: &BytesStart, name: &str) -> Option<u32> {
    attribute(tag, name)?.trim().parse().ok()
}

pub fn is_true(tag: &BytesStart, name: &str) -> bool {
    attribute(tag, name).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
}
