//! What a residual costs. The descent knows an estimator by its loss alone.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// From a Huber estimate that is nearly n = 1 to one that is least squares.
pub const TUNINGS: std::ops::RangeInclusive<f64> = 0.1..=100.0;

/// A loss at one size of residual.
#[derive(Clone, Copy, Default)]
pub struct Rho {
    /// ρ
    pub value: f64,
    /// ρ′
    pub slope: f64,
    /// ρ″
    pub bend: f64,
}

pub trait Loss {
    /// `size` is |z| in this row, and is positive.
    fn at(&self, row: usize, size: f64) -> Rho;

    /// The power of |z| that ρ is like near zero. Under 2 its curvature is unbounded there, and 1 is a corner.
    fn order_at_zero(&self, row: usize) -> f64;

    /// Whether ρ = z² in every row, which needs no search.
    fn is_square(&self) -> bool {
        false
    }

    fn growth(&self) -> Growth;
}

/// How ρ goes on from zero, which decides the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Growth {
    /// As the power that it has at zero.
    Power,
    /// As z² at first, and then no faster than a line.
    Bounded,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum LossName {
    #[default]
    Lp,
    Huber,
    Tukey,
    Danish,
}

/// A loss that is z² near zero, and yields to a residual beyond about c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Robust {
    Huber { c: f64 },
    Tukey { c: f64 },
    Danish { c: f64 },
}

impl Robust {
    /// `None` for Lp. Huber's and Tukey's usual constants keep 95 % of the efficiency of least squares.
    pub fn new(name: LossName, tuning: Option<f64>) -> Option<Self> {
        match name {
            LossName::Lp => None,
            LossName::Huber => Some(Self::Huber { c: tuning.unwrap_or(1.345) }),
            LossName::Tukey => Some(Self::Tukey { c: tuning.unwrap_or(4.685) }),
            LossName::Danish => Some(Self::Danish { c: tuning.unwrap_or(2.0) }),
        }
    }

    pub fn name(self) -> LossName {
        match self {
            Self::Huber { .. } => LossName::Huber,
            Self::Tukey { .. } => LossName::Tukey,
            Self::Danish { .. } => LossName::Danish,
        }
    }

    pub fn tuning(self) -> f64 {
        let (Self::Huber { c } | Self::Tukey { c } | Self::Danish { c }) = self;
        c
    }

    /// Whether a large residual loses its pull altogether, so that Φ has many minima.
    pub fn redescends(self) -> bool {
        !matches!(self, Self::Huber { .. })
    }

    pub fn at(self, size: f64) -> Rho {
        let ratio = (size / self.tuning()).powi(2);
        match self {
            Self::Huber { c } | Self::Danish { c } if size <= c => power(2.0, size),
            Self::Huber { c } => Rho { value: c * (2.0 * size - c), slope: 2.0 * c, bend: 0.0 },
            Self::Tukey { c } if size >= c => Rho { value: c * c / 3.0, slope: 0.0, bend: 0.0 },
            Self::Tukey { .. } => Rho {
                value: size * size * (1.0 - ratio + ratio * ratio / 3.0),
                slope: 2.0 * size * (1.0 - ratio).powi(2),
                bend: 2.0 * (1.0 - ratio) * (1.0 - 5.0 * ratio),
            },
            Self::Danish { c } => {
                let weight = (1.0 - ratio).exp();
                Rho {
                    value: c * c * (2.0 - weight),
                    slope: 2.0 * size * weight,
                    bend: 2.0 * weight * (1.0 - 2.0 * ratio),
                }
            }
        }
    }

    /// w = ψ(z)/z, which is 1 at zero.
    pub fn weight(self, z: f64) -> f64 {
        if z == 0.0 { 1.0 } else { self.at(z.abs()).slope / (2.0 * z.abs()) }
    }
}

/// ρ = |z|ⁿ
pub fn power(n: f64, size: f64) -> Rho {
    // A general power is the dearest step of the descent, and the usual exponents need none.
    let value = match n {
        1.0 => size,
        1.5 => size * size.sqrt(),
        2.0 => size * size,
        3.0 => size * size * size,
        _ => size.powf(n),
    };
    let slope = n * value / size;
    Rho { value, slope, bend: (n - 1.0) * slope / size }
}

/// The |z| at which |z|ⁿ has this slope.
pub fn power_with_slope(n: f64, slope: f64) -> f64 {
    let ratio = slope / n;
    match n {
        1.5 => ratio * ratio,
        3.0 => ratio.sqrt(),
        _ => ratio.powf((n - 1.0).recip()),
    }
}
