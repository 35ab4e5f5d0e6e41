//! Starting coordinates for the points that have none.
//!
//! Positions grow outwards from the known points (`growth`), one locus intersection at a time (`locus`).
//! If the result misfits grossly, a blunder or a wrong mirror choice steered it, and it is grown again
//! without one suspect observation or with one choice reversed.

mod growth;
mod heights;
mod locus;
mod sights;
mod spheres;

use nalgebra::Complex;

use self::growth::{Choices, Grown};
use self::sights::Sights;
use super::fit::relative_misfit;
use super::frame::Frame;
use super::{State, Unknowns, equation};
use crate::algebra::median;
use crate::diagnostic::{Diagnostic, Fault};
use crate::network::units::{RHO, wrap};
use crate::network::{Kind, Mark, Network, Observation, Point, Role, mark_index};

/// North + i·east, so that the argument is the azimuth.
pub type Position = Complex<f64>;

/// A misfit of this part of a line's length is no measuring error, yet the adjustment converges from it.
const GROSS: f64 = 0.01;
/// Observations visited over all repeated growths.
const RETRY_BUDGET: usize = 60_000;
/// The same where many variants of a network are tried: twenty growths of a small one.
const QUICK_BUDGET: usize = 2_000;

pub struct Start {
    pub state: State,
    /// Points that could not be placed; they stand at arbitrary spots.
    pub unplaced: Vec<usize>,
    pub warnings: Vec<Diagnostic>,
}

impl Start {
    /// The largest relative misfit in plan, or `None` if some point is not placed.
    pub fn misfit(&self, network: &Network) -> Option<f64> {
        let in_plan =
            network.used().filter(|(_, observation)| observation.kind != Kind::Zenith && !network.design);
        let misfits = in_plan.map(|(_, observation)| relative_misfit(observation, &self.state));
        self.unplaced.is_empty().then(|| misfits.fold(0.0, f64::max))
    }
}

/// Given coordinates are kept unless they misfit grossly and ones found afresh do not, as when new angles
/// are pasted over an old figure.
pub fn find(network: &Network, unknowns: &Unknowns) -> Start {
    find_within(network, unknowns, RETRY_BUDGET)
}

/// The same, giving up sooner on a network that misfits.
pub fn find_quickly(network: &Network, unknowns: &Unknowns) -> Start {
    find_within(network, unknowns, QUICK_BUDGET)
}

fn find_within(network: &Network, unknowns: &Unknowns, budget: usize) -> Start {
    let mut start = complete(network, unknowns, |_| true, budget);
    if network.design {
        return start;
    }
    let in_plan = || {
        network
            .used()
            .map(|(_, observation)| observation)
            .filter(|observation| observation.kind.axes() == (0..2))
    };
    let astray = |start: &Start| {
        in_plan().filter(|observation| relative_misfit(observation, &start.state) > 10.0 * GROSS).count()
    };
    let misfitting = astray(&start);
    if misfitting == 0 || !start.unplaced.is_empty() {
        return start;
    }
    let other_way_round = |angle: &&Observation| {
        let computed = equation::value(angle, &start.state);
        angle.kind == Kind::Angle
            && wrap(computed + angle.value).abs() < 0.1 * wrap(computed - angle.value).abs() - GROSS * RHO
    };
    let reversed = in_plan().filter(other_way_round).take(20);
    let reversed: Vec<Diagnostic> = reversed
        .map(|angle| Fault::AngleReversed { points: network.names(angle.points().to_vec()) }.at(angle.line))
        .collect();
    let is_control = |point: &Point| point.position_role == Role::Fixed;
    if reversed.is_empty() && network.points.iter().filter(|point| is_control(point)).count() >= 2 {
        let mut afresh = complete(network, unknowns, is_control, budget);
        if afresh.unplaced.is_empty() && afresh.warnings.is_empty() && astray(&afresh) < misfitting {
            afresh.warnings.push(Fault::StartReplaced.into());
            return afresh;
        }
    }
    start.warnings.extend(reversed);
    start
}

