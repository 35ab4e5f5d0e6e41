//! The results of a typed model: its unknowns, functions and completed rows, with their errors.

use super::run::{Run, with_run};
use super::{Exponents, Options, summarise};
use crate::accuracy::functions::FunctionResult;
use crate::accuracy::propagation::Propagator;
use crate::accuracy::{Cofactors, Scatter, series, statistics};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::model::typed::{Chart, Quantity, Source, Tangent};
use crate::model::{Model, State};
use crate::network::typed::{ModelSort, TypedModel};
use crate::network::{Kind, Network};
use crate::report::step::Step;
use crate::report::typed::Solved;
use crate::results::{ModelResult, ParameterResult, RowResult};

/// What the errors of one estimate are reckoned from.
pub(crate) struct Errors<'a> {
    pub cofactors: &'a Cofactors<'a>,
    pub unit_error: f64,
    /// Unless it is least squares.
    pub scatter: Option<&'a Scatter<'a>>,
}

impl Errors<'_> {
    fn sigma(&self, quantity: &Quantity) -> f64 {
        let cofactor = self.cofactors.of_functions(&quantity.gradient, &quantity.gradient);
        self.unit_error * (cofactor + quantity.given_variance).max(0.0).sqrt()
    }

    fn expected(&self, quantity: &Quantity) -> Option<f64> {
        self.scatter.map(|scatter| scatter.of_sparse(&quantity.gradient, quantity.given_variance))
    }

    /// The unknowns, and then the functions that have one value. A network has none.
    pub fn results(&self, model: &Model, state: &State) -> Result<Vec<ParameterResult>> {
        let Some(chart) = model.chart.as_deref() else { return Ok(Vec::new()) };
        let results = Tangent::new(chart, state)?.results()?;
        Ok(results.iter().map(|(source, quantity)| self.describe(chart, *source, quantity)).collect())
    }

    fn describe(&self, chart: &Chart, source: Source, quantity: &Quantity) -> ParameterResult {
        let (name, angular) = source.name_in(chart.typed());
        let (unit, sigma, expected) =
            (Kind::typed(angular).units_in_formula(), self.sigma(quantity), self.expected(quantity));
        let of_unit = self.cofactors.of_functions(&quantity.gradient, &quantity.gradient).max(0.0).sqrt();
        let alone = match source {
            Source::Variable(variable) => chart.scale_of(variable).map(|scale| scale / of_unit),
            Source::Function(_) => None,
        };
        ParameterResult {
            name: name.into(),
            angular,
            value: quantity.value,
            sigma: unit * sigma,
            expected_sigma: expected.map(|own| unit * own),
            resolution: unit * expected.unwrap_or(sigma) * alone.map_or(1.0, |part| part.min(1.0)),
        }
    }
}

pub(super) struct Summary {
    pub parameters: Vec<ParameterResult>,
    pub functions: Vec<FunctionResult>,
    pub model: ModelResult,
    pub warnings: Vec<Diagnostic>,
}

/// `is_scaled` says that errors are a posteriori.
pub(super) fn summary(
    run: &Run,
    chart: &Chart,
    errors: &Errors,
    confidence: f64,
    is_scaled: bool,
) -> Result<Summary> {
    let (typed, tangent) = (chart.typed(), Tangent::new(chart, &run.estimate.state)?);
    let results = tangent.results()?;
    let (unknowns, functions) = results.split_at(typed.starts.len());
    let describe = |(source, quantity): &(Source, Quantity)| errors.describe(chart, *source, quantity);
    let row = |found: Result<(usize, Vec<(Source, Quantity)>)>| {
        let (row, values) = found?;
        Ok(RowResult {
            name: typed.row_name(row),
            line: typed.rows[row].line,
            values: values.iter().map(describe).collect(),
        })
    };
    let (network, probability) = (run.model.network, (1.0 + confidence) / 2.0);
    // Their formulas hold only for independent measurements that are in no other equation.
    let is_plain = network.correlations.is_empty() && typed.equations.len() == 1;
    let members = |sort: ModelSort| (typed.sort == sort && is_plain).then(|| series::members(network, typed));
    let unit = Kind::typed(typed.columns().first().is_some_and(|own| own.angular)).units_in_formula();
    let model = ModelResult {
        sort: typed.sort,
        interval_factor: match is_scaled {
            true => statistics::student(probability, run.model.redundancy()),
            false => statistics::normal(probability),
        },
        rows: tangent.by_rows().map(row).collect::<Result<_>>()?,
        series: members(ModelSort::Series).and_then(|own| series::of_series(&own, unit, confidence)),
        pairs: members(ModelSort::Pairs).and_then(|own| series::of_pairs(&own, confidence)),
    };
    let mut warnings = Vec::new();
    warnings.extend(
        (run.objective.robust.is_some() && network.assumes_precision())
            .then(|| Fault::LossWithoutSigma.into()),
    );
    let functions = assess(run, chart, errors, functions, is_scaled, &mut warnings)?;
    Ok(Summary { parameters: unknowns.iter().map(describe).collect(), functions, model, warnings })
}

