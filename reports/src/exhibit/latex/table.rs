//! Tables in LaTeX, with booktabs.
//!
//! A table that is too wide gets a smaller type, wraps its text, and moves the columns that name a case
//! into headings. If that is not enough, it is split into panels that stand one under another.

use std::collections::HashSet;

use super::{SMALL_LINE, width};
use crate::exhibit::escape::latex;
use crate::exhibit::{Cell, Table};

/// The narrowest text width of the `article` class in ems of its normal type, and the gap between columns there.
const NORMAL_LINE: f64 = 32.5;
const NORMAL_GAP: f64 = 1.2;
const SMALL_GAP: f64 = 0.8;
const BOLD_WIDENING: f64 = 1.16;
/// A longer table would run off the page, so it is set as a `longtable`.
const ROWS_ON_A_PAGE: usize = 30;
/// The lines of a table's source are about as many as it has in print. This many fit on a page at any type size.
const LINES_ON_A_PAGE: usize = 40;
/// This many fit in small type.
const LINES_IN_A_FLOAT: f64 = 64.0;
/// No word keeps a column wider than this many ems: it breaks at its hyphens or slashes.
const WIDEST_WORD: f64 = 14.0;

/// A column of the table, with its widths in ems.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    is_numeric: bool,
    /// With every cell on one line, and the heading on as many as it needs.
    natural: f64,
    /// The least that reads well.
    least: f64,
}

fn least_width(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.least + SMALL_GAP).sum()
}

impl Table {
    /// A table to `\input`. It needs booktabs; one that is long or holds prose also needs longtable and graphicx.
    pub fn to_latex(&self) -> String {
        let table = self.shown();
        let body = table.panels(None);
        let lines = body.lines().count();
        if !body.contains("\\begin{longtable}") && lines <= LINES_ON_A_PAGE {
            return format!("% Needs \\usepackage{{booktabs}}\n{body}");
        }
        // Fewer and wider panels, shrunk to the line, may need less shrinking than many narrow ones.
        let wider = (0..=12).map(|step| 1.0 + f64::from(step) / 8.0);
        let mut layouts = wider.map(|factor| (factor, table.panels(Some(factor * SMALL_LINE))));
        let packages = "% Needs \\usepackage{booktabs,longtable,graphicx}";
        match layouts
            .find(|(factor, text)| text.lines().count() as f64 <= factor * LINES_IN_A_FLOAT)
        {
            None => format!("{packages}\n% It is too long for a float.\n{body}"),
            Some((factor, in_float)) => format!(
                "{packages}\n% A float cannot break across pages, so within one the table is shrunk to fit.\n\
                 \\ifcsname @captype\\endcsname\n\
                 \\setbox0=\\hbox{{\\resizebox{{\\linewidth}}{{!}}{{\\parbox[b]{{{factor}\\linewidth}}{{\\centering\n{in_float}}}}}}}%\n\
                 \\ifdim\\ht0>0.88\\textheight \\resizebox*{{!}}{{0.88\\textheight}}{{\\box0}}\\else\\leavevmode\\box0 \\fi\n\
                 \\else\n{body}\\fi\n"
            ),
        }
    }

    /// The table in as many panels as its width needs. In a float, which has a line of `float_line` ems,
    /// none may go on over pages.
    fn panels(&self, float_line: Option<f64>) -> String {
        let line = float_line.unwrap_or(SMALL_LINE);
        let may_break = float_line.is_none();
        let mut columns: Vec<Column> = (self.numeric_columns().into_iter().enumerate())
            .map(|(index, is_numeric)| self.measure(index, is_numeric))
            .collect();
        let on_one_line = |column: &Column| column.natural.max(width(self.heading(column.index)));
        if columns
            .iter()
            .map(|c| on_one_line(c) + NORMAL_GAP)
            .sum::<f64>()
            <= NORMAL_LINE
        {
            columns.iter_mut().for_each(|c| c.natural = on_one_line(c));
            self.panel(&columns, &[], f64::INFINITY, may_break)
        } else {
            let sections = &self.layout.section_columns;
            columns.retain(|column| !sections.contains(&column.index));
            let panels = self.split(&columns, line);
            let panels = panels
                .iter()
                .map(|p| self.panel(p, sections, line, may_break));
            format!(
                "{{\\footnotesize\\setlength{{\\tabcolsep}}{{{}em}}%\n{}\\par}}\n",
                SMALL_GAP / 2.0,
                panels.collect::<Vec<_>>().join("\\par\\medskip\n")
            )
        }
    }

