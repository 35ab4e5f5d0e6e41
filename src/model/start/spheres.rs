//! Points fixed in space by slope distances alone: three spheres, with a fourth to choose the side.

use nalgebra::Vector3;

use super::Position;
use crate::network::{Kind, Network};

/// Parts of a length. Misfits that differ by less are equal, and by less than the second may be, once adjusted.
const TIE: f64 = 1e-4;
const RIVAL: f64 = 3e-3;

type Sphere = (Vector3<f64>, f64);

/// Places what it can, and returns the points whose mirror image fits as well; the upper one is taken,
/// except for the `reversed` point.
pub fn place(
    network: &Network,
    positions: &mut [Option<Position>],
    heights: &mut [Option<f64>],
    reversed: Option<usize>,
) -> Vec<usize> {
    let mut lines = vec![Vec::new(); positions.len()];
    let mut has_zenith = vec![false; positions.len()];
    for (_, observation) in network.used() {
        let ([from, to, _], [instrument, target]) = (observation.ends, observation.heights);
        if observation.kind == Kind::SlopeDistance {
            lines[to].push((from, instrument - target, observation.value));
            lines[from].push((to, target - instrument, observation.value));
        } else if observation.kind == Kind::Zenith {
            (has_zenith[from], has_zenith[to]) = (true, true);
        }
    }
    let mut ambiguous = Vec::new();
    let mut pending: Vec<usize> =
        (0..positions.len()).rev().filter(|&point| lines[point].len() >= 3).collect();
    while let Some(point) = pending.pop() {
        if heights[point].is_some() || has_zenith[point] {
            continue;
        }
        let sphere = |&(other, lift, radius): &(usize, f64, f64)| {
            Some((Vector3::new(positions[other]?.re, positions[other]?.im, heights[other]? + lift), radius))
        };
        let spheres: Vec<Sphere> = lines[point].iter().filter_map(sphere).take(7).collect();
        let misfit = |at: &Vector3<f64>| {
            spheres.iter().map(|(centre, r)| ((at - centre).norm() / r - 1.0).abs()).sum::<f64>()
        };
        let count = spheres.len();
        let triples = (0..count).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k])));
        let best = triples
            .filter_map(|triple| crossings(triple.map(|index| spheres[index])))
            .min_by(|a, b| misfit(&a[0]).min(misfit(&a[1])).total_cmp(&misfit(&b[0]).min(misfit(&b[1]))));
        let Some([upper, lower]) = best else { continue };
        let lead = misfit(&upper) - misfit(&lower);
        if lead.abs() < RIVAL {
            ambiguous.push(point);
        }
        let chosen = if (lead >= TIE) != (reversed == Some(point)) { lower } else { upper };
        positions[point].get_or_insert(Position::new(chosen.x, chosen.y));
        heights[point] = Some(chosen.z);
        pending.extend(lines[point].iter().map(|line| line.0));
    }
    ambiguous
}

/// The upper and the lower common point, unless the centres are in line.
fn crossings([(a, r), (b, s), (c, t)]: [Sphere; 3]) -> Option<[Vector3<f64>; 2]> {
    let along = (b - a).try_normalize(1e-6)?;
    let (base, third_along) = ((b - a).norm(), along.dot(&(c - a)));
    let across = (c - a - along * third_along).try_normalize(1e-3 * base)?;
    let x = (r * r - s * s + base * base) / (2.0 * base);
    let y = (r * r - t * t + (c - a).norm_squared() - 2.0 * third_along * x) / (2.0 * across.dot(&(c - a)));
    let normal = along.cross(&across);
    let up = normal * normal.z.signum() * (r * r - x * x - y * y).max(1e-8 * r * r).sqrt();
    let foot = a + along * x + across * y;
    Some([foot + up, foot - up])
}
