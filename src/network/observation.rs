//! One measured scalar. A GNSS baseline is three of them, tied by correlations.

use std::sync::Arc;

use super::Kind;
use super::typed::Constraint;

/// What a source says of an observation's precision beside that of the others of its kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Weighting {
    /// The length of a levelling line or baseline.
    pub kilometres: Option<f64>,
    pub set_ups: Option<f64>,
    pub weight: Option<f64>,
}

impl Weighting {
    /// σ over the σ of its kind. A weight says the most, and a length the least.
    pub fn factor(self) -> f64 {
        self.weight.map(f64::recip).or(self.set_ups).or(self.kilometres).map_or(1.0, f64::sqrt)
    }
}

/// The face of the instrument in which a direction was read. Its value is always that of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Face {
    #[default]
    First,
    Second,
    /// The mean of the two, which differed by 2C.
    Both {
        collimation: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub kind: Kind,
    /// `at from to` for an angle, `from to` for a line; only the first `kind.point_count()` count.
    pub ends: [usize; 3],
    pub value: f64,
    /// For a held observation, only the unit in which its equation is written.
    pub sigma: f64,
    /// Nobody stated `sigma`: it gives a weight, but no ground for a verdict.
    pub assumed: bool,
    /// What the network's `precision_lines` give it. `sigma` may have been changed since.
    pub ruled_sigma: Option<f64>,
    /// Already applied to `sigma`.
    pub weighting: Weighting,
    /// Known exactly, so that it takes no correction.
    pub held: bool,
    /// An azimuth from the meridian, where there is a grid to count from too.
    pub geodetic: bool,
    /// An observed latitude and longitude. The value is then the metres north or east of it, so at first zero.
    pub place: Option<[f64; 2]>,
    /// A direction's set.
    pub set: usize,
    pub face: Face,
    /// Heights of the instrument and of the target over their marks.
    pub heights: [f64; 2],
    pub exponent: Option<f64>,
    /// Left out of the adjustment; its residual is still reported.
    pub excluded: bool,
    /// The source counts it the other way round, so results change sign on the way out.
    pub reversed: bool,
    /// The formula that a held quantity keeps at zero.
    pub constraint: Option<Arc<Constraint>>,
    pub line: Option<usize>,
}

impl Observation {
    pub fn new(kind: Kind, points: &[usize], value: f64, sigma: f64) -> Self {
        let mut ends = [0; 3];
        ends[..points.len()].copy_from_slice(points);
        let (exponent, line) = (None, None);
        Self {
            kind,
            ends,
            value,
            sigma,
            assumed: false,
            ruled_sigma: None,
            weighting: Weighting::default(),
            held: false,
            geodetic: false,
            place: None,
            set: 0,
            face: Face::First,
            heights: [0.0; 2],
            exponent,
            excluded: false,
            reversed: false,
            constraint: None,
            line,
        }
    }

    pub fn points(&self) -> &[usize] {
        &self.ends[..self.kind.point_count()]
    }

    /// Its points, or those that its constraint names.
    pub fn named_points(&self) -> Vec<usize> {
        let Some(constraint) = &self.constraint else { return self.points().to_vec() };
        let mut points: Vec<usize> = constraint.coordinates.iter().map(|&(point, _)| point).collect();
        points.dedup();
        points
    }

    /// The lines of sight that it uses, each from its station.
    pub fn lines(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.points().iter().skip(1).map(|&target| (self.ends[0], target))
    }

    /// 1, or −1 where the source counts it the other way round.
    pub fn sense(&self) -> f64 {
        if self.reversed { -1.0 } else { 1.0 }
    }

    /// A value of this observation as its source would write it, in degrees or metres.
    pub fn as_in_source(&self, value: f64) -> f64 {
        let value = value * self.sense();
        (if self.kind.wraps() { super::units::normalise(value) } else { value })
            / self.kind.units_in_formula()
    }
}
