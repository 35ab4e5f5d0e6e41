//! How well observations fit coordinates, on a scale that needs no precision.

use super::{Model, State, Unknowns, equation, start};
use crate::algebra::dot;
use crate::diagnostic::catalogue::name_of;
use crate::diagnostic::decimals::{trimmed, with_digits};
use crate::network::units::{AngleUnit, DEGREE, RHO};
use crate::network::{Kind, Network, Observation};

/// Each is ten times what the coarsest course work allows: 1′ in an angle, 1/1000 of a taped side, and a
/// centimetre in a levelled section.
const GROSS_ANGLE: f64 = 0.2 * DEGREE;
const GROSS_PART: f64 = 0.01;
const GROSS_LENGTH: f64 = 0.1;
/// Observed coordinates may come from a map or a phone, so only their own σ says what is gross.
const GROSS_SIGMAS: f64 = 30.0;
/// Rough work that states its own σ, such as trigonometric levelling, is not gross within so many of them.
const LEAST_SIGMAS: f64 = 10.0;
/// A unit error up to this agrees with the stated precisions, as students state them.
pub const FAIR_MU: f64 = 3.0;
/// Over this it is no error of measuring. Smaller blunders, as exercises plant, are for the tests to find.
pub const FAR_OFF_MU: f64 = 30.0;

/// A residual as a part of the least gross one.
pub fn grossness(observation: &Observation, residual: f64, state: &State) -> f64 {
    residual.abs() / gross_size(observation, state)
}

/// In ″ or m.
pub fn gross_size(observation: &Observation, state: &State) -> f64 {
    let gross = match observation.kind {
        Kind::Angle | Kind::Direction | Kind::Azimuth | Kind::Zenith => GROSS_ANGLE,
        Kind::Levelling => GROSS_LENGTH,
        // A quantity may be anything.
        Kind::Quantity | Kind::AngularQuantity => f64::INFINITY,
        Kind::CoordinateX | Kind::CoordinateY | Kind::CoordinateZ => {
            GROSS_LENGTH.max(GROSS_SIGMAS * observation.sigma)
        }
        Kind::VectorX | Kind::VectorY | Kind::VectorZ => {
            let offset = state.offset(observation.ends[0], observation.ends[1]);
            GROSS_LENGTH.max(GROSS_PART * dot(&offset, &offset).sqrt())
        }
        Kind::Distance | Kind::SlopeDistance => GROSS_PART * observation.value,
    };
    let stated = if observation.assumed { 0.0 } else { LEAST_SIGMAS * observation.sigma };
    gross.max(stated)
}

/// The same for each row of a model.
pub fn grossness_by_row(model: &Model, state: &State, misfits: &[f64]) -> Vec<f64> {
    let residuals = model.unscale(misfits);
    model.observations().zip(residuals).map(|(own, residual)| grossness(own, residual, state)).collect()
}

/// In radians, or as a part of the line's length; zero for the kinds that have no such scale.
pub fn relative_misfit(observation: &Observation, state: &State) -> f64 {
    let misfit = equation::residual(observation, state).abs();
    match observation.kind {
        Kind::Angle | Kind::Direction | Kind::Azimuth | Kind::Zenith => misfit / RHO,
        Kind::Distance | Kind::SlopeDistance => misfit / observation.value,
        Kind::Levelling
        | Kind::VectorX
        | Kind::VectorY
        | Kind::VectorZ
        | Kind::CoordinateX
        | Kind::CoordinateY
        | Kind::CoordinateZ
        | Kind::Quantity
        | Kind::AngularQuantity => 0.0,
    }
}

/// The largest relative misfit of the plan observations at the starting coordinates, or `None` if some point
/// cannot be placed. It needs no adjustment, so it is a cheap way to tell which reading of a sheet was meant.
pub fn misfit(network: &Network) -> Option<f64> {
    if network.is_in_degrees() {
        return None;
    }
    start::find(network, &Unknowns::new(network)).misfit(network)
}

/// An observation as a message names it.
pub struct Mention {
    pub kind: String,
    /// From 1.
    pub number: usize,
    pub points: Vec<String>,
    pub line: Option<usize>,
}

impl Mention {
    pub fn of(network: &Network, index: usize) -> Self {
        let observation = &network.observations[index];
        Self {
            kind: name_of(network.axes.swap_kind(observation.kind)),
            number: index + 1,
            points: network
                .observation_name(index)
                .map_or_else(|| network.names(observation.points().to_vec()), |name| vec![name]),
            line: observation.line,
        }
    }
}

/// The size of a misfit as a message gives it.
pub struct Size {
    pub misfit: String,
    /// The catalogue's `measure.…`.
    pub measure: &'static str,
}

impl Size {
    pub fn of(kind: Kind, misfit: f64) -> Self {
        match kind.is_angular() {
            true => Self { misfit: AngleUnit::Dms.format(misfit.abs(), 0), measure: "angle" },
            false if kind.is_typed() => Self { misfit: with_digits(misfit.abs(), 3), measure: "none" },
            false => Self { misfit: trimmed(misfit.abs(), 3), measure: "metres" },
        }
    }
}
