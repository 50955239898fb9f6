//! The median, for every time and count that the project quotes.

/// The middle value, or the mean of the two middle values. It is NaN if there are none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).map_or(f64::NAN, |&upper| {
        values[(values.len() - 1) / 2].midpoint(upper)
    })
}
