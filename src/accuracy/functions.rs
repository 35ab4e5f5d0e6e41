//! The error of any function of the coordinates by Yurshansky's method, which needs no derivatives.
//!
//! qⱼ = (f(X + δⱼQⱼ) − f(X))/δⱼ for each row Qⱼ, then 1/P = (f(X + δ·q) − f(X))/δ. Each step is scaled so
//! that the largest move of a coordinate that f depends on is the automatic step.

use std::cell::RefCell;

use serde::Serialize;
use tsify::Tsify;

use super::Cofactors;
use super::propagation::Propagation;
use crate::algebra::{differences, dot, scaled, unit_vector};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::expression::{Bearings, Expression, Measure};
use crate::model::{Model, State, measure};
use crate::network::units::DEGREE;
use crate::network::{Function, Network};

/// Larger networks list the transition coefficients of the function's own coordinates only.
const LISTED_UNKNOWNS: usize = 200;
/// Metres. A place on the ellipsoid is rounded to nanometres, however small the network is.
const LEAST_STEP_ON_EARTH: f64 = 1e-3;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct FunctionResult {
    pub name: String,
    pub expression: String,
    /// An angle is in degrees, and its errors in arcseconds.
    pub angular: bool,
    pub value: f64,
    pub sigma: f64,
    pub inverse_weight: f64,
    /// μ√(gᵀQg)
    pub classical_sigma: f64,
    /// From the condition equations, where the adjustment was by correlates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correlate_sigma: Option<f64>,
    /// The real scatter, where the estimate is not least squares.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_sigma: Option<f64>,
    pub transition: Vec<Transition>,
    /// In a typed model, whose `sigma` is by exact derivatives and which has no `transition`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub propagation: Option<Propagation>,
    /// g by column of the unknowns.
    #[serde(skip)]
    pub gradient: Vec<(usize, f64)>,
}

