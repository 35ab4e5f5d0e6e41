//! Leica's GSI-8 and GSI-16. A record is a row of words: an index and its flags in six characters, a sign, and the data.

use super::book::{Book, LevelRecord, MIL, Place, Sight, Staff, StaffRole, Unused, decimal, unpacked};
use crate::diagnostic::Fault;
use crate::network::units::{DEGREE, FOOT, GON};

/// The codes under which a code block names a station, and then gives the instrument's height.
const STATION_CODES: [&str; 2] = ["2", "21"];
const STAFFS: [(u16, StaffRole); 6] = [
    (331, StaffRole::Back),
    (335, StaffRole::Back),
    (332, StaffRole::Fore),
    (336, StaffRole::Fore),
    (333, StaffRole::Intermediate),
    (334, StaffRole::Intermediate),
];

struct Word {
    index: u16,
    /// By one of the instrument's programs.
    is_computed: bool,
    unit: char,
    is_negative: bool,
    data: String,
}

struct Record(Vec<Word>);

fn word_of(letters: &[char], width: usize) -> Option<Word> {
    let is_whole = letters.get(7 + width).map_or(letters.len() == 7 + width, |&after| after == ' ');
    let head: String = letters.get(..3).filter(|_| is_whole && "+-".contains(letters[6]))?.iter().collect();
    // In the words that open a record, the third character begins the record's own number.
    let is_short = head.starts_with("11") || head.starts_with("41") || head.ends_with('.');
    Some(Word {
        index: head.get(..if is_short { 2 } else { 3 })?.parse().ok()?,
        is_computed: letters[4] == '4',
        unit: letters[5],
        is_negative: letters[6] == '-',
        data: letters[7..7 + width].iter().collect(),
    })
}

impl Record {
    fn of(line: &str, book: &Book) -> Result<Self, Fault> {
        let is_long = line.starts_with('*') || line.split(' ').next().is_some_and(|first| first.len() == 23);
        let (width, letters) = (if is_long { 16 } else { 8 }, line.trim_start_matches('*').chars());
        let word = |own: &[char]| word_of(own, width).ok_or_else(|| book.damaged(&String::from_iter(own)));
        letters.collect::<Vec<char>>().chunks(width + 8).map(word).collect::<Result<_, _>>().map(Self)
    }

    fn word(&self, index: u16) -> Option<&Word> {
        self.0.iter().find(|word| word.index == index)
    }

    fn has_any(&self, indices: &[u16]) -> bool {
        indices.iter().any(|&index| self.word(index).is_some())
    }

    /// Without the zeros that pad it.
    fn text(&self, index: u16) -> Option<&str> {
        let data = self.word(index)?.data.trim();
        Some(Some(data.trim_start_matches('0')).filter(|own| !own.is_empty()).unwrap_or("0"))
    }

    /// Dashes stand for a value that is missing.
    fn number(&self, index: u16, book: &Book) -> Result<Option<(f64, &Word)>, Fault> {
        let Some(word) = self.word(index).filter(|word| !word.data.ends_with('-')) else { return Ok(None) };
        let size = word.data.trim().parse::<u64>().ok().map(|own| own as f64).or(decimal(word.data.trim()));
        let size = size.filter(|own| *own < 1e14).ok_or_else(|| book.damaged(&word.data))?;
        Ok(Some((if word.is_negative { -size } else { size }, word)))
    }

    fn length(&self, index: u16, book: &Book) -> Result<Option<f64>, Fault> {
        let Some((count, word)) = self.number(index, book)? else { return Ok(None) };
        let (unit, parts) = match word.unit {
            '0' | '.' => (1.0, 1e3),
            '1' => (FOOT, 1e3),
            '6' => (1.0, 1e4),
            '7' => (FOOT, 1e4),
            '8' => (1.0, 1e5),
            other => return Err(Fault::InstrumentUnit { value: other.into() }),
        };
        Ok(Some(unit * if word.data.contains('.') { count } else { count / parts }))
    }

    fn angle(&self, index: u16, book: &mut Book) -> Result<Option<f64>, Fault> {
        let Some((count, word)) = self.number(index, book)? else { return Ok(None) };
        book.has_gons |= word.unit == '2';
        Ok(Some(match word.unit {
            '2' => count / 1e5 * GON,
            '3' => count / 1e5 * DEGREE,
            '4' => unpacked(count / 1e5).ok_or_else(|| book.damaged(&word.data))?,
            '5' => count / 1e4 * MIL,
            other => return Err(Fault::InstrumentUnit { value: other.into() }),
        }))
    }

