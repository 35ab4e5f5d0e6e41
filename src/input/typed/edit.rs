//! Changes measured values in the text of a typed model, or leaves them out, and touches nothing else of it.

use super::values::{Unit, Value};
use super::{read_layout, survey};
use crate::diagnostic::decimals::{fixed, with_digits};
use crate::diagnostic::{Fault, Result};
use crate::input::number;
use crate::input::text::edit::Edit;
use crate::input::text::keywords::Flag;
use crate::input::text::{cells, spelling};
use crate::network::units::DEGREE;
use crate::sorting::Sorting;

pub fn apply(text: &str, change: &Edit) -> Result<String> {
    match change {
        Edit::SetMeasured { values } => set_measured(text, values),
        Edit::SetExcluded { line, excluded } => set_excluded(text, &[*line], *excluded),
        Edit::LeaveOut { lines } => set_excluded(text, lines, true),
        _ => Err(Fault::NotEditable.into()),
    }
}

fn set_excluded(text: &str, lines: &[usize], is_excluded: bool) -> Result<String> {
    let chosen: Vec<(usize, &str)> =
        cells::lines(text).zip(1..).filter(|(_, line)| lines.contains(line)).map(|own| own.0).collect();
    let mut changed = text.to_owned();
    for (start, whole) in chosen.into_iter().rev() {
        let row = whole[..cells::mask(whole).len()].trim_end();
        changed.replace_range(start..start + row.len(), &with_flag(row, is_excluded));
    }
    let network = super::read(&changed)?;
    let is_done = |&line: &usize| {
        let mut on_it = network.observations.iter().filter(|own| own.line == Some(line)).peekable();
        on_it.peek().is_some() && on_it.all(|own| own.excluded == is_excluded)
    };
    if lines.iter().all(is_done) { Ok(changed) } else { Err(Fault::NotEditable.into()) }
}

fn with_flag(row: &str, is_off: bool) -> String {
    let (split, mut changed) = (cells::split(row), row.to_owned());
    let (words, parts) = (cells::words(&split.cells), |letter: char| {
        cells::is_blank(letter) || Some(letter) == split.delimiter
    });
    // The first word may be a name.
    for word in words
        .iter()
        .skip(1)
        .rev()
        .filter(|word| word.text.split('=').next().and_then(Flag::parse) == Some(Flag::Off))
    {
        changed.replace_range(row[..word.span.start].trim_end_matches(parts).len()..word.span.end, "");
    }
    match split.delimiter {
        _ if !is_off => changed,
        Some(delimiter) if !changed.ends_with(delimiter) => {
            format!("{changed}{delimiter}{}", Flag::Off.name())
        }
        _ => format!("{changed}  {}", Flag::Off.name()),
    }
}

/// Each observation's number, from 1, with its new value as results give it.
fn set_measured(text: &str, values: &[(usize, f64)]) -> Result<String> {
    let (network, spans) = read_layout(&survey(text))?;
    let starts: Vec<usize> = cells::lines(text).map(|(start, _)| start).collect();
    let mut changes = Vec::new();
    for &(number, value) in values {
        let index = number.wrapping_sub(1);
        let own = network.observations.get(index).filter(|_| value.is_finite()).ok_or(Fault::NotEditable)?;
        let start = starts[own.line.unwrap_or(1) - 1];
        let span = start + spans[index].start..start + spans[index].end;
        let old = text.get(span.clone()).ok_or(Fault::NotEditable)?;
        changes.push((span, like(old, value, own.kind.is_angular())));
    }
    changes.order_by_key(|(span, _)| std::cmp::Reverse(span.start));
    changes.dedup_by_key(|(span, _)| span.start);
    let mut changed = text.to_owned();
    changes.into_iter().for_each(|(span, new)| changed.replace_range(span, &new));
    Ok(changed)
}

/// In the unit of the old text and with its decimal mark. A value that had no decimals gets some, or it would jump.
fn like(old: &str, value: f64, angular: bool) -> String {
    if angular {
        return spelling::angle((value * DEGREE * 10.0).round() / 10.0);
    }
    let (digits, unit) = number::split_unit(old);
    let size =
        if let Some(Value { unit: Unit::Length(metres), .. }) = Value::parse(old) { metres } else { 1.0 };
    let text = match -number::last_digit(digits).log10().round() {
        decimals @ 1.0..=15.0 => fixed(value / size, decimals as usize),
        _ => with_digits(value / size, 4.max(digits.len())),
    };
    (if digits.contains(',') { text.replace('.', ",") } else { text }) + unit
}
