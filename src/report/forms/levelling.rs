//! A levelling network in h and H: its loops against their tolerances, its lines, its heights and their errors.
//! Misclosures, residuals and errors are in millimetres.

use crate::forms::weights::{self, LineSize, Rule, UnitWeight};
use crate::network::Network;
use crate::report::step::Step;
use crate::report::summary::{self, count};
use crate::report::table::{Cell, Style, Table};
use crate::report::tex::{self, cell_as_factor, of_cell};
use crate::results::{Adjustment, ConditionResult, ObservationResult, PointResult};

const MILLIMETRES: f64 = 1e3;

struct Printer<'a> {
    network: &'a Network,
    result: &'a Adjustment,
    unit: UnitWeight,
    style: Style,
}

pub fn steps(
    network: &Network,
    result: &Adjustment,
    conditions: &[ConditionResult],
    style: Style,
) -> Vec<Step> {
    let unit = UnitWeight::new(network, result.unit_weight.constant.or(Some(1.0)));
    let printer = Printer { network, result, unit, style };
    let mut steps: Vec<Step> =
        (!conditions.is_empty()).then(|| printer.misclosures(conditions)).into_iter().collect();
    steps.extend([printer.lines(), printer.heights()]);
    steps
}

/// The rule for the weights, with its constant.
pub fn weight_formula(Rule { size, constant }: Rule) -> String {
    let letter = if size == LineSize::Length { 'L' } else { 'n' };
    format!(r"p_i = \frac{{c}}{{{letter}_i}},\quad c = {}", tex::number(constant))
}

