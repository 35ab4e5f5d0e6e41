//! The sections that are lists: unknowns, and named measurements.

use std::ops::Range;

use super::draft::{Draft, Precision, Reading};
use super::layout::{Layout, Part};
use super::values::{Sigma, Value, Words};
use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::is_name;
use crate::input::number;
use crate::input::text::cells;
use crate::input::text::layout::{Line, without_padding};
use crate::network::typed::Entry;

pub const MEAN: [&str; 2] = ["mean", "среднее"];

pub(super) type Attempt<T> = std::result::Result<T, Diagnostic>;

/// The name that a row begins with, and where the rest begins.
fn named(line: &str) -> Attempt<(&str, usize)> {
    let parts = |letter: char| cells::is_blank(letter) || "=:;,|".contains(letter);
    let start = without_padding(line);
    let (name, rest) = start.split_at(start.find(parts).unwrap_or(start.len()));
    if !is_name(name) {
        return Err(Fault::BadName { name: name.into() }.into());
    }
    Ok((name, line.len() - rest.trim_start_matches(parts).len()))
}

pub fn unknowns(draft: &mut Draft, layout: &Layout, has_series: bool) {
    if has_series {
        draft.add_unknown(MEAN[0], None, None);
    }
    for Line { number, text } in layout.rows_of(Part::Unknowns) {
        let names: Vec<String> =
            cells::words(&cells::split(text).cells).into_iter().map(|word| word.text.into_owned()).collect();
        if names.iter().all(|name| is_name(name)) {
            names.iter().for_each(|name| draft.add_unknown(name, None, Some(number)));
            continue;
        }
        let with_start = named(text).and_then(|(name, rest)| {
            let start = cells::split(&text[rest..]).sentence();
            Ok((name, Value::of_cell(&start).ok_or_else(|| Part::Unknowns.shape_fault())?))
        });
        match with_start {
            Ok((name, start)) => draft.add_unknown(name, Some(start), Some(number)),
            Err(fault) => draft.fault(fault.at(number)),
        }
    }
}

/// A value, and then perhaps its σ, in these words. Without ± a value is as long as leaves a σ after it, unless
/// `is_greedy`.
pub(super) fn reading(
    row: &Words,
    range: Range<usize>,
    is_greedy: bool,
    line: usize,
) -> Option<Attempt<Reading>> {
    let at = |end: usize| {
        let (text, rest) = (row.text(range.start..end), row.text(end..range.end));
        let value = if row.before_sigma.is_some() { Value::of_cell(&text) } else { Value::parse(&text) }?;
        let precision = match rest.as_str() {
            "" => Ok(Precision::Unstated),
            "?" => Ok(Precision::Open),
            _ => Sigma::parse(&rest).map(Precision::Stated),
        };
        let (span, flags) = (row.span(range.start..end), row.flags.clone());
        Some(precision.map(|precision| Reading { value, text, precision, flags, span, line }))
    };
    if let Some(end) = row.before_sigma {
        return (range.start < end && end < range.end).then(|| at(end))?;
    }
    let is_spaced_angle = range.len() == 3 && row.words[range.start].0.ends_with(['°', 'º']);
    let mut ends: Vec<usize> = (range.start + 1..=range.end).rev().collect();
    if !is_greedy && !is_spaced_angle && !ends.is_empty() {
        ends.rotate_left(1);
    }
    let attempts: Vec<Attempt<Reading>> = ends.into_iter().filter_map(at).collect();
    let first = attempts.iter().position(Attempt::is_ok).unwrap_or(0);
    attempts.into_iter().nth(first)
}

pub fn measurements(draft: &mut Draft, layout: &Layout) {
    let mut read = Vec::new();
    for line in layout.rows_of(Part::Measurements) {
        let row = named(line.text).and_then(|(name, rest)| {
            let row = Words::of(line.text, rest)?;
            let own = reading(&row, 0..row.words.len(), false, line.number);
            let own = own.ok_or_else(|| Part::Measurements.shape_fault())??;
            check_grouping(&row, &own)?;
            Ok((name, draft.with_stated_sigma(own, &[name])))
        });
        match row {
            Ok(row) => read.push(row),
            Err(fault) => {
                draft.fault(fault.at(line.number));
                // The name exists all the same, so that its formulas are not faults too.
                named(line.text)
                    .into_iter()
                    .for_each(|(name, _)| draft.add_single(name, false, Entry::Exact(0.0), line.number));
            }
        }
    }
    let has_sigmas = read.iter().any(|(_, own)| !matches!(own.precision, Precision::Unstated));
    let has_table =
        layout.blocks.iter().any(|block| [Part::Data, Part::Series, Part::Pairs].contains(&block.part));
    for (name, mut own) in read {
        let is_bare =
            matches!(own.precision, Precision::Unstated) && own.flags.weight.is_none() && !own.flags.is_fixed;
        if is_bare && (has_sigmas || has_table) {
            draft.warn(Fault::TakenAsExact { name: name.into() }.at(own.line));
            own.flags.is_fixed = true;
        }
        let angular = own.is_angular();
        let entry = draft.entry(&own, angular, draft.model.variables.len(), None);
        draft.add_single(name, angular, entry, own.line);
    }
}

/// `1 250.5` is one number as likely as a value and its σ.
fn check_grouping(row: &Words, own: &Reading) -> Attempt<()> {
    let together = row.text(0..row.words.len().min(2));
    let is_grouped =
        row.words.len() == 2 && row.before_sigma.is_none() && row.words[0].1.end + 1 == row.words[1].1.start;
    match number::parse(&together).filter(|_| is_grouped && own.value.number.abs() < 100.0) {
        Some(_) => Err(Fault::AmbiguousNumber { value: together }.into()),
        None => Ok(()),
    }
}
