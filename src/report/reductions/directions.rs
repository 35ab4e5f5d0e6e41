//! From the arc to the chord, and from the meridian to the plane's north; with the spherical excess as their check.

use std::collections::BTreeSet;

use super::Reducer;
use crate::conditions::latex::signed_list;
use crate::diagnostic::decimals::trimmed;
use crate::model::frame::Frame;
use crate::network::units::{RHO, wrap};
use crate::network::{Kind, Observation, mark_index};
use crate::report::step::Step;
use crate::report::table::Cell;
use crate::report::tex;
use crate::sorting::Gathering;

/// A dense network has triangles without end, and a few show the check as well as all.
const MOST_TRIANGLES: usize = 40;

impl Reducer<'_> {
    fn has_positions(&self, (from, to): (usize, usize)) -> bool {
        [from, to].iter().all(|&end| mark_index(&self.state.marks, end).is_none())
    }

    /// δ of one line, exactly.
    fn to_chord(&self, ends: [usize; 2]) -> f64 {
        wrap(Frame::Flat.bearing(self.state, ends).value - self.state.frame.bearing(self.state, ends).value)
    }

    /// The same by the course's formula, in figures.
    fn by_formula(&self, own: &Observation) -> String {
        let radius = trimmed(self.surface.site(self.state, own.ends[0]).mean_radius(), 0);
        let term = |(place, (from, to)): (usize, (usize, usize))| {
            let north = self.state.offset(from, to)[0] / self.surface.plane.grid.scale;
            let [north, east] =
                [north, 2.0 * self.easting(from) + self.easting(to)].map(|own| tex::factor(own.round()));
            let sign = if own.kind == Kind::Angle && place == 0 { 1.0 } else { -1.0 };
            (sign * own.sense(), format!(r"\frac{{206265 \cdot {north} \cdot {east}}}{{6 \cdot {radius}^2}}"))
        };
        signed_list(own.lines().enumerate().filter(|(_, line)| self.has_positions(*line)).map(term))
    }

    fn direction_row(&self, index: usize, own: &Observation) -> Vec<Cell> {
        let (style, whole) = (self.style, self.reductions.of(own));
        let station =
            own.points().iter().copied().find(|&end| self.has_positions((end, end))).unwrap_or(own.ends[0]);
        let is_geodetic = own.kind == Kind::Azimuth && self.surface.is_geodetic(own);
        let convergence = is_geodetic.then(|| self.surface.site(self.state, station).convergence);
        let to_chord = wrap(whole + RHO * convergence.unwrap_or(0.0)) * own.sense();
        let formula =
            format!(r"\delta \approx {} \approx {}", self.by_formula(own), tex::small(to_chord, true, style));
        let to_chord = style.small_cell(to_chord, true);
        let cells = vec![
            style.angle(own.as_in_source(own.value), 2),
            convergence.map_or_else(Cell::default, |own| style.angle(own.to_degrees(), 2)),
            if own.lines().any(|line| self.has_positions(line)) {
                to_chord.traced(formula, [index])
            } else {
                to_chord
            },
            style.angle(own.as_in_source(own.value + whole), 2),
        ];
        [self.label(index), cells].concat()
    }

    pub(super) fn directions(&self) -> Step {
        // A grid bearing is on the plane already.
        let is_reduced =
            |(_, own): &(usize, &Observation)| own.kind != Kind::Azimuth || self.surface.is_geodetic(own);
        let reduced = || self.of_kinds(&[Kind::Angle, Kind::Direction, Kind::Azimuth]).filter(is_reduced);
        let rows = reduced().map(|(index, own)| self.direction_row(index, own));
        let table = self.style.table(
            "reduced-directions",
            &["", "points", "measured", "γ", "δ", "on-plane-angle"],
            rows,
        );
        let mut formulas = vec![r"\delta_{12} \approx -\frac{\rho\,(x_2 - x_1)(2y_1 + y_2)}{6R^2}"];
        formulas.extend(
            reduced().any(|(_, own)| own.kind == Kind::Azimuth).then_some(r"\alpha = A - \gamma + \delta"),
        );
        let mut step = Step::new("reduced-directions", &formulas, vec![table], self.style);
        step.work_columns(&["δ"], self.style);
        step
    }

    /// Those whose every corner sights the other two, clockwise.
    fn triangles(&self) -> Vec<[usize; 3]> {
        let sights = self.of_kinds(&[Kind::Angle, Kind::Direction]).flat_map(|(_, own)| own.lines());
        let sights: BTreeSet<(usize, usize)> = sights.gathered();
        let is_side = |a: usize, b: usize| sights.contains(&(a, b)) && sights.contains(&(b, a));
        let sides = sights.iter().copied().filter(|&(a, b)| a < b && is_side(a, b));
        let closed = sides.flat_map(|(a, b)| {
            let beyond = sights.range((b, b)..(b + 1, 0)).map(|sight| sight.1);
            beyond.filter(move |&c| is_side(b, c) && is_side(a, c)).map(move |c| [a, b, c])
        });
        let clockwise = |[a, b, c]: [usize; 3]| {
            let (first, second) = (self.state.offset(a, b), self.state.offset(a, c));
            if first[0] * second[1] > first[1] * second[0] { [a, b, c] } else { [a, c, b] }
        };
        closed.take(MOST_TRIANGLES).map(clockwise).collect()
    }

    pub(super) fn excess(&self) -> Step {
        let style = self.style;
        let row = |corners: [usize; 3]| {
            let sites = corners.map(|corner| self.surface.site(self.state, corner));
            let (area, radius) = (
                self.surface.plane.globe.area(&sites),
                sites.iter().map(|own| own.mean_radius() / 3.0).sum::<f64>(),
            );
            let excess = RHO * area / (radius * radius);
            let figures = format!(
                r"\frac{{206265 \cdot {}}}{{{}^2}}",
                tex::number(area / 1e6),
                tex::number(radius / 1e3)
            );
            let formula = tex::chain(&[r"\varepsilon", &figures, &tex::small(excess, true, style)]);
            let at_corner = |k: usize| {
                let [at, from, to] = [0, 1, 2].map(|step| corners[(k + step) % 3]);
                self.to_chord([at, to]) - self.to_chord([at, from])
            };
            vec![
                self.model.network.names(corners).join(" ").into(),
                style.number(area / 1e6, 3),
                style.small_cell(excess, true).traced(formula, []),
                style.small_cell((0..3).map(at_corner).sum(), true),
            ]
        };
        // What prints as zero teaches nothing.
        let shows = |row: &Vec<Cell>| row[2].value.is_some_and(|excess| excess >= 0.005);
        let rows = self.triangles().into_iter().map(row).filter(shows);
        let table = style.table("excess", &["triangle", "area-km", "ε", "Σδ"], rows);
        let formulas = [r"\varepsilon = \frac{\rho F}{R^2},\quad \sum\delta = -\varepsilon"];
        let mut step = Step::new("excess", &formulas, vec![table], style);
        step.work_columns(&["ε"], style);
        step
    }
}
