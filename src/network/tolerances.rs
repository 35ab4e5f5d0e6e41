//! Allowed misclosures as a norm or a task states them, apart from any precision.

use serde::Serialize;
use tsify::Tsify;

/// Metres and arcseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Tolerances {
    /// Of a levelling loop or line, times the root of its length in kilometres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levelling: Option<f64>,
    /// The same, times the root of its count of set-ups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set_up: Option<f64>,
    /// Of a sum of angles, times the root of their count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub angle: Option<f64>,
    /// Of a triangle, however many angles make it up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub triangle: Option<f64>,
    /// Of a traverse, as a part of its length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative: Option<f64>,
}

impl Tolerances {
    /// These, with the gaps filled from `general`. A rule of one's own replaces every rule for the same conditions.
    pub fn or(self, general: Self) -> Self {
        let levelling = if self.levelling.or(self.set_up).is_some() { self } else { general };
        Self {
            levelling: levelling.levelling,
            set_up: levelling.set_up,
            angle: self.angle.or(general.angle),
            triangle: self.triangle.or(general.triangle.filter(|_| self.angle.is_none())),
            relative: self.relative.or(general.relative),
        }
    }
}
