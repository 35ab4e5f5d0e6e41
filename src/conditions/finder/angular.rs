//! Conditions that are cycles of angles (figure, horizon, sum, azimuth, trilateration) or of sides (base).

use super::graph::{Potentials, Walk};
use super::named;
use super::plan::{Bearing, Length, Plan};
use crate::conditions::control::Course;
use crate::conditions::formula::{Formula, Sum, Term};
use crate::conditions::{Condition, ConditionKind};
use crate::network::Kind;
use crate::network::units::{HALF_TURN, RHO};
use crate::sorting::Sorting;

/// Written from its first observation with a plus, and with the whole turns that bring it near zero.
fn angle_condition(plan: &Plan, kind: ConditionKind, mut points: Vec<usize>, sum: Sum) -> Condition {
    let sum = sum.sorted();
    let sum = sum.times(sum.terms.first().map_or(1.0, |term| term.0.signum())).wrapped(&plan.survey.measured);
    let sights = || {
        let observations = sum.rows().map(|row| &plan.survey.network.observations[plan.survey.rows[row]]);
        observations.filter(|own| [Kind::Angle, Kind::Direction].contains(&own.kind))
    };
    let stations = distinct(sights().map(|own| own.ends[0]));
    let is_resected =
        |term: &Term| matches!(term, Term::Azimuth { course, .. } if matches!(**course, Course::Resected(_)));
    let closes_horizon = sum.constant != 0.0 && sum.terms.iter().all(|(sign, _)| *sign > 0.0);
    let (kind, variant) = match (kind, sum.uses_sides_for_angles()) {
        (ConditionKind::Azimuth, _) if sum.terms.iter().any(|(_, term)| is_resected(term)) => {
            points = distinct(sights().flat_map(|own| own.points().to_vec()));
            (kind, Some("resection"))
        }
        // [H] 1.5
        (ConditionKind::Azimuth, false) if stations.len() == 1 => {
            points = distinct(sights().flat_map(|own| own.points().to_vec()));
            (ConditionKind::Sum, Some("fixed-angle"))
        }
        (ConditionKind::Azimuth, _) => (kind, None),
        // [H] 1.4
        (ConditionKind::Sum, by_sides) if closes_horizon => {
            (ConditionKind::Horizon, by_sides.then_some("trilateration"))
        }
        (_, true) => (ConditionKind::Trilateration, None),
        (_, false) => (kind, None),
    };
    named(kind, variant, points, Formula::Sum(sum))
}

fn distinct(points: impl Iterator<Item = usize>) -> Vec<usize> {
    points.fold(Vec::new(), |mut kept, point| {
        if !kept.contains(&point) {
            kept.push(point);
        }
        kept
    })
}

fn rays(nodes: &[Bearing]) -> impl Iterator<Item = (usize, usize)> + '_ {
    let north = nodes.iter().position(|&node| node == Bearing::North).unwrap_or(0);
    nodes[north..].iter().chain(&nodes[..north]).filter_map(|node| match *node {
        Bearing::Ray(from, to) => Some((from, to)),
        _ => None,
    })
}

pub fn at_stations(plan: &Plan) -> Vec<Condition> {
    let condition = |cycle: Walk<Bearing>| {
        let points = distinct(rays(&cycle.nodes).flat_map(|(station, target)| [station, target]));
        angle_condition(plan, ConditionKind::Sum, points, cycle.rise)
    };
    let mut conditions: Vec<Condition> = plan.stations.cycles().into_iter().map(condition).collect();
    // Three triangles round a point give a sum at each outer corner too, but the horizon is the one that is taught.
    conditions.order_by_key(|own| (has_flat_triangle(plan, own), own.kind == ConditionKind::Trilateration));
    conditions
}

/// Its sides give the angles of such a triangle poorly.
fn has_flat_triangle(plan: &Plan, condition: &Condition) -> bool {
    const LEAST_SINE: f64 = 0.15;
    let is_flat = |(_, term): &(f64, Term)| {
        matches!(term, Term::FromSides(_)) && (term.value(&plan.survey.measured) / RHO).sin() < LEAST_SINE
    };
    matches!(condition.formula(), Some(Formula::Sum(sum)) if sum.terms.iter().any(is_flat))
}

pub fn triangles(plan: &Plan) -> Vec<Condition> {
    let mut shapes: Vec<_> = plan.shapes.iter().filter(|(_, shape)| shape.local).collect();
    // Fewest observations first; among equals, the order in which textbooks list a quadrilateral's.
    shapes.order_by_key(|([a, b, c], shape)| {
        (shape.angles.iter().map(|angle| angle.terms.len()).sum::<usize>(), a, b, !c)
    });
    let figure = |(corners, shape): (&[usize; 3], &super::plan::Shape)| {
        let sum = shape.angles.iter().fold(Sum::constant(-HALF_TURN), |sum, angle| sum.plus(1.0, angle));
        let kind =
            if sum.uses_sides_for_angles() { ConditionKind::Trilateration } else { ConditionKind::Figure };
        named(kind, None, corners.to_vec(), Formula::Sum(sum.sorted().wrapped(&plan.survey.measured)))
    };
    shapes.into_iter().map(figure).collect()
}

