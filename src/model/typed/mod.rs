//! A typed model f(measurements, unknowns) = 0 as observation equations, so that every solver takes it.
//!
//! The values that satisfy the equations form a surface. A state is a point of it, the unknowns of the solvers are
//! coordinates on it, and a row is one measurement's adjusted value less its measured one. So parametric, condition,
//! constrained and Gauss–Helmert adjustment are all the same to them. `system` linearises the equations, `start`
//! finds least squares roughly, `chart` lays the coordinates round that, and `quantities` follows results back to them.

mod chart;
mod instances;
pub mod precisions;
mod quantities;
mod start;
mod system;

use std::rc::Rc;
use std::sync::Arc;

pub use self::chart::Chart;
pub use self::instances::Instance;
pub use self::quantities::{Quantity, Source, Tangent};
use self::system::System;
use super::{Datum, Model, Unknowns, correlation};
use crate::algebra::NormalPattern;
use crate::diagnostic::{Fault, Result};
use crate::network::Network;
use crate::network::typed::TypedModel;

impl<'a> Model<'a> {
    pub(super) fn of_typed(network: &'a Network, typed: &Arc<TypedModel>) -> Result<Self> {
        let system = System::new(network, typed)?;
        let mut warnings = Vec::new();
        let found = start::find(&system, &mut warnings)?;
        let (chart, start) = Chart::new(system, found)?;
        let correlation::Stochastic { rows, measured, correlation, weight } =
            correlation::build(network, true, &[], &mut warnings)?;
        let sigmas: Vec<f64> = rows.iter().map(|&index| network.observations[index].sigma).collect();
        let jacobian = chart.jacobian(&start, &sigmas);
        Ok(Self {
            network,
            held: Vec::new(),
            pattern: NormalPattern::new(&jacobian, correlation.pattern()).ok_or(Fault::TooDense)?,
            unknowns: Unknowns { charted: jacobian.width, ..Unknowns::new(network) },
            chart: Some(Rc::new(chart)),
            mirrors: Vec::new(),
            datum: Datum::default(),
            rows,
            measured,
            sigmas,
            correlation,
            weight,
            start,
            warnings,
        })
    }
}
