//! The observations reduced to what places a point in plan: bundles of rays, and level distances.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::{GROSS, Position};
use crate::algebra::median;
use crate::network::units::{HALF_TURN, RHO};
use crate::network::{Kind, Mark, Network, mark_index};
use crate::sorting::Gathering;

/// Rays from one station whose angles to each other are known, in arcseconds.
pub struct Bundle {
    pub station: usize,
    pub rays: Vec<(usize, f64)>,
    /// The readings are azimuths.
    pub absolute: bool,
}

pub struct Sights {
    pub bundles: Vec<Bundle>,
    pub bundles_at: Vec<Vec<usize>>,
    /// For each point, the bundles that look at it, with their readings.
    pub seen_by: Vec<Vec<(usize, f64)>>,
    pub distances: Vec<Vec<(usize, f64)>>,
    /// For each point, those joined to it by a ray or a distance.
    pub neighbours: Vec<Vec<usize>>,
    /// In radians, or as a part of a length: a misfit that no error of these values explains.
    pub gross: f64,
    /// What is left for searching, in rows of equations.
    budget: Cell<usize>,
}

/// Placing a point costs about as much as this many rows.
const ROWS_PER_FIX: usize = 8;
/// A slope distance that is taken as level is this part too long at a slope of 25°.
const GROSS_IF_UNREDUCED: f64 = 0.1;

/// A ray, the zero of a direction set, or north.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reference {
    North,
    Zero(usize),
    Target(usize),
}

type Links = BTreeMap<Reference, Vec<(Reference, f64)>>;

impl Sights {
    pub fn new(network: &Network, heights: &[Option<f64>], omitted: &[usize], budget: usize) -> Self {
        let (count, mut gross) = (network.points.len(), GROSS);
        let used = || {
            network.used().filter(|(index, _)| !omitted.contains(index)).map(|(_, observation)| observation)
        };
        let mut links = vec![Links::new(); count];
        let mut link = |station: usize, from: Reference, target: usize, angle: f64| {
            links[station].entry(from).or_default().push((Reference::Target(target), angle));
            links[station].entry(Reference::Target(target)).or_default().push((from, -angle));
        };
        let mut lengths: BTreeMap<(usize, usize), Vec<f64>> = BTreeMap::new();
        let mut components: BTreeMap<(usize, usize), [Option<f64>; 2]> = BTreeMap::new();
        let zeniths: BTreeMap<(usize, usize), f64> = (used()
            .filter(|observation| observation.kind == Kind::Zenith))
        .map(|zenith| (line(zenith.ends[0], zenith.ends[1]), zenith.value))
        .gathered();
        for observation in used() {
            let ([from, to, third], value) = (observation.ends, observation.value);
            match observation.kind {
                Kind::Angle => link(from, Reference::Target(to), third, value),
                Kind::Direction => link(from, Reference::Zero(observation.set), to, value),
                Kind::Azimuth => {
                    link(from, Reference::North, to, value);
                    link(to, Reference::North, from, value + HALF_TURN);
                }
                Kind::Distance => lengths.entry(line(from, to)).or_default().push(value),
                Kind::SlopeDistance => {
                    let rise = heights[to].zip(heights[from]).map_or(0.0, |(to, from)| {
                        to + observation.heights[1] - from - observation.heights[0]
                    });
                    if heights[to].and(heights[from]).is_none() && !zeniths.contains_key(&line(from, to)) {
                        gross = GROSS_IF_UNREDUCED;
                    }
                    let level = match zeniths.get(&line(from, to)) {
                        Some(zenith) => value * (zenith / RHO).sin().abs(),
                        None => (value * value - rise * rise).max(0.0).sqrt(),
                    };
                    lengths.entry(line(from, to)).or_default().push(level);
                }
                Kind::VectorX => components.entry((from, to)).or_default()[0] = Some(value),
                Kind::VectorY => components.entry((from, to)).or_default()[1] = Some(value),
                Kind::Zenith
                | Kind::Levelling
                | Kind::VectorZ
                | Kind::CoordinateX
                | Kind::CoordinateY
                | Kind::CoordinateZ
                | Kind::Quantity
                | Kind::AngularQuantity => {}
            }
        }
        for ((from, to), parts) in components {
            if let [Some(dx), Some(dy)] = parts {
                let (length, azimuth) = Position::new(dx, dy).to_polar();
                link(from, Reference::North, to, azimuth * RHO);
                link(to, Reference::North, from, azimuth * RHO + HALF_TURN);
                lengths.entry(line(from, to)).or_default().push(length);
            }
        }

        let empty = vec![Vec::new(); count];
        let mut sights = Self {
            bundles: Vec::new(),
            bundles_at: vec![Vec::new(); count],
            seen_by: empty.clone(),
            distances: empty,
            neighbours: Vec::new(),
            gross,
            budget: Cell::new(budget),
        };
        let marks = network.marks();
        for (station, links) in links.into_iter().enumerate() {
            if mark_index(&marks, station).is_none() {
                sights.add_bundles(station, links, &marks);
            }
        }
        for ((from, to), values) in lengths {
            let length = median(values).unwrap_or_default();
            sights.distances[from].push((to, length));
            sights.distances[to].push((from, length));
        }
        sights.neighbours = (0..count).map(|point| sights.joined_to(point)).collect();
        sights
    }

