//! The lines, bars and markers of one series.

use super::{PlotArea, text, text_width};
use crate::exhibit::drawing::{Key, Look, Marker, Point, Whisker};
use crate::exhibit::{Plot, Stroke, Tile};

const BAR_HEIGHT: f64 = 15.0;

pub(super) fn series(plot: &Plot, index: usize, look: Look, area: &PlotArea) -> String {
    let series = &plot.series[index];
    let places = |points: &[Point]| -> Vec<_> { points.iter().map(|&p| area.place(p)).collect() };
    let points = area.scales.points(&series.points);
    let body = match series.stroke {
        Stroke::Bar => bars(&places(&points), area.left, look),
        Stroke::Steps => line(series.stroke, look, &staircase(&places(&points))),
        stroke => line(stroke, look, &places(&points)),
    };
    let ink = match series.stroke {
        Stroke::Bar => "#1c2128",
        _ => look.colour(),
    };
    let whiskers = area.scales.whiskers(series);
    let whiskers = whiskers.iter().map(|each| whisker(each, area, ink));
    body + &whiskers.collect::<String>()
        + &markers(look, &places(&plot.marked(index, &points)))
        + &crosses(&places(&area.scales.points(&series.limits)), ink)
}

pub(super) fn tile(plot: &Plot, tile: &Tile, key: &Key, area: &PlotArea) -> String {
    let width = area.width / plot.x.names.len() as f64;
    let height = area.height / plot.y.names.len() as f64;
    let x = area.left + width * tile.place.0 as f64;
    let y = area.bottom() - height * (tile.place.1 + 1) as f64;
    let widest = (tile.lines.iter().map(|line| text_width(line))).fold(0.0, f64::max);
    let size = 12.0 * ((width - 4.0) / widest).min(1.0);
    let style = format!(" text-anchor=\"middle\" font-size=\"{size:.1}\"");
    let first = y + height / 2.0 + size * (0.95 - 0.6 * tile.lines.len() as f64);
    let line = |(level, line): (usize, &String)| {
        text(
            x + width / 2.0,
            first + 1.2 * size * level as f64,
            &style,
            line,
        )
    };
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{}\" \
         fill-opacity=\"0.35\" stroke=\"#8c959f\"/>\n{}",
        key.fill(tile),
        tile.lines.iter().enumerate().map(line).collect::<String>()
    )
}

pub(super) fn line(stroke: Stroke, look: Look, places: &[(f64, f64)]) -> String {
    let (colour, width, dashes) = match stroke {
        Stroke::Dots | Stroke::Bar => return String::new(),
        Stroke::Guide => ("#8c959f", 1.2, &[][..]),
        Stroke::Area => (look.colour(), 1.0, &[][..]),
        Stroke::Line | Stroke::Steps => (look.colour(), 1.7, look.dashes()),
    };
    let dashes: Vec<String> = dashes.as_flattened().iter().map(u8::to_string).collect();
    let dashes = match dashes.is_empty() {
        true => "none".to_owned(),
        false => dashes.join(" "),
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

fn bars(ends: &[(f64, f64)], left: f64, look: Look) -> String {
    let bar = |(x, y): &(f64, f64)| {
        format!(
            "<rect x=\"{left:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{BAR_HEIGHT}\" \
             fill=\"{colour}\" fill-opacity=\"0.55\" stroke=\"{colour}\"/>\n",
            y - BAR_HEIGHT / 2.0,
            x - left,
            colour = look.colour()
        )
    };
    ends.iter().map(bar).collect()
}

fn whisker(whisker: &Whisker, area: &PlotArea, colour: &str) -> String {
    let [from, to] = whisker.ends.map(|end| area.place(end));
    let caps: Vec<_> = whisker.caps.iter().map(|&end| area.place(end)).collect();
    let cap = if from.0 == to.0 { "m-3 0h6" } else { "m0 -3v6" };
    let stem = format!("L{:.1} {:.1}", to.0, to.1);
    let [stem, caps] = [
        stamps(&stem, &[from], "none", colour, 1.0),
        stamps(cap, &caps, "none", colour, 1.0),
    ];
    format!("<g opacity=\"0.6\">\n{stem}{caps}</g>\n")
}

fn staircase(places: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let steps = places
        .windows(2)
        .flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
    places.first().copied().into_iter().chain(steps).collect()
}

pub(super) fn markers(look: Look, places: &[(f64, f64)]) -> String {
    let shape = match look.marker() {
        Marker::Circle => "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0 -7.2 0z",
        Marker::Square => "m-3.2 -3.2h6.4v6.4h-6.4z",
        Marker::Up => "m0 -4.6l4.2 7.4h-8.4z",
        Marker::Diamond => "m0 -4.6l4.2 4.6l-4.2 4.6l-4.2 -4.6z",
        Marker::Down => "m0 4.6l4.2 -7.4h-8.4z",
        Marker::Right => "m4.6 0l-7.4 4.2v-8.4z",
    };
    let fill = if look.is_hollow() {
        "#fff"
    } else {
        look.colour()
    };
    stamps(shape, places, fill, look.colour(), 1.3)
}

/// The crosses that mark a limit reached.
pub(super) fn crosses(places: &[(f64, f64)], colour: &str) -> String {
    stamps("m-6 -6l12 12m0 -12l-12 12", places, "none", colour, 1.8)
}

fn stamps(shape: &str, places: &[(f64, f64)], fill: &str, colour: &str, width: f64) -> String {
    if places.is_empty() {
        return String::new();
    }
    let path: String = places
        .iter()
        .map(|(x, y)| format!("M{x:.1} {y:.1}{shape}"))
        .collect();
    format!("<path d=\"{path}\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n")
}
