//! Sokkia's SDR33, and the SDR2x before it. A record is its type, how it was derived, and fields of fixed widths.

use super::book::{Book, MIL, Place, Sight, Unused, decimal};
use crate::diagnostic::Fault;
use crate::network::units::{DEGREE, FOOT, GON};

struct Reader {
    /// Of a point's name and of a number.
    widths: [usize; 2],
    /// In arcseconds and in metres.
    angle_unit: f64,
    length_unit: f64,
    is_east_first: bool,
    is_from_horizon: bool,
    /// Nikon and Spectra write the format in a way of their own.
    is_by_sokkia: bool,
    heights: [f64; 2],
}

/// What is left of a record. Its fields may touch, so only their widths part them.
struct Fields<'a> {
    letters: std::str::Chars<'a>,
    widths: [usize; 2],
}

impl Fields<'_> {
    fn text(&mut self, width: usize) -> String {
        self.letters.by_ref().take(width).collect::<String>().trim().to_owned()
    }

    fn name(&mut self) -> String {
        self.text(self.widths[0])
    }

    fn number(&mut self, unit: f64, book: &Book) -> Result<Option<f64>, Fault> {
        let text = self.text(self.widths[1]);
        let value = || decimal(&text).map(|own| own * unit).ok_or_else(|| book.damaged(&text));
        (!text.is_empty()).then(value).transpose()
    }
}

pub fn read(text: &str, book: &mut Book) {
    let mut reader = Reader {
        widths: [16; 2],
        angle_unit: DEGREE,
        length_unit: 1.0,
        is_east_first: false,
        is_from_horizon: false,
        is_by_sokkia: true,
        heights: [0.0; 2],
    };
    for (line, record) in super::records(text) {
        let outcome = reader.take(record, line, book);
        book.note_outcome(outcome, line);
    }
}

impl Reader {
    fn take(&mut self, record: &str, line: usize, book: &mut Book) -> Result<(), Fault> {
        let mut fields = Fields { letters: record.chars(), widths: self.widths };
        let (kind, derivation) = (fields.text(2), fields.text(2));
        match kind.as_str() {
            // The checksum that ends a transfer.
            _ if record.len() <= 5 && record.bytes().all(|byte| byte.is_ascii_digit()) => {
                book.pass_over(Unused::Note, line)
            }
            _ if kind.parse::<u8>().is_err() || !derivation.starts_with(char::is_alphabetic) => {
                return Err(book.damaged(record));
            }
            "00" => self.take_header(record, book)?,
            "01" => self.take_instrument(record, line, book),
            "02" => {
                let (name, place) = (fields.name(), self.place(&mut fields, book)?);
                self.heights[0] = fields.number(self.length_unit, book)?.unwrap_or(0.0);
                book.set_up(Some(&name), place, line);
            }
            "03" => self.heights[1] = fields.number(self.length_unit, book)?.unwrap_or(0.0),
            "06" => {
                if let Some(scale) = fields.number(1.0, book)?.filter(|&scale| scale != 1.0) {
                    book.warnings.push(Fault::CorrectionNotApplied { value: scale.to_string() }.at(line));
                }
                book.pass_over(Unused::Note, line);
            }
            "07" => self.take_backsight(&mut fields, line, book)?,
            "08" => {
                let (name, place) = (fields.name(), self.place(&mut fields, book)?);
                book.add_coordinates(&name, place, line);
            }
            "09" => self.take_sight(&derivation, &mut fields, line, book)?,
            "10" => book.title = fields.text(16),
            "11" => book.pass_over(Unused::Computed, line),
            "13" if ["F1", "F2"].contains(&derivation.as_str()) => book.pass_over(Unused::Resection, line),
            "13" => book.pass_over(Unused::Note, line),
            _ => book.pass_over(Unused::Unknown, line),
        }
        Ok(())
    }

