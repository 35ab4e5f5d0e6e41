//! A scale laid over pixels, and its ticks.

use super::figure::{Scale, ScaleSort};
use crate::diagnostic::decimals::{fixed, with_digits};
use crate::ellipsoid::search::round_down;
use crate::network::units::{AngleUnit, DEGREE, GON};
use crate::plot::viewport::Viewport;

/// In arcseconds.
const SEXAGESIMAL_STEPS: [f64; 6] = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0];

#[derive(Clone, Copy)]
pub struct Axis {
    pub range: [f64; 2],
    /// The pixels of the ends of the range.
    pub ends: [f64; 2],
}

impl Axis {
    /// In a unit of the scale.
    pub fn pixels(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / (self.range[1] - self.range[0])
    }

    pub fn pixel(&self, value: f64) -> f64 {
        self.ends[0] + (value - self.range[0]) * self.pixels()
    }

    pub fn value(&self, pixel: f64) -> f64 {
        self.range[0] + (pixel - self.ends[0]) / self.pixels()
    }

    /// Widened about its middle until a unit has so many pixels.
    pub fn at_scale(self, pixels: f64) -> Self {
        let middle = (self.range[0] + self.range[1]) / 2.0;
        let half = (self.ends[1] - self.ends[0]).abs() / pixels / 2.0;
        Self { range: [middle - half, middle + half], ..self }
    }

    /// After the picture is enlarged about the pixel `middle`, and moved.
    pub fn framed(self, zoom: f64, middle: f64, pan: f64) -> Self {
        Self { range: self.ends.map(|end| self.value(middle + (end - middle - pan) / zoom)), ..self }
    }

    /// Each with its pixel, about `apart` pixels from the next or more.
    pub fn ticks(&self, scale: &Scale, apart: f64, viewport: &Viewport) -> Vec<(f64, String)> {
        const MOST: usize = 60;
        let least = apart / self.pixels().abs();
        let step = match (scale.sort, viewport.angle_unit) {
            (ScaleSort::Angle, AngleUnit::Dms) => sexagesimal_step(least * DEGREE) / DEGREE,
            (ScaleSort::Angle, AngleUnit::Gons) => round_up(least * DEGREE / GON) * GON / DEGREE,
            (ScaleSort::Count, _) => round_up(least).max(1.0),
            _ => round_up(least),
        };
        let values = (0..MOST).map(|count| ((self.range[0] / step).ceil() + count as f64) * step);
        let tick = |value: f64| {
            let text = viewport.language.localise(written(value, step, scale.sort, viewport.angle_unit));
            (self.pixel(value), text.replace('-', "−"))
        };
        values.take_while(|&value| value <= self.range[1]).map(tick).collect()
    }
}

fn round_up(least: f64) -> f64 {
    round_down(2.5 * least)
}

fn sexagesimal_step(least: f64) -> f64 {
    let steps = [1.0, 60.0, DEGREE].into_iter().flat_map(|unit| SEXAGESIMAL_STEPS.map(|own| own * unit));
    steps.filter(|_| least > 0.5).find(|&step| step >= least).unwrap_or(round_up(least))
}

fn decimals_of(step: f64) -> usize {
    (-(step.log10() + 1e-9).floor()).clamp(0.0, 20.0) as usize
}

fn written(value: f64, step: f64, sort: ScaleSort, unit: AngleUnit) -> String {
    match (sort, unit) {
        (ScaleSort::Angle, AngleUnit::Dms) => {
            let text = unit.format(value * DEGREE, decimals_of(step * DEGREE).min(5));
            let zeros = [("00′00″", 1.0), ("00″", 1.0 / 60.0)].into_iter().find(|own| step >= 0.99 * own.1);
            zeros.and_then(|(zeros, _)| text.strip_suffix(zeros)).unwrap_or(&text).to_owned()
        }
        (ScaleSort::Angle, AngleUnit::Gons) => {
            fixed(value * DEGREE / GON, decimals_of(step * DEGREE / GON)) + "g"
        }
        (ScaleSort::Angle, AngleUnit::Degrees) => fixed(value, decimals_of(step)) + "°",
        _ if (1e-6..1e9).contains(&step) => fixed(value, decimals_of(step)),
        _ => with_digits(value, 12),
    }
}
