//! Tells the sorts of line apart: network text, headers, prose, sums and data.

use crate::input::grid::Cover;
use crate::input::number;
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning;
use crate::input::table::layout::lines::{Cell, Line, Parting};
use crate::input::table::layout::spaced;
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::{self, Content, has_decimals};
use crate::input::table::words::vocabulary::{Phrase, Word};
use crate::input::text::keywords::{Flag, Section};

/// A longer cell is prose.
const LONGEST_HEADING: usize = 90;

/// A line such as `[angles]`, even a misspelt one; `[pvv]` and `[h] = 1.2` are sums.
pub fn opens_section(line: &Line) -> bool {
    let sentence = line.sentence();
    let name = sentence.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    name.is_some_and(|name| Section::named(name).is_some() || name.chars().count() > 4 && !name.contains(']'))
}

/// What only a program that copied the text put there.
pub fn is_wrapping(line: &Line) -> bool {
    line.text.starts_with("```") || ["sep=;", "sep=,"].iter().any(|hint| line.text.eq_ignore_ascii_case(hint))
}

/// Everything that a heading could mean, over whatever cells.
fn possible_meanings(text: &str) -> Vec<Meaning> {
    let heading = Phrase::of(text);
    // `P1` is a point, though P is a weight.
    if text.ends_with(|last: char| last.is_ascii_digit())
        && heading.concepts().next().is_none()
        && !heading.has_symbol("hβ")
    {
        return Vec::new();
    }
    let contents = [Content::Text, Content::Number, Content::Angle, Content::Whole];
    contents.into_iter().filter_map(|content| headings::meaning(&heading, content)).collect()
}

/// The cells of a line as titles.
pub fn titles(line: &Line) -> Vec<Cell> {
    if line.parting == Parting::Spaces { spaced::titles(line) } else { line.cells.clone() }
}

/// Commas and double spaces cut a sentence into what could pass for titles.
fn is_sentence(line: &Line) -> bool {
    const VERBS: [&str; 10] = ["is", "are", "was", "were", "have", "has", "были", "был", "приведены", "даны"];
    let sentence = line.sentence();
    let words: Vec<&str> = sentence.split_whitespace().collect();
    let is_ended = words
        .last()
        .is_some_and(|last| last.ends_with([':', '?']) || last.ends_with('.') && last.chars().count() > 6);
    let is_cut_by_chance = matches!(line.parting, Parting::Spaces | Parting::Delimiter(',' | ';'));
    is_cut_by_chance && words.len() > 3 && (is_ended || words.iter().any(|word| VERBS.contains(word)))
}

/// `SE` and `TAB` name a line and an angle, whatever words they spell.
fn is_lettered(label: &str) -> bool {
    (2..=3).contains(&label.len())
        && label.bytes().all(|letter| letter.is_ascii_uppercase())
        && label != "SUM"
}

/// A line that names columns. Among rows of data it must be `surely` one, for points may be called X, Y and H.
pub fn is_header(line: &Line, surely: bool) -> bool {
    let could_be_title = |cell: &Cell| {
        !content::is_value_like(&cell.text)
            && !has_decimals(&cell.text)
            && cell.text.chars().count() <= LONGEST_HEADING
            || (line.parting == Parting::Spaces
                && number::ordinal(&cell.text).is_some_and(|count| count < 10)
                && !surely)
    };
    if !line.filled().all(could_be_title)
        || Phrase::of(line.first()).has(C::Caption)
            && line.parting != Parting::Cells
            && line.parting != Parting::Delimiter('\t')
    {
        return false;
    }
    if is_sentence(line) {
        return false;
    }
    let titles: Vec<Cell> = titles(line).into_iter().filter(Cell::is_filled).collect();
    let meanings: Vec<Vec<Meaning>> = titles.iter().map(|title| possible_meanings(&title.text)).collect();
    let known = meanings.iter().filter(|meanings| !meanings.is_empty()).count();
    let has_measure = meanings.iter().flatten().any(|meaning| meaning.is_measure());
    let could_be_name = |title: &Cell| {
        title.text.chars().count() == 1 && title.text != "№"
            || Flag::parse(&title.text).is_some()
            || title.text.ends_with(|last: char| last.is_ascii_digit())
    };
    let is_tabular = matches!(line.parting, Parting::Cells | Parting::Delimiter('\t' | '|'));
    match surely {
        _ if titles.len() < 2 => false,
        true => {
            known >= 2
                && 2 * known >= titles.len()
                && (has_measure || known > 2)
                && !titles.iter().all(could_be_name)
        }
        false if is_tabular => known >= 1,
        false => known >= 2 && 2 * known >= titles.len(),
    }
}

