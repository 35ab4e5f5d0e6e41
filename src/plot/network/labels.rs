//! The numbers of observations and the names of points, kept clear of one another.

use std::f64::consts::TAU;

use super::{NetworkPlot, Overlay, ROOM_FOR_ARCS};
use crate::network::Kind;
use crate::plot::sketch::{Align, Ink, Pixel, Sketch, along, bearing, between, distance, text_width};
use crate::plot::viewport::{Camera, Viewport};
use crate::sorting::Sorting;

/// In a larger network a name with no free place waits for a closer zoom.
const ALWAYS_NAMED: usize = 20;

/// The middles and half sizes of the labels so far.
#[derive(Default)]
pub(super) struct Taken(Vec<(Pixel, Pixel)>);

impl Taken {
    /// Takes the first of `places` at which the text is clear of all the others.
    fn take(&mut self, text: &str, size: f64, places: impl IntoIterator<Item = Pixel>) -> Option<Pixel> {
        let half = [text_width(text, size) / 2.0 + 1.0, 0.5 * size];
        let is_free = |at: &Pixel| {
            self.0.iter().all(|(other, its)| {
                (0..2).any(|axis| (at[axis] - other[axis]).abs() >= half[axis] + its[axis])
            })
        };
        let at = places.into_iter().find(is_free)?;
        self.0.push((at, half));
        Some(at)
    }

    /// A number with no free place is left out; pointing at its row still finds the observation.
    fn number(
        &mut self,
        sketch: &mut Sketch,
        index: usize,
        size: f64,
        ink: Ink,
        places: impl IntoIterator<Item = Pixel>,
    ) {
        let text = (index + 1).to_string();
        if let Some(at) = self.take(&text, size, places) {
            sketch.label(&text, at, size, ink, Align::Centre);
        }
    }
}

impl NetworkPlot {
    pub(super) fn draw_angles(
        &self,
        sketch: &mut Sketch,
        taken: &mut Taken,
        camera: &Camera,
        viewport: &Viewport,
        overlay: &Overlay,
    ) {
        let (roomy, size) = (self.has_room(camera, viewport, ROOM_FOR_ARCS), 0.85 * viewport.font_size);
        let lit = |index: usize| overlay.observations.contains(&(index + 1));
        let mut arcs = self.arcs(camera, viewport, |index| roomy || lit(index));
        for arc in &arcs {
            let (ink, width) = if lit(arc.observation) { (Ink::Highlight, 3.5) } else { (Ink::Line, 1.25) };
            if self.scene.observations[arc.observation].2
                || overlay.made.is_some_and(|made| arc.observation >= made)
            {
                sketch.dashed(&arc.points, ink, width);
            } else {
                sketch.stroke(&arc.points, ink, width);
            }
        }
        arcs.order_by_key(|arc| !lit(arc.observation));
        for arc in arcs {
            let outwards = bearing(arc.points[arc.points.len() / 2], arc.label);
            let places = [0.0, 0.6, -0.9, 1.2].map(|step| along(arc.label, outwards, step * size));
            taken.number(sketch, arc.observation, size, Ink::Text, places);
        }
    }

    pub(super) fn draw_line_numbers(
        &self,
        sketch: &mut Sketch,
        taken: &mut Taken,
        camera: &Camera,
        viewport: &Viewport,
    ) {
        if !self.has_room(camera, viewport, ROOM_FOR_ARCS) || self.scene.observations.len() > 150 {
            return;
        }
        let size = 0.85 * viewport.font_size;
        for (&(a, b), on_it) in &self.lines {
            let (Some(from), Some(to)) = (self.pixel(camera, a), self.pixel(camera, b)) else { continue };
            let on_it = || on_it.iter().map(|&index| (index, self.scene.observations[index]));
            let directions = || on_it().filter(|own| own.1.0 == Kind::Direction);
            let own = on_it().find(|own| ![Kind::Angle, Kind::Direction].contains(&own.1.0));
            if let Some((index, (kind, ends, _))) = own.filter(|_| distance(from, to) > 5.0 * size) {
                let parts = if directions().count() > 0 { [0.5, 0.42, 0.58] } else { [0.4, 0.3, 0.5] };
                taken.number(sketch, index, size, Ink::Text, parts.map(|part| between(from, to, part)));
                // Differences and azimuths have a sense, which an arrow shows.
                if kind.axis().is_some() || kind == Kind::Azimuth {
                    let tips = [0.62, 0.72, 0.8].map(|part| between(from, to, part));
                    let tip = taken.take("→", size, tips).unwrap_or(tips[0]);
                    let back = if ends[0] == a { bearing(to, from) } else { bearing(from, to) };
                    sketch.fill(
                        &[tip, along(tip, back - 0.35, 11.0), along(tip, back + 0.35, 11.0)],
                        Ink::Line,
                        1.0,
                    );
                }
            }
            for (index, (_, ends, _)) in directions().filter(|_| distance(from, to) > 9.0 * size) {
                let (station, target) = if ends[0] == a { (from, to) } else { (to, from) };
                let places = [2.8, 3.8].map(|reach| along(station, bearing(station, target), reach * size));
                taken.number(sketch, index, 0.9 * size, Ink::Line, places);
            }
        }
    }

    /// In the widest gap between the point's lines, or else wherever it is free and in the picture.
    pub(super) fn draw_name(
        &self,
        sketch: &mut Sketch,
        taken: &mut Taken,
        camera: &Camera,
        viewport: &Viewport,
        index: usize,
        magnification: f64,
    ) {
        let (point, font) = (&self.scene.points[index], viewport.font_size);
        let Some(at) = self.pixel(camera, index) else { return };
        let mut bearings: Vec<f64> = self.neighbours[index]
            .iter()
            .filter_map(|&other| Some(bearing(at, self.pixel(camera, other)?)))
            .collect();
        bearings.sort_by(f64::total_cmp);
        bearings.push(bearings.first().map_or(0.8, |first| first + TAU));
        let mut gaps: Vec<(f64, f64)> =
            bearings.windows(2).map(|gap| (gap[1] - gap[0], (gap[0] + gap[1]) / 2.0)).collect();
        gaps.order_by(|a, b| b.0.total_cmp(&a.0));
        let best = gaps.first().map_or(0.8, |gap| gap.1);
        let other_gaps = gaps.iter().skip(1).filter(|gap| gap.0 > 1.0).map(|gap| gap.1 - best);
        let size = if self.has_room(camera, viewport, ROOM_FOR_ARCS) { 1.1 * font } else { 0.8 * font };
        let width = text_width(&point.name, size);
        let place = |turn: f64| {
            let side = best + turn;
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
            [x + side.sin() * (width - 0.6 * size) / 2.0, y]
        };
        let is_whole = |&[x, y]: &Pixel| {
            sketch.shows([x - width / 2.0, y - size / 2.0], 0.0) && sketch.shows([x + width / 2.0, y], 0.0)
        };
        let places = std::iter::once(0.0)
            .chain(other_gaps)
            .chain([0.8, -0.8, 1.6, -1.6, TAU / 2.0])
            .map(place)
            .filter(is_whole);
        let crowded = (self.scene.points.len() <= ALWAYS_NAMED).then(|| place(0.0));
        if let Some(at) = taken.take(&point.name, size, places).or(crowded) {
            sketch.text(&point.name, at, size, Ink::Text, Align::Centre);
        }
    }
}
