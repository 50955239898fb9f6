//! Plots for pgfplots, with the ranges, ticks and looks of their SVG.

use super::{SMALL_LINE, width};
use crate::exhibit::drawing::{LIMIT_LABEL, Look, Marker, Point, Scale, Scales, Tick};
use crate::exhibit::escape::{latex, one_line};
use crate::exhibit::{Axis, Plot, Stroke};

/// The height of the axes, as a share of the line width.
const HEIGHT: f64 = 0.46;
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
        let mut scales = Scales::fit(self);
        let options = self.axis_options(&mut scales).join(",\n  ");
        let looks = Look::of_each(&self.series);
        let (mut colours, mut body) = (String::new(), String::new());
        for (index, &look) in looks.iter().enumerate() {
            let code = look.colour()[1..].to_uppercase();
            colours += &format!("\\definecolor{{series{index}}}{{HTML}}{{{code}}}\n");
            body += &self.draw_series(index, look, &scales);
        }
        let entry = |style: &str, label: &str| {
            format!(
                "\\addlegendimage{{{style}}}\\addlegendentry{{{}}}\n",
                latex(label)
            )
        };
        for index in self.legend() {
            let (series, look) = (&self.series[index], looks[index]);
            let line = line_style(series.stroke, index, look);
            let style = match series.stroke {
                Stroke::Guide => line,
                Stroke::Area => line + ", area legend",
                _ => format!("{line}, {}", marker_style(index, look)),
            };
            body += &entry(&style, &series.label);
        }
        if self.has_limits() {
            body += &entry(&format!("black!65, {CROSS}"), LIMIT_LABEL);
        }
        format!(
            "% Needs \\usepackage{{pgfplots}}\n% {}\n% {}\n\\noindent\\begin{{tikzpicture}}\n{colours}\
             \\begin{{axis}}[\n  {options}]\n{body}\\end{{axis}}\n\\end{{tikzpicture}}%\n",
            one_line(&self.title),
            one_line(&self.note)
        )
    }

    fn axis_options(&self, scales: &mut Scales) -> Vec<String> {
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
        let margin = widest(&scales.y.ticks(most(&self.y))).max(3.0) + 4.5;
        let across = (1.0 - margin / SMALL_LINE).max(0.25);
        if self.to_scale {
            scales.equalise(across, HEIGHT);
        }
        let is_named = !self.x.names.is_empty();
        let x_ticks = match is_named {
            true => scales.x.ticks(most(&self.x)),
            false => scales.x.ticks_apart(MOST_TICKS, |label| {
                (width(label) + 1.0) / (across * SMALL_LINE)
            }),
        };
        let height = match self.has_bars() {
            true => format!("{:.1}em", 1.3 * scales.y.span()),
            false => format!("{HEIGHT}\\linewidth"),
        };
        let grid = if self.has_bars() {
            "xmajorgrids, log origin=infty"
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
        let mut below = 3.0;
        if is_named {
            options.push("xticklabel style={rotate=90, anchor=east}".to_owned());
            // The legend is placed in ems of the normal type.
            below += 0.85 * widest(&x_ticks);
        }
        let labels = self
            .legend()
            .into_iter()
            .map(|index| self.series[index].label.as_str());
        let labels = labels.chain(self.has_limits().then_some(LIMIT_LABEL));
        let entry = labels.map(width).fold(0.0, f64::max) + SAMPLE_WIDTH;
        let wrapping = match entry > LEGEND_WIDTH {
            true => format!(", text width={}em", LEGEND_WIDTH - SAMPLE_WIDTH),
            false => String::new(),
        };
        options.push(format!(
            "legend columns={}, legend cell align=left,\n  legend style={{at={{(0.5,0)}}, anchor=north, \
             yshift=-{below:.1}em, draw=none, column sep=0.3em, nodes={{inner ysep=1pt{wrapping}}}}}",
            ((LEGEND_WIDTH / entry) as usize).max(1)
        ));
        options
    }

    fn draw_series(&self, index: usize, look: Look, scales: &Scales) -> String {
        let series = &self.series[index];
        let points = scales.points(&series.points);
        let mut text = format!("% {}\n", one_line(&series.label));
        let line = line_style(series.stroke, index, look);
        let ink = match series.stroke {
            Stroke::Bar => "black".to_owned(),
            _ => format!("series{index}"),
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
        let markers = format!("series{index}, only marks, {}", marker_style(index, look));
        text + &add_plot(&markers, &self.marked(index, &points))
            + &add_plot(&format!("{ink}, {CROSS}"), &scales.points(&series.limits))
    }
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

fn line_style(stroke: Stroke, index: usize, look: Look) -> String {
    let colour = format!("series{index}");
    match stroke {
        Stroke::Dots => format!("{colour}, only marks"),
        Stroke::Guide => "black!45".to_owned(),
        Stroke::Area => format!("{colour}, fill={colour}, fill opacity=0.3"),
        Stroke::Bar => format!("{colour}, fill={colour}!55, xbar, bar width=0.8em, bar shift=0pt"),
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

fn marker_style(index: usize, look: Look) -> String {
    let (mark, size, turn) = match look.marker() {
        Marker::Circle => ("*", 1.8, 0),
        Marker::Square => ("square*", 1.6, 0),
        Marker::Up => ("triangle*", 2.4, 0),
        Marker::Diamond => ("diamond*", 2.4, 0),
        Marker::Down => ("triangle*", 2.4, 180),
        Marker::Right => ("triangle*", 2.4, -90),
    };
    let fill = if look.is_hollow() {
        "white".to_owned()
    } else {
        format!("series{index}")
    };
    format!(
        "mark={mark}, mark size={size}pt, mark options={{solid, thin, fill={fill}, rotate={turn}}}"
    )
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
