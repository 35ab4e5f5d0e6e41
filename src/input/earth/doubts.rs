//! What a network on the Earth leaves unsaid, where the usual reading may not be the one that is meant.

use std::collections::BTreeSet;

use crate::algebra::median;
use crate::diagnostic::{Diagnostic, Fault};
use crate::input::draft::Draft;
use crate::model::Unknowns;
use crate::network::{Distances, Kind, Network, Observation};
use crate::sorting::Gathering;

/// Degrees from a zone's central meridian: its 3°, the overlap, and the widened zones of UTM off Norway.
const ZONE_REACH: f64 = 6.0;
/// Metres. Near a pole any longitude may be this close to the meridian.
const ALWAYS_IN_ZONE: f64 = 150_000.0;

impl Draft {
    pub(in crate::input) fn doubt_earth(&mut self) {
        let network = &self.network;
        if !network.is_curved() || network.is_intersection() {
            return;
        }
        let doubts = [
            self.earth.distances.is_none().then(|| unnamed_distances(network)).flatten(),
            ground_without_heights(network),
            levelling_without_geoid(network),
            beyond_zone(network),
        ];
        doubts.into_iter().flatten().for_each(|doubt| self.warn(doubt));
    }
}

fn distances(network: &Network) -> impl Iterator<Item = &Observation> {
    network.used().map(|(_, own)| own).filter(|own| own.kind == Kind::Distance)
}

fn unnamed_distances(network: &Network) -> Option<Diagnostic> {
    let height = median(network.points.iter().filter_map(|point| point.height).collect())?;
    let stretch = height.abs() / network.globe().mean_radius();
    let first = distances(network).find(|own| own.value * stretch > own.sigma)?;
    Some(Fault::DistancesUnnamed { ppm: (stretch * 1e6).round() }.at(first.line))
}

fn ground_without_heights(network: &Network) -> Option<Diagnostic> {
    let first = distances(network).next().filter(|_| network.earth.distances == Distances::Ground)?;
    let observed = Unknowns::new(network).observed;
    let lacks_height = |&point: &usize| !observed[point][2] && network.points[point].height.is_none();
    let lacking: BTreeSet<usize> =
        distances(network).flat_map(Observation::points).copied().filter(lacks_height).gathered();
    // With no height at all a site is its own level.
    let matters =
        !lacking.is_empty() && (lacking.len() < network.points.len() || network.system().is_located());
    matters.then(|| Fault::GroundWithoutHeights { points: network.names(lacking) }.at(first.line))
}

fn levelling_without_geoid(network: &Network) -> Option<Diagnostic> {
    let (_, line) = network.used().find(|(_, own)| own.kind == Kind::Levelling)?;
    let has_baselines = network.used().any(|(_, own)| network.is_geocentric(own.kind));
    (has_baselines && network.earth.geoid.is_empty()).then(|| Fault::NoGeoid.at(line.line))
}

fn beyond_zone(network: &Network) -> Option<Diagnostic> {
    let (plane, projection) =
        network.plane().zip(network.earth.projection.filter(|own| own.zone().is_some()))?;
    let is_beyond = |position: [f64; 2]| {
        let degrees = (plane.place(position)[1] - plane.grid.longitude + 540.0) % 360.0 - 180.0;
        (position[1] - plane.grid.east).abs() > ALWAYS_IN_ZONE && degrees.abs() > ZONE_REACH
    };
    let points: Vec<usize> = (0..network.points.len())
        .filter(|&own| network.points[own].position.is_some_and(is_beyond))
        .collect();
    let line = network.points[*points.first()?].line;
    Some(Fault::BeyondZone { points: network.names(points), projection: projection.name() }.at(line))
}
