//! Which columns name points, and in which roles, by what the columns beside them are.

use super::{counts_rows, has_angles};
use crate::input::number;
use crate::input::table::cells::{Column, Table};
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::Content;
use crate::input::table::words::labels::{self, KnownNames};
use crate::sorting::Gathering;
use std::collections::BTreeSet;

pub fn settle(table: &mut Table, known: &KnownNames) {
    drop_repeated_names(table);
    find_names(table, known);
    let is_book = !has_angles(table) && table.name_columns().len() + table.all(M::Line).len() > 2;
    for index in 0..table.columns.len() {
        let own = &table.columns[index];
        let is_reading =
            own.content == Content::Whole && !table.stays_below(index, 100.0) && !own.heading.has(C::Point);
        let splits = |count: usize| {
            2 * table.texts(index).filter(|label| labels::split(label, count, known).is_some()).count()
                > table.columns[index].filled
        };
        let names = table.name_columns().len();
        table.columns[index].meaning = match own.meaning {
            M::From if is_book && is_reading && own.heading.has(C::Back) => M::Backsight,
            M::To if is_book && is_reading && own.heading.has(C::Fore) => M::Foresight,
            M::Line | M::Corner if names >= 2 && !(own.meaning == M::Corner && splits(3) && names == 2) => {
                M::Number
            }
            M::Line if splits(3) && !splits(2) && has_angles(table) => M::Corner,
            M::Corner if !splits(3) && splits(2) && (names == 1 || own.content == Content::Line) => M::Line,
            M::Corner if !splits(3) => M::Number,
            M::Line if !splits(2) => M::Number,
            M::Number if names == 0 && own.content == Content::Corner => M::Corner,
            M::Number
                if own.heading.has(C::Angle)
                    && !table.has(M::Corner)
                    && names == 0
                    && splits(3)
                    && !counts_rows(table, index) =>
            {
                M::Corner
            }
            M::Number if names == 0 && own.content == Content::Line && !table.has(M::Line) => M::Line,
            M::Point | M::At | M::To
                if own.content == Content::Line
                    && names <= 2
                    && !table.has(M::Line)
                    && is_line_of_known(table, index, known) =>
            {
                M::Line
            }
            M::Point if own.content == Content::Corner && has_angles(table) => M::Corner,
            M::Point | M::At
                if names == 1 && has_angles(table) && !table.has(M::Line) && spells_angles(table, index) =>
            {
                M::Corner
            }
            meaning => meaning,
        };
    }
    let is_list = table.has(M::North) && table.has(M::East) || table.has(M::Height);
    let is_traverse = table.has(M::Angle) && table.has(M::Distance) && table.has(M::Azimuth);
    let has_names =
        table.columns.iter().any(|column| column.meaning.is_name() && column.content != Content::Empty);
    // «Пункты высшего класса» and «Вид и номер знака» hold names, whatever else their words could mean.
    let is_worded = |&column: &usize| {
        let own = &table.columns[column];
        own.content == Content::Text
            && matches!(own.meaning, M::Class | M::Status | M::Unknown | M::Number | M::Set)
            && is_unique(table, column)
    };
    let names = (0..table.columns.len())
        .find(is_worded)
        .or(table.first(M::Number).filter(|_| is_list || is_traverse));
    if let Some(names) = names.filter(|&names| {
        !has_names && (is_list || is_traverse || table.columns[names].heading.any(&[C::Point, C::Benchmark]))
    }) {
        table.columns[names].meaning = M::Point;
    }
    doubt_numbers(table);
    tell_vertex_from_backsight(table);
    settle_plain_points(table);
}

