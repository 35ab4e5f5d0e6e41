//! The matrices of a typed model as they are written by hand: B·v + A·δx + w = 0, with weights p = σ₀²/σ².
//!
//! They are those of the last linearisation, so that one solution of them gives the solver's own result.

use nalgebra::{DMatrix, DVector};

use super::{Solved, tables};
use crate::accuracy::series::unit_sigma;
use crate::algebra::dense;
use crate::model::typed::{Instance, Tangent};
use crate::network::Kind;
use crate::network::typed::{Entry, ModelSort};

pub struct Linearised {
    pub instances: Vec<Instance>,
    /// The variables of the columns of A: the unknowns, and the named measurements that are left out.
    pub unknowns: Vec<usize>,
    /// x⁰, in the units of formulas.
    pub starts: Vec<f64>,
    pub is_linear: bool,
    /// Each equation gives one measurement in terms of the unknowns, so that B is the identity.
    pub is_parametric: bool,
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub misclosures: DVector<f64>,
    pub corrections: DVector<f64>,
    pub residuals: DVector<f64>,
    /// σ₀
    pub unit_sigma: f64,
    /// P⁻¹
    pub cofactors: DMatrix<f64>,
    /// The rows of the equations that have measurements in them. The others are constraints.
    pub measured: Vec<usize>,
}

/// The normal equations of the rows that have measurements.
pub struct Normal {
    /// M = B·P⁻¹·Bᵀ
    pub of_correlates: DMatrix<f64>,
    pub correlates: DVector<f64>,
    /// N = AᵀM⁻¹A, and AᵀM⁻¹w.
    pub of_unknowns: DMatrix<f64>,
    pub free_terms: DVector<f64>,
}

impl Solved<'_> {
    /// The units of the working in one of a formula.
    pub(super) fn units_in(&self, angular: bool) -> f64 {
        Kind::typed(angular).units_in_formula() / self.style.small_unit(angular)
    }

    pub fn linearised(&self) -> Linearised {
        let (typed, model, style) = (self.typed(), self.sensitivity.model, self.style);
        let instances = self.chart.instances(self.state);
        let row_of = |variable: usize, row: Option<usize>| match typed.entry(variable, row) {
            Some(Entry::Measured(index)) => model.rows.binary_search(&index).ok(),
            _ => None,
        };
        let is_unknown = |&own: &usize| {
            !matches!(typed.entry(own, None), Some(Entry::Exact(_))) && row_of(own, None).is_none()
        };
        let unknowns: Vec<usize> = (0..typed.first_column()).filter(is_unknown).collect();
        let (mut a, mut b) = (
            DMatrix::zeros(instances.len(), unknowns.len()),
            DMatrix::zeros(instances.len(), model.rows.len()),
        );
        for (place, Instance { equation, row, derivatives }) in instances.iter().enumerate() {
            let unit = self.units_in(typed.equations[*equation].is_angular());
            for &(variable, slope) in derivatives {
                let slope = unit * slope / self.units_in(typed.variables[variable].angular);
                unknowns.binary_search(&variable).into_iter().for_each(|column| a[(place, column)] = slope);
                row_of(variable, *row).into_iter().for_each(|column| b[(place, column)] = slope);
            }
        }
        let is_linear = self.chart.is_linear();
        let keeps_starts = is_linear && self.has_short_measurements();
        let starts: Vec<f64> =
            unknowns.iter().map(|&variable| self.start_of(variable, keeps_starts)).collect();
        let correction = |(&own, start): (&usize, &f64)| {
            (self.state.shared[own] - start) * self.units_in(typed.variables[own].angular)
        };
        let corrections =
            DVector::from_iterator(unknowns.len(), unknowns.iter().zip(&starts).map(correction));
        let second = |row: usize| style.small_unit(model.observation(row).kind.is_angular());
        let residual =
            |row: usize| self.result.observations[model.rows[row]].residual.unwrap_or(0.0) / second(row);
        let residuals = DVector::from_fn(model.rows.len(), |row, _| residual(row));
        let unit_sigma = unit_sigma(model.observation(0)) / second(0);
        let spread = |row: usize| model.sigmas[row] / second(row) / unit_sigma;
        let has_subject = |(place, own): (usize, &Instance)| {
            typed.equations[own.equation].subject().and_then(|subject| row_of(subject, own.row)).is_some_and(
                |row| {
                    b.row(place).iter().filter(|slope| **slope != 0.0).count() == 1
                        && b[(place, row)] == 1.0
                        && row == place
                },
            )
        };
        Linearised {
            is_parametric: typed.sort != ModelSort::Pairs
                && !unknowns.is_empty()
                && instances.len() == model.rows.len()
                && instances.iter().enumerate().all(has_subject),
            measured: (0..instances.len()).filter(|&place| b.row(place).amax() > 0.0).collect(),
            misclosures: -(&b * &residuals + &a * &corrections),
            cofactors: model
                .correlation
                .map(|row, column, own| own * spread(row) * spread(column))
                .to_dense(),
            instances,
            unknowns,
            starts,
            is_linear,
            a,
            b,
            corrections,
            residuals,
            unit_sigma,
        }
    }

    /// Whether free terms as large as the measurements are still printed down to a part of their errors.
    fn has_short_measurements(&self) -> bool {
        const MOST_ERRORS: f64 = 1e3;
        self.result.observations.iter().all(|own| {
            (own.value * own.kind.units_in_formula()).abs() < MOST_ERRORS * tables::size_of(own, self.result)
        })
    }

    /// A linear model in short numbers needs no better start than it was given. Any other begins at its solution, rounded.
    fn start_of(&self, variable: usize, keeps_starts: bool) -> f64 {
        let (Some(own), value) = (self.result.parameters.get(variable), self.state.shared[variable]) else {
            return self.state.shared[variable];
        };
        let unit = Kind::typed(own.angular).units_in_formula();
        let step = 10_f64.powf(own.resolution.max(1e-9 * unit * value.abs()).log10().floor()) / unit;
        match () {
            () if keeps_starts => self.typed().starts[variable].unwrap_or(0.0),
            () if step.is_normal() => (value / step).round() * step,
            () => value,
        }
    }

    /// Q of the unknowns proper.
    pub(super) fn cofactors_of_unknowns(&self, unit_sigma: f64) -> DMatrix<f64> {
        let (typed, cofactors) = (self.typed(), self.sensitivity.propagated());
        let results =
            Tangent::new(self.chart, self.state).and_then(|tangent| tangent.results()).unwrap_or_default();
        let size = typed.starts.len().min(results.len());
        let unit = |own: usize| self.units_in(typed.variables[own].angular) / unit_sigma;
        DMatrix::from_fn(size, size, |i, j| {
            unit(i) * unit(j) * cofactors.of_functions(&results[i].1.gradient, &results[j].1.gradient)
        })
    }
}

impl Linearised {
    /// `None` where the equations are independent only through their unknowns.
    pub fn normal(&self) -> Option<Normal> {
        let (a, b) = (self.a.select_rows(&self.measured), self.b.select_rows(&self.measured));
        let of_correlates = match self.is_parametric {
            true => self.cofactors.clone(),
            false => &b * &self.cofactors * b.transpose(),
        };
        let factor = dense::cholesky(of_correlates.clone())?;
        let weighted = factor.solve(&a);
        Some(Normal {
            correlates: factor.solve(&(&b * &self.residuals)),
            of_unknowns: a.tr_mul(&weighted),
            free_terms: weighted.tr_mul(&self.misclosures.select_rows(&self.measured)),
            of_correlates,
        })
    }
}
