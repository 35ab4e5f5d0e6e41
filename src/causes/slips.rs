//! The usual slips in typing a network, each undone in turn to see whether the misfit vanishes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::misfit::{Fit, Realm};
use crate::algebra::descending;
use crate::diagnostic::{Diagnostic, Fault};
use crate::estimate::parametric::Parametric;
use crate::input::text::keywords::Section;
use crate::model::fit::grossness;
use crate::model::{Model, State, Unknowns, equation, fit, start};
use crate::network::units::{DEGREE, FOOT, HALF_TURN, normalise};
use crate::network::{Kind, Network, Observation, Point, Role};
use crate::sorting::{Gathering, Sorting};

/// Observations over all the trials of one search, which keeps it under about a second.
const BUDGET: usize = 40_000;
/// Enough for every control point and every angle of any homework.
const MOST_TRIALS: usize = 80;
/// Radians or parts of a side. A start is rougher than a solution, but one this bad is not worth adjusting.
const HOPELESS_START: f64 = 0.2;
/// How near to 180° the misfit of a reading in the wrong face is at rough coordinates.
const NEAR_HALF_TURN: f64 = 10.0 * DEGREE;
/// Readings that are named one by one.
const MOST_NAMED: usize = 20;

enum Slip {
    /// Of these points.
    SwappedAxes(Vec<usize>),
    AnglesOtherSide,
    /// The values of these kinds are this many metres for each that was read.
    WrongUnit {
        kinds: Vec<Kind>,
        factor: f64,
    },
    /// Of these observations.
    SecondFace(Vec<usize>),
}

impl Slip {
    fn undone_in(&self, network: &Network) -> Network {
        let is_of_points = matches!(self, Self::SwappedAxes(_));
        let mut network = if is_of_points { network.off_plane().into_owned() } else { network.clone() };
        let observations = &mut network.observations;
        match self {
            Self::SwappedAxes(points) => {
                for &point in points {
                    let (axes, position) = (network.axes, &mut network.points[point].position);
                    *position =
                        position.map(|at| axes.to_source(at)).map(|[x, y]| axes.to_north_east([y, x]));
                }
            }
            Self::AnglesOtherSide => {
                let angles = observations.iter_mut().filter(|own| own.kind == Kind::Angle);
                angles.for_each(|angle| angle.value = normalise(-angle.value));
            }
            Self::WrongUnit { kinds, factor } => {
                let lengths = observations.iter_mut().filter(|own| kinds.contains(&own.kind.family()));
                lengths.for_each(|length| length.value *= factor);
            }
            Self::SecondFace(readings) => {
                for &index in readings {
                    observations[index].value = normalise(observations[index].value + HALF_TURN);
                }
            }
        }
        network
    }

    /// Whether both are readings in the second face, and different ones that meet at a station.
    fn is_rivalled_by(&self, other: &Self, network: &Network) -> bool {
        let (Self::SecondFace(own), Self::SecondFace(others)) = (self, other) else { return false };
        let [first, second] = [own[0], others[0]].map(|index| &network.observations[index]);
        let meets = |a: &Observation, b: &Observation| a.points().contains(&b.ends[0]);
        !own.contains(&others[0]) && (meets(first, second) || meets(second, first))
    }

    fn warnings(&self, network: &Network) -> Vec<Diagnostic> {
        let first_line =
            |kind: Kind| network.used().find(|(_, own)| own.kind == kind).and_then(|(_, own)| own.line);
        match self {
            Self::SwappedAxes(points) => {
                let line = network.points[points[0]].line;
                vec![Fault::SwappedAxes { points: network.names(points.clone()) }.at(line)]
            }
            Self::AnglesOtherSide => vec![Fault::AnglesOtherSide.at(first_line(Kind::Angle))],
            Self::WrongUnit { kinds, factor } => {
                let warning = |&kind: &Kind| {
                    let section = Section::of(kind).name();
                    let fault = if *factor < 1.0 {
                        Fault::LengthsInFeet { section }
                    } else {
                        Fault::LengthsInMetres { section }
                    };
                    fault.at(first_line(kind))
                };
                kinds.iter().map(warning).collect()
            }
            Self::SecondFace(readings) => (readings.iter().take(MOST_NAMED))
                .map(|&index| fit::Mention::of(network, index))
                .map(|fit::Mention { kind, number, points, line }| {
                    Fault::SecondFace { kind, number, points }.at(line)
                })
                .collect(),
        }
    }
}

/// Whether there is time for the few slips that touch the whole network.
pub fn is_affordable(network: &Network) -> bool {
    4 * network.observations.len() <= BUDGET
}

/// `state` is the solution if there is a `before`, and the start otherwise.
pub fn find(network: &Network, state: &State, realm: Realm, before: Option<&Fit>) -> Vec<Diagnostic> {
    if !is_affordable(network) {
        return Vec::new();
    }
    let mut trials = MOST_TRIALS.min(BUDGET / network.observations.len());
    let mut cures = |slip: &Slip| {
        let Some(left) = trials.checked_sub(1) else { return false };
        trials = left;
        try_out(slip.undone_in(network), realm).is_some_and(|after| after.cures(before))
    };
    // A mirrored network may be mended by its angles or by its axes, and only the user knows which is meant.
    let mirrors = if realm == Realm::Plan { mirrors(network) } else { Vec::new() };
    let mut found: Vec<Slip> = mirrors.into_iter().filter(&mut cures).collect();
    if found.is_empty() {
        found.extend(wrong_units(network, realm).into_iter().find(&mut cures));
    }
    if found.is_empty() && realm == Realm::Plan {
        let mut slips = local_slips(network, state).into_iter();
        if let Some(first) = slips.find(&mut cures) {
            // Turning either of two readings along one line often comes to the same, so both are named.
            let rivals: Vec<Slip> = slips.filter(|other| first.is_rivalled_by(other, network)).collect();
            found.push(first);
            found.extend(rivals.into_iter().filter(&mut cures));
        }
    }
    found.iter().flat_map(|slip| slip.warnings(network)).collect()
}

