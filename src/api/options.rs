//! The options of an adjustment, and the network as they change it.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::accuracy::statistics::CONFIDENCE;
use crate::conditions::Way;
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Fault, Result};
use crate::estimate::loss::{LossName, Robust, TUNINGS};
use crate::estimate::multi_criteria::Criterion;
use crate::estimate::{EXPONENTS, Form, Objective};
use crate::forms::weights::{self, LineSize};
use crate::limits;
use crate::model::Model;
use crate::model::typed::precisions;
use crate::network::units::AngleUnit;
use crate::network::{Kind, Network, Scale};
use crate::report::table::Style;
use crate::results::CoordinateKind;

#[derive(Clone, Debug, PartialEq, Deserialize, Tsify)]
#[serde(untagged, expecting = "a number, or one for each observation")]
pub enum Exponents {
    /// For every observation that has no `n=` of its own.
    Common(f64),
    Each(Vec<f64>),
}

impl Default for Exponents {
    fn default() -> Self {
        Self::Common(2.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    #[default]
    Parametric,
    Conditions,
    Recurrent,
    /// The compass rule, for a single traverse.
    Compass,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum LpWeights {
    /// (1/σ)ⁿ
    #[default]
    Plain,
    /// (c/σ)ⁿ
    Normalised,
}

/// Whose F the published errors of an Lp estimate take: its own, or that of least squares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum LpAccuracy {
    #[default]
    Parametric,
    Correlate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum RecurrentForm {
    #[default]
    Parametric,
    Correlate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum CorrelationMode {
    None,
    SharedDirections,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Solver {
    #[default]
    Auto,
    NewtonAnalytic,
    NewtonNumerical,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Tsify)]
#[serde(untagged, expecting = "a number of metres, or \"auto\"")]
pub enum Delta {
    Metres(f64),
    Automatic(Automatic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Automatic {
    Auto,
}

/// An error added to one observation, in arcseconds or metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct Blunder {
    /// Its number, from 1.
    pub observation: usize,
    pub size: f64,
}

/// `docs/api.md` describes each. Build it with `..Options::default()`, for fields will be added.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Options {
    pub n: Exponents,
    pub loss: LossName,
    pub tuning: Option<f64>,
    pub method: Method,
    pub conditions: Way,
    pub own_conditions: Vec<String>,
    pub recurrent_form: RecurrentForm,
    pub two_group: bool,
    pub first_group: Option<usize>,
    pub correlation: Option<CorrelationMode>,
    pub form: Form,
    pub solver: Solver,
    pub delta: Option<Delta>,
    pub multi_criteria: Option<Criterion>,
    pub most_exponent: Option<f64>,
    pub lp_weights: LpWeights,
    pub lp_accuracy: LpAccuracy,
    pub line_weights: Option<LineSize>,
    pub weight_constant: Option<f64>,
    pub gauss_scheme: bool,
    pub allowed_corrections: bool,
    pub numerical_f: bool,
    pub scale: Option<Scale>,
    pub confidence: Option<f64>,
    pub tolerance_factor: Option<f64>,
    pub exclude: Vec<usize>,
    pub blunder: Option<Blunder>,
    pub design: bool,
    pub by_component: bool,
    pub iterate_variances: bool,
    pub relative_ellipses: Option<bool>,
    pub coordinates: Option<CoordinateKind>,
    pub projection: Option<String>,
    pub spreadsheet_names: bool,
    pub language: Language,
    pub angle_unit: AngleUnit,
}

pub fn check_range(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Fault::OptionRange { name: name.into(), value, least: *range.start(), most: *range.end() }.into())
}

impl Options {
    pub fn uses_conditions(&self) -> bool {
        self.method == Method::Conditions
            || (self.method == Method::Recurrent && self.recurrent_form == RecurrentForm::Correlate)
    }

    pub fn style(&self) -> Style {
        Style { language: self.language, marks: self.language, unit: self.angle_unit }
    }

    pub fn tolerance_factor(&self) -> f64 {
        self.tolerance_factor.unwrap_or(2.5)
    }

    /// The same with c = 1 where none is chosen, so that a kilometre of levelling weighs 1.
    pub(super) fn with_weight_constant(&self) -> Self {
        Self { weight_constant: self.weight_constant.or(Some(1.0)), ..self.clone() }
    }

    /// `None` for Lp.
    pub fn robust(&self) -> Option<Robust> {
        Robust::new(self.loss, self.tuning)
    }

    fn check(&self, network: &Network) -> Result<()> {
        let count = network.observations.len();
        match &self.n {
            Exponents::Common(n) => check_range("n", *n, EXPONENTS)?,
            Exponents::Each(each) if each.len() == count => {
                each.iter().try_for_each(|&n| check_range("n", n, EXPONENTS))?
            }
            Exponents::Each(each) => {
                return Err(Fault::ExponentCount { found: each.len(), count }.into());
            }
        }
        check_range("confidence", self.confidence.unwrap_or(0.95), CONFIDENCE)?;
        check_range("toleranceFactor", self.tolerance_factor(), 1.0..=5.0)?;
        check_range("mostExponent", self.most_exponent.unwrap_or(3.0), 2.0..=*EXPONENTS.end())?;
        check_range("weightConstant", self.weight_constant.unwrap_or(1.0), 1e-6..=1e6)?;
        if self.lp_weights == LpWeights::Normalised && self.multi_criteria.is_some() {
            return Err(Fault::SearchNeedsPlainWeights.into());
        }
        if !self.own_conditions.is_empty() && !self.uses_conditions() {
            return Err(Fault::OwnConditionsUnused.into());
        }
        self.exclude
            .iter()
            .try_for_each(|&number| check_range("exclude", number as f64, 1.0..=count as f64))?;
        if let Some(Blunder { observation, size }) = self.blunder {
            check_range("blunder.observation", observation as f64, 1.0..=count as f64)?;
            check_range("blunder.size", size, -1e6..=1e6)?;
            if network.observations[observation - 1].held {
                return Err(Fault::HeldBlunder { number: observation }.into());
            }
        }
        if let Some(Delta::Metres(delta)) = self.delta {
            check_range("delta", delta, 1e-9..=100.0)?;
        }
        if self.solver != Solver::Auto && (self.method != Method::Parametric || self.multi_criteria.is_some())
        {
            return Err(Fault::NewtonNeedsParametric.into());
        }
        if let Some(robust) = self.robust() {
            check_range("tuning", robust.tuning(), TUNINGS)?;
            if self.solver != Solver::Auto || self.multi_criteria.is_some() {
                return Err(Fault::LossNeedsOwnSolver.into());
            }
        }
        if network.typed.is_some() {
            return self.check_for_typed();
        }
        if self.method != Method::Parametric {
            Model::check_size(network, limits::DENSE_OBSERVATIONS)?;
        }
        self.multi_criteria.map_or(Ok(()), |_| Model::check_size(network, limits::STUDY_OBSERVATIONS))
    }

    /// Its one method holds the parametric and the condition one, so any of them may be asked for.
    fn check_for_typed(&self) -> Result<()> {
        let of_network = [
            ("method", self.method == Method::Compass),
            ("ownConditions", !self.own_conditions.is_empty()),
            ("solver", self.solver != Solver::Auto),
            ("multiCriteria", self.multi_criteria.is_some()),
            ("lineWeights", self.line_weights.is_some()),
            ("design", self.design),
            ("byComponent", self.by_component),
        ];
        let given = of_network.into_iter().find(|(_, is_given)| *is_given);
        given.map_or(Ok(()), |(name, _)| Err(Fault::OptionOfNetwork { name }.into()))
    }

    /// The network as it is adjusted: with the options applied, and on a plane if it was in degrees.
    pub fn prepare<'a>(&self, network: &'a Network) -> Result<Cow<'a, Network>> {
        let mut network = self.changed(network)?;
        Network::lay_on_plane(&mut network)?;
        Ok(network)
    }

    /// The network with exclusions, blunder and correlation applied; the same one if there are none.
    pub(crate) fn changed<'a>(&self, network: &'a Network) -> Result<Cow<'a, Network>> {
        self.check(network)?;
        let mut network = Cow::Borrowed(network);
        precisions::allot(&mut network)?;
        for &number in &self.exclude {
            network.to_mut().observations[number - 1].excluded = true;
        }
        if let Some(blunder) = self.blunder {
            let observation = &mut network.to_mut().observations[blunder.observation - 1];
            observation.value += blunder.size * observation.sense();
        }
        if let Some(size) = self.line_weights {
            weights::weigh_lines(network.to_mut(), size)?;
        }
        if let Some(mode) = self.correlation {
            network.to_mut().shared_directions = mode == CorrelationMode::SharedDirections;
        }
        if self.correlation == Some(CorrelationMode::None) || self.by_component {
            network.to_mut().correlations.clear();
        }
        if self.by_component
            && network.used().any(|(_, observation)| {
                ![Kind::VectorX, Kind::CoordinateX].contains(&observation.kind.family())
                    || network.is_curved() != network.is_geocentric(observation.kind)
            })
        {
            return Err(Fault::ComponentsNeedVectors.into());
        }
        if self.design {
            network.to_mut().design = true;
        }
        Ok(network)
    }

    pub fn exponent(&self, network: &Network, index: usize) -> f64 {
        match &self.n {
            // A design has no residuals for another exponent to act on, and a robust loss takes its place.
            _ if network.design || self.loss != LossName::Lp => 2.0,
            Exponents::Common(n) => network.observations[index].exponent.unwrap_or(*n),
            Exponents::Each(each) => each[index],
        }
    }

    /// The model of a prepared network.
    pub fn model<'a>(&self, network: &'a Network) -> Result<Model<'a>> {
        let all_two = network.used().all(|(index, _)| self.exponent(network, index) == 2.0);
        let is_plain = self.form == Form::Signed && self.multi_criteria.is_none() && self.robust().is_none();
        Model::new(network, all_two && is_plain)
    }

    pub fn objective<'a>(&self, model: &'a Model) -> Objective<'a> {
        let exponents = model.rows.iter().map(|&index| self.exponent(model.network, index)).collect();
        let objective = Objective {
            exponents,
            robust: self.robust().filter(|_| !model.network.design),
            form: if model.network.design { Form::Signed } else { self.form },
            weight: Cow::Borrowed(&model.weight),
            is_normalised: false,
        };
        if self.lp_weights == LpWeights::Normalised { objective.normalised() } else { objective }
    }
}
