//! Where a network stands on the Earth, and the plane on which it is then computed.
//!
//! Every network on the Earth has a plane: its own grid, or one that is laid through its latitudes and longitudes. The
//! plane only names the points. The equations are those of the ellipsoid, so no result depends on it.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::{Axes, Kind, Network, Observation, Role};
use crate::diagnostic::{Fault, Result};
use crate::earth::{Globe, Grid, Plane, Vector};
use crate::limits;

/// Metres, for a site whose ellipsoid is not named.
const MEAN_RADIUS: f64 = 6_371_000.0;
pub const USUAL_REFRACTION: f64 = 0.13;
/// y of a zone's central meridian, and what its number counts for in front of y.
const ZONE_EASTING: f64 = 500_000.0;
pub const ZONE_PREFIX: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    GaussKruger {
        zone: usize,
    },
    Utm {
        zone: usize,
        is_south: bool,
    },
    Mercator(Grid),
    /// Its grid is found from the points.
    Local,
}

impl Projection {
    /// Without a zone's number in front of y.
    pub fn grid(self) -> Option<Grid> {
        let zoned = |meridian: f64| Grid { east: ZONE_EASTING, ..Grid::on_meridian(meridian) };
        match self {
            Self::GaussKruger { zone } => Some(zoned(6.0 * zone as f64 - 3.0)),
            Self::Utm { zone, is_south } => {
                let north = if is_south { 1e7 } else { 0.0 };
                Some(Grid { scale: 0.9996, north, ..zoned(6.0 * zone as f64 - 183.0) })
            }
            Self::Mercator(grid) => Some(grid),
            Self::Local => None,
        }
    }

    pub fn zone(self) -> Option<usize> {
        match self {
            Self::GaussKruger { zone } | Self::Utm { zone, .. } => Some(zone),
            Self::Mercator(_) | Self::Local => None,
        }
    }

    /// As it is written after `projection`.
    pub fn name(self) -> String {
        match self {
            Self::GaussKruger { zone } => format!("gauss-kruger {zone}"),
            Self::Utm { zone, is_south } => format!("utm {zone}{}", if is_south { 'S' } else { 'N' }),
            Self::Mercator(Grid { latitude, longitude, scale, north, east }) => {
                format!("tm {latitude} {longitude} {scale} {north} {east}")
            }
            Self::Local => "local".into(),
        }
    }
}

/// What `[distances]` are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Distances {
    /// Geodesics.
    #[default]
    Ellipsoid,
    /// Level, at the mean height of their ends.
    Ground,
    Grid,
}

/// An unknown that all observations of a kind share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Parameter {
    /// Of the distance meter, in ppm.
    Scale,
    /// Of the distance meter, in metres.
    Constant,
    Refraction,
}

impl Parameter {
    pub const ALL: [Self; 3] = [Self::Scale, Self::Constant, Self::Refraction];

    pub fn name(self) -> &'static str {
        ["scale", "constant", "refraction"][self as usize]
    }

    /// A held length is known, and no instrument's reading.
    pub fn acts_on(self, observation: &Observation) -> bool {
        match self {
            Self::Scale | Self::Constant => observation.kind.is_length() && !observation.held,
            Self::Refraction => observation.kind == Kind::Zenith,
        }
    }
}

/// What a source's coordinates are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Flat,
    Geographic,
    Geocentric,
    Grid,
    /// A grid on a curved Earth, at no known place.
    Local,
}

impl System {
    /// Whether latitudes and longitudes are known.
    pub fn is_located(self) -> bool {
        !matches!(self, Self::Flat | Self::Local)
    }

