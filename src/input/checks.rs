//! Faults and oddities that are the same in every format.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, Fault};
use crate::estimate::EXPONENTS;
use crate::expression::{Expression, Measure};
use crate::limits;
use crate::network::units::TURN;
use crate::network::{Correlation, Kind, Network, Observation, Role, System, Weighting};

pub fn observation(network: &Network, observation: &Observation, has_value: bool) -> Option<Diagnostic> {
    let Observation { kind, value, sigma, .. } = *observation;
    let Weighting { kilometres, set_ups, weight } = observation.weighting;
    let points = observation.points();
    if let Some(place) = (1..points.len()).find(|&place| points[..place].contains(&points[place])) {
        return Some(Fault::SamePoint { name: network.points[points[place]].name.to_string() }.into());
    }
    let coincide = |&(from, to): &(usize, usize)| {
        let [from, to] = [from, to].map(|point| &network.points[point]);
        kind.axes() == (0..2)
            && kind.axis().is_none()
            && from.position.is_some()
            && from.position == to.position
            && !network.earth.is_geocentric
    };
    if let Some((from, to)) = observation.lines().find(coincide).filter(|_| !observation.excluded) {
        return Some(Fault::CoincidentPoints { points: network.names([from, to]) }.into());
    }
    let within = |number: f64| number.abs() <= limits::MAGNITUDE;
    let fault = match () {
        () if !has_value && !network.design => Fault::MissingValue,
        () if kind.is_angular() && !(0.0..=TURN).contains(&value) => Fault::AngleRange,
        () if !within(value) || !observation.heights.into_iter().all(within) => {
            Fault::OutOfRange { points: network.names(points.to_vec()) }
        }
        () if kind.is_length() && has_value && value <= 0.0 => Fault::DistanceNotPositive,
        () if ![kilometres, set_ups, weight].into_iter().flatten().all(|size| size > 0.0 && within(size)) => {
            Fault::WeightNotPositive
        }
        () if !(1e-9..=limits::MAGNITUDE).contains(&sigma) => Fault::PrecisionRange,
        () if observation.exponent.is_some_and(|n| !EXPONENTS.contains(&n)) => Fault::BadExponent,
        () => return None,
    };
    Some(fault.into())
}

/// `count` is the number of observations, where faulty rows have not made it unknown.
pub fn correlation(pair: Correlation, count: Option<usize>) -> Option<Diagnostic> {
    let numbers = format!("{}, {}", pair.first.wrapping_add(1), pair.second.wrapping_add(1));
    if pair.first == pair.second || count.is_some_and(|count| pair.first.max(pair.second) >= count) {
        return Some(
            Fault::CorrelationNumbers { observations: numbers.to_string(), count: count.unwrap_or(0) }.into(),
        );
    }
    (pair.coefficient.abs() >= 1.0)
        .then(|| Fault::NotPositiveDefinite { observations: numbers.to_string() }.into())
}

pub fn points(network: &Network) -> Vec<Diagnostic> {
    let mut planned = vec![false; network.points.len()];
    for observation in
        network.observations.iter().filter(|observation| network.design && observation.kind.axis().is_none())
    {
        observation.points().iter().for_each(|&point| planned[point] = true);
    }
    if network.design {
        network.marks().into_iter().for_each(|mark| planned[mark.point] = false);
    }
    let fault = |(point, planned): (&crate::network::Point, bool)| {
        let fixed = [point.position_role, point.height_role].contains(&Role::Fixed);
        let points = || vec![point.name.clone()];
        let fault = match point.position {
            _ if (0..3)
                .filter_map(|axis| point.coordinate(axis))
                .any(|value| value.abs() > limits::MAGNITUDE) =>
            {
                Fault::OutOfRange { points: points() }
            }
            Some([latitude, longitude])
                if network.system() == System::Geographic
                    && (latitude.abs() > 90.0 || longitude.abs() > 360.0) =>
            {
                Fault::LatitudeRange { points: points() }
            }
            None if fixed && point.height.is_none() => Fault::FixedWithoutCoordinates { points: points() },
            None if planned => Fault::DesignWithoutCoordinates { points: points() },
            _ => return None,
        };
        Some(fault.at(point.line))
    };
    network.points.iter().zip(planned).filter_map(fault).take(limits::FAULTS).collect()
}

