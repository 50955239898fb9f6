//! Plots for pgfplots, with the ranges, ticks and looks of their SVG.

use super::{SMALL_LINE, width};
use crate::exhibit::drawing::{Key, LIMIT_LABEL, Look, Marker, Point, Scale, Scales, Tick};
use crate::exhibit::escape::{latex, one_line};
use crate::exhibit::{Axis, Plot, Series, Stroke, Tile};

/// The height of the axes, as a share of the line width.
const HEIGHT: f64 = 0.46;
const PANEL_HEIGHT: f64 = 0.55;
const MOST_TICKS: usize = 7;
/// The most names along an axis that is not one of bars.
const MOST_NAMES: usize = 20;
/// In ems: the room for a legend under the axes, and for the sample line of each entry.
const LEGEND_WIDTH: f64 = 30.0;
const SAMPLE_WIDTH: f64 = 3.6;
const CROSS: &str = "only marks, mark=x, mark size=4pt, line width=0.8pt";

impl Plot {
    /// A `tikzpicture` to `\input`, as wide as the line. It needs pgfplots, and leaves the title to your caption.
    pub fn to_pgfplots(&self) -> String {
        let key = Key::of(self);
        let mut text = format!(
            "% Needs \\usepackage{{pgfplots}}\n% {}\n% {}\n",
            one_line(&self.title),
            one_line(&self.note)
        );
        let across = self.panels_across();
        let share = if across > 1 { 0.48 } else { 1.0 };
        for row in self.panels.chunks(across) {
            let panel = |panel: &Self| {
                format!(
                    "\\begin{{minipage}}[t]{{{share}\\linewidth}}\\raggedright{{\\footnotesize\\itshape {}\\par}}\n{}\\end{{minipage}}\\hfill%\n",
                    latex(&panel.title),
                    panel.picture(&key, share)
                )
            };
            text += &format!(
                "\\noindent{}\\par\\smallskip\n",
                row.iter().map(panel).collect::<String>()
            );
        }
        if self.panels.is_empty() {
            text += &format!("\\noindent{}\\par\n", self.picture(&key, 1.0));
        }
        text + &legend(&key)
    }

    /// Its axes and what is on them, in this `share` of the page's line.
    fn picture(&self, key: &Key, share: f64) -> String {
        let mut scales = Scales::fit(self);
        let options = self.axis_options(&mut scales, share).join(",\n  ");
        let series = self.series.iter().enumerate();
        let series =
            series.map(|(index, series)| self.draw_series(index, key.look(&series.label), &scales));
        let body: String = series
            .chain(self.tiles.iter().map(|tile| draw_tile(tile, key)))
            .collect();
        format!(
            "\\begin{{tikzpicture}}\n\\begin{{axis}}[\n  {options}]\n{body}\\end{{axis}}\n\\end{{tikzpicture}}%\n"
        )
    }

    fn axis_options(&self, scales: &mut Scales, share: f64) -> Vec<String> {
        let line = share * SMALL_LINE;
        let tallness = if share < 0.5 { PANEL_HEIGHT } else { HEIGHT };
        let most = |axis: &Axis| match axis.names.len() {
            0 => MOST_TICKS,
            names if self.has_bars() => names,
            _ => MOST_NAMES,
        };
        let widest = |ticks: &[Tick]| {
            ticks
                .iter()
                .map(|tick| width(&tick.label))
                .fold(0.0, f64::max)
        };
        let margin = widest(&scales.y.ticks(most(&self.y))).max(3.0)
            + if self.y.label.is_empty() { 1.0 } else { 4.5 };
        let across = (1.0 - margin / line).max(0.25);
        if self.to_scale {
            scales.equalise(across, tallness);
        }
        let is_named = !self.x.names.is_empty();
        let x_ticks = match is_named {
            true => scales.x.ticks(most(&self.x)),
            false => scales
                .x
                .ticks_apart(MOST_TICKS, |label| (width(label) + 1.0) / (across * line)),
        };
        let height = match self.has_bars() {
            true => format!("{:.1}em", 1.05 * scales.y.span()),
            false if !self.tiles.is_empty() => format!("{:.1}em", 2.9 * scales.y.span()),
            false => format!("{tallness}\\linewidth"),
        };
        let grid = if self.has_bars() {
            "xmajorgrids, log origin=infty"
        } else if !self.tiles.is_empty() {
            "grid=none"
        } else {
            "grid=major"
        };
        let mut options = vec![
            format!("scale only axis, width={across:.3}\\linewidth, height={height}"),
            format!("font=\\footnotesize, {grid}, grid style={{black!10}}, scaled ticks=false"),
            "xlabel near ticks, ylabel near ticks, tick style={draw=none}".to_owned(),
            one_axis('x', &self.x, &scales.x, &x_ticks),
            one_axis('y', &self.y, &scales.y, &scales.y.ticks(most(&self.y))),
        ];
        if is_named && widest(&x_ticks) * x_ticks.len() as f64 > 0.8 * across * line {
            options.push("xticklabel style={rotate=90, anchor=east}".to_owned());
        }
        options
    }

