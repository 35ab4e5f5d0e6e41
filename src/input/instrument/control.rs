//! What holds the set-ups of a field book: their stations, the points that were known, and the circle's orientation.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::book::{Book, LevelRecord, Listed, Place, SetUp, Sight, Unused, radians};
use crate::algebra::median;
use crate::diagnostic::Fault;
use crate::network::units::normalise;

/// Metres, and parts of the distance in plan and in height: more than rounding, a scale factor or the Earth's curvature
/// can do.
const AGREES: f64 = 0.05;
const AGREES_BY_LENGTH: [f64; 2] = [1e-3, 2e-4];

pub struct HeldAzimuth {
    pub ends: [String; 2],
    pub value: f64,
    pub line: usize,
}

/// Where the station is, by the coordinates that the instrument gave a target.
#[derive(Clone, Copy)]
struct Implied {
    place: Place,
    length: f64,
}

impl Implied {
    fn of(sight: &Sight, turn: f64) -> Option<Self> {
        let ([north, east], length) = (sight.computed.position?, sight.level_length()?);
        let (sine, cosine) = radians(sight.direction? + turn).sin_cos();
        let height = sight.computed.height.zip(sight.rise()).map(|(height, rise)| height - rise);
        Some(Self {
            place: Place { position: Some([north - length * cosine, east - length * sine]), height },
            length,
        })
    }

    fn agrees_with(self, other: Place) -> bool {
        let in_plan = self.place.position.zip(other.position).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]));
        let in_height = self.place.height.zip(other.height).map(|(a, b)| (a - b).abs());
        let mut gaps = [in_plan, in_height].into_iter().zip(AGREES_BY_LENGTH);
        gaps.all(|(gap, part)| gap.is_none_or(|gap| gap < AGREES + part * self.length))
    }
}

/// Parts a set-up wherever two sights in turn show, by the instrument's own coordinates, that it stands elsewhere.
/// A part that has no record of its station gets the place that they imply.
fn parted(mut set_up: SetUp) -> Vec<SetUp> {
    let turn = set_up.turn.map_or(0.0, |own| own.0);
    let implied = |(count, sight): (usize, &Sight)| Some((count, Implied::of(sight, turn)?));
    let implied: Vec<(usize, Implied)> = set_up.sights.iter().enumerate().filter_map(implied).collect();
    let (mut last, mut moves) = (implied.first().map(|own| own.1.place).unwrap_or_default(), Vec::new());
    for pair in implied.windows(2) {
        let [(count, own), (_, next)] = [pair[0], pair[1]];
        if !own.agrees_with(last) && next.agrees_with(own.place) {
            moves.push(count);
            last = own.place;
        }
    }
    let moved = |&count: &usize| {
        let sights = set_up.sights.split_off(count);
        SetUp { line: sights[0].line, sights, turn: set_up.turn, ..SetUp::default() }
    };
    let mut parts: Vec<SetUp> = moves.iter().rev().map(moved).collect();
    parts.push(set_up);
    parts.reverse();
    for part in parts.iter_mut().filter(|own| own.station.is_none() && own.place.is_empty()) {
        let middle = |of: &dyn Fn(Place) -> Option<f64>| {
            let values = part.sights.iter().filter_map(|sight| of(Implied::of(sight, turn)?.place));
            median(values.collect()).map(|own| (own * 1e4).round() / 1e4)
        };
        let [north, east] = [0, 1].map(|axis| middle(&|place| Some(place.position?[axis])));
        part.place = Place::new(north, east, middle(&|place| place.height));
    }
    parts
}

impl Book {
    fn sights(&self) -> impl Iterator<Item = (&SetUp, &Sight)> {
        self.set_ups.iter().flat_map(|set_up| set_up.sights.iter().map(move |sight| (set_up, sight)))
    }

