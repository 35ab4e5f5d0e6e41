//! Uncorrelated GNSS baselines adjusted as three levelling networks, one for each axis.

use serde::Serialize;
use tsify::Tsify;

use super::parametric::Parametric;
use crate::diagnostic::Result;
use crate::model::Model;
use crate::network::{Kind, Network, Observation, Point};

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Component {
    /// `x`, `y` or `z` in the source's axes; on the Earth, in the geocentric ones.
    pub axis: &'static str,
    pub mu: Option<f64>,
    pub redundancy: usize,
    /// By point.
    pub coordinates: Vec<f64>,
}

pub fn adjust_each(network: &Network) -> Result<Vec<Component>> {
    let plane = network.plane();
    let component = |source_axis: usize| {
        let kind = network.axes.swap_kind(Kind::VECTOR[source_axis]);
        let axis = kind.axis().unwrap_or(source_axis);
        let along_axis = |point: &Point| match &plane {
            Some(plane) => Some(plane.globe.geocentric(plane.place(point.position?), point.height?)[axis]),
            None => point.coordinate(axis),
        };
        let as_benchmark = |point: &Point| Point {
            name: point.name.clone(),
            height: along_axis(point),
            height_role: point.role(axis),
            ..Point::default()
        };
        let as_levelling = |(_, observation): (usize, &Observation)| {
            let kind = if observation.kind.point_count() == 2 { Kind::Levelling } else { Kind::CoordinateZ };
            (observation.kind.axis() == Some(axis)).then(|| Observation { kind, ..observation.clone() })
        };
        let (points, observations) = (
            network.points.iter().map(as_benchmark).collect(),
            network.used().filter_map(as_levelling).collect(),
        );
        let levelling = Network { points, observations, design: network.design, ..Network::default() };
        let model = Model::new(&levelling, true)?;
        let estimate = Parametric::new(&model).least_squares(&mut |_| {})?;
        let (redundancy, sense) = (model.redundancy(), if network.axes.reverses(kind) { -1.0 } else { 1.0 });
        Ok(Component {
            axis: ["x", "y", "z"][source_axis],
            mu: (redundancy > 0).then(|| (estimate.objective / redundancy as f64).sqrt()),
            redundancy,
            coordinates: (0..network.points.len())
                .map(|point| sense * estimate.state.absolute(point)[2])
                .collect(),
        })
    };
    (0..3).map(component).collect()
}
