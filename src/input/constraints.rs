//! The equations of a network, each of which becomes a held observation.

use std::sync::Arc;

use super::draft::Draft;
use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::{Expression, Measure, Scope, Tape};
use crate::limits;
use crate::network::typed::Constraint;
use crate::network::units::normalise;
use crate::network::{Kind, Observation};

/// The units in which held equations are written: 1 mm and 1″.
const UNITS: [f64; 2] = [1e-3, 1.0];

impl Draft {
    pub(super) fn add_constraints(&mut self) {
        for (text, line) in std::mem::take(&mut self.equations) {
            let held = self.constraint(text).map(|own| Observation { held: true, line, ..own });
            let checked = held
                .and_then(|own| super::checks::observation(&self.network, &own, true).map_or(Ok(own), Err));
            match checked {
                Ok(observation) => self.network.observations.push(observation),
                Err(fault) => self.fault(fault.at(line)),
            }
        }
    }

    fn constraint(&self, text: String) -> Result<Observation, Diagnostic> {
        let network = &self.network;
        let [left, right] =
            Expression::parse_equation(&text, Scope::Points(&|name| network.point_named(name)))?;
        if let Some(plain) = self.as_observation(&left, &right).or_else(|| self.as_observation(&right, &left))
        {
            return Ok(plain);
        }
        let kind = Kind::typed(left.is_angle() || right.is_angle());
        let difference = left.minus(right);
        super::checks::measures(network, &difference)?;
        let coordinates = network.coordinates_in(&difference);
        if coordinates.is_empty() {
            return Err(Fault::RowShape { shape: "equations" }.into());
        }
        if difference.size() + coordinates.len() > limits::FORMULA_SIZE {
            return Err(Fault::FormulaTooLong { limit: limits::FORMULA_SIZE }.into());
        }
        let in_coordinates = difference.in_coordinates(&|position| network.axes.to_source(position));
        let tape = Tape::of_misclosure(&in_coordinates, difference.is_bearing());
        Ok(Observation {
            constraint: Some(Arc::new(Constraint {
                text,
                coordinates,
                difference,
                axes: network.axes,
                tape,
            })),
            ..Observation::new(kind, &[], 0.0, UNITS[usize::from(kind.is_angular())])
        })
    }

    /// A held side or angle can help to place a point, and has its part in the named conditions.
    fn as_observation(&self, measure: &Expression, constant: &Expression) -> Option<Observation> {
        let Expression::Measure(measure, points) = measure else { return None };
        let kind = match measure {
            Measure::Dist => Kind::Distance,
            Measure::Slope => Kind::SlopeDistance,
            Measure::Azimuth => Kind::Azimuth,
            Measure::Angle => Kind::Angle,
            _ => return None,
        };
        let value = Some(constant.evaluate(&|_, _| f64::NAN, &mut Default::default()));
        let value = value.filter(|own| own.is_finite() && constant.coordinates().is_empty())?
            * kind.units_in_formula();
        let value = if kind.is_angular() { normalise(value) } else { value };
        let reversed =
            self.network.axes.reverses(kind) || (self.counterclockwise && kind.is_horizontal_angle());
        Some(Observation {
            reversed,
            ..Observation::new(kind, points, value, UNITS[usize::from(kind.is_angular())])
        })
    }
}
