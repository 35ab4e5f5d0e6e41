//! The steps of the parametric method.

use nalgebra::DMatrix;

use super::Writer;
use crate::algebra::{add_scaled, dot, max_abs, scaled};
use crate::estimate::parametric::FirstPass;
use crate::model::{Linearised, Model};
use crate::network::units::{DEGREE, normalise};
use crate::report::summary::figures_table;

struct Formulas {
    normal: &'static str,
    corrections: &'static str,
    control: &'static str,
    /// The names of the second route to VᵀPV, and of what must be left of the normal equations.
    other_route: &'static str,
    left_over: &'static str,
}

const PLAIN: Formulas = Formulas {
    normal: r"A^T P A\,\delta X + A^T P L = 0",
    corrections: r"\delta X = -(A^T P A)^{-1} A^T P L",
    control: r"V^T P V = L^T P L + L^T P A\,\delta X,\quad A^T P V = 0",
    other_route: "LᵀPL + LᵀPA·δX",
    left_over: "max |AᵀPV|",
};

const WITH_HELD: Formulas = Formulas {
    normal: r"A^T P A\,\delta X + H^T k + A^T P L = 0,\quad H\,\delta X + L_H = 0",
    corrections: r"X = X_0 + \delta X",
    control: r"V^T P V = L^T P L + L^T P A\,\delta X + L_H^T k,\quad A^T P V + H^T k = 0",
    other_route: "LᵀPL + LᵀPA·δX + Lₕᵀk",
    left_over: "max |AᵀPV + Hᵀk|",
};

/// The normal equations of the measured rows, bordered by the held ones, in units of σ.
struct Bordered {
    matrix: DMatrix<f64>,
    free_terms: Vec<f64>,
    multipliers: Vec<f64>,
    residuals: Vec<f64>,
    /// AᵀPV + Hᵀk
    left_over: Vec<f64>,
}

impl Bordered {
    fn new(model: &Model, first: &FirstPass) -> Self {
        let Linearised { jacobian, misfits } = &first.linearised;
        let weight = model.without_held_entries(model.weight.clone());
        let mut normal = first.normal.clone();
        if !model.held.is_empty() {
            // Only its entries are wanted, and without the held rows it need not have a factor.
            model.factorise_unheld(&mut normal, jacobian, &weight, 0.0);
        }
        let size = jacobian.width + model.held.len();
        let mut matrix = normal.to_dense().resize(size, size, 0.0);
        let mut free_terms = jacobian.transpose_mul(&weight.mul(misfits));
        let mut residuals = jacobian.mul(&first.corrections);
        add_scaled(&mut residuals, 1.0, misfits);
        let mut left_over = jacobian.transpose_mul(&weight.mul(&residuals));
        let multipliers = match model.constraints(jacobian) {
            Ok(constraints) => scaled(-1.0, &constraints.combination(&left_over)),
            Err(_) => vec![0.0; model.held.len()],
        };
        for ((place, &row), multiplier) in (jacobian.width..).zip(&model.held).zip(&multipliers) {
            for (column, value) in jacobian.row(row) {
                (matrix[(place, column)], matrix[(column, place)]) = (value, value);
                left_over[column] += multiplier * value;
            }
            free_terms.push(misfits[row]);
        }
        Self { matrix, free_terms, multipliers, residuals: model.without_held(residuals), left_over }
    }
}

