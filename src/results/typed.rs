//! What the result of a typed model has besides. An angle is in degrees, and its errors are in arcseconds.

use serde::Serialize;
use tsify::Tsify;

use crate::accuracy::series::{PairsResult, SeriesResult};
use crate::network::typed::ModelSort;

/// An unknown, or a value that is found for one row.
#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ParameterResult {
    pub name: String,
    pub angular: bool,
    pub value: f64,
    pub sigma: f64,
    /// The real scatter, where the estimate is not least squares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_sigma: Option<f64>,
    /// Its error if the other unknowns were known. Digits down to this matter when they are used together.
    pub resolution: f64,
}

impl ParameterResult {
    /// The one to show.
    pub fn error(&self) -> f64 {
        self.expected_sigma.unwrap_or(self.sigma)
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ModelResult {
    pub sort: ModelSort,
    /// Multiplies an error into half its confidence interval.
    pub interval_factor: f64,
    /// The rows that have wanted cells or functions of their own.
    pub rows: Vec<RowResult>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<SeriesResult>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pairs: Option<PairsResult>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct RowResult {
    /// Its label, or its number.
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    pub values: Vec<ParameterResult>,
}
