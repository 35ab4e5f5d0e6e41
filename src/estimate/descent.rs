//! Minimises any cost within one linearisation. `chords` and `interior` are faster where they apply.
//!
//! Plain reweighting stalls near n = 1 and diverges from n = 3. This is Newton's method with a line search on the
//! smoothed cost, while the smoothing ε shrinks level by level, so it ends on a kink if the minimum is there.
//!
//! The gain of a step is −g·Δz: twice the fall in Φ that the quadratic model promises.

use super::cost::{Cost, Expansion, Hessian};
use super::loss::Growth;
use super::{Precision, Scheme};
use crate::algebra::{add_scaled, difference, dot};

/// The last ε, as a part of the root mean square of z. Φ is then within 1e-9 of its minimum at n = 1, and
/// the weights still span little enough for a Cholesky factor.
pub(super) const FINEST: f64 = 1e-9;
/// Without kinks, ε only keeps the weight of a zero residual positive: ε² = 1e-10 at n = 4.
pub(super) const FINEST_SMOOTH: f64 = 1e-5;
/// The last ε of a rough search, which leaves the estimate within a hundredth of its own error.
const FINEST_ROUGH: f64 = 0.02;
/// If the equations fail this near the finest ε, Φ is within 1e-6 of its minimum, which no printed digit shows.
const NEARLY_FINEST: f64 = 1e3;
/// From one level to the next. The minimum moves by about ε, so Newton's method starts within reach of it.
const SHRINK: f64 = 0.1;
/// With every |z| over so many ε, smoothing changes no slope by 0.1 %, and four levels are taken at once.
const CLEAR_OF_KINKS: f64 = 30.0;
const SHRINK_WHEN_CLEAR: f64 = 1e-4;

/// A level that takes more than this is creeping along a flat valley; the next one does as well.
const MOST_STEPS_PER_LEVEL: usize = 40;
/// There are at most ten levels.
const MOST_STEPS: usize = 10 * MOST_STEPS_PER_LEVEL;
/// A level ends once a step gains this part of the error that its smoothing makes anyway.
const LEVEL_SOLVED: f64 = 0.3;
/// The last level has no next one to mend what it leaves.
const LAST_LEVEL_SOLVED: f64 = 1e-3;
/// Of Φ. A last step that gains more has changed the seventh digit, and is no convergence.
const CONVERGED_GAIN: f64 = 1e-7;
/// Of Φ: some tens of roundings in its sum. Below this Φ cannot show whether a step helped.
pub(super) const NOISE: f64 = 1e-14;

/// A bounded loss is reweighted until a step moves the residuals by about a hundredth of σ, and then has its basin.
const REWEIGHTED_GAIN: f64 = 1e-4;
/// Reweighting that goes on longer is creeping, and Newton's steps take over.
const MOST_REWEIGHTINGS: usize = 20;

/// Armijo's rule: a step must realise this part of its gain. A true quadratic realises a half.
pub(super) const SUFFICIENT_FALL: f64 = 0.05;
/// 2⁻⁴⁰ of a step is 1e-12, as small as a curvature can be by its floor.
pub(super) const MOST_HALVINGS: i32 = 40;
/// A fall well over the quadratic's half means negative curvature, as by a saddle.
const STEEP_FALL: f64 = 0.7;
/// Only to end the doubling on a slope that never turns.
const LONGEST_STEP: f64 = 1e6;

pub struct Descent {
    /// Systems of equations solved.
    pub steps: usize,
    pub converged: bool,
}

/// Φ + ½·`tether`·|z − `origin`|²
struct Tethered<'a> {
    cost: Cost<'a>,
    origin: Vec<f64>,
    tether: f64,
}

struct Direction {
    change: Vec<f64>,
    gain: f64,
}

/// A point along a direction.
struct Trial {
    length: f64,
    misfits: Vec<f64>,
    there: Expansion,
}

