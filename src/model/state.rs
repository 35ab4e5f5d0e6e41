//! The values of everything that equations depend on.

use super::Unknown;
use super::frame::Frame;
use crate::network::{Mark, Parameter, Span};

/// Coordinates of all points, lengths of all spans, orientations of all direction sets and bearings of all marks,
/// adjusted or not.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub frame: Frame,
    /// Subtracted from every point, so that seven-digit coordinates keep their nanometres.
    pub origin: [f64; 3],
    pub coordinates: Vec<[f64; 3]>,
    pub orientations: Vec<f64>,
    /// Their coordinates mean nothing: each has only the azimuth from its station, in `bearings`.
    pub marks: Vec<Mark>,
    pub bearings: Vec<f64>,
    /// The positions of their ends say nothing of them: each has its level length in `lengths`.
    pub spans: Vec<Span>,
    pub lengths: Vec<f64>,
    /// By `Parameter`; `None` for those that are not estimated.
    pub parameters: [Option<f64>; 3],
    /// Of a typed model, in the units of formulas: its unknowns and named measurements, and by observation the
    /// adjusted cells of its table.
    pub shared: Vec<f64>,
    pub adjusted: Vec<f64>,
}

impl State {
    /// A point's coordinates with the origin put back.
    pub fn absolute(&self, point: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.origin[axis] + self.coordinates[point][axis])
    }

    #[inline]
    pub fn offset(&self, from: usize, to: usize) -> [f64; 3] {
        let (from, to) = (&self.coordinates[from], &self.coordinates[to]);
        [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
    }

    /// Whether the observations are plane geometry as they stand.
    pub fn is_plain(&self) -> bool {
        self.frame.curved().is_none() && self.parameters == [None; 3]
    }

    /// k, estimated or stated. A flat frame has none.
    pub fn refraction(&self) -> f64 {
        let stated = self.frame.curved().map(|surface| surface.refraction);
        stated.map_or(0.0, |stated| self.parameters[Parameter::Refraction as usize].unwrap_or(stated))
    }

    pub fn value(&self, unknown: Unknown) -> f64 {
        match unknown {
            Unknown::Coordinate { point, axis } => self.coordinates[point][axis],
            Unknown::Orientation { set, .. } => self.orientations[set],
            Unknown::Bearing { mark } => self.bearings[mark],
            Unknown::Length { span } => self.lengths[span],
            Unknown::Shared(parameter) => self.parameters[parameter as usize].unwrap_or(0.0),
        }
    }

    pub fn value_mut(&mut self, unknown: Unknown) -> &mut f64 {
        match unknown {
            Unknown::Coordinate { point, axis } => &mut self.coordinates[point][axis],
            Unknown::Orientation { set, .. } => &mut self.orientations[set],
            Unknown::Bearing { mark } => &mut self.bearings[mark],
            Unknown::Length { span } => &mut self.lengths[span],
            Unknown::Shared(parameter) => self.parameters[parameter as usize].get_or_insert(0.0),
        }
    }
}
