//! Networks of the usual types, with seeded shapes and errors.

use std::f64::consts::TAU;

use serde::Deserialize;
use tsify::Tsify;

use super::figures::Plan;
use super::noise::{ErrorLaw, Noise};
use crate::api::check_range;
use crate::diagnostic::Result;
use crate::input::table::figures::point_name;
use crate::model::{State, equation};
use crate::network::units::{RHO, normalise};
use crate::network::{Correlation, Kind, Network, Observation, Point, Role};

/// The typical side, in metres.
const SIDE: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    /// `size` triangles in a row.
    #[default]
    Chain,
    /// `size` triangles round a pole.
    Central,
    /// 2·`size` triangles round a window.
    Ring,
    /// `size` corners with every diagonal.
    Polygon,
    /// One point and `size` distances.
    Intersection,
    /// `size` new points.
    Traverse,
    /// `size` braced quadrilaterals of distances.
    Trilateration,
    /// `size` × `size` points with direction sets and distances, and four fixed corners.
    Grid,
    Levelling,
    Gnss,
    /// A grid with slope distances and zenith angles.
    Spatial,
    /// One point and an angle to it at each of `size` control points.
    Forward,
    /// One point and the angles at it round `size` control points.
    Resection,
    /// The angles of both.
    Combined,
    /// `size` rings of triangles round a base, with the horizon closed at every point.
    Hexagon,
}

/// What is measured in a figure that has angles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Measured {
    #[default]
    Angles,
    Sides,
    Both,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Recipe {
    pub family: Family,
    pub size: usize,
    /// Width over length: 1 is regular, and less is ever more slender.
    pub shape: f64,
    /// 0 is the least control that fixes the network; 1 and 2 add more at its far end.
    pub control: usize,
    /// Of an angle, in arcseconds. Lengths get 2 mm for each arcsecond.
    pub sigma: f64,
    pub measured: Measured,
    /// Direction sets in place of angles.
    pub directions: bool,
    /// Observations without errors or rounding.
    pub exact: bool,
    /// How far points stray from the regular figure, as a part of a side.
    pub jitter: f64,
    /// Leave out the starting coordinates of new points.
    pub bare: bool,
    pub seed: u32,
}

impl Default for Recipe {
    fn default() -> Self {
        let family = Family::default();
        Self {
            family,
            size: 4,
            shape: 1.0,
            control: 0,
            sigma: 2.0,
            measured: Measured::Angles,
            directions: false,
            exact: false,
            jitter: 0.1,
            bare: false,
            seed: 1,
        }
    }
}

impl Family {
    pub fn sizes(self) -> std::ops::RangeInclusive<usize> {
        match self {
            Self::Chain | Self::Traverse | Self::Trilateration => 1..=5000,
            Self::Central | Self::Intersection | Self::Forward | Self::Resection | Self::Combined => 3..=60,
            Self::Hexagon => 1..=60,
            Self::Ring => 5..=2000,
            Self::Polygon => 4..=12,
            Self::Grid | Self::Levelling | Self::Gnss | Self::Spatial => 2..=447,
        }
    }
}

