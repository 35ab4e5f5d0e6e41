//! The changes that answer a likely cause of a gross misfit, or a choice between two solutions.

use std::collections::HashSet;
use std::ops::Range;

use super::StartOfPoint;
use super::editor::{Editor, not_editable};
use super::positions::{self, Positions};
use crate::diagnostic::Result;
use crate::input::text::cells::quote;
use crate::input::text::keywords::Section;
use crate::input::text::sheet::{Field, SheetRow};
use crate::input::text::{Reader, layout};
use crate::input::{number, quantity};
use crate::network::units::{FOOT, LengthUnit, US_SURVEY_FOOT};

pub fn swap_axes(editor: &mut Editor, points: &[String]) -> Result<()> {
    let points: HashSet<&String> = points.iter().collect();
    for row in rows_of(editor, Section::Points).iter().filter(|row| points.contains(&row.cells[0])) {
        if let (Some(x), Some(y)) = (span(row, Field::X), span(row, Field::Y)) {
            exchange(editor, row.line, x, y)?;
        }
    }
    for row in rows_of(editor, Section::Coordinates).iter().filter(|row| points.contains(&row.cells[0])) {
        if let [x, y, ..] = &row.value_spans[..] {
            exchange(editor, row.line, x.clone(), y.clone())?;
        }
    }
    Ok(())
}

pub fn reverse_angles(editor: &mut Editor, line: Option<usize>) -> Result<()> {
    let mut angles = rows_of(editor, Section::Angles);
    angles.retain(|row| line.is_none_or(|line| row.line == line));
    if let Some(line) = line.filter(|_| angles.is_empty()) {
        return Err(not_editable(line).into());
    }
    for row in angles {
        let (from, to) =
            span(&row, Field::From).zip(span(&row, Field::To)).ok_or_else(|| not_editable(row.line))?;
        exchange(editor, row.line, from, to)?;
    }
    Ok(())
}

/// A point that is listed among the heights keeps its height there.
pub fn set_starts(text: &str, points: &[StartOfPoint]) -> Result<String> {
    let positions = Positions::of(text);
    let mut editor = Editor::new(text)?;
    let mut unlisted = Vec::new();
    for point in points {
        let rows: Vec<SheetRow> =
            editor.lines_of_point(&point.name).into_iter().flat_map(|line| editor.row(line)).collect();
        let line_in =
            |section: Section| rows.iter().find(|row| row.section == Some(section)).map(|row| row.line);
        let mut cells = positions.start(point);
        if let Some(line) = line_in(Section::Heights)
            && let Some(height) = cells.pop_if(|(field, _)| *field == Field::Z)
        {
            editor.set_cells(line, &[height])?;
        }
        match line_in(Section::Points) {
            _ if cells.is_empty() => {}
            Some(line) => editor.set_cells(line, &cells)?,
            None => unlisted.push(positions::row(quote(&point.name), cells)),
        }
    }
    if !unlisted.is_empty() {
        editor.append(Section::Points, &unlisted);
    }
    Ok(editor.finish())
}

/// Turns metres into feet or feet into metres, and leaves values in any other unit.
/// Each value gets its own unit, because a `unit` line would change the other sections too.
pub fn set_length_unit(editor: &mut Editor, section: Section, unit: LengthUnit) -> Result<()> {
    let symbol = match unit {
        LengthUnit::Metres => "m",
        LengthUnit::Feet => "ft",
        LengthUnit::UsFeet => "usft",
    };
    let reader = Reader::with_points(&layout::survey(editor.text))?;
    let is_in_other_unit = |symbol: &str| {
        let bare = symbol.is_empty().then(|| reader.draft.network.length_unit.metres());
        let size = bare.or_else(|| quantity::metres_in(symbol));
        let other: &[f64] = if unit == LengthUnit::Metres { &[FOOT, US_SURVEY_FOOT] } else { &[1.0] };
        size.is_some_and(|size| other.contains(&size))
    };
    for row in rows_of(editor, section).iter().filter(|_| !section.is_angular()) {
        for span in &row.value_spans {
            let written = &editor.line(row.line)?[span.clone()];
            let (digits, old) = number::split_unit(written.trim_matches('"'));
            if !digits.is_empty() && is_in_other_unit(old) {
                let quotes = if written.starts_with('"') { "\"" } else { "" };
                editor.replace(row.line, span.clone(), format!("{quotes}{digits}{symbol}{quotes}"));
            }
        }
    }
    Ok(())
}

fn rows_of(editor: &Editor, section: Section) -> Vec<SheetRow> {
    let is_written = |row: &&SheetRow| row.section == Some(section) && row.is_in_columns() && !row.blank;
    editor.rows.iter().filter(is_written).cloned().collect()
}

fn span(row: &SheetRow, field: Field) -> Option<Range<usize>> {
    row.spans[row.fields.iter().position(|&own| own == field)?].clone()
}

fn exchange(editor: &mut Editor, line: usize, first: Range<usize>, second: Range<usize>) -> Result<()> {
    let text = editor.line(line)?;
    editor.replace(line, first.clone(), text[second.clone()].to_owned());
    editor.replace(line, second, text[first].to_owned());
    Ok(())
}
