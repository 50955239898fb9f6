//! Plots as data: axes and series, with no word on how they are drawn.

use serde::{Deserialize, Serialize};

/// One axis of a [`Plot`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Axis {
    /// What it measures.
    pub label: String,
    /// Whether it is logarithmic; values that are not positive are then left out.
    pub log: bool,
    /// Whether its values are seconds, to be shown with units.
    pub time: bool,
    /// Names for the positions 0, 1, 2 and so on, in place of numbers.
    pub names: Vec<String>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: false,
            time: false,
            names: Vec::new(),
        }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    /// An axis whose positions 0, 1, 2 and so on have names, such as commits.
    pub fn named(label: impl Into<String>, names: Vec<String>) -> Self {
        Self {
            names,
            ..Self::linear(label)
        }
    }

    /// Declares the values to be seconds.
    pub fn in_seconds(mut self) -> Self {
        self.time = true;
        self
    }
}

/// How a [`Series`] is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stroke {
    /// A line through the points, with markers on some or all.
    Line,
    /// A staircase that keeps each value until the next point.
    Steps,
    /// Markers alone.
    Dots,
    /// A thin grey line: a bound, an ideal or an outline.
    Guide,
    /// A filled outline, such as that of a histogram.
    Area,
    /// A bar from the left edge to each point. The vertical axis names the bars.
    Bar,
}

/// A named run of points. The label decides its colour, marker and dashes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// Its name in the legend.
    pub label: String,
    /// How it is drawn.
    pub stroke: Stroke,
    /// Finite (x, y) pairs, in the order they are joined.
    pub points: Vec<(f64, f64)>,
    /// Places where a limit was reached or an answer is missing. They get a mark of their own.
    pub limits: Vec<(f64, f64)>,
    /// The two ends of each confidence interval, drawn as a whisker.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub intervals: Vec<[(f64, f64); 2]>,
}

impl Series {
    /// A series drawn with `stroke`. Points that are not finite are left out.
    pub fn new(
        label: impl Into<String>,
        stroke: Stroke,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            label: label.into(),
            stroke,
            points: finite(points),
            limits: Vec::new(),
            intervals: Vec::new(),
        }
    }

    /// A line through the points.
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(label, Stroke::Line, points)
    }

    /// Markers alone.
    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(label, Stroke::Dots, points)
    }

    /// A thin grey line: a bound, an ideal or an outline.
    pub fn guide(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(label, Stroke::Guide, points)
    }

    /// Marks the places where a limit was reached.
    pub fn with_limits(mut self, limits: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.limits = finite(limits);
        self
    }
}

fn finite(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    points
        .into_iter()
        .filter(|(x, y)| x.is_finite() && y.is_finite())
        .collect()
}

/// One cell of a map, whose axes have names for their positions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tile {
    /// Its position along each axis.
    pub place: (usize, usize),
    /// Who won there. One gives it the colour of a series with that label, several make it grey, and none leave it white.
    pub winners: Vec<String>,
    /// What is written on it.
    pub lines: Vec<String>,
}

/// A plot of several series on one pair of axes, or a figure whose panels are such plots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plot {
    /// The stem of its file.
    pub name: String,
    /// Its heading.
    pub title: String,
    /// Its caption; may be empty.
    pub note: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// Whether a unit is as long on one axis as on the other, as in a drawing of the plane.
    pub to_scale: bool,
    /// Whether the page opens with it.
    #[serde(default)]
    pub is_main: bool,
    /// What is drawn.
    pub series: Vec<Series>,
    /// The cells, if it is a map.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tiles: Vec<Tile>,
    /// If there are any, they are drawn in place of its own axes, with their titles and one legend.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub panels: Vec<Plot>,
}

impl Plot {
    /// A plot with no series yet. `name` is the stem of its file.
    pub fn new(name: impl Into<String>, title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            note: String::new(),
            x,
            y,
            to_scale: false,
            is_main: false,
            series: Vec::new(),
            tiles: Vec::new(),
            panels: Vec::new(),
        }
    }

    /// Its panels, or itself if it has none.
    pub fn parts(&self) -> &[Self] {
        match self.panels.is_empty() {
            true => std::slice::from_ref(self),
            false => &self.panels,
        }
    }

    /// Gives it a caption.
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.note = note.into();
        self
    }

    /// Adds a series.
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Makes it a drawing of the plane, with the same unit on both axes.
    pub fn in_the_plane(mut self) -> Self {
        self.to_scale = true;
        self
    }
}
