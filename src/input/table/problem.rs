//! What the forms and the sentences of a sheet have stated, before it is written as network text.

use crate::diagnostic::Diagnostic;
use crate::input::table::cells::Angle;
use crate::input::table::choices::{Question, Side};
use crate::input::table::words::labels::KnownNames;
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::text::keywords::Section;
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Angle(Angle),
    Lengths(Vec<Length>),
}

/// How surely an angle runs clockwise from its second name to its third.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    #[default]
    Stated,
    /// By words that people use in both senses, unless the geometry shows otherwise.
    Likely,
    /// Clockwise from the back point, as English courses measure where they do not say.
    Customary,
    /// A traverse that does not say on which side its angles are.
    Unsaid,
    /// Named like ∠BAO, which people write in either order.
    Named,
    /// Named so, in a sheet that says which way its angles run.
    NamedAsSaid,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Holding {
    #[default]
    Measured,
    Held,
    /// A bearing that is known, unless the sheet gives bearings a precision or has nothing else to turn by.
    Probably,
}

#[derive(Clone, Debug)]
pub struct Measured {
    pub section: Section,
    pub names: Vec<String>,
    /// The latitude and longitude of weighted control, which stand before its value.
    pub place: Option<[String; 2]>,
    pub value: Value,
    pub line: usize,
    pub sense: Sense,
    pub holding: Holding,
    /// Of a levelling line.
    pub run: Option<Length>,
    pub set_ups: Option<String>,
    /// Of the instrument and of the target.
    pub heights: [Option<Length>; 2],
    /// In the words of the network text: precisions, weights and flags.
    pub precisions: Vec<String>,
    pub words: Vec<String>,
    /// A point that only this row names is no surprise, as at the end of a hanging traverse.
    pub may_hang: bool,
    pub comment: String,
}

impl Measured {
    pub fn new(section: Section, names: Vec<String>, value: Value, line: usize) -> Self {
        Self {
            section,
            names,
            place: None,
            value,
            line,
            sense: Sense::default(),
            holding: Holding::default(),
            run: None,
            set_ups: None,
            heights: [None; 2],
            precisions: Vec::new(),
            words: Vec::new(),
            may_hang: false,
            comment: String::new(),
        }
    }

    pub fn angle(section: Section, names: Vec<String>, angle: Angle, line: usize) -> Self {
        Self::new(section, names, Value::Angle(angle), line)
    }

    pub fn length(section: Section, names: Vec<String>, length: Length, line: usize) -> Self {
        Self::new(section, names, Value::Lengths(vec![length]), line)
    }

    pub fn lengths(&self) -> &[Length] {
        if let Value::Lengths(lengths) = &self.value { lengths } else { &[] }
    }

    pub fn arcseconds(&self) -> Option<f64> {
        if let Value::Angle(angle) = &self.value { Some(angle.arcseconds) } else { None }
    }
}

/// What the sheet says of a point's coordinates. Where it says several things, the first here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Fixed,
    Datum,
    /// It is listed under a caption that speaks of control.
    Control,
    Unsaid,
    /// It ends a worked traverse, where control and results stand in one column.
    WorkedEnd,
    Free,
}

/// Coordinates or a height of a point, or only its name.
#[derive(Clone, Debug)]
pub struct Listed {
    pub name: String,
    pub position: Option<Position>,
    pub height: Option<Length>,
    pub position_standing: Standing,
    pub height_standing: Standing,
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Position {
    /// North and east.
    Plane([Length; 2]),
    /// Latitude and longitude, as typed.
    Geographic([String; 2]),
}

impl Listed {
    pub fn new(name: String, standing: Standing, line: usize) -> Self {
        Self {
            name,
            position: None,
            height: None,
            position_standing: standing,
            height_standing: standing,
            line,
        }
    }
}

/// A precision that a sentence gives.
#[derive(Clone, Debug)]
pub struct StatedPrecision {
    /// Empty where it names no kind.
    pub sections: Vec<Section>,
    pub is_angular: bool,
    /// In the words of the network text.
    pub value: String,
    pub line: usize,
    pub sentence: String,
}

/// What the sentences say of the sheet as a whole.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub side: Option<Side>,
    /// Named angles run clockwise from their first point to their third.
    pub is_clockwise: bool,
    /// The stations of a loop follow each other clockwise.
    pub runs_clockwise: Option<bool>,
    pub is_interior: Option<bool>,
    pub unit: Option<LengthUnit>,
    pub x_is_east: Option<bool>,
    pub counts_from_south: bool,
    pub weighs_by_set_ups: bool,
    pub weighs_by_length: bool,
    pub is_closed: bool,
    pub is_hanging: bool,
    pub is_russian: bool,
}

