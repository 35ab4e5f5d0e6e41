//! The equations of a typed model, linearised: those of one row of data, and those that hold once.
//!
//! Unknowns and named measurements are *shared* by all the equations. The measured cells of a row are its own, and its
//! equations are solved for them, so the work grows in step with the rows. An equation that has no such cell is a
//! *constraint* on the shared variables.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::algebra::{Orthonormal, add_scaled};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::expression::{Evaluation, Tape};
use crate::limits;
use crate::model::State;
use crate::network::Network;
use crate::network::typed::{Entry, TypedModel};

/// Newton's method needs a few steps, and some tens from a start that is a million times off.
pub const MOST_STEPS: usize = 60;
/// An equation is met within so many times its rounding, or this part of a σ where all its terms vanish.
const ROUNDINGS: f64 = 8.0;
const VANISHED: f64 = 1e-14;

/// An observation in the units of formulas.
pub struct Reading {
    pub value: f64,
    pub sigma: f64,
    /// Its own units in one of those.
    pub unit: f64,
    pub is_used: bool,
}

/// What rows have in common if the same cells of them are measured, exact and wanted.
#[derive(Default)]
pub struct Shape {
    /// The variables of the cells that are adjusted.
    pub own: Vec<usize>,
    pub equations: Vec<usize>,
    constraints: Vec<usize>,
    /// The equations that give the wanted cells.
    pub converting: Vec<usize>,
    pub wanted: Vec<usize>,
    /// One step solves the equations for the row's own cells.
    pub is_linear: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Cause {
    Undefined,
    /// It changes with nothing that the earlier equations leave free.
    Dependent,
    Unmet,
}

#[derive(Clone, Copy, Debug)]
pub struct Trouble {
    pub cause: Cause,
    pub equation: usize,
    pub row: Option<usize>,
}

pub type Outcome<T> = std::result::Result<T, Trouble>;

pub struct System {
    pub typed: Arc<TypedModel>,
    pub tapes: Vec<Tape>,
    pub readings: Vec<Reading>,
    /// The shared variables that are adjusted, and each variable's place among them.
    pub shared: Vec<usize>,
    pub places: Vec<Option<usize>>,
    /// Each equation with its row.
    pub constraints: Vec<(usize, Option<usize>)>,
    shapes: Vec<Shape>,
    shape_of_row: Vec<u32>,
}

/// The values at hand, and the equations linearised there.
#[derive(Default)]
pub struct Work {
    /// By variable.
    pub values: Vec<f64>,
    pub evaluation: Evaluation,
    /// The free term is the last entry of each.
    pub equations: Orthonormal,
    /// The largest rounding error of a free term.
    pub rounding: f64,
    /// The first equation that does not hold.
    pub unmet: Option<Trouble>,
}

impl Work {
    pub fn reset(&mut self, lead: usize, others: usize) {
        self.equations.reset(lead, lead + others + 1);
        (self.rounding, self.unmet) = (0.0, None);
    }

