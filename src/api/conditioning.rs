//! The conditioning lab's results.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::conditions::{ConditionResult, describe};
use super::{Options, check_range};
use crate::accuracy::conditioning::ConditionNumbers;
use crate::conditions::finder::{self, Survey};
use crate::conditions::{Condition, ConditionSet, Way, lab};
use crate::diagnostic::{Fault, Message, Result};
use crate::estimate::parametric::Parametric;
use crate::limits;
use crate::model::{Model, State};
use crate::network::Network;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct LabChoice {
    /// Offer the rows of B*, not the named conditions.
    pub residual_rows: bool,
    /// Numbers of offered conditions, from 1; by default, the program's own choice.
    pub chosen: Option<Vec<usize>>,
    /// Decimals kept in the coefficients.
    pub decimals: Option<u8>,
}

/// Null where a system is empty or singular.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Systems {
    pub redundancy: usize,
    pub parametric: Option<ConditionNumbers>,
    pub classical: Option<ConditionNumbers>,
    pub residual_matrix: Option<ConditionNumbers>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Lab {
    pub systems: Systems,
    pub offered: Vec<ConditionResult>,
    pub chosen: Vec<usize>,
    /// Why the choice cannot be solved.
    pub refusal: Option<Message>,
    pub numbers: Option<ConditionNumbers>,
    /// The largest departure from the parametric residuals after one step, in arcseconds and in metres.
    pub drift: Option<[f64; 2]>,
}

pub fn systems(model: &Model, state: &State) -> Result<Systems> {
    Ok(Systems {
        redundancy: model.redundancy(),
        parametric: lab::parametric_numbers(model, state),
        classical: lab::numbers_of_way(model, state, Way::Classical)?,
        residual_matrix: lab::numbers_of_way(model, state, Way::ResidualMatrix)?,
    })
}

pub fn conditioning(network: &Network, choice: &LabChoice, options: &Options) -> Result<Lab> {
    network.check_has_points("conditioning")?;
    let network = options.prepare(network)?;
    Model::check_size(&network, limits::STUDY_OBSERVATIONS)?;
    check_range("decimals", choice.decimals.unwrap_or(0).into(), 0.0..=15.0)?;
    let model = Model::new(&network, true)?;
    let parametric = Parametric::new(&model).least_squares(&mut |_| {})?;
    let (state, redundancy) = (&parametric.state, model.redundancy());

    let own = ConditionSet::new(
        &model,
        state,
        if choice.residual_rows { Way::ResidualMatrix } else { Way::Classical },
    )?
    .conditions;
    let mut offered = match choice.residual_rows {
        true => lab::residual_rows(&model, 0..model.rows.len()),
        false => finder::offered(&Survey::of(&model, state), redundancy),
    };
    let mut rows = lab::exact_rows(&model, state, &offered)?;
    let mut own_numbers = Vec::new();
    for (row, condition) in lab::exact_rows(&model, state, &own)?.into_iter().zip(own) {
        own_numbers.push(
            1 + lab::parallel_to(&row, &rows).unwrap_or_else(|| {
                offered.push(condition);
                rows.push(row);
                rows.len() - 1
            }),
        );
    }
    let chosen = choice.chosen.clone().unwrap_or(own_numbers);
    chosen.iter().try_for_each(|&number| check_range("chosen", number as f64, 1.0..=offered.len() as f64))?;

    let trial = || -> Result<_> {
        lab::check_independent(
            &chosen.iter().map(|number| rows[number - 1].clone()).collect::<Vec<_>>(),
            &chosen,
            1e-6,
        )?;
        if chosen.len() != redundancy {
            return Err(Fault::ConditionCount { count: redundancy, found: chosen.len() }.into());
        }
        let set = ConditionSet::chosen(
            chosen.iter().map(|number| offered[number - 1].clone()).collect::<Vec<Condition>>(),
        );
        let trial = lab::try_set(&model, state, &set, choice.decimals)?;
        let fault = if redundancy == 0 { Fault::NoRedundancy } else { Fault::RoundedToDependence };
        let residuals = trial.residuals.ok_or(fault)?;
        Ok((trial.numbers, lab::drift(&model, &parametric, &residuals)))
    };
    let outcome = trial();
    let all = ConditionSet::chosen(offered);
    Ok(Lab {
        systems: systems(&model, state)?,
        offered: describe(
            &network,
            &model.rows,
            Some(&model.correlation),
            &all.conditions,
            &lab::at_measured_values(&model, state, &all)?,
            options,
        ),
        chosen,
        refusal: outcome.as_ref().err().map(|failure| failure.first().translate(options.language)),
        numbers: outcome.as_ref().ok().and_then(|&(numbers, _)| numbers),
        drift: outcome.ok().map(|(_, drift)| drift),
    })
}
