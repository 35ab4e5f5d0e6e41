//! Chooses among solutions by adjusting each. The better one is kept. Of two that fit equally, it is the one that the
//! given starts mean; and if they mean neither, the other is a mirror to be told of.

use std::collections::BTreeSet;

use super::frames::Similarity;
use super::trial::Trials;
use super::{Mirror, Position, orient_sets};
use crate::model::State;
use crate::network::Role;
use crate::sorting::{Gathering, Sorting};

/// In units of μ². A wrong solution beats the right one by this much less than three times in ten thousand, however
/// alike the two are.
const CLEARLY: f64 = 12.0;
/// Costs that differ by less are equal but for where their adjustments stopped.
const TIE: f64 = 0.05;
/// With the rest of the network held still, a true rival may cost this many times more than it will in the end.
const HELD_BACK: f64 = 1e3;
/// Starts mean a solution if they lie this part of the way between the two beyond the middle.
const OFF_MIDDLE: f64 = 0.05;
/// μ² of a solution with a blunder in it. Which of two such fits better is chance, so the starts decide.
const BLUNDERED_VARIANCE: f64 = 100.0;
/// A point stands elsewhere in a rival if it has moved by this part of the most that any has.
const MOVED: f64 = 0.1;
/// In a network of so few points a change is adjusted as a whole at once.
const FEW_POINTS: usize = 30;
/// Each round follows a change of the best solution.
const MOST_ROUNDS: usize = 6;
const MOST_MIRRORS: usize = 20;

/// Other coordinates for a point, less the origin.
#[derive(Clone, Copy)]
pub struct Place {
    pub point: usize,
    pub position: Option<Position>,
    pub height: Option<f64>,
}

pub type Change = Vec<Place>;

/// Puts these points where a state has them.
pub fn change_to(state: &State, points: Vec<usize>) -> Change {
    let place = |point: usize| {
        let [north, east, up] = state.coordinates[point];
        Place { point, position: Some(Position::new(north, east)), height: Some(up) }
    };
    points.into_iter().map(place).collect()
}

#[derive(Clone)]
pub struct Solution {
    pub state: State,
    pub cost: f64,
}

pub struct Judge<'a> {
    trials: &'a Trials<'a>,
    pub best: Solution,
    /// The best is no longer the solution that it began with.
    pub has_changed: bool,
    /// The points of changes that there was no time for.
    pub untried: Vec<usize>,
    rivals: Vec<Solution>,
    budget: usize,
}

impl<'a> Judge<'a> {
    /// `budget` is in rows of equations.
    pub fn new(trials: &'a Trials<'a>, mut state: State, budget: usize) -> Self {
        trials.adjust(&mut state, &trials.all_points());
        let (best, budget) = (Solution { cost: trials.cost(&state), state }, trials.work.get() + budget);
        Self { trials, best, has_changed: false, untried: Vec::new(), rivals: Vec::new(), budget }
    }

    /// μ², but no less than the stated precisions give.
    pub fn unit_variance(&self) -> f64 {
        (self.best.cost / self.trials.redundancy()).max(1.0)
    }

    /// Beyond what chance makes of the stated precisions: two standard deviations of χ².
    pub fn fits_poorly(&self) -> bool {
        let redundancy = self.trials.redundancy();
        self.best.cost > redundancy + 2.0 * (2.0 * redundancy).sqrt()
    }

    /// `of_best` gives the changes that depend on the best solution so far.
    pub fn weigh(&mut self, mut changes: Vec<Change>, of_best: &mut dyn FnMut(&State) -> Vec<Change>) {
        for _ in 0..MOST_ROUNDS {
            let mut undoing = Vec::new();
            self.rivals.clear();
            self.untried.clear();
            for change in changes.iter().chain(&of_best(&self.best.state)) {
                if self.trials.work.get() > self.budget {
                    self.untried.extend(change.first().map(|place| place.point));
                } else if let Some(former) = self.try_out(change).and_then(|own| self.compare(own)) {
                    undoing.push(change_to(&former.state, self.moved(&former.state)));
                }
            }
            if undoing.is_empty() {
                return;
            }
            changes.extend(undoing);
        }
    }

    /// `None` if it is plainly worse, or comes back to the best.
    fn try_out(&self, change: &Change) -> Option<Solution> {
        let (trials, mut state) = (self.trials, self.best.state.clone());
        for &Place { point, position, height } in change {
            let coordinates = [position.map(|at| at.re), position.map(|at| at.im), height];
            for (axis, value) in coordinates
                .into_iter()
                .enumerate()
                .filter(|&(axis, _)| trials.unknowns.columns[point][axis].is_some())
            {
                state.coordinates[point][axis] = value.unwrap_or(state.coordinates[point][axis]);
            }
        }
        if self.largest_move(&state) == 0.0 {
            return None;
        }
        orient_sets(trials.network, &mut state);
        let observations = change.iter().flat_map(|place| &trials.touching[place.point]);
        let near: BTreeSet<usize> =
            observations.flat_map(|&index| trials.network.observations[index].points()).copied().gathered();
        if trials.network.points.len() > near.len() + FEW_POINTS {
            trials.adjust(&mut state, &near.into_iter().collect::<Vec<usize>>());
            let own = Solution { cost: trials.cost(&state), state: state.clone() };
            let excess = (own.cost - self.best.cost) / self.unit_variance();
            if excess > HELD_BACK * CLEARLY || (excess > -CLEARLY && !self.are_apart(&own, &self.best)) {
                return None;
            }
            if excess.abs() < TIE {
                return Some(own);
            }
        }
        trials.adjust(&mut state, &trials.all_points());
        Some(Solution { cost: trials.cost(&state), state }).filter(|own| own.cost.is_finite())
    }

