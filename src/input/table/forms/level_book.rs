//! A level book: staff readings back, intermediate and fore, perhaps on both sides of the staff.

use super::{levelling, rows};
use crate::diagnostic::Fault;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::problem::{Listed, Measured, Problem, Standing};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content;
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::sorting::Sorting;

/// Metres. The red side of a staff starts at about 4.7 or 4.8, and the second scale of an invar one near 3.
const SECOND_SCALE: std::ops::Range<f64> = 2.9..6.2;
/// The two staves of a pair differ by this on their red sides.
const PAIR_OFFSET: f64 = 0.1;
/// The sides of a staff agree within 5 mm in the roughest class; twice that is a slip.
const SIDES_AGREE: f64 = 0.01;

pub fn fits(table: &Table) -> bool {
    table.has(M::Backsight)
        && table.has(M::Foresight)
        && (!table.name_columns().is_empty() || table.has(M::Line))
}

/// The readings on one point from one set-up, the black one first.
#[derive(Clone, Default)]
struct Sight {
    name: String,
    readings: Vec<Length>,
    line: usize,
}

#[derive(Default)]
struct SetUp {
    back: Sight,
    fore: Option<Sight>,
    intermediates: Vec<Sight>,
}

pub fn read(table: &Table, problem: &mut Problem) {
    let is_paired = table.has(M::Line) || table.has(M::From) && table.has(M::To);
    let first = table.data().find(|row| row.has_any(&table.rawest(M::Backsight)));
    let is_by_set_up = is_paired || first.is_some_and(|row| row.has_any(&table.rawest(M::Foresight)));
    let set_ups = if is_by_set_up { by_set_up(table, is_paired, problem) } else { by_point(table) };
    let Some(set_ups) = problem.attempt(set_ups) else { return };
    let first = problem.measured.len();
    for set_up in &set_ups {
        if set_up.fore.is_none() && set_up.intermediates.is_empty() {
            problem
                .fault(Fault::ForesightMissing { name: set_up.back.name.to_string() }.at(set_up.back.line));
        }
        for sight in set_up.intermediates.iter().chain(&set_up.fore) {
            let outcome = difference(&set_up.back, sight, problem);
            let names = vec![set_up.back.name.clone(), sight.name.clone()];
            let measured = problem
                .attempt(outcome)
                .map(|rise| Measured::length(Section::Levelling, names, rise, sight.line));
            problem.measured.extend(measured.map(|measured| Measured { may_hang: true, ..measured }));
        }
    }
    let outcome = read_heights(table, first, problem);
    problem.attempt(outcome);
    for row in table.data() {
        let worked =
            [M::Rise, M::RiseBack, M::Fall, M::Value].into_iter().flat_map(|meaning| table.all(meaning));
        worked.for_each(|column| row.mark(column, Fate::Computed));
        table
            .name_columns()
            .into_iter()
            .filter(|&column| {
                (is_paired || column != point_column(table)) && table.columns[column].meaning == M::At
            })
            .for_each(|column| row.mark(column, Fate::Numbering));
    }
}

/// «№ станции» counts the set-ups where another column names the points.
fn point_column(table: &Table) -> usize {
    let named = [M::Point, M::To, M::From, M::At].into_iter().find_map(|meaning| table.first(meaning));
    named.or(table.first(M::Line)).unwrap_or(0)
}

fn readings(table: &Table, row: &Row, meaning: M) -> Read<Vec<Length>> {
    let mut columns = table.rawest(meaning);
    columns.order_by_key(|&column| table.columns[column].heading.has(C::Red));
    let mut readings = Vec::new();
    for column in columns {
        let unit = table
            .first(M::Backsight)
            .filter(|&back| levelling::is_in_millimetres(table, back))
            .map(|_| LengthUnit::Millimetres);
        let of_backsights = table.first(M::Backsight).and_then(|back| table.length_unit(back));
        // Both sides may stand in one cell, one above the other.
        let words: Vec<Option<Length>> =
            row.text(column).split([' ', '/']).filter(|word| !word.is_empty()).map(Length::parse).collect();
        let own = match words[..] {
            [Some(black), Some(red)] if row.text(column).len() > 7 => {
                row.mark(column, Fate::Used);
                vec![black.or_in(table.length_unit(column)), red.or_in(table.length_unit(column))]
            }
            _ => table.length(row, column)?.into_iter().collect(),
        };
        readings.extend(own.into_iter().map(|reading| reading.or_in(of_backsights).or_in(unit)));
    }
    Ok(readings)
}

