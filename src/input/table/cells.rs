//! One table of a sheet. Every cell that a form takes is marked, so that what is left over can be said.

use crate::diagnostic::{Diagnostic, Fault};
use crate::input::angle::{self, BareAngle};
use crate::input::grid::Stored;
use crate::input::number;
use crate::input::table::columns::headings::Stage;
use crate::input::table::columns::meaning::Meaning;
use crate::input::table::layout::lines;
use crate::input::table::words::concept::Concept;
use crate::input::table::words::content::{self, Content};
use crate::input::table::words::units::{AngleUnit, Length, LengthUnit};
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::input::text::spelling;
use crate::network::units::RHO;

/// What has become of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, tsify::Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Fate {
    /// No form has taken it. If it stays so, it is asked about.
    #[default]
    Unread,
    Used,
    Faulty,
    Empty,
    Heading,
    Caption,
    /// The number of a row.
    Numbering,
    Sum,
    Computed,
    Remark,
    /// A remark in its row says not to use it.
    Rejected,
    /// The user left it out.
    Skipped,
}

pub struct Cell {
    pub source: lines::Cell,
    pub fate: std::cell::Cell<Fate>,
}

pub struct Row {
    pub line: usize,
    /// One for each column.
    pub cells: Vec<Cell>,
    pub is_hidden: bool,
    pub comment: String,
    /// Why the whole row is no data, if it is none.
    pub passed: Option<Fate>,
}

#[derive(Clone)]
pub struct Column {
    /// The top one first.
    pub titles: Vec<String>,
    pub heading: Phrase,
    pub content: Content,
    pub meaning: Meaning,
    pub stage: Stage,
    /// How many rows of data have something in it.
    pub filled: usize,
    /// The median size of its numbers; infinite where most cells are none.
    pub typical_size: f64,
    /// Some cell has a decimal mark.
    pub has_fractions: bool,
    /// The user said what it holds.
    pub is_chosen: bool,
}

impl Column {
    pub fn title(&self) -> String {
        self.titles.join(" ")
    }
}

pub struct Table {
    pub line: usize,
    pub captions: Vec<String>,
    /// All the captions together.
    pub caption: Phrase,
    /// The nearest that says more than the table's number. A sentence with figures of its own is no caption.
    pub own_caption: Phrase,
    /// How many rows hold data.
    pub row_count: usize,
    /// The rows of its own header, as they stand.
    pub header: Vec<Vec<lines::Cell>>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The section of network text that it stands in, or that the user chose.
    pub section: Option<Section>,
    /// What bare numbers in columns of angles mean, where a heading does not say.
    pub bare: BareAngle,
    /// The unit that the sheet gives all its lengths.
    pub sheet_unit: Option<LengthUnit>,
    /// The station that its caption names, where its rows name only targets.
    pub station: Option<String>,
    /// Its north and east are headed as latitude and longitude.
    pub is_geographic: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Angle {
    pub arcseconds: f64,
    /// As it was typed, where the network text reads that the same whatever follows it.
    typed: Option<String>,
}

impl Angle {
    pub fn new(arcseconds: f64) -> Self {
        Self { arcseconds, typed: None }
    }

    pub fn written(&self) -> String {
        self.typed.clone().unwrap_or_else(|| spelling::angle(self.arcseconds))
    }
}

pub type Read<T> = Result<T, Diagnostic>;

impl Row {
    /// Empty for a dash.
    pub fn text(&self, column: usize) -> &str {
        let text = &self.cells[column].source.text;
        if content::is_void(text) { "" } else { text }
    }

    pub fn has(&self, column: usize) -> bool {
        !self.text(column).is_empty()
    }

    pub fn has_any(&self, columns: &[usize]) -> bool {
        columns.iter().any(|&column| self.has(column))
    }

    pub fn mark(&self, column: usize, fate: Fate) {
        if self.has(column) {
            self.cells[column].fate.set(fate);
        }
    }

    /// Passes over the cells that no form has taken.
    pub fn mark_rest(&self, fate: Fate) {
        self.cells.iter().filter(|cell| cell.fate.get() == Fate::Unread).for_each(|cell| cell.fate.set(fate));
    }

    pub fn take(&self, column: usize) -> Option<&str> {
        self.mark(column, Fate::Used);
        Some(self.text(column)).filter(|text| !text.is_empty())
    }

    pub fn fault(&self, column: usize, fault: Diagnostic) -> Diagnostic {
        self.cells[column].fate.set(Fate::Faulty);
        fault.at(self.line)
    }

