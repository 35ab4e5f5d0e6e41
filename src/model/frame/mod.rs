//! What coordinates mean. Equations ask the frame for the line between two points, and know no more of it.

mod horizons;
pub(super) mod sights;
mod surface;

use std::ops::Range;
use std::rc::Rc;

pub use self::horizons::Horizons;
use self::sights::{azimuth, length};
pub use self::surface::Surface;
use super::State;
use crate::network::{Distances, Kind, Observation};

#[derive(Clone, Default)]
pub enum Frame {
    /// North, east and up are the same directions at every point.
    #[default]
    Flat,
    /// Coordinates are a position on a plane of the ellipsoid, and a height over it.
    Curved(Rc<Surface>),
    /// That plane taken as flat, with the same unknowns in each equation. It tells which motions a network does not
    /// resist, for the curvature resists most of them a little, and far too little to hold anything.
    Unrolled(Rc<Surface>),
}

impl std::fmt::Debug for Frame {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(if self.curved().is_some() { "Curved" } else { "Flat" })
    }
}

/// A quantity of a line, with its derivatives by the coordinates of each end.
#[derive(Clone, Copy, Default)]
pub struct OfLine {
    pub value: f64,
    pub by_station: [f64; 3],
    pub by_target: [f64; 3],
}

impl OfLine {
    pub fn plus(self, factor: f64, other: Self) -> Self {
        let sum = |own: [f64; 3], other: [f64; 3]| [0, 1, 2].map(|axis| own[axis] + factor * other[axis]);
        Self {
            value: self.value + factor * other.value,
            by_station: sum(self.by_station, other.by_station),
            by_target: sum(self.by_target, other.by_target),
        }
    }

    /// The same with its ends changed over.
    pub fn reversed(self) -> Self {
        Self { by_station: self.by_target, by_target: self.by_station, ..self }
    }
}

/// A quantity of a sight, with its derivatives by the sight's north, east and up.
pub struct OfSight {
    pub value: f64,
    pub gradient: [f64; 3],
}

/// A quantity of a sight along a span, with its derivatives by the level length and by the heights of the ends.
pub struct OfProfile {
    pub value: f64,
    pub by_level: f64,
    pub by_heights: [f64; 2],
}

impl Frame {
    #[inline]
    pub fn curved(&self) -> Option<&Surface> {
        if let Self::Curved(surface) = self { Some(surface) } else { None }
    }

    /// Curved or unrolled.
    #[inline]
    pub fn surface(&self) -> Option<&Surface> {
        if let Self::Curved(surface) | Self::Unrolled(surface) = self { Some(surface) } else { None }
    }

    pub fn unrolled(&self) -> Self {
        if let Self::Curved(surface) = self { Self::Unrolled(surface.clone()) } else { self.clone() }
    }

    /// The coordinates that an observation's derivatives are by. Heights turn a direction and stretch a ground distance
    /// too, but by so little that those say nothing of them.
    #[inline]
    pub fn axes(&self, kind: Kind) -> Range<usize> {
        if self.surface().is_some_and(|own| own.is_geocentric(kind)) { 0..3 } else { kind.axes() }
    }

    /// A quantity of the sight from the instrument to the target. `of_sight` gets its north, east and up in the
    /// station's horizon, and `heights` are those of the instrument and the target over their marks.
    #[inline]
    pub fn sight(
        &self,
        state: &State,
        ends: [usize; 2],
        heights: [f64; 2],
        of_sight: impl FnOnce([f64; 3]) -> OfSight,
    ) -> OfLine {
        match self.curved() {
            Some(surface) => surface.sight(state, ends, heights, of_sight),
            None => on_plane(state, ends, heights, of_sight),
        }
    }

    /// The way in which a line leaves its station, from the north of the plane.
    #[inline]
    pub fn bearing(&self, state: &State, ends: [usize; 2]) -> OfLine {
        match self.curved() {
            Some(surface) => surface.bearing(state, ends, azimuth),
            None => on_plane(state, ends, [0.0; 2], azimuth),
        }
    }

    /// From the meridian, or else the bearing of the chord on the plane.
    pub fn azimuth(&self, state: &State, ends: [usize; 2], is_geodetic: bool) -> OfLine {
        match self.curved().filter(|_| is_geodetic) {
            Some(surface) => self.bearing(state, ends).plus(1.0, surface.convergence(state, ends[0])),
            None => on_plane(state, ends, [0.0; 2], azimuth),
        }
    }

