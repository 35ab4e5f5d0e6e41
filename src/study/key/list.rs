//! One list of questions, such as the residuals.

use nalgebra::DVector;

use super::marking::{Expected, Marked, Target};
use super::typed::Typed;
use crate::network::units::{AngleUnit, DEGREE, GON, HALF_TURN};
use crate::report::table::Style;

/// Of its own error: how far rounded intermediate figures may move a value or a residual.
pub const OF_ERROR: f64 = 0.05;
/// Of itself: the same for an error, a derivative or a correlate.
const OF_ITSELF: f64 = 0.02;
/// Of itself: the scatter at which two digits of such a figure are enough, and one is not.
const TWO_DIGITS: f64 = 0.25;

#[derive(Clone, Copy)]
pub enum Sort {
    /// Its unit is not checked.
    Number,
    /// A length, or the error or residual of an angle if true.
    Small(bool),
    /// In arcseconds.
    Angle,
    /// The same, of a line that has no sense.
    Axis,
}

pub struct Label {
    pub name: String,
    pub sort: Sort,
}

impl Label {
    pub fn with_unit(&self, style: Style) -> String {
        match self.sort {
            Sort::Small(true) => format!("{}, {}", self.name, style.unit_name(true)),
            _ => self.name.clone(),
        }
    }

    /// Where only a bare number can be typed: the name of its unit, and the size.
    pub fn plain_unit(&self, style: Style) -> (String, f64) {
        match self.sort {
            Sort::Small(true) => (style.unit_name(true), 1.0),
            Sort::Angle | Sort::Axis if style.unit == AngleUnit::Gons => ("gon".into(), GON),
            Sort::Angle | Sort::Axis => ("°".into(), DEGREE),
            Sort::Number | Sort::Small(false) => (String::new(), 1.0),
        }
    }
}

/// One that is judged without the answers before it.
pub struct Question {
    pub label: Label,
    pub value: f64,
    /// What a single pass from the starting values gives, where that is not `value`.
    pub after_one_pass: Option<f64>,
    pub slack: f64,
    pub scatter: f64,
}

impl Question {
    pub fn within_error(name: String, sort: Sort, value: f64, error: f64) -> Self {
        // An exact value is asked for to five digits.
        let scatter = if error > 1e-11 * value.abs() { error } else { (2.5e-4 * value.abs()).max(1e-9) };
        Self { label: Label { name, sort }, value, after_one_pass: None, slack: OF_ERROR * scatter, scatter }
    }

    pub fn to_two_digits(name: String, sort: Sort, value: f64, size: f64) -> Self {
        let (slack, scatter) = ((OF_ITSELF * size.abs()).max(1e-12), TWO_DIGITS * size.abs());
        Self { label: Label { name, sort }, value, after_one_pass: None, slack, scatter }
    }

    /// `error` is in arcseconds if it is an angle's.
    pub fn of_error(name: String, error: f64, angular: bool, style: Style) -> Self {
        let error = error / style.small_unit(angular);
        Self::to_two_digits(name, Sort::Small(angular), error, error)
    }

    pub fn loosened(self, factor: f64) -> Self {
        Self { slack: factor * self.slack, ..self }
    }
}

type FromEarlier = Box<dyn Fn(&[Marked]) -> Expected>;

pub struct List {
    /// Its name in `Answers`.
    pub step: &'static str,
    pub labels: Vec<Label>,
    expected: FromEarlier,
}

impl List {
    /// `expected` is given the lists before this one as they were marked, less any that are empty.
    pub fn following(
        step: &'static str,
        labels: Vec<Label>,
        expected: impl Fn(&[Marked]) -> Expected + 'static,
    ) -> Self {
        Self { step, labels, expected: Box::new(expected) }
    }

    pub fn of(step: &'static str, questions: Vec<Question>) -> Self {
        let column =
            |part: fn(&Question) -> f64| DVector::from_iterator(questions.len(), questions.iter().map(part));
        let target =
            |value: fn(&Question) -> f64| Target { values: column(value), slack: column(|own| own.slack) };
        let expected = Expected {
            exact: target(|own| own.value),
            carried: Some(target(|own| own.after_one_pass.unwrap_or(own.value))),
            scatter: column(|own| own.scatter),
        };
        Self::following(step, questions.into_iter().map(|own| own.label).collect(), move |_| expected.clone())
    }

    pub fn expected(&self, earlier: &[Marked]) -> Expected {
        (self.expected)(earlier)
    }

    pub fn read(&self, texts: &[String], expected: &Expected, style: Style) -> Vec<Typed> {
        let read = |(index, label): (usize, &Label)| {
            let (text, near) = (texts.get(index).map_or("", String::as_str), expected.exact.values[index]);
            match label.sort {
                Sort::Number => Typed::read(text, None, style),
                Sort::Small(angular) => Typed::read(text, Some(angular), style),
                Sort::Angle => Typed::read_angle(text, near, 2.0 * HALF_TURN, style),
                Sort::Axis => Typed::read_angle(text, near, HALF_TURN, style),
            }
        };
        self.labels.iter().enumerate().map(read).collect()
    }
}
