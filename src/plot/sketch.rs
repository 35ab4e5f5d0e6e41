//! Shapes in CSS pixels, and their painting through any plotters backend.

use plotters::prelude::SVGBackend;
use plotters::style::{RGBAColor, ShapeStyle};
use plotters_backend::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendTextStyle, DrawingBackend, DrawingErrorKind, FontFamily,
};

use super::viewport::Viewport;
use crate::report::paper::{Mark, Picture};

/// Plotters draws at whole coordinates, so shapes are painted this much larger and scaled back down.
pub const SUBPIXELS: f64 = 8.0;

pub type Pixel = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Paper,
    Text,
    Line,
    Faint,
    Accent,
    Highlight,
    Alarm,
    Series(usize),
}

impl Ink {
    /// The series follow Okabe and Ito's palette, darkened on white to keep their contrast.
    fn rgb(self, dark: bool) -> (u8, u8, u8) {
        const SERIES: [[u32; 2]; 8] = [
            [0x0072b2, 0x56b4e9],
            [0xc25400, 0xff9d57],
            [0x00805d, 0x3ddc9f],
            [0xa8467f, 0xf19cc9],
            [0x8a6d00, 0xf0e442],
            [0x5b4bc4, 0xb3a7ff],
            [0x444c56, 0xc9d1d9],
            [0xb3261e, 0xff8a80],
        ];
        let pair = match self {
            Self::Paper => [0xffffff, 0x161b22],
            Self::Text => [0x1b2430, 0xe8edf3],
            Self::Line => [0x5b6778, 0x93a1b3],
            Self::Faint => [0xdde2e9, 0x303845],
            Self::Accent => [0x0b62a4, 0x6cb8f5],
            Self::Highlight => [0xe08600, 0xffb84d],
            Self::Alarm => [0xc62828, 0xff7b72],
            Self::Series(index) => SERIES[index % SERIES.len()],
        };
        let [_, red, green, blue] = u32::to_be_bytes(pair[usize::from(dark)]);
        (red, green, blue)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Stroke { points: Vec<Pixel>, width: f64 },
    Fill { points: Vec<Pixel>, opacity: f64 },
    Dot { centre: Pixel, radius: f64, opacity: f64 },
    Text { text: String, at: Pixel, size: f64, align: Align },
}

pub struct Sketch {
    pub size: Pixel,
    dark: bool,
    /// The corners of what lines and areas are cut to, where that is not the whole.
    window: Option<[Pixel; 2]>,
    pub shapes: Vec<(Ink, Shape)>,
}

pub fn along(from: Pixel, angle: f64, length: f64) -> Pixel {
    [from[0] + length * angle.sin(), from[1] - length * angle.cos()]
}

/// Clockwise from up, in radians, like an azimuth.
pub fn bearing(from: Pixel, to: Pixel) -> f64 {
    (to[0] - from[0]).atan2(from[1] - to[1])
}

pub fn distance(from: Pixel, to: Pixel) -> f64 {
    ((to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2)).sqrt()
}

pub fn between(from: Pixel, to: Pixel, part: f64) -> Pixel {
    [0, 1].map(|axis| from[axis] + part * (to[axis] - from[axis]))
}

impl Sketch {
    pub fn new(viewport: &Viewport) -> Self {
        Self {
            size: [viewport.width, viewport.height],
            dark: viewport.dark,
            window: None,
            shapes: Vec::new(),
        }
    }

    pub fn within(&mut self, window: [Pixel; 2], draw: impl FnOnce(&mut Self)) {
        self.window = Some(window);
        draw(self);
        self.window = None;
    }

    pub fn shows(&self, at: Pixel, margin: f64) -> bool {
        (0..2).all(|axis| (-margin..=self.size[axis] + margin).contains(&at[axis]))
    }

