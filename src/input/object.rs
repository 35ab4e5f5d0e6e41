//! A network as a plain object or JSON. Angles are degrees, their deviations arcseconds, lengths metres.

use std::collections::BTreeMap;

use serde::Deserialize;
use tsify::Tsify;

use super::angle::{self, BareAngle};
use super::draft::{Draft, Entry};
use super::earth;
use super::quantity::{self, Precision};
use super::text::directive;
use super::typed::object::{DataObject, MeasurementObject, SeriesMember, UnknownObject};
use crate::diagnostic::catalogue::name_of;
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::network::units::{DEGREE, LengthUnit};
use crate::network::{
    Axes, Correlation, Distances, Function, Kind, Network, Parameter, Role, Scale, System, Weighting,
};

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct NetworkObject {
    pub title: String,
    /// A name, or "a 1/f".
    pub ellipsoid: Option<String>,
    /// As in a `projection` line: `"gauss-kruger 5"`.
    pub projection: Option<String>,
    /// `"geocentric"` where the points are X, Y and Z.
    pub coordinates: Option<String>,
    pub refraction: Option<f64>,
    pub distances: Option<Distances>,
    pub estimate: Vec<Parameter>,
    /// N by the names of points.
    #[tsify(type = "Record<string, number>")]
    pub geoid: BTreeMap<String, f64>,
    pub axes: Option<String>,
    /// Of every length that is a bare number.
    pub unit: LengthUnit,
    /// By kind, as in a `sigma` line: `{ distance: "1/2000" }`.
    #[tsify(type = "Record<string, Written>")]
    pub sigma: BTreeMap<String, Written>,
    /// As in a `tolerance` line: `{ levelling: "20mm" }`.
    #[tsify(type = "Record<string, string>")]
    pub tolerance: BTreeMap<String, String>,
    pub class: Option<ClassNames>,
    /// As in a `centring` line: `"1mm"`.
    pub centring: Option<String>,
    pub scale: Scale,
    pub design: bool,
    pub shared_directions: bool,
    pub points: Vec<PointObject>,
    pub observations: Vec<ObservationObject>,
    /// Two observation numbers, from 1, and their correlation.
    pub correlations: Vec<(usize, usize, f64)>,
    pub functions: Vec<FunctionObject>,
    /// The constraints of a network, or the equations of a typed model.
    pub equations: Vec<String>,
    /// These make it a typed model, whose `sigma` is by name.
    pub measurements: Vec<MeasurementObject>,
    pub data: Option<DataObject>,
    pub series: Vec<SeriesMember>,
    pub pairs: Vec<[Written; 2]>,
    pub unknowns: Vec<UnknownObject>,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(untagged, expecting = "a name, or a list of names")]
pub enum ClassNames {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields)]
pub struct PointObject {
    pub name: String,
    #[serde(alias = "latitude")]
    pub x: Option<f64>,
    #[serde(alias = "longitude")]
    pub y: Option<f64>,
    #[serde(alias = "height")]
    pub z: Option<f64>,
    pub fixed: bool,
    pub datum: bool,
}

/// A number of degrees or metres, or text in any form that the network text takes.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(untagged)]
pub enum Written {
    Number(f64),
    Text(String),
}

impl Written {
    pub fn arcseconds(&self) -> std::result::Result<f64, Diagnostic> {
        match self {
            Self::Number(degrees) => Ok(degrees * DEGREE),
            Self::Text(text) => angle::parse(text, BareAngle::Degrees)
                .map(|angle| angle.arcseconds)
                .map_err(|fault| fault.about(text)),
        }
    }

    /// Arcseconds or metres.
    fn value(&self, kind: Kind, unit: LengthUnit) -> std::result::Result<f64, Diagnostic> {
        match self {
            Self::Text(text) if kind == Kind::Azimuth => angle::bearing(text, BareAngle::Degrees)
                .map(|angle| angle.arcseconds)
                .map_err(|fault| fault.about(text)),
            _ if kind.is_angular() => self.arcseconds(),
            Self::Number(length) => Ok(length * unit.metres()),
            Self::Text(text) => quantity::length_in(text, unit)
                .ok_or_else(|| Diagnostic::from(Fault::BadNumber { value: text.to_string() })),
        }
    }

