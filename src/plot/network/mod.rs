//! The geometry of a network's drawing: its lines and arcs, and how much room they have.

mod labels;
mod paint;
mod pick;

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

pub use self::paint::Overlay;
pub use self::pick::Picked;
use super::scene::Scene;
use super::sketch::{Pixel, along, bearing, distance};
use super::viewport::{Bounds, Camera, Viewport, bounds_of};
use crate::algebra::median;
use crate::ellipsoid::search::round_down;
use crate::network::Kind;

/// Lengths of a typical line, in font sizes, from which names and then arcs have room.
const ROOM_FOR_NAMES: f64 = 3.0;
const ROOM_FOR_ARCS: f64 = 6.5;

pub struct NetworkPlot {
    scene: Scene,
    pub bounds: Bounds,
    by_name: HashMap<String, usize>,
    /// Each line's observations, by index.
    lines: BTreeMap<(usize, usize), Vec<usize>>,
    /// The lines in use, joined end to end so that few strokes draw them all.
    trails: Vec<Vec<usize>>,
    neighbours: Vec<Vec<usize>>,
    typical_line: f64,
}

struct Arc {
    observation: usize,
    points: Vec<Pixel>,
    label: Pixel,
}

impl NetworkPlot {
    pub fn new(scene: Scene) -> Self {
        let placed = |point: usize| scene.points.get(point).is_some_and(|point| point.position.is_some());
        let mut lines: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        for (index, (kind, ends, _)) in scene.observations.iter().enumerate() {
            for &to in ends[..kind.point_count()].iter().skip(1).filter(|&&to| placed(to) && placed(ends[0]))
            {
                lines.entry((ends[0].min(to), ends[0].max(to))).or_default().push(index);
            }
        }
        let mut neighbours = vec![Vec::new(); scene.points.len()];
        for (&(from, to), _) in
            lines.iter().filter(|(_, on_it)| on_it.iter().any(|&index| !scene.observations[index].2))
        {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        let length = |&(from, to): &(usize, usize)| {
            Some(distance(scene.points[from].position?, scene.points[to].position?))
        };
        Self {
            bounds: bounds_of(scene.points.iter().filter_map(|point| point.position)),
            by_name: scene
                .points
                .iter()
                .enumerate()
                .map(|(index, point)| (point.name.clone(), index))
                .collect(),
            typical_line: median(lines.keys().filter_map(length).collect())
                .filter(|&length| length > 0.0)
                .unwrap_or(1.0),
            trails: trails(neighbours.clone()),
            lines,
            neighbours,
            scene,
        }
    }

    /// A round factor that makes a typical error a seventh to a third of a typical line.
    pub fn magnification(&self) -> f64 {
        let extent = (self.bounds[2] - self.bounds[0]).max(self.bounds[3] - self.bounds[1]);
        let room = (0.35 * self.typical_line).min(0.22 * extent.max(self.typical_line));
        if self.scene.typical_error > 1e-7 { round_down(room / self.scene.typical_error) } else { 1.0 }
    }

    fn pixel(&self, camera: &Camera, point: usize) -> Option<Pixel> {
        Some(camera.pixel(self.scene.points.get(point)?.position?))
    }

    /// The arcs in sight. One that overlaps an earlier arc of its station goes farther out.
    fn arcs(&self, camera: &Camera, viewport: &Viewport, wanted: impl Fn(usize) -> bool) -> Vec<Arc> {
        let mut taken: HashMap<usize, Vec<(f64, f64)>> = HashMap::new();
        let font = viewport.font_size;
        let arc = |(observation, &(_, [station, from, to], _)): (usize, &(Kind, [usize; 3], bool))| {
            let (at, from, to) =
                (self.pixel(camera, station)?, self.pixel(camera, from)?, self.pixel(camera, to)?);
            if at[0] < -100.0
                || at[1] < -100.0
                || at[0] > viewport.width + 100.0
                || at[1] > viewport.height + 100.0
            {
                return None;
            }
            let start = bearing(at, from);
            let sweep = (bearing(at, to) - start).rem_euclid(TAU);
            let earlier = taken.entry(station).or_default();
            let overlaps = |&&(other, its): &&(f64, f64)| {
                (other - start + 0.01).rem_euclid(TAU) < sweep || (start - other + 0.01).rem_euclid(TAU) < its
            };
            let ring =
                1.3 * earlier.iter().filter(overlaps).count() as f64 + 0.25 * (earlier.len() % 2) as f64;
            earlier.push((start, sweep));
            let radius = (font * ((1.1 / sweep).clamp(1.5, 3.5) + ring))
                .min(0.4 * distance(at, from).min(distance(at, to)));
            let points =
                (0..=16).map(|step| along(at, start + sweep * f64::from(step) / 16.0, radius)).collect();
            Some(Arc { observation, points, label: along(at, start + sweep / 2.0, radius + 0.75 * font) })
        };
        self.scene
            .observations
            .iter()
            .enumerate()
            .filter(|(index, observation)| observation.0 == Kind::Angle && wanted(*index))
            .filter_map(arc)
            .collect()
    }

    fn has_room(&self, camera: &Camera, viewport: &Viewport, font_sizes: f64) -> bool {
        self.typical_line * camera.scale >= font_sizes * viewport.font_size || self.scene.points.len() <= 8
    }
}

/// Walks the graph until every line is used once.
fn trails(mut neighbours: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    // A canvas strokes a long self-crossing path far more slowly than its pieces.
    const LONGEST: usize = 48;
    let mut trails = Vec::new();
    for start in 0..neighbours.len() {
        while !neighbours[start].is_empty() {
            let (mut trail, mut at) = (vec![start], start);
            while trail.len() < LONGEST
                && let Some(next) = neighbours[at].pop()
            {
                neighbours[next].retain(|&other| other != at);
                trail.push(next);
                at = next;
            }
            trails.push(trail);
        }
    }
    trails
}
