//! The course's own forms, filled in. They are always those of least squares.

pub mod levelling;
pub mod stations;
pub mod traverse;
mod traverse_checks;

use super::step::Step;
use super::summary;
use super::table::Style;
use crate::network::Network;
use crate::results::ConditionResult;

/// The table that a lecturer looks at first: each misclosure against its allowed value.
pub fn misclosures(network: &Network, conditions: &[ConditionResult], style: Style) -> Step {
    let mut step = Step::new("misclosures", &[], vec![summary::conditions(conditions, style)], style);
    step.work_columns(&["w", "allowed"], style);
    summary::remarks_on_tolerances(network, conditions, style).iter().for_each(|remark| step.explain(remark));
    step
}
