//! The data and the results of a typed model as tables. Only angles have a unit.

use crate::accuracy::functions::FunctionResult;
use crate::diagnostic::catalogue::name_of;
use crate::diagnostic::decimals::with_digits;
use crate::network::typed::{Entry, TypedModel};
use crate::network::units::DEGREE;
use crate::network::{Network, Observation};
use crate::report::summary::{count, figures_table};
use crate::report::table::{Cell, Style, Table, decimals_for};
use crate::results::{Adjustment, ObservationResult, ParameterResult, RowResult};

/// Down to the third digit of `error`. An exact value has ten digits.
pub fn value(value: f64, error: f64, angular: bool, style: Style) -> Cell {
    let error = error.max(1e-12 * value.abs() * if angular { DEGREE } else { 1.0 });
    match () {
        () if angular => style.angle(value, decimals_for(error, 3).clamp(1, 4)),
        () if error > 1e-10 && value.abs() < 1e15 => style.number(value, decimals_for(error, 3)),
        () => style.significant(value, ((value.abs() / error).log10() + 3.0).clamp(4.0, 15.0) as usize),
    }
}

/// An error or a residual, given in arcseconds if it is an angle.
pub fn small(value: f64, angular: bool, style: Style) -> Cell {
    style.significant(value / style.small_unit(angular), 4)
}

/// The same to the third digit of `size`, so that a column of them lines up.
pub fn small_like(value: f64, size: f64, angular: bool, style: Style) -> Cell {
    self::value(value / style.small_unit(angular), size / style.small_unit(angular), false, style)
}

pub fn unit(angular: bool, style: Style) -> Cell {
    if angular { style.unit_name(true).into() } else { Cell::default() }
}

/// With the digits that it was typed with.
pub fn typed(value: f64, angular: bool, style: Style) -> Cell {
    match angular {
        true => {
            style.angle(value, if (value * DEGREE - (value * DEGREE).round()).abs() < 1e-6 { 0 } else { 2 })
        }
        false => Cell { text: style.marks.localise(with_digits(value, 14)), ..style.number(value, 0) },
    }
}

/// Gives back the last zeros that plain numbers were typed with: each gets as many decimals as any in its column.
pub fn with_even_decimals(mut table: Table, style: Style) -> Table {
    const MOST_DECIMALS: usize = 8;
    let decimals = |cell: &Cell| {
        let is_plain =
            cell.value.is_some() && cell.text.chars().all(|own| own.is_ascii_digit() || "-.,".contains(own));
        is_plain.then(|| cell.text.split_once(['.', ',']).map_or(0, |parts| parts.1.len()))
    };
    for column in 1..table.columns.len() {
        let most = table.rows.iter().filter_map(|row| decimals(&row[column])).max();
        let Some(most) = most.filter(|&most| most <= MOST_DECIMALS) else { continue };
        for cell in table.rows.iter_mut().map(|row| &mut row[column]) {
            if decimals(cell).is_some_and(|own| own < most) {
                *cell = style.optional(cell.value, most);
            }
        }
    }
    table
}

fn stated_sigma(own: &Observation, style: Style) -> Cell {
    if own.assumed {
        Cell::default()
    } else {
        typed(
            with_digits(own.sigma / style.small_unit(own.kind.is_angular()), 4).parse().unwrap_or(0.0),
            false,
            style,
        )
    }
}