/// `None` if it cannot be solved, or has no redundancy and so would fit anything.
fn try_out(network: Network, realm: Realm) -> Option<Fit> {
    let is_no_latitude = |point: &Point| point.position.is_some_and(|[latitude, _]| latitude.abs() > 90.0);
    if network.is_in_degrees() && (network.earth.is_geocentric || network.points.iter().any(is_no_latitude)) {
        return None;
    }
    let mut network = Cow::Owned(network);
    Network::lay_on_plane(&mut network).ok()?;
    let mut network = network.into_owned();
    if realm == Realm::Plan {
        let unknowns = Unknowns::new(&network);
        let start = start::find_quickly(&network, &unknowns);
        if start.misfit(&network)? > HOPELESS_START {
            return None;
        }
        for point in unknowns.adjusted_points().filter(|&point| unknowns.columns[point][0].is_some()) {
            let [north, east, _] = start.state.absolute(point);
            network.points[point].position = Some([north, east]);
        }
    }
    let model = Model::new(&network, true).ok().filter(|model| model.redundancy() > 0)?;
    let estimate = Parametric::new(&model).least_squares(&mut |_| {}).ok()?;
    estimate.converged.then(|| Fit::of(&model, &estimate, realm))
}

fn mirrors(network: &Network) -> Vec<Slip> {
    let has_angles = network.used().any(|(_, observation)| observation.kind == Kind::Angle);
    let placed: Vec<usize> =
        (0..network.points.len()).filter(|&point| network.points[point].position.is_some()).collect();
    let all_swapped = (placed.len() > 1).then_some(Slip::SwappedAxes(placed));
    all_swapped.into_iter().chain(has_angles.then_some(Slip::AnglesOtherSide)).collect()
}

/// All the lengths of the realm together, then each kind alone.
fn wrong_units(network: &Network, realm: Realm) -> Vec<Slip> {
    let is_length = |kind: &Kind| Realm::of(*kind) == realm && !kind.is_angular() && kind.point_count() == 2;
    let kinds: BTreeSet<Kind> = network.used().map(|(_, own)| own.kind.family()).filter(is_length).gathered();
    let together = (kinds.len() > 1).then(|| kinds.iter().copied().collect::<Vec<Kind>>());
    let choices = together.into_iter().chain(kinds.iter().map(|&kind| vec![kind]));
    let both_ways = |kinds: Vec<Kind>| {
        [FOOT, FOOT.recip()].map(|factor| Slip::WrongUnit { kinds: kinds.clone(), factor })
    };
    choices.flat_map(both_ways).collect()
}

/// Slips in one point or one reading, those nearest to the misfits first and the two sorts by turns.
fn local_slips(network: &Network, state: &State) -> Vec<Slip> {
    let mut trouble = vec![0.0; network.points.len()];
    let mut readings = Vec::new();
    for (index, observation) in network.used().filter(|(_, own)| own.kind.axes().start == 0) {
        let grossness = grossness(observation, equation::residual(observation, state), state);
        observation.points().iter().for_each(|&point| trouble[point] += grossness);
        readings.extend(observation.kind.is_horizontal_angle().then_some((index, grossness)));
    }
    let is_control =
        |&point: &usize| network.points[point].position_role == Role::Fixed && trouble[point] > 0.0;
    let control = descending(&trouble).into_iter().filter(is_control);
    readings.order_by(|a, b| b.1.total_cmp(&a.1));

    let swaps = control.map(|point| Slip::SwappedAxes(vec![point]));
    let faces = readings.iter().map(|&(index, _)| Slip::SecondFace(same_pointing(network, index)));
    let mut ranked: Vec<(usize, Slip)> =
        swaps.take(MOST_TRIALS).enumerate().chain(faces.take(MOST_TRIALS).enumerate()).collect();
    ranked.order_by_key(|entry| entry.0);
    opposite_readings(network).into_iter().chain(ranked.into_iter().map(|entry| entry.1)).collect()
}

/// An observation, with the other directions to its target in its set.
fn same_pointing(network: &Network, index: usize) -> Vec<usize> {
    let own = &network.observations[index];
    if own.kind != Kind::Direction {
        return vec![index];
    }
    let is_alike = |other: &Observation| (other.kind, other.set, other.ends) == (own.kind, own.set, own.ends);
    network.used().filter(|(_, other)| is_alike(other)).map(|(index, _)| index).collect()
}

/// The readings that are opposite to what the others give: a start follows the majority, as no adjustment does.
fn opposite_readings(network: &Network) -> Option<Slip> {
    let state = start::find_quickly(network, &Unknowns::new(network)).state;
    let is_opposite = |observation: &Observation| {
        observation.kind.is_horizontal_angle()
            && equation::residual(observation, &state).abs() > HALF_TURN - NEAR_HALF_TURN
    };
    let readings: Vec<usize> =
        network.used().filter(|(_, own)| is_opposite(own)).map(|(index, _)| index).collect();
    (!readings.is_empty()).then_some(Slip::SecondFace(readings))
}
