//! How far rounding by hand may move a misclosure.

use std::f64::consts::LN_10;

use super::formula::{Formula, Leg, Part, Sum, Term};
use crate::network::units::RHO;

/// Half the last digit kept: whole seconds in a computed angle, millimetres in an increment, and six places in
/// a common logarithm.
const ANGLE: f64 = 0.5;
const INCREMENT: f64 = 5e-4;
const LOGARITHM: f64 = 0.5e-6 * LN_10;

/// The worst case of a few roundings, and three standard deviations of many.
fn combined(halves: &[f64]) -> f64 {
    halves.iter().sum::<f64>().min((3.0 * crate::algebra::dot(halves, halves)).sqrt())
}

fn computed_angles(sum: &Sum) -> usize {
    sum.terms
        .iter()
        .filter(|term| matches!(term.1, Term::Known(_) | Term::FromSides(_) | Term::Azimuth { .. }))
        .count()
}

fn leg_roundings(leg: &Leg, values: &[f64]) -> [f64; 2] {
    let carried = leg.ln_length.terms.len().saturating_sub(1) as f64;
    [INCREMENT, leg.length(values) * LOGARITHM * carried.sqrt()]
}

/// In arcseconds or metres. A condition without a formula is given what a short one of its sort needs.
pub(crate) fn by_hand(formula: Option<&Formula>, angular: bool, values: &[f64]) -> f64 {
    let least = if angular { ANGLE } else { 2.0 * INCREMENT };
    match formula {
        None => least,
        Some(Formula::Sum(sum)) if angular => 0.1 * ANGLE + combined(&vec![ANGLE; computed_angles(sum)]),
        Some(Formula::Sum(_)) => 0.1 * INCREMENT,
        Some(Formula::Product(logarithm)) => {
            combined(&vec![RHO * LOGARITHM; logarithm.terms.len()]).max(least)
        }
        Some(Formula::Closure(closure, part)) => {
            let reach = closure.target.vector(values).norm();
            let mut halves: Vec<f64> =
                closure.legs.iter().flat_map(|leg| leg_roundings(leg, values)).collect();
            // A rounded starting azimuth swings the whole chain.
            halves.extend(
                closure
                    .legs
                    .iter()
                    .any(|leg| computed_angles(&leg.azimuth) > 0)
                    .then_some(reach * ANGLE / RHO),
            );
            (combined(&halves) * if *part == Part::Azimuth { RHO / reach } else { 1.0 }).max(least)
        }
    }
}
