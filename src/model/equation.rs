//! Observation equations: each kind's value in a given state, with its derivatives.

use smallvec::SmallVec;

use super::frame::{OfLine, OfSight, opposite};
use super::{State, Unknown};
use crate::expression::Evaluation;
use crate::network::units::{HALF_TURN, RHO, wrap};
use crate::network::{Kind, Observation, mark_index, span_index};

/// As an angle has: three coordinates of each of its points, and the bearings of two marks. Only a constraint has more.
const MOST_UNKNOWNS: usize = 11;
/// Below this a line has no direction; the floor keeps derivatives finite so that the cause can be named.
const SHORTEST_LINE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct Derivative {
    pub unknown: Unknown,
    pub value: f64,
}

pub struct Equation {
    pub value: f64,
    /// By all that the value depends on, adjusted or fixed, each once. The list is the same in every state, so
    /// it holds zeros too.
    pub derivatives: SmallVec<[Derivative; MOST_UNKNOWNS]>,
}

pub fn evaluate(observation: &Observation, state: &State) -> Equation {
    let mut derivatives = SmallVec::new();
    let value = form(observation, state, |unknown, value| derivatives.push(Derivative { unknown, value }));
    Equation { value, derivatives }
}

/// The value alone, which is cheaper.
pub fn value(observation: &Observation, state: &State) -> f64 {
    form(observation, state, |_, _| {})
}

/// Computed minus measured, the short way round for an angle between lines.
pub fn misfit(kind: Kind, computed: f64, measured: f64) -> f64 {
    if kind.wraps() { wrap(computed - measured) } else { computed - measured }
}

pub fn residual(observation: &Observation, state: &State) -> f64 {
    misfit(observation.kind, value(observation, state), observation.value)
}

/// Returns the value, and hands each derivative to `depends`.
pub(super) fn form(observation: &Observation, state: &State, mut depends: impl FnMut(Unknown, f64)) -> f64 {
    if let Some(span) = span_index(&state.spans, observation) {
        return along_span(observation, span, state, &mut depends);
    }
    let (frame, [station, target, third]) = (state.frame, observation.ends);
    let ends = [station, target];
    let line = match observation.kind {
        Kind::Angle => {
            let (back, fore) = (Ray::new(state, ends), Ray::new(state, [station, third]));
            let (to_back, to_fore) = (back.line.by_station, fore.line.by_station);
            let by_station = [to_fore[0] - to_back[0], to_fore[1] - to_back[1], to_fore[2] - to_back[2]];
            let by_back = opposite(back.line.by_target);
            by_coordinates(observation, &[by_station, by_back, fore.line.by_target], &mut depends);
            back.by_bearing(-1.0, &mut depends);
            fore.by_bearing(1.0, &mut depends);
            return fore.line.value - back.line.value;
        }
        Kind::Direction => {
            let (ray, orientation) =
                (Ray::new(state, ends), Unknown::Orientation { set: observation.set, station });
            depends(orientation, -1.0);
            ray.by_bearing(1.0, &mut depends);
            OfLine { value: ray.line.value - state.value(orientation), ..ray.line }
        }
        Kind::Azimuth => {
            let ray = Ray::new(state, ends);
            ray.by_bearing(1.0, &mut depends);
            ray.line
        }
        Kind::Distance => frame.sight(state, ends, [0.0; 2], |[north, east, _]| length([north, east, 0.0])),
        Kind::SlopeDistance => frame.sight(state, ends, observation.heights, length),
        Kind::Zenith => frame.sight(state, ends, observation.heights, zenith),
        Kind::Levelling => frame.rise(state, ends),
        Kind::VectorX => frame.component(state, ends, 0),
        Kind::VectorY => frame.component(state, ends, 1),
        Kind::VectorZ => frame.component(state, ends, 2),
        Kind::CoordinateX => frame.coordinate(state, station, 0),
        Kind::CoordinateY => frame.coordinate(state, station, 1),
        Kind::CoordinateZ => frame.coordinate(state, station, 2),
        Kind::Quantity | Kind::AngularQuantity => return of_constraint(observation, state, &mut depends),
    };
    by_coordinates(observation, &[line.by_station, line.by_target], &mut depends);
    line.value
}

