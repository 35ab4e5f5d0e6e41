//! The steps of the condition method.

use nalgebra::DMatrix;

use super::by_hand::ByHand;
use super::gauss::Equations;
use super::{Writer, products};
use crate::conditions::correlates::Groups;
use crate::conditions::solver::Conditions;
use crate::conditions::{Source, Way, latex};
use crate::model::Model;
use crate::report::summary::{self, count, figures_table};
use crate::report::table::{Cell, Table};
use crate::report::tex;
use crate::results::{ConditionResult, LegResult};

pub fn write(writer: &mut Writer, solved: &Conditions) {
    let (style, model) = (writer.style, writer.course.model);
    let hand = ByHand::new(model, solved, &writer.units, style);
    let numbered = |letter: &str| {
        (1..=hand.misclosures.len()).map(|number| format!("{letter}{number}")).collect::<Vec<String>>()
    };
    let residual_labels: Vec<String> = model.rows.iter().map(|index| format!("v{}", index + 1)).collect();

    conditions(writer, solved);
    coefficients(
        writer,
        solved,
        &hand,
        style.matrix("b", &numbered(""), &residual_labels, &hand.coefficients),
    );
    writer.weights();
    normal_equations(
        writer,
        &hand,
        style.matrix("correlate-normal", &numbered(""), &numbered("k"), &hand.normal),
    );
    writer.gauss_scheme(&Equations {
        matrix: hand.normal.clone(),
        free_terms: hand.misclosures.as_slice().to_vec(),
        heads: &[numbered("k"), vec!["w".into()]].concat(),
        letter: "k",
        free_squares: None,
    });

    if let Some(groups) = &solved.correlates.groups {
        two_groups(writer, groups, &hand, &numbered("")[groups.first_size..], &residual_labels);
    }
    if let Some(recursion) = &solved.correlates.recursion {
        let table = writer.recursion_table(recursion, model.redundancy(), ["redundant", "necessary"]);
        writer.add(
            "correlate-recursion",
            &[r"Q_0 = 10^m E,\quad q = p_j + B_j^T Q B_j,\quad Q \leftarrow Q - Q B_j B_j^T Q / q"],
            vec![table],
        );
    }
    let terms = products::of_solution(&hand.normal, &hand.misclosures);
    let correlate = |(index, label): (usize, String)| {
        let cell = style.significant(hand.correlates[index], 5);
        let traced = |terms: &Vec<Vec<Vec<f64>>>| {
            products::traced(
                cell.clone(),
                &format!("k_{{{}}}", index + 1),
                terms[index].clone(),
                members(writer, index),
            )
        };
        vec![label.into(), terms.as_ref().map_or_else(|| cell.clone(), traced)]
    };
    let table = style.table("correlates", &["", "k"], numbered("k").into_iter().enumerate().map(correlate));
    writer.add("correlates", &["K = -N^{-1} W"], vec![table]);
    writer.work_columns(&["k"]);
    let is_diagonal = model.correlation.is_diagonal();
    writer.residuals("V = P^{-1} B^T K", &hand.residuals, |row| {
        let term = |(index, &correlate): (usize, &f64)| match is_diagonal {
            true => vec![hand.coefficients[(index, row)], correlate, hand.cofactors[(row, row)]],
            false => vec![weighted_coefficient(model, &hand, index, row), correlate],
        };
        hand.correlates.iter().enumerate().map(term).collect()
    });

    let left_over =
        (&hand.coefficients * &hand.residuals + &hand.misclosures).abs().iter().copied().fold(0.0, f64::max);
    let by_correlates = style.significant(-hand.correlates.dot(&hand.misclosures), 7);
    let terms = hand.correlates.iter().zip(&hand.misclosures).map(|(&k, &w)| vec![-k, w]).collect();
    let sums = [
        ("VᵀPV", writer.weighted_squares_cell(&solved.correlates.residuals)),
        ("−KᵀW", products::traced(by_correlates, "-K^T W", terms, [])),
        ("max |BV + W|", style.number(left_over, 6)),
    ];
    let table = figures_table("control", sums, style);
    let examples: Vec<String> = table.examples().collect();
    writer.add("control", &[r"V^T P V = -K^T W,\quad BV + W = 0"], vec![table]);
    writer.work(examples);
}

fn results<'a>(writer: &Writer<'a>) -> &'a [ConditionResult] {
    writer.result.conditions.as_deref().unwrap_or_default()
}

