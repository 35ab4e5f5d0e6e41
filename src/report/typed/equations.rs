//! The working of a typed model's adjustment: parametric, by conditions, or by conditions with unknowns.

use nalgebra::{DMatrix, DVector};

use super::formula::{factor, name, number};
use super::linearised::{Linearised, Normal};
use super::{Solved, tables};
use crate::model::typed::Instance;
use crate::report::step::Step;
use crate::report::table::{Cell, Table};
use crate::report::tex;

const DIGITS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Parametric,
    Conditions,
    General,
}

fn beside(matrix: &DMatrix<f64>, last: &DVector<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(last.nrows(), matrix.ncols() + 1, |row, column| {
        if column < matrix.ncols() { matrix[(row, column)] } else { last[row] }
    })
}

fn texts(formulas: &[&str]) -> Vec<String> {
    formulas.iter().map(|own| own.to_string()).collect()
}

struct Writer<'a> {
    solved: &'a Solved<'a>,
    own: Linearised,
    form: Form,
    /// Of the equations, the corrections and the residuals.
    equations: Vec<String>,
    corrections: Vec<String>,
    residuals: Vec<String>,
}

impl Solved<'_> {
    /// Such as `2`, or `1[P7]` for the copy of the first equation for a row.
    pub fn equation_label(&self, instance: &Instance) -> String {
        let (typed, number) = (self.typed(), instance.equation + 1);
        match instance.row {
            Some(row) if typed.equations.len() == 1 => typed.row_name(row),
            Some(row) => format!("{number}[{}]", typed.row_name(row)),
            None => number.to_string(),
        }
    }

    pub(super) fn adjustment_steps(&self) -> Vec<Step> {
        let (own, typed) = (self.linearised(), self.typed());
        let form = match () {
            () if own.is_parametric => Form::Parametric,
            () if own.unknowns.is_empty() => Form::Conditions,
            () => Form::General,
        };
        let writer = Writer {
            solved: self,
            form,
            equations: own.instances.iter().map(|instance| self.equation_label(instance)).collect(),
            corrections: own
                .unknowns
                .iter()
                .map(|&variable| format!("δ{}", typed.variables[variable].name))
                .collect(),
            residuals: self
                .sensitivity
                .model
                .rows
                .iter()
                .map(|&index| format!("v {}", typed.observation_name(index)))
                .collect(),
            own,
        };
        let normal = writer.own.normal();
        let mut steps =
            vec![writer.linearisation(), writer.solution(normal.as_ref()), writer.residuals(normal.as_ref())];
        steps.extend(
            [writer.accuracy(), writer.tests()]
                .into_iter()
                .filter(|step| !step.tables.is_empty() || !step.worked.is_empty()),
        );
        steps
    }
}

