//! A part that the control does not reach directly is grown in a frame of its own, and then fitted to the points that
//! both have.

use std::collections::BTreeSet;

use super::Position;
use super::growth::Patch;
use super::layout::{Layout, unit};
use crate::sorting::{Gathering, Sorting};

/// Lines from one point on which a frame is tried.
const SEEDS_PER_POINT: usize = 4;
/// The length of the first line of a frame that has no scale.
const ARBITRARY_LENGTH: f64 = 1e3;
/// Ways of mirroring the parts of one frame that are followed up.
const MOST_WAYS: usize = 64;

/// New points with their positions.
pub type Placing = Vec<(usize, Position)>;

/// From the first frame that reaches enough of `main` with no choice on the way.
pub fn sure(main: &Layout, part: &[usize]) -> Option<Placing> {
    // Without rays no third point follows from two, and only a free network starts with just two.
    let has_rays = |point: usize| {
        main.sights.neighbours[point].iter().any(|&near| !main.sights.bundles_at[near].is_empty())
    };
    let can_grow = |&point: &usize| {
        main.positions.len() < 2 || !main.sights.bundles_at[point].is_empty() || has_rays(point)
    };
    let seeds: Vec<usize> = part.iter().copied().filter(can_grow).collect();
    try_seeds(main, &seeds, &mut |mut local, reached| {
        local.spread();
        note(reached, &local.layout);
        adopt(main, &local.layout)
    })
}

/// The same where mirror choices are needed: each way to make them. The second value is whether that is all of them.
pub fn with_choices(main: &Layout, part: &[usize]) -> Option<(Vec<Placing>, bool)> {
    try_seeds(main, part, &mut |local, reached| {
        let (mut ways, mut waiting) = (Vec::new(), vec![local]);
        // Lengths alone fit a frame and its mirror image alike, so only one of the two is grown.
        let has_no_hand = main.sights.bundles.is_empty();
        while let Some(mut local) = waiting.pop() {
            local.decide(&|_| true);
            if main.sights.is_spent() {
                local.force();
            }
            let layout = &local.layout;
            if let Some(placing) = adopt(main, layout) {
                ways.push(placing);
                ways.extend(has_no_hand.then(|| adopt(main, &mirrored(layout))).flatten());
                if ways.len() >= MOST_WAYS || main.sights.is_spent() {
                    break;
                }
            } else if let Some((point, fix)) =
                towards_control(main, &local).and_then(|point| Some((point, layout.fix(point)?)))
            {
                let sides = layout.sides(point, &fix);
                let tried = if has_no_hand && layout.positions.len() == 2 { &sides[..1] } else { &sides[..] };
                waiting.extend(tried.iter().rev().map(|&side| local.with(&[(point, side)])));
            } else if ways.is_empty() {
                // The other choices would reach no farther.
                note(reached, layout);
                return None;
            }
        }
        Some((ways, waiting.is_empty() && !main.sights.is_spent())).filter(|(ways, _)| !ways.is_empty())
    })
}

fn mirrored<'a>(layout: &Layout<'a>) -> Layout<'a> {
    let mut mirrored = layout.clone();
    mirrored.positions.values_mut().for_each(|position| *position = position.conj());
    mirrored
}

/// A point with two positions that is of `main`, or from which a point of `main` may yet be reached.
fn towards_control(main: &Layout, local: &Patch) -> Option<usize> {
    let all: Vec<usize> = (0..main.sights.neighbours.len()).collect();
    main.sights.spend_rows(all.len());
    let parts = local.layout.parts(&all).into_iter().filter(|part| part.iter().any(|&point| main.has(point)));
    let leading: BTreeSet<usize> = parts.flatten().gathered();
    local.undecided().filter(|point| leading.contains(point)).min_by_key(|&point| !main.has(point))
}

/// Another seed among the same points would grow no farther.
fn note(reached: &mut BTreeSet<usize>, local: &Layout) {
    reached.extend(local.positions.keys().filter(|_| local.positions.len() > 2));
}