/// A row for each point: its foresight ends one set-up, and its backsight begins the next.
fn by_point(table: &Table) -> Read<Vec<SetUp>> {
    let mut set_ups: Vec<SetUp> = Vec::new();
    let mut unnamed = 0;
    for row in table.data() {
        let [back, intermediate, fore] =
            [M::Backsight, M::Intermediate, M::Foresight].map(|meaning| readings(table, row, meaning));
        let (back, intermediate, fore) = (back?, intermediate?, fore?);
        let name = row.name(point_column(table))?;
        if name.is_none()
            && (add_second_sides(&mut set_ups, &back, &intermediate, &fore)
                || levelling::is_unlabelled_sum(table, row))
        {
            row.mark_rest(Fate::Sum);
            continue;
        }
        if back.is_empty() && intermediate.is_empty() && fore.is_empty() {
            match name {
                Some(name) if !row.has_any(&table.all(M::Height)) => {
                    return Err(Fault::ReadingMissing { name: name.to_string() }.at(row.line));
                }
                _ => continue,
            }
        }
        // A change point that is booked on two rows is named on the first.
        let turning = set_ups
            .last()
            .and_then(|last| last.fore.as_ref())
            .filter(|_| fore.is_empty() && intermediate.is_empty());
        let name = name.or(turning.map(|sight| sight.name.clone())).unwrap_or_else(|| {
            unnamed += 1;
            format!("x{unnamed}")
        });
        let sight = |readings: Vec<Length>| {
            (!readings.is_empty()).then(|| Sight { name: name.clone(), readings, line: row.line })
        };
        if !intermediate.is_empty() || !fore.is_empty() {
            // Russian books list the intermediate points of a set-up after its foresight.
            let open = set_ups.last_mut().filter(|last| last.fore.is_none() || fore.is_empty());
            let open = open.ok_or_else(|| Fault::BacksightMissing { name: name.to_string() }.at(row.line))?;
            open.intermediates.extend(sight(intermediate));
            open.fore = sight(fore).or(open.fore.take());
        }
        if let Some(back) = sight(back) {
            if let Some(open) = set_ups.last().filter(|last| last.fore.is_none()) {
                return Err(Fault::ForesightMissing { name: open.back.name.to_string() }.at(row.line));
            }
            set_ups.push(SetUp { back, ..SetUp::default() });
        }
    }
    Ok(set_ups)
}

/// Takes the readings of a nameless row as the red sides of those above, or as the differences of the sides.
fn add_second_sides(
    set_ups: &mut [SetUp],
    back: &[Length],
    intermediate: &[Length],
    fore: &[Length],
) -> bool {
    let follows = |sight: &Sight, own: &[Length]| match (&sight.readings[..], own) {
        (_, []) => true,
        ([black], [red]) => SECOND_SCALE.contains(&(red.metres() - black.metres())),
        ([black, red], [difference]) => (red.metres() - black.metres() - difference.metres()).abs() < 1e-6,
        _ => false,
    };
    let Some((last, earlier)) = set_ups.split_last_mut() else { return false };
    let fore_sight = last.fore.as_mut().or(earlier.last_mut().and_then(|before| before.fore.as_mut()));
    let sights =
        [(Some(&mut last.back), back), (last.intermediates.last_mut(), intermediate), (fore_sight, fore)];
    let fits =
        sights.iter().all(|(sight, own)| sight.as_ref().map_or(own.is_empty(), |sight| follows(sight, own)));
    for (sight, own) in sights.into_iter().filter(|_| fits) {
        sight
            .into_iter()
            .filter(|sight| sight.readings.len() == 1)
            .for_each(|sight| sight.readings.extend(own));
    }
    fits
}

/// A row, or a few, for each set-up, with its back and fore readings side by side.
fn by_set_up(table: &Table, is_paired: bool, problem: &Problem) -> Read<Vec<SetUp>> {
    let mut set_ups: Vec<SetUp> = Vec::new();
    let points = point_column(table);
    for row in table.data() {
        let [back, intermediate, fore] =
            [M::Backsight, M::Intermediate, M::Foresight].map(|meaning| readings(table, row, meaning));
        let (back, intermediate, fore) = (back?, intermediate?, fore?);
        let is_named = row.has(table.first(M::Line).unwrap_or(points));
        let sight =
            |name: &str, readings: Vec<Length>| Sight { name: name.to_owned(), readings, line: row.line };
        let awaits_fore =
            set_ups.last().is_some_and(|last| last.fore.as_ref().is_some_and(|fore| fore.name.is_empty()));
        if is_named && !intermediate.is_empty() && back.is_empty() {
            let name = row.name(table.first(M::Line).unwrap_or(points))?.unwrap_or_default();
            let open = set_ups
                .last_mut()
                .ok_or_else(|| Fault::BacksightMissing { name: name.to_string() }.at(row.line))?;
            open.intermediates.push(sight(&name, intermediate));
        } else if is_named && !awaits_fore {
            let names = match (table.first(M::Line), table.first(M::From).zip(table.first(M::To))) {
                (Some(line), _) => rows::label(row, line, 2, problem)?.unwrap_or_default(),
                (_, Some((from, to))) if is_paired => {
                    vec![row.name(from)?.unwrap_or_default(), row.name(to)?.unwrap_or_default()]
                }
                _ => vec![row.name(points)?.unwrap_or_default(), String::new()],
            };
            set_ups.push(SetUp {
                back: sight(&names[0], back),
                fore: Some(sight(&names[1], fore)),
                intermediates: Vec::new(),
            });
        } else if let Some(SetUp { back: back_sight, fore: Some(fore_sight), .. }) = set_ups.last_mut() {
            if is_named {
                fore_sight.name = row.name(points)?.unwrap_or_default();
            }
            for (sight, own) in [(back_sight, back), (fore_sight, fore)] {
                // A third figure is the difference of the two sides, and the last rows may be sums.
                sight.readings.extend(
                    own.into_iter()
                        .take(2_usize.saturating_sub(sight.readings.len()))
                        .filter(|_| !levelling::is_unlabelled_sum(table, row)),
                );
            }
        }
    }
    match set_ups.iter().flat_map(|set_up| &set_up.fore).find(|fore| fore.name.is_empty()) {
        Some(fore) => Err(Fault::NameMissing { name: table.columns[points].title() }.at(fore.line)),
        None => Ok(set_ups),
    }
}

