//! Tables whose columns are parted by spaces alone, as they come out of a PDF. Names, angles and thousands have
//! spaces inside them too, and an empty cell leaves no trace but its gap.

use std::ops::Range;

use crate::input::number::{self, is_minus};
use crate::input::quantity;
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning;
use crate::input::table::layout::lines::{Cell, Line};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::{self, Content};
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::table::words::vocabulary::{Phrase, Word};
use crate::sorting::Sorting;

fn is_apart(left: &Cell, right: &Cell) -> bool {
    right.span.start > left.span.end + 1
}

pub fn is_aligned(line: &Line) -> bool {
    line.cells.windows(2).any(|pair| is_apart(&pair[0], &pair[1]))
}

fn grouped(words: &[Cell], continues: impl Fn(&Cell, &Cell) -> bool) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(last) if continues(last, word) => *last = Cell::joined(&[last.clone(), word.clone()]),
            _ => cells.push(word.clone()),
        }
    }
    cells
}

/// The titles of a header line. A caption gives just one.
pub fn titles(line: &Line) -> Vec<Cell> {
    let words = &line.cells;
    let is_unit = |title: &Cell, word: &Cell| {
        word.text.starts_with(['(', '['])
            || title.text.ends_with(',')
            || title.text.matches('(').count() > title.text.matches(')').count()
    };
    let starts_title = |word: &Cell| {
        word.text.starts_with(|first: char| first.is_uppercase() || "№#°′″'\"".contains(first))
            || matches!(Phrase::of(&word.text).words[..], [Word::Symbol(_) | Word::Known(C::Sigma | C::Increment), ..] if word.text.chars().count() <= 4 && word.text != "у")
    };
    if is_aligned(line)
        && words.iter().any(|word| !word.text.is_ascii() || word.text.contains(char::is_lowercase))
    {
        let by_gaps = grouped(words, |title, word| !is_apart(title, word));
        // `at from to  angle` has one wide gap, and four titles.
        let is_plain = |word: &Cell| Phrase::of(&word.text).any(&[C::Station, C::From, C::To]);
        if !words.windows(2).any(|pair| !is_apart(&pair[0], &pair[1]) && pair.iter().all(is_plain)) {
            return by_gaps;
        }
    }
    let capitals = words.iter().filter(|word| starts_title(word)).count();
    let is_list = || {
        let phrases: Vec<Phrase> = words.iter().map(|word| Phrase::of(&word.text)).collect();
        phrases.iter().all(Phrase::is_telling)
            && phrases[0].any(&[C::Station, C::From, C::Point, C::Name, C::Line, C::Number])
    };
    match capitals {
        0 | 1 if !words.is_empty() && is_list() && (capitals == 0 || words.len() > 2) => {
            grouped(words, is_unit)
        }
        0 | 1 => vec![Cell::joined(words)],
        _ => grouped(words, |title, word| {
            is_unit(title, word) || !starts_title(word) || repeats_quantity(title, word)
        }),
    }
}

/// In “Measured Angle” and «Превышение h» the second word opens no new title.
fn repeats_quantity(title: &Cell, word: &Cell) -> bool {
    let (before, own) = (Phrase::of(&title.text), Phrase::of(&word.text));
    let is_qualifier = |concept: C| {
        [C::Measured, C::Horizontal, C::Slope, C::Vertical, C::Interior, C::Zenith, C::Mean, C::Control]
            .contains(&concept)
    };
    let has_symbol = |concept: C, letters: &str| {
        before.has(concept) && before.symbols().is_empty() && own.has_symbol(letters)
    };
    (before.concepts().next().is_some()
        && before.concepts().all(is_qualifier)
        && own.any(&[C::Angle, C::Distance, C::Value, C::Point]))
        || has_symbol(C::Rise, "h")
        || has_symbol(C::Height, "H")
        || has_symbol(C::Distance, "LSdD")
        || has_symbol(C::Weight, "pP")
        || has_symbol(C::Count, "n")
        || has_symbol(C::Angle, "βα")
}

/// A letter before an angle, with none after it to make a bearing.
fn opens_with_lone_letter(words: &[Cell]) -> bool {
    let is_letter =
        |word: &Cell| word.text.chars().count() == 1 && word.text.chars().all(char::is_alphabetic);
    matches!(words, [first, .., last] if is_letter(first) && !last.text.ends_with(char::is_alphabetic))
}

fn gap(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.start.max(b.start).saturating_sub(a.end.min(b.end))
}

