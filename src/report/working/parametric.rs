//! The steps of the parametric method.

use nalgebra::{DMatrix, DVector};

use super::gauss::Equations;
use super::{Writer, products};
use crate::algebra::{add_scaled, dot, max_abs, scaled};
use crate::estimate::parametric::FirstPass;
use crate::forms::is_levelled;
use crate::model::{Linearised, Model};
use crate::network::units::{DEGREE, normalise};
use crate::report::summary::figures_table;
use crate::report::table::{Cell, Table};
use crate::report::tex;

struct Formulas {
    normal: &'static str,
    corrections: &'static str,
    control: &'static str,
    /// The names of the second route to VᵀPV, and of what must be left of the normal equations.
    other_route: &'static str,
    left_over: &'static str,
}

const PLAIN: Formulas = Formulas {
    normal: r"N = A^T P A,\quad N\,\delta X + A^T P l = 0",
    corrections: r"\delta X = -N^{-1} A^T P l",
    control: r"V^T P V = l^T P l + l^T P A\,\delta X,\quad A^T P V = 0",
    other_route: "lᵀPl + lᵀPA·δX",
    left_over: "max |AᵀPV|",
};

const WITH_HELD: Formulas = Formulas {
    normal: r"N = A^T P A,\quad N\,\delta X + U^T k + A^T P l = 0,\quad U\,\delta X + l_U = 0",
    corrections: r"X = X_0 + \delta X",
    control: r"V^T P V = l^T P l + l^T P A\,\delta X + l_U^T k,\quad A^T P V + U^T k = 0",
    other_route: "lᵀPl + lᵀPA·δX + lᵤᵀk",
    left_over: "max |AᵀPV + Uᵀk|",
};

/// The normal equations of the measured rows, bordered by the held ones, in units of σ.
struct Bordered {
    matrix: DMatrix<f64>,
    free_terms: Vec<f64>,
    multipliers: Vec<f64>,
    residuals: Vec<f64>,
    /// AᵀPV + Uᵀk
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
    let labels = writer.unknown_labels();
    let is_angular = |unknown: usize| model.unknowns.is_angular(unknown);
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
    if let Some(step) = writer.steps.last_mut().filter(|_| is_levelled(model.network)) {
        step.why = style.term("why.start-heights");
    }

    let (jacobian, misfits) = (first.linearised.jacobian.to_dense(), &first.linearised.misfits);
    // Where a start was computed from an observation, only rounding is left of its free term.
    let free_term = |row: usize| if misfits[row].abs() < 1e-7 { 0.0 } else { misfits[row] };
    let equations = DMatrix::from_fn(misfits.len(), count + 1, |i, j| {
        writer.units.sigmas[i] * if j < count { jacobian[(i, j)] * unit(j) } else { free_term(i) }
    });
    observation_equations(writer, style.matrix("a", &writer.labels, &with_column("l"), &equations));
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
    let mut columns = with_column("AᵀPl");
    columns.splice(count..count, multiplier_labels);
    let rows = labels.iter().chain(model.held.iter().map(|&row| &writer.labels[row]));
    let mut table = style.matrix("normal", &rows.cloned().collect::<Vec<String>>(), &columns, &normal);
    trace_normal(writer, &mut table, &equations);
    let worked: Vec<String> = table.examples().take(1).chain(table.example("AᵀPl")).collect();
    writer.add(
        if model.datum.defect() > 0 { "free-normal" } else { "normal" },
        &[formulas.normal],
        vec![table],
    );
    writer.work(worked);
    if !model.held.is_empty() {
        writer.explain("why.held-normal");
    }
    let (matrix, free_terms): (DMatrix<f64>, DVector<f64>) =
        (normal.columns(0, size).into(), normal.column(size).into());
    let free_squares = writer.weighted_squares(&model.without_held(misfits.clone()));
    let terms = (model.held.is_empty() && model.datum.defect() == 0)
        .then(|| products::of_solution(&matrix, &free_terms))
        .flatten();
    writer.gauss_scheme(&Equations {
        matrix,
        free_terms: free_terms.as_slice().to_vec(),
        heads: &columns,
        letter: r"\delta X",
        free_squares: Some(free_squares),
    });
    if let Some(recursion) = &first.recursion {
        let table =
            writer.recursion_table(recursion, misfits.len() - model.redundancy(), ["necessary", "redundant"]);
        writer.add(
            "recursion",
            &[r"Q_0 = 10^m E,\quad q = 1/p_i + A_i Q A_i^T,\quad Q \leftarrow Q - Q A_i^T A_i Q / q"],
            vec![table],
        );
    }
    let correction = |(unknown, &correction): (usize, &f64)| {
        let (mut cell, symbol) =
            (style.small_cell(correction, is_angular(unknown)), format!("X_{{{}}}", unknown + 1));
        let [before, after] = [0.0, correction].map(|own| value(unknown, start[unknown] + own));
        let added = tex::small(correction, is_angular(unknown), style);
        let sum = format!("{symbol} = {} + ({added}) = {}", tex::of_cell(&before), tex::of_cell(&after));
        if let Some(terms) = &terms {
            cell = products::traced(cell, &format!(r"\delta {symbol}"), terms[unknown].clone(), []);
        }
        vec![labels[unknown].as_str().into(), cell, after.traced(sum, [])]
    };
    let table = style.table(
        "corrections",
        &["", "δX", "X₀ + δX"],
        first.corrections.iter().enumerate().map(correction),
    );
    writer.add("corrections", &[formulas.corrections], vec![table, multipliers]);

