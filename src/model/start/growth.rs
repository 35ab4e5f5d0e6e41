//! Grows a patch of placed points as far as there is no doubt, best-observed point first. Of two mirror positions one
//! is taken only if the next few points cannot be placed from the other.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use super::Position;
use super::layout::Layout;
use super::locus::MISSED;
use crate::sorting::Gathering;

/// Points placed on trial after a mirror position: enough to close the ring of triangles round a point.
const LOOK_AHEAD: usize = 7;
/// From distances alone errors grow from point to point, so the patch is refined whenever it has grown by this
/// factor, from so many points on.
const GROWTH_TO_REFINE: f64 = 1.4;
const FEWEST_TO_REFINE: usize = 12;

#[derive(Clone)]
pub struct Patch<'a> {
    pub layout: Layout<'a>,
    /// The points that it has placed itself.
    grown: Vec<usize>,
    refined_at: usize,
    queue: BinaryHeap<Waiting>,
    /// Points with two positions, and those of them that have gained a neighbour since they were last tried.
    undecided: BTreeSet<usize>,
    to_try: VecDeque<usize>,
}

/// Among equals the longest waiting goes first, which keeps the front compact.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    loci: usize,
    since: Reverse<usize>,
    point: usize,
}

impl<'a> Patch<'a> {
    pub fn new(layout: Layout<'a>, known: &[(usize, Position)]) -> Self {
        let (grown, queue, undecided, to_try) = Default::default();
        let mut patch = Self { layout, grown, refined_at: 0, queue, undecided, to_try };
        patch.place(known);
        patch.grown.clear();
        patch
    }

    pub fn place(&mut self, points: &[(usize, Position)]) {
        /// More loci than this make a point no surer.
        const PLENTY: usize = 6;
        let sights = self.layout.sights;
        let oriented = self.layout.place(points);
        self.grown.extend(points.iter().map(|&(point, _)| point));
        let targets =
            oriented.into_iter().flat_map(|bundle| &sights.bundles[bundle].rays).map(|(target, _)| target);
        let affected: BTreeSet<usize> = points
            .iter()
            .flat_map(|&(point, _)| &sights.neighbours[point])
            .chain(targets)
            .copied()
            .gathered();
        for point in affected.into_iter().filter(|&point| !self.layout.has(point)) {
            let (loci, since) =
                (self.layout.loci(point).len().min(PLENTY), Reverse(self.layout.positions.len()));
            self.queue.push(Waiting { loci, since, point });
        }
    }

    pub fn with(&self, points: &[(usize, Position)]) -> Self {
        self.layout.sights.spend_rows(self.layout.positions.len());
        let mut patch = self.clone();
        patch.place(points);
        patch
    }

    /// Places every point that has one position.
    pub fn spread(&mut self) {
        while let Some(Waiting { loci, point, .. }) = self.queue.pop() {
            if loci < 2 || self.layout.has(point) {
                continue;
            }
            match self.layout.fix(point) {
                Some(fix) if fix.mirror.is_none() => self.place(&[(point, fix.position)]),
                Some(_) => {
                    self.undecided.insert(point);
                    self.to_try.push_back(point);
                }
                None => {}
            }
            if self.refined_at > 0 {
                self.refine_if_due();
            }
        }
    }

    /// The points with two positions, if they are still to be placed.
    pub fn undecided(&self) -> impl Iterator<Item = usize> + '_ {
        self.undecided.iter().copied().filter(|&point| !self.layout.has(point))
    }

    /// Spreads, and makes each mirror choice that the next points settle. `is_wanted` says which are of interest.
    pub fn decide(&mut self, is_wanted: &dyn Fn(usize) -> bool) {
        let mut has_decided = true;
        loop {
            self.spread();
            if self.layout.sights.is_spent() {
                return;
            }
            // Points that are two steps away may have made a difference too.
            if self.to_try.is_empty() && std::mem::take(&mut has_decided) {
                self.to_try = self.undecided().filter(|&point| is_wanted(point)).collect();
            }
            let Some(point) = self.to_try.pop_front() else { return };
            if !self.layout.has(point)
                && let Some(position) = self.only_side(point)
            {
                self.place(&[(point, position)]);
                self.refined_at = self.refined_at.max(1);
                self.refine_if_due();
                has_decided = true;
            }
        }
    }

    /// Takes the likelier side at every choice, and returns the points of those choices.
    pub fn force(&mut self) -> Vec<usize> {
        let mut chosen = Vec::new();
        self.refined_at = self.refined_at.max(1);
        while let Some(point) = self.undecided.pop_first() {
            if let Some(fix) = self.layout.fix(point).filter(|_| !self.layout.has(point)) {
                self.place(&[(point, self.layout.sides(point, &fix)[0])]);
                self.spread();
                chosen.push(point);
            }
        }
        chosen
    }

    fn refine_if_due(&mut self) {
        let count = self.grown.len();
        if count >= FEWEST_TO_REFINE && count as f64 > GROWTH_TO_REFINE * self.refined_at as f64 {
            self.layout.refine(&self.grown, self.layout.sights.tolerance());
            self.refined_at = count;
        }
    }

    fn only_side(&mut self, point: usize) -> Option<Position> {
        let sides = self.layout.sides(point, &self.layout.fix(point)?);
        let [likely, unlikely] = sides[..] else { return sides.first().copied() };
        let mut reach = |position: Position, limit: usize| {
            look_ahead(&mut self.layout, &mut Vec::new(), (point, position), limit)
        };
        // The other side need only get past the point at which one side failed.
        match reach(unlikely, LOOK_AHEAD) {
            Some(failed_at) => reach(likely, failed_at).is_none().then_some(likely),
            None => reach(likely, LOOK_AHEAD).map(|_| unlikely),
        }
    }
}

/// Places a point on trial, and up to `limit` more round it. If every way of doing so misfits, it gives the most of
/// them that this took.
fn look_ahead(
    layout: &mut Layout,
    trail: &mut Vec<usize>,
    (point, position): (usize, Position),
    limit: usize,
) -> Option<usize> {
    if trail.len() >= limit {
        return None;
    }
    let oriented = layout.place(&[(point, position)]);
    trail.push(point);
    let failure = next_to_try(layout, trail).and_then(|next| match layout.fix(next) {
        Some(fix) if fix.cost < MISSED => {
            let mut sides = [fix.position].into_iter().chain(fix.mirror);
            sides.try_fold(0, |most, side| Some(look_ahead(layout, trail, (next, side), limit)?.max(most)))
        }
        _ => Some(trail.len()),
    });
    trail.pop();
    layout.remove(point, &oriented);
    failure
}

/// Of the neighbours of the points on trial, the first with the most placed neighbours. One that has just the two that
/// it needs, and leads nowhere, would tell nothing.
fn next_to_try(layout: &Layout, trail: &[usize]) -> Option<usize> {
    let neighbours = &layout.sights.neighbours;
    let (mut best, mut most) = (None, 0);
    for &point in trail.iter().flat_map(|&own| &neighbours[own]).filter(|&&point| !layout.has(point)) {
        let placed = layout.placed_neighbours(point);
        let has_rays = layout.sights.bundles_of(point).next().is_some();
        let loci = if has_rays { layout.loci(point).len() } else { placed * usize::from(layout.scaled) };
        if loci > most && (loci > 2 || (loci == 2 && placed < neighbours[point].len())) {
            (best, most) = (Some(point), loci);
        }
    }
    best
}