/// The named measurements, the table, and the starts and correlations that are given.
pub fn given(network: &Network, model: &TypedModel, style: Style) -> Vec<Table> {
    let cells = |entry: Entry, angular: bool| match entry {
        Entry::Exact(value) | Entry::Given { value, .. } => {
            [typed(value, angular, style), Cell::default(), Cell::default()]
        }
        Entry::Wanted => ["?".into(), Cell::default(), Cell::default()],
        Entry::Measured(index) => {
            let own = &network.observations[index];
            let sigma = if model.open.contains(&index) { "?".into() } else { stated_sigma(own, style) };
            let weight =
                own.weighting.weight.filter(|_| own.assumed).map(|weight| typed(weight, false, style));
            [typed(own.as_in_source(own.value), angular, style), sigma, weight.unwrap_or_default()]
        }
    };
    let singles =
        model.variables[model.starts.len()..].iter().zip(&model.singles).map(|(variable, &entry)| {
            let [value, sigma, weight] = cells(entry, variable.angular);
            let unit = unit(variable.angular && !sigma.text.is_empty(), style);
            vec![variable.name.as_str().into(), value, sigma, unit, weight]
        });
    let mut heads = vec![style.term("row")];
    for own in model.columns() {
        let unit = if own.angular { format!(", {}", style.unit_name(true)) } else { String::new() };
        heads.extend([own.name.clone(), format!("σ {}{unit}", own.name), format!("p {}", own.name)]);
    }
    let rows = model.rows.iter().enumerate().map(|(row, data)| {
        let own =
            data.cells.iter().zip(model.columns()).flat_map(|(&entry, column)| cells(entry, column.angular));
        [model.row_name(row).into()].into_iter().chain(own).collect()
    });
    let starts = model.variables.iter().zip(&model.starts).filter_map(|(variable, start)| {
        Some(vec![variable.name.as_str().into(), typed((*start)?, variable.angular, style)])
    });
    let correlations = network.correlations.iter().map(|pair| {
        let [i, j] = [pair.first, pair.second].map(|index| model.observation_name(index).into());
        vec![i, j, typed(pair.coefficient, false, style)]
    });
    vec![
        style.table("measurements", &["quantity", "measured", "σ", "unit", "p"], singles),
        with_even_decimals(style.titled("data", heads, rows), style),
        style.table("starts", &["quantity", "value"], starts),
        style.table("correlations", &["i", "j", "R"], correlations),
    ]
}

const ERRORS: [&str; 5] = ["m", "expected-error", "published-error", "interval", "unit"];

fn errors(sigma: f64, expected: Option<f64>, angular: bool, result: &Adjustment, style: Style) -> Vec<Cell> {
    let margin = result.model.as_ref().map(|model| model.interval_factor * expected.unwrap_or(sigma));
    let figures = [Some(sigma).filter(|_| expected.is_none()), expected, expected.and(Some(sigma)), margin];
    let cell = |own: Option<f64>| own.map_or_else(Cell::default, |own| small(own, angular, style));
    figures.into_iter().map(cell).chain([unit(angular, style)]).collect()
}

fn with_errors(
    id: &'static str,
    first: &[&str],
    rows: Vec<Vec<Cell>>,
    result: &Adjustment,
    style: Style,
) -> Table {
    let mut table = style.table(id, &[first, &ERRORS].concat(), rows);
    let percent = style.language.localise(with_digits(100.0 * result.quality.confidence, 4));
    let interval = table.columns.iter_mut().filter(|head| **head == style.term("interval"));
    interval.for_each(|head| *head = format!("± ({percent} %)"));
    table
}

pub fn parameters(result: &Adjustment, style: Style) -> Table {
    let row = |own: &ParameterResult| {
        let named = vec![own.name.as_str().into(), value(own.value, own.resolution, own.angular, style)];
        [named, errors(own.sigma, own.expected_sigma, own.angular, result, style)].concat()
    };
    with_errors(
        "parameters",
        &["quantity", "value"],
        result.parameters.iter().map(row).collect(),
        result,
        style,
    )
}

pub fn functions(result: &Adjustment, style: Style) -> Table {
    let row = |own: &FunctionResult| {
        let shown = value(own.value, own.expected_sigma.unwrap_or(own.sigma), own.angular, style);
        let named = vec![own.name.as_str().into(), own.expression.as_str().into(), shown];
        [named, errors(own.sigma, own.expected_sigma, own.angular, result, style)].concat()
    };
    with_errors(
        "functions",
        &["function", "expression", "value"],
        result.functions.iter().map(row).collect(),
        result,
        style,
    )
}