pub fn write(writer: &mut Writer, first: &FirstPass) {
    let (style, model) = (writer.style, writer.course.model);
    let (count, variance) = (model.unknowns.count(), writer.units.unit_sigma.powi(2));
    let labels = model.unknowns.labels(model.network);
    let is_angular = |unknown: usize| unknown >= model.unknowns.linear_count;
    let unit = |unknown: usize| style.small_unit(is_angular(unknown));
    let value = |unknown: usize, value: f64| {
        style.value(if is_angular(unknown) { normalise(value) / DEGREE } else { value }, is_angular(unknown))
    };
    let with_column = |name: &str| {
        [labels.iter().map(|label| format!("δ{label}")).collect(), vec![name.to_owned()]].concat()
    };

    let start = model.unknowns.absolute_values(&model.start);
    let starts =
        (0..count).map(|unknown| vec![labels[unknown].as_str().into(), value(unknown, start[unknown])]);
    writer.add("start", &[r"X = X_0 + \delta X"], vec![style.table("start", &["", "X₀"], starts)]);

    let (jacobian, misfits) = (first.linearised.jacobian.to_dense(), &first.linearised.misfits);
    let equations = DMatrix::from_fn(misfits.len(), count + 1, |i, j| {
        writer.units.sigmas[i] * if j < count { jacobian[(i, j)] * unit(j) } else { misfits[i] }
    });
    let table = style.matrix("a", &writer.labels, &with_column("l"), &equations);
    writer.add(
        "observation-equations",
        &[r"V = A\,\delta X + L,\quad A = \frac{\partial f}{\partial X},\quad l_i = f_i(X_0) - y_i"],
        vec![table],
    );
    writer.weights();

    let bordered = Bordered::new(model, first);
    // A multiplier's unit is the inverse of that of its held observation.
    let scale = |index: usize| match index.checked_sub(count) {
        None => variance.sqrt() * unit(index),
        Some(place) => writer.units.sigmas[model.held[place]] / variance.sqrt(),
    };
    let size = count + model.held.len();
    let normal = DMatrix::from_fn(size, size + 1, |i, j| {
        scale(i)
            * if j < size {
                bordered.matrix[(i, j)] * scale(j)
            } else {
                bordered.free_terms[i] * variance.sqrt()
            }
    });
    let multiplier_labels: Vec<String> =
        model.held.iter().map(|&row| format!("k {}", writer.labels[row])).collect();
    let multiplier = |(place, label): (usize, &String)| {
        // A held observation that only sets the datum pulls on nothing, and what is left is rounding noise.
        let own = Some(bordered.multipliers[place]).filter(|value| value.abs() > 1e-9).unwrap_or(0.0);
        let value = own * variance / writer.units.sigmas[model.held[place]];
        vec![label.into(), style.significant(value, 5)]
    };
    let multipliers =
        style.table("multipliers", &["", "k"], multiplier_labels.iter().enumerate().map(multiplier));
    let formulas = if model.held.is_empty() { PLAIN } else { WITH_HELD };
    let mut columns = with_column("AᵀPL");
    columns.splice(count..count, multiplier_labels);
    let rows = labels.iter().chain(model.held.iter().map(|&row| &writer.labels[row]));
    let table = style.matrix("normal", &rows.cloned().collect::<Vec<String>>(), &columns, &normal);
    writer.add(
        if model.datum.defect() > 0 { "free-normal" } else { "normal" },
        &[formulas.normal],
        vec![table],
    );
    if !model.held.is_empty() {
        writer.explain(&style.term("why.held-normal"));
    }
    if let Some(recursion) = &first.recursion {
        let table =
            writer.recursion_table(recursion, misfits.len() - model.redundancy(), ["necessary", "redundant"]);
        writer.add(
            "recursion",
            &[r"Q_0 = 10^m E,\quad Z = Q a^T,\quad q = 1/p + a Z,\quad Q \leftarrow Q - Z Z^T / q"],
            vec![table],
        );
    }
    let correction = |(unknown, &correction): (usize, &f64)| {
        vec![
            labels[unknown].as_str().into(),
            style.small_cell(correction, is_angular(unknown)),
            value(unknown, start[unknown] + correction),
        ]
    };
    let table = style.table(
        "corrections",
        &["", "δX", "X₀ + δX"],
        first.corrections.iter().enumerate().map(correction),
    );
    writer.add("corrections", &[formulas.corrections], vec![table, multipliers]);

    writer.residuals(r"V = A\,\delta X + L", &writer.units.residuals(&bordered.residuals));
    let solution = [first.corrections.as_slice(), &bordered.multipliers].concat();
    let other_route = writer.weighted_squares(&model.without_held(misfits.clone()))
        + variance * dot(&bordered.free_terms, &solution);
    let sums = [
        ("VᵀPV", style.significant(writer.weighted_squares(&bordered.residuals), 7)),
        (formulas.other_route, style.significant(other_route, 7)),
        (formulas.left_over, style.number(variance * max_abs(&bordered.left_over), 6)),
    ];
    writer.add("control", &[formulas.control], vec![figures_table("control", sums, style)]);
}
