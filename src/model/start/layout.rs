//! Points that are placed relative to one another, and what their sights say of the others.

use std::collections::{BTreeMap, BTreeSet};

use super::damped::Fitting;
use super::locus::{self, Fix, Locus};
use super::sights::Sights;
use super::{GROSS, Position, circular_median};
use crate::algebra::SparseRows;
use crate::model::Linearised;
use crate::network::units::{HALF_TURN, RHO};
use crate::sorting::{Gathering, Sorting};

#[derive(Clone)]
pub struct Layout<'a> {
    pub sights: &'a Sights,
    pub positions: BTreeMap<usize, Position>,
    /// By bundle, in arcseconds.
    pub orientations: BTreeMap<usize, f64>,
    /// Its x axis points north, so azimuths apply.
    pub oriented: bool,
    /// Its unit is the metre, so distances apply.
    pub scaled: bool,
}

/// A ray or a distance between two placed points.
struct Tie {
    ends: [usize; 2],
    /// A reading in this bundle, or else a length.
    bundle: Option<usize>,
    value: f64,
}

pub fn unit(arcseconds: f64) -> Position {
    Position::from_polar(1.0, arcseconds / RHO)
}

impl<'a> Layout<'a> {
    pub fn new(sights: &'a Sights, oriented: bool, scaled: bool) -> Self {
        Self { sights, positions: BTreeMap::new(), orientations: BTreeMap::new(), oriented, scaled }
    }

    pub fn at(&self, point: usize) -> Option<Position> {
        self.positions.get(&point).copied()
    }

    pub fn has(&self, point: usize) -> bool {
        self.positions.contains_key(&point)
    }

    /// Returns the bundles that this has oriented.
    pub fn place(&mut self, points: &[(usize, Position)]) -> Vec<usize> {
        self.positions.extend(points.iter().copied());
        let (sights, mut oriented) = (self.sights, Vec::new());
        for bundle in points.iter().flat_map(|&(point, _)| sights.bundles_of(point)) {
            if self.has(sights.bundles[bundle].station)
                && !self.orientations.contains_key(&bundle)
                && let Some(orientation) = self.orient(bundle)
            {
                self.orientations.insert(bundle, orientation);
                oriented.push(bundle);
            }
        }
        oriented
    }

    /// Undoes the last `place`.
    pub fn remove(&mut self, point: usize, oriented: &[usize]) {
        self.positions.remove(&point);
        for bundle in oriented {
            self.orientations.remove(bundle);
        }
    }

    /// Azimuths carried along reciprocal sights where there are any: errors of position then do not turn them.
    fn orient(&self, index: usize) -> Option<f64> {
        let bundle = &self.sights.bundles[index];
        if bundle.absolute && self.oriented {
            return Some(0.0);
        }
        let mut carried = Vec::new();
        for &(other, back) in &self.sights.seen_by[bundle.station] {
            let Some(orientation) = self.orientations.get(&other) else { continue };
            let fore = bundle.rays.iter().find(|ray| ray.0 == self.sights.bundles[other].station);
            carried.extend(fore.map(|fore| orientation + back + HALF_TURN - fore.1));
        }
        let Some(station) = self.at(bundle.station) else { return circular_median(&carried) };
        let from_position =
            |&(target, reading): &(usize, f64)| Some((self.at(target)? - station).arg() * RHO - reading);
        let all: Vec<f64> =
            carried.iter().copied().chain(bundle.rays.iter().filter_map(from_position)).collect();
        let consensus = circular_median(&all)?;
        carried.retain(|&angle| (unit(angle) - unit(consensus)).norm() < GROSS);
        Some(circular_median(&carried).unwrap_or(consensus))
    }

