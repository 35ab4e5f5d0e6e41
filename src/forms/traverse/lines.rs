//! The observations along a route, as the sides, angles and known bearings of a sheet.

use std::collections::{BTreeMap, BTreeSet};

use super::route::{Route, is_fixed};
use super::{AngularCheck, Combination, Line, Traverse};
use crate::diagnostic::{Diagnostic, Fault};
use crate::model::fit::Mention;
use crate::network::units::{HALF_TURN, RHO, normalise, wrap};
use crate::network::{Kind, Network, Observation};
use crate::sorting::Gathering;

impl Traverse {
    /// Fails with the reason why the network is no single traverse.
    pub fn find(network: &Network) -> Result<Self, Diagnostic> {
        let (route, book) = (Route::find(network)?, Book::new(network));
        book.along(&route).or_else(|fault| {
            let other_way = route.reversed(network).and_then(|route| book.along(&route).ok());
            other_way.ok_or(fault)
        })
    }
}

/// The observations in use, by the point from which they are taken.
struct Book<'a> {
    network: &'a Network,
    values: Vec<f64>,
    by_station: Vec<Vec<usize>>,
}

impl<'a> Book<'a> {
    fn new(network: &'a Network) -> Self {
        let mut by_station = vec![Vec::new(); network.points.len()];
        // The rule would correct a held side or angle like any other, so those have no place on the sheet.
        for (index, own) in network.used().filter(|(_, own)| !own.held || own.kind == Kind::Azimuth) {
            by_station[own.ends[0]].push(index);
        }
        Self { network, values: network.observations.iter().map(|own| own.value).collect(), by_station }
    }

