//! A list of points with coordinates or heights. With precisions beside them, they are weighted control.

use super::rows;
use crate::diagnostic::Fault;
use crate::diagnostic::decimals::trimmed;
use crate::input::number;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::problem::{Listed, Measured, Position, Problem, Standing, Value};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::Content;
use crate::input::table::words::labels::KnownNames;
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::{Flag, Section};
use crate::network::Role;
use crate::network::units::DEGREE;
use crate::sorting::Sorting;

pub fn fits(table: &Table) -> bool {
    let has_values = table.has(M::North) && table.has(M::East) || table.has(M::Height);
    let is_empty_list = table.columns.iter().any(|column| column.meaning == M::North) && table.has(M::Point);
    let has_two_ends = table.has(M::Line) || table.has(M::To) && table.name_columns().len() > 1;
    (has_values || is_empty_list) && !table.name_columns().is_empty() && !has_two_ends
}

/// Of a number and a name, the one by which the observations call the points.
fn name_column(table: &Table, problem: &Problem) -> usize {
    let mut observed = KnownNames::default();
    problem.measured.iter().flat_map(|measured| &measured.names).for_each(|name| observed.add(name));
    let matches = |&column: &usize| {
        (
            table.texts(column).filter(|name| observed.contains(name)).count(),
            table.columns[column].content == Content::Text,
        )
    };
    table.name_columns().into_iter().rev().max_by_key(matches).unwrap_or(0)
}

fn standing_of(phrase: &Phrase) -> Option<Standing> {
    match (phrase.has(C::Control), phrase.has(C::Approximate)) {
        (true, false) => Some(Standing::Control),
        (false, true) => Some(Standing::Free),
        _ => None,
    }
}

pub fn read(table: &Table, problem: &mut Problem) {
    let names = name_column(table, problem);
    let by_heading = [Some(names), table.first(M::North), table.first(M::Height)]
        .into_iter()
        .flatten()
        .find_map(|column| standing_of(&table.columns[column].heading));
    let standing = by_heading.or_else(|| standing_of(&table.own_caption)).unwrap_or(Standing::Unsaid);
    // Remarks give the roles where they tell the points apart.
    let tells_apart = |&column: &usize| {
        let says =
            |wanted: Standing| table.texts(column).any(|text| standing_of(&Phrase::of(text)) == Some(wanted));
        says(Standing::Free) || table.texts(column).any(|text| Flag::parse(text).is_some())
    };
    let mut roles = table.all(M::Status);
    roles.retain(|&column| {
        table.texts(column).any(|text| Flag::parse(text).is_some() || rows::says_fixed(text).is_some())
    });
    roles.extend(table.all(M::Remark).into_iter().filter(tells_apart));
    problem.states_roles |= !roles.is_empty();
    problem.has_lettered_axes |= table.first(M::North).is_some_and(|column| is_lettered(table, column));
    problem.earth.has_course_letters |= table.is_geographic
        && table
            .first(M::North)
            .is_some_and(|column| table.columns[column].title().contains(['B', 'В', 'Ш', 'ш']));
    for row in table.data() {
        for other in table.name_columns().into_iter().filter(|&column| column != names) {
            row.mark(other, Fate::Remark);
        }
        let outcome = read_row(table, row, names, &roles, standing, problem);
        problem.attempt(outcome);
    }
}

/// Headed by a bare X or Y, which does not say where north is.
pub fn is_lettered(table: &Table, column: usize) -> bool {
    let heading = &table.columns[column].heading;
    heading.has_symbol("Xx") && !heading.any(&[C::North, C::East])
}

/// A latitude or a longitude, with every digit that it has. A bare number is degrees unless its heading says otherwise.
fn degrees(table: &Table, row: &Row, column: usize) -> Read<Option<String>> {
    let Some(text) = table.angle_text(row, column)? else { return Ok(None) };
    let Some(number) = number::parse(&text).filter(|_| !text.contains(' ')) else { return Ok(Some(text)) };
    let size = match table.angle_unit(column) {
        Some(_) => table.angle_of(&text, row, column)?.arcseconds / DEGREE,
        None => number,
    };
    Ok(Some(format!("{}°", trimmed(size, 11))))
}

pub fn position(table: &Table, row: &Row, columns: [Option<usize>; 2], name: &str) -> Read<Option<Position>> {
    let [Some(north), Some(east)] = columns else { return Ok(None) };
    let incomplete =
        |column: usize| row.fault(column, Fault::IncompletePoint { name: name.to_string() }.into());
    if table.is_geographic || table.columns[north].content == Content::Angle || table.parts(north).len() > 1 {
        return match [degrees(table, row, north)?, degrees(table, row, east)?] {
            [Some(latitude), Some(longitude)] => Ok(Some(Position::Geographic([latitude, longitude]))),
            [None, None] => Ok(None),
            [latitude, _] => Err(incomplete(if latitude.is_some() { east } else { north })),
        };
    }
    match [table.length(row, north)?, table.length(row, east)?] {
        [Some(x), Some(y)] => Ok(Some(Position::Plane([x.or_in(y.unit), y.or_in(x.unit)]))),
        [None, None] => Ok(None),
        [x, _] => Err(incomplete(if x.is_some() { east } else { north })),
    }
}

