//! Levenberg and Marquardt's descent in the shared variables, along the surface of the constraints.

use super::fit::Fit;
use crate::algebra::{Triangle, add_scaled, dot, scaled, unit_vector};
use crate::model::State;
use crate::model::typed::system::{MOST_STEPS, Outcome, System};

/// To meet a constraint, a measurement gives way and an unknown keeps its start, unless only the unknown can move.
const RELUCTANCE: f64 = 1e-4;
/// Beside columns of length 1: the least damping that shows, and one that keeps a first step short.
const LEAST_DAMPING: f64 = 1e-20;
const CAUTIOUS_DAMPING: f64 = 100.0;
/// The hardest of NIST's problems take several hundred.
const MOST_TRIALS: usize = 1_500;
/// Operations of formulas, over all the trials of all the attempts. That is about ten seconds.
const MOST_WORK: f64 = 3e8;
/// Of the sum of squares. A search that stalls with more than this still to gain is at no minimum.
const STALLED_GAIN: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Whole steps until one fails.
    Bold,
    /// Short steps at first, for a long one may land on a plateau.
    Cautious,
    /// First whole steps on the misclosures, uphill too.
    Algebraic,
}

impl Manner {
    pub const ALL: [Self; 3] = [Self::Bold, Self::Cautious, Self::Algebraic];
}

pub struct Found {
    pub fit: Fit,
    /// By shared variable: the change that moves the residuals by about one σ.
    pub scales: Vec<f64>,
    /// The directions that the constraints leave free, and the problem in them.
    pub tangent: Vec<Vec<f64>>,
    pub reduced: Triangle,
    is_settled: bool,
}

impl Found {
    fn new(system: &System, fit: Fit, scales: Vec<f64>) -> Outcome<Self> {
        let (_, tangent) = split(system, &fit.state, &scales)?;
        Ok(Self { reduced: fit.triangle.within(&tangent), tangent, fit, scales, is_settled: false })
    }

    /// A direction of the shared variables, from its parts along the tangent.
    pub fn along(&self, parts: &[f64]) -> Vec<f64> {
        let mut direction = vec![0.0; self.scales.len()];
        parts.iter().zip(&self.tangent).for_each(|(&part, vector)| add_scaled(&mut direction, part, vector));
        direction
    }

    /// The directions in which constraints are met.
    pub fn across(&self, system: &System) -> Outcome<Vec<Vec<f64>>> {
        Ok(split(system, &self.fit.state, &reluctant(system, &self.scales))?.0)
    }

    pub fn free_direction(&self) -> Option<Vec<f64>> {
        /// A direction of the tangent that hardly moves a residual is left by rounding in the constraints.
        const UNSEEN: f64 = 1e-12;
        let has_constraints = self.tangent.len() < self.scales.len();
        let size = self.tangent.len();
        let unseen = (0..size).find(|&column| has_constraints && self.reduced.column_length(column) < UNSEEN);
        let parts =
            unseen.map(|column| unit_vector(size, column)).or_else(|| self.reduced.free_direction())?;
        Some(self.along(&parts))
    }

    pub fn is_sound(&self) -> bool {
        self.is_settled && self.free_direction().is_none()
    }
}

type Directions = Vec<Vec<f64>>;

fn diagonal(scales: &[f64]) -> Directions {
    scales
        .iter()
        .enumerate()
        .map(|(place, &scale)| scaled(scale, &unit_vector(scales.len(), place)))
        .collect()
}

fn reluctant(system: &System, scales: &[f64]) -> Vec<f64> {
    let factor = |place: usize| if place < system.typed.starts.len() { RELUCTANCE } else { 1.0 };
    scales.iter().enumerate().map(|(place, scale)| scale * factor(place)).collect()
}

/// The directions across the constraints and along them, orthonormal in units of `scales`.
fn split(system: &System, state: &State, scales: &[f64]) -> Outcome<(Directions, Directions)> {
    if system.constraints.is_empty() {
        return Ok((Vec::new(), diagonal(scales)));
    }
    let mut work = system.work_at(state);
    system.linearise_constraints(&diagonal(scales), scales.len(), &mut work)?;
    work.equations.complete();
    let unscaled =
        |(lead, _): (&[f64], &[f64])| lead.iter().zip(scales).map(|(part, scale)| part * scale).collect();
    let mut across: Directions = work.equations.rows().map(unscaled).collect();
    let along = across.split_off(system.constraints.len());
    Ok((across, along))
}

/// A variable that is in constraints alone takes its scale from the others in them.
fn scales(system: &System, fit: &Fit) -> Vec<f64> {
    let mut lengths: Vec<f64> =
        (0..system.shared.len()).map(|place| fit.triangle.column_length(place)).collect();
    let mut work = system.work_at(&fit.state);
    for _ in 0..2 {
        let known = lengths.clone();
        for &(equation, row) in &system.constraints {
            row.into_iter().for_each(|row| system.load(row, &[], &mut work));
            let tape = &system.tapes[equation];
            tape.run(|variable| work.values[variable], &mut work.evaluation);
            let slopes = || {
                tape.derivatives(&work.evaluation)
                    .filter_map(|(own, slope)| Some((system.places[own]?, slope)))
            };
            let parts =
                slopes().filter(|&(place, _)| known[place] > 0.0).map(|(place, slope)| slope / known[place]);
            let size = parts.fold(0.0, f64::hypot);
            for (place, slope) in slopes().filter(|&(place, _)| known[place] == 0.0 && size > 0.0) {
                lengths[place] = lengths[place].hypot(slope / size);
            }
        }
    }
    let scale = |(length, &variable): (f64, &usize)| {
        if length.recip().is_normal() { length.recip() } else { fit.state.shared[variable].abs().max(1.0) }
    };
    lengths.into_iter().zip(&system.shared).map(scale).collect()
}

