//! Checks a student's solution of a typed model, which is always one by least squares.

use nalgebra::DVector;

use super::answers::{Answers, AskedList, Marks};
use super::marking::{Expected, Marked, Target, mark};
use super::typed::Typed;
use crate::api::Options;
use crate::api::typed::with_least_squares;
use crate::diagnostic::Result;
use crate::limits;
use crate::model::Model;
use crate::network::Network;
use crate::network::typed::ModelSort;
use crate::network::units::DEGREE;
use crate::report::table::Style;
use crate::report::typed::{Solved, tables};

/// Of its own error: how far rounded intermediate figures may move a value or a residual.
const OF_ERROR: f64 = 0.05;
/// Of itself: the same for an error, a derivative or a correlate.
const OF_ITSELF: f64 = 0.02;
/// Of itself: the scatter at which two digits of such a figure are enough, and one is not.
const TWO_DIGITS: f64 = 0.25;
/// Nobody finds more residuals by hand.
const MOST_RESIDUALS: usize = 60;

#[derive(Clone, Copy)]
enum Sort {
    /// Its unit is not checked.
    Number,
    /// An error or a residual, of an angle or not.
    Small(bool),
    /// In arcseconds.
    Angle,
}

struct Question {
    name: String,
    sort: Sort,
    value: f64,
    slack: f64,
    scatter: f64,
}

impl Question {
    fn within_error(name: String, sort: Sort, value: f64, error: f64) -> Self {
        // An exact value is asked for to five digits.
        let scatter = if error > 1e-11 * value.abs() { error } else { (2.5e-4 * value.abs()).max(1e-9) };
        Self { name, sort, value, slack: OF_ERROR * scatter, scatter }
    }

    fn to_two_digits(name: String, sort: Sort, value: f64, size: f64) -> Self {
        Self {
            name,
            sort,
            value,
            slack: (OF_ITSELF * size.abs()).max(1e-12),
            scatter: TWO_DIGITS * size.abs(),
        }
    }

    /// `error` is in arcseconds if it is an angle's.
    fn of_error(name: String, error: f64, angular: bool, style: Style) -> Self {
        let error = error / style.small_unit(angular);
        Self::to_two_digits(name, Sort::Small(angular), error, error)
    }

    fn label(&self, style: Style) -> String {
        match self.sort {
            Sort::Small(true) => format!("{}, {}", self.name, style.unit_name(true)),
            _ => self.name.clone(),
        }
    }

    fn read(&self, text: &str, style: Style) -> Typed {
        match self.sort {
            Sort::Number => Typed::read(text, None, style),
            Sort::Small(angular) => Typed::read(text, Some(angular), style),
            Sort::Angle => Typed::read_angle(text, self.value, style),
        }
    }
}

pub fn check(network: &Network, answers: &Answers, options: &Options) -> Result<Marks> {
    Model::check_size(&*options.prepare(network)?, limits::STUDY_OBSERVATIONS)?;
    with_least_squares(network, options, |solved| {
        let ([misclosures, correlates], [values, errors]) = (of_conditions(solved), of_results(solved));
        let mut lists = vec![
            ("misclosures", &answers.misclosures, misclosures),
            ("correlates", &answers.correlates, correlates),
            ("values", &answers.values, values),
            ("residuals", &answers.residuals, residuals(solved)),
            ("unitError", &answers.unit_error, unit_error(solved)),
            ("derivatives", &answers.derivatives, derivatives(solved)),
            ("errors", &answers.errors, errors),
        ];
        // Without unknowns, the values are functions of the adjusted measurements.
        if solved.result.parameters.is_empty() {
            lists.swap(2, 3);
        }
        lists.retain(|(_, _, questions)| !questions.is_empty());
        let style = solved.style;
        let marks: Vec<(&str, Marked)> =
            lists.iter().map(|(step, texts, questions)| (*step, marked(texts, questions, style))).collect();
        let asked = lists.iter().map(|(step, _, questions)| AskedList {
            step,
            title: style.term(&format!("asked.{step}")),
            names: questions.iter().map(|own| own.label(style)).collect(),
        });
        Marks { asked: asked.collect(), ..Marks::of(&marks) }
    })
}

fn marked(texts: &[String], questions: &[Question], style: Style) -> Marked {
    let column =
        |part: fn(&Question) -> f64| DVector::from_iterator(questions.len(), questions.iter().map(part));
    let read =
        |(index, own): (usize, &Question)| own.read(texts.get(index).map_or("", String::as_str), style);
    let exact = Target { values: column(|own| own.value), slack: column(|own| own.slack) };
    let typed: Vec<Typed> = questions.iter().enumerate().map(read).collect();
    mark(&typed, Expected { exact, carried: None, scatter: column(|own| own.scatter) })
}