/// Every closed ring of four lines, crossed ones too.
pub fn quadrangles(plan: &Plan) -> Vec<Condition> {
    let mut figures = Vec::new();
    for (a, neighbours) in plan.neighbours.iter().enumerate() {
        for (&b, &d) in neighbours.range(a..).flat_map(|b| neighbours.range(b + 1..).map(move |d| (b, d))) {
            for &c in plan.neighbours[b].intersection(&plan.neighbours[d]).filter(|&&c| c > a) {
                let ring = [a, b, c, d];
                let mut turns =
                    (0..4).map(|k| plan.local_angle(ring[k], ring[(k + 3) % 4], ring[(k + 1) % 4]));
                if let Some(sum) = turns.try_fold(Sum::default(), |sum, turn| Some(sum.plus(1.0, &turn?))) {
                    let order =
                        (sum.terms.len(), sum.terms.iter().filter_map(|term| term.1.first_row()).min());
                    figures.push((order, angle_condition(plan, ConditionKind::Figure, ring.to_vec(), sum)));
                }
            }
        }
    }
    figures.order_by_key(|figure| figure.0);
    figures.into_iter().map(|figure| figure.1).collect()
}

/// Polygons, and chains of angles between known azimuths.
pub fn cycles(plan: &Plan) -> Vec<Condition> {
    let condition = |nodes: &[Bearing], rise: Sum| {
        let stations = distinct(rays(nodes).map(|(station, _)| station));
        let kind = match stations.len() {
            _ if nodes.contains(&Bearing::North) => ConditionKind::Azimuth,
            ..=2 => ConditionKind::Sum,
            _ => ConditionKind::Figure,
        };
        let mut targets = rays(nodes).map(|(_, target)| target).peekable();
        // A chain runs from the far end of one known line to the far end of the other.
        let first = targets.next_if(|first| kind == ConditionKind::Azimuth && !stations.contains(first));
        let mut points = distinct(first.into_iter().chain(stations).chain(targets));
        if kind == ConditionKind::Azimuth && points.first() > points.last() {
            points.reverse();
        }
        angle_condition(plan, kind, points, rise)
    };
    let (mut conditions, mut turns) = (Vec::new(), None);
    for cycle in plan.bearings.cycles() {
        let own = condition(&cycle.nodes, cycle.rise);
        let is_chain = own.kind == ConditionKind::Azimuth && own.variant.is_none();
        let rerouted = is_chain.then(|| {
            through_triangles(plan, turns.get_or_insert_with(|| turns_of_triangles(plan)), &cycle.nodes)
        });
        conditions.extend(rerouted.flatten().map(|(nodes, rise)| condition(&nodes, rise)));
        conditions.push(own);
    }
    conditions.order_by_key(|condition| condition.kind == ConditionKind::Azimuth);
    conditions
}

/// Rays that are linked by whole angles of triangles. An angle costs far more than the turn to a line's other end.
fn turns_of_triangles(plan: &Plan) -> Potentials<Bearing> {
    const WHOLE_ANGLE: u32 = 100;
    let mut turns = Potentials::new();
    for (&[a, b, c], _) in plan.shapes.iter().filter(|(_, shape)| shape.local) {
        for [at, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            if let Some(angle) = plan.local_angle(at, from, to) {
                turns.link(Bearing::Ray(at, from), Bearing::Ray(at, to), angle, WHOLE_ANGLE);
                turns.link(Bearing::Ray(at, from), Bearing::Ray(from, at), Sum::constant(HALF_TURN), 1);
            }
        }
    }
    turns
}

/// A cycle through north, between the same known lines, by one intermediate angle of each triangle ([H] 1.17).
fn through_triangles(
    plan: &Plan,
    turns: &Potentials<Bearing>,
    nodes: &[Bearing],
) -> Option<(Vec<Bearing>, Sum)> {
    let north = nodes.iter().position(|&node| node == Bearing::North)?;
    let [first, last] = [1, nodes.len() - 1].map(|step| nodes[(north + step) % nodes.len()]);
    let between = turns.path(first, last).filter(|path| !path.rise.terms.is_empty())?;
    let [opening, closing] = [first, last].map(|ray| plan.bearings.path(Bearing::North, ray));
    let rise = opening?.rise.plus(1.0, &between.rise).plus(-1.0, &closing?.rise);
    Some(([vec![Bearing::North], between.nodes].concat(), rise))
}

/// Sides carried by the sine rule from one base to another, or round a window back to themselves.
pub fn side_cycles(plan: &Plan) -> Vec<Condition> {
    let condition = |cycle: Walk<Length>| {
        let points = distinct(cycle.nodes.iter().flat_map(|node| match *node {
            Length::Line(from, to) => vec![from, to],
            _ => Vec::new(),
        }));
        let rise = cycle.rise.sorted();
        if cycle.nodes.len() == 2 {
            let plain = |(sign, term): &(f64, Term)| match term {
                Term::LnSide(side) => (*sign, Term::Length(*side)),
                other => (*sign, other.clone()),
            };
            let sum = Sum { terms: rise.terms.iter().map(plain).collect(), constant: 0.0 };
            return named(
                ConditionKind::Side,
                None,
                points,
                Formula::Sum(sum.times(rise.terms.first().map_or(1.0, |term| term.0))),
            );
        }
        match cycle.nodes.contains(&Length::Metre) {
            true => named(ConditionKind::Base, None, points, Formula::Product(rise)),
            false => named(ConditionKind::Pole, Some("ring"), points, Formula::Product(rise)),
        }
    };
    plan.lengths.cycles().into_iter().map(condition).collect()
}
