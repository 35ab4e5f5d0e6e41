//! A table's header: which line is one, the section that it fits, and the fields of a row under it.

use super::columns::{Column, column_of, section_in};
use crate::diagnostic::Diagnostic;
use crate::input::text::cells::{self, Cell, Split};
use crate::input::text::fields::{Fields, shape_fault};
use crate::input::text::keywords::{Flag, Section};
use crate::input::{number, quantity};

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub columns: Vec<Column>,
    pub titles: Vec<String>,
    /// The header's cells are parted by spaces, and so may the words of one value be.
    spaced: bool,
}

impl Header {
    pub fn with_titles(titles: Vec<String>) -> Self {
        let mut columns: Vec<Column> = titles.iter().map(|title| column_of(title)).collect();
        let has = |columns: &[Column], column: Column| columns.contains(&column);
        for place in 0..columns.len() {
            let title = titles[place].to_lowercase();
            let before = place.checked_sub(1).map(|before| columns[before]);
            columns[place] = match columns[place] {
                Column::Number if title == "n" && has(&columns, Column::Y) && !has(&columns, Column::X) => {
                    Column::X
                }
                Column::Ignore if title == "m" && before == Some(Column::Degrees) => Column::Minutes,
                Column::Ignore if title == "s" && before == Some(Column::Minutes) => Column::Seconds,
                Column::Ignore if title == "s" => Column::Length,
                Column::Value if columns.get(place + 1) == Some(&Column::Minutes) => Column::Degrees,
                // A height beside two names is their difference.
                Column::Z if has(&columns, Column::To) && !has(&columns, Column::X) => Column::Value,
                // "Angle" over the numbers of the angles, with their values beside them.
                Column::Value
                    if place == 0
                        && columns[1..]
                            .iter()
                            .any(|other| matches!(other, Column::Value | Column::Degrees)) =>
                {
                    Column::Number
                }
                Column::Number
                    if has(&columns, Column::X)
                        && !has(&columns, Column::Name)
                        && !has(&columns, Column::To) =>
                {
                    Column::Name
                }
                other => other,
            };
        }
        Self { columns, titles, spaced: false }
    }

    /// A line that names columns: mostly known words, and no data. `within` is the section above it.
    pub fn read(line: &str, within: Option<Section>) -> Option<Self> {
        let line = line
            .strip_prefix('#')
            .filter(|rest| rest.starts_with(['\t', ';', ',']))
            .map_or(line.into(), |rest| format!("№{rest}"));
        let split = cells::split(&line);
        let mut titles: Vec<String> = Vec::new();
        let by_wide_gaps = split.delimiter.is_none() && line[..split.end].trim().contains("  ");
        for (place, cell) in split.cells.iter().enumerate() {
            let close = place > 0 && cell.span.start == split.cells[place - 1].span.end + 1;
            match titles.last_mut() {
                Some(last)
                    if split.delimiter.is_none()
                        && close
                        && (cell.text.starts_with('(')
                            || (by_wide_gaps && split.cells.len() > 2 && !cell.text.is_ascii())) =>
                {
                    *last += &format!(" {}", cell.text)
                }
                _ => titles.push(cell.text.to_string()),
            }
        }
        let header = Self { spaced: split.delimiter.is_none(), ..Self::with_titles(titles) };
        let known = header.columns.iter().filter(|&&column| column != Column::Ignore).count();
        let filled = split.filled().count().min(header.titles.len());
        let has_numbers = header.columns.iter().any(|column| {
            matches!(column, Column::Value | Column::Degrees | Column::Length | Column::X | Column::Z)
        });
        // Points may well be called X, Y and H; a row of a design has nothing else in it.
        let is_row = within.is_some()
            && split.filled().all(|cell| cell.text.chars().count() == 1 || Flag::parse(&cell.text).is_some());
        let is_setting = header.spaced
            && super::super::text::keywords::Directive::named(&header.titles.first()?.clone()).is_some()
            && !header.columns.contains(&Column::X);
        let mostly_known = if header.spaced { known == filled } else { 2 * known >= filled };
        let has_data = header
            .titles
            .iter()
            .any(|title| title.starts_with(|first: char| first.is_ascii_digit()) || title.starts_with('['));
        (known >= 2 && mostly_known && has_numbers && !is_row && !is_setting && !has_data).then_some(header)
    }

