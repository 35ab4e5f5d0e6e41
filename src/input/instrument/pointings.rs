//! The sights of a set-up as sets of directions, and as the means of their faces or rounds.

use std::collections::BTreeMap;

use super::Pointings;
use super::book::Sight;
use crate::network::units::{normalise, wrap};

/// Arcseconds: over any collimation error, and under any shift of the circle between sets.
const SAME_CIRCLE: f64 = 600.0;

/// Sights to one target that become one observation of each kind.
pub struct Group<'a>(Vec<&'a Sight>);

impl<'a> Group<'a> {
    pub fn first(&self) -> &'a Sight {
        self.0[0]
    }

    pub fn is_second_face(&self) -> bool {
        self.0.iter().all(|sight| sight.is_second_face)
    }

    /// With the count of its readings.
    pub fn mean(&self, of: impl Fn(&Sight) -> Option<f64>) -> Option<(f64, usize)> {
        let values: Vec<f64> = self.0.iter().filter_map(|sight| of(sight)).collect();
        (!values.is_empty()).then(|| (values.iter().sum::<f64>() / values.len() as f64, values.len()))
    }

    pub fn direction(&self) -> Option<(f64, usize)> {
        let first = self.0.iter().find_map(|sight| sight.direction)?;
        let (offset, count) = self.mean(|sight| Some(wrap(sight.direction? - first)))?;
        Some((normalise(first + offset), count))
    }

    /// A mean would hide that one name was given to two points.
    fn takes(&self, sight: &Sight) -> bool {
        /// Metres.
        const SAME_DISTANCE: f64 = 0.1;
        let first = self.first();
        let near = |a: Option<f64>, b: Option<f64>, reach: f64| {
            a.zip(b).is_none_or(|(a, b)| wrap(a - b).abs() < reach)
        };
        first.heights == sight.heights
            && near(first.direction, sight.direction, SAME_CIRCLE)
            && near(first.zenith, sight.zenith, SAME_CIRCLE)
            && near(first.slope, sight.slope, SAME_DISTANCE)
            && near(first.level, sight.level, SAME_DISTANCE)
    }
}

/// A new set begins where two targets in turn are read on a circle that has been shifted by one amount.
pub fn sets(sights: &[Sight]) -> Vec<&[Sight]> {
    /// Sights within which the second target must come.
    const AHEAD: usize = 8;
    let (mut sets, mut start) = (Vec::new(), 0);
    let mut readings: BTreeMap<&str, f64> = BTreeMap::new();
    for (place, sight) in sights.iter().enumerate() {
        let shift = |own: &Sight| Some(wrap(own.direction? - readings.get(own.target.as_str())?));
        let next =
            || sights[place..].iter().take(AHEAD).filter(|own| own.target != sight.target).find_map(shift);
        let is_shared = |own: f64| next().is_some_and(|other| wrap(own - other).abs() < SAME_CIRCLE);
        if shift(sight).is_some_and(|own| own.abs() > SAME_CIRCLE && is_shared(own)) {
            sets.push(&sights[std::mem::replace(&mut start, place)..place]);
            readings.clear();
        }
        if let Some(direction) = sight.direction {
            readings.entry(&sight.target).or_insert(direction);
        }
    }
    sets.push(&sights[start..]);
    sets
}

pub fn groups(set: &[Sight], pointings: Pointings) -> Vec<Group<'_>> {
    let mut groups: Vec<Group> = Vec::new();
    // By target, the groups that can still take a sight.
    let mut open: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for sight in set {
        let own = open.entry(&sight.target).or_default();
        let suits = |&place: &usize| {
            let is_other_face = groups[place].first().is_second_face != sight.is_second_face;
            groups[place].takes(sight) && (is_other_face || pointings == Pointings::Rounds)
        };
        // Only the latest are looked at, so that a name that is used over and over costs no more than another.
        let latest = own.len().saturating_sub(50);
        match own[latest..].iter().position(suits).map(|found| latest + found) {
            Some(found) if pointings == Pointings::Faces => groups[own.remove(found)].0.push(sight),
            Some(found) => groups[own[found]].0.push(sight),
            None => {
                own.extend((pointings != Pointings::Kept).then_some(groups.len()));
                groups.push(Group(vec![sight]));
            }
        }
    }
    groups
}