    writer.work_columns(&["δX", "X₀ + δX"]);
    let shown: Vec<f64> =
        first.corrections.iter().enumerate().map(|(unknown, own)| own / unit(unknown)).collect();
    writer.residuals(r"V = A\,\delta X + l", &writer.units.residuals(&bordered.residuals), |row| {
        let terms = first
            .linearised
            .jacobian
            .row(row)
            .map(|(unknown, _)| vec![equations[(row, unknown)], shown[unknown]]);
        terms.chain([vec![equations[(row, count)]]]).collect()
    });
    let solution = [first.corrections.as_slice(), &bordered.multipliers].concat();
    let parts = vec![vec![free_squares], vec![variance * dot(&bordered.free_terms, &solution)]];
    let other_route = style.significant(parts.iter().flatten().sum(), 7);
    let sums = [
        ("VᵀPV", writer.weighted_squares_cell(&bordered.residuals)),
        (formulas.other_route, products::traced(other_route, "V^T P V", parts, [])),
        (formulas.left_over, style.number(variance * max_abs(&bordered.left_over), 6)),
    ];
    let table = figures_table("control", sums, style);
    let worked: Vec<String> = table.examples().collect();
    writer.add("control", &[formulas.control], vec![table]);
    writer.work(worked);
}

fn observation_equations(writer: &mut Writer, mut table: Table) {
    let (model, letters) = (writer.course.model, writer.unknown_letters());
    table.trace(|row, column, cell| match column < letters.len() {
        true => writer.derivative_cell(row, column, &letters, cell),
        false => writer.free_term_cell(row, cell),
    });
    let is_first_of_kind =
        |&row: &usize| (0..row).all(|other| model.observation(other).kind != model.observation(row).kind);
    let coefficient =
        |row: usize| table.rows[row][..=letters.len()].iter().find_map(|cell: &Cell| cell.trace.clone());
    let coefficients =
        (0..model.rows.len()).filter(is_first_of_kind).filter_map(coefficient).map(|own| own.formula);
    let worked: Vec<String> = coefficients.chain(table.example("l")).collect();
    writer.add("observation-equations", &[r"V = A\,\delta X + l"], vec![table]);
    writer.work(worked);
}

/// `equations` are A and l as they are shown. The rows and columns of held observations are just those of A.
fn trace_normal(writer: &Writer, table: &mut Table, equations: &DMatrix<f64>) {
    let (model, count) = (writer.course.model, equations.ncols() - 1);
    let (sigmas, variance) = (&writer.units.sigmas, writer.units.unit_sigma.powi(2));
    let touching =
        |unknown: usize| (0..model.rows.len()).filter(|&row| equations[(row, unknown)] != 0.0).collect();
    let touching: Vec<Vec<usize>> = (0..count).map(touching).collect();
    table.trace(|first, second, cell| {
        let is_free_term = second == count + model.held.len();
        if first >= count || (second >= count && !is_free_term) {
            return cell;
        }
        let (column, mut terms, mut observations) = (second.min(count), Vec::new(), Vec::new());
        for &row in touching[first].iter().filter(|&&row| !model.is_held(row)) {
            for &other in
                model.weight.pattern().block_of(row).iter().filter(|&&own| equations[(own, column)] != 0.0)
            {
                let weight = variance * model.weight.get(row, other) / (sigmas[row] * sigmas[other]);
                terms.push(vec![weight, equations[(row, first)], equations[(other, column)]]);
                observations.push(model.rows[row]);
            }
        }
        if first == second && model.datum.pins.contains(&first) {
            let measured: f64 = terms.iter().map(|factors: &Vec<f64>| factors.iter().product::<f64>()).sum();
            terms.push(vec![cell.value.unwrap_or(0.0) - measured]);
        }
        let symbol = match is_free_term {
            true => format!("(A^T P l)_{{{}}}", first + 1),
            false => format!("N_{{{};{}}}", first + 1, second + 1),
        };
        products::traced(cell, &symbol, terms, observations)
    });
}
