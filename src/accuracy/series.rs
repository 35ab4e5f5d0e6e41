//! Repeated and double measurements, as the theory of errors treats them. An angle is in degrees and its error in ″.
//!
//! Notation: N measurements l with weights p, residuals v = mean − l, and differences d of pairs.

use serde::Serialize;
use tsify::Tsify;

use super::statistics;
use crate::network::typed::{Entry, TypedModel};
use crate::network::{Network, Observation};
use crate::sorting::Sorting;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SeriesResult {
    pub count: usize,
    pub mean: f64,
    /// The Lp estimates at n = 1 and as n grows without end.
    pub median: f64,
    pub midrange: f64,
    /// Bessel's m, of a measurement that weighs 1, with its confidence interval.
    pub unit_error: f64,
    pub unit_error_interval: [f64; 2],
    /// M = m/√[p]
    pub mean_error: f64,
    /// Student's t, and the mean less and plus t·M.
    pub student: f64,
    pub interval: [f64; 2],
    /// Of the measurement `farthest`, by its number. It needs three measurements that differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grubbs: Option<SeriesTest>,
    pub farthest: usize,
    /// For a drift. It needs four.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub abbe: Option<SeriesTest>,
    pub histogram: Vec<Bin>,
}

#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct SeriesTest {
    pub statistic: f64,
    pub limit: f64,
    pub passed: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Bin {
    pub from: f64,
    pub to: f64,
    pub count: usize,
    /// Under normal errors of the size that is found.
    pub expected: f64,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PairsResult {
    pub count: usize,
    /// √([pdd]/2N), of one measurement that weighs 1.
    pub unit_error: f64,
    /// θ = [pd]/[p]
    pub systematic: f64,
    /// With θ taken out of every d, and Student's test that θ is zero. They need two pairs that differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_error_without: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<SeriesTest>,
}

/// A measurement, or the difference of a pair, in the unit of observations.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// Of its first observation.
    pub index: usize,
    pub value: f64,
    pub weight: f64,
}

/// σ₀: that of the first, if it had no weight.
pub fn unit_sigma(first: &Observation) -> f64 {
    first.sigma / first.weighting.factor()
}

/// The rows that are wholly in use.
pub fn members(network: &Network, typed: &TypedModel) -> Vec<Member> {
    let observation = |cell: &Entry| match *cell {
        Entry::Measured(index) if !network.observations[index].excluded => {
            Some((index, &network.observations[index]))
        }
        _ => None,
    };
    let mut unit = None;
    let member = |cells: &[Entry]| {
        let (index, first) = observation(&cells[0])?;
        let second = cells.get(1).map_or(Some(0.0), |cell| Some(observation(cell)?.1.value))?;
        let weight = (*unit.get_or_insert(unit_sigma(first)) / first.sigma).powi(2);
        Some(Member { index, value: first.value - second, weight })
    };
    typed.rows.iter().map(|row| row.cells.as_slice()).filter_map(member).collect()
}

/// [p], the weighted mean, and [pvv] about it.
fn moments(members: &[Member]) -> [f64; 3] {
    let (total, first) = (members.iter().map(|own| own.weight).sum::<f64>(), members[0].value);
    let mean = first + members.iter().map(|own| own.weight * (own.value - first)).sum::<f64>() / total;
    [total, mean, members.iter().map(|own| own.weight * (own.value - mean).powi(2)).sum()]
}