    /// Gives every set-up a named station, and drops those that have no sights.
    pub fn name_stations(&mut self) {
        self.set_ups = std::mem::take(&mut self.set_ups).into_iter().flat_map(parted).collect();
        self.drop_idle_set_ups();
        let names = self.sights().flat_map(|(set_up, sight)| [set_up.name(), &sight.target]);
        let taken: BTreeSet<String> =
            names.chain(self.listed.iter().map(|own| own.name.as_str())).map(str::to_owned).collect();
        let mut free = (1..).map(|count| format!("ST{count}")).filter(|name| !taken.contains(name));
        let is_alone = self.set_ups.len() == 1 && self.listed.is_empty();
        for set_up in &mut self.set_ups {
            let (is_named, line) = (set_up.station.is_some(), set_up.line);
            let name = set_up.station.get_or_insert_with(|| free.next().unwrap_or_default()).clone();
            if is_alone && set_up.place.is_empty() {
                set_up.place = Place::new(Some(0.0), Some(0.0), Some(0.0));
                self.warnings.push(Fault::StationAtOrigin { name: name.clone() }.at(line));
            } else if is_named {
                continue;
            }
            self.warnings.extend((!is_named).then(|| Fault::StationUnnamed { name: name.clone() }.at(line)));
            self.listed.extend((!set_up.place.is_empty()).then_some(Listed {
                name,
                place: set_up.place,
                line,
            }));
        }
    }

    fn drop_idle_set_ups(&mut self) {
        for idle in self.set_ups.extract_if(.., |own| own.sights.is_empty()) {
            self.unused.extend(idle.turn.map(|(_, line)| (Unused::Unobserved, line)));
            // One that has coordinates is told with the listed points.
            self.unused.extend(idle.place.is_empty().then_some((Unused::Unobserved, idle.line)));
        }
    }

    /// The line at which each point is first measured.
    fn first_measured(&self) -> BTreeMap<&str, usize> {
        let sighted = self.sights().filter(|(_, sight)| sight.has_distance());
        let levelled = self.levels.iter().filter_map(|record| match record {
            LevelRecord::Reading(staff) => Some((staff.point.as_str(), staff.line)),
            LevelRecord::LineBegins | LevelRecord::SetUpEnds => None,
        });
        let mut first = BTreeMap::new();
        for (name, line) in sighted.map(|(_, sight)| (sight.target.as_str(), sight.line)).chain(levelled) {
            first.entry(name).or_insert(line);
        }
        first
    }

    /// Coordinates that come after a point was measured are the instrument's result. To hold them would hide the
    /// misclosure of a traverse.
    pub fn control(&mut self) -> BTreeMap<String, Listed> {
        let (listed, closing) = (std::mem::take(&mut self.listed), std::mem::take(&mut self.closing));
        let measured = self.first_measured();
        let (mut known, results): (Vec<Listed>, Vec<Listed>) = listed
            .into_iter()
            .partition(|own| measured.get(own.name.as_str()).is_none_or(|&line| line >= own.line));
        self.unused.extend(results.iter().map(|own| (Unused::Computed, own.line)));
        // A level begins each line at zero unless it is told otherwise, so only one zero can be a height.
        let is_zero = |own: &Listed| own.place == Place { position: None, height: Some(0.0) };
        let first = known.iter().find(|own| !is_zero(own)).or(known.first()).map(|own| own.line);
        let zeros: Vec<Listed> =
            known.extract_if(.., |own| is_zero(own) && Some(own.line) != first).collect();
        self.unused.extend(zeros.iter().map(|own| (Unused::Computed, own.line)));
        let mut control: BTreeMap<String, Listed> = BTreeMap::new();
        for mut own in known.into_iter().chain(closing) {
            if let Some(earlier) = control.remove(&own.name) {
                own.place.position = own.place.position.or(earlier.place.position);
                own.place.height = own.place.height.or(earlier.place.height);
                self.unused
                    .extend((earlier.place != own.place).then_some((Unused::Superseded, earlier.line)));
            }
            control.insert(own.name.clone(), own);
        }
        control
    }