    pub fn has_grid(self) -> bool {
        !matches!(self, Self::Geographic | Self::Geocentric)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Earth {
    pub projection: Option<Projection>,
    /// The source writes X, Y and Z. Its points hold latitudes, longitudes and heights all the same.
    pub is_geocentric: bool,
    /// The plane of the points' positions; `None` in a flat frame, and while they are degrees.
    pub grid: Option<Grid>,
    pub refraction: f64,
    pub distances: Distances,
    /// N by point, or empty.
    pub geoid: Vec<Option<f64>>,
}

impl Default for Earth {
    fn default() -> Self {
        Self {
            projection: None,
            is_geocentric: false,
            grid: None,
            refraction: USUAL_REFRACTION,
            distances: Distances::default(),
            geoid: Vec::new(),
        }
    }
}

impl Network {
    pub fn system(&self) -> System {
        match self.earth.projection {
            Some(Projection::Local) => System::Local,
            Some(_) => System::Grid,
            None if self.earth.is_geocentric => System::Geocentric,
            None if self.ellipsoid.is_some() => System::Geographic,
            None => System::Flat,
        }
    }

    pub fn is_curved(&self) -> bool {
        self.system() != System::Flat
    }

    /// Whether the positions are latitudes and longitudes, with no plane laid through them yet.
    pub fn is_in_degrees(&self) -> bool {
        !self.system().has_grid() && self.earth.grid.is_none()
    }

    /// One point from its geodesics to control, and nothing else: the problem of the five searches.
    pub fn is_intersection(&self) -> bool {
        let mut free = (0..self.points.len()).filter(|&own| self.points[own].position_role != Role::Fixed);
        let is_plain = self.system() == System::Geographic
            && self.is_in_degrees()
            && self.earth.distances == Distances::Ellipsoid
            && self.estimated.is_empty()
            && self.correlations.is_empty();
        let Some(target) = is_plain.then(|| free.next()).flatten() else { return false };
        let is_to_target =
            |own: &Observation| own.kind == Kind::Distance && !own.held && own.points().contains(&target);
        free.next().is_none()
            && self.used().all(|(_, own)| is_to_target(own))
            && self.used().count() <= limits::INTERSECTED_DISTANCES
    }

    /// Known points on the Earth and nothing measured: it asks for their other coordinates, and for functions.
    pub fn only_computes(&self) -> bool {
        self.system().is_located()
            && self.observations.is_empty()
            && !self.points.is_empty()
            && self.points.iter().all(|point| point.position_role == Role::Fixed)
    }

    /// A site has no latitude, so it stands on a sphere.
    pub fn globe(&self) -> Globe {
        let named = self.ellipsoid.as_ref().map(|own| Globe::new(own.a, own.inverse_flattening));
        match named {
            Some(globe) if self.system() != System::Local => globe,
            _ => Globe::new(named.map_or(MEAN_RADIUS, |own| own.mean_radius()), 0.0),
        }
    }

    pub fn plane(&self) -> Option<Plane> {
        self.earth.grid.map(|grid| Plane::new(self.globe(), grid))
    }

    /// Whether an observation lies along a geocentric axis, and so depends on all three coordinates of its points.
    pub fn is_geocentric(&self, kind: Kind) -> bool {
        match kind.family() {
            Kind::VectorX => self.is_curved(),
            family => family == Kind::CoordinateX && self.earth.is_geocentric,
        }
    }

    /// Each baseline or observed point of this family: the index of its first component, and all three.
    pub fn triples(&self, first: Kind) -> impl Iterator<Item = (usize, Vector)> + '_ {
        let rows = self.observations.windows(3).enumerate().filter(move |(_, row)| row[0].kind == first);
        rows.map(|(index, row)| (index, Vector::new(row[0].value, row[1].value, row[2].value)))
    }

    /// Of a network in degrees: the places of its points, and the observed ones.
    fn places(&self) -> Vec<[f64; 2]> {
        let globe = self.globe();
        let geocentric = self.triples(Kind::CoordinateX).filter(|_| self.earth.is_geocentric && !self.design);
        (self.points.iter().filter_map(|point| point.position))
            .chain(self.observations.iter().filter_map(|own| own.place))
            .chain(geocentric.map(|(_, point)| globe.geographic(point).0))
            .collect()
    }

    /// The same network with its positions in metres.
    pub fn lay_on_plane(network: &mut Cow<Self>) -> Result<()> {
        if !network.is_in_degrees() {
            return Ok(());
        }
        if network.axes != Axes::default() {
            return Err(Fault::AxesNeedGrid.into());
        }
        let (places, network) = (network.places(), network.to_mut());
        let plane = Plane::new(network.globe(), Grid::through(&places));
        if !places.iter().all(|&place| plane.reaches(plane.position(place))) {
            return Err(Fault::SpansTheWorld.into());
        }
        network.points.iter_mut().for_each(|own| own.position = own.position.map(|at| plane.position(at)));
        network.earth.grid = Some(plane.grid);
        Ok(())
    }

    /// The same network in degrees again, if that is how it was read.
    pub fn off_plane(&self) -> Cow<'_, Self> {
        let mut network = Cow::Borrowed(self);
        if let Some(plane) = self.plane().filter(|_| !self.system().has_grid()) {
            let own = network.to_mut();
            own.points.iter_mut().for_each(|point| point.position = point.position.map(|at| plane.place(at)));
            own.earth.grid = None;
        }
        network
    }

    /// The same points and values in a flat frame, with no unknowns but theirs.
    pub fn flattened(&self) -> Self {
        Self { ellipsoid: None, earth: Earth::default(), estimated: Vec::new(), ..self.clone() }
    }
}
