//! A typed model as parts of a plain object. Each is turned into its row of the text.

use serde::Deserialize;
use tsify::Tsify;

use super::layout::{Block, Layout, Part};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::input::object::{NetworkObject, Written};
use crate::input::text::cells::quote;
use crate::input::text::keywords::{Directive, Section};
use crate::input::text::layout::Line;
use crate::network::Network;

/// A number has no unit. An angle is text, such as `51°52'`.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct MeasurementObject {
    /// A member of a series needs none.
    #[serde(default)]
    pub name: String,
    pub value: Written,
    #[serde(default)]
    pub sigma: Option<Written>,
    #[serde(default)]
    pub weight: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(untagged, expecting = "a value, or { value, sigma, weight }")]
pub enum SeriesMember {
    Value(Written),
    Whole(MeasurementObject),
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct DataObject {
    pub columns: Vec<String>,
    /// A cell that is null is to be found.
    pub rows: Vec<Vec<Option<Written>>>,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(untagged, expecting = "a name, or { name, start }")]
pub enum UnknownObject {
    Name(String),
    Started { name: String, start: Written },
}

fn text_of(written: &Written) -> String {
    match written {
        // A power of ten keeps three decimals from being taken for thousands.
        Written::Number(number) => format!("{number:e}"),
        Written::Text(text) => text.clone(),
    }
}

impl MeasurementObject {
    fn row(&self) -> String {
        let sigma = self.sigma.as_ref().map(|sigma| format!(" ± {}", text_of(sigma)));
        let weight = self.weight.map(|weight| format!(" p={weight:e}"));
        format!(
            "{} {}{}{}",
            self.name,
            text_of(&self.value),
            sigma.unwrap_or_default(),
            weight.unwrap_or_default()
        )
    }
}

impl NetworkObject {
    pub(in crate::input) fn is_typed(&self) -> bool {
        self.data.is_some()
            || self.measurements.len() + self.series.len() + self.pairs.len() + self.unknowns.len() > 0
    }

    /// In a message, `line` is the number of an item within its list.
    pub(in crate::input) fn to_typed(&self) -> Result<Network> {
        let cells = |row: &[Option<Written>]| {
            row.iter().map(|own| own.as_ref().map_or("?".into(), text_of)).collect::<Vec<String>>().join("\t")
        };
        let data = self.data.iter().flat_map(|data| {
            let header = data.columns.iter().map(|name| quote(name)).collect::<Vec<String>>().join("\t");
            [header].into_iter().chain(data.rows.iter().map(|row| cells(row)))
        });
        let member = |own: &SeriesMember| match own {
            SeriesMember::Value(value) => text_of(value),
            SeriesMember::Whole(whole) => whole.row(),
        };
        let unknown = |own: &UnknownObject| match own {
            UnknownObject::Name(name) => name.clone(),
            UnknownObject::Started { name, start } => format!("{name} = {}", text_of(start)),
        };
        let pair =
            |&(first, second, coefficient): &(usize, usize, f64)| format!("{first} {second} {coefficient}");
        let parts: [(Part, Vec<String>); 8] = [
            (Part::Measurements, self.measurements.iter().map(MeasurementObject::row).collect()),
            (Part::Data, data.collect()),
            (Part::Series, self.series.iter().map(member).collect()),
            (Part::Pairs, self.pairs.iter().map(|own| cells(&own.clone().map(Some))).collect()),
            (Part::Unknowns, self.unknowns.iter().map(unknown).collect()),
            (Part::Shared(Section::Equations), self.equations.clone()),
            (
                Part::Shared(Section::Functions),
                self.functions.iter().map(|own| format!("{} = {}", own.name, own.expression)).collect(),
            ),
            (Part::Shared(Section::Correlations), self.correlations.iter().map(pair).collect()),
        ];
        let blocks = parts.iter().filter(|(_, rows)| !rows.is_empty()).map(|(part, rows)| {
            let numbers = usize::from(*part != Part::Data)..;
            Block {
                part: *part,
                line: 0,
                rows: rows.iter().zip(numbers).map(|(text, number)| Line { number, text }).collect(),
            }
        });
        let sigmas = self
            .sigma
            .iter()
            .map(|(name, sigma)| (0, Directive::Sigma, format!("{name} {}", text_of(sigma))));
        let layout =
            Layout { directives: sigmas.collect(), blocks: blocks.collect(), faults: self.faults_of_typed() };
        Ok(Network { title: self.title.clone(), scale: self.scale, ..super::read_layout(&layout)?.0 })
    }

    fn faults_of_typed(&self) -> Vec<Diagnostic> {
        let of_network = [
            ("points", !self.points.is_empty()),
            ("observations", !self.observations.is_empty()),
            ("ellipsoid", self.ellipsoid.is_some()),
            ("projection", self.projection.is_some()),
            ("coordinates", self.coordinates.is_some()),
            ("refraction", self.refraction.is_some()),
            ("distances", self.distances.is_some()),
            ("estimate", !self.estimate.is_empty()),
            ("geoid", !self.geoid.is_empty()),
            ("design", self.design),
            ("centring", self.centring.is_some()),
            ("unit", self.unit != Default::default()),
        ];
        let given = of_network.into_iter().filter(|(_, is_given)| *is_given);
        given.map(|(name, _)| Fault::NetworkInModel { name: name.into() }.into()).collect()
    }
}
