//! Sorts the words of a row into names, values, precisions and flags.

use super::cells::{self, Cell};
use super::keywords::{Flag, Section};
use crate::diagnostic::{Diagnostic, Fault};
use crate::input::angle::{self, Angle, AngleFault, BareAngle};
use crate::input::{number, quantity};
use crate::network::units::LengthUnit;
use crate::sorting::Sorting;

#[derive(Clone, Debug, Default)]
pub struct Fields<'a> {
    pub names: Vec<Cell<'a>>,
    pub values: Vec<Cell<'a>>,
    /// The length of a levelling line or baseline, its count of set-ups, or both.
    pub kilometres: Option<Cell<'a>>,
    /// One, one for each component, or the six covariances of a vector.
    pub precisions: Vec<Cell<'a>>,
    pub flags: Vec<Cell<'a>>,
}

/// What the rest of the file says about how to read a row.
#[derive(Clone, Copy, Default)]
pub struct Style {
    pub bare: BareAngle,
    pub length_unit: LengthUnit,
    pub geographic: bool,
    /// Nothing needs a height, so a bare number after a longitude is rather its seconds.
    pub has_only_geodesics: bool,
    /// Whether `1 250 300` is two coordinates or three, where other rows settle it.
    pub grouped: Option<bool>,
}

impl Style {
    /// Whether a section's rows start with a latitude and a longitude.
    pub fn has_places(self, section: Section) -> bool {
        self.geographic && matches!(section, Section::Points | Section::Coordinates)
    }
}

type Sorted<'a> = Result<Fields<'a>, Diagnostic>;

/// No row has more, and trying every way to group them must stay cheap.
const MOST_WORDS: usize = 40;
/// Metres. No precision is larger and no levelling line is shorter, which tells the two apart in any unit.
const LARGEST_PRECISION: f64 = 1.0;

/// `names` are already taken off the row; `rest` is in cells if the row has a delimiter, else in words.
pub fn sort<'a>(
    section: Section,
    names: Vec<Cell<'a>>,
    rest: &[Cell<'a>],
    delimiter: Option<char>,
    style: Style,
) -> Sorted<'a> {
    let mut words = cells::words(rest);
    let flags: Vec<Cell> = words.extract_if(.., |word| Flag::parse(&word.text).is_some()).collect();
    let mut fields = Fields { names, flags, ..Fields::default() };
    if words.len() > MOST_WORDS {
        return Err(shape_fault(section));
    }
    if section.is_angular() {
        let taken = angle_length(section, &words, style.bare)?;
        // In a comma-separated row `37,5` is as likely a decimal comma as 37°05′.
        if taken == 2
            && delimiter == Some(',')
            && words[..2].iter().all(|word| number::ordinal(&word.text).is_some())
            && rest.len() > 1
        {
            return Err(
                Fault::AmbiguousNumber { value: format!("{},{}", words[0].text, words[1].text) }.into()
            );
        }
        fields.values.extend((taken > 0).then(|| Cell::joined(&words[..taken])));
        fields.precisions.extend((taken < words.len()).then(|| Cell::joined(&words[taken..])));
        return Ok(fields);
    }
    let mut items = attach_units(words);
    if style.has_places(section) {
        if section == Section::Coordinates {
            let first = (1..items.len()).find(|&place| is_precision(&items, place));
            fields.precisions = items.split_off(first.unwrap_or(items.len()));
        }
        let is_height_alone = section == Section::Coordinates && items.len() == 1;
        fields.values = if is_height_alone { items } else { place_and_height(&items, style)? };
        return Ok(fields);
    }
    fields.kilometres = take_route(section, &mut items);
    let counts: &[usize] = match section {
        Section::Points => &[2, 3],
        Section::Vectors => &[3],
        Section::Coordinates => &[1, 2, 3],
        _ => &[1],
    };
    let unplanned = items.first().is_some_and(|item| item.text == "?");
    let first_precision = (0..items.len()).find(|&place| is_precision(&items, place)).unwrap_or(items.len());
    let value_words = match section {
        _ if unplanned => items.iter().take_while(|item| item.text == "?").count(),
        Section::Points | Section::Heights => items.len(),
        Section::Vectors
            if [6, 9].contains(&items.len())
                && !(3..items.len()).all(|place| is_precision(&items, place)) =>
        {
            if items.len() == 9 {
                3
            } else {
                6
            }
        }
        Section::Vectors | Section::Coordinates => first_precision,
        _ => {
            (1..=items.len().min(4)).rev().find(|&count| joins(&items[..count])).unwrap_or(items.len().min(1))
        }
    };
    fields.precisions = items.split_off(value_words);
    fields.values = if unplanned || items.is_empty() {
        items
    } else {
        group(section, items, counts, delimiter.map(|_| rest), style)?
    };
    Ok(fields)
}

