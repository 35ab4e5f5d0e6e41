//! Results of a typed model with their derivatives by its coordinates: unknowns, functions, and the wanted cells of
//! rows.

use super::Chart;
use super::system::{MOST_STEPS, Outcome, Work};
use crate::algebra::{add_scaled, dot};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::expression::{Evaluation, Tape};
use crate::model::State;
use crate::network::typed::{Entry, TypedModel};

/// In the units of formulas.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub value: f64,
    /// By column of the solvers' unknowns.
    pub gradient: Vec<(usize, f64)>,
    /// From the given cells of its row, which the adjustment does not know.
    pub given_variance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Variable(usize),
    Function(usize),
}

impl Source {
    /// With whether it is an angle.
    pub fn name_in(self, typed: &TypedModel) -> (&str, bool) {
        match self {
            Self::Variable(own) => (&typed.variables[own].name, typed.variables[own].angular),
            Self::Function(own) => (&typed.functions[own].name, typed.functions[own].expression.is_angle()),
        }
    }
}

/// The model linearised at one state.
pub struct Tangent<'a> {
    pub chart: &'a Chart,
    state: &'a State,
    /// By shared variable.
    shared: Vec<Vec<f64>>,
    functions: Vec<Tape>,
}

/// A row's values, and the derivatives of its cells: by the shared coordinates, by its own, and by the errors of its
/// given cells.
struct Row {
    work: Work,
    slopes: Vec<Vec<f64>>,
    width: usize,
}

impl<'a> Tangent<'a> {
    pub fn new(chart: &'a Chart, state: &'a State) -> Result<Self> {
        let shared = chart.shared_slopes(state).map_err(|trouble| chart.system.fault(trouble))?;
        let functions = chart.typed().functions.iter().map(|own| Tape::new(&own.expression)).collect();
        Ok(Self { chart, state, shared, functions })
    }

    fn slopes_of(&self, variable: usize) -> &[f64] {
        self.chart.system.places[variable].map_or(&[], |place| &self.shared[place])
    }

    /// The unknowns and the named measurements after a step of the shared coordinates, as if the constraints were flat.
    pub fn shared_after(&self, step: &[f64]) -> Vec<f64> {
        let moved = |(variable, value): (usize, &f64)| value + dot(self.slopes_of(variable), step);
        self.state.shared.iter().enumerate().map(moved).collect()
    }

    /// Of a formula that has just been run, with its columns taken as exact.
    pub fn of_evaluation(&self, tape: &Tape, evaluation: &Evaluation) -> Quantity {
        let mut slopes = vec![0.0; self.chart.shared_width()];
        tape.derivatives(evaluation)
            .for_each(|(own, slope)| add_scaled(&mut slopes, slope, self.slopes_of(own)));
        Quantity {
            value: evaluation.value,
            gradient: slopes.into_iter().enumerate().collect(),
            given_variance: 0.0,
        }
    }

    /// The unknowns, and then the functions that have one value.
    pub fn results(&self) -> Result<Vec<(Source, Quantity)>> {
        let typed = self.chart.typed();
        let unknown = |variable: usize| {
            let gradient = self.slopes_of(variable).iter().copied().enumerate().collect();
            (
                Source::Variable(variable),
                Quantity { value: self.state.shared[variable], gradient, given_variance: 0.0 },
            )
        };
        let mut results: Vec<(Source, Quantity)> = (0..typed.starts.len()).map(unknown).collect();
        let mut evaluation = Evaluation::default();
        for (index, function) in
            typed.functions.iter().enumerate().filter(|(_, own)| !typed.is_by_row(&own.expression))
        {
            self.functions[index].run(|variable| self.state.shared[variable], &mut evaluation);
            let quantity = self.of_evaluation(&self.functions[index], &evaluation);
            if !quantity.is_finite() {
                return Err(Fault::FunctionUndefined { name: function.name.clone() }
                    .at(function.line)
                    .into());
            }
            results.push((Source::Function(index), quantity));
        }
        Ok(results)
    }