    /// Returns the former best, if this one takes its place.
    fn compare(&mut self, own: Solution) -> Option<Solution> {
        let unit = (own.cost / self.trials.redundancy()).clamp(1.0, self.unit_variance());
        let excess = (own.cost - self.best.cost) / unit;
        if excess > CLEARLY || (excess > -CLEARLY && !self.are_apart(&own, &self.best)) {
            return None;
        }
        let meant = self.is_meant(&own.state);
        let is_better = excess <= -CLEARLY && (unit < BLUNDERED_VARIANCE || meant != Some(false));
        if is_better || meant.unwrap_or(excess < -TIE) {
            self.has_changed = true;
            return Some(std::mem::replace(&mut self.best, own));
        }
        let moved = self.moved(&own.state);
        let is_new = |other: &Solution| self.moved(&other.state) != moved;
        if meant.is_none() && self.rivals.iter().all(is_new) {
            self.rivals.push(own);
        }
        None
    }

    /// Whether the given starts are nearer to this state than to the best; `None` if they do not tell.
    pub fn is_meant(&self, state: &State) -> Option<bool> {
        let (mut along, mut whole) = (0.0, 0.0);
        for point in self.moved(state) {
            let (own, best) = (state.absolute(point), self.best.state.absolute(point));
            for axis in (0..3).filter(|&axis| self.trials.unknowns.columns[point][axis].is_some()) {
                if let Some(given) = self.trials.network.points[point].coordinate(axis) {
                    along += (given - best[axis]) * (own[axis] - best[axis]);
                    whole += (own[axis] - best[axis]).powi(2);
                }
            }
        }
        let is_told =
            whole > (MOVED * self.largest_move(state)).powi(2) && (along / whole - 0.5).abs() > OFF_MIDDLE;
        is_told.then_some(along > whole / 2.0)
    }

    /// Two minima have a ridge between them. In a free network one is first laid over the other.
    fn are_apart(&self, own: &Solution, other: &Solution) -> bool {
        let (network, unknowns) = (self.trials.network, self.trials.unknowns);
        let position = |state: &State, point: usize| {
            Position::new(state.coordinates[point][0], state.coordinates[point][1])
        };
        let in_plan: Vec<usize> =
            (0..network.points.len()).filter(|&point| unknowns.observed[point][0]).collect();
        let is_free =
            in_plan.iter().filter(|&&point| network.points[point].position_role == Role::Fixed).count() < 2;
        let pairs: Vec<(Position, Position)> = in_plan
            .iter()
            .map(|&point| (position(&own.state, point), position(&other.state, point)))
            .collect();
        let overlay = is_free.then(|| Similarity::between(&pairs));
        let mut halfway = other.state.clone();
        for (point, (coordinates, own)) in
            halfway.coordinates.iter_mut().zip(&own.state.coordinates).enumerate()
        {
            let at = Position::new(own[0], own[1]);
            let at = overlay
                .as_ref()
                .filter(|_| unknowns.observed[point][0])
                .map_or(at, |overlay| overlay.apply(at));
            *coordinates = [
                (coordinates[0] + at.re) / 2.0,
                (coordinates[1] + at.im) / 2.0,
                (coordinates[2] + own[2]) / 2.0,
            ];
        }
        let mut turned = halfway.clone();
        orient_sets(network, &mut turned);
        let ridge = self.trials.cost(&halfway).min(self.trials.cost(&turned));
        ridge.is_nan() || ridge > own.cost.max(other.cost) + self.unit_variance()
    }

    fn move_of(&self, state: &State, point: usize) -> f64 {
        let offset =
            crate::algebra::difference(&state.coordinates[point], &self.best.state.coordinates[point]);
        crate::algebra::dot(&offset, &offset).sqrt()
    }

    fn largest_move(&self, state: &State) -> f64 {
        (0..state.coordinates.len()).map(|point| self.move_of(state, point)).fold(0.0, f64::max)
    }

    fn moved(&self, state: &State) -> Vec<usize> {
        let least = MOVED * self.largest_move(state);
        (0..state.coordinates.len()).filter(|&point| self.move_of(state, point) > least).collect()
    }

    /// The smallest first. One that only combines earlier ones says nothing new.
    pub fn mirrors(&self) -> Vec<Mirror> {
        let mirror = |rival: &Solution| Mirror {
            points: self
                .moved(&rival.state)
                .into_iter()
                .map(|point| (point, rival.state.absolute(point)))
                .collect(),
        };
        let mut mirrors: Vec<Mirror> = self.rivals.iter().map(mirror).collect();
        mirrors.order_by_key(|mirror| mirror.points.len());
        let mut told = BTreeSet::new();
        mirrors.retain(|mirror| mirror.points.iter().filter(|&&(point, _)| told.insert(point)).count() > 0);
        // Beside a blunder nearly anything fits as well, and one such is warning enough.
        mirrors.truncate(if self.unit_variance() < BLUNDERED_VARIANCE { MOST_MIRRORS } else { 1 });
        mirrors
    }
}
