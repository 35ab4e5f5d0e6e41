//! The shapes of a network's drawing.

use std::f64::consts::TAU;

use serde::Deserialize;
use tsify::Tsify;

use super::labels::Taken;
use super::{NetworkPlot, ROOM_FOR_NAMES};
use crate::accuracy::Ellipse;
use crate::diagnostic::catalogue;
use crate::diagnostic::decimals::trimmed;
use crate::network::{Kind, Role};
use crate::plot::scene::ScenePoint;
use crate::plot::sketch::{Align, Ink, Pixel, Sketch, along, bearing, between, distance, polygon};
use crate::plot::viewport::{Camera, Corner, Viewport};

/// With more points than this in sight, marks and ellipses are thinned to keep panning smooth.
const MOST_MARKS: usize = 1500;
/// With more, shaded ellipses hide one another, and thin outlines are several times quicker to paint.
const MOST_SHADED: usize = 24;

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
    /// The ellipses of the published formulas, in place of the expected ones.
    pub published: bool,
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
        if figure.len() > 2 {
            sketch.outline(&figure, Ink::Highlight, 4.0);
        }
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
        let mut taken = Taken::default();
        self.draw_angles(&mut sketch, &mut taken, &camera, viewport, overlay);
        self.draw_line_numbers(&mut sketch, &mut taken, &camera, viewport);
        for point in shown {
            self.draw_point(&mut sketch, &camera, viewport, point);
            if self.has_room(&camera, viewport, ROOM_FOR_NAMES) {
                self.draw_name(&mut sketch, &mut taken, &camera, viewport, point, magnification);
            }
        }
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
            // The rays of a figure's angles would blur its outline; their arcs are lit.
            .filter(|own| own.0 != Kind::Angle || overlay.figure.len() < 3)
        {
            for &to in points[..kind.point_count()].iter().skip(1) {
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
        let (mut any, is_crowded) = (false, shown.len() > MOST_SHADED);
        for &index in shown {
            let point = &self.scene.points[index];
            let chosen = point.published.filter(|_| overlay.published).or(point.ellipse);
            let own = overlay.ellipses.as_ref().map_or(chosen, |ellipses| *ellipses.get(index)?);
            let Some(ellipse) = own
                .map(|ellipse| ellipse.scaled(overlay.ellipse_factor.unwrap_or(1.0)))
                .filter(|ellipse| ellipse.a > 1e-7)
            else {
                continue;
            };
            let radius = ellipse.a * magnification * camera.scale;
            let corners = (6.0 * radius.sqrt()).clamp(8.0, 96.0) as usize / 4 * 4;
            let outline: Vec<Pixel> = ellipse
                .corners(corners)
                .map(|on| magnified(point, [0, 1].map(|axis| point.shift[axis] + on[axis])))
                .collect();
            // Without a path to lead to it, a shifted ellipse would seem to belong to no point.
            let tie = [[0.0; 2], point.shift].map(|offset| magnified(point, offset));
            if overlay.paths.is_empty() && overlay.ellipses.is_none() && distance(tie[0], tie[1]) > 3.0 {
                sketch.stroke(&tie, Ink::Series(1), if is_crowded { 1.0 } else { 2.5 });
            }
            if (6.0..0.25 * sketch.size[1]).contains(&radius) && !is_crowded {
                sketch.fill(&outline, Ink::Accent, 0.12);
            }
            sketch.outline(
                &outline,
                Ink::Accent,
                if ellipse.b == 0.0 {
                    4.0
                } else if is_crowded {
                    1.0
                } else {
                    (radius / 6.0).clamp(1.0, 2.0)
                },
            );
            any = true;
        }
        for (name, path) in overlay.paths.iter().filter(|_| !self.scene.stands_alone) {
            let Some(point) = self.by_name.get(name).map(|&index| &self.scene.points[index]) else {
                continue;
            };
            let path: Vec<Pixel> = path.iter().map(|&offset| magnified(point, offset)).collect();
            if path.iter().any(|&at| distance(at, path[0]) > 3.0) {
                sketch.stroke(&path, Ink::Series(1), if is_crowded { 1.0 } else { 2.5 });
                sketch.dot(
                    magnified(point, point.shift),
                    if is_crowded { 2.0 } else { 3.5 },
                    Ink::Series(1),
                    1.0,
                );
            }
        }
        any
    }

    fn draw_point(&self, sketch: &mut Sketch, camera: &Camera, viewport: &Viewport, index: usize) {
        let (point, font) = (&self.scene.points[index], viewport.font_size);
        let (Some(at), roomy) = (self.pixel(camera, index), self.has_room(camera, viewport, ROOM_FOR_NAMES))
        else {
            return;
        };
        if let Some(station) = point.sighted_from.and_then(|station| self.pixel(camera, station)) {
            let back = bearing(at, station);
            sketch.fill(
                &[at, along(at, back - 0.3, 0.8 * font), along(at, back + 0.3, 0.8 * font)],
                Ink::Line,
                1.0,
            );
            return;
        }
        match point.role {
            Role::Fixed => {
                sketch.fill(&polygon(at, 0.65 * font, 3), Ink::Text, 1.0);
                sketch.dot(at, 1.5, Ink::Paper, 1.0);
            }
            _ if !roomy => sketch.dot(at, 1.5, Ink::Text, 1.0),
            Role::Datum => sketch.fill(&polygon(at, 0.5 * font, 4), Ink::Text, 1.0),
            Role::Free => sketch.ring(at, 0.3 * font, Ink::Text, 1.75),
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