/// `unit` is that of values in the unit of observations. `None` for fewer than two.
pub fn of_series(members: &[Member], unit: f64, confidence: f64) -> Option<SeriesResult> {
    let (count, tail) = (members.len(), (1.0 - confidence) / 2.0);
    let freedom = count.checked_sub(1).filter(|&freedom| freedom > 0)?;
    let [total, mean, squares] = moments(members);
    let (size, unit_error) = (count as f64, (squares / freedom as f64).sqrt());
    let (mean_error, student) = (unit_error / total.sqrt(), statistics::student(1.0 - tail, freedom));
    let standardised = |own: &Member| (own.value - mean) / (own.weight.recip() - total.recip()).sqrt();
    let farthest = members.iter().max_by(|a, b| standardised(a).abs().total_cmp(&standardised(b).abs()))?;
    // With equal weights this turns Pope's τ into |v|/m.
    let factor = (freedom as f64 / size).sqrt();
    let grubbs = (count > 2 && squares > 0.0).then(|| {
        let statistic = factor * standardised(farthest).abs() / unit_error;
        let limit = factor * statistics::pope(1.0 - tail / size, freedom);
        SeriesTest { statistic, limit, passed: statistic <= limit }
    });
    let abbe = (count > 3 && squares > 0.0).then(|| {
        let step = |pair: &[Member]| {
            (pair[1].value - pair[0].value).powi(2) / (pair[0].weight.recip() + pair[1].weight.recip())
        };
        let (statistic, limit) =
            (members.windows(2).map(step).sum::<f64>() / squares, statistics::abbe(confidence, count));
        SeriesTest { statistic, limit, passed: statistic >= limit }
    });
    let mut sorted = members.to_vec();
    sorted.order_by(|a, b| a.value.total_cmp(&b.value));
    Some(SeriesResult {
        count,
        mean: mean / unit,
        median: median(&sorted) / unit,
        midrange: midrange(&sorted) / unit,
        unit_error,
        unit_error_interval: [1.0 - tail, tail]
            .map(|own| (squares / statistics::chi_squared(own, freedom)).sqrt()),
        mean_error,
        student,
        interval: [-1.0, 1.0].map(|side| (mean + side * student * mean_error) / unit),
        grubbs,
        farthest: farthest.index + 1,
        abbe,
        histogram: histogram(&sorted, mean, unit_error, unit),
    })
}

/// At n = 1 a measurement pulls with 1/σ, which is √p.
fn median(sorted: &[Member]) -> f64 {
    let half = sorted.iter().map(|own| own.weight.sqrt()).sum::<f64>() / 2.0;
    let reached = |members: &mut dyn Iterator<Item = &Member>| {
        let mut sum = 0.0;
        for own in members {
            sum += own.weight.sqrt();
            if sum >= half * (1.0 - 1e-12) {
                return own.value;
            }
        }
        0.0
    };
    (reached(&mut sorted.iter()) + reached(&mut sorted.iter().rev())) / 2.0
}

/// Where the largest standardised residuals on both sides are equal.
fn midrange(sorted: &[Member]) -> f64 {
    let (mut low, mut high) = (sorted[0].value, sorted[sorted.len() - 1].value);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = (low + high) / 2.0;
        let reach = |side: f64| {
            sorted.iter().map(|own| side * (own.value - middle) * own.weight.sqrt()).fold(0.0, f64::max)
        };
        *(if reach(1.0) > reach(-1.0) { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}

/// About as many bins as Sturges's rule gives, of a round width.
fn histogram(sorted: &[Member], mean: f64, unit_error: f64, unit: f64) -> Vec<Bin> {
    let (low, high) = (sorted[0].value, sorted[sorted.len() - 1].value);
    let rough = (high - low) / (1.0 + (sorted.len() as f64).log2()).ceil();
    if rough <= 1e-13 * high.abs() {
        return Vec::new();
    }
    let decade = 10_f64.powf(rough.log10().floor());
    let width =
        decade * [1.0, 2.0, 5.0].into_iter().find(|digit| 1.5 * digit * decade > rough).unwrap_or(10.0);
    // A value on an edge goes up, whichever way it was rounded.
    let place = |value: f64| (value / width + 1e-6).floor();
    let below = |edge: f64| -> f64 {
        sorted
            .iter()
            .map(|own| statistics::normal_below((edge - mean) * own.weight.sqrt() / unit_error))
            .sum()
    };
    let bin = |step: usize| {
        let own = place(low) + step as f64;
        let (from, to) = (own * width, (own + 1.0) * width);
        let count = sorted.iter().filter(|member| place(member.value) == own).count();
        Bin { from: from / unit, to: to / unit, count, expected: below(to) - below(from) }
    };
    (0..=(place(high) - place(low)) as usize).map(bin).collect()
}

pub fn of_pairs(members: &[Member], confidence: f64) -> Option<PairsResult> {
    let (count, freedom) = (members.len(), members.len().checked_sub(1)?);
    let [total, systematic, squares] = moments(members);
    let without = (freedom > 0 && squares > 0.0).then(|| (squares / (2 * freedom) as f64).sqrt());
    let test = |unit_error: f64| {
        let statistic = systematic.abs() * (total / 2.0).sqrt() / unit_error;
        let limit = statistics::student((1.0 + confidence) / 2.0, freedom);
        SeriesTest { statistic, limit, passed: statistic <= limit }
    };
    Some(PairsResult {
        count,
        unit_error: ((squares + total * systematic * systematic) / (2 * count) as f64).sqrt(),
        systematic,
        unit_error_without: without,
        test: without.map(test),
    })
}
