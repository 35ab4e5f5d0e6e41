//! Trimble's and Zeiss's M5. A record is an address, a point or a text, and up to three values, each with its type and
//! its unit.

use super::book::{
    Book, LevelRecord, Listed, MIL, Place, Sight, Staff, StaffRole, Unused, decimal, unpacked,
};
use crate::diagnostic::Fault;
use crate::network::units::{DEGREE, FOOT, GON};

/// In English and in German.
const STAFFS: [([&str; 2], StaffRole); 3] = [
    (["Rb", "Lr"], StaffRole::Back),
    (["Rf", "Lv"], StaffRole::Fore),
    (["Rz", "Lz"], StaffRole::Intermediate),
];

struct Record<'a> {
    /// Such as `PI` for a total station's point, `KD` for a level's, and `TI` or `TO` for a text.
    sort: &'a str,
    about: Vec<char>,
    /// The type of each value, and the rest of its block.
    values: Vec<(&'a str, &'a str)>,
    is_rejected: bool,
}

impl<'a> Record<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let blocks: Vec<&str> = line.split('|').collect();
        let [format, _, about, first, second, third, flag] = blocks[..] else { return None };
        let values = [first, second, third].into_iter().filter_map(|block| block.trim().split_once(' '));
        Some(Self {
            sort: about.get(..2).filter(|_| format.ends_with("M5"))?,
            about: about.chars().skip(4).collect(),
            values: values.map(|(sort, rest)| (sort, rest.trim())).collect(),
            is_rejected: !flag.trim().is_empty() || about.contains("##"),
        })
    }

    /// `from` counts from 1, as the header does.
    fn part(&self, from: usize, length: usize) -> String {
        self.about.iter().skip(from.saturating_sub(1)).take(length).collect::<String>().trim().to_owned()
    }

    fn block(&self, sorts: &[&str]) -> Option<&'a str> {
        self.values.iter().find(|(sort, _)| sorts.contains(sort)).map(|(_, rest)| *rest)
    }

    fn number(&self, sorts: &[&str], book: &Book) -> Result<Option<(f64, &'a str)>, Fault> {
        let Some(block) = self.block(sorts) else { return Ok(None) };
        let (digits, unit) = block.split_once(' ').unwrap_or((block, ""));
        Ok(Some((decimal(digits).ok_or_else(|| book.damaged(block))?, unit.trim())))
    }

    fn length(&self, sorts: &[&str], book: &Book) -> Result<Option<f64>, Fault> {
        let in_metres = |(size, unit): (f64, &str)| match unit {
            "m" => Ok(size),
            "ft" => Ok(size * FOOT),
            "in" => Ok(size * FOOT / 12.0),
            _ => Err(Fault::InstrumentUnit { value: unit.into() }),
        };
        self.number(sorts, book)?.map(in_metres).transpose()
    }

    fn angle(&self, sorts: &[&str], book: &mut Book) -> Result<Option<f64>, Fault> {
        let Some((size, unit)) = self.number(sorts, book)? else { return Ok(None) };
        book.has_gons |= ["gon", "grd"].contains(&unit);
        Ok(Some(match unit {
            "gon" | "grd" => size * GON,
            "DEG" | "deg" => size * DEGREE,
            "DMS" => unpacked(size).ok_or_else(|| book.damaged(&size.to_string()))?,
            "mil" => size * MIL,
            "%" => (size / 100.0).atan().to_degrees() * DEGREE,
            _ => return Err(Fault::InstrumentUnit { value: unit.into() }),
        }))
    }
}

struct Reader {
    /// Where a point's code and its name begin.
    code_from: usize,
    name_from: usize,
    is_y_north: bool,
    heights: [f64; 2],
    /// A station is being set up, and its record comes after the sights that fix it.
    is_stationing: bool,
    /// The height that the line of levels began with, and whether it has had a reading.
    first_height: Option<f64>,
    is_levelling: bool,
}

pub fn read(text: &str, book: &mut Book) {
    let mut reader = Reader {
        code_from: 11,
        name_from: 16,
        is_y_north: false,
        heights: [0.0; 2],
        is_stationing: false,
        first_height: None,
        is_levelling: false,
    };
    for (line, text) in super::records(text) {
        let outcome = match Record::of(text) {
            Some(record) => reader.take(&record, line, book),
            None if text == "END" => Ok(()),
            None => Err(book.damaged(text)),
        };
        book.note_outcome(outcome, line);
    }
}

impl Reader {
    fn take(&mut self, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        match record.sort {
            _ if record.is_rejected => book.pass_over(Unused::Rejected, line),
            "PI" => self.take_point(record, line, book)?,
            "KD" => self.take_level(record, line, book)?,
            "TI" | "TO" => self.take_text(record, line, book)?,
            _ => book.pass_over(Unused::Unknown, line),
        }
        Ok(())
    }