/// “From” is the station beside a backsight, and «С пункта» is the backsight beside a station.
fn tell_vertex_from_backsight(table: &mut Table) {
    let only = |columns: Vec<usize>, is_it: &dyn Fn(&Column) -> bool| {
        let found: Vec<usize> = columns.iter().copied().filter(|&own| is_it(&table.columns[own])).collect();
        (columns.len() == 2 && found.len() == 1).then(|| found[0])
    };
    let says_from = |column: &Column| {
        column.title().to_lowercase().split(' ').next().is_some_and(|first| ["с", "со"].contains(&first))
    };
    let station = only(table.all(M::From), &|column| !column.heading.any(&[C::Back, C::Left]));
    let backsight = only(table.all(M::At), &says_from);
    if let Some(station) = station.filter(|_| has_angles(table) && !table.has(M::At)) {
        table.columns[station].meaning = M::At;
    } else if let Some(backsight) = backsight.filter(|_| !table.has(M::From)) {
        table.columns[backsight].meaning = M::From;
    }
}

fn is_unique(table: &Table, column: usize) -> bool {
    table.texts(column).take(SAMPLE).gathered::<BTreeSet<&str>>().len()
        == table.columns[column].filled.min(SAMPLE)
}

/// Three capitals to a cell, all from a few that come again and again.
fn spells_angles(table: &Table, column: usize) -> bool {
    let letters: BTreeSet<char> = table.texts(column).flat_map(str::chars).gathered();
    let is_three = |label: &str| label.chars().count() == 3 && label.chars().all(char::is_uppercase);
    table.texts(column).all(is_three) && letters.len() <= table.columns[column].filled.max(3)
}

/// The numbers of rows are passed over without a word, so they must run in order, or stand before all else.
/// Other whole numbers beside height differences may be counts of set-ups.
fn doubt_numbers(table: &mut Table) {
    for column in table.all(M::Number).into_iter().chain(table.all(M::At)) {
        let own = &table.columns[column];
        let numbers: Vec<usize> = table.texts(column).filter_map(number::ordinal).collect();
        let follows_names = table.name_columns().into_iter().filter(|&names| names < column).count() >= 2
            || table.all(M::Line).into_iter().any(|line| line < column);
        let is_count = own.heading.has(C::Station) && table.has(M::Rise) && !table.has(M::Backsight);
        if own.content == Content::Whole
            && follows_names
            && (!numbers.is_sorted() || is_count && !counts_rows(table, column))
            && (own.meaning == M::Number || is_count)
        {
            table.columns[column].meaning = if is_count { M::SetUps } else { M::Unknown };
        }
    }
}

/// The names of points come again, in other columns or in other tables. That finds them under a heading that is
/// not understood, and tells them from the labels of rows.
fn find_names(table: &mut Table, known: &KnownNames) {
    let recurs = |table: &Table, column: usize| {
        let others: Vec<&str> = table
            .name_columns()
            .into_iter()
            .filter(|&other| other != column)
            .flat_map(|other| table.texts(other).take(SAMPLE))
            .collect();
        table.texts(column).take(SAMPLE).filter(|name| others.contains(name)).count()
    };
    let has_ends = |table: &Table| (table.has(M::From) || table.has(M::At)) && table.has(M::To);
    for column in 0..table.columns.len() {
        let own = &table.columns[column];
        let most = if has_angles(table) { 3 } else { 2 };
        let is_known = || table.texts(column).take(SAMPLE).any(|name| known.contains(name));
        let is_label = matches!(own.meaning, M::Point | M::At)
            && has_ends(table)
            && table.name_columns().len() > 2
            && is_unique(table, column);
        let could_name = matches!(own.meaning, M::Unknown | M::Number)
            && matches!(own.content, Content::Text | Content::Whole)
            && !counts_rows(table, column);
        let is_wanted = table.name_columns().len() < most
            && !table.has(M::Line)
            && !table.has(M::Corner)
            && !table.has(M::North);
        let names_come_again = own.content == Content::Text
            && (recurs(table, column) > 0
                || is_known()
                || table.has(M::To) && table.name_columns().len() == 1)
            || own.meaning == M::Unknown && 2 * recurs(table, column) > own.filled.min(SAMPLE);
        // “Observed” over numbered points.
        let is_target = own.meaning == M::Value
            && own.content == Content::Whole
            && table
                .texts(column)
                .take(SAMPLE)
                .all(|name| known.contains(name) || is_named_beside(table, name));
        if is_label
            && recurs(table, column) == 0
            && table.has(M::From)
            && (!has_angles(table) || table.name_columns().len() > 3)
        {
            table.columns[column].meaning = M::Number;
        } else if is_wanted && (is_target || could_name && names_come_again) {
            table.columns[column].meaning = M::Point;
        }
    }
}