    /// The part of a segment that is near the picture, so that far ends fit a backend's integers.
    fn clip(&self, from: Pixel, to: Pixel) -> Option<[Pixel; 2]> {
        const MARGIN: f64 = 20.0;
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        let window = self.window.unwrap_or([[-MARGIN; 2], self.size.map(|side| side + MARGIN)]);
        for axis in 0..2 {
            let [low, high] = window.map(|corner| (corner[axis] - from[axis]) / (to[axis] - from[axis]));
            (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
        }
        (enter <= leave && distance(from, to).is_finite()).then(|| {
            [
                if enter > 0.0 { between(from, to, enter) } else { from },
                if leave < 1.0 { between(from, to, leave) } else { to },
            ]
        })
    }

    pub fn stroke(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        let mut run: Vec<Pixel> = Vec::new();
        for pair in points.windows(2) {
            let Some([from, to]) = self.clip(pair[0], pair[1]) else { continue };
            if run.last().is_some_and(|&last| last != from) {
                self.shapes.push((ink, Shape::Stroke { points: std::mem::take(&mut run), width }));
            }
            run.extend(run.is_empty().then_some(from));
            run.push(to);
        }
        self.shapes.extend((!run.is_empty()).then_some((ink, Shape::Stroke { points: run, width })));
    }

    pub fn dashed(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        const PERIOD: f64 = 11.0;
        let mut travelled = 0.0_f64;
        for pair in points.windows(2) {
            let Some([from, to]) = self.clip(pair[0], pair[1]) else { continue };
            let (length, mut start) = (distance(from, to), -(travelled % PERIOD));
            while start < length {
                if start + 0.6 * PERIOD > 0.0 {
                    self.stroke(
                        &[start.max(0.0), (start + 0.6 * PERIOD).min(length)]
                            .map(|part| between(from, to, part / length)),
                        ink,
                        width,
                    );
                }
                start += PERIOD;
            }
            travelled += length;
        }
    }

    pub fn fill(&mut self, points: &[Pixel], ink: Ink, opacity: f64) {
        let mut points = points.to_vec();
        for (corner, side) in self.window.into_iter().flatten().zip([1.0, -1.0]) {
            for axis in 0..2 {
                points = cut(&points, |point| side * (point[axis] - corner[axis]));
            }
        }
        self.shapes.extend((!points.is_empty()).then_some((ink, Shape::Fill { points, opacity })));
    }

    pub fn outline(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        self.stroke(&[points, &points[..points.len().min(2)]].concat(), ink, width);
    }

    pub fn dot(&mut self, centre: Pixel, radius: f64, ink: Ink, opacity: f64) {
        self.shapes
            .extend(self.shows(centre, radius).then_some((ink, Shape::Dot { centre, radius, opacity })));
    }

    pub fn ring(&mut self, centre: Pixel, radius: f64, ink: Ink, width: f64) {
        self.outline(&polygon(centre, radius, 24), ink, width);
    }

    pub fn text(&mut self, text: &str, at: Pixel, size: f64, ink: Ink, align: Align) {
        let text = text.chars().take(60).map(crate::report::markup::printable).collect();
        self.shapes.extend(self.shows(at, 100.0).then_some((ink, Shape::Text { text, at, size, align })));
    }

    /// Text on a patch of paper, for where it may cross a line.
    pub fn label(&mut self, text: &str, at: Pixel, size: f64, ink: Ink, align: Align) {
        let width = text_width(text, size) + 4.0;
        let left = at[0] - [2.0, width / 2.0, width - 2.0][align as usize];
        let (top, bottom) = (at[1] - 0.6 * size, at[1] + 0.55 * size);
        if self.shows(at, 100.0) {
            self.fill(
                &[[left, top], [left + width, top], [left + width, bottom], [left, bottom]],
                Ink::Paper,
                0.8,
            );
        }
        self.text(text, at, size, ink, align);
    }

    pub fn paint<B: DrawingBackend>(&self, backend: &mut B) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        let place = |[x, y]: Pixel| -> BackendCoord {
            [x, y].map(|part| (part.clamp(-1e6, 1e6) * SUBPIXELS).round() as i32).into()
        };
        for (ink, shape) in &self.shapes {
            let (red, green, blue) = ink.rgb(self.dark);
            let style = |opacity: f64, width: f64| ShapeStyle {
                color: RGBAColor(red, green, blue, opacity),
                filled: width == 0.0,
                stroke_width: (width * SUBPIXELS) as u32,
            };
            match shape {
                Shape::Stroke { points, width } => {
                    backend.draw_path(points.iter().copied().map(place), &style(1.0, *width))?
                }
                Shape::Fill { points, opacity } => {
                    backend.fill_polygon(points.iter().copied().map(place), &style(*opacity, 0.0))?
                }
                Shape::Dot { centre, radius, opacity } => backend.draw_circle(
                    place(*centre),
                    (radius * SUBPIXELS) as u32,
                    &style(*opacity, 0.0),
                    true,
                )?,
                Shape::Text { text, at, size, align } => {
                    backend.draw_text(
                        text,
                        &Lettering { size: size * SUBPIXELS, rgb: (red, green, blue), align: *align },
                        place(*at),
                    )?;
                }
            }
        }
        backend.present()
    }

