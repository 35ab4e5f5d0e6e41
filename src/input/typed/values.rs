//! A value, its precision and its flags, as a row of a typed model has them. A bare number has no unit.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Fault};
use crate::estimate::EXPONENTS;
use crate::input::angle::{self, BareAngle};
use crate::input::text::cells::{self, Cell};
use crate::input::text::keywords::Flag;
use crate::input::{number, quantity};
use crate::network::Role;
use crate::network::units::{CC, DEGREE};

/// The squares and the weights of anything within this stay finite.
const LARGEST: f64 = 1e60;
const ANGLE_MARKS: [char; 9] = ['°', 'º', '˚', '\'', '′', '’', '"', '″', '”'];
pub const PLUS_MINUS: [&str; 3] = ["±", "+/-", "+-"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Bare,
    /// The metres in it.
    Length(f64),
    Angle,
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    /// Metres or degrees, unless it is bare.
    pub number: f64,
    pub unit: Unit,
}

/// Seconds and minutes are of arc only by their marks, for a model may well be about time.
fn arcseconds_in(unit: &str) -> Option<f64> {
    let is_time = ["s", "с", "sec", "сек", "min", "мин", "d"].contains(&unit.to_lowercase().as_str());
    quantity::arcseconds_in(unit).filter(|_| !is_time)
}

impl Value {
    pub fn parse(text: &str) -> Option<Self> {
        let (digits, unit) = number::split_unit(text);
        let size = number::parse(digits).filter(|_| !digits.contains([' ', '\'', '’']));
        let value = match (size, quantity::metres_in(unit), arcseconds_in(unit)) {
            (Some(number), ..) if unit.is_empty() => Self { number, unit: Unit::Bare },
            (Some(size), Some(metres), _) => Self { number: size * metres, unit: Unit::Length(metres) },
            (Some(size), _, Some(seconds)) => Self { number: size * seconds / DEGREE, unit: Unit::Angle },
            _ => {
                // Without marks only degrees, minutes and seconds together are surely an angle.
                let parts = text.trim_start_matches(number::is_minus).split([' ', '-', ':']).count();
                let number = angle::parse(text, BareAngle::Degrees).ok()?.arcseconds / DEGREE;
                let is_angle = text.contains(ANGLE_MARKS) || (parts == 3 && number.abs() <= 360.0);
                is_angle.then_some(Self { number, unit: Unit::Angle })?
            }
        };
        (value.number.abs() <= LARGEST).then_some(value)
    }

    /// Where the number alone stands in a cell, spaces may group its thousands.
    pub fn of_cell(text: &str) -> Option<Self> {
        let grouped = || number::parse(text).filter(|own| own.abs() <= LARGEST);
        Self::parse(text).or_else(|| Some(Self { number: grouped()?, unit: Unit::Bare }))
    }

    /// For a bare number that is known to be an angle. `text` is how it was written.
    pub fn as_angle(self, text: &str, bare: BareAngle) -> Result<Self, Diagnostic> {
        let number = match (self.unit, bare) {
            (Unit::Length(_), _) => return Err(Fault::BadAngle { value: text.into() }.into()),
            (Unit::Angle, _) | (Unit::Bare, BareAngle::Degrees) => self.number,
            (Unit::Bare, _) => {
                angle::parse(text, bare).map_err(|fault| fault.about(text))?.arcseconds / DEGREE
            }
        };
        Ok(Self { number, unit: Unit::Angle })
    }
}

/// A standard deviation as it is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sigma {
    bare: f64,
    metres: f64,
    arcseconds: f64,
    /// Of the value.
    part: f64,
}

