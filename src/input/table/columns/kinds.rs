//! What was measured, where a column's own heading does not say: by the caption, the cells and the other tables.

use crate::input::angle::{self, BareAngle};
use crate::input::number;
use crate::input::table::cells::{Column, Table};
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms::{self, TableForm};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::Content;
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;

/// What the rest of the sheet, and the loaded network, are about.
#[derive(Default)]
pub struct Setting {
    pub lists_positions: bool,
    pub lists_heights: bool,
    pub loaded: Vec<Section>,
    pub sentences: Vec<String>,
}

fn meaning_of(section: Section) -> Option<M> {
    Some(match section {
        Section::Angles => M::Angle,
        Section::Directions => M::Direction,
        Section::Azimuths => M::Azimuth,
        Section::Distances => M::Distance,
        Section::SlopeDistances => M::Slope,
        Section::ZenithAngles => M::Zenith,
        Section::Levelling => M::Rise,
        Section::Heights | Section::Coordinates => M::Height,
        Section::Points | Section::Vectors | Section::Geoid => return None,
        Section::Correlations | Section::CorrelationMatrix | Section::Functions | Section::Equations => {
            return None;
        }
    })
}

/// The column of a table that holds just one kind of value.
fn only_values(table: &Table) -> Option<usize> {
    let kinds = [M::Value, M::Angle, M::Direction, M::Azimuth, M::Zenith, M::Rise, M::Slope, M::Height];
    let columns: Vec<usize> = kinds.into_iter().flat_map(|kind| table.rawest(kind)).collect();
    match columns[..] {
        [only] => Some(only),
        [] => table.first(M::Distance),
        _ => None,
    }
}

pub fn looks_angular(table: &Table, column: usize) -> bool {
    table.columns[column].content == Content::Angle
        || table.parts(column).len() > 1
        || table.columns[column].meaning.is_angular()
}

/// The sections that a table could be, for the user to choose among.
pub fn offered(table: &Table) -> Vec<Section> {
    use Section::{
        Angles, Azimuths, Coordinates, Directions, Distances, Heights, Levelling, Points, SlopeDistances,
        Vectors, ZenithAngles,
    };
    match (forms::names_in_row(table), only_values(table)) {
        (0, _) => Vec::new(),
        (1, _) if table.has(M::North) || table.has(M::Height) => vec![Points, Heights, Coordinates],
        (2, Some(values)) if looks_angular(table, values) => vec![Directions, Azimuths, ZenithAngles],
        (2, Some(_)) => {
            vec![Distances, Levelling, SlopeDistances, Vectors, Directions, Azimuths, ZenithAngles]
        }
        (3, _) => vec![Angles],
        _ => Vec::new(),
    }
}

fn by_caption(caption: &Phrase, is_angular: bool) -> Option<M> {
    let kinds: &[(M, &[C])] = match is_angular {
        true => &[
            (M::Zenith, &[C::Zenith]),
            (M::Vertical, &[C::Vertical]),
            (M::Azimuth, &[C::Azimuth, C::Rhumb]),
            (M::Direction, &[C::Direction, C::Reading]),
        ],
        false => &[
            (M::Rise, &[C::Rise, C::Levelling]),
            (M::Slope, &[C::Slope]),
            (M::Distance, &[C::Distance, C::Horizontal]),
        ],
    };
    kinds.iter().find(|(_, words)| caption.any(words)).map(|kind| kind.0)
}

fn by_cells(table: &Table, column: usize, setting: &Setting) -> Option<M> {
    if looks_angular(table, column) {
        let has_quadrants = table.texts(column).any(angle::is_quadrant_bearing);
        let starts_at_zero = table
            .texts(column)
            .next()
            .and_then(|first| angle::parse(first, BareAngle::Degrees).ok())
            .is_some_and(|first| first.arcseconds == 0.0);
        return has_quadrants
            .then_some(M::Azimuth)
            .or((table.has(M::At) || starts_at_zero).then_some(M::Direction));
    }
    let is_signed =
        table.texts(column).any(|text| text.starts_with(|sign| sign == '+' || number::is_minus(sign)));
    match (setting.lists_positions, setting.lists_heights) {
        _ if is_signed || table.has(M::Distance) || table.has(M::SetUps) => Some(M::Rise),
        (false, true) => Some(M::Rise),
        (true, false) => Some(M::Distance),
        _ => None,
    }
}