/// The observations of a condition, by index.
fn members<'a>(writer: &Writer<'a>, condition: usize) -> impl Iterator<Item = usize> + use<'a> {
    results(writer)[condition].observations.iter().map(|number| number - 1)
}

/// An entry of B·P⁻¹.
fn weighted_coefficient(model: &Model, hand: &ByHand, condition: usize, row: usize) -> f64 {
    let block = model.correlation.pattern().block_of(row).iter();
    block.map(|&other| hand.coefficients[(condition, other)] * hand.cofactors[(other, row)]).sum()
}

/// The first of each sort.
fn examples(conditions: &[ConditionResult]) -> impl Iterator<Item = usize> + '_ {
    let sort = |index: usize| (conditions[index].kind, conditions[index].variant);
    (0..conditions.len()).filter(move |&index| (0..index).all(|earlier| sort(earlier) != sort(index)))
}

fn conditions(writer: &mut Writer, solved: &Conditions) {
    let (style, model, conditions) = (writer.style, writer.course.model, results(writer));
    let mut formulas: Vec<String> =
        (0..conditions.len()).map(|index| ConditionResult::numbered_formula(conditions, index)).collect();
    if conditions.iter().any(ConditionResult::is_judged_by_precision) {
        let variance = match model.correlation.is_diagonal() {
            true => r"\sum_j B_j^2\sigma_j^2",
            false => r"\sum_i\sum_j B_i B_j R_{i;j}\sigma_i\sigma_j",
        };
        formulas.push(format!(r"w_{{\max}} = {}\sqrt{{{variance}}}", writer.course.choices.tolerance_factor));
    }
    let table = summary::conditions(conditions, style);
    let misclosure =
        |index: usize| table.rows[index].iter().find_map(|cell| cell.trace.clone()).map(|own| own.formula);
    let worked: Vec<String> =
        examples(conditions).filter_map(misclosure).chain(table.example(&style.term("allowed"))).collect();
    let free_terms = solved.system.free_terms.as_ref().map(|free_terms| {
        writer.by_observation("free-terms", &["unit", "l"], |row, angular| {
            let own = free_terms[row] * writer.units.sigmas[row] / model.sigmas[row];
            vec![style.unit_name(angular).into(), style.significant(own, 5)]
        })
    });
    let tables = [table, legs(writer, conditions)].into_iter().chain(free_terms).collect();
    writer.add("conditions", &formulas.iter().map(String::as_str).collect::<Vec<&str>>(), tables);
    writer.work(worked);
    summary::remarks_on_tolerances(model.network, conditions, style)
        .iter()
        .for_each(|remark| writer.explain(remark));
    if solved.system.free_terms.is_some() {
        writer.explain("why.free-terms");
    }
}

/// A chain that two conditions share stands once.
fn legs(writer: &Writer, conditions: &[ConditionResult]) -> Table {
    let (style, mut rows, mut number) = (writer.style, Vec::new(), 1);
    for sharing in conditions.chunk_by(|one, next| one.legs == next.legs) {
        let numbers: Vec<String> = (number..number + sharing.len()).map(|own| own.to_string()).collect();
        let row = |(place, leg): (usize, &LegResult)| {
            vec![
                if place == 0 { numbers.join(", ").into() } else { Cell::default() },
                count(place + 1, style),
                format!("{} – {}", leg.from, leg.to).into(),
                style.number(leg.length, 4),
                style.angle(leg.azimuth, 2),
                style.number(leg.north, 4),
                style.number(leg.east, 4),
            ]
        };
        rows.extend(sharing[0].legs.iter().enumerate().map(row));
        number += sharing.len();
    }
    style.table("legs", &["condition", "j", "leg", "S(j)", "α(j)", "S cos α", "S sin α"], rows)
}

