//! Explains an outside verdict that is true of the numbers, but probably not what the user meant.

use hullbench_solvers::Points;

/// A note for the first of the `outside` queries that misses a constant column only by what summing the rows can lose.
pub fn constant_column(
    points: Points,
    queries: Points,
    mut outside: impl Iterator<Item = usize>,
) -> Option<String> {
    let first = points.row(0);
    let is_constant =
        |column: usize| (1..points.len()).all(|row| points.row(row)[column] == first[column]);
    // The tolerance already forgives this many roundings.
    let roundings = 4.0..=points.len() as f64;
    outside.find_map(|row| {
        let query = queries.row(row);
        let column = (0..points.dim()).find(|&column| {
            let miss = (query[column] - first[column]).abs();
            roundings.contains(&(miss / (f64::EPSILON * first[column].abs()))) && is_constant(column)
        })?;
        Some(format!(
            "note: query {row} is outside: its coordinate {column} is {:?} where every point has {:?}. If that is rounding, as in a mean, leave the column out with --columns",
            query[column], first[column]
        ))
    })
}