/// A further row of a header: units, `° ′ ″`, or the parts of a merged heading.
pub fn is_subheader(line: &Line) -> bool {
    const SYMBOLS: &str = "XYZHNEUxyzhdDSLlpnmMsβαrivRF";
    let titles: Vec<Cell> = titles(line);
    let filled = || titles.iter().filter(|cell| cell.is_filled());
    let is_under_merged = line.cells.iter().any(|cell| cell.covered == Some(Cover::Above));
    let is_numeral = |cell: &Cell| {
        number::ordinal(&cell.text).is_some_and(|count| count < 13)
            || cell.text.chars().all(|letter| "IV".contains(letter))
    };
    let is_indented = titles.first().is_some_and(|first| !first.is_filled());
    if filled().any(|cell| {
        (content::is_value_like(&cell.text) || has_decimals(&cell.text)) && !(is_indented && is_numeral(cell))
    }) {
        return false;
    }
    let is_worded = |cell: &&Cell| {
        let phrase = Phrase::of(&cell.text);
        let is_numbered_name = phrase.words.iter().any(|word| matches!(word, Word::Digits(_)))
            && !phrase.any(&[C::Set, C::Face]);
        phrase.concepts().next().is_some() && !is_numbered_name || cell.text == "m"
    };
    let is_symbol = |cell: &&Cell| {
        let phrase = Phrase::of(&cell.text);
        phrase.words.iter().all(|word| matches!(word, Word::Symbol(letter) if SYMBOLS.contains(*letter)))
    };
    let (count, worded) = (filled().count(), filled().filter(is_worded).count());
    let symbols = filled()
        .filter(|cell| !is_worded(cell) && (is_symbol(cell) || is_indented && is_numeral(cell)))
        .count();
    let is_alone = count == 1 && !is_indented;
    count > 0
        && (is_under_merged || !is_alone && 2 * (worded + symbols) > count && (worded > 0 || symbols > 1))
}

/// Textbooks number the columns in a row under the header.
pub fn numbers_columns(line: &Line, titles: usize) -> bool {
    let count = line.filled().count();
    count >= 2
        && 3 * count > 2 * titles
        && line
            .filled()
            .enumerate()
            .all(|(place, cell)| number::ordinal(cell.text.trim_start_matches('(')) == Some(place + 1))
}

/// Whether a row that begins with this is a sum or a mean of those above it.
pub fn is_sum_label(label: &str) -> bool {
    let phrase = Phrase::of(label);
    phrase.has(C::Sum)
        || label.starts_with('[')
        || (phrase.any(&[C::Correction, C::Mean]) && phrase.unknown().next().is_none())
}

/// Sums, misclosures and checks under a table.
pub fn is_sum(line: &Line) -> bool {
    let label = line.first();
    let phrase = Phrase::of(label);
    let is_misclosure = matches!(phrase.words[..], [Word::Symbol('f'), Word::Symbol(_) | Word::Known(_), ..]);
    let last = line
        .filled()
        .last()
        .filter(|last| last.text.chars().count() > 3 && last.text.chars().all(char::is_alphabetic));
    let is_labelled =
        is_sum_label(label) || is_misclosure || last.is_some_and(|last| Phrase::of(&last.text).has(C::Sum));
    is_labelled
        && !line.opens_with_name
        && !is_lettered(label)
        && line.filled().count() > 1
        && !phrase.has(C::Sigma)
        && label.chars().count() < 40
        && !line.filled().any(|cell| Phrase::of(&cell.text).has(C::Sigma))
}

fn reads_as_prose(text: &str) -> bool {
    let is_value = |word: &&str| has_decimals(word) || word.contains('°');
    let words: Vec<&str> = text
        .split([' ', '\t', ';', '|'])
        .flat_map(|part| part.split(", "))
        .filter(|word| !word.is_empty())
        .collect();
    let leading: Vec<&str> = words.iter().copied().take_while(|word| !is_value(word)).collect();
    let is_small_word = |word: &&&str| {
        word.starts_with(char::is_lowercase)
            && !word.contains(|letter: char| letter.is_ascii_digit())
            && (word.chars().count() > 3 || Phrase::of(word).any(&[C::Filler, C::Station]))
            && Flag::parse(word).is_none()
    };
    let opening = Phrase::of(&leading[..leading.len().min(2)].join(" "));
    let has_label =
        leading.iter().any(|word| word.ends_with(':') && Phrase::of(word).concepts().next().is_some());
    let is_numbered_caption = words.len() <= 4
        && !words.iter().any(is_value)
        && matches!(opening.words.first(), Some(Word::Known(concept)) if ![C::Point, C::Benchmark, C::Filler, C::North, C::East].contains(concept))
        && words.iter().filter(|word| content::is_value_like(word)).count() < 2;
    let has_equation = words.iter().any(|word| word.contains('=') && Flag::parse(word).is_none());
    let small_words = leading.iter().filter(is_small_word).count();
    let is_ended = words.len() > 3 && text.ends_with('.') && small_words > 0;
    let is_aside = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(|inside| !inside.contains(')') && inside.contains(char::is_alphabetic));
    small_words >= 2
        || is_ended
        || is_aside
        || opening.any(&[C::Caption, C::Sigma, C::Tolerance, C::Class])
        || has_label
        || has_equation
        || is_numbered_caption
}

