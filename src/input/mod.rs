//! Bytes → a sheet or a text → rows → [`Network`], with every fault listed at once.

pub mod angle;
mod centring;
mod checks;
mod classes;
pub mod condition;
mod constraints;
pub mod decode;
pub mod document;
mod draft;
pub mod earth;
pub mod editing;
mod faces;
pub mod file;
pub mod gama;
pub mod grid;
pub mod instrument;
pub(crate) mod names;
pub mod number;
pub mod object;
mod precisions;
pub mod quantity;
mod rough;
pub mod table;
pub mod text;
pub mod typed;
mod xml;

use std::borrow::Cow;

use crate::diagnostic::json::{self, Subject};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::limits;
use crate::network::Network;

#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Text(&'a str),
    /// The contents of a file, in any encoding or as a workbook.
    Bytes(&'a [u8]),
    Object(&'a object::NetworkObject),
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > limits::INPUT_BYTES {
        return Err(Fault::InputTooLarge { limit: limits::INPUT_BYTES / 1_000_000 }.into());
    }
    Ok(())
}

/// Rows are cut in several ways to see which reads, and that is slow for a line that no network has.
fn check_lines(text: &str) -> Result<()> {
    let is_long = |line: &str| {
        line.len() > limits::LINE_BYTES && line.find('#').is_none_or(|end| end > limits::LINE_BYTES)
    };
    refuse_long_line(text::cells::lines(text).position(|(_, line)| is_long(line)))
}

fn refuse_long_line(index: Option<usize>) -> Result<()> {
    let fault = |index: usize| Fault::LineTooLong { limit: limits::LINE_BYTES }.at(index + 1);
    index.map_or(Ok(()), |index| Err(fault(index).into()))
}

/// What a text or a file holds.
enum Source<'a> {
    /// Network text, a typed model, Gama's XML or JSON.
    Text(Cow<'a, str>),
    Sheet(grid::Grid),
    Instrument(String, instrument::InstrumentFormat),
}

impl<'a> Source<'a> {
    /// With the warning of a file whose encoding had to be assumed.
    fn of(input: Input<'a>) -> Result<(Self, Option<Diagnostic>)> {
        match input {
            Input::Text(text) => Ok((Self::of_text(text.into())?, None)),
            Input::Bytes(bytes) => match file::open(bytes)? {
                file::Contents::Sheet(grid) => Ok((Self::of_document(grid)?, None)),
                file::Contents::Text(decoded) => Ok((Self::of_text(decoded.text.into())?, decoded.warning)),
            },
            Input::Object(_) => Err(Fault::NoTable.into()),
        }
    }

    fn of_document(grid: grid::Grid) -> Result<Self> {
        let bytes = |row: &grid::Row| row.cells.iter().map(|cell| cell.text.len() + 1).sum::<usize>();
        refuse_long_line(grid.rows.iter().position(|row| bytes(row) > limits::LINE_BYTES))?;
        let starts_section =
            |row: &grid::Row| row.cells.first().is_some_and(|cell| typed::is_typed(&cell.text));
        Ok(if grid.rows.iter().any(starts_section) {
            Self::Text(grid.to_text().into())
        } else {
            Self::Sheet(grid)
        })
    }

    fn of_text(text: Cow<'a, str>) -> Result<Self> {
        check_size(text.len())?;
        if let Some(format) = instrument::InstrumentFormat::of(&text) {
            check_lines(&text)?;
            return Ok(Self::Instrument(text.into_owned(), format));
        }
        Ok(match format_of(&text) {
            Format::Html => Self::of_document(file::read_html(&text)?)?,
            Format::Text
                if check_lines(&text).map(|()| !typed::is_typed(&text) && table::is_sheet(&text))? =>
            {
                Self::Sheet(table::grid_of_text(&text))
            }
            Format::Text | Format::Gama | Format::Json => Self::Text(text),
        })
    }
}

/// Reads any format, recognised by its content.
pub fn read(input: Input) -> Result<Network> {
    if let Input::Object(object) = input {
        return object.to_network();
    }
    let (source, warning) = Source::of(input)?;
    let mut network = match source {
        Source::Sheet(grid) => table::read(&grid)?,
        Source::Instrument(text, format) => {
            let (pointings, language) = Default::default();
            instrument::Request { text, format, pointings, language }.translate()?.network()?
        }
        Source::Text(text) => match format_of(&text) {
            Format::Gama => gama::read(&text)?,
            Format::Json => {
                let text = text.trim_start_matches('\u{feff}');
                json::parse::<object::NetworkObject>(text, Subject::Network)?.to_network()?
            }
            Format::Text if typed::is_typed(&text) => typed::read(&text)?,
            Format::Text | Format::Html => text::read(&text)?,
        },
    };
    network.warnings.extend(warning);
    Ok(network)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Gama,
    Html,
    Json,
}

pub fn format_of(text: &str) -> Format {
    let is_html = || {
        let text = text.to_ascii_lowercase();
        !text.contains("<gama-")
            && ["<table", "<html", "<meta", "<pre", "<p>", "<p "].iter().any(|tag| text.contains(tag))
    };
    match text.trim_start_matches('\u{feff}').trim_start().chars().next() {
        Some('<') if is_html() => Format::Html,
        Some('<') => Format::Gama,
        Some('{') => Format::Json,
        _ => Format::Text,
    }
}