/// Header rows with a cell for each title of the fullest one, by their places in the line.
pub fn aligned_titles(rows: &[Vec<Cell>]) -> Vec<Vec<Cell>> {
    let mut columns: Vec<Range<usize>> = Vec::new();
    let mut fullest_first: Vec<&Vec<Cell>> = rows.iter().collect();
    fullest_first.order_by_key(|row| usize::MAX - row.len());
    for (rank, row) in fullest_first.into_iter().enumerate() {
        let own = row.iter().map(|title| title.span.clone());
        let new: Vec<Range<usize>> =
            own.filter(|span| rank == 0 || columns.iter().all(|column| gap(column, span) > 2)).collect();
        columns.extend(new);
    }
    columns.order_by_key(|column| column.start);
    let over = |row: &Vec<Cell>, column: &Range<usize>| {
        let nearest = row.iter().min_by_key(|title| gap(&title.span, column));
        let is_its_own = |title: &&Cell| {
            let own = gap(&title.span, column);
            own == 0 || own <= 2 && columns.iter().all(|other| gap(&title.span, other) >= own)
        };
        Cell { span: column.clone(), ..nearest.filter(is_its_own).cloned().unwrap_or_default() }
    };
    rows.iter().map(|row| columns.iter().map(|column| over(row, column)).collect()).collect()
}

/// A row without a header: its words, with those joined that can only be one cell.
pub fn cells(line: &Line) -> Vec<Cell> {
    let is_dash = |text: &str| text.chars().all(is_minus);
    grouped(&line.cells, |cell, word| {
        let joined = format!("{} {}", cell.text, word.text);
        let is_prefix = cell.text.chars().all(|letter| letter.is_alphabetic() || letter == '.')
            && (Phrase::of(&cell.text).any(&[C::Benchmark, C::Point]) || cell.text.to_lowercase() == "пп");
        let opens_bearing = content::is_quadrant(&cell.text) && word.text.contains('°');
        !is_apart(cell, word)
            && ((content::is_angle(&cell.text) && content::is_angle(&joined))
                || (content::is_value_like(&cell.text)
                    && (word.text.len() > 1 || word.text == "m" && content::has_decimals(&cell.text))
                    && quantity::is_unit(&word.text))
                || (is_prefix && number::ordinal(&word.text).is_some())
                || opens_bearing
                || is_dash(&word.text)
                || (cell.text.ends_with(is_minus) && !Content::of(&word.text).is_value()))
    })
}

/// What a title allows under it.
pub struct Expected {
    span: Option<Range<usize>>,
    name: bool,
    /// A name there may be a bare number.
    numbered: bool,
    label: bool,
    angle: bool,
    number: bool,
    prose: bool,
    /// A station is left blank under itself.
    may_repeat: bool,
}

impl Expected {
    /// `span` is the title's place, if the rows are aligned with it.
    pub fn under(titles: &[String], span: Option<Range<usize>>) -> Self {
        let heading = headings::combined(titles);
        let [text, number, angle] = [Content::Text, Content::Number, Content::Angle]
            .map(|content| headings::meaning(&heading, content));
        let is_unknown = [text, number, angle] == [None; 3];
        let is_angular = angle.is_some_and(|meaning| {
            meaning.is_angular() || matches!(meaning, Meaning::Value | Meaning::Computed | Meaning::Sigma)
        });
        let is_measured = heading.any(&[C::Measured, C::Value, C::Reading]) && !heading.has(C::Point)
            || LengthUnit::in_phrase(&heading).is_some();
        Self {
            span,
            name: is_unknown || text.is_some() && !(is_measured && (is_angular || number.is_some())),
            numbered: !matches!(
                headings::meaning(&heading, Content::Whole),
                Some(Meaning::Remark | Meaning::Status)
            ),
            label: matches!(text, Some(Meaning::Line | Meaning::Corner)),
            angle: is_unknown
                || is_angular && number.is_none_or(|meaning| Some(meaning) == angle)
                || titles.iter().any(|title| {
                    ["lat", "lon", "шир", "долг"].iter().any(|stem| title.to_lowercase().starts_with(stem))
                }),
            number: is_unknown || number.is_some() || heading.any(&[C::Minutes, C::Seconds]),
            prose: matches!(text, Some(Meaning::Remark | Meaning::Status)),
            may_repeat: matches!(
                text,
                Some(Meaning::At | Meaning::From | Meaning::Number | Meaning::Set | Meaning::Point)
            ),
        }
    }

