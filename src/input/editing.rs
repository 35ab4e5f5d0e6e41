//! Editing a text that holds tables with headers. It is shown as the network text that it stands for, on its
//! own lines, and the first edit turns it into that text.

use super::text::Numbered;
use super::text::edit::{self, Edit};
use super::text::sheet::{self, SheetRow};
use super::{Format, check_lines, check_size, format_of, table, typed};
use crate::diagnostic::{Fault, Result};
use crate::sorting::Sorting;

/// A sheet's translation, where it has one.
struct Translation {
    text: String,
    /// For each of its lines, the sheet's own.
    sources: Vec<usize>,
}

impl Translation {
    fn of(text: &str) -> Option<Self> {
        let (lines, _) = table::translate(&table::grid_of_text(text)).ok()?;
        let text = lines.iter().map(|Numbered { text, .. }| format!("{text}\n")).collect();
        Some(Self { text, sources: lines.iter().map(|line| line.number).collect() })
    }

    /// Those that stand for a line of the sheet. `None` where one line holds several observations, for then a
    /// line does not say which is meant.
    fn rows(&self) -> Option<Vec<(usize, SheetRow)>> {
        let mut rows: Vec<(usize, SheetRow)> =
            sheet::rows(&self.text).into_iter().map(|row| (self.sources[row.line - 1], row)).collect();
        let mut observed: Vec<usize> =
            rows.iter().filter(|(_, row)| row.number.is_some()).map(|(source, _)| *source).collect();
        observed.sort_unstable();
        // A new point is listed on the line of its first observation.
        rows.retain(|(source, row)| {
            *source > 0 && (row.listed_name().is_none() || observed.binary_search(source).is_err())
        });
        rows.order_by_key(|(source, _)| *source);
        let is_plain = rows.windows(2).all(|pair| pair[0].0 != pair[1].0 || pair[0].1.heading);
        is_plain.then_some(rows)
    }
}

fn is_sheet(text: &str) -> bool {
    format_of(text) == Format::Text && table::is_sheet(text)
}

/// `None` for XML, JSON, a typed model and a sheet that cannot be read.
pub fn as_network_text(text: &str) -> Option<String> {
    check_size(text.len()).and_then(|()| check_lines(text)).ok()?;
    match format_of(text) {
        Format::Text if typed::is_typed(text) => None,
        Format::Text if is_sheet(text) => Translation::of(text).map(|translation| translation.text),
        Format::Text => Some(text.to_owned()),
        Format::Gama | Format::Html | Format::Json => None,
    }
}

/// `None` where it can be edited only as text.
pub fn rows(text: &str) -> Option<Vec<SheetRow>> {
    if format_of(text) != Format::Text
        || typed::is_typed(text)
        || check_size(text.len()).and_then(|()| check_lines(text)).is_err()
    {
        return None;
    }
    match is_sheet(text).then(|| Translation::of(text)).flatten() {
        Some(translation) => {
            Some(translation.rows()?.into_iter().map(|(line, row)| SheetRow { line, ..row }).collect())
        }
        None => Some(sheet::rows(text)),
    }
}

pub fn apply(text: &str, change: &Edit) -> Result<String> {
    check_size(text.len())?;
    if typed::is_typed(text) {
        return typed::edit::apply(text, change);
    }
    let Some(translation) = is_sheet(text).then(|| Translation::of(text)).flatten() else {
        return edit::apply(text, change);
    };
    let mut change = change.clone();
    for line in lines_of(&mut change) {
        let rows = translation.rows().ok_or(Fault::NotEditable)?;
        let row = rows.iter().rfind(|(source, _)| source == line);
        *line = row.ok_or(Fault::NotEditableRow.at(*line))?.1.line;
    }
    edit::apply(&translation.text, &change)
}

fn lines_of(change: &mut Edit) -> &mut [usize] {
    match change {
        Edit::SetCell { line, .. }
        | Edit::SetLine { line, .. }
        | Edit::DeleteLine { line }
        | Edit::SetExcluded { line, .. }
        | Edit::SetRowRole { line, .. }
        | Edit::RenamePoint { line, .. } => std::slice::from_mut(line),
        Edit::LeaveOut { lines } => lines,
        Edit::AddBlankRow { after: line, .. } | Edit::ReverseAngles { line } => line.as_mut_slice(),
        Edit::AddRow { .. }
        | Edit::SetRole { .. }
        | Edit::MovePoint { .. }
        | Edit::AddPoint { .. }
        | Edit::SetSetting { .. }
        | Edit::AddSettings { .. }
        | Edit::SetSigma { .. }
        | Edit::SetClass { .. }
        | Edit::SetTolerance { .. }
        | Edit::JudgeBy { .. }
        | Edit::MergePoints { .. }
        | Edit::ListPoint { .. }
        | Edit::SwapAxes { .. }
        | Edit::SetMeasured { .. }
        | Edit::SetStarts { .. }
        | Edit::SetLengthUnit { .. } => &mut [],
    }
}
