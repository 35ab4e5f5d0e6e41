//! Results as tables, for the command line and the exports.

use super::handout;
use super::table::{Cell, Style, Table};
use super::tex;
use crate::accuracy::functions::FunctionResult;
use crate::conditions::allowed::Traverse;
use crate::diagnostic::catalogue::name_of;
use crate::network::units::AngleUnit;
use crate::network::{Kind, Network};
use crate::results::{
    Adjustment, ConditionResult, CoordinateKind, ExpectedErrors, Intersection, ObservationResult,
    ParameterResult, PointResult, UnitWeightResult,
};

/// Arcseconds. An angle with a smaller error, such as a latitude, needs more than two decimals.
const FINE_ANGLE: f64 = 0.05;

pub fn adjustment(result: &Adjustment, style: Style) -> Vec<Table> {
    if result.model.is_some() {
        return super::typed::tables::results(result, style);
    }
    let global = result
        .quality
        .global_test
        .as_ref()
        .filter(|_| !result.assumed_precision)
        .map(|test| style.term(if test.passed { "passed" } else { "failed" }));
    let in_use = result.observations.iter().filter(|observation| !observation.excluded).count();
    let is_plain =
        result.points.iter().all(|point| !point.mark) && result.observations.iter().all(|own| !own.held);
    let counted = if is_plain { in_use } else { result.redundancy + result.unknowns - result.defect };
    let counts = [
        ("count.observations", count(counted, style)),
        ("count.apart", style.optional((in_use > counted).then(|| (in_use - counted) as f64), 0)),
        ("count.unknowns", count(result.unknowns, style)),
        ("count.defect", count(result.defect, style)),
        ("count.redundancy", count(result.redundancy, style)),
    ];
    let of_objective = [
        (
            "loss",
            result
                .loss
                .map_or_else(Cell::default, |loss| style.term(&format!("loss.{}", name_of(loss))).into()),
        ),
        ("tuning", style.optional(result.tuning, 3)),
        ("objective", style.significant(result.objective, 6)),
        ("error-scale", style.term(&format!("scale.{}", name_of(result.scale))).into()),
        ("global-test", global.unwrap_or_default().into()),
    ];
    let observation = |(index, observation): (usize, &ObservationResult)| {
        let (angular, test) = (observation.kind.is_angular(), observation.test);
        let note = if observation.excluded {
            "left-out"
        } else if observation.held {
            "held"
        } else if result.quality.suspects.first() == Some(&(index + 1)) {
            "suspect"
        } else {
            ""
        };
        let own = [
            observation.residual.map_or_else(Cell::default, |residual| style.small_cell(residual, angular)),
            style.optional((observation.exponent != 2.0).then_some(observation.exponent), 2),
            style.number(observation.redundancy, 3),
            style.optional(test.map(|test| if result.assumed_precision { test.tau } else { test.w }), 2),
            style.term(note).into(),
            style.optional(observation.robust_weight, 3),
        ];
        [measured(index, observation, style), own.to_vec()].concat()
    };
    let statistic = if result.assumed_precision { "τ" } else { "standardised" };
    let columns =
        [MEASURED.as_slice(), &["v", "n", "redundancy-share", statistic, "note", "robust-weight"]].concat();
    let [expected, published] = points_and_errors(&result.points, result, style);
    let mut summary = figures_table("summary", counts, style);
    summary.rows.extend([unit_weight_rows(result.unit_weight, style), mu_rows(result, style)].concat());
    summary.rows.extend(figures_table("summary", of_objective, style).rows);
    let tables = [
        summary,
        expected,
        published,
        shared(result, style),
        style.table("observations", &columns, result.observations.iter().enumerate().map(observation)),
        conditions(result.conditions.as_deref().unwrap_or_default(), style),
        functions(&result.functions, style),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

pub fn count(value: usize, style: Style) -> Cell {
    style.number(value as f64, 0)
}

pub fn figures_table(
    id: &'static str,
    figures: impl IntoIterator<Item = (&'static str, Cell)>,
    style: Style,
) -> Table {
    let stated = figures.into_iter().filter(|figure| !figure.1.text.is_empty());
    style.table(id, &["quantity", "value"], stated.map(|(key, cell)| vec![style.term(key).into(), cell]))
}

/// m₀, and the error of a kilometre where that is another. Each has its unit in its name.
pub(super) fn unit_weight_rows(own: UnitWeightResult, style: Style) -> Vec<Vec<Cell>> {
    let (size, unit) = if own.angular {
        (style.small_unit(true), style.unit_name(true))
    } else {
        (1e-3, style.term("unit.mm"))
    };
    let row = |(key, error): (&str, Option<f64>)| {
        Some(vec![format!("{}, {unit}", style.term(key)).into(), style.number(error? / size, 2)])
    };
    [("unit-weight-error", own.error), ("kilometre-error", own.per_kilometre)]
        .into_iter()
        .filter_map(row)
        .collect()
}

fn mu_term(result: &Adjustment) -> &'static str {
    if result.points.iter().any(|point| point.propagated_error.is_some()) {
        "own-unit-error"
    } else {
        "unit-error"
    }
}

pub(super) fn mu_rows(result: &Adjustment, style: Style) -> Vec<Vec<Cell>> {
    let figures = [(mu_term(result), result.mu), ("expected-unit-error", result.expected_mu)];
    figures_table("unit-error", figures.map(|(key, value)| (key, style.optional(value, 4))), style).rows
}

const MEASURED: [&str; 6] = ["number", "kind", "points", "measured", "unit", "σ"];

fn measured(index: usize, observation: &ObservationResult, style: Style) -> Vec<Cell> {
    let angular = observation.kind.is_angular();
    vec![
        count(index + 1, style),
        style.term(&format!("kind.{}", name_of(observation.kind))).into(),
        observation.names().join(" ").into(),
        style.value(observation.value, angular),
        style.unit_name(angular).into(),
        if observation.held || observation.assumed {
            Cell::default()
        } else {
            style.small_cell(observation.sigma, angular)
        },
    ]
}

/// Away from least squares the expected errors come first, and the published ones under their own name. In least
/// squares the first table has no rows.
pub(crate) fn points_and_errors(shown: &[PointResult], result: &Adjustment, style: Style) -> [Table; 2] {
    let mut published = points(shown, result, style);
    let as_expected = |point: &PointResult| {
        let ExpectedErrors { sx, sy, sz, position_error, ellipse } =
            point.expected.filter(|_| !point.fixed)?;
        point.propagated_error?;
        Some(PointResult {
            sx,
            sy,
            sz,
            position_error: Some(position_error),
            ellipse,
            propagated_error: None,
            ..point.clone()
        })
    };
    let expected = points(&shown.iter().filter_map(as_expected).collect::<Vec<PointResult>>(), result, style);
    if !expected.rows.is_empty() {
        published.title =
            style.term(if result.loss.is_some() { "table.reweighted" } else { "table.published" });
    }
    [Table { id: "expected", title: style.term("table.expected"), ..expected }, published]
}

/// For CSV, where a program may know tables, rows and columns by the places and the names that they were released with.
pub(crate) fn as_released(tables: &mut [Table], style: Style) {
    let rows = ["count.observations", "count.apart", "unit-error", "own-unit-error", "expected-unit-error"]
        .map(|key| (style.term(key), style.term(&format!("released.{}", key.trim_start_matches("own-")))));
    let heads = [("standardised", "w"), ("redundancy-share", "r"), ("H", "z"), ("mH", "mz")]
        .map(|(key, head)| (style.term(key), head.to_owned()));
    let rename = |text: &mut String, names: &[(String, String)]| {
        if let Some((_, released)) = names.iter().find(|(own, _)| own == text) {
            text.clone_from(released);
        }
    };
    let added = ["unit-weight-error", "kilometre-error"].map(|key| style.term(key));
    for table in tables.iter_mut() {
        table.columns.iter_mut().for_each(|head| rename(head, &heads));
        if table.id == "summary" {
            table.rows.iter_mut().for_each(|row| rename(&mut row[0].text, &rows));
            let is_added = |row: &mut Vec<Cell>| added.iter().any(|name| row[0].text.starts_with(name));
            let last: Vec<Vec<Cell>> = table.rows.extract_if(.., is_added).collect();
            table.rows.extend(last);
        }
    }
    if let Some(place) = tables.iter().position(|table| table.id == "expected") {
        tables[place..].rotate_left(1);
        tables[place].title = style.term("table.points");
    }
}

/// The heads of the three columns of coordinates.
pub(super) fn coordinate_heads(points: &[PointResult], result: &Adjustment) -> [&'static str; 3] {
    match result.earth.as_ref().map(|earth| earth.coordinates) {
        _ if !points.iter().any(PointResult::has_position) => ["x", "y", "H"],
        Some(CoordinateKind::Geographic) => ["latitude", "longitude", "H"],
        Some(CoordinateKind::Geocentric) => ["X", "Y", "Z"],
        Some(CoordinateKind::Grid) | None => ["x", "y", "z"],
    }
}

/// A latitude to 0.00001″, which is 0.3 mm.
pub(super) fn coordinate_cells(point: &PointResult, heads: [&str; 3], style: Style) -> Vec<Cell> {
    let angle = |degrees: Option<f64>| degrees.map_or_else(Cell::default, |own| style.angle(own, 5));
    let height = style.optional(if heads[2] == "H" { point.height.or(point.z) } else { point.z }, 4);
    match heads[0] {
        "latitude" => vec![angle(point.latitude), angle(point.longitude), height],
        _ => vec![style.optional(point.x, 4), style.optional(point.y, 4), height],
    }
}

/// Scale, constant and refraction.
pub(super) fn shared(result: &Adjustment, style: Style) -> Table {
    let row = |own: &ParameterResult| {
        let decimals = if own.name == "scale" { 2 } else { 4 };
        let [value, error] = [own.value, own.error()].map(|figure| style.number(figure, decimals));
        vec![style.term(&format!("shared.{}", own.name)).into(), value, error]
    };
    style.table("shared", &["quantity", "value", "shared-error"], result.parameters.iter().map(row))
}

fn points(points: &[PointResult], result: &Adjustment, style: Style) -> Table {
    let heads = coordinate_heads(points, result);
    let row = |point: &PointResult| {
        let ellipse = point.ellipse.filter(|_| !point.fixed);
        let errors = [
            point.sx,
            point.sy,
            point.sz,
            point.position_error,
            point.propagated_error,
            ellipse.map(|e| e.a),
            ellipse.map(|e| e.b),
        ];
        let azimuth = style.optional(
            ellipse.map(|ellipse| {
                ellipse.azimuth * if style.unit.second().0 == 1.0 { 1.0 } else { 400.0 / 360.0 }
            }),
            1,
        );
        std::iter::once(point.name.as_str().into())
            .chain(coordinate_cells(point, heads, style))
            .chain(errors.map(|error| style.optional(error.filter(|_| !point.fixed), 4)))
            .chain([azimuth])
            .collect()
    };
    let errors = match heads {
        [_, _, "H"] if result.earth.is_none() => ["mx", "my", "mH"],
        _ if result.earth.is_some() => ["mN", "mE", "mU"],
        _ => ["mx", "my", "mz"],
    };
    let columns = [&["point"][..], &heads, &errors, &["M", "propagated", "a", "b", "θ"]].concat();
    let mut table = style.table(
        "points",
        &columns,
        points.iter().filter(|point| !point.mark || point.is_placed()).map(row),
    );
    if let Some(projection) = result.earth.as_ref().and_then(|earth| earth.projection.as_ref()) {
        table.title += &format!(" ({projection})");
    }
    table
}

pub fn conditions(conditions: &[ConditionResult], style: Style) -> Table {
    let rows = conditions.iter().enumerate().map(|(index, condition)| {
        let traced = |symbol: &str, worked: &str, value: f64| {
            let in_seconds = tex::small(value, condition.angular, Style { unit: AngleUnit::Dms, ..style });
            let formula =
                tex::chain(&[symbol, worked, &in_seconds, &tex::small(value, condition.angular, style)]);
            style
                .small_cell(value, condition.angular)
                .traced(formula, condition.observations.iter().map(|own| own - 1))
        };
        vec![
            count(index + 1, style),
            condition.name.as_str().into(),
            condition.points.join(" ").into(),
            style.unit_name(condition.angular).into(),
            traced(&format!("w_{{{}}}", index + 1), &condition.worked, condition.misclosure),
            match condition.unjudged {
                true => Cell::default(),
                false => traced(r"w_{\max}", &condition.worked_tolerance, condition.tolerance),
            },
            style.term(if condition.exceeded { "exceeded" } else { "" }).into(),
            style.optional(condition.traverse.map(|traverse| traverse.misclosure), 4),
            condition.traverse.map_or_else(Cell::default, relative_misclosure),
        ]
    });
    style.table(
        "misclosures",
        &[
            "number",
            "condition",
            "points",
            "unit",
            "w",
            "allowed",
            "note",
            "linear-misclosure",
            "relative-misclosure",
        ],
        rows,
    )
}

/// What the allowed values of these conditions rest on, beyond their precisions.
pub(super) fn remarks_on_tolerances(
    network: &Network,
    conditions: &[ConditionResult],
    style: Style,
) -> Vec<String> {
    let stated = || {
        style.sentence("exercise-stated", [("rules", handout::tolerance_rules(network.tolerances, style))])
    };
    let remarks = [
        conditions.iter().any(|own| own.stated_tolerance).then(stated),
        conditions.iter().any(|own| own.unjudged).then(|| style.term("why.unjudged")),
    ];
    remarks.into_iter().flatten().collect()
}

fn relative_misclosure(Traverse { length, misclosure }: Traverse) -> Cell {
    // What prints as zero has no ratio.
    if misclosure < 5e-5 { Cell::default() } else { format!("1/{:.0}", length / misclosure).into() }
}

pub fn functions(functions: &[FunctionResult], style: Style) -> Table {
    let row = |function: &FunctionResult| {
        let error = |sigma: f64| style.significant(sigma / style.small_unit(function.angular), 5);
        vec![
            function.name.as_str().into(),
            function.expression.as_str().into(),
            if function.angular && function.sigma < FINE_ANGLE {
                style.angle(function.value, 5)
            } else {
                style.value(function.value, function.angular)
            },
            if function.angular { style.unit_name(true).into() } else { Cell::default() },
            error(function.sigma),
            error(function.classical_sigma),
            function.correlate_sigma.map_or_else(Cell::default, error),
            function.expected_sigma.map_or_else(Cell::default, error),
        ]
    };
    style.table(
        "functions",
        &[
            "function",
            "expression",
            "value",
            "unit",
            "by-yurshansky",
            "by-gradient",
            "by-correlates",
            "expected-error",
        ],
        functions.iter().map(row),
    )
}

/// What a student is given: control and observations, and nothing that follows from them.
pub fn given(network: &Network, _: &Adjustment, style: Style) -> Vec<Table> {
    vec![handout::points(network, style), handout::observations(network, style)]
}

/// Adds the measured and adjusted values as plain numbers, for a spreadsheet cannot compute with 37°58′22″.
pub(crate) fn add_numeric_values(tables: &mut [Table], result: &Adjustment, style: Style) {
    for table in tables.iter_mut().filter(|table| table.id == "observations") {
        table.columns.extend(["measured-number", "adjusted-number"].map(|key| style.term(key)));
        for (row, own) in table.rows.iter_mut().zip(&result.observations) {
            row.extend([own.value, own.adjusted].map(|value| match own.kind {
                Kind::Quantity => style.significant(value, 12),
                kind => style.number(value, if kind.is_angular() { 8 } else { 5 }),
            }));
        }
    }
}

pub fn intersection(result: &Intersection, style: Style) -> Vec<Table> {
    let figures = [
        ("point", result.name.as_str().into()),
        ("latitude", style.angle(result.latitude, 5)),
        ("longitude", style.angle(result.longitude, 5)),
        ("objective", style.significant(result.objective, 6)),
        ("unit-error", style.optional(result.mu, 4)),
        ("ellipse.a", style.optional(result.ellipse.map(|ellipse| ellipse.a), 4)),
        ("ellipse.b", style.optional(result.ellipse.map(|ellipse| ellipse.b), 4)),
        ("evaluations", count(result.evaluations, style)),
        (
            "ellipse.azimuth",
            result.ellipse.map_or_else(Cell::default, |ellipse| style.angle(ellipse.azimuth, 0)),
        ),
    ];
    let residuals = result
        .controls
        .iter()
        .zip(&result.residuals)
        .map(|(name, &residual)| vec![name.into(), style.number(residual, 4)]);
    let place = |latitude: f64, longitude: f64, objective: f64| {
        vec![style.angle(latitude, 5), style.angle(longitude, 5), style.significant(objective, 6)]
    };
    let alternatives =
        result.alternatives.iter().map(|other| place(other.latitude, other.longitude, other.objective));
    let tables = [
        figures_table("summary", figures, style),
        style.table("residuals", &["point", "v"], residuals),
        style.table("alternatives", &["latitude", "longitude", "Φ"], alternatives),
        functions(&result.functions, style),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}
