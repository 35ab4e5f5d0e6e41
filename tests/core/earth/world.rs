//! A seeded network anywhere on WGS 84, measured by the libraries alone and by none of the crate's own geometry.

use geo3d::{Geodetic, TransverseMercator, WGS84};
use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use nalgebra::Vector3;
use rand::RngExt;

use crate::support::seeded;

pub const POINTS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Typed {
    Geographic,
    Geocentric,
    /// With this central meridian.
    Grid(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measured {
    /// Directions, geodesics and an azimuth, between points without heights.
    OnEllipsoid,
    /// Directions, slope distances and zenith angles.
    TotalStation,
    Baselines,
}

pub struct World {
    pub places: Vec<Geodetic>,
    seed: u64,
}

pub fn geocentric(place: Geodetic) -> Vector3<f64> {
    WGS84.to_ecef(place).to_array().into()
}

impl World {
    /// Points about so many metres from a place.
    pub fn round([latitude, longitude]: [f64; 2], size: f64, seed: u64) -> Self {
        let mut random = seeded(seed);
        let place = |index: usize| {
            let (azimuth, length) = (
                60.0 * index as f64 + random.random_range(-15.0..15.0),
                size * random.random_range(0.6..1.0),
            );
            let (latitude, longitude) = Geodesic::wgs84().direct(latitude, longitude, azimuth, length);
            Geodetic::new(
                latitude,
                longitude,
                300.0 + (0.05 * size).min(400.0) * random.random_range(-1.0..1.0),
            )
        };
        Self { places: (0..POINTS).map(place).collect(), seed }
    }

    fn coordinates(&self, index: usize, typed: Typed, has_height: bool) -> String {
        let place = self.places[index];
        let height = if has_height { format!("{:.9}", place.height_m) } else { String::new() };
        match typed {
            Typed::Geographic => format!("{:.14}  {:.14}  {height}", place.lat_deg, place.lon_deg),
            Typed::Geocentric => geocentric(place).map(|own| format!("{own:.9}")).as_slice().join("  "),
            Typed::Grid(meridian) => {
                let mapped = TransverseMercator::new(WGS84, 0.9996).forward(meridian, place);
                format!("{:.9}  {:.9}  {height}", mapped.y_m, mapped.x_m + 500_000.0)
            }
        }
    }

    /// North, east and up of a target from an instrument, each so high over its point.
    fn sight(&self, from: usize, to: usize, heights: [f64; 2]) -> [f64; 3] {
        let [station, target] = [(from, heights[0]), (to, heights[1])]
            .map(|(point, over)| self.places[point].with_height(self.places[point].height_m + over));
        let ((sine, cosine), (across, along)) = (station.lat_rad().sin_cos(), station.lon_rad().sin_cos());
        let axes = [
            [-sine * along, -sine * across, cosine],
            [-across, along, 0.0],
            [cosine * along, cosine * across, sine],
        ];
        axes.map(|axis| Vector3::from(axis).dot(&(geocentric(target) - geocentric(station))))
    }

    /// `noise` is in σ, and the points that are not `known` have no coordinates.
    pub fn text(&self, typed: Typed, measured: Measured, noise: f64, known: &[usize]) -> String {
        let mut random = seeded(self.seed + 1);
        let mut error = |sigma: f64| noise * sigma * random.random_range(-1.7..1.7);
        let mut text = match typed {
            Typed::Geographic => String::new(),
            Typed::Geocentric => "coordinates geocentric\n".into(),
            Typed::Grid(meridian) => format!("projection tm 0 {meridian} 0.9996 0 500000\n"),
        };
        text += "ellipsoid WGS 84\nsigma direction 1\"\nsigma azimuth 1\"\nsigma zenith 2\"\nsigma distance 5mm\nsigma vector 5mm\n[points]\n";
        for index in 0..POINTS {
            let coordinates = self.coordinates(index, typed, measured != Measured::OnEllipsoid) + "  fixed";
            text += &format!("P{index}  {}\n", if known.contains(&index) { &coordinates } else { "" });
        }
        let mut sections = [
            ("directions", String::new()),
            ("distances", String::new()),
            ("azimuths", String::new()),
            ("slope-distances", String::new()),
            ("zenith-angles", String::new()),
            ("vectors", String::new()),
        ];
        for (from, to) in
            (0..POINTS).flat_map(|from| (0..POINTS).map(move |to| (from, to))).filter(|(a, b)| a != b)
        {
            let mut add =
                |section: usize, value: String| sections[section].1 += &format!("P{from}  P{to}  {value}\n");
            let degrees = |value: f64| format!("{:.12}", value.rem_euclid(360.0));
            let (a, b) = (self.places[from], self.places[to]);
            match measured {
                Measured::OnEllipsoid => {
                    let (length, azimuth, _, _): (f64, f64, f64, f64) =
                        Geodesic::wgs84().inverse(a.lat_deg, a.lon_deg, b.lat_deg, b.lon_deg);
                    add(0, degrees(azimuth - 17.0 * from as f64 + error(1.0) / 3600.0));
                    add(1, format!("{:.9}", length + error(0.005)));
                    if (from, to) == (2, 4) {
                        add(2, degrees(azimuth + error(1.0) / 3600.0) + "  geodetic");
                    }
                }
                Measured::TotalStation => {
                    let [north, east, _] = self.sight(from, to, [0.0; 2]);
                    add(0, degrees(east.atan2(north).to_degrees() + error(1.0) / 3600.0));
                    let [north, east, up] = self.sight(from, to, [1.6, 1.3]);
                    let level = north.hypot(east);
                    let [m, n] =
                        [WGS84.meridional_radius(a.lat_rad()), WGS84.prime_vertical_radius(a.lat_rad())];
                    let bend = 0.13 * (north * north / m + east * east / n) / (2.0 * level);
                    add(3, format!("{:.9}  hi=1.6 ht=1.3", level.hypot(up) + error(0.005)));
                    add(
                        4,
                        degrees((level.atan2(up) - bend).to_degrees() + error(2.0) / 3600.0)
                            + "  hi=1.6 ht=1.3",
                    );
                }
                Measured::Baselines if from < to => {
                    add(
                        5,
                        (geocentric(b) - geocentric(a))
                            .map(|own| format!("{:.9}", own + error(0.005)))
                            .as_slice()
                            .join("  "),
                    );
                }
                Measured::Baselines => {}
            }
        }
        sections
            .iter()
            .filter(|own| !own.1.is_empty())
            .fold(text, |text, (name, rows)| format!("{text}[{name}]\n{rows}"))
    }
}