impl Writer<'_> {
    fn matrix(
        &self,
        id: &'static str,
        rows: &[String],
        columns: &[String],
        last: (&str, &DVector<f64>),
        matrix: &DMatrix<f64>,
    ) -> Table {
        self.solved.style.matrix_to(
            DIGITS,
            id,
            rows,
            &[columns, &[last.0.to_owned()]].concat(),
            &beside(matrix, last.1),
        )
    }

    fn derivatives(&self) -> Vec<String> {
        let (typed, printer) = (self.solved.typed(), self.solved.printer());
        let varies = |variable: &usize| {
            self.own.unknowns.contains(variable) || typed.places.iter().any(|own| own.variable == *variable)
        };
        let mut formulas = Vec::new();
        for (place, equation) in typed.equations.iter().enumerate() {
            let (symbol, expression) = match equation.subject().filter(|_| self.form == Form::Parametric) {
                Some(subject) => (name(&typed.variables[subject].name), equation.sides[1].clone()),
                None => (format!("f_{{{}}}", place + 1), equation.difference()),
            };
            formulas.extend(
                (self.form != Form::Parametric).then(|| format!("{symbol} = {}", printer.latex(&expression))),
            );
            let each = expression.variables().into_iter().filter(varies);
            let derivatives: Vec<String> = each
                .map(|own| printer.derivative(&symbol, &expression, own, equation.is_angular()))
                .collect();
            formulas.extend((!derivatives.is_empty()).then(|| derivatives.join(r",\quad ")));
        }
        formulas
    }

    fn linearisation(&self) -> Step {
        let (solved, own, style) = (self.solved, &self.own, self.solved.style);
        let start = |(&variable, &value): (&usize, &f64)| {
            let variable = &solved.typed().variables[variable];
            vec![format!("{}⁰", variable.name).into(), tables::typed(value, variable.angular, style)]
        };
        let mut tables = vec![style.table(
            "starts",
            &["quantity", "value"],
            own.unknowns.iter().zip(&own.starts).map(start),
        )];
        let with_misclosures = |id: &'static str, columns: &[String], matrix: &DMatrix<f64>| {
            self.matrix(id, &self.equations, columns, ("w", &own.misclosures), matrix)
        };
        let (id, formulas) = match self.form {
            Form::Parametric => {
                tables.push(self.matrix(
                    "model-a-l",
                    &self.equations,
                    &self.corrections,
                    ("L", &-&own.misclosures),
                    &-&own.a,
                ));
                ("model-parametric", r"v = A \delta x + L,\quad L = f(x^0) - l")
            }
            Form::Conditions => {
                tables.push(with_misclosures("model-b-w", &self.residuals, &own.b));
                ("model-conditions", r"B v + w = 0,\quad w = f(l)")
            }
            Form::General => {
                tables.extend([
                    with_misclosures("model-a-w", &self.corrections, &own.a),
                    self.of_measurements(),
                ]);
                ("model-general", r"B v + A \delta x + w = 0,\quad w = f(l; x^0)")
            }
        };
        let mut step = solved.step(id, &[texts(&[formulas]), self.derivatives()].concat(), tables);
        let has_angles = solved.typed().variables.iter().any(|variable| variable.angular);
        let remarks = [("why.last-pass", !own.is_linear), ("why.seconds", has_angles)];
        remarks.iter().filter(|(_, applies)| *applies).for_each(|(key, _)| step.explain(&style.term(key)));
        step
    }

    /// B by variable, for each row of data has cells of its own.
    fn of_measurements(&self) -> Table {
        let (typed, rows) = (self.solved.typed(), &self.solved.sensitivity.model.rows);
        let mut variables: Vec<usize> = rows.iter().map(|&index| typed.places[index].variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let mut matrix = DMatrix::zeros(self.equations.len(), variables.len());
        for (&index, column) in rows.iter().zip(self.own.b.column_iter()) {
            let place = variables.partition_point(|&own| own < typed.places[index].variable);
            matrix.column_mut(place).axpy(1.0, &column, 1.0);
        }
        let heads: Vec<String> =
            variables.iter().map(|&own| format!("v {}", typed.variables[own].name)).collect();
        self.solved.style.matrix_to(DIGITS, "model-b", &self.equations, &heads, &matrix)
    }

    fn solution(&self, normal: Option<&Normal>) -> Step {
        let (solved, own, style) = (self.solved, &self.own, self.solved.style);
        let measured: Vec<String> = own.measured.iter().map(|&place| self.equations[place].clone()).collect();
        let correlates: Vec<String> = measured.iter().map(|label| format!("k{label}")).collect();
        let mut tables = Vec::new();
        if let Some(normal) = normal {
            tables.push(match self.form {
                Form::Conditions => {
                    let free_terms = own.misclosures.select_rows(&own.measured);
                    self.matrix(
                        "model-normal",
                        &measured,
                        &correlates,
                        ("w", &free_terms),
                        &normal.of_correlates,
                    )
                }
                _ => self.matrix(
                    "model-normal",
                    &self.corrections,
                    &self.corrections,
                    ("U", &normal.free_terms),
                    &normal.of_unknowns,
                ),
            });
        }
        let unknown = |(place, &variable): (usize, &usize)| {
            let found = solved.result.parameters.get(variable)?;
            let correction = tables::value(
                own.corrections[place],
                found.resolution / style.small_unit(found.angular),
                false,
                style,
            );
            let value = tables::value(found.value, found.resolution, found.angular, style);
            Some(vec![
                found.name.as_str().into(),
                tables::typed(own.starts[place], found.angular, style),
                correction,
                value,
            ])
        };
        tables.push(style.table(
            "model-corrections",
            &["quantity", "x⁰", "δx", "x⁰ + δx"],
            own.unknowns.iter().enumerate().filter_map(unknown),
        ));
        if let Some(normal) = normal.filter(|_| self.form != Form::Parametric) {
            let row = |(place, label): (usize, &String)| {
                let inverse_weight = (self.form == Form::General)
                    .then(|| style.significant(normal.of_correlates[(place, place)], DIGITS));
                vec![
                    label.into(),
                    inverse_weight.unwrap_or_default(),
                    style.significant(normal.correlates[place], DIGITS),
                ]
            };
            tables.push(style.table(
                "correlates",
                &["equation", "Mᵢᵢ", "k"],
                measured.iter().enumerate().map(row),
            ));
        }
        let is_constrained = own.measured.len() < own.instances.len();
        let of_unknowns = if is_constrained {
            r"N \delta x + C^T k_C + U = 0,\quad C \delta x + w_C = 0"
        } else {
            r"N \delta x + U = 0"
        };
        let formulas = match self.form {
            Form::Parametric => texts(&[r"N = A^T P A,\quad U = A^T P L", of_unknowns]),
            Form::Conditions => texts(&[r"N = B P^{-1} B^T,\quad N k + w = 0"]),
            Form::General => texts(&[
                r"M = B P^{-1} B^T,\quad N = A^T M^{-1} A,\quad U = A^T M^{-1} w",
                of_unknowns,
                r"k = -M^{-1} (A \delta x + w)",
            ]),
        };
        let mut step = solved.step("model-normal", &formulas, tables);
        step.work(
            [format!(
                r"p = \frac{{\sigma_0^2}}{{\sigma^2}},\quad \sigma_0 = {}",
                number(own.unit_sigma, DIGITS)
            )],
            style,
        );
        let remarks = [("why.constrained", is_constrained), ("why.no-normal", normal.is_none())];
        remarks.iter().filter(|(_, applies)| *applies).for_each(|(key, _)| step.explain(&style.term(key)));
        step
    }

    /// [pvv]
    fn squares(&self) -> f64 {
        self.solved.result.objective * self.own.unit_sigma.powi(2)
    }

    fn residuals(&self, normal: Option<&Normal>) -> Step {
        let (solved, own, style) = (self.solved, &self.own, self.solved.style);
        let row = |(row, &index): (usize, &usize)| {
            let observation = &solved.result.observations[index];
            let (angular, size) =
                (observation.kind.is_angular(), tables::size_of(observation, solved.result));
            vec![
                solved.typed().observation_name(index).into(),
                tables::typed(observation.value, angular, style),
                style.significant(own.cofactors[(row, row)].recip(), 4),
                tables::small_like(observation.residual.unwrap_or(0.0), size, angular, style),
                tables::unit(angular, style),
                tables::value(observation.adjusted, size, angular, style),
            ]
        };
        let rows = solved.sensitivity.model.rows.iter().enumerate().map(row);
        let table =
            style.table("model-residuals", &["quantity", "measured", "p", "v", "unit", "adjusted"], rows);
        let formulas = match self.form {
            Form::Parametric => [r"v = A \delta x + L", r"A^T P v = 0"],
            Form::Conditions => [r"v = P^{-1} B^T k", r"[pvv] = -k^T w"],
            Form::General => [r"v = P^{-1} B^T k", r"[pvv] = -k^T (A \delta x + w)"],
        };
        let mut step = solved.step("model-residuals", &texts(&formulas), vec![table]);
        let control = normal.filter(|_| self.form == Form::Conditions).map(|normal| {
            let products = normal
                .correlates
                .iter()
                .zip(own.misclosures.select_rows(&own.measured).data.as_vec().clone());
            format!("{} = ", tex::sum_of_products(products.map(|(k, w)| vec![-k, w]), DIGITS))
        });
        step.work(
            [format!("[pvv] = {}{}", control.unwrap_or_default(), number(self.squares(), DIGITS))],
            style,
        );
        step
    }

    fn accuracy(&self) -> Step {
        let (solved, result, style) = (self.solved, self.solved.result, self.solved.style);
        let cofactors = solved.cofactors_of_unknowns(self.own.unit_sigma);
        let names: Vec<String> =
            result.parameters.iter().take(cofactors.nrows()).map(|own| own.name.clone()).collect();
        let tables = vec![
            style.matrix_to(DIGITS, "model-q", &names, &names, &cofactors),
            tables::parameters(result, style),
        ];
        let unit = if solved.is_scaled() { "m_0" } else { r"\sigma_0" };
        let mut formulas = texts(&[r"m_0 = \sqrt{\frac{[pvv]}{r}}"]);
        let inverse =
            if self.own.measured.len() < self.own.instances.len() { "" } else { r"Q = N^{-1},\quad " };
        formulas.extend((!names.is_empty()).then(|| format!(r"{inverse}m_j = {unit} \sqrt{{Q_{{jj}}}}")));
        let mut step = solved.step("model-accuracy", &formulas, tables);
        let found = result.mu.map(|mu| mu * self.own.unit_sigma);
        let of_unit = found.map(|own| {
            format!(
                r"m_0 = \sqrt{{\frac{{{}}}{{{}}}}} = {}",
                number(self.squares(), DIGITS),
                result.redundancy,
                number(own, 5)
            )
        });
        let scale = factor(found.filter(|_| solved.is_scaled()).unwrap_or(self.own.unit_sigma), DIGITS);
        let errors = result.parameters.iter().take(names.len()).enumerate().map(|(place, own)| {
            let error = tex::with_unit(
                &tables::small(own.sigma, own.angular, style),
                &tables::unit(own.angular, style).text,
            );
            format!(
                r"m_{{{}}} = {scale} \sqrt{{{}}} = {error}",
                name(&own.name),
                number(cofactors[(place, place)].max(0.0), DIGITS)
            )
        });
        step.work(of_unit.into_iter().chain(errors), style);
        step
    }

    fn tests(&self) -> Step {
        let (result, style) = (self.solved.result, self.solved.style);
        let verdict = |passed: bool| Cell::from(style.term(if passed { "passed" } else { "failed" }));
        let global = result.quality.global_test.as_ref().filter(|_| !result.assumed_precision).map(|test| {
            let between = [test.lower, test.upper].map(|end| style.significant(end, 4).text).join(" … ");
            vec![
                style.term("global-test").into(),
                style.significant(test.statistic, 4),
                between.into(),
                verdict(test.passed),
            ]
        });
        let tested =
            result.observations.iter().filter_map(|own| Some((own.name.as_deref()?, own.test?.tau.abs())));
        let worst =
            tested.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| result.redundancy > 1).map(|(name, tau)| {
                let limit = result.quality.pope_limit;
                let test = style.sentence("pope-worst", [("name", name.to_owned())]);
                vec![test.into(), style.number(tau, 2), style.number(limit, 2), verdict(tau <= limit)]
            });
        let table = style.table(
            "model-tests",
            &["test", "statistic", "critical", "verdict"],
            global.into_iter().chain(worst),
        );
        self.solved.step(
            "model-tests",
            &texts(&[r"\chi^2 = \frac{[pvv]}{\sigma_0^2},\quad \tau = \frac{|v|}{m_v}"]),
            vec![table],
        )
    }
}