pub struct Search<'a> {
    system: &'a System,
    /// Those that are left of all that the attempts may take together.
    trials: usize,
}

impl<'a> Search<'a> {
    pub fn new(system: &'a System) -> Self {
        let (operations, size) =
            (system.tapes.iter().map(|tape| tape.length()).sum::<usize>(), system.shared.len());
        let of_rows = system.typed.rows.len() as f64 * (operations + size * size / 4) as f64;
        let trials = MOST_WORK / (of_rows + (size as f64).powi(3) + 1.0);
        Self { system, trials: (trials as usize).max(MOST_STEPS) }
    }

    /// The fit at these values, once they are moved to meet the constraints.
    fn fit(&mut self, mut state: State, scales: &[f64]) -> Outcome<Fit> {
        self.trials = self.trials.saturating_sub(1);
        self.system.meet_constraints(&diagonal(&reluctant(self.system, scales)), &mut state)?;
        Fit::geometric(self.system, state)
    }

    pub fn run(&mut self, start: &[f64], manner: Manner) -> Outcome<Found> {
        let system = self.system;
        let mut state = system.as_measured(start);
        if manner == Manner::Algebraic {
            state = self.algebraic(state);
        }
        let mut fit = Fit::geometric(system, state)?;
        if !system.constraints.is_empty() {
            fit = self.fit(fit.state.clone(), &scales(system, &fit))?;
        }
        let first_scales = scales(system, &fit);
        let found = Found::new(system, fit, first_scales)?;
        let Found { fit, is_settled, .. } =
            self.descend(found, if manner == Manner::Cautious { CAUTIOUS_DAMPING } else { 0.0 });
        let last_scales = scales(system, &fit);
        Ok(Found { is_settled, ..Found::new(system, fit, last_scales)? })
    }

    fn descend(&mut self, mut found: Found, mut damping: f64) -> Found {
        let mut growth = 2.0;
        for _ in 0..MOST_TRIALS.min(self.trials) {
            let (free_terms, noise) = (found.reduced.free_terms(), found.fit.noise());
            let gain = dot(&free_terms, &free_terms);
            if found.reduced.free_direction().is_some() {
                damping = damping.max(LEAST_DAMPING);
            }
            let damped = found.reduced.damped(damping);
            let step = scaled(-1.0, &damped.solve(&damped.free_terms()));
            let promised = found.reduced.fall(&step);
            if promised <= noise || promised.is_nan() {
                found.is_settled = gain <= STALLED_GAIN * found.fit.squares + 4.0 * noise;
                // Only the damping that it began with has kept this step so short.
                if found.is_settled || growth > 2.0 || damping <= LEAST_DAMPING {
                    break;
                }
                damping /= 1e3;
                continue;
            }
            match self.trial(&found, &step).filter(|next| next.fit.squares < found.fit.squares) {
                Some(next) => {
                    // Nielsen's rule, by how much of the promised fall came true.
                    let ratio = (found.fit.squares - next.fit.squares) / promised;
                    damping *= (1.0 - (2.0 * ratio - 1.0).powi(3)).max(1.0 / 3.0);
                    (found, growth) = (next, 2.0);
                }
                None => (damping, growth) = (damping.max(LEAST_DAMPING) * growth, growth * 2.0),
            }
        }
        found
    }

    fn trial(&mut self, from: &Found, step: &[f64]) -> Option<Found> {
        let mut state = from.fit.state.clone();
        self.system.shift(&mut state.shared, 1.0, &from.along(step));
        let fit = self.fit(state, &from.scales).ok().filter(|fit| fit.triangle.is_finite())?;
        // Scales only shrink, as Moré has it, so that a variable which loses its effect does not fly off.
        let scales = scales(self.system, &fit).into_iter().zip(&from.scales).map(|(new, &old)| new.min(old));
        Found::new(self.system, fit, scales.collect()).ok()
    }

    fn algebraic(&mut self, mut state: State) -> State {
        for _ in 0..MOST_STEPS.min(self.trials) {
            self.trials -= 1;
            let Ok(fit) = Fit::algebraic(self.system, state.clone()) else { break };
            let (free_terms, mut next) = (fit.triangle.free_terms(), state.clone());
            self.system.shift(&mut next.shared, -1.0, &fit.triangle.solve(&free_terms));
            if dot(&free_terms, &free_terms) <= fit.noise() || next.shared.iter().any(|own| !own.is_finite())
            {
                break;
            }
            state = next;
        }
        state
    }

    /// An unknown whose sign makes no difference, such as a radius, takes that of its start.
    pub fn with_signs_of(&mut self, starts: &[f64], mut found: Found) -> Found {
        for (unknown, start) in starts.iter().enumerate() {
            let mut state = found.fit.state.clone();
            if (state.shared[unknown] < 0.0) == (*start < 0.0) {
                continue;
            }
            state.shared[unknown] *= -1.0;
            let fit = self.fit(state, &found.scales).ok().filter(|fit| fit.squares == found.fit.squares);
            if let Some(turned) = fit.and_then(|fit| Found::new(self.system, fit, found.scales.clone()).ok())
            {
                found = Found { is_settled: found.is_settled, ..turned };
            }
        }
        found
    }
}