fn assess(
    run: &Run,
    chart: &Chart,
    errors: &Errors,
    functions: &[(Source, Quantity)],
    is_scaled: bool,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<FunctionResult>> {
    if functions.is_empty() {
        return Ok(Vec::new());
    }
    let (typed, tangent) = (chart.typed(), Tangent::new(chart, &run.least_squares.state)?);
    let unit_error = run.least_squares_mu().filter(|_| is_scaled).unwrap_or(1.0);
    let propagator = Propagator::new(&run.sensitivity, &run.sensitivity.propagated(), &tangent, unit_error);
    let (of_squares, mut assessed) = (tangent.results().unwrap_or_default(), Vec::new());
    for (source, quantity) in functions {
        let Source::Function(index) = *source else { continue };
        let (function, own) = (&typed.functions[index], errors.describe(chart, *source, quantity));
        let propagation = of_squares
            .iter()
            .find(|other| other.0 == *source)
            .map(|(_, own)| propagator.assess(function, own));
        let unit = Kind::typed(own.angular).units_in_formula();
        if typed.equations.is_empty()
            && propagation.as_ref().is_some_and(|found| found.is_curved(unit * own.value))
        {
            warnings.push(Fault::FunctionCurved { name: function.name.clone() }.at(function.line));
        }
        assessed.push(FunctionResult {
            name: own.name,
            expression: function.text.clone(),
            angular: own.angular,
            value: own.value,
            sigma: own.sigma,
            inverse_weight: unit
                * unit
                * errors.cofactors.of_functions(&quantity.gradient, &quantity.gradient).max(0.0),
            classical_sigma: own.sigma,
            correlate_sigma: None,
            expected_sigma: own.expected_sigma,
            transition: Vec::new(),
            gradient: quantity.gradient.clone(),
            propagation,
        });
    }
    Ok(assessed)
}

/// Hands over least squares, whatever estimate the options ask for.
pub(crate) fn with_least_squares<T>(
    network: &Network,
    options: &Options,
    finish: impl FnOnce(&Solved) -> T,
) -> Result<T> {
    let n = Exponents::Each(vec![2.0; network.observations.len()]);
    let options = Options { n, loss: Default::default(), form: Default::default(), ..options.clone() };
    with_run(network, &options, &mut |_| {}, |run| {
        let chart = run.model.chart.as_deref().ok_or(Fault::NoFormulas)?;
        let (result, state) = (summarise(run, &options)?, &run.least_squares.state);
        Ok(finish(&Solved {
            chart,
            state,
            sensitivity: &run.sensitivity,
            result: &result,
            style: options.style(),
        }))
    })
}

/// A σ of 1 that stands in for an unstated one says nothing of the data, so to measure them again it is replaced by
/// the one that is found.
pub(crate) fn with_found_precision(mut network: Network) -> Result<Network> {
    if network.typed.is_some() && network.assumes_precision() {
        let mu = with_least_squares(&network, &Options::default(), |solved| solved.result.mu)?;
        let size = crate::algebra::max_abs(
            &network.observations.iter().map(|own| own.value / own.sigma).collect::<Vec<f64>>(),
        );
        // An exact fit has only rounding to show.
        let factor = mu.filter(|&mu| mu > 1e-12 * size).unwrap_or(1.0);
        network.observations.iter_mut().filter(|own| own.assumed).for_each(|own| own.sigma *= factor);
    }
    Ok(network)
}

/// That of least squares, and then the estimate that is asked for if it is another.
pub(super) fn working(network: &Network, typed: &TypedModel, options: &Options) -> Result<Vec<Step>> {
    let mut steps = with_least_squares(network, options, |solved| solved.working())?;
    let other = with_run(network, options, &mut |_| {}, |run| {
        (!run.is_least_squares() && !typed.equations.is_empty()).then(|| summarise(run, options)).transpose()
    })?;
    steps.extend(other.map(|result| crate::report::typed::other_estimate(&result, options.style())));
    Ok(steps)
}
