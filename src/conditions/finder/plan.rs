//! The plane part of a network as two graphs: azimuths of rays, and logarithms of sides.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Complex;

use super::Survey;
use super::graph::Potentials;
use super::resections::{self, Resection};
use crate::conditions::control::{Coordinate, Course, Ends};
use crate::conditions::formula::{Side, Sum, Term};
use crate::network::units::{HALF_TURN, RHO, normalise};
use crate::network::{Kind, Point, Role, span_index};

/// Costs that make a path stay at its station, then within its figure, before it goes through the control.
const DIRECTION: u32 = 1;
const ANGLE: u32 = 2;
const FROM_SIDES: u32 = 5;
const REVERSAL: u32 = 40;
const NORTH: u32 = 100;
const RESECTED: u32 = 110;
/// A triangle with an angle under about 0.3° carries no side reliably.
const LEAST_SINE: f64 = 0.005;
/// Unobserved sides between control points are added among this many neighbours of a point.
const CONTROL_NEIGHBOURS: usize = 6;

/// How far beyond the observed lines and angles the search goes; each includes the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Reach {
    Observed,
    /// Sides between control points that nothing observes.
    ControlSides,
    AnglesFromSides,
    Resections,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bearing {
    North,
    Zero(usize),
    Ray(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Length {
    Metre,
    Line(usize, usize),
    /// The common ratio of the sine rule in a triangle.
    Triangle([usize; 3]),
}

pub fn line(from: usize, to: usize) -> (usize, usize) {
    (from.min(to), from.max(to))
}

impl Length {
    pub fn of(from: usize, to: usize) -> Self {
        Self::Line(from.min(to), from.max(to))
    }
}

/// A triangle whose angles are known.
pub struct Shape {
    /// The interior angles, at the corners in ascending order.
    pub angles: [Sum; 3],
    /// The corners in ascending order run clockwise.
    pub clockwise: bool,
    /// Every angle comes from its own station.
    pub local: bool,
}

pub struct Plan<'a> {
    pub survey: &'a Survey<'a>,
    pub bearings: Potentials<Bearing>,
    /// The links of `bearings` that stay at one station.
    pub stations: Potentials<Bearing>,
    pub lengths: Potentials<Length>,
    /// By point, if it is fixed or its position is observed.
    control: Vec<Option<[Coordinate; 2]>>,
    pub neighbours: Vec<BTreeSet<usize>>,
    pub sides: BTreeMap<(usize, usize), Side>,
    pub shapes: BTreeMap<[usize; 3], Shape>,
}

impl<'a> Plan<'a> {
    pub fn new(survey: &'a Survey<'a>, reach: Reach) -> Self {
        let mut plan = Self {
            survey,
            bearings: Potentials::new(),
            stations: Potentials::new(),
            lengths: Potentials::new(),
            control: control_of(survey),
            neighbours: vec![BTreeSet::new(); survey.network.points.len()],
            sides: BTreeMap::new(),
            shapes: BTreeMap::new(),
        };
        plan.add_observations();
        plan.add_marks();
        plan.add_control(reach);
        let triangles = plan.triangles();
        if reach >= Reach::AnglesFromSides {
            triangles.iter().for_each(|&corners| plan.add_angles_from_sides(corners));
        }
        if reach == Reach::Resections {
            for Resection { station, target, azimuth } in resections::find(&plan) {
                plan.bearings.link(Bearing::North, Bearing::Ray(station, target), Sum::of(azimuth), RESECTED);
            }
        }
        triangles.into_iter().for_each(|corners| plan.add_shape(corners));
        plan
    }

    pub fn is_control(&self, point: usize) -> bool {
        self.control[point].is_some()
    }

    /// `None` unless both are control.
    pub fn ends(&self, from: usize, to: usize) -> Option<Ends> {
        Some(Ends { from: self.control[from]?, to: self.control[to]? })
    }

    pub fn vector(&self, from: usize, to: usize) -> Complex<f64> {
        let [north, east, _] = self.survey.state.offset(from, to);
        Complex::new(north, east)
    }

    fn add_line(&mut self, from: usize, to: usize) {
        if self.neighbours[from].insert(to) && self.neighbours[to].insert(from) {
            self.bearings.link(
                Bearing::Ray(from, to),
                Bearing::Ray(to, from),
                Sum::constant(HALF_TURN),
                REVERSAL,
            );
        }
    }

    fn link_at_station(&mut self, from: Bearing, to: Bearing, rise: Sum, cost: u32) {
        self.stations.link(from, to, rise.clone(), cost);
        self.bearings.link(from, to, rise, cost);
    }

    fn add_observations(&mut self) {
        let spans = &self.survey.state.spans;
        for (row, observation) in
            self.survey.observations().filter(|(_, own)| span_index(spans, own).is_none())
        {
            let [at, to, third] = observation.ends;
            let (ray, observed) = (Bearing::Ray(at, to), Sum::of(Term::Observed(row)));
            match observation.kind {
                Kind::Angle => self.link_at_station(ray, Bearing::Ray(at, third), observed, ANGLE),
                Kind::Direction => {
                    self.link_at_station(Bearing::Zero(observation.set), ray, observed, DIRECTION)
                }
                Kind::Azimuth => self.bearings.link(Bearing::North, ray, observed, NORTH + 1),
                Kind::Distance => self.add_side(at, to, Side::Measured(row)),
                Kind::SlopeDistance
                | Kind::Zenith
                | Kind::Levelling
                | Kind::VectorX
                | Kind::VectorY
                | Kind::VectorZ
                | Kind::CoordinateX
                | Kind::CoordinateY
                | Kind::CoordinateZ
                | Kind::Quantity
                | Kind::AngularQuantity => continue,
            }
            for (from, to) in observation.lines() {
                self.add_line(from, to);
            }
        }
    }

    /// The held azimuth of a mark is no row, but a known value like one between control points.
    fn add_marks(&mut self) {
        let Survey { network, state, .. } = self.survey;
        for azimuth in state.marks.iter().filter_map(|&mark| network.held_azimuth(mark)) {
            let [from, to, _] = azimuth.ends;
            self.bearings.link(
                Bearing::North,
                Bearing::Ray(from, to),
                Sum::of(Term::Known(self.survey.reductions.reduced(azimuth))),
                NORTH,
            );
            self.add_line(from, to);
        }
    }

    /// A known side replaces a measured one as the line's own.
    fn add_side(&mut self, from: usize, to: usize, side: Side) {
        let known = !matches!(side, Side::Measured(_));
        if known || !self.sides.contains_key(&line(from, to)) {
            self.sides.insert(line(from, to), side);
        }
        self.lengths.link(
            Length::Metre,
            Length::of(from, to),
            Sum::of(Term::LnSide(side)),
            if known { 2 } else { 3 },
        );
    }

    /// Gives lines between control points their azimuth and length.
    fn add_control(&mut self, reach: Reach) {
        let mut lines = BTreeSet::new();
        for (point, neighbours) in self.neighbours.iter().enumerate() {
            let control: Vec<usize> =
                neighbours.iter().copied().filter(|&other| self.is_control(other)).collect();
            if self.is_control(point) {
                lines.extend(control.iter().map(|&other| line(point, other)));
                continue;
            }
            for (place, &second) in control.iter().enumerate().filter(|_| reach != Reach::Observed) {
                lines.extend(
                    control[..place].iter().rev().take(CONTROL_NEIGHBOURS).map(|&first| (first, second)),
                );
            }
        }
        for (from, to) in lines {
            let (length, azimuth) = self.vector(from, to).to_polar();
            let Some(ends) = self.ends(from, to).filter(|_| length > 0.0) else { continue };
            for (ray, azimuth) in
                [(Bearing::Ray(from, to), azimuth * RHO), (Bearing::Ray(to, from), azimuth * RHO + HALF_TURN)]
            {
                let near = normalise(azimuth);
                let observed = || Term::Azimuth { course: Box::new(Course::Between(ends)), near };
                let term = if ends.is_known() { Term::Known(near) } else { observed() };
                self.bearings.link(Bearing::North, ray, Sum::of(term), NORTH);
            }
            self.add_side(from, to, if ends.is_known() { Side::Known(length) } else { Side::Between(ends) });
            self.add_line(from, to);
        }
    }

    /// Every triangle of lines with a corner that is not control.
    fn triangles(&self) -> Vec<[usize; 3]> {
        let mut triangles = Vec::new();
        for (a, neighbours) in self.neighbours.iter().enumerate() {
            for &b in neighbours.range(a..) {
                triangles.extend(
                    self.neighbours[b].range(b..).filter(|c| neighbours.contains(c)).map(|&c| [a, b, c]),
                );
            }
        }
        triangles.retain(|corners| !corners.iter().all(|&corner| self.is_control(corner)));
        triangles
    }

    fn add_angles_from_sides(&mut self, corners: [usize; 3]) {
        let [Some(a), Some(b), Some(c)] = lines_of(corners).map(|line| self.sides.get(&line).copied()) else {
            return;
        };
        let sides = [a, b, c];
        for k in 0..3 {
            let [at, from, to] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
            let angle = Sum::of(Term::FromSides(Box::new([0, 1, 2].map(|step| sides[(k + step) % 3]))));
            let turn = (self.vector(at, to) / self.vector(at, from)).arg();
            if turn.sin().abs().min((angle.value(&self.survey.measured) / RHO).sin()) > LEAST_SINE {
                self.link_at_station(
                    Bearing::Ray(at, from),
                    Bearing::Ray(at, to),
                    angle.times(turn.signum()),
                    FROM_SIDES,
                );
            }
        }
    }

    /// The clockwise angle at a station from its own observations.
    pub fn local_angle(&self, at: usize, from: usize, to: usize) -> Option<Sum> {
        Some(self.stations.path(Bearing::Ray(at, from), Bearing::Ray(at, to))?.rise)
    }

    fn add_shape(&mut self, corners: [usize; 3]) {
        let measured = &self.survey.measured;
        let turned = |k: usize| [0, 1, 2].map(|step| corners[(k + step) % 3]);
        let local = [0, 1, 2].map(turned).map(|[at, from, to]| self.local_angle(at, from, to));
        let turns = [0, 1, 2].map(|k| {
            let [at, from, to] = turned(k);
            let around = || Some(self.bearings.path(Bearing::Ray(at, from), Bearing::Ray(at, to))?.rise);
            local[k].clone().or_else(around).map(|turn| turn.wrapped(measured))
        });
        let [Some(a), Some(b), Some(c)] = turns else { return };
        let sense = [&a, &b, &c].iter().map(|turn| turn.value(measured).signum()).sum::<f64>().signum();
        let angles = [a, b, c].map(|turn| turn.times(sense).sorted());
        if angles.iter().all(|angle| (angle.value(measured) / RHO).sin().abs() > LEAST_SINE) {
            for (angle, (from, to)) in angles.iter().zip(lines_of(corners)) {
                self.lengths.link(
                    Length::Triangle(corners),
                    Length::Line(from, to),
                    Sum::of(Term::LnSine(angle.clone())),
                    2,
                );
            }
            self.shapes.insert(
                corners,
                Shape { angles, clockwise: sense > 0.0, local: local.iter().all(Option::is_some) },
            );
        }
    }

    /// The interior angle at `at`, and whether the three points as given run clockwise.
    pub fn corner(&self, at: usize, second: usize, third: usize) -> Option<(&Sum, bool)> {
        let mut corners = [at, second, third];
        corners.sort_unstable();
        let (shape, place) = (self.shapes.get(&corners)?, corners.iter().position(|&corner| corner == at)?);
        Some((&shape.angles[place], shape.clockwise == (corners[(place + 1) % 3] == second)))
    }
}

fn control_of(survey: &Survey) -> Vec<Option<[Coordinate; 2]>> {
    let mut observed = vec![[None; 2]; survey.network.points.len()];
    for (row, observation) in survey.observations().filter(|(_, own)| !survey.network.is_geocentric(own.kind))
    {
        if let Some(axis) = Kind::COORDINATE[..2].iter().position(|&kind| kind == observation.kind) {
            observed[observation.ends[0]][axis].get_or_insert(Coordinate::Observed(row));
        }
    }
    let of_point = |(point, [north, east]): (&Point, [Option<Coordinate>; 2])| match point.position_role {
        Role::Fixed => point.position.map(|position| position.map(Coordinate::Known)),
        Role::Free | Role::Datum => Some([north?, east?]),
    };
    survey.network.points.iter().zip(observed).map(of_point).collect()
}

/// The sides opposite each corner.
fn lines_of([a, b, c]: [usize; 3]) -> [(usize, usize); 3] {
    [line(b, c), line(a, c), line(a, b)]
}
