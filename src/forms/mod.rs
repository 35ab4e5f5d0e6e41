//! The computations of a course's own forms, as they are done by hand. `report::forms` prints them.

pub mod gauss;
pub mod stations;
pub mod traverse;
pub mod weights;

use serde::Serialize;
use tsify::Tsify;

use self::traverse::Traverse;
use crate::limits;
use crate::network::{Kind, Network};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FormName {
    Stations,
    Traverse,
    Levelling,
}

/// The forms that a network fills in, in the order of the work.
pub fn of(network: &Network) -> Vec<FormName> {
    if network.design
        || network.observations.is_empty()
        || network.observations.len() > limits::STUDY_OBSERVATIONS
    {
        return Vec::new();
    }
    let applies = |form: &FormName| match form {
        FormName::Stations => !stations::find(network).is_empty(),
        FormName::Traverse => Traverse::find(network).is_ok(),
        // Its tables add differences of height as they are measured.
        FormName::Levelling => {
            is_levelled(network) && network.earth.geoid.is_empty() && !network.earth.is_geocentric
        }
    };
    [FormName::Stations, FormName::Traverse, FormName::Levelling].into_iter().filter(applies).collect()
}

/// Whether it is a levelling network and nothing else, so that its z are called H.
pub fn is_levelled(network: &Network) -> bool {
    network.used().all(|(_, own)| [Kind::Levelling, Kind::CoordinateZ].contains(&own.kind))
}
