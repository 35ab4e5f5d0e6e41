//! Rows that go from one point to another: directions in faces and sets, bearings, zenith and vertical angles
//! and distances, one kind to a row or several, as a total station writes them.

mod directions;
mod station;
mod vertical;

use self::directions::{Reading, add_directions, face_of_row};
pub use self::station::{is_of_one_station, station, station_of};
pub use self::vertical::zenith;

use crate::diagnostic::Fault;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms::{points, rows};
use crate::input::table::problem::{Holding, Listed, Measured, Problem, Standing};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::units::Length;
use crate::input::text::keywords::Section;
use crate::network::units::HALF_TURN;
use crate::sorting::Sorting;

const KINDS: [M; 7] = [M::Direction, M::Angle, M::Azimuth, M::Zenith, M::Vertical, M::Distance, M::Slope];
const RIGHT_ANGLE: f64 = HALF_TURN / 2.0;

pub fn fits(table: &Table) -> bool {
    let has_station =
        rows::names_in_row(table) == 2 || rows::names_in_row(table) == 1 && is_of_one_station(table);
    has_station && KINDS.iter().any(|&kind| table.has(kind))
}

struct Reader<'a> {
    table: &'a Table,
    names: Vec<String>,
    set: String,
    instrument: Option<Length>,
    is_face_right: bool,
    readings: Vec<Reading<'a>>,
}

pub fn read(table: &Table, problem: &mut Problem) {
    let values: Vec<usize> = KINDS.into_iter().flat_map(|kind| table.rawest(kind)).collect();
    let mut reader = Reader {
        table,
        names: Vec::new(),
        set: String::new(),
        instrument: None,
        is_face_right: false,
        readings: Vec::new(),
    };
    let first = problem.measured.len();
    for row in table.data() {
        let station = reader.names.first().cloned();
        if !row.has_any(&values)
            && row.has_any(&table.all(M::North))
            && let Some(&first) = table.name_columns().first()
        {
            reader.names = vec![row.take(first).unwrap_or_default().to_owned(); 2];
            let outcome = reader.read_control(row, problem);
            problem.attempt(outcome);
            continue;
        }
        let has_values = rows::has_values(table, row, &values, &mut reader.names, problem);
        let outcome =
            if has_values { reader.read_row(row, problem) } else { reader.take_set_up(row, station) };
        problem.attempt(outcome);
    }
    let outcome = add_directions(table, reader.readings, problem);
    problem.attempt(outcome);
    // Kind by kind, as they are shown.
    problem.measured[first..].order_by_key(|measured| measured.section as usize);
    note_gaps(table, problem);
}

/// A column that only a row or two lack has probably lost a cell.
fn note_gaps(table: &Table, problem: &mut Problem) {
    let rows: Vec<&Row> =
        table.data().filter(|row| KINDS.iter().any(|&kind| row.has_any(&table.rawest(kind)))).collect();
    for column in KINDS.into_iter().chain([M::Target]).filter_map(|kind| table.first(kind)) {
        let lacking: Vec<&&Row> = rows.iter().filter(|row| !row.has(column)).collect();
        let joins_control = |row: &Row| {
            table
                .name_columns()
                .into_iter()
                .all(|names| !row.has(names) || problem.tabled.contains(row.text(names)))
        };
        if let [row] = lacking[..]
            && rows.len() > 3
            && !joins_control(row)
        {
            problem.warn(Fault::CellEmpty { name: table.columns[column].title() }.at(row.line));
        }
    }
}

impl<'a> Reader<'a> {
    /// The set, the face and the instrument's height hold until the station changes. `station` is that of the row above.
    fn take_set_up(&mut self, row: &Row, station: Option<String>) -> Read<()> {
        if station.as_ref() != self.names.first() {
            (self.instrument, self.set, self.is_face_right) = (None, String::new(), false);
        }
        if let Some(set) = self.table.first(M::Set).and_then(|column| row.take(column)) {
            set.clone_into(&mut self.set);
        }
        if let Some(column) = self.table.first(M::Instrument) {
            self.instrument = self.table.length(row, column)?.or(self.instrument);
        }
        Ok(())
    }

    fn take_names(&mut self, row: &Row, problem: &mut Problem) -> Read<()> {
        let table = self.table;
        let is_face_below = table.has(M::Face);
        self.names = match rows::names_in_row(table) {
            1 => {
                let station = station(table, problem);
                let target = rows::names(table, row, &[], false, problem).or_else(|fault| {
                    self.names.last().filter(|_| is_face_below).map(|above| vec![above.clone()]).ok_or(fault)
                })?;
                [vec![station], target].concat()
            }
            _ => rows::names(table, row, &self.names, is_face_below && self.names.len() == 2, problem)?,
        };
        Ok(())
    }

