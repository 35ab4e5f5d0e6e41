//! The shapes of a network's drawing.

use std::f64::consts::TAU;

use serde::Deserialize;
use tsify::Tsify;

use super::{NetworkPlot, ROOM_FOR_ARCS, ROOM_FOR_NAMES};
use crate::accuracy::Ellipse;
use crate::catalogue;
use crate::network::units::trimmed;
use crate::network::{Kind, Role};
use crate::order::Order;
use crate::plot::scene::ScenePoint;
use crate::plot::sketch::{
    Align, Ink, Pixel, Sketch, along, bearing, between, distance, polygon, text_width,
};
use crate::plot::viewport::{Camera, Corner, Viewport};

/// With more points than this in sight, marks and ellipses are thinned to keep panning smooth.
const MOST_MARKS: usize = 1500;

/// What the page lays over the network. Observations are numbered from 1.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, rename_all = "camelCase")]
pub struct Overlay {
    pub observations: Vec<usize>,
    pub points: Vec<String>,
    /// A condition's points, shaded as a polygon.
    pub figure: Vec<String>,
    /// Points with a fault.
    pub marked: Vec<String>,
    /// For each point, its shifts north and east as n changes.
    pub paths: Vec<(String, Vec<[f64; 2]>)>,
    /// By point, in place of the result's own.
    pub ellipses: Option<Vec<Option<Ellipse>>>,
    /// Observations after this one are drawn as not yet made.
    pub made: Option<usize>,
    /// Turns standard ellipses into confidence ellipses.
    pub ellipse_factor: Option<f64>,
    /// A figure of no particular size: no scale and no north.
    pub sketch: bool,
    /// In place of the automatic one.
    pub magnification: Option<f64>,
}

impl NetworkPlot {
    pub fn draw(&self, viewport: &Viewport, overlay: &Overlay) -> Sketch {
        let (camera, mut sketch) = (viewport.camera(self.bounds), Sketch::new(viewport));
        let figure: Vec<Pixel> = self.named(&camera, &overlay.figure).collect();
        if figure.len() > 2 {
            sketch.fill(&figure, Ink::Highlight, 0.16);
        }
        self.draw_lines(&mut sketch, &camera, viewport, overlay);
        let in_sight = |point: &usize| self.pixel(&camera, *point).is_some_and(|at| sketch.shows(at, 150.0));
        let mut shown: Vec<usize> = (0..self.scene.points.len()).filter(in_sight).collect();
        let thinning = shown.len().div_ceil(MOST_MARKS);
        if thinning > 1 {
            // By the golden ratio, which makes no stripes on a grid.
            shown.retain(|&point| {
                self.scene.points[point].role == Role::Fixed
                    || (point as f64 * 0.618_034).fract() * (thinning.pow(2) as f64) < 1.0
            });
        }
        let magnification = overlay.magnification.unwrap_or_else(|| self.magnification());
        let has_ellipses = self.draw_errors(&mut sketch, &camera, &shown, magnification, overlay);
        self.draw_numbers(&mut sketch, &camera, viewport, overlay);
        shown
            .into_iter()
            .for_each(|point| self.draw_point(&mut sketch, &camera, viewport, point, magnification));
        self.named(&camera, &overlay.points)
            .for_each(|at| sketch.ring(at, 0.85 * viewport.font_size, Ink::Highlight, 3.0));
        for at in self.named(&camera, &overlay.marked).take(MOST_MARKS) {
            sketch.ring(at, viewport.font_size, Ink::Alarm, 2.5);
            sketch.label(
                "?",
                along(at, 0.8, 1.7 * viewport.font_size),
                1.1 * viewport.font_size,
                Ink::Alarm,
                Align::Centre,
            );
        }
        if !overlay.sketch {
            self.draw_legend(&mut sketch, &camera, viewport, has_ellipses.then_some(magnification));
        }
        sketch
    }

    fn draw_lines(&self, sketch: &mut Sketch, camera: &Camera, viewport: &Viewport, overlay: &Overlay) {
        let ends = |points: &[usize]| {
            points.iter().filter_map(|&point| self.pixel(camera, point)).collect::<Vec<Pixel>>()
        };
        let roomy = self.has_room(camera, viewport, ROOM_FOR_NAMES);
        for trail in self.trails.iter().filter(|_| overlay.made.is_none()) {
            sketch.stroke(&ends(trail), Ink::Line, if roomy { 1.5 } else { 0.75 });
        }
        for (&(from, to), on_it) in self.lines.iter().filter(|_| roomy || overlay.made.is_some()) {
            let made = |&index: &usize| {
                !self.scene.observations[index].2 && overlay.made.is_none_or(|made| index < made)
            };
            if !on_it.iter().any(made) {
                sketch.dashed(&ends(&[from, to]), Ink::Line, 0.75);
            } else if overlay.made.is_some() {
                sketch.stroke(&ends(&[from, to]), Ink::Line, 1.5);
            }
        }
        for (kind, points, _) in overlay
            .observations
            .iter()
            .filter_map(|number| self.scene.observations.get(number.wrapping_sub(1)))
        {
            for &to in &points[1..kind.point_count()] {
                let line = ends(&[points[0], to]);
                // A ray is lit from its station, so that the two ends of a line are told apart.
                let reach =
                    if matches!(kind, Kind::Angle | Kind::Direction) && overlay.observations.len() == 1 {
                        0.6
                    } else {
                        1.0
                    };
                if let [from, to] = line[..] {
                    sketch.stroke(&[from, between(from, to, reach)], Ink::Highlight, 4.0);
                }
            }
            ends(&points[..usize::from(kind.point_count() == 1)])
                .into_iter()
                .for_each(|at| sketch.ring(at, 13.0, Ink::Highlight, 3.0));
        }
    }

