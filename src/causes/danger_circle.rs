//! Resections on or near the circle through their targets.
//!
//! From every point of that circle a chord is seen under the same angle, to a half turn. So the measured angles
//! show the danger by themselves, even where rounding lets the equations be solved.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Diagnostic, Fault};
use crate::network::units::{DEGREE, RHO, wrap};
use crate::network::{Kind, Network, Observation, Role};
use crate::sorting::Gathering;

/// The error of a resection is inverse to the sine of this departure, so here it is 30 times the best.
const NEAR: f64 = 2.0 * DEGREE;
/// Targets from which each chord is looked at. Three fix the circle, and the other chords test the rest.
const WITNESSES: usize = 3;

/// The angle at a station between two of its targets.
struct Chord {
    ends: [usize; 2],
    angle: f64,
}

pub fn find(network: &Network) -> Vec<Diagnostic> {
    let is_fixed = |point: usize| network.points[point].position_role == Role::Fixed;
    let in_plan = || network.used().map(|(_, own)| own).filter(|own| own.kind.axes().start == 0);
    let mut is_resected: Vec<bool> = (0..network.points.len()).map(|point| !is_fixed(point)).collect();
    let mut sightings = vec![0; network.points.len()];
    for observation in in_plan() {
        observation.points().iter().for_each(|&point| sightings[point] += 1);
    }
    // A point shot by an angle and a distance alone, as from a free station, adds nothing to the station.
    let is_side_shot =
        |own: &Observation| own.points()[1..].iter().any(|&p| !is_fixed(p) && sightings[p] <= 2);
    let is_resecting = |own: &Observation| {
        matches!(own.kind, Kind::Angle | Kind::Direction)
            && own.points()[1..].iter().all(|&point| is_fixed(point))
    };
    for observation in in_plan() {
        let station_stays = is_resecting(observation) || is_side_shot(observation);
        observation.points()[usize::from(station_stays)..]
            .iter()
            .for_each(|&point| is_resected[point] = false);
    }
    let mut stations: BTreeMap<usize, Vec<&Observation>> = BTreeMap::new();
    for observation in in_plan().filter(|own| is_resected[own.ends[0]] && is_resecting(own)) {
        stations.entry(observation.ends[0]).or_default().push(observation);
    }
    let warning = |(station, observations): (usize, Vec<&Observation>)| {
        let chords = chords(&observations);
        let targets: BTreeSet<usize> = chords.iter().flat_map(|chord| chord.ends).gathered();
        let is_on_circle = |chord: &Chord| {
            let mut witnesses = targets.iter().filter(|target| !chord.ends.contains(target)).take(WITNESSES);
            witnesses.all(|&witness| departure(network, chord, witness) < NEAR)
        };
        (targets.len() > 2 && chords.iter().all(is_on_circle)).then(|| {
            let (points, targets) = (network.names([station]), network.names(targets).join(", "));
            Fault::DangerCircle { points, targets }.at(network.points[station].line)
        })
    };
    stations.into_iter().filter_map(warning).take(crate::limits::FAULTS).collect()
}

fn chords(observations: &[&Observation]) -> Vec<Chord> {
    let angles = observations.iter().filter(|own| own.kind == Kind::Angle);
    let directions: Vec<&&Observation> =
        observations.iter().filter(|own| own.kind == Kind::Direction).collect();
    let pairs =
        directions.windows(2).filter(|pair| pair[0].set == pair[1].set && pair[0].ends != pair[1].ends);
    (angles.map(|angle| Chord { ends: [angle.ends[1], angle.ends[2]], angle: angle.value }))
        .chain(pairs.map(|pair| Chord {
            ends: [pair[0].ends[1], pair[1].ends[1]],
            angle: pair[1].value - pair[0].value,
        }))
        .collect()
}

/// By how much the angle differs from that under which another target sees the chord.
fn departure(network: &Network, chord: &Chord, witness: usize) -> f64 {
    let position = |point: usize| network.points[point].position.unwrap_or_default();
    let [from, to] = chord.ends.map(|end| {
        let ([x, y], [north, east]) = (position(witness), position(end));
        RHO * (east - y).atan2(north - x)
    });
    wrap(2.0 * (chord.angle - (to - from))).abs() / 2.0
}
