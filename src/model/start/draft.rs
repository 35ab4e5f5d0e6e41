//! Coordinates for the points that have none, before any adjustment, with what is doubtful about them.

use super::assembly::assemble;
use super::judge::{Change, Place};
use super::search::{self, Grown};
use super::sights::Sights;
use super::{Effort, Position, heights, spheres};
use crate::algebra::{descending, median};
use crate::model::fit::relative_misfit;
use crate::model::{State, Unknowns};
use crate::network::{Network, Observation, Point, mark_index};

/// Points in space whose mirror image is worked out. Each costs a pass over the network.
const MOST_SPHERE_MIRRORS: usize = 50;
/// A growth is repeated while it grossly misses half an observation, and a repeat must gain a tenth of that.
const TOLERATED: f64 = 0.5;

pub struct Draft {
    pub state: State,
    /// Points that could not be placed; they stand at arbitrary spots.
    pub unplaced: Vec<usize>,
    /// To other solutions, which may fit as well or better.
    pub changes: Vec<Change>,
    /// Points with another position that was not followed up, and points that rest on guesses.
    pub unexplored: Vec<usize>,
    pub guessed: Vec<usize>,
}

impl Draft {
    /// From the heights that are given, and the positions of the points that are `trusted`.
    pub fn new(network: &Network, unknowns: &Unknowns, trusted: fn(&Point) -> bool, effort: Effort) -> Self {
        let mut given: Vec<[Option<f64>; 3]> =
            network.points.iter().map(|point| std::array::from_fn(|axis| point.coordinate(axis))).collect();
        let observed = || network.used().map(|(_, own)| own).filter(|own| own.kind.point_count() == 1);
        let add_observed = |given: &mut [[Option<f64>; 3]]| {
            observed().for_each(|own| {
                _ = given[own.ends[0]][own.kind.axis().unwrap_or(0)].get_or_insert(own.value)
            });
        };
        add_observed(&mut given);
        let origin: [f64; 3] = std::array::from_fn(|axis| {
            median(given.iter().filter_map(|point| point[axis]).collect()).unwrap_or(0.0).round()
        });
        for (coordinates, _) in given.iter_mut().zip(&network.points).filter(|(_, point)| !trusted(point)) {
            coordinates[..2].fill(None);
        }
        add_observed(&mut given);
        let mut positions: Vec<Option<Position>> = given
            .iter()
            .map(|point| Some(Position::new(point[0]? - origin[0], point[1]? - origin[1])))
            .collect();
        let mut heights: Vec<Option<f64>> = given.iter().map(|point| Some(point[2]? - origin[2])).collect();
        let missing = |positions: &[Option<Position>]| -> Vec<usize> {
            (0..positions.len())
                .filter(|&point| unknowns.observed[point][0] && positions[point].is_none())
                .collect()
        };

        heights::carry(network, &positions, &mut heights);
        let (mut changes, mut unexplored) = place_in_space(network, &mut positions, &mut heights);
        let mut guessed = Vec::new();
        if !network.design && !missing(&positions).is_empty() {
            let Grown { positions: grown, doubts } = grow_best(network, &positions, &heights, origin, effort);
            let place = |(point, position): (usize, Position)| Place {
                point,
                position: Some(position),
                height: None,
            };
            changes.extend(doubts.rivals.into_iter().map(|rival| rival.into_iter().map(place).collect()));
            unexplored.extend(doubts.unexplored);
            (positions, guessed) = (grown, doubts.guessed);
        }
        heights::complete(network, unknowns, &positions, &mut heights);
        let state = assemble(network, &positions, &heights, origin);
        Self { state, unplaced: missing(&positions), changes, unexplored, guessed }
    }

    pub fn is_sure(&self) -> bool {
        self.changes.is_empty() && self.unexplored.is_empty() && self.guessed.is_empty()
    }
}

