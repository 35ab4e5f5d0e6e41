//! The sections `[series]` and `[pairs]`, in the layouts that field books and textbooks give them.

use super::draft::{Draft, Precision, Reading};
use super::heads::{self, Head};
use super::layout::{Block, Part};
use super::lists::{Attempt, MEAN, reading};
use super::values::{Unit, Value, Words};
use crate::diagnostic::{Fault, Result};
use crate::expression::is_name;
use crate::input::number;
use crate::input::text::cells;
use crate::input::text::layout::Line;
use crate::network::typed::{DataRow, Entry, ModelSort};

/// Of the largest: how far apart measurements of one quantity may be, where only that tells them from a σ.
const ALIKE: f64 = 0.2;

pub fn read(draft: &mut Draft, block: &Block) -> Result<()> {
    let (sort, names) = match block.part {
        Part::Series => (ModelSort::Series, &["l"][..]),
        _ => (ModelSort::Pairs, &["l1", "l2"][..]),
    };
    Draft::check_rows(block)?;
    let header = block.rows.first().and_then(|first| header_in(first.text));
    let mut rows = Vec::new();
    for &line in &block.rows[usize::from(header.is_some())..] {
        match Words::of(line.text, 0) {
            Ok(words) => rows.push((line, words)),
            Err(fault) => draft.fault(fault.at(line.number)),
        }
    }
    let is_numbered = is_numbered(&rows, names.len());
    if sort == ModelSort::Series && !is_numbered {
        rows = one_to_a_row(with_groups_joined(rows));
    }
    let header = header.unwrap_or_default();
    let heads: Vec<Head> = header.iter().map(|text| Head::of(text)).collect();
    let known_as = ["", block.part.name(), MEAN[0], MEAN[1], "l", "ряд"];
    let has_bare_sigmas =
        heads.len() < 2 && rows.iter().all(|(_, row)| row.before_sigma.is_none() && row.words.len() > 1);
    let mut read = Vec::new();
    for (line, mut row) in rows {
        let headed = take_weight(&mut row, &heads, names.len() + usize::from(is_numbered))
            .and_then(|()| repeated_row(&row, is_numbered, block.part, line.number))
            .and_then(|(label, readings)| {
                let stated = |own: Reading| {
                    under_heads(own, &heads, &row, |own| draft.with_stated_sigma(own, &known_as))
                };
                Ok((label, readings.into_iter().map(stated).collect::<Attempt<Vec<Reading>>>()?))
            });
        match headed {
            Ok(row) => read.push(row),
            Err(fault) => draft.fault(fault.at(line.number)),
        }
    }
    let is_doubtful = |(_, readings): &(_, Vec<Reading>)| readings.iter().all(Reading::has_sigma_like_value);
    if sort == ModelSort::Series && has_bare_sigmas && read.len() > 1 && read.iter().all(is_doubtful) {
        draft.warn(Fault::SigmaLikeValue.at(block.line));
    }
    add_repeated(draft, sort, names, read, block.line);
    Ok(())
}

/// The heads of a line that has no number in it.
fn header_in(line: &str) -> Option<Vec<String>> {
    let words = cells::words(&cells::split(line).cells);
    let is_wordy =
        words.iter().all(|word| !word.text.contains(|own: char| own.is_numeric()) || is_name(&word.text));
    (is_wordy && line.contains(char::is_alphabetic)).then(|| heads::split(line).0)
}

/// Whether the rows begin with whole numbers that rise from 1, and what follows is no σ of those.
fn is_numbered(rows: &[(Line, Words)], values: usize) -> bool {
    let number = |row: &Words| {
        let is_longer = row.words.len() > values && row.before_sigma != Some(values);
        is_longer.then(|| number::ordinal(&row.words[0].0))?
    };
    let numbers: Vec<usize> = rows.iter().map_while(|(_, row)| number(row)).collect();
    let rise =
        numbers.len() == rows.len() && numbers.first() == Some(&1) && numbers.is_sorted_by(|a, b| a < b);
    let next = || rows.iter().map(|(_, row)| Value::parse(&row.words[1].0));
    let is_small =
        |own: Option<Value>| own.is_some_and(|own| own.unit == Unit::Bare && own.number.abs() <= 1.0);
    rise && rows.len() > 1 && (values > 1 || !next().all(is_small))
}

/// No σ is as large beside its value as the 250.5 of `1 250.5` would be.
fn with_groups_joined(mut rows: Vec<(Line, Words)>) -> Vec<(Line, Words)> {
    for (_, row) in &mut rows {
        let end = row.before_sigma.unwrap_or(row.words.len());
        let is_close = |pair: &[(String, std::ops::Range<usize>)]| pair[0].1.end + 1 == pair[1].1.start;
        let is_grouped = |&count: &usize| {
            let first =
                number::parse(&row.words[0].0).filter(|own| own.abs() < 100.0 || row.before_sigma.is_some());
            first.is_some()
                && row.words[..count].windows(2).all(is_close)
                && number::parse(&row.text(0..count)).is_some()
        };
        if let Some(count) = (2..=end.min(4)).rev().find(is_grouped) {
            let joined = (row.text(0..count).replace(' ', ""), row.span(0..count));
            row.words.splice(..count, [joined]);
            row.before_sigma = row.before_sigma.map(|own| own + 1 - count);
        }
    }
    rows
}

