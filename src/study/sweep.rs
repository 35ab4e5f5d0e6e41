//! The adjustment at every n of a range.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::accuracy::{self, Sensitivity};
use crate::api::run::Run;
use crate::api::typed::Errors;
use crate::api::{Exponents, Options, check_range};
use crate::diagnostic::{Fault, Result};
use crate::estimate::{EXPONENTS, Estimate, Progress};
use crate::model::Model;
use crate::network::{Network, Scale};
use crate::results::ParameterResult;

/// Residuals held over all steps.
const MOST_VALUES: f64 = 5e6;
const MOST_STEPS: f64 = 3001.0;
/// The cross table grows with the square of the steps.
const CROSS_TABLE_STEPS: usize = 101;

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct SweepRange {
    pub from: f64,
    pub to: f64,
    pub step: f64,
    /// Leave out position errors and the cross table.
    pub brief: bool,
}

impl Default for SweepRange {
    fn default() -> Self {
        Self { from: 1.0, to: 3.0, step: 0.1, brief: false }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SweepStep {
    pub n: f64,
    pub mu: Option<f64>,
    pub objective: f64,
    pub converged: bool,
    /// Arcseconds or metres, for the observations in `Sweep.observations`.
    pub residuals: Vec<f64>,
    /// North, east and up from the least-squares position, for the points in `Sweep.points`.
    pub shifts: Vec<[f64; 3]>,
    /// By the published formulas, and as the estimate really scatters.
    pub position_errors: Vec<f64>,
    pub expected_errors: Vec<f64>,
    /// The unknowns and then the functions of a typed model. A brief sweep has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub results: Vec<ParameterResult>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Sweep {
    /// The adjusted points.
    pub points: Vec<String>,
    /// Numbers, from 1, of the observations in use.
    pub observations: Vec<usize>,
    pub steps: Vec<SweepStep>,
    /// Row i, column j: Φ with the n of step i, for the residuals of step j.
    pub cross_table: Vec<Vec<f64>>,
}

pub fn sweep(network: &Network, range: &SweepRange, options: &Options, progress: Progress) -> Result<Sweep> {
    check_range("from", range.from, EXPONENTS)?;
    check_range("to", range.to, range.from..=*EXPONENTS.end())?;
    check_range("step", range.step, 1e-6..=3.0)?;
    let network = options.prepare(network)?;
    let count = ((range.to - range.from) / range.step + 1e-9).floor() + 1.0;
    let most = MOST_STEPS.min((MOST_VALUES / network.observations.len() as f64).floor());
    if count > most {
        return Err(Fault::TooManySteps { count: count as usize, limit: most as usize }.into());
    }
    let exponents: Vec<f64> = (0..count as usize)
        .map(|step| ((range.from + step as f64 * range.step) * 1e9).round() / 1e9)
        .collect();
    let model = Model::new(&network, false)?;
    // A sweep is along Lp, and every method gives the same one.
    let at = |n: f64| Options { n: Exponents::Common(n), form: options.form, ..Options::default() };
    let mut run = Run::up_to_least_squares(&model, &at(2.0), &mut |_| {})?;
    let is_scaled = options.scale.unwrap_or(network.scale) == Scale::APosteriori;
    let points: Vec<usize> = model.unknowns.adjusted_points().collect();
    let mut solved: Vec<Option<(Estimate, SweepStep)>> = vec![None; exponents.len()];
    // Outwards from n = 2, each step starting from its neighbour.
    let split = exponents.partition_point(|&n| n < 2.0);
    for (done, step) in (0..split).rev().chain(split..exponents.len()).enumerate() {
        let neighbour = if step < split { solved.get(step + 1) } else { solved[split..step].last() };
        let near = neighbour.and_then(Option::as_ref).map(|(estimate, _)| estimate);
        match run.go_beyond_least_squares(&at(exponents[step]), near, &mut |_| {}) {
            // Where least squares diverges, its step is one that did not converge, and the others stand.
            Err(_) if run.is_least_squares() => run.estimate = run.least_squares.clone(),
            outcome => outcome?,
        }
        let mut described = describe(&run, exponents[step], &points);
        if !range.brief {
            add_errors(&mut described, &run, &points, is_scaled)?;
        }
        solved[step] = Some((run.estimate.clone(), described));
        progress((done + 1) as f64 / exponents.len() as f64);
    }
    let (estimates, steps): (Vec<Estimate>, Vec<SweepStep>) = solved.into_iter().flatten().unzip();
    let crossed = exponents
        .iter()
        .map(|&n| at(n).objective(&model))
        .filter(|_| !range.brief && steps.len() <= CROSS_TABLE_STEPS);
    let cross_table = crossed
        .map(|objective| estimates.iter().map(|other| objective.value(&other.misfits)).collect())
        .collect();
    Ok(Sweep {
        points: network.names(points),
        observations: model.rows.iter().map(|index| index + 1).collect(),
        steps,
        cross_table,
    })
}

fn describe(run: &Run, n: f64, points: &[usize]) -> SweepStep {
    let (model, estimate) = (run.model, &run.estimate);
    let shift = |&point: &usize| {
        std::array::from_fn(|axis| {
            estimate.state.coordinates[point][axis] - run.least_squares.state.coordinates[point][axis]
        })
    };
    let residuals = model.unscale(&estimate.misfits).into_iter().zip(model.observations());
    SweepStep {
        n,
        mu: accuracy::unit_error(model, &run.objective, &estimate.misfits).filter(|_| !model.network.design),
        objective: estimate.objective,
        converged: estimate.converged,
        residuals: residuals.map(|(residual, observation)| residual * observation.sense()).collect(),
        shifts: points.iter().map(shift).collect(),
        position_errors: Vec::new(),
        expected_errors: Vec::new(),
        results: Vec::new(),
    }
}

fn add_errors(step: &mut SweepStep, run: &Run, points: &[usize], is_scaled: bool) -> Result<()> {
    let sensitivity = Sensitivity::new(run.model, &run.objective, &run.estimate)?;
    let mu = step.mu.filter(|_| is_scaled);
    let cofactors = if mu.is_some() {
        sensitivity.published(&run.objective, &run.estimate.misfits)
    } else {
        sensitivity.propagated()
    };
    step.position_errors =
        points.iter().map(|&point| mu.unwrap_or(1.0) * cofactors.position_error(point)).collect();
    let basis = run.scatter_basis(mu.is_some());
    let diluted = basis.sensitivity();
    let scatter = run.scatter(&basis, diluted.as_ref());
    step.expected_errors = points.iter().map(|&point| scatter.position_error(point)).collect();
    let errors = Errors { cofactors: &cofactors, unit_error: mu.unwrap_or(1.0), scatter: Some(&scatter) };
    step.results = errors.results(run.model, &run.estimate.state)?;
    Ok(())
}