    /// Stands over rows that cannot be read, whose fault is already reported.
    pub fn unusable() -> Self {
        Self::default()
    }

    pub fn ignored(&self) -> impl Iterator<Item = &String> {
        self.titles
            .iter()
            .zip(&self.columns)
            .filter(|(title, column)| **column == Column::Ignore && !title.is_empty())
            .map(|pair| pair.0)
    }

    fn name_columns(&self) -> Vec<usize> {
        let of = |role: Column| (0..self.columns.len()).filter(move |&place| self.columns[place] == role);
        let station_first = self.columns.contains(&Column::To)
            && !(self.columns.contains(&Column::At) && self.columns.contains(&Column::From));
        let order = if station_first && !self.columns.contains(&Column::At) {
            [Column::Name, Column::At, Column::From, Column::To]
        } else {
            [Column::At, Column::From, Column::Name, Column::To]
        };
        order.into_iter().flat_map(of).collect()
    }

    pub fn has_names(&self) -> bool {
        !self.name_columns().is_empty()
    }

    pub fn name_count(&self) -> usize {
        self.name_columns().len()
    }

    /// The section that the columns fit. `hint` comes from a caption or the section above.
    pub fn section(&self, hint: Option<Section>) -> Option<Section> {
        let has = |column: Column| self.columns.contains(&column);
        let titles_of = |wanted: &[Column]| {
            self.titles
                .iter()
                .zip(&self.columns)
                .filter(|pair| wanted.contains(pair.1))
                .find_map(|pair| section_in(pair.0))
        };
        let own = titles_of(&[Column::Value, Column::Degrees, Column::X]).or_else(|| {
            titles_of(&[Column::Length]).filter(|_| !has(Column::Value) && !has(Column::Degrees))
        });
        match self.name_count() {
            1 if has(Column::X) && has(Column::Y) => {
                Some(if has(Column::Precision) { Section::Coordinates } else { Section::Points })
            }
            1 if has(Column::Z) => {
                Some(if has(Column::Precision) { Section::Coordinates } else { Section::Heights })
            }
            2 if has(Column::X) => Some(Section::Vectors),
            2 if has(Column::Value) && has(Column::Length) && own.is_none() => Some(Section::Levelling),
            2 if !has(Column::Value) && !has(Column::Degrees) && own.is_none() => Some(Section::Distances),
            2 => [own, hint].into_iter().flatten().find(|section| section.name_count() == 2),
            3 => Some(Section::Angles),
            _ => None,
        }
    }

    /// The unit in a column's title, as in `σ, mm` or `Distance (km)`.
    fn unit(&self, place: usize) -> Option<&str> {
        let last = self
            .titles
            .get(place)?
            .trim_end_matches([')', ']', '.', ' '])
            .rsplit([' ', ',', '(', '[', '_', '/'])
            .next()?;
        (quantity::is_unit(last)
            && (last.len() < self.titles[place].len()
                || self.columns[place] == Column::Length && last.chars().count() > 1))
            .then_some(last)
    }