/// Moves `misfits` to the minimum of Φ + ½·`tether`·|z − z₀|², starting from the given ε.
pub fn descend(
    scheme: &mut dyn Scheme,
    cost: Cost,
    misfits: &mut Vec<f64>,
    smoothing: f64,
    tether: f64,
    precision: Precision,
) -> Descent {
    let (scale, is_sharp, order) = (cost.scale(misfits), cost.is_sharp(), cost.least_order_at_zero());
    let finest = match precision {
        Precision::Rough => scale * FINEST_ROUGH,
        Precision::Close | Precision::Full => scale * if is_sharp { FINEST } else { FINEST_SMOOTH },
    };
    let mut reweights = cost.loss.growth() == Growth::Bounded;
    let mut smoothing = if is_sharp { smoothing.max(finest) } else { finest };
    let function = Tethered { cost, origin: misfits.clone(), tether };
    let mut at = function.expand(misfits, smoothing);
    let mut signs = at.signs();
    let mut level_steps = 0;
    for steps in 1..=MOST_STEPS {
        let first_choice = if reweights { Hessian::Reweighted } else { Hessian::Exact };
        let Some(direction) = function.direction(scheme, &at, &signs, first_choice) else {
            return Descent { steps, converged: smoothing < NEARLY_FINEST * finest };
        };
        let noise = NOISE * at.value;
        let accepted = function.search_line(misfits, &at, &direction, smoothing);
        let is_stalled = accepted.as_ref().is_none_or(|trial| trial.length * direction.gain < noise);
        let mut gain = direction.gain;
        at.update_signs(&mut signs, &direction.change);
        if let Some(trial) = accepted {
            scheme.advance(trial.length);
            (*misfits, at) = (trial.misfits, trial.there);
            if trial.length > 1.0 {
                (signs, gain) = (at.signs(), gain * trial.length);
            }
        }
        if reweights {
            reweights = gain > REWEIGHTED_GAIN * scale * scale && steps < MOST_REWEIGHTINGS;
            continue;
        }
        level_steps += 1;
        let is_spent = is_stalled || level_steps > MOST_STEPS_PER_LEVEL;
        // Smoothing adds about εⁿ to a term at its kink.
        let level_error = at.value / misfits.len() as f64 * (smoothing / scale).powf(order);
        if smoothing <= finest {
            let part = if precision == Precision::Rough { LEVEL_SOLVED } else { LAST_LEVEL_SOLVED };
            if is_spent || gain < (part * level_error).max(10.0 * noise) {
                return Descent { steps, converged: is_stalled || gain < CONVERGED_GAIN * at.value };
            }
        } else if is_spent || gain < LEVEL_SOLVED * level_error {
            let is_clear = misfits.iter().all(|z| z.abs() > CLEAR_OF_KINKS * smoothing);
            smoothing = (smoothing * if is_clear { SHRINK_WHEN_CLEAR } else { SHRINK }).max(finest);
            at = function.expand(misfits, smoothing);
            level_steps = 0;
        }
    }
    Descent { steps: MOST_STEPS, converged: false }
}

impl Tethered<'_> {
    fn expand(&self, misfits: &[f64], smoothing: f64) -> Expansion {
        let mut at = self.cost.expand(misfits, smoothing);
        if self.tether > 0.0 {
            let stretch = difference(misfits, &self.origin);
            at.value += 0.5 * self.tether * dot(&stretch, &stretch);
            add_scaled(&mut at.gradient, self.tether, &stretch);
        }
        at
    }

    /// Newton's, by the Hessian of the first choice if that leads downhill.
    fn direction(
        &self,
        scheme: &mut dyn Scheme,
        at: &Expansion,
        signs: &[f64],
        first_choice: Hessian,
    ) -> Option<Direction> {
        let mut by = |hessian: Hessian| {
            let mut curvature = self.cost.curvature(at, signs, hessian);
            if self.tether > 0.0 {
                curvature = curvature
                    .map(|row, column, value| if row == column { value + self.tether } else { value });
            }
            let change = scheme.direction(&at.gradient, &curvature)?;
            let gain = -dot(&change, &at.gradient);
            gain.is_finite().then_some(Direction { change, gain })
        };
        let found = match by(first_choice) {
            Some(exact) if exact.gain >= 0.0 => exact,
            _ if self.cost.is_correlated() => by(Hessian::Convex)?,
            exact => exact?,
        };
        // With a definite Hessian a negative gain is rounding.
        Some(Direction { gain: found.gain.max(0.0), ..found })
    }

    /// Halves the step until Φ falls enough, or doubles it while Φ falls steeply.
    fn search_line(
        &self,
        from: &[f64],
        at: &Expansion,
        direction: &Direction,
        smoothing: f64,
    ) -> Option<Trial> {
        let (gain, noise) = (direction.gain, NOISE * at.value);
        let trial = |length: f64| {
            let mut misfits = from.to_vec();
            add_scaled(&mut misfits, length, &direction.change);
            let there = self.expand(&misfits, smoothing);
            let is_enough = there.value <= at.value - SUFFICIENT_FALL * length * gain + noise;
            is_enough.then_some(Trial { length, misfits, there })
        };
        let mut best = (0..MOST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings)).find_map(trial)?;
        while self.cost.is_correlated()
            && gain > noise
            && (1.0..LONGEST_STEP).contains(&best.length)
            && at.value - best.there.value > STEEP_FALL * best.length * gain
            && let Some(farther) =
                trial(2.0 * best.length).filter(|farther| farther.there.value < best.there.value)
        {
            best = farther;
        }
        Some(best)
    }
}
