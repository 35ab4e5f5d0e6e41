//! What the result of a network on the Earth has besides.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::network::{Distances, Ellipsoid};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum CoordinateKind {
    Geographic,
    Geocentric,
    Grid,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct EarthResult {
    /// Null for a site on the Earth's mean sphere.
    pub ellipsoid: Option<Ellipsoid>,
    /// Latitudes and longitudes are known, as they are not on a local grid.
    pub located: bool,
    /// What the source's coordinates are, and what the points' `x`, `y` and `z` are.
    pub source: CoordinateKind,
    pub coordinates: CoordinateKind,
    /// Of a grid, as it is written after `projection`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub projection: Option<String>,
    /// The compass directions of a grid's x and y, such as `ne`.
    pub axes: String,
    pub distances: Distances,
    /// As stated. An estimated one is among the `parameters`.
    pub refraction: f64,
}
