//! Tables in LaTeX, with booktabs.

use unicode_width::UnicodeWidthStr;

use super::Table;
use super::escape::latex;

/// Text columns wider than this many characters wrap.
const WIDEST_UNWRAPPED: usize = 45;
/// A longer table would run off the page, so it is set as a `longtable`.
const ROWS_ON_A_PAGE: usize = 30;

impl Table {
    /// A table to `\input`. It needs booktabs, and longtable if it is long or holds prose.
    pub fn to_latex(&self) -> String {
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
        let header = line(self.columns.iter().map(|name| latex(name)).collect());
        let body: String = self
            .full_rows()
            .map(|row| line(row.map(|cell| latex(&cell.text())).collect()))
            .collect();
        let columns = self.latex_columns();
        let head = format!("\\toprule\n{header}\\midrule\n");
        if self.rows.len() <= ROWS_ON_A_PAGE && !columns.contains('p') {
            format!(
                "% Needs \\usepackage{{booktabs}}\n\\begin{{tabular}}{{{columns}}}\n\
                 {head}{body}\\bottomrule\n\\end{{tabular}}\n"
            )
        } else {
            format!(
                "% Needs \\usepackage{{booktabs,longtable}}\n\\begin{{longtable}}{{{columns}}}\n\
                 {head}\\endhead\n{body}\\bottomrule\n\\end{{longtable}}\n"
            )
        }
    }

    fn latex_columns(&self) -> String {
        let is_prose = |index: usize| {
            self.column(index)
                .any(|cell| cell.text().width() > WIDEST_UNWRAPPED)
        };
        let prose_columns = (0..self.columns.len()).filter(|&i| is_prose(i)).count();
        let share = 0.62 / prose_columns.max(2) as f64;
        let column = |(index, numeric)| match numeric {
            _ if is_prose(index) => format!("p{{{share:.2}\\linewidth}}"),
            true => "r".to_owned(),
            false => "l".to_owned(),
        };
        let numeric = self.numeric_columns();
        numeric.into_iter().enumerate().map(column).collect()
    }
}

/// A document that sets every table, each read from its file stem in `folder`.
pub(super) fn document(title: &str, folder: &str, tables: &[(String, &Table)]) -> String {
    let mut text = format!(
        "\\documentclass{{article}}\n\
         \\usepackage[a4paper,landscape,margin=12mm,includefoot]{{geometry}}\n\
         \\usepackage{{booktabs,longtable}}\n\
         \\setlength{{\\parindent}}{{0pt}}\\setlength{{\\tabcolsep}}{{4pt}}\n\
         \\begin{{document}}\n\\section*{{{}}}\n",
        latex(title)
    );
    for (stem, table) in tables {
        text += &format!(
            "\n\\subsection*{{{}}}\n{}\\par\\medskip\n{{\\footnotesize\\input{{{folder}/{stem}.tex}}}}\n",
            latex(&table.title),
            latex(&table.note)
        );
    }
    text + "\\end{document}\n"
}
