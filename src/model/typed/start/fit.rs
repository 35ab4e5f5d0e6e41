//! How well given values of the shared variables fit, with each row's own cells eliminated.

use crate::algebra::{Triangle, dot};
use crate::model::State;
use crate::model::typed::system::{Cause, Outcome, System, Trouble, Work};

/// Steps towards the nearest point of a curve. Each gains the ratio of its radius to the residual.
const MOST_FOOT_STEPS: usize = 12;
/// Of the residual. What is left changes its length by the square of this.
const FOOT_SETTLED: f64 = 1e-8;

pub struct Fit {
    pub state: State,
    /// The linearised problem in the shared variables.
    pub triangle: Triangle,
    /// Σz²
    pub squares: f64,
    /// Of the terms of that sum.
    pub count: usize,
    /// The largest rounding error of a z.
    pub rounding: f64,
}

impl Fit {
    /// How far rounding may move the sum of squares.
    pub fn noise(&self) -> f64 {
        let (size, terms) = (self.squares.sqrt(), self.count as f64);
        self.rounding * (2.0 * size + terms * self.rounding)
            + 4.0 * f64::EPSILON * terms.sqrt() * self.squares
    }

    /// Of the distances of the measured values from those that satisfy the equations.
    pub fn geometric(system: &System, state: State) -> Outcome<Self> {
        Self::with_rows(system, state, |fit, row, work, equation| {
            let own = &system.shape(row).own;
            let mut feet = vec![0.0; own.len()];
            for steps in 1..=MOST_FOOT_STEPS {
                system.linearise_row(row, true, work)?;
                let residual = |(lead, rest): (&[f64], &[f64])| rest[rest.len() - 1] - dot(lead, &feet);
                let along = |axis: usize| work.equations.rows().map(|own| -own.0[axis] * residual(own)).sum();
                let next: Vec<f64> = (0..own.len()).map(along).collect();
                let moved = crate::algebra::max_abs(&crate::algebra::difference(&next, &feet));
                let is_last = system.shape(row).is_linear
                    || steps == MOST_FOOT_STEPS
                    || moved <= FOOT_SETTLED * dot(&next, &next).sqrt() + 4.0 * work.rounding;
                if is_last {
                    // With B·v in the free term, A has to be that at the foot, and not at the measured values.
                    if system.shape(row).is_linear && own.len() > system.shape(row).equations.len() {
                        fit.place_feet(system, row, &next, work);
                        system.linearise_row(row, true, work)?;
                        feet.clone_from(&next);
                    }
                    for (lead, rest) in work.equations.rows() {
                        equation.copy_from_slice(rest);
                        equation[rest.len() - 1] -= dot(lead, &feet);
                        fit.add(equation, work.rounding);
                    }
                }
                fit.place_feet(system, row, &next, work);
                if is_last {
                    break;
                }
                feet = next;
            }
            Ok(())
        })
    }

    /// Of the misclosures themselves. For a circle or a conic that is nearly linear, and so finds it from anywhere.
    pub fn algebraic(system: &System, state: State) -> Outcome<Self> {
        Self::with_rows(system, state, |fit, row, work, equation| {
            for &own in &system.shape(row).equations {
                system.tapes[own].run(|variable| work.values[variable], &mut work.evaluation);
                equation.fill(0.0);
                for (variable, slope) in system.tapes[own].derivatives(&work.evaluation) {
                    system.places[variable].into_iter().for_each(|place| equation[place] = slope);
                }
                equation[system.shared.len()] = work.evaluation.value;
                fit.add(equation, work.evaluation.rounding);
            }
            Ok(())
        })
    }

    fn with_rows(
        system: &System,
        mut state: State,
        add_row: impl Fn(&mut Self, usize, &mut Work, &mut [f64]) -> Outcome<()>,
    ) -> Outcome<Self> {
        let size = system.shared.len();
        state.adjusted.iter_mut().zip(&system.readings).for_each(|(own, reading)| *own = reading.value);
        let (mut work, mut equation) = (system.work_at(&state), vec![0.0; size + 1]);
        let mut fit = Self { state, triangle: Triangle::new(size), squares: 0.0, count: 0, rounding: 0.0 };
        for (place, &variable) in system.shared.iter().enumerate() {
            let reading = system.observation(variable, None).map(|index| &system.readings[index]);
            if let Some(reading) = reading.filter(|reading| reading.is_used) {
                equation.fill(0.0);
                equation[place] = reading.sigma.recip();
                equation[size] = (work.values[variable] - reading.value) / reading.sigma;
                fit.add(&mut equation, f64::EPSILON * reading.value.abs() / reading.sigma);
            }
        }
        for row in 0..system.typed.rows.len() {
            system.load(row, &fit.state.adjusted, &mut work);
            add_row(&mut fit, row, &mut work, &mut equation)?;
            if let Some(&equation) = system.shape(row).equations.first().filter(|_| !fit.squares.is_finite())
            {
                return Err(Trouble { cause: Cause::Undefined, equation, row: Some(row) });
            }
        }
        Ok(fit)
    }

    fn add(&mut self, equation: &mut [f64], rounding: f64) {
        self.squares += equation[equation.len() - 1].powi(2);
        (self.count, self.rounding) = (self.count + 1, self.rounding.max(rounding));
        self.triangle.add(equation);
    }

    /// `feet` are the residuals of the row's own cells, in units of σ.
    fn place_feet(&mut self, system: &System, row: usize, feet: &[f64], work: &mut Work) {
        for (index, foot) in system.observations(row).zip(feet) {
            let reading = &system.readings[index];
            self.state.adjusted[index] = reading.value + reading.sigma * foot;
        }
        system.load(row, &self.state.adjusted, work);
    }
}
