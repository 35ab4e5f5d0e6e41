//! The chosen loss as curves, for a plot on which the residuals sit.

use serde::Serialize;
use tsify::Tsify;

use super::{Exponents, Options, check_range};
use crate::diagnostic::Result;
use crate::estimate::EXPONENTS;
use crate::estimate::loss::{self, TUNINGS};

#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[non_exhaustive]
pub struct LossCurves {
    /// The constant in force, unless the loss is Lp.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuning: Option<f64>,
    /// What each residual adds to Φ.
    pub rho: Vec<f64>,
    /// Its pull on the solution, ρ′/2, which is z in least squares.
    pub psi: Vec<f64>,
}

/// At residuals in units of σ. `n` is one for all, or one for each.
pub fn loss_curves(residuals: &[f64], options: &Options) -> Result<LossCurves> {
    let robust = options.robust();
    let mut curves = LossCurves { tuning: robust.map(|robust| robust.tuning()), ..LossCurves::default() };
    curves.tuning.map_or(Ok(()), |tuning| check_range("tuning", tuning, TUNINGS))?;
    for (index, &z) in residuals.iter().enumerate() {
        let n = match &options.n {
            Exponents::Common(n) => *n,
            Exponents::Each(each) => each.get(index).copied().unwrap_or(2.0),
        };
        check_range("n", n, EXPONENTS)?;
        let rho = match robust {
            _ if z == 0.0 => loss::Rho::default(),
            Some(robust) => robust.at(z.abs()),
            None => loss::power(n, z.abs()),
        };
        curves.rho.push(rho.value);
        curves.psi.push((rho.slope / 2.0).copysign(z));
    }
    Ok(curves)
}
