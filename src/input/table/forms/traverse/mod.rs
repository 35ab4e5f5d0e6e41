//! The traverse sheet: stations in order with their angles, and sides and bearings beside or between them.
//! It may be closed, connecting or hanging, and its computed columns may be filled in already.

mod bearings;
mod route;
mod working;

use crate::diagnostic::Fault;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::choices::Side;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms::chain::{self, Chain, Stop};
use crate::input::table::forms::{angles, levelling, rows, sightings};
use crate::input::table::problem::{Measured, Problem, Sense};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::network::units::RHO;
use crate::sorting::Sorting;

pub fn fits(table: &Table) -> bool {
    let has_sides = (table.has(M::Distance) || table.has(M::Slope))
        && !table.has(M::Line)
        && !levelling::has_rises(table);
    let is_listed = chain::station_column(table).is_some() && !sightings::is_of_one_station(table);
    is_listed && (table.has(M::Angle) || has_sides) || is_by_legs(table)
}

/// Rows that each go on from where the one above ended, with the angle at their start.
fn is_by_legs(table: &Table) -> bool {
    let [from, to] = table.name_columns()[..] else { return false };
    let rows: Vec<&Row> = table.data().filter(|row| row.has(from)).collect();
    table.has(M::Angle)
        && rows.len() > 2
        && rows.len() + 1 >= table.row_count
        && 3 * rows.windows(2).filter(|pair| pair[0].text(to) == pair[1].text(from)).count()
            >= 2 * rows.len() - 2
}

struct Traverse<'a> {
    table: &'a Table,
    chain: Chain<'a>,
    angles: Vec<usize>,
    sides: Vec<usize>,
    bearings: Vec<usize>,
    /// The first station comes again.
    is_closed: bool,
    /// Values on a station's row are those of the line that arrives there.
    arrives: bool,
}

pub fn read(table: &Table, problem: &mut Problem) {
    let outcome = Traverse::new(table, problem).and_then(|traverse| traverse.read(problem));
    problem.attempt(outcome);
}

/// Inner angles are on the right of one who goes round clockwise.
pub fn side_of_loop(heading: &Phrase, problem: &Problem) -> Option<Side> {
    let by_heading = heading.has(C::Interior).then_some(true).or(heading.has(C::Exterior).then_some(false));
    let is_interior = by_heading.or(problem.conventions.is_interior)?;
    Some(if is_interior == problem.conventions.runs_clockwise? { Side::Right } else { Side::Left })
}

/// The ends of the line that a row names, if it names one.
fn named_line(table: &Table, row: &Row, problem: &Problem) -> Read<Option<Vec<String>>> {
    match (table.first(M::Line), &table.name_columns()[..]) {
        (Some(column), _) => rows::label(row, column, 2, problem),
        (None, &[from, to]) => Ok(row.name(from)?.zip(row.name(to)?).map(|(from, to)| vec![from, to])),
        _ => Ok(None),
    }
}

impl<'a> Traverse<'a> {
    fn new(table: &'a Table, problem: &mut Problem) -> Read<Self> {
        let chain = Chain::of(table, table.name_columns()[0])?;
        let sides = if table.has(M::Distance) { table.rawest(M::Distance) } else { table.rawest(M::Slope) };
        let mut bearings = table.all(M::Azimuth);
        bearings.order_by_key(|&column| {
            (table.columns[column].heading.has(C::Rhumb), table.columns[column].stage)
        });
        let mut traverse = Self {
            table,
            chain,
            angles: table.rawest(M::Angle),
            sides,
            bearings,
            is_closed: false,
            arrives: false,
        };
        traverse.pass_over_sums();
        traverse.arrives = traverse.values_arrive();
        traverse.add_named_ends(problem)?;
        traverse.close(problem);
        Ok(traverse)
    }

    fn read(&self, problem: &mut Problem) -> Read<()> {
        let first = problem.measured.len();
        let bearings = self.read_bearings()?;
        let (side, sense) = self.side(&bearings, problem);
        let has_side = self.angles.first().is_some_and(|&column| !angles::is_deflection(self.table, column));
        problem.sides.extend(has_side.then_some(side));
        for (place, stop) in self.chain.stops.iter().enumerate() {
            let outcome = self.read_angle(place, stop, side, sense, problem);
            problem.attempt(outcome);
        }
        let legs = self.chain.legs(&self.sides, self.arrives);
        for place in 0..self.chain.stops.len().saturating_sub(1) {
            // In a loop whose sides arrive, the last one stands beside the first station.
            let home = self.chain.stops[0].row.filter(|row| {
                self.arrives && self.is_closed && place + 2 == legs.len() && row.has_any(&self.sides)
            });
            let outcome = self.read_side(place, legs[place].or(home), problem);
            problem.attempt(outcome);
        }
        self.add_bearings(bearings, problem)?;
        drop_repeats(problem, first);
        problem.measured[first..].iter_mut().for_each(|measured| measured.may_hang = true);
        self.read_control(problem)?;
        self.pass_over_working();
        Ok(())
    }

