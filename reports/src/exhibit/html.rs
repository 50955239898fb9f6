//! The report as one page, with no script and nothing fetched from elsewhere.

use super::escape::xml;
use super::{Exhibits, Finding, Plot, Reading, Standing, Table, svg};

const STYLE: &str = include_str!("page.css");
/// A longer table starts folded, so that the page can be scrolled through.
const ROWS_SHOWN_OPEN: usize = 40;
/// A longer summary would push the main plots out of sight, so it follows them.
const ROWS_BEFORE_PLOTS: usize = 16;

pub(super) fn page(exhibits: &Exhibits) -> String {
    let (main_plots, more_plots) = exhibits.main_plots_and_rest();
    let (main_tables, more_tables): (Vec<_>, Vec<_>) = exhibits
        .tables
        .iter()
        .partition(|table| table.layout.is_main);
    let tables = |tables: &[&Table]| each(tables, |each| table(each));
    let mut findings = [tables(&main_tables), plots(&main_plots)];
    if main_tables
        .iter()
        .any(|table| table.rows.len() > ROWS_BEFORE_PLOTS)
    {
        findings.reverse();
    }
    let sections = [
        (
            "findings",
            "Findings",
            list(&exhibits.opening()) + &findings.concat(),
        ),
        ("terms", "What the names mean", facts(&exhibits.terms)),
        ("claims", "Claims", claims(&exhibits.findings)),
        ("plots", "More plots", plots(&more_plots)),
        ("tables", "Tables", tables(&more_tables)),
        ("setup", "How it was measured", facts(&exhibits.facts)),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (id, heading, content) in sections.iter().filter(|section| !section.2.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a>");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    let title = xml(&exhibits.title);
    let introduction = each(&exhibits.introduction, |text| {
        paragraph("introduction", text)
    });
    let warnings = each(&exhibits.warnings, |text| paragraph("warning", text));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<link rel=\"icon\" href=\"data:,\">\n\
         <style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header>\n<h1>{title}</h1>\n\
         {introduction}{warnings}<nav>{links}</nav>\n</header>\n\
         <main>\n{body}</main>\n</body>\n</html>\n"
    )
}

fn each<T>(items: &[T], render: impl Fn(&T) -> String) -> String {
    items.iter().map(render).collect()
}

fn paragraph(class: &str, text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!("<p class=\"{class}\">{}</p>\n", xml(text)),
    }
}

fn list(lines: &[String]) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let items = each(lines, |line| format!("<li>{}</li>\n", xml(line)));
    format!("<ul class=\"opening\">\n{items}</ul>\n")
}

fn claims(findings: &[Finding]) -> String {
    if findings.is_empty() {
        return String::new();
    }
    format!(
        "<table class=\"claims\">\n<thead><tr><th>The source says</th>\
         <th>This run measured</th><th>Verdict</th></tr></thead>\n{}</table>\n",
        each(findings, claim)
    )
}

fn claim(finding: &Finding) -> String {
    let other = |other: &Reading| {
        format!(
            "<tr class=\"other\"><td>{}: {}</td><td>{}</td></tr>\n",
            xml(&other.label()),
            xml(&other.measured),
            verdict(other.standing)
        )
    };
    let source = match finding.source.as_str() {
        "" => finding.about.name().to_owned(),
        source => format!("{source} · {}", finding.about.name()),
    };
    format!(
        "<tbody>\n<tr><td rowspan=\"{}\">{} <span class=\"source\">{}</span></td>\
         <td>{}</td><td>{}</td></tr>\n{}</tbody>\n",
        1 + finding.others.len(),
        xml(&finding.says),
        xml(&source),
        xml(&finding.evidence()),
        verdict(finding.standing),
        each(&finding.others, other)
    )
}

fn verdict(standing: Standing) -> String {
    let (class, sign) = match standing {
        Standing::Holds => ("holds", "✓"),
        Standing::Fails => ("fails", "✗"),
        Standing::TooClose => ("close", "≈"),
        Standing::NotJudged => ("open", "–"),
        Standing::NotMeasured => ("open", "?"),
    };
    format!(
        "<span class=\"verdict {class}\">{sign} {}</span>",
        standing.name()
    )
}

fn plots(plots: &[&Plot]) -> String {
    if plots.is_empty() {
        return String::new();
    }
    // Text in an SVG shrinks with it, so a phone gets a drawing laid out for its width.
    let figure = |plot: &&Plot| {
        format!(
            "<figure{}>\n<h3>{}</h3>\n<div class=\"wide\">{}</div>\n<div class=\"narrow\">{}</div>\n\
             <figcaption>{}</figcaption>\n</figure>\n",
            if plot.panels_across() > 1 {
                " class=\"panels\""
            } else {
                ""
            },
            xml(&plot.title),
            svg::draw(plot, svg::Canvas::PAGE),
            svg::draw(plot, svg::Canvas::PHONE),
            xml(&plot.note)
        )
    };
    format!("<div class=\"figures\">\n{}</div>\n", each(plots, figure))
}

fn table(table: &Table) -> String {
    let table = &table.shown();
    let numeric = table.numeric_columns();
    let row = |tag: &str, texts: Vec<String>| {
        let cells = texts.iter().zip(&numeric).map(|(text, &numeric)| {
            let class = match numeric {
                true => " class=\"number\"",
                false if text.len() > 40 => " class=\"prose\"",
                false => "",
            };
            format!("<{tag}{class}>{text}</{tag}>")
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let body: String = table
        .texts(xml, |text| format!("<strong>{text}</strong>"))
        .into_iter()
        .map(|cells| row("td", cells))
        .collect();
    let rows = table.rows.len();
    let (open, size) = match rows <= ROWS_SHOWN_OPEN {
        true => (" open", String::new()),
        false => ("", format!(" <span class=\"source\">{rows} rows</span>")),
    };
    format!(
        "<details{open}>\n<summary>{}{size}</summary>\n{}<div class=\"scroll\" tabindex=\"0\">\
         <table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody>\n</table></div>\n</details>\n",
        xml(&table.title),
        paragraph("note", &table.note),
        row("th", table.headings().map(xml).collect()),
    )
}

fn facts(facts: &[(String, String)]) -> String {
    if facts.is_empty() {
        return String::new();
    }
    let entries = each(facts, |(name, value)| {
        format!("<dt>{}</dt><dd>{}</dd>\n", xml(name), xml(value))
    });
    format!("<dl>\n{entries}</dl>\n")
}