/// Misclosures and correlates. With unknowns they depend on the starts, which are the student's own choice.
fn of_conditions(solved: &Solved) -> [Vec<Question>; 2] {
    let typed = solved.chart.typed();
    let is_by_conditions = typed.sort == ModelSort::General
        && typed.starts.is_empty()
        && solved.result.redundancy <= MOST_RESIDUALS;
    let own = is_by_conditions.then(|| solved.linearised()).filter(|own| own.unknowns.is_empty());
    let Some((normal, own)) = own.and_then(|own| Some((own.normal()?, own))) else {
        return Default::default();
    };
    let question = |(place, &equation): (usize, &usize)| {
        let (instance, inverse_weight) = (&own.instances[equation], normal.of_correlates[(place, place)]);
        let (label, error) = (solved.equation_label(instance), own.unit_sigma * inverse_weight.sqrt());
        let (misclosure, correlate) = (own.misclosures[equation], normal.correlates[place]);
        let sort = Sort::Small(typed.equations[instance.equation].is_angular());
        let found_error = error * solved.result.mu.filter(|_| solved.result.assumed_precision).unwrap_or(1.0);
        (
            Question::within_error(format!("w{label}"), sort, misclosure, found_error),
            Question::to_two_digits(
                format!("k{label}"),
                Sort::Number,
                correlate,
                correlate.hypot(found_error / inverse_weight),
            ),
        )
    };
    <(Vec<Question>, Vec<Question>)>::from_iter(own.measured.iter().enumerate().map(question)).into()
}

/// The values and the errors of the unknowns, of the functions, and of what is found row by row.
fn of_results(solved: &Solved) -> [Vec<Question>; 2] {
    let result = solved.result;
    let unknowns = result.parameters.iter().map(|own| (own.name.clone(), own.angular, own.value, own.sigma));
    let functions = result.functions.iter().map(|own| (own.name.clone(), own.angular, own.value, own.sigma));
    let rows = result.model.iter().flat_map(|model| &model.rows);
    let of_rows = rows.flat_map(|row| {
        row.values
            .iter()
            .map(|own| (format!("{}[{}]", own.name, row.name), own.angular, own.value, own.sigma))
    });
    let question = |(name, angular, value, sigma): (String, bool, f64, f64)| {
        let (sort, value) = if angular { (Sort::Angle, value * DEGREE) } else { (Sort::Small(false), value) };
        let error = Question::of_error(format!("m {name}"), sigma, angular, solved.style);
        (Question::within_error(name, sort, value, sigma), error)
    };
    <(Vec<Question>, Vec<Question>)>::from_iter(
        unknowns.chain(functions).chain(of_rows.take(MOST_RESIDUALS)).map(question),
    )
    .into()
}

fn residuals(solved: &Solved) -> Vec<Question> {
    let (result, rows) = (solved.result, &solved.sensitivity.model.rows);
    let is_asked = result.redundancy > 0
        && rows.len() <= MOST_RESIDUALS
        && solved.chart.typed().sort != ModelSort::Pairs;
    let question = |&index: &usize| {
        let own = &result.observations[index];
        let (angular, name) = (own.kind.is_angular(), format!("v {}", own.name.as_deref().unwrap_or("")));
        let [value, error] = [own.residual.unwrap_or(0.0), tables::size_of(own, result)]
            .map(|own| own / solved.style.small_unit(angular));
        Question::within_error(name, Sort::Small(angular), value, error)
    };
    rows.iter().filter(|_| is_asked).map(question).collect()
}

fn unit_error(solved: &Solved) -> Vec<Question> {
    let (first, is_general) =
        (solved.sensitivity.model.observation(0), solved.chart.typed().sort == ModelSort::General);
    let question = |mu: f64| {
        let name = if is_general { "m₀" } else { "m" };
        Question::of_error(
            name.into(),
            mu * crate::accuracy::series::unit_sigma(first),
            first.kind.is_angular(),
            solved.style,
        )
    };
    solved.result.mu.map(question).into_iter().collect()
}

/// Of a plain propagation.
fn derivatives(solved: &Solved) -> Vec<Question> {
    let question = |(name, value): (String, f64)| Question::to_two_digits(name, Sort::Number, value, value);
    solved
        .derivatives()
        .into_iter()
        .filter(|_| solved.chart.typed().equations.is_empty())
        .map(question)
        .collect()
}
