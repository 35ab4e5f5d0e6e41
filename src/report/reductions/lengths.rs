//! From slope to level, to the ellipsoid, and to the plane.

use super::Reducer;
use crate::diagnostic::decimals::trimmed;
use crate::model::equation::PPM;
use crate::model::frame::Surface;
use crate::network::{Distances, Kind, Observation, Parameter, span_index};
use crate::report::step::Step;
use crate::report::table::Cell;
use crate::report::tex::{self, of_cell};

const COLUMNS: [&str; 10] = [
    "",
    "points",
    "measured",
    "corrected",
    "Δh",
    "level",
    "mean-height",
    "on-ellipsoid",
    "line-scale",
    "on-plane",
];

impl Reducer<'_> {
    /// The length of a line on the ellipsoid, and R along it.
    pub(super) fn level_and_radius(&self, own: &Observation, ends: [usize; 2]) -> (f64, f64) {
        if let Some(span) = span_index(&self.state.spans, own) {
            return (self.state.lengths[span], self.surface.radii_of_span(self.state, ends)[1]);
        }
        let arc = self.surface.arc(self.state, ends);
        (arc.length, self.surface.curvature(self.state, ends, &arc).recip())
    }

    fn length_cell(&self, index: usize, symbol: &str, figures: String, value: f64) -> Cell {
        let cell = self.style.number(value, 4);
        let formula = tex::chain(&[symbol, &figures, &of_cell(&cell)]);
        cell.traced(formula, [index])
    }

    /// The reading less the distance meter's own errors, if those are estimated.
    fn corrected(&self, index: usize, own: &Observation) -> Option<(f64, Cell)> {
        let [scale, constant, _] = self.state.parameters;
        scale.or(constant).filter(|_| Parameter::Scale.acts_on(own))?;
        let (factor, constant) = (1.0 + PPM * scale.unwrap_or(0.0), constant.unwrap_or(0.0));
        let value = (own.value - constant) / factor;
        let figures = format!(
            r"\frac{{{} - {}}}{{{}}}",
            trimmed(own.value, 4),
            tex::factor(constant),
            trimmed(factor, 9)
        );
        Some((value, self.length_cell(index, own.kind.latex(), figures, value)))
    }

    fn length_row(&self, index: usize, own: &Observation) -> Vec<Cell> {
        let (state, style, ends) = (self.state, self.style, [own.ends[0], own.ends[1]]);
        let (length, corrected) = self.corrected(index, own).unwrap_or((own.value, Cell::default()));
        let (geodesic, radius) = self.level_and_radius(own, ends);
        let is_slope = own.kind == Kind::SlopeDistance;
        let rise = state.offset(ends[0], ends[1])[2] + own.heights[1] - own.heights[0];
        let height = Surface::mean_height(state, ends) + (own.heights[0] + own.heights[1]) / 2.0;
        let level = if is_slope { (length * length - rise * rise).max(0.0).sqrt() } else { length };
        let [north, east, _] = state.offset(ends[0], ends[1]);
        let has_plane = span_index(&state.spans, own).is_none() && geodesic > 0.0;
        let scale = if has_plane { north.hypot(east) / geodesic } else { 1.0 };

        let [shown, r, h, m] = [trimmed(level, 4), trimmed(radius, 0), trimmed(height, 2), trimmed(scale, 9)];
        let lowered = level * radius / (radius + height);
        let by_height = format!(r"{shown} \cdot \frac{{{r}}}{{{r} + ({h})}}");
        let (on_ellipsoid, figures) = match self.surface.distances {
            _ if is_slope => {
                let to_arc = lowered.powi(3) / (24.0 * radius * radius);
                (lowered + to_arc, format!("{by_height} + {}", trimmed(to_arc, 4)))
            }
            Distances::Ground => (lowered, by_height),
            Distances::Ellipsoid => (level, shown),
            Distances::Grid => (level / scale, format!(r"\frac{{{shown}}}{{{m}}}")),
        };
        let if_so = |is_so: bool, cell: Cell| if is_so { cell } else { Cell::default() };
        let root = format!(r"\sqrt{{{}^2 - {}^2}}", trimmed(length, 4), trimmed(rise.abs(), 4));
        let scaled = format!(r"{} \cdot {m}", trimmed(on_ellipsoid, 4));
        let cells = vec![
            style.number(own.value, 4),
            corrected,
            if_so(is_slope, style.number(rise, 3)),
            if_so(is_slope, self.length_cell(index, "S", root, level)),
            if_so(is_slope || self.surface.distances == Distances::Ground, style.number(height, 1)),
            self.length_cell(index, "s", figures, on_ellipsoid),
            if_so(has_plane, style.number(scale, 8)),
            if_so(has_plane, self.length_cell(index, "d", scaled, on_ellipsoid * scale)),
        ];
        [self.label(index), cells].concat()
    }

    pub(super) fn lengths(&self) -> Step {
        let rows = self
            .of_kinds(&[Kind::Distance, Kind::SlopeDistance])
            .map(|(index, own)| self.length_row(index, own));
        let table = self.style.table("reduced-lengths", &COLUMNS, rows);
        let has_slopes = self.of_kinds(&[Kind::SlopeDistance]).next().is_some();
        let formulas = [
            has_slopes
                .then_some(r"S = \sqrt{D^2 - \Delta h^2},\quad s = S\,\frac{R}{R + H_m} + \frac{S^3}{24R^2}"),
            (!has_slopes && self.surface.distances == Distances::Ground)
                .then_some(r"s = S\,\frac{R}{R + H_m}"),
            Some(
                r"d = s\,m,\quad m \approx m_0\left(1 + \frac{y_m^2}{2R^2} + \frac{\Delta y^2}{24R^2}\right)",
            ),
        ];
        let formulas: Vec<&str> = formulas.into_iter().flatten().collect();
        let mut step = Step::new("reduced-lengths", &formulas, vec![table], self.style);
        step.work_columns(&["corrected", "level", "on-ellipsoid", "on-plane"], self.style);
        step
    }
}
