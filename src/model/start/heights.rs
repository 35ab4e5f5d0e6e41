//! Starting heights, carried along levelling lines, baselines and zenith angles.

use std::collections::{HashMap, VecDeque};

use super::Position;
use crate::algebra::median;
use crate::model::Unknowns;
use crate::network::units::RHO;
use crate::network::{Kind, Network};

/// For each point, its neighbours and how much higher they are.
type Rises = Vec<Vec<(usize, f64)>>;

fn rises(network: &Network, positions: &[Option<Position>]) -> Rises {
    let slopes: HashMap<(usize, usize), f64> =
        (network.used().filter(|(_, slope)| slope.kind == Kind::SlopeDistance))
            .map(|(_, slope)| ((slope.ends[0], slope.ends[1]), slope.value))
            .collect();
    let mut rises = vec![Vec::new(); positions.len()];
    for (_, observation) in network.used() {
        let [from, to, _] = observation.ends;
        let rise = match observation.kind {
            Kind::Levelling | Kind::VectorZ => Some(observation.value),
            Kind::Zenith => {
                let (sine, cosine) = (observation.value / RHO).sin_cos();
                let from_plan =
                    || Some((positions[to]? - positions[from]?).norm() / sine).filter(|_| sine > 1e-3);
                let slope = slopes.get(&(from, to)).copied().or_else(from_plan);
                slope.map(|slope| slope * cosine + observation.heights[0] - observation.heights[1])
            }
            Kind::Angle
            | Kind::Direction
            | Kind::Azimuth
            | Kind::Distance
            | Kind::SlopeDistance
            | Kind::VectorX
            | Kind::VectorY
            | Kind::CoordinateX
            | Kind::CoordinateY
            | Kind::CoordinateZ
            | Kind::Quantity
            | Kind::AngularQuantity => None,
        };
        if let Some(rise) = rise {
            rises[from].push((to, rise));
            rises[to].push((from, -rise));
        }
    }
    rises
}

fn spread(rises: &Rises, heights: &mut [Option<f64>], mut queue: VecDeque<usize>) {
    while let Some(point) = queue.pop_front() {
        for &(next, _) in &rises[point] {
            if heights[next].is_none() {
                heights[next] = median(
                    rises[next].iter().filter_map(|&(other, rise)| Some(heights[other]? - rise)).collect(),
                );
                queue.push_back(next);
            }
        }
    }
}

/// Carries the known heights as far as they go.
pub fn carry(network: &Network, positions: &[Option<Position>], heights: &mut [Option<f64>]) {
    let known: VecDeque<usize> = (0..heights.len()).filter(|&point| heights[point].is_some()).collect();
    if !known.is_empty() && known.len() < heights.len() {
        spread(&rises(network, positions), heights, known);
    }
}

/// Gives every observed height a value; a part without a benchmark starts from zero.
pub fn complete(
    network: &Network,
    unknowns: &Unknowns,
    positions: &[Option<Position>],
    heights: &mut [Option<f64>],
) {
    if (0..heights.len()).all(|point| !unknowns.observed[point][2] || heights[point].is_some()) {
        return;
    }
    carry(network, positions, heights);
    let rises = rises(network, positions);
    for point in (0..heights.len()).filter(|&point| unknowns.observed[point][2]) {
        if heights[point].is_none() {
            // Slope distances alone have no derivative by height between points on one level.
            heights[point] =
                Some(if rises[point].is_empty() { 1.0 + (point as f64 * 0.618).fract() } else { 0.0 });
            spread(&rises, heights, VecDeque::from([point]));
        }
    }
}