    /// One cell for each column. Extra words of a row parted by spaces belong to its angle.
    fn align<'a>(&self, split: &Split<'a>) -> Vec<Cell<'a>> {
        let mut cells = split.cells.clone();
        let flags: Vec<Cell> = match split.delimiter {
            None => cells.extract_if(.., |cell| Flag::parse(&cell.text).is_some()).collect(),
            Some(_) => Vec::new(),
        };
        if split.delimiter.is_none() {
            let role = self.columns.iter().position(|&column| column == Column::Role);
            let expected = self.columns.len() - usize::from(role.is_some());
            if let Some(value) = self
                .columns
                .iter()
                .position(|&column| column == Column::Value)
                .filter(|_| cells.len() > expected)
            {
                let words: Vec<Cell> =
                    cells.drain(value..=(value + cells.len() - expected).min(cells.len() - 1)).collect();
                cells.insert(value, Cell::joined(&words));
            }
            role.into_iter().for_each(|role| cells.insert(role.min(cells.len()), Cell::default()));
        }
        // A short row's missing cells have no place in the line; flags may still follow it.
        while cells.len() < self.columns.len() {
            cells.push(Cell::default());
        }
        cells.extend(flags);
        cells
    }

    pub fn fields<'a>(
        &self,
        section: Section,
        split: &Split<'a>,
        station: Option<Cell<'a>>,
    ) -> Result<Fields<'a>, Diagnostic> {
        let mut cells = self.align(split);
        let mut flags = cells::words(&cells.split_off(self.columns.len()));
        let name_columns = self.name_columns();
        for (place, cell) in cells.iter_mut().enumerate().filter(|(place, _)| !name_columns.contains(place)) {
            if Flag::parse(&cell.text).is_some() {
                flags.push(std::mem::take(cell));
            } else if cell.text.chars().all(number::is_minus) {
                cell.text = "".into();
            } else if let Some(unit) = self
                .unit(place)
                .filter(|_| number::parse(&cell.text).is_some() && self.columns[place] != Column::Degrees)
            {
                cell.text = format!("{}{unit}", cell.text).into();
            }
        }
        let of = |role: Column| -> Vec<Cell<'a>> {
            cells
                .iter()
                .zip(&self.columns)
                .filter(|(cell, column)| **column == role && !cell.text.is_empty())
                .map(|pair| pair.0.clone())
                .collect()
        };
        let mut names: Vec<Cell> = name_columns.iter().map(|&place| cells[place].clone()).collect();
        if let (Some(first), Some(station)) =
            (names.first_mut().filter(|first| first.text.is_empty()), station)
        {
            first.text = station.text;
        }
        let parts = [Column::Degrees, Column::Minutes, Column::Seconds].map(of);
        if parts[0].is_empty() && !parts[1].is_empty() || parts[1].is_empty() && !parts[2].is_empty() {
            return Err(shape_fault(section));
        }
        let mut values = [Column::X, Column::Y, Column::Z, Column::Value].map(of).concat();
        values.extend(
            (!parts[0].is_empty())
                .then(|| Cell::joined(&parts.concat()))
                .map(|cell| Cell { span: cell.span.start.min(cell.span.end)..cell.span.end, ..cell }),
        );
        let mut kilometres = None;
        match (section, of(Column::Length).pop()) {
            (Section::Distances | Section::SlopeDistances, Some(length)) if values.is_empty() => {
                values.push(length)
            }
            (Section::Levelling | Section::Vectors, Some(mut length)) => {
                if number::parse(&length.text).is_some() {
                    length.text += "km";
                }
                kilometres = Some(length);
            }
            (_, Some(_)) => return Err(Diagnostic::new("two-kinds-in-table")),
            _ => {}
        }
        for mut cell in of(Column::Role) {
            match cell.text.to_lowercase().as_str() {
                "yes" | "y" | "true" | "1" | "+" | "x" | "да" | "истина" => {
                    cell.text = "fixed".into()
                }
                "no" | "n" | "false" | "0" | "нет" | "ложь" => cell.text = "free".into(),
                _ => {}
            }
            flags.push(cell);
        }
        for (role, key) in [(Column::Instrument, "hi"), (Column::Target, "ht")] {
            flags.extend(
                of(role).into_iter().map(|cell| Cell { text: format!("{key}={}", cell.text).into(), ..cell }),
            );
        }
        Ok(Fields { names, values, kilometres, precisions: of(Column::Precision), flags })
    }
}