/// From the heights that are given, and the positions of the points that are `trusted`.
fn complete(network: &Network, unknowns: &Unknowns, trusted: fn(&Point) -> bool, budget: usize) -> Start {
    let known = |point: &Point| {
        std::array::from_fn(|axis| point.coordinate(axis).filter(|_| axis == 2 || trusted(point)))
    };
    let mut given: Vec<[Option<f64>; 3]> = network.points.iter().map(known).collect();
    for (_, observation) in network.used().filter(|(_, observation)| observation.kind.point_count() == 1) {
        given[observation.ends[0]][observation.kind.axis().unwrap_or(0)].get_or_insert(observation.value);
    }
    let origin: [f64; 3] = std::array::from_fn(|axis| {
        median(given.iter().filter_map(|point| point[axis]).collect()).unwrap_or(0.0).round()
    });
    let mut positions: Vec<Option<Position>> =
        given.iter().map(|point| Some(Position::new(point[0]? - origin[0], point[1]? - origin[1]))).collect();
    let mut heights: Vec<Option<f64>> = given.iter().map(|point| Some(point[2]? - origin[2])).collect();
    let missing = |positions: &[Option<Position>]| -> Vec<usize> {
        (0..positions.len())
            .filter(|&point| unknowns.observed[point][0] && positions[point].is_none())
            .collect()
    };

    let mut warnings = Vec::new();
    heights::carry(network, &positions, &mut heights);
    let mut ambiguous = spheres::place(network, &mut positions, &mut heights);
    if !network.design && !missing(&positions).is_empty() {
        let grown = grow_best(network, &positions, &heights, origin, budget);
        positions = grown.positions;
        ambiguous.extend(grown.ambiguous);
    }
    if !ambiguous.is_empty() {
        warnings.push(Fault::MirrorChoice { points: network.names(ambiguous) }.into());
    }
    heights::complete(network, unknowns, &positions, &mut heights);
    let unplaced = missing(&positions);
    Start { state: assemble(network, &positions, &heights, origin), unplaced, warnings }
}

fn grow_best(
    network: &Network,
    known: &[Option<Position>],
    heights: &[Option<f64>],
    origin: [f64; 3],
    budget: usize,
) -> Grown {
    let attempt = |choices: &Choices| {
        let grown = growth::grow(&Sights::new(network, heights, choices.omitted), known, choices);
        let state = assemble(network, &grown.positions, heights, origin);
        let has_place =
            |&point: &usize| grown.positions[point].is_some() || mark_index(&state.marks, point).is_some();
        let placed = |observation: &Observation| observation.points().iter().all(has_place);
        let misfits: Vec<f64> = (network.observations.iter())
            .map(|observation| match observation.kind.axes() == (0..2) && !observation.excluded {
                true if placed(observation) => relative_misfit(observation, &state),
                true => 1e3,
                false => 0.0,
            })
            .collect();
        // Counts gross misfits, nearly: a blunder left in one observation beats one spread over two.
        let cost: f64 =
            misfits.iter().map(|misfit| misfit / (misfit + GROSS)).filter(|&part| part > 0.1).sum();
        (cost, grown, misfits)
    };
    let mut choices = Choices::default();
    let (mut cost, mut best, mut misfits) = attempt(&choices);
    let mut budget = budget / network.observations.len().max(100);
    'improve: while cost > 0.5 {
        for candidate in alternatives(network, &choices, &best, &misfits) {
            if budget == 0 {
                break 'improve;
            }
            budget -= 1;
            let trial = attempt(&candidate);
            if trial.0 < cost - 0.05 {
                (cost, best, misfits) = trial;
                choices = candidate;
                continue 'improve;
            }
        }
        break;
    }
    // A choice is settled once the other one is seen to misfit.
    let mut unsettled = std::mem::take(&mut best.ambiguous);
    unsettled.retain(|&point| {
        budget = budget.saturating_sub(1);
        budget == 0 || attempt(&choices.reversing(point)).0 < cost + 0.3
    });
    Grown { ambiguous: unsettled, ..best }
}

