//! Tables and plots in LaTeX, each within the text width of a portrait A4 article.

mod plot;
mod table;

use super::escape::latex;
use super::{Plot, Table};

/// The narrowest text width of the `article` class at 10, 11 and 12 pt, in ems of `\footnotesize`.
const SMALL_LINE: f64 = 38.5;

/// The width of `text` in ems of Computer Modern. It errs on the wide side.
fn width(text: &str) -> f64 {
    let of = |letter: char| match letter {
        'i' | 'l' | '.' | ',' | ':' | ';' | '\'' | '!' => 0.28,
        ' ' | '-' | 'f' | 'j' => 0.34,
        'r' | 's' | 't' | '(' | ')' => 0.4,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' => 0.5,
        'm' | '%' => 0.84,
        'w' => 0.73,
        'a'..='z' => 0.56,
        'M' | 'W' | '—' | '…' | '→' | '∞' => 1.03,
        _ if latex(&letter.to_string()).contains("[U+") => 5.0,
        _ => 0.79,
    };
    text.chars().map(of).sum()
}

/// A document that sets every table and plot, each read from the path beside it.
pub(super) fn document(
    title: &str,
    tables: &[(String, &Table)],
    plots: &[(String, &Plot)],
) -> String {
    let mut text = format!(
        "\\documentclass[a4paper]{{article}}\n\
         \\usepackage{{booktabs,longtable,graphicx,pgfplots}}\n\\pgfplotsset{{compat=1.16}}\n\
         \\setlength{{\\parindent}}{{0pt}}\\raggedbottom\n\
         \\begin{{document}}\n\\raggedright\n\\section*{{{}}}\n",
        latex(title)
    );
    for (path, table) in tables {
        text += &format!(
            "\n\\subsection*{{{}}}\n{}\\par\\nobreak\\medskip\n\\input{{{path}.tex}}\n",
            latex(&table.title),
            latex(&table.note)
        );
    }
    for (path, plot) in plots {
        text += &format!(
            "\n\\bigskip\\begin{{minipage}}{{\\linewidth}}\\raggedright\n\\textbf{{{}}}\\par\\medskip\n\
             \\input{{{path}.tex}}\\par\\smallskip\n{{\\small {}\\par}}\n\\end{{minipage}}\n",
            latex(&plot.title),
            latex(&plot.note)
        );
    }
    text + "\\end{document}\n"
}
