//! The recurrent adjustment one observation at a time, with the ellipses after each.

use serde::Serialize;
use tsify::Tsify;

use super::run::Run;
use super::{Method, Options};
use crate::accuracy::Ellipse;
use crate::diagnostic::{Fault, Result};
use crate::estimate::recurrent::{Recursion, whiten};
use crate::limits;
use crate::model::Model;
use crate::network::{Network, Scale};

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct RecurrentStep {
    /// The observation just added, from 1.
    pub observation: usize,
    /// q = 1/p + aZ, in squared arcseconds or metres.
    pub q: f64,
    pub necessary: bool,
    /// By point; null while the observations so far do not fix it. A height's error is a circle.
    pub ellipses: Vec<Option<Ellipse>>,
}

pub fn recurrent_steps(network: &Network, options: &Options) -> Result<Vec<RecurrentStep>> {
    network.check_has_points("recurrentSteps")?;
    let network = options.prepare(network)?;
    Model::check_size(&network, limits::STUDY_OBSERVATIONS)?;
    let model = Model::new(&network, true)?;
    let run = Run::new(&model, &Options { method: Method::Parametric, ..Options::default() }, &mut |_| {})?;
    let unit_error = run
        .least_squares_mu()
        .filter(|_| options.scale.unwrap_or(network.scale) == Scale::APosteriori)
        .unwrap_or(1.0);
    let rows = whiten(&run.sensitivity.jacobian, &vec![0.0; model.rows.len()], &model.weight)
        .ok_or(Fault::IllConditioned)?
        .0;
    let mut recursion = Recursion::new(&rows, &model.datum.pins);
    // Well under the prior, and well over any variance that observations give.
    let still_free = 10_f64.powi(recursion.prior_exponent - 5);
    let projection = model.datum.projection(&model.unknowns, &run.estimate.state);
    let mut steps = Vec::new();
    for row in 0..rows.height() {
        if model.is_held(row) {
            recursion.hold(rows.row(row))
        } else {
            recursion.add(rows.row(row), 0.0)
        }
        let root = recursion.root_in(&projection);
        let cofactor = |first: usize, second: usize| root.column(first).dot(&root.column(second));
        let ellipse = |columns: &[Option<usize>; 3]| match *columns {
            [Some(x), Some(y), _] => Some(Ellipse::new(cofactor(x, x), cofactor(x, y), cofactor(y, y))),
            [_, _, z] => z.map(|z| Ellipse::new(cofactor(z, z), 0.0, cofactor(z, z))),
        };
        let fixed_so_far = |columns| {
            ellipse(columns)
                .filter(|ellipse| ellipse.a.powi(2) < still_free)
                .map(|ellipse| ellipse.scaled(unit_error))
        };
        let q = recursion.gains[row] * model.sigmas[row].powi(2);
        let ellipses = model.unknowns.columns.iter().map(fixed_so_far).collect();
        steps.push(RecurrentStep { observation: model.rows[row] + 1, q, necessary: false, ellipses });
    }
    steps
        .iter_mut()
        .zip(recursion.largest(rows.height() - model.redundancy()))
        .for_each(|(step, necessary)| step.necessary = necessary);
    Ok(steps)
}
