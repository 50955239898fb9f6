//! What the SVG and the pgfplots form of a plot share: ranges, ticks, looks, and which points are drawn.

mod look;
mod scale;

pub(crate) use look::{Look, Marker};
pub(crate) use scale::{Scale, Tick};

use super::{Plot, Series, Stroke, Tile};

/// A line with more points than this has markers on only a few of them.
const MOST_MARKED: usize = 30;
const SPARSE_MARKERS: usize = 5;
/// A point nearer than this share of the axes to the last one drawn adds nothing to see.
const RESOLUTION: f64 = 1e-3;
/// The legend's name for the crosses.
pub(super) const LIMIT_LABEL: &str = "unfinished";

/// A point that can be drawn.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) value: (f64, f64),
    /// How far along each axis it lies, from 0 to 1.
    pub(super) share: (f64, f64),
}

impl Point {
    fn distance(self, other: Self) -> f64 {
        (self.share.0 - other.share.0).hypot(self.share.1 - other.share.1)
    }
}

/// An interval, cut off at the edges of the plot.
pub(super) struct Whisker {
    pub(super) ends: [Point; 2],
    /// The ends that were not cut off.
    pub(super) caps: Vec<Point>,
}

/// Both axes of a plot, fitted to its data.
pub(super) struct Scales<'a> {
    pub(super) x: Scale<'a>,
    pub(super) y: Scale<'a>,
}

impl<'a> Scales<'a> {
    pub(super) fn fit(plot: &'a Plot) -> Self {
        let all = |series: &'a Series| series.points.iter().chain(&series.limits);
        let points = || plot.series.iter().flat_map(all);
        let ends = || (plot.series.iter()).flat_map(|series| series.intervals.as_flattened());
        let mut x = Scale::fit(&plot.x, points().map(|p| p.0), ends().map(|p| p.0));
        let mut y = Scale::fit(&plot.y, points().map(|p| p.1), ends().map(|p| p.1));
        if plot.has_bars() {
            x.start_at_base_of_bars();
            y.widen_to(y.span().max(plot.y.names.len() as f64 + 0.2));
        }
        if !plot.tiles.is_empty() {
            (x, y) = (Scale::of_cells(&plot.x), Scale::of_cells(&plot.y));
        }
        Self { x, y }
    }

    /// Makes a unit as long on one axis as on the other, in an area of this shape.
    pub(super) fn equalise(&mut self, width: f64, height: f64) {
        let unit = (self.x.span() / width).max(self.y.span() / height);
        self.x.widen_to(unit * width);
        self.y.widen_to(unit * height);
    }

    /// The values that can be drawn and told apart.
    pub(super) fn points(&self, values: &[(f64, f64)]) -> Vec<Point> {
        let point = |&value: &(f64, f64)| {
            let share = self.x.share(value.0).zip(self.y.share(value.1))?;
            Some(Point { value, share })
        };
        let mut points: Vec<Point> = values.iter().filter_map(point).collect();
        points.dedup_by(|next, kept| next.distance(*kept) < RESOLUTION);
        points
    }

    pub(super) fn whiskers(&self, series: &Series) -> Vec<Whisker> {
        let within = |(x, y): (f64, f64)| {
            let share = |scale: &Scale, value| scale.share(value).unwrap_or(0.0).clamp(0.0, 1.0);
            let share = (share(&self.x, x), share(&self.y, y));
            let value = (self.x.value(share.0), self.y.value(share.1));
            Point { value, share }
        };
        let is_inside = |end: &Point| [end.share.0, end.share.1].iter().all(|s| s.fract() > 0.0);
        let whisker = |ends: &[(f64, f64); 2]| {
            let ends = ends.map(within);
            let caps = ends.into_iter().filter(is_inside).collect();
            Whisker { ends, caps }
        };
        series.intervals.iter().map(whisker).collect()
    }
}

/// The series of all the panels of a figure, so that a label looks the same in each.
pub(super) struct Key<'a> {
    looks: Vec<(&'a str, Look)>,
    /// The first series of each label that the legend names.
    pub(super) legend: Vec<&'a Series>,
    pub(super) has_limits: bool,
}

