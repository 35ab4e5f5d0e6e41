//! Starting coordinates: found for the points that have none, and checked for those that have.
//!
//! | File | Job |
//! |---|---|
//! | `sights`, `locus`, `layout` | The observations as rays and lengths, and one point's place from them |
//! | `growth`, `frames`, `guesses` | More points: while there is no doubt, in a frame of their own, and by a general search |
//! | `search`, `spheres`, `heights`, `draft` | All of them, with the other solutions that may fit |
//! | `height_mirrors`, `judge` | The choice among solutions, by the adjustments of `trial` and `damped` |
//! | `curved` | The same on the ellipsoid, by way of its plane |

mod assembly;
mod curved;
mod damped;
mod draft;
mod frames;
mod growth;
mod guesses;
mod height_mirrors;
mod heights;
mod judge;
mod layout;
mod locus;
mod search;
mod sights;
mod spheres;
mod trial;

use nalgebra::Complex;

use self::assembly::{circular_median, orient_sets};
use self::draft::Draft;
use self::height_mirrors::LooseHeights;
use self::judge::{Change, Judge};
use self::trial::Trials;
use super::fit::{FAIR_MU, relative_misfit};
use super::{State, Unknowns, equation, levelled};
use crate::diagnostic::{Diagnostic, Fault};
use crate::network::units::{RHO, wrap};
use crate::network::{Kind, Network, Observation, Point, Role};

/// North + i·east, so that the argument is the azimuth.
pub type Position = Complex<f64>;

/// A misfit of this part of a line's length is no measuring error, yet the adjustment converges from it.
const GROSS: f64 = 0.01;
/// From a misfit of this part it may not.
const ASTRAY: f64 = 0.1;
/// Angles that are named as reversed.
const MOST_REVERSED: usize = 20;
const ASTRAY_FOR_EACH_REVERSED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// For trying many variants of a network: twenty growths of a small one, and no adjustment.
    Quick,
    Usual,
    Guessing,
}

impl Effort {
    /// Observations visited over all repeated growths.
    fn retry_budget(self) -> usize {
        if self == Self::Quick { 2_000 } else { 60_000 }
    }

    /// In rows of equations, of which some millions take a second.
    fn search_budget(self, network: &Network) -> usize {
        let (least, per_observation) = match self {
            Self::Quick => (20_000, 100),
            Self::Usual => (600_000, 1_000),
            Self::Guessing => (3_000_000, 1_000),
        };
        least + per_observation * network.observations.len()
    }
}

/// Another solution that fits as well: the points that stand elsewhere in it, with their coordinates.
#[derive(Clone, Debug)]
pub struct Mirror {
    pub points: Vec<(usize, [f64; 3])>,
}

pub struct Start {
    pub state: State,
    /// Points that could not be placed; they stand at arbitrary spots.
    pub unplaced: Vec<usize>,
    pub mirrors: Vec<Mirror>,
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

/// Given coordinates are kept unless ones found afresh fit better, as when new angles are pasted over an old figure.
pub fn find(network: &Network, unknowns: &Unknowns) -> Start {
    find_within(network, unknowns, Effort::Usual)
}

/// The same, giving up sooner on a network that misfits.
pub fn find_quickly(network: &Network, unknowns: &Unknowns) -> Start {
    find_within(network, unknowns, Effort::Quick)
}

/// The same, with a general search for the points that `find` leaves unplaced. It would place loose ones anywhere.
pub fn find_by_guessing(network: &Network, unknowns: &Unknowns) -> Start {
    find_within(network, unknowns, Effort::Guessing)
}

/// The state near to `start` in which most of the observations agree, whatever the others say.
pub fn consensus(network: &Network, unknowns: &Unknowns, start: &State) -> State {
    let mut state = start.clone();
    Trials::new(network, unknowns).consensus(&mut state);
    state
}

fn find_within(network: &Network, unknowns: &Unknowns, effort: Effort) -> Start {
    curved::start(network, unknowns, |flat| {
        levelled::start(flat, unknowns, |network| find_without_spans(network, unknowns, effort))
    })
}

fn find_without_spans(network: &Network, unknowns: &Unknowns, effort: Effort) -> Start {
    let finder = Finder { network, unknowns, effort };
    let draft = Draft::new(network, unknowns, |_| true, effort);
    if network.design || !draft.unplaced.is_empty() {
        return Start {
            state: draft.state,
            unplaced: draft.unplaced,
            mirrors: Vec::new(),
            warnings: Vec::new(),
        };
    }
    let astray = finder.astray(&draft.state);
    let mut reversed = if astray > 0 { finder.reversed_angles(&draft.state) } else { Vec::new() };
    // Among stale starts an angle here and there looks reversed by chance.
    reversed.truncate(if ASTRAY_FOR_EACH_REVERSED * reversed.len() < astray { 0 } else { MOST_REVERSED });
    let may_replace = reversed.is_empty() && finder.has_replaceable_starts();
    let afresh_with = |effort: Effort| {
        let afresh = may_replace.then(|| Draft::new(network, unknowns, is_control, effort));
        afresh.filter(|afresh| afresh.unplaced.is_empty())
    };
    let afresh = || afresh_with(effort);
    let mut start = match (astray > 0).then(afresh) {
        Some(Some(afresh)) if afresh.is_sure() && finder.astray(&afresh.state) < astray => {
            let mut start = finder.judged(afresh, None);
            start.warnings.push(Fault::StartReplaced.into());
            start
        }
        Some(Some(afresh)) => finder.judged(draft, Some(Box::new(|| Some(afresh)))),
        Some(None) if may_replace && effort == Effort::Usual => {
            finder.judged(draft, Some(Box::new(|| afresh_with(Effort::Guessing))))
        }
        None if may_replace && finder.has_start_among_lengths() => {
            finder.judged(draft, Some(Box::new(afresh)))
        }
        Some(None) | None => finder.judged(draft, None),
    };
    start.warnings.extend(reversed);
    start
}

fn is_control(point: &Point) -> bool {
    point.position_role == Role::Fixed
}

struct Finder<'a> {
    network: &'a Network,
    unknowns: &'a Unknowns,
    effort: Effort,
}