    fn precision(&self, kind: Kind, unit: LengthUnit) -> std::result::Result<Precision, Diagnostic> {
        match self {
            Self::Number(arcseconds) if kind.is_angular() => Ok((*arcseconds).into()),
            Self::Number(length) => Ok((length * unit.metres()).into()),
            Self::Text(text) => quantity::precision_in(text, kind.is_angular(), BareAngle::Degrees, unit),
        }
    }
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct ObservationObject {
    pub kind: Kind,
    #[serde(default)]
    pub at: Option<String>,
    #[serde(default)]
    pub from: Option<String>,
    #[serde(default)]
    pub to: Option<String>,
    #[serde(default)]
    pub value: Option<Written>,
    #[serde(default)]
    pub sigma: Option<Written>,
    /// Held exactly.
    #[serde(default)]
    pub fixed: bool,
    /// An azimuth from the meridian, under a projection.
    #[serde(default)]
    pub geodetic: bool,
    #[serde(default)]
    pub weight: Option<f64>,
    /// The length of a levelling line or baseline.
    #[serde(default)]
    pub kilometres: Option<f64>,
    #[serde(default)]
    pub set_ups: Option<f64>,
    #[serde(default)]
    pub new_set: bool,
    #[serde(default)]
    pub instrument_height: f64,
    #[serde(default)]
    pub target_height: f64,
    #[serde(default)]
    pub exponent: Option<f64>,
    #[serde(default)]
    pub excluded: bool,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct FunctionObject {
    pub name: String,
    pub expression: String,
}

impl NetworkObject {
    pub fn to_network(&self) -> Result<Network> {
        if self.is_typed() {
            return self.to_typed();
        }
        Draft::check_point_count(self.points.len())?;
        let Self { scale, design, shared_directions, .. } = *self;
        let network =
            Network { title: self.title.clone(), scale, design, shared_directions, ..Network::default() };
        let mut draft = Draft { network, ..Draft::default() };
        draft.network.length_unit = self.unit;
        self.state_precisions(&mut draft)?;
        draft.centring = self.centring.as_deref().map(super::centring::parse).transpose()?;
        self.state_earth(&mut draft)?;
        if let Some(name) = &self.axes {
            draft.network.axes =
                Axes::parse(name).ok_or_else(|| Fault::BadAxes { value: name.to_string() })?;
        }
        for point in &self.points {
            if draft.names.exact(&point.name).is_some() {
                draft.fault(Fault::DuplicatePoint { name: point.name.to_string() }.into());
            } else if point.x.is_some() != point.y.is_some() || point.name.is_empty() {
                draft.fault(Fault::IncompletePoint { name: point.name.to_string() }.into());
            }
            let role = if point.fixed {
                Role::Fixed
            } else if point.datum {
                Role::Datum
            } else {
                Role::Free
            };
            let in_plan = if draft.network.system() == System::Geographic { 1.0 } else { self.unit.metres() };
            let added = draft.point(&point.name, None);
            added.position = point.x.zip(point.y).map(|(x, y)| [x * in_plan, y * in_plan]);
            added.height = point.z.map(|z| z * self.unit.metres());
            (added.position_role, added.height_role) = (role, role);
        }
        for (index, observation) in self.observations.iter().enumerate() {
            let is_in_degrees = draft.network.system() == System::Geographic
                && Kind::COORDINATE[..2].contains(&observation.kind);
            match observation.entry(index + 1, self.unit, is_in_degrees) {
                Ok(entry) => draft.entries.push(entry),
                Err(fault) => draft.fault(fault.at(index + 1)),
            }
        }
        let pair = |&(i, j, coefficient): &(usize, usize, f64)| {
            (Correlation { first: i.wrapping_sub(1), second: j.wrapping_sub(1), coefficient }, None)
        };
        draft.correlations = self.correlations.iter().map(pair).collect();
        let function = |function: &FunctionObject| Function {
            name: function.name.clone(),
            expression: function.expression.clone(),
            line: None,
        };
        draft.network.functions = self.functions.iter().map(function).collect();
        draft.equations = self.equations.iter().map(|text| (text.clone(), None)).collect();
        draft.finish()
    }

    fn state_earth(&self, draft: &mut Draft) -> std::result::Result<(), Diagnostic> {
        let network = &mut draft.network;
        network.ellipsoid = self.ellipsoid.as_deref().map(directive::ellipsoid).transpose()?;
        network.earth.projection =
            self.projection.as_deref().map(|own| earth::projection(own, self.unit)).transpose()?;
        network.earth.is_geocentric = self.coordinates.as_deref().map_or(Ok(false), earth::is_geocentric)?;
        network.estimated.clone_from(&self.estimate);
        draft.earth = earth::Stated {
            refraction: self.refraction.map(|own| earth::refraction(&own.to_string())).transpose()?,
            distances: self.distances,
            geoid: self
                .geoid
                .iter()
                .map(|(name, own)| (name.clone(), own * self.unit.metres(), None))
                .collect(),
        };
        Ok(())
    }

    fn state_precisions(&self, draft: &mut Draft) -> std::result::Result<(), Diagnostic> {
        for (name, sigma) in &self.sigma {
            let kind = directive::kind_named(name)?;
            draft.precisions.set_sigma(kind, sigma.precision(kind, self.unit)?)?;
        }
        self.tolerance.iter().try_for_each(|(name, value)| draft.precisions.set_tolerance(name, value))?;
        let classes = match &self.class {
            None => &[][..],
            Some(ClassNames::One(name)) => std::slice::from_ref(name),
            Some(ClassNames::Several(names)) => names,
        };
        classes.iter().try_for_each(|name| draft.precisions.add_class(name))
    }
}

impl ObservationObject {
    /// An object has no lines, so an observation's number stands in for one.
    fn entry(
        &self,
        number: usize,
        unit: LengthUnit,
        is_in_degrees: bool,
    ) -> std::result::Result<Entry, Diagnostic> {
        let names: Vec<String> = [&self.at, &self.from, &self.to].into_iter().flatten().cloned().collect();
        if self.kind.is_typed() {
            return Err(Fault::UnknownKind { value: name_of(self.kind) }.into());
        }
        if names.len() != self.kind.point_count() {
            return Err(Fault::PointCount { count: self.kind.point_count() }.into());
        }
        let value = self.value.as_ref().map(|value| {
            if is_in_degrees {
                value.arcseconds().map(|own| own / DEGREE)
            } else {
                value.value(self.kind, unit)
            }
        });
        let Self { kilometres, set_ups, weight, .. } = *self;
        let takes_length = self.kind == Kind::Levelling || self.kind.family() == Kind::VectorX;
        if (kilometres.is_some() && !takes_length) || (set_ups.is_some() && self.kind != Kind::Levelling) {
            let field = if set_ups.is_some() { "setUps" } else { "kilometres" };
            return Err(Fault::MisplacedWord { value: field.to_string() }.into());
        }
        Ok(Entry {
            precision: self.sigma.as_ref().map(|sigma| sigma.precision(self.kind, unit)).transpose()?,
            weighting: Weighting { kilometres, set_ups, weight },
            held: self.fixed,
            geodetic: self.geodetic && self.kind == Kind::Azimuth,
            starts_set: Some(self.new_set),
            heights: [self.instrument_height, self.target_height].map(|height| height * unit.metres()),
            exponent: self.exponent,
            excluded: self.excluded,
            ..Entry::new(self.kind, names, value.transpose()?, Some(number))
        })
    }
}
