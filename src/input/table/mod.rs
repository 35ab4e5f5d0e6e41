//! Sheets as people set them: tables with captions, and sentences between them.
//!
//! The `layout` cuts a grid into tables and sentences, and each table's `columns` get their meanings from their
//! `words`. One of the `forms` reads its `cells` into a `problem`, and the `sentences` add to that. What only the
//! whole can tell is left to `settle`, and `transcript` turns it into network text. The `audit` says every cell that
//! nothing took.

mod audit;
mod cells;
mod choices;
mod columns;
mod forms;
mod layout;
mod paste;
mod problem;
mod sentences;
mod settle;
mod sheet;
mod transcript;
mod words;

pub use self::cells::Fate;
pub use self::choices::{PasteChoices, Question, Side};
pub use self::columns::meaning::{Column, Meaning};
pub use self::forms::TableForm;
pub use self::layout::lines::grid_of_text;
use self::layout::{lines, sorts};
pub use self::paste::review::{ReviewPart, ReviewTable};
pub use self::paste::{Effect, FigureOffer, Paste, figures, paste, paste_input};
use self::sheet::{Loaded, Sheet};
use super::grid::Grid;
use super::text::{self, Numbered};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::network::Network;
use crate::sorting::Sorting;

/// Whether a text has anything but network text in it: a header row, or lines that stand in no section.
pub fn is_sheet(text: &str) -> bool {
    // As in “1/p” and «Приём 2».
    const MOST_DIGITS_IN_HEADER: usize = 3;
    let (mut in_section, mut has_strays) = (false, false);
    // «Название X Y» is the network's title, unless rows stand under it.
    let mut may_be_titles = false;
    for (index, (_, line)) in text::cells::lines(text).enumerate() {
        // Most lines are rows of a section, told by their digits.
        let data = line.split('#').next().filter(|data| !data.trim().is_empty()).unwrap_or(line);
        let is_bracketed = text::layout::without_padding(line).starts_with('[');
        let digits = data.bytes().filter(u8::is_ascii_digit).count();
        if in_section
            && !may_be_titles
            && !is_bracketed
            && (digits > MOST_DIGITS_IN_HEADER || digits > 0 && data.len() < 10 * digits)
        {
            continue;
        }
        let line = lines::of_text(line, index + 1);
        if line.is_blank() || sorts::is_wrapping(&line) {
            continue;
        }
        let follows_titles = std::mem::take(&mut may_be_titles);
        let is_header = || sorts::is_header(&line, true) && !line.text.contains('=');
        if sorts::opens_section(&line) {
            in_section = true;
        } else if text::is_setting(&line.text) {
            may_be_titles = text::is_title(&line.text) && is_header();
        } else if follows_titles || is_header() {
            return true;
        } else {
            has_strays |= !in_section;
        }
    }
    has_strays && !in_section
}

/// The network text that a sheet stands for, with what was said in reading it. Nothing can be asked here, so a
/// question is a fault, or a warning where there is a usual answer.
pub fn translate(grid: &Grid) -> Result<(Vec<Numbered>, Vec<Diagnostic>)> {
    let Sheet { mut problem, tables, parts, .. } =
        Sheet::read(grid, &PasteChoices::default(), &Loaded::default());
    let first_sentence = parts
        .iter()
        .find_map(|part| if let sheet::ReadPart::Sentence(line, _) = part { Some(line) } else { None });
    if let Some(line) =
        first_sentence.filter(|_| tables.is_empty() && problem.measured.is_empty() && !problem.has_sections())
    {
        return Err(text::layout::stray_fault(&line.sentence()).at(line.number).into());
    }
    for read in tables.iter().filter(|read| read.is_nameless) {
        problem.fault(Fault::TableWithoutPoints.at(read.table.line));
    }
    for (question, said) in std::mem::take(&mut problem.questions) {
        if matches!(question, Question::Columns | Question::Unit) {
            problem.warn(said)
        } else {
            problem.fault(said)
        }
    }
    Failure::check(std::mem::take(&mut problem.faults))?;
    problem.warnings.order_by_key(|warning| warning.line);
    Ok((transcript::lines(&problem), problem.warnings))
}

pub fn read(grid: &Grid) -> Result<Network> {
    let (lines, mut warnings) = translate(grid)?;
    let mut network = text::read_numbered(&lines)?;
    warnings.append(&mut network.warnings);
    Ok(Network { warnings, ..network })
}
