//! From the coordinates that a source writes to those that a network on the Earth holds.

use crate::diagnostic::{Diagnostic, Fault};
use crate::earth::{Grid, Vector};
use crate::input::draft::Draft;
use crate::input::rough;
use crate::limits;
use crate::model::Unknowns;
use crate::network::{Kind, Network, Observation, Projection, System, ZONE_PREFIX};

/// Metres above or below the ellipsoid, past which X, Y and Z are some other coordinates.
const FARTHEST_HEIGHT: f64 = 1e5;

impl Draft {
    pub(in crate::input) fn place_on_earth(&mut self) {
        let network = &mut self.network;
        if !self.faults.is_empty() || !network.is_curved() {
            return;
        }
        let mut faults = incomplete_triples(network);
        if faults.is_empty() {
            faults = match network.system() {
                System::Geographic => take_observed_places(network),
                System::Geocentric => turn_to_geographic(network),
                System::Grid => settle_grid(network),
                System::Flat | System::Local => Vec::new(),
            };
        }
        faults.extend(lacking_geoid(network));
        faults.into_iter().for_each(|fault| self.fault(fault));
    }

    /// Once the network is known to be sound, for it takes a first adjustment.
    pub(in crate::input) fn centre_local_grid(&mut self) {
        let network = &mut self.network;
        if network.system() != System::Local {
            return;
        }
        let flat = network.flattened();
        let (state, observed) = (rough::geometry(&flat), Unknowns::new(&flat).observed);
        let [north, east, height] = [0, 1, 2].map(|axis| {
            let has_it =
                |&point: &usize| observed[point][axis] || flat.points[point].coordinate(axis).is_some();
            let values: Vec<f64> =
                (0..flat.points.len()).filter(has_it).map(|point| state.absolute(point)[axis]).collect();
            values.iter().sum::<f64>() / values.len().max(1) as f64
        });
        let scale = 1.0 + height.clamp(-FARTHEST_HEIGHT, FARTHEST_HEIGHT) / network.globe().mean_radius();
        network.earth.grid = Some(Grid { scale, north, east, ..Grid::on_meridian(0.0) });
        off_the_plane(network).into_iter().for_each(|fault| self.fault(fault));
    }
}

/// A geocentric component means nothing without the other two.
fn incomplete_triples(network: &Network) -> Vec<Diagnostic> {
    let all = &network.observations;
    let is_whole = |index: usize, axis: usize| {
        let row = index.checked_sub(axis).and_then(|first| all.get(first..first + 3));
        let is_part = |(axis, own): (usize, &Observation)| {
            (own.kind.family(), own.kind.axis(), own.ends)
                == (all[index].kind.family(), Some(axis), all[index].ends)
        };
        row.is_some_and(|row| row.iter().enumerate().all(is_part))
    };
    let is_broken = |&index: &usize| {
        network.is_geocentric(all[index].kind)
            && !all[index].kind.axis().is_some_and(|axis| is_whole(index, axis))
    };
    let fault = |index: usize| {
        Fault::NeedsThreeAxes { points: network.names(all[index].points().to_vec()) }.at(all[index].line)
    };
    (0..all.len()).find(is_broken).map(fault).into_iter().collect()
}

fn take_observed_places(network: &mut Network) -> Vec<Diagnostic> {
    for index in 1..network.observations.len() {
        let [north, east] = &mut network.observations[index - 1..=index] else { continue };
        if (north.kind, east.kind) == (Kind::CoordinateX, Kind::CoordinateY) && north.ends == east.ends {
            let place = [north.value, east.value];
            [north, east].into_iter().for_each(|own| (own.place, own.value) = (Some(place), 0.0));
        }
    }
    let fault = |own: &Observation| {
        let points = network.names([own.ends[0]]);
        match own.place {
            None => Some(Fault::IncompletePoint { name: points.concat() }.at(own.line)),
            Some([latitude, longitude]) => (latitude.abs() > 90.0 || longitude.abs() > 360.0)
                .then(|| Fault::LatitudeRange { points }.at(own.line)),
        }
    };
    network
        .observations
        .iter()
        .filter(|own| Kind::COORDINATE[..2].contains(&own.kind))
        .find_map(fault)
        .into_iter()
        .collect()
}

