//! The parametric method from the starting values of the working: free terms, corrections and residuals.

use super::list::{List, Question, Sort};
use super::results::{OnePass, Solved};
use crate::algebra::{add_scaled, dot, max_abs};
use crate::estimate::parametric::FirstPass;
use crate::model::Unknown;

/// Half a unit in the last printed digit of a start, in metres or arcseconds.
const ROUNDED_START: [f64; 2] = [5e-5, 5e-3];
/// Of the largest term: what four-digit coefficients do to a sum of products.
const ROUNDED_TERMS: f64 = 1e-3;

pub fn lists(solved: &Solved) -> Vec<List> {
    let Some(first) = &solved.run.first_pass else {
        return vec![solved.values(None), solved.unit_error(None), solved.errors(None)];
    };
    let (model, solution) = (solved.run.model, &solved.run.least_squares.state);
    let mut residuals = first.linearised.jacobian.mul(&first.corrections);
    add_scaled(&mut residuals, 1.0, &first.linearised.misfits);
    let residuals = model.without_held(residuals);
    let reached = model.unknowns.moved(&model.start, 1.0, &first.corrections);
    let shift =
        |point: usize| [0, 1, 2].map(|axis| reached.absolute(point)[axis] - solution.absolute(point)[axis]);
    let squares = dot(&residuals, &model.weight.mul(&residuals));
    let one_pass = OnePass {
        shifts: (0..model.network.points.len()).map(shift).collect(),
        mu: solved.result.mu.map(|_| (squares / model.redundancy() as f64).sqrt()),
    };
    let [free_terms, residuals] = by_observation(solved, first, &residuals);
    vec![
        List::of("freeTerms", free_terms),
        List::of("corrections", corrections(solved, first)),
        List::of("residuals", residuals),
        solved.values(Some(&one_pass)),
        solved.unit_error(Some(&one_pass)),
        solved.errors(Some(&one_pass)),
    ]
}

/// Free terms, and residuals. `after_one_pass` are in units of σ.
fn by_observation(solved: &Solved, first: &FirstPass, after_one_pass: &[f64]) -> [Vec<Question>; 2] {
    let (model, sigmas) = (solved.run.model, solved.units().sigmas);
    let of_row = |row: usize| {
        let (sigma, sort) = (sigmas[row], Sort::Small(model.observation(row).kind.is_angular()));
        let slopes = || first.linearised.jacobian.row(row);
        let of_starts: f64 = slopes()
            .map(|(unknown, slope)| {
                slope.abs() * ROUNDED_START[usize::from(model.unknowns.is_angular(unknown))]
            })
            .sum();
        let terms: Vec<f64> = slopes().map(|(unknown, slope)| slope * first.corrections[unknown]).collect();
        let question = |letter: char, value: f64, rounding: f64| {
            let name = format!("{letter}{}", model.rows[row] + 1);
            let own = Question::within_error(name, sort, value * sigma, solved.size(sigma.abs()));
            Question { slack: own.slack + rounding * sigma.abs(), ..own }
        };
        let of_products = (ROUNDED_TERMS * max_abs(&terms)).min(super::list::OF_ERROR);
        let residual = question('v', solved.run.least_squares.misfits[row], of_products);
        (
            question('l', first.linearised.misfits[row], of_starts),
            Question { after_one_pass: Some(after_one_pass[row] * sigma), ..residual },
        )
    };
    let measured = (0..model.rows.len()).filter(|&row| !model.is_held(row));
    <(Vec<Question>, Vec<Question>)>::from_iter(measured.map(of_row)).into()
}

/// Of coordinates only, for by hand the orientations are often eliminated.
fn corrections(solved: &Solved, first: &FirstPass) -> Vec<Question> {
    let model = solved.run.model;
    let question = |(unknown, &value): (&Unknown, &f64)| {
        let Unknown::Coordinate { point, axis } = *unknown else { return None };
        let own = &solved.result.points[point];
        let error =
            if axis < 2 { own.ellipse.map(|ellipse| ellipse.a) } else { own.sz }.filter(|&it| it > 0.0)?;
        let name = format!("δ{} {}", ["x", "y", solved.height_letter()][axis], own.name);
        let asked = Question::within_error(name, Sort::Small(false), value, solved.size(error));
        Some(Question { slack: asked.slack + ROUNDED_TERMS * value.abs(), ..asked })
    };
    model.unknowns.list.iter().zip(&first.corrections).filter_map(question).collect()
}
