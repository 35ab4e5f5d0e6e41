//! What each method is worth: the adjusted network is taken as the truth and measured again and again.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::noise::{ErrorLaw, Noise};
pub use super::simulated::SimulatedResult;
use crate::accuracy::{self, Ellipse, Scatter, Sensitivity};
use crate::api::run::Run;
use crate::api::typed::{Errors, with_found_precision};
use crate::api::{Exponents, LossName, Options, check_range};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::estimate::multi_criteria::Criterion;
use crate::estimate::parametric::Parametric;
use crate::estimate::{Form, Progress};
use crate::model::{Model, State};
use crate::network::Network;

/// Trials kept for the scatter, shared among the points.
const SCATTER: usize = 20_000;
const SCATTER_PER_POINT: usize = 1_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Contender {
    /// 2 by default.
    pub n: Option<f64>,
    /// A robust loss in place of Lp, and its constant.
    pub loss: LossName,
    pub tuning: Option<f64>,
    pub form: Form,
    pub multi_criteria: Option<Criterion>,
    /// Adjust as if the errors were independent.
    pub ignore_correlation: bool,
}

impl Contender {
    fn options(&self) -> Options {
        Options {
            n: Exponents::Common(self.n.unwrap_or(2.0)),
            loss: self.loss,
            tuning: self.tuning,
            form: self.form,
            multi_criteria: self.multi_criteria,
            ..Options::default()
        }
    }

