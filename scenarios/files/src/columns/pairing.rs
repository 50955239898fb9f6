//! Which columns of the queries answer to the coordinates of the points.

use super::choice::{self, reason_to_leave_out};
use crate::error::{FileError, counted, display_name, listed};
use crate::names::{self, NameIndex};
use crate::options::ReadOptions;
use crate::table::{Content, Naming, Table};

/// The columns of `queries` for the `chosen` ones of `points`. How they were paired is remarked on.
pub fn pair(
    points: &Table,
    chosen: &[usize],
    queries: &mut Table,
    options: &ReadOptions,
) -> Result<Vec<usize>, FileError> {
    if let (Some(ours), Some(theirs)) = (&points.top, &queries.top)
        && ours.rows[0] == theirs.rows[0]
        && ours.rows[1] != theirs.rows[1]
    {
        return Err(points.error(&ours.doubt));
    }
    let naming = points.naming.min(queries.naming);
    let found = if naming != Naming::None && points.names().eq(queries.names()) {
        chosen.to_vec()
    } else if !options.by_position && go_by_name(points, chosen, queries, naming) {
        by_name(points, chosen, queries, options)?
    } else {
        by_position(points, chosen, queries, options)?
    };
    let pairs = || chosen.iter().copied().zip(found.iter().copied());
    let renamed: Vec<String> = pairs()
        .filter(|&(ours, theirs)| points.columns[ours].name != queries.columns[theirs].name)
        .map(|(ours, theirs)| format!("{} as {}", queries.describe(theirs), points.describe(ours)))
        .collect();
    if naming != Naming::None && !renamed.is_empty() {
        queries
            .remarks
            .push(format!("paired {}", listed(renamed.into_iter(), 4)));
    } else if naming == Naming::None && points.naming != queries.naming {
        queries
            .remarks
            .push("paired with the points' columns in order".into());
    }
    for (ours, theirs) in pairs() {
        if let (Some(unit), Some(other)) =
            (&points.columns[ours].unit, &queries.columns[theirs].unit)
            && unit != other
        {
            return Err(queries.error(format!(
                "{} is in {other}, but in {} it is in {unit}; write both in one unit",
                queries.describe(theirs),
                display_name(&points.path)
            )));
        }
    }
    Ok(found)
}

/// Tentative names count if they are shared, and not if they are mostly unlike.
fn go_by_name(points: &Table, chosen: &[usize], queries: &Table, naming: Naming) -> bool {
    if naming != Naming::Possible {
        return naming == Naming::Certain;
    }
    let names = NameIndex::of(queries);
    let places = chosen
        .iter()
        .map(|&column| names.find(&points.columns[column].name));
    let shared: Vec<(usize, usize)> = places
        .zip(chosen)
        .filter_map(|(place, &column)| Some((column, place.ok()??)))
        .collect();
    // Two remarks may well begin alike, as "training set" and "test set" end alike.
    let is_moved = shared.iter().any(|(ours, theirs)| ours != theirs);
    shared.len() == chosen.len() || (is_moved && 2 * shared.len() > chosen.len())
}

