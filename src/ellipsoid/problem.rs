//! One intersection: its control, its distances and the geodesics between them.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use nalgebra::{Matrix2, Vector2};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::diagnostic::{Failure, Fault, Result};
use crate::limits;
use crate::network::{Distances, Kind, Network, Role};

/// Degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, Tsify)]
pub struct Place {
    pub latitude: f64,
    pub longitude: f64,
}

impl Place {
    /// Any latitude and longitude, folded over the poles and the 180° meridian.
    pub fn new(latitude: f64, longitude: f64) -> Self {
        let fold = |degrees: f64| degrees - 360.0 * (degrees / 360.0).round();
        match fold(latitude) {
            over if over.abs() > 90.0 => {
                Self { latitude: 180_f64.copysign(over) - over, longitude: fold(longitude + 180.0) }
            }
            latitude => Self { latitude, longitude: fold(longitude) },
        }
    }
}

#[derive(Clone, Debug)]
pub struct Control {
    pub point: usize,
    pub observation: usize,
    pub place: Place,
    pub distance: f64,
    pub sigma: f64,
}

pub struct Problem<'a> {
    pub network: &'a Network,
    pub geodesic: Geodesic,
    /// The point to find.
    pub target: usize,
    pub controls: Vec<Control>,
}

impl<'a> Problem<'a> {
    pub fn new(network: &'a Network) -> Result<Self> {
        let ellipsoid = network.ellipsoid.as_ref().ok_or(Fault::NoEllipsoid)?;
        if !network.is_in_degrees()
            || network.earth.distances != Distances::Ellipsoid
            || !network.estimated.is_empty()
        {
            return Err(Fault::NotAnIntersection.into());
        }
        let flattening =
            if ellipsoid.inverse_flattening == 0.0 { 0.0 } else { ellipsoid.inverse_flattening.recip() };
        let free: Vec<usize> =
            (0..network.points.len()).filter(|&p| network.points[p].position_role != Role::Fixed).collect();
        let target = match free[..] {
            [target] => target,
            [] => return Err(Fault::NoTarget.into()),
            _ => return Err(Fault::SeveralTargets { points: network.names(free) }.into()),
        };
        let (mut controls, mut faults) = (Vec::new(), Vec::new());
        for (index, observation) in network.used() {
            let other = observation.points().iter().find(|&&point| point != target);
            let known = other.and_then(|&point| Some((point, network.points[point].position?)));
            match known
                .filter(|_| observation.kind == Kind::Distance && observation.points().contains(&target))
            {
                Some(_) if observation.held => faults.push(Fault::EllipsoidHeld.at(observation.line)),
                Some(_) if observation.value > 3.1 * ellipsoid.a => {
                    faults.push(Fault::DistanceTooLong.at(observation.line))
                }
                Some((point, [latitude, longitude])) => controls.push(Control {
                    point,
                    observation: index,
                    place: Place::new(latitude, longitude),
                    distance: observation.value,
                    sigma: observation.sigma,
                }),
                None => faults.push(Fault::NotADistanceToTarget.at(observation.line)),
            }
        }
        if !network.correlations.is_empty() {
            faults.push(Fault::EllipsoidCorrelations.into());
        }
        if faults.is_empty() && !(2..=limits::INTERSECTED_DISTANCES).contains(&controls.len()) {
            faults.push(
                Fault::DistanceCount { count: controls.len(), limit: limits::INTERSECTED_DISTANCES }.into(),
            );
        }
        Failure::check(faults)?;
        Ok(Self { network, geodesic: Geodesic::new(ellipsoid.a, flattening), target, controls })
    }

    pub fn distance(&self, from: Place, to: Place) -> f64 {
        self.geodesic.inverse(from.latitude, from.longitude, to.latitude, to.longitude)
    }

    /// The length of the geodesic, and its azimuth at `from` in degrees.
    pub fn line(&self, from: Place, to: Place) -> (f64, f64) {
        let (length, azimuth, _, _): (f64, f64, f64, f64) =
            self.geodesic.inverse(from.latitude, from.longitude, to.latitude, to.longitude);
        (length, azimuth)
    }

    pub fn travel(&self, from: Place, azimuth: f64, length: f64) -> Place {
        let (latitude, longitude) = self.geodesic.direct(from.latitude, from.longitude, azimuth, length);
        Place { latitude, longitude }
    }

    /// The place some metres north and east of another.
    pub fn shifted(&self, from: Place, by: Vector2<f64>) -> Place {
        self.travel(from, by.y.atan2(by.x).to_degrees(), by.norm())
    }

    /// Computed minus measured, in metres.
    pub fn residuals(&self, at: Place) -> Vec<f64> {
        self.controls.iter().map(|control| self.distance(at, control.place) - control.distance).collect()
    }

    pub fn objective(&self, at: Place) -> f64 {
        self.controls.iter().map(|c| ((self.distance(at, c.place) - c.distance) / c.sigma).powi(2)).sum()
    }

    /// AᵀPA and AᵀPL for moves north and east in metres: a distance shortens along its own azimuth.
    pub fn normal_equations(&self, at: Place) -> (Matrix2<f64>, Vector2<f64>) {
        let (mut normal, mut free_terms) = (Matrix2::zeros(), Vector2::zeros());
        for control in &self.controls {
            let (length, azimuth) = self.line(at, control.place);
            let row = -Vector2::new(azimuth.to_radians().cos(), azimuth.to_radians().sin()) / control.sigma;
            normal += row * row.transpose();
            free_terms += row * (length - control.distance) / control.sigma;
        }
        (normal, free_terms)
    }

    pub fn shortest_distance(&self) -> f64 {
        self.controls.iter().map(|control| control.distance).fold(f64::INFINITY, f64::min)
    }

    /// Metres in an arcsecond of a great circle, near enough to size steps.
    pub fn metres_per_second(&self) -> f64 {
        self.geodesic.a / crate::network::units::RHO
    }
}
