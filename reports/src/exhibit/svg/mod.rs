//! Plots as SVG. Text is measured by its length, so drawing needs no fonts.

mod legend;
mod marks;

use unicode_width::UnicodeWidthStr;

use super::Plot;
use super::drawing::{Key, Point, Scales, Tick};
use super::escape::{one_line, xml};
use super::terminal::wrap;

/// A generous mean width of a character, at the font size of 12.
const LETTER: f64 = 6.9;
const LINE: f64 = 18.0;

/// Where a plot will be shown.
#[derive(Clone, Copy)]
pub(super) struct Canvas {
    width: f64,
    area_height: f64,
    titled: bool,
}

impl Canvas {
    const FILE: Self = Self::new(720.0, 360.0, true);
    const PANEL: Self = Self::new(500.0, 230.0, false);
    pub(super) const PAGE: Self = Self::new(560.0, 290.0, false);
    pub(super) const PHONE: Self = Self::new(360.0, 240.0, false);

    const fn new(width: f64, area_height: f64, titled: bool) -> Self {
        Self {
            width,
            area_height,
            titled,
        }
    }
}

impl Plot {
    /// The plot as an SVG file, with its title and legend.
    pub fn to_svg(&self) -> String {
        draw(self, Canvas::FILE)
    }
}

pub(super) fn draw(plot: &Plot, canvas: Canvas) -> String {
    let across = if canvas.width < Canvas::PAGE.width {
        1
    } else {
        plot.panels_across()
    };
    let panel = match across {
        1 => canvas,
        _ => Canvas::PANEL,
    };
    let width = panel.width * across as f64;
    let key = Key::of(plot);
    let (mut body, mut top) = match canvas.titled {
        true => heading(&plot.title, 14.0, width, 0.0),
        false => (String::new(), 0.0),
    };
    for row in plot.parts().chunks(across) {
        let title = |part: &Plot| match plot.panels.is_empty() {
            true => (String::new(), top),
            false => heading(&part.title, 12.0, panel.width, top),
        };
        let below_titles = row.iter().map(|part| title(part).1).fold(top, f64::max);
        let mut bottom = top;
        for (place, part) in row.iter().enumerate() {
            let area = PlotArea::fit(part, panel, below_titles + 8.0);
            body += &format!(
                "<g transform=\"translate({})\">\n",
                panel.width * place as f64
            );
            body += &(title(part).0 + &area.axes(part));
            body.extend(
                part.tiles
                    .iter()
                    .map(|tile| marks::tile(part, tile, &key, &area)),
            );
            for (index, series) in part.series.iter().enumerate() {
                body += &marks::series(part, index, key.look(&series.label), &area);
            }
            body += "</g>\n";
            bottom = bottom.max(area.x_label_line());
        }
        top = bottom + 3.0;
    }
    let (legend, height) = legend::draw(&key, width, top + 20.0);
    let height = height.ceil();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" font-size=\"12\" \
         font-family=\"Helvetica, Arial, sans-serif\" fill=\"#1c2128\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}{legend}</svg>\n",
        xml(&plot.title)
    )
}

/// Bold `words` in type of this `size`, from `top` down, and where they end.
fn heading(words: &str, size: f64, width: f64, top: f64) -> (String, f64) {
    let lines = wrap(&one_line(words), (width / (0.61 * size)) as usize);
    let style = format!(" font-size=\"{size}\" font-weight=\"bold\"");
    let line = |(i, line): (usize, &String)| text(12.0, top + 22.0 + LINE * i as f64, &style, line);
    let bottom = top + 10.0 + LINE * lines.len() as f64;
    (lines.iter().enumerate().map(line).collect(), bottom)
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    let words = xml(words);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{attributes}>{words}</text>\n")
}

fn text_width(label: &str) -> f64 {
    LETTER * label.width() as f64
}

fn widest_label(ticks: &[Tick]) -> f64 {
    ticks
        .iter()
        .map(|tick| text_width(&tick.label))
        .fold(0.0, f64::max)
}

