//! The points of a traverse in order: from control to control, round a polygon, or out to a polygon and round it.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostic::{Diagnostic, Fault};
use crate::network::{Kind, Network, Role};

pub struct Route {
    pub points: Vec<usize>,
    /// The place of the point to which the route comes back.
    pub junction: Option<usize>,
}

pub fn is_fixed(network: &Network, point: usize) -> bool {
    network.points[point].position_role == Role::Fixed && network.points[point].position.is_some()
}

impl Route {
    /// It runs the way of its first side, as that is written.
    pub fn find(network: &Network) -> Result<Self, Diagnostic> {
        let distances = network.used().map(|(_, own)| own).filter(|own| own.kind == Kind::Distance);
        let sides: Vec<[usize; 2]> = (distances.map(|own| [own.ends[0], own.ends[1]]))
            .filter(|ends| !ends.iter().all(|&end| is_fixed(network, end)))
            .collect();
        let mut neighbours: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for &[from, to] in &sides {
            neighbours.entry(from).or_default().insert(to);
            neighbours.entry(to).or_default().insert(from);
        }
        let control: Vec<usize> = neighbours.keys().copied().filter(|&own| is_fixed(network, own)).collect();
        let first_end = control.iter().find(|&point| neighbours[point].len() == 1);
        let &start = first_end.or(control.first()).ok_or(Fault::TraverseNeedsControl)?;
        let route = Self::walk(start, neighbours.clone());
        let inner = &route.points[1..route.points.len() - 1];
        let is_node = |point: &usize| {
            let usual = if route.junction.is_some_and(|place| place > 0 && route.points[place] == *point) {
                3
            } else {
                2
            };
            neighbours[point].len() > usual || !route.points.contains(point)
        };
        let nodes: Vec<usize> = neighbours.keys().copied().filter(is_node).collect();
        if !nodes.is_empty() {
            return Err(Fault::TraverseBranches { points: network.names(nodes) }.into());
        }
        if let Some(&point) = inner.iter().find(|&&point| is_fixed(network, point)) {
            return Err(Fault::TraversePassesControl { points: network.names([point]) }.into());
        }
        let is_forward = |side: &[usize; 2]| route.points.windows(2).any(|leg| leg == side);
        let first_turnable = sides.iter().find(|side| {
            route.junction.is_none_or(|place| side.iter().all(|end| route.points[place..].contains(end)))
        });
        let is_against = first_turnable.is_some_and(|side| !is_forward(side));
        Ok(is_against.then(|| route.reversed(network)).flatten().unwrap_or(route))
    }

    fn walk(start: usize, mut left: BTreeMap<usize, BTreeSet<usize>>) -> Self {
        let (mut route, mut at) = (Self { points: vec![start], junction: None }, start);
        while route.junction.is_none()
            && let Some(next) = left.get_mut(&at).and_then(BTreeSet::pop_first)
        {
            left.entry(next).or_default().remove(&at);
            route.junction = route.points.iter().position(|&point| point == next);
            route.points.push(next);
            at = next;
        }
        route
    }

    /// The other way, if that also begins at control.
    pub fn reversed(&self, network: &Network) -> Option<Self> {
        let mut points = self.points.clone();
        points[self.junction.unwrap_or(0)..].reverse();
        is_fixed(network, points[0]).then_some(Self { points, junction: self.junction })
    }
}