    /// Strokes of one sort that follow one another become one mark, so that a large network stays few shapes.
    pub fn to_picture(&self) -> Picture {
        let mut marks: Vec<Mark> = Vec::new();
        for (ink, shape) in self.shapes.iter().cloned() {
            let colour = ink.rgb(self.dark).into();
            match (shape, marks.last_mut()) {
                (Shape::Stroke { points, width }, Some(Mark::Lines { runs, width: last, colour: same }))
                    if (width, colour) == (*last, *same) =>
                {
                    runs.push(points)
                }
                (Shape::Stroke { points, width }, _) => {
                    marks.push(Mark::Lines { runs: vec![points], width, colour })
                }
                (Shape::Fill { points, opacity }, _) => {
                    marks.push(Mark::Area { corners: points, opacity, colour })
                }
                (Shape::Dot { centre, radius, opacity }, _) => {
                    marks.push(Mark::Area { corners: polygon(centre, radius, 16), opacity, colour })
                }
                (Shape::Text { text, at, size, align }, _) => {
                    marks.push(Mark::Label { text, at, size, anchor: align as usize as f64 / 2.0, colour })
                }
            }
        }
        Picture { size: self.size, marks }
    }

    pub fn to_svg(&self) -> String {
        let [width, height] = self.size.map(|side| (side * SUBPIXELS) as u32);
        let mut svg = String::new();
        // The SVG backend divides font sizes by 1.24, to match its bitmap fonts.
        let enlarged = self.shapes.iter().cloned().map(|(ink, shape)| match shape {
            Shape::Text { text, at, size, align } => {
                (ink, Shape::Text { text, at, size: size * 1.24, align })
            }
            other => (ink, other),
        });
        let paper = (
            Ink::Paper,
            Shape::Fill {
                points: vec![[0.0; 2], [self.size[0], 0.0], self.size, [0.0, self.size[1]]],
                opacity: 1.0,
            },
        );
        let sheet = Self { shapes: std::iter::once(paper).chain(enlarged).collect(), ..*self };
        // Writing to a string cannot fail.
        let _ = sheet.paint(&mut SVGBackend::with_string(&mut svg, (width, height)));
        let shown = format!(r#"width="{}" height="{}" stroke-linejoin="round""#, self.size[0], self.size[1]);
        svg.replacen(&format!(r#"width="{width}" height="{height}""#), &shown, 1)
    }
}

/// The part of a polygon where `depth`, a linear function, is not negative.
fn cut(corners: &[Pixel], depth: impl Fn(Pixel) -> f64) -> Vec<Pixel> {
    let mut kept = Vec::new();
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (here, there) = (depth(from), depth(to));
        kept.extend((here >= 0.0).then_some(from));
        kept.extend((here * there < 0.0).then(|| between(from, to, here / (here - there))));
    }
    kept
}

pub fn polygon(centre: Pixel, radius: f64, corners: usize) -> Vec<Pixel> {
    (0..corners)
        .map(|corner| along(centre, std::f64::consts::TAU * corner as f64 / corners as f64, radius))
        .collect()
}

/// Near enough for a sans-serif face; measuring would force the browser to lay out the page.
pub fn text_width(text: &str, size: f64) -> f64 {
    0.6 * size * text.chars().count().min(60) as f64
}

/// Plotters' own text style measures through the DOM; the canvas and SVG backends need only this.
struct Lettering {
    size: f64,
    rgb: (u8, u8, u8),
    align: Align,
}

impl BackendTextStyle for Lettering {
    type FontError = std::fmt::Error;

    fn color(&self) -> BackendColor {
        BackendColor { alpha: 1.0, rgb: self.rgb }
    }

    fn size(&self) -> f64 {
        self.size
    }

    fn anchor(&self) -> Pos {
        Pos::new([HPos::Left, HPos::Center, HPos::Right][self.align as usize], VPos::Center)
    }

    fn family(&self) -> FontFamily<'_> {
        FontFamily::SansSerif
    }

    fn layout_box(&self, text: &str) -> Result<(BackendCoord, BackendCoord), Self::FontError> {
        Ok(((0, 0), (text_width(text, self.size) as i32, self.size as i32)))
    }

    fn draw<E, F: FnMut(i32, i32, BackendColor) -> Result<(), E>>(
        &self,
        _: &str,
        _: BackendCoord,
        _: F,
    ) -> Result<Result<(), E>, Self::FontError> {
        Err(std::fmt::Error)
    }
}