    /// How unlikely it is that these words are this column's cell. The figures only rank the ways to cut a row:
    /// an empty cell costs 1, and what cannot stand there costs more than any row of empty cells.
    fn cost(&self, words: &[Cell]) -> f64 {
        const WRONG: f64 = 30.0;
        if words.is_empty() {
            return match () {
                () if self.prose => 0.0,
                () if self.span.is_some() || self.may_repeat => 0.9,
                () => 1.0,
            };
        }
        let cell = Cell::joined(words);
        let (extra, content) = ((words.len() - 1) as f64, Content::of(&cell.text));
        let has_value = words.iter().any(|word| Content::of(&word.text).is_value());
        let has_wide_gap = words.windows(2).any(|pair| is_apart(&pair[0], &pair[1]));
        let as_name = match words {
            _ if !self.name => WRONG,
            _ if has_value || !self.numbered && content == Content::Whole => 8.0 + 8.0 * extra,
            _ if self.label && matches!(content, Content::Line | Content::Corner) => 0.0,
            [first, ..] if extra > 0.0 && !first.text.starts_with(char::is_alphabetic) => 4.0 * extra,
            [first, _]
                if Phrase::of(&first.text).any(&[C::Benchmark, C::Point])
                    || first.text.starts_with(char::is_lowercase) =>
            {
                0.3
            }
            _ => 1.3 * extra,
        };
        let as_angle = match content {
            _ if !self.angle => WRONG,
            Content::Angle if words.len() == 2 && !cell.text.contains('°') => 1.5,
            // In `E 29°22′` the letter is a point far more often than a hemisphere.
            Content::Angle if opens_with_lone_letter(words) => 8.0,
            Content::Angle => 0.0,
            Content::Number | Content::Whole if extra == 0.0 => 2.5,
            _ => WRONG,
        };
        let as_number = match () {
            () if !self.number || self.angle && !self.name && words.len() > 1 => WRONG,
            () if has_wide_gap && words.iter().all(|word| content::is_value_like(&word.text)) => WRONG,
            () if Length::parse(&cell.text).is_some() => 0.6 * extra + if self.angle { 2.5 } else { 0.0 },
            () => WRONG,
        };
        let values = words.iter().filter(|word| Content::of(&word.text).is_value()).count() as f64;
        let as_prose =
            if self.prose && !content::is_value_like(&words[0].text) { 0.2 + 8.0 * values } else { WRONG };
        let is_void = content == Content::Empty && extra == 0.0;
        let kind = if is_void { 0.0 } else { as_name.min(as_angle).min(as_number).min(as_prose) };
        let is_torn = has_wide_gap && content != Content::Angle && !self.prose;
        let astray = self.span.as_ref().map_or(0.0, |span| (gap(span, &cell.span) as f64 * 0.4).min(6.0));
        kind + if extra > 0.0 && kind >= WRONG { WRONG * extra } else { 0.0 }
            + astray
            + if is_torn { 6.0 } else { 0.0 }
    }
}

/// A cell for each column, by the cheapest way to deal the words out in order. The words of the network text
/// that may end a row, such as `fixed`, get a further cell.
pub fn dealt(words: &[Cell], columns: &[Expected]) -> Vec<Cell> {
    const MOST_WORDS_IN_CELL: usize = 8;
    let flags = words.iter().rev().take_while(|word| Content::of(&word.text) == Content::Flag).count();
    let (words, flags) =
        words.split_at(words.len() - if columns.iter().any(|column| column.prose) { 0 } else { flags });
    // For each count of columns and of words used up: the least cost, and the words that the last column took.
    let mut best = vec![vec![(f64::INFINITY, 0); words.len() + 1]; columns.len() + 1];
    best[0][0].0 = 0.0;
    for (index, column) in columns.iter().enumerate() {
        let is_last = index + 1 == columns.len();
        for end in 0..=words.len() {
            let most = if is_last { end } else { end.min(MOST_WORDS_IN_CELL) };
            for count in (0..=most).filter(|_| !is_last || end == words.len()) {
                let before = best[index][end - count].0;
                let cost =
                    if before.is_finite() { before + column.cost(&words[end - count..end]) } else { before };
                if cost < best[index + 1][end].0 {
                    best[index + 1][end] = (cost, count);
                }
            }
        }
    }
    let (mut cells, mut end) = (Vec::new(), words.len());
    for row in best[1..].iter().rev() {
        let start = end - row[end].1;
        cells.push(Cell::joined(&words[start..end]));
        end = start;
    }
    cells.reverse();
    cells.extend((!flags.is_empty()).then(|| Cell::joined(flags)));
    cells
}
