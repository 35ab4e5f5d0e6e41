//! Observation equations: each kind's value in a given state, with its derivatives.

use smallvec::SmallVec;

use super::frame::sights::{length, zenith, zenith_in_profile};
use super::frame::{OfLine, OfProfile, opposite};
use super::{State, Unknown, measure};
use crate::expression::Evaluation;
use crate::network::units::{HALF_TURN, RHO, wrap};
use crate::network::{Kind, Observation, Parameter, mark_index, span_index};

pub const PPM: f64 = 1e-6;
/// As an angle has: three coordinates of each of its points, and the bearings of two marks. Only a constraint has more.
const MOST_UNKNOWNS: usize = 11;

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
    if state.parameters == [None; 3] || !Parameter::Scale.acts_on(observation) {
        return geometric(observation, state, &mut depends);
    }
    as_metered(observation, state, &mut depends)
}

/// A length as a distance meter with an unknown scale and constant reads it.
fn as_metered(observation: &Observation, state: &State, depends: &mut dyn FnMut(Unknown, f64)) -> f64 {
    let [scale, constant, _] = state.parameters;
    let factor = 1.0 + PPM * scale.unwrap_or(0.0);
    let length = geometric(observation, state, &mut |unknown, slope| depends(unknown, factor * slope));
    scale.inspect(|_| depends(Unknown::Shared(Parameter::Scale), PPM * length));
    constant.inspect(|_| depends(Unknown::Shared(Parameter::Constant), 1.0));
    factor * length + constant.unwrap_or(0.0)
}

/// The coefficient k. `lift` is what k = 1 takes off a zenith angle.
fn refraction(state: &State, lift: f64, depends: &mut impl FnMut(Unknown, f64)) -> f64 {
    let estimated = state.parameters[Parameter::Refraction as usize];
    estimated.inspect(|_| depends(Unknown::Shared(Parameter::Refraction), -lift));
    state.refraction()
}

#[inline]
fn geometric(observation: &Observation, state: &State, depends: &mut impl FnMut(Unknown, f64)) -> f64 {
    if let Some(span) = span_index(&state.spans, observation) {
        return along_span(observation, span, state, depends);
    }
    let (frame, [station, target, third]) = (&state.frame, observation.ends);
    let ends = [station, target];
    let line = match observation.kind {
        Kind::Angle => {
            let (back, fore) = (Ray::new(state, ends), Ray::new(state, [station, third]));
            let (to_back, to_fore) = (back.line.by_station, fore.line.by_station);
            let by_station = [to_fore[0] - to_back[0], to_fore[1] - to_back[1], to_fore[2] - to_back[2]];
            let by_back = opposite(back.line.by_target);
            by_coordinates(observation, state, &[by_station, by_back, fore.line.by_target], depends);
            back.by_bearing(-1.0, depends);
            fore.by_bearing(1.0, depends);
            return fore.line.value - back.line.value;
        }
        Kind::Direction => {
            let (ray, orientation) =
                (Ray::new(state, ends), Unknown::Orientation { set: observation.set, station });
            depends(orientation, -1.0);
            ray.by_bearing(1.0, depends);
            OfLine { value: ray.line.value - state.value(orientation), ..ray.line }
        }
        Kind::Azimuth => azimuth(observation, state, depends),
        Kind::Distance => frame.level_length(state, ends),
        Kind::SlopeDistance => frame.sight(state, ends, observation.heights, length),
        Kind::Zenith => {
            let straight = frame.sight(state, ends, observation.heights, zenith);
            let lift = frame.surface().map(|own| own.lift(state, ends, observation.heights));
            lift.map_or(straight, |lift| straight.plus(-refraction(state, lift.value, depends), lift))
        }
        Kind::Levelling => frame.rise(state, ends),
        Kind::VectorX => frame.component(state, ends, 0),
        Kind::VectorY => frame.component(state, ends, 1),
        Kind::VectorZ => frame.component(state, ends, 2),
        Kind::CoordinateX => frame.coordinate(state, observation, 0),
        Kind::CoordinateY => frame.coordinate(state, observation, 1),
        Kind::CoordinateZ => frame.coordinate(state, observation, 2),
        Kind::Quantity | Kind::AngularQuantity => return of_constraint(observation, state, depends),
    };
    by_coordinates(observation, state, &[line.by_station, line.by_target], depends);
    line.value
}

