//! The condition method: misclosures, correlates and residuals, each also as it follows from the student's own
//! rounded answers to the one before.

use std::rc::Rc;

use nalgebra::{DMatrix, DVector};

use super::list::{Label, List, Sort};
use super::marking::{COARSEST, Expected, Marked, Target};
use super::results::Solved;
use crate::conditions::solver::Conditions;
use crate::conditions::{Source, rounding};
use crate::diagnostic::{Fault, Result};
use crate::report::working::by_hand::ByHand;
use crate::study::answers::Verdict;

/// Coefficients kept to two decimals move a well-conditioned solution by about this part of its size.
const ROUNDED_COEFFICIENTS: f64 = 0.01;
/// Half a unit in the fourth digit, which is what any sum of products is carried to.
const ROUNDED_TERMS: f64 = 5e-4;
/// Of the misclosure of a typed condition, or of its σ if that is more.
const TYPED_ROW: f64 = 0.03;
/// Of itself, for the misclosure that is the most σ. Else all could be a tenth off, and the rest would follow them.
const OF_LARGEST: f64 = 0.05;

/// What the correlates and the residuals follow from.
struct Chain {
    inverse: DMatrix<f64>,
    from_correlates: DMatrix<f64>,
    from_misclosures: DMatrix<f64>,
    /// Rounding the terms of N·K acts as an error in W would.
    in_normal: DVector<f64>,
}

pub fn lists(solved: &Solved) -> Result<Vec<List>> {
    let (model, units) = (solved.run.model, solved.units());
    let set = solved.run.conditions.as_ref().ok_or(Fault::NoRedundancy)?;
    let (conditions, hand) = (&set.set.conditions, ByHand::new(model, set, &units, solved.options.style()));
    let scatter = |cofactors: &DMatrix<f64>| {
        cofactors.diagonal().map(|q| units.unit_sigma * q.sqrt().max(f64::MIN_POSITIVE))
    };
    let labels = |letter: char, sorts: Vec<Sort>| -> Vec<Label> {
        (1..).zip(sorts).map(|(number, sort)| Label { name: format!("{letter}{number}"), sort }).collect()
    };
    let inverse = crate::algebra::dense::inverse(hand.normal.clone())
        .unwrap_or_else(|| DMatrix::zeros(conditions.len(), conditions.len()));
    let from_correlates = &hand.cofactors * hand.coefficients.transpose();
    let from_misclosures = -(&from_correlates * &inverse);
    // An observation that nothing checks has a residual with no scatter of its own.
    let of_residuals = scatter(&-(&from_misclosures * from_correlates.transpose()))
        .sup(&(scatter(&hand.cofactors) * COARSEST));
    let (of_correlates, misclosures) = (scatter(&inverse), misclosures(set, &hand, scatter(&hand.normal)));
    let in_normal = spread(&hand.normal, &hand.correlates) * ROUNDED_TERMS;
    let chain = Rc::new(Chain { inverse, from_correlates, from_misclosures, in_normal });
    let (first, ByHand { correlates, residuals, .. }) = (Rc::clone(&chain), hand);
    Ok(vec![
        List::following(
            "misclosures",
            labels('w', conditions.iter().map(|own| Sort::Small(own.angular)).collect()),
            move |_| misclosures.clone(),
        ),
        List::following("correlates", labels('k', vec![Sort::Number; conditions.len()]), move |earlier| {
            first.following(&-&first.inverse, &earlier[0].basis, &correlates, &of_correlates)
        }),
        List::following(
            "residuals",
            labels('v', model.observations().map(|own| Sort::Small(own.kind.is_angular())).collect()),
            move |earlier| chain.residuals(earlier, &residuals, &of_residuals),
        ),
        solved.values(None),
        solved.unit_error(None),
    ])
}

fn misclosures(set: &Conditions, hand: &ByHand, scatter: DVector<f64>) -> Expected {
    // A student's own row may be in any multiple, and its rounded coefficients move its misclosure.
    let of_typed = scatter.sup(&hand.misclosures.abs()).component_mul(&hand.condition_units) * TYPED_ROW;
    let slack = set.set.conditions.iter().zip(&of_typed).map(|(own, &of_typed)| match own.source {
        Source::Typed(_) => of_typed,
        _ => rounding::by_hand(own.formula(), own.angular, &set.system.measured),
    });
    let mut slack = DVector::from_iterator(scatter.len(), slack)
        .component_div(&hand.condition_units)
        .inf(&(&scatter * COARSEST));
    if !scatter.is_empty() {
        let largest = hand.misclosures.component_div(&scatter).iamax();
        let size = hand.misclosures[largest].abs().max(COARSEST * scatter[largest]);
        slack[largest] = slack[largest].min(OF_LARGEST * size);
    }
    Expected { exact: Target { values: hand.misclosures.clone(), slack }, carried: None, scatter }
}

/// The root sum of squares of the terms of `matrix`·`errors`.
fn spread(matrix: &DMatrix<f64>, errors: &DVector<f64>) -> DVector<f64> {
    (matrix.component_mul(matrix) * errors.component_mul(errors)).map(f64::sqrt)
}

impl Chain {
    /// A step whose values are `response`·W.
    fn following(
        &self,
        response: &DMatrix<f64>,
        misclosures: &Target,
        exact: &DVector<f64>,
        scatter: &DVector<f64>,
    ) -> Expected {
        // Compared in units of their own scatter, for angles and lengths stand in one list.
        let slack = scatter * (ROUNDED_COEFFICIENTS * exact.component_div(scatter).amax())
            + spread(response, &self.in_normal);
        let carried = Target {
            values: response * &misclosures.values,
            slack: &slack + spread(response, &misclosures.slack).inf(&(scatter * COARSEST)),
        };
        Expected {
            exact: Target { values: exact.clone(), slack },
            carried: Some(carried),
            scatter: scatter.clone(),
        }
    }

    fn residuals(&self, earlier: &[Marked], exact: &DVector<f64>, scatter: &DVector<f64>) -> Expected {
        let [misclosures, correlates] = earlier else {
            return Expected { exact: Target::sharp(exact.clone()), carried: None, scatter: scatter.clone() };
        };
        let mut expected = self.following(&self.from_misclosures, &misclosures.basis, exact, scatter);
        if correlates.verdicts.iter().all(|verdict| verdict.0 == Verdict::Right) {
            let Target { values, slack } = &correlates.basis;
            let slack = spread(&self.from_correlates, &(slack + values.abs() * ROUNDED_TERMS))
                .inf(&(scatter * COARSEST));
            let values = &self.from_correlates * values;
            expected.carried = Some(Target { values, slack: slack + &expected.exact.slack });
        }
        expected
    }
}
