//! The findings together: how many hold, and their tables.

use super::finding::{About, Finding, Standing};
use super::table::Table;

/// A sentence for each kind of claim that there is.
pub(super) fn verdict_counts(findings: &[Finding]) -> Vec<String> {
    let kinds = [
        (About::Method, "the method"),
        (About::Ranking, "the ranking in time"),
        (About::Machine, "seconds and time limits"),
    ];
    let standings = [
        (Standing::Holds, "holds", "hold"),
        (Standing::Fails, "does not hold", "do not hold"),
        (
            Standing::TooClose,
            "is too close to call",
            "are too close to call",
        ),
        (
            Standing::NotJudged,
            "is shown but not judged",
            "are shown but not judged",
        ),
        (
            Standing::NotMeasured,
            "was not measured",
            "were not measured",
        ),
    ];
    let sentence = |(about, subject)| {
        let part = |(standing, one, many)| {
            let is_counted = |f: &&Finding| (f.about, f.standing) == (about, standing);
            match findings.iter().filter(is_counted).count() {
                0 => None,
                1 => Some(format!("1 {one}")),
                count => Some(format!("{count} {many}")),
            }
        };
        let parts: Vec<String> = standings.into_iter().filter_map(part).collect();
        (!parts.is_empty()).then(|| format!("Claims about {subject}: {}.", parts.join(", ")))
    };
    kinds.into_iter().filter_map(sentence).collect()
}

/// The first few claims about the method that do not hold, which matter most.
pub(super) fn discrepancies(findings: &[Finding]) -> Vec<String> {
    const MOST: usize = 4;
    let fails = |f: &&Finding| (f.about, f.standing) == (About::Method, Standing::Fails);
    let line = |f: &Finding| format!("Not reproduced: “{}” — {}.", f.says, f.evidence());
    findings.iter().filter(fails).take(MOST).map(line).collect()
}

pub(super) fn table(findings: &[Finding]) -> Table {
    let columns = [
        "where",
        "the source says",
        "this run measured",
        "verdict",
        "about",
    ];
    let mut table =
        Table::new("claims", "Claims", columns).with_note(verdict_counts(findings).join(" "));
    for finding in findings {
        table.push([
            finding.source.as_str(),
            &finding.says,
            &finding.evidence(),
            finding.standing.name(),
            finding.about.name(),
        ]);
    }
    table
}

pub(super) fn readings(findings: &[Finding]) -> Table {
    let columns = [
        "the source says",
        "taken as",
        "this run measured",
        "verdict",
    ];
    let mut table = Table::new("readings", "Readings", columns).with_note(
        "Where the source can be read in several ways, the first row is the reading that fits best, \
         and it gives the verdict. A row marked “aside” shows a variant that the source does not \
         describe, and does not affect the verdict.",
    );
    for finding in findings.iter().filter(|finding| !finding.others.is_empty()) {
        let reading = match finding.reading.as_str() {
            "" => "as written",
            reading => reading,
        };
        table.push([
            &finding.says,
            reading,
            &finding.measured,
            finding.standing.name(),
        ]);
        for other in &finding.others {
            table.push(["", &other.label(), &other.measured, other.standing.name()]);
        }
    }
    table
}
