//! Propagation backwards: the precisions that give a function the error that is wanted of it.
//!
//! What the stated precisions leave of the wanted variance is shared equally among the open ones. That is the
//! principle of equal influences. Where several functions are wanted, each measurement takes the strictest.

use std::borrow::Cow;

use crate::diagnostic::{Fault, Result};
use crate::expression::{Evaluation, Tape};
use crate::network::Network;
use crate::network::typed::{Entry, Formula, TypedModel};

/// Gives their σ to the measurements that have `?` for one.
pub fn allot(network: &mut Cow<Network>) -> Result<()> {
    let Some(typed) = network.typed.clone().filter(|typed| !typed.open.is_empty()) else { return Ok(()) };
    let mut sigmas = vec![f64::INFINITY; typed.open.len()];
    for function in &typed.functions {
        let Some(wanted) = function.wanted else { continue };
        let (mut left, mut open) = (wanted * wanted, Vec::new());
        for (index, slope) in slopes(network, &typed, function)? {
            match typed.open.binary_search(&index) {
                Ok(place) => open.extend((slope != 0.0).then_some((place, slope.abs()))),
                Err(_) => left -= (slope * network.observations[index].sigma).powi(2),
            }
        }
        if left <= 0.0 && !open.is_empty() {
            return Err(Fault::WantedOutOfReach { name: function.name.clone() }.at(function.line).into());
        }
        for &(place, slope) in &open {
            sigmas[place] = sigmas[place].min((left / open.len() as f64).sqrt() / slope);
        }
    }
    for (&index, sigma) in typed.open.iter().zip(sigmas) {
        let observation = &mut network.to_mut().observations[index];
        if !sigma.is_normal() {
            return Err(Fault::OpenPrecision { name: typed.observation_name(index) }
                .at(observation.line)
                .into());
        }
        observation.sigma = sigma;
    }
    Ok(())
}

/// By observation, for each of its own units.
fn slopes(network: &Network, typed: &TypedModel, function: &Formula) -> Result<Vec<(usize, f64)>> {
    let unit = |index: usize| network.observations[index].kind.units_in_formula();
    let value_of = |variable: usize| match typed.entry(variable, None) {
        Some(Entry::Exact(value)) => value,
        Some(Entry::Measured(index)) => network.observations[index].value / unit(index),
        Some(Entry::Given { .. } | Entry::Wanted) | None => f64::NAN,
    };
    let (tape, mut evaluation) = (Tape::new(&function.expression), Evaluation::default());
    tape.run(value_of, &mut evaluation);
    let of_measured = |(variable, slope): (usize, f64)| match typed.entry(variable, None)? {
        Entry::Measured(index) => Some((index, slope / unit(index))),
        _ => None,
    };
    let slopes: Vec<(usize, f64)> = tape.derivatives(&evaluation).filter_map(of_measured).collect();
    if !slopes.iter().all(|(_, slope)| slope.is_finite()) {
        return Err(Fault::FunctionUndefined { name: function.name.clone() }.at(function.line).into());
    }
    Ok(slopes)
}
