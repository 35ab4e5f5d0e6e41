//! Trials within the linear equations of a pass, and only those that the forecast gives a chance.

use super::errors::{Equations, Errors};
use super::forecast::{self, Change, Lever, Present};
use crate::accuracy::spread_of;
use crate::algebra::DenseRows;
use crate::diagnostic::{Fault, Result};
use crate::estimate::minimum::{WARM, minimise};
use crate::estimate::multi_criteria::{Criterion, Trials};
use crate::estimate::parametric::Parametric;
use crate::estimate::{Chords, Estimate, Objective, Precision, Scheme, loss};
use crate::model::Model;

/// The slopes cost as much as a trial, and change little with one exponent. A pass always starts with fresh ones, so
/// the last pass, which changes nothing, has them exact.
const CHANGES_PER_SLOPES: usize = 8;

/// The minimum for some exponents.
struct Solved {
    misfits: Vec<f64>,
    search: Chords,
    errors: Errors,
}

/// What holds from one linearisation to the next.
struct Pass<'a> {
    equations: Equations<'a>,
    within: Parametric<'a>,
    kept: Solved,
    held: Option<Solved>,
    slopes: DenseRows,
    changes: usize,
    lever: Option<Lever>,
}

pub struct Screened<'a, 's> {
    /// The chosen method, which readjusts after each pass.
    scheme: &'s mut dyn Scheme,
    criterion: Criterion,
    estimate: Estimate,
    pass: Pass<'a>,
}

impl<'a> Pass<'a> {
    fn new(model: &'a Model<'a>, objective: &Objective, estimate: &Estimate) -> Result<Self> {
        let of_error = |point: usize| match model.unknowns.columns[point] {
            [Some(north), east, _] => [north].into_iter().chain(east).collect(),
            [None, _, up] => up.into_iter().collect(),
        };
        let equations = Equations {
            model,
            jacobian: model.linearise(&estimate.state).jacobian,
            projection: model.datum.projection(&model.unknowns, &estimate.state),
            columns: model.unknowns.adjusted_points().map(of_error).collect(),
        };
        let (exponents, mut misfits) = (&objective.exponents, estimate.misfits.clone());
        let mut within = Parametric::within(model, equations.jacobian.clone());
        let mut search = Chords::new(objective.cost(), &misfits);
        let force = |(&n, z): (&f64, &f64)| loss::power(n, z.abs() + f64::MIN_POSITIVE).slope.copysign(*z);
        search.forces = exponents.iter().zip(&misfits).map(force).collect();
        search.descend(&mut within, objective.cost(), &mut misfits, Precision::Full);
        let variances = model.sigmas.iter().zip(exponents).map(|(&sigma, &n)| spread_of(sigma, n).powi(2));
        let variances = model.without_held(variances.collect());
        let errors = equations.errors(exponents, &misfits, variances).ok_or(Fault::IllConditioned)?;
        let slopes = forecast::slopes(&equations, &errors);
        let kept = Solved { misfits, search, errors };
        Ok(Self { equations, within, kept, held: None, slopes, changes: 0, lever: None })
    }
}

impl<'a, 's> Screened<'a, 's> {
    pub fn new(
        model: &'a Model<'a>,
        scheme: &'s mut dyn Scheme,
        criterion: Criterion,
        objective: &Objective,
        estimate: Estimate,
    ) -> Result<Self> {
        Ok(Self { scheme, criterion, pass: Pass::new(model, objective, &estimate)?, estimate })
    }
}

impl Trials for Screened<'_, '_> {
    fn settle(&mut self, objective: &Objective) -> Result<f64> {
        if self.pass.changes > 0 {
            self.estimate = minimise(self.scheme, objective.cost(), &self.estimate, WARM)?;
            self.pass = Pass::new(self.pass.equations.model, objective, &self.estimate)?;
        }
        let errors = &self.pass.kept.errors;
        Ok(self.criterion.value(self.pass.equations.unit_error(errors.squares), &errors.cofactors))
    }

    fn attempt(&mut self, objective: &Objective, row: usize, bound: f64) -> Result<Option<f64>> {
        let Pass { equations, within, kept, held, slopes, lever, .. } = &mut self.pass;
        let (exponents, n) = (&objective.exponents, objective.exponents[row]);
        let change = Change { n, variance: spread_of(equations.model.sigmas[row], n).powi(2) };
        lever.take_if(|lever| lever.row != row);
        let present = Present {
            exponents,
            misfits: &kept.misfits,
            forces: &kept.search.forces,
            errors: &kept.errors,
            slopes,
        };
        let forecast =
            lever.get_or_insert_with(|| Lever::new(equations, &kept.errors, row)).forecast(&present, change);
        if self.criterion.value(equations.unit_error(forecast.squares), &forecast.cofactors) >= bound {
            return Ok(None);
        }
        let (mut search, mut misfits, mut variances) =
            (kept.search.clone(), forecast.misfits, kept.errors.variances.clone());
        search.set_exponent(row, n);
        (search.forces, variances[row]) = (forecast.forces, change.variance);
        let is_solved = search.descend(within, objective.cost(), &mut misfits, Precision::Full).converged;
        let Some(errors) = equations.errors(exponents, &misfits, variances).filter(|_| is_solved) else {
            return Ok(None);
        };
        let value = self.criterion.value(equations.unit_error(errors.squares), &errors.cofactors);
        if value < bound {
            *held = Some(Solved { misfits, search, errors });
        }
        Ok((value < bound).then_some(value))
    }

    fn keep(&mut self) {
        let pass = &mut self.pass;
        let Some(held) = pass.held.take() else { return };
        (pass.kept, pass.lever) = (held, None);
        pass.changes += 1;
        if pass.changes.is_multiple_of(CHANGES_PER_SLOPES) {
            pass.slopes = forecast::slopes(&pass.equations, &pass.kept.errors);
        }
    }

    fn estimate(&self) -> &Estimate {
        &self.estimate
    }
}
