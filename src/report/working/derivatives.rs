//! How an entry of A or a free term comes about, at the starting coordinates.

use super::Writer;
use crate::conditions::latex::signed_list;
use crate::diagnostic::decimals::trimmed;
use crate::model::{State, Unknown, equation};
use crate::network::{Kind, Observation, mark_index, span_index};
use crate::report::table::Cell;
use crate::report::tex::{self, of_cell};

impl Writer<'_> {
    pub(super) fn derivative_cell(&self, row: usize, column: usize, letters: &[String], cell: Cell) -> Cell {
        let model = self.course.model;
        let (observation, unknown) = (model.observation(row), model.unknowns.list[column]);
        let multiple = self.unknown_unit(column) * self.units.sigmas[row] / model.sigmas[row];
        let figures = match cell.value.is_some_and(|value| (value.abs() - 1.0).abs() < 1e-12) {
            true => of_cell(&cell),
            false => {
                let own = by_formula(observation, unknown, &model.start)
                    .unwrap_or_else(|| by_difference(observation, unknown, &model.start));
                tex::scaled(own, (multiple * 1e9).round() / 1e9)
            }
        };
        let number = self.number(row);
        let symbol = format!(
            r"A_{{{number};{}}} = \frac{{\partial {}_{{{number}}}}}{{\partial {}}}",
            column + 1,
            self.letter(row),
            letters[column]
        );
        let formula = tex::chain(&[&symbol, &figures, &of_cell(&cell)]);
        cell.traced(formula, [model.rows[row]])
    }

    /// As LaTeX. A point's name is the user's text, and stands only over the column.
    pub(super) fn unknown_letters(&self) -> Vec<String> {
        let letter = |label: &String| match label.split(' ').next().unwrap_or_default() {
            "ω" => r"\omega".into(),
            "α" => r"\alpha".into(),
            letter => letter.into(),
        };
        self.unknown_labels().iter().map(letter).collect()
    }

    pub(super) fn free_term_cell(&self, row: usize, cell: Cell) -> Cell {
        let (model, style) = (self.course.model, self.style);
        let (observation, measured) = (model.observation(row), model.measured[row]);
        let (angular, computed) = (observation.kind.is_angular(), equation::value(observation, &model.start));
        let gap = observation.as_in_source(computed) - observation.as_in_source(measured);
        let turn = if angular { tex::turn_taking_off(gap, style) } else { String::new() };
        let decimals = cell.text.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
        let [computed, measured] = [computed, measured].map(|own| match observation.as_in_source(own) {
            value if angular => style.angle(value, decimals.max(2)),
            value => style.number(value, decimals.max(4)),
        });
        let (letter, number) = (self.letter(row), self.number(row));
        let formula = format!(
            "l_{{{number}}} = {letter}_{{{number}}}^0 - {letter}_{{{number}}} = {} - {}{turn} = {}",
            of_cell(&computed),
            tex::cell_as_factor(&measured),
            tex::with_unit(&cell, &style.unit_name(angular))
        );
        cell.traced(formula, [model.rows[row]])
    }
}

/// ρ·Δ/S² for each ray of an angle, and Δ/S for a length.
fn by_formula(observation: &Observation, unknown: Unknown, state: &State) -> Option<String> {
    let Unknown::Coordinate { point, axis } = unknown else { return None };
    if !state.is_plain()
        || span_index(&state.spans, observation).is_some()
        || !(observation.kind.is_horizontal_angle() || observation.kind.is_length())
    {
        return None;
    }
    let of_line = |(place, (station, target)): (usize, (usize, usize))| {
        let is_to_mark = [station, target].iter().any(|&end| mark_index(&state.marks, end).is_some());
        let end =
            [(target, 1.0), (station, -1.0)].into_iter().find(|&(end, _)| end == point && !is_to_mark)?.1;
        let sign = if observation.kind == Kind::Angle && place == 0 { -end } else { end };
        let [north, east, up] = state.offset(station, target);
        let up = if observation.kind.is_spatial() {
            up + observation.heights[1] - observation.heights[0]
        } else {
            0.0
        };
        let length = trimmed(north.hypot(east).hypot(up), 5);
        let part =
            if observation.kind.is_length() { [north, east, up][axis] } else { [-east, north, 0.0][axis] };
        let size = trimmed(part.abs(), 5);
        let fraction = match observation.kind.is_length() {
            true => format!(r"\frac{{{size}}}{{{length}}}"),
            false => format!(r"\frac{{206265 \cdot {size}}}{{{length}^2}}"),
        };
        Some((sign * part.signum(), fraction))
    };
    Some(signed_list(observation.lines().enumerate().filter_map(of_line)))
}

/// The change of the misfit when the unknown moves a little each way.
fn by_difference(observation: &Observation, unknown: Unknown, state: &State) -> String {
    // A sight on the Earth is a difference of seven-digit numbers, whose rounding a short step would show.
    let step = if state.frame.curved().is_some() { 0.1 } else { 0.01 };
    let [above, below] = [step, -step].map(|change| {
        let mut moved = state.clone();
        *moved.value_mut(unknown) += change;
        trimmed(equation::residual(observation, &moved), 8)
    });
    format!(r"\frac{{{above} - ({below})}}{{2 \cdot {step}}}")
}
