//! Gives every column of a table its meaning: by its heading, and then by the columns beside it.

mod geographic;
pub mod guess;
pub mod headings;
pub mod kinds;
pub mod meaning;
mod names;
mod values;

use self::headings::Stage;
use crate::input::number;
use crate::input::table::cells::Table;
use crate::input::table::choices::TableChoices;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms;
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::Content;
use crate::input::table::words::labels::KnownNames;
use crate::input::table::words::vocabulary::Phrase;

/// `known` holds the names that the other tables, or the loaded network, have.
pub fn assign(table: &mut Table, choices: &TableChoices, known: &KnownNames) {
    if table.has_titles() {
        find_spoilt_counts(table);
        geographic::find(table);
        for column in &mut table.columns {
            column.meaning = headings::meaning(&column.heading, column.content).unwrap_or(M::Unknown);
        }
        join_angle_parts(table);
        place_untitled(table);
    } else {
        guess::meanings(table, known);
    }
    for (column, &meaning) in table
        .columns
        .iter_mut()
        .zip(&choices.columns)
        .filter(|(column, meaning)| column.meaning != **meaning || **meaning == M::Unknown)
    {
        (column.meaning, column.stage, column.is_chosen) = (meaning, Stage::Raw, !choices.is_coarse);
    }
    if choices.columns.is_empty() {
        names::settle(table, known);
    }
    if choices.columns.is_empty() || choices.is_coarse {
        values::settle(table);
    }
}

/// One word among whole numbers makes a column look like names. Under the heading of a value it is a slip.
fn find_spoilt_counts(table: &mut Table) {
    for index in 0..table.columns.len() {
        let own = &table.columns[index];
        let is_of_values = || headings::meaning(&own.heading, Content::Whole).is_some_and(M::is_measure);
        let wholes = || table.texts(index).filter(|text| number::ordinal(text).is_some()).count();
        if own.content == Content::Text && 2 * wholes() > own.filled && is_of_values() {
            table.columns[index].content = Content::Whole;
        }
    }
}

fn has_angles(table: &Table) -> bool {
    table.columns.iter().any(|column| {
        column.content != Content::Empty
            && (column.meaning.is_angular()
                || column.meaning == M::Minutes
                || column.content == Content::Angle)
    })
}

/// Degrees, minutes and seconds in columns of their own, whether or not each has a title.
fn join_angle_parts(table: &mut Table) {
    for first in 0..table.columns.len().saturating_sub(1) {
        let lowest = |column: usize| {
            table.columns[column].titles.last().map_or(String::new(), |title| title.to_lowercase())
        };
        let is_part = |column: usize, mark: C, letters: [&str; 3]| {
            let Some(own) = table.columns.get(column) else { return false };
            let title = Phrase::of(&lowest(column));
            let is_marked = title.has(mark) && title.concepts().count() == 1 && title.symbols().is_empty()
                || letters.contains(&lowest(column).as_str());
            let shares_title = own.titles.is_empty() || own.titles == table.columns[first].titles;
            is_marked || shares_title && table.stays_below(column, 60.5)
        };
        let own = &table.columns[first];
        let is_lettered = ["d", "dd", "г", "гр", "o", "о", "0"].contains(&lowest(first).as_str());
        let as_angle = headings::meaning(&own.heading, Content::Angle).or(is_lettered.then_some(M::Value));
        let is_whole = matches!(own.content, Content::Whole | Content::Empty)
            || table.texts(first).filter(|text| !text.contains(['.', ',', '′', '\''])).count() * 2
                > table.columns[first].filled
                && table.stays_below(first, 400.0);
        let Some(meaning) = as_angle.filter(|_| is_whole && !matches!(own.meaning, M::Minutes | M::Seconds))
        else {
            continue;
        };
        if is_part(first + 1, C::Minutes, ["m", "mm", "м"]) && meaning != M::Sigma {
            let has_seconds = is_part(first + 2, C::Seconds, ["s", "ss", "с"]);
            let stage = own.stage;
            table.columns[first].meaning = meaning;
            for (part, meaning) in
                [M::Minutes, M::Seconds].into_iter().enumerate().take(1 + usize::from(has_seconds))
            {
                let column = &mut table.columns[first + 1 + part];
                (column.meaning, column.stage) = (meaning, stage);
            }
        }
    }
    for index in 0..table.columns.len() {
        let is_letter = |text: &str| ["N", "S", "E", "W", "С", "Ю", "В", "З"].contains(&text);
        let beside_bearing = (index.saturating_sub(3)..table.columns.len().min(index + 2))
            .any(|other| table.columns[other].meaning == M::Azimuth);
        let own = &table.columns[index];
        let is_lettered = own.content == Content::Quadrant
            || own.content == Content::Text && table.texts(index).all(is_letter);
        if beside_bearing
            && is_lettered
            && (!own.meaning.is_name() || own.heading.any(&[C::Rhumb, C::Azimuth]))
        {
            table.columns[index].meaning = M::Quadrant;
        }
    }
}

pub fn counts_rows(table: &Table, column: usize) -> bool {
    let numbers: Option<Vec<usize>> = table.texts(column).map(number::ordinal).collect();
    numbers.is_some_and(|numbers| {
        numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
    })
}

/// Columns whose titles are missing or not understood, where their cells leave no doubt.
fn place_untitled(table: &mut Table) {
    for index in 0..table.columns.len() {
        let own = &table.columns[index];
        let is_first = table.columns[..index].iter().all(|before| before.content == Content::Empty);
        let has_names = table.columns.iter().any(|column| column.meaning.is_name());
        let before_values = table.columns[..index].iter().all(|before| !before.meaning.is_measure());
        table.columns[index].meaning = match (own.meaning, own.content) {
            (M::Unknown, Content::Flag) => M::Status,
            (M::Point, Content::Text)
                if own.heading.concepts().eq([C::Control])
                    && table.texts(index).all(|text| forms::says_fixed(text).is_some()) =>
            {
                M::Status
            }
            (M::Unknown | M::SetUps | M::North | M::Instrument, Content::Whole)
                if is_first && counts_rows(table, index) =>
            {
                M::Number
            }
            (M::Unknown, Content::Line) if !has_names => M::Line,
            (M::Unknown, Content::Corner) if !has_names => M::Corner,
            (M::Unknown, Content::Text | Content::Whole) if before_values && !has_names => M::Point,
            (M::Unknown, Content::Angle)
                if !table.columns.iter().any(|column| column.meaning.is_angular()) =>
            {
                M::Value
            }
            (meaning, _) => meaning,
        };
    }
}
