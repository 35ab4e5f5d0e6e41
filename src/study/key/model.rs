//! The questions of a typed model, whose solution is always one by least squares.

use super::list::{List, Question, Sort};
use crate::api::Options;
use crate::api::typed::with_least_squares;
use crate::diagnostic::Result;
use crate::limits;
use crate::model::Model;
use crate::network::Network;
use crate::network::typed::ModelSort;
use crate::network::units::DEGREE;
use crate::report::typed::{Solved, tables};

/// Nobody finds more residuals by hand.
const MOST_RESIDUALS: usize = 60;

pub fn lists(network: &Network, options: &Options) -> Result<Vec<List>> {
    Model::check_size(&*options.prepare(network)?, limits::STUDY_OBSERVATIONS)?;
    with_least_squares(network, options, |solved| {
        let ([misclosures, correlates], [values, errors]) = (of_conditions(solved), of_results(solved));
        let mut lists = vec![
            List::of("misclosures", misclosures),
            List::of("correlates", correlates),
            List::of("values", values),
            List::of("residuals", residuals(solved)),
            List::of("unitError", unit_error(solved)),
            List::of("derivatives", derivatives(solved)),
            List::of("errors", errors),
        ];
        // Without unknowns, the values are functions of the adjusted measurements.
        if solved.result.parameters.is_empty() {
            lists.swap(2, 3);
        }
        lists
    })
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