    /// What `[distances]` measure.
    #[inline]
    pub fn level_length(&self, state: &State, ends: [usize; 2]) -> OfLine {
        match self.curved().filter(|own| own.distances != Distances::Grid) {
            Some(surface) => surface.level_length(state, ends),
            None => on_plane(state, ends, [0.0; 2], |[north, east, _]| length([north, east, 0.0])),
        }
    }

    /// The difference of height that levelling measures.
    pub fn rise(&self, state: &State, ends: [usize; 2]) -> OfLine {
        let mut line = Self::Flat.component(state, ends, 2);
        line.value -= self.curved().map_or(0.0, |own| own.geoid(ends[1]) - own.geoid(ends[0]));
        line
    }

    /// One component of a GNSS baseline.
    pub fn component(&self, state: &State, ends: [usize; 2], axis: usize) -> OfLine {
        let Some(surface) = self.curved() else {
            let of_sight = |offset: [f64; 3]| OfSight { value: offset[axis], gradient: along(axis) };
            return on_plane(state, ends, [0.0; 2], of_sight);
        };
        let [from, to] = ends.map(|end| surface.along_axis(state, end, axis));
        to.reversed().plus(-1.0, from)
    }

    /// One coordinate of a point as the source gives it; only `by_station` is filled.
    pub fn coordinate(&self, state: &State, observation: &Observation, axis: usize) -> OfLine {
        let point = observation.ends[0];
        match (self.curved(), observation.place) {
            (Some(surface), Some(place)) => surface.away_from(state, point, place, axis),
            (Some(surface), None) if surface.is_geocentric(observation.kind) => {
                surface.along_axis(state, point, axis)
            }
            _ => OfLine { value: state.absolute(point)[axis], by_station: along(axis), ..OfLine::default() },
        }
    }

    /// A quantity of a sight whose ends have no positions, only a level length between them.
    pub fn profile(
        &self,
        state: &State,
        observation: &Observation,
        level: f64,
        of_sight: fn([f64; 3]) -> OfSight,
    ) -> OfProfile {
        let ([station, target, _], [instrument, signal]) = (observation.ends, observation.heights);
        let rise = state.offset(station, target)[2] + signal - instrument;
        let Some(surface) = self.curved() else {
            let OfSight { value, gradient: [by_level, _, by_rise] } = of_sight([level, 0.0, rise]);
            return OfProfile { value, by_level, by_heights: [-by_rise, by_rise] };
        };
        let [of_length, radius] = surface.radii_of_span(state, [station, target]);
        let (angle, reach) = (level / of_length, radius + state.absolute(target)[2] + signal);
        let (sine, cosine) = angle.sin_cos();
        let OfSight { value, gradient: [by_along, _, by_up] } =
            of_sight([reach * sine, 0.0, rise - reach * sine * (angle / 2.0).tan()]);
        OfProfile {
            value,
            by_level: (by_along * cosine - by_up * sine) * reach / of_length,
            by_heights: [-by_up, by_along * sine + by_up * cosine],
        }
    }

    /// What the bearing of a mark has over its bearing on the plane: γ, if it is counted from the meridian.
    pub fn turn_of_mark(&self, state: &State, mark: usize) -> OfLine {
        let mark = state.marks[mark];
        let surface = self.curved().filter(|own| own.is_geodetic_mark(mark.point));
        surface.map_or_else(OfLine::default, |own| own.convergence(state, mark.station))
    }
}

#[inline]
fn on_plane(
    state: &State,
    [station, target]: [usize; 2],
    heights: [f64; 2],
    of_sight: impl FnOnce([f64; 3]) -> OfSight,
) -> OfLine {
    let [north, east, up] = state.offset(station, target);
    let OfSight { value, gradient } = of_sight([north, east, up + heights[1] - heights[0]]);
    OfLine { value, by_station: opposite(gradient), by_target: gradient }
}

#[inline]
pub(super) fn opposite([north, east, up]: [f64; 3]) -> [f64; 3] {
    [-north, -east, -up]
}

fn along(axis: usize) -> [f64; 3] {
    std::array::from_fn(|other| f64::from(other == axis))
}