impl FunctionResult {
    /// g over so many unknowns.
    pub(crate) fn full_gradient(&self, unknowns: usize) -> Vec<f64> {
        let mut gradient = vec![0.0; unknowns];
        self.gradient.iter().for_each(|&(column, value)| gradient[column] = value);
        gradient
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Transition {
    pub unknown: String,
    pub coefficient: f64,
}

/// What the method needs to know of a solution, on the plane or on the ellipsoid.
pub trait Solution {
    fn network(&self) -> &Network;
    /// Labels of the coordinate unknowns.
    fn labels(&self) -> Vec<String>;
    fn has_coordinate(&self, point: usize, axis: usize) -> bool;
    /// The unknown of a coordinate; `None` if it is fixed.
    fn column(&self, point: usize, axis: usize) -> Option<usize>;
    fn cofactor_column(&self, column: usize) -> Vec<f64>;
    /// A measure, after the unknowns in `columns` have moved by `offsets` metres.
    fn measure(&self, measure: Measure, points: &[usize], columns: &[usize], offsets: &[f64]) -> f64;
    /// The automatic step, in metres.
    fn step(&self) -> f64;
}

pub fn of_solution(solution: &dyn Solution, unit_error: f64) -> Result<Vec<FunctionResult>> {
    let (mut results, mut faults) = (Vec::new(), Vec::new());
    for function in &solution.network().functions {
        match assess(solution, function, unit_error) {
            Ok(result) => results.push(result),
            Err(fault) => faults.push(fault.at(function.line)),
        }
    }
    Failure::check(faults).map(|()| results)
}

fn assess(
    solution: &dyn Solution,
    function: &Function,
    unit_error: f64,
) -> std::result::Result<FunctionResult, Diagnostic> {
    let network = solution.network();
    let expression = Expression::parse(&function.expression, &|name| network.point_named(name))?;
    let mut columns = Vec::new();
    for (point, axis) in network.coordinates_in(&expression) {
        if !solution.has_coordinate(point, axis) {
            return Err(Fault::FunctionCoordinate { name: network.points[point].name.to_string() }.into());
        }
        columns.extend(solution.column(point, axis));
    }
    columns.sort_unstable();
    columns.dedup();

    let angular = expression.is_angle();
    let unit = if angular { DEGREE } else { 1.0 };
    let mut bearings = Bearings::default();
    let mut at = |offsets: &[f64]| {
        expression
            .evaluate(&|measure, points| solution.measure(measure, points, &columns, offsets), &mut bearings)
    };
    let value = at(&vec![0.0; columns.len()]);
    let step = solution.step();
    let gradient: Vec<f64> = (0..columns.len())
        .map(|k| {
            unit * differences::derivative(|h| at(&scaled(h, &unit_vector(columns.len(), k))), 10.0 * step)
        })
        .collect();
    let mut along =
        |direction: &[f64]| differences::directional(|offsets| unit * (at(offsets) - value), direction, step);

    let cofactors: Vec<Vec<f64>> = columns.iter().map(|&column| solution.cofactor_column(column)).collect();
    let row = |unknown: usize| -> Vec<f64> { cofactors.iter().map(|column| column[unknown]).collect() };
    let own: Vec<f64> = columns.iter().map(|&unknown| along(&row(unknown))).collect();
    let inverse_weight = along(&own);
    let classical: f64 =
        columns.iter().zip(&gradient).map(|(&unknown, g)| g * dot(&row(unknown), &gradient)).sum();
    if !(value + inverse_weight + classical).is_finite() {
        return Err(Fault::FunctionUndefined { name: function.name.to_string() }.into());
    }
    let labels = solution.labels();
    let listed: Vec<usize> =
        if labels.len() <= LISTED_UNKNOWNS { (0..labels.len()).collect() } else { columns.clone() };
    let transition =
        listed.into_iter().map(|j| Transition { unknown: labels[j].clone(), coefficient: along(&row(j)) });
    Ok(FunctionResult {
        name: function.name.clone(),
        expression: function.expression.clone(),
        angular,
        value,
        sigma: unit_error * inverse_weight.max(0.0).sqrt(),
        inverse_weight: inverse_weight.max(0.0),
        classical_sigma: unit_error * classical.max(0.0).sqrt(),
        correlate_sigma: None,
        expected_sigma: None,
        transition: transition.collect(),
        propagation: None,
        gradient: columns.iter().copied().zip(gradient).collect(),
    })
}

/// An adjusted network.
pub struct Adjusted<'a> {
    model: &'a Model<'a>,
    state: &'a State,
    cofactors: &'a Cofactors<'a>,
    /// A copy of the state in which points are moved and put back.
    moved: RefCell<Option<State>>,
}

impl<'a> Adjusted<'a> {
    pub fn new(model: &'a Model<'a>, state: &'a State, cofactors: &'a Cofactors<'a>) -> Self {
        Self { model, state, cofactors, moved: RefCell::new(None) }
    }
}

impl Solution for Adjusted<'_> {
    fn network(&self) -> &Network {
        self.model.network
    }

    fn labels(&self) -> Vec<String> {
        let mut labels = self.model.unknowns.labels(self.model.network);
        labels.truncate(self.model.unknowns.coordinate_count);
        labels
    }

    fn has_coordinate(&self, point: usize, axis: usize) -> bool {
        self.model.unknowns.observed[point][axis] || self.network().points[point].coordinate(axis).is_some()
    }

    fn column(&self, point: usize, axis: usize) -> Option<usize> {
        self.model.unknowns.columns[point][axis]
    }

    fn cofactor_column(&self, column: usize) -> Vec<f64> {
        self.cofactors.apply(&unit_vector(self.model.unknowns.count(), column))
    }

    fn measure(&self, measure: Measure, points: &[usize], columns: &[usize], offsets: &[f64]) -> f64 {
        let mut moved = self.moved.borrow_mut();
        let moved = moved.get_or_insert_with(|| self.state.clone());
        for (&column, offset) in columns.iter().zip(offsets) {
            let unknown = self.model.unknowns.list[column];
            *moved.value_mut(unknown) = self.state.value(unknown) + offset;
        }
        let value = measure::of_points(moved, self.network().axes, measure, points);
        for unknown in columns.iter().map(|&column| self.model.unknowns.list[column]) {
            *moved.value_mut(unknown) = self.state.value(unknown);
        }
        value
    }

    /// By the size of the network, not of its grid coordinates: a step of 1 cm would bend short lines.
    fn step(&self) -> f64 {
        let adjusted = self.model.unknowns.values(self.state);
        let step = differences::automatic_step(self.model.unknowns.largest_shift(&adjusted).max(100.0));
        if self.network().is_curved() { step.max(LEAST_STEP_ON_EARTH) } else { step }
    }
}
