//! The network text. `docs/input.md` is its reference.

pub mod cells;
pub mod directive;
pub mod edit;
pub mod fields;
pub mod keywords;
pub mod layout;
pub(super) mod relations;
mod row;
pub mod sheet;
pub mod spelling;

use std::collections::HashSet;

use self::cells::Cell;
use self::fields::{Fields, Style};
use self::keywords::{Directive, Section};
use self::layout::{Block, Layout, Line};
use self::row::Row;
use super::angle::BareAngle;
use super::draft::Draft;
use super::number::{self, Marks};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::network::units::LengthUnit;
use crate::network::{Kind, Network, System};

/// A line of network text that was made from a sheet, with the number of the sheet's own line.
#[derive(Clone, Debug)]
pub struct Numbered {
    pub number: usize,
    pub text: String,
}

pub fn read(text: &str) -> Result<Network> {
    read_layout(&layout::survey(text))
}

pub fn read_numbered(lines: &[Numbered]) -> Result<Network> {
    read_layout(&layout::survey_lines(
        lines.iter().map(|line| Line { number: line.number, text: &line.text }),
    ))
}

/// Whether a line is a setting that can be followed. Many a sentence begins with the word of one.
pub fn is_setting(line: &str) -> bool {
    layout::directive_in(line).is_some_and(|(directive, argument)| {
        directive == Directive::Format
            || directive::apply(&mut Reader::default(), directive, &argument).is_ok()
    })
}

/// Whether a text has an `ellipsoid` or a `projection` line.
pub fn states_earth(text: &str) -> bool {
    let directives = layout::survey(text).directives;
    directives.iter().any(|(_, own, _)| matches!(own, Directive::Ellipsoid | Directive::Projection))
}

pub fn is_title(line: &str) -> bool {
    matches!(layout::directive_in(line), Some((Directive::Title, _)))
}

/// What a text's `unit` lines say, if it has any.
fn stated_units(text: &str) -> Option<Style> {
    let mut reader = Reader::default();
    let units =
        layout::survey(text).directives.into_iter().filter(|(_, directive, _)| *directive == Directive::Unit);
    let applied =
        units.filter(|(_, unit, argument)| directive::apply(&mut reader, *unit, argument).is_ok()).count();
    (applied > 0).then(|| reader.style())
}

pub fn stated_angle_unit(text: &str) -> Option<BareAngle> {
    stated_units(text).map(|style| style.bare)
}

pub fn is_in_feet(text: &str) -> bool {
    stated_units(text).is_some_and(|style| style.length_unit != LengthUnit::Metres)
}

fn read_layout(layout: &Layout) -> Result<Network> {
    let mut reader = Reader::with_points(layout)?;
    for block in layout.blocks.iter().filter(|block| !block.section.lists_points()) {
        match block.section {
            Section::Correlations => relations::pairs(&mut reader.draft, block),
            Section::CorrelationMatrix => relations::matrix(&mut reader.draft, block),
            Section::Equations => relations::equations(&mut reader.draft, block),
            Section::Functions => relations::functions(&mut reader.draft, block),
            _ => reader.add_block(block),
        }
    }
    if let Some((line, value)) = reader.marks.ambiguous() {
        reader.draft.fault(Fault::AmbiguousNumber { value: value.to_string() }.at(*line));
    }
    reader.draft.finish()
}

#[derive(Default)]
pub struct Reader {
    pub(super) draft: Draft,
    pub(super) bare: BareAngle,
    pub(super) marks: Marks,
    has_heights: bool,
    has_only_geodesics: bool,
    /// Names met in `[points]` and in `[heights]`.
    listed: [HashSet<String>; 2],
}

type Attempt<'a> = std::result::Result<(Fields<'a>, Row), Diagnostic>;

/// How the rows of one block are to be read.
#[derive(Clone, Copy)]
pub struct Reading {
    style: Style,
    /// Every row starts with its number.
    numbered: bool,
}

