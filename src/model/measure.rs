//! The functions of points, such as `dist` and `area`, in any frame. Each means what the same observation would.

use super::frame::Surface;
use super::frame::sights::length;
use super::{State, Unknown};
use crate::algebra::differences;
use crate::expression::{Bearings, Measure};
use crate::network::typed::Constraint;
use crate::network::units::{DEGREE, wrap};
use crate::network::{Axes, Distances, System};

/// Metres. Rounding on the ellipsoid is nanometres, and the five-point rule errs by the fourth power of the step.
const CONSTRAINT_STEP: f64 = 0.01;

/// In metres or degrees. It is no number where the frame has no such measure, or a line no direction.
pub fn of_points(state: &State, axes: Axes, measure: Measure, points: &[usize]) -> f64 {
    let (frame, surface) = (&state.frame, state.frame.curved());
    let (first, line) = (points[0], |to: usize| [points[0], points[to]]);
    let turned = |to: usize, arcseconds: f64| {
        if state.offset(first, points[to])[..2] == [0.0; 2] { f64::NAN } else { arcseconds / DEGREE }
    };
    let bearing = |to: usize| turned(to, frame.bearing(state, line(to)).value);
    let on_earth = |of: &dyn Fn(&Surface) -> f64| surface.map_or(f64::NAN, of);
    match measure {
        Measure::Dist => frame.level_length(state, line(1)).value,
        Measure::Slope => frame.sight(state, line(1), [0.0; 2], length).value,
        Measure::Azimuth => {
            turned(1, frame.azimuth(state, line(1), surface.is_some_and(|own| !own.system.has_grid())).value)
        }
        Measure::Angle => bearing(2) - bearing(1),
        Measure::Area => area(state, points),
        Measure::Coordinate(axis) => match surface.filter(|own| own.system == System::Geocentric) {
            Some(surface) => surface.geocentric(state, first)[axis],
            None => {
                let [north, east, up] = state.absolute(first);
                let [x, y] = axes.to_source([north, east]);
                [x, y, up][axis]
            }
        },
        Measure::Height => state.absolute(first)[2],
        Measure::Place(axis) => on_earth(&|own| own.site(state, first).place[axis]),
        Measure::Geodesic => on_earth(&|own| own.arc(state, line(1)).length),
        Measure::GeodeticAzimuth => {
            on_earth(&|own| turned(1, own.arc(state, line(1)).azimuth.to_degrees() * DEGREE))
        }
        Measure::Reached { part, azimuth, length } => {
            on_earth(&|own| own.plane.globe.reached(own.site(state, first).place, azimuth, length)[part])
        }
    }
}

/// On the surface on which the distances are measured.
fn area(state: &State, corners: &[usize]) -> f64 {
    let Some(surface) = state.frame.curved().filter(|own| own.distances != Distances::Grid) else {
        let towards = |corner: usize| state.offset(corners[0], corner);
        let fan = corners[1..].windows(2).map(|side| (towards(side[0]), towards(side[1])));
        return fan.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0;
    };
    let sites: Vec<_> = corners.iter().map(|&corner| surface.site(state, corner)).collect();
    let height = match surface.distances {
        Distances::Ground => {
            corners.iter().map(|&own| state.absolute(own)[2]).sum::<f64>() / sites.len() as f64
        }
        Distances::Ellipsoid | Distances::Grid => 0.0,
    };
    surface.plane.globe.area(&sites) * (1.0 + height / sites[0].mean_radius()).powi(2)
}

/// On the ellipsoid a constraint has no formula in coordinates, so its derivatives are differences.
pub(super) fn of_constraint(
    constraint: &Constraint,
    state: &State,
    depends: &mut dyn FnMut(Unknown, f64),
) -> f64 {
    let (mut bearings, mut moved) = (Bearings::default(), state.clone());
    let mut at = |state: &State| {
        let geometry =
            |measure: Measure, points: &[usize]| of_points(state, constraint.axes, measure, points);
        constraint.difference.evaluate(&geometry, &mut bearings)
    };
    let value = at(state);
    for &(point, axis) in &constraint.coordinates {
        let own = state.coordinates[point][axis];
        let varied = |change: f64| {
            moved.coordinates[point][axis] = own + change;
            at(&moved)
        };
        depends(Unknown::Coordinate { point, axis }, differences::derivative(varied, CONSTRAINT_STEP));
        moved.coordinates[point][axis] = own;
    }
    if constraint.difference.is_bearing() { wrap(value * DEGREE) / DEGREE } else { value }
}
