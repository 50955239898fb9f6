//! What a page of races says about itself, so that it can be read alone.

use crate::record::Folder;
use crate::summary::distinct;

pub(super) const QUESTION: &str = "Is a given point, the query, in the convex hull of n points in m dimensions? \
    This page compares solvers of that question. A solver proves “inside” with a weighted mean of the points that comes \
    within a tolerance of the query, and “outside” with a plane that separates the query from them all.";
pub(super) const METHOD: &str = "Solvers took turns on the same instances, after a warm-up. Every answer was checked off the clock, \
    and only verified answers count as solved. The harness and the built-in solvers have the same authors.";

const WORDS: [(&str, &str); 6] = [
    (
        "instance",
        "one set of points with its query, made by the recipe of a scenario",
    ),
    (
        "ε",
        "the tolerance, as a share of the distance from the query to the farthest point; in a task, of each column's range",
    ),
    (
        "pivot",
        "a point that is nearer the query than it is to the current point of the hull; the Triangle Algorithm moves towards one at each iteration",
    ),
    ("pivot rule", "how the Triangle Algorithm chooses its pivot"),
    (
        "dot products",
        "the work of a solve, which no machine changes; a pass over the points makes n of them",
    ),
    (
        "tie",
        "two solvers tie when the 95% interval of their ratio on the same instances includes 1; that of a time is widened by 10% for noise",
    ),
];

/// Each scenario, solver and parameter of `folders` in a line, and then the page's own words.
pub(super) fn of(folders: &[Folder]) -> Vec<(String, String)> {
    let mut kinds: [Vec<(String, String)>; 3] = Default::default();
    for folder in folders {
        let (glossary, groups) = (&folder.manifest.glossary, &folder.manifest.plan.groups);
        kinds[0].extend(groups.iter().filter_map(|group| {
            let term = glossary.scenarios.get(&group.scenario)?;
            Some((format!("scenario {}", group.scenario), term.summary.clone()))
        }));
        let parameters = glossary.parameters.iter();
        kinds[1].extend(parameters.map(|(name, help)| (format!("parameter {name}"), help.clone())));
        let solvers = groups.iter().flat_map(|group| &group.solvers);
        kinds[2].extend(solvers.filter_map(|name| {
            Some((
                format!("solver {name}"),
                glossary.solvers.get(name)?.summary.clone(),
            ))
        }));
    }
    let words = WORDS.map(|(word, meaning)| (word.to_owned(), meaning.to_owned()));
    distinct(kinds.into_iter().flatten().chain(words))
}
