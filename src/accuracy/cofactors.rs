//! Cofactors of the unknowns without a full inverse.
//!
//! With C the curvature of Φ and N = AᵀCA, the estimate answers a change of the observations through
//! F = N⁻¹AᵀC, so Q = F·K·Fᵀ = N⁻¹·M·N⁻¹ with M = AᵀCKCA. In least squares M = N and Q = N⁻¹.

use std::cell::OnceCell;

use nalgebra::{DMatrix, Matrix3};

use super::quality::UNCHECKED;
use crate::algebra::{BlockMatrix, DenseRows, NormalEquations, SparseRows, add_scaled, dot, scaled};
use crate::diagnostic::{Fault, Result};
use crate::estimate::parametric::Parametric;
use crate::estimate::{Estimate, Form, Hessian, Objective};
use crate::model::frame::Horizons;
use crate::model::{Model, Projection, State};

/// Up to this many unknowns N⁻¹ is held whole, which costs their square.
const HELD_WHOLE: usize = 600;
/// Of the diagonal: a thousand roundings, to get a factor where floored weights span twelve digits.
const LAST_DAMPING: f64 = 1e-12;

/// τM as a part of N, at most, for a difference that errs by 1e-4: a central one, and one taken forwards and
/// then centred on the middle of its error.
const CENTRAL_STEP: f64 = 1e-2;
const FORWARD_STEP: f64 = 2e-4;
/// The shorter step is taken only while rounding adds less than this.
const FORWARD_ROUNDING: f64 = 1e-5;

/// The linear response of an estimate to its observations.
pub struct Sensitivity<'a> {
    pub model: &'a Model<'a>,
    pub jacobian: SparseRows,
    curvature: BlockMatrix,
    normal: NormalEquations,
    projection: Projection,
    pub horizons: Horizons,
    least_squares: bool,
    inverse: OnceCell<Vec<f64>>,
    inverse_columns: OnceCell<DenseRows>,
    residual_matrix: OnceCell<BlockMatrix>,
}

impl<'a> Sensitivity<'a> {
    pub fn new(model: &'a Model<'a>, objective: &Objective, estimate: &Estimate) -> Result<Self> {
        let jacobian = model.linearise(&estimate.state).jacobian;
        let mut normal = model.normal_equations();
        let factorised = |(hessian, damping): (Hessian, f64)| {
            let curvature = objective.accuracy_curvature(&estimate.misfits, hessian);
            model.factorise(&mut normal, &jacobian, &curvature, damping).then_some(curvature)
        };
        let attempts = [(Hessian::Exact, 0.0), (Hessian::Convex, 0.0), (Hessian::Convex, LAST_DAMPING)];
        let curvature = attempts.into_iter().find_map(factorised).ok_or(Fault::IllConditioned)?;
        let projection = model.datum.projection(&model.unknowns, &estimate.state);
        let least_squares = objective.is_least_squares();
        Ok(Self {
            model,
            jacobian,
            curvature,
            normal,
            projection,
            horizons: Horizons::at(&estimate.state),
            least_squares,
            inverse: OnceCell::new(),
            inverse_columns: OnceCell::new(),
            residual_matrix: OnceCell::new(),
        })
    }

    /// Least squares in one step from a state, as if the equations were linear.
    pub fn linearised_at(model: &'a Model<'a>, state: &State) -> Result<(Self, Estimate)> {
        let objective = Objective::uniform(2.0, Form::Signed, &model.weight);
        let mut estimate = Estimate::at(model, state);
        let sensitivity = Self::new(model, &objective, &estimate)?;
        estimate.misfits = sensitivity.residuals(estimate.misfits);
        estimate.objective = objective.value(&estimate.misfits);
        Ok((sensitivity, estimate))
    }

    /// How far these errors move the unknowns.
    pub fn shift(&self, errors: &[f64]) -> Vec<f64> {
        self.normal.solve(&self.jacobian.transpose_mul(&self.curvature.mul(errors)))
    }

    /// How much each observation's error, in units of its σ, moves a function with this gradient in the unknowns.
    pub fn influences(&self, gradient: &[f64]) -> Vec<f64> {
        self.curvature.mul(&self.jacobian.mul(&self.normal.solve(gradient)))
    }

    /// What the adjustment leaves of these errors.
    pub fn residuals(&self, mut errors: Vec<f64>) -> Vec<f64> {
        let step = self.shift(&errors);
        add_scaled(&mut errors, -1.0, &self.jacobian.mul(&step));
        self.model.without_held(errors)
    }

    pub fn projection(&self) -> &Projection {
        &self.projection
    }

    /// Reuses the factor that least squares has just left in `solver`.
    pub fn of_least_squares(solver: Parametric<'a>, estimate: &Estimate) -> Self {
        let Parametric { model, normal, linearised, .. } = solver;
        let projection = model.datum.projection(&model.unknowns, &estimate.state);
        let (jacobian, curvature) = (linearised.jacobian, model.weight.clone());
        Self {
            model,
            jacobian,
            curvature,
            normal,
            projection,
            horizons: Horizons::at(&estimate.state),
            least_squares: true,
            inverse: OnceCell::new(),
            inverse_columns: OnceCell::new(),
            residual_matrix: OnceCell::new(),
        }
    }