    fn take_text(&mut self, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        for (height, sort) in self.heights.iter_mut().zip(["ih", "th"]) {
            *height = record.length(&[sort], book)?.unwrap_or(*height);
        }
        let setting = |sort: &str| record.block(&[sort])?.parse::<usize>().ok();
        self.is_y_north = setting("05").map_or(self.is_y_north, |system| system == 2);
        self.code_from = setting("21").unwrap_or(self.code_from);
        self.name_from = setting("22").unwrap_or(self.name_from);
        if let Some((scale, _)) = record.number(&["m"], book)?.filter(|(scale, _)| *scale != 1.0) {
            book.warnings.push(Fault::CorrectionNotApplied { value: scale.to_string() }.at(line));
        }
        let (text, turn) = (record.part(1, 27), record.angle(&["Om"], book)?);
        match turn {
            Some(turn) => Self::orient(turn, book),
            None if text.contains("N STAT") => {
                book.set_up(None, Place::default(), line);
                self.is_stationing = true;
            }
            None if text.starts_with("Start-Line") || text.starts_with("Zugbeginn") => {
                book.levels.push(LevelRecord::LineBegins);
                (self.first_height, self.is_levelling) = (None, false);
            }
            None if record.block(&["ih", "th", "05", "21", "22"]).is_some() => {}
            None => book.pass_over(Unused::Note, line),
        }
        Ok(())
    }

    /// From here on the instrument adds the turn itself.
    fn orient(turn: f64, book: &mut Book) {
        for sight in book.set_ups.last_mut().into_iter().flat_map(|own| &mut own.sights) {
            sight.direction = sight.direction.map(|own| crate::network::units::normalise(own + turn));
        }
    }

    fn take_point(&mut self, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        let (code, name) = (record.part(self.code_from, 5), record.part(self.name_from, 12));
        let [x, y] = if self.is_y_north { ["Y", "X"] } else { ["X", "Y"] };
        let place = Place::new(
            record.length(&[x, "N", "n"], book)?,
            record.length(&[y, "E", "e"], book)?,
            record.length(&["Z"], book)?,
        );
        let from_horizon = record.angle(&["V2", "V3", "V4"], book)?.map(|own| 90.0 * DEGREE - own);
        let sight = Sight {
            direction: record.angle(&["Hz"], book)?,
            zenith: record.angle(&["V1"], book)?.or(from_horizon),
            slope: record.length(&["SD", "D"], book)?,
            level: record.length(&["HD"], book)?,
            heights: self.heights,
            target: name.clone(),
            line,
            ..Sight::default()
        };
        match () {
            () if sight.direction.is_some() => book.add_sight(sight),
            // Such as the line A-B of one of the instrument's programs.
            () if place.is_empty() || code.contains(['-', '=']) => book.pass_over(Unused::Computed, line),
            () if code == "S" => self.take_station(&name, place, line, book),
            () => book.add_coordinates(&name, place, line),
        }
        Ok(())
    }

    fn take_station(&mut self, name: &str, place: Place, line: usize, book: &mut Book) {
        let is_stationing = std::mem::take(&mut self.is_stationing);
        match book.set_ups.last_mut() {
            Some(last) if is_stationing || (place.position.is_none() && last.name() == name) => {
                last.station = Some(name.to_owned()).filter(|own| !own.is_empty());
                last.place = place;
                book.list(name, place, line);
            }
            _ => book.set_up(Some(name), place, line),
        }
    }

    fn take_level(&mut self, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        /// Two units of the last place that a level records.
        const ROUNDING: f64 = 2e-4;
        let (point, height) = (record.part(1, 8), record.length(&["Z"], book)?);
        for (sorts, role) in STAFFS {
            if let Some(reading) = record.length(&sorts, book)? {
                let distance = record.length(&["HD", "E"], book)?;
                book.levels.push(LevelRecord::Reading(Staff { point, role, reading, distance, line }));
                self.is_levelling = true;
                return Ok(());
            }
        }
        // A line that closes on a bench mark ends with its rise, its misclosure, and the height that it should have.
        let terms = [self.first_height, record.length(&["Sh"], book)?, record.length(&["dz"], book)?];
        let nominal = terms.into_iter().sum::<Option<f64>>();
        let place = Place { position: None, height };
        match height {
            None => book.pass_over(Unused::Unknown, line),
            Some(height) if nominal.is_some_and(|own| (own - height).abs() < ROUNDING) => {
                book.closing.push(Listed { name: point, place, line })
            }
            Some(_) if !self.is_levelling && record.values.len() == 1 => {
                book.list(&point, place, line);
                self.first_height = height;
            }
            Some(_) => {
                book.levels.push(LevelRecord::SetUpEnds);
                book.pass_over(Unused::Computed, line);
            }
        }
        Ok(())
    }
}
