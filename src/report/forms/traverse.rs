//! The traverse sheet: a row for each point and one for each side between them, in the digits of the task.

use super::traverse_checks;
use crate::forms::traverse::{Combination, Increment, Line, Sheet, Steps, Traverse, values_of};
use crate::model::{Model, State};
use crate::network::Network;
use crate::network::units::{AngleUnit, HALF_TURN, TURN, normalise};
use crate::report::step::Step;
use crate::report::table::{Cell, Style, Table};
use crate::report::tex::{cell_as_factor, of_cell};

const COLUMNS: [&str; 15] = [
    "point",
    "angle-measured",
    "angle-correction",
    "angle-corrected",
    "bearing",
    "quadrant-bearing",
    "side-m",
    "Δx",
    "δx",
    "Δy",
    "δy",
    "dx-corrected",
    "dy-corrected",
    "x",
    "y",
];
/// The first columns of a point's angles, of a side's figures and of a point's coordinates.
const ANGLES: usize = 1;
const SIDE: usize = 4;
const COORDINATES: usize = 13;

/// A filled sheet, and how its figures are written.
pub(super) struct Printer<'a> {
    pub network: &'a Network,
    pub traverse: &'a Traverse,
    pub sheet: Sheet,
    steps: Steps,
    pub style: Style,
}

/// The sheet, its misclosures, and its points beside those of least squares.
pub fn steps(
    model: &Model,
    traverse: &Traverse,
    least_squares: &State,
    tolerance_factor: f64,
    style: Style,
) -> Vec<Step> {
    let values = values_of(model, least_squares);
    let steps = traverse.steps(&values, style.unit);
    let printer = Printer {
        network: model.network,
        traverse,
        sheet: traverse.sheet(&values, Some(steps)),
        steps,
        style,
    };
    let mut steps = vec![printer.sheet_step(), traverse_checks::step(&printer, model, tolerance_factor)];
    steps.extend((model.redundancy() > 0).then(|| printer.comparison(least_squares)));
    steps
}

fn row(label: Cell, parts: impl IntoIterator<Item = (usize, Vec<Cell>)>) -> Vec<Cell> {
    let mut row = vec![Cell::default(); COLUMNS.len()];
    row[0] = label;
    for (first, cells) in parts {
        row.splice(first..first + cells.len(), cells);
    }
    row
}

fn observations(of: &Option<Combination>) -> impl Iterator<Item = usize> + '_ {
    of.iter().flat_map(Combination::observations)
}