/// Coordinates found without the given starts.
type Afresh<'a> = Box<dyn FnOnce() -> Option<Draft> + 'a>;

impl Finder<'_> {
    fn in_plan(&self) -> impl Iterator<Item = &Observation> {
        self.network.used().map(|(_, own)| own).filter(|own| own.kind.axes() == (0..2))
    }

    fn astray(&self, state: &State) -> usize {
        self.in_plan().filter(|own| relative_misfit(own, state) > ASTRAY).count()
    }

    fn reversed_angles(&self, state: &State) -> Vec<Diagnostic> {
        let other_way_round = |angle: &&Observation| {
            let computed = equation::value(angle, state);
            angle.kind == Kind::Angle
                && wrap(computed + angle.value).abs() < 0.1 * wrap(computed - angle.value).abs() - GROSS * RHO
        };
        let warning = |angle: &Observation| {
            Fault::AngleReversed { points: self.network.names(angle.points().to_vec()) }.at(angle.line)
        };
        self.in_plan().filter(other_way_round).map(warning).collect()
    }

    fn has_start(&self, point: usize) -> bool {
        self.unknowns.columns[point][0].is_some() && self.network.points[point].position.is_some()
    }

    /// With less control the starts are the datum.
    fn has_replaceable_starts(&self) -> bool {
        let points = &self.network.points;
        (0..points.len()).any(|point| self.has_start(point))
            && points.iter().filter(|point| is_control(point)).count() >= 2
    }

    /// Only where lengths alone hold a point can a start that nearly fits be on the wrong side.
    fn has_start_among_lengths(&self) -> bool {
        let mut is_sighted = vec![false; self.network.points.len()];
        for observation in self.in_plan().filter(|own| !own.kind.is_length()) {
            observation.points().iter().for_each(|&point| is_sighted[point] = true);
        }
        (0..is_sighted.len()).any(|point| !is_sighted[point] && self.has_start(point))
    }

    /// The draft as it is, unless another solution is better. `afresh` is looked at only if the draft fits poorly.
    fn judged(&self, draft: Draft, afresh: Option<Afresh>) -> Start {
        let (network, mut heights) = (self.network, LooseHeights::find(self.network, self.unknowns));
        if self.effort == Effort::Quick || (draft.is_sure() && heights.is_none() && afresh.is_none()) {
            return Start {
                state: draft.state,
                unplaced: Vec::new(),
                mirrors: Vec::new(),
                warnings: Vec::new(),
            };
        }
        let Draft { state, mut changes, mut unexplored, mut guessed, .. } = draft;
        let trials = Trials::new(network, self.unknowns);
        let mut judge = Judge::new(&trials, state.clone(), self.effort.search_budget(network));
        let first = judge.best.state.clone();
        let is_astray = afresh.is_some() && self.astray(&judge.best.state) < self.astray(&state);
        let mut other_doubts = None;
        if let Some(afresh) = afresh.filter(|_| judge.fits_poorly()).and_then(|afresh| afresh()) {
            changes.push(judge::change_to(&afresh.state, trials.all_points()));
            changes.extend(afresh.changes);
            other_doubts = Some((afresh.unexplored, afresh.guessed));
        }
        guessed.extend(heights.iter().flat_map(LooseHeights::guessed));
        let mut of_heights =
            |state: &State| -> Vec<Change> { heights.as_mut().map_or(Vec::new(), |own| own.changes(state)) };
        judge.weigh(changes, &mut of_heights);
        if let Some((other_unexplored, other_guessed)) = other_doubts.filter(|_| judge.has_changed) {
            unexplored.extend(other_unexplored);
            guessed.extend(other_guessed);
        }

        let mirrors = judge.mirrors();
        let is_replaced = judge.has_changed && mirrors.is_empty() && judge.is_meant(&first) == Some(true);
        let mut warnings: Vec<Diagnostic> = mirrors
            .iter()
            .map(|mirror| self.mirror_choice(mirror.points.iter().map(|&(point, _)| point)))
            .collect();
        unexplored.extend(judge.untried.iter().filter(|&&point| !self.has_start(point)));
        if judge.unit_variance() > FAIR_MU * FAIR_MU && !(guessed.is_empty() && unexplored.is_empty()) {
            warnings.push(
                Fault::StartDoubtful { points: self.names(guessed.into_iter().chain(unexplored)) }.into(),
            );
        } else if !unexplored.is_empty() {
            warnings.push(self.mirror_choice(unexplored));
        }
        warnings.extend(is_replaced.then(|| Fault::StartReplaced.into()));
        // The draft leaves corrections to show in the working, but it must be sure to lead to the same solution.
        let has_heights =
            |own: &LooseHeights| own.points().all(|point| network.points[point].height.is_some());
        let keeps_draft = !judge.has_changed && !is_astray && heights.as_ref().is_none_or(has_heights);
        Start {
            state: if keeps_draft { state } else { judge.best.state },
            unplaced: Vec::new(),
            mirrors,
            warnings,
        }
    }

    fn names(&self, points: impl IntoIterator<Item = usize>) -> Vec<String> {
        self.network.names(points.into_iter().collect::<std::collections::BTreeSet<usize>>())
    }

    fn mirror_choice(&self, points: impl IntoIterator<Item = usize>) -> Diagnostic {
        Fault::MirrorChoice { points: self.names(points) }.into()
    }
}