/// Splits rows that hold three values or more. Three whole numbers may also be an angle, and are one unless all the
/// numbers are alike and the rows differ in the first.
fn one_to_a_row(rows: Vec<(Line, Words)>) -> Vec<(Line, Words)> {
    let value = |(word, _): &(String, _)| Value::parse(word).map(|own| own.number);
    let values: Option<Vec<f64>> = rows.iter().flat_map(|(_, row)| &row.words).map(value).collect();
    let is_alike = values.is_some_and(|all| {
        let largest = crate::algebra::max_abs(&all);
        all.iter().all(|own| (own - all[0]).abs() <= ALIKE * largest)
    });
    let widest = rows.iter().map(|(_, row)| row.words.len()).max().unwrap_or(0);
    let is_angle = |(_, row): &(Line, Words)| {
        row.words[0].0 == rows[0].1.words[0].0 && Value::parse(&row.text(0..row.words.len())).is_some()
    };
    let is_plain = rows.iter().all(|(_, row)| row.before_sigma.is_none() && !row.words.is_empty());
    if !is_plain || widest < 3 || !is_alike || (rows.len() > 1 && rows.iter().all(is_angle)) {
        return rows;
    }
    let split = rows.into_iter().flat_map(|(line, Words { words, flags, .. })| {
        words
            .into_iter()
            .map(move |word| (line, Words { words: vec![word], before_sigma: None, flags: flags.clone() }))
    });
    split.collect()
}

/// Under a head such as `p`, a row's last number is its weight. `values` is the count of its words before that.
fn take_weight(row: &mut Words, heads: &[Head], values: usize) -> Attempt<()> {
    if heads.len() > 1 && heads[heads.len() - 1].holds_weights() && row.flags.weight.is_none() {
        let last = row.words.pop().filter(|_| row.words.len() >= values);
        let weight =
            last.and_then(|(word, _)| number::parse(&word)).filter(|own| (1e-60..1e60).contains(own));
        row.flags.weight = Some(weight.ok_or(Fault::WeightNotPositive)?);
    }
    Ok(())
}

/// A number after the value is its σ, unless its head says something else. `with_stated` gives the σ of a setting.
fn under_heads(
    own: Reading,
    heads: &[Head],
    row: &Words,
    with_stated: impl FnOnce(Reading) -> Reading,
) -> Attempt<Reading> {
    let mut before = heads.iter().rev().skip_while(|head| head.holds_weights());
    let has_column =
        matches!(own.precision, Precision::Stated(_)) && row.before_sigma.is_none() && heads.len() > 1;
    let of_sigma = has_column.then(|| before.next()).flatten();
    if let Some(head) = of_sigma.filter(|head| !head.holds_sigmas()) {
        return Err(Fault::SeriesColumn { name: head.name.into() }.into());
    }
    let mut own = with_stated(own);
    if let Precision::Stated(sigma) = &mut own.precision {
        *sigma = sigma.under_heads(
            of_sigma.and_then(|head| head.metres()),
            before.next().and_then(|head| head.metres()),
            own.value,
        );
    }
    Ok(own)
}

/// A row's label and its readings.
fn repeated_row(
    row: &Words,
    is_numbered: bool,
    part: Part,
    line: usize,
) -> Attempt<(Option<String>, Vec<Reading>)> {
    let count = row.words.len();
    let from = |start: usize| match part {
        Part::Series => Some(reading(row, start..count, true, line)?.map(|own| vec![own])),
        _ => (start + 1..count).find_map(|middle| {
            let (text, span) = (row.text(start..middle), row.span(start..middle));
            let (value, second) = (Value::parse(&text)?, reading(row, middle..count, true, line)?.ok()?);
            let is_alike = (value.unit == Unit::Angle) == (second.value.unit == Unit::Angle);
            let is_whole =
                2 * (middle - start) <= count - start && second.text.split(' ').count() == middle - start;
            (is_alike && is_whole).then(|| Ok(vec![Reading { value, text, span, ..second.clone() }, second]))
        }),
    };
    let has_label = is_numbered || row.words.first().is_some_and(|(first, _)| Value::parse(first).is_none());
    let readings = from(usize::from(has_label)).ok_or_else(|| part.shape_fault())??;
    Ok((has_label.then(|| row.words[0].0.trim_end_matches(['.', ')']).to_owned()), readings))
}

fn add_repeated(
    draft: &mut Draft,
    sort: ModelSort,
    names: &[&str],
    rows: Vec<(Option<String>, Vec<Reading>)>,
    line: usize,
) {
    let all = || rows.iter().flat_map(|(_, readings)| readings);
    let angular = all().any(Reading::is_angular);
    if let Some(odd) = all().find(|own| own.is_angular() != angular) {
        draft.fault(Fault::BadAngle { value: odd.text.clone() }.at(odd.line));
    }
    let is_unstated = |own: &&Reading| matches!(own.precision, Precision::Unstated);
    if let Some(odd) = all().find(is_unstated).filter(|_| !all().all(|own| is_unstated(&own))) {
        draft.warn(Fault::SigmaTakenAsOne.at(odd.line));
    }
    let first_column = draft.model.variables.len();
    draft.add_implied_columns(sort, names, angular, line);
    let mut anchor = None;
    for (row, (label, readings)) in rows.into_iter().enumerate() {
        let (line, mut cells) = (Some(readings[0].line), Vec::new());
        for (column, own) in readings.iter().enumerate() {
            let entry = draft.entry(own, angular, first_column + column, Some(row));
            if let (Entry::Measured(index), true) = (entry, angular) {
                draft.keep_near(index, *anchor.get_or_insert(index));
            }
            cells.push(entry);
        }
        anchor = anchor.filter(|_| sort == ModelSort::Series);
        draft.model.rows.push(DataRow { label, cells, line });
    }
    anchor.into_iter().for_each(|first| draft.keep_mean_in_turn(first));
}