    /// `place` adds a variable's derivative to the coefficients. One that it does not use may be undefined.
    pub fn add(
        &mut self,
        tape: &Tape,
        (equation, row): (usize, Option<usize>),
        mut place: impl FnMut(usize, f64, &mut [f64]),
    ) -> Outcome<()> {
        let trouble = |cause: Cause| Trouble { cause, equation, row };
        tape.run(|variable| self.values[variable], &mut self.evaluation);
        let (value, rounding, mut is_finite) = (self.evaluation.value, self.evaluation.rounding, false);
        let divisor = self.equations.add(|entries| {
            tape.derivatives(&self.evaluation).for_each(|(variable, slope)| place(variable, slope, entries));
            entries[entries.len() - 1] = value;
            is_finite = entries.iter().all(|entry| entry.is_finite());
        });
        let divisor = divisor.filter(|_| is_finite).ok_or(trouble(if is_finite {
            Cause::Dependent
        } else {
            Cause::Undefined
        }))?;
        self.rounding = self.rounding.max(rounding / divisor);
        if value.abs() > ROUNDINGS * rounding + VANISHED * divisor {
            self.unmet.get_or_insert(trouble(Cause::Unmet));
        }
        Ok(())
    }
}

impl System {
    pub fn new(network: &Network, typed: &Arc<TypedModel>) -> Result<Self> {
        let readings = network.observations.iter().map(|own| {
            let unit = own.kind.units_in_formula();
            Reading { value: own.value / unit, sigma: own.sigma / unit, unit, is_used: !own.excluded }
        });
        let is_shared = |&variable: &usize| !matches!(typed.entry(variable, None), Some(Entry::Exact(_)));
        let shared: Vec<usize> = (0..typed.first_column()).filter(is_shared).collect();
        let once =
            (0..typed.equations.len()).filter(|&own| !typed.is_by_row(&typed.equations[own].difference()));
        let mut system = Self {
            typed: typed.clone(),
            tapes: typed.equations.iter().map(|equation| equation.tape()).collect(),
            readings: readings.collect(),
            places: (0..typed.variables.len()).map(|variable| shared.binary_search(&variable).ok()).collect(),
            shared,
            constraints: once.map(|equation| (equation, None)).collect(),
            shapes: Vec::new(),
            shape_of_row: Vec::new(),
        };
        system.sort_rows()?;
        system.check_size()?;
        Ok(system)
    }

    fn sort_rows(&mut self) -> Result<()> {
        let mut known: BTreeMap<Vec<u8>, usize> = BTreeMap::new();
        for (row, data) in self.typed.rows.iter().enumerate() {
            let sort = |cell: &Entry| match *cell {
                Entry::Exact(_) | Entry::Given { .. } => 0,
                Entry::Measured(index) => 1 + u8::from(self.readings[index].is_used),
                Entry::Wanted => 3,
            };
            let place = *known.entry(data.cells.iter().map(sort).collect()).or_insert(self.shapes.len());
            if place == self.shapes.len() {
                self.shapes.push(self.shape_of(row));
            }
            self.shape_of_row.push(place as u32);
            let shape = &self.shapes[place];
            if shape.wanted.len() != shape.converting.len() {
                let (wanted, equations) = (shape.wanted.len(), shape.converting.len());
                return Err(Fault::WantedCount { row: self.typed.row_name(row), wanted, equations }
                    .at(data.line)
                    .into());
            }
            self.constraints.extend(shape.constraints.iter().map(|&equation| (equation, Some(row))));
            if let Some(&equation) =
                shape.constraints.first().filter(|_| self.constraints.len() > self.shared.len())
            {
                return Err(self.fault(Trouble { cause: Cause::Dependent, equation, row: Some(row) }).into());
            }
        }
        Ok(())
    }

    fn shape_of(&self, row: usize) -> Shape {
        let typed = &self.typed;
        let columns = || typed.first_column()..typed.variables.len();
        let names = |equation: usize, variable: &usize| self.tapes[equation].variables().contains(variable);
        let by_row = (0..self.tapes.len()).filter(|&equation| columns().any(|own| names(equation, &own)));
        let wanted: Vec<usize> =
            columns().filter(|&own| typed.entry(own, Some(row)) == Some(Entry::Wanted)).collect();
        let (converting, holding): (Vec<usize>, Vec<usize>) =
            by_row.partition(|&equation| wanted.iter().any(|own| names(equation, own)));
        let is_adjusted = |variable: &usize| match typed.entry(*variable, Some(row)) {
            Some(Entry::Measured(index)) => {
                self.readings[index].is_used || holding.iter().any(|&equation| names(equation, variable))
            }
            _ => false,
        };
        let own: Vec<usize> = columns().filter(is_adjusted).collect();
        let (equations, constraints): (Vec<usize>, Vec<usize>) =
            holding.iter().partition(|&&equation| own.iter().any(|variable| names(equation, variable)));
        let is_linear = |&equation: &usize| {
            typed.equations[equation].difference().is_linear_in(&|variable| own.contains(&variable))
        };
        Shape { is_linear: equations.iter().all(is_linear), own, equations, constraints, converting, wanted }
    }