    fn inverse(&self) -> &[f64] {
        self.inverse.get_or_init(|| self.normal.selected_inverse())
    }

    /// E − A·F within the blocks of R; its diagonal holds the redundancy numbers.
    pub fn residual_matrix(&self) -> &BlockMatrix {
        self.residual_matrix.get_or_init(|| {
            let adjusted = self.normal.pattern.project(&self.jacobian, self.inverse(), &self.curvature);
            let matrix =
                adjusted.product(&self.curvature).map(|row, column, value| f64::from(row == column) - value);
            self.model.without_held_entries(matrix)
        })
    }

    /// The size of a row's residual z over that residual's own deviation, correlations aside.
    pub fn standardised(&self, row: usize, misfit: f64) -> f64 {
        misfit.abs() / self.residual_matrix().get(row, row).max(UNCHECKED).sqrt()
    }

    fn inverse_columns(&self) -> &DenseRows {
        self.inverse_columns.get_or_init(|| self.normal.inverse())
    }

    /// How the unknowns move, sign aside, when one observation changes by its σ. For small networks only.
    pub fn response(&self, row: usize) -> Vec<f64> {
        let mut response = vec![0.0; self.jacobian.width];
        for &other in self.curvature.pattern().block_of(row) {
            for (column, value) in self.jacobian.row(other) {
                add_scaled(
                    &mut response,
                    value * self.curvature.get(other, row),
                    self.inverse_columns().row(column),
                );
            }
        }
        self.projection.apply(response)
    }

    /// Q as published, with K = Kₙ. With the F of least squares it is the correlate form, [H] 4.19–4.22.
    pub fn published(&self, objective: &Objective, misfits: &[f64]) -> Cofactors<'_> {
        self.cofactors(&super::published_spread(self.model, objective, misfits), objective.is_least_squares())
    }

    /// Q propagated from the stated precisions and correlations.
    pub fn propagated(&self) -> Cofactors<'_> {
        self.cofactors(&vec![1.0; self.model.rows.len()], true)
    }

    fn cofactors(&self, spread: &[f64], is_as_stated: bool) -> Cofactors<'_> {
        let middle = (!(self.least_squares && is_as_stated)).then(|| {
            let variance =
                self.model.correlation.map(|row, column, value| value * spread[row] * spread[column]);
            self.curvature.product(&variance).product(&self.curvature)
        });
        let entries = middle.as_ref().map(|middle| {
            let differenced =
                (self.jacobian.width > HELD_WHOLE).then(|| self.entries_by_differencing(middle));
            differenced.flatten().unwrap_or_else(|| self.entries_by_columns(middle))
        });
        let mut cofactors = Cofactors { of: self, middle, entries, datum_terms: DMatrix::zeros(0, 0) };
        // S·Q·Sᵀ = Q − G·Hᵀ − H·Gᵀ, where H = U − ½G·T·U and U = Q·Tᵀ.
        let Projection { motions, fit } = &self.projection;
        let columns = fit.row_iter().flat_map(|row| cofactors.apply_pinned(row.transpose().as_slice()));
        let carried = DMatrix::from_iterator(self.jacobian.width, fit.nrows(), columns.collect::<Vec<f64>>());
        cofactors.datum_terms = &carried - motions * (fit * &carried) * 0.5;
        cofactors
    }

    fn entries_by_columns(&self, middle: &BlockMatrix) -> Vec<f64> {
        let (inverse, mut inner) = (self.inverse_columns(), self.model.normal_equations());
        inner.assemble(&self.jacobian, middle);
        // By rows, M·N⁻¹; an entry of Q is then a row of N⁻¹ against a column of that.
        let size = inverse.width();
        let mut product = DenseRows::zeros(size, size);
        for (row, column, value) in inner.entries() {
            add_scaled(product.row_mut(row), value, inverse.row(column));
            if row != column {
                add_scaled(product.row_mut(column), value, inverse.row(row));
            }
        }
        let mut own = Vec::new();
        let entry = |(row, column, _): (usize, usize, f64)| {
            if row == column {
                own = (0..size).map(|line| product.row(line)[column]).collect();
            }
            dot(inverse.row(row), &own)
        };
        inner.entries().map(entry).collect()
    }

    /// N⁻¹MN⁻¹ is minus the derivative of (N + τM)⁻¹ at τ = 0, so a difference of selected inverses gives it.
    fn entries_by_differencing(&self, middle: &BlockMatrix) -> Option<Vec<f64>> {
        let ratio = |row: usize| (middle.get(row, row) / self.curvature.get(row, row)).abs();
        let ratios: Vec<f64> = (0..middle.size()).map(ratio).filter(|&ratio| ratio > 0.0).collect();
        let largest = ratios.iter().copied().fold(0.0, f64::max);
        let typical = crate::algebra::median(ratios).unwrap_or(largest);
        let mut normal = self.model.normal_equations();
        let mut inverse_at = |tau: f64| {
            let weight = self.curvature.map(|row, column, value| value + tau * middle.get(row, column));
            normal.assemble(&self.jacobian, &self.model.balanced(&self.jacobian, &weight));
            let (pinned, own) = (self.normal.diagonal(), normal.diagonal());
            for &pin in &self.model.datum.pins {
                normal.add_to_diagonal(pin, pinned[pin].max(own[pin]));
            }
            (normal.factorise() && normal.constrain(&self.jacobian, &self.model.held))
                .then(|| normal.selected_inverse())
        };
        // The pins and the held rows get weights of their own in each matrix, which only a central difference cancels.
        let is_plain = self.model.datum.defect() == 0 && self.model.held.is_empty();
        if is_plain && self.rounding() < FORWARD_ROUNDING * FORWARD_STEP * typical / largest {
            let tau = FORWARD_STEP / largest;
            let fall = crate::algebra::difference(self.inverse(), &inverse_at(tau)?);
            return Some(scaled((1.0 + FORWARD_STEP / 2.0) / tau, &fall));
        }
        let tau = CENTRAL_STEP / largest;
        Some(scaled(0.5 / tau, &crate::algebra::difference(&inverse_at(-tau)?, &inverse_at(tau)?)))
    }

    /// The relative error of the inverse, by how far it magnifies the diagonal.
    fn rounding(&self) -> f64 {
        let magnified = |(unknown, entry): (usize, f64)| {
            entry * self.inverse()[self.normal.pattern.slot(unknown, unknown)]
        };
        f64::EPSILON * self.normal.diagonal().into_iter().enumerate().map(magnified).fold(0.0, f64::max)
    }
}