/// What a sheet says of the Earth.
#[derive(Clone, Debug, Default)]
pub struct OfEarth {
    pub ellipsoid: Option<String>,
    pub projection: Option<NamedProjection>,
    /// Its observations are said to be reduced to the plane.
    pub is_reduced: bool,
    /// Its latitudes are headed in Russian, or by the letter B as Russian courses do.
    pub has_course_letters: bool,
    /// The `ellipsoid` line that its latitudes need, unless the network text has one.
    pub setting: Option<String>,
}

#[derive(Clone, Debug)]
pub struct NamedProjection {
    /// Otherwise Gauss–Krüger.
    pub is_utm: bool,
    pub zone: Option<String>,
    pub line: usize,
}

/// The line by which an open traverse is oriented at one of its ends.
#[derive(Clone, Debug)]
pub struct OpenEnd {
    pub station: String,
    pub mark: String,
    /// The sheet does not name the mark, so its name is made up.
    pub is_unnamed: bool,
    pub is_start: bool,
    pub line: usize,
}

#[derive(Clone, Default)]
pub struct Problem {
    pub title: Option<String>,
    pub conventions: Conventions,
    pub earth: OfEarth,
    /// The side of the angles of traverses that the user chose.
    pub chosen_side: Option<Side>,
    /// The side that each table of a traverse was read on.
    pub sides: Vec<Side>,
    /// How many tables are traverses.
    pub traverses: usize,
    pub known: KnownNames,
    /// Those that a list of points has.
    pub tabled: KnownNames,
    pub measured: Vec<Measured>,
    pub listed: Vec<Listed>,
    /// Points that a sentence calls fixed.
    pub named_control: Vec<String>,
    pub open_ends: Vec<OpenEnd>,
    pub precisions: Vec<StatedPrecision>,
    /// Lines of network text that the reading adds, each with the line that it comes from.
    pub settings: Vec<(usize, String)>,
    /// Lines of network text that the sheet itself has.
    pub native: Vec<Native>,
    /// Some coordinates are headed by the bare letters X and Y.
    pub has_lettered_axes: bool,
    /// A table has a column that says which points are fixed.
    pub states_roles: bool,
    /// Its named angles fit the mirror image of its figure as well.
    pub has_mirror_image: bool,
    /// It has no table of observations, and its sentences speak of angles or of x and y.
    pub is_told_in_plan: bool,
    pub faults: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Each with what to say where it cannot be asked.
    pub questions: Vec<(Question, Diagnostic)>,
}

#[derive(Clone, Debug)]
pub struct Native {
    pub line: usize,
    pub text: String,
    /// How many of the observations of tables stand above it, so that all keep their numbers.
    pub after: usize,
    /// It is neither a setting nor a comment.
    pub is_in_section: bool,
}

impl Problem {
    pub fn fault(&mut self, fault: Diagnostic) {
        if self.faults.len() < limits::FAULTS {
            self.faults.push(fault);
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < limits::FAULTS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Keeps the fault of a row, so that the rows after it are still read.
    pub fn attempt<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|fault| self.fault(fault)).ok()
    }

    pub fn set(&mut self, line: usize, setting: String) {
        if self.settings.iter().all(|(_, earlier)| *earlier != setting) {
            self.settings.push((line, setting));
        }
    }

    pub fn has(&self, section: Section) -> bool {
        self.measured.iter().any(|measured| measured.section == section)
    }

    pub fn is_empty(&self) -> bool {
        self.measured.is_empty() && self.listed.is_empty() && !self.has_sections()
    }

    pub fn has_sections(&self) -> bool {
        self.native.iter().any(|native| native.is_in_section)
    }

    pub fn is_in_plan(&self) -> bool {
        self.is_told_in_plan || self.measured.iter().any(|measured| measured.section != Section::Levelling)
    }
}
