//! The ellipsoid view: contours of Φ under a graticule, with the searches' paths over them.

use super::contours::level_lines;
use super::sketch::{Align, Ink, Pixel, Sketch, along, distance, polygon};
use super::viewport::{Bounds, Camera, Corner, Viewport, bounds_of};
use crate::diagnostic::Result;
use crate::diagnostic::catalogue::{self, Language, name_of};
use crate::ellipsoid::search::{self, SearchMethod, Settings, round_down};
use crate::ellipsoid::{Chart, Minimum, Place, Problem, minima};
use crate::network::units::{AngleUnit, DEGREE, GON};
use crate::network::{Network, Point, Role};

/// Geodesics are solved this many pixels apart; residuals are smooth, and are interpolated between.
const SOLVED_SPACING: f64 = 20.0;
const SAMPLES_BETWEEN: usize = 5;
const LEVELS: i32 = 12;
/// Geodesics for each path while the start is dragged: enough to end within a pixel, and all five in a frame.
const PATH_GEODESICS: usize = 540;

/// The searches to draw.
pub struct Searches<'a> {
    pub start: Place,
    pub settings: Settings,
    pub methods: &'a [SearchMethod],
    pub lit: Option<SearchMethod>,
    /// Show only so many steps of each.
    pub steps: Option<usize>,
}

pub struct Terrain {
    network: Network,
    minima: Vec<Minimum>,
    chart: Chart,
    bounds: Bounds,
}

impl Terrain {
    pub fn new(network: Network) -> Result<Self> {
        let problem = Problem::new(&network)?;
        let minima = minima(&problem)?;
        let chart = Chart::about(minima[0].place);
        let shortest = problem.shortest_distance();
        let near = minima.iter().filter(|other| problem.distance(other.place, chart.origin) < 3.0 * shortest);
        let reach = 0.62 * shortest / problem.metres_per_second();
        let bounds = bounds_of(
            near.map(|minimum| flatten(chart, minimum.place))
                .flat_map(|[x, y]| [[x - reach, y - reach], [x + reach, y + reach]]),
        );
        Ok(Self { network, minima, chart, bounds })
    }

