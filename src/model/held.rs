//! Held observations: which of them constrain the unknowns, which only repeat what is known already, and
//! which contradict it.

use std::collections::BTreeMap;

use super::equation::Derivative;
use super::fit::{Mention, Size};
use super::{Linearised, State, Unknown, Unknowns, equation, linearise};
use crate::algebra::dense::{self, Span};
use crate::algebra::{Constraints, max_abs};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::limits;
use crate::network::units::{FOOT, GON, US_SURVEY_FOOT};
use crate::network::{Kind, Network, Observation, Role};

/// The sine of the angle by which a row must stand out of the earlier ones; see `Span::offer`.
const INDEPENDENT: f64 = 1e-6;
/// Newton's method needs a few steps, and some tens where two held circles only touch.
const MOST_STEPS: usize = 60;
/// Of 1″ or 1 mm: far under any rounding, and far over that of seven-digit coordinates in a double.
const SATISFIED: f64 = 1e-4;
/// The last places to which values are usually rounded, coarsest first. The last stands for all finer ones.
const LINEAR_PLACES: [f64; 4] = [0.01, 0.01 * US_SURVEY_FOOT, 0.01 * FOOT, 0.001];
const ANGULAR_PLACES: [f64; 4] = [60.0, 6.0, GON / 1e3, 1.0];

/// By the indices of the observations.
#[derive(Default)]
pub struct Sorted {
    /// They follow from the control and the earlier held ones, so they are no rows of the model. The held
    /// azimuth of a mark is one, for it is the mark's bearing.
    pub repeats: Vec<usize>,
    pub contradictions: Vec<Diagnostic>,
}

/// Moves the points from `start` until the independent held observations are met, and tries the rest there.
pub fn sort(network: &Network, unknowns: &Unknowns, start: &State) -> Result<Sorted> {
    let (indices, held): (Vec<usize>, Vec<&Observation>) = network.used().filter(|(_, own)| own.held).unzip();
    if held.is_empty() {
        return Ok(Sorted::default());
    }
    let values: Vec<f64> = held.iter().map(|own| own.value).collect();
    let sigmas: Vec<f64> = held.iter().map(|own| own.sigma).collect();
    let (mut state, mut steps) = (start.clone(), 0);
    loop {
        let equations = linearise(held.iter().copied(), &values, &sigmas, unknowns, &state);
        let independent = independent_rows(&equations, unknowns)?;
        let misfits: Vec<f64> = independent.iter().map(|&row| equations.misfits[row]).collect();
        let constraints = Constraints::new(&equations.jacobian, &independent);
        let is_met = network.design || max_abs(&misfits) < SATISFIED;
        if let Some(constraints) = constraints.as_ref().filter(|_| !is_met && steps < MOST_STEPS) {
            state = unknowns.moved(&state, 1.0, &constraints.shortest_step(&misfits));
            steps += 1;
            continue;
        }
        let dependent = (0..held.len()).filter(|row| independent.binary_search(row).is_err());
        let repeats = dependent.clone().map(|row| indices[row]).collect();
        let Some(constraints) = constraints.filter(|_| is_met) else {
            let unmet = (0..held.len()).rfind(|&row| equations.misfits[row].abs() > SATISFIED).unwrap_or(0);
            let fault =
                Diagnostic::from(Fault::HeldImpossible { points: network.names(held[unmet].named_points()) });
            return Ok(Sorted { repeats, contradictions: vec![fault.at(held[unmet].line)] });
        };
        let rounding = Rounding::of(network);
        let contradiction = |row: usize| {
            let parts = constraints.combination(&equations.jacobian.dense_row(row));
            let others = parts.iter().zip(&independent).map(|(part, &other)| (-part, held[other]));
            let misfit = equations.misfits[row].abs();
            (misfit > rounding.in_sum(others.chain([(1.0, held[row])]), &state) + SATISFIED).then(|| {
                let Mention { kind, number, points, line } = Mention::of(network, indices[row]);
                let Size { misfit, measure } = Size::of(held[row].kind, misfit * sigmas[row]);
                Fault::HeldContradiction { kind, number, points, misfit, measure }.at(line)
            })
        };
        let contradictions = dependent.filter(|_| !network.design).filter_map(contradiction).collect();
        return Ok(Sorted { repeats, contradictions });
    }
}