fn by_loaded(table: &Table, column: usize, setting: &Setting) -> Option<M> {
    let is_likely = |section: &Section| {
        section.is_angular() == looks_angular(table, column) && setting.loaded.contains(section)
    };
    match offered(table).into_iter().filter(is_likely).collect::<Vec<Section>>()[..] {
        [only] => meaning_of(only),
        _ => None,
    }
}

/// Leaves `Meaning::Value` only where nothing tells.
pub fn settle(table: &mut Table, setting: &Setting) {
    let names = forms::names_in_row(table) + usize::from(table.station.is_some());
    let caption = &table.own_caption.clone();
    let chosen = table.section.filter(|section| section.name_count() == names).and_then(meaning_of);
    if let Some((column, meaning)) = only_values(table).zip(chosen).filter(|_| !table.has(M::North)) {
        let is_vertical = meaning == M::Zenith && table.columns[column].meaning == M::Vertical;
        table.columns[column].meaning = if is_vertical { M::Vertical } else { meaning };
        return;
    }
    for column in table.all(M::Value) {
        let own = &table.columns[column];
        let is_angular = looks_angular(table, column);
        let by_heading =
            headings::meaning(&own.heading, if is_angular { Content::Angle } else { own.content })
                .filter(|&meaning| meaning > M::Value);
        let meaning = match names {
            0 => None,
            1 if is_angular => {
                by_caption(caption, true).filter(|&meaning| meaning == M::Direction).or(Some(M::Angle))
            }
            1 => Some(M::Height),
            2 => by_heading
                .or_else(|| by_caption(caption, is_angular))
                .or_else(|| by_cells(table, column, setting))
                .or_else(|| by_loaded(table, column, setting)),
            _ => Some(M::Angle),
        };
        table.columns[column].meaning = meaning.unwrap_or(M::Value);
    }
    // «Прямо» and «обратно» alone are two tapings of a side as often as two runs of levels.
    let runs = [table.all(M::Rise), table.all(M::RiseBack)].concat();
    let is_named = |column: &Column| {
        column.heading.any(&[C::Rise, C::Difference, C::Increment, C::Height, C::RiseOnly])
            || column.heading.has_symbol("hH")
            || column.is_chosen
    };
    let is_unsigned = |column: usize| {
        table.texts(column).all(|text| text.starts_with(|first: char| first.is_ascii_digit()))
    };
    if runs.len() > 1
        && !caption.any(&[C::Rise, C::Levelling])
        && runs.iter().all(|&run| !is_named(&table.columns[run]) && is_unsigned(run))
    {
        runs.into_iter().for_each(|run| table.columns[run].meaning = M::Distance);
    }
    // A caption such as «Дирекционные углы» or “Slope distances” says which angles or distances they are.
    if let Some(column) = only_values(table).filter(|&column| names == 2 && !table.columns[column].is_chosen)
    {
        let is_traverse = TableForm::of(table) == Some(TableForm::Traverse);
        let own = &mut table.columns[column];
        own.meaning = match (own.meaning, by_caption(caption, own.meaning == M::Angle)) {
            (M::Angle, Some(meaning)) if !is_traverse && !own.heading.has(C::Horizontal) => meaning,
            (M::Distance, Some(M::Slope))
                if !own.heading.has(C::Horizontal) && !caption.has(C::Horizontal) =>
            {
                M::Slope
            }
            (meaning, _) => meaning,
        };
    }
}

/// Beside a zenith or vertical angle in a station's row, a plain “distance” is the one that the instrument
/// measures. Returns its column if that had to be assumed.
pub fn assume_slope(table: &mut Table) -> Option<usize> {
    let is_spatial = table.has(M::Zenith) || table.has(M::Vertical);
    let column = table.first(M::Distance).filter(|_| is_spatial && !table.has(M::Slope))?;
    let own = &mut table.columns[column];
    if own.heading.has(C::Horizontal) || own.heading.symbols() == "d" || own.is_chosen {
        return None;
    }
    own.meaning = M::Slope;
    Some(column)
}