    /// Each measurement has a coefficient for every shared coordinate and for those of its row.
    fn check_size(&self) -> Result<()> {
        let shared = self.shared.len().saturating_sub(self.constraints.len());
        let products = |row: usize| {
            let Shape { own, equations, .. } = self.shape(row);
            own.len() as f64 * ((shared + own.len().saturating_sub(equations.len())) as f64).powi(2) / 2.0
        };
        let total: f64 = (0..self.typed.rows.len()).map(products).sum();
        if total > limits::TYPED_PRODUCTS {
            let limit = (self.typed.rows.len() as f64 * limits::TYPED_PRODUCTS / total) as usize;
            return Err(Fault::TooManyRows { limit }.into());
        }
        Ok(())
    }

    /// In the unknowns and the measurements together.
    pub fn is_linear(&self) -> bool {
        let mut varies: Vec<bool> = self.places.iter().map(Option::is_some).collect();
        self.typed.places.iter().for_each(|place| varies[place.variable] = true);
        self.typed.equations.iter().all(|own| own.difference().is_linear_in(&|variable| varies[variable]))
    }

    pub fn shape(&self, row: usize) -> &Shape {
        &self.shapes[self.shape_of_row[row] as usize]
    }

    /// The observations of a row's own cells.
    pub fn observations(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        self.shape(row).own.iter().filter_map(move |&variable| self.observation(variable, Some(row)))
    }

    pub fn observation(&self, variable: usize, row: Option<usize>) -> Option<usize> {
        if let Some(Entry::Measured(index)) = self.typed.entry(variable, row) { Some(index) } else { None }
    }

    /// Every measurement at its measured value, and the unknowns at these.
    pub fn as_measured(&self, unknowns: &[f64]) -> State {
        let adjusted: Vec<f64> = self.readings.iter().map(|reading| reading.value).collect();
        let singles = self.typed.singles.iter().map(|&entry| value_of(entry, &adjusted));
        State { shared: unknowns.iter().copied().chain(singles).collect(), adjusted, ..State::default() }
    }

    pub fn work_at(&self, state: &State) -> Work {
        let mut values = state.shared.clone();
        values.resize(self.typed.variables.len(), f64::NAN);
        Work { values, ..Work::default() }
    }

    pub fn load(&self, row: usize, adjusted: &[f64], work: &mut Work) {
        for (value, &cell) in
            work.values[self.typed.first_column()..].iter_mut().zip(&self.typed.rows[row].cells)
        {
            *value = value_of(cell, adjusted);
        }
    }

    /// In the loaded row's own cells, each in units of its σ, and then in the shared variables. With `in_use`, an
    /// equation that names a cell which is left out is left out too.
    pub fn linearise_row(&self, row: usize, in_use: bool, work: &mut Work) -> Outcome<()> {
        let shape = self.shape(row);
        let reading =
            |variable: usize| self.observation(variable, Some(row)).map(|index| &self.readings[index]);
        let is_left_out = |variable: &usize| {
            self.places[*variable].is_none() && reading(*variable).is_some_and(|own| !own.is_used)
        };
        work.reset(shape.own.len(), self.shared.len());
        for &equation in &shape.equations {
            let tape = &self.tapes[equation];
            if in_use && tape.variables().iter().any(is_left_out) {
                continue;
            }
            work.add(tape, (equation, Some(row)), |variable, slope, entries| {
                if let Some(place) = self.places[variable] {
                    entries[shape.own.len() + place] = slope;
                } else if let Ok(place) = shape.own.binary_search(&variable) {
                    entries[place] = slope * reading(variable).map_or(0.0, |own| own.sigma);
                }
            })?;
        }
        Ok(())
    }

