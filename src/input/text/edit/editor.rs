//! Gathers changes to spans of the text, and makes them all at once.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::input::text::cells::{self, quote};
use crate::input::text::keywords::{Flag, Section};
use crate::input::text::layout;
use crate::input::text::sheet::{self, Field, SheetRow, UNKNOWN};
use crate::input::{self, Format};
use crate::sorting::Sorting;

pub struct Editor<'a> {
    pub(super) text: &'a str,
    pub(super) lines: Vec<(usize, &'a str)>,
    pub rows: Vec<SheetRow>,
    pub(super) changes: Vec<(Range<usize>, String)>,
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        input::check_size(text.len())?;
        if input::format_of(text) != Format::Text {
            return Err(Fault::NotEditable.into());
        }
        Ok(Self { text, lines: cells::lines(text).collect(), rows: sheet::rows(text), changes: Vec::new() })
    }

    pub fn finish(mut self) -> String {
        self.changes.order_by_key(|change| change.0.start);
        let (mut edited, mut copied) = (String::new(), 0);
        for (span, replacement) in self.changes {
            edited += &self.text[copied..span.start.max(copied)];
            edited += &replacement;
            copied = span.end.max(copied);
        }
        edited + &self.text[copied..]
    }

    pub(super) fn line(&self, line: usize) -> Result<&'a str> {
        Ok(self.lines.get(line.wrapping_sub(1)).ok_or_else(|| not_editable(line))?.1)
    }

    pub(super) fn row(&self, line: usize) -> Result<SheetRow> {
        let found = self.rows[self.rows.partition_point(|row| row.line < line)..].first();
        Ok(found
            .filter(|row| row.line == line && row.is_in_columns())
            .ok_or_else(|| not_editable(line))?
            .clone())
    }

    pub(super) fn line_end(&self) -> &'static str {
        if self.text.contains("\r\n") { "\r\n" } else { "\n" }
    }

    pub(super) fn replace(&mut self, line: usize, span: Range<usize>, replacement: String) {
        let start = self.lines[line - 1].0;
        self.changes.push((start + span.start..start + span.end, replacement));
    }

    pub fn delete(&mut self, line: usize) -> Result<()> {
        self.line(line)?;
        self.changes.push((
            self.lines[line - 1].0..self.lines.get(line).map_or(self.text.len(), |next| next.0),
            String::new(),
        ));
        Ok(())
    }

    pub(super) fn lines_of_point(&self, name: &str) -> Vec<usize> {
        let is_its = |row: &&SheetRow| row.listed_name() == Some(name);
        self.rows.iter().filter(is_its).map(|row| row.line).collect()
    }

    /// Writes `addition` as a cell of its own, after `place` or at the end of the row.
    fn insert(&mut self, line: usize, place: Option<usize>, addition: &str) -> Result<()> {
        let text = self.line(line)?;
        let split = cells::split(text);
        let end = text[..split.end].trim_end_matches(' ').len();
        let place = place.unwrap_or(end);
        self.replace(
            line,
            place..place,
            format!("{}{addition}", split.delimiter.map_or("  ".into(), String::from)),
        );
        Ok(())
    }

    pub(super) fn remove(&mut self, line: usize, span: Range<usize>) -> Result<()> {
        let start = self.line(line)?[..span.start].trim_end_matches(' ').len();
        self.replace(line, start..span.end, String::new());
        Ok(())
    }

    pub fn set_cells(&mut self, line: usize, values: &[(Field, String)]) -> Result<()> {
        let row = self.row(line)?;
        let text = self.line(line)?;
        let delimiter = cells::split(text).delimiter;
        for (field, value) in values {
            let place = row.fields.iter().position(|own| own == field).ok_or_else(|| not_editable(line))?;
            let value = field.tidied(value);
            let written = match field {
                _ if field.is_name() => quote(&value),
                // A gap would let the cells after it slide into its place.
                Field::X | Field::Y | Field::Value if value.is_empty() => UNKNOWN.into(),
                _ if value.is_empty() => String::new(),
                _ => format!("{}{value}", field.key().unwrap_or("")),
            };
            let written = if delimiter == Some(',') && !written.starts_with('"') {
                written.replace(',', ".")
            } else {
                written
            };
            match (row.spans.get(place).ok_or_else(|| not_editable(line))?.clone(), delimiter) {
                (Some(span), _) if written.is_empty() => self.remove(line, span)?,
                (Some(span), None) if span.is_empty() => self.replace(line, span, written + " "),
                // An angle in three columns stays in three.
                (Some(span), Some(mark))
                    if text[span.clone()].contains(mark) && !text[span.clone()].starts_with('"') =>
                {
                    let columns = text[span.clone()].matches(mark).count();
                    self.replace(line, span, spread(&written, mark, columns));
                }
                (Some(span), _) => self.replace(line, span, written),
                (None, _) if written.is_empty() => {}
                (None, _) => {
                    let before = row.spans[..place].iter().flatten().map(|span| span.end).max();
                    self.insert(line, before.filter(|_| field.key().is_none()), &written)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn set_flag(
        &mut self,
        line: usize,
        replaced: impl Fn(Flag) -> bool,
        flag: Option<Flag>,
    ) -> Result<()> {
        let mut word = flag.map(Flag::name);
        for (_, span) in self.row(line)?.flags.into_iter().filter(|old| replaced(old.0)) {
            match word.take() {
                Some(word) => self.replace(line, span, word.into()),
                None => self.remove(line, span)?,
            }
        }
        word.map_or(Ok(()), |word| self.insert(line, None, word))
    }

    /// Adds rows at the end of the section's last block.
    pub fn append(&mut self, section: Section, rows: &[String]) {
        let layout = layout::survey(self.text);
        let end = self.line_end();
        let added: String = rows.iter().map(|row| format!("{end}{row}")).collect();
        match layout.blocks.iter().rfind(|block| block.section == section) {
            Some(block) => {
                let last = block.rows.last().map_or(block.line, |row| row.number);
                let length = self.lines[last - 1].1.len();
                self.replace(last, length..length, added);
            }
            None => {
                let last = self.text.trim_end_matches(['\r', '\n']).len();
                let gap = if last == 0 && self.changes.is_empty() { String::new() } else { end.repeat(2) };
                self.changes.push((last..last, format!("{gap}[{}]{added}", section.name())));
            }
        }
    }

    pub(super) fn set_line(&mut self, line: usize, text: String) -> Result<()> {
        self.replace(line, 0..self.line(line)?.len(), text);
        Ok(())
    }

    /// The table that a line is in: the rows between the heading above it and the next.
    fn table_at(&self, line: usize) -> &[SheetRow] {
        let place = self.rows.partition_point(|row| row.line <= line);
        let start = self.rows[..place].iter().rposition(|row| row.heading).map_or(0, |heading| heading + 1);
        let length = self.rows[start..].iter().take_while(|row| !row.heading).count();
        &self.rows[start..start + length]
    }

    /// Rows are known to be numbered only while the numbers run on, so they go before a row comes or goes.
    pub(super) fn remove_row_numbers(&mut self, line: usize) {
        let numbers: Vec<(usize, Range<usize>)> =
            self.table_at(line).iter().filter_map(|row| Some((row.line, row.own_number.clone()?))).collect();
        for (line, span) in numbers {
            self.replace(line, span, String::new());
        }
    }

    /// Adds a row with nothing in it, after a line or else at the end of the section.
    pub(super) fn add_blank_row(&mut self, section: Section, after: Option<usize>) -> Result<()> {
        let blank = sheet::blank_row(section);
        let Some(after) = after.or_else(|| sheet::last_line(&self.rows, section)) else {
            self.append(section, &[blank]);
            return Ok(());
        };
        let end = self.line(after)?.len();
        self.remove_row_numbers(after);
        self.replace(after, end..end, format!("{}{blank}", self.line_end()));
        Ok(())
    }
}

pub(super) fn not_editable(line: usize) -> Diagnostic {
    Fault::NotEditableRow.at(line)
}

/// The words of `value` over `marks` + 1 cells.
fn spread(value: &str, mark: char, marks: usize) -> String {
    let mut words = value.splitn(marks + 1, ' ');
    (0..=marks).map(|_| words.next().unwrap_or("")).collect::<Vec<&str>>().join(&mark.to_string())
}