fn coefficients(writer: &mut Writer, solved: &Conditions, hand: &ByHand, mut table: Table) {
    let model = writer.course.model;
    let formulas = latex::Writer::new(model.network, &model.rows, &solved.system.measured);
    table.trace(|index, row, cell| {
        let (condition, number, shown) = (index + 1, writer.number(row), tex::of_cell(&cell));
        let multiple = model.sigmas[row] / writer.units.sigmas[row] / hand.condition_units[index];
        let figures = match &solved.set.conditions[index].source {
            Source::Named(own) if solved.set.way == Way::Yurshansky => {
                tex::scaled(formulas.by_difference(own, row), multiple)
            }
            Source::Named(own) => tex::scaled(formulas.coefficient(own, row), (multiple * 1e9).round() / 1e9),
            Source::ResidualRow(own) => format!("(E - A F)_{{{};{number}}}", writer.number(*own)),
            Source::Redundant(own) => format!("(A F - E)_{{{};{number}}}", writer.number(*own)),
            Source::Control { axis, .. } => format!("F_{{{};{number}}}", ["x", "y", "z"][*axis]),
            Source::Typed(_) => shown.clone(),
        };
        let symbol = format!(
            r"B_{{{condition};{number}}} = \frac{{\partial w_{{{condition}}}}}{{\partial {}_{{{number}}}}}",
            writer.letter(row)
        );
        cell.traced(tex::chain(&[&symbol, &figures, &shown]), [model.rows[row]])
    });
    // One for each kind of observation in each sort of condition, and of those that are just ±1, one in all.
    let mut worked: Vec<String> = Vec::new();
    let (mut has_plain, conditions) = (false, results(writer));
    for index in examples(conditions) {
        let mut kinds = Vec::new();
        for (row, cell) in table.rows[index][1..].iter().enumerate() {
            let (kind, is_plain) =
                (model.observation(row).kind, cell.value.is_some_and(|own| own.abs() == 1.0));
            if let Some(trace) =
                cell.trace.as_ref().filter(|_| !(kinds.contains(&kind) || is_plain && has_plain))
            {
                worked.push(trace.formula.clone());
                kinds.push(kind);
                has_plain |= is_plain;
            }
        }
    }
    writer.add("condition-equations", &["BV + W = 0"], vec![table]);
    writer.work(worked);
}

fn normal_equations(writer: &mut Writer, hand: &ByHand, mut table: Table) {
    let model = writer.course.model;
    table.trace(|first, second, cell| {
        let rows = members(writer, second).filter_map(|index| model.rows.binary_search(&index).ok());
        let term = |row: usize| match model.correlation.is_diagonal() {
            true => vec![
                hand.coefficients[(first, row)],
                hand.coefficients[(second, row)],
                hand.cofactors[(row, row)],
            ],
            false => vec![weighted_coefficient(model, hand, first, row), hand.coefficients[(second, row)]],
        };
        let (shared, terms): (Vec<usize>, Vec<Vec<f64>>) =
            rows.map(|row| (model.rows[row], term(row))).filter(|(_, term)| !term.contains(&0.0)).unzip();
        products::traced(cell, &format!("N_{{{};{}}}", first + 1, second + 1), terms, shared)
    });
    let worked: Vec<String> = table.examples().take(2).collect();
    let mut formulas = vec![r"N = B P^{-1} B^T,\quad N K + W = 0"];
    formulas.extend(
        model.correlation.is_diagonal().then_some(r"N_{i;i'} = \sum_j B_{i;j}\,B_{i';j}\,\frac{1}{p_j}"),
    );
    writer.add("correlate-normal", &formulas, vec![table]);
    writer.work(worked);
}

fn two_groups(
    writer: &mut Writer,
    groups: &Groups,
    hand: &ByHand,
    labels: &[String],
    residual_labels: &[String],
) {
    let size = residual_labels.len();
    let reduced = DMatrix::from_fn(labels.len(), size + 1, |i, j| {
        let entry = if j < size {
            groups.reduced[(i, j)] / writer.units.sigmas[j]
        } else {
            groups.reduced_misclosures[i]
        };
        entry / hand.condition_units[groups.first_size + i]
    });
    let [first, second] = groups.residuals.each_ref().map(|part| writer.units.residuals(part));
    let tables = vec![
        writer.style.matrix("reduced", labels, &[residual_labels, &["w".into()]].concat(), &reduced),
        writer.by_observation("two-residuals", &["v′", "v″"], |row, angular| {
            vec![writer.small(first[row], angular), writer.small(second[row], angular)]
        }),
    ];
    let formulas = [
        r"\bar{B}_2 = B_2 - N_{21} N_{11}^{-1} B_1,\quad \bar{W}_2 = W_2 - N_{21} N_{11}^{-1} W_1,\quad V = V' + V''",
    ];
    writer.add("two-groups", &formulas, tables);
}