impl Reader {
    /// Settings and points come first, wherever they stand: rows are read by what they say.
    pub fn with_points(layout: &Layout) -> Result<Self> {
        let mut reader = Self::default();
        layout.faults.iter().for_each(|fault| reader.draft.fault(fault.clone()));
        let takes_units =
            |directive: Directive| matches!(directive, Directive::Sigma | Directive::Projection);
        for after_units in [false, true] {
            for (line, directive, argument) in
                layout.directives.iter().filter(|entry| takes_units(entry.1) == after_units)
            {
                match directive::apply(&mut reader, *directive, argument) {
                    // Rows cannot be judged without these.
                    Err(fault)
                        if matches!(
                            directive,
                            Directive::Format
                                | Directive::Ellipsoid
                                | Directive::Projection
                                | Directive::Coordinates
                        ) =>
                    {
                        return Err(fault.at(*line).into());
                    }
                    Err(fault) => reader.draft.fault(fault.at(*line)),
                    Ok(()) => {}
                }
            }
        }
        reader.has_heights = reader.draft.network.earth.is_geocentric
            || layout.blocks.iter().any(|block| {
                block.section == Section::Vectors
                    || block.section.kind().is_some_and(|kind| kind.axes().end == 3)
            });
        reader.has_only_geodesics = reader.draft.earth.distances.is_none()
            && layout
                .blocks
                .iter()
                .filter_map(|block| block.section.kind())
                .all(|kind| kind == Kind::Distance);
        for section in [Section::Points, Section::Heights] {
            let blocks = || layout.blocks.iter().filter(move |block| block.section == section);
            Draft::check_point_count(blocks().map(|block| block.rows.len()).sum())?;
            blocks().for_each(|block| reader.add_block(block));
        }
        Ok(reader)
    }

    fn add_block(&mut self, block: &Block) {
        let reading = self.reading(block).unwrap_or_else(|fault| {
            self.draft.fault(fault);
            Reading { style: self.style(), numbered: true }
        });
        let (first_entry, mut station) = (self.draft.entries.len(), None);
        for &line in &block.rows {
            match self.read_row(block, line, reading, station.as_ref()) {
                Ok((fields, row)) => {
                    let name = &fields.names[0].text;
                    if block.section.lists_points()
                        && !self.listed[usize::from(block.section == Section::Heights)]
                            .insert(name.to_string())
                    {
                        self.draft.fault(Fault::DuplicatePoint { name: name.to_string() }.at(line.number));
                        continue;
                    }
                    if !block.section.is_angular() && !reading.style.has_places(block.section) {
                        fields.values.iter().for_each(|value| self.marks.note(&value.text, line.number));
                    }
                    row.add_to(&mut self.draft, block.section, name, line.number);
                    station = fields.names.into_iter().next();
                }
                Err(fault) => {
                    self.draft.fault(fault.at(line.number));
                    // The point exists all the same, so that its observations are not faults too.
                    let split = cells::split(line.text);
                    if let Some(name) = split
                        .filled()
                        .nth(usize::from(reading.numbered))
                        .filter(|_| block.section.lists_points())
                    {
                        self.draft.point(&name.text, Some(line.number));
                    }
                }
            }
        }
        if let Some(first) = self.draft.entries.get_mut(first_entry) {
            first.starts_set.get_or_insert(true);
        }
    }

    fn style(&self) -> Style {
        Style {
            bare: self.bare,
            geographic: self.draft.network.system() == System::Geographic,
            has_only_geodesics: self.has_only_geodesics,
            grouped: None,
            length_unit: self.draft.network.length_unit,
        }
    }

    fn knows(&self, fields: &Fields, section: Section) -> bool {
        // With no list to go by, anything is a name that does not look measured.
        let could_be = |name: &str| {
            self.draft.names.is_empty()
                && (number::ordinal(name).is_some() || super::quantity::length(name).is_none())
        };
        section.lists_points()
            || fields
                .names
                .iter()
                .all(|name| self.draft.names.find(&name.text).is_some() || could_be(&name.text))
    }

