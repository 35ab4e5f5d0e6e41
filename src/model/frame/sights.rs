//! The angles and the length of a sight, from its north, east and up.

use super::OfSight;
use crate::network::units::RHO;

/// Below this a line has no direction; the floor keeps derivatives finite so that the cause can be named.
const SHORTEST_LINE: f64 = 1e-9;

#[inline]
pub fn azimuth([north, east, _]: [f64; 3]) -> OfSight {
    let factor = RHO / (north * north + east * east).max(SHORTEST_LINE * SHORTEST_LINE);
    OfSight { value: RHO * east.atan2(north), gradient: [-east * factor, north * factor, 0.0] }
}

pub fn length(sight: [f64; 3]) -> OfSight {
    let length = sight.iter().map(|part| part * part).sum::<f64>().sqrt();
    OfSight { value: length, gradient: sight.map(|part| part / length.max(SHORTEST_LINE)) }
}

/// The level length keeps its sign, so that a plumb line has a derivative by it.
pub fn zenith_in_profile([level, _, up]: [f64; 3]) -> OfSight {
    let OfSight { value, gradient: [by_up, by_level, _] } = azimuth([up, level, 0.0]);
    OfSight { value, gradient: [by_level, 0.0, by_up] }
}

pub fn zenith([north, east, up]: [f64; 3]) -> OfSight {
    let level = (north * north + east * east).sqrt().max(SHORTEST_LINE);
    let factor = RHO / (level * level + up * up);
    OfSight {
        value: RHO * level.atan2(up),
        gradient: [factor * up * north / level, factor * up * east / level, -factor * level],
    }
}