    fn at(&self, station: usize, kind: Kind) -> impl Iterator<Item = (usize, &'a Observation)> + '_ {
        let all = self.by_station[station].iter().map(|&index| (index, &self.network.observations[index]));
        all.filter(move |(_, own)| own.kind == kind)
    }

    /// Angles are meaned the short way round, and come out within one turn.
    fn mean(&self, repeats: Vec<Combination>, angular: bool) -> Option<Combination> {
        let (first, share) = (repeats.first()?.value(&self.values), (repeats.len() as f64).recip());
        let mut mean = Combination::default();
        for own in &repeats {
            let value = own.value(&self.values);
            let turns = if angular { (normalise(first) + wrap(value - first) - value).round() } else { 0.0 };
            mean.constant += share * (own.constant + turns);
            mean.terms.extend(own.terms.iter().map(|&(factor, index)| (share * factor, index)));
        }
        Some(mean)
    }

    /// Of a line from either end. Measured backwards, it differs by `reversal`.
    fn of_line(&self, kind: Kind, [from, to]: [usize; 2], reversal: f64) -> Option<Combination> {
        let one_way = |from: usize, to: usize, constant: f64| {
            let own = self.at(from, kind).filter(move |(_, own)| own.ends[1] == to);
            own.map(move |(index, _)| Combination { terms: vec![(1.0, index)], constant })
        };
        self.mean(one_way(from, to, 0.0).chain(one_way(to, from, reversal)).collect(), kind.is_angular())
    }

    fn position(&self, point: usize) -> Option<[f64; 2]> {
        self.network.points[point].position.filter(|_| is_fixed(self.network, point))
    }

    fn line(&self, from: usize, to: usize, is_side: bool) -> Line {
        let between_control = self.position(from).zip(self.position(to)).map(|(from, to)| Combination {
            terms: Vec::new(),
            constant: normalise(RHO * (to[1] - from[1]).atan2(to[0] - from[0])),
        });
        let bearing = between_control.or_else(|| self.of_line(Kind::Azimuth, [from, to], HALF_TURN));
        Line {
            from,
            to,
            bearing,
            length: is_side.then(|| self.of_line(Kind::Distance, [from, to], 0.0)).flatten(),
        }
    }

    /// Clockwise from `back` to `fore`.
    fn turn(&self, [back, station, fore]: [usize; 3]) -> Option<Combination> {
        let of_angle = |(index, angle): (usize, &Observation)| {
            let sign = [([back, fore], 1.0), ([fore, back], -1.0)]
                .into_iter()
                .find(|(ends, _)| *ends == angle.ends[1..]);
            sign.map(|(_, sign)| Combination { terms: vec![(sign, index)], constant: 0.0 })
        };
        let mut repeats: Vec<Combination> = self.at(station, Kind::Angle).filter_map(of_angle).collect();
        let mut sets: BTreeMap<usize, [Vec<Combination>; 2]> = BTreeMap::new();
        for (index, direction) in self.at(station, Kind::Direction) {
            if let Some(side) = [back, fore].iter().position(|&target| target == direction.ends[1]) {
                let reading = Combination { terms: vec![([-1.0, 1.0][side], index)], constant: 0.0 };
                sets.entry(direction.set).or_default()[side].push(reading);
            }
        }
        for readings in sets.into_values() {
            if let [Some(back), Some(fore)] = readings.map(|own| self.mean(own, true)) {
                repeats.push(Combination {
                    terms: [back.terms, fore.terms].concat(),
                    constant: back.constant + fore.constant,
                });
            }
        }
        self.mean(repeats, true)
    }

    /// A point other than `neighbour` that is sighted from a station along a known bearing, and tied to the neighbour.
    fn known_target(&self, station: usize, neighbour: usize, route: &Route) -> Option<usize> {
        let sights = self.at(station, Kind::Angle).chain(self.at(station, Kind::Direction));
        let is_side = |target: usize| {
            route.points.windows(2).any(|leg| leg == [station, target] || leg == [target, station])
        };
        sights.flat_map(|(_, own)| own.points()[1..].iter().copied()).find(|&target| {
            !is_side(target)
                && self.line(station, target, false).bearing.is_some()
                && self.turn([target, station, neighbour]).is_some()
        })
    }

    fn along(&self, route: &Route) -> Result<Traverse, Diagnostic> {
        let points = &route.points;
        let [first, second, before_last, last] =
            [0, 1, points.len() - 2, points.len() - 1].map(|place| points[place]);
        let opening = self.known_target(first, second, route).map(|target| self.line(target, first, false));
        let first_side = usize::from(opening.is_some());
        let sides = points.windows(2).map(|leg| self.line(leg[0], leg[1], true));
        let mut lines: Vec<Line> = opening.into_iter().chain(sides).collect();
        let after_sides = lines.len();
        let repeated =
            route.junction.filter(|&place| self.turn([before_last, last, points[place + 1]]).is_some());
        lines.extend(match repeated {
            Some(place) => Some(Line { from: last, to: points[place + 1], bearing: None, length: None }),
            None => self.known_target(last, before_last, route).map(|target| self.line(last, target, false)),
        });
        let turns: Vec<Option<Combination>> =
            lines.windows(2).map(|pair| self.turn([pair[0].from, pair[0].to, pair[1].to])).collect();
        let end = self.position(last).filter(|_| route.junction.is_none());
        let first_closed = route.junction.or(end.map(|_| 0)).map_or(after_sides, |place| first_side + place);
        let polygon = repeated.map(|place| AngularCheck {
            first: first_side + place,
            last: after_sides,
            is_polygon: true,
        });
        let traverse = Traverse {
            angular_check: self.angular_check(&lines, &turns, polygon, end.is_some())?,
            is_right_hand: self.is_right_hand(&turns),
            start: self.position(first).ok_or(Fault::TraverseNeedsControl)?,
            closed: first_closed..after_sides,
            lines,
            turns,
            end,
        };
        self.check_nothing_is_left(&traverse).map(|()| traverse)
    }

    /// Each run of lines that angles join needs a known bearing, and a sheet has room for one angular misclosure.
    fn angular_check(
        &self,
        lines: &[Line],
        turns: &[Option<Combination>],
        polygon: Option<AngularCheck>,
        has_two_ends: bool,
    ) -> Result<Option<AngularCheck>, Diagnostic> {
        let places: Vec<usize> = (0..lines.len()).collect();
        let runs: Vec<&[usize]> = places.chunk_by(|&before, _| turns[before].is_some()).collect();
        let mut checks: Vec<AngularCheck> = polygon.into_iter().collect();
        for run in &runs {
            let known: Vec<usize> =
                run.iter().copied().filter(|&place| lines[place].bearing.is_some()).collect();
            let is_broken_polygon =
                polygon.is_some_and(|own| run.contains(&own.last) && !run.contains(&own.first));
            if is_broken_polygon || (known.is_empty() && !(runs.len() == 1 && has_two_ends)) {
                let Line { from, to, .. } = lines[run[0]];
                return Err(Fault::TraverseNeedsBearing { points: self.network.names([from, to]) }.into());
            }
            checks.extend(known.windows(2).map(|pair| AngularCheck {
                first: pair[0],
                last: pair[1],
                is_polygon: false,
            }));
        }
        if checks.len() > 1 { Err(Fault::TraverseChecksTwice.into()) } else { Ok(checks.pop()) }
    }

    fn is_right_hand(&self, turns: &[Option<Combination>]) -> bool {
        let side_of = |&(factor, index): &(f64, usize)| {
            let own = &self.network.observations[index];
            if own.kind == Kind::Angle { factor * own.sense() } else { 0.0 }
        };
        turns.iter().flatten().flat_map(|turn| &turn.terms).map(side_of).sum::<f64>() < 0.0
    }

    /// What joins only control moves no point, by any method.
    fn check_nothing_is_left(&self, traverse: &Traverse) -> Result<(), Diagnostic> {
        let of_lines = traverse.lines.iter().flat_map(|line| [&line.bearing, &line.length]);
        let taken: BTreeSet<usize> =
            of_lines.chain(&traverse.turns).flatten().flat_map(Combination::observations).gathered();
        let is_idle = |own: &Observation| {
            own.kind != Kind::Direction && own.points().iter().all(|&point| is_fixed(self.network, point))
        };
        let mut in_plan = self.network.used().filter(|(_, own)| own.kind.axes().start == 0);
        match in_plan.find(|(index, own)| !taken.contains(index) && !is_idle(own)) {
            Some((index, _)) => {
                let Mention { kind, number, points, line } = Mention::of(self.network, index);
                Err(Fault::TraverseHasMore { kind, number, points }.at(line))
            }
            None => Ok(()),
        }
    }
}
