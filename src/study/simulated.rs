//! The tally of one result of a typed model over the trials of a simulation.

use serde::Serialize;
use tsify::Tsify;

use crate::network::Kind;
use crate::network::units::wrap;
use crate::results::ParameterResult;

/// Errors are root mean squares over the trials. Those of an angle are in arcseconds.
#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SimulatedResult {
    pub name: String,
    pub angular: bool,
    /// What is taken as true.
    pub value: f64,
    pub true_error: f64,
    pub reported_error: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_error: Option<f64>,
    /// What least squares predicts from the precisions.
    pub predicted: f64,
    /// The errors of the first trials.
    pub scatter: Vec<f64>,
}

impl SimulatedResult {
    pub(super) fn new(truth: ParameterResult) -> Self {
        Self {
            name: truth.name,
            angular: truth.angular,
            value: truth.value,
            true_error: 0.0,
            reported_error: 0.0,
            expected_error: truth.expected_sigma,
            predicted: truth.sigma,
            scatter: Vec::new(),
        }
    }

    /// Until it is finished, its errors are sums of squares.
    pub(super) fn add(&mut self, found: &ParameterResult, most_kept: usize) {
        let error = (found.value - self.value) * Kind::typed(self.angular).units_in_formula();
        let error = if self.angular { wrap(error) } else { error };
        self.true_error += error * error;
        self.reported_error += found.sigma * found.sigma;
        self.scatter.extend((self.scatter.len() < most_kept).then_some(error));
    }

    pub(super) fn finish(&mut self, trials: f64) {
        self.true_error = (self.true_error / trials).sqrt();
        self.reported_error = (self.reported_error / trials).sqrt();
    }

    /// Its true, reported and expected errors over the predicted one, if it has any.
    pub(super) fn relative(&self) -> Option<[Option<f64>; 3]> {
        let errors = [Some(self.true_error), Some(self.reported_error), self.expected_error];
        (self.predicted > 0.0).then(|| errors.map(|error| Some(error? / self.predicted)))
    }
}
