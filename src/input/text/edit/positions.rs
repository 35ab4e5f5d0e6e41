//! Coordinates as a text writes them: in its axes and its unit, or as a latitude and a longitude, or as X, Y and Z.

use std::borrow::Cow;

use super::StartOfPoint;
use crate::diagnostic::decimals::trimmed;
use crate::input::text::sheet::Field;
use crate::input::text::spelling;
use crate::input::{self, Input};
use crate::network::units::DEGREE;
use crate::network::{Network, System};

pub type Cells = Vec<(Field, String)>;

/// A text that cannot be read yet is taken as flat.
pub struct Positions(Network);

impl Positions {
    pub fn of(text: &str) -> Self {
        let mut network = Cow::Owned(input::read(Input::Text(text)).unwrap_or_default());
        // Without a plane it has no drawing, so no position in one is given.
        let _ = Network::lay_on_plane(&mut network);
        Self(network.into_owned())
    }

    fn lengths(&self, values: [Option<f64>; 3], decimals: usize) -> Cells {
        let written = |(field, value): (Field, Option<f64>)| {
            Some((field, trimmed(value? / self.0.length_unit.metres(), decimals)))
        };
        [Field::X, Field::Y, Field::Z].into_iter().zip(values).filter_map(written).collect()
    }

    fn of_place(&self, place: [f64; 2], height: Option<f64>, decimals: usize) -> Cells {
        match (self.0.system(), self.0.plane()) {
            (System::Geocentric, _) => {
                let point = self.0.globe().geocentric(place, height.unwrap_or(0.0));
                self.lengths([point.x, point.y, point.z].map(Some), decimals)
            }
            (System::Grid, Some(plane)) => {
                let [x, y] = self.0.axes.to_source(plane.position(place));
                self.lengths([Some(x), Some(y), height], decimals)
            }
            _ => {
                let angles = place.map(|degrees| spelling::angle((degrees * DEGREE * 1e5).round() / 1e5));
                [Field::X, Field::Y]
                    .into_iter()
                    .zip(angles)
                    .chain(self.lengths([None, None, height], decimals))
                    .collect()
            }
        }
    }

    /// Of a position in the drawing. A point that is moved there keeps its height.
    pub fn drawn(&self, position: [f64; 2], point: Option<&str>) -> Cells {
        let Some(plane) = self.0.plane().filter(|_| !self.0.system().has_grid()) else {
            let [x, y] = self.0.axes.to_source(position);
            return self.lengths([Some(x), Some(y), None], 4);
        };
        let height = point.and_then(|name| self.0.points[self.0.point_named(name)?].height);
        self.of_place(plane.place(position), height.filter(|_| self.0.earth.is_geocentric), 4)
    }

    pub fn start(&self, point: &StartOfPoint) -> Cells {
        match (point.latitude.zip(point.longitude), self.0.system().is_located()) {
            (Some(place), true) => self.of_place(place.into(), point.height, 3),
            _ => self.lengths([point.x, point.y, point.z.or(point.height)], 3),
        }
    }
}

/// The row of a point that has none yet.
pub fn row(name: String, cells: Cells) -> String {
    cells.into_iter().fold(name, |row, (_, cell)| format!("{row}  {cell}"))
}
