//! Puts a sheet with latitudes and longitudes on an ellipsoid. One with x and y stays flat, as a course's tasks are.

use crate::diagnostic::Fault;
use crate::input::table::problem::{Position, Problem};
use crate::input::text::{self, keywords::Section};
use crate::network::ZONE_PREFIX;

/// `texts` are the network text that the sheet has, and that it may go into.
pub fn settle(problem: &mut Problem, texts: [&str; 2]) {
    if texts.into_iter().any(text::states_earth) {
        return;
    }
    let in_degrees = problem.listed.iter().find(|own| matches!(own.position, Some(Position::Geographic(_))));
    let Some(line) = in_degrees.map(|own| own.line) else { return offer_projection(problem) };
    let name = problem.earth.ellipsoid.clone().unwrap_or_else(|| {
        let name = if problem.earth.has_course_letters { "Krasovsky" } else { "WGS 84" };
        problem.warn(Fault::EllipsoidAssumed { name: name.into() }.at(line));
        name.into()
    });
    let setting = format!("ellipsoid {name}");
    problem.set(line, setting.clone());
    problem.earth.setting = Some(setting);
}

fn offer_projection(problem: &mut Problem) {
    let is_in_plan = [Section::Angles, Section::Directions, Section::Distances].map(|own| problem.has(own));
    let earth = &problem.earth;
    let Some(named) = earth.projection.as_ref().filter(|_| !earth.is_reduced && is_in_plan.contains(&true))
    else {
        return;
    };
    let by_prefix = problem.listed.iter().find_map(|own| match &own.position {
        Some(Position::Plane([_, east])) => Some((east.metres() / ZONE_PREFIX) as usize),
        _ => None,
    });
    let by_prefix = by_prefix.filter(|&zone| zone > 0 && !named.is_utm).map(|zone| zone.to_string());
    let mut zone = named.zone.clone().or(by_prefix).unwrap_or("…".into());
    if named.is_utm && !zone.ends_with(['N', 'S']) {
        zone.push('N');
    }
    let (usual, kind) = if named.is_utm { ("WGS 84", "utm") } else { ("Krasovsky", "gauss-kruger") };
    let ellipsoid = earth.ellipsoid.as_deref().unwrap_or(usual);
    let lines = format!("ellipsoid {ellipsoid}; projection {kind} {zone}; distances ground");
    problem.warn(Fault::TakenAsReduced { lines }.at(named.line));
}
