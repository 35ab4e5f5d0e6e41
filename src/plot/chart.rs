//! Line and scatter charts. A line leads from the end of each series to its name, so that colour is never the only key.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::sketch::{Align, Ink, Pixel, Sketch, text_width};
use super::viewport::{Viewport, bounds_of};
use crate::accuracy::Ellipse;
use crate::diagnostic::decimals::trimmed;
use crate::sorting::Sorting;

/// Pixels between the plotted area and the names.
const LEADER: f64 = 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    #[default]
    Line,
    Dashed,
    Dots,
    /// Many small dots.
    Cloud,
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct Series {
    pub label: String,
    pub points: Vec<[f64; 2]>,
    pub mark: Mark,
    pub colour: usize,
    pub lit: bool,
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, rename_all = "camelCase")]
pub struct Chart {
    pub series: Vec<Series>,
    pub x_label: String,
    pub y_label: String,
    pub log_x: bool,
    pub log_y: bool,

    /// Drawn about the origin with north up; the scales are then equal.
    pub ellipses: Vec<Ellipse>,
}

/// The pixels of the plotted area, and the ends of its x axis.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct ChartFrame {
    pub low: f64,
    pub high: f64,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

struct Axis {
    low: f64,
    high: f64,
    /// The pixels of `low` and of `high`.
    span: [f64; 2],
}

impl Axis {
    fn pixel(&self, value: f64) -> f64 {
        self.span[0] + (value - self.low) / (self.high - self.low) * (self.span[1] - self.span[0])
    }

    fn ticks(&self, most: f64, logarithmic: bool) -> Vec<(f64, String)> {
        let written = |value: f64| {
            if value != 0.0 && !(1e-4..1e6).contains(&value.abs()) {
                format!("{:e}", value as f32)
            } else {
                trimmed(value, 9)
            }
        };
        if logarithmic && self.high - self.low > 0.5 {
            let digits: &[f64] = if (self.high - self.low) * 3.0 < most { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let powers = (self.low.floor() as i32..=self.high as i32)
                .step_by(((self.high - self.low) / most).ceil().max(1.0) as usize);
            let values = powers.flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
            return values
                .filter(|value| (self.low..=self.high).contains(&value.log10()))
                .map(|value| (self.pixel(value.log10()), written(value)))
                .collect();
        }
        let [low, high] = [self.low, self.high].map(|end| if logarithmic { 10_f64.powf(end) } else { end });
        let values = RangedCoordf64::from(low..high).key_points(most.max(3.0) as usize);
        values
            .into_iter()
            .map(|value| (self.pixel(if logarithmic { value.log10() } else { value }), written(value)))
            .collect()
    }
}

/// Never empty, nor so narrow that rounding noise fills it.
fn padded(low: f64, high: f64, part: f64) -> (f64, f64) {
    let margin = ((high - low) * part).max(1e-6 * low.abs().max(high.abs()));
    if high - low > 1e-9 { (low - margin, high + margin) } else { (low - 1.0, high + 1.0) }
}

impl Chart {
    fn placed(&self, series: &Series) -> Vec<[f64; 2]> {
        let place = |&[x, y]: &[f64; 2]| {
            [if self.log_x { x.log10() } else { x }, if self.log_y { y.log10() } else { y }]
        };
        series.points.iter().map(place).filter(|point| point.iter().all(|part| part.abs() < 1e100)).collect()
    }

    fn axes(&self, viewport: &Viewport, size: f64) -> [Axis; 2] {
        let reach = self.ellipses.iter().flat_map(|ellipse| [[ellipse.a; 2], [-ellipse.a; 2]]);
        let [left, bottom, right, top] =
            bounds_of(self.series.iter().flat_map(|series| self.placed(series)).chain(reach));
        let labels = self
            .series
            .iter()
            .map(|series| text_width(&series.label, size))
            .fold(0.0, f64::max)
            .min(0.35 * viewport.width);
        let ((low, high), (least, most)) = (padded(left, right, 0.0), padded(bottom, top, 0.06));
        let mut y = Axis { low: least, high: most, span: [viewport.height - 1.8 * size, 1.7 * size] };
        let tick_width =
            y.ticks(6.0, self.log_y).iter().map(|tick| text_width(&tick.1, size)).fold(2.0 * size, f64::max);
        let mut x = Axis {
            low,
            high,
            span: [
                tick_width + 10.0,
                viewport.width - labels.max(text_width(&self.x_label, size) + size) - LEADER - 8.0,
            ],
        };
        if !self.ellipses.is_empty() {
            let per_pixel = [&x, &y]
                .map(|axis| 2.1 * axis.high.max(-axis.low) / (axis.span[1] - axis.span[0]).abs())
                .into_iter()
                .fold(0.0, f64::max);
            for axis in [&mut x, &mut y] {
                axis.high = per_pixel * (axis.span[1] - axis.span[0]).abs() / 2.0;
                axis.low = -axis.high;
            }
        }
        [x, y]
    }

