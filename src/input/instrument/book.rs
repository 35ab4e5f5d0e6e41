//! What an instrument recorded, whatever its format, in arcseconds and metres.

use super::InstrumentFormat;
use crate::diagnostic::{Diagnostic, Fault};
use crate::limits;
use crate::network::units::{DEGREE, HALF_TURN, TURN, normalise};

pub const MIL: f64 = TURN / 6400.0;

/// North and east, and the height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub position: Option<[f64; 2]>,
    pub height: Option<f64>,
}

impl Place {
    pub fn new(north: Option<f64>, east: Option<f64>, height: Option<f64>) -> Self {
        Self { position: north.zip(east).map(<[f64; 2]>::from), height }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// Coordinates that no sight of the file gave.
pub struct Listed {
    pub name: String,
    pub place: Place,
    pub line: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Sight {
    pub target: String,
    /// As in the first face, like `zenith`.
    pub direction: Option<f64>,
    pub zenith: Option<f64>,
    pub is_second_face: bool,
    pub slope: Option<f64>,
    pub level: Option<f64>,
    /// Of the instrument and of the target.
    pub heights: [f64; 2],
    /// What the instrument made of it.
    pub computed: Place,
    pub line: usize,
}

impl Sight {
    pub fn has_distance(&self) -> bool {
        self.slope.or(self.level).is_some()
    }

    pub fn level_length(&self) -> Option<f64> {
        self.slope.zip(self.zenith).map(|(slope, zenith)| slope * radians(zenith).sin()).or(self.level)
    }

    /// Of the target's mark over the station's.
    pub fn rise(&self) -> Option<f64> {
        Some(self.slope? * radians(self.zenith?).cos() + self.heights[0] - self.heights[1])
    }
}

pub fn radians(arcseconds: f64) -> f64 {
    (arcseconds / DEGREE).to_radians()
}

#[derive(Default)]
pub struct SetUp {
    /// `None` if no record names it.
    pub station: Option<String>,
    /// As it is recorded, for a station without a name. Those of the others are listed.
    pub place: Place,
    /// What turns a reading into an azimuth, and the line that says so.
    pub turn: Option<(f64, usize)>,
    pub sights: Vec<Sight>,
    pub line: usize,
}

impl SetUp {
    pub fn name(&self) -> &str {
        self.station.as_deref().unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StaffRole {
    Back,
    Fore,
    Intermediate,
}

#[derive(Clone, Debug)]
pub struct Staff {
    pub point: String,
    pub role: StaffRole,
    pub reading: f64,
    pub distance: Option<f64>,
    pub line: usize,
}

pub enum LevelRecord {
    LineBegins,
    Reading(Staff),
    SetUpEnds,
}

/// Why a record is not used. Each has its words under `unused.` in the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unused {
    Unknown,
    NoDistance,
    Unpaired,
    Rejected,
    Resection,
    Superseded,
    Unobserved,
    Code,
    Computed,
    Note,
}

impl Unused {
    pub fn key(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::NoDistance => "no-distance",
            Self::Unpaired => "unpaired",
            Self::Rejected => "rejected",
            Self::Resection => "resection",
            Self::Superseded => "superseded",
            Self::Unobserved => "unobserved",
            Self::Code => "code",
            Self::Computed => "computed",
            Self::Note => "note",
        }
    }
}

pub struct Book {
    pub format: InstrumentFormat,
    pub title: String,
    /// Its angles are best shown in gons.
    pub has_gons: bool,
    pub listed: Vec<Listed>,
    /// Heights that are known though the file has measured them before, as at the end of a line of levels.
    pub closing: Vec<Listed>,
    pub set_ups: Vec<SetUp>,
    pub levels: Vec<LevelRecord>,
    pub unused: Vec<(Unused, usize)>,
    pub warnings: Vec<Diagnostic>,
    pub faults: Vec<Diagnostic>,
}

impl Book {
    pub fn new(format: InstrumentFormat) -> Self {
        Self {
            format,
            title: String::new(),
            has_gons: false,
            listed: Vec::new(),
            closing: Vec::new(),
            set_ups: Vec::new(),
            levels: Vec::new(),
            unused: Vec::new(),
            warnings: Vec::new(),
            faults: Vec::new(),
        }
    }

    /// A record that cannot be read stops the file: if it were a station's, later sights would go to another.
    pub fn note_outcome(&mut self, outcome: Result<(), Fault>, line: usize) {
        self.faults
            .extend(outcome.err().filter(|_| self.faults.len() < limits::FAULTS).map(|own| own.at(line)));
    }

    pub fn damaged(&self, part: &str) -> Fault {
        Fault::InstrumentRecord { format: self.format.name().into(), value: part.chars().take(40).collect() }
    }

    /// Only at the first record that calls for it.
    pub fn warn_once(&mut self, fault: Fault, line: usize) {
        if self.warnings.iter().all(|own| own.code != fault.code()) {
            self.warnings.push(fault.at(line));
        }
    }

    pub fn pass_over(&mut self, why: Unused, line: usize) {
        self.unused.push((why, line));
    }

    pub fn set_up(&mut self, station: Option<&str>, place: Place, line: usize) {
        let station = station.filter(|name| !name.is_empty());
        station.into_iter().for_each(|name| self.list(name, place, line));
        self.set_ups.push(SetUp { station: station.map(str::to_owned), place, line, ..SetUp::default() });
    }

    pub fn list(&mut self, name: &str, place: Place, line: usize) {
        self.listed.extend((!place.is_empty()).then(|| Listed { name: name.into(), place, line }));
    }

    /// A record of coordinates alone is the instrument's result if it follows the sight to that point.
    pub fn add_coordinates(&mut self, name: &str, place: Place, line: usize) {
        let last = self.set_ups.last_mut().and_then(|own| own.sights.last_mut());
        match last.filter(|sight| sight.target == name && sight.has_distance() && sight.computed.is_empty()) {
            Some(sight) => {
                sight.computed = place;
                self.pass_over(Unused::Computed, line);
            }
            None if place.is_empty() || name.is_empty() => self.pass_over(Unused::Unknown, line),
            None => self.list(name, place, line),
        }
    }

    /// Takes its angles as they were read, in either face. A distance of zero is none.
    pub fn add_sight(&mut self, mut sight: Sight) {
        sight.zenith = sight.zenith.map(normalise);
        sight.is_second_face = sight.zenith.map_or(sight.is_second_face, |zenith| zenith > HALF_TURN);
        if sight.is_second_face {
            sight.zenith = sight.zenith.map(|zenith| TURN - zenith);
            sight.direction = sight.direction.map(|direction| direction - HALF_TURN);
        }
        sight.direction = sight.direction.map(normalise);
        [sight.slope, sight.level] = [sight.slope, sight.level].map(|own| own.filter(|&length| length > 0.0));
        if sight.target.is_empty() || (sight.direction.or(sight.zenith).is_none() && !sight.has_distance()) {
            return self.pass_over(Unused::Unknown, sight.line);
        }
        if self.set_ups.is_empty() {
            self.set_up(None, Place::default(), sight.line);
        }
        self.set_ups.last_mut().into_iter().for_each(|own| own.sights.push(sight.clone()));
    }
}

/// A plain decimal number, which Rust's own parser would also find in `inf` or `1e999`.
pub fn decimal(text: &str) -> Option<f64> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte));
    text.parse().ok().filter(|value: &f64| is_plain && value.abs() < limits::MAGNITUDE)
}

/// From degrees, minutes and seconds written as D.MMSSs.
pub fn unpacked(value: f64) -> Option<f64> {
    let thousandths = (value.abs() * 1e7).round();
    let (degrees, minutes, seconds) =
        ((thousandths / 1e7).floor(), (thousandths / 1e5).floor() % 100.0, thousandths % 1e5 / 1e3);
    (minutes < 60.0 && seconds < 60.0).then(|| (degrees * DEGREE + minutes * 60.0 + seconds).copysign(value))
}
