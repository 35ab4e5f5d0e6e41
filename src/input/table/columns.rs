//! What the columns of a table hold, by the words of its header in either language.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

pub use super::header::Header;
use crate::input::angle;
use crate::input::text::keywords::Section;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Column {
    Ignore,
    Number,
    Name,
    At,
    From,
    To,
    Value,
    Degrees,
    Minutes,
    Seconds,
    /// Of a levelling line, or a traverse's side beside its angle.
    Length,
    Precision,
    /// North, or latitude.
    X,
    /// East, or longitude.
    Y,
    Z,
    Role,
    Instrument,
    Target,
}

/// Tried in order. A word ending in `*` is a stem; the others must be a whole word of the cell.
const WORDS: [(Column, &[&str]); 17] = [
    (
        Column::Precision,
        &["sigma", "σ", "stdev", "std", "sd", "precision", "accuracy", "ско", "скп", "точност*", "погрешн*"],
    ),
    (Column::Instrument, &["hi", "instrument", "прибора", "инструмента"]),
    (Column::Target, &["ht", "отражателя", "вехи", "визирования"]),
    (Column::At, &["at", "station", "vertex", "станци*", "стояния", "вершин*"]),
    (Column::From, &["from", "back", "backsight", "bs", "start", "от", "задн*", "начал*", "откуда"]),
    (
        Column::To,
        &[
            "to",
            "fore",
            "foresight",
            "fs",
            "target",
            "end",
            "до",
            "на",
            "передн*",
            "цель",
            "конеч*",
            "конец",
            "куда",
            "наблюдаем*",
        ],
    ),
    (Column::Role, &["fixed", "type", "status", "role", "исходн*", "тип", "статус"]),
    (Column::X, &["x", "х", "dx", "δx", "δх", "north*", "север*", "lat", "latitude", "широта", "абсцисса"]),
    (Column::Y, &["y", "у", "dy", "δy", "δу", "east*", "восток*", "lon", "longitude", "долгота", "ордината"]),
    (
        Column::Name,
        &[
            "point",
            "points",
            "name",
            "id",
            "benchmark",
            "пункт*",
            "точк*",
            "название",
            "наименование",
            "имя",
            "репер*",
        ],
    ),
    (Column::Number, &["№", "no", "nr", "num", "number", "номер*", "пп"]),
    (Column::Value, &["difference", "dh", "δh", "превышени*"]),
    (Column::Z, &["z", "h", "н", "dz", "δz", "height", "elevation", "высот*", "отметк*"]),
    (
        Column::Value,
        &[
            "value",
            "measured",
            "reading",
            "angle*",
            "direction*",
            "azimuth*",
            "bearing",
            "zenith",
            "величин*",
            "значени*",
            "измерен*",
            "отсчет*",
            "угол",
            "углы",
            "угла",
            "направлени*",
            "азимут*",
            "зенитн*",
            "β",
        ],
    ),
    (
        Column::Length,
        &["distance*", "dist", "length", "side", "km", "км", "длин*", "расстояни*", "сторон*", "проложени*"],
    ),
    (Column::Minutes, &["min", "minutes", "мин*"]),
    (Column::Seconds, &["sec", "seconds", "сек*"]),
];

const SECTION_WORDS: [(Section, &[&str]); 8] = [
    (Section::ZenithAngles, &["zenith", "зенитн*"]),
    (Section::SlopeDistances, &["slope", "наклонн*"]),
    (Section::Azimuths, &["azimuth*", "bearing*", "азимут*", "дирекцион*"]),
    (Section::Directions, &["direction*", "reading", "направлени*", "отсчет*"]),
    (Section::Levelling, &["dh", "δh", "difference*", "level*", "превышени*", "нивелир*"]),
    (Section::Vectors, &["dx", "δx", "δх", "vector*", "baseline*", "вектор*"]),
    (Section::Angles, &["angle*", "β", "угол", "углы", "угла", "углов"]),
    (
        Section::Distances,
        &["distance*", "dist", "length*", "side*", "расстояни*", "сторон*", "длин*", "проложени*"],
    ),
];

fn find<T: Copy>(table: &[(T, &[&str])], text: &str) -> Option<T> {
    let text = text.to_lowercase().replace('ё', "е").replace("п/п", "пп").replace('№', " № ");
    let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric() && letter != '№').collect();
    let has = |known: &&str| {
        words.iter().any(|word| known.strip_suffix('*').map_or(word == known, |stem| word.starts_with(stem)))
    };
    table.iter().find(|entry| entry.1.iter().any(has)).map(|entry| entry.0)
}

/// The kind of observation that a caption or a header speaks of.
pub fn section_in(text: &str) -> Option<Section> {
    find(&SECTION_WORDS, text)
}

pub(super) fn column_of(title: &str) -> Column {
    let by_mark = match angle::mark(title) {
        Some(angle::Mark::Part(place)) => Some([Column::Degrees, Column::Minutes, Column::Seconds][place]),
        _ => None,
    };
    let alone = match title.to_lowercase().as_str() {
        "degrees" | "градусы" => Some(Column::Degrees),
        "n" | "#" => Some(Column::Number),
        "e" => Some(Column::Y),
        _ => None,
    };
    by_mark.or(alone).or_else(|| find(&WORDS, title)).unwrap_or(Column::Ignore)
}
