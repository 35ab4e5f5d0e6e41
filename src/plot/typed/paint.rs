//! Paints a figure, and finds what the pointer is on.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::axis::Axis;
use super::bars::Rows;
use super::figure::{Dot, DotSort, Figure, Graph, Panel, PanelRole, Pen, ScaleSort, Spot};
use crate::plot::sketch::{Align, Ink, Pixel, Sketch, along, bearing, distance, polygon, text_width};
use crate::plot::viewport::{Bounds, Viewport};

/// Pixels from a dot within which the pointer is on it.
const REACH: f64 = 14.0;
/// Pixels on the right, where the page has its zoom buttons.
const ROOM_FOR_BUTTONS: f64 = 42.0;
/// Up the side of a panel.
const MOST_TICKS: f64 = 10.0;
/// More dots than this are drawn small, and on a map without their names.
const FEW_DOTS: usize = 60;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct FigureOverlay {
    /// The numbers of those to light.
    pub observations: Vec<usize>,
    /// The data alone, as in an exercise.
    pub bare: bool,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct FigurePick {
    /// The numbers of those at the pointer.
    pub observations: Vec<usize>,
    pub movable: bool,
}

/// A panel in its place.
struct Placed<'a> {
    panel: &'a Panel,
    axes: [Axis; 2],
}

impl Placed<'_> {
    fn pixel(&self, spot: Spot) -> Pixel {
        [0, 1].map(|axis| self.axes[axis].pixel(spot[axis]))
    }

    fn pixels(&self, spots: &[Spot]) -> Vec<Pixel> {
        spots.iter().map(|&spot| self.pixel(spot)).collect()
    }

    /// Its top left and bottom right corners.
    fn window(&self) -> [Pixel; 2] {
        let [[left, right], [bottom, top]] = self.axes.map(|axis| axis.ends);
        [[left, top], [right, bottom]]
    }

    fn dots_in_sight(&self) -> impl Iterator<Item = (&Dot, Pixel)> {
        let [least, most] = self.window();
        let dots = self.panel.dots.iter().map(|dot| (dot, self.pixel(dot.at)));
        dots.filter(move |(_, at)| {
            (0..2).all(|axis| (least[axis] - 1.0..=most[axis] + 1.0).contains(&at[axis]))
        })
    }
}

impl Figure {
    /// Of the panel whose dots can be dragged. A viewport that has them holds the picture still.
    pub fn bounds(&self) -> Option<Bounds> {
        let Self::Graph(graph) = self else { return None };
        let up = &graph.panels.iter().find(|panel| panel.role != PanelRole::Derived)?.up;
        Some([up.range[0], graph.across.range[0], up.range[1], graph.across.range[1]])
    }

    pub fn draw(&self, viewport: &Viewport, overlay: &FigureOverlay) -> Sketch {
        let mut sketch = Sketch::new(viewport);
        match self {
            Self::Graph(graph) => graph.paint(&mut sketch, viewport, overlay),
            Self::Bars(_) if overlay.bare => {}
            Self::Bars(groups) => {
                Rows::new(groups, viewport).paint(&mut sketch, viewport, &overlay.observations)
            }
        }
        sketch
    }

    pub fn pick(&self, viewport: &Viewport, pointer: Pixel) -> FigurePick {
        let graph = match self {
            Self::Graph(graph) => graph,
            Self::Bars(groups) => {
                let number = Rows::new(groups, viewport).bar_at(pointer[1]).and_then(|bar| bar.number);
                return FigurePick { observations: number.into_iter().collect(), movable: false };
            }
        };
        let panels = graph.placed(viewport, false);
        let dots = panels.iter().flat_map(|own| {
            own.dots_in_sight().map(move |(dot, at)| (distance(at, pointer), dot, own.panel))
        });
        let nearest = dots.filter(|own| own.0 <= REACH).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or_else(FigurePick::default, |(_, dot, panel)| {
            let observations: Vec<usize> = dot.numbers.into_iter().flatten().collect();
            FigurePick { movable: panel.role != PanelRole::Derived && !observations.is_empty(), observations }
        })
    }