impl Printer<'_> {
    fn is_in_minutes(&self) -> bool {
        self.style.unit == AngleUnit::Dms && self.steps.angle == 6.0
    }

    fn angle_decimals(&self) -> usize {
        (self.style.small_unit(true) / self.steps.angle).log10().round().max(0.0) as usize
    }

    /// Sums go past a full turn.
    pub fn angle(&self, arcseconds: f64) -> Cell {
        let tenths = (arcseconds / 6.0).round() as i64;
        let text = match self.is_in_minutes() {
            true => format!("{}°{:02}.{}′", tenths / 600, tenths / 10 % 60, tenths % 10),
            false => self.style.unit.format(arcseconds, self.angle_decimals()),
        };
        self.style.marks.localise(text).into()
    }

    /// A correction or a misclosure, with its unit.
    pub fn small_angle(&self, arcseconds: f64, more_decimals: usize) -> Cell {
        let (size, unit, decimals) = match self.is_in_minutes() {
            true => (60.0, "′".into(), 1),
            false => (self.style.small_unit(true), self.style.unit_name(true), self.angle_decimals()),
        };
        let bare = self.style.signed(arcseconds / size, decimals + more_decimals);
        Cell { text: bare.text + &unit, ..bare }
    }

    pub fn decimals(&self) -> usize {
        -self.steps.length.log10().round() as usize
    }

    pub fn length(&self, metres: f64) -> Cell {
        self.style.number(metres, self.decimals())
    }

    /// North and east as the source's x and y.
    pub fn pair(&self, north_east: [f64; 2]) -> [Cell; 2] {
        self.network.axes.to_source(north_east).map(|metres| self.style.signed(metres, self.decimals()))
    }

    /// 1 on a sheet of left-hand angles, and −1 on one of right-hand angles.
    pub fn hand(&self) -> f64 {
        if self.traverse.is_right_hand { -1.0 } else { 1.0 }
    }

    /// A left-hand angle as the sheet has it.
    pub fn as_entered(&self, left: f64) -> f64 {
        normalise(self.hand() * left)
    }

    /// `\cos` or `\sin` for the source's x and y, and the sign before each.
    pub fn functions(&self) -> [(&'static str, &'static str); 2] {
        let of_mark = |mark: f64| {
            (if mark < 0.0 { "-" } else { "" }, if mark.abs() == 1.0 { r"\cos" } else { r"\sin" })
        };
        self.network.axes.to_source([1.0, 2.0]).map(of_mark)
    }

    fn name(&self, point: usize) -> Cell {
        self.network.points[point].name.as_str().into()
    }

    fn angle_cells(&self, turn: usize) -> Vec<Cell> {
        let Some(left) = self.sheet.angles.get(turn).copied().flatten() else { return Vec::new() };
        let (angle, correction) = (self.as_entered(left), self.hand() * self.sheet.corrections[turn]);
        let (measured, corrected) = (self.angle(angle), self.angle(angle + correction));
        let Some(misclosure) =
            self.sheet.angular.filter(|own| (own.check.first..own.check.last).contains(&turn))
        else {
            return vec![measured, Cell::default(), corrected];
        };
        let (shown, sources) = (self.small_angle(correction, 0), || observations(&self.traverse.turns[turn]));
        let count = misclosure.check.last - misclosure.check.first;
        let whole = of_cell(&self.small_angle(self.hand() * misclosure.value, 0));
        let share = format!(r"v_\beta = -\frac{{{whole}}}{{{count}}} \approx {}", of_cell(&shown));
        let sum = format!(
            r"\hat{{\beta}} = {} + {} = {}",
            of_cell(&measured),
            cell_as_factor(&shown),
            of_cell(&corrected)
        );
        vec![measured, shown.traced(share, sources()), corrected.traced(sum, sources())]
    }

    fn bearing_cells(&self, line: usize) -> Vec<Cell> {
        let bearing = self.sheet.bearings[line];
        let quadrant = (bearing / (HALF_TURN / 2.0)) as usize % 4;
        let from_meridian = [bearing, HALF_TURN - bearing, bearing - HALF_TURN, TURN - bearing][quadrant];
        let rhumb =
            self.style.sentence(&format!("quadrant.{quadrant}"), [("angle", self.angle(from_meridian).text)]);
        let mut cell = self.angle(bearing);
        if let Some((turn, left)) =
            line.checked_sub(1).and_then(|turn| Some((turn, self.sheet.angles[turn]?)))
        {
            let (before, angle) = (
                self.sheet.bearings[turn],
                self.as_entered(left) + self.hand() * self.sheet.corrections[turn],
            );
            let constant = bearing - before - self.hand() * angle;
            let sign = |value: f64| if value < 0.0 { '-' } else { '+' };
            let [before, angle, size] = [before, angle, constant.abs()].map(|own| of_cell(&self.angle(own)));
            let formula = format!(
                r"\alpha = {before} {} {angle} {} {size} = {}",
                sign(self.hand()),
                sign(constant),
                of_cell(&cell)
            );
            cell = cell.traced(formula, observations(&self.traverse.turns[turn]));
        }
        vec![cell, rhumb.into()]
    }

    fn increment_cells(&self, line: usize, own: &Increment) -> Vec<Cell> {
        let sources = || observations(&self.traverse.lines[line].length);
        let (length, bearing) = (self.length(own.length), self.angle(self.sheet.bearings[line]));
        let (computed, corrections) = (self.pair(own.computed), self.pair(own.correction));
        let corrected = self.pair([0, 1].map(|axis| own.computed[axis] + own.correction[axis]));
        let misclosure = self.sheet.linear.filter(|_| self.traverse.closed.contains(&line));
        let of_axis = |axis: usize| {
            let (letter, (sign, function)) = (["x", "y"][axis], self.functions()[axis]);
            let [side, bearing, increment, correction, sum] =
                [&length, &bearing, &computed[axis], &corrections[axis], &corrected[axis]].map(of_cell);
            let product = format!(r"\Delta {letter} = {sign}{side} \cdot {function} {bearing} = {increment}");
            let share = misclosure.map(|whole| {
                let [value, perimeter] =
                    [cell_as_factor(&self.pair(whole.value)[axis]), of_cell(&self.length(whole.length))];
                format!(
                    r"\delta_{letter} = -\frac{{{value} \cdot {side}}}{{{perimeter}}} \approx {correction}"
                )
            });
            let addition = format!(
                r"\Delta\hat{{{letter}}} = {increment} + {} = {sum}",
                cell_as_factor(&corrections[axis])
            );
            [
                computed[axis].clone().traced(product, sources()),
                share.map_or_else(Cell::default, |share| corrections[axis].clone().traced(share, sources())),
                corrected[axis].clone().traced(addition, sources()),
            ]
        };
        let [[dx, x_share, x_sum], [dy, y_share, y_sum]] = [0, 1].map(of_axis);
        vec![length, dx, x_share, dy, y_share, x_sum, y_sum]
    }

    fn coordinates(&self, place: [f64; 2]) -> [Cell; 2] {
        self.network.axes.to_source(place).map(|metres| self.length(metres))
    }

    fn reached_cells(&self, line: usize, own: &Increment) -> Vec<Cell> {
        let step = [0, 1].map(|axis| own.computed[axis] + own.correction[axis]);
        let before = self.coordinates([0, 1].map(|axis| own.reached[axis] - step[axis]));
        let cell = |(axis, cell): (usize, Cell)| {
            let [before, step] = [of_cell(&before[axis]), cell_as_factor(&self.pair(step)[axis])];
            let formula = format!("{} = {before} + {step} = {}", ["x", "y"][axis], of_cell(&cell));
            cell.traced(formula, observations(&self.traverse.lines[line].length))
        };
        self.coordinates(own.reached).into_iter().enumerate().map(cell).collect()
    }

    /// Of the angles that share the angular misclosure.
    pub fn angle_sum(&self) -> Option<f64> {
        let check = self.sheet.angular?.check;
        Some(
            self.sheet.angles[check.first..check.last]
                .iter()
                .flatten()
                .map(|&left| self.as_entered(left))
                .sum(),
        )
    }

    fn sums(&self) -> Vec<Cell> {
        let angles = self.angle_sum().zip(self.sheet.angular).map(|(sum, misclosure)| {
            let correction = -self.hand() * misclosure.value;
            (ANGLES, vec![self.angle(sum), self.small_angle(correction, 0), self.angle(sum + correction)])
        });
        let sides = self.sheet.linear.map(|own| {
            let [dx, dy] = self.pair([0, 1].map(|axis| own.target[axis] + own.value[axis]));
            let ([x_share, y_share], [x_sum, y_sum]) =
                (self.pair(own.value.map(|own| -own)), self.pair(own.target));
            (SIDE + 2, vec![self.length(own.length), dx, x_share, dy, y_share, x_sum, y_sum])
        });
        row("Σ".into(), angles.into_iter().chain(sides))
    }

    pub fn table(&self) -> Table {
        let traverse = self.traverse;
        let start = || self.coordinates(self.sheet.start).to_vec();
        let has_opening = self.sheet.increments[0].is_none();
        let mut rows =
            vec![row(self.name(traverse.lines[0].from), (!has_opening).then(|| (COORDINATES, start())))];
        for (line, (own, increment)) in traverse.lines.iter().zip(&self.sheet.increments).enumerate() {
            let side = increment.map(|own| (SIDE + 2, self.increment_cells(line, &own)));
            rows.push(row(Cell::default(), [(SIDE, self.bearing_cells(line))].into_iter().chain(side)));
            let reached =
                increment.map(|own| self.reached_cells(line, &own)).or_else(|| (line == 0).then(start));
            let parts = [(ANGLES, self.angle_cells(line)), (COORDINATES, reached.unwrap_or_default())];
            rows.push(row(self.name(own.to), parts));
        }
        rows.extend((self.sheet.angular.is_some() || self.sheet.linear.is_some()).then(|| self.sums()));
        self.style.table("traverse", &COLUMNS, rows)
    }

    fn sheet_step(&self) -> Step {
        let (traverse, style) = (self.traverse, self.style);
        let mut step = Step::new("traverse", &[], vec![self.table()], style);
        let angle_count = self.sheet.angles.iter().flatten().count();
        let side_count = self.sheet.increments.iter().flatten().count();
        let has_ties = self.sheet.angular.is_some_and(|own| own.check.last - own.check.first < angle_count)
            || (1..side_count).contains(&traverse.closed.len());
        let remarks = [
            (angle_count > 0, if traverse.is_right_hand { "why.right-hand" } else { "why.left-hand" }),
            (has_ties, "why.ties"),
            (traverse.is_unoriented(), "why.unoriented"),
            (traverse.closed.is_empty(), "why.hanging"),
        ];
        remarks.into_iter().filter(|(holds, _)| *holds).for_each(|(_, key)| step.explain(&style.term(key)));
        step
    }

    fn comparison(&self, least_squares: &State) -> Step {
        let (style, axes) = (self.style, self.network.axes);
        let point = |(line, increment): (&Line, &Option<Increment>)| {
            let ([north, east, _], by_rule) = (least_squares.absolute(line.to), increment.as_ref()?.reached);
            let shift = axes.to_source([north - by_rule[0], east - by_rule[1]]).map(|metres| metres * 1e3);
            let mut row = vec![self.name(line.to)];
            row.extend(self.coordinates(by_rule));
            row.extend(axes.to_source([north, east]).map(|metres| style.number(metres, 3)));
            row.extend(shift.map(|own| style.signed(own, 0)));
            row.push(style.number(shift[0].hypot(shift[1]), 0));
            Some(row)
        };
        // The last side of a traverse that closes ends at a point that is known or already listed.
        let count =
            self.sheet.increments.iter().flatten().count() - usize::from(!self.traverse.closed.is_empty());
        let rows = self.traverse.lines.iter().zip(&self.sheet.increments).filter_map(point).take(count);
        let columns = [
            "point",
            "x-sheet",
            "y-sheet",
            "x-least-squares",
            "y-least-squares",
            "shift-x",
            "shift-y",
            "shift",
        ];
        Step::new("comparison", &[], vec![style.table("comparison", &columns, rows)], style)
    }
}
