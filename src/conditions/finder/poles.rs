//! Pole conditions: a side carried by the sine rule round a ring of triangles must come back unchanged.

use nalgebra::Complex;

use super::graph::Potentials;
use super::named;
use super::plan::Plan;
use crate::conditions::formula::{Formula, Sum, Term};
use crate::conditions::{Condition, ConditionKind};
use crate::network::units::RHO;

/// Central systems, then the crossings of diagonals, then fans.
pub fn find(plan: &Plan) -> Vec<Condition> {
    let (mut central, fans): (Vec<Condition>, Vec<Condition>) =
        at_points(plan).into_iter().partition(|condition| condition.variant == Some("central"));
    central.extend(at_crossings(plan));
    central.extend(fans);
    central
}

/// ln(sin `second` / sin `first`)
fn sine_ratio(first: &Sum, second: &Sum) -> Sum {
    Sum::of(Term::LnSine(second.clone())).plus(-1.0, &Sum::of(Term::LnSine(first.clone())))
}

fn at_points(plan: &Plan) -> Vec<Condition> {
    let mut rings: Vec<Potentials<usize>> = plan.neighbours.iter().map(|_| Potentials::new()).collect();
    for (corners, shape) in &plan.shapes {
        for (pole, first, second) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let ratio = sine_ratio(&shape.angles[first], &shape.angles[second]);
            rings[corners[pole]].link(corners[first], corners[second], ratio, 1);
        }
    }
    let at_pole = |(pole, rings): (usize, &Potentials<usize>)| {
        rings.cycles().into_iter().filter_map(move |mut ring| {
            let (turned, area) = lay_out(plan, pole, &ring.nodes)?;
            if area < 0.0 {
                ring.nodes.reverse();
            }
            let variant = if turned.abs() > std::f64::consts::PI { "central" } else { "fan" };
            let points = std::iter::once(pole).chain(ring.nodes).collect();
            Some(named(
                ConditionKind::Pole,
                Some(variant),
                points,
                Formula::Product(ring.rise.times(area.signum()).sorted()),
            ))
        })
    };
    rings.iter().enumerate().flat_map(at_pole).collect()
}

/// The angle turned at the pole on the way round, and the ring's area, positive if it runs clockwise.
fn lay_out(plan: &Plan, pole: usize, ring: &[usize]) -> Option<(f64, f64)> {
    let radians = |angle: &Sum| angle.value(&plan.survey.measured) / RHO;
    let (mut spoke, mut turned, mut area) = (Complex::from(1.0), 0.0, 0.0);
    for (&first, &second) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        let (at_pole, clockwise) = plan.corner(pole, first, second)?;
        let turn = radians(at_pole) * if clockwise { 1.0 } else { -1.0 };
        let stretch = radians(plan.corner(first, second, pole)?.0).sin()
            / radians(plan.corner(second, pole, first)?.0).sin();
        let next = spoke * Complex::from_polar(stretch, turn);
        area += (next * spoke.conj()).im;
        (spoke, turned) = (next, turned + turn);
    }
    Some((turned, area))
}

fn at_crossings(plan: &Plan) -> Vec<Condition> {
    let mut conditions = Vec::new();
    for &[a, b, c] in plan.shapes.keys() {
        for &d in plan.neighbours[c].range(c..).filter(|&&d| plan.shapes.contains_key(&[a, b, d])) {
            let rings = [[a, b, c, d], [a, b, d, c], [a, c, b, d], [a, d, c, b], [a, c, d, b], [a, d, b, c]];
            conditions.extend(rings.into_iter().find_map(|ring| crossing(plan, ring)));
        }
    }
    conditions
}

/// `None` unless the ring is convex and clockwise.
fn crossing(plan: &Plan, ring: [usize; 4]) -> Option<Condition> {
    let mut product = Sum::default();
    for k in 0..4 {
        let [first, second, after, before] = [0, 1, 2, 3].map(|step| ring[(k + step) % 4]);
        let at_first = plan.corner(first, second, after).filter(|corner| corner.1)?.0;
        product = product.plus(1.0, &sine_ratio(at_first, plan.corner(second, before, first)?.0));
    }
    Some(named(ConditionKind::Pole, Some("diagonal"), ring.to_vec(), Formula::Product(product.sorted())))
}