    /// A misfit that errors hardly reach.
    pub fn tolerance(&self) -> f64 {
        self.gross / 3.0
    }

    /// The bundles at a point, and those that look at it.
    pub fn bundles_of(&self, point: usize) -> impl Iterator<Item = usize> + '_ {
        self.bundles_at[point].iter().copied().chain(self.seen_by[point].iter().map(|&(bundle, _)| bundle))
    }

    pub fn spend(&self, fixes: usize) {
        self.spend_rows(ROWS_PER_FIX * fixes);
    }

    pub fn spend_rows(&self, rows: usize) {
        self.budget.set(self.budget.get().saturating_sub(rows));
    }

    pub fn budget(&self) -> usize {
        self.budget.get()
    }

    pub fn is_spent(&self) -> bool {
        self.budget() == 0
    }

    /// One bundle for each connected part of a station's angles; north sorts first, so it is its part's zero.
    /// A mark ties its rays to north, and has no place of its own to be found.
    fn add_bundles(&mut self, station: usize, mut links: Links, marks: &[Mark]) {
        while let Some((root, first)) = links.pop_first() {
            let mut reached = vec![(root, 0.0, first)];
            let mut next = 0;
            while next < reached.len() {
                for (other, angle) in std::mem::take(&mut reached[next].2) {
                    if let Some(onward) = links.remove(&other) {
                        reached.push((other, reached[next].1 + angle, onward));
                    }
                }
                next += 1;
            }
            let rays: Vec<(usize, f64)> = (reached.into_iter())
                .filter_map(|(reference, reading, _)| match reference {
                    Reference::Target(target) if mark_index(marks, target).is_none() => {
                        Some((target, reading))
                    }
                    _ => None,
                })
                .collect();
            for &(target, reading) in &rays {
                self.seen_by[target].push((self.bundles.len(), reading));
            }
            self.bundles_at[station].push(self.bundles.len());
            self.bundles.push(Bundle { station, rays, absolute: root == Reference::North });
        }
    }

    fn joined_to(&self, point: usize) -> Vec<usize> {
        let targets = self.bundles_at[point].iter().flat_map(|&bundle| &self.bundles[bundle].rays);
        let stations = self.seen_by[point].iter().map(|&(bundle, _)| self.bundles[bundle].station);
        let mut joined: Vec<usize> =
            self.distances[point].iter().chain(targets).map(|&(other, _)| other).chain(stations).collect();
        joined.sort_unstable();
        joined.dedup();
        joined
    }
}

fn line(from: usize, to: usize) -> (usize, usize) {
    (from.min(to), from.max(to))
}
