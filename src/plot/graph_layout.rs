//! Places for the benchmarks of a levelling network, which has no plan of its own.

use std::collections::VecDeque;

use super::sketch::distance;
use super::viewport::bounds_of;
use crate::network::Network;

/// Up to this many points the first guess is refined against all graph distances.
const REFINED: usize = 120;

fn hops_from(neighbours: &[Vec<usize>], start: usize) -> Vec<f64> {
    let mut hops = vec![f64::INFINITY; neighbours.len()];
    hops[start] = 0.0;
    let mut queue = VecDeque::from([start]);
    while let Some(point) = queue.pop_front() {
        for &next in &neighbours[point] {
            if hops[next].is_infinite() {
                hops[next] = hops[point] + 1.0;
                queue.push_back(next);
            }
        }
    }
    let beyond = 1.0 + hops.iter().copied().filter(|hops| hops.is_finite()).fold(0.0, f64::max);
    hops.into_iter().map(|hops| hops.min(beyond)).collect()
}

/// Fills in the missing positions. True if the whole is a diagram; with a plan to go by, it is kept.
pub fn complete(network: &Network, has_plan: bool, positions: &mut [Option<[f64; 2]>]) -> bool {
    let mut neighbours = vec![Vec::new(); positions.len()];
    for (from, to) in network.observations.iter().flat_map(|observation| observation.lines()) {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    if has_plan {
        beside_neighbours(&neighbours, positions);
        return false;
    }
    positions.iter_mut().zip(diagram(&neighbours)).for_each(|(position, place)| *position = Some(place));
    true
}

fn beside_neighbours(neighbours: &[Vec<usize>], positions: &mut [Option<[f64; 2]>]) {
    let [south, west, north, east] = bounds_of(positions.iter().flatten().copied());
    let reach = 0.08 * (north - south).max(east - west);
    let mut queue: VecDeque<usize> =
        (0..positions.len()).filter(|&point| positions[point].is_some()).collect();
    while let Some(point) = queue.pop_front() {
        for &next in &neighbours[point] {
            if positions[next].is_none() {
                positions[next] =
                    positions[point].map(|at| super::sketch::along(at, 2.4 * next as f64, reach));
                queue.push_back(next);
            }
        }
    }
}

/// Each axis is the difference of the distances to two far-apart points; stress majorisation then evens it out.
fn diagram(neighbours: &[Vec<usize>]) -> Vec<[f64; 2]> {
    let count = neighbours.len();
    let from_farthest = |score: &dyn Fn(usize) -> f64| {
        hops_from(neighbours, (0..count).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0))
    };
    let any = hops_from(neighbours, 0);
    let west = from_farthest(&|point| any[point]);
    let east = from_farthest(&|point| west[point]);
    let south = from_farthest(&|point| west[point].min(east[point]) + 1e-3 * any[point]);
    let north = from_farthest(&|point| south[point] - 0.5 * (west[point] - east[point]).abs());
    let place = |point: usize| {
        super::sketch::along(
            [(south[point] - north[point]) / 2.0, (east[point] - west[point]) / 2.0],
            2.4 * point as f64,
            0.15,
        )
    };
    let mut places: Vec<[f64; 2]> = (0..count).map(place).collect();
    let hops: Vec<Vec<f64>> =
        (0..if count <= REFINED { count } else { 0 }).map(|point| hops_from(neighbours, point)).collect();
    for (point, hops) in std::iter::repeat_n(hops.iter().enumerate(), 40).flatten().filter(|_| count > 1) {
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for other in (0..count).filter(|&other| other != point) {
            let wanted = super::sketch::between(
                places[other],
                places[point],
                hops[other] / distance(places[other], places[point]).max(1e-9),
            );
            let weight = hops[other].powi(-2);
            (sum, weights) = ([0, 1].map(|axis| sum[axis] + weight * wanted[axis]), weights + weight);
        }
        places[point] = sum.map(|part| part / weights);
    }
    places
}
