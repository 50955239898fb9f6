//! The lines and markers of one series.

use super::PlotArea;
use super::style::{Look, crosses};
use crate::exhibit::{Series, Stroke};

/// A line with more points than this gets only a few markers.
const MOST_MARKED: usize = 30;
const SPARSE_MARKERS: usize = 5;
/// Points nearer than this to the last one drawn add bytes and nothing to see.
const RESOLUTION: f64 = 0.6;

/// `phase`, from 0 to 1, shifts sparse markers so that those of coinciding lines stay visible.
pub(super) fn series(series: &Series, look: Look, area: &PlotArea, phase: f64) -> String {
    let places = thinned(area.places(&series.points));
    let marked = match series.stroke {
        Stroke::Guide | Stroke::Area => Vec::new(),
        Stroke::Dots => places.clone(),
        Stroke::Line if series.points.len() <= MOST_MARKED => places.clone(),
        Stroke::Line => spread_along(&places, phase),
        Stroke::Steps => spread_along(&staircase(&places), phase),
    };
    let path = match series.stroke {
        Stroke::Steps => staircase(&places),
        _ => places,
    };
    line(series.stroke, look, &path)
        + &look.markers(&marked)
        + &crosses(&area.places(&series.limits), look.colour())
}

pub(super) fn line(stroke: Stroke, look: Look, places: &[(f64, f64)]) -> String {
    let (colour, width, dashes) = match stroke {
        Stroke::Dots => return String::new(),
        Stroke::Guide => ("#8c959f", 1.2, "none"),
        Stroke::Area => (look.colour(), 1.0, "none"),
        Stroke::Line | Stroke::Steps => (look.colour(), 1.7, look.dashes()),
    };
    let points: String = places
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1} "))
        .collect();
    let fill = match stroke {
        Stroke::Area => format!("fill=\"{colour}\" fill-opacity=\"0.3\""),
        _ => "fill=\"none\"".to_owned(),
    };
    format!(
        "<polyline points=\"{points}\" {fill} stroke=\"{colour}\" \
         stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\"/>\n"
    )
}

fn distance(a: (f64, f64), b: (f64, f64)) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

fn thinned(mut places: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    places.dedup_by(|next, kept| distance(*next, *kept) < RESOLUTION);
    places
}

fn staircase(places: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let steps = places
        .windows(2)
        .flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
    places.first().copied().into_iter().chain(steps).collect()
}

/// A few places at even distances along the line.
fn spread_along(places: &[(f64, f64)], phase: f64) -> Vec<(f64, f64)> {
    let segments = || places.windows(2).map(|pair| (pair[0], pair[1]));
    let total: f64 = segments().map(|(from, to)| distance(from, to)).sum();
    if total < RESOLUTION {
        return places.first().copied().into_iter().collect();
    }
    let spacing = total / SPARSE_MARKERS as f64;
    let mut ahead = phase * spacing;
    let mut spread = Vec::new();
    for (from, to) in segments() {
        let length = distance(from, to);
        while ahead < length {
            let share = ahead / length;
            let between = |a: f64, b: f64| a + share * (b - a);
            spread.push((between(from.0, to.0), between(from.1, to.1)));
            ahead += spacing;
        }
        ahead -= length;
    }
    spread
}
