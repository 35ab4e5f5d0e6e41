//! The standard ellipse of a 2 × 2 covariance matrix.

use std::f64::consts::TAU;

use nalgebra::Complex;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Semi-axes in metres, and the azimuth of the major one in degrees, from 0 up to 180.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, Tsify)]
pub struct Ellipse {
    pub a: f64,
    pub b: f64,
    pub azimuth: f64,
}

impl Ellipse {
    pub fn new(north: f64, cross: f64, east: f64) -> Self {
        let (mean, radius) = ((north + east) / 2.0, ((north - east) / 2.0).hypot(cross));
        let azimuth = ((2.0 * cross).atan2(north - east).to_degrees() / 2.0 + 180.0) % 180.0;
        Self { a: (mean + radius).max(0.0).sqrt(), b: (mean - radius).max(0.0).sqrt(), azimuth }
    }

    pub fn of(covariance: &nalgebra::Matrix3<f64>) -> Self {
        Self::new(covariance[(0, 0)], covariance[(0, 1)], covariance[(1, 1)])
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { a: self.a * factor, b: self.b * factor, ..self }
    }

    /// North and east of the outline's point at the parameter `angle`, in radians.
    pub fn outline(&self, angle: f64) -> [f64; 2] {
        let (along, across) = (self.a * angle.cos(), self.b * angle.sin());
        let (sine, cosine) = self.azimuth.to_radians().sin_cos();
        [along * cosine - across * sine, along * sine + across * cosine]
    }

    /// So many points of the outline, evenly round it. Wasm has no instruction for a sine, so each is the
    /// last one turned.
    pub(crate) fn corners(&self, count: usize) -> impl Iterator<Item = [f64; 2]> {
        let [major, minor] = [0.0, TAU / 4.0].map(|angle| self.outline(angle));
        let turn = Complex::from_polar(1.0, TAU / count as f64);
        std::iter::successors(Some(Complex::from(1.0)), move |last| Some(last * turn))
            .take(count)
            .map(move |on| [0, 1].map(|axis| on.re * major[axis] + on.im * minor[axis]))
    }
}
