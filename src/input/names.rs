//! Looks points up by name, forgiving Cyrillic letters typed for their Latin twins and the reverse.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, Fault};
use crate::network::unicode;

const CYRILLIC: &str = "АВЕКМНОРСТХУІаеорсхуі";
const LATIN: &str = "ABEKMHOPCTXYIaeopcxyi";

/// With each letter and its combining mark as one character: some systems copy й as и and a breve.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { unicode::composed(text).into() }
}

pub fn fold(name: &str) -> String {
    let twin = |letter: char| {
        CYRILLIC.chars().zip(LATIN.chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
    };
    if name.is_ascii() { name.to_owned() } else { unicode::composed(name).chars().map(twin).collect() }
}

/// A name without its case, spaces and dots. Those between digits stay, for 1.1 is not 11.
pub fn loosely(name: &str) -> String {
    let (mut loose, mut gap) = (String::with_capacity(name.len()), None);
    for letter in fold(&composed(name).to_uppercase()).chars() {
        if letter.is_whitespace() || letter == '.' {
            gap = Some(letter);
            continue;
        }
        let between_digits = letter.is_ascii_digit() && loose.ends_with(|last: char| last.is_ascii_digit());
        loose.extend(gap.take().filter(|_| between_digits));
        loose.push(letter);
    }
    loose
}

/// Says that the second of two names is probably the first.
pub fn twins(names: Vec<String>) -> Diagnostic {
    Diagnostic::from(Fault::NameCase {
        right: names[0].to_string(),
        wrong: names[1].to_string(),
        points: names,
    })
}

#[derive(Default)]
pub struct Names {
    exact: HashMap<String, usize>,
    /// `None` where two names look the same.
    folded: HashMap<String, Option<usize>>,
}

impl Names {
    pub fn insert(&mut self, name: &str, index: usize) {
        self.exact.insert(composed(name).into_owned(), index);
        self.folded.entry(fold(name)).and_modify(|only| *only = None).or_insert(Some(index));
    }

    pub fn is_empty(&self) -> bool {
        self.exact.is_empty()
    }

    pub fn exact(&self, name: &str) -> Option<usize> {
        self.exact.get(composed(name).as_ref()).copied()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact(name).or_else(|| *self.folded.get(&fold(name))?)
    }
}

/// The known name that is fewest edits away, case and alphabet aside.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // Bounded, for a wrong file may hold hundreds of long unknown names against 200,000 known ones.
    let plain = |name: &str| fold(&name.chars().take(40).collect::<String>().to_uppercase());
    let wanted = plain(name);
    known.take(3_000).min_by_key(|other| strsim::osa_distance(&wanted, &plain(other)))
}
