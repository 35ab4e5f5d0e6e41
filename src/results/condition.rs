//! A condition with its misclosure and its verdict.

use serde::Serialize;
use tsify::Tsify;

use crate::conditions::ConditionKind;
use crate::conditions::allowed::Traverse;
use crate::conditions::latex::LEGEND;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ConditionResult {
    pub kind: ConditionKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<&'static str>,
    pub name: String,
    pub points: Vec<String>,
    /// LaTeX, with all that is needed to evaluate it.
    pub formula: String,
    /// Its right side with the numbers put in.
    pub worked: String,
    /// The same for `tolerance`.
    pub worked_tolerance: String,
    /// The length of a loop or line whose every row has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kilometres: Option<f64>,
    /// The chain of a coordinate or closing-line condition, at the measured values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub legs: Vec<LegResult>,
    /// Of a condition without a formula of its own: l for each of `observations`, in arcseconds or metres.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub free_terms: Vec<f64>,
    /// The misclosure and the tolerance are in arcseconds, not metres.
    pub angular: bool,
    pub misclosure: f64,
    pub tolerance: f64,
    pub exceeded: bool,
    /// `tolerance` rests on an assumed precision, so it means nothing and is never exceeded.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unjudged: bool,
    /// `tolerance` comes from a `tolerance` line or a class, not from the precisions.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stated_tolerance: bool,
    /// For a chain of measured sides. A stated tolerance judges this misclosure, not that along one axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traverse: Option<Traverse>,
    /// The numbers, from 1, of the observations in it.
    pub observations: Vec<usize>,
    /// Its row of B, one entry for each observation of the network.
    pub coefficients: Vec<f64>,
}

impl ConditionResult {
    /// Whether its allowed value is a multiple of its standard deviation.
    pub(crate) fn is_judged_by_precision(&self) -> bool {
        !self.unjudged && !self.stated_tolerance
    }

    /// The formula with its place in the list, from 0, as the index of w. What its legend shares with that of the
    /// condition before is not said again.
    pub(crate) fn numbered_formula(all: &[Self], index: usize) -> String {
        let before =
            index.checked_sub(1).map(|before| &all[before]).filter(|before| before.legs == all[index].legs);
        let said: Vec<&str> = before.iter().flat_map(|before| before.formula.split(LEGEND).skip(1)).collect();
        let parts: Vec<&str> =
            all[index].formula[1..].split(LEGEND).filter(|part| !said.contains(part)).collect();
        format!("w_{{{}}}{}", index + 1, parts.join(LEGEND))
    }
}

/// Metres; the azimuth is in degrees.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
#[non_exhaustive]
pub struct LegResult {
    pub from: String,
    pub to: String,
    pub length: f64,
    pub azimuth: f64,
    pub north: f64,
    pub east: f64,
}