    /// Each row that has wanted cells or functions of its own, with those.
    pub fn by_rows(&self) -> impl Iterator<Item = Result<(usize, Vec<(Source, Quantity)>)>> + '_ {
        let typed = self.chart.typed();
        let functions: Vec<usize> = (0..typed.functions.len())
            .filter(|&own| typed.is_by_row(&typed.functions[own].expression))
            .collect();
        let has_functions = !functions.is_empty();
        let rows = (0..typed.rows.len())
            .filter(move |&row| has_functions || !self.chart.system.shape(row).wanted.is_empty());
        rows.map(move |row| Ok((row, self.of_row(row, &functions)?)))
    }

    fn of_row(
        &self,
        row: usize,
        functions: &[usize],
    ) -> std::result::Result<Vec<(Source, Quantity)>, Diagnostic> {
        let (system, typed) = (&self.chart.system, self.chart.typed());
        let mut own = self.row(row).map_err(|trouble| system.fault(trouble))?;
        self.find_wanted(row, &mut own).map_err(|trouble| system.fault(trouble))?;
        let Row { mut work, slopes, width } = own;
        let wanted = system.shape(row).wanted.iter().map(|&variable| {
            (
                Source::Variable(variable),
                self.quantity(row, work.values[variable], &slopes[variable - typed.first_column()]),
            )
        });
        let mut results: Vec<(Source, Quantity)> = wanted.collect();
        for &index in functions {
            let (tape, mut sum) = (&self.functions[index], vec![0.0; width]);
            tape.run(|variable| work.values[variable], &mut work.evaluation);
            tape.derivatives(&work.evaluation)
                .for_each(|(variable, slope)| self.add_slopes(&mut sum, variable, slope, &slopes));
            let quantity = self.quantity(row, work.evaluation.value, &sum);
            if !quantity.is_finite() {
                let function = &typed.functions[index];
                let equation = format!("{} = {}", function.name, function.text);
                return Err(
                    Fault::UndefinedAtRow { equation, row: typed.row_name(row) }.at(typed.rows[row].line)
                );
            }
            results.push((Source::Function(index), quantity));
        }
        Ok(results)
    }

    fn add_slopes(&self, sum: &mut [f64], variable: usize, slope: f64, of_cells: &[Vec<f64>]) {
        let column = variable.checked_sub(self.chart.typed().first_column());
        add_scaled(sum, slope, column.map_or_else(|| self.slopes_of(variable), |column| &of_cells[column]));
    }

    fn quantity(&self, row: usize, value: f64, slopes: &[f64]) -> Quantity {
        let columns = (0..self.chart.shared_width()).chain(self.chart.own_columns(row));
        let gradient: Vec<(usize, f64)> = columns.zip(slopes.iter().copied()).collect();
        let given = &slopes[gradient.len()..];
        Quantity { value, given_variance: dot(given, given), gradient }
    }

    fn row(&self, row: usize) -> Outcome<Row> {
        let (chart, system) = (self.chart, &self.chart.system);
        let (cells, mut work) = (&chart.typed().rows[row].cells, system.work_at(self.state));
        chart.linearise_row(row, self.state, &mut work)?;
        let adjusted = chart.shared_width() + chart.own_columns(row).len();
        let (mut slopes, width) = (vec![Vec::new(); cells.len()], adjusted + cells.len());
        for (axis, (variable, index)) in
            system.shape(row).own.iter().zip(system.observations(row)).enumerate()
        {
            let own = &mut slopes[variable - chart.typed().first_column()];
            chart.cell_slopes(row, axis, &work, &self.shared, own);
            own.iter_mut().for_each(|slope| *slope *= system.readings[index].sigma);
        }
        for (column, cell) in cells.iter().enumerate() {
            if let Entry::Given { sigma, .. } = *cell {
                slopes[column].resize(width, 0.0);
                slopes[column][adjusted + column] = sigma;
            }
        }
        Ok(Row { work, slopes, width })
    }

    /// By Newton's method, from the last row above that has them. Where there are two solutions, that chooses.
    fn find_wanted(&self, row: usize, Row { work, slopes, width }: &mut Row) -> Outcome<()> {
        /// Rows looked through for a start.
        const NEARBY: usize = 1_000;
        let (system, typed) = (&self.chart.system, self.chart.typed());
        let (wanted, equations) = (&system.shape(row).wanted, &system.shape(row).converting);
        for &variable in wanted {
            let known = |other: usize| match typed.entry(variable, Some(other))? {
                Entry::Exact(value) | Entry::Given { value, .. } => Some(value),
                Entry::Measured(index) => Some(self.state.adjusted[index]),
                Entry::Wanted => None,
            };
            let others = (0..row).rev().take(NEARBY).chain((0..typed.rows.len()).take(NEARBY));
            work.values[variable] = others.filter_map(known).next().unwrap_or(1.0);
        }
        for _ in 0..MOST_STEPS {
            work.reset(wanted.len(), *width);
            for &equation in equations {
                work.add(&system.tapes[equation], (equation, Some(row)), |variable, slope, entries| {
                    match wanted.binary_search(&variable) {
                        Ok(place) => entries[place] = slope,
                        Err(_) => self.add_slopes(&mut entries[wanted.len()..], variable, slope, slopes),
                    }
                })?;
            }
            for (axis, &variable) in wanted.iter().enumerate() {
                work.values[variable] += work.equations.shortest(wanted.len(), axis, *width);
            }
            if work.unmet.is_none() {
                break;
            }
        }
        for (axis, variable) in wanted.iter().enumerate() {
            let slope = |place: usize| work.equations.shortest(wanted.len(), axis, place);
            slopes[variable - typed.first_column()] = (0..*width).map(slope).collect();
        }
        work.unmet.map_or(Ok(()), Err)
    }
}

impl Quantity {
    fn is_finite(&self) -> bool {
        (self.value + self.given_variance + self.gradient.iter().map(|(_, slope)| slope * slope).sum::<f64>())
            .is_finite()
    }

    /// Over so many columns.
    pub fn full_gradient(&self, columns: usize) -> Vec<f64> {
        let mut gradient = vec![0.0; columns];
        self.gradient.iter().for_each(|&(column, slope)| gradient[column] = slope);
        gradient
    }
}