    /// From three words in a row: east, north and height.
    fn place(&self, first: u16, book: &Book) -> Result<Place, Fault> {
        Ok(Place::new(
            self.length(first + 1, book)?,
            self.length(first, book)?,
            self.length(first + 2, book)?,
        ))
    }
}

#[derive(Default)]
struct Reader {
    /// Of the instrument and of the target. Each holds until another is recorded.
    heights: [f64; 2],
    /// The line of levels has had a reading, so a height is now the instrument's result.
    is_levelling: bool,
    /// Some sight has come with the coordinates of its target.
    has_coordinates: bool,
}

pub fn read(text: &str, book: &mut Book) {
    let mut reader = Reader::default();
    for (line, text) in super::records(text) {
        let outcome = Record::of(text, book).and_then(|record| reader.take(&record, line, book));
        book.note_outcome(outcome, line);
    }
}

impl Reader {
    fn take(&mut self, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        if let Some(code) = record.text(41) {
            return self.take_code(code, record, line, book);
        }
        let name = record.text(11).unwrap_or_default();
        if let Some(&(index, role)) = STAFFS.iter().find(|(index, _)| record.word(*index).is_some()) {
            let reading = record.length(index, book)?.ok_or_else(|| book.damaged(name))?;
            let staff = Staff { point: name.into(), role, reading, distance: record.length(32, book)?, line };
            book.levels.push(LevelRecord::Reading(staff));
            self.is_levelling = true;
            return Ok(());
        }
        for (height, index) in self.heights.iter_mut().zip([88, 87]) {
            *height = record.length(index, book)?.unwrap_or(*height);
        }
        match () {
            () if record.has_any(&[21, 22, 31]) => self.take_sight(name, record, line, book)?,
            () if record.has_any(&[16, 84, 85, 86, 88]) => {
                if record.word(84).is_some_and(|word| word.is_computed) {
                    self.drop_resection(book);
                }
                book.set_up(record.text(16).or(Some(name)), record.place(84, book)?, line)
            }
            () if self.is_levelling && record.has_any(&[83]) && !record.has_any(&[81]) => {
                book.levels.push(LevelRecord::SetUpEnds);
                book.pass_over(Unused::Computed, line);
            }
            () if record.has_any(&[81, 82, 83]) => book.add_coordinates(name, record.place(81, book)?, line),
            () if record.has_any(&[87]) => {}
            () => book.pass_over(Unused::Unknown, line),
        }
        Ok(())
    }

    /// The sights that fix a free station come before its record. They are those to known points, or those that the
    /// instrument could give no coordinates.
    fn drop_resection(&self, book: &mut Book) {
        let Book { set_ups, listed, unused, .. } = book;
        let is_known = |sight: &Sight| listed.iter().any(|own| own.name == sight.target);
        let is_its =
            |sight: &mut Sight| sight.computed.is_empty() && (self.has_coordinates || is_known(sight));
        while let Some(sight) = set_ups.last_mut().and_then(|last| last.sights.pop_if(is_its)) {
            unused.push((Unused::Resection, sight.line));
        }
    }

    fn take_code(&mut self, code: &str, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        match record.text(42) {
            // A level writes so the method of the line that it begins.
            _ if code.starts_with('?') => {
                book.levels.push(LevelRecord::LineBegins);
                self.is_levelling = false;
            }
            Some(station) if STATION_CODES.contains(&code) => {
                self.heights[0] = record.length(43, book)?.unwrap_or(0.0);
                book.set_up(Some(station), Place::default(), line);
                book.warn_once(Fault::CodeAsStation { value: code.into() }, line);
            }
            _ => book.pass_over(Unused::Code, line),
        }
        Ok(())
    }

    fn take_sight(&mut self, name: &str, record: &Record, line: usize, book: &mut Book) -> Result<(), Fault> {
        // Some instruments repeat the station in every record.
        let (station, place) = (record.text(16), record.place(84, book)?);
        let is_same = book.set_ups.last().is_some_and(|last| {
            station.is_none_or(|own| own == last.name()) && (place.is_empty() || place == last.place)
        });
        if !is_same {
            book.set_up(station, place, line);
        }
        let sight = Sight {
            target: name.into(),
            direction: record.angle(21, book)?,
            zenith: record.angle(22, book)?,
            is_second_face: false,
            slope: record.length(31, book)?,
            level: record.length(32, book)?,
            heights: self.heights,
            computed: record.place(81, book)?,
            line,
        };
        self.has_coordinates |= !sight.computed.is_empty();
        book.add_sight(sight);
        Ok(())
    }
}
