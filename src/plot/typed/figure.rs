//! What the drawing of a typed model needs, as plain data that can cross from the worker to the page.
//!
//! Values are in the units of formulas, and all are finite.

use serde::{Deserialize, Serialize};

/// Across, and up.
pub type Spot = [f64; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Figure {
    Graph(Graph),
    Bars(Vec<Bars>),
}

/// Panels one under another, over one axis.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Graph {
    pub across: Scale,
    pub panels: Vec<Panel>,
    /// Lines down through every panel.
    pub marks: Vec<Mark>,
    pub key: Vec<(Pen, String)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scale {
    pub name: String,
    pub sort: ScaleSort,
    pub range: [f64; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ScaleSort {
    #[default]
    Plain,
    Angle,
    Count,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Panel {
    pub up: Scale,
    /// Its part of the height.
    pub share: f64,
    pub role: PanelRole,
    pub areas: Vec<(Pen, Vec<Spot>)>,
    pub curves: Vec<(Pen, Vec<Spot>)>,
    pub dots: Vec<Dot>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum PanelRole {
    /// It follows from the solution.
    #[default]
    Derived,
    /// Its dots are the measured values, and can be dragged.
    Data,
    /// The same, with equal scales.
    Map,
}

/// What a line or an area stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pen {
    Estimate,
    /// Least squares, or what else the estimate is compared with.
    Ghost,
    Band,
    Residual,
    Bin,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dot {
    pub at: Spot,
    /// Its residual, as it is drawn.
    pub whisker: Option<[Spot; 2]>,
    /// The size of a residual along a third axis.
    pub ring: f64,
    /// The numbers of the observations that lie along each axis.
    pub numbers: [Option<usize>; 2],
    pub name: String,
    pub sort: DotSort,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum DotSort {
    #[default]
    Used,
    Suspect,
    LeftOut,
    /// Computed from the solution.
    Found,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub at: f64,
    pub name: String,
    pub pen: Pen,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bars {
    pub title: String,
    /// What fills the width. It holds zero.
    pub range: [f64; 2],
    pub bars: Vec<Bar>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bar {
    pub name: String,
    pub length: f64,
    pub text: String,
    /// Of its observation.
    pub number: Option<usize>,
}

impl Scale {
    /// Round these values, with a margin. It is never empty.
    pub(super) fn round(name: &str, sort: ScaleSort, values: impl IntoIterator<Item = f64>) -> Self {
        const MARGIN: f64 = 0.08;
        let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
        let finite = values.into_iter().filter(|value| value.abs() < 1e100);
        let [low, high] = finite.fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        let [low, high] = if low <= high { [low, high] } else { [0.0; 2] };
        let size = low.abs().max(high.abs());
        let margin = match high - low {
            span if span > 1e-12 * size => MARGIN * span,
            _ if size > 0.0 => 1e-3 * size,
            _ => 1.0,
        };
        Self { name: name.into(), sort, range: [low - margin, high + margin] }
    }

    pub(super) fn span(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// At even steps, and `beyond` of its span past each end.
    pub(super) fn samples(&self, steps: usize, beyond: f64) -> impl Iterator<Item = f64> + '_ {
        let part = move |step: usize| (1.0 + 2.0 * beyond) * step as f64 / steps as f64 - beyond;
        (0..=steps).map(move |step| self.range[0] + part(step) * self.span())
    }
}

impl ScaleSort {
    pub(super) fn of(angular: bool) -> Self {
        if angular { Self::Angle } else { Self::Plain }
    }
}