impl Printer<'_> {
    fn millimetres(&self, cell: &Cell) -> String {
        tex::with_unit(cell, &self.style.term("unit.mm"))
    }

    fn misclosures(&self, conditions: &[ConditionResult]) -> Step {
        let style = self.style;
        let row = |(index, own): (usize, &ConditionResult)| {
            let traced = |cell: Cell, symbol: String, worked: &str| {
                let formula = format!(
                    r"{symbol} = {worked} = {}",
                    tex::with_unit(
                        &style.number(cell.value.unwrap_or(0.0) / MILLIMETRES, 4),
                        &style.term("unit.m")
                    )
                );
                cell.traced(formula, own.observations.iter().map(|number| number - 1))
            };
            let allowed = || {
                traced(
                    style.number(own.tolerance * MILLIMETRES, 1),
                    r"w_{\max}".into(),
                    &own.worked_tolerance,
                )
            };
            vec![
                count(index + 1, style),
                own.name.as_str().into(),
                own.points.join(" – ").into(),
                style.optional(own.kilometres, 2),
                traced(
                    style.signed(own.misclosure * MILLIMETRES, 1),
                    format!("w_{{{}}}", index + 1),
                    &own.worked,
                ),
                if own.unjudged { Cell::default() } else { allowed() },
                style.term(if own.exceeded { "exceeded" } else { "" }).into(),
            ]
        };
        let columns = ["number", "condition", "points", "kilometres", "misclosure-mm", "allowed-mm", "note"];
        let table = Table {
            title: style.term("step.misclosures"),
            ..style.table("loops", &columns, conditions.iter().enumerate().map(row))
        };
        let mut step = Step::new("misclosures", &[], vec![table], style);
        step.work_columns(&["misclosure-mm", "allowed-mm"], style);
        summary::remarks_on_tolerances(self.network, conditions, style)
            .iter()
            .for_each(|remark| step.explain(remark));
        step
    }

    fn weight(&self, own: &ObservationResult) -> Option<f64> {
        (!own.held).then(|| (self.unit.sigma / own.sigma).powi(2))
    }

    fn in_use(&self) -> impl Iterator<Item = (usize, &ObservationResult)> {
        self.result.observations.iter().enumerate().filter(|(_, own)| !own.excluded)
    }

    fn weighted_square(&self, own: &ObservationResult) -> f64 {
        self.weight(own).unwrap_or(0.0) * (own.residual.unwrap_or(0.0) * MILLIMETRES).powi(2)
    }

    fn line(&self, index: usize, own: &ObservationResult) -> Vec<Cell> {
        let (style, source, number) = (self.style, &self.network.observations[index], index + 1);
        let weight = self.weight(own).map_or_else(
            || style.term("held").into(),
            |weight| {
                let by_rule = self
                    .unit
                    .rule
                    .and_then(|rule| Some([rule.constant, rule.size.of(source)?].map(tex::number)));
                let by_sigmas = || {
                    [self.unit.sigma, own.sigma]
                        .map(|sigma| format!("{}^2", tex::number(sigma * MILLIMETRES)))
                };
                let ([above, below], cell) =
                    (by_rule.unwrap_or_else(by_sigmas), style.significant(weight, 3));
                let formula = format!(r"p_{{{number}}} = \frac{{{above}}}{{{below}}} = {}", of_cell(&cell));
                cell.traced(formula, [index])
            },
        );
        let (measured, adjusted) = (style.signed(own.value, 4), style.signed(own.adjusted, 4));
        let residual = own.residual.unwrap_or(0.0);
        let (shown, square) =
            (style.signed(residual * MILLIMETRES, 1), style.number(self.weighted_square(own), 2));
        let sum = format!(
            r"\hat{{h}}_{{{number}}} = {} + {} = {}",
            of_cell(&measured),
            cell_as_factor(&style.number(residual, 4)),
            of_cell(&adjusted)
        );
        let product = format!(
            r"p_{{{number}}} v_{{{number}}}^2 = {} \cdot {}^2 = {}",
            tex::number(self.weight(own).unwrap_or(0.0)),
            cell_as_factor(&style.number(residual * MILLIMETRES, 3)),
            of_cell(&square)
        );
        vec![
            count(number, style),
            own.names().join(" – ").into(),
            style.optional(source.weighting.kilometres, 2),
            style.optional(source.weighting.set_ups, 0),
            weight,
            measured,
            shown,
            adjusted.traced(sum, [index]),
            square.traced(product, [index]),
        ]
    }

    fn lines(&self) -> Step {
        let style = self.style;
        let mut rows: Vec<Vec<Cell>> = self.in_use().map(|(index, own)| self.line(index, own)).collect();
        let mut sums = vec![Cell::default(); 9];
        sums[0] = "Σ".into();
        sums[2] = style.optional(weights::total(self.network, LineSize::Length), 2);
        sums[3] = style.optional(weights::total(self.network, LineSize::SetUps), 0);
        sums[8] = style.number(self.in_use().map(|(_, own)| self.weighted_square(own)).sum(), 2);
        rows.push(sums);
        let columns =
            ["number", "levelled-line", "L-km", "n-set-ups", "p", "h-measured", "v-mm", "h-adjusted", "pvv"];
        let weights =
            self.unit.rule.map_or_else(|| r"p_i = \frac{\sigma_0^2}{\sigma_i^2}".into(), weight_formula);
        let formula = format!(r"{weights},\quad \hat{{h}}_i = h_i + v_i");
        let mut step =
            Step::new("levelling", &[&formula], vec![style.table("levelling", &columns, rows)], style);
        step.work_columns(&["p", "h-adjusted", "pvv"], style);
        step
    }

    fn heights(&self) -> Step {
        let (style, found) = (self.style, self.result.unit_weight);
        let point = |own: &PointResult| {
            let error = own.sz.filter(|_| !own.fixed).map(|error| error * MILLIMETRES);
            let note = style.term(if own.fixed { "role.fixed" } else { "" });
            Some(vec![
                own.name.as_str().into(),
                style.number(own.z?, 4),
                style.optional(error, 1),
                note.into(),
            ])
        };
        let heights = style.table(
            "heights",
            &["point", "H-m", "height-error", "note"],
            self.result.points.iter().filter_map(point),
        );
        let errors =
            style.table("unit-error", &["quantity", "value"], summary::unit_weight_rows(found, style));
        let Some(error) = found.error.map(|own| style.number(own * MILLIMETRES, 2)) else {
            return Step::new("heights", &[], vec![heights], style);
        };
        let squares = self.result.redundancy as f64 * error.value.unwrap_or(0.0).powi(2);
        let mut formula = r"m_0 = \sqrt{\frac{[pvv]}{r}}".to_owned();
        let mut worked = vec![format!(
            r"m_0 = \sqrt{{\frac{{{}}}{{{}}}}} = {}",
            of_cell(&style.number(squares, 2)),
            self.result.redundancy,
            self.millimetres(&error)
        )];
        if let Some((rule, per_kilometre)) = self.unit.rule.zip(found.per_kilometre) {
            let [set_ups, length] = [LineSize::SetUps, LineSize::Length]
                .map(|size| tex::number(weights::total(self.network, size).unwrap_or(0.0)));
            let [letters, figures] = [["c", "[n]", "[L]"], [&tex::number(rule.constant), &set_ups, &length]]
                .map(|[c, set_ups, length]| match rule.size {
                    LineSize::Length => format!(r"\sqrt{{\frac{{1}}{{{c}}}}}"),
                    LineSize::SetUps => format!(r"\sqrt{{\frac{{{set_ups}}}{{{c} \cdot {length}}}}}"),
                });
            let symbol = format!(r"m_{{\text{{{}}}}}", style.term("unit.km"));
            formula += &format!(r",\quad {symbol} = m_0{letters}");
            worked.push(format!(
                r"{symbol} = {}{figures} = {}",
                of_cell(&error),
                self.millimetres(&style.number(per_kilometre * MILLIMETRES, 2))
            ));
        }
        let mut step = Step::new("heights", &[&formula], vec![heights, errors], style);
        step.work(worked, style);
        step
    }
}
