//! The observations behind a gross misfit. A robust solution points to them, and they are named only if the rest fit
//! once they are left out.

use crate::accuracy::cleaned::Cleaned;
use crate::algebra::{descending, max_abs};
use crate::diagnostic::{Diagnostic, Fault};
use crate::estimate::Estimate;
use crate::estimate::rescue::Rescue;
use crate::model::Model;
use crate::model::fit::{self, FAIR_MU};
use crate::sorting::Sorting;

/// With more at fault than this it is no slip, and the network wants another look as a whole.
const MOST_BLUNDERS: usize = 6;
/// Parts of a gross residual: the most that the rest may keep, and how many times that a blunder must be.
const FAIR: f64 = 0.5;
const CONTRAST: f64 = 10.0;
/// Others that might be at fault instead are listed up to this many.
const MOST_RIVALS: usize = 12;

/// The row that least squares suspects, if it explains the misfit alone. That is usual, and needs no robust solution.
pub fn single<'a>(model: &Model<'a>, row: usize, least_squares: &Estimate) -> Option<Cleaned<'a>> {
    Cleaned::new(model, &[row], &least_squares.state).filter(is_cured)
}

/// The fewest rows that explain the misfit.
pub fn find<'a>(model: &Model<'a>, rescue: &Rescue) -> Option<Cleaned<'a>> {
    let mut trials: Vec<(Vec<usize>, &Estimate)> = Vec::new();
    for robust in [&rescue.consensus, &rescue.least_moduli] {
        let grossness = fit::grossness_by_row(model, &robust.state, &robust.misfits);
        let least = FAIR.min(max_abs(&grossness) / CONTRAST);
        let rows: Vec<usize> =
            descending(&grossness).into_iter().filter(|&row| grossness[row] > least).collect();
        trials.extend((1..=rows.len().min(MOST_BLUNDERS)).map(|count| (rows[..count].to_vec(), robust)));
    }
    trials.order_by_key(|(rows, _)| rows.len());
    trials.dedup_by(|(rows, _), (earlier, _)| rows == earlier);
    trials.iter().filter_map(|(rows, from)| Cleaned::new(model, rows, &from.state)).find(is_cured)
}

/// A typed model has no scale of what is gross, so only its σ can tell that nothing else is wrong.
pub fn leaves_fair_fit(cleaned: &Cleaned) -> bool {
    cleaned.rows.len() <= MOST_BLUNDERS && cleaned.unit_error() < FAIR_MU
}

fn is_cured(cleaned: &Cleaned) -> bool {
    let Cleaned { model, least_squares, rows, .. } = cleaned;
    let grossness = fit::grossness_by_row(model, &least_squares.state, &least_squares.misfits);
    let others = (0..grossness.len()).filter(|row| !rows.contains(row));
    let left = others.map(|row| grossness[row]).fold(0.0, f64::max);
    // Where little checks the rest, a small misfit may be chance, unless their σ bear it out.
    let is_borne_out = model.network.assumes_precision() || cleaned.unit_error() < FAIR_MU * FAIR_MU;
    is_borne_out && left < FAIR && rows.iter().all(|&row| grossness[row] > CONTRAST * left)
}

pub fn warnings(cleaned: &Cleaned) -> Vec<Diagnostic> {
    let model = &cleaned.model;
    let listed = |rows: &[usize]| {
        let shown = rows.iter().take(MOST_RIVALS).map(|&row| (model.rows[row] + 1).to_string());
        shown.chain((rows.len() > MOST_RIVALS).then(|| "…".to_owned())).collect::<Vec<String>>().join(", ")
    };
    let blunder = |&row: &usize| {
        let fit::Mention { kind, number, points, line } = fit::Mention::of(model.network, model.rows[row]);
        let fit::Size { misfit, measure } = fit::Size::of(model.observation(row).kind, cleaned.residual(row));
        Fault::Blunder { kind, number, points, misfit, measure, numbers: listed(&cleaned.rows) }.at(line)
    };
    let remark = match cleaned.are_exchanged {
        true => Some(Fault::BlundersExchanged { numbers: listed(&cleaned.rows) }),
        false => {
            (!cleaned.rivals.is_empty()).then(|| Fault::BlunderRivals { numbers: listed(&cleaned.rivals) })
        }
    };
    cleaned.rows.iter().map(blunder).chain(remark.map(Diagnostic::from)).collect()
}
