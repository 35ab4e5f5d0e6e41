//! Checks a student's own answers against the working.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::key::Key;
use crate::api::{Method, Options};
use crate::diagnostic::Result;
use crate::network::Network;

/// As typed, in the units of the working unless another follows the number; an empty string is not answered yet.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Answers {
    pub misclosures: Vec<String>,
    pub correlates: Vec<String>,
    pub residuals: Vec<String>,
    /// `Marks.asked` says which of the rest are asked for, and what each entry is.
    pub values: Vec<String>,
    pub derivatives: Vec<String>,
    pub unit_error: Vec<String>,
    pub errors: Vec<String>,
    pub free_terms: Vec<String>,
    pub corrections: Vec<String>,
    pub angular_misclosure: Vec<String>,
    pub bearings: Vec<String>,
    pub increments: Vec<String>,
    pub linear_misclosures: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Blank,
    Right,
    Wrong,
    WrongSign,
    Unreadable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hint {
    TooFewDigits,
    /// Millimetres or centimetres, typed without their unit.
    NotMetres,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Mistake {
    /// The name of its list in `Answers`.
    pub step: &'static str,
    /// From 0.
    pub index: usize,
    pub verdict: Verdict,
    /// Why a wrong answer is wrong, where that can be told.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Marks {
    pub misclosures: Vec<Verdict>,
    pub correlates: Vec<Verdict>,
    pub residuals: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub derivatives: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unit_error: Vec<Verdict>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<Verdict>,
    /// Every list of questions, in the order of the working.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub asked: Vec<AskedList>,
    /// Later steps may be wrong only because of it.
    pub first_mistake: Option<Mistake>,
    pub complete: bool,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct AskedList {
    /// Its name in `Answers`.
    pub step: &'static str,
    pub title: String,
    /// What each entry is, with its unit if it has one.
    pub names: Vec<String>,
    pub verdicts: Vec<Verdict>,
}

impl Answers {
    pub(super) fn list(&self, step: &str) -> &[String] {
        match step {
            "misclosures" => &self.misclosures,
            "correlates" => &self.correlates,
            "residuals" => &self.residuals,
            "values" => &self.values,
            "derivatives" => &self.derivatives,
            "unitError" => &self.unit_error,
            "errors" => &self.errors,
            "freeTerms" => &self.free_terms,
            "corrections" => &self.corrections,
            "angularMisclosure" => &self.angular_misclosure,
            "bearings" => &self.bearings,
            "increments" => &self.increments,
            "linearMisclosures" => &self.linear_misclosures,
            _ => &[],
        }
    }
}

impl Marks {
    fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        self.asked.iter().flat_map(|list| list.verdicts.iter().copied())
    }

    pub(super) fn right(&self) -> usize {
        self.verdicts().filter(|&own| own == Verdict::Right).count()
    }

    pub(super) fn answered(&self) -> usize {
        self.verdicts().filter(|&own| own != Verdict::Blank).count()
    }
}

/// All that an exercise asks for. A network is solved by the method of the options.
pub fn check_solution(network: &Network, answers: &Answers, options: &Options) -> Result<Marks> {
    Ok(Key::new(network, options)?.mark(answers))
}

/// The same for a typed model. Of a network it takes only the misclosures, the correlates and the residuals.
pub fn check_answers(network: &Network, answers: &Answers, options: &Options) -> Result<Marks> {
    if network.typed.is_some() {
        return check_solution(network, answers, options);
    }
    let key = Key::of_correlates(network, &Options { method: Method::Conditions, ..options.clone() })?;
    Ok(Marks { asked: Vec::new(), ..key.mark(answers) })
}
