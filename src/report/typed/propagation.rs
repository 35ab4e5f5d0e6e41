//! The working of a function's error: its partial derivatives, their sum, two checks, and the way back.

use super::formula::{factor, name, number};
use super::{Solved, tables};
use crate::accuracy::functions::FunctionResult;
use crate::accuracy::propagation::{Propagation, Share};
use crate::expression::{Evaluation, Tape};
use crate::network::typed::{Entry, Formula};
use crate::network::units::RHO;
use crate::report::step::Step;
use crate::report::table::{Cell, Table};
use crate::report::tex;

const DIGITS: usize = 5;

/// A partial derivative, with angles in radians.
struct Partial {
    variable: usize,
    value: f64,
}

impl Solved<'_> {
    pub(super) fn propagation_steps(&self) -> Vec<Step> {
        let formulas = self.typed().functions.iter().filter(|own| !self.typed().is_by_row(&own.expression));
        let step = |(formula, result): (&Formula, &FunctionResult)| {
            result.propagation.as_ref().map(|propagation| self.propagation(formula, result, propagation))
        };
        formulas.zip(&self.result.functions).filter_map(step).collect()
    }

    /// Those of every function, each under a name such as `∂a/∂b`, with angles in radians.
    pub fn derivatives(&self) -> Vec<(String, f64)> {
        let (typed, mut all) = (self.typed(), Vec::new());
        for formula in typed.functions.iter().filter(|own| !typed.is_by_row(&own.expression)) {
            let named = |own: Partial| {
                (format!("∂{}/∂{}", formula.name, typed.variables[own.variable].name), own.value)
            };
            all.extend(self.partials(formula, formula.expression.is_angle()).into_iter().map(named));
        }
        all
    }

    fn partials(&self, formula: &Formula, is_angle: bool) -> Vec<Partial> {
        let (typed, tape, mut evaluation) =
            (self.typed(), Tape::new(&formula.expression), Evaluation::default());
        tape.run(|variable| self.state.shared[variable], &mut evaluation);
        let radian = |angular: bool| if angular { 1_f64.to_degrees() } else { 1.0 };
        let varying = tape
            .derivatives(&evaluation)
            .filter(|&(own, _)| !matches!(typed.entry(own, None), Some(Entry::Exact(_))));
        let partial = |(variable, slope): (usize, f64)| Partial {
            variable,
            value: slope * radian(typed.variables[variable].angular) / radian(is_angle),
        };
        varying.map(partial).collect()
    }

    fn propagation(&self, formula: &Formula, result: &FunctionResult, propagation: &Propagation) -> Step {
        let (style, symbol, angular) = (self.style, name(&formula.name), result.angular);
        let is_direct = self.typed().equations.is_empty() && self.network().correlations.is_empty();
        let law = match is_direct {
            true => format!(
                r"m_{{{symbol}}}^2 = \sum \left(\frac{{\partial {symbol}}}{{\partial l_i}} m_i\right)^2"
            ),
            false => format!(
                r"m_{{{symbol}}}^2 = \sum_i \sum_j \frac{{\partial {symbol}}}{{\partial x_i}} \frac{{\partial {symbol}}}{{\partial x_j}} K_{{ij}}"
            ),
        };
        let mut tables = vec![self.shares(result, propagation), self.estimates(result, propagation)];
        tables.extend(propagation.wanted.map(|wanted| self.needed(result, propagation, wanted)));
        let mut step = self.step("propagation", &[self.printer().function(formula), law], tables);
        step.title = format!("{} {}", step.title, formula.name);

        let partials = self.partials(formula, angular);
        let has_angles = angular || partials.iter().any(|own| self.typed().variables[own.variable].angular);
        let remarks = [
            ("why.radians", has_angles),
            ("why.covariances", !is_direct),
            ("why.needed", propagation.wanted.is_some()),
        ];
        remarks.iter().filter(|(_, applies)| *applies).for_each(|(key, _)| step.explain(&style.term(key)));

        let value = tex::of_cell(&tables::value(result.value, result.sigma, angular, style));
        step.work([format!("{symbol} = {value}")], style);
        let derivative = |own: &Partial| {
            let written = self.printer().derivative(&symbol, &formula.expression, own.variable, angular);
            let figure = format!(" = {}", number(own.value, DIGITS));
            if written.ends_with(&figure) { written } else { written + &figure }
        };
        step.work(partials.iter().map(derivative), style);
        let error =
            tex::with_unit(&tables::small(result.sigma, angular, style), &tables::unit(angular, style).text);
        let variance = number((result.sigma / style.small_unit(angular)).powi(2), 4);
        let sum = || format!("m_{{{symbol}}}^2 = {} = {variance}", self.squares(&partials, angular));
        step.work(is_direct.then(sum).into_iter().chain([format!("m_{{{symbol}}} = {error}")]), style);
        step
    }

    /// ρ turns an angle's error into radians, and the result back.
    fn squares(&self, partials: &[Partial], is_angle: bool) -> String {
        let rho = number((RHO / self.style.small_unit(true)).round(), 6);
        let term = |own: &Partial| {
            let Some(Entry::Measured(index)) = self.typed().entry(own.variable, None) else { return None };
            let (observation, slope) = (&self.network().observations[index], number(own.value, DIGITS));
            let angular = observation.kind.is_angular();
            let sigma = factor(observation.sigma / self.style.small_unit(angular), DIGITS);
            Some(match (angular, is_angle) {
                (true, false) => format!(r"\left({slope} \cdot \frac{{{sigma}}}{{{rho}}}\right)^2"),
                (false, true) => format!(r"({slope} \cdot {sigma} \cdot {rho})^2"),
                _ => format!(r"({slope} \cdot {sigma})^2"),
            })
        };
        let terms: Vec<String> = partials.iter().filter_map(term).collect();
        if terms.is_empty() { "0".into() } else { terms.join(" + ") }
    }

    /// The σ of a named measurement, or one that it needs, with its unit.
    fn sigma_of(&self, share: &Share, sigma: impl Fn(f64) -> Option<f64>) -> Cell {
        let own = share.observation.map(|number| &self.network().observations[number - 1]);
        let cell =
            own.and_then(|own| Some(tables::small(sigma(own.sigma)?, own.kind.is_angular(), self.style)));
        cell.unwrap_or_default()
    }

    fn unit_of(&self, share: &Share) -> Cell {
        let is_angular =
            share.observation.is_some_and(|number| self.network().observations[number - 1].kind.is_angular());
        tables::unit(is_angular, self.style)
    }

    fn shares(&self, result: &FunctionResult, propagation: &Propagation) -> Table {
        let style = self.style;
        let row = |share: &Share| {
            let alone = (share.part >= 0.0)
                .then(|| tables::small(propagation.linear * share.part.sqrt(), result.angular, style));
            let part = style.number(100.0 * share.part, 1);
            vec![
                share.name.as_str().into(),
                self.sigma_of(share, Some),
                self.unit_of(share),
                alone.unwrap_or_default(),
                part,
            ]
        };
        style.table(
            "shares",
            &["quantity", "σ", "unit", "own-effect", "variance-share"],
            propagation.shares.iter().map(row),
        )
    }

    fn estimates(&self, result: &FunctionResult, propagation: &Propagation) -> Table {
        let style = self.style;
        let estimates = [
            (style.term("by-derivatives"), Some(propagation.linear)),
            (style.term("by-differences"), Some(propagation.yurshansky)),
            (
                style.sentence("by-simulation", [("count", propagation.trials.to_string())]),
                propagation.simulated,
            ),
        ];
        let row = |(way, error): (String, Option<f64>)| {
            let error =
                error.filter(|own| own.is_finite()).map(|own| tables::small(own, result.angular, style));
            vec![
                way.into(),
                error.unwrap_or_else(|| style.term("undefined").into()),
                tables::unit(result.angular, style),
            ]
        };
        style.table("estimates", &["way", "m", "unit"], estimates.into_iter().map(row))
    }

    fn needed(&self, result: &FunctionResult, propagation: &Propagation, wanted: f64) -> Table {
        let style = self.style;
        let factor = wanted / propagation.linear * self.result.mu.filter(|_| self.is_scaled()).unwrap_or(1.0);
        let row = |share: &Share| {
            let in_proportion = match share.observation {
                Some(_) => self.sigma_of(share, |sigma| Some(sigma * factor)),
                None => format!("σ × {}", style.significant(factor, 3).text).into(),
            };
            let alone = match share.needed_equally.and(Some(share.needed_alone)) {
                Some(None) => style.term("not-enough").into(),
                _ => self.sigma_of(share, |_| share.needed_alone),
            };
            vec![
                share.name.as_str().into(),
                self.sigma_of(share, |_| share.needed_equally),
                in_proportion,
                alone,
                self.unit_of(share),
            ]
        };
        let columns = ["quantity", "needed-equally", "needed-in-proportion", "needed-alone", "unit"];
        let error =
            tables::small(wanted, result.angular, style).text + &tables::unit(result.angular, style).text;
        Table {
            title: style.sentence("table.needed", [("error", error)]),
            ..style.table("needed", &columns, propagation.shares.iter().map(row))
        }
    }

    pub(super) fn is_scaled(&self) -> bool {
        self.result.scale == crate::network::Scale::APosteriori
    }
}
