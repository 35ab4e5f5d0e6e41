//! The station adjustment of direction sets: the two faces, the closing of the horizon, and the mean of the sets.
//!
//! Angles are arcseconds, counted the way that the source counts them.

use std::collections::BTreeMap;

use crate::network::units::{normalise, wrap};
use crate::network::{Face, Kind, Network, Observation};

/// Complete sets settle in one round, and sets that share a single target in some tens.
const ROUNDS: usize = 200;

/// One row of a field book.
#[derive(Clone, Default)]
pub struct Pointing {
    pub target: usize,
    /// The readings in the first face and in the second, that one less 180°.
    pub faces: [Option<f64>; 2],
    pub observations: Vec<usize>,
}

pub struct Set {
    /// If the horizon is closed, the last is to the first target again.
    pub pointings: Vec<Pointing>,
    pub is_closed: bool,
}

pub struct Station {
    pub point: usize,
    pub sets: Vec<Set>,
}

/// The sets of a station fitted to one another.
pub struct Mean {
    pub targets: Vec<usize>,
    /// From the first target.
    pub directions: Vec<f64>,
    /// By set and target: the direction in that set, from the first target of all, and its residual.
    pub by_set: Vec<Vec<Option<[f64; 2]>>>,
    pub redundancy: usize,
}

fn mean_of(angles: impl IntoIterator<Item = f64>) -> Option<f64> {
    let angles: Vec<f64> = angles.into_iter().collect();
    let first = *angles.first()?;
    Some(normalise(first + angles.iter().map(|angle| wrap(angle - first)).sum::<f64>() / angles.len() as f64))
}

impl Pointing {
    pub fn mean(&self) -> f64 {
        mean_of(self.faces.into_iter().flatten()).unwrap_or_default()
    }

    /// 2C
    pub fn collimation(&self) -> Option<f64> {
        Some(wrap(self.faces[0]? - self.faces[1]?))
    }
}

/// The stations at which there is something to reduce.
pub fn find(network: &Network) -> Vec<Station> {
    let mut by_set: BTreeMap<usize, Vec<(usize, &Observation)>> = BTreeMap::new();
    for (index, direction) in network.used().filter(|(_, own)| own.kind == Kind::Direction) {
        by_set.entry(direction.set).or_default().push((index, direction));
    }
    let mut stations: Vec<Station> = Vec::new();
    for directions in by_set.into_values() {
        let (point, set) = (directions[0].1.ends[0], Set::new(&directions));
        match stations.iter_mut().find(|station| station.point == point) {
            Some(station) => station.sets.push(set),
            None => stations.push(Station { point, sets: vec![set] }),
        }
    }
    let has_checks = |set: &Set| set.is_closed || set.pointings.iter().any(|own| own.collimation().is_some());
    stations.retain(|station| station.sets.iter().any(has_checks) || station.mean().is_some());
    stations
}

#[derive(Clone, Copy)]
struct Reading {
    observation: usize,
    target: usize,
    value: f64,
}

/// The readings of each face in the order of the book. The second is observed backwards, and written from below.
fn by_face(directions: &[(usize, &Observation)]) -> [Vec<Reading>; 2] {
    let mut faces = [Vec::new(), Vec::new()];
    for &(observation, own) in directions {
        let offsets = match own.face {
            Face::First => [Some(0.0), None],
            Face::Second => [None, Some(0.0)],
            Face::Both { collimation } => [Some(collimation / 2.0), Some(-collimation / 2.0)],
        };
        for (face, offset) in faces.iter_mut().zip(offsets) {
            let value = offset.map(|offset| normalise(own.value * own.sense() + offset));
            face.extend(value.map(|value| Reading { observation, target: own.ends[1], value }));
        }
    }
    let second_target = |face: &[Reading]| face.get(1).map(|reading| reading.target);
    if second_target(&faces[0]) != second_target(&faces[1]) && !faces[0].is_empty() {
        faces[1].reverse();
    }
    faces
}

