//! Coordinate and closing-line conditions: chains of legs that must close, or must reach the control.

use std::collections::{BTreeMap, BTreeSet};

use super::graph::{Potentials, open_at_ground};
use super::named;
use super::plan::{Bearing, Length, Plan, line};
use crate::conditions::control::Ends;
use crate::conditions::formula::{Closure, Formula, Leg, Part, Side, Sum, Term};
use crate::conditions::{Condition, ConditionKind};
use crate::sorting::{Gathering, Sorting};

/// A closed figure is oriented by the control only if a known azimuth is about this near, in path cost.
const NEAR_NORTH: u32 = 300;

/// Lines whose azimuths, and whose lengths, are all known relative to each other.
struct Body<'a> {
    plan: &'a Plan<'a>,
    lines: Vec<(usize, usize)>,
    oriented: bool,
    scaled: bool,
}

pub fn find(plan: &Plan) -> Vec<Condition> {
    let mut bodies: BTreeMap<(usize, usize), Vec<(usize, usize)>> = BTreeMap::new();
    for (from, neighbours) in plan.neighbours.iter().enumerate() {
        for &to in neighbours.range(from..).filter(|&&to| !(plan.is_control(from) && plan.is_control(to))) {
            if let Some(parts) =
                plan.bearings.part(Bearing::Ray(from, to)).zip(plan.lengths.part(Length::Line(from, to)))
            {
                bodies.entry(parts).or_default().push((from, to));
            }
        }
    }
    let conditions =
        bodies.into_iter().filter(|(_, lines)| lines.len() > 1).flat_map(|((bearings, lengths), lines)| {
            let oriented = plan.bearings.part(Bearing::North) == Some(bearings);
            Body { plan, lines, oriented, scaled: plan.lengths.part(Length::Metre) == Some(lengths) }
                .conditions()
        });
    conditions.collect()
}

impl Body<'_> {
    fn conditions(&self) -> Vec<Condition> {
        let mut graph: Potentials<Option<usize>> = Potentials::new();
        for &(from, to) in &self.lines {
            graph.link(
                Some(from),
                Some(to),
                Sum::default(),
                if self.plan.sides.contains_key(&(from, to)) { 2 } else { 3 },
            );
        }
        let ends = self.lines.iter().flat_map(|&(from, to)| [from, to]);
        let control: Vec<usize> =
            ends.filter(|&end| self.plan.is_control(end)).gathered::<BTreeSet<_>>().into_iter().collect();
        if self.oriented && self.scaled {
            control.iter().for_each(|&point| graph.link(None, Some(point), Sum::default(), 1));
        }
        let mut conditions = Vec::new();
        for cycle in graph.cycles() {
            let mut route = open_at_ground(&cycle.nodes);
            if !cycle.nodes.contains(&None) {
                // A triangle of known shape closes by its figure and base conditions.
                if route.len() == 3 && self.plan.corner(route[0], route[1], route[2]).is_some() {
                    continue;
                }
                route.push(route[0]);
            }
            conditions.extend(self.both_coordinates(&route, None).into_iter().flatten());
        }
        if !(self.oriented && self.scaled) {
            let route =
                |from: usize, to: usize| Some(open_at_ground(&graph.path(Some(from), Some(to))?.nodes));
            conditions.extend(self.between_control(&control, &route));
        }
        conditions
    }

    /// With scale or orientation open, a pair of control points checks only the other; with both, a third does.
    fn between_control(
        &self,
        control: &[usize],
        route: &dyn Fn(usize, usize) -> Option<Vec<usize>>,
    ) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for (place, &to) in control.iter().enumerate().skip(1) {
            if self.oriented || self.scaled {
                let (part, variant) =
                    if self.scaled { (Part::Length, None) } else { (Part::Azimuth, Some("azimuth")) };
                for route in control[..place].iter().rev().take(4).filter_map(|&from| route(from, to)) {
                    let formula = self.closure(&route, None).map(|closure| Formula::Closure(closure, part));
                    conditions.extend(
                        formula.map(|formula| named(ConditionKind::ClosingLine, variant, route, formula)),
                    );
                }
            } else if let (2.., Some(reference), Some(route)) =
                (place, route(control[0], control[1]), route(control[0], to))
            {
                conditions.extend(self.both_coordinates(&route, Some(&reference)).into_iter().flatten());
            }
        }
        conditions.order_by_key(|condition| condition.points.len());
        conditions
    }

    fn both_coordinates(&self, route: &[usize], reference: Option<&[usize]>) -> Option<[Condition; 2]> {
        let closure = self.closure(route, reference)?;
        let measured = route.windows(2).all(|leg| self.plan.sides.contains_key(&line(leg[0], leg[1])));
        let variant = match route.first() == route.last() {
            _ if measured => "traverse",
            true => "window",
            false => "triangulation",
        };
        let condition = |part| {
            named(
                ConditionKind::Coordinates,
                Some(variant),
                route.to_vec(),
                Formula::Closure(closure.clone(), part),
            )
        };
        Some([Part::North, Part::East].map(condition))
    }

    fn closure(&self, route: &[usize], reference: Option<&[usize]>) -> Option<Closure> {
        let target = |route: &[usize]| match (route[0], route[route.len() - 1]) {
            (from, to) if from == to => Some(Ends::CLOSED),
            (from, to) => self.plan.ends(from, to),
        };
        let first = (route[0], *route.get(1)?);
        let reference = match reference {
            Some(reference) => Some((self.legs(reference, first)?, target(reference)?)),
            None => None,
        };
        Some(Closure { legs: self.legs(route, first)?, target: target(route)?, reference })
    }

    /// Where the body has no north or no metre, the line `first` points north and keeps its rough length.
    fn legs(&self, route: &[usize], first: (usize, usize)) -> Option<Vec<Leg>> {
        let Plan { bearings, lengths, survey, .. } = self.plan;
        let mut ray = Bearing::Ray(first.0, first.1);
        let from_north = bearings
            .path(Bearing::North, ray)
            .filter(|path| route.first() != route.last() || path.cost < NEAR_NORTH);
        let mut azimuth = from_north.map(|path| path.rise).unwrap_or_default();
        let rough =
            Sum::of(Term::LnSide(Side::Known(self.plan.vector(first.0, first.1).norm().round().max(1.0))));
        let leg = |ends: &[usize]| {
            let (next, side) = (Bearing::Ray(ends[0], ends[1]), Length::of(ends[0], ends[1]));
            azimuth = azimuth.clone().plus(1.0, &bearings.path(ray, next)?.rise).wrapped(&survey.measured);
            ray = next;
            let ln_length = match self.plan.sides.get(&line(ends[0], ends[1])) {
                Some(&own) => Sum::of(Term::LnSide(own)),
                None if self.scaled => lengths.path(Length::Metre, side)?.rise,
                None => rough.clone().plus(1.0, &lengths.path(Length::of(first.0, first.1), side)?.rise),
            };
            Some(Leg { ends: [ends[0], ends[1]], ln_length, azimuth: azimuth.clone() })
        };
        route.windows(2).map(leg).collect()
    }
}