    pub fn loci(&self, point: usize) -> Vec<Locus> {
        let (mut rays, mut arcs) = (Vec::new(), Vec::new());
        let mut sighted = Vec::new();
        for &(bundle, reading) in &self.sights.seen_by[point] {
            let station = self.sights.bundles[bundle].station;
            if let (Some(orientation), Some(origin)) = (self.orientations.get(&bundle), self.at(station)) {
                rays.push(Locus::Ray { origin, heading: unit(orientation + reading) });
                sighted.push(station);
            }
        }
        for &bundle in &self.sights.bundles_at[point] {
            let placed = self.sights.bundles[bundle]
                .rays
                .iter()
                .filter_map(|&(t, reading)| Some((t, self.at(t)?, reading)));
            let placed: Vec<(usize, Position, f64)> = placed.collect();
            if let Some(orientation) = self.orient(bundle) {
                let back = placed.iter().filter(|(target, ..)| !sighted.contains(target));
                rays.extend(back.map(|&(_, origin, reading)| Locus::Ray {
                    origin,
                    heading: -unit(orientation + reading),
                }));
            } else {
                let sides = if placed.len() > 3 { placed.len() } else { placed.len().saturating_sub(1) };
                arcs.extend((0..sides).map(|k| {
                    let (from, to) = (placed[k], placed[(k + 1) % placed.len()]);
                    Locus::Arc { from: from.1, to: to.1, turn: unit(to.2 - from.2) }
                }));
            }
        }
        let distances = self.sights.distances[point].iter().filter(|_| self.scaled);
        let circles =
            distances.filter_map(|&(other, radius)| Some(Locus::Circle { centre: self.at(other)?, radius }));
        // Interleaved, so that the few that get paired include every sort.
        let mut loci: Vec<(usize, Locus)> = rays
            .into_iter()
            .enumerate()
            .chain(circles.enumerate())
            .chain(arcs.into_iter().enumerate())
            .collect();
        loci.order_by_key(|locus| locus.0);
        loci.into_iter().map(|locus| locus.1).collect()
    }

    pub fn fix(&self, point: usize) -> Option<Fix> {
        self.sights.spend(1);
        locus::fix(&self.loci(point), self.sights.gross)
    }

    /// Both places of a point, first the one away from the placed points nearby, as triangles seldom overlap.
    pub fn sides(&self, point: usize, fix: &Fix) -> Vec<Position> {
        let Some(mirror) = fix.mirror else { return vec![fix.position] };
        let anchors = self.sights.neighbours[point].iter().filter(|&&anchor| self.has(anchor));
        let nearby: Vec<Position> = anchors
            .flat_map(|&anchor| &self.sights.neighbours[anchor])
            .filter_map(|&near| self.at(near))
            .collect();
        let room = |at: Position| nearby.iter().map(|other| (at - other).norm_sqr().sqrt()).sum::<f64>();
        if room(mirror) > room(fix.position) * (1.0 + 1e-3) {
            vec![mirror, fix.position]
        } else {
            vec![fix.position, mirror]
        }
    }

    pub fn placed_neighbours(&self, point: usize) -> usize {
        self.sights.neighbours[point].iter().filter(|&&other| self.has(other)).count()
    }

    /// The distances of these points, and every ray of the bundles that they are in.
    fn ties(&self, points: &[usize]) -> Vec<Tie> {
        let own: BTreeSet<usize> = points.iter().copied().filter(|&point| self.has(point)).gathered();
        let bundles: BTreeSet<usize> = own.iter().flat_map(|&point| self.sights.bundles_of(point)).gathered();
        let mut ties = Vec::new();
        for index in bundles.into_iter().filter(|bundle| self.orientations.contains_key(bundle)) {
            let bundle = &self.sights.bundles[index];
            let tie = |&(target, value): &(usize, f64)| Tie {
                ends: [bundle.station, target],
                bundle: Some(index),
                value,
            };
            ties.extend(bundle.rays.iter().map(tie));
        }
        for &point in own.iter().filter(|_| self.scaled) {
            let once = self.sights.distances[point]
                .iter()
                .filter(|(other, _)| *other < point || !own.contains(other));
            ties.extend(once.map(|&(other, value)| Tie { ends: [point, other], bundle: None, value }));
        }
        ties.retain(|tie| self.has(tie.ends[1]));
        ties
    }

    /// Nearly a count of the sights round these points that are grossly missed.
    pub fn misfit(&self, points: &[usize]) -> f64 {
        let missed = |tie: &Tie| {
            let line = self.positions[&tie.ends[1]] - self.positions[&tie.ends[0]];
            let orientation = tie.bundle.map(|bundle| self.orientations[&bundle]);
            let part = (tie.misfit(line, orientation).0 / self.sights.tolerance()).powi(2);
            if part.is_finite() { part / (1.0 + part) } else { 1.0 }
        };
        self.ties(points).iter().map(missed).sum()
    }