    fn is_least_squares(&self) -> bool {
        self.n.is_none_or(|n| n == 2.0)
            && self.loss == LossName::Lp
            && self.form == Form::Signed
            && self.multi_criteria.is_none()
    }
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct SimulationPlan {
    pub trials: usize,
    pub seed: u32,
    pub errors: ErrorLaw,
    /// The chance that an observation has a blunder, and its size in σ.
    pub blunder_rate: f64,
    pub blunder_size: f64,
    pub methods: Vec<Contender>,
}

impl Default for SimulationPlan {
    fn default() -> Self {
        let methods = vec![Contender::default()];
        Self {
            trials: 1000,
            seed: 1,
            errors: ErrorLaw::Normal,
            blunder_rate: 0.05,
            blunder_size: 10.0,
            methods,
        }
    }
}

/// Errors are root mean squares over the trials, in metres.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SimulatedPoint {
    pub name: String,
    pub true_error: f64,
    /// The M that the method reported.
    pub reported_error: f64,
    /// The scatter that the method expects of normal errors of the stated σ. Absent for a multi-criteria search, and
    /// where correlations are ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_error: Option<f64>,
    /// What least squares predicts from the stated precisions.
    pub predicted: Ellipse,
    /// North and east errors of the first trials; for a height, the error and 0.
    pub scatter: Vec<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SimulatedMethod {
    pub method: Contender,
    /// Over all adjusted points. In a typed model, over its `results`, each in units of its predicted error.
    pub true_error: f64,
    pub reported_error: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_error: Option<f64>,
    /// Trials that gave no converged result, and count in no error.
    pub failures: usize,
    pub points: Vec<SimulatedPoint>,
    /// The unknowns and then the functions of a typed model.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub results: Vec<SimulatedResult>,
}

/// Every method meets the same errors, so their differences are far surer than each figure alone.
pub fn simulate(
    network: &Network,
    plan: &SimulationPlan,
    options: &Options,
    progress: Progress,
) -> Result<Vec<SimulatedMethod>> {
    check_range("trials", plan.trials as f64, 1.0..=1e6)?;
    check_range("methods.length", plan.methods.len() as f64, 1.0..=40.0)?;
    check_range("blunderRate", plan.blunder_rate, 0.0..=1.0)?;
    check_range("blunderSize", plan.blunder_size, 0.0..=1000.0)?;
    plan.methods.iter().try_for_each(|method| method.options().prepare(network).map(drop))?;
    let mut network = with_found_precision(options.prepare(network)?.into_owned())?;
    network.observations.iter_mut().for_each(|observation| observation.exponent = None);
    let planned = Model::new(&network, plan.methods.iter().all(Contender::is_least_squares))?;
    let mut solver = Parametric::new(&planned);
    let truth = solver.least_squares(&mut |_| {})?;
    let sensitivity = Sensitivity::of_least_squares(solver, &truth);
    let cofactors = sensitivity.propagated();
    let points: Vec<usize> = planned.unknowns.adjusted_points().collect();
    let blank = |&point: &usize| {
        let own = cofactors.point(point);
        let predicted = if planned.unknowns.columns[point][0].is_some() {
            Ellipse::of(&own)
        } else {
            Ellipse::new(own.m33, 0.0, 0.0)
        };
        SimulatedPoint { name: network.points[point].name.clone(), predicted, ..SimulatedPoint::default() }
    };
    let results_with = |scatter: Option<&Scatter>| -> Result<Vec<SimulatedResult>> {
        let results =
            Errors { cofactors: &cofactors, unit_error: 1.0, scatter }.results(&planned, &truth.state)?;
        Ok(results.into_iter().map(SimulatedResult::new).collect())
    };
    let mut exact = planned.measured.clone();
    crate::algebra::add_scaled(&mut exact, 1.0, &planned.unscale(&truth.misfits));
    let mixing = planned.correlation.lower_factor().map_err(|_| Diagnostic::from(Fault::IllConditioned))?;

    let measured = Network { design: false, ..network.clone() };
    let mut results = Vec::new();
    for (turn, method) in plan.methods.iter().enumerate() {
        let mut model = planned.clone();
        (model.network, model.start) = (&measured, truth.state.clone());
        if method.ignore_correlation {
            model.weight = model.weight.unit_like();
            model.correlation = model.without_held_entries(model.weight.clone());
        }
        let mut noise = Noise::new(plan.seed);
        let mut tally = SimulatedMethod {
            method: method.clone(),
            true_error: 0.0,
            reported_error: 0.0,
            expected_error: None,
            failures: 0,
            points: points.iter().map(blank).collect(),
            results: results_with(None)?,
        };
        if method.multi_criteria.is_none() && !method.ignore_correlation {
            let scatter = Scatter::new(&sensitivity, &method.options().objective(&model), 1.0, 1.0);
            for (sum, &point) in tally.points.iter_mut().zip(&points) {
                sum.expected_error = Some(scatter.position_error(point));
            }
            tally.results = results_with(Some(&scatter))?;
        }
        for trial in 0..plan.trials {
            let mut errors = mixing.mul(&exact.iter().map(|_| noise.draw(plan.errors)).collect::<Vec<f64>>());
            for error in errors.iter_mut().filter(|_| plan.errors == ErrorLaw::Blunders) {
                *error +=
                    if noise.fraction() < plan.blunder_rate { noise.sign() * plan.blunder_size } else { 0.0 };
            }
            let errors = model.without_held(errors);
            model.measured =
                exact.iter().zip(model.unscale(&errors)).map(|(exact, error)| exact + error).collect();
            tally.failures +=
                usize::from(add_trial(&model, method, &truth.state, &points, &mut tally).is_none());
            progress((turn * plan.trials + trial + 1) as f64 / (plan.methods.len() * plan.trials) as f64);
        }
        results.push(finish(tally, plan.trials));
    }
    Ok(results)
}

/// Adds the squares of one trial's true and reported errors.
fn add_trial(
    model: &Model,
    method: &Contender,
    truth: &State,
    points: &[usize],
    tally: &mut SimulatedMethod,
) -> Option<()> {
    let run = Run::new(model, &method.options(), &mut |_| {}).ok().filter(|run| run.estimate.converged)?;
    let own = match run.is_least_squares() {
        true => None,
        false => Some(Sensitivity::new(run.final_model(), &run.objective, &run.estimate).ok()?),
    };
    let sensitivity = own.as_ref().unwrap_or(&run.sensitivity);
    let mu = accuracy::unit_error(run.final_model(), &run.objective, &run.estimate.misfits);
    let cofactors = if mu.is_some() {
        sensitivity.published(&run.objective, &run.estimate.misfits)
    } else {
        sensitivity.propagated()
    };
    let errors = Errors { cofactors: &cofactors, unit_error: mu.unwrap_or(1.0), scatter: None };
    let results = errors.results(model, &run.estimate.state).ok()?;
    let kept = SCATTER_PER_POINT.min(SCATTER / (points.len() + results.len()).max(1));
    tally.results.iter_mut().zip(&results).for_each(|(sum, found)| sum.add(found, kept));
    for (sum, &point) in tally.points.iter_mut().zip(points) {
        let shift = [0, 1, 2]
            .map(|axis| run.estimate.state.coordinates[point][axis] - truth.coordinates[point][axis]);
        let [north, east, up] = sensitivity.horizons.shift(point, shift.into()).into();
        let error = if model.unknowns.columns[point][0].is_some() { [north, east] } else { [up, 0.0] };
        sum.true_error += error[0] * error[0] + error[1] * error[1];
        sum.reported_error += (mu.unwrap_or(1.0) * cofactors.position_error(point)).powi(2);
        if sum.scatter.len() < kept {
            sum.scatter.push(error);
        }
    }
    Some(())
}

fn finish(mut tally: SimulatedMethod, trials: usize) -> SimulatedMethod {
    let counted = (trials - tally.failures).max(1) as f64;
    for point in &mut tally.points {
        point.true_error = (point.true_error / counted).sqrt();
        point.reported_error = (point.reported_error / counted).sqrt();
    }
    tally.results.iter_mut().for_each(|result| result.finish(counted));
    let of_points =
        tally.points.iter().map(|own| [Some(own.true_error), Some(own.reported_error), own.expected_error]);
    let errors: Vec<[Option<f64>; 3]> =
        of_points.chain(tally.results.iter().filter_map(SimulatedResult::relative)).collect();
    let overall = |place: usize| {
        errors.iter().map(|own| own[place]).collect::<Option<Vec<f64>>>().map(|all| crate::algebra::rms(&all))
    };
    (tally.true_error, tally.reported_error) = (overall(0).unwrap_or(0.0), overall(1).unwrap_or(0.0));
    tally.expected_error = overall(2);
    tally
}