fn unit_of(item: &Cell) -> Option<f64> {
    quantity::metres_in(number::split_unit(&item.text).1)
}

/// Takes out what follows the value and says how long the line is.
fn take_route<'a>(section: Section, items: &mut Vec<Cell<'a>>) -> Option<Cell<'a>> {
    let is_route = |item: &mut Cell| match section {
        Section::Vectors => quantity::is_route_length(&item.text),
        Section::Levelling => {
            let is_long = || quantity::length(&item.text).is_some_and(|metres| metres > LARGEST_PRECISION);
            quantity::is_route_length(&item.text)
                || quantity::set_ups(&item.text).is_some()
                || (unit_of(item).is_some_and(|unit| !is_small_unit(unit)) && is_long())
        }
        _ => false,
    };
    let route: Vec<Cell> = items.extract_if(items.len().min(1).., is_route).collect();
    (!route.is_empty()).then(|| Cell::joined(&route))
}

/// Millimetres and centimetres.
fn is_small_unit(metres: f64) -> bool {
    metres < 0.1
}

/// Among the components of a vector or point. A small length in feet or metres is a precision where it cannot
/// be a component: after the third, or in feet after components that are not.
fn is_precision(items: &[Cell], place: usize) -> bool {
    let item = &items[place];
    let is_small = || quantity::length(&item.text).is_some_and(|metres| metres.abs() <= LARGEST_PRECISION);
    let is_apart = |unit: f64| place >= 3 || (unit < 1.0 && unit_of(&items[0]) != Some(unit));
    item.text.starts_with('±')
        || item.text.contains("ppm")
        || quantity::ratio(&item.text).is_some()
        || unit_of(item).is_some_and(|unit| is_small_unit(unit) || (is_apart(unit) && is_small()))
}

pub fn read_angle(section: Section, text: &str, bare: BareAngle) -> Result<Angle, AngleFault> {
    if section == Section::Azimuths { angle::bearing(text, bare) } else { angle::parse(text, bare) }
}

/// The words of a row's length and set-ups, each number with its unit.
pub fn route_items<'a>(route: &'a Cell) -> Vec<Cell<'a>> {
    let whole = Cell { text: route.text.as_ref().into(), ..route.clone() };
    attach_units(cells::words(&[whole]))
}

pub fn shape_fault(section: Section) -> Diagnostic {
    Diagnostic::from(Fault::RowShape { shape: section.name() })
}

/// How many words the angle takes. A part out of range is a fault, and never the start of a precision.
fn angle_length(section: Section, words: &[Cell], bare: BareAngle) -> Result<usize, Diagnostic> {
    if words.first().is_none_or(|first| first.text == "?") {
        return Ok(words.len().min(1));
    }
    for count in (1..=words.len().min(8)).rev() {
        let text = Cell::joined(&words[..count]).text;
        let unit_follows = words.get(count).is_some_and(|next| quantity::is_unit(&next.text));
        match read_angle(section, &text, bare) {
            Ok(_) if !unit_follows => return Ok(count),
            Ok(_) | Err(AngleFault::Unreadable) => {}
            Err(fault) => return Err(fault.about(&text)),
        }
    }
    Err(AngleFault::Unreadable.about(&Cell::joined(words).text))
}

/// Two angles, and a height if a number is left over after two that are written alike.
fn place_and_height<'a>(items: &[Cell<'a>], style: Style) -> Result<Vec<Cell<'a>>, Diagnostic> {
    let is_angle = |cell: &Cell| angle::parse(&cell.text, style.bare).is_ok();
    let with_height = items.split_last().and_then(|(last, rest)| {
        let mut values = two_angles(&cells::words(rest), style.bare).ok().filter(|own| own.len() == 2)?;
        let words = |cell: &Cell| cell.text.split(' ').count();
        let is_height = quantity::length(&last.text).is_some() && words(&values[0]) == words(&values[1]);
        values.push(last.clone());
        is_height.then_some(values)
    });
    let without = two_angles(&cells::words(items), style.bare);
    match with_height {
        Some(_) if style.has_only_geodesics && without.as_ref().is_ok_and(|own| own.iter().all(is_angle)) => {
            without
        }
        Some(values) => Ok(values),
        None => without,
    }
}

