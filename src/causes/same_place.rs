//! A new point that comes out on top of another, as one does whose name is misspelt in some rows.

use crate::diagnostic::{Diagnostic, Fault};
use crate::input::names;
use crate::model::{State, Unknowns};
use crate::network::Network;
use crate::sorting::Sorting;

/// Metres: the misclosure of a theodolite traverse.
const NEAR: f64 = 0.3;
/// In a small network, points are that near by design.
const PART_OF_SHORTEST_SIGHT: f64 = 1.0 / 500.0;
/// Each pair costs a pass over the observations.
const MOST_PAIRS: usize = 20;
/// Points of a grid share an x, so only this many neighbours in that order are looked at.
const MOST_NEIGHBOURS: usize = 50;

pub fn find(network: &Network, unknowns: &Unknowns, state: &State) -> Vec<Diagnostic> {
    let is_placed = |&point: &usize| unknowns.observed[point][0] && !unknowns.is_mark(point);
    let mut by_north: Vec<usize> = (0..network.points.len()).filter(is_placed).collect();
    by_north.order_by(|&a, &b| state.coordinates[a][0].total_cmp(&state.coordinates[b][0]));
    let gap = |[a, b]: [usize; 2]| {
        let [north, east, up] = state.offset(a, b);
        north.hypot(east).hypot(if unknowns.observed[a][2] && unknowns.observed[b][2] { up } else { 0.0 })
    };
    let is_new = |point: usize| network.points[point].position.is_none();
    let pairs = by_north.iter().enumerate().flat_map(|(place, &own)| {
        let next = by_north[place + 1..].iter().take(MOST_NEIGHBOURS);
        next.take_while(move |&&other| state.offset(own, other)[0] < NEAR).map(move |&other| {
            if (is_new(own), own) < (is_new(other), other) { [own, other] } else { [other, own] }
        })
    });
    let warning = |pair @ [kept, new]: [usize; 2]| {
        let sights = || network.observations.iter().filter(|own| own.points().contains(&new));
        let others =
            sights().flat_map(|own| own.points()).filter(|&&other| other != new && is_placed(&other));
        let shortest = others.map(|&other| gap([new, other])).fold(f64::INFINITY, f64::min);
        let [right, wrong] = [kept, new].map(|point| &network.points[point].name);
        // Names that differ only in case have a message of their own.
        let is_told = names::loosely(right) == names::loosely(wrong);
        let said =
            Fault::SamePlace { right: right.clone(), wrong: wrong.clone(), points: network.names(pair) };
        (gap(pair) < PART_OF_SHORTEST_SIGHT * shortest && !is_told)
            .then(|| said.at(sights().next().and_then(|own| own.line)))
    };
    pairs.filter(|&pair| is_new(pair[1]) && gap(pair) < NEAR).take(MOST_PAIRS).filter_map(warning).collect()
}