    /// Moves a row's own cells, by the least that it takes, until its equations hold.
    pub fn meet_row(&self, row: usize, adjusted: &mut [f64], work: &mut Work) -> Outcome<()> {
        let shape = self.shape(row);
        for _ in 0..MOST_STEPS {
            self.load(row, adjusted, work);
            self.linearise_row(row, false, work)?;
            for (axis, index) in self.observations(row).enumerate() {
                let change = work.equations.shortest(shape.equations.len(), axis, self.shared.len());
                adjusted[index] += self.readings[index].sigma * change;
            }
            if shape.is_linear || work.unmet.is_none() {
                return Ok(());
            }
        }
        work.unmet.map_or(Ok(()), Err)
    }

    /// In these directions of the shared variables, of which `lead` are solved for.
    pub fn linearise_constraints(&self, basis: &[Vec<f64>], lead: usize, work: &mut Work) -> Outcome<()> {
        work.reset(lead, basis.len() - lead);
        for &(equation, row) in &self.constraints {
            if let Some(row) = row {
                // None of the cells that a constraint names is measured.
                self.load(row, &[], work);
            }
            work.add(&self.tapes[equation], (equation, row), |variable, slope, entries| {
                if let Some(place) = self.places[variable] {
                    entries.iter_mut().zip(basis).for_each(|(entry, vector)| *entry += slope * vector[place]);
                }
            })?;
        }
        Ok(())
    }

    /// Adds a multiple of a direction to the shared variables.
    pub fn shift(&self, values: &mut [f64], factor: f64, direction: &[f64]) {
        self.shared.iter().zip(direction).for_each(|(&variable, part)| values[variable] += factor * part);
    }

    /// Moves the shared variables in these directions, by the least that it takes, until the constraints hold.
    pub fn meet_constraints(&self, basis: &[Vec<f64>], state: &mut State) -> Outcome<()> {
        let (mut work, mut last_step) = (self.work_at(state), vec![0.0; self.shared.len()]);
        for steps in (0..MOST_STEPS).take_while(|_| !self.constraints.is_empty()) {
            if let Err(trouble) = self.linearise_constraints(basis, basis.len(), &mut work) {
                if steps == 0 {
                    return Err(trouble);
                }
                // The last step has left the equations' domain, and is halved.
                last_step.iter_mut().for_each(|part| *part /= 2.0);
                self.shift(&mut work.values, -1.0, &last_step);
                work.unmet = Some(Trouble { cause: Cause::Unmet, ..trouble });
                continue;
            }
            last_step.fill(0.0);
            for (axis, direction) in basis.iter().enumerate() {
                add_scaled(
                    &mut last_step,
                    work.equations.shortest(self.constraints.len(), axis, 0),
                    direction,
                );
            }
            self.shift(&mut work.values, 1.0, &last_step);
            if work.unmet.is_none() {
                break;
            }
        }
        state.shared.copy_from_slice(&work.values[..self.typed.first_column()]);
        work.unmet.map_or(Ok(()), Err)
    }

    pub fn fault(&self, Trouble { cause, equation, row }: Trouble) -> Diagnostic {
        let own = &self.typed.equations[equation];
        let equation = own.text.clone();
        let Some(row) = row else {
            return match cause {
                Cause::Undefined => Fault::EquationUndefined { equation },
                Cause::Dependent => Fault::EquationDependent { equation },
                Cause::Unmet => Fault::EquationUnmet { equation },
            }
            .at(own.line);
        };
        let (line, row) = (self.typed.rows[row].line, self.typed.row_name(row));
        match cause {
            Cause::Undefined => Fault::UndefinedAtRow { equation, row },
            Cause::Dependent => Fault::NothingToCorrect { equation, row },
            Cause::Unmet => Fault::UnmetAtRow { equation, row },
        }
        .at(line)
    }
}

/// NaN for what has no value yet.
fn value_of(entry: Entry, adjusted: &[f64]) -> f64 {
    match entry {
        Entry::Exact(value) | Entry::Given { value, .. } => value,
        Entry::Measured(index) => adjusted.get(index).copied().unwrap_or(f64::NAN),
        Entry::Wanted => f64::NAN,
    }
}
