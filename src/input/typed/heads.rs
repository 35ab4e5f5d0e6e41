//! The head of a column: its name, its unit, and what the name says that it holds.

use crate::input::quantity;
use crate::input::text::cells::{self, Cell};

const OF_SIGMAS: [&str; 10] = ["σ", "sigma", "m", "mi", "sd", "±", "error", "ско", "скп", "ошибка"];
const OF_WEIGHTS: [&str; 5] = ["p", "pi", "р", "weight", "вес"];

#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    pub name: &'a str,
    pub unit: &'a str,
}

impl<'a> Head<'a> {
    /// Such as `y`, `y, mm` or `y (mm)`.
    pub fn of(text: &'a str) -> Self {
        let (name, unit) = text.split_once([',', '(', '[']).unwrap_or((text, ""));
        Self { name: name.trim(), unit: unit.trim().trim_end_matches([')', ']']) }
    }

    /// In its unit, if that is one of length.
    pub fn metres(self) -> Option<f64> {
        quantity::metres_in(self.unit)
    }

    fn is_among(self, names: &[&str]) -> bool {
        self.name.to_lowercase().split([' ', '_']).next().is_some_and(|first| names.contains(&first))
    }

    pub fn holds_sigmas(self) -> bool {
        self.is_among(&OF_SIGMAS) || self.name.starts_with('σ')
    }

    pub fn holds_weights(self) -> bool {
        self.is_among(&OF_WEIGHTS)
    }
}

/// The heads of a header, and the delimiter between them. Where spaces part them, a comma leads to a unit.
pub fn split(line: &str) -> (Vec<String>, Option<char>) {
    let (split, spaced) = (cells::split(line), cells::split_at(line, None).cells);
    let is_parted = |pair: &[Cell]| !pair[0].text.ends_with(',') && !pair[1].text.starts_with(['(', '[']);
    let is_one = matches!(spaced.as_slice(), [_, unit] if unit.text != "m" && quantity::metres_in(&unit.text).is_some());
    if split.delimiter.is_some_and(|own| own != ',' || !(is_one || spaced.windows(2).any(is_parted))) {
        return (split.filled().map(|cell| cell.text.to_string()).collect(), split.delimiter);
    }
    let mut heads: Vec<String> = Vec::new();
    for word in spaced {
        match heads.last_mut().filter(|last| last.ends_with(',') || word.text.starts_with(['(', '['])) {
            Some(last) => *last += &format!(" {}", word.text),
            None => heads.push(word.text.into_owned()),
        }
    }
    (heads, None)
}