/// Frames on lines from unplaced points, those with a scale first, until `grow` makes something of one.
fn try_seeds<'a, T>(
    main: &Layout<'a>,
    points: &[usize],
    grow: &mut dyn FnMut(Patch<'a>, &mut BTreeSet<usize>) -> Option<T>,
) -> Option<T> {
    let sights = main.sights;
    for scaled in [true, false] {
        let mut reached = BTreeSet::new();
        for &seed in points.iter().filter(|&&point| !main.has(point)) {
            let rays = sights.bundles_at[seed].iter().flat_map(|&bundle| &sights.bundles[bundle].rays);
            let mut lines: Vec<(usize, f64)> = match scaled {
                true => sights.distances[seed].clone(),
                false => rays.map(|&(target, _)| (target, ARBITRARY_LENGTH)).collect(),
            };
            lines.order_by_key(|&(other, _)| sights.bundles_at[other].is_empty());
            for (other, length) in lines.into_iter().take(SEEDS_PER_POINT) {
                if reached.contains(&seed) && reached.contains(&other) {
                    continue;
                }
                let line = [(seed, Position::default()), (other, Position::from(length))];
                if let Some(outcome) =
                    grow(Patch::new(Layout::new(sights, false, scaled), &line), &mut reached)
                {
                    return Some(outcome);
                }
            }
        }
    }
    None
}

fn adopt(main: &Layout, local: &Layout) -> Option<Placing> {
    let common: Vec<(Position, Position)> =
        local.positions.iter().filter_map(|(&point, &there)| Some((there, main.at(point)?))).collect();
    let azimuth_turn = || {
        let mut absolute =
            local.orientations.iter().filter(|(bundle, _)| main.sights.bundles[**bundle].absolute);
        absolute.next().map(|(_, &orientation)| unit(-orientation))
    };
    // With fewer than two known points the network is free, and any placing of its first part will do.
    let is_free = main.positions.len() == common.len() && (local.positions.len() > 2 || local.scaled);
    let any_turn = || azimuth_turn().unwrap_or(1.0.into()) * scale_of(local);
    let similarity = match common[..] {
        [] if is_free => {
            Similarity { from: Position::default(), to: Position::default(), factor: any_turn() }
        }
        [(from, to)] if is_free => Similarity { from, to, factor: any_turn() },
        [(from, to)] if local.scaled => Similarity { from, to, factor: azimuth_turn()? },
        [] | [_] => return None,
        _ => Similarity::between(&common),
    };
    let new = local.positions.iter().filter(|&(&point, _)| !main.has(point));
    similarity
        .factor
        .norm()
        .is_normal()
        .then(|| new.map(|(&point, &there)| (point, similarity.apply(there))).collect())
}

/// Metres in a frame's unit, by any distance between two of its points.
fn scale_of(local: &Layout) -> f64 {
    let mut scales = local.positions.iter().filter(|_| !local.scaled).flat_map(|(&point, here)| {
        local.sights.distances[point]
            .iter()
            .filter_map(move |&(other, length)| Some(length / (local.at(other)? - here).norm()))
    });
    scales.next().unwrap_or(1.0)
}

pub struct Similarity {
    from: Position,
    to: Position,
    pub factor: Position,
}

impl Similarity {
    /// By least squares, from the first of each pair to the second.
    pub fn between(pairs: &[(Position, Position)]) -> Self {
        let from = pairs.iter().map(|(from, _)| from).sum::<Position>() / pairs.len() as f64;
        let to = pairs.iter().map(|(_, to)| to).sum::<Position>() / pairs.len() as f64;
        let product: Position = pairs.iter().map(|(a, b)| (b - to) * (a - from).conj()).sum();
        Self { from, to, factor: product / pairs.iter().map(|(a, _)| (a - from).norm_sqr()).sum::<f64>() }
    }

    pub fn apply(&self, position: Position) -> Position {
        self.to + self.factor * (position - self.from)
    }
}