/// The network, and the true coordinates of its points.
pub fn generate(recipe: &Recipe) -> Result<(Network, Vec<[f64; 3]>)> {
    let (family, sizes) = (recipe.family, recipe.family.sizes());
    check_range("size", recipe.size as f64, *sizes.start() as f64..=*sizes.end() as f64)?;
    check_range("shape", recipe.shape, 0.05..=3.0)?;
    check_range("control", recipe.control as f64, 0.0..=2.0)?;
    check_range("sigma", recipe.sigma, 0.01..=300.0)?;
    check_range("jitter", recipe.jitter, 0.0..=0.3)?;
    let (plan, mut noise) = (Plan::new(recipe), Noise::new(recipe.seed));
    let crowding = if matches!(family, Family::Central | Family::Polygon) {
        (4.0 / recipe.size as f64).min(1.0)
    } else {
        1.0
    };
    let mut place = |[north, east]: [f64; 2]| {
        let [a, b, up] = [(); 3].map(|()| 2.0 * noise.fraction() - 1.0);
        let stray = recipe.jitter * recipe.shape.min(1.0) * crowding;
        [5000.0 + SIDE * (north + stray * a), 5000.0 + SIDE * (east + stray * b), 150.0 + 30.0 * up]
            .map(|value| (value * 1e3).round() / 1e3)
    };
    let truth: Vec<[f64; 3]> = plan.places.iter().copied().map(&mut place).collect();

    let mut network = Network::default();
    let has_heights = matches!(family, Family::Levelling | Family::Gnss | Family::Spatial);
    for (index, &[north, east, up]) in truth.iter().enumerate() {
        let role = if plan.fixed.contains(&index) { Role::Fixed } else { Role::Free };
        let known = |value: f64| {
            if role == Role::Fixed { Some(value) } else { (!recipe.bare).then(|| value.round()) }
        };
        network.points.push(Point {
            name: if truth.len() <= 26 { point_name(index) } else { format!("P{}", index + 1) },
            position: known(north).zip(known(east)).map(Into::into).filter(|_| family != Family::Levelling),
            height: known(up).filter(|_| has_heights),
            position_role: if family == Family::Levelling { Role::Free } else { role },
            height_role: if has_heights { role } else { Role::Free },
            line: None,
        });
    }
    add_observations(&mut network, &plan, recipe);
    let orientations = (0..truth.len()).map(|_| noise.fraction() * TAU * RHO).collect();
    let state = State { origin: [0.0; 3], coordinates: truth, orientations, ..State::default() };
    for observation in &mut network.observations {
        let error = if recipe.exact { 0.0 } else { observation.sigma * noise.draw(ErrorLaw::Normal) };
        let value = equation::value(observation, &state) + error;
        observation.value = if recipe.exact { value } else { as_read(observation, value) };
        if observation.kind.is_angular() {
            observation.value = normalise(observation.value);
        }
    }
    Ok((network, state.coordinates))
}

/// A value rounded as a field book has it: to the power of ten under a quarter of σ.
pub fn as_read(observation: &Observation, value: f64) -> f64 {
    let scale = 10_f64.powf(-(observation.sigma / 4.0).log10().floor()).max(1.0);
    (value * scale).round() / scale
}

fn add_observations(network: &mut Network, plan: &Plan, recipe: &Recipe) {
    let sigma = |kind: Kind| if kind.is_angular() { recipe.sigma } else { recipe.sigma * 0.002 };
    let planned = |kind: Kind, points: &[usize]| Observation::new(kind, points, 0.0, sigma(kind));
    let observations = &mut network.observations;
    if matches!(recipe.family, Family::Grid | Family::Spatial)
        || (recipe.directions && !plan.angles.is_empty())
    {
        for (set, (at, targets)) in
            plan.sets().into_iter().enumerate().filter(|(_, targets)| !targets.is_empty()).enumerate()
        {
            observations.extend(
                targets.into_iter().map(|to| Observation { set, ..planned(Kind::Direction, &[at, to]) }),
            );
        }
    } else {
        observations.extend(plan.angles.iter().map(|corner| planned(Kind::Angle, corner)));
    }
    match recipe.family {
        Family::Levelling => {
            observations.extend(plan.lines.iter().map(|line| planned(Kind::Levelling, line)))
        }
        Family::Gnss => {
            for line in &plan.lines {
                let first = observations.len();
                observations.extend(Kind::VECTOR.map(|kind| planned(kind, line)));
                let pairs = [(0, 1, 0.3), (0, 2, 0.4), (1, 2, -0.2)];
                network.correlations.extend(pairs.map(|(i, j, coefficient)| Correlation {
                    first: first + i,
                    second: first + j,
                    coefficient,
                }));
            }
        }
        Family::Spatial => {
            for kind in [Kind::SlopeDistance, Kind::Zenith] {
                observations.extend(
                    plan.lines.iter().map(|line| Observation { heights: [1.5, 1.7], ..planned(kind, line) }),
                );
            }
        }
        _ => observations.extend(plan.lines.iter().map(|line| planned(Kind::Distance, line))),
    }
}
