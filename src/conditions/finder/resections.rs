//! A station that sights three control points knows the azimuth of a ray. Each further point gives it again.

use super::plan::Plan;
use crate::conditions::control::{Course, Target};
use crate::conditions::formula::Term;
use crate::network::units::{RHO, normalise};

/// The first two targets are chosen among so many.
const CANDIDATES: usize = 6;
/// Weaker than this, three targets are in line with the station or on one circle with it.
const LEAST_STRENGTH: f64 = 0.005;

/// The azimuth of the ray from `station` to `target`.
pub struct Resection {
    pub station: usize,
    pub target: usize,
    pub azimuth: Term,
}

pub fn find(plan: &Plan) -> Vec<Resection> {
    let stations = (0..plan.neighbours.len()).filter(|&station| !plan.is_control(station));
    stations.flat_map(|station| at_station(plan, station)).collect()
}

/// With the two common targets that leave the fewest weak triples, and of those the strongest.
fn at_station(plan: &Plan, station: usize) -> Vec<Resection> {
    let targets: Vec<usize> =
        plan.neighbours[station].iter().copied().filter(|&own| plan.is_control(own)).collect();
    let candidates = &targets[..targets.len().min(CANDIDATES)];
    let (mut best, mut best_merit) = (Vec::new(), (0, 0.0));
    for (place, &first) in candidates.iter().enumerate() {
        for &second in &candidates[place + 1..] {
            let thirds = targets.iter().filter(|&&third| third != first && third != second);
            let (strengths, resections): (Vec<f64>, Vec<Resection>) =
                thirds.filter_map(|&third| resect(plan, station, [first, second, third])).unzip();
            let merit = (resections.len(), strengths.into_iter().fold(f64::INFINITY, f64::min));
            if !resections.is_empty() && merit > best_merit {
                (best, best_merit) = (resections, merit);
            }
        }
    }
    best
}

/// With its strength: the size of Delambre's vector as a part of the lines that make it.
fn resect(plan: &Plan, station: usize, [first, second, third]: [usize; 3]) -> Option<(f64, Resection)> {
    let measured = &plan.survey.measured;
    let target = |point: usize| {
        let angle = plan.local_angle(station, first, point)?.sorted();
        // The printed formula has its cotangent.
        let has_cotangent = (angle.value(measured) / RHO).sin().abs() > 1e-9;
        has_cotangent.then_some(Target { line: plan.ends(first, point)?, angle })
    };
    let course = Course::Resected([target(second)?, target(third)?]);
    let reach = plan.vector(first, second).norm() + plan.vector(first, third).norm();
    let strength = course.vector(measured).norm() / reach;
    let azimuth =
        Term::Azimuth { course: Box::new(course), near: normalise(RHO * plan.vector(station, first).arg()) };
    (strength > LEAST_STRENGTH).then_some((strength, Resection { station, target: first, azimuth }))
}