    /// Ellipses, and the paths that their centres take as n changes, all at one magnification.
    fn draw_errors(
        &self,
        sketch: &mut Sketch,
        camera: &Camera,
        shown: &[usize],
        magnification: f64,
        overlay: &Overlay,
    ) -> bool {
        let magnified = |point: &ScenePoint, offset: [f64; 2]| {
            camera.pixel(
                [0, 1].map(|axis| point.position.unwrap_or_default()[axis] + magnification * offset[axis]),
            )
        };
        let mut any = false;
        for &index in shown {
            let point = &self.scene.points[index];
            let own = overlay.ellipses.as_ref().map_or(point.ellipse, |ellipses| *ellipses.get(index)?);
            let Some(ellipse) = own
                .map(|ellipse| ellipse.scaled(overlay.ellipse_factor.unwrap_or(1.0)))
                .filter(|ellipse| ellipse.a > 1e-7)
            else {
                continue;
            };
            let radius = ellipse.a * magnification * camera.scale;
            let corners = (6.0 * radius.sqrt()).clamp(8.0, 96.0) as usize / 4 * 4;
            let outline = |corner: usize| ellipse.outline(TAU * corner as f64 / corners as f64);
            let outline: Vec<Pixel> = (0..corners)
                .map(|corner| magnified(point, [0, 1].map(|axis| point.shift[axis] + outline(corner)[axis])))
                .collect();
            if radius > 6.0 {
                sketch.fill(&outline, Ink::Accent, 0.12);
            }
            sketch.outline(
                &outline,
                Ink::Accent,
                if ellipse.b == 0.0 { 4.0 } else { (radius / 6.0).clamp(1.0, 2.0) },
            );
            any = true;
        }
        for (name, path) in &overlay.paths {
            let Some(point) = self.by_name.get(name).map(|&index| &self.scene.points[index]) else {
                continue;
            };
            let path: Vec<Pixel> = path.iter().map(|&offset| magnified(point, offset)).collect();
            if path.iter().any(|&at| distance(at, path[0]) > 3.0) {
                sketch.stroke(&path, Ink::Series(1), 2.5);
                sketch.dot(magnified(point, point.shift), 3.5, Ink::Series(1), 1.0);
            }
        }
        any
    }

    fn draw_numbers(&self, sketch: &mut Sketch, camera: &Camera, viewport: &Viewport, overlay: &Overlay) {
        let (roomy, size) = (self.has_room(camera, viewport, ROOM_FOR_ARCS), 0.85 * viewport.font_size);
        let lit = |index: usize| overlay.observations.contains(&(index + 1));
        for arc in self.arcs(camera, viewport, |index| roomy || lit(index)) {
            let (ink, width) = if lit(arc.observation) { (Ink::Highlight, 3.5) } else { (Ink::Line, 1.25) };
            if self.scene.observations[arc.observation].2
                || overlay.made.is_some_and(|made| arc.observation >= made)
            {
                sketch.dashed(&arc.points, ink, width);
            } else {
                sketch.stroke(&arc.points, ink, width);
            }
            sketch.label(&(arc.observation + 1).to_string(), arc.label, size, Ink::Text, Align::Centre);
        }
        for (&(a, b), on_it) in self.lines.iter().filter(|_| roomy && self.scene.observations.len() <= 150) {
            let (Some(from), Some(to)) = (self.pixel(camera, a), self.pixel(camera, b)) else { continue };
            let has_directions =
                on_it.iter().any(|&index| self.scene.observations[index].0 == Kind::Direction);
            let mut own = on_it
                .iter()
                .map(|&index| (index, self.scene.observations[index]))
                .filter(|(_, (kind, ..))| ![Kind::Angle, Kind::Direction].contains(kind));
            if let Some((index, (kind, ends, _))) = own.next().filter(|_| distance(from, to) > 5.0 * size) {
                sketch.label(
                    &(index + 1).to_string(),
                    between(from, to, if has_directions { 0.5 } else { 0.4 }),
                    size,
                    Ink::Text,
                    Align::Centre,
                );
                // Differences and azimuths have a sense, which an arrow shows.
                if kind.axis().is_some() || kind == Kind::Azimuth {
                    let (tip, back) = (
                        between(from, to, 0.62),
                        if ends[0] == a { bearing(to, from) } else { bearing(from, to) },
                    );
                    sketch.fill(
                        &[tip, along(tip, back - 0.35, 11.0), along(tip, back + 0.35, 11.0)],
                        Ink::Line,
                        1.0,
                    );
                }
            }
            for (index, (_, ends, _)) in on_it
                .iter()
                .map(|&index| (index, self.scene.observations[index]))
                .filter(|own| own.1.0 == Kind::Direction)
            {
                let (station, target) = if ends[0] == a { (from, to) } else { (to, from) };
                if distance(from, to) > 9.0 * size {
                    sketch.label(
                        &(index + 1).to_string(),
                        along(station, bearing(station, target), 2.8 * size),
                        0.9 * size,
                        Ink::Line,
                        Align::Centre,
                    );
                }
            }
        }
    }