fn read_row(
    table: &Table,
    row: &Row,
    names: usize,
    roles: &[usize],
    standing: Standing,
    problem: &mut Problem,
) -> Read<()> {
    let columns = [M::North, M::East, M::Height].map(|meaning| table.first(meaning));
    let has_values = columns.iter().flatten().any(|&column| row.has(column));
    let Some(name) = row.name(names)? else {
        let fault = || row.fault(names, Fault::NameMissing { name: table.columns[names].title() }.into());
        return if has_values { Err(fault()) } else { Ok(()) };
    };
    let mut listed =
        Listed::new(name.clone(), if roles.is_empty() { standing } else { Standing::Free }, row.line);
    // `C,,,fixed` and `C fixed` put the word wherever the row happens to end.
    let stray = columns.iter().flatten().copied().filter(|&column| Flag::parse(row.text(column)).is_some());
    let words: Vec<usize> = stray.chain(roles.iter().copied()).collect();
    let [north, east, height] = columns.map(|column| column.filter(|column| !words.contains(column)));
    listed.position = position(table, row, [north, east], &name)?;
    listed.height = height.map(|column| table.length(row, column)).transpose()?.flatten();
    for column in words {
        set_role(table, row, column, &mut listed)?;
    }
    if listed.position_standing == Standing::Control
        && listed.position.is_none()
        && listed.height.is_none()
        && table.columns[names].heading.has(C::Control)
    {
        problem.warn(
            Fault::CellEmpty {
                name: columns
                    .iter()
                    .flatten()
                    .next()
                    .map_or(String::new(), |&column| table.columns[column].title()),
            }
            .at(row.line),
        );
    }
    let precisions = precisions(table, row, &listed)?;
    if !precisions.is_empty() {
        let (plan, place) = match &listed.position {
            Some(Position::Plane(plan)) => (plan.to_vec(), None),
            Some(Position::Geographic(place)) => (Vec::new(), Some(place.clone())),
            None => (Vec::new(), None),
        };
        let values = Value::Lengths(plan.into_iter().chain(listed.height).collect());
        problem.measured.push(Measured {
            precisions,
            place,
            ..Measured::new(Section::Coordinates, vec![name], values, row.line)
        });
        (listed.position_standing, listed.height_standing) = (Standing::Free, Standing::Free);
    }
    problem.listed.push(listed);
    Ok(())
}

fn set_role(table: &Table, row: &Row, column: usize, listed: &mut Listed) -> Read<()> {
    let Some(text) = row.take(column) else { return Ok(()) };
    let flags: Option<Vec<Flag>> = text.split_whitespace().map(Flag::parse).collect();
    let is_inverted = table.columns[column].heading.has(C::Approximate);
    let by_word = || {
        rows::says_fixed(text).map(|is_fixed| {
            vec![Flag::Role(if is_fixed != is_inverted { Role::Fixed } else { Role::Free }, [true; 2])]
        })
    };
    let misplaced = || row.fault(column, Fault::MisplacedWord { value: text.to_string() }.into());
    let flags = match flags.or_else(by_word) {
        None if table.columns[column].meaning == M::Remark => Vec::new(),
        flags => flags.ok_or_else(misplaced)?,
    };
    for flag in flags {
        let Flag::Role(role, [of_position, of_height]) = flag else { return Err(misplaced()) };
        let standing = match role {
            Role::Fixed => Standing::Fixed,
            Role::Datum => Standing::Datum,
            Role::Free => Standing::Free,
        };
        if of_position {
            listed.position_standing = standing;
        }
        if of_height {
            listed.height_standing = standing;
        }
    }
    Ok(())
}

/// One for all the coordinates, or one for each. Zero stands for control that is held.
fn precisions(table: &Table, row: &Row, listed: &Listed) -> Read<Vec<String>> {
    let mut columns = table.all(M::Sigma);
    columns
        .order_by_key(|&column| headings::axes(&table.columns[column].heading).first().copied().unwrap_or(2));
    let is_zero = |&column: &usize| number::parse(row.text(column)) == Some(0.0);
    if columns.iter().all(|column| !row.has(*column) || is_zero(column))
        || listed.position.is_none() && listed.height.is_none()
    {
        columns.iter().for_each(|&column| row.mark(column, Fate::Used));
        return Ok(Vec::new());
    }
    let texts: Vec<Option<String>> =
        columns.iter().map(|&column| rows::precision_text(table, row, column, None)).collect::<Read<_>>()?;
    Ok(texts.into_iter().flatten().collect())
}