    /// Settles from the whole block what one row cannot: row numbers, and spaces between thousands.
    pub fn reading(&self, block: &Block) -> std::result::Result<Reading, Diagnostic> {
        const SAMPLE: usize = 200;
        let sample = &block.rows[..block.rows.len().min(SAMPLE)];
        let mut reading = Reading { style: self.style(), numbered: false };
        let first_word =
            |line: &Line| number::ordinal(&cells::words(&cells::split(line.text).cells).first()?.text);
        let start = sample.first().and_then(first_word);
        if start.is_some()
            && sample
                .iter()
                .enumerate()
                .all(|(place, line)| first_word(line) == start.and_then(|start| start.checked_add(place)))
        {
            let readable = |numbered: bool| {
                let reading = Reading { numbered, ..reading };
                let mut station = None;
                let reads = sample.iter().filter(|line| {
                    match self.read_row(block, **line, reading, station.as_ref()) {
                        Ok((fields, _)) if self.knows(&fields, block.section) => {
                            station = fields.names.into_iter().next();
                            true
                        }
                        Err(fault) => matches!(fault.fault(), Fault::AmbiguousNumber { .. }),
                        Ok(_) => false,
                    }
                });
                reads.count()
            };
            let (plain, numbered) = (readable(false), readable(true));
            if plain == numbered && plain > 2 && start == Some(1) && block.section.kind().is_some() {
                return Err(Fault::AmbiguousNumbering.at(sample[0].number));
            }
            reading.numbered = numbered > plain;
        }
        if block.section == Section::Points && !reading.style.geographic {
            let values = |line: &Line, grouped: bool| {
                let reading = Reading { style: Style { grouped: Some(grouped), ..reading.style }, ..reading };
                self.read_row(block, *line, reading, None).map_or_else(
                    |_| Vec::new(),
                    |(fields, _)| fields.values.iter().map(|v| v.text.contains(' ')).collect(),
                )
            };
            let must_group = sample.iter().any(|line| values(line, false).contains(&true));
            let has_three = self.has_heights || sample.iter().any(|line| values(line, true) == [false; 3]);
            reading.style.grouped = (must_group != has_three).then_some(must_group);
        }
        Ok(reading)
    }

    /// `station` is the first name of the row above, for a row that leaves its own blank.
    pub fn read_row<'a>(
        &self,
        block: &Block,
        line: Line<'a>,
        reading: Reading,
        station: Option<&Cell<'a>>,
    ) -> Attempt<'a> {
        let (section, style) = (block.section, reading.style);
        let finish =
            |fields: Fields<'a>| row::read(section, &fields, style, line.number).map(|row| (fields, row));
        let inherited = station
            .filter(|_| section.name_count() > 1)
            .map(|station| Cell { span: 0..0, ..station.clone() });
        let split = cells::split(line.text);
        let lead = if reading.numbered {
            split.cells.iter().position(|cell| !cell.text.is_empty()).map_or(0, |place| place + 1)
        } else {
            0
        };
        let cells = &split.cells[lead..];
        let attempt = |items: &[Cell<'a>], first: Option<&Cell<'a>>, delimiter: Option<char>| {
            let count = section.name_count() - usize::from(first.is_some());
            let (own, rest) = items.split_at_checked(count).ok_or_else(|| fields::shape_fault(section))?;
            finish(fields::sort(
                section,
                first.into_iter().chain(own).cloned().collect(),
                rest,
                delimiter,
                style,
            )?)
        };
        let read_with = |first: Option<&Cell<'a>>| match split.delimiter {
            None => attempt(cells, first, None),
            Some(_) => {
                let filled: Vec<Cell> = cells.iter().filter(|cell| !cell.text.is_empty()).cloned().collect();
                // Tabs may only align the columns, with spaces between some of them.
                let by_words = || attempt(&cells::words(cells), first, None);
                let by_cells = attempt(&filled, first, split.delimiter);
                let lone_cell = section.lists_points() && filled.len() == 1 && by_words().is_ok();
                if !lone_cell
                    && (self.accepts(&by_cells, section)
                        || !self.accepts(&by_words(), section)
                        || split.delimiter == Some(','))
                {
                    by_cells
                } else {
                    by_words()
                }
            }
        };
        let blank_first = cells.first().is_some_and(|cell| cell.text.is_empty());
        let indented = !reading.numbered && line.text.starts_with(cells::is_blank);
        let Some(inherited) = inherited.filter(|_| blank_first || indented) else { return read_with(None) };
        let [own, borrowed] = [None, Some(&inherited)].map(read_with);
        let borrow = self.accepts(&borrowed, section) && (blank_first || !self.accepts(&own, section));
        if borrow { borrowed } else { own }
    }

    fn accepts(&self, attempt: &Attempt, section: Section) -> bool {
        attempt.as_ref().is_ok_and(|(fields, _)| self.knows(fields, section))
    }
}