    fn draw_point(
        &self,
        sketch: &mut Sketch,
        camera: &Camera,
        viewport: &Viewport,
        index: usize,
        magnification: f64,
    ) {
        let (point, font) = (&self.scene.points[index], viewport.font_size);
        let (Some(at), roomy) = (self.pixel(camera, index), self.has_room(camera, viewport, ROOM_FOR_NAMES))
        else {
            return;
        };
        match point.role {
            Role::Fixed => {
                sketch.fill(&polygon(at, 0.65 * font, 3), Ink::Text, 1.0);
                sketch.dot(at, 1.5, Ink::Paper, 1.0);
            }
            _ if !roomy => sketch.dot(at, 1.5, Ink::Text, 1.0),
            Role::Datum => sketch.fill(&polygon(at, 0.5 * font, 4), Ink::Text, 1.0),
            Role::Free => sketch.ring(at, 0.3 * font, Ink::Text, 1.75),
        }
        if roomy {
            // In the widest gap between the point's lines.
            let mut bearings: Vec<f64> = self.neighbours[index]
                .iter()
                .filter_map(|&other| Some(bearing(at, self.pixel(camera, other)?)))
                .collect();
            bearings.order_by(f64::total_cmp);
            bearings.push(bearings.first().map_or(0.8, |first| first + TAU));
            let widest = bearings.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
            let side = widest.map_or(0.8, |gap| (gap[0] + gap[1]) / 2.0);
            // Clear of the ellipse, unless that would take the name far from its point.
            let reach = point.ellipse.map_or(0.0, |ellipse| {
                let (across, along) = (side - ellipse.azimuth.to_radians()).sin_cos();
                (ellipse.a * along).hypot(ellipse.b * across) * magnification * camera.scale
            });
            let [x, y] = along(
                at,
                side,
                if reach < 3.0 * font { (reach + 0.75 * font).max(1.3 * font) } else { 1.3 * font },
            );
            let size = if self.has_room(camera, viewport, ROOM_FOR_ARCS) { 1.1 * font } else { 0.8 * font };
            sketch.text(
                &point.name,
                [x + side.sin() * (text_width(&point.name, size) - 0.6 * size) / 2.0, y],
                size,
                Ink::Text,
                Align::Centre,
            );
        }
    }

    fn draw_legend(
        &self,
        sketch: &mut Sketch,
        camera: &Camera,
        viewport: &Viewport,
        magnification: Option<f64>,
    ) {
        let (font, word) = (viewport.font_size, |key: &'static str| catalogue::text(key, viewport.language));
        // Where the two bars must stack, the one with the long caption goes below, clear of the network.
        let (lengths, errors) = match (self.scene.schematic, viewport.width > 34.0 * font) {
            (true, _) => (Corner::Left, Corner::AboveLeft),
            (false, true) => (Corner::Left, Corner::Right),
            (false, false) => (Corner::AboveLeft, Corner::Left),
        };
        if self.scene.schematic {
            sketch.label(
                word("plot.schematic"),
                [12.0, viewport.height - 0.9 * font],
                0.85 * font,
                Ink::Line,
                Align::Left,
            );
        } else {
            viewport.scale_bar(sketch, camera.scale, lengths, Ink::Text, "");
            let tip = [1.3 * font, 1.8 * font];
            sketch.fill(
                &[
                    tip,
                    along(tip, 2.85, 1.5 * font),
                    along(tip, TAU / 2.0, 1.1 * font),
                    along(tip, -2.85, 1.5 * font),
                ],
                Ink::Line,
                1.0,
            );
            sketch.text(word("plot.north"), [tip[0], font], 0.85 * font, Ink::Line, Align::Centre);
        }
        if let Some(magnification) = magnification {
            let factor = if self.scene.schematic {
                String::new()
            } else {
                format!(" ×{}", viewport.language.localise(trimmed(magnification, 6)))
            };

            viewport.scale_bar(
                sketch,
                camera.scale * magnification,
                errors,
                Ink::Accent,
                &format!(" · {}{factor}", word("plot.errors")),
            );
        }
    }

    fn named<'a>(&'a self, camera: &'a Camera, names: &'a [String]) -> impl Iterator<Item = Pixel> + 'a {
        names.iter().filter_map(|name| self.pixel(camera, *self.by_name.get(name)?))
    }
}
