//! Conditions as results, and their misclosures without an adjustment.

use nalgebra::DVector;

use super::Options;
use crate::algebra::{BlockMatrix, dense, difference, dot, max_abs};
use crate::conditions::allowed::{Allowed, Rules};
use crate::conditions::finder::{self, Survey};
use crate::conditions::formula::{Formula, Leg, Part};
use crate::conditions::latex::Writer;
use crate::conditions::{Condition, System};
use crate::diagnostic::Result;
use crate::diagnostic::catalogue::{self, name_of};
use crate::limits;
use crate::model::{Model, Unknowns, held, start};
use crate::network::units::{DEGREE, normalise};
use crate::network::{Network, Observation};
use crate::report::tex;
pub use crate::results::ConditionResult;
use crate::results::LegResult;

/// Without `correlation` the observations count as independent.
pub fn describe(
    network: &Network,
    rows: &[usize],
    correlation: Option<&BlockMatrix>,
    conditions: &[Condition],
    system: &System,
    options: &Options,
) -> Vec<ConditionResult> {
    let writer = Writer::new(network, rows, &system.measured);
    let rules = Rules::new(network, rows, &system.reductions, conditions);
    let result = |(index, condition): (usize, &Condition)| {
        let mut coefficients = vec![0.0; network.observations.len()];
        let mut standardised = Vec::with_capacity(rows.len());
        for (&observation, value) in rows.iter().zip(&system.coefficients.row(index)) {
            coefficients[observation] = value * network.observations[observation].sense() + 0.0;
            let Observation { sigma, held, .. } = network.observations[observation];
            standardised.push(if held { 0.0 } else { value * sigma });
        }
        let variance = dot(
            &standardised,
            &correlation.map_or_else(|| standardised.clone(), |matrix| matrix.mul(&standardised)),
        );
        let noise = 1e-9 * max_abs(&standardised);
        let members: Vec<usize> = (rows.iter().copied())
            .filter(|&member| (coefficients[member] * network.observations[member].sigma).abs() > noise)
            .collect();
        let (stated, traverse) = (rules.stated(condition), rules.traverse(condition));
        let unjudged = stated.is_none() && members.iter().any(|&member| network.observations[member].assumed);
        let tolerance = stated.map_or(options.tolerance_factor() * variance.max(0.0).sqrt(), Allowed::value);
        let misclosure = system.misclosures[index];
        let judged = stated.and(traverse).map_or(misclosure.abs(), |traverse| traverse.misclosure);
        let key = [Some("condition"), Some(&name_of(condition.kind)), condition.variant]
            .into_iter()
            .flatten()
            .collect::<Vec<&str>>()
            .join(".");
        let part = match condition.formula() {
            Some(Formula::Closure(_, Part::North)) => catalogue::text("part.north", options.language),
            Some(Formula::Closure(_, Part::East)) => catalogue::text("part.east", options.language),
            _ => "",
        };
        let free_term = |member: &usize| {
            let row = rows.binary_search(member).ok().filter(|_| condition.formula().is_none())?;
            Some(system.free_terms.as_ref()?[row] * network.observations[*member].sense())
        };
        let free_terms: Vec<f64> = members.iter().filter_map(free_term).collect();
        let by_precision = || {
            let squares =
                tex::sum_of_squares(standardised.iter().copied().filter(|own| own.abs() > noise), variance);
            format!(r"{}\sqrt{{{squares}}}", options.tolerance_factor())
        };
        let by_free_terms = || {
            let products =
                members.iter().zip(&free_terms).map(|(&member, &l)| vec![-coefficients[member], l]);
            tex::sum_of_products(products, 0)
        };
        ConditionResult {
            worked: writer.worked(condition).unwrap_or_else(by_free_terms),
            worked_tolerance: stated.map_or_else(by_precision, tex::allowed),
            kilometres: members.iter().map(|&own| network.observations[own].weighting.kilometres).sum(),
            legs: legs(network, condition, &system.measured),
            free_terms,
            kind: condition.kind,
            variant: condition.variant,
            name: catalogue::text(&key, options.language).to_owned() + part,
            points: network.names(condition.points.iter().copied()),
            formula: writer.condition(condition),
            angular: condition.angular,
            misclosure,
            tolerance,
            // A round misclosure often equals a round tolerance, give or take the last bit.
            exceeded: !unjudged && judged > tolerance * (1.0 + 1e-9),
            unjudged,
            stated_tolerance: stated.is_some(),
            traverse,
            observations: members.into_iter().map(|member| member + 1).collect(),
            coefficients,
        }
    };
    conditions.iter().enumerate().map(result).collect()
}

fn legs(network: &Network, condition: &Condition, measured: &[f64]) -> Vec<LegResult> {
    let Some(Formula::Closure(closure, _)) = condition.formula() else { return Vec::new() };
    let result = |leg: &Leg| {
        let ([from, to], vector) =
            (leg.ends.map(|end| network.points[end].name.clone()), leg.vector(measured));
        let azimuth = normalise(leg.azimuth.value(measured)) / DEGREE;
        LegResult { from, to, length: leg.length(measured), azimuth, north: vector.re, east: vector.im }
    };
    closure.all_legs().map(result).collect()
}

/// The named conditions at the measured values. It needs no solution, so it works where `adjust` fails.
pub fn misclosures(network: &Network, options: &Options) -> Result<Vec<ConditionResult>> {
    network.check_has_points("misclosures")?;
    let is_intersection = network.is_intersection();
    let network = if is_intersection { options.changed(network)? } else { options.prepare(network)? };
    Model::check_size(&network, limits::DENSE_OBSERVATIONS)?;
    if is_intersection || network.design {
        return Ok(Vec::new());
    }
    let unknowns = Unknowns::new(&network);
    let state = start::find_by_guessing(&network, &unknowns).state;
    let repeats = held::repeats(&network, &unknowns, &state);
    let (rows, measured): (Vec<usize>, Vec<f64>) = (network.used())
        .filter(|(index, _)| !repeats.contains(index))
        .map(|(index, observation)| (index, observation.value))
        .unzip();
    let survey = Survey::new(&network, &rows, &measured, &state);
    let conditions = finder::independent(&survey, rows.len()).0;
    let (reductions, measured) = (difference(&survey.measured, &measured), survey.measured);
    let formulas = || conditions.iter().filter_map(Condition::formula);
    let system = System {
        coefficients: dense::from_rows(
            &formulas().map(|formula| formula.gradient(&measured)).collect::<Vec<_>>(),
            rows.len(),
        ),
        misclosures: DVector::from_vec(formulas().map(|formula| formula.value(&measured)).collect()),
        measured: measured.clone(),
        reductions,
        free_terms: None,
    };
    Ok(describe(&network, &rows, None, &conditions, &system, options))
}
