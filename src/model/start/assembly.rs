//! A whole state from positions and heights.

use super::Position;
use crate::model::frame::Frame;
use crate::model::{State, equation};
use crate::network::units::wrap;
use crate::network::{Kind, Mark, Network, Observation, mark_index};
use crate::sorting::Sorting;

pub(super) fn assemble(
    network: &Network,
    positions: &[Option<Position>],
    heights: &[Option<f64>],
    origin: [f64; 3],
) -> State {
    let reach = positions.iter().flatten().map(|position| position.norm()).fold(100.0, f64::max);
    let coordinates = (positions.iter().zip(heights).enumerate())
        .map(|(point, (position, height))| {
            // A golden-angle spiral has no three points in line and no four on a circle.
            let spot = || {
                Position::from_polar(
                    reach * (0.37 + 0.11 * point as f64).sqrt(),
                    2.399_963 * point as f64 + 0.4,
                )
            };
            let position = position.unwrap_or_else(spot);
            [position.re, position.im, height.unwrap_or(0.0)]
        })
        .collect();
    let marks = network.marks();
    let bearings = bearings(network, &marks);
    let mut state = State {
        frame: Frame::Flat,
        origin,
        coordinates,
        orientations: vec![0.0; network.set_count()],
        marks,
        bearings,
        ..State::default()
    };
    orient_sets(network, &mut state);
    state
}

/// Turns each direction set to where most of its readings fit the coordinates.
pub(super) fn orient_sets(network: &Network, state: &mut State) {
    let mut readings = vec![Vec::new(); state.orientations.len()];
    for (_, direction) in network.used().filter(|(_, observation)| observation.kind == Kind::Direction) {
        readings[direction.set].push(equation::residual(direction, state));
    }
    for (orientation, readings) in state.orientations.iter_mut().zip(&readings) {
        *orientation += circular_median(readings).unwrap_or(0.0);
    }
}

/// The azimuth from each mark's station: the first held one in use, or failing that any that is given.
pub(super) fn bearings(network: &Network, marks: &[Mark]) -> Vec<f64> {
    let mut azimuths: Vec<&Observation> =
        network.observations.iter().filter(|own| own.kind == Kind::Azimuth && !marks.is_empty()).collect();
    azimuths.order_by_key(|azimuth| (azimuth.excluded, !azimuth.held));
    let mut bearings = vec![None; marks.len()];
    for azimuth in azimuths {
        for mark in azimuth.points().iter().filter_map(|&point| mark_index(marks, point)) {
            bearings[mark] = bearings[mark].or(marks[mark].azimuth_in(azimuth));
        }
    }
    bearings.into_iter().map(Option::unwrap_or_default).collect()
}

/// The angle, among those given, that is nearest to all the others.
pub(super) fn circular_median(angles: &[f64]) -> Option<f64> {
    let sample = &angles[..angles.len().min(15)];
    let spread = |angle: f64| sample.iter().map(|other| wrap(other - angle).abs()).sum::<f64>();
    sample.iter().map(|&angle| (spread(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