/// The rectangle that holds the data, and the scales along its sides.
struct PlotArea<'a> {
    scales: Scales<'a>,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
    /// Whether the names along the horizontal axis are turned on end, so that each is whole.
    has_upright_names: bool,
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl<'a> PlotArea<'a> {
    const Y_TICKS: usize = 8;
    const BAR_SPACING: f64 = 25.0;
    const TILE_HEIGHT: f64 = 54.0;

    fn fit(plot: &'a Plot, canvas: Canvas, top: f64) -> Self {
        let mut scales = Scales::fit(plot);
        let (y_ticks, height, margin, widest) = match plot.has_bars() {
            true => (
                plot.y.names.len(),
                Self::BAR_SPACING * scales.y.span(),
                12.0,
                0.42 * canvas.width,
            ),
            false if !plot.tiles.is_empty() => (
                plot.y.names.len(),
                Self::TILE_HEIGHT * scales.y.span(),
                30.0,
                110.0,
            ),
            false => (Self::Y_TICKS, canvas.area_height, 30.0, 110.0),
        };
        let left = margin + widest_label(&scales.y.ticks(y_ticks)).clamp(28.0, widest);
        let width = canvas.width - left - 18.0;
        if plot.to_scale {
            scales.equalise(width, height);
        }
        let names = plot.x.names.len();
        let mut x_ticks = scales
            .x
            .ticks_apart(10, |label| (text_width(label) + 8.0) / width);
        let has_upright_names =
            names > 0 && (x_ticks.len() < names || widest_label(&x_ticks) > 2.0 * left);
        if has_upright_names {
            x_ticks = scales.x.ticks((width / LINE) as usize);
        }
        Self {
            y_ticks: scales.y.ticks(y_ticks),
            x_ticks,
            has_upright_names,
            scales,
            left,
            top,
            width,
            height,
        }
    }

    fn bottom(&self) -> f64 {
        self.top + self.height
    }

    fn x_label_line(&self) -> f64 {
        match self.has_upright_names {
            true => self.bottom() + 24.0 + 1.12 * widest_label(&self.x_ticks),
            false => self.bottom() + 35.0,
        }
    }

    fn place(&self, point: Point) -> (f64, f64) {
        let (across, up) = point.share;
        (
            self.left + self.width * across,
            self.bottom() - self.height * up,
        )
    }

    fn axes(&self, plot: &Plot) -> String {
        let (left, top, width, height) = (self.left, self.top, self.width, self.height);
        let (centred, flush_right) = (" text-anchor=\"middle\"", " text-anchor=\"end\"");
        let upright = |anchor: &str| format!("{anchor} transform=\"rotate(-90)\"");
        let (mut grid, mut labels) = (String::new(), String::new());
        for Tick { share, label, .. } in &self.x_ticks {
            let x = left + share * width;
            if plot.tiles.is_empty() {
                grid += &format!("M{x:.1} {top}v{height:.1}");
            }
            let last_centre = left + width + 16.0 - text_width(label) / 2.0;
            labels += &match self.has_upright_names {
                true => text(-self.bottom() - 6.0, x + 4.0, &upright(flush_right), label),
                false => text(x.min(last_centre), self.bottom() + 16.0, centred, label),
            };
        }
        for Tick { share, label, .. } in &self.y_ticks {
            let y = self.bottom() - share * height;
            if !plot.has_bars() && plot.tiles.is_empty() {
                grid += &format!("M{left:.1} {y:.1}h{width:.1}");
            }
            let lines = wrap(&one_line(label), (left / LETTER) as usize - 1);
            let first = y + 10.0 - 6.0 * lines.len() as f64;
            for (level, line) in lines.iter().enumerate() {
                labels += &text(left - 6.0, first + 12.0 * level as f64, flush_right, line);
            }
        }
        labels += &text(
            left + width / 2.0,
            self.x_label_line(),
            centred,
            &plot.x.label,
        );
        labels += &text(-top - height / 2.0, 15.0, &upright(centred), &plot.y.label);
        format!(
            "<path d=\"{grid}\" stroke=\"#e4e7eb\" fill=\"none\"/>\n\
             <rect x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height:.1}\" \
             fill=\"none\" stroke=\"#8c959f\"/>\n{labels}"
        )
    }
}
