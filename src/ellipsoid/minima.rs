//! Every minimum of Φ. Each lies near a crossing of two distance circles, so those are the seeds.

use nalgebra::{Matrix2, Vector2};

use super::{Control, Place, Problem};
use crate::diagnostic::{Fault, Result};
use crate::sorting::Sorting;

/// Pairs are formed among this many of the shortest distances.
const PAIRED: usize = 7;

#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    pub place: Place,
    pub objective: f64,
    /// The crossing from which it was reached.
    pub seed: Place,
}

/// The minima, lowest first; never empty.
pub fn minima(problem: &Problem) -> Result<Vec<Minimum>> {
    let mut controls: Vec<&Control> = problem.controls.iter().collect();
    controls.order_by(|a, b| a.distance.total_cmp(&b.distance));
    let mut distinct: Vec<&Control> = Vec::new();
    for control in controls {
        if distinct.len() < PAIRED
            && distinct.iter().all(|other| problem.distance(other.place, control.place) > 1e-3)
        {
            distinct.push(control);
        }
    }
    let names = || {
        let mut points: Vec<usize> = problem.controls.iter().map(|control| control.point).collect();
        points.dedup();
        problem.network.names(points)
    };
    if distinct.len() < 2 {
        return Err(Fault::CoincidentControl { points: names() }.into());
    }
    let pairs = || {
        distinct.iter().enumerate().flat_map(|(i, far)| distinct[..i].iter().map(move |near| (*near, *far)))
    };
    let least_gap = pairs().map(|(near, far)| gap(problem, near, far)).fold(f64::INFINITY, f64::min);
    if least_gap > 0.0 {
        return Err(Fault::CirclesDoNotMeet { points: names(), gap: format!("{least_gap:.3}") }.into());
    }

    let mut seeds: Vec<(f64, Place)> = pairs()
        .flat_map(|(near, far)| crossings(problem, near, far))
        .map(|seed| (problem.objective(seed), seed))
        .collect();
    seeds.order_by(|a, b| a.0.total_cmp(&b.0));
    let apart = 1e-4 * problem.shortest_distance();
    let mut found: Vec<Minimum> = Vec::new();
    for (_, seed) in seeds {
        let (place, settled) = descend(problem, seed);
        if found.is_empty()
            || (settled && found.iter().all(|known| problem.distance(known.place, place) > apart))
        {
            found.push(Minimum { place, objective: problem.objective(place), seed });
        }
    }
    // Exact ties, as of two distances, keep the order of their seeds.
    found.order_by(|a, b| a.objective.max(1e-10).total_cmp(&b.objective.max(1e-10)));
    Ok(found)
}

/// By how many metres two circles miss each other; negative if they cross.
fn gap(problem: &Problem, near: &Control, far: &Control) -> f64 {
    let base = problem.distance(near.place, far.place);
    (base - near.distance - far.distance).max(far.distance - near.distance - base)
}

/// The triangle is solved on a sphere, by half-angle formulas that hold for lines of a few metres too.
fn crossings(problem: &Problem, near: &Control, far: &Control) -> [Place; 2] {
    let (base, azimuth) = problem.line(near.place, far.place);
    let half = (base + near.distance + far.distance) / 2.0;
    let sine = |length: f64| (length / problem.geodesic.a).sin().max(0.0);
    let opening = (sine(half - base) * sine(half - near.distance)).sqrt();
    let angle = 2.0 * opening.atan2((sine(half) * sine(half - far.distance)).sqrt()).to_degrees();
    let angle = angle.clamp(1e-3, 180.0 - 1e-3);
    [angle, -angle].map(|angle| problem.travel(near.place, azimuth + angle, near.distance))
}

/// The move in metres to the minimum of the local quadratic. Each circle's own curvature is included, so
/// that it holds where residuals are large, as at a false minimum.
pub fn remaining_move(problem: &Problem, at: Place) -> Vector2<f64> {
    let (normal, free_terms) = problem.normal_equations(at);
    let mut hessian = normal;
    for control in &problem.controls {
        let (length, azimuth) = problem.line(at, control.place);
        let across = Vector2::new(-azimuth.to_radians().sin(), azimuth.to_radians().cos());
        let bend = (length - control.distance)
            / (problem.geodesic.a * (length.max(1e-3) / problem.geodesic.a).tan());
        hessian += across * across.transpose() * bend / control.sigma.powi(2);
    }
    let convex = hessian.determinant() > 0.0 && hessian.trace() > 0.0;
    let matrix = if convex { hessian } else { normal + Matrix2::identity() * 1e-12 * normal.trace() };
    matrix.try_inverse().map_or_else(Vector2::zeros, |inverse| -inverse * free_terms)
}

fn descend(problem: &Problem, mut at: Place) -> (Place, bool) {
    let mut value = problem.objective(at);
    for _ in 0..100 {
        let step = remaining_move(problem, at);
        if step.norm() < 1e-4 {
            return (problem.shifted(at, step), true);
        }
        let mut trials = (0..30).map(|halvings| problem.shifted(at, step * 0.5_f64.powi(halvings)));
        let Some(next) = trials.find(|&next| problem.objective(next) < value) else {
            return (at, step.norm() < 0.01);
        };
        (at, value) = (next, problem.objective(next));
    }
    (at, false)
}
