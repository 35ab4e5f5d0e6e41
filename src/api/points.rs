//! The points of a result, with their errors by the published formulas and as they really scatter.

use std::collections::BTreeSet;

use nalgebra::Matrix3;

use super::places::Places;
use crate::accuracy::{Cofactors, Ellipse, Scatter};
use crate::model::{Model, State, Unknown};
use crate::network::{Observation, Parameter, Role};
use crate::results::{ExpectedErrors, Mirror, ParameterResult, PointPlace, PointResult, RelativeEllipse};
use crate::sorting::Gathering;

pub struct Errors<'a> {
    pub model: &'a Model<'a>,
    pub state: &'a State,
    pub cofactors: &'a Cofactors<'a>,
    pub unit_error: f64,
    /// `None` in least squares.
    pub scatter: Option<&'a Scatter<'a>>,
    /// The method has a formula for its errors. One without has only its scatter.
    pub has_own_errors: bool,
}

impl Errors<'_> {
    pub fn point(&self, index: usize, places: &Places) -> PointResult {
        let (model, point) = (self.model, &self.model.network.points[index]);
        let adjusted = model.unknowns.columns[index].map(|column| column.is_some());
        let coordinate = |axis: usize| {
            if adjusted[axis] { Some(self.state.absolute(index)[axis]) } else { point.coordinate(axis) }
        };
        let has_error = |axis: usize| adjusted[axis] || point.role(axis) == Role::Fixed;
        let errors = |covariance: Matrix3<f64>| {
            let deviation = |axis: usize| has_error(axis).then(|| covariance[(axis, axis)].max(0.0).sqrt());
            let north_east = [deviation(0), deviation(1)];
            let [sx, sy] =
                if model.network.is_curved() { north_east } else { model.network.axes.swap(north_east) };
            ExpectedErrors {
                sx,
                sy,
                sz: deviation(2),
                position_error: crate::accuracy::position_error(model, index, &covariance),
                ellipse: has_error(0).then(|| Ellipse::of(&covariance)),
            }
        };
        let expected = self.scatter.map(|scatter| errors(scatter.point(index)));
        let by_formula = || errors(self.cofactors.point(index) * self.unit_error.powi(2));
        let own = expected.filter(|_| !self.has_own_errors).unwrap_or_else(by_formula);
        let has_errors = has_error(0) || has_error(2);
        PointResult {
            fixed: adjusted == [false; 3] && has_errors,
            mark: model.unknowns.is_mark(index),
            sx: own.sx,
            sy: own.sy,
            sz: own.sz,
            position_error: has_errors.then_some(own.position_error),
            propagated_error: None,
            ellipse: own.ellipse,
            expected: has_errors.then(|| expected.unwrap_or(own)),
            ..places.of(index, coordinate(0).zip(coordinate(1)).map(Into::into), coordinate(2))
        }
    }

    /// Scale, constant and refraction, where they are estimated.
    pub fn parameters(&self) -> Vec<ParameterResult> {
        let unknowns = &self.model.unknowns;
        let result = |&parameter: &Parameter| {
            let gradient = [(unknowns.column(Unknown::Shared(parameter))?, 1.0)];
            let sigma = self.unit_error * self.cofactors.of_functions(&gradient, &gradient).max(0.0).sqrt();
            let expected_sigma = self.scatter.map(|scatter| scatter.of_sparse(&gradient, 0.0));
            Some(ParameterResult {
                name: parameter.name().into(),
                angular: false,
                value: self.state.value(Unknown::Shared(parameter)),
                sigma,
                expected_sigma,
                resolution: expected_sigma.unwrap_or(sigma),
            })
        };
        self.model.network.estimated.iter().filter_map(result).collect()
    }

    pub fn relative_ellipses(&self) -> Vec<RelativeEllipse> {
        let (model, state) = (self.model, self.state);
        let in_plan = model.observations().filter(|observation| model.unknowns.is_in_plan(observation));
        let lines: BTreeSet<(usize, usize)> =
            in_plan.flat_map(Observation::lines).map(|(from, to)| (from.min(to), from.max(to))).gathered();
        let moves = |point: usize| model.unknowns.columns[point][0].is_some();
        let ellipse = |(from, to): (usize, usize)| RelativeEllipse {
            from: model.network.points[from].name.clone(),
            to: model.network.points[to].name.clone(),
            length: state.frame.level_length(state, [from, to]).value,
            ellipse: match self.scatter.filter(|_| !self.has_own_errors) {
                Some(scatter) => Ellipse::of(&scatter.line(from, to)),
                None => Ellipse::of(&self.cofactors.line(from, to)).scaled(self.unit_error),
            },
            expected: self.scatter.map(|scatter| Ellipse::of(&scatter.line(from, to))),
        };
        let has_ellipse = |&(from, to): &(usize, usize)| {
            (moves(from) || moves(to)) && !model.unknowns.is_mark(from) && !model.unknowns.is_mark(to)
        };
        lines.into_iter().filter(has_ellipse).map(ellipse).collect()
    }
}

pub fn mirrors(model: &Model) -> Vec<Mirror> {
    let places = Places::as_in_source(model.network);
    let place = |&(point, [north, east, up]): &(usize, [f64; 3])| {
        let [has_position, _, has_height] = model.unknowns.columns[point].map(|column| column.is_some());
        let has_height = has_height || model.network.earth.is_geocentric;
        let PointResult { name, x, y, z, latitude, longitude, height, .. } =
            places.of(point, has_position.then_some([north, east]), has_height.then_some(up));
        PointPlace { name, x, y, z, latitude, longitude, height }
    };
    model.mirrors.iter().map(|mirror| Mirror { points: mirror.points.iter().map(place).collect() }).collect()
}
