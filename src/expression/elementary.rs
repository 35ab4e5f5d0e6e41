//! The functions of one number. Angles are in degrees.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elementary {
    Sin,
    Cos,
    Tan,
    Cot,
    Asin,
    Acos,
    Atan,
    Sqrt,
    Abs,
    Ln,
    Lg,
    Exp,
}

/// `log` is left out, for it has two meanings.
const NAMES: [(Elementary, &[&str]); 12] = [
    (Elementary::Sin, &["sin"]),
    (Elementary::Cos, &["cos"]),
    (Elementary::Tan, &["tan", "tg"]),
    (Elementary::Cot, &["cot", "ctg"]),
    (Elementary::Asin, &["asin", "arcsin"]),
    (Elementary::Acos, &["acos", "arccos"]),
    (Elementary::Atan, &["atan", "arctan", "arctg"]),
    (Elementary::Sqrt, &["sqrt"]),
    (Elementary::Abs, &["abs"]),
    (Elementary::Ln, &["ln"]),
    (Elementary::Lg, &["lg", "log10"]),
    (Elementary::Exp, &["exp"]),
];

impl Elementary {
    pub(super) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, names)| names.contains(&name)).map(|(function, _)| *function)
    }

    pub(super) fn gives_angle(self) -> bool {
        matches!(self, Self::Asin | Self::Acos | Self::Atan)
    }

    pub(super) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Sin => x.to_radians().sin(),
            Self::Cos => x.to_radians().cos(),
            // A right angle is no exact number of radians, and its tangent would pass for finite.
            Self::Tan if (x % 180.0).abs() == 90.0 => f64::NAN,
            Self::Cot if x % 180.0 == 0.0 => f64::NAN,
            Self::Tan => x.to_radians().tan(),
            Self::Cot => x.to_radians().tan().recip(),
            Self::Asin => x.asin().to_degrees(),
            Self::Acos => x.acos().to_degrees(),
            Self::Atan => x.atan().to_degrees(),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Ln => x.ln(),
            Self::Lg => x.log10(),
            Self::Exp => x.exp(),
        }
    }

    /// The derivative at `x`, where the function is `value`.
    pub(super) fn slope(self, x: f64, value: f64) -> f64 {
        match self {
            Self::Sin => x.to_radians().cos().to_radians(),
            Self::Cos => -x.to_radians().sin().to_radians(),
            Self::Tan => (1.0 + value * value).to_radians(),
            Self::Cot => -(1.0 + value * value).to_radians(),
            Self::Asin => (1.0 - x * x).sqrt().recip().to_degrees(),
            Self::Acos => -(1.0 - x * x).sqrt().recip().to_degrees(),
            Self::Atan => (1.0 + x * x).recip().to_degrees(),
            Self::Sqrt => 0.5 / value,
            Self::Abs => x.signum(),
            Self::Ln => x.recip(),
            Self::Lg => std::f64::consts::LOG10_E / x,
            Self::Exp => value,
        }
    }
}
