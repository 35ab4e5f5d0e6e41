//! The minimum of any cost by any scheme: relinearises round the search that suits it.

use super::descent::descend;
use super::interior::Interior;
use super::{Chords, Cost, Estimate, Pass, Precision, Reached, SETTLED_SHIFT, Scheme};
use crate::algebra::{difference, max_abs};
use crate::diagnostic::Result;

/// Starting ε, as a part of the root mean square of z, for a start that is far from the minimum, near to it, or
/// on kinks that it should not be smoothed off.
pub const COLD: f64 = 0.5;
pub const WARM: f64 = 0.01;
pub const ON_KINKS: f64 = 1e-6;

/// Residuals this small are rounding noise, and every loss gives the same answer.
const EXACT_FIT: f64 = 1e-8;
/// Residuals this large are of blunders, and a part of their Φ says nothing of how close the rest is.
const BLUNDERED: f64 = 100.0;
/// After this many passes the search is hopping between vertices of a flat face, and gets a tether.
const FREE_PASSES: usize = 5;
/// The tether starts too weak to move a true minimum, as a part of the mean curvature of Φ, and triples each pass.
const FIRST_TETHER: f64 = 1e-6;
const TETHER_GROWTH: f64 = 3.0;
/// By then the tether is 10¹⁰ times the curvature, and nothing moves.
const MOST_PASSES: usize = 40;
/// On a flat face the points may drift while nothing is gained. A pass then ends the search if it gains this part
/// of Φ, a hundredth of what the finest smoothing costs, and the equations bend z by no more than an exact fit.
const NO_GAIN: f64 = 1e-11;
/// The next ε in units of how far relinearising moved z, so that a kink just reached is within it.
const SMOOTHING_PER_BEND: f64 = 10.0;

/// The search within a linearisation. The first two keep what they have learnt for the next one.
enum Search {
    Chords(Chords),
    Interior(Interior),
    Descent,
}

impl Search {
    fn for_cost(cost: Cost, misfits: &[f64]) -> Self {
        if Chords::suits(cost) {
            Self::Chords(Chords::new(cost, misfits))
        } else if Interior::suits(cost) {
            Self::Interior(Interior::default())
        } else {
            Self::Descent
        }
    }

    /// One that fails hands over to the descent for good.
    fn run(&mut self, scheme: &mut dyn Scheme, cost: Cost, misfits: &mut Vec<f64>, aim: Aim) -> Outcome {
        let Aim { precision, smoothing, tether } = aim;
        if let Self::Chords(chords) = self
            && tether == 0.0
            && chords.confirm(scheme, misfits)
        {
            return Outcome { steps: 1, converged: true, is_final: true };
        }
        let quick = match self {
            Self::Chords(chords) if tether == 0.0 => Some(chords.descend(scheme, cost, misfits, precision)),
            Self::Interior(interior) if tether == 0.0 => {
                Some(interior.descend(scheme, cost, misfits, precision))
            }
            _ => None,
        };
        let spent = quick.as_ref().map_or(0, |quick| quick.steps);
        if quick.is_some_and(|quick| quick.converged) {
            return Outcome { steps: spent, converged: true, is_final: precision == Precision::Full };
        }
        *self = Self::Descent;
        let descent = descend(scheme, cost, misfits, smoothing, tether, precision);
        Outcome { steps: spent + descent.steps, converged: descent.converged, is_final: true }
    }
}

#[derive(Clone, Copy)]
struct Aim {
    precision: Precision,
    smoothing: f64,
    tether: f64,
}

struct Outcome {
    steps: usize,
    converged: bool,
    /// The search went as far as it can.
    is_final: bool,
}

/// Moves `misfits` roughly to a minimum within the scheme's present equations.
pub fn approach(scheme: &mut dyn Scheme, cost: Cost, misfits: &mut Vec<f64>) {
    let aim = Aim { precision: Precision::Rough, smoothing: COLD * cost.scale(misfits), tether: 0.0 };
    Search::for_cost(cost, misfits).run(scheme, cost, misfits, aim);
}

/// The minimum that is reached from one start.
pub fn minimise(scheme: &mut dyn Scheme, cost: Cost, from: &Estimate, smoothing: f64) -> Result<Estimate> {
    let scale = cost.scale(&from.misfits);
    if scale <= scheme.resolution().unwrap_or(EXACT_FIT) {
        return Ok(Estimate { objective: cost.value(&from.misfits), ..from.clone() });
    }
    scheme.restart(from);
    // The quick searches would leave the kinks.
    let mut search =
        if smoothing > ON_KINKS { Search::for_cost(cost, &from.misfits) } else { Search::Descent };
    let mut smoothing = smoothing * scale;
    let (mut passes, noise) = (Vec::new(), (EXACT_FIT * scale).max(scheme.resolution().unwrap_or(0.0)));
    loop {
        let mut misfits = scheme.linearise()?;
        let before = cost.value(&misfits);
        let curvature = before / (misfits.len() as f64 * scale * scale);
        let tether = (passes.len().checked_sub(FREE_PASSES))
            .map_or(0.0, |late| FIRST_TETHER * curvature * TETHER_GROWTH.powi(late as i32));
        let precision =
            if passes.is_empty() && scale < BLUNDERED { Precision::Close } else { Precision::Full };
        let outcome = search.run(scheme, cost, &mut misfits, Aim { precision, smoothing, tether });
        let gain = before - cost.value(&misfits);
        let Reached { shift, misfits: reached } = scheme.finish_pass(&misfits, cost);
        let bent = max_abs(&difference(&reached, &misfits));
        let value = cost.value(&reached);
        passes.push(Pass { objective: value, shift, steps: outcome.steps });
        let is_still = shift < SETTLED_SHIFT || (gain < NO_GAIN * before && bent < noise);
        let settled = outcome.is_final && is_still;
        if settled || passes.len() == MOST_PASSES || !value.is_finite() {
            let converged = settled && outcome.converged && from.objective.is_finite();
            return Ok(Estimate::after(passes, scheme.state(), reached, converged));
        }
        smoothing = (SMOOTHING_PER_BEND * bent).min(COLD * scale);
    }
}
