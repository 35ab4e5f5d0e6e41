//! Loops and lines of levelling, and of each component of GNSS baselines.

use super::graph::{Potentials, open_at_ground};
use super::{Survey, named};
use crate::conditions::formula::{Formula, Sum, Term};
use crate::conditions::{Condition, ConditionKind};
use crate::network::{Kind, Role};

/// A line through the control costs more than any likely loop, so loops are listed first.
const CONTROL: u32 = 50;

pub fn find(survey: &Survey) -> Vec<Condition> {
    let of_sort = |is_geocentric: bool| (0..3).flat_map(move |axis| along(survey, axis, is_geocentric));
    of_sort(true).chain(of_sort(false)).collect()
}

/// On the Earth a geocentric axis is not the plane's, and its Z is no height.
fn along(survey: &Survey, axis: usize, is_geocentric: bool) -> Vec<Condition> {
    let is_along =
        |kind: Kind| kind.axis() == Some(axis) && survey.network.is_geocentric(kind) == is_geocentric;
    let mut graph: Potentials<Option<usize>> = Potentials::new();
    for (row, observation) in survey.observations().filter(|(_, observation)| is_along(observation.kind)) {
        let observed = Sum::of(Term::Observed(row));
        match *observation.points() {
            [from, to] => graph.link(Some(from), Some(to), observed, 1),
            _ => graph.link(None, Some(observation.ends[0]), observed, CONTROL + 1),
        }
    }
    for (point, data) in survey.network.points.iter().enumerate() {
        let is_fixed = |axis: usize| data.role(axis) == Role::Fixed;
        let known = match survey.state.frame.curved().filter(|_| is_geocentric) {
            Some(surface) => {
                (is_fixed(0) && is_fixed(2)).then(|| surface.geocentric(survey.state, point)[axis])
            }
            None => data.coordinate(axis).filter(|_| is_fixed(axis)),
        };
        if let (Some(known), Some(_)) = (known, graph.part(Some(point))) {
            graph.link(None, Some(point), Sum::of(Term::Known(known)), CONTROL);
        }
    }
    let kind_of =
        |term: &(f64, Term)| term.1.first_row().map(|row| survey.network.observations[survey.rows[row]].kind);
    (graph.cycles().into_iter())
        .map(|cycle| {
            let mut points = open_at_ground(&cycle.nodes);
            let sum = cycle.rise.sorted();
            let sense = sum.terms.first().map_or(1.0, |term| term.0);
            if sense < 0.0 {
                points.reverse();
            }
            let levelled = sum.terms.iter().any(|term| kind_of(term) == Some(Kind::Levelling));
            let variant = if levelled { "levelling" } else { ["x", "y", "z"][axis] };
            let kind = if cycle.nodes.contains(&None) { ConditionKind::Line } else { ConditionKind::Loop };
            named(kind, Some(variant), points, Formula::Sum(sum.times(sense)))
        })
        .collect()
}
