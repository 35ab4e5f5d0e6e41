//! Directions read in both faces of the instrument within one set.

use std::collections::HashMap;

use crate::model::fit;
use crate::network::units::{DEGREE, HALF_TURN, normalise, wrap};
use crate::network::{Face, Kind, Network, Observation};

/// The two faces differ from 180° by twice the collimation error, which is minutes at the worst.
const FACES_AGREE: f64 = DEGREE;
/// Radians: far over the misfit of any start, and far under a half turn.
const FITS: f64 = 0.1;

/// Takes 180° off each direction that is opposite to the first reading to its target in its set, and
/// returns their indices.
pub fn reduce(observations: &mut [Observation]) -> Vec<usize> {
    let (mut first_readings, mut reduced) = (HashMap::new(), Vec::new());
    for (index, direction) in
        observations.iter_mut().enumerate().filter(|(_, own)| own.kind == Kind::Direction)
    {
        let first = *first_readings.entry((direction.set, direction.ends[1])).or_insert(direction.value);
        if wrap(direction.value - first - HALF_TURN).abs() < FACES_AGREE {
            direction.value = normalise(direction.value - HALF_TURN);
            direction.face = Face::Second;
            reduced.push(index);
        }
    }
    reduced
}

/// Where both faces are read on one target before the next, an observer may save a turn of the telescope and
/// begin every second target in the second face. The readings cannot show that, but the geometry can.
pub fn settle_order(network: &mut Network, second_faces: &[usize]) {
    let (mut pairs_in_set, mut turned) = (HashMap::new(), Vec::new());
    for &index in second_faces {
        let [first, second] = [index - 1, index].map(|index| &network.observations[index]);
        if (first.kind, first.set, first.ends) == (second.kind, second.set, second.ends) {
            let pairs: &mut usize = pairs_in_set.entry(second.set).or_default();
            *pairs += 1;
            turned.extend([index - 1, index].into_iter().filter(|_| pairs.is_multiple_of(2)));
        }
    }
    let fits = |network: &Network| fit::misfit(network).is_some_and(|misfit| misfit < FITS);
    if turned.is_empty() || fits(network) {
        return;
    }
    let mut alternating = network.clone();
    for index in turned {
        let direction = &mut alternating.observations[index];
        direction.value = normalise(direction.value + HALF_TURN);
        direction.face = if direction.face == Face::Second { Face::First } else { Face::Second };
    }
    if fits(&alternating) {
        *network = alternating;
    }
}
