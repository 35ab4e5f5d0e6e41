//! One point from geodesics: its place, the residuals, the unit error and the ellipse.

use super::list::{List, Question, Sort};
use crate::api::{IntersectionOptions, Options, ellipsoid_intersection};
use crate::diagnostic::{Fault, Result};
use crate::network::units::{DEGREE, RHO};
use crate::network::{Network, Scale};

/// A rounder ellipse has no direction that a hand computation would find.
const ROUNDEST: f64 = 0.8;
/// Degrees: the scatter at which the direction of an axis passes within one, and is enough to the whole degree.
const OF_AXIS: f64 = 20.0;

pub fn lists(network: &Network, options: &Options) -> Result<Vec<List>> {
    let a_priori = IntersectionOptions { scale: Some(Scale::APriori), ..IntersectionOptions::default() };
    let (found, style) = (ellipsoid_intersection(network, &a_priori)?, options.style());
    let ellipse = found.ellipse.ok_or(Fault::LinesInLine)?;
    let is_assumed = network.used().any(|(_, own)| own.assumed);
    let size = found.mu.filter(|_| is_assumed).unwrap_or(1.0);
    let seconds = RHO * size * ellipse.a / network.globe().mean_radius();
    let place = |letter: &str, degrees: f64, scatter: f64| {
        let own = Question::within_error(format!("{letter} {}", found.name), Sort::Angle, 0.0, scatter);
        Question { value: degrees * DEGREE, ..own }.loosened(2.0)
    };
    let on_parallel = seconds / found.latitude.to_radians().cos().max(1e-6);
    let residuals = network.used().zip(&found.residuals).filter(|_| found.redundancy > 0).map(
        |((index, own), &value)| {
            Question::within_error(format!("v{}", index + 1), Sort::Small(false), value, size * own.sigma)
        },
    );
    let unit_sigma = network.used().next().map_or(1.0, |(_, first)| first.sigma);
    let unit_error = found.mu.map(|mu| Question::of_error("m₀".into(), mu * unit_sigma, false, style));
    let factor =
        found.mu.filter(|_| options.scale.unwrap_or(network.scale) == Scale::APosteriori).unwrap_or(1.0);
    let axes = [("a", ellipse.a), ("b", ellipse.b)];
    let axes = axes.map(|(name, length)| Question::of_error(name.into(), factor * length, false, style));
    let direction = (ellipse.b < ROUNDEST * ellipse.a)
        .then(|| Question::within_error("θ".into(), Sort::Axis, ellipse.azimuth * DEGREE, OF_AXIS * DEGREE));
    Ok(vec![
        List::of(
            "values",
            vec![place("B", found.latitude, seconds), place("L", found.longitude, on_parallel)],
        ),
        List::of("residuals", residuals.collect()),
        List::of("unitError", unit_error.into_iter().collect()),
        List::of("errors", axes.into_iter().chain(direction).collect()),
    ])
}
