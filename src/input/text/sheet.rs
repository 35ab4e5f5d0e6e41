//! The text as tables: what the page's editor shows. The text stays the only store of the user's work.

mod unread;

use std::ops::Range;

use serde::Serialize;
use tsify::Tsify;

use super::Reader;
use super::cells::{self, Cell};
use super::fields::Fields;
use super::keywords::{Flag, Section};
use super::layout::{self, Block, Line};
use crate::diagnostic::Diagnostic;
use crate::input::number;
use crate::network::Role;
use crate::sorting::Sorting;

/// Stands for a number that is not given.
pub const UNKNOWN: &str = "?";
/// Ends a row whose cells would otherwise be read as other things than their columns say. No row may hold it.
pub const DOUBT: &str = "(?)";
/// A row of these is a ruled line to the reader, and so it is passed over.
const BLANK: &str = "_";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    Name,
    At,
    From,
    To,
    X,
    Y,
    Z,
    Value,
    Length,
    Precision,
    Instrument,
    Target,
    Exponent,
}

impl Field {
    pub fn is_name(self) -> bool {
        matches!(self, Self::Name | Self::At | Self::From | Self::To)
    }

    /// What is written before its value, for the cells that are told by that and not by their place.
    pub fn key(self) -> Option<&'static str> {
        match self {
            Self::Exponent => Some("n="),
            Self::Instrument => Some("hi="),
            Self::Target => Some("ht="),
            _ => None,
        }
    }

    /// A typed value as its cell will show it.
    pub fn tidied(self, typed: &str) -> String {
        let value = typed.trim_matches(cells::is_blank).replace(['\r', '\n', '\t'], " ");
        if self == Self::Length && number::parse(&value).is_some() { value + "km" } else { value }
    }

    /// The column that shows a word at the end of a row.
    pub fn of_flag(flag: Flag) -> Option<Self> {
        match flag {
            Flag::Exponent(_) => Some(Self::Exponent),
            Flag::Height(0, _) => Some(Self::Instrument),
            Flag::Height(..) => Some(Self::Target),
            // Both say how far the value is trusted, and so need no column of their own.
            Flag::Weight(_) | Flag::Role(Role::Fixed, [true, true]) => Some(Self::Precision),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct SheetRow {
    pub line: usize,
    /// Absent for a setting.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub section: Option<Section>,
    /// The row names its section's columns.
    pub heading: bool,
    pub fields: Vec<Field>,
    /// One for each field; a row that is not in columns has no fields, and its whole line here.
    pub cells: Vec<String>,
    /// The number of its first observation, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<usize>,
    pub role: Role,
    pub excluded: bool,
    /// Nothing is typed in it yet, and the adjustment passes it over.
    pub blank: bool,
    /// The cells that must still be filled in.
    pub missing: Vec<Field>,
    /// Why the reader refuses the row, if it does.
    #[serde(skip)]
    pub fault: Option<Diagnostic>,
    /// Where each cell is in the line, if it is written. Empty for a blank row.
    #[serde(skip)]
    pub spans: Vec<Option<Range<usize>>>,
    /// Where each of its numbers is, though one cell may show several.
    #[serde(skip)]
    pub value_spans: Vec<Range<usize>>,
    #[serde(skip)]
    pub flags: Vec<(Flag, Range<usize>)>,
    /// The words that no column shows.
    #[serde(skip)]
    pub other_words: Vec<Range<usize>>,
    /// The row number that the line starts with, and the gap after it.
    #[serde(skip)]
    pub own_number: Option<Range<usize>>,
}

pub fn fields_of(section: Section, with_heights: bool) -> Vec<Field> {
    use Field::{At, Exponent, From, Instrument, Length, Name, Precision, Target, To, Value, X, Y, Z};
    match section {
        Section::Points if with_heights => vec![Name, X, Y, Z],
        Section::Points => vec![Name, X, Y],
        Section::Heights => vec![Name, Z],
        Section::Geoid => vec![Name, Value],
        Section::Angles => vec![At, From, To, Value, Precision, Exponent],
        Section::Directions => vec![At, To, Value, Precision, Exponent],
        Section::Azimuths | Section::Distances => vec![From, To, Value, Precision, Exponent],
        Section::SlopeDistances | Section::ZenithAngles => {
            vec![From, To, Value, Precision, Instrument, Target, Exponent]
        }
        Section::Levelling => vec![From, To, Value, Length, Precision, Exponent],
        Section::Vectors => vec![From, To, X, Y, Z, Precision, Exponent],
        Section::Coordinates => vec![Name, Value, Precision, Exponent],
        Section::Correlations | Section::CorrelationMatrix | Section::Functions | Section::Equations => {
            Vec::new()
        }
    }
}

pub fn is_empty(cell: &str) -> bool {
    cell.is_empty() || cell == UNKNOWN
}

/// Whether a value would be cut up or cut short if it were written bare.
pub fn needs_quotes(value: &str) -> bool {
    value.starts_with('"')
        || value == DOUBT
        || value.contains(|letter| cells::is_blank(letter) || "#;,|".contains(letter))
}

pub fn blank_row(section: Section) -> String {
    vec![BLANK; section.name_count().max(1) + 1].join("  ")
}

fn is_blank_row(line: &str) -> bool {
    line.contains(BLANK)
        && line.split_whitespace().all(|word| word == BLANK)
        && line.split_whitespace().count() > 1
}

impl SheetRow {
    fn whole(line: usize, section: Option<Section>, text: &str) -> Self {
        Self { line, section, cells: vec![text.to_owned()], ..Self::default() }
    }

    fn fill(&mut self, section: Section, fields: &Fields, columns: &[Field]) {
        self.flags = fields
            .flags
            .iter()
            .filter_map(|cell| Some((Flag::parse(&cell.text)?, cell.span.clone())))
            .collect();
        let roles = self
            .flags
            .iter()
            .filter_map(|flag| if let Flag::Role(role, _) = flag.0 { Some(role) } else { None });
        self.role = roles.into_iter().next().unwrap_or_default();
        self.excluded = self.flags.iter().any(|flag| flag.0 == Flag::Off);

        let column_of = |cell: &Cell| {
            Flag::parse(&cell.text).and_then(Field::of_flag).filter(|field| columns.contains(field))
        };
        let (mut names, mut values) = (fields.names.iter(), fields.values.iter());
        (self.cells, self.spans) = (columns.iter())
            .map(|&field| {
                let mut words: Vec<&Cell> = match field {
                    Field::Name | Field::At | Field::From | Field::To => names.next().into_iter().collect(),
                    Field::X | Field::Y | Field::Z => values.next().into_iter().collect(),
                    Field::Value => fields.values.iter().collect(),
                    Field::Length => fields.kilometres.iter().collect(),
                    Field::Precision => fields.precisions.iter().collect(),
                    Field::Instrument | Field::Target | Field::Exponent => Vec::new(),
                };
                words.extend(fields.flags.iter().filter(|cell| column_of(cell) == Some(field)));
                words.order_by_key(|word| word.span.start);
                let texts: Vec<&str> = words.iter().map(|word| shown(field, &word.text)).collect();
                let span =
                    words.first().zip(words.last()).map(|(first, last)| first.span.start..last.span.end);
                (texts.join(" "), span)
            })
            .unzip();
        let unseen_length = fields.kilometres.iter().filter(|_| !columns.contains(&Field::Length));
        let unseen_flags = fields.flags.iter().filter(|cell| column_of(cell).is_none());
        self.other_words = unseen_length.chain(unseen_flags).map(|cell| cell.span.clone()).collect();
        self.value_spans = fields.values.iter().map(|value| value.span.clone()).collect();
        self.fields = columns.to_vec();
        self.missing = self.missing_cells(section);
    }

    fn missing_cells(&self, section: Section) -> Vec<Field> {
        let is_filled = |field: &Field| self.cell(*field).is_some_and(|cell| !is_empty(cell));
        // A point that is to be found needs only its name, but one coordinate needs the other.
        let needs_numbers = !section.lists_points()
            || self.role == Role::Fixed
            || [Field::X, Field::Y, Field::Z].iter().any(is_filled);
        let is_needed = |field: &Field| match field {
            Field::Z if section == Section::Points => false,
            Field::X | Field::Y | Field::Z | Field::Value => needs_numbers,
            _ => field.is_name(),
        };
        self.fields.iter().copied().filter(|field| is_needed(field) && !is_filled(field)).collect()
    }

    pub fn cell(&self, field: Field) -> Option<&str> {
        Some(&self.cells[self.fields.iter().position(|&own| own == field)?])
    }

    pub fn is_in_columns(&self) -> bool {
        !self.heading && !self.fields.is_empty()
    }

    /// The point that the row lists.
    pub fn listed_name(&self) -> Option<&str> {
        let lists = self.is_in_columns() && self.section.is_some_and(Section::lists_points);
        lists.then(|| self.cells[0].as_str()).filter(|name| !name.is_empty())
    }
}

/// A word without the key that its column stands for.
fn shown(field: Field, word: &str) -> &str {
    word.split_once('=').filter(|_| field.key().is_some()).map_or(word, |(_, value)| value)
}

/// The line of a section's last row, or of its name if it has no rows.
pub fn last_line(rows: &[SheetRow], section: Section) -> Option<usize> {
    rows.iter().rfind(|row| row.section == Some(section)).map(|row| row.line)
}

/// Every setting, heading and row, in the order of the text.
pub fn rows(text: &str) -> Vec<SheetRow> {
    let layout = layout::survey(text);
    let reader = Reader::with_points(&layout).unwrap_or_default();
    let lines: Vec<&str> = cells::lines(text).map(|line| line.1).collect();
    let loose = layout
        .directives
        .iter()
        .map(|directive| directive.0)
        .chain(layout.faults.iter().filter_map(|fault| fault.line));
    let mut rows: Vec<SheetRow> = loose.map(|line| SheetRow::whole(line, None, lines[line - 1])).collect();
    let has_three_coordinates = |block: &Block| {
        sorted_rows(&reader, block).any(|row| row.fields.is_some_and(|fields| fields.values.len() == 3))
    };
    let with_heights = reader.has_heights
        && layout.blocks.iter().all(|block| block.section != Section::Heights)
        || reader.draft.network.points.iter().any(|point| point.position.is_some() && point.height.is_some())
        // The only point with a height may be among the rows that cannot be read.
        || !reader.draft.faults.is_empty()
            && layout.blocks.iter().filter(|block| block.section == Section::Points).any(has_three_coordinates);
    let mut count = 0;
    for (place, block) in layout.blocks.iter().enumerate() {
        let (section, fields) = (Some(block.section), fields_of(block.section, with_heights));
        let empty = SheetRow { section, fields: fields.clone(), ..SheetRow::default() };
        rows.push(SheetRow { line: block.line, heading: true, ..empty.clone() });
        add_rows(&mut rows, &reader, block, &fields, &mut count);
        let end = layout.blocks.get(place + 1).map_or(lines.len() + 1, |next| next.line);
        for line in (block.line + 1..end).filter(|line| !fields.is_empty() && is_blank_row(lines[line - 1])) {
            rows.push(SheetRow {
                line,
                blank: true,
                cells: vec![String::new(); fields.len()],
                ..empty.clone()
            });
        }
    }
    rows.order_by_key(|row| row.line);
    rows
}

fn add_rows(rows: &mut Vec<SheetRow>, reader: &Reader, block: &Block, columns: &[Field], count: &mut usize) {
    for SortedRow { line, fields, fault, own_number } in sorted_rows(reader, block) {
        let mut row =
            SheetRow { fault, own_number, ..SheetRow::whole(line.number, Some(block.section), line.text) };
        let mut components = if block.section == Section::Vectors { 3 } else { 1 };
        if let Some(fields) = fields {
            row.fill(block.section, &fields, columns);
            components = components.max(fields.values.len());
        }
        if block.section.kind().is_some() {
            row.number = Some(*count + 1);
            *count += components;
        }
        rows.push(row);
    }
}

struct SortedRow<'a> {
    line: Line<'a>,
    /// Absent where not even the columns can be told.
    fields: Option<Fields<'a>>,
    fault: Option<Diagnostic>,
    own_number: Option<Range<usize>>,
}

fn sorted_rows<'a>(reader: &Reader, block: &Block<'a>) -> impl Iterator<Item = SortedRow<'a>> {
    let reading = reader.reading(block).ok().filter(|_| block.section.name_count() > 0);
    let mut station = None;
    block.rows.iter().map(move |&line| {
        let Some(reading) = reading else {
            return SortedRow { line, fields: None, fault: None, own_number: None };
        };
        let (fields, fault) = match reader.read_row(block, line, reading, station.as_ref()) {
            Ok((fields, _)) => (Some(fields), None),
            Err(fault) => (unread::sort(block.section, line.text, reading), Some(fault)),
        };
        if let Some(fields) = &fields {
            station = fields.names.first().cloned();
        }
        let own_number = reading.numbered.then(|| first_cell_and_gap(line.text)).flatten();
        SortedRow { line, fields, fault, own_number }
    })
}

fn first_cell_and_gap(line: &str) -> Option<Range<usize>> {
    let cells = cells::split(line).cells;
    let first = cells.iter().position(|cell| !cell.text.is_empty())?;
    Some(0..cells.get(first + 1)?.span.start)
}