/// The values that are found row by row, each with its error.
pub fn rows(result: &Adjustment, style: Style) -> Table {
    let rows = result.model.as_ref().map_or(&[][..], |model| &model.rows);
    let mut columns: Vec<&ParameterResult> = Vec::new();
    for own in rows.iter().flat_map(|row| &row.values) {
        columns.extend(columns.iter().all(|known| known.name != own.name).then_some(own));
    }
    let heads = columns.iter().flat_map(|own| {
        let unit = if own.angular { format!(", {}", style.unit_name(true)) } else { String::new() };
        [own.name.clone(), format!("m {}{unit}", own.name)]
    });
    let row = |row: &RowResult| {
        let cells =
            columns.iter().flat_map(|column| match row.values.iter().find(|own| own.name == column.name) {
                Some(own) => [
                    value(own.value, own.error(), own.angular, style),
                    small(own.error(), own.angular, style),
                ],
                None => Default::default(),
            });
        [row.name.as_str().into()].into_iter().chain(cells).collect()
    };
    style.titled("rows", [style.term("row")].into_iter().chain(heads).collect(), rows.iter().map(row))
}

/// The size of a measurement's error, as stated or else as found.
pub fn size_of(own: &ObservationResult, result: &Adjustment) -> f64 {
    let found = result.unit_weight.error.map(|error| error / result.unit_weight.sigma);
    own.sigma * found.filter(|&mu| own.assumed && mu > 0.0).unwrap_or(1.0)
}

pub fn observations(result: &Adjustment, style: Style) -> Table {
    let row = |(index, own): (usize, &ObservationResult)| {
        let (angular, size) = (own.kind.is_angular(), size_of(own, result));
        let note = match () {
            () if own.excluded => "left-out",
            () if result.quality.suspects.first() == Some(&(index + 1)) => "suspect",
            () => "",
        };
        vec![
            count(index + 1, style),
            own.name.clone().unwrap_or_default().into(),
            typed(own.value, angular, style),
            if own.assumed { Cell::default() } else { small(own.sigma, angular, style) },
            small_like(own.residual.unwrap_or(0.0), size, angular, style),
            unit(angular, style),
            value(own.adjusted, size, angular, style),
            style.optional((own.exponent != 2.0).then_some(own.exponent), 2),
            style.number(own.redundancy, 3),
            style.optional(own.test.map(|test| if result.assumed_precision { test.tau } else { test.w }), 2),
            style.term(note).into(),
            style.optional(own.robust_weight, 3),
        ]
    };
    let statistic = if result.assumed_precision { "τ" } else { "standardised" };
    let columns = [
        "number",
        "quantity",
        "measured",
        "σ",
        "v",
        "unit",
        "adjusted",
        "n",
        "redundancy-share",
        statistic,
        "note",
        "robust-weight",
    ];
    style.table("observations", &columns, result.observations.iter().enumerate().map(row))
}

pub fn results(result: &Adjustment, style: Style) -> Vec<Table> {
    let significant = |own: Option<f64>| own.map_or_else(Cell::default, |own| style.significant(own, 6));
    let global = result.quality.global_test.as_ref().filter(|_| !result.assumed_precision);
    let is_own = result.observations.iter().any(|own| own.exponent != 2.0) || result.loss.is_some();
    let figures = [
        ("count.observations", count(result.observations.iter().filter(|own| !own.excluded).count(), style)),
        ("count.unknowns", count(result.unknowns, style)),
        ("count.redundancy", count(result.redundancy, style)),
        (if is_own { "own-unit-error" } else { "unit-error" }, significant(result.mu)),
        ("expected-unit-error", significant(result.expected_mu)),
        (
            "loss",
            result.loss.map(|loss| style.term(&format!("loss.{}", name_of(loss)))).unwrap_or_default().into(),
        ),
        ("tuning", style.optional(result.tuning, 3)),
        ("objective", significant(result.mu.and(Some(result.objective)))),
        ("error-scale", style.term(&format!("scale.{}", name_of(result.scale))).into()),
        (
            "global-test",
            global
                .map(|test| style.term(if test.passed { "passed" } else { "failed" }))
                .unwrap_or_default()
                .into(),
        ),
    ];
    let tables = [
        figures_table("summary", figures, style),
        parameters(result, style),
        functions(result, style),
        rows(result, style),
        observations(result, style),
    ];
    tables
        .into_iter()
        .chain(super::series::tables(result, style))
        .filter(|table| !table.rows.is_empty())
        .collect()
}
