//! One name for several points. Surveyors count their shots from 1 again, whatever the station is called.

use std::collections::{BTreeMap, BTreeSet};

use super::book::{Book, Sight, radians};
use super::pointings;
use crate::diagnostic::Fault;

/// Metres: more than a careless second pointing to one mark is off.
const ONE_POINT: f64 = 0.5;
/// Of the points that have had a name, so many of the latest are looked at.
const MOST_COMPARED: usize = 50;

/// Where a sight puts its target.
#[derive(Clone, Copy)]
struct Spot {
    /// By the instrument's own coordinates.
    computed: Option<[f64; 2]>,
    /// The number of its set, and its offset from the station on that set's circle.
    in_set: (usize, Option<[f64; 2]>),
    rise: Option<f64>,
}

impl Spot {
    fn of(sight: &Sight, set: usize) -> Self {
        let offset = |(direction, length): (f64, f64)| {
            let (sine, cosine) = radians(direction).sin_cos();
            [length * cosine, length * sine]
        };
        Self {
            computed: sight.computed.position,
            in_set: (set, sight.direction.zip(sight.level_length()).map(offset)),
            rise: sight.rise(),
        }
    }

    /// Sights from different stations can be compared only by coordinates.
    fn may_be(&self, other: &Self) -> bool {
        let offsets = self.in_set.1.zip(other.in_set.1).filter(|_| self.in_set.0 == other.in_set.0);
        let rises = self.rise.zip(other.rise).filter(|_| self.in_set.0 == other.in_set.0);
        rises.is_none_or(|(a, b)| (a - b).abs() < ONE_POINT)
            && offsets
                .or(self.computed.zip(other.computed))
                .is_none_or(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < ONE_POINT)
    }
}

impl Book {
    /// The first point keeps the name, and later ones get a star and a number.
    pub fn part_namesakes(&mut self) {
        let mut spots: BTreeMap<String, Vec<Spot>> = BTreeMap::new();
        let mut renamed = BTreeSet::new();
        let mut set_count = 0;
        for set_up in &mut self.set_ups {
            let lengths: Vec<usize> = pointings::sets(&set_up.sights).iter().map(|set| set.len()).collect();
            let sets =
                lengths.iter().zip(set_count..).flat_map(|(&length, set)| std::iter::repeat_n(set, length));
            for (sight, set) in set_up.sights.iter_mut().zip(sets) {
                let (spot, known) = (Spot::of(sight, set), spots.entry(sight.target.clone()).or_default());
                let is_station = set_up.station.as_ref() == Some(&sight.target);
                let first = known.len().saturating_sub(MOST_COMPARED).max(usize::from(is_station));
                let place = (first..known.len())
                    .find(|&own| known[own].may_be(&spot))
                    .unwrap_or(known.len().max(first));
                known.resize(
                    known.len().max(place + 1),
                    Spot { computed: None, in_set: (set, None), rise: None },
                );
                if spot.in_set.1.is_some() {
                    known[place] = Spot { computed: spot.computed.or(known[place].computed), ..spot };
                }
                if place > 0 {
                    sight.target = format!("{}*{}", sight.target, place + 1);
                    renamed.insert((sight.line, sight.target.clone()));
                }
            }
            set_count += lengths.len();
        }
        if let Some(&(line, _)) = renamed.first() {
            let mut names: Vec<String> = renamed.into_iter().map(|own| own.1).collect();
            names.dedup();
            self.warnings.push(Fault::NamesakesParted { names: super::transcript::some_of(names) }.at(line));
        }
    }
}