fn turn_to_geographic(network: &mut Network) -> Vec<Diagnostic> {
    let (globe, mut faults) = (network.globe(), Vec::new());
    let on_earth =
        |point: Vector| Some(globe.geographic(point)).filter(|(_, height)| height.abs() <= FARTHEST_HEIGHT);
    for point in &mut network.points {
        let (Some([x, y]), points) = (point.position, vec![point.name.clone()]) else { continue };
        match point.height.map(|z| on_earth(Vector::new(x, y, z))) {
            Some(Some((place, height))) => (point.position, point.height) = (Some(place), Some(height)),
            Some(None) => faults.push(Fault::NotOnEarth { points }.at(point.line)),
            None => faults.push(Fault::NeedsThreeAxes { points }.at(point.line)),
        }
    }
    for (index, point) in network.triples(Kind::CoordinateX).filter(|_| !network.design) {
        let own = &network.observations[index];
        faults.extend(
            on_earth(point)
                .is_none()
                .then(|| Fault::NotOnEarth { points: network.names([own.ends[0]]) }.at(own.line)),
        );
    }
    faults
}

/// y takes the zone's number in front if any point has it there.
fn settle_grid(network: &mut Network) -> Vec<Diagnostic> {
    let Some((projection, mut grid)) = network.earth.projection.and_then(|own| Some((own, own.grid()?)))
    else {
        return Vec::new();
    };
    if let Some(zone) = projection.zone() {
        let prefix = zone as f64 * ZONE_PREFIX;
        let observed = network.observations.iter_mut().filter(|own| own.kind == Kind::CoordinateY);
        let mut eastings: Vec<&mut f64> = (network.points.iter_mut().filter_map(|own| own.position.as_mut()))
            .map(|position| &mut position[1])
            .chain(observed.map(|own| &mut own.value))
            .collect();
        let has_number = |east: f64| (prefix..prefix + ZONE_PREFIX).contains(&east);
        if matches!(projection, Projection::GaussKruger { .. })
            && eastings.iter().any(|east| has_number(**east))
        {
            eastings
                .iter_mut()
                .filter(|east| (0.0..ZONE_PREFIX).contains(**east))
                .for_each(|east| **east += prefix);
            grid.east += prefix;
        }
    }
    network.earth.grid = Some(grid);
    off_the_plane(network)
}

fn off_the_plane(network: &Network) -> Vec<Diagnostic> {
    let Some((plane, projection)) = network.plane().zip(network.earth.projection) else { return Vec::new() };
    let is_off = |position: [f64; 2]| {
        let is_off_zone =
            projection.zone().is_some() && (position[1] - plane.grid.east).abs() > ZONE_PREFIX / 2.0;
        is_off_zone || !plane.reaches(position)
    };
    let listed = (0..network.points.len()).filter(|&own| network.points[own].position.is_some_and(is_off));
    let is_observed_off = |own: &&Observation| match own.kind.axis().filter(|_| !network.design) {
        Some(0) if own.kind == Kind::CoordinateX => is_off([own.value, plane.grid.east]),
        Some(1) if own.kind == Kind::CoordinateY => is_off([plane.grid.north, own.value]),
        _ => false,
    };
    let observed = network.observations.iter().filter(is_observed_off).map(|own| own.ends[0]);
    let points: Vec<usize> = listed.chain(observed).take(limits::FAULTS).collect();
    let fault = |&first: &usize| {
        let (points, projection) = (network.names(points.clone()), projection.name());
        Fault::OffTheGrid { points, projection }.at(network.points[first].line)
    };
    points.first().map(fault).into_iter().collect()
}

/// An N of zero beside stated ones would be a false step of many metres.
fn lacking_geoid(network: &Network) -> Option<Diagnostic> {
    let geoid = &network.earth.geoid;
    let lines = network.observations.iter().filter(|own| own.kind == Kind::Levelling && !geoid.is_empty());
    let mut lacking: Vec<usize> =
        lines.flat_map(Observation::points).copied().filter(|&point| geoid[point].is_none()).collect();
    lacking.sort_unstable();
    lacking.dedup();
    let line = network.points[*lacking.first()?].line;
    Some(Fault::GeoidLacks { points: network.names(lacking) }.at(line))
}