    /// Moves these points, and turns their bundles, to where they fit best. Misfits over `scale` count for less.
    pub fn refine(&mut self, points: &[usize], scale: f64) {
        let ties = self.ties(points);
        let columns: BTreeMap<usize, usize> = points.iter().copied().zip((0..).step_by(2)).gathered();
        let mut unknowns: Vec<f64> =
            points.iter().flat_map(|point| [self.positions[point].re, self.positions[point].im]).collect();
        let mut bundle_columns = BTreeMap::new();
        for bundle in ties.iter().filter_map(|tie| tie.bundle) {
            let is_held = self.oriented && self.sights.bundles[bundle].absolute;
            if !is_held && !bundle_columns.contains_key(&bundle) {
                bundle_columns.insert(bundle, unknowns.len());
                unknowns.push(self.orientations[&bundle]);
            }
        }
        let ends: Vec<[(Option<usize>, Position); 2]> = ties
            .iter()
            .map(|tie| tie.ends.map(|end| (columns.get(&end).copied(), self.positions[&end])))
            .collect();
        let mut equations = |values: &[f64]| {
            let (mut jacobian, mut misfits) =
                (SparseRows::with_capacity(values.len(), ties.len(), 5 * ties.len()), Vec::new());
            for (tie, ends) in ties.iter().zip(&ends) {
                let [from, to] = ends.map(|(column, at)| {
                    column.map_or(at, |column| Position::new(values[column], values[column + 1]))
                });
                let turning = tie.bundle.and_then(|bundle| bundle_columns.get(&bundle).copied());
                let orientation = tie.bundle.map(|_| turning.map_or(0.0, |column| values[column]));
                let (misfit, gradient) = tie.misfit(to - from, orientation);
                for (&(column, _), gradient) in ends.iter().zip([-gradient, gradient]) {
                    if let Some(column) = column {
                        jacobian.push(column, gradient.re);
                        jacobian.push(column + 1, gradient.im);
                    }
                }
                turning.into_iter().for_each(|column| jacobian.push(column, -RHO.recip()));
                jacobian.end_row();
                misfits.push(misfit);
            }
            Linearised { jacobian, misfits }
        };
        // A hundredth of what the sights tolerate.
        let enough = (0.01 * self.sights.tolerance()).powi(2);
        let rows = Fitting { scale, enough }.minimise(&mut unknowns, 2 * points.len(), &mut equations);
        self.sights.spend_rows(rows);
        self.positions.extend(
            columns.into_iter().map(|(point, at)| (point, Position::new(unknowns[at], unknowns[at + 1]))),
        );
        self.orientations
            .extend(bundle_columns.into_iter().map(|(bundle, column)| (bundle, unknowns[column])));
    }

    /// The unplaced ones among `points`, in groups that have no bearing on one another.
    pub fn parts(&self, points: &[usize]) -> Vec<Vec<usize>> {
        let mut left: BTreeSet<usize> = points.iter().copied().filter(|&point| !self.has(point)).gathered();
        let mut parts = Vec::new();
        while let Some(first) = left.pop_first() {
            let (mut part, mut next) = (vec![first], 0);
            while let Some(&point) = part.get(next) {
                // Any target would orient a bundle for all the others.
                let loose =
                    self.sights.bundles_of(point).filter(|bundle| !self.orientations.contains_key(bundle));
                let targets =
                    loose.flat_map(|bundle| &self.sights.bundles[bundle].rays).map(|&(target, _)| target);
                part.extend(
                    self.sights.neighbours[point]
                        .iter()
                        .copied()
                        .chain(targets)
                        .filter(|other| left.remove(other)),
                );
                next += 1;
            }
            part.sort_unstable();
            parts.push(part);
        }
        parts
    }
}

impl Tie {
    /// In radians or as a part of the length, with its gradient by the far end.
    fn misfit(&self, line: Position, orientation: Option<f64>) -> (f64, Position) {
        let origin = Position::default();
        match orientation {
            Some(orientation) => Locus::Ray { origin, heading: unit(orientation + self.value) }.misfit(line),
            None => Locus::Circle { centre: origin, radius: self.value }.misfit(line),
        }
    }
}