    /// The values that these observations have once their dot is at the pointer, or as near as its panel allows.
    pub fn dragged(&self, viewport: &Viewport, numbers: &[usize], pointer: Pixel) -> Vec<(usize, f64)> {
        let Self::Graph(graph) = self else { return Vec::new() };
        let panels = graph.placed(viewport, false);
        let Some(own) = panels.iter().find(|own| own.panel.role != PanelRole::Derived) else {
            return Vec::new();
        };
        let [least, most] = own.window();
        let value = |axis: usize| own.axes[axis].value(pointer[axis].min(most[axis]).max(least[axis]));
        let dot = own.panel.dots.iter().find(|dot| dot.is_among(numbers));
        (0..2).filter_map(|axis| Some((dot?.numbers[axis]?, value(axis)))).collect()
    }
}

impl Dot {
    fn is_among(&self, numbers: &[usize]) -> bool {
        self.numbers.iter().flatten().any(|number| numbers.contains(number))
    }
}

fn small_font(viewport: &Viewport) -> f64 {
    0.85 * viewport.font_size
}

impl Graph {
    /// There are none where the viewport is too small.
    fn placed(&self, viewport: &Viewport, is_bare: bool) -> Vec<Placed<'_>> {
        let (font, has_data) = (small_font(viewport), |own: &&Panel| own.role != PanelRole::Derived);
        let panels: Vec<&Panel> = self.panels.iter().filter(|own| !is_bare || has_data(own)).collect();
        let (total, gap) = (panels.iter().map(|own| own.share).sum::<f64>(), 1.7 * font);
        let room = viewport.height - 3.2 * font - gap * panels.len() as f64;
        let mut bottom = 0.2 * font;
        let upright = |panel: &&Panel| {
            let top = bottom + gap;
            bottom = top + room * panel.share / total;
            let held = viewport.bounds.filter(|_| has_data(panel) && panel.up.sort != ScaleSort::Count);
            Axis { range: held.map_or(panel.up.range, |own| [own[0], own[2]]), ends: [bottom, top] }
        };
        let ups: Vec<Axis> = panels.iter().map(upright).collect();
        // Only the data's own ticks count, so that the picture holds still while n moves.
        let ticks = panels
            .iter()
            .zip(&ups)
            .filter(|(own, _)| has_data(own))
            .flat_map(|(own, up)| up.ticks(&own.up, 2.5 * font, viewport));
        let left = ticks.map(|tick| text_width(&tick.1, font)).fold(3.6 * font, f64::max) + font;
        let range = viewport.bounds.map_or(self.across.range, |own| [own[1], own[3]]);
        let across = Axis { range, ends: [left, viewport.width - ROOM_FOR_BUTTONS] };
        let place = |(panel, up): (&'_ Panel, Axis)| {
            let pixels = across.pixels().min(-up.pixels());
            let [across, up] =
                [across, up].map(|own| if panel.role == PanelRole::Map { own.at_scale(pixels) } else { own });
            let is_zoomed = panel.role != PanelRole::Derived && panel.up.sort != ScaleSort::Count;
            [
                across.framed(viewport.zoom, viewport.width / 2.0, viewport.pan[0]),
                if is_zoomed { up.framed(viewport.zoom, viewport.height / 2.0, viewport.pan[1]) } else { up },
            ]
        };
        let has_room = room > 2.0 * font && across.ends[1] - across.ends[0] > 4.0 * font;
        panels
            .into_iter()
            .zip(ups)
            .filter(|_| has_room)
            .map(|(panel, up)| Placed { panel, axes: place((panel, up)) })
            .collect()
    }

    fn paint(&self, sketch: &mut Sketch, viewport: &Viewport, overlay: &FigureOverlay) {
        let (panels, font) = (self.placed(viewport, overlay.bare), small_font(viewport));
        let (Some(first), Some(last)) = (panels.first(), panels.last()) else { return };
        let ([[left, top], _], [_, [right, bottom]]) = (first.window(), last.window());
        let ticks = |apart: f64| first.axes[0].ticks(&self.across, apart, viewport);
        let widest = ticks(4.0 * font).iter().map(|tick| text_width(&tick.1, font)).fold(0.0, f64::max);
        let ticks = ticks((widest + font).max(3.0 * font));
        let name_left = right - text_width(&self.across.name, font) - widest / 2.0;
        for (x, text) in ticks.iter().filter(|(x, _)| *x < name_left) {
            sketch.text(text, [*x, bottom + 0.9 * font], font, Ink::Line, Align::Centre);
        }
        sketch.text(&self.across.name, [right, bottom + 0.9 * font], font, Ink::Text, Align::Right);
        for own in &panels {
            own.paint_grid(sketch, viewport, ticks.iter().map(|tick| tick.0));
            if !overlay.bare {
                sketch.within(own.window(), |sketch| own.paint_solution(sketch));
            }
        }
        let mut rows = (0..).map(|row| top + (0.9 + 1.25 * f64::from(row)) * font);
        let marks =
            self.marks.iter().filter(|_| !overlay.bare).map(|mark| (mark, first.axes[0].pixel(mark.at)));
        let marks: Vec<_> = marks.zip(&mut rows).filter(|((_, x), _)| (left..=right).contains(x)).collect();
        for [[_, top], [_, bottom]] in panels.iter().map(Placed::window) {
            marks.iter().rev().for_each(|&((mark, x), _)| line(sketch, &[[x, top], [x, bottom]], mark.pen));
        }
        for ((mark, x), y) in marks {
            let (shift, align) =
                if x < (left + right) / 2.0 { (5.0, Align::Left) } else { (-5.0, Align::Right) };
            sketch.label(&mark.name, [x + shift, y], font, ink_of(mark.pen), align);
        }
        panels.iter().for_each(|own| own.paint_dots(sketch, font, overlay));
        if !overlay.bare {
            self.paint_key(sketch, [font, viewport.height - 0.8 * font], font);
        }
    }

    fn paint_key(&self, sketch: &mut Sketch, [mut x, y]: Pixel, font: f64) {
        let width =
            |font: f64| self.key.iter().map(|(_, name)| text_width(name, font) + 2.6 * font).sum::<f64>();
        let font = font * ((sketch.size[0] - x) / width(font)).min(1.0);
        for (pen, name) in &self.key {
            let end = x + 1.6 * font;
            match pen {
                Pen::Band | Pen::Bin => sketch.fill(
                    &[[x, y - 5.0], [end, y - 5.0], [end, y + 5.0], [x, y + 5.0]],
                    ink_of(*pen),
                    0.2,
                ),
                _ => line(sketch, &[[x, y], [end, y]], *pen),
            }
            sketch.text(name, [end + 0.4 * font, y], font, Ink::Text, Align::Left);
            x += text_width(name, font) + 2.6 * font;
        }
    }
}

