//! Quantiles behind the tests and the confidence ellipses.

use statrs::distribution::{ChiSquared, ContinuousCDF, StudentsT};

pub const CONFIDENCE: std::ops::RangeInclusive<f64> = 0.5..=0.9999;

pub fn normal(probability: f64) -> f64 {
    -std::f64::consts::SQRT_2 * statrs::function::erf::erfc_inv(2.0 * probability)
}

pub fn chi_squared(probability: f64, freedom: usize) -> f64 {
    let k = freedom as f64;
    // Wilson and Hilferty's cube is good to 1e-6 here, where the incomplete gamma series grows slow.
    if freedom > 1000 {
        return k * (1.0 - 2.0 / (9.0 * k) + normal(probability) * (2.0 / (9.0 * k)).sqrt()).powi(3);
    }
    ChiSquared::new(k).map_or(0.0, |law| invert(|x| law.cdf(x), probability, 100.0 + 10.0 * k))
}

/// The chance that a standard normal error is under `value`.
pub fn normal_below(value: f64) -> f64 {
    0.5 * statrs::function::erf::erfc(-value / std::f64::consts::SQRT_2)
}

/// The critical value of Pope's τ, which is bounded by √r.
pub fn pope(probability: f64, redundancy: usize) -> f64 {
    tau(probability, redundancy as f64)
}

fn tau(probability: f64, r: f64) -> f64 {
    if r > 100_000.0 {
        return normal(probability);
    }
    StudentsT::new(0.0, 1.0, r - 1.0).map_or(1.0, |law| {
        invert(|tau| law.cdf(tau * ((r - 1.0) / (r - tau * tau)).sqrt()), probability, r.sqrt())
    })
}

/// For a probability of a half or more, and at least one degree of freedom.
pub fn student(probability: f64, freedom: usize) -> f64 {
    let (r, tau) = (freedom as f64 + 1.0, pope(probability, freedom + 1));
    tau * ((r - 1.0) / (r - tau * tau)).sqrt()
}

/// Under this, Abbe's ratio for so many measurements shows a drift. One less the ratio has the variance
/// (N − 2)/(N² − 1), and is taken to be distributed as τ/√r is with that variance. From N = 5 the limit is within
/// 0.01 of the tables'.
pub fn abbe(confidence: f64, count: usize) -> f64 {
    let size = count as f64;
    let r = (size * size - 1.0) / (size - 2.0);
    1.0 - tau(confidence, r) / r.sqrt()
}

/// How much larger than the standard ellipse the confidence ellipse is: by χ²(2) if the unit error is
/// known, by 2·F(2, r) if it is estimated from r degrees of freedom. Both have closed forms.
pub fn ellipse_factor(confidence: f64, estimated_from: Option<usize>) -> f64 {
    match estimated_from {
        Some(r) => (r as f64 * ((1.0 - confidence).powf(-2.0 / r as f64) - 1.0)).sqrt(),
        None => (-2.0 * (1.0 - confidence).ln()).sqrt(),
    }
}

/// Bisection on 0…`upper`, which ends in a fixed time for any probability.
fn invert(cdf: impl Fn(f64) -> f64, probability: f64, upper: f64) -> f64 {
    let (mut low, mut high) = (0.0, upper);
    for _ in 0..44 {
        let middle = (low + high) / 2.0;
        *(if cdf(middle) < probability { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}
