//! The errors of centring the instrument and the targets, added to the precisions that are stated.

use super::{number, quantity, rough};
use crate::diagnostic::{Diagnostic, Fault};
use crate::model::State;
use crate::network::units::RHO;
use crate::network::{Kind, Network, Observation, mark_index};

/// Metres. More is a slip of the unit.
const LARGEST: f64 = 0.5;

/// The error along each axis, of the instrument and of a target alike.
pub fn parse(text: &str) -> Result<f64, Diagnostic> {
    let error = quantity::length(text).filter(|_| !number::split_unit(text).1.is_empty());
    error
        .filter(|own| (0.0..=LARGEST).contains(own))
        .ok_or_else(|| Fault::BadCentring { value: text.into() }.into())
}

/// What an error of one metre adds to an observation's variance.
fn variance(observation: &Observation, state: &State) -> f64 {
    let [station, target, third] = observation.ends;
    // How a sight turns as its target moves north and east. A mark is too far away to turn it.
    let turn = |to: usize| {
        let [north, east, _] = state.offset(station, to);
        let square = north * north + east * east;
        let is_far = mark_index(&state.marks, to).is_some() || square == 0.0;
        if is_far { [0.0; 2] } else { [-RHO * east / square, RHO * north / square] }
    };
    let squared = |[north, east]: [f64; 2]| north * north + east * east;
    match observation.kind {
        Kind::Distance | Kind::SlopeDistance => 2.0,
        Kind::Direction => 2.0 * squared(turn(target)),
        Kind::Angle => {
            let (back, fore) = (turn(target), turn(third));
            squared(back) + squared(fore) + squared([fore[0] - back[0], fore[1] - back[1]])
        }
        Kind::Azimuth
        | Kind::Zenith
        | Kind::Levelling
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

pub fn add(network: &mut Network, error: f64) {
    let has_sights = network.observations.iter().any(|own| own.kind.is_horizontal_angle());
    let state = if has_sights { rough::geometry(network) } else { State::default() };
    let mut is_left = false;
    for own in network.observations.iter_mut().filter(|own| !own.held) {
        let added = error * variance(own, &state).sqrt();
        is_left |= own.assumed && added > 0.0;
        own.sigma = if own.assumed { own.sigma } else { own.sigma.hypot(added) };
    }
    network.warnings.extend(is_left.then(|| Fault::CentringNeedsSigma.into()));
}