impl Set {
    fn new(directions: &[(usize, &Observation)]) -> Self {
        let mut faces = by_face(directions);
        let mut targets: Vec<usize> = Vec::new();
        for reading in faces.iter().flatten() {
            targets.extend((!targets.contains(&reading.target)).then_some(reading.target));
        }
        let closings = faces.each_mut().map(|face| {
            let is_round = face.first().is_some_and(|first| first.target == targets[0])
                && face.last().is_some_and(|last| last.target == targets[0])
                && face.iter().any(|own| own.target != targets[0]);
            if is_round { face.split_off(face.len() - 1) } else { Vec::new() }
        });
        let pointing = |target: usize, faces: &[Vec<Reading>; 2]| {
            let own = |face: usize| faces[face].iter().filter(move |reading| reading.target == target);
            let mut observations: Vec<usize> = own(0).chain(own(1)).map(|own| own.observation).collect();
            observations.dedup();
            Pointing {
                target,
                faces: [0, 1].map(|face| mean_of(own(face).map(|own| own.value))),
                observations,
            }
        };
        let mut pointings: Vec<Pointing> = targets.iter().map(|&target| pointing(target, &faces)).collect();
        let is_closed = closings.iter().any(|closing| !closing.is_empty());
        pointings.extend(is_closed.then(|| pointing(targets[0], &closings)));
        Self { pointings, is_closed }
    }

    /// The last reading to the first target less the first, in each face.
    pub fn closings(&self) -> [Option<f64>; 2] {
        let (first, last) = (&self.pointings[0], self.pointings.last().filter(|_| self.is_closed));
        [0, 1].map(|face| Some(wrap(last?.faces[face]? - first.faces[face]?)))
    }

    /// Δ, the mean over the faces.
    pub fn closing(&self) -> Option<f64> {
        mean_of(self.closings().into_iter().flatten()).map(wrap)
    }

    /// Δ is shared in proportion to a pointing's place in the round.
    pub fn correction(&self, place: usize) -> f64 {
        self.closing().map_or(0.0, |closing| -closing * place as f64 / (self.pointings.len() - 1) as f64)
    }

    /// From the first target.
    pub fn reduced(&self, place: usize) -> f64 {
        if self.is_closed && place + 1 == self.pointings.len() {
            return 0.0;
        }
        normalise(self.pointings[place].mean() + self.correction(place) - self.pointings[0].mean())
    }

    fn directions(&self) -> Vec<(usize, f64)> {
        let count = self.pointings.len() - usize::from(self.is_closed);
        (0..count).map(|place| (self.pointings[place].target, self.reduced(place))).collect()
    }
}

impl Station {
    /// By least squares, with a zero of its own for each set. `None` unless the sets check one another.
    pub fn mean(&self) -> Option<Mean> {
        let (mut targets, mut directions): (Vec<usize>, Vec<f64>) =
            self.sets[0].directions().into_iter().unzip();
        let mut sets: Vec<Vec<(usize, f64)>> = Vec::new();
        for own in self.sets.iter().map(Set::directions) {
            let place_of =
                |targets: &[usize], target: usize| targets.iter().position(|&other| other == target);
            let zero = own
                .iter()
                .find_map(|&(target, value)| Some(directions[place_of(&targets, target)?] - value))?;
            let placed = |(target, value): (usize, f64)| {
                let place = place_of(&targets, target).unwrap_or_else(|| {
                    targets.push(target);
                    directions.push(normalise(value + zero));
                    targets.len() - 1
                });
                (place, directions[place] + wrap(value + zero - directions[place]))
            };
            sets.push(own.into_iter().map(placed).collect());
        }
        let count: usize = sets.iter().map(Vec::len).sum();
        let redundancy = (count + 1).checked_sub(targets.len() + sets.len()).filter(|&left| left > 0)?;
        let zero_of = |set: &[(usize, f64)], directions: &[f64]| {
            set.iter().map(|&(place, value)| directions[place] - value).sum::<f64>() / set.len() as f64
        };
        for _ in 0..ROUNDS {
            let (mut sums, mut counts) = (vec![0.0; targets.len()], vec![0.0; targets.len()]);
            for set in &sets {
                let zero = zero_of(set, &directions);
                for &(place, value) in set {
                    (sums[place], counts[place]) = (sums[place] + value + zero, counts[place] + 1.0);
                }
            }
            directions =
                sums.iter().zip(&counts).map(|(sum, count)| sum / count - sums[0] / counts[0]).collect();
        }
        let row = |set: &Vec<(usize, f64)>| {
            let (zero, mut row) = (zero_of(set, &directions), vec![None; targets.len()]);
            set.iter()
                .for_each(|&(place, value)| row[place] = Some([value, directions[place] - zero - value]));
            row
        };
        Some(Mean { by_set: sets.iter().map(row).collect(), targets, directions, redundancy })
    }
}

impl Mean {
    /// [vv]
    pub fn squares(&self) -> f64 {
        self.by_set.iter().flatten().flatten().map(|[_, residual]| residual * residual).sum()
    }

    /// Of a direction in one set.
    pub fn error(&self) -> f64 {
        (self.squares() / self.redundancy as f64).sqrt()
    }
}