fn azimuth(observation: &Observation, state: &State, depends: &mut impl FnMut(Unknown, f64)) -> OfLine {
    let ends @ [from, to] = [observation.ends[0], observation.ends[1]];
    let meridians = state.frame.curved().filter(|own| own.is_geodetic(observation));
    let Some(ray) = Ray::to_mark(state, ends) else {
        return state.frame.azimuth(state, ends, meridians.is_some());
    };
    ray.by_bearing(1.0, depends);
    match meridians {
        Some(surface) if mark_index(&state.marks, to).is_some() => {
            ray.line.plus(1.0, surface.convergence(state, from))
        }
        Some(surface) => ray.line.plus(1.0, surface.convergence(state, to).reversed()),
        None => ray.line,
    }
}

/// The measurements of a typed model have no equations of their own, and its chart gives their values.
fn of_constraint(observation: &Observation, state: &State, depends: &mut dyn FnMut(Unknown, f64)) -> f64 {
    let Some(constraint) = &observation.constraint else { return observation.value };
    let (mut evaluation, unit) = (Evaluation::default(), observation.kind.units_in_formula());
    if state.frame.surface().is_some() {
        return unit
            * measure::of_constraint(constraint, state, &mut |own, slope| depends(own, unit * slope));
    }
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
    let [station, target, _] = observation.ends;
    let of_sight = if observation.kind.is_angular() { zenith_in_profile } else { length };
    let OfProfile { mut value, mut by_level, by_heights } =
        state.frame.profile(state, observation, level, of_sight);
    if let Some(surface) = state.frame.surface().filter(|_| observation.kind.is_angular()) {
        let rate = RHO / (2.0 * surface.middle(state).mean_radius());
        let coefficient = refraction(state, rate * level, depends);
        value -= coefficient * rate * level;
        by_level -= coefficient * rate;
    }
    depends(Unknown::Coordinate { point: station, axis: 2 }, by_heights[0]);
    depends(Unknown::Coordinate { point: target, axis: 2 }, by_heights[1]);
    depends(Unknown::Length { span }, by_level);
    value
}

/// `gradients` are by the observation's points, in their order.
#[inline]
fn by_coordinates(
    observation: &Observation,
    state: &State,
    gradients: &[[f64; 3]],
    depends: &mut impl FnMut(Unknown, f64),
) {
    let axes = state.frame.axes(observation.kind);
    for (&point, gradient) in observation.points().iter().zip(gradients) {
        for axis in axes.clone() {
            depends(Unknown::Coordinate { point, axis }, gradient[axis]);
        }
    }
}

/// The bearing of a line. Where an end is a mark, it is the mark's own, and no position of the mark changes it.
struct Ray {
    line: OfLine,
    bearing: Option<Unknown>,
}

impl Ray {
    #[inline]
    fn new(state: &State, ends: [usize; 2]) -> Self {
        Self::to_mark(state, ends)
            .unwrap_or_else(|| Self { line: state.frame.bearing(state, ends), bearing: None })
    }

    #[inline]
    fn to_mark(state: &State, [from, to]: [usize; 2]) -> Option<Self> {
        let (mark, is_back) = match [mark_index(&state.marks, from), mark_index(&state.marks, to)] {
            [None, None] => return None,
            [_, Some(mark)] => (mark, false),
            [Some(mark), None] => (mark, true),
        };
        let bearing = Unknown::Bearing { mark };
        let value = state.value(bearing) + if is_back { HALF_TURN } else { 0.0 };
        let line = OfLine { value, ..OfLine::default() }.plus(-1.0, state.frame.turn_of_mark(state, mark));
        Some(Self { line: if is_back { line.reversed() } else { line }, bearing: Some(bearing) })
    }

    fn by_bearing(&self, sign: f64, depends: &mut impl FnMut(Unknown, f64)) {
        if let Some(bearing) = self.bearing {
            depends(bearing, sign);
        }
    }
}
