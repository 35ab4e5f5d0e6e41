//! The course's own forms of a network, filled in.

use super::conditions::misclosures;
use super::run::with_run;
use super::typed::with_least_squares;
use super::{Exponents, Options, summarise};
use crate::diagnostic::Result;
use crate::forms::traverse::Traverse;
use crate::forms::{self, FormName};
use crate::limits;
use crate::network::{Network, Tolerances};
use crate::report::forms::{self as printed, levelling, stations, traverse};
use crate::report::reductions;
use crate::report::step::Step;

/// Station adjustments, a traverse sheet or a levelling network's tables; or else the misclosures, if tolerances are
/// stated. For a typed model, the sheets of its series or pairs and of its functions.
/// Of the options only those of the data, the weights and the wording count.
pub fn forms(network: &Network, options: &Options) -> Result<Vec<Step>> {
    let options = Options {
        n: Exponents::Each(vec![2.0; network.observations.len()]),
        exclude: options.exclude.clone(),
        blunder: options.blunder,
        design: options.design,
        correlation: options.correlation,
        scale: options.scale,
        confidence: options.confidence,
        tolerance_factor: options.tolerance_factor,
        line_weights: options.line_weights,
        weight_constant: options.weight_constant,
        language: options.language,
        angle_unit: options.angle_unit,
        ..Options::default()
    };
    if network.is_intersection() {
        return Ok(Vec::new());
    }
    let (prepared, style) = (options.prepare(network)?, options.style());
    if prepared.typed.is_some() {
        return with_least_squares(network, &options, |solved| solved.analysis());
    }
    if prepared.design || prepared.observations.len() > limits::STUDY_OBSERVATIONS {
        return Ok(Vec::new());
    }
    let (names, mut steps) = (forms::of(&prepared), Vec::new());
    for name in &names {
        steps.extend(match name {
            FormName::Stations => stations::steps(&prepared, style),
            FormName::Traverse => with_run(network, &options, &mut |_| {}, |run| {
                let found = Traverse::find(run.model.network)?;
                let state = &run.least_squares.state;
                let sheet = traverse::steps(run.model, &found, state, options.tolerance_factor(), style);
                Ok([reductions::steps(run.model, state, style), sheet].concat())
            })?,
            FormName::Levelling => with_run(network, &options, &mut |_| {}, |run| {
                Ok(levelling::steps(
                    &prepared,
                    &summarise(run, &options)?,
                    &misclosures(network, &options)?,
                    style,
                ))
            })?,
        });
    }
    if prepared.tolerances != Tolerances::default() && names.iter().all(|&name| name == FormName::Stations) {
        steps.push(printed::misclosures(&prepared, &misclosures(network, &options)?, style));
    }
    steps.retain(|step| !step.tables.is_empty() || !step.formulas.is_empty());
    Ok(steps)
}