    fn line(&self, place: usize, row: &Row, problem: &Problem) -> Read<Vec<String>> {
        let stops = &self.chain.stops;
        Ok(named_line(self.table, row, problem)?
            .unwrap_or_else(|| vec![stops[place].name.clone(), stops[place + 1].name.clone()]))
    }

    fn read_angle(
        &self,
        place: usize,
        stop: &Stop,
        side: Side,
        sense: Sense,
        problem: &mut Problem,
    ) -> Read<()> {
        let is_inner = place > 0 && place + 1 < self.chain.stops.len();
        let is_repeat =
            || self.chain.stops.iter().any(|other| other.name == stop.name && other.has_own(&self.angles));
        let Some(row) = stop
            .row
            .filter(|row| row.has_any(&self.angles))
            .or(stop.row_with(&self.angles).filter(|_| is_inner))
        else {
            if is_inner && !self.angles.is_empty() && !is_repeat() {
                problem.warn(
                    Fault::StationWithoutAngle { points: vec![stop.name.clone()] }
                        .at(stop.row.map(|row| row.line)),
                );
            }
            return Ok(());
        };
        let (Some([back, fore]), Some(angle)) =
            (self.neighbours(place), angles::value(self.table, row, &self.angles, problem)?)
        else {
            row.mark(self.angles[0], Fate::Unread);
            return Ok(());
        };
        let names = if side == Side::Left {
            vec![stop.name.clone(), back, fore]
        } else {
            vec![stop.name.clone(), fore, back]
        };
        rows::add(
            self.table,
            row,
            self.angles[0],
            Measured { sense, ..Measured::angle(Section::Angles, names, angle, row.line) },
            problem,
        )
    }

    fn read_side(&self, place: usize, row: Option<&Row>, problem: &mut Problem) -> Read<()> {
        let (table, stops) = (self.table, &self.chain.stops);
        let Some(row) = row else {
            let is_inner = [place, place + 1].iter().all(|&end| {
                stops[end].has_own(&self.angles)
                    || self.is_closed && stops[end].name == stops[0].name && stops[0].has_own(&self.angles)
            });
            let ends = vec![stops[place].name.clone(), stops[place + 1].name.clone()];
            let is_elsewhere = problem.measured.iter().any(|line| {
                line.section == Section::Distances && ends.iter().all(|end| line.names.contains(end))
            });
            if is_inner && !self.sides.is_empty() && !is_elsewhere {
                problem
                    .warn(Fault::LineWithoutValue { points: ends }.at(stops[place].row.map(|row| row.line)));
            }
            return Ok(());
        };
        let Some(mut length) = rows::length(table, row, &self.sides, problem)? else { return Ok(()) };
        let is_level = table.has(M::Distance)
            && (table.columns[self.sides[0]].heading.has(C::Horizontal) || table.has(M::Slope));
        if !is_level {
            match sightings::zenith(table, row, false, problem)? {
                Some((_, zenith)) => length.size *= (zenith.arcseconds / RHO).sin().abs(),
                None if !table.has(M::Distance) && !table.has(M::Vertical) && !table.has(M::Zenith) => {
                    problem.warn(
                        Fault::SlopeNotReduced { name: table.columns[self.sides[0]].title() }.at(table.line),
                    );
                }
                None => {}
            }
        }
        rows::add(
            table,
            row,
            self.sides[0],
            Measured::length(Section::Distances, self.line(place, row, problem)?, length, row.line),
            problem,
        )
    }
}

/// A closed sheet often ends by writing its first station and its first line again.
fn drop_repeats(problem: &mut Problem, first: usize) {
    const OPENING: usize = 3;
    let own = problem.measured.split_off(first);
    for measured in own {
        let is_same = |earlier: &Measured| {
            earlier.section == measured.section
                && earlier.names == measured.names
                && earlier.value == measured.value
        };
        let opening = problem.measured[first..]
            .iter()
            .filter(|earlier| earlier.section == measured.section)
            .take(OPENING);
        if !opening.into_iter().any(is_same) {
            problem.measured.push(measured);
        }
    }
}
