//! The lines between points on the ellipsoid, with their derivatives by the points' positions on the plane.

use std::cell::Cell;

use super::{OfLine, OfSight, opposite};
use crate::earth::{Arc, Plane, Site, Vector};
use crate::model::{State, Unknowns};
use crate::network::units::RHO;
use crate::network::{Distances, Kind, Network, Observation, System, mark_index};

/// Keeps the derivatives of an azimuth finite at a pole, and on a line of no length.
const LEAST_DIVISOR: f64 = 1e-12;

pub struct Surface {
    pub plane: Plane,
    pub system: System,
    pub distances: Distances,
    pub refraction: f64,
    points: Vec<Standing>,
}

/// What is known of a point beside its coordinates.
struct Standing {
    has_height: bool,
    geoid: f64,
    /// It is a mark, and its bearing is counted from the meridian.
    is_geodetic_mark: bool,
    /// The last position that was asked for, and its site. Every observation at the point asks for the same.
    last: Cell<([f64; 2], Site)>,
}

impl Surface {
    /// `None` in a flat frame.
    pub fn new(network: &Network, unknowns: &Unknowns) -> Option<Self> {
        let standing = |point: usize| Standing {
            has_height: unknowns.observed[point][2] || network.points[point].height.is_some(),
            geoid: network.earth.geoid.get(point).copied().flatten().unwrap_or(0.0),
            is_geodetic_mark: false,
            last: Cell::new(([f64::NAN; 2], Site::default())),
        };
        let mut surface = Self {
            plane: network.plane()?,
            system: network.system(),
            distances: network.earth.distances,
            refraction: network.earth.refraction,
            points: (0..network.points.len()).map(standing).collect(),
        };
        for (_, azimuth) in network.used().filter(|(_, own)| own.kind == Kind::Azimuth) {
            for &end in azimuth.points().iter().filter(|&&end| mark_index(&unknowns.marks, end).is_some()) {
                surface.points[end].is_geodetic_mark |= surface.is_geodetic(azimuth);
            }
        }
        Some(surface)
    }

    /// Without a grid there is no other north than the meridian's.
    pub fn is_geodetic(&self, azimuth: &Observation) -> bool {
        azimuth.geodetic || !self.system.has_grid()
    }

    pub fn is_geodetic_mark(&self, point: usize) -> bool {
        self.points[point].is_geodetic_mark
    }

    pub fn is_geocentric(&self, kind: Kind) -> bool {
        kind.family() == Kind::VectorX
            || (kind.family() == Kind::CoordinateX && self.system == System::Geocentric)
    }

    pub fn geoid(&self, point: usize) -> f64 {
        self.points[point].geoid
    }

    /// Zero for a point without one.
    pub fn height(&self, state: &State, point: usize) -> f64 {
        if self.points[point].has_height { state.absolute(point)[2] } else { 0.0 }
    }

    pub fn site(&self, state: &State, point: usize) -> Site {
        let ([north, east, _], last) = (state.absolute(point), &self.points[point].last);
        let (position, mut site) = last.get();
        if position != [north, east] {
            site = self.plane.site([north, east]);
            last.set(([north, east], site));
        }
        site
    }

    pub fn geocentric(&self, state: &State, point: usize) -> Vector {
        self.site(state, point).at_height(state.absolute(point)[2])
    }

    pub fn arc(&self, state: &State, [from, to]: [usize; 2]) -> Arc {
        self.plane.globe.arc(&self.site(state, from), &self.site(state, to))
    }

    pub(super) fn sight(
        &self,
        state: &State,
        [station, target]: [usize; 2],
        heights: [f64; 2],
        of_sight: impl FnOnce([f64; 3]) -> OfSight,
    ) -> OfLine {
        let (from, to) = (self.site(state, station), self.site(state, target));
        let (low, high) = (state.absolute(station)[2] + heights[0], state.absolute(target)[2] + heights[1]);
        let sight = from.in_horizon(&(to.at_height(high) - from.at_height(low)));
        let OfSight { value, gradient } = of_sight(sight);
        // The station takes its horizon with it, which tips by 1/R for a metre.
        let mut by_station = opposite(gradient);
        for axis in 0..2 {
            by_station[axis] +=
                (gradient[2] * sight[axis] - gradient[axis] * sight[2]) / (from.radii[axis] + low);
        }
        let by_target = to.in_horizon(&from.out_of_horizon(gradient));
        OfLine { value, by_station: from.by_plane(by_station, low), by_target: to.by_plane(by_target, high) }
    }