/// More words than whole numbers, and no other figure.
fn is_mostly_words(line: &Line) -> bool {
    let words = line
        .filled()
        .filter(|cell| cell.text.chars().filter(|letter| letter.is_alphabetic()).count() > 3)
        .count();
    let figures = || line.filled().filter(|cell| content::is_value_like(&cell.text));
    words > figures().count() && figures().all(|cell| !Content::of(&cell.text).is_value())
}

/// A sentence, or a label with its value beside it. `in_table` says that a header stands above it.
pub fn is_prose(line: &Line, in_table: bool) -> bool {
    let label = line.first();
    let phrase = Phrase::of(label);
    let is_first_column = line.cells.first().is_some_and(Cell::is_filled);
    let is_statement = phrase.any(&[C::Sigma, C::Tolerance, C::Class, C::Caption])
        || matches!(phrase.words[..], [Word::Symbol('m'), Word::Symbol(_), ..])
        || label.contains('=')
            && (is_first_column || !in_table || phrase.has_symbol("f") || phrase.has(C::Sum));
    let names_quantity =
        phrase.any(&[C::Azimuth, C::Rhumb, C::Height, C::Coordinates, C::Angle, C::Distance])
            && phrase.words.len() > 1
            || (line.filled().count() <= 3
                && phrase.words.len() > 1
                && matches!(phrase.words[0], Word::Symbol('α' | 'X' | 'Y' | 'x' | 'y'))
                && line.filled().filter(|cell| content::is_value_like(&cell.text)).count() == 1);
    match line.parting {
        _ if line.opens_with_name => false,
        _ if in_table && is_lettered(label) && line.parting != Parting::Spaces && line.has_values() => false,
        _ if is_statement || (names_quantity && !in_table && !is_labelled_value(label)) => true,
        _ if line.filled().count() == 1 && in_table && !is_first_column && content::is_value_like(label) => {
            false
        }
        Parting::Spaces if in_table => reads_as_prose(&line.sentence()),
        Parting::Spaces => {
            reads_as_prose(&line.sentence())
                || is_mostly_words(line)
                || line.text.contains('(') && !line.text.contains("  ")
        }
        Parting::Delimiter(',' | ';') if !in_table && label.contains(": ") => true,
        Parting::Delimiter(',' | ';')
            if !in_table
                && line.text.contains(' ')
                && !line.text.contains(";;")
                && !line.text.contains(",,") =>
        {
            reads_as_prose(&line.sentence()) || line.text.contains('(') && line.text.contains(", ")
        }
        _ => label.split(' ').count() > 3 && reads_as_prose(label),
    }
}

/// “Angle ABC” and «угол 1-2-3» name a row.
fn is_labelled_value(label: &str) -> bool {
    label.split_once(' ').is_some_and(|(word, rest)| {
        ["angle", "угол"].contains(&word.to_lowercase().as_str()) && rest.split(' ').count() == 1
    })
}

/// A row that holds only the name of a point, as the ends of a traverse do.
pub fn is_lone_name(line: &Line) -> bool {
    const LONGEST_NAME: usize = 24;
    let text = line.sentence();
    let phrase = Phrase::of(&text);
    let is_naming = |concept: C| {
        [C::Point, C::Benchmark, C::North, C::East, C::Approximate, C::Metres, C::Control].contains(&concept)
    };
    let has_number = text.contains(|letter: char| letter.is_ascii_digit());
    text.chars().count() <= LONGEST_NAME
        && text.split(' ').count() <= 3
        && !text.ends_with([':', '.'])
        && (line.opens_with_name
            || phrase.concepts().next().is_none()
            || has_number && phrase.concepts().all(is_naming)
            || text.chars().count() <= 3)
}
