//! An ellipsoid of revolution: geocentric coordinates, geodesics and areas.

use geo3d::{Ecef, Geodetic};
use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic, PolygonArea, Winding};

use super::{Site, Vector};

/// Of the radius, so 25 km. Up to here a geodesic follows from its chord to 1e-7 m and 1e-5″, many times faster.
const SHORT_CHORD: f64 = 4e-3;
/// Of the radius, so 100 km. Up to here a figure is spherical to 1e-7 of its area. The general formula is a
/// difference of areas that reach to the equator, and its rounding would drown the error of a small one.
const SMALL_FIGURE: f64 = 0.016;

#[derive(Clone, Copy)]
pub struct Globe {
    pub(super) figure: geo3d::Ellipsoid,
    geodesic: Geodesic,
}

/// The geodesic between two sites.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub length: f64,
    /// At its start.
    pub azimuth: f64,
    /// North and east of its unit tangent at each end.
    pub tangents: [[f64; 2]; 2],
    /// How far its end moves sideways as its start turns by a radian, and as its start moves sideways by a metre.
    pub reduced_length: f64,
    pub spread: f64,
}

impl Globe {
    /// An inverse flattening of 0 is a sphere.
    pub fn new(a: f64, inverse_flattening: f64) -> Self {
        let flattening = if inverse_flattening == 0.0 { 0.0 } else { inverse_flattening.recip() };
        Self { figure: geo3d::Ellipsoid::new(a, flattening), geodesic: Geodesic::new(a, flattening) }
    }

    pub fn mean_radius(&self) -> f64 {
        self.figure.mean_radius()
    }

    /// M and N
    pub fn radii(&self, latitude: f64) -> [f64; 2] {
        let latitude = latitude.to_radians();
        [self.figure.meridional_radius(latitude), self.figure.prime_vertical_radius(latitude)]
    }

    pub fn geocentric(&self, [latitude, longitude]: [f64; 2], height: f64) -> Vector {
        self.figure.to_ecef(Geodetic::new(latitude, longitude, height)).to_array().into()
    }

    /// The place and the height.
    pub fn geographic(&self, point: Vector) -> ([f64; 2], f64) {
        let found = self.figure.to_geodetic(Ecef::new(point.x, point.y, point.z));
        ([found.lat_deg, found.lon_deg], found.height_m)
    }

    /// The direct problem, in degrees: latitude, longitude and the azimuth back.
    pub fn reached(&self, [latitude, longitude]: [f64; 2], azimuth: f64, length: f64) -> [f64; 3] {
        let (latitude, longitude, onward) = self.geodesic.direct(latitude, longitude, azimuth, length);
        [latitude, longitude, onward + 180.0]
    }

    /// The inverse problem.
    pub fn arc(&self, from: &Site, to: &Site) -> Arc {
        let chord = to.foot - from.foot;
        let span = chord.norm();
        if span > SHORT_CHORD * self.figure.a() {
            return self.long_arc(from.place, to.place);
        }
        let tangents = [from, to].map(|end| {
            let [north, east, _] = end.in_horizon(&chord);
            let level = (north * north + east * east).sqrt();
            if level > 0.0 { [north / level, east / level] } else { [1.0, 0.0] }
        });
        let angle = span * (from.curvature(tangents[0]) + to.curvature(tangents[1])) / 2.0;
        let (square, [north, east], [m, n]) = (angle * angle, tangents[0], from.radii);
        let from_normal_section = -(n / m - 1.0) * north * east * square / 6.0;
        Arc {
            length: span * (1.0 + square / 24.0 + 3.0 * square * square / 640.0),
            azimuth: east.atan2(north) + from_normal_section,
            tangents,
            reduced_length: span * (1.0 - square / 8.0),
            spread: 1.0 - square / 2.0,
        }
    }

    fn long_arc(&self, from: [f64; 2], to: [f64; 2]) -> Arc {
        let (length, first, second, reduced_length, spread, _, _): (f64, f64, f64, f64, f64, f64, f64) =
            self.geodesic.inverse(from[0], from[1], to[0], to[1]);
        let tangents = [first, second].map(|azimuth| azimuth.to_radians().sin_cos()).map(|(e, n)| [n, e]);
        Arc { length, azimuth: first.to_radians(), tangents, reduced_length, spread }
    }

    /// Of the figure whose sides are the geodesics between these corners.
    pub fn area(&self, corners: &[Site]) -> f64 {
        let arcs: Vec<Arc> = corners[1..].iter().map(|corner| self.arc(&corners[0], corner)).collect();
        if arcs.iter().any(|arc| arc.length > SMALL_FIGURE * self.figure.a()) {
            let mut polygon = PolygonArea::new(&self.geodesic, Winding::CounterClockwise);
            corners.iter().for_each(|corner| polygon.add_point(corner.place[0], corner.place[1]));
            return polygon.compute(true).1.abs();
        }
        let radius = corners[0].mean_radius();
        let excess = |sides: &[Arc]| {
            let half = |arc: &Arc| (arc.length / (2.0 * radius)).tan();
            let (sine, cosine) = (sides[1].azimuth - sides[0].azimuth).sin_cos();
            let product = half(&sides[0]) * half(&sides[1]);
            2.0 * (product * sine).atan2(1.0 + product * cosine)
        };
        arcs.windows(2).map(excess).sum::<f64>().abs() * radius * radius
    }
}
