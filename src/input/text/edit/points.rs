//! Changes that follow a point through the whole text.

use std::cell::RefCell;
use std::ops::Range;

use super::editor::{Editor, not_editable};
use super::row;
use crate::diagnostic::{Fault, Result};
use crate::expression::Expression;
use crate::input::names::Names;
use crate::input::text::cells::quote;
use crate::input::text::keywords::Section;
use crate::input::text::relations;
use crate::input::text::sheet::{self, Field, SheetRow};

pub fn rename(editor: Editor, line: usize, typed: &str) -> Result<String> {
    let (own, name) = (editor.row(line)?, Field::Name.tidied(typed));
    let old = own.cell(Field::Name).ok_or_else(|| not_editable(line))?;
    // Of two rows with one name, the observations stay with the other.
    let has_twin = editor
        .rows
        .iter()
        .any(|row| row.line != line && row.section == own.section && row.listed_name() == Some(old));
    if sheet::is_empty(old) || sheet::is_empty(&name) || has_twin || name == old {
        return row::set_cell(editor, line, Field::Name, &name);
    }
    if !editor.lines_of_point(&name).is_empty() {
        return Err(Fault::DuplicatePoint { name: name.to_string() }.at(line).into());
    }
    let mut editor = editor;
    for line in editor.lines_of_point(old) {
        editor.set_cells(line, &[(Field::Name, name.clone())])?;
    }
    rename_mentions(&mut editor, old, &name)?;
    // A name such as `_` would make a ruled line of its own row, unless it is written with care.
    let renamed = editor.finish();
    let is_kept =
        sheet::rows(&renamed).iter().any(|row| row.line == line && row.listed_name() == Some(&name));
    if is_kept { Ok(renamed) } else { Err(not_editable(line).into()) }
}

/// Where both names have a row in one list, the kept one's stays, unless only the other has coordinates.
pub fn merge(editor: &mut Editor, kept: &str, dropped: &str) -> Result<()> {
    if kept == dropped {
        return Ok(());
    }
    let is_placed = |row: &SheetRow| row.cells[1..].iter().any(|cell| !sheet::is_empty(cell));
    for line in editor.lines_of_point(dropped) {
        let own = editor.row(line)?;
        let rival =
            editor.rows.iter().find(|row| row.section == own.section && row.listed_name() == Some(kept));
        let spare = rival.map(|rival| if is_placed(&own) && !is_placed(rival) { rival.line } else { line });
        if spare != Some(line) {
            editor.set_cells(line, &[(Field::Name, kept.to_owned())])?;
        }
        if let Some(spare) = spare {
            editor.delete(spare)?;
            editor.remove_row_numbers(spare);
        }
    }
    rename_mentions(editor, dropped, kept)
}

/// A point that only levelling reaches goes among the heights, if the text has such a list or no other.
pub fn list(editor: &mut Editor, name: &str) {
    if !editor.lines_of_point(name).is_empty() {
        return;
    }
    let is_only_levelled = observations(editor)
        .filter(|row| names(row).any(|(_, own)| own == name))
        .all(|row| row.section == Some(Section::Levelling));
    let last_line = |section: Section| sheet::last_line(&editor.rows, section);
    let among_heights = last_line(Section::Heights).is_some() || last_line(Section::Points).is_none();
    let section = if is_only_levelled && among_heights { Section::Heights } else { Section::Points };
    if let Some(line) = last_line(section) {
        editor.remove_row_numbers(line);
    }
    editor.append(section, &[quote(name)]);
}

fn observations<'a>(editor: &'a Editor) -> impl Iterator<Item = &'a SheetRow> {
    editor.rows.iter().filter(|row| row.is_in_columns() && row.number.is_some())
}

/// The names written in a row, with their places. A station taken from the row above is not written.
fn names(row: &SheetRow) -> impl Iterator<Item = (Range<usize>, &str)> {
    let written = row.spans.iter().zip(&row.cells).take(row.section.map_or(0, Section::name_count));
    written.filter_map(|(span, name)| Some((span.clone().filter(|span| !span.is_empty())?, name.as_str())))
}

fn rename_mentions(editor: &mut Editor, old: &str, new: &str) -> Result<()> {
    // The reader takes a Cyrillic letter for its Latin twin, so such a mention is of this point too.
    let mut listed = Names::default();
    let mut distinct = Vec::new();
    for name in editor.rows.iter().filter_map(SheetRow::listed_name) {
        if listed.exact(name).is_none() {
            listed.insert(name, distinct.len());
            distinct.push(name.to_owned());
        }
    }
    let is_meant = |name: &str| listed.find(name).map_or(name, |index| &distinct[index]) == old;
    let of_geoid =
        editor.rows.iter().filter(|row| row.is_in_columns() && row.section == Some(Section::Geoid));
    let mentions: Vec<(usize, Range<usize>)> = observations(editor)
        .chain(of_geoid)
        .flat_map(|row| names(row).filter(|(_, name)| is_meant(name)).map(|(span, _)| (row.line, span)))
        .collect();
    for (line, span) in mentions {
        editor.replace(line, span, quote(new));
    }

    let is_equation = |row: &&SheetRow| row.section == Some(Section::Equations) && !row.heading;
    for line in editor.rows.iter().filter(is_equation).map(|row| row.line).collect::<Vec<usize>>() {
        let equation = relations::formula(editor.line(line)?);
        let renamed = renamed_in_expression(&equation, &is_meant, new);
        match editor.line(line)?.find(&equation) {
            Some(start) => editor.replace(line, start..start + equation.len(), renamed),
            None => editor.set_line(line, renamed)?,
        }
    }

    let is_function = |row: &&SheetRow| row.section == Some(Section::Functions) && !row.heading;
    for line in editor.rows.iter().filter(is_function).map(|row| row.line).collect::<Vec<usize>>() {
        let text = editor.line(line)?;
        let Some((name, expression)) = relations::function(text) else { continue };
        let renamed = renamed_in_expression(&expression, &is_meant, new);
        match text.find('=').and_then(|equals| Some(equals + text[equals..].find(&expression)?)) {
            _ if renamed == expression => {}
            Some(start) if !text.trim_start().starts_with('"') => {
                editor.replace(line, start..start + expression.len(), renamed)
            }
            _ => editor.set_line(line, format!("{name} = {renamed}"))?,
        }
    }
    Ok(())
}

/// The parser is asked which words are points, for a point may be called `2`, `x` or `pi`.
fn renamed_in_expression(expression: &str, is_meant: &dyn Fn(&str) -> bool, new: &str) -> String {
    let mentions = RefCell::new(Vec::new());
    let note = |name: &str| {
        let start = name.as_ptr().addr().wrapping_sub(expression.as_ptr().addr());
        if is_meant(name) && expression.get(start..start.wrapping_add(name.len())) == Some(name) {
            mentions.borrow_mut().push(start..start + name.len());
        }
        Some(0)
    };
    // A faulty expression is renamed as far as it can be read.
    let _ = Expression::parse(expression, &note);
    let needs_quotes = new.contains(|letter: char| letter.is_whitespace() || ",;()#".contains(letter));
    let mut renamed = expression.to_owned();
    for span in mentions.into_inner().into_iter().rev() {
        let is_quoted = expression[..span.start].trim_end().ends_with('"');
        renamed.replace_range(
            span,
            &if needs_quotes && !is_quoted { format!("\"{new}\"") } else { new.to_owned() },
        );
    }
    renamed
}
