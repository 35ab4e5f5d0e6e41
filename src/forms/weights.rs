//! Weights as they are written by hand: p = σ₀²/σ², and for lines of levelling p = c/L or c/n.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::diagnostic::{Fault, Result};
use crate::network::{Kind, Network, Observation};

/// What the weight of a line falls with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum LineSize {
    Length,
    SetUps,
}

impl LineSize {
    /// In kilometres, or a count.
    pub fn of(self, observation: &Observation) -> Option<f64> {
        match self {
            Self::Length => observation.weighting.kilometres,
            Self::SetUps => observation.weighting.set_ups,
        }
    }
}

/// p = c/L or p = c/n
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub size: LineSize,
    pub constant: f64,
}

/// The observation that weighs 1.
#[derive(Clone, Copy, Debug)]
pub struct UnitWeight {
    /// σ₀, in arcseconds or metres.
    pub sigma: f64,
    pub angular: bool,
    pub rule: Option<Rule>,
}

fn measured(network: &Network) -> impl Iterator<Item = &Observation> {
    network.used().map(|(_, own)| own).filter(|own| !own.held)
}

impl UnitWeight {
    /// Without a `constant` the first measured observation weighs 1. With one, a line of that size does, and
    /// weights that the source states stay as they are.
    pub fn new(network: &Network, constant: Option<f64>) -> Self {
        let Some(first) = measured(network).next() else {
            return Self { sigma: 1.0, angular: true, rule: None };
        };
        let plain = Self { sigma: first.sigma, angular: first.kind.is_angular(), rule: None };
        let by_rule = |size: LineSize| {
            let own = size.of(first)?;
            let follows = |line: &Observation| {
                let expected = size.of(line).map(|other| first.sigma * (other / own).sqrt());
                expected.is_some_and(|expected| (line.sigma / expected - 1.0).abs() < 1e-9)
            };
            let constant = constant.unwrap_or(own);
            let rule = measured(network).all(follows).then_some(Rule { size, constant })?;
            Some(Self { sigma: first.sigma * (constant / own).sqrt(), rule: Some(rule), ..plain })
        };
        let stated = constant.and(first.weighting.weight).unwrap_or(1.0);
        let by_size = by_rule(LineSize::Length).or_else(|| by_rule(LineSize::SetUps));
        by_size.unwrap_or(Self { sigma: first.sigma * stated.sqrt(), ..plain })
    }

    /// The size of an average kilometre, over c. Its root turns the error of unit weight into that of a kilometre.
    pub fn kilometre(self, network: &Network) -> Option<f64> {
        let Rule { size, constant } = self.rule?;
        Some(total(network, size)? / total(network, LineSize::Length)? / constant)
    }
}

/// `None` unless every measured line has one.
pub fn total(network: &Network, size: LineSize) -> Option<f64> {
    measured(network).map(|line| size.of(line)).sum()
}

/// Gives the lines of levelling variances in proportion to their sizes, with the sum that they had.
pub fn weigh_lines(network: &mut Network, size: LineSize) -> Result<()> {
    let is_weighed = |own: &Observation| own.kind == Kind::Levelling && !own.held;
    let (mut variances, mut sizes) = (0.0, 0.0);
    for line in network.observations.iter().filter(|own| is_weighed(own)) {
        let fault =
            if size == LineSize::Length { Fault::WeightNeedsLength } else { Fault::WeightNeedsSetUps };
        sizes += size.of(line).ok_or_else(|| fault.at(line.line))?;
        variances += line.sigma.powi(2);
    }
    for line in network.observations.iter_mut().filter(|own| is_weighed(own)) {
        line.sigma = (variances / sizes * size.of(line).unwrap_or(1.0)).sqrt();
    }
    Ok(())
}
