//! Irregular networks with known true coordinates: a Delaunay triangulation of which much is not measured.

use std::collections::BTreeSet;

use korrelat::model::{State, equation};
use korrelat::network::units::normalise;
use korrelat::network::{Kind, Network, Observation, Point, Role};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;
use rand_pcg::Pcg32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    MissingRays,
    Sparse,
    Trilateration,
    Spatial,
    SlopeDistances,
}

pub const SORTS: [Sort; 5] =
    [Sort::MissingRays, Sort::Sparse, Sort::Trilateration, Sort::Spatial, Sort::SlopeDistances];

fn scattered(count: usize, random: &mut Pcg32) -> Vec<[f64; 3]> {
    let (side, mut places) = (400.0 * (count as f64).sqrt(), Vec::<[f64; 3]>::new());
    while places.len() < count {
        let place =
            [side * random.random::<f64>(), side * random.random::<f64>(), random.random_range(100.0..170.0)];
        if places.iter().all(|other| (other[0] - place[0]).hypot(other[1] - place[1]) > 200.0) {
            places.push(place);
        }
    }
    places
}

/// Delaunay's, without the slivers along the edge.
fn triangles(places: &[[f64; 3]]) -> Vec<[usize; 3]> {
    let is_empty = |&[i, j, k]: &[usize; 3]| {
        let [b, c] = [j, k].map(|point| [places[point][0] - places[i][0], places[point][1] - places[i][1]]);
        let (cross, [b2, c2]) =
            (2.0 * (b[0] * c[1] - b[1] * c[0]), [b, c].map(|side| side[0].powi(2) + side[1].powi(2)));
        let centre = [(c[1] * b2 - b[1] * c2) / cross, (b[0] * c2 - c[0] * b2) / cross];
        let radius = centre[0].hypot(centre[1]);
        let is_outside = |other: &[f64; 3]| {
            (other[0] - places[i][0] - centre[0]).hypot(other[1] - places[i][1] - centre[1])
                > radius * (1.0 - 1e-9)
        };
        radius < 900.0 && places.iter().all(is_outside)
    };
    let triples = (0..places.len()).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k])));
    triples.filter(is_empty).collect()
}

/// With the true coordinates for starts. It need not be determinate.
pub fn network(sort: Sort, count: usize, random: &mut Pcg32) -> Network {
    let places = scattered(count, random);
    let corners: Vec<[usize; 3]> =
        triangles(&places).into_iter().flat_map(|[i, j, k]| [[i, j, k], [j, k, i], [k, i, j]]).collect();
    let rays: BTreeSet<[usize; 2]> =
        corners.iter().flat_map(|&[at, from, to]| [[at, from], [at, to]]).collect();
    let mut lines: BTreeSet<[usize; 2]> = rays.iter().copied().filter(|[from, to]| from < to).collect();
    if sort == Sort::SlopeDistances {
        let across = |a: &[usize; 3], b: &[usize; 3]| {
            (a[0] < b[0] && [a[1], a[2]].iter().all(|end| b[1..].contains(end))).then_some([a[0], b[0]])
        };
        lines.extend(corners.iter().flat_map(|a| corners.iter().filter_map(move |b| across(a, b))));
    }
    let [rays, lines] = [rays, lines].map(|pairs| pairs.into_iter().map(Vec::from).collect::<Vec<_>>());
    let corners: Vec<Vec<usize>> = corners.into_iter().map(Vec::from).collect();
    let plan = match sort {
        Sort::MissingRays => vec![(Kind::Direction, &rays, 0.72, 3.0)],
        Sort::Sparse => vec![(Kind::Angle, &corners, 0.42, 3.0), (Kind::Distance, &lines, 0.3, 0.01)],
        Sort::Trilateration => vec![(Kind::Distance, &lines, 0.93, 0.01)],
        Sort::Spatial => vec![
            (Kind::Direction, &rays, 0.6, 3.0),
            (Kind::SlopeDistance, &lines, 0.55, 0.003),
            (Kind::Zenith, &rays, 0.17, 5.0),
        ],
        Sort::SlopeDistances => vec![(Kind::SlopeDistance, &lines, 0.95, 0.003)],
    };
    let truth = State { coordinates: places.clone(), orientations: vec![0.0; count], ..State::default() };
    let mut observations = Vec::new();
    for (kind, ends, share, sigma) in plan {
        for ends in ends.iter().filter(|_| random.random_bool(share)).collect::<Vec<_>>() {
            let mut observation = Observation::new(kind, ends, 0.0, sigma);
            observation.set = if kind == Kind::Direction { ends[0] } else { 0 };
            let value =
                equation::value(&observation, &truth) + sigma * random.sample::<f64, _>(StandardNormal);
            observation.value = if kind.is_angular() { normalise(value) } else { value };
            observations.push(observation);
        }
    }
    let is_spatial = matches!(sort, Sort::Spatial | Sort::SlopeDistances);
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(random);
    let control = &order[..random.random_range(2..4) + usize::from(is_spatial)];
    let point = |(index, place): (usize, &[f64; 3])| {
        let role = if control.contains(&index) { Role::Fixed } else { Role::Free };
        Point {
            name: format!("P{index}"),
            position: Some([place[0], place[1]]),
            height: is_spatial.then_some(place[2]),
            position_role: role,
            height_role: if is_spatial { role } else { Role::Free },
            line: None,
        }
    };
    Network { points: places.iter().enumerate().map(point).collect(), observations, ..Network::default() }
}

pub fn without_starts(mut network: Network) -> Network {
    for point in network.points.iter_mut().filter(|point| point.position_role != Role::Fixed) {
        (point.position, point.height) = (None, None);
    }
    network
}

/// Each start up to so many metres off in plan.
pub fn with_rough_starts(mut network: Network, metres: f64, random: &mut Pcg32) -> Network {
    for point in network.points.iter_mut().filter(|point| point.position_role != Role::Fixed) {
        point.position =
            point.position.map(|at| at.map(|value| value + random.random_range(-metres..metres)));
    }
    network
}

/// The names of two targets exchanged: in one angle, or between two observations from one station.
pub fn with_swapped_names(mut network: Network, random: &mut Pcg32) -> Option<(Network, Vec<usize>)> {
    let observations = &mut network.observations;
    let first = random.random_range(0..observations.len());
    if observations[first].kind == Kind::Angle {
        observations[first].ends.swap(1, 2);
        return Some((network, vec![first]));
    }
    let place = |own: &Observation| (own.kind, own.ends[0]);
    let second = (0..observations.len())
        .find(|&other| other != first && place(&observations[other]) == place(&observations[first]))?;
    (observations[first].ends, observations[second].ends) =
        (observations[second].ends, observations[first].ends);
    Some((network, vec![first, second]))
}
