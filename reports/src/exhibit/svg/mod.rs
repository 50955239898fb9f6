//! Plots as SVG. Text is measured by its length, so drawing needs no fonts.

mod legend;
mod marks;
mod scale;
mod style;

use unicode_width::UnicodeWidthStr;

use super::escape::{one_line, xml};
use super::terminal::wrap;
use super::{Plot, Series};
use scale::Scale;
use style::Look;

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
    let (title, title_height) = title(plot, canvas);
    let area = PlotArea::fit(plot, canvas, title_height + 8.0);
    let looks = Look::of_each(&plot.series);
    let mut body = title + &area.axes(plot);
    for (index, (series, &look)) in plot.series.iter().zip(&looks).enumerate() {
        let phase = (index as f64 + 0.5) / plot.series.len() as f64;
        body += &marks::series(series, look, &area, phase);
    }
    let (legend, height) = legend::draw(&plot.series, &looks, canvas.width, area.bottom() + 58.0);
    let width = canvas.width;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" font-size=\"12\" \
         font-family=\"Helvetica, Arial, sans-serif\" fill=\"#1c2128\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}{legend}</svg>\n",
        xml(&plot.title)
    )
}

fn title(plot: &Plot, canvas: Canvas) -> (String, f64) {
    if !canvas.titled {
        return (String::new(), 0.0);
    }
    let lines = wrap(&one_line(&plot.title), (canvas.width / 8.6) as usize);
    let style = " font-size=\"14\" font-weight=\"bold\"";
    let line = |(i, line): (usize, &String)| text(12.0, 22.0 + LINE * i as f64, style, line);
    let height = 10.0 + LINE * lines.len() as f64;
    (lines.iter().enumerate().map(line).collect(), height)
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    let words = xml(words);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{attributes}>{words}</text>\n")
}

fn widest_label(ticks: &[(f64, String)]) -> f64 {
    let letters = ticks.iter().map(|(_, label)| label.width()).max();
    LETTER * letters.unwrap_or(0) as f64
}

/// The rectangle that holds the data, and the scales along its sides.
struct PlotArea<'a> {
    x: Scale<'a>,
    y: Scale<'a>,
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl<'a> PlotArea<'a> {
    const Y_TICKS: usize = 8;

    fn fit(plot: &'a Plot, canvas: Canvas, top: f64) -> Self {
        let all = |series: &'a Series| series.points.iter().chain(&series.limits);
        let points = || plot.series.iter().flat_map(all);
        let mut x = Scale::fit(&plot.x, points().map(|point| point.0));
        let mut y = Scale::fit(&plot.y, points().map(|point| point.1));
        let left = 30.0 + widest_label(&y.ticks(Self::Y_TICKS)).clamp(28.0, 110.0);
        let (width, height) = (canvas.width - left - 18.0, canvas.area_height);
        if plot.to_scale {
            let unit = (x.span() / width).max(y.span() / height);
            x.widen_to(unit * width);
            y.widen_to(unit * height);
        }
        Self {
            x,
            y,
            left,
            top,
            width,
            height,
        }
    }

    fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// Where the points fall on the canvas, without those that cannot be drawn.
    fn places(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let place = |&(x, y): &(f64, f64)| {
            let across = self.left + self.width * self.x.share(x)?;
            Some((across, self.bottom() - self.height * self.y.share(y)?))
        };
        points.iter().filter_map(place).collect()
    }

    /// As many ticks as leave their labels apart.
    fn x_ticks(&self) -> Vec<(f64, String)> {
        let are_apart = |ticks: &Vec<(f64, String)>| {
            let room = widest_label(ticks) + 8.0;
            let gap = |pair: &[(f64, String)]| (pair[1].0 - pair[0].0).abs() * self.width;
            ticks.windows(2).all(|pair| gap(pair) >= room)
        };
        let mut choices = (1..=10).rev().map(|most| self.x.ticks(most));
        choices.find(are_apart).unwrap_or_default()
    }

    fn axes(&self, plot: &Plot) -> String {
        let (left, top, width, height) = (self.left, self.top, self.width, self.height);
        let centred = " text-anchor=\"middle\"";
        let (mut grid, mut labels) = (String::new(), String::new());
        for (share, label) in self.x_ticks() {
            let x = left + share * width;
            grid += &format!("M{x:.1} {top}v{height}");
            let last_centre = left + width + 16.0 - LETTER * label.width() as f64 / 2.0;
            labels += &text(x.min(last_centre), self.bottom() + 16.0, centred, &label);
        }
        for (share, label) in self.y.ticks(Self::Y_TICKS) {
            let y = self.bottom() - share * height;
            grid += &format!("M{left:.1} {y:.1}h{width:.1}");
            labels += &text(left - 6.0, y + 4.0, " text-anchor=\"end\"", &label);
        }
        let upright = format!("{centred} transform=\"rotate(-90)\"");
        let below = self.bottom() + 35.0;
        labels += &text(left + width / 2.0, below, centred, &plot.x.label);
        labels += &text(-top - height / 2.0, 15.0, &upright, &plot.y.label);
        format!(
            "<path d=\"{grid}\" stroke=\"#e4e7eb\" fill=\"none\"/>\n\
             <rect x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height}\" \
             fill=\"none\" stroke=\"#8c959f\"/>\n{labels}"
        )
    }
}