impl<'a> Key<'a> {
    pub(super) fn of(plot: &'a Plot) -> Self {
        let series = || plot.parts().iter().flat_map(|part| &part.series);
        let drawn = series().filter(|series| series.stroke != Stroke::Guide);
        let tiles = plot.parts().iter().flat_map(|part| &part.tiles);
        let labels = drawn
            .map(|series| &series.label)
            .chain(tiles.filter_map(Tile::sole_winner));
        let labels: Vec<&str> = labels.map(String::as_str).collect();
        let mut legend: Vec<&Series> = Vec::new();
        for series in
            series().filter(|series| !series.label.is_empty() && series.stroke != Stroke::Bar)
        {
            if !legend.iter().any(|earlier| earlier.label == series.label) {
                legend.push(series);
            }
        }
        Self {
            looks: labels.iter().copied().zip(Look::of_each(&labels)).collect(),
            legend,
            has_limits: series().any(|series| !series.limits.is_empty()),
        }
    }

    pub(super) fn look(&self, label: &str) -> Look {
        let found = self.looks.iter().find(|(known, _)| *known == label);
        found.map_or(Look::default(), |(_, look)| *look)
    }

    /// The colour that a pale tint of fills `tile`.
    pub(super) fn fill(&self, tile: &Tile) -> &'static str {
        match tile.sole_winner() {
            Some(winner) => self.look(winner).colour(),
            None if tile.winners.is_empty() => "#ffffff",
            None => "#aaaaaa",
        }
    }
}

impl Tile {
    fn sole_winner(&self) -> Option<&String> {
        self.winners.first().filter(|_| self.winners.len() == 1)
    }
}

impl Plot {
    /// How many of its panels stand side by side, where there is room for two.
    pub(super) fn panels_across(&self) -> usize {
        let is_narrow = |panel: &Self| panel.tiles.is_empty();
        1 + usize::from(self.panels.len() > 1 && self.panels.iter().all(is_narrow))
    }

    pub(super) fn has_bars(&self) -> bool {
        self.series.iter().any(|s| s.stroke == Stroke::Bar)
    }

    /// Those of `points`, which belong to series `index`, that get a marker.
    pub(super) fn marked(&self, index: usize, points: &[Point]) -> Vec<Point> {
        // Each series starts at its own place, so that lines that coincide stay visible.
        let phase = (index as f64 + 0.5) / self.series.len() as f64;
        match self.series[index].stroke {
            Stroke::Guide | Stroke::Area | Stroke::Bar => Vec::new(),
            Stroke::Dots => points.to_vec(),
            Stroke::Line if points.len() <= MOST_MARKED => points.to_vec(),
            Stroke::Line => spread(points, phase),
            // The last point of a staircase only says how far to draw it.
            Stroke::Steps => spread(&points[..points.len().saturating_sub(1)], phase),
        }
    }
}

/// A few of the points, at about even distances along their line. The first is `phase` of such a distance in.
fn spread(points: &[Point], phase: f64) -> Vec<Point> {
    let steps = || points.windows(2).map(|p| (p[0].distance(p[1]), p[1]));
    let spacing = steps().map(|step| step.0).sum::<f64>() / SPARSE_MARKERS as f64;
    if spacing == 0.0 {
        return points.to_vec();
    }
    let mut ahead = phase * spacing;
    let is_due = |&(length, _): &(f64, Point)| {
        let is_due = length >= ahead;
        ahead = (ahead - length).rem_euclid(spacing);
        is_due
    };
    steps().filter(is_due).map(|step| step.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exhibit::Axis;

    #[test]
    fn a_long_line_has_a_few_markers_and_each_is_on_a_data_point() {
        let values: Vec<_> = (0..60).map(|i| (f64::from(i), f64::from(i * i))).collect();
        let plot = Plot::new("", "", Axis::linear(""), Axis::linear(""))
            .with(Series::line("", values.clone()));
        let marked = plot.marked(0, &Scales::fit(&plot).points(&values));
        assert_eq!(marked.len(), SPARSE_MARKERS);
        assert!(marked.iter().all(|point| values.contains(&point.value)));
    }
}
