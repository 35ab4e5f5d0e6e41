//! The general search, for a part in which no point has two loci in any frame.
//!
//! A point is put anywhere on its one locus, and others follow from it. When a sight then misfits, all of them move
//! until it fits. Seeded tries from different guesses find the solutions, of which there may be several.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::Position;
use super::frames::Placing;
use super::layout::Layout;
use super::locus::{Locus, MISSED};
use crate::algebra::median;
use crate::sorting::Sorting;

/// The search ends after so many tries that fit best, which miss a solution that draws a twentieth of them once in
/// sixty times; or after the most.
const ENOUGH_HITS: usize = 80;
const MOST_TRIES: usize = 800;
/// A part that the plan alone does not fix has no end of solutions, and a few will do to start from.
const MOST_SOLUTIONS: usize = 12;
/// Parts of a typical line: solutions that are nearer are the same, and a line that is shorter has collapsed, which
/// makes any angle fit.
const SAME_PLACE: f64 = 0.02;
const COLLAPSED: f64 = 2e-3;
/// Radians. While the guesses are far off every misfit counts in full, short of a reversed ray.
const FAR_OFF: f64 = 0.3;

struct Solution {
    misfit: f64,
    placing: Placing,
}

/// The best first.
pub fn solutions(layout: &Layout, part: &[usize]) -> Vec<Placing> {
    let (line, mut random) = (typical_line(layout), Pcg32::seed_from_u64(1));
    let (mut found, mut hits) = (Vec::<Solution>::new(), 0);
    for _ in 0..MOST_TRIES {
        if hits == ENOUGH_HITS || layout.sights.is_spent() {
            break;
        }
        let least = found.first().map_or(f64::INFINITY, |best| best.misfit);
        let Some(own) = try_once(layout.clone(), part, line, least + MISSED, &mut random) else { continue };
        hits = if own.misfit < least - MISSED { 1 } else { hits + 1 };
        let is_same = |other: &Solution| {
            own.placing.iter().zip(&other.placing).all(|((_, a), (_, b))| (a - b).norm() < SAME_PLACE * line)
        };
        found.retain(|other| {
            !(is_same(other) && own.misfit < other.misfit) && other.misfit < own.misfit + MISSED
        });
        if !found.iter().any(is_same) {
            found.push(own);
            found.order_by(|a, b| a.misfit.total_cmp(&b.misfit));
            found.truncate(MOST_SOLUTIONS);
        }
    }
    found.into_iter().map(|solution| solution.placing).collect()
}

fn typical_line(layout: &Layout) -> f64 {
    let sights = layout.sights;
    let lengths = layout.positions.iter().flat_map(|(&point, here)| {
        sights.neighbours[point].iter().filter_map(move |&other| Some((layout.at(other)? - here).norm()))
    });
    let measured = sights.distances.iter().flatten().map(|&(_, length)| length);
    let first = layout.positions.values().next().copied().unwrap_or_default();
    let extent = || layout.positions.values().map(|other| (other - first).norm()).fold(0.0, f64::max);
    Some(median(lengths.chain(measured).collect()).unwrap_or_else(|| extent() / 2.0))
        .filter(|&line| line > 0.0)
        .unwrap_or(1e3)
}

/// `None` as soon as the misfit passes `bound`.
fn try_once(
    mut layout: Layout,
    part: &[usize],
    line: f64,
    bound: f64,
    random: &mut Pcg32,
) -> Option<Solution> {
    let (sights, mut placed) = (layout.sights, Vec::new());
    while placed.len() < part.len() {
        let front = part.iter().filter(|&&point| !layout.has(point) && layout.placed_neighbours(point) > 0);
        let (point, loci) = front
            .map(|&point| (point, layout.loci(point)))
            .max_by_key(|(_, loci)| (loci.len(), random.random::<u32>()))?;
        sights.spend_rows(part.len());
        let position = match layout.fix(point) {
            Some(fix) => fix.mirror.filter(|_| random.random()).unwrap_or(fix.position),
            None if loci.is_empty() => {
                let centre = sights.neighbours[point].iter().find_map(|&other| layout.at(other))?;
                Locus::Circle { centre, radius: line * (0.5 + random.random::<f64>()) }
                    .point_at(random.random(), line)
            }
            None => loci[random.random_range(0..loci.len())].point_at(random.random(), line),
        };
        layout.place(&[(point, position)]);
        placed.push(point);
        if loci.len() > 1 && layout.misfit(&[point]) > 0.1 * MISSED {
            layout.refine(&placed, FAR_OFF);
            if layout.misfit(&placed) > bound {
                return None;
            }
        }
    }
    layout.refine(part, sights.gross);
    let placing: Placing = part.iter().map(|&point| (point, layout.positions[&point])).collect();
    let is_sound = |&(point, here): &(usize, Position)| {
        let mut lengths = sights.neighbours[point]
            .iter()
            .filter_map(|&other| Some((layout.at(other)? - here).norm() / line));
        lengths.all(|length| (COLLAPSED..COLLAPSED.recip()).contains(&length))
    };
    let misfit = layout.misfit(part);
    (misfit <= bound && placing.iter().all(is_sound)).then_some(Solution { misfit, placing })
}