pub struct Cofactors<'a> {
    of: &'a Sensitivity<'a>,
    /// CKC, unless the estimate is least squares.
    middle: Option<BlockMatrix>,
    entries: Option<Vec<f64>>,
    datum_terms: DMatrix<f64>,
}

impl Cofactors<'_> {
    fn apply_pinned(&self, vector: &[f64]) -> Vec<f64> {
        let Sensitivity { jacobian, normal, .. } = self.of;
        let solved = normal.solve(vector);
        match &self.middle {
            None => solved,
            Some(middle) => normal.solve(&jacobian.transpose_mul(&middle.mul(&jacobian.mul(&solved)))),
        }
    }

    pub fn horizons(&self) -> &Horizons {
        &self.of.horizons
    }

    /// Q·vector
    pub fn apply(&self, vector: &[f64]) -> Vec<f64> {
        self.of.projection.apply(self.apply_pinned(&self.of.projection.apply_transposed(vector)))
    }

    /// An entry of Q for two unknowns that share an observation.
    fn entry(&self, first: usize, second: usize) -> f64 {
        let entries = self.entries.as_deref().unwrap_or_else(|| self.of.inverse());
        let (motions, terms) = (&self.of.projection.motions, &self.datum_terms);
        let datum = (0..motions.ncols())
            .map(|k| motions[(first, k)] * terms[(second, k)] + terms[(first, k)] * motions[(second, k)]);
        entries[self.of.normal.pattern.slot(first, second)] - datum.sum::<f64>()
    }

    /// gᵀQh, for gradients by column whose unknowns all share an observation.
    pub fn of_functions(&self, first: &[(usize, f64)], second: &[(usize, f64)]) -> f64 {
        let along =
            |row: usize| second.iter().map(|&(column, slope)| slope * self.entry(row, column)).sum::<f64>();
        first.iter().filter(|(_, slope)| *slope != 0.0).map(|&(row, slope)| slope * along(row)).sum()
    }

    /// Cofactors of a point's north, east and up; those between position and height are left at zero.
    pub fn point(&self, point: usize) -> Matrix3<f64> {
        self.of.horizons.covariance(point, self.between(point, point, 3))
    }

    /// √(Qxx + Qyy), or √Qzz for a point of which only the height is adjusted.
    pub fn position_error(&self, point: usize) -> f64 {
        position_error(self.of.model, point, &self.point(point))
    }

    /// Cofactors of the difference in position of two points that a plane observation joins.
    pub fn line(&self, from: usize, to: usize) -> Matrix3<f64> {
        let cross = self.between(from, to, 2);
        let on_plane = self.between(from, from, 2) + self.between(to, to, 2) - cross - cross.transpose();
        self.of.horizons.covariance(from, on_plane)
    }

    fn between(&self, first: usize, second: usize, axes: usize) -> Matrix3<f64> {
        let columns = &self.of.model.unknowns.columns;
        Matrix3::from_fn(|i, j| match (columns[first][i], columns[second][j]) {
            (Some(a), Some(b)) if i.max(j) < axes && i / 2 == j / 2 => self.entry(a, b),
            _ => 0.0,
        })
    }
}

/// From a covariance: in plan, or in height for a point of which only that is adjusted.
pub fn position_error(model: &Model, point: usize, covariance: &Matrix3<f64>) -> f64 {
    let has_position = model.unknowns.columns[point][0].is_some();
    (if has_position { covariance.m11 + covariance.m22 } else { covariance.m33 }).max(0.0).sqrt()
}
