//! A start on the ellipsoid. The search is plane geometry, so it is given the observations reduced to the plane. The
//! reductions come from its own last answer, until they no longer change.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Start;
use super::assembly::{bearings, orient_sets};
use crate::earth::{Plane, Vector};
use crate::model::frame::{Frame, Surface};
use crate::model::{Reductions, State, Unknowns};
use crate::network::units::RHO;
use crate::network::{Distances, Kind, Network, Observation, Parameter};

/// Each round gains about three digits, and a network of 700 km needs three rounds.
const MOST_ROUNDS: usize = 5;
/// In σ. The search judges fits by a margin of several.
const SETTLED: f64 = 0.5;

/// What `find` makes of the network on its plane, as a state of the network's own frame and unknowns.
pub fn start(network: &Network, unknowns: &Unknowns, find: impl Fn(&Network) -> Start) -> Start {
    let mut start = match Surface::new(network, unknowns) {
        Some(surface) => by_rounds(network, Rc::new(surface), find),
        None => find(network),
    };
    for &parameter in &network.estimated {
        let value = if parameter == Parameter::Refraction { network.earth.refraction } else { 0.0 };
        start.state.parameters[parameter as usize] = Some(value);
    }
    start
}

fn by_rounds(network: &Network, surface: Rc<Surface>, find: impl Fn(&Network) -> Start) -> Start {
    let mut flat = roughly_reduced(network, &surface.plane);
    let mut rounds = 0;
    loop {
        let mut start = find(&flat);
        let state = &mut start.state;
        (state.frame, state.bearings) = (Frame::Curved(surface.clone()), bearings(network, &state.marks));
        rounds += 1;
        let is_last = rounds == MOST_ROUNDS || network.design || !start.unplaced.is_empty();
        if is_last || reduce(network, &surface, state, &mut flat.observations) < SETTLED {
            orient_sets(network, state);
            return start;
        }
    }
}

/// Returns the largest change, in σ.
fn reduce(network: &Network, surface: &Surface, state: &State, flat: &mut [Observation]) -> f64 {
    let (reductions, mut largest) = (Reductions::at(state), 0.0_f64);
    let mut set = |own: &mut Observation, value: f64| {
        if value.is_finite() && !own.excluded {
            largest = largest.max((value - own.value).abs() / own.sigma);
            own.value = value;
        }
    };
    for (own, measured) in flat.iter_mut().zip(&network.observations) {
        if !network.is_geocentric(own.kind) {
            set(own, reductions.reduced(measured));
        }
    }
    for (index, vector) in network.triples(Kind::VectorX) {
        let station = surface.geocentric(state, flat[index].ends[0]);
        let differences = differences_on(&surface.plane, station, vector);
        flat[index..].iter_mut().zip(differences).for_each(|(own, value)| set(own, value));
    }
    largest
}

/// Of x, y and the height, along a geocentric vector.
fn differences_on(plane: &Plane, station: Vector, vector: Vector) -> [f64; 3] {
    let [from, to] = [station, station + vector].map(|end| plane.coordinates(end));
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}

/// Before any point is placed: lengths take the scale in the middle of the known points, and angles stay as they are.
fn roughly_reduced(network: &Network, plane: &Plane) -> Network {
    let mut flat = network.flattened();
    if network.design {
        return flat;
    }
    let mut known: Vec<Option<Vector>> = (network.points.iter())
        .map(|own| Some(plane.globe.geocentric(plane.place(own.position?), own.height.unwrap_or(0.0))))
        .collect();
    for (index, point) in network.triples(Kind::CoordinateX).filter(|_| network.earth.is_geocentric) {
        known[flat.observations[index].ends[0]] = Some(point);
        flat.observations[index..]
            .iter_mut()
            .zip(plane.coordinates(point))
            .for_each(|(own, at)| own.value = at);
    }
    for own in flat.observations.iter_mut().filter(|own| Kind::COORDINATE[..2].contains(&own.kind)) {
        if let Some(place) = own.place.take() {
            own.value += plane.position(place)[usize::from(own.kind == Kind::CoordinateY)];
            known[own.ends[0]].get_or_insert(plane.globe.geocentric(place, 0.0));
        }
    }
    let sum: Vector = known.iter().flatten().sum();
    let count = known.iter().flatten().count();
    let position = (count > 0).then(|| plane.position(plane.globe.geographic(sum / count as f64).0));
    let middle = plane.site(position.unwrap_or([plane.grid.north, plane.grid.east]));
    carry(network, &mut known);
    for (index, vector) in network.triples(Kind::VectorX) {
        let station = known[flat.observations[index].ends[0]].unwrap_or(middle.foot);
        let differences = differences_on(plane, station, vector);
        flat.observations[index..].iter_mut().zip(differences).for_each(|(own, value)| own.value = value);
    }
    let is_on_plane = network.earth.distances == Distances::Grid;
    for own in &mut flat.observations {
        if own.kind == Kind::SlopeDistance || (own.kind == Kind::Distance && !is_on_plane) {
            own.value *= middle.scale;
        } else if own.kind == Kind::Azimuth && (own.geodetic || !network.system().has_grid()) {
            own.value -= RHO * middle.convergence;
        }
    }
    flat
}

/// Along the baselines, which is exact however long they are.
fn carry(network: &Network, known: &mut [Option<Vector>]) {
    let mut neighbours = vec![Vec::new(); known.len()];
    for (index, vector) in network.triples(Kind::VectorX) {
        let [from, to, _] = network.observations[index].ends;
        neighbours[from].push((to, vector));
        neighbours[to].push((from, -vector));
    }
    let mut queue: VecDeque<usize> = (0..known.len()).filter(|&point| known[point].is_some()).collect();
    while let Some(point) = queue.pop_front() {
        for &(next, vector) in &neighbours[point] {
            if known[next].is_none() {
                known[next] = known[point].map(|at| at + vector);
                queue.push_back(next);
            }
        }
    }
}
