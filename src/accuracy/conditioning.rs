//! Condition numbers of normal matrices, and the power law that forecasts their growth.

use nalgebra::{DMatrix, Matrix2, Vector2};
use serde::Serialize;
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct ConditionNumbers {
    /// ‖R‖·‖R⁻¹‖
    pub frobenius: f64,
    /// λmax/λmin
    pub spectral: f64,
}

/// For a symmetric matrix with `defect` zero eigenvalues, which are left out; `None` if it has more.
pub fn condition_numbers(matrix: &DMatrix<f64>, defect: usize) -> Option<ConditionNumbers> {
    if matrix.nrows() <= defect || matrix.iter().any(|value| !value.is_finite()) {
        return None;
    }
    let mut eigenvalues: Vec<f64> = matrix.symmetric_eigenvalues().iter().copied().collect();
    eigenvalues.sort_by(f64::total_cmp);
    let kept = &eigenvalues[defect..];
    let (least, greatest) = (kept[0], kept[kept.len() - 1]);
    let norm = |power: i32| kept.iter().map(|value| value.powi(power)).sum::<f64>().sqrt();
    (least > 1e-15 * greatest)
        .then(|| ConditionNumbers { frobenius: norm(2) * norm(-2), spectral: greatest / least })
}

/// C = α·r^β
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct PowerLaw {
    pub alpha: f64,
    pub beta: f64,
}

/// Least squares on the logarithms of (r, C); `None` without two different r.
pub fn fit_power_law(samples: &[(f64, f64)]) -> Option<PowerLaw> {
    let logs: Vec<(f64, f64)> = samples.iter().map(|(r, number)| (r.ln(), number.ln())).collect();
    let mean = |part: &dyn Fn(&(f64, f64)) -> f64| logs.iter().map(part).sum::<f64>() / logs.len() as f64;
    let (x, y) = (mean(&|log| log.0), mean(&|log| log.1));
    let spread = mean(&|log| (log.0 - x).powi(2));
    let beta = mean(&|log| (log.0 - x) * (log.1 - y)) / spread;
    (spread > 1e-12 && beta.is_finite()).then(|| PowerLaw { alpha: (y - beta * x).exp(), beta })
}

/// Least squares on the values themselves, as [H] 5.4 has it. The largest then count the most.
pub fn fit_power_law_directly(samples: &[(f64, f64)]) -> Option<PowerLaw> {
    /// From the fit of the logarithms Gauss's method settles in five or so.
    const PASSES: usize = 30;
    let mut law = fit_power_law(samples)?;
    for _ in 0..PASSES {
        let (mut normal, mut free_terms) = (Matrix2::zeros(), Vector2::zeros());
        for &(r, value) in samples {
            let row = Vector2::new(1.0, law.alpha * r.ln()) * r.powf(law.beta);
            normal += row * row.transpose();
            free_terms += row * (value - law.alpha * r.powf(law.beta));
        }
        let step = normal.try_inverse()? * free_terms;
        law = PowerLaw { alpha: law.alpha + step.x, beta: law.beta + step.y };
    }
    (law.alpha + law.beta).is_finite().then_some(law)
}