    fn draw_series(&self, index: usize, look: Look, scales: &Scales) -> String {
        let series = &self.series[index];
        let points = scales.points(&series.points);
        let mut text = format!("% {}\n", one_line(&series.label));
        let line = line_style(series.stroke, look);
        let colour = colour(look.colour());
        let ink = match series.stroke {
            Stroke::Bar => "black",
            _ => &colour,
        };
        match series.stroke {
            Stroke::Dots => {}
            Stroke::Steps => text += &add_plot(&format!("{line}, const plot"), &points),
            _ => text += &add_plot(&line, &points),
        }
        let cap = if self.has_bars() { "|" } else { "-" };
        for whisker in scales.whiskers(series) {
            text += &add_plot(&format!("{ink}, thin, opacity=0.6"), &whisker.ends);
            text += &add_plot(
                &format!("{ink}, thin, opacity=0.6, only marks, mark={cap}"),
                &whisker.caps,
            );
        }
        let markers = format!("{colour}, only marks, {}", marker_style(look));
        text + &add_plot(&markers, &self.marked(index, &points))
            + &add_plot(&format!("{ink}, {CROSS}"), &scales.points(&series.limits))
    }
}

/// The legend, as the only thing shown of an empty axis.
fn legend(key: &Key) -> String {
    let entry = |series: &&Series| {
        let look = key.look(&series.label);
        let line = line_style(series.stroke, look);
        let style = match series.stroke {
            Stroke::Guide => line,
            Stroke::Area => line + ", area legend",
            _ => format!("{line}, {}", marker_style(look)),
        };
        (style, series.label.clone())
    };
    let mut entries: Vec<(String, String)> = key.legend.iter().map(entry).collect();
    entries.extend((key.has_limits).then(|| (format!("black!65, {CROSS}"), LIMIT_LABEL.into())));
    let Some(widest) = entries
        .iter()
        .map(|(_, label)| width(label) + SAMPLE_WIDTH)
        .reduce(f64::max)
    else {
        return String::new();
    };
    let wrapping = match widest > LEGEND_WIDTH {
        true => format!(", text width={}em", LEGEND_WIDTH - SAMPLE_WIDTH),
        false => String::new(),
    };
    let entry = |(style, label): &(String, String)| {
        format!(
            "\\addlegendimage{{{style}}}\\addlegendentry{{{}}}\n",
            latex(label)
        )
    };
    format!(
        "\\nobreak\\centerline{{\\begin{{tikzpicture}}\n\\begin{{axis}}[hide axis, scale only axis, width=1pt, height=1pt, \
         xmin=0, xmax=1, ymin=0, ymax=1,\n  font=\\footnotesize, legend columns={}, legend cell align=left,\n  \
         legend style={{anchor=north, draw=none, column sep=0.3em, nodes={{inner ysep=1pt{wrapping}}}}}]\n\
         {}\\end{{axis}}\n\\end{{tikzpicture}}}}%\n",
        ((LEGEND_WIDTH / widest) as usize).max(1),
        entries.iter().map(entry).collect::<String>()
    )
}

