//! The field book of direction sets, reduced, and the mean of the sets at each station.

use crate::forms::stations::{self, Mean, Set, Station};
use crate::network::Network;
use crate::network::units::{DEGREE, HALF_TURN, normalise};
use crate::report::step::Step;
use crate::report::summary::count;
use crate::report::table::{Cell, Style, Table};
use crate::report::tex::{self, cell_as_factor, of_cell};

#[derive(Clone, Copy)]
struct Printer<'a> {
    network: &'a Network,
    style: Style,
}

pub fn steps(network: &Network, style: Style) -> Vec<Step> {
    let (printer, stations) = (Printer { network, style }, stations::find(network));
    let means: Vec<(&Station, Mean)> = stations.iter().filter_map(|own| Some((own, own.mean()?))).collect();
    let mut steps = vec![printer.rounds(&stations)];
    steps.extend((!means.is_empty()).then(|| printer.means(&means)));
    steps
}

impl Printer<'_> {
    fn name(self, point: usize) -> Cell {
        self.network.points[point].name.as_str().into()
    }

    fn angle(self, arcseconds: f64) -> Cell {
        self.style.angle(normalise(arcseconds) / DEGREE, 1)
    }

    fn small(self, arcseconds: f64) -> Cell {
        self.style.signed(arcseconds / self.style.small_unit(true), 1)
    }

    fn with_unit(self, cell: &Cell) -> String {
        tex::with_unit(cell, &self.style.unit_name(true))
    }

    /// A table whose small figures are all in seconds.
    fn table(self, id: &'static str, columns: &[&str], rows: Vec<Vec<Cell>>) -> Table {
        let title = self.style.sentence(&format!("table.{id}"), [("unit", self.style.unit_name(true))]);
        Table { title, ..self.style.table(id, columns, rows) }
    }

    fn pointing(self, set: &Set, place: usize) -> Vec<Cell> {
        let (own, half_turn) = (&set.pointings[place], of_cell(&self.style.angle(HALF_TURN / DEGREE, 0)));
        let traced = |cell: Cell, formula: String| cell.traced(formula, own.observations.iter().copied());
        let [left, right] = [(0, 0.0), (1, HALF_TURN)].map(|(face, turn)| {
            own.faces[face].map_or_else(Cell::default, |reading| self.angle(reading + turn))
        });
        let (mut collimation, mut mean) = (Cell::default(), self.angle(own.mean()));
        if let Some(value) = own.collimation() {
            let [left_value, right_value] = [0, 1].map(|face| own.faces[face].unwrap_or_default());
            let sign = if normalise(right_value + HALF_TURN) > left_value { '+' } else { '-' };
            let [left, right, value] = [of_cell(&left), of_cell(&right), self.with_unit(&self.small(value))];
            collimation = traced(
                self.small(own.collimation().unwrap_or_default()),
                format!("2C = {left} - {right} {sign} {half_turn} = {value}"),
            );
            mean = traced(
                mean.clone(),
                format!(r"\varphi = {left} - \frac{{{value}}}{{2}} = {}", of_cell(&mean)),
            );
        }
        let correction = set.closing().filter(|_| place > 0).map_or_else(Cell::default, |closing| {
            let (cell, closing) = (self.small(set.correction(place)), cell_as_factor(&self.small(closing)));
            let formula = format!(
                r"\delta = -\frac{{{closing} \cdot {place}}}{{{}}} = {}",
                set.pointings.len() - 1,
                self.with_unit(&cell)
            );
            traced(cell, formula)
        });
        let mut reduced = self.angle(set.reduced(place));
        if place > 0 {
            let shift =
                set.closing().map_or(String::new(), |_| format!(" + ({})", self.with_unit(&correction)));
            let zero = self.angle(set.pointings[0].mean());
            let turn = if own.mean() + set.correction(place) < set.pointings[0].mean() - 1e-6 {
                format!(r" + 2 \cdot {half_turn}")
            } else {
                String::new()
            };
            let formula = format!(
                r"\varphi' = {}{shift} - {}{turn} = {}",
                of_cell(&mean),
                of_cell(&zero),
                of_cell(&reduced)
            );
            reduced = traced(reduced, formula);
        }
        let is_one_face = own.faces[1].is_none();
        vec![
            self.name(own.target),
            if is_one_face { Cell::default() } else { left },
            right,
            collimation,
            mean,
            correction,
            reduced,
        ]
    }

    fn checks(self, set: &Set) -> Vec<Cell> {
        let collimations = || set.pointings.iter().filter_map(|own| own.collimation());
        let range = collimations()
            .reduce(f64::max)
            .zip(collimations().reduce(f64::min))
            .map(|(most, least)| most - least);
        let by_face = set.closings().map(|own| own.filter(|_| set.closings().iter().all(Option::is_some)));
        let closings = [by_face[0], by_face[1], set.closing()]
            .map(|own| own.map_or_else(Cell::default, |own| self.small(own)));
        [closings.to_vec(), vec![self.style.optional(range.map(|own| own / self.style.small_unit(true)), 1)]]
            .concat()
    }

    fn rounds(self, stations: &[Station]) -> Step {
        let (mut rows, mut checks) = (Vec::new(), Vec::new());
        for station in stations {
            for (index, set) in station.sets.iter().enumerate() {
                let opening = vec![self.name(station.point), count(index + 1, self.style)];
                for place in 0..set.pointings.len() {
                    let label = if place == 0 { opening.clone() } else { vec![Cell::default(); 2] };
                    rows.push([label, self.pointing(set, place)].concat());
                }
                let own = self.checks(set);
                checks.extend(own.iter().any(|cell| cell.value.is_some()).then(|| [opening, own].concat()));
            }
        }
        let tables = vec![
            self.table(
                "rounds",
                &["at", "set", "target", "face-left", "face-right", "2C", "φ", "δ", "φ′"],
                rows,
            ),
            self.table(
                "round-checks",
                &["at", "set", "closing-left", "closing-right", "Δ", "collimation-range"],
                checks,
            ),
        ];
        let mut step = Step::new("rounds", &[], tables, self.style);
        step.work_columns(&["2C", "φ", "δ", "φ′"], self.style);
        step
    }

    fn means(self, means: &[(&Station, Mean)]) -> Step {
        let most_sets = means.iter().map(|(station, _)| station.sets.len()).max().unwrap_or(0);
        let (mut rows, mut errors) = (Vec::new(), Vec::new());
        for (station, mean) in means {
            for (place, &target) in mean.targets.iter().enumerate() {
                let in_set = |set: usize| mean.by_set.get(set).and_then(|row| row[place]);
                let mut row = vec![
                    if place == 0 { self.name(station.point) } else { Cell::default() },
                    self.name(target),
                ];
                row.extend(
                    (0..most_sets)
                        .map(|set| in_set(set).map_or_else(Cell::default, |[own, _]| self.angle(own))),
                );
                row.push(self.angle(mean.directions[place]));
                row.extend(
                    (0..most_sets)
                        .map(|set| in_set(set).map_or_else(Cell::default, |[_, own]| self.small(own))),
                );
                rows.push(row);
            }
            let (unit, sets) = (self.style.small_unit(true), station.sets.len());
            let [squares, of_one, of_mean] =
                [mean.squares() / unit, mean.error(), mean.error() / (sets as f64).sqrt()]
                    .map(|own| self.style.number(own / unit, 2));
            let [in_one, in_mean] = [
                format!(
                    r"m_\varphi = \sqrt{{\frac{{{}}}{{{}}}}} = {}",
                    of_cell(&squares),
                    mean.redundancy,
                    self.with_unit(&of_one)
                ),
                format!(
                    r"M_\varphi = \frac{{{}}}{{\sqrt{{{sets}}}}} = {}",
                    of_cell(&of_one),
                    self.with_unit(&of_mean)
                ),
            ];
            let (of_one, of_mean) = (of_one.traced(in_one, []), of_mean.traced(in_mean, []));
            errors.push(vec![self.name(station.point), count(sets, self.style), squares, of_one, of_mean]);
        }
        let numbered = |head: String| (1..=most_sets).map(move |set| format!("{head} {set}"));
        let heads: Vec<String> =
            (["at", "target"].map(String::from).into_iter().chain(numbered(self.style.term("set"))))
                .chain(["mean".to_owned()])
                .chain(numbered("v".into()))
                .collect();
        let errors =
            self.table("station-errors", &["at", "sets", "[vv]", "error-in-set", "error-of-mean"], errors);
        let examples: Vec<String> =
            errors.rows[0].iter().filter_map(|cell| Some(cell.trace.as_ref()?.formula.clone())).collect();
        let means =
            self.table("station-means", &heads.iter().map(String::as_str).collect::<Vec<&str>>(), rows);
        let mut step = Step::new("station-means", &[], vec![means, errors], self.style);
        step.work(examples, self.style);
        step
    }
}
