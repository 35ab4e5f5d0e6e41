//! What every method ends with: the adjusted values and their accuracy.

use super::Writer;
use crate::forms::is_levelled;
use crate::network::Scale;
use crate::network::units::DEGREE;
use crate::report::summary;
use crate::report::table::Cell;
use crate::report::tex::{self, of_cell};
use crate::results::{PointResult, UnitWeightResult};

impl Writer<'_> {
    pub(super) fn adjusted(&mut self) {
        let (result, style, model) = (self.result, self.style, self.course.model);
        let observations =
            self.by_observation("adjusted", &["points", "measured", "v", "adjusted"], |row, angular| {
                let own = &result.observations[model.rows[row]];
                let [measured, adjusted] = [own.value, own.adjusted].map(|value| style.value(value, angular));
                let residual = style.small_cell(own.residual.unwrap_or(0.0), angular);
                let added = tex::with_unit(&residual, &style.unit_name(angular));
                let excess = own.value + own.residual.unwrap_or(0.0) / DEGREE - own.adjusted;
                let turn = if angular { tex::turn_taking_off(excess, style) } else { String::new() };
                let (letter, number) = (self.letter(row), self.number(row));
                let formula = format!(
                    r"\hat{{{letter}}}_{{{number}}} = {letter}_{{{number}}} + v_{{{number}}} = {} {} {}{turn} = {}",
                    of_cell(&measured),
                    if added.starts_with('-') { '-' } else { '+' },
                    added.trim_start_matches('-'),
                    of_cell(&adjusted)
                );
                vec![
                    own.names().join(" ").into(),
                    measured,
                    residual,
                    adjusted.traced(formula, [model.rows[row]]),
                ]
            });
        let heads = summary::coordinate_heads(&result.points, result);
        let heads =
            if is_levelled(model.network) && result.earth.is_none() { ["x", "y", "H"] } else { heads };
        let point = |point: &PointResult| {
            [vec![point.name.as_str().into()], summary::coordinate_cells(point, heads, style)].concat()
        };
        let adjusted = result.points.iter().filter(|point| !point.fixed && point.is_placed());
        let coordinates = style.table("coordinates", &[&["point"][..], &heads].concat(), adjusted.map(point));
        self.add("adjusted", &[], vec![observations, coordinates]);
        self.work_columns(&["adjusted"]);
        if self.course.is_compass {
            self.explain("why.unrounded");
        }
    }

    fn is_plain(&self) -> bool {
        self.course.objective.is_least_squares() && self.result.multi_criteria.is_none()
    }

    /// In the weights of this working.
    fn unit_weight(&self) -> UnitWeightResult {
        let (own, sigma) =
            (self.result.unit_weight, self.units.unit_sigma * self.style.small_unit(self.units.is_angular));
        let constant = self.units.rule.map(|rule| rule.constant);
        UnitWeightResult { error: own.error.map(|error| error * sigma / own.sigma), sigma, constant, ..own }
    }

    fn accuracy_formulas(&self) -> Vec<String> {
        let (result, by_sigma) = (self.result, self.result.scale == Scale::APriori);
        let of_point =
            |factor: &str| match result.points.iter().any(|point| point.has_position() && !point.fixed) {
                true => format!(r"M = {factor}\sqrt{{Q_{{xx}} + Q_{{yy}}}}"),
                false => format!(
                    r"M = {factor}\sqrt{{Q_{{{0}{0}}}}}",
                    if is_levelled(self.course.model.network) { 'H' } else { 'z' }
                ),
            };
        let unit_weight = r"m_0 = \sqrt{\frac{[pvv]}{r}}";
        let scatter =
            r"\operatorname{cov}(X) = \operatorname{cov}(X_2) + \operatorname{E}[(X - X_2)(X - X_2)^T]";
        let mut formulas = match () {
            () if self.course.is_compass => vec![unit_weight.into(), scatter.into()],
            () if self.is_plain() => vec![
                format!(r"{unit_weight},\quad \mu = \frac{{m_0}}{{\sigma_0}}"),
                format!(
                    r"Q = (A^T P A)^{{-1}},\quad {}",
                    of_point(if by_sigma { r"\sigma_0" } else { "m_0" })
                ),
            ],
            () if result.loss.is_some() => vec![
                unit_weight.into(),
                format!(
                    r"\mu = \sqrt{{\frac{{V^T P G\,V}}{{\sigma_0^2\,r}}}},\quad Q = \sigma_0^2\,(A^T P G A)^{{-1}},\quad {}",
                    of_point(r"\mu")
                ),
                scatter.into(),
            ],
            () => {
                let weight = if self.course.choices.accuracy_by_correlates { 'P' } else { 'C' };
                let response =
                    format!(r"F = (A^T {weight} A)^{{-1}} A^T {weight},\quad Q = F P_n^{{-1}} F^T");
                vec![
                    unit_weight.into(),
                    format!(
                        r"\mu = \sqrt{{\frac{{V^T P_n V}}{{r}}}},\quad {response},\quad {}",
                        of_point(r"\mu")
                    ),
                    scatter.into(),
                ]
            }
        };
        if result.functions.iter().any(|function| function.correlate_sigma.is_some()) {
            formulas.push(r"\frac{1}{P_f} = f P^{-1} f^T - f P^{-1} B^T N^{-1} B P^{-1} f^T".into());
        }
        formulas
    }

    fn worked_accuracy(&self) -> Vec<String> {
        let (result, style, units) = (self.result, self.style, &self.units);
        let (unit, redundancy) = (style.unit_name(units.is_angular), result.redundancy);
        let error = self.unit_weight().error.map(|error| error / style.small_unit(units.is_angular));
        let mut worked = Vec::new();
        if let Some(error) = error {
            let [squares, shown] = [
                tex::number(error * error * redundancy as f64),
                tex::with_unit(&style.significant(error, 4), &unit),
            ];
            worked.push(format!(r"m_0 = \sqrt{{\frac{{{squares}}}{{{redundancy}}}}} = {shown}"));
        }
        if self.course.is_compass {
            return worked;
        }
        let mu = result.mu.map(|mu| of_cell(&style.number(mu, 4)));
        worked.extend(error.zip(mu).map(|(error, shown)| match self.is_plain() {
            true => format!(
                r"\mu = \frac{{{}}}{{{}}} = {shown}",
                tex::number(error),
                tex::number(units.unit_sigma)
            ),
            false => format!(
                r"\mu = \sqrt{{\frac{{{}}}{{{redundancy}}}}} = {shown}",
                tex::number(result.mu.unwrap_or(0.0).powi(2) * redundancy as f64)
            ),
        }));
        let factor = match (result.scale, self.is_plain()) {
            (Scale::APosteriori, true) => error,
            (Scale::APosteriori, false) => result.mu,
            (Scale::APriori, is_plain) => is_plain.then_some(units.unit_sigma),
        };
        let first = result
            .points
            .iter()
            .find(|point| !point.fixed && point.position_error.is_some_and(|own| own > 0.0));
        worked.extend(factor.filter(|&factor| factor > 0.0).zip(first).map(|(factor, point)| {
            let errors = if point.ellipse.is_some_and(|own| own.a > 0.0) {
                vec![point.sx, point.sy]
            } else {
                vec![point.sz]
            };
            let cofactors: Vec<String> =
                errors.into_iter().flatten().map(|error| tex::number((error / factor).powi(2))).collect();
            let total = tex::small(point.position_error.unwrap_or(0.0), false, style);
            format!(r"M = {}\sqrt{{{}}} = {total}", tex::number(factor), cofactors.join(" + "))
        }));
        worked
    }

    pub(super) fn accuracy(&mut self) {
        let (result, style) = (self.result, self.style);
        let mut figures: Vec<Vec<Cell>> = summary::unit_weight_rows(self.unit_weight(), style);
        figures.extend(summary::mu_rows(result, style));
        let adjusted: Vec<PointResult> = result.points.iter().filter(|point| !point.fixed).cloned().collect();
        let [expected, published] = summary::points_and_errors(&adjusted, result, style);
        let errors = style.table("unit-error", &["quantity", "value"], figures);
        let formulas = self.accuracy_formulas();
        let formulas: Vec<&str> = formulas.iter().map(String::as_str).collect();
        self.add(
            "accuracy",
            &formulas,
            vec![
                errors,
                expected,
                published,
                summary::shared(result, style),
                summary::functions(&result.functions, style),
            ],
        );
        self.work(self.worked_accuracy());
        if self.course.is_compass {
            self.explain("why.compass-accuracy");
        } else if !self.is_plain() {
            self.explain("why.expected");
            self.explain(if result.loss.is_some() { "why.reweighted" } else { "why.published" });
        }
        if !self.course.model.held.is_empty() && !self.course.is_compass {
            self.explain("why.held-accuracy");
        }
    }
}