    fn measure(&self, index: usize, is_numeric: bool) -> Column {
        let longest_word = |text: &str| text.split(' ').map(width).fold(0.0, f64::max);
        let heading = longest_word(self.heading(index));
        let (mut natural, mut word) = (heading, 0.0_f64);
        for (row, cell) in self.column(index).enumerate() {
            let widening = if self.is_bold(row, index) {
                BOLD_WIDENING
            } else {
                1.0
            };
            natural = natural.max(widening * width(&cell.text()));
            word = word.max(longest_word(&cell.text()).min(WIDEST_WORD));
        }
        let least = match (is_numeric || index == 0) && natural <= WIDEST_WORD {
            true => natural,
            false => (natural / 3.0).min(9.0).max(word).max(heading),
        };
        Column {
            index,
            is_numeric,
            natural,
            least,
        }
    }

    /// The fewest panels that fit the page, as even as may be. Each repeats the columns that tell the rows apart.
    fn split(&self, columns: &[Column], line: f64) -> Vec<Vec<Column>> {
        let tells_rows_apart = |count: &usize| {
            let indices = columns[..*count].iter().map(|column| column.index);
            let indices = indices.chain(self.layout.section_columns.iter().copied());
            let key =
                |row| -> Vec<_> { indices.clone().map(|i| self.cell(row, i).text()).collect() };
            (0..self.rows.len()).map(key).collect::<HashSet<_>>().len() == self.rows.len()
        };
        let count = (1..columns.len())
            .take_while(|&count| least_width(&columns[..count]) < SMALL_LINE / 2.0)
            .find(tells_rows_apart);
        let (keys, rest) = columns.split_at(count.unwrap_or(1).min(columns.len()));
        let fill = |room: f64| {
            let mut panels = vec![keys.to_vec()];
            for &column in rest {
                let last = panels.len() - 1;
                let is_full = least_width(&panels[last]) + least_width(&[column]) > room;
                match is_full && panels[last].len() > keys.len() {
                    true => panels.push([keys, &[column]].concat()),
                    false => panels[last].push(column),
                }
            }
            panels
        };
        let fewest = fill(line);
        let mut evener = (1..line as u32).map(|room| fill(room.into()));
        evener
            .find(|panels| panels.len() == fewest.len())
            .unwrap_or(fewest)
    }