    pub fn problem(&self) -> Result<Problem<'_>> {
        Problem::new(&self.network)
    }

    pub fn lowest_minimum(&self) -> &Minimum {
        &self.minima[0]
    }

    /// A start far enough from the minimum for the paths to be worth seeing. If it can be helped, it is not one
    /// from which the default search ends in a false minimum: that is for the user to find.
    pub fn suggested_start(&self) -> Place {
        let reach = round_down(0.45 * (self.bounds[2] - self.bounds[0]));
        let whole = |degrees: f64| (degrees * DEGREE / reach * 2.0).round() * reach / 2.0 / DEGREE;
        let starts = [[1.5, -1.1], [-1.5, -1.1], [1.5, 1.1], [-1.5, 1.1]].map(|[north, east]| {
            let place = self.chart.place([north * reach, east * reach / self.chart.aspect()]);
            if self.chart.polar { place } else { Place::new(whole(place.latitude), whole(place.longitude)) }
        });
        let Ok(problem) = Problem::new(&self.network) else { return starts[0] };
        let settings = Settings { most_evaluations: Some(PATH_GEODESICS), ..Settings::default() };
        let arrives = |start: &Place| {
            let end = search::run(&problem, SearchMethod::Relaxation, *start, settings).place;
            problem.distance(end, self.chart.origin) < 0.01 * problem.shortest_distance()
        };
        starts.into_iter().find(arrives).unwrap_or(starts[0])
    }

    pub fn pixel(&self, viewport: &Viewport, place: Place) -> Pixel {
        viewport.camera(self.bounds).pixel(flatten(self.chart, place))
    }

    pub fn place(&self, viewport: &Viewport, at: Pixel) -> Place {
        let [north, east] = viewport.camera(self.bounds).world(at);
        self.chart.place([north, east / self.chart.aspect()])
    }

    /// The name of the control point or of the found point that is near a pixel.
    pub fn point_at(&self, viewport: &Viewport, at: Pixel) -> Option<String> {
        let place = |point: &Point| match point.position.filter(|_| point.position_role == Role::Fixed) {
            Some([latitude, longitude]) => Place::new(latitude, longitude),
            None => self.minima[0].place,
        };
        let is_near = |point: &&Point| {
            let own = self.pixel(viewport, place(point));
            distance(own, at).min(distance(on_edge(viewport, own), at)) < 1.3 * viewport.font_size
        };
        self.network.points.iter().find(is_near).map(|point| point.name.clone())
    }

    /// Draws a curve in pieces, lifting the pen where it leaves the chart on one side and returns on the other.
    fn curve(
        &self,
        viewport: &Viewport,
        places: impl Iterator<Item = Place>,
        mut draw: impl FnMut(&[Pixel]),
    ) {
        let half_world = 90.0 * DEGREE * self.chart.aspect() * viewport.camera(self.bounds).scale;
        let points: Vec<Pixel> = places.map(|place| self.pixel(viewport, place)).collect();
        points.chunk_by(|&a, &b| distance(a, b) < half_world).for_each(&mut draw);
    }

    /// Everything that stays while the start moves.
    pub fn draw_ground(&self, viewport: &Viewport) -> Result<Sketch> {
        let (problem, mut sketch) = (Problem::new(&self.network)?, Sketch::new(viewport));
        let (camera, font) = (viewport.camera(self.bounds), viewport.font_size);
        self.draw_contours(&mut sketch, &problem, viewport);
        self.draw_graticule(&mut sketch, &camera, viewport);
        let middle = self.place(viewport, [viewport.width / 2.0, viewport.height / 2.0]);
        let seen = viewport.width.hypot(viewport.height) / camera.scale * problem.metres_per_second();
        for control in &problem.controls {
            let (facing, half) =
                (problem.line(control.place, middle).1, (seen / control.distance).to_degrees().min(180.0));
            let circle = (-60..=60).map(|step| {
                problem.travel(control.place, facing + half * f64::from(step) / 60.0, control.distance)
            });
            self.curve(viewport, circle, |points| sketch.dashed(points, Ink::Line, 1.5));
            let (at, name) = (self.pixel(viewport, control.place), &self.network.points[control.point].name);
            let edge = on_edge(viewport, at);
            if sketch.shows(at, 0.0) {
                sketch.fill(&polygon(at, 0.65 * font, 3), Ink::Text, 1.0);
                sketch.label(name, along(at, 1.2, font), 1.1 * font, Ink::Text, Align::Left);
            } else {
                let heading = super::sketch::bearing(edge, at);
                sketch.fill(
                    &[
                        along(edge, heading, 0.8 * font),
                        along(edge, heading + 1.9, 0.4 * font),
                        along(edge, heading - 1.9, 0.4 * font),
                    ],
                    Ink::Text,
                    1.0,
                );
                let away = problem.distance(middle, control.place);
                let away = viewport.length_text(if away < 1e4 {
                    (away / 100.0).round() * 100.0
                } else {
                    (away / 1e3).round() * 1e3
                });
                let (side, align) =
                    if edge[0] < 0.7 * viewport.width { (1.57, Align::Left) } else { (-1.57, Align::Right) };
                let beside = along(edge, side, 0.8 * font);
                sketch.label(name, beside, font, Ink::Text, align);
                sketch.label(
                    &away,
                    along(beside, side, super::sketch::text_width(name, font) + 0.5 * font),
                    0.8 * font,
                    Ink::Line,
                    align,
                );
            }
        }
        for (rank, minimum) in self.minima.iter().enumerate() {
            let at = self.pixel(viewport, minimum.place);
            let is_false = minimum.objective > 4.0 * self.minima[0].objective + 1e-6;
            let name = if is_false {
                catalogue::text("plot.false-minimum", viewport.language)
            } else {
                &self.network.points[problem.target].name
            };
            sketch.ring(at, 0.4 * font, Ink::Text, 2.0);
            sketch.label(
                &format!("{name}{}", if rank > 0 && !is_false { "′" } else { "" }),
                along(at, 0.5, 1.5 * font),
                font,
                Ink::Text,
                Align::Centre,
            );
        }
        viewport.scale_bar(
            &mut sketch,
            camera.scale / problem.metres_per_second(),
            Corner::AboveLeft,
            Ink::Text,
            "",
        );
        Ok(sketch)
    }

    /// Levels of √Φ fall by a constant factor, so that they crowd neither on the slopes nor in the valley.
    fn draw_contours(&self, sketch: &mut Sketch, problem: &Problem, viewport: &Viewport) {
        let spacing = SOLVED_SPACING
            * (problem.controls.len() as f64 / 3.0 * viewport.width * viewport.height / 5e5).sqrt().max(1.0);
        let [columns, rows] =
            [viewport.width, viewport.height].map(|side| (side / spacing).ceil().max(1.0) as usize);
        let solve = |row: usize, column: usize| {
            problem.residuals(self.place(viewport, [column as f64 * spacing, row as f64 * spacing]))
        };
        let solved: Vec<Vec<Vec<f64>>> =
            (0..=rows).map(|row| (0..=columns).map(|column| solve(row, column)).collect()).collect();
        let root_objective = |row: usize, column: usize| {
            let split = |index: usize, cells: usize| {
                ((index / SAMPLES_BETWEEN).min(cells - 1), index as f64 / SAMPLES_BETWEEN as f64)
            };
            let ((i, down), (j, across)) = (split(row, rows), split(column, columns));
            let mix = |a: f64, b: f64, part: f64| a + (b - a) * part;
            let misfit = |(k, control): (usize, &crate::ellipsoid::Control)| {
                let [upper, lower] =
                    [i, i + 1].map(|i| mix(solved[i][j][k], solved[i][j + 1][k], across - j as f64));
                (mix(upper, lower, down - i as f64) / control.sigma).powi(2)
            };
            problem.controls.iter().enumerate().map(misfit).sum::<f64>().sqrt()
        };
        let values: Vec<Vec<f64>> = (0..=rows * SAMPLES_BETWEEN)
            .map(|row| (0..=columns * SAMPLES_BETWEEN).map(|column| root_objective(row, column)).collect())
            .collect();
        let [low, _, high, _] = bounds_of(values.iter().flatten().map(|&value| [value; 2]));
        for level in 1..=LEVELS {
            for line in level_lines(&values, low + (high - low) * 0.72_f64.powi(level)) {
                let points: Vec<Pixel> = line
                    .into_iter()
                    .map(|at| at.map(|part| part * spacing / SAMPLES_BETWEEN as f64))
                    .collect();
                sketch.stroke(&points, Ink::Accent, 0.375 + 0.05 * f64::from(level));
            }
        }
    }

    fn draw_graticule(&self, sketch: &mut Sketch, camera: &Camera, viewport: &Viewport) {
        let middle = self.place(viewport, [viewport.width / 2.0, viewport.height / 2.0]);
        let reach = viewport.width.hypot(viewport.height) / 2.0 / camera.scale;
        let farthest_north = (middle.latitude.abs() + reach / DEGREE).min(90.0);
        let reaches = [
            reach.min(90.0 * DEGREE),
            (reach / farthest_north.to_radians().cos().max(1e-9)).min(180.0 * DEGREE),
        ];
        let centre = [middle.latitude * DEGREE, middle.longitude * DEGREE];
        for axis in 0..2 {
            let step = graticule_step(reaches[axis] / 2.5, viewport.angle_unit);
            let lines = ((centre[axis] - reaches[axis]) / step).ceil() as i64
                ..=((centre[axis] + reaches[axis]) / step).floor() as i64;
            for value in
                lines.map(|line| line as f64 * step).filter(|value| axis == 1 || value.abs() < 90.0 * DEGREE)
            {
                let place = |part: i32| {
                    let other = (centre[1 - axis] + reaches[1 - axis] * f64::from(part) / 30.0) / DEGREE;
                    if axis == 0 {
                        Place::new(value / DEGREE, other)
                    } else {
                        Place::new(other.clamp(-90.0, 90.0), value / DEGREE)
                    }
                };
                let mut seen = Vec::new();
                self.curve(viewport, (-30..=30).map(place), |points| {
                    sketch.stroke(points, Ink::Faint, 1.25);
                    seen.extend(points.iter().copied().filter(|&at| sketch.shows(at, -viewport.font_size)));
                });
                let Some(&[x, y]) = seen.first() else { continue };
                let text = viewport.angle_unit.format(
                    crate::network::units::wrap(value),
                    (-step.log10().floor()).clamp(0.0, 6.0) as usize,
                );
                let (at, align) = match (self.chart.polar, axis) {
                    (true, _) => ([x, y], Align::Left),
                    (false, 0) => ([4.0, y], Align::Left),
                    (false, _) => ([x, viewport.height - 0.7 * viewport.font_size], Align::Centre),
                };
                sketch.label(
                    &viewport.language.localise(text),
                    at,
                    0.75 * viewport.font_size,
                    Ink::Line,
                    align,
                );
            }
        }
    }

    pub fn draw_paths(&self, viewport: &Viewport, searches: &Searches) -> Result<Sketch> {
        let (problem, mut sketch, font) =
            (Problem::new(&self.network)?, Sketch::new(viewport), viewport.font_size);
        let start = searches.start;
        let settings =
            Settings { most_evaluations: Some(PATH_GEODESICS / problem.controls.len()), ..searches.settings };
        for (row, &method) in searches.methods.iter().enumerate() {
            let (ink, lit) = (Ink::Series(method as usize + 1), searches.lit == Some(method));
            let trace = search::run(&problem, method, start, settings).trace;
            let mut points: Vec<Pixel> = trace
                .iter()
                .map(|row| self.pixel(viewport, Place { latitude: row.latitude, longitude: row.longitude }))
                .collect();
            if method == SearchMethod::BlindSearch {
                let nodes: Vec<Pixel> =
                    points.drain(..(settings.nodes * settings.nodes).min(points.len())).collect();
                nodes.iter().for_each(|&node| sketch.dot(node, if lit { 3.0 } else { 2.0 }, ink, 0.9));
                let best =
                    (0..nodes.len()).min_by(|&a, &b| trace[a].objective.total_cmp(&trace[b].objective));
                points.splice(
                    0..0,
                    std::iter::once(self.pixel(viewport, start)).chain(best.map(|best| nodes[best])),
                );
            }
            points.truncate(searches.steps.map_or(usize::MAX, |steps| steps.saturating_add(1)));
            sketch.stroke(&points, ink, if lit { 3.5 } else { 1.75 });
            points.dedup_by(|a, b| distance(*a, *b) < 4.0);
            // Each method has a mark of its own, repeated in the key.
            let key = [
                viewport.width - font,
                viewport.height - font * (1.0 + 1.2 * (searches.methods.len() - row) as f64),
            ];
            let name = catalogue::text(&format!("search.{}", name_of(method)), viewport.language).to_owned();
            sketch.label(&name, [key[0] - 0.8 * font, key[1]], 0.85 * font, ink, Align::Right);
            for &at in points.iter().skip(1).chain([&key]) {
                let corners = polygon(at, 5.5, [4, 4, 3, 12, 3][method as usize]);
                if [SearchMethod::BlindSearch, SearchMethod::Newton].contains(&method) {
                    sketch.outline(&corners, ink, 1.75)
                } else {
                    sketch.fill(&corners, ink, 1.0)
                }
            }
        }
        let at = self.pixel(viewport, start);
        sketch.dot(at, 0.7 * font, Ink::Highlight, 0.45);
        sketch.ring(at, 0.7 * font, Ink::Text, 2.0);
        sketch.label(
            catalogue::text("plot.start", viewport.language),
            along(at, 0.0, 1.5 * font),
            0.9 * font,
            Ink::Text,
            Align::Centre,
        );
        Ok(sketch)
    }

    pub fn for_print(&self, language: Language, angle_unit: AngleUnit) -> Sketch {
        let viewport = Viewport { angle_unit, ..Viewport::for_print(language) };
        self.draw_ground(&viewport).unwrap_or_else(|_| Sketch::new(&viewport))
    }
}

/// Where a point that is out of sight is named: at the edge, on the way to it.
fn on_edge(viewport: &Viewport, [x, y]: Pixel) -> Pixel {
    let font = viewport.font_size;
    [x.min(viewport.width - 4.0 * font).max(5.0 * font), y.min(viewport.height - 3.5 * font).max(1.2 * font)]
}

/// North and east in arcseconds of a great circle, near the chart's origin.
fn flatten(chart: Chart, place: Place) -> [f64; 2] {
    let [north, east] = chart.position(place);
    [north, east * chart.aspect()]
}

/// The largest round interval, in arcseconds, that is no more than `most`.
fn graticule_step(most: f64, unit: AngleUnit) -> f64 {
    let size = match unit {
        AngleUnit::Gons => GON,
        AngleUnit::Degrees => DEGREE,
        AngleUnit::Dms => [DEGREE, 60.0].into_iter().find(|&size| most >= size).unwrap_or(1.0),
    };
    size * if unit == AngleUnit::Dms && most / size >= 30.0 { 30.0 } else { round_down(most / size) }
}
