//! Columns of latitudes and longitudes. Alone, “Latitude” is a traverse's increment and “L” or “Long” a length,
//! so they are told as a pair.

use crate::input::number;
use crate::input::table::cells::Table;
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::Content;
use crate::input::table::words::vocabulary::Word;

const WORDS: [&[&str]; 2] =
    [&["lat", "latitude", "широта", "широты"], &["lon", "long", "lng", "longitude", "долгота", "долготы"]];
/// The second В is Cyrillic.
const LETTERS: [&[&str]; 2] = [&["B", "В", "φ", "ϕ"], &["L", "λ"]];
const MOST_DEGREES: [f64; 2] = [90.0, 360.0];

/// The first column of the coordinate: its minutes and seconds may follow under the same title.
fn column_of(table: &Table, axis: usize) -> Option<usize> {
    (0..table.columns.len()).find(|&index| {
        let (own, title) = (&table.columns[index], table.columns[index].title());
        let words = || title.split(|letter: char| !letter.is_alphabetic());
        let is_named = words().any(|word| WORDS[axis].contains(&word.to_lowercase().as_str()));
        let is_in_range = |text: &str| number::parse(text).is_none_or(|own| own.abs() <= MOST_DEGREES[axis]);
        // A letter may stand for anything, so its cells must bear it out.
        let is_lettered = words().any(|word| LETTERS[axis].contains(&word))
            && !own.heading.any(&[C::Angle, C::Distance, C::Reading])
            && table.texts(index).all(is_in_range);
        let is_length = own.heading.any(&[C::Metres, C::Kilometres, C::Millimetres, C::Feet]);
        (is_named || is_lettered)
            && !is_length
            && !own.heading.any(&[C::Sigma, C::Increment])
            && matches!(own.content, Content::Angle | Content::Number | Content::Whole)
    })
}

/// Rewrites the headings of such a pair as north and east.
pub fn find(table: &mut Table) {
    let (Some(latitude), Some(longitude)) = (column_of(table, 0), column_of(table, 1)) else { return };
    if latitude == longitude {
        return;
    }
    for (column, axis) in [(latitude, C::North), (longitude, C::East)] {
        let words = &mut table.columns[column].heading.words;
        words.retain(
            |word| matches!(word, Word::Known(own) if ![C::Distance, C::North, C::East].contains(own)),
        );
        words.push(Word::Known(axis));
    }
    table.is_geographic = true;
}
