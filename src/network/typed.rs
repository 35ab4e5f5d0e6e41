//! A typed model as plain data: measurements, unknowns, and equations f(measurements, unknowns) = 0.
//!
//! What is measured is also among the network's observations, where an angle is in arcseconds. Here, as in formulas,
//! it is in degrees.

use serde::Serialize;
use tsify::Tsify;

use crate::expression::{Expression, Tape};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ModelSort {
    #[default]
    General,
    /// One column, all of it measurements of the first unknown.
    Series,
    /// Two columns that ought to be equal.
    Pairs,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub angular: bool,
    pub line: Option<usize>,
}

/// A named measurement, or a cell of the table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    Exact(f64),
    /// By its index among the observations.
    Measured(usize),
    /// Measured, but only to find the wanted cells of its row.
    Given {
        value: f64,
        sigma: f64,
    },
    Wanted,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DataRow {
    pub label: Option<String>,
    pub cells: Vec<Entry>,
    pub line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub text: String,
    pub sides: [Expression; 2],
    pub line: Option<usize>,
}

impl Equation {
    /// f, which is the left side less the right.
    pub fn difference(&self) -> Expression {
        self.sides[0].clone().minus(self.sides[1].clone())
    }

    pub fn tape(&self) -> Tape {
        Tape::of_misclosure(&self.difference(), self.difference().is_bearing())
    }

    pub fn is_angular(&self) -> bool {
        self.sides.iter().any(Expression::is_angle)
    }

    /// The variable that stands alone on the left, and not on the right.
    pub fn subject(&self) -> Option<usize> {
        let Expression::Variable(variable, _) = self.sides[0] else { return None };
        (!self.sides[1].variables().contains(&variable)).then_some(variable)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub name: String,
    pub text: String,
    pub expression: Expression,
    /// The error that the result is to have.
    pub wanted: Option<f64>,
    pub line: Option<usize>,
}

/// Where an observation stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub variable: usize,
    pub row: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypedModel {
    pub sort: ModelSort,
    /// The unknowns, then the named measurements, then the columns. Formulas know them by their places here.
    pub variables: Vec<Variable>,
    /// One for each unknown.
    pub starts: Vec<Option<f64>>,
    /// One for each named measurement.
    pub singles: Vec<Entry>,
    pub rows: Vec<DataRow>,
    pub equations: Vec<Equation>,
    pub functions: Vec<Formula>,
    /// By observation. They are numbered as the named ones are listed, and then row by row.
    pub places: Vec<Place>,
    /// The observations whose precision is to be found from the wanted errors.
    pub open: Vec<usize>,
}

impl TypedModel {
    /// The variable of the first column. Those before it have one value for the whole model.
    pub fn first_column(&self) -> usize {
        self.starts.len() + self.singles.len()
    }

    pub fn columns(&self) -> &[Variable] {
        &self.variables[self.first_column()..]
    }

    /// Whether it holds, or has a value, row by row.
    pub fn is_by_row(&self, expression: &Expression) -> bool {
        expression.variables().last().is_some_and(|&last| last >= self.first_column())
    }

    /// `None` for an unknown, and for a column outside any row.
    pub fn entry(&self, variable: usize, row: Option<usize>) -> Option<Entry> {
        match variable.checked_sub(self.first_column()) {
            Some(column) => Some(self.rows[row?].cells[column]),
            None => Some(self.singles[variable.checked_sub(self.starts.len())?]),
        }
    }

    /// Its label, or its number.
    pub fn row_name(&self, row: usize) -> String {
        self.rows[row].label.clone().unwrap_or_else(|| (row + 1).to_string())
    }

    /// Such as `b`, or `y[3]`.
    pub fn observation_name(&self, index: usize) -> String {
        let Place { variable, row } = self.places[index];
        let name = &self.variables[variable].name;
        row.map_or_else(|| name.clone(), |row| format!("{name}[{}]", self.row_name(row)))
    }
}

/// An equation among the points of a network that no kind of observation expresses.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub text: String,
    /// The points and axes that it names.
    pub coordinates: Vec<(usize, usize)>,
    /// The left side less the right, and the axes of its `x` and `y`.
    pub difference: Expression,
    pub axes: super::Axes,
    /// The same in a flat frame, where variable 3·point + axis is a coordinate.
    pub tape: Tape,
}