    /// Refuses what a spreadsheet has put in place of the cell's value.
    fn checked(&self, column: usize) -> Read<Option<&str>> {
        let Some(text) = self.take(column) else { return Ok(None) };
        let fault = match self.cells[column].source.stored {
            Stored::Date => Fault::CellIsDate { value: text.into() },
            _ if text.starts_with("##") => Fault::CellTooNarrow { value: text.into() },
            _ if text.starts_with('#') && !text[1..].starts_with(|next: char| next.is_ascii_digit()) => {
                Fault::CellIsError { value: text.into() }
            }
            _ => return Ok(Some(text)),
        };
        Err(self.fault(column, fault.into()))
    }

    pub fn name(&self, column: usize) -> Read<Option<String>> {
        Ok(self.checked(column)?.map(|name| name.split_whitespace().collect::<Vec<&str>>().join(" ")))
    }
}

impl Table {
    /// The rows that hold data.
    pub fn data(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.passed.is_none())
    }

    pub fn texts(&self, column: usize) -> impl Iterator<Item = &str> {
        self.data().map(move |row| row.text(column)).filter(|text| !text.is_empty())
    }

    pub fn has_titles(&self) -> bool {
        self.columns.iter().any(|column| !column.titles.is_empty())
    }

    /// Every column of this meaning that has something in it.
    pub fn all(&self, meaning: Meaning) -> Vec<usize> {
        let is_its = |&index: &usize| {
            self.columns[index].meaning == meaning && self.columns[index].content != Content::Empty
        };
        (0..self.columns.len()).filter(is_its).collect()
    }

    /// Those of them that are nearest to the raw measurements. Adjusted values are never measurements.
    pub fn rawest(&self, meaning: Meaning) -> Vec<usize> {
        let mut columns = self.all(meaning);
        let rawest = columns.iter().map(|&column| self.columns[column].stage).min();
        columns
            .retain(|&column| Some(self.columns[column].stage) == rawest && rawest != Some(Stage::Adjusted));
        columns
    }

    pub fn first(&self, meaning: Meaning) -> Option<usize> {
        self.rawest(meaning).first().copied()
    }

    /// The rawest, or else an adjusted one: control stands among the adjusted coordinates of a worked sheet.
    pub fn any(&self, meaning: Meaning) -> Option<usize> {
        self.first(meaning).or(self.all(meaning).last().copied())
    }

    pub fn has(&self, meaning: Meaning) -> bool {
        self.first(meaning).is_some()
    }

    /// The columns that name points, in the order station, back, fore.
    pub fn name_columns(&self) -> Vec<usize> {
        [Meaning::At, Meaning::Point, Meaning::From, Meaning::To]
            .into_iter()
            .flat_map(|meaning| self.all(meaning))
            .collect()
    }

    /// The nearest caption that has one of these words.
    pub fn caption_with(&self, concepts: &[Concept]) -> Option<Phrase> {
        self.captions.iter().rev().map(|caption| Phrase::of(caption)).find(|caption| caption.any(concepts))
    }

    /// Whether most cells of a column are numbers below this.
    pub fn stays_below(&self, column: usize, limit: f64) -> bool {
        self.columns[column].typical_size < limit
    }

    /// By the column's heading, or else by a caption without figures, such as “Heights in feet”.
    pub fn length_unit(&self, column: usize) -> Option<LengthUnit> {
        let is_run = self.columns[column].meaning == Meaning::Distance && self.has(Meaning::Rise);
        let by_caption = || {
            let caption = &self.own_caption;
            let units: Vec<LengthUnit> = caption.concepts().filter_map(LengthUnit::of).collect();
            let speaks_of_errors =
                caption.any(&[Concept::Sigma, Concept::Tolerance, Concept::Squared, Concept::Covariance]);
            let is_long = |unit: &LengthUnit| matches!(unit, LengthUnit::Kilometres | LengthUnit::Miles);
            let suits = |unit: &LengthUnit| match self.columns[column].meaning {
                Meaning::North | Meaning::East | Meaning::Height => {
                    unit.is_feet() || *unit == LengthUnit::Metres
                }
                _ => is_long(unit) == is_run,
            };
            units.into_iter().find(suits).filter(|_| !speaks_of_errors)
        };
        LengthUnit::in_phrase(&self.columns[column].heading).or_else(by_caption)
    }