fn by_position(
    points: &Table,
    chosen: &[usize],
    queries: &Table,
    options: &ReadOptions,
) -> Result<Vec<usize>, FileError> {
    let with_gaps = ReadOptions {
        skip_incomplete: false,
        ..options.clone()
    };
    // A few queries may all lack a coordinate, which is then no empty column.
    let found = match choice::coordinates(queries, &with_gaps) {
        Ok(found) if found.len() == chosen.len() => Ok(found),
        _ => choice::coordinates(queries, options),
    };
    let fits = found
        .as_ref()
        .is_ok_and(|found| found.len() == chosen.len());
    let is_picked = !options.columns.is_empty();
    let is_word = |&column: &usize| matches!(queries.columns[column].content, Content::Label(_));
    if queries.columns.len() == points.columns.len() {
        // With fewer than the points have, the same places show which cell is at fault.
        let lacks_some = found.as_ref().map_or(true, |found| {
            found.len() < chosen.len() && found.iter().all(|column| chosen.contains(column))
        });
        if (is_picked && !(fits && chosen.iter().any(is_word)))
            || (lacks_some && queries.naming == Naming::None)
        {
            return Ok(chosen.to_vec());
        }
    }
    let found = match choice::choose(queries, options) {
        Ok(picked) if is_picked && !fits => picked,
        _ => found?,
    };
    if found.len() == chosen.len() {
        return Ok(found);
    }
    let advice = if queries.rows == points.rows || queries.rows == chosen.len() {
        "if each column is a point, use --transpose; otherwise --columns picks among them"
    } else {
        "--columns picks among them"
    };
    Err(queries.error(format!(
        "the queries have {}, but the points in {} have {}; {advice}",
        counted(found.len(), "column"),
        display_name(&points.path),
        chosen.len()
    )))
}

fn by_name(
    points: &Table,
    chosen: &[usize],
    queries: &Table,
    options: &ReadOptions,
) -> Result<Vec<usize>, FileError> {
    let (names, other) = (NameIndex::of(queries), display_name(&points.path));
    let places = chosen
        .iter()
        .map(|&column| names.find(&points.columns[column].name));
    let places: Vec<Option<usize>> = places.collect::<Result<_, _>>()?;
    let mut is_used = vec![false; queries.columns.len()];
    for &column in places.iter().flatten() {
        if std::mem::replace(&mut is_used[column], true) && options.columns.is_empty() {
            return Err(queries.error(format!(
                "{} answers to two columns of the points; rename them, or pair the columns in order with --by-position",
                queries.describe(column)
            )));
        }
    }
    let own = choice::coordinates(queries, options).unwrap_or_else(|_| {
        let columns = 0..queries.columns.len();
        columns
            .filter(|&column| reason_to_leave_out(queries, column).is_none())
            .collect()
    });
    let unused: Vec<usize> = own
        .iter()
        .copied()
        .filter(|&column| !is_used[column])
        .collect();
    if let Some(at) = places.iter().position(Option::is_none) {
        let absent = names::absent(queries, &points.columns[chosen[at]].name, &unused);
        let advice = if own.len() == chosen.len() {
            "--by-position pairs the columns in order, whatever their names"
        } else {
            "rename it, pick the shared ones with --columns, or pair the picked ones in order with --by-position"
        };
        return Err(queries.error(format!("{absent}, which {other} has; {advice}")));
    }
    // What the points hold only words under is a label in the queries too, though theirs be numbers.
    let ours = NameIndex::of(points);
    let is_extra = |column: &&usize| {
        let namesake = ours.find(&queries.columns[**column].name).ok().flatten();
        let content = namesake.map(|namesake| &points.columns[namesake].content);
        queries.columns[**column].content != Content::Missing
            && content.is_none_or(|content| *content == Content::Missing)
    };
    match unused
        .iter()
        .find(is_extra)
        .filter(|_| options.columns.is_empty())
    {
        Some(&extra) => Err(queries.error(format!(
            "column {} is not among the coordinates of {other}; {} leaves it out",
            queries.describe(extra),
            names::flag_for(points, chosen)
        ))),
        None => Ok(places.into_iter().flatten().collect()),
    }
}

/// The coordinates that are percentages in one file only: the place, the name, and whether that file is the points.
pub fn percent_on_one_side(
    points: &Table,
    chosen: &[usize],
    queries: &Table,
    found: &[usize],
) -> Vec<(usize, String, bool)> {
    let is_percent =
        |table: &Table, column: usize| table.columns[column].unit.as_deref() == Some("%");
    (0..chosen.len())
        .filter(|&at| is_percent(points, chosen[at]) != is_percent(queries, found[at]))
        .map(|at| {
            (
                at,
                points.describe(chosen[at]),
                is_percent(points, chosen[at]),
            )
        })
        .collect()
}