    /// The way in which a line leaves its station, from the plane's north. That, unlike the meridian, is as steady at a
    /// pole as anywhere.
    pub(super) fn bearing(
        &self,
        state: &State,
        ends: [usize; 2],
        of_sight: impl FnOnce([f64; 3]) -> OfSight,
    ) -> OfLine {
        let from = self.site(state, ends[0]);
        let mut line = if ends.iter().all(|&end| self.points[end].has_height) {
            self.sight(state, ends, [0.0; 2], of_sight)
        } else {
            let to = self.site(state, ends[1]);
            let Arc { azimuth, tangents, reduced_length, spread, .. } = self.plane.globe.arc(&from, &to);
            let factor = RHO / reduced_length.max(LEAST_DIVISOR);
            let across = |[north, east]: [f64; 2], factor: f64| [-east * factor, north * factor, 0.0];
            OfLine {
                value: RHO * azimuth,
                by_station: from.by_plane(across(tangents[0], -factor * spread), 0.0),
                by_target: to.by_plane(across(tangents[1], factor), 0.0),
            }
        };
        line.value -= RHO * from.convergence;
        line.by_station[0] -= RHO * from.scale_slope;
        line
    }

    /// γ at a point; only `by_station` is filled.
    pub fn convergence(&self, state: &State, point: usize) -> OfLine {
        let site = self.site(state, point);
        let tangent = site.axes[2].z / site.axes[0].z.max(LEAST_DIVISOR);
        let mut by_station = site.by_plane([0.0, RHO * tangent / site.radii[1], 0.0], 0.0);
        by_station[0] += RHO * site.scale_slope;
        OfLine { value: RHO * site.convergence, by_station, ..OfLine::default() }
    }

    /// Of a line's ends. A point without a height stands at the usual height of the others.
    pub fn mean_height(state: &State, [from, to]: [usize; 2]) -> f64 {
        (state.absolute(from)[2] + state.absolute(to)[2]) / 2.0
    }

    /// 1/R in the middle of a line, along it.
    pub fn curvature(&self, state: &State, [from, to]: [usize; 2], arc: &Arc) -> f64 {
        (self.site(state, from).curvature(arc.tangents[0]) + self.site(state, to).curvature(arc.tangents[1]))
            / 2.0
    }

    /// A geodesic, or the same at the height of the ground.
    pub(super) fn level_length(&self, state: &State, ends: [usize; 2]) -> OfLine {
        let arc = self.arc(state, ends);
        let factor = match self.distances {
            Distances::Ground => 1.0 + Self::mean_height(state, ends) * self.curvature(state, ends, &arc),
            Distances::Ellipsoid | Distances::Grid => 1.0,
        };
        let along = |end: usize, factor: f64| {
            let [north, east] = arc.tangents[end];
            self.site(state, ends[end]).by_plane([north * factor, east * factor, 0.0], 0.0)
        };
        OfLine { value: factor * arc.length, by_station: along(0, -factor), by_target: along(1, factor) }
    }

    /// D/2R: by how much a refraction of 1 lifts a sight.
    pub fn lift(&self, state: &State, ends: [usize; 2], heights: [f64; 2]) -> OfLine {
        let station = self.site(state, ends[0]);
        self.sight(state, ends, heights, |[north, east, _]| {
            let level = (north * north + east * east).sqrt().max(LEAST_DIVISOR);
            let tangent = [north / level, east / level];
            let rate = RHO * station.curvature(tangent) / 2.0;
            OfSight { value: rate * level, gradient: [rate * tangent[0], rate * tangent[1], 0.0] }
        })
    }

    /// X, Y or Z of a point; only `by_station` is filled.
    pub(super) fn along_axis(&self, state: &State, point: usize, axis: usize) -> OfLine {
        let (site, height) = (self.site(state, point), state.absolute(point)[2]);
        let by_station = site.by_plane(site.axes.map(|own| own[axis]), height);
        OfLine { value: site.at_height(height)[axis], by_station, ..OfLine::default() }
    }

    /// The metres north or east of a place at which a point stands; only `by_station` is filled.
    pub(super) fn away_from(&self, state: &State, point: usize, place: [f64; 2], axis: usize) -> OfLine {
        let (stated, own) = (self.plane.site(self.plane.position(place)), self.site(state, point));
        let way = stated.axes[axis];
        let by_station = own.by_plane(own.in_horizon(&way), 0.0);
        OfLine { value: way.dot(&(own.foot - stated.foot)), by_station, ..OfLine::default() }
    }

    /// The site in the middle of the network.
    pub fn middle(&self, state: &State) -> Site {
        self.plane.site([state.origin[0], state.origin[1]])
    }

    /// The radius of the circle that a level length between these points is an arc of, and the Earth's own.
    pub fn radii_of_span(&self, state: &State, ends: [usize; 2]) -> [f64; 2] {
        let middle = self.middle(state);
        let radius = middle.mean_radius();
        let of_length = match self.distances {
            Distances::Ellipsoid => radius,
            Distances::Ground => radius + Self::mean_height(state, ends),
            Distances::Grid => radius * middle.scale,
        };
        [of_length, radius]
    }
}
