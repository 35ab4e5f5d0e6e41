//! The points of a result, with their errors by the published formulas and as they really scatter.

use std::collections::BTreeSet;

use nalgebra::Matrix3;

use crate::accuracy::{Cofactors, Ellipse, Scatter};
use crate::model::{Model, State};
use crate::network::{Observation, Role};
use crate::results::{ExpectedErrors, Mirror, PointPlace, PointResult, RelativeEllipse};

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
    pub fn point(&self, index: usize) -> PointResult {
        let (model, point) = (self.model, &self.model.network.points[index]);
        let adjusted = model.unknowns.columns[index].map(|column| column.is_some());
        let coordinate = |axis: usize| {
            if adjusted[axis] { Some(self.state.absolute(index)[axis]) } else { point.coordinate(axis) }
        };
        let has_error = |axis: usize| adjusted[axis] || point.role(axis) == Role::Fixed;
        let errors = |covariance: Matrix3<f64>| {
            let deviation = |axis: usize| has_error(axis).then(|| covariance[(axis, axis)].max(0.0).sqrt());
            let [sx, sy] = model.network.axes.swap([deviation(0), deviation(1)]);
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
        let position =
            coordinate(0).zip(coordinate(1)).map(|(north, east)| model.network.axes.to_source([north, east]));
        PointResult {
            name: point.name.clone(),
            x: position.map(|position| position[0]),
            y: position.map(|position| position[1]),
            z: coordinate(2),
            fixed: adjusted == [false; 3] && has_errors,
            mark: model.unknowns.is_mark(index),
            sx: own.sx,
            sy: own.sy,
            sz: own.sz,
            position_error: has_errors.then_some(own.position_error),
            propagated_error: None,
            ellipse: own.ellipse,
            expected: has_errors.then(|| expected.unwrap_or(own)),
        }
    }

    pub fn relative_ellipses(&self) -> Vec<RelativeEllipse> {
        let (model, state) = (self.model, self.state);
        let in_plan = model.observations().filter(|observation| model.unknowns.is_in_plan(observation));
        let lines: BTreeSet<(usize, usize)> =
            in_plan.flat_map(Observation::lines).map(|(from, to)| (from.min(to), from.max(to))).collect();
        let moves = |point: usize| model.unknowns.columns[point][0].is_some();
        let ellipse = |(from, to): (usize, usize)| RelativeEllipse {
            from: model.network.points[from].name.clone(),
            to: model.network.points[to].name.clone(),
            length: state.offset(from, to)[0].hypot(state.offset(from, to)[1]),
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
    let place = |&(point, [north, east, up]): &(usize, [f64; 3])| {
        let [has_position, _, has_height] = model.unknowns.columns[point].map(|column| column.is_some());
        let [x, y] = model.network.axes.to_source([north, east]).map(|value| has_position.then_some(value));
        PointPlace { name: model.network.points[point].name.clone(), x, y, z: has_height.then_some(up) }
    };
    model.mirrors.iter().map(|mirror| Mirror { points: mirror.points.iter().map(place).collect() }).collect()
}
