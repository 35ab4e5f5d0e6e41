//! A flat network that should not be flat: its sights are too long, or its coordinates are geocentric or of a zone.

use crate::algebra::dot;
use crate::diagnostic::decimals::with_digits;
use crate::diagnostic::{Diagnostic, Fault};
use crate::earth::Grid;
use crate::ellipsoid::figures;
use crate::estimate::Estimate;
use crate::estimate::parametric::Parametric;
use crate::model::{Model, State};
use crate::network::units::RHO;
use crate::network::{
    Distances, Earth, Kind, Network, Observation, Projection, USUAL_REFRACTION, ZONE_PREFIX, span_index,
};

/// Metres from the Earth's centre, with room for any mine or mountain.
const SURFACE: std::ops::Range<f64> = 6.345e6..6.39e6;
/// No height reaches this, so a greater z is no height.
const HIGHEST: f64 = 2e4;
/// Arcseconds, for a zenith angle whose σ nobody stated.
const USUAL_SIGMA: f64 = 5.0;
/// Metres. Across less, a plane network is flat to 0.1″ and 1 mm.
const FLAT_EXTENT: f64 = 1e4;
/// A unit error from which the curved Earth is tried, and the part of Φ that may be left there.
const POOR_MU: f64 = 2.0;
const CURED: f64 = 0.25;

pub fn find(model: &Model, estimate: &Estimate) -> Option<Diagnostic> {
    let network = model.network;
    if network.is_curved() || network.typed.is_some() {
        return None;
    }
    looks_geocentric(model, &estimate.state)
        .or_else(|| long_sight(model, &estimate.state).filter(|_| !network.design))
        .or_else(|| fits_when_reduced(model, estimate))
}

fn looks_geocentric(model: &Model, state: &State) -> Option<Diagnostic> {
    let is_in_space = |&point: &usize| model.unknowns.observed[point] == [true; 3];
    let points: Vec<[f64; 3]> =
        (0..model.network.points.len()).filter(is_in_space).map(|point| state.absolute(point)).collect();
    let is_on_surface = |at: &[f64; 3]| SURFACE.contains(&dot(at, at).sqrt());
    let looks_so = points.iter().all(is_on_surface) && points.iter().any(|at| at[2].abs() > HIGHEST);
    looks_so
        .then(|| Fault::LooksGeocentric { lines: "ellipsoid WGS 84; coordinates geocentric".into() }.into())
}

/// The lines that put a network on a site grid, with its distances as they are measured.
fn local_lines(network: &Network) -> String {
    let has_distances = network.used().any(|(_, own)| own.kind == Kind::Distance);
    if has_distances { "projection local; distances ground" } else { "projection local" }.into()
}

/// Nobody reduces zenith angles to a plane beforehand, as angles and sides are.
fn long_sight(model: &Model, state: &State) -> Option<Diagnostic> {
    let (network, radius) = (model.network, model.network.globe().mean_radius());
    let level = |own: &Observation| match span_index(&state.spans, own) {
        Some(span) => state.lengths[span],
        None => state.frame.level_length(state, [own.ends[0], own.ends[1]]).value,
    };
    let bend = |own: &Observation| (1.0 - USUAL_REFRACTION) * level(own) / (2.0 * radius);
    let in_sigmas = |own: &Observation| RHO * bend(own) / if own.assumed { USUAL_SIGMA } else { own.sigma };
    let zeniths = model.observations().filter(|own| own.kind == Kind::Zenith);
    let worst =
        zeniths.max_by(|a, b| in_sigmas(a).total_cmp(&in_sigmas(b))).filter(|own| in_sigmas(own) > 1.0)?;
    let fault = Fault::CurvatureMatters {
        points: network.names(worst.points().to_vec()),
        misfit: with_digits(bend(worst) * level(worst) * 1e3, 2),
        lines: local_lines(network),
    };
    // Baselines in a site's own axes have no place on a curved Earth.
    network.used().all(|(_, own)| own.kind != Kind::VectorX).then(|| fault.at(worst.line))
}

/// Angles and sides are taken as reduced to the plane, unless they fit far better as not reduced.
fn fits_when_reduced(model: &Model, estimate: &Estimate) -> Option<Diagnostic> {
    let (network, state) = (model.network, &estimate.state);
    let is_poor = estimate.objective > POOR_MU * POOR_MU * model.redundancy().max(1) as f64;
    let is_plane = network.used().all(|(_, own)| own.kind.family() != Kind::VectorX && !own.assumed);
    if !is_poor || !is_plane || network.design || !super::slips::is_affordable(network) {
        return None;
    }
    let cures = |(ellipsoid, projection, grid): &(Option<&str>, Projection, Grid)| {
        let (projection, grid, distances) = (Some(*projection), Some(*grid), Distances::Ground);
        let earth = Earth { projection, grid, distances, ..Earth::default() };
        let curved = Network { ellipsoid: ellipsoid.and_then(figures::named), earth, ..network.clone() };
        let fit = Model::new(&curved, true).and_then(|own| Parametric::new(&own).least_squares(&mut |_| {}));
        fit.is_ok_and(|own| own.objective < CURED * estimate.objective)
    };
    let lines = match candidates(model, state).into_iter().find(cures)? {
        (Some(ellipsoid), projection, grid) => {
            // Any zone gives the same reductions, so only a number in front of y tells which it is.
            let name = projection.name();
            let name = if grid.east > ZONE_PREFIX { &name } else { &name.replace('1', "…") };
            format!("ellipsoid {ellipsoid}; projection {name}; distances ground")
        }
        (None, ..) => local_lines(network),
    };
    Some(Fault::FitsWhenReduced { lines }.into())
}

/// The grids that such coordinates could be of, each with its usual ellipsoid.
fn candidates(model: &Model, state: &State) -> Vec<(Option<&'static str>, Projection, Grid)> {
    let [north, east, height] = state.origin;
    let (number, within) = ((east / ZONE_PREFIX) as usize, east % ZONE_PREFIX);
    let mut all = Vec::new();
    if (1e5..1e7).contains(&north) && (1e5..9e5).contains(&within) && number <= 60 {
        let zoned = [
            Some(("Krasovsky", Projection::GaussKruger { zone: number.max(1) })),
            (number == 0).then_some(("WGS 84", Projection::Utm { zone: 1, is_south: false })),
        ];
        all.extend(zoned.into_iter().flatten().filter_map(|(ellipsoid, projection)| {
            let grid = projection.grid()?;
            Some((
                Some(ellipsoid),
                projection,
                Grid { east: grid.east + number as f64 * ZONE_PREFIX, ..grid },
            ))
        }));
    }
    let is_far =
        |point: usize| state.coordinates[point][0].hypot(state.coordinates[point][1]) > FLAT_EXTENT / 2.0;
    if (0..state.coordinates.len()).any(|point| model.unknowns.observed[point][0] && is_far(point)) {
        let scale = 1.0 + height / model.network.globe().mean_radius();
        all.push((None, Projection::Local, Grid { scale, north, east, ..Grid::on_meridian(0.0) }));
    }
    all
}
