//! Numbered variants of a network for a class.

use nalgebra::Vector2;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::generate::as_read;
pub use super::handouts::{Handouts, handouts};
use super::noise::{ErrorLaw, Noise};
use crate::algebra::BlockMatrix;
use crate::api::run::Run;
use crate::api::typed::with_found_precision;
use crate::api::{Blunder, Method, Options, check_range};
use crate::diagnostic::catalogue;
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::ellipsoid::{Located, Problem, minima};
use crate::limits;
use crate::model::Model;
use crate::network::units::{DEGREE, normalise};
use crate::network::{Network, Role};
use crate::report::network_text;

/// In σ: over the detectable size wherever an observation's redundancy is 0.1 or more.
const BLUNDER_SIZE: std::ops::Range<f64> = 10.0..15.0;

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct ExercisePlan {
    pub count: usize,
    pub seed: u32,
    /// Plant one blunder in each variant.
    pub blunder: bool,
    /// By which a network is to be solved: `conditions`, `parametric`, or `compass` for a traverse sheet.
    pub method: Method,
    /// A link for each variant, to print on its sheet.
    pub links: Vec<String>,
}

impl Default for ExercisePlan {
    fn default() -> Self {
        Self { count: 30, seed: 1, blunder: false, method: Method::Conditions, links: Vec::new() }
    }
}

impl ExercisePlan {
    /// The options by which a variant is solved. Its text already has what the others did to the network.
    pub(super) fn by_hand(&self, options: &Options) -> Options {
        Options {
            method: if self.method == Method::Recurrent { Method::Parametric } else { self.method },
            language: options.language,
            angle_unit: options.angle_unit,
            tolerance_factor: options.tolerance_factor,
            ..Options::default()
        }
    }
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Variant {
    pub number: usize,
    /// Network text.
    pub text: String,
    pub blunder: Option<Blunder>,
}

/// A network taken as free of errors.
struct Truth {
    /// With its true values, and starts that do not give the answer away.
    network: Network,
    /// The observations in use.
    rows: Vec<usize>,
    /// Turns independent errors into correlated ones.
    mixing: Option<BlockMatrix>,
    redundancies: Vec<f64>,
}

impl Truth {
    fn of(network: &Network) -> Result<Self> {
        let model = Model::new(network, true)?;
        let run = Run::new(&model, &Options::default(), &mut |_| {})?;
        let (mut truth, state) = (network.clone(), &run.estimate.state);
        for (index, point) in truth.points.iter_mut().enumerate().filter(|_| model.datum.defect() == 0) {
            let ([north, east, up], columns) =
                (state.absolute(index).map(f64::round), model.unknowns.columns[index]);
            if columns[0].is_some() && point.position_role == Role::Free {
                point.position = point.position.and(Some([north, east]));
            }
            if columns[2].is_some() && point.height_role == Role::Free {
                point.height = point.height.and(Some(up));
            }
        }
        for (index, observation) in
            truth.observations.iter_mut().enumerate().filter(|(_, own)| !own.excluded && !own.held)
        {
            observation.value = model.value(index, state);
        }
        let residual_matrix = run.sensitivity.residual_matrix();
        Ok(Self {
            network: truth,
            rows: model.rows.clone(),
            mixing: Some(
                model.correlation.lower_factor().map_err(|_| Diagnostic::from(Fault::IllConditioned))?,
            ),
            redundancies: (0..model.rows.len()).map(|row| residual_matrix.get(row, row)).collect(),
        })
    }

    fn on_ellipsoid(network: &Network) -> Result<Self> {
        let problem = Problem::new(network)?;
        let place = minima(&problem)?[0].place;
        let cofactors = Located::new(&problem, place).ok_or(Fault::LinesInLine)?.cofactors;
        let (mut truth, mut redundancies) = (network.clone(), Vec::new());
        for control in &problem.controls {
            let (length, azimuth) = problem.line(place, control.place);
            truth.observations[control.observation].value = length;
            let row = Vector2::new(azimuth.to_radians().cos(), azimuth.to_radians().sin()) / control.sigma;
            redundancies.push(1.0 - row.dot(&(cofactors * row)));
        }
        let start = &mut truth.points[problem.target].position;
        *start = start
            .and(Some([place.latitude, place.longitude].map(|degrees| (degrees * DEGREE).round() / DEGREE)));
        let rows = problem.controls.iter().map(|control| control.observation).collect();
        Ok(Self { network: truth, rows, mixing: None, redundancies })
    }
}

/// The adjusted network is the truth, and each variant has fresh errors.
pub fn variants(network: &Network, plan: &ExercisePlan, options: &Options) -> Result<Vec<Variant>> {
    check_range("count", plan.count as f64, 1.0..=200.0)?;
    let is_intersection = network.is_intersection();
    let network = if is_intersection { options.changed(network)? } else { options.prepare(network)? };
    Model::check_size(&network, limits::STUDY_OBSERVATIONS)?;
    let network = with_found_precision(network.into_owned())?;
    let Truth { network, rows, mixing, redundancies } =
        if is_intersection { Truth::on_ellipsoid(&network)? } else { Truth::of(&network)? };
    let network = Network { design: false, warnings: Vec::new(), ..network };
    let checked: Vec<usize> = (0..rows.len()).filter(|&row| redundancies[row] > 0.1).collect();
    if plan.blunder && checked.is_empty() {
        return Err(Fault::BlunderUnchecked.into());
    }
    let mut noise = Noise::new(plan.seed);
    let variant = |number: usize| {
        let draws: Vec<f64> = rows.iter().map(|_| noise.draw(ErrorLaw::Normal)).collect();
        let mut errors = mixing.as_ref().map_or(draws.clone(), |mixing| mixing.mul(&draws));
        errors.iter_mut().zip(&rows).for_each(|(error, &index)| *error *= network.observations[index].sigma);
        let blunder = plan.blunder.then(|| {
            let row = checked[(noise.fraction() * checked.len() as f64) as usize];
            let sigmas = noise.sign()
                * (BLUNDER_SIZE.start + noise.fraction() * (BLUNDER_SIZE.end - BLUNDER_SIZE.start));
            let observation = &network.observations[rows[row]];
            let size = as_read(observation, sigmas * observation.sigma);
            errors[row] += size;
            Blunder { observation: rows[row] + 1, size: size * observation.sense() }
        });
        let mut variant = network.clone();
        let word = catalogue::text("variant", options.language);
        variant.title = if network.title.is_empty() {
            format!("{word} {number}")
        } else {
            format!("{}. {word} {number}", network.title)
        };
        for (index, observation) in
            variant.observations.iter_mut().enumerate().filter(|(_, own)| !own.excluded && !own.held)
        {
            let error = rows
                .binary_search(&index)
                .map_or_else(|_| observation.sigma * noise.draw(ErrorLaw::Normal), |row| errors[row]);
            let value = as_read(observation, observation.value + error);
            observation.value = if observation.kind.wraps() { normalise(value) } else { value };
        }
        Variant { number, text: network_text::write(&variant), blunder }
    };
    Ok((1..=plan.count).map(variant).collect())
}