/// The mean over the sides that both sights have.
fn difference(back: &Sight, fore: &Sight, problem: &mut Problem) -> Read<Length> {
    let missing = |sight: &Sight| Fault::ReadingMissing { name: sight.name.to_string() }.at(sight.line);
    let first = *back.readings.first().ok_or_else(|| missing(back))?;
    let metre = first.with_size(1.0).metres().recip();
    let sides: Vec<f64> = back
        .readings
        .iter()
        .zip(&fore.readings)
        .map(|(back, fore)| back.size_like(first) - fore.size_like(first))
        .collect();
    let &black = sides.first().ok_or_else(|| missing(fore))?;
    let without_offset = |side: &f64| {
        side - PAIR_OFFSET * metre * ((side - black) / (PAIR_OFFSET * metre)).round().clamp(-1.0, 1.0)
    };
    let sides: Vec<f64> = sides.iter().map(without_offset).collect();
    if sides.iter().any(|side| (side - black).abs() > SIDES_AGREE * metre) {
        problem.warn(Fault::RepeatsDisagree.at(fore.line));
    }
    Ok(first.with_size(sides.iter().sum::<f64>() / sides.len() as f64))
}

/// Known heights: in the column of levels, unless they were worked out from the readings, or among the remarks.
fn read_heights(table: &Table, first: usize, problem: &mut Problem) -> Read<()> {
    let points = point_column(table);
    let named: Vec<&Row> = table.data().filter(|row| row.has(points) && !table.has(M::Line)).collect();
    for row in &named {
        let remarks = table.all(M::Remark);
        let noted = remarks.iter().find_map(|&column| Some((column, height_in_remark(row.text(column))?)));
        if let Some((column, height)) = noted {
            row.mark(column, Fate::Used);
            problem.listed.push(Listed {
                height: Some(height),
                ..Listed::new(row.name(points)?.unwrap_or_default(), Standing::Fixed, row.line)
            });
        }
    }
    let Some(column) = table.any(M::Height) else { return Ok(()) };
    let filled: Vec<&&Row> = named.iter().filter(|row| row.has(column)).collect();
    let is_worked = filled.len() > 2 && 3 * filled.len() > 2 * named.len();
    for (place, row) in filled.iter().enumerate() {
        let (name, height) = (row.name(points)?.unwrap_or_default(), table.length(row, column)?);
        let carried = || {
            let line = problem.measured[first..].iter().rfind(|line| line.names[1] == name)?;
            let start = filled.iter().find(|row| row.text(points) == line.names[0])?;
            let rise = line.lengths().first()?.size_like(height?);
            Some(Length::parse(start.text(column))?.size + rise)
        };
        // An unadjusted book ends on the level that its readings give, which is not the bench mark's own.
        let is_carried =
            carried().zip(height).is_some_and(|(carried, height)| (carried - height.size).abs() < 0.0006);
        if is_worked && place > 0 && (place + 1 < filled.len() || is_carried) {
            row.mark(column, Fate::Computed);
        } else {
            let standing = if is_worked && place > 0 { Standing::WorkedEnd } else { Standing::Fixed };
            problem.listed.push(Listed { height, ..Listed::new(name, standing, row.line) });
        }
    }
    Ok(())
}

/// As in “BM, RL 49.634”.
fn height_in_remark(remark: &str) -> Option<Length> {
    let figures: Vec<&str> = remark
        .split([' ', '=', '(', ')', ':'])
        .map(|word| word.trim_end_matches([',', '.', ';']))
        .filter(|word| content::has_decimals(word))
        .collect();
    match figures[..] {
        [only] if Phrase::of(remark).any(&[C::Benchmark, C::Height, C::Control]) => Length::parse(only),
        _ => None,
    }
}
