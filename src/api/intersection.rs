//! `ellipsoidIntersection`: its options, and the search. Every angle in the options is in degrees.

use serde::Deserialize;
use tsify::Tsify;

use super::check_range;
use crate::accuracy::Ellipse;
use crate::accuracy::functions::{self};
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Fault, Result, translate_all};
use crate::ellipsoid::search::{self, SearchMethod, Settings};
use crate::ellipsoid::{Located, Minimum, Place, Problem, minima};
use crate::input::object::Written;
use crate::network::units::{AngleUnit, DEGREE};
use crate::network::{Network, Scale};
use crate::results::{Alternative, Intersection};

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(untagged, expecting = "{ latitude, longitude } or [latitude, longitude]")]
pub enum Start {
    Named { latitude: Written, longitude: Written },
    Pair(Written, Written),
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct IntersectionOptions {
    pub method: SearchMethod,
    pub start: Option<Start>,
    /// The grid's spacing, relaxation's first λ, or the step δ of differences.
    pub step: Option<Written>,
    pub tolerance: Option<Written>,
    /// Blind search: nodes along a side, 6 by default, and whether to refine round the best.
    pub nodes: Option<usize>,
    pub refine: bool,
    pub max_evaluations: Option<usize>,
    pub scale: Option<Scale>,
    pub language: Language,
    pub angle_unit: AngleUnit,
}

impl IntersectionOptions {
    pub fn settings(&self) -> Result<Settings> {
        let arcseconds = |name: &str, written: &Option<Written>| -> Result<Option<f64>> {
            // Alone, 10″ is no angle of a network, but it is the natural way to give a step.
            let in_seconds = |written: &Written| match written {
                Written::Text(text) if text.contains(['"', '″']) && !text.contains(['°', '\'', '′']) => {
                    Written::Text(format!("0°0'{text}"))
                }
                other => other.clone(),
            };
            let value = written.as_ref().map(|written| in_seconds(written).arcseconds()).transpose()?;
            value.map_or(Ok(()), |value| check_range(name, value / DEGREE, 1e-16..=45.0))?;
            Ok(value)
        };
        let nodes = self.nodes.unwrap_or(6);
        check_range("nodes", nodes as f64, 4.0..=21.0)?;
        let (step, tolerance) = (arcseconds("step", &self.step)?, arcseconds("tolerance", &self.tolerance)?);
        Ok(Settings { step, tolerance, nodes, refine: self.refine, most_evaluations: self.max_evaluations })
    }

    /// The option, else the point's own coordinates, else the best crossing of two circles.
    pub fn start(&self, problem: &Problem, lowest: &Minimum) -> Result<Place> {
        let Some(Start::Named { latitude, longitude } | Start::Pair(latitude, longitude)) = &self.start
        else {
            let given = problem.network.points[problem.target].position;
            return Ok(given.map_or(lowest.seed, |[latitude, longitude]| Place::new(latitude, longitude)));
        };
        let (latitude, longitude) = (latitude.arcseconds()? / DEGREE, longitude.arcseconds()? / DEGREE);
        check_range("start.latitude", latitude, -90.0..=90.0)?;
        check_range("start.longitude", longitude, -360.0..=360.0)?;
        Ok(Place::new(latitude, longitude))
    }
}

pub fn ellipsoid_intersection(network: &Network, options: &IntersectionOptions) -> Result<Intersection> {
    network.check_has_points("ellipsoidIntersection")?;
    let problem = Problem::new(network)?;
    let minima = minima(&problem)?;
    let start = options.start(&problem, &minima[0])?;
    let found = search::run(&problem, options.method, start, options.settings()?);
    let (place, objective) = (found.place, problem.objective(found.place));

    let away = |minimum: &Minimum| problem.distance(place, minimum.place);
    let own = (0..minima.len()).min_by(|&a, &b| away(&minima[a]).total_cmp(&away(&minima[b]))).unwrap_or(0);
    let others = || minima.iter().enumerate().filter(|(index, _)| *index != own).map(|(_, other)| other);
    let redundancy = problem.controls.len() - 2;
    let mu = (redundancy > 0).then(|| (objective / redundancy as f64).sqrt());
    // Two minima are told apart only if Φ differs by more than chance allows: χ²(1) at 95 % of the lower one's scatter.
    let margin = 3.84 * (minima[0].objective / redundancy.max(1) as f64).max(1e-8);
    let mut warnings = network.warnings.clone();
    warnings.extend((!found.converged).then(|| Fault::SearchNotConverged.into()));
    if others().any(|other| (other.objective - minima[own].objective).abs() < margin) {
        warnings.push(Fault::TwoSolutions.into());
    } else if own > 0 {
        warnings.push(Fault::FalseMinimum { lower: format!("{:.3e}", minima[0].objective) }.into());
    }

    let unit_error =
        mu.filter(|_| options.scale.unwrap_or(network.scale) == Scale::APosteriori).unwrap_or(1.0);
    let located = Located::new(&problem, place);
    warnings.extend(located.is_none().then(|| Fault::LinesInLine.into()));
    let ellipse = located.as_ref().map(|located| {
        Ellipse::new(located.cofactors.m11, located.cofactors.m12, located.cofactors.m22).scaled(unit_error)
    });
    let alternative = |other: &Minimum| Alternative {
        latitude: other.place.latitude,
        longitude: other.place.longitude,
        objective: other.objective,
        distance: away(other),
    };
    Ok(Intersection {
        name: network.points[problem.target].name.clone(),
        ellipsoid: network.ellipsoid.clone(),
        method: options.method,
        latitude: place.latitude,
        longitude: place.longitude,
        objective,
        converged: found.converged,
        residuals: problem.residuals(place),
        controls: network.names(problem.controls.iter().map(|control| control.point)),
        redundancy,
        mu,
        ellipse,
        position_error: ellipse.map(|ellipse| ellipse.a.hypot(ellipse.b)),
        start,
        evaluations: found.evaluations,
        iterations: found.iterations,
        columns: found.columns,
        trace: found.trace,
        alternatives: others().map(alternative).collect(),
        functions: located.map_or(Ok(Vec::new()), |located| functions::of_solution(&located, unit_error))?,
        warnings: translate_all(&warnings, options.language),
    })
}