/// In order, the rows that do not follow from the earlier ones.
fn independent_rows(equations: &Linearised, unknowns: &Unknowns) -> Result<Vec<usize>> {
    let jacobian = &equations.jacobian;
    let mut rows: Vec<usize> =
        (0..jacobian.height()).filter(|&row| max_abs(jacobian.entries(row)) > 0.0).collect();
    let limit = limits::HELD_OBSERVATIONS.min(limits::HELD_ENTRIES / unknowns.count().max(1));
    if rows.len() > limit {
        return Err(Fault::TooManyHeld { count: rows.len(), limit }.into());
    }
    let (_, matrix) = jacobian.compact(&rows);
    let (mut span, mut vectors) = (Span::default(), dense::rows_of(&matrix).into_iter());
    rows.retain(|_| vectors.next().is_some_and(|vector| span.offer(vector, INDEPENDENT)));
    Ok(rows)
}

/// Half the coarsest of the places that every value is a multiple of.
fn half_place(places: [f64; 4], values: &[f64]) -> f64 {
    let divides =
        |place: &f64| values.iter().all(|value| (value / place - (value / place).round()).abs() < 1e-4);
    places.into_iter().find(divides).unwrap_or(places[3]) / 2.0
}

/// Half the last place of the given values, as far as the values themselves show it.
struct Rounding<'a> {
    network: &'a Network,
    of_control: [f64; 3],
    of_kinds: BTreeMap<Kind, f64>,
}

impl<'a> Rounding<'a> {
    fn of(network: &'a Network) -> Self {
        let of_control = [0, 1, 2].map(|axis| {
            let control = network.points.iter().filter(|point| point.role(axis) == Role::Fixed);
            half_place(
                LINEAR_PLACES,
                &control.filter_map(|point| point.coordinate(axis)).collect::<Vec<f64>>(),
            )
        });
        let mut values: BTreeMap<Kind, Vec<f64>> = BTreeMap::new();
        network.observations.iter().for_each(|own| values.entry(own.kind).or_default().push(own.value));
        let of_kind = |(kind, values): (Kind, Vec<f64>)| {
            (kind, half_place(if kind.is_angular() { ANGULAR_PLACES } else { LINEAR_PLACES }, &values))
        };
        Self { network, of_control, of_kinds: values.into_iter().map(of_kind).collect() }
    }

    /// The most that it can change a sum of multiples of standardised misfits.
    fn in_sum(&self, terms: impl Iterator<Item = (f64, &'a Observation)>, state: &State) -> f64 {
        let (mut by_values, mut by_coordinate) = (0.0, BTreeMap::new());
        for (factor, own) in terms {
            by_values += (factor / own.sigma).abs() * self.of_kinds[&own.kind];
            for Derivative { unknown, value } in equation::evaluate(own, state).derivatives {
                if let Unknown::Coordinate { point, axis } = unknown
                    && self.network.points[point].role(axis) == Role::Fixed
                {
                    *by_coordinate.entry((point, axis)).or_insert(0.0) +=
                        factor / own.sigma * value * self.of_control[axis];
                }
            }
        }
        by_values + by_coordinate.into_values().map(f64::abs).sum::<f64>()
    }
}

/// The repeats of a network that need not be solvable.
pub fn repeats(network: &Network, unknowns: &Unknowns, start: &State) -> Vec<usize> {
    sort(network, unknowns, start).map(|sorted| sorted.repeats).unwrap_or_default()
}
