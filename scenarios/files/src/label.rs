//! The columns that name the rows.

/// A column that is no coordinate, as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Its name, which is made up if the file has none, and differs from the other labels'.
    pub name: String,
    /// Its place in the file, from 0.
    pub position: usize,
    /// Whether it holds measurements that were not picked, and so does not name its row.
    pub is_spare: bool,
    pub(super) texts: Texts,
}

impl Label {
    /// The cell in the file's row `row_number`; empty where there is none.
    pub fn get(&self, row_number: usize) -> &str {
        self.texts.get(row_number)
    }
}

/// Many short texts in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Texts {
    letters: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(super) fn push(&mut self, text: &str) {
        self.letters += text;
        self.ends.push(self.letters.len());
    }

    pub(super) fn append(&mut self, more: &Self) {
        let base = self.letters.len();
        self.letters += &more.letters;
        self.ends.extend(more.ends.iter().map(|end| base + end));
    }

    pub(super) fn get(&self, index: usize) -> &str {
        self.ends.get(index).map_or("", |&end| {
            let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.letters[start..end]
        })
    }
}

impl<T: AsRef<str>> FromIterator<T> for Texts {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Self {
        let mut all = Self::default();
        texts.into_iter().for_each(|text| all.push(text.as_ref()));
        all
    }
}