/// Refuses the functions of points that the network's coordinates do not give.
pub fn measures(network: &Network, expression: &Expression) -> Result<(), Diagnostic> {
    if !network.system().is_located() && expression.uses(&Measure::is_geographic) {
        return Err(Fault::NeedsPlace { name: "latitude, longitude, geodesic" }.into());
    }
    // In an intersection they are the metres north and east of its point.
    let has_no_grid = network.system() == System::Geographic && !network.is_intersection();
    if has_no_grid && expression.uses(&|own| matches!(own, Measure::Coordinate(0 | 1))) {
        return Err(Fault::MeasureNeedsGrid.into());
    }
    Ok(())
}

pub fn functions(network: &Network) -> Vec<Diagnostic> {
    if let Some(extra) = network.functions.get(limits::FORMULAS) {
        return vec![Fault::TooManyFunctions { limit: limits::FORMULAS }.at(extra.line)];
    }
    let fault = |function: &crate::network::Function| {
        Expression::parse(&function.expression, &|name| network.point_named(name))
            .and_then(|expression| measures(network, &expression))
            .err()
            .map(|fault| fault.at(function.line))
    };
    network.functions.iter().filter_map(fault).collect()
}

/// Rows that were probably pasted twice, and points that stand on one spot. Both can be meant.
pub fn repeats(network: &Network) -> Vec<Diagnostic> {
    let warning =
        |index: usize| Fault::DuplicateObservation { number: index + 1 }.at(network.observations[index].line);
    let mut warnings: Vec<Diagnostic> = duplicates(network).into_iter().take(20).map(warning).collect();
    let mut spots = HashMap::with_capacity(network.points.len());
    for (index, point) in network.points.iter().enumerate() {
        let spot =
            point.position.map(|position| (position.map(f64::to_bits), point.height.map(f64::to_bits)));
        if let Some(other) = spot.and_then(|spot| spots.insert(spot, index)).filter(|_| warnings.len() < 40) {
            warnings.push(Fault::SameCoordinates { points: network.names([other, index]) }.at(point.line));
        }
    }
    warnings
}

/// Exact repeats, but for those that come of reading a line in several sets or faces.
fn duplicates(network: &Network) -> Vec<usize> {
    let line_of = |observation: &Observation| (observation.kind, observation.ends.map(|point| point as u32));
    let mut seen = HashSet::with_capacity(network.observations.len());
    let mut repeats = Vec::new();
    for (index, observation) in network.used().filter(|_| !network.design) {
        let Observation { kind, value, heights, reversed, .. } = *observation;
        let reading = (value + heights[0] - 2.0 * heights[1]).to_bits();
        if kind != Kind::Direction && !seen.insert((line_of(observation), reversed, reading)) {
            repeats.push(index);
        }
    }
    if repeats.is_empty() {
        return repeats;
    }
    let mut readings: HashMap<_, usize> = HashMap::new();
    let directions = network.used().filter(|(_, observation)| observation.kind == Kind::Direction);
    for line in
        seen.iter().map(|reading| reading.0).chain(directions.map(|(_, direction)| line_of(direction)))
    {
        *readings.entry(line).or_default() += 1;
    }
    repeats.retain(|&index| {
        let (kind, ends) = line_of(&network.observations[index]);
        let is_series = |kind: Kind| readings.get(&(kind, ends)).is_some_and(|&count| count > 1);
        !is_series(kind) && !is_series(Kind::Direction)
    });
    repeats
}