/// Each mirror choice reversed, then each observation left out, those nearest to the misfits first.
fn alternatives(network: &Network, choices: &Choices, grown: &Grown, misfits: &[f64]) -> Vec<Choices> {
    let mut trouble = vec![0.0; network.points.len()];
    for (observation, misfit) in network.observations.iter().zip(misfits) {
        observation.points().iter().for_each(|&point| trouble[point] += misfit.min(GROSS));
    }
    let nearness =
        |index: usize| network.observations[index].points().iter().map(|&p| trouble[p]).sum::<f64>();
    let mut suspects: Vec<usize> = network.used().map(|(index, _)| index).collect();
    suspects.sort_by(|&a, &b| nearness(b).total_cmp(&nearness(a)));
    let reversals = grown.ambiguous.iter().map(|&point| choices.reversing(point));
    let omissions = suspects.into_iter().map(|index| Choices { omitted: Some(index), ..choices.clone() });
    let pairs = grown.ambiguous.iter().enumerate().flat_map(|(place, &first)| {
        grown.ambiguous[..place]
            .iter()
            .rev()
            .take(4)
            .map(move |&second| choices.reversing(first).reversing(second))
    });
    reversals.chain(pairs).chain(omissions).take(RETRY_BUDGET / 100).collect()
}

fn assemble(
    network: &Network,
    positions: &[Option<Position>],
    heights: &[Option<f64>],
    origin: [f64; 3],
) -> State {
    let reach = positions.iter().flatten().map(|position| position.norm()).fold(100.0, f64::max);
    let coordinates = (positions.iter().zip(heights).enumerate())
        .map(|(point, (position, height))| {
            // A golden-angle spiral has no three points in line and no four on a circle.
            let spot = || {
                Position::from_polar(
                    reach * (0.37 + 0.11 * point as f64).sqrt(),
                    2.399_963 * point as f64 + 0.4,
                )
            };
            let position = position.unwrap_or_else(spot);
            [position.re, position.im, height.unwrap_or(0.0)]
        })
        .collect();
    let marks = network.marks();
    let bearings = bearings(network, &marks);
    let mut state = State {
        frame: Frame::Flat,
        origin,
        coordinates,
        orientations: vec![0.0; network.set_count()],
        marks,
        bearings,
    };
    let mut readings = vec![Vec::new(); state.orientations.len()];
    for (_, direction) in network.used().filter(|(_, observation)| observation.kind == Kind::Direction) {
        readings[direction.set].push(equation::residual(direction, &state));
    }
    state.orientations = readings.iter().map(|readings| circular_median(readings).unwrap_or(0.0)).collect();
    state
}

/// The azimuth from each mark's station: the first held one in use, or failing that any that is given.
fn bearings(network: &Network, marks: &[Mark]) -> Vec<f64> {
    let mut azimuths: Vec<&Observation> =
        network.observations.iter().filter(|own| own.kind == Kind::Azimuth && !marks.is_empty()).collect();
    azimuths.sort_by_key(|azimuth| (azimuth.excluded, !azimuth.held));
    let mut bearings = vec![None; marks.len()];
    for azimuth in azimuths {
        for mark in azimuth.points().iter().filter_map(|&point| mark_index(marks, point)) {
            bearings[mark] = bearings[mark].or(marks[mark].azimuth_in(azimuth));
        }
    }
    bearings.into_iter().map(Option::unwrap_or_default).collect()
}

/// The angle, among those given, that is nearest to all the others.
fn circular_median(angles: &[f64]) -> Option<f64> {
    let sample = &angles[..angles.len().min(15)];
    let spread = |angle: f64| sample.iter().map(|other| wrap(other - angle).abs()).sum::<f64>();
    sample.iter().map(|&angle| (spread(angle), angle)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

pub fn consensus(_: &Network, _: &Unknowns, state: &State) -> State {
    state.clone()
}
