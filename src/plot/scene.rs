//! What the drawing of a network needs, as plain data that can cross from the worker to the page.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::graph_layout;
use super::sketch::distance;
use crate::accuracy::Ellipse;
use crate::algebra::median;
use crate::diagnostic::Result;
use crate::model::{State, Unknowns, start};
use crate::network::units::RHO;
use crate::network::{Kind, Network, Observation, Role, mark_index};

/// The ray to a mark, as a part of a typical line: room for its angle's arc, yet plainly no side.
const RAY: f64 = 0.55;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ScenePoint {
    pub name: String,
    /// North and east by least squares; absent for a point that has no place.
    pub position: Option<[f64; 2]>,
    /// From there to the estimate.
    pub shift: [f64; 2],
    pub role: Role,
    /// An orientation mark is the end of a short ray from this station.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sighted_from: Option<usize>,
    /// The expected one. For a point of which only the height is adjusted, a bar: b is zero and a points north.
    pub ellipse: Option<Ellipse>,
    /// The same by the published formulas, where that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub published: Option<Ellipse>,
}

/// Kind, points, and whether it is left out.
pub type SceneObservation = (Kind, [usize; 3], bool);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scene {
    pub points: Vec<ScenePoint>,
    pub observations: Vec<SceneObservation>,
    /// The points have no positions, and are laid out as a graph.
    pub schematic: bool,
    /// The least-squares error that sets the magnification, so that it holds still while n moves.
    pub typical_error: f64,
    /// The positions are the estimate's own, so shifts from least squares have no place in it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stands_alone: bool,
}

fn typical_line(network: &Network, positions: &[Option<[f64; 2]>]) -> f64 {
    let length = |(from, to): (usize, usize)| Some(distance(positions[from]?, positions[to]?));
    median(network.observations.iter().flat_map(Observation::lines).filter_map(length).collect())
        .unwrap_or(100.0)
}

impl Scene {
    /// At the starting coordinates.
    pub fn unadjusted(network: &Network) -> Result<Self> {
        let mut network = Cow::Borrowed(network);
        Network::lay_on_plane(&mut network)?;
        let unknowns = Unknowns::new(&network);
        Ok(Self::new(&network, &unknowns, &start::find(&network, &unknowns).state))
    }

    pub fn new(network: &Network, unknowns: &Unknowns, state: &State) -> Self {
        let placed = |point: usize| unknowns.observed[point][0] || network.points[point].position.is_some();
        let schematic = (0..network.points.len()).any(|point| unknowns.observed[point][2] && !placed(point));
        let mut positions: Vec<Option<[f64; 2]>> = (0..network.points.len())
            .map(|point| placed(point).then(|| [state.absolute(point)[0], state.absolute(point)[1]]))
            .collect();
        let has_plan = || network.used().any(|(_, observation)| unknowns.is_in_plan(observation));
        let schematic = schematic && graph_layout::complete(network, has_plan(), &mut positions);
        let ray = if state.marks.is_empty() { 0.0 } else { RAY * typical_line(network, &positions) };
        for (index, (mark, bearing)) in state.marks.iter().zip(&state.bearings).enumerate() {
            let (sine, cosine) = ((bearing - state.frame.turn_of_mark(state, index).value) / RHO).sin_cos();
            positions[mark.point] = positions[mark.station].map(|[x, y]| [x + ray * cosine, y + ray * sine]);
        }
        let point = |(index, position): (usize, Option<[f64; 2]>)| {
            let data = &network.points[index];
            let role = data.role(
                if unknowns.observed[index][0] || (!unknowns.observed[index][2] && data.position.is_some()) {
                    0
                } else {
                    2
                },
            );
            let sighted_from = mark_index(&state.marks, index).map(|mark| state.marks[mark].station);
            ScenePoint {
                name: data.name.clone(),
                position,
                shift: [0.0; 2],
                role,
                sighted_from,
                ellipse: None,
                published: None,
            }
        };
        let observations = network
            .observations
            .iter()
            .map(|observation| (observation.kind, observation.ends, observation.excluded))
            .collect();
        Self {
            points: positions.into_iter().enumerate().map(point).collect(),
            observations,
            schematic,
            typical_error: 0.0,
            stands_alone: false,
        }
    }
}