impl Sigma {
    /// Such as `0.06`, `5mm + 2ppm`, `30"`, `1/2000` or `2%`.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let unreadable = || Diagnostic::from(Fault::BadSigma { value: text.into() });
        let mut sigma = Self::default();
        for term in text.trim_start_matches('±').replace("e+", "e").replace("E+", "e").split('+') {
            let (digits, unit) = number::split_unit(term);
            if let Some(part) = quantity::ratio(term) {
                sigma.part += part.abs();
                continue;
            }
            let size = number::parse(digits).filter(|_| !digits.contains(' ')).ok_or_else(unreadable)?;
            match (unit, quantity::metres_in(unit), arcseconds_in(unit)) {
                _ if size < 0.0 => return Err(Fault::PrecisionNotPositive { value: text.into() }.into()),
                ("", ..) => sigma.bare += size,
                ("%", ..) => sigma.part += size / 100.0,
                ("ppm" | "mm/km" | "мм/км", ..) => sigma.part += size * 1e-6,
                (_, Some(metres), _) => sigma.metres += size * metres,
                (_, _, Some(seconds)) => sigma.arcseconds += size * seconds,
                _ => return Err(unreadable()),
            }
        }
        Ok(sigma)
    }

    /// Where the head of its own column, or that of its bare value, names a unit of so many metres.
    pub fn under_heads(mut self, own: Option<f64>, of_value: Option<f64>, value: Value) -> Self {
        if let Some(metres) = own {
            self.metres += std::mem::take(&mut self.bare) * metres;
        }
        self.metres /= of_value.filter(|_| value.unit == Unit::Bare).unwrap_or(1.0);
        self
    }

    pub fn is_angular(self) -> bool {
        self.arcseconds > 0.0
    }

    /// In the unit of formulas. A bare one is in the unit of its value, and for an angle in seconds.
    pub fn of(self, value: Value, bare: BareAngle) -> Result<f64, Diagnostic> {
        let second = if bare == BareAngle::Gons { CC } else { 1.0 };
        let constant = match value.unit {
            Unit::Angle if self.metres == 0.0 => (self.arcseconds + self.bare * second) / DEGREE,
            Unit::Length(unit) if !self.is_angular() => self.metres + self.bare * unit,
            Unit::Bare if !self.is_angular() => self.metres + self.bare,
            _ => return Err(Fault::SigmaOfOtherKind.into()),
        };
        let sigma = constant + self.part * value.number.abs();
        if sigma == 0.0 || (LARGEST.recip()..=LARGEST).contains(&sigma) {
            Ok(sigma)
        } else {
            Err(Fault::PrecisionRange.into())
        }
    }
}

/// The words at the end of a row.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    pub weight: Option<f64>,
    pub exponent: Option<f64>,
    pub is_fixed: bool,
    pub is_off: bool,
    /// The columns of `off=X`.
    pub columns_off: Vec<String>,
}

impl Flags {
    /// Takes them off the end.
    pub fn take(words: &mut Vec<Cell>) -> Result<Self, Diagnostic> {
        let mut flags = Self::default();
        while let Some(word) = words.last().filter(|word| word.text.starts_with(char::is_alphabetic)) {
            let (key, column) = word.text.split_once('=').unwrap_or_default();
            match Flag::parse(&word.text) {
                Some(Flag::Off) => flags.is_off = true,
                Some(Flag::Role(Role::Fixed, _)) => flags.is_fixed = true,
                Some(Flag::Weight(weight)) => {
                    let weight = weight.filter(|own| (LARGEST.recip()..=LARGEST).contains(own));
                    flags.weight = Some(weight.ok_or(Fault::WeightNotPositive)?);
                }
                Some(Flag::Exponent(n)) => {
                    flags.exponent = Some(n.filter(|n| EXPONENTS.contains(n)).ok_or(Fault::BadExponent)?);
                }
                _ if Flag::parse(key) == Some(Flag::Off) => flags.columns_off.push(column.into()),
                _ => break,
            }
            words.pop();
        }
        Ok(flags)
    }
}

/// The words of a list's row, each with its place in the line.
pub struct Words {
    pub words: Vec<(String, Range<usize>)>,
    /// How many stand before a ±.
    pub before_sigma: Option<usize>,
    pub flags: Flags,
}

impl Words {
    /// `from` is where they begin in the line.
    pub fn of(line: &str, from: usize) -> Result<Self, Diagnostic> {
        let sign = PLUS_MINUS.iter().find_map(|sign| Some((from + line[from..].find(sign)?, sign.len())));
        // Blanks of the same length keep every word in its place.
        let mut blanked = " ".repeat(from) + &line[from..];
        sign.into_iter()
            .for_each(|(place, length)| blanked.replace_range(place..place + length, &" ".repeat(length)));
        let blanked = closed_up(&blanked);
        let split = cells::split(&blanked);
        let mut cells = cells::words(&split.cells);
        let flags = Flags::take(&mut cells)?;
        let before_sigma = sign.map(|(place, _)| cells.iter().filter(|cell| cell.span.start < place).count());
        let words = cells.into_iter().map(|cell| (cell.text.into_owned(), cell.span)).collect();
        Ok(Self { words, before_sigma, flags })
    }

    pub fn text(&self, range: Range<usize>) -> String {
        self.words[range].iter().map(|(word, _)| word.as_str()).collect::<Vec<&str>>().join(" ")
    }

    pub fn span(&self, range: Range<usize>) -> Range<usize> {
        self.words[range.start].1.start..self.words[range.end - 1].1.end
    }
}

/// `p = 4` as one word. Only flags have an equals sign here, and they stand last.
fn closed_up(line: &str) -> String {
    line.replace(" =", "=").replace("= ", "=")
}
