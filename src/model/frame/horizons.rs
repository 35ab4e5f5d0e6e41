//! Errors are stated north, east and up at each point, and the unknowns lie along the plane.

use nalgebra::{Matrix3, Vector3};

use crate::model::State;

/// By point, what turns a shift of its unknowns into its horizon. It is empty in a flat frame.
#[derive(Clone, Default)]
pub struct Horizons(Vec<Matrix3<f64>>);

impl Horizons {
    pub fn at(state: &State) -> Self {
        let Some(surface) = state.frame.curved() else { return Self::default() };
        let turn = |point: usize| {
            let [[a, b], [c, d]] = surface.site(state, point).moves(surface.height(state, point));
            Matrix3::new(a, c, 0.0, b, d, 0.0, 0.0, 0.0, 1.0)
        };
        Self((0..state.coordinates.len()).map(turn).collect())
    }

    pub fn shift(&self, point: usize, shift: Vector3<f64>) -> Vector3<f64> {
        self.0.get(point).map_or(shift, |turn| turn * shift)
    }

    pub fn covariance(&self, point: usize, covariance: Matrix3<f64>) -> Matrix3<f64> {
        self.0.get(point).map_or(covariance, |turn| turn * covariance * turn.transpose())
    }
}