fn draw_tile(tile: &Tile, key: &Key) -> String {
    let (x, y) = (tile.place.0 as f64, tile.place.1 as f64);
    let lines: Vec<String> = tile.lines.iter().map(|line| latex(line)).collect();
    format!(
        "\\filldraw[{}, fill opacity=0.35, draw=black!45] (axis cs:{},{}) rectangle (axis cs:{},{});\n\
         \\node[align=center, font=\\scriptsize] at (axis cs:{x},{y}) {{{}}};\n",
        colour(key.fill(tile)),
        x - 0.5,
        y - 0.5,
        x + 0.5,
        y + 0.5,
        lines.join("\\\\")
    )
}

/// The option that sets a colour such as `#0072b2`.
fn colour(code: &str) -> String {
    let part = |at: usize| u8::from_str_radix(&code[at..at + 2], 16).unwrap_or(0);
    format!(
        "color={{rgb,255:red,{};green,{};blue,{}}}",
        part(1),
        part(3),
        part(5)
    )
}

fn one_axis(letter: char, axis: &Axis, scale: &Scale, ticks: &[Tick]) -> String {
    let list =
        |item: &dyn Fn(&Tick) -> String| ticks.iter().map(item).collect::<Vec<_>>().join(",");
    let label = |tick: &Tick| match tick.label.split_once('e').filter(|_| axis.names.is_empty()) {
        None => format!("{{{}}}", latex(&tick.label)),
        Some((factor, rest)) => {
            let (power, unit) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
            let factor = if factor == "1" {
                String::new()
            } else {
                format!("{factor}\\cdot")
            };
            format!("{{${factor}10^{{{power}}}${}}}", latex(unit))
        }
    };
    let values = match ticks.is_empty() {
        true => "\\empty".to_owned(),
        false => list(&|tick| number(tick.value)),
    };
    format!(
        "{letter}mode={}, {letter}min={}, {letter}max={}, {letter}label={{{}}},\n  \
         {letter}tick={{{values}}}, {letter}ticklabels={{{}}}",
        if axis.log { "log" } else { "normal" },
        number(scale.value(0.0)),
        number(scale.value(1.0)),
        latex(&axis.label),
        list(&label)
    )
}

fn line_style(stroke: Stroke, look: Look) -> String {
    let colour = colour(look.colour());
    match stroke {
        Stroke::Dots => format!("{colour}, only marks"),
        Stroke::Guide => "black!45".to_owned(),
        Stroke::Area => format!("{colour}, fill, fill opacity=0.3"),
        Stroke::Bar => {
            format!("{colour}, fill, fill opacity=0.55, xbar, bar width=0.7em, bar shift=0pt")
        }
        Stroke::Line | Stroke::Steps if look.dashes().is_empty() => format!("{colour}, thick"),
        Stroke::Line | Stroke::Steps => {
            let dash = |[on, off]: &[u8; 2]| {
                format!(
                    "on {}pt off {}pt",
                    f64::from(*on) / 2.0,
                    f64::from(*off) / 2.0
                )
            };
            let dashes: Vec<String> = look.dashes().iter().map(dash).collect();
            format!("{colour}, thick, dash pattern={}", dashes.join(" "))
        }
    }
}

fn marker_style(look: Look) -> String {
    let (mark, size, turn) = match look.marker() {
        Marker::Circle => ("*", 1.8, 0),
        Marker::Square => ("square*", 1.6, 0),
        Marker::Up => ("triangle*", 2.4, 0),
        Marker::Diamond => ("diamond*", 2.4, 0),
        Marker::Down => ("triangle*", 2.4, 180),
        Marker::Right => ("triangle*", 2.4, -90),
    };
    let fill = if look.is_hollow() { " fill=white," } else { "" };
    format!("mark={mark}, mark size={size}pt, mark options={{solid, thin,{fill} rotate={turn}}}")
}

fn add_plot(style: &str, points: &[Point]) -> String {
    if points.is_empty() {
        return String::new();
    }
    let pair = |point: &Point| format!("({},{})", number(point.value.0), number(point.value.1));
    let line = |points: &[Point]| points.iter().map(pair).collect::<Vec<_>>().join(" ");
    let lines: Vec<String> = points.chunks(4).map(line).collect();
    format!(
        "\\addplot[{style}, forget plot] coordinates {{\n  {}}};\n",
        lines.join("\n  ")
    )
}

/// To the eight digits that pgfplots can use.
fn number(value: f64) -> String {
    format!("{:e}", format!("{value:.7e}").parse().unwrap_or(value))
}