    /// One table of `columns`, in `room` ems. With `sections` it takes the whole line, for their headings.
    fn panel(&self, columns: &[Column], sections: &[usize], room: f64, may_break: bool) -> String {
        let widths = share_out(columns, room);
        let wraps = |place: usize| widths[place] < columns[place].natural;
        let has_prose = (0..columns.len()).any(wraps);
        let alignment = |place: usize| {
            if columns[place].is_numeric && !wraps(place) {
                "r"
            } else {
                "l"
            }
        };
        let format = |place| match wraps(place) {
            true => format!("p{{{:.3}\\linewidth}}", widths[place] / room),
            false => alignment(place).to_owned(),
        };
        let line = |cell: &dyn Fn(usize) -> String| {
            (0..columns.len()).map(cell).collect::<Vec<_>>().join(" & ")
        };
        let cell = |row: usize, place: usize| {
            let index = columns[place].index;
            let text = latex(&self.cell(row, index).text());
            match (wraps(place), self.is_bold(row, index)) {
                (true, _) => format!("\\raggedright {}", text.replace('/', "/\\allowbreak{}")),
                (_, true) => format!("\\textbf{{\\boldmath {text}}}"),
                _ => text,
            }
        };
        let spare = (room - widths.iter().map(|width| width + SMALL_GAP).sum::<f64>()).max(0.0);
        let header = line(&|place| {
            let extra = if has_prose {
                0.0
            } else {
                spare / columns.len() as f64
            };
            stacked(
                self.heading(columns[place].index),
                widths[place] + extra,
                alignment(place),
            )
        });
        // `\raggedright` redefines `\\`.
        let end = if has_prose {
            "\\tabularnewline"
        } else {
            "\\\\"
        };
        let (mut body, mut section, mut lines) = (String::new(), String::new(), self.rows.len());
        for row in 0..self.rows.len() {
            let heading = self.section_heading(row, sections);
            if row > 0 && (heading != section || has_prose) {
                body += "\\addlinespace\n";
            }
            if heading != section {
                body += &spanning(&heading, columns.len());
                (section, lines) = (heading, lines + 1);
            }
            body += &format!("{} {end}\n", line(&|place| cell(row, place)));
        }
        let formats: String = (0..columns.len()).map(format).collect();
        let (head, fill) = (
            format!("\\toprule\n{header} \\\\\n\\midrule\n"),
            "@{\\extracolsep{\\fill}}",
        );
        if !may_break || (lines <= ROWS_ON_A_PAGE && !has_prose) {
            let (name, layout) = match sections.is_empty() {
                true => ("tabular", format!("{{{formats}}}")),
                false => ("tabular*", format!("{{\\linewidth}}{{{fill}{formats}}}")),
            };
            return format!(
                "\\noindent\\begin{{{name}}}{layout}\n{head}{body}\\bottomrule\n\\end{{{name}}}\n"
            );
        }
        // An unprinted row of the widest cells aligns the head with the body on LaTeX's first run.
        let widest = line(&|place| {
            let size = |row: &usize| width(&self.cell(*row, columns[place].index).text());
            let row = (0..self.rows.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            row.filter(|_| !wraps(place))
                .map_or(String::new(), |row| cell(row, place))
        });
        let (right, fill) = if sections.is_empty() {
            ("\\fill", "")
        } else {
            ("0pt", fill)
        };
        format!(
            "{{\\setlength{{\\LTleft}}{{0pt}}\\setlength{{\\LTright}}{{{right}}}%\n\\begin{{longtable}}{{{fill}{formats}}}\n\
             {widest} \\kill\n{head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}}}\n"
        )
    }

    /// Such as "a, n = 500, m = 100".
    fn section_heading(&self, row: usize, sections: &[usize]) -> String {
        let part = |&index: &usize| match self.cell(row, index) {
            Cell::Empty => None,
            Cell::Text(text) => Some(text.clone()),
            number => Some(format!("{} = {}", self.heading(index), number.text())),
        };
        sections
            .iter()
            .filter_map(part)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// The width of each column. What is spare goes to those that would wrap, and first to those that lack little.
fn share_out(columns: &[Column], room: f64) -> Vec<f64> {
    let lack = |column: &Column| column.natural - column.least;
    let spare = (room - least_width(columns)).max(0.0);
    if columns.iter().map(lack).sum::<f64>() <= spare {
        return columns.iter().map(|column| column.natural).collect();
    }
    let weight = |column: &Column| lack(column).sqrt();
    let unit = spare / columns.iter().map(weight).sum::<f64>();
    let share = |column: &Column| (column.least + unit * weight(column)).min(column.natural);
    columns.iter().map(share).collect()
}

/// `heading` on as many lines of `room` ems as it needs.
fn stacked(heading: &str, room: f64, alignment: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in heading.split(' ') {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}")) <= room => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    let lines: Vec<String> = lines.iter().map(|line| latex(line)).collect();
    match lines.as_slice() {
        [only] => only.clone(),
        _ => format!(
            "\\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{}\\end{{tabular}}",
            lines.join("\\tabularnewline ")
        ),
    }
}

/// A row that holds only `heading`. It widens no column, and stays on the page of the next row.
fn spanning(heading: &str, columns: usize) -> String {
    format!(
        "\\multicolumn{{{columns}}}{{@{{}}l}}{{\\rlap{{\\parbox[t]{{\\linewidth}}{{\\raggedright\\itshape {}\\strut}}}}}} \\\\*\n",
        latex(heading)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_is_split_into_panels_that_repeat_the_key_and_lose_no_cell() {
        let mut table = Table::new("", "", (0..20).map(|index| format!("h{index}")));
        for (row, key) in [(1, "first"), (2, "second")] {
            let values = (1..20).map(|index| Cell::from(100_000 * row + index));
            table.push([Cell::from(key)].into_iter().chain(values));
        }
        let text = table.to_latex();
        assert_eq!(text.matches("\\toprule").count(), 3);
        assert_eq!(text.matches("second &").count(), 3);
        assert!((1..20).all(|index| text.matches(&(200_000 + index).to_string()).count() == 1));
    }
}
