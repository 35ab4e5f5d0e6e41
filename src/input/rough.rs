//! Where the points are, for what a reader cannot settle without knowing.

use std::borrow::Cow;

use crate::estimate::parametric::Parametric;
use crate::model::{Model, State, Unknowns, start};
use crate::network::Network;

/// From a first adjustment, or failing that from the starting coordinates.
pub fn geometry(network: &Network) -> State {
    let mut network = Cow::Borrowed(network);
    // What has no plane is refused when it is adjusted.
    let _ = Network::lay_on_plane(&mut network);
    let adjusted = || {
        let model = Model::new(&network, true).ok()?;
        Some(Parametric::new(&model).least_squares(&mut |_| {}).ok().filter(|own| own.converged)?.state)
    };
    adjusted().unwrap_or_else(|| start::find(&network, &Unknowns::new(&network)).state)
}
