//! A point's coordinates in the kind that is asked for, from its position on the network's plane.

use super::Options;
use crate::diagnostic::{Fault, Result};
use crate::earth::{Grid, Plane};
use crate::input::earth;
use crate::network::units::LengthUnit;
use crate::network::{Axes, Network, Projection, System, ZONE_PREFIX};
use crate::results::{CoordinateKind, EarthResult, PointResult};

/// The ellipsoids of the countries whose maps are in Gauss–Krüger zones. On the others they are in UTM.
const OF_GAUSS_KRUGER: [&str; 4] = ["Krasovsky", "PZ-90.11", "GSK-2011", "Bessel"];

pub struct Places<'a> {
    network: &'a Network,
    plane: Option<Plane>,
    kind: CoordinateKind,
    /// The grid to show, where that is not the network's own.
    other: Option<(Projection, Plane)>,
}

impl<'a> Places<'a> {
    pub fn as_in_source(network: &'a Network) -> Self {
        let kind = match network.system() {
            System::Geographic => CoordinateKind::Geographic,
            System::Geocentric => CoordinateKind::Geocentric,
            System::Flat | System::Grid | System::Local => CoordinateKind::Grid,
        };
        Self { network, plane: network.plane(), kind, other: None }
    }

    /// `middle` is a position on the network's plane, by which a zone is chosen.
    pub fn new(network: &'a Network, options: &Options, middle: [f64; 2]) -> Result<Self> {
        let own = Self::as_in_source(network);
        let asked = options
            .projection
            .as_ref()
            .map(|text| earth::projection(text, LengthUnit::Metres))
            .transpose()?;
        let kind = options.coordinates.or(asked.map(|_| CoordinateKind::Grid)).unwrap_or(own.kind);
        let asked =
            asked.filter(|&asked| Some(asked) != network.earth.projection && kind == CoordinateKind::Grid);
        if kind == own.kind && asked.is_none() {
            return Ok(own);
        }
        let plane = own.plane.as_ref().filter(|_| network.system().is_located());
        let plane = plane.ok_or(Fault::NeedsPlace { name: "coordinates" })?;
        if kind != CoordinateKind::Grid {
            return Ok(Self { kind, ..own });
        }
        let projection = asked.unwrap_or_else(|| usual_zone(network, plane.place(middle)));
        let mut grid: Grid = projection.grid().ok_or(Fault::BadProjection { value: projection.name() })?;
        if let Projection::GaussKruger { zone } = projection {
            grid.east += zone as f64 * ZONE_PREFIX;
        }
        let other = Plane::new(plane.globe, grid);
        let is_off = |&point: &usize| {
            let position = network.points[point].position.unwrap_or(middle);
            !other.reaches(other.position(plane.place(position)))
        };
        let off: Vec<usize> = (0..network.points.len()).filter(is_off).collect();
        if !off.is_empty() {
            return Err(
                Fault::OffTheGrid { points: network.names(off), projection: projection.name() }.into()
            );
        }
        Ok(Self { kind, other: Some((projection, other)), ..own })
    }

    /// `None` in a flat frame.
    pub fn describe(&self) -> Option<EarthResult> {
        let (network, earth) = (self.network, &self.network.earth);
        let projection = self.other.as_ref().map(|(own, _)| *own).or(earth.projection);
        network.is_curved().then(|| EarthResult {
            ellipsoid: network.ellipsoid.clone(),
            located: network.system().is_located(),
            source: Self::as_in_source(network).kind,
            coordinates: self.kind,
            projection: projection.filter(|_| self.kind == CoordinateKind::Grid).map(Projection::name),
            axes: self.axes().name(),
            distances: earth.distances,
            refraction: earth.refraction,
        })
    }

    fn axes(&self) -> Axes {
        if self.other.is_some() { Axes::default() } else { self.network.axes }
    }

    /// Its name and its coordinates, with no errors yet.
    pub fn of(&self, point: usize, position: Option<[f64; 2]>, height: Option<f64>) -> PointResult {
        let located = self.plane.as_ref().filter(|_| self.network.system().is_located());
        let site = located.zip(position).map(|(plane, position)| plane.site(position));
        let (position, on_grid) = match (&self.other, site) {
            (Some((_, other)), Some(site)) => {
                let position = other.position(site.place);
                (Some(position), Some(other.site(position)))
            }
            _ => (position, site.filter(|_| self.kind == CoordinateKind::Grid)),
        };
        let [x, y, z] = match self.kind {
            CoordinateKind::Geographic => [None; 3],
            CoordinateKind::Geocentric => {
                [0, 1, 2].map(|axis| site.map(|site| site.at_height(height.unwrap_or(0.0))[axis]))
            }
            CoordinateKind::Grid => {
                let [x, y] = [0, 1].map(|axis| position.map(|own| self.axes().to_source(own)[axis]));
                [x, y, height]
            }
        };
        PointResult {
            name: self.network.points[point].name.clone(),
            x,
            y,
            z,
            latitude: site.map(|site| site.place[0]),
            longitude: site.map(|site| site.place[1]),
            height: height.filter(|_| self.plane.is_some()),
            convergence: on_grid.map(|site| site.convergence.to_degrees()),
            grid_scale: on_grid.map(|site| site.scale),
            ..PointResult::default()
        }
    }
}

fn usual_zone(network: &Network, [latitude, longitude]: [f64; 2]) -> Projection {
    let zone_from = |meridian: f64| ((longitude - meridian).rem_euclid(360.0) / 6.0) as usize % 60 + 1;
    match network.ellipsoid.as_ref().is_some_and(|own| OF_GAUSS_KRUGER.contains(&own.name.as_str())) {
        true => Projection::GaussKruger { zone: zone_from(0.0) },
        false => Projection::Utm { zone: zone_from(-180.0), is_south: latitude < 0.0 },
    }
}