    /// There is no frame where the viewport is too small to draw in.
    pub fn draw(&self, viewport: &Viewport) -> (Sketch, Option<ChartFrame>) {
        let (mut sketch, size) = (Sketch::new(viewport), 0.8 * viewport.font_size);
        if viewport.width < 12.0 * size || viewport.height < 5.0 * size {
            return (sketch, None);
        }
        let [x, y] = self.axes(viewport, size);
        let localised = |text: String| viewport.language.localise(text).replace('-', "−");
        for (at, text) in x.ticks((x.span[1] - x.span[0]) / (4.5 * size), self.log_x) {
            sketch.stroke(&[[at, y.span[0]], [at, y.span[1]]], Ink::Faint, 1.0);
            sketch.text(&localised(text), [at, y.span[0] + size], size, Ink::Line, Align::Centre);
        }
        for (at, text) in y.ticks((y.span[0] - y.span[1]) / (1.4 * size), self.log_y) {
            sketch.stroke(
                &[[x.span[0], at], [x.span[1], at]],
                if text == "0" { Ink::Line } else { Ink::Faint },
                1.0,
            );
            sketch.text(&localised(text), [x.span[0] - 5.0, at], size, Ink::Line, Align::Right);
        }
        sketch.text(&self.y_label, [4.0, 0.75 * size], size, Ink::Text, Align::Left);
        sketch.text(&self.x_label, [viewport.width - 4.0, y.span[0] + size], size, Ink::Text, Align::Right);

        let crowded = self.series.len() > 24;
        let mut ends = Vec::new();
        for series in self
            .series
            .iter()
            .filter(|series| !series.lit)
            .chain(self.series.iter().filter(|series| series.lit))
        {
            let points: Vec<Pixel> =
                self.placed(series).into_iter().map(|point| [x.pixel(point[0]), y.pixel(point[1])]).collect();
            let ink = Ink::Series(series.colour);
            match series.mark {
                Mark::Line => sketch.stroke(
                    &points,
                    ink,
                    if series.lit {
                        4.0
                    } else if crowded {
                        0.75
                    } else {
                        1.75
                    },
                ),
                Mark::Dashed => sketch.dashed(&points, ink, 1.5),
                Mark::Dots => points.iter().for_each(|&at| sketch.dot(at, 3.5, ink, 1.0)),
                Mark::Cloud => points.iter().for_each(|&at| sketch.dot(at, 1.75, ink, 0.45)),
            }
            ends.extend(points.last().filter(|_| !series.label.is_empty()).map(|&last| (last, series)));
        }
        for ellipse in &self.ellipses {
            let outline = ellipse.corners(72).map(|[north, east]| [x.pixel(east), y.pixel(north)]);
            sketch.outline(&outline.collect::<Vec<Pixel>>(), Ink::Text, 1.75);
        }
        draw_names(&mut sketch, ends, x.span[1] + LEADER, [0.6 * size, y.span[0]], size);
        let ([left, right], [bottom, top]) = (x.span, y.span);
        (sketch, Some(ChartFrame { low: x.low, high: x.high, left, right, top, bottom }))
    }
}

/// Spreads the names apart. Where they cannot all fit, the outermost and the lit ones stay.
fn draw_names(
    sketch: &mut Sketch,
    mut ends: Vec<(Pixel, &Series)>,
    x: f64,
    [top, bottom]: [f64; 2],
    size: f64,
) {
    ends.order_by(|a, b| a.0[1].total_cmp(&b.0[1]));
    let (count, room) = (ends.len(), ((bottom - top) / size) as usize + 1);
    let outer = ((room - 1) / 2).max(1);
    let kept = |(place, end): &(usize, (Pixel, &Series))| {
        count <= room || end.1.lit || *place < outer || *place >= count - outer
    };
    let mut floor = top;
    let spread = |(_, (end, series)): (usize, (Pixel, _))| {
        let y = end[1].max(floor);
        floor = y + size;
        (y, end, series)
    };
    let names: Vec<(f64, Pixel, &Series)> = ends.into_iter().enumerate().filter(kept).map(spread).collect();
    let mut ceiling = bottom;
    for (y, end, series) in names.into_iter().rev() {
        let (y, ink) = (y.min(ceiling), Ink::Series(series.colour));
        ceiling = y - size;
        sketch.dashed(&[end, [x - LEADER, end[1]]], ink, 0.75);
        sketch.stroke(&[[x - LEADER, end[1]], [x - 2.0, y]], ink, 1.0);
        sketch.text(&series.label, [x, y], size, ink, Align::Left);
    }
}