fn is_named_beside(table: &Table, name: &str) -> bool {
    table.name_columns().into_iter().any(|column| table.texts(column).take(SAMPLE).any(|own| own == name))
}

/// `BM-1` is one name, and `A-B` two, where both its parts are known as points or come again in other rows.
fn is_line_of_known(table: &Table, column: usize, known: &KnownNames) -> bool {
    let pairs: Vec<Vec<String>> =
        table.texts(column).filter_map(|label| labels::split(label, 2, known)).collect();
    let comes_again =
        |pair: &Vec<String>| pairs.iter().any(|other| other[0] == pair[1] || other[1] == pair[0]);
    let is_known = |pair: &Vec<String>| pair.iter().any(|name| known.contains(name));
    let is_whole_name = table.texts(column).any(|label| known.contains(label));
    !is_whole_name
        && !table.has(M::North)
        && 2 * pairs.iter().take(50).filter(|pair| comes_again(pair) || is_known(pair)).count()
            > pairs.len().min(50)
}

/// A wide sheet names its rows again at the right.
fn drop_repeated_names(table: &mut Table) {
    for index in 1..table.columns.len() {
        let repeats = |earlier: usize| {
            table.columns[earlier].meaning.is_name()
                && table.data().all(|row| !row.has(index) || row.text(index) == row.text(earlier))
        };
        if table.columns[index].meaning.is_name() && (0..index).any(repeats) {
            table.columns[index].meaning = M::Remark;
        }
    }
}

/// “Point” beside other names is whichever of them is missing.
fn settle_plain_points(table: &mut Table) {
    let is_book = table.has(M::Backsight) || table.has(M::Foresight);
    let is_list = !table.columns.iter().any(|column| {
        column.content != Content::Empty
            && column.meaning.is_measure()
            && ![M::North, M::East, M::Height, M::Sigma].contains(&column.meaning)
    });
    let merged = [M::At, M::Line, M::Corner]
        .map(|meaning| table.all(meaning))
        .into_iter()
        .find(|columns| columns.len() > 1);
    merged
        .into_iter()
        .flatten()
        .filter(|&column| {
            table.columns[column].content != Content::Line && table.columns[column].content != Content::Corner
        })
        .collect::<Vec<usize>>()
        .into_iter()
        .for_each(|column| table.columns[column].meaning = M::Point);
    let points = table.all(M::Point);
    let meanings: &[M] = match (points.len(), table.has(M::At), table.has(M::From), table.has(M::To)) {
        _ if is_book || is_list => &[],
        (1, true, true, false) | (1, true, false, false) | (1, false, true, false) => &[M::To],
        (1, true, false, true) => &[M::From],
        (1, false, _, true) => &[M::At],
        (2, false, true, false) | (2, false, false, true) => {
            &[M::At, if table.has(M::To) { M::From } else { M::To }]
        }
        (2, true, false, false) | (2, false, false, false) => &[M::From, M::To],
        (3, false, false, false) => &[M::At, M::From, M::To],
        _ => &[],
    };
    points.into_iter().zip(meanings).for_each(|(column, &meaning)| table.columns[column].meaning = meaning);
    if let [first, _] = table.all(M::To)[..]
        && !table.has(M::From)
    {
        table.columns[first].meaning = if table.has(M::At) { M::From } else { M::At };
    }
}

/// So many rows tell what a column is.
const SAMPLE: usize = 100;