fn ink_of(pen: Pen) -> Ink {
    match pen {
        Pen::Estimate | Pen::Band => Ink::Accent,
        Pen::Ghost | Pen::Bin => Ink::Line,
        Pen::Residual => Ink::Series(1),
    }
}

fn line(sketch: &mut Sketch, points: &[Pixel], pen: Pen) {
    match pen {
        Pen::Ghost => sketch.dashed(points, ink_of(pen), 1.5),
        Pen::Estimate => sketch.stroke(points, ink_of(pen), 2.5),
        Pen::Band | Pen::Residual | Pen::Bin => sketch.stroke(points, ink_of(pen), 1.75),
    }
}

impl Placed<'_> {
    fn paint_grid(&self, sketch: &mut Sketch, viewport: &Viewport, uprights: impl Iterator<Item = f64>) {
        let ([[left, top], [right, bottom]], font) = (self.window(), small_font(viewport));
        uprights.for_each(|x| sketch.stroke(&[[x, top], [x, bottom]], Ink::Faint, 1.0));
        let apart = (1.4 * font).max((bottom - top) / MOST_TICKS);
        for (y, text) in self.axes[1].ticks(&self.panel.up, apart, viewport) {
            sketch.stroke(&[[left, y], [right, y]], Ink::Faint, 1.0);
            sketch.text(
                &text,
                [left - 5.0, y],
                font.min(font * (left - 6.0) / text_width(&text, font)),
                Ink::Line,
                Align::Right,
            );
        }
        sketch.stroke(&[[left, top], [left, bottom], [right, bottom]], Ink::Line, 1.0);
        sketch.text(&self.panel.up.name, [left, top - 0.75 * font], font, Ink::Text, Align::Left);
    }

    fn paint_solution(&self, sketch: &mut Sketch) {
        for (pen, corners) in &self.panel.areas {
            sketch.fill(&self.pixels(corners), ink_of(*pen), 0.17);
            if *pen == Pen::Bin {
                sketch.outline(&self.pixels(corners), Ink::Paper, 1.5);
            }
        }
        self.panel.curves.iter().for_each(|(pen, spots)| line(sketch, &self.pixels(spots), *pen));
        // A whisker that starts at its dot has nothing else to end at.
        for (dot, whisker) in self.panel.dots.iter().filter_map(|dot| Some((dot, dot.whisker?))) {
            let [from, to] = whisker.map(|end| self.pixel(end));
            let width = if self.panel.dots.len() > FEW_DOTS { 0.75 } else { 1.75 };
            sketch.stroke(&[from, to], ink_of(Pen::Residual), width);
            if whisker[0] == dot.at && distance(from, to) > 8.0 {
                let barb = |side: f64| along(to, bearing(to, from) + 0.4 * side, 7.0);
                sketch.stroke(&[barb(-1.0), to, barb(1.0)], ink_of(Pen::Residual), width);
            }
            if dot.ring > 0.0 {
                let circle = polygon(from, dot.ring * self.axes[0].pixels(), 32);
                line(sketch, &[circle.as_slice(), &circle[..1]].concat(), Pen::Ghost);
            }
        }
    }

    fn paint_dots(&self, sketch: &mut Sketch, font: f64, overlay: &FigureOverlay) {
        let is_few = self.dots_in_sight().count() <= FEW_DOTS;
        let radius = font
            * if !is_few {
                0.14
            } else if self.panel.role == PanelRole::Derived {
                0.24
            } else {
                0.34
            };
        let has_names = is_few && self.panel.role == PanelRole::Map && self.panel.curves.is_empty();
        for (dot, at) in self.dots_in_sight().filter(|(dot, _)| !overlay.bare || dot.sort != DotSort::Found) {
            let is_lit = dot.is_among(&overlay.observations);
            match dot.sort {
                DotSort::Suspect if !overlay.bare => sketch.dot(at, radius.max(3.5), Ink::Alarm, 1.0),
                DotSort::Used | DotSort::Suspect => {
                    sketch.dot(at, radius, Ink::Text, if is_few { 1.0 } else { 0.55 })
                }
                DotSort::LeftOut => sketch.ring(at, radius, Ink::Line, 1.5),
                DotSort::Found => sketch.fill(&polygon(at, 1.4 * radius, 4), Ink::Series(2), 1.0),
            }
            if is_lit {
                sketch.ring(at, radius + 4.0, Ink::Highlight, 2.5);
            }
            if is_lit || has_names {
                let (side, align) =
                    if at[0] > 0.8 * sketch.size[0] { (-1.0, Align::Right) } else { (1.0, Align::Left) };
                sketch.label(
                    &dot.name,
                    [at[0] + side * (radius + 5.0), at[1] - font],
                    font,
                    Ink::Text,
                    align,
                );
            }
        }
    }
}
