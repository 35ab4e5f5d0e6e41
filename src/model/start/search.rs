//! Positions in plan. Where growth stalls, each way to go on is followed to its end, and the one that fits best is kept.
//! Parts that have no bearing on one another are searched apart, so their choices add up and do not multiply.

use super::frames::{self, Placing};
use super::growth::Patch;
use super::layout::Layout;
use super::sights::Sights;
use super::{Position, guesses};
use crate::sorting::Sorting;

/// A way that grossly misses less than one sight more than the best is a rival, for an adjustment to judge.
const RIVAL: f64 = 0.9;
/// A point left unplaced is worse than any misfit of its sights.
const UNPLACED: f64 = 1e3;
/// Choices within choices, which are on the stack.
const DEEPEST: usize = 60;

#[derive(Default)]
pub struct Doubts {
    /// Other positions for some points, which may fit as well.
    pub rivals: Vec<Placing>,
    /// Points whose other position there was no time to follow up.
    pub unexplored: Vec<usize>,
    /// Points that rest on guesses, so that a better solution may have been missed.
    pub guessed: Vec<usize>,
}

impl Doubts {
    pub fn extend(&mut self, other: Self) {
        self.rivals.extend(other.rivals);
        self.unexplored.extend(other.unexplored);
        self.guessed.extend(other.guessed);
    }
}

pub struct Grown {
    pub positions: Vec<Option<Position>>,
    pub doubts: Doubts,
}

pub fn grow(sights: &Sights, known: &[Option<Position>], may_guess: bool) -> Grown {
    let placed: Placing =
        known.iter().enumerate().filter_map(|(point, position)| Some((point, (*position)?))).collect();
    let all: Vec<usize> = (0..known.len()).filter(|&point| !sights.neighbours[point].is_empty()).collect();
    let mut patch = Patch::new(Layout::new(sights, true, true), &placed);
    settle(&mut patch, &all);
    let Way { patch, doubts, .. } = Search { may_guess, depth: 0 }.finish(patch, &all);
    Grown { positions: (0..known.len()).map(|point| patch.layout.at(point)).collect(), doubts }
}

/// Places what needs no choice, among these points in ascending order.
fn settle(patch: &mut Patch, points: &[usize]) {
    loop {
        patch.spread();
        if let Some(placing) = frames::sure(&patch.layout, points) {
            patch.place(&placing);
            continue;
        }
        let before = patch.layout.positions.len();
        patch.decide(&|point| points.binary_search(&point).is_ok());
        if patch.layout.positions.len() == before {
            return;
        }
    }
}

struct Way<'a> {
    patch: Patch<'a>,
    doubts: Doubts,
    cost: f64,
}

#[derive(Clone, Copy)]
struct Search {
    may_guess: bool,
    depth: usize,
}

impl Search {
    fn finish<'a>(self, mut patch: Patch<'a>, points: &[usize]) -> Way<'a> {
        let (mut doubts, mut waiting) = (Doubts::default(), patch.layout.parts(points));
        while let Some(part) = waiting.pop() {
            let sights = patch.layout.sights;
            if sights.is_spent() {
                doubts.unexplored.extend(patch.force());
                settle(&mut patch, &part);
                let left = patch.layout.parts(&part);
                if left != [part.as_slice()] {
                    waiting.extend(left);
                    continue;
                }
            }
            let ways = self.ways_on(&patch, &part, &mut doubts);
            let Some(first) = ways.first() else { continue };
            if ways.len() == 1 || sights.is_spent() || self.depth == DEEPEST {
                doubts.unexplored.extend(first.first().filter(|_| ways.len() > 1).map(|&(point, _)| point));
                patch.place(first);
                settle(&mut patch, &part);
                waiting.extend(patch.layout.parts(&part));
            } else if let Some(best) = self.best_of(&patch, &ways, &part) {
                patch = best.patch;
                doubts.extend(best.doubts);
            }
        }
        let unplaced = points.iter().filter(|&&point| !patch.layout.has(point)).count();
        let cost =
            if self.depth == 0 { 0.0 } else { patch.layout.misfit(points) + UNPLACED * unplaced as f64 };
        Way { patch, doubts, cost }
    }

    /// The likeliest first.
    fn ways_on(self, patch: &Patch, part: &[usize], doubts: &mut Doubts) -> Vec<Placing> {
        let layout = &patch.layout;
        let undecided = patch.undecided().filter(|point| part.binary_search(point).is_ok());
        if let Some((point, fix)) = undecided.into_iter().find_map(|point| Some((point, layout.fix(point)?)))
        {
            return layout.sides(point, &fix).into_iter().map(|side| vec![(point, side)]).collect();
        }
        if let Some((ways, is_complete)) = frames::with_choices(layout, part) {
            doubts.unexplored.extend(part.iter().filter(|_| !is_complete));
            return ways;
        }
        let ways = if self.may_guess { guesses::solutions(layout, part) } else { Vec::new() };
        doubts.guessed.extend(part.iter().filter(|_| !ways.is_empty()));
        ways
    }

    fn best_of<'a>(self, patch: &Patch<'a>, ways: &[Placing], part: &[usize]) -> Option<Way<'a>> {
        let begin = |placing: &Placing| {
            let mut patch = patch.with(placing);
            settle(&mut patch, part);
            (patch.layout.misfit(part), patch)
        };
        // Rounding must not put a less likely way first.
        let rank = |cost: f64| (cost / (0.1 * RIVAL)) as usize;
        let mut begun: Vec<(f64, Patch)> = ways.iter().map(begin).collect();
        begun.order_by_key(|&(misfit, _)| rank(misfit));
        let (mut finished, mut least) = (Vec::new(), f64::INFINITY);
        for (misfit, patch) in begun {
            if misfit < least + RIVAL {
                let way = Self { depth: self.depth + 1, ..self }.finish(patch, part);
                least = least.min(way.cost);
                finished.push(way);
            }
        }
        finished.order_by_key(|way| rank(way.cost - least));
        let mut finished = finished.into_iter().filter(|way| way.cost < least + RIVAL);
        let mut best = finished.next()?;
        for other in finished {
            let own = part.iter().filter_map(|&point| Some((point, other.patch.layout.at(point)?)));
            let own: Placing = own.collect();
            // Its own rivals are changes to it, not to the best.
            let varied = other.doubts.rivals.into_iter().map(|rival| [own.clone(), rival].concat());
            best.doubts.rivals.extend([own.clone()].into_iter().chain(varied));
        }
        Some(best)
    }
}
