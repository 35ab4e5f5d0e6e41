//! Reductions: what must be added to each measured value to have it on the flat plane.
//!
//! The adjustment needs none, for its equations are those of the ellipsoid. The search for a start, the named
//! conditions and the traverse sheet are plane geometry, and do.

use super::frame::Frame;
use super::{State, equation};
use crate::network::Observation;

pub struct Reductions<'a> {
    state: &'a State,
    /// The same coordinates in a flat frame, with perfect instruments. `None` if the state is that already.
    flat: Option<State>,
}

impl<'a> Reductions<'a> {
    pub fn at(state: &'a State) -> Self {
        let flat = || {
            let on_plane = |(mark, own): (usize, &f64)| own - state.frame.turn_of_mark(state, mark).value;
            let bearings = state.bearings.iter().enumerate().map(on_plane).collect();
            State { frame: Frame::Flat, parameters: [None; 3], bearings, ..state.clone() }
        };
        Self { state, flat: (!state.is_plain()).then(flat) }
    }

    /// Geocentric components add up as they are, and a constraint is no measurement.
    fn flat_for(&self, observation: &Observation) -> Option<&State> {
        let is_geocentric = self.state.frame.curved().is_some_and(|own| own.is_geocentric(observation.kind));
        self.flat.as_ref().filter(|_| !is_geocentric && !observation.kind.is_typed())
    }

    /// What the reduced observation comes to at the state.
    pub fn computed(&self, observation: &Observation) -> f64 {
        equation::value(observation, self.flat_for(observation).unwrap_or(self.state))
    }

    /// A length changes in proportion, so that rough coordinates give it its reduction all the same.
    pub fn of(&self, observation: &Observation) -> f64 {
        let Some(flat) = self.flat_for(observation) else { return 0.0 };
        let [on_plane, measured] = [flat, self.state].map(|state| equation::value(observation, state));
        match observation.kind.is_length() && measured > 0.0 {
            true => observation.value * (on_plane / measured - 1.0),
            false => equation::misfit(observation.kind, on_plane, measured),
        }
    }

    pub fn reduced(&self, observation: &Observation) -> f64 {
        observation.value + self.of(observation)
    }
}