    pub fn length(&self, row: &Row, column: usize) -> Read<Option<Length>> {
        let Some(text) = row.checked(column)? else { return Ok(None) };
        // A sheet marks a coordinate with its axis, as in `1000.00 mE`.
        let bare = content::without_label(text).trim_end_matches(['N', 'E']);
        let length = Length::parse(bare)
            .ok_or_else(|| row.fault(column, Fault::BadNumber { value: text.to_string() }.into()))?;
        Ok(Some(length.or_in(self.length_unit(column))))
    }

    pub fn number(&self, row: &Row, column: usize) -> Read<Option<f64>> {
        let read = |text: &str| {
            number::parse(text)
                .ok_or_else(|| row.fault(column, Fault::BadNumber { value: text.to_string() }.into()))
        };
        row.checked(column)?.map(read).transpose()
    }

    /// The columns of one angle: its own, those of its minutes and seconds, and those of its quadrant.
    pub fn parts(&self, column: usize) -> std::ops::Range<usize> {
        let is = |index: usize, meaning: Meaning| {
            self.columns.get(index).is_some_and(|own| own.meaning == meaning)
        };
        let is_bearing = is(column, Meaning::Azimuth);
        let start = column - usize::from(is_bearing && column > 0 && is(column - 1, Meaning::Quadrant));
        let mut end = column + 1;
        for part in [Meaning::Minutes, Meaning::Seconds] {
            end += usize::from(is(end, part));
        }
        let ends_with_letter = is_bearing && is(end, Meaning::Quadrant) && !is(end + 1, Meaning::Azimuth);
        start..end + usize::from(ends_with_letter)
    }

    pub fn angle_unit(&self, column: usize) -> Option<AngleUnit> {
        let of_caption = || {
            Some(&self.own_caption)
                .filter(|caption| !caption.has(Concept::Sigma))
                .and_then(AngleUnit::in_phrase)
        };
        AngleUnit::in_phrase(&self.columns[column].heading).or_else(of_caption)
    }

    /// An angle's cells as one text.
    pub fn angle_text(&self, row: &Row, column: usize) -> Read<Option<String>> {
        let parts = self.parts(column);
        let texts: Vec<Option<&str>> = parts.clone().map(|part| row.checked(part)).collect::<Read<_>>()?;
        let text =
            texts.iter().flatten().map(|text| content::without_label(text)).collect::<Vec<&str>>().join(" ");
        let is_whole = parts
            .clone()
            .zip(&texts)
            .all(|(part, text)| text.is_some() || self.columns[part].content == Content::Empty);
        let is_in_one_cell = texts.iter().flatten().count() == 1 && content::is_angle(&text);
        if !text.is_empty() && !is_whole && !is_in_one_cell {
            return Err(row.fault(column, Fault::AnglePartMissing { value: text.to_string() }.into()));
        }
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    pub fn angle(&self, row: &Row, column: usize) -> Read<Option<Angle>> {
        self.angle_text(row, column)?.map(|text| self.angle_of(&text, row, column)).transpose()
    }

    pub fn angle_of(&self, text: &str, row: &Row, column: usize) -> Read<Angle> {
        let bare_number = number::parse(text).filter(|_| !text.contains(' '));
        let bare = match (self.angle_unit(column), bare_number) {
            (Some(AngleUnit::Radians), Some(radians)) => return Ok(Angle::new(radians * RHO)),
            (Some(AngleUnit::Degrees), _) => BareAngle::Degrees,
            (Some(AngleUnit::Gons), _) => BareAngle::Gons,
            (Some(AngleUnit::Packed), Some(_)) => BareAngle::Packed,
            (_, Some(_)) => self.bare,
            (_, None) => BareAngle::Degrees,
        };
        let is_bearing = matches!(self.columns[column].meaning, Meaning::Azimuth | Meaning::Value);
        let read = if is_bearing { angle::bearing(text, bare) } else { angle::parse(text, bare) };
        let read = read.and_then(|read| {
            if read.axis.is_some() && !is_bearing { Err(angle::AngleFault::Unreadable) } else { Ok(read) }
        });
        let read = read.map_err(|fault| row.fault(column, fault.about(text)))?;
        let groups = text
            .split(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter))
            .filter(|group| !group.is_empty());
        let is_plain =
            groups.count() == 3 && self.parts(column).len() == 1 && !text.contains(char::is_alphabetic);
        let typed = match bare {
            BareAngle::Gons if bare_number.is_some() => Some(format!("{}g", text.replace(',', "."))),
            _ => (is_plain || read.carried).then(|| text.to_owned()),
        };
        Ok(Angle { arcseconds: read.arcseconds, typed })
    }
}
