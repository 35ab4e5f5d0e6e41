//! The found point with its cofactors, as the accuracy of functions needs it.

use geographiclib_rs::{PolygonArea, Winding};
use nalgebra::{Matrix2, Vector2};

use super::{Place, Problem};
use crate::accuracy::functions::Solution;
use crate::algebra::differences::automatic_step;
use crate::expression::Measure;
use crate::network::Network;

pub struct Located<'a> {
    pub problem: &'a Problem<'a>,
    pub place: Place,
    /// Of north and east, in metres.
    pub cofactors: Matrix2<f64>,
}

impl<'a> Located<'a> {
    /// `None` where all lines run the same way, which leaves the point free across them.
    pub fn new(problem: &'a Problem<'a>, place: Place) -> Option<Self> {
        let normal = problem.normal_equations(place).0;
        let cofactors =
            normal.try_inverse().filter(|_| normal.determinant() > 1e-14 * normal.trace().powi(2))?;
        Some(Self { problem, place, cofactors })
    }
}

impl Solution for Located<'_> {
    fn network(&self) -> &Network {
        self.problem.network
    }

    fn labels(&self) -> Vec<String> {
        ["B", "L"].map(|axis| format!("{axis} {}", self.network().points[self.problem.target].name)).to_vec()
    }

    fn has_coordinate(&self, _: usize, axis: usize) -> bool {
        axis < 2
    }

    fn column(&self, point: usize, axis: usize) -> Option<usize> {
        (point == self.problem.target).then_some(axis)
    }

    fn cofactor_column(&self, column: usize) -> Vec<f64> {
        self.cofactors.column(column).iter().copied().collect()
    }

    /// `x` and `y` are the metres north and east from the found point, along the geodesic.
    fn measure(&self, measure: Measure, points: &[usize], _: &[usize], offsets: &[f64]) -> f64 {
        let place = |k: usize| match (self.network().points[points[k]].position, offsets) {
            (_, &[north, east]) if points[k] == self.problem.target => {
                self.problem.shifted(self.place, Vector2::new(north, east))
            }
            (Some([latitude, longitude]), _) if points[k] != self.problem.target => {
                Place::new(latitude, longitude)
            }
            _ => self.place,
        };
        let bearing = |k: usize| match self.problem.line(place(0), place(k)) {
            (0.0, _) => f64::NAN,
            (_, azimuth) => azimuth,
        };
        match measure {
            Measure::Dist | Measure::Slope | Measure::Geodesic => self.problem.distance(place(0), place(1)),
            Measure::Azimuth | Measure::GeodeticAzimuth => bearing(1),
            Measure::Height => f64::NAN,
            Measure::Place(axis) => [place(0).latitude, place(0).longitude][axis],
            Measure::Reached { part, azimuth, length } => {
                self.network().globe().reached([place(0).latitude, place(0).longitude], azimuth, length)[part]
            }
            Measure::Angle => bearing(2) - bearing(1),
            Measure::Area => {
                let mut polygon = PolygonArea::new(&self.problem.geodesic, Winding::CounterClockwise);
                (0..points.len())
                    .map(place)
                    .for_each(|corner| polygon.add_point(corner.latitude, corner.longitude));
                polygon.compute(true).1.abs()
            }
            Measure::Coordinate(axis) => {
                let (length, azimuth) = self.problem.line(self.place, place(0));
                length * if axis == 0 { azimuth.to_radians().cos() } else { azimuth.to_radians().sin() }
            }
        }
    }

    /// A place is rounded like a coordinate as large as the Earth, but short lines bend under such a step.
    fn step(&self) -> f64 {
        automatic_step(self.problem.geodesic.a).min(1e-5 * self.problem.shortest_distance()).max(1e-4)
    }
}