/// The measurements of a typed model have no equations of their own, and its chart gives their values.
fn of_constraint(observation: &Observation, state: &State, depends: &mut dyn FnMut(Unknown, f64)) -> f64 {
    let Some(constraint) = &observation.constraint else { return observation.value };
    let (mut evaluation, unit) = (Evaluation::default(), observation.kind.units_in_formula());
    constraint.tape.run(|variable| state.absolute(variable / 3)[variable % 3], &mut evaluation);
    for (variable, slope) in constraint.tape.derivatives(&evaluation) {
        depends(Unknown::Coordinate { point: variable / 3, axis: variable % 3 }, unit * slope);
    }
    unit * evaluation.value
}

/// A length or a zenith angle on a span depends on the span's level length and on the heights of its ends.
fn along_span(
    observation: &Observation,
    span: usize,
    state: &State,
    depends: &mut impl FnMut(Unknown, f64),
) -> f64 {
    let level = state.lengths[span];
    if !observation.kind.is_spatial() {
        depends(Unknown::Length { span }, 1.0);
        return level;
    }
    let ([station, target, _], [instrument, signal]) = (observation.ends, observation.heights);
    let rise = state.frame.rise(state, [station, target]);
    let sight = [level, 0.0, rise.value + signal - instrument];
    let OfSight { value, gradient: [by_level, _, by_rise] } =
        if observation.kind.is_angular() { zenith_in_profile(sight) } else { length(sight) };
    depends(Unknown::Coordinate { point: station, axis: 2 }, by_rise * rise.by_station[2]);
    depends(Unknown::Coordinate { point: target, axis: 2 }, by_rise * rise.by_target[2]);
    depends(Unknown::Length { span }, by_level);
    value
}

/// `gradients` are by the observation's points, in their order.
#[inline]
fn by_coordinates(observation: &Observation, gradients: &[[f64; 3]], depends: &mut impl FnMut(Unknown, f64)) {
    let axes = observation.kind.axes();
    for (&point, gradient) in observation.points().iter().zip(gradients) {
        for axis in axes.clone() {
            depends(Unknown::Coordinate { point, axis }, gradient[axis]);
        }
    }
}

/// The azimuth of a line. Where an end is a mark, it is the mark's bearing, and no coordinate changes it.
struct Ray {
    line: OfLine,
    bearing: Option<Unknown>,
}

impl Ray {
    #[inline]
    fn new(state: &State, ends: [usize; 2]) -> Self {
        let (mark, turn) = match [mark_index(&state.marks, ends[0]), mark_index(&state.marks, ends[1])] {
            [None, None] => {
                return Self { line: state.frame.sight(state, ends, [0.0; 2], azimuth), bearing: None };
            }
            [_, Some(mark)] => (mark, 0.0),
            [Some(mark), None] => (mark, HALF_TURN),
        };
        let bearing = Unknown::Bearing { mark };
        Self {
            line: OfLine { value: state.value(bearing) + turn, ..OfLine::default() },
            bearing: Some(bearing),
        }
    }

    fn by_bearing(&self, sign: f64, depends: &mut impl FnMut(Unknown, f64)) {
        if let Some(bearing) = self.bearing {
            depends(bearing, sign);
        }
    }
}

#[inline]
fn azimuth([north, east, _]: [f64; 3]) -> OfSight {
    let factor = RHO / (north * north + east * east).max(SHORTEST_LINE * SHORTEST_LINE);
    OfSight { value: RHO * east.atan2(north), gradient: [-east * factor, north * factor, 0.0] }
}

fn length(sight: [f64; 3]) -> OfSight {
    let length = sight.iter().map(|part| part * part).sum::<f64>().sqrt();
    OfSight { value: length, gradient: sight.map(|part| part / length.max(SHORTEST_LINE)) }
}

/// The level length keeps its sign, so that a plumb line has a derivative by it.
fn zenith_in_profile([level, _, up]: [f64; 3]) -> OfSight {
    let OfSight { value, gradient: [by_up, by_level, _] } = azimuth([up, level, 0.0]);
    OfSight { value, gradient: [by_level, 0.0, by_up] }
}

fn zenith([north, east, up]: [f64; 3]) -> OfSight {
    let level = (north * north + east * east).sqrt().max(SHORTEST_LINE);
    let factor = RHO / (level * level + up * up);
    OfSight {
        value: RHO * level.atan2(up),
        gradient: [factor * up * north / level, factor * up * east / level, -factor * level],
    }
}