    fn read_row(&mut self, row: &'a Row, problem: &mut Problem) -> Read<()> {
        let (table, station) = (self.table, self.names.first().cloned());
        self.take_names(row, problem)?;
        self.take_set_up(row, station)?;
        self.read_control(row, problem)?;
        if let Some(column) = table.first(M::Face).filter(|&column| row.has(column)) {
            self.is_face_right = face_of_row(row, column)?;
        }
        let is_face_right = self.is_face_right;
        self.read_directions(row, is_face_right, problem)?;
        let target = table.first(M::Target).map(|column| table.length(row, column)).transpose()?.flatten();
        let add = |column: usize, measured: Measured, problem: &mut Problem| {
            let is_spatial = measured.section.kind().is_some_and(|kind| kind.is_spatial());
            let heights = if is_spatial { [self.instrument, target] } else { [None; 2] };
            rows::add(
                table,
                row,
                column,
                Measured { heights, holding: rows::holding(table, column), ..measured },
                problem,
            )
        };
        if let Some(column) = table.rawest(M::Azimuth).into_iter().find(|&column| row.has(column))
            && let Some(bearing) = table.angle(row, column)?
        {
            let mut names = self.names.clone();
            let heading = &table.columns[column].heading;
            let is_from_rows = rows::names_in_row(table) == 1
                && !table.has(M::To)
                && (heading.has(C::To) || table.has(M::At));
            if heading.has(C::Reverse) || heading.has(C::Back) && !heading.has(C::To) || is_from_rows {
                names.reverse();
            }
            add(column, Measured::angle(Section::Azimuths, names, bearing, row.line), problem)?;
            let has_sides = (table.has(M::Distance) || rows::names_in_row(table) == 1)
                && table.columns[column].filled > 2;
            if let Some(last) =
                problem.measured.last_mut().filter(|last| has_sides && last.holding == Holding::Probably)
            {
                last.holding = Holding::Measured;
            }
            // A rhumb beside its bearing says the same again, but a back bearing is read at the other end.
            let is_back = |&other: &usize| {
                other != column
                    && table.columns[other].heading.any(&[C::Reverse, C::Back])
                    && table.rawest(M::Azimuth).contains(&other)
            };
            for back in table.all(M::Azimuth).into_iter().filter(is_back).filter(|_| has_sides) {
                let names = self.names.iter().rev().cloned().collect();
                if let Some(bearing) = table.angle(row, back)? {
                    rows::add(
                        table,
                        row,
                        back,
                        Measured::angle(Section::Azimuths, names, bearing, row.line),
                        problem,
                    )?;
                }
            }
            table
                .all(M::Azimuth)
                .into_iter()
                .filter(|other| *other != column && !(has_sides && is_back(other)))
                .flat_map(|other| table.parts(other))
                .for_each(|part| row.mark(part, Fate::Computed));
        }
        let zenith = zenith(table, row, is_face_right, problem)?;
        if let Some((column, zenith)) = zenith.clone() {
            add(
                column,
                Measured::angle(Section::ZenithAngles, self.names.clone(), zenith, row.line),
                problem,
            )?;
        }
        let slopes = table.rawest(M::Slope);
        for (columns, section) in
            [(table.rawest(M::Distance), Section::Distances), (slopes.clone(), Section::SlopeDistances)]
        {
            if section == Section::Distances && zenith.is_some() && row.has_any(&slopes) {
                columns.into_iter().for_each(|column| row.mark(column, Fate::Computed));
            } else if let Some(length) = rows::length(table, row, &columns, problem)? {
                add(columns[0], Measured::length(section, self.names.clone(), length, row.line), problem)?;
            }
        }
        Ok(())
    }

    /// A list of control may give the bearing from each point, and the sheet of a resection the coordinates of
    /// each target.
    fn read_control(&self, row: &Row, problem: &mut Problem) -> Read<()> {
        let table = self.table;
        let columns = [M::North, M::East].map(|meaning| table.first(meaning));
        let Some(north) = columns[0] else { return Ok(()) };
        let names = table.name_columns();
        let owner = match names[..] {
            [station, target] if station < north && north < target => &self.names[0],
            [station, _] if table.texts(station).all(|station| station == self.names[0]) => &self.names[1],
            [_] if !table.has(M::Line) => &self.names[1],
            _ => return Ok(()),
        };
        problem.has_lettered_axes |= points::is_lettered(table, north);
        let position = points::position(table, row, columns, owner)?;
        let height = table.first(M::Height).map(|column| table.length(row, column)).transpose()?.flatten();
        let listed = Listed::new(owner.clone(), Standing::Fixed, row.line);
        problem.listed.extend(position.is_some().then_some(Listed { position, height, ..listed }));
        Ok(())
    }
}
