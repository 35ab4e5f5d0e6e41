//! The equations and functions of a typed model, and what the names in them mean.

use super::draft::Draft;
use super::layout::{Layout, Part};
use super::lists::MEAN;
use super::values::{PLUS_MINUS, Sigma, Unit, Value};
use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::{Expression, Nature, Scope};
use crate::input::names;
use crate::input::text::keywords::Section;
use crate::input::text::layout::Line;
use crate::input::text::relations;
use crate::limits;
use crate::network::typed::{Entry, Equation, Formula, ModelSort};

impl Draft {
    /// Whether some equation names this variable and none of the wanted ones.
    pub fn is_adjusted_beside(&self, variable: usize, wanted: &[usize]) -> bool {
        self.named
            .iter()
            .flatten()
            .any(|own| own.contains(&variable) && !wanted.iter().any(|other| own.contains(other)))
    }

    pub fn variable(&self, index: usize) -> Expression {
        let is_exact = index < self.model.first_column()
            && matches!(self.model.entry(index, None), Some(Entry::Exact(_)));
        let nature = match () {
            () if self.model.variables[index].angular => Nature::Angle,
            () if is_exact => Nature::Constant,
            () => Nature::Plain,
        };
        Expression::Variable(index, nature)
    }

    fn meaning(&self, name: &str) -> Option<Expression> {
        let model = &self.model;
        let named =
            if model.sort == ModelSort::General { model.variables.len() } else { model.first_column() };
        let name = if model.sort == ModelSort::Series && name == MEAN[1] { MEAN[0] } else { name };
        let is_it = |own: &str| own == name || names::composed(own) == names::composed(name);
        let variable =
            model.variables[..named].iter().position(|own| is_it(&own.name)).map(|own| self.variable(own));
        variable.or_else(|| Some(model.functions.iter().find(|own| is_it(&own.name))?.expression.clone()))
    }

    /// Functions come first, for an equation may name one.
    pub fn parse_formulas(&mut self, layout: &Layout) {
        if self.named.is_some() {
            return;
        }
        for line in layout.rows_of(Part::Shared(Section::Functions)) {
            match self.function(line) {
                Ok(function) => self.model.functions.push(function),
                Err(fault) => self.fault(fault.at(line.number)),
            }
        }
        for line in layout.rows_of(Part::Shared(Section::Equations)) {
            let text = relations::formula(line.text);
            let sides = Expression::parse_equation(&text, Scope::Names(&|name| self.meaning(name)));
            match sides.and_then(|sides| check_size(&sides).map(|()| sides)) {
                Ok(sides) => self.model.equations.push(Equation { text, sides, line: Some(line.number) }),
                Err(fault) => self.fault(fault.at(line.number)),
            }
        }
        self.named = Some(self.model.equations.iter().map(|own| own.difference().variables()).collect());
    }

    fn function(&self, line: Line) -> std::result::Result<Formula, Diagnostic> {
        let (name, whole) = relations::function(line.text).ok_or(Fault::RowShape { shape: "functions" })?;
        let with_wanted = PLUS_MINUS.iter().filter_map(|sign| whole.rsplit_once(sign));
        let (text, wanted) = match with_wanted.map(|(text, own)| (text, Sigma::parse(own.trim()))).next() {
            Some((text, Ok(sigma))) => (text.trim(), Some(sigma)),
            Some((_, Err(fault))) if whole.contains('±') => return Err(fault),
            _ => (whole.as_str(), None),
        };
        let expression = Expression::parse_in(text, Scope::Names(&|name| self.meaning(name)))?;
        check_size(std::slice::from_ref(&expression))?;
        let unit = if expression.is_angle() { Unit::Angle } else { Unit::Bare };
        let of_value =
            |sigma: Sigma| sigma.of(Value { number: self.as_measured(&expression), unit }, self.reader.bare);
        let wanted = wanted.map(of_value).transpose()?;
        Ok(Formula { name, text: text.into(), expression, wanted, line: Some(line.number) })
    }

    /// For a wanted error that is a part of the value. Only a function of named measurements has one yet.
    fn as_measured(&self, expression: &Expression) -> f64 {
        let observations = &self.reader.draft.network.observations;
        let value =
            |variable: usize| match self.model.singles.get(variable.wrapping_sub(self.model.starts.len())) {
                Some(&Entry::Measured(index)) => {
                    observations[index].value / observations[index].kind.units_in_formula()
                }
                Some(&Entry::Exact(value)) => value,
                _ => f64::NAN,
            };
        let values: Vec<f64> = (0..self.model.variables.len()).map(value).collect();
        Some(expression.at(&values, &mut Default::default())).filter(|own| own.is_finite()).unwrap_or(0.0)
    }
}

fn check_size(parts: &[Expression]) -> std::result::Result<(), Diagnostic> {
    if parts.iter().map(Expression::size).sum::<usize>() > limits::FORMULA_SIZE {
        return Err(Fault::FormulaTooLong { limit: limits::FORMULA_SIZE }.into());
    }
    Ok(())
}
