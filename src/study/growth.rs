//! How condition numbers grow with the redundancy, over generated networks of one family.

use serde::Serialize;
use tsify::Tsify;

use super::generate::{Recipe, generate};
use crate::accuracy::conditioning::{ConditionNumbers, PowerLaw, fit_power_law, fit_power_law_directly};
use crate::api::conditioning::{Systems, systems};
use crate::diagnostic::Result;
use crate::estimate::Progress;
use crate::estimate::parametric::Parametric;
use crate::limits;
use crate::model::Model;

/// Sizes tried, spread evenly up to the recipe's own.
const SAMPLES: usize = 12;

/// C = α·r^β for each system; null with fewer than two sizes.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Laws {
    pub parametric: Option<PowerLaw>,
    pub classical: Option<PowerLaw>,
    pub residual_matrix: Option<PowerLaw>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Growth {
    pub sizes: Vec<usize>,
    /// One for each size.
    pub samples: Vec<Systems>,
    pub frobenius: Laws,
    pub spectral: Laws,
    /// The points to be found, one for each size, and their count as α·r^β ([H] 5.6–5.8).
    pub points: Vec<usize>,
    pub points_law: Option<PowerLaw>,
}

pub fn growth(recipe: &Recipe, progress: Progress) -> Result<Growth> {
    Model::check_size(&generate(recipe)?.0, limits::STUDY_OBSERVATIONS)?;
    let least = *recipe.family.sizes().start();
    let mut sizes: Vec<usize> =
        (0..SAMPLES).map(|sample| least + (recipe.size - least) * sample / (SAMPLES - 1)).collect();
    sizes.dedup();
    let (mut samples, mut points) = (Vec::new(), Vec::new());
    for &size in &sizes {
        let network = generate(&Recipe { size, ..recipe.clone() })?.0;
        let model = Model::new(&network, true)?;
        samples.push(systems(&model, &Parametric::new(&model).least_squares(&mut |_| {})?.state)?);
        points.push(model.unknowns.adjusted_points().count());
        progress(samples.len() as f64 / sizes.len() as f64);
    }
    let laws = |norm: fn(ConditionNumbers) -> f64| {
        let law = |system: fn(&Systems) -> Option<ConditionNumbers>| {
            let checked = samples.iter().filter(|sample| sample.redundancy > 0);
            fit_power_law(
                &checked
                    .filter_map(|sample| Some((sample.redundancy as f64, norm(system(sample)?))))
                    .collect::<Vec<_>>(),
            )
        };
        Laws {
            parametric: law(|s| s.parametric),
            classical: law(|s| s.classical),
            residual_matrix: law(|s| s.residual_matrix),
        }
    };
    let counts = samples.iter().zip(&points).filter(|(sample, _)| sample.redundancy > 0);
    let counts: Vec<(f64, f64)> =
        counts.map(|(sample, &count)| (sample.redundancy as f64, count as f64)).collect();
    Ok(Growth {
        points_law: fit_power_law_directly(&counts),
        points,
        frobenius: laws(|numbers| numbers.frobenius),
        spectral: laws(|numbers| numbers.spectral),
        samples,
        sizes,
    })
}
