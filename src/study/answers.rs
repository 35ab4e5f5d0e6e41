//! Checks a student's own misclosures, correlates and residuals against the working.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::marking::{COARSEST, Expected, Target, mark};
use super::typed::Typed;
use crate::api::run::Run;
use crate::api::{Method, Options};
use crate::conditions::{Source, rounding};
use crate::diagnostic::{Fault, Result};
use crate::limits;
use crate::model::Model;
use crate::network::Network;
use crate::report::working::Units;
use crate::report::working::by_hand::ByHand;

/// Coefficients kept to two decimals move a well-conditioned solution by about this part of its size.
const ROUNDED_COEFFICIENTS: f64 = 0.01;
/// Half a unit in the fourth digit, which is what any sum of products is carried to.
const ROUNDED_TERMS: f64 = 5e-4;
/// Of the misclosure of a typed condition, or of its σ if that is more.
const TYPED_ROW: f64 = 0.03;

/// As typed, in the units of the working unless another follows the number; an empty string is not answered yet.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Answers {
    pub misclosures: Vec<String>,
    pub correlates: Vec<String>,
    pub residuals: Vec<String>,
    /// The rest are for a typed model, whose `Marks.asked` says what each entry is.
    pub values: Vec<String>,
    pub derivatives: Vec<String>,
    pub unit_error: Vec<String>,
    pub errors: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Blank,
    Right,
    Wrong,
    WrongSign,
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hint {
    TooFewDigits,
    /// Millimetres or centimetres, typed without their unit.
    NotMetres,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Mistake {
    /// The name of its list in `Answers`.
    pub step: &'static str,
    /// From 0.
    pub index: usize,
    pub verdict: Verdict,
    /// Why a wrong answer is wrong, where that can be told.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Marks {
    pub misclosures: Vec<Verdict>,
    pub correlates: Vec<Verdict>,
    pub residuals: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub derivatives: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unit_error: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<Verdict>,
    /// For a typed model: its questions, in the order of the working.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub asked: Vec<AskedList>,
    /// Later steps may be wrong only because of it.
    pub first_mistake: Option<Mistake>,
    pub complete: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct AskedList {
    /// Its name in `Answers`.
    pub step: &'static str,
    pub title: String,
    /// What each entry is, with its unit if it has one.
    pub names: Vec<String>,
}

pub fn check_answers(network: &Network, answers: &Answers, options: &Options) -> Result<Marks> {
    if network.typed.is_some() {
        return super::model_answers::check(network, answers, options);
    }
    let options = Options { method: Method::Conditions, ..options.clone() };
    let network = options.prepare(network)?;
    Model::check_size(&network, limits::STUDY_OBSERVATIONS)?;
    let model = options.model(&network)?;
    let run = Run::new(&model, &options, &mut |_| {})?;
    let solved = run.conditions.as_ref().ok_or(Fault::NoRedundancy)?;
    let (style, conditions) = (options.style(), &solved.set.conditions);
    let units = Units::new(&model, options.weight_constant, style);
    let hand = ByHand::new(&model, solved, &units, style);
    let read = |texts: &[String], count: usize, angular: &dyn Fn(usize) -> Option<bool>| -> Vec<Typed> {
        (0..count)
            .map(|index| Typed::read(texts.get(index).map_or("", String::as_str), angular(index), style))
            .collect()
    };

    let unit_sigma = units.unit_sigma;
    let scatter =
        |cofactors: &DMatrix<f64>| cofactors.diagonal().map(|q| unit_sigma * q.sqrt().max(f64::MIN_POSITIVE));
    // A student's own row may be in any multiple, and its rounded coefficients move its misclosure.
    let of_typed =
        scatter(&hand.normal).sup(&hand.misclosures.abs()).component_mul(&hand.condition_units) * TYPED_ROW;
    let slack = conditions.iter().zip(&of_typed).map(|(own, &of_typed)| match own.source {
        Source::Typed(_) => of_typed,
        _ => rounding::by_hand(own.formula(), own.angular, &solved.system.measured),
    });
    let slack = DVector::from_iterator(conditions.len(), slack)
        .component_div(&hand.condition_units)
        .inf(&(scatter(&hand.normal) * COARSEST));
    let misclosures = mark(
        &read(&answers.misclosures, conditions.len(), &|index| Some(conditions[index].angular)),
        Expected {
            exact: Target { values: hand.misclosures.clone(), slack },
            carried: None,
            scatter: scatter(&hand.normal),
        },
    );

    let inverse = crate::algebra::dense::inverse(hand.normal.clone())
        .unwrap_or_else(|| DMatrix::zeros(conditions.len(), conditions.len()));
    // Rounding the terms of N·K acts as an error in W would.
    let in_normal = spread(&hand.normal, &hand.correlates) * ROUNDED_TERMS;
    let correlates = mark(
        &read(&answers.correlates, conditions.len(), &|_| None),
        following(&-&inverse, &misclosures.basis, &in_normal, &hand.correlates, scatter(&inverse)),
    );

    let from_correlates = &hand.cofactors * hand.coefficients.transpose();
    let from_misclosures = -(&from_correlates * &inverse);
    // An observation that nothing checks has a residual with no scatter of its own.
    let residual_scatter = scatter(&-(&from_misclosures * from_correlates.transpose()))
        .sup(&(scatter(&hand.cofactors) * COARSEST));
    let mut expected =
        following(&from_misclosures, &misclosures.basis, &in_normal, &hand.residuals, residual_scatter);
    if correlates.verdicts.iter().all(|verdict| verdict.0 == Verdict::Right) {
        let Target { values, slack } = &correlates.basis;
        let slack = spread(&from_correlates, &(slack + values.abs() * ROUNDED_TERMS))
            .inf(&(&expected.scatter * COARSEST));
        expected.carried =
            Some(Target { values: &from_correlates * values, slack: slack + &expected.exact.slack });
    }
    let angular = |row: usize| Some(model.observation(row).kind.is_angular());
    let residuals = mark(&read(&answers.residuals, model.rows.len(), &angular), expected);

    Ok(Marks::of(&[("misclosures", misclosures), ("correlates", correlates), ("residuals", residuals)]))
}

/// The root sum of squares of the terms of `matrix`·`errors`.
fn spread(matrix: &DMatrix<f64>, errors: &DVector<f64>) -> DVector<f64> {
    (matrix.component_mul(matrix) * errors.component_mul(errors)).map(f64::sqrt)
}

/// A step whose values are `response`·W.
fn following(
    response: &DMatrix<f64>,
    misclosures: &Target,
    in_normal: &DVector<f64>,
    exact: &DVector<f64>,
    scatter: DVector<f64>,
) -> Expected {
    // Compared in units of their own scatter, for angles and lengths stand in one list.
    let slack = &scatter * (ROUNDED_COEFFICIENTS * exact.component_div(&scatter).amax())
        + spread(response, in_normal);
    let carried = Target {
        values: response * &misclosures.values,
        slack: &slack + spread(response, &misclosures.slack).inf(&(&scatter * COARSEST)),
    };
    Expected { exact: Target { values: exact.clone(), slack }, carried: Some(carried), scatter }
}