    /// Drops the sights to a point that only angles from one station reach, for nothing fixes it.
    pub fn drop_loose_sights(&mut self, control: &BTreeMap<String, Listed>) {
        let mut fixed: BTreeSet<String> = self.set_ups.iter().map(|own| own.name().to_owned()).collect();
        fixed.extend(control.values().filter(|own| own.place.position.is_some()).map(|own| own.name.clone()));
        let mut seen_from: BTreeMap<&str, &str> = BTreeMap::new();
        for (set_up, sight) in self.sights() {
            if sight.has_distance()
                || *seen_from.entry(&sight.target).or_insert(set_up.name()) != set_up.name()
            {
                fixed.insert(sight.target.clone());
            }
        }
        for set_up in &mut self.set_ups {
            let loose = set_up.sights.extract_if(.., |sight| !fixed.contains(&sight.target));
            self.unused.extend(loose.map(|sight| (Unused::NoDistance, sight.line)));
        }
        self.drop_idle_set_ups();
    }

    /// For each set-up, how many positions are held in its part of the network.
    fn held_nearby(&self, is_held: &dyn Fn(&str) -> bool) -> Vec<usize> {
        let mut places: BTreeMap<&str, usize> = BTreeMap::new();
        for name in self.sights().flat_map(|(set_up, sight)| [set_up.name(), &sight.target]) {
            let next = places.len();
            places.entry(name).or_insert(next);
        }
        let mut parts = UnionFind::new(places.len());
        for (set_up, sight) in self.sights() {
            parts.union(places[set_up.name()], places[sight.target.as_str()]);
        }
        let mut counts = vec![0; places.len()];
        places
            .iter()
            .filter(|(name, _)| is_held(name))
            .for_each(|(_, &place)| counts[parts.find(place)] += 1);
        self.set_ups.iter().map(|own| counts[parts.find(places[own.name()])]).collect()
    }

    /// One for each held station whose circle nothing else orients. Also checks the reading of the file against the
    /// instrument's own coordinates.
    pub fn held_azimuths(&mut self, control: &BTreeMap<String, Listed>) -> Vec<HeldAzimuth> {
        let position = |name: &str| control.get(name)?.place.position;
        let held_nearby = self.held_nearby(&|name| position(name).is_some());
        let (mut azimuths, mut placed) = (Vec::new(), BTreeSet::new());
        for (set_up, held_nearby) in self.set_ups.iter().zip(held_nearby) {
            let (station, turn) = (set_up.name(), set_up.turn.map_or(0.0, |own| own.0));
            let implied =
                || set_up.sights.iter().filter_map(|sight| Some((sight, Implied::of(sight, turn)?)));
            let listed = control.get(station).map(|own| own.place).unwrap_or_default();
            let recorded = if set_up.place.is_empty() { listed } else { set_up.place };
            let is_odd = |(_, own): &(&Sight, Implied)| !own.agrees_with(recorded);
            let odd = implied().find(is_odd);
            self.warnings.extend(
                odd.map(|(sight, _)| {
                    Fault::CoordinatesDisagree { name: sight.target.clone() }.at(sight.line)
                }),
            );
            let raised = set_up.sights.windows(2).find(|pair| pair[0].heights[0] != pair[1].heights[0]);
            self.warnings
                .extend(raised.map(|pair| Fault::InstrumentRaised { name: station.into() }.at(pair[1].line)));

            let mut directed = set_up.sights.iter().filter_map(|sight| Some((sight, sight.direction?)));
            let is_oriented = directed
                .clone()
                .any(|(own, _)| position(&own.target).is_some() || placed.contains(own.target.as_str()));
            let is_vouched = set_up.turn.is_some()
                || implied().any(|(_, own)| own.agrees_with(Place { height: None, ..recorded }));
            let is_due = position(station).is_some() && !is_oriented && (is_vouched || held_nearby == 1);
            match directed.next().filter(|_| is_due) {
                Some((sight, direction)) => {
                    let (ends, value) = ([station.into(), sight.target.clone()], normalise(direction + turn));
                    azimuths.push(HeldAzimuth { ends, value, line: sight.line });
                    self.warnings.push(Fault::CircleOriented { name: station.into() }.at(sight.line));
                }
                None => self.unused.extend(set_up.turn.map(|(_, line)| (Unused::Computed, line))),
            }
            placed.extend(set_up.sights.iter().map(|sight| sight.target.as_str()).chain([station]));
        }
        azimuths
    }
}
