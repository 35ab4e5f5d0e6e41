//! Checks a student's own misclosures, correlates and residuals against the working.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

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
/// No rounding may move a value by more than this part of its σ. Coarser, and a guess of zero would often pass.
const COARSEST: f64 = 0.2;

/// As typed, in the units of the working unless another follows the number; an empty string is not answered yet.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields)]
pub struct Answers {
    pub misclosures: Vec<String>,
    pub correlates: Vec<String>,
    pub residuals: Vec<String>,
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
    /// `misclosures`, `correlates` or `residuals`.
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
    /// Later steps may be wrong only because of it.
    pub first_mistake: Option<Mistake>,
    pub complete: bool,
}

/// Values that pass, and by how much each may be missed.
struct Target {
    values: DVector<f64>,
    slack: DVector<f64>,
}

/// What one step expects.
struct Expected {
    exact: Target,
    /// What follows from the student's own rounded answers to the step before.
    carried: Option<Target>,
    /// σ of each value, against which its digits are judged.
    scatter: DVector<f64>,
}

struct Marked {
    verdicts: Vec<(Verdict, Option<Hint>)>,
    /// What the student goes on with: the typed value where it is right, and the exact one elsewhere.
    /// A blank may stand for any fair rounding. A zero is not carried on, or all that follows would be zero too.
    basis: Target,
}

pub fn check_answers(network: &Network, answers: &Answers, options: &Options) -> Result<Marks> {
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
        _ => rounding::by_hand(own.formula(), own.angular, &model.measured),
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

    let steps = [("misclosures", misclosures), ("correlates", correlates), ("residuals", residuals)];
    let mut all = steps.iter().flat_map(|(step, marked)| {
        marked.verdicts.iter().enumerate().map(|(index, &(verdict, hint))| Mistake {
            step,
            index,
            verdict,
            hint,
        })
    });
    let complete = all.clone().all(|answer| answer.verdict == Verdict::Right);
    let first_mistake = all.find(|answer| ![Verdict::Right, Verdict::Blank].contains(&answer.verdict));
    let [misclosures, correlates, residuals] =
        steps.map(|step| step.1.verdicts.into_iter().map(|verdict| verdict.0).collect());
    Ok(Marks { misclosures, correlates, residuals, first_mistake, complete })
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

fn mark(typed: &[Typed], Expected { exact, carried, scatter }: Expected) -> Marked {
    let mut basis = Target { values: exact.values.clone(), slack: exact.slack.clone() };
    let verdict = |(index, typed): (usize, &Typed)| {
        let (value, rounding, is_bare_length) = match *typed {
            Typed::Blank => return (Verdict::Blank, None),
            Typed::Unreadable => return (Verdict::Unreadable, None),
            Typed::Number { value, rounding, is_bare_length } => (value, rounding, is_bare_length),
        };
        let near = |value: f64, rounding: f64| {
            carried
                .iter()
                .chain([&exact])
                .any(|own| (value - own.values[index]).abs() <= own.slack[index] + rounding)
        };
        let passes = |scale: f64| {
            let rounding = rounding * scale.abs();
            near(value * scale, if rounding <= COARSEST * scatter[index] { rounding } else { 0.0 })
        };
        (basis.values[index], basis.slack[index]) = if passes(1.0) && value != 0.0 {
            (value, rounding.min(exact.slack[index]))
        } else {
            (exact.values[index], 0.0)
        };
        match () {
            () if passes(1.0) => (Verdict::Right, None),
            () if passes(-1.0) => (Verdict::WrongSign, None),
            () if is_bare_length && value != 0.0 && (passes(1e-3) || passes(1e-2)) => {
                (Verdict::Wrong, Some(Hint::NotMetres))
            }
            () => (Verdict::Wrong, near(value, rounding).then_some(Hint::TooFewDigits)),
        }
    };
    let verdicts = typed.iter().enumerate().map(verdict).collect();
    Marked { verdicts, basis }
}
