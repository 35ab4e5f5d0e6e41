//! Marks one list of answers against the values that pass.

use nalgebra::DVector;

use super::typed::Typed;
use crate::study::answers::{Hint, Marks, Mistake, Verdict};

/// No rounding may move a value by more than this part of its σ. Coarser, and a guess of zero would often pass.
pub const COARSEST: f64 = 0.2;

/// Values that pass, and by how much each may be missed.
#[derive(Clone)]
pub struct Target {
    pub values: DVector<f64>,
    pub slack: DVector<f64>,
}

impl Target {
    pub fn sharp(values: DVector<f64>) -> Self {
        Self { slack: DVector::zeros(values.len()), values }
    }
}

/// What one step expects.
#[derive(Clone)]
pub struct Expected {
    pub exact: Target,
    /// What follows from the student's own rounded answers to the step before, or from a single pass.
    pub carried: Option<Target>,
    /// σ of each value, against which its digits are judged.
    pub scatter: DVector<f64>,
}

impl Expected {
    /// The middle and half the width of the range in which both targets lie.
    pub fn span(&self, index: usize) -> [f64; 2] {
        let ends = |own: &Target| [-1.0, 1.0].map(|side| own.values[index] + side * own.slack[index]);
        let ([low, high], [other_low, other_high]) =
            (ends(&self.exact), ends(self.carried.as_ref().unwrap_or(&self.exact)));
        let (low, high) = (low.min(other_low), high.max(other_high));
        [(low + high) / 2.0, (high - low) / 2.0]
    }
}

pub struct Marked {
    pub verdicts: Vec<(Verdict, Option<Hint>)>,
    /// What the student goes on with: the typed value where it is right, and the exact one elsewhere.
    /// A blank may stand for any fair rounding. A zero is not carried on, or all that follows would be zero too.
    pub basis: Target,
}

pub fn mark(typed: &[Typed], Expected { exact, carried, scatter }: Expected) -> Marked {
    let mut basis = Target { values: exact.values.clone(), slack: exact.slack.clone() };
    let verdict = |(index, typed): (usize, &Typed)| {
        let (value, rounding, is_bare_length) = match *typed {
            Typed::Blank => return (Verdict::Blank, None),
            Typed::Unreadable => return (Verdict::Unreadable, None),
            Typed::Number { value, rounding, is_bare_length } => (value, rounding, is_bare_length),
        };
        let near = |value: f64, rounding: f64| {
            carried
                .iter()
                .chain([&exact])
                .any(|own| (value - own.values[index]).abs() <= own.slack[index] + rounding)
        };
        let passes = |scale: f64| {
            let rounding = rounding * scale.abs();
            near(value * scale, if rounding <= COARSEST * scatter[index] { rounding } else { 0.0 })
        };
        (basis.values[index], basis.slack[index]) = if passes(1.0) && value != 0.0 {
            (value, rounding.min(exact.slack[index]))
        } else {
            (exact.values[index], 0.0)
        };
        match () {
            () if passes(1.0) => (Verdict::Right, None),
            () if passes(-1.0) => (Verdict::WrongSign, None),
            () if is_bare_length && value != 0.0 && (passes(1e-3) || passes(1e-2)) => {
                (Verdict::Wrong, Some(Hint::NotMetres))
            }
            () => (Verdict::Wrong, near(value, rounding).then_some(Hint::TooFewDigits)),
        }
    };
    let verdicts = typed.iter().enumerate().map(verdict).collect();
    Marked { verdicts, basis }
}

impl Marks {
    /// From the lists in the order of the working, each under its name in `Answers`.
    pub(in crate::study) fn of(lists: &[(&'static str, Marked)]) -> Self {
        let mut all = lists.iter().flat_map(|(step, marked)| {
            marked.verdicts.iter().enumerate().map(|(index, &(verdict, hint))| Mistake {
                step,
                index,
                verdict,
                hint,
            })
        });
        let verdicts = |name: &str| {
            let named = lists.iter().filter(|(step, _)| *step == name);
            named.flat_map(|(_, marked)| &marked.verdicts).map(|verdict| verdict.0).collect()
        };
        Self {
            misclosures: verdicts("misclosures"),
            correlates: verdicts("correlates"),
            residuals: verdicts("residuals"),
            values: verdicts("values"),
            derivatives: verdicts("derivatives"),
            unit_error: verdicts("unitError"),
            errors: verdicts("errors"),
            asked: Vec::new(),
            complete: all.clone().all(|answer| answer.verdict == Verdict::Right),
            first_mistake: all.find(|answer| ![Verdict::Right, Verdict::Blank].contains(&answer.verdict)),
        }
    }
}