/// Returns the changes to each mirror image, and the points for which there were too many.
fn place_in_space(
    network: &Network,
    positions: &mut [Option<Position>],
    heights: &mut [Option<f64>],
) -> (Vec<Change>, Vec<usize>) {
    let before = (positions.to_vec(), heights.to_vec());
    let mut ambiguous = spheres::place(network, positions, heights, None);
    let unexplored = ambiguous.split_off(ambiguous.len().min(MOST_SPHERE_MIRRORS));
    let mirrored = |reversed: usize| {
        let (mut other_positions, mut other_heights) = before.clone();
        spheres::place(network, &mut other_positions, &mut other_heights, Some(reversed));
        let moved = (0..heights.len()).filter(|&point| other_heights[point] != heights[point]);
        moved
            .map(|point| Place { point, position: other_positions[point], height: other_heights[point] })
            .collect()
    };
    (ambiguous.into_iter().map(mirrored).collect(), unexplored)
}

struct Attempt {
    grown: Grown,
    /// By observation, in parts of a gross misfit.
    misfits: Vec<f64>,
    /// Nearly a count of gross misfits: a blunder left in one observation beats one spread over two.
    cost: f64,
}

/// If the result misfits grossly, a blunder may have steered it, and it is grown again without one suspect at a time.
/// An omission that helps is kept, for swapped names make two blunders.
fn grow_best(
    network: &Network,
    known: &[Option<Position>],
    heights: &[Option<f64>],
    origin: [f64; 3],
    effort: Effort,
) -> Grown {
    /// The misfit of an observation to a point that is not placed.
    const UNPLACED: f64 = 1e5;
    let mut budget = effort.search_budget(network);
    let mut attempt = |omitted: &[usize]| {
        let sights = Sights::new(network, heights, omitted, budget);
        let grown = search::grow(&sights, known, effort == Effort::Guessing);
        budget = sights.budget();
        let state = assemble(network, &grown.positions, heights, origin);
        let has_place =
            |&point: &usize| grown.positions[point].is_some() || mark_index(&state.marks, point).is_some();
        let misfit =
            |observation: &Observation| match observation.kind.axes() == (0..2) && !observation.excluded {
                true if observation.points().iter().all(has_place) => {
                    relative_misfit(observation, &state) / sights.gross
                }
                true => UNPLACED,
                false => 0.0,
            };
        let misfits: Vec<f64> = network.observations.iter().map(misfit).collect();
        let cost = misfits.iter().map(|misfit| misfit / (misfit + 1.0)).filter(|&part| part > 0.1).sum();
        (Attempt { grown, misfits, cost }, sights.is_spent())
    };
    let (mut best, mut is_spent) = attempt(&[]);
    let mut retries = effort.retry_budget() / network.observations.len().max(100);
    let (mut left, mut omitted) = (suspects(network, &best.misfits), Vec::new());
    // No omission places a point that was out of reach.
    let is_hopeless = best.misfits.iter().all(|&misfit| misfit == UNPLACED || misfit < TOLERATED)
        && effort != Effort::Guessing;
    while best.cost > TOLERATED
        && retries > 0
        && !is_spent
        && !is_hopeless
        && let Some(suspect) = left.pop()
    {
        let own;
        omitted.push(suspect);
        ((own, is_spent), retries) = (attempt(&omitted), retries - 1);
        if own.cost > best.cost - 0.1 * TOLERATED {
            omitted.pop();
            continue;
        }
        best = own;
        omitted.retain(|&index| best.misfits[index] > 1.0);
        if (0..best.misfits.len()).all(|index| best.misfits[index] < TOLERATED || omitted.contains(&index)) {
            break;
        }
        left = suspects(network, &best.misfits);
        left.retain(|index| !omitted.contains(index));
    }
    best.grown
}

/// The observations in plan, those nearest to the misfits last.
fn suspects(network: &Network, misfits: &[f64]) -> Vec<usize> {
    let mut trouble = vec![0.0; network.points.len()];
    for (observation, misfit) in network.observations.iter().zip(misfits) {
        observation.points().iter().for_each(|&point| trouble[point] += misfit.min(1.0));
    }
    let nearness = |own: &Observation| own.points().iter().map(|&point| trouble[point]).sum::<f64>();
    let is_suspect = |own: &Observation| !own.excluded && own.kind.axes().start == 0;
    let order = descending(&network.observations.iter().map(nearness).collect::<Vec<f64>>());
    order.into_iter().rev().filter(|&index| is_suspect(&network.observations[index])).collect()
}