/// Latitude and longitude, cut as near the middle as both halves allow.
fn two_angles<'a>(words: &[Cell<'a>], bare: BareAngle) -> Result<Vec<Cell<'a>>, Diagnostic> {
    let mut cuts: Vec<usize> = (1..words.len()).collect();
    cuts.order_by_key(|cut| (2 * cut).abs_diff(words.len()));
    let mut halves =
        cuts.into_iter().map(|cut| vec![Cell::joined(&words[..cut]), Cell::joined(&words[cut..])]);
    match halves.find(|halves| {
        halves.iter().all(|half| angle::parse(&half.text, bare) != Err(AngleFault::Unreadable))
    }) {
        None if !words.is_empty() => Err(Fault::RowShape { shape: "geographic" }.into()),
        found => Ok(found.unwrap_or_default()),
    }
}

/// Joins `5 mm + 2 ppm` into one item.
fn attach_units(words: Vec<Cell<'_>>) -> Vec<Cell<'_>> {
    let mut items: Vec<Cell> = Vec::with_capacity(words.len());
    for word in words {
        let continues = |last: &Cell| {
            let is_word = !word.text.starts_with(|first: char| first.is_ascii_digit());
            last.text.ends_with(['+', '±'])
                || word.text == "+"
                || (word.text.starts_with('+') && word.text.ends_with("ppm"))
                || (word.text.len() == 3
                    && quantity::ratio(&format!("{} {}", last.text, word.text)).is_some())
                || (is_word && quantity::is_unit(&word.text))
        };
        match items.last_mut() {
            Some(last) if continues(last) => *last = Cell::joined(&[last.clone(), word]),
            _ => items.push(word),
        }
    }
    items
}

/// Whether the words are one number with single spaces between its thousands.
fn joins(words: &[Cell]) -> bool {
    words.windows(2).all(|pair| pair[0].span.end + 1 == pair[1].span.start)
        && quantity::length(&Cell::joined(words).text).is_some()
}

/// Every way to read the words as so many numbers.
fn groupings<'a>(words: &[Cell<'a>], count: usize) -> Vec<Vec<Cell<'a>>> {
    if count == 0 || words.is_empty() {
        return if count == 0 && words.is_empty() { vec![Vec::new()] } else { Vec::new() };
    }
    let with_first = |length: usize| {
        let first = Cell::joined(&words[..length]);
        groupings(&words[length..], count - 1)
            .into_iter()
            .map(move |rest| [vec![first.clone()], rest].concat())
    };
    (1..=words.len().min(4)).filter(|&length| joins(&words[..length])).flat_map(with_first).collect()
}

fn group<'a>(
    section: Section,
    words: Vec<Cell<'a>>,
    counts: &[usize],
    cells: Option<&[Cell]>,
    style: Style,
) -> Result<Vec<Cell<'a>>, Diagnostic> {
    if let Some(bad) = words.iter().find(|word| quantity::length(&word.text).is_none()) {
        return Err(Fault::BadNumber { value: bad.text.to_string() }.into());
    }
    if let Some(cells) = cells {
        let cell_of = |word: &Cell| cells.iter().position(|cell| cell.span.contains(&word.span.start));
        let by_cell: Vec<&[Cell]> = words.chunk_by(|a, b| cell_of(a) == cell_of(b)).collect();
        if counts.contains(&by_cell.len()) && by_cell.iter().all(|words| joins(words)) {
            return Ok(by_cell.into_iter().map(Cell::joined).collect());
        }
    }
    let plain = counts.contains(&words.len());
    if plain && (words.len() == counts[0] || style.grouped == Some(false) || section == Section::Coordinates)
    {
        return Ok(words);
    }
    let ambiguous =
        || Diagnostic::from(Fault::AmbiguousNumber { value: Cell::joined(&words).text.to_string() });
    let mut readings = counts
        .iter()
        .filter(|&&count| count < words.len())
        .map(|&count| groupings(&words, count))
        .find(|found| !found.is_empty());
    match (readings.as_deref_mut(), plain) {
        (None, true) => Ok(words),
        (None, false) => Err(shape_fault(section)),
        (Some([only]), _) if !plain || style.grouped == Some(true) => Ok(std::mem::take(only)),
        // `100 200 300` is three numbers; `1 250 300` may well be two.
        (Some(_), true)
            if style.grouped.is_none()
                && words[..words.len() - 1].iter().all(|word| number::split_sign(&word.text).1.len() > 2) =>
        {
            Ok(words)
        }
        _ => Err(ambiguous()),
    }
}