    /// It ends with six digits: the units of angles, lengths, pressure and temperature, the order of the
    /// coordinates, and the sense of the circle.
    fn take_header(&mut self, record: &str, book: &mut Book) -> Result<(), Fault> {
        let [.., angles, lengths, _, _, order, sense] = *record.as_bytes() else {
            return Err(book.damaged(record));
        };
        let unknown = |digit: u8| Fault::InstrumentUnit { value: char::from(digit).into() };
        self.is_by_sokkia = record.get(9..10) == Some(" ");
        self.widths = if record.get(4..8) == Some("SDR2") { [4, 10] } else { [16, 16] };
        self.angle_unit = match angles {
            b'1' => DEGREE,
            b'2' => GON,
            b'4' if !self.is_by_sokkia => MIL,
            other => return Err(unknown(other)),
        };
        self.length_unit = match lengths {
            b'1' => 1.0,
            b'2' => FOOT,
            other => return Err(unknown(other)),
        };
        (self.is_east_first, book.has_gons) = (order == b'2', angles == b'2');
        if sense == b'1' { Ok(()) } else { Err(unknown(sense)) }
    }

    /// After the makes come the zero of the vertical circle, two offsets and the prism's constant. Others than Sokkia
    /// let the makes run over their widths, so there the last three are counted from the end.
    fn take_instrument(&mut self, record: &str, line: usize, book: &mut Book) {
        let words: Vec<&str> = record.split_whitespace().collect();
        let (makes, constants): (String, String) = match words.split_last_chunk::<3>() {
            Some((makes, constants)) if !self.is_by_sokkia => (makes.concat(), constants.join(" ")),
            _ => (format!("{record:51.51}"), record.chars().skip(51).collect()),
        };
        self.is_from_horizon = makes.ends_with('2');
        let given = constants.split_whitespace().find(|own| decimal(own).is_some_and(|size| size != 0.0));
        book.warnings.extend(given.map(|value| Fault::CorrectionNotApplied { value: value.into() }.at(line)));
    }

    fn place(&self, fields: &mut Fields, book: &Book) -> Result<Place, Fault> {
        let mut next = || fields.number(self.length_unit, book);
        let (first, second, height) = (next()?, next()?, next()?);
        Ok(if self.is_east_first {
            Place::new(second, first, height)
        } else {
            Place::new(first, second, height)
        })
    }

    fn occupy(&mut self, station: &str, line: usize, book: &mut Book) {
        if book.set_ups.last().is_none_or(|last| last.name() != station) {
            book.set_up(Some(station), Place::default(), line);
            self.heights[0] = 0.0;
        }
    }

    fn take_backsight(&mut self, fields: &mut Fields, line: usize, book: &mut Book) -> Result<(), Fault> {
        let (station, _) = (fields.name(), fields.name());
        let (azimuth, reading) =
            (fields.number(self.angle_unit, book)?, fields.number(self.angle_unit, book)?);
        self.occupy(&station, line, book);
        // The circle may have been set anew, so the sights that follow are a set of their own.
        if book.set_ups.last().is_some_and(|last| !last.sights.is_empty()) {
            book.set_up(Some(&station), Place::default(), line);
        }
        match (book.set_ups.last_mut(), azimuth.zip(reading)) {
            (Some(set_up), Some((azimuth, reading))) => {
                let earlier = set_up.turn.replace((azimuth - reading, line));
                book.unused.extend(earlier.map(|(_, line)| (Unused::Superseded, line)));
            }
            _ => book.pass_over(Unused::Unknown, line),
        }
        Ok(())
    }

    fn take_sight(
        &mut self,
        derivation: &str,
        fields: &mut Fields,
        line: usize,
        book: &mut Book,
    ) -> Result<(), Fault> {
        let (station, target) = (fields.name(), fields.name());
        let slope = fields.number(self.length_unit, book)?;
        let (vertical, direction) =
            (fields.number(self.angle_unit, book)?, fields.number(self.angle_unit, book)?);
        // Sokkia's are turned to azimuths and reduced to the marks, so they do not go with the raw sights of a set.
        if derivation == "MC" && self.is_by_sokkia {
            book.pass_over(Unused::Computed, line);
            book.warn_once(Fault::CorrectedSights, line);
            return Ok(());
        }
        self.occupy(&station, line, book);
        let zenith = vertical.map(|own| if self.is_from_horizon { 90.0 * DEGREE - own } else { own });
        let (heights, is_second_face) = (self.heights, derivation == "F2");
        book.add_sight(Sight {
            target,
            direction,
            zenith,
            is_second_face,
            slope,
            heights,
            line,
            ..Sight::default()
        });
        Ok(())
    }
}
