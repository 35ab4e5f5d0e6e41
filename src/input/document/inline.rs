//! Formatted runs as plain text: what raised, struck-out and Symbol-font text means, in every kind of document.

use crate::diagnostic::{Diagnostic, Fault};
use crate::network::unicode;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub level: Level,
    pub font: Font,
    pub is_struck: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Subscripts too, for they are joined to their letter.
    #[default]
    Base,
    Raised,
    /// Moved up without being a superscript. That makes a degree sign, but is also mere alignment.
    Nudged,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Font {
    #[default]
    Text,
    Symbol,
    Wingdings,
}

impl Font {
    pub fn named(name: &str) -> Self {
        match name.trim().trim_matches(['"', '\'']).to_lowercase().as_str() {
            "symbol" | "symbol mt" | "symbolmt" | "symbolps" | "euclid symbol" => Self::Symbol,
            "wingdings" => Self::Wingdings,
            _ => Self::Text,
        }
    }

    /// The character that this font draws for a code. Word moves such codes to U+F020…U+F0FF.
    fn glyph(self, letter: char) -> char {
        /// Adobe's Symbol encoding from 0x20 and from 0xA0. Pieces of tall brackets are given as whole ones.
        const LOWER_HALF: &str =
            " !∀#∃%&∋()*+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιφκλμνοπθρστυϖωξψζ{|}~";
        const UPPER_HALF: &str =
            " ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…|—↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊⟨®©™Σ((([[[{{{| ⟩∫∫∫∫)))]]]}}}";
        let code = match letter as usize {
            code @ 0xf020..=0xf0ff => code - 0xf000,
            code @ (0x21..=0x7e | 0xa1..=0xff) if self != Self::Text => code,
            _ => return letter,
        };
        match (self, code) {
            (Self::Wingdings, 0xe0 | 0xe8) => Some('→'),
            (Self::Wingdings, _) => Some('•'),
            (_, 0xa0..) => UPPER_HALF.chars().nth(code - 0xa0),
            _ => LOWER_HALF.chars().nth(code - 0x20),
        }
        .unwrap_or(letter)
    }
}

/// What a line held that its text does not show.
#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    Struck(String),
    Footnote(String),
    Picture,
    Uncalculated,
}

impl Remark {
    /// The bytes that it takes, near enough.
    pub fn size(&self) -> usize {
        match self {
            Self::Struck(text) | Self::Footnote(text) => size_of::<Self>() + text.len(),
            Self::Picture | Self::Uncalculated => 1,
        }
    }

    pub fn to_warning(&self) -> Diagnostic {
        match self {
            Self::Struck(text) => Diagnostic::from(Fault::StruckText { text: text.to_string() }),
            Self::Footnote(mark) => Diagnostic::from(Fault::FootnoteMark { mark: mark.to_string() }),
            Self::Picture => Diagnostic::from(Fault::UnreadPicture),
            Self::Uncalculated => Diagnostic::from(Fault::UncalculatedFormula),
        }
    }
}

/// A finished line: trimmed and normalised, with its tabs and runs of spaces.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub text: String,
    pub remarks: Vec<Remark>,
}

impl Text {
    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.remarks.is_empty()
    }

    /// As a cell holds it, with single spaces.
    pub fn collapsed(&self) -> String {
        if !self.text.contains([' ', '\t']) {
            return self.text.clone();
        }
        let words: Vec<&str> = self.text.split([' ', '\t']).filter(|word| !word.is_empty()).collect();
        words.join(" ")
    }
}

struct Run {
    text: String,
    level: Level,
}

#[derive(Default)]
pub struct Line {
    runs: Vec<Run>,
    remarks: Vec<Remark>,
    is_striking: bool,
}

impl Line {
    pub fn of(text: &str, style: Style) -> Text {
        let mut line = Self::default();
        line.push(text, style);
        line.finish()
    }

    pub fn push(&mut self, text: &str, style: Style) {
        let letters = text.chars().filter(|&letter| !is_invisible(letter));
        let text: String = if style.font == Font::Text && is_plain(text) {
            text.to_owned()
        } else {
            letters.map(|letter| style.font.glyph(letter)).collect()
        };
        if text.is_empty() {
            return;
        }
        if style.is_struck && !text.trim().is_empty() {
            match self.remarks.last_mut() {
                Some(Remark::Struck(struck)) if self.is_striking => *struck += &text,
                _ => self.remarks.push(Remark::Struck(text)),
            }
            self.is_striking = true;
            return;
        }
        self.is_striking = false;
        match self.runs.last_mut() {
            Some(last) if last.level == style.level => last.text += &text,
            _ => self.runs.push(Run { text, level: style.level }),
        }
    }

    pub fn push_plain(&mut self, text: &str) {
        self.push(text, Style::default());
    }

    pub fn push_picture(&mut self) {
        self.remarks.push(Remark::Picture);
    }

    pub fn last_letter(&self) -> Option<char> {
        self.runs.last()?.text.chars().next_back()
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.remarks.is_empty()
    }

    pub fn finish(self) -> Text {
        let Self { runs, mut remarks, .. } = self;
        let mut text = String::new();
        for (index, run) in runs.iter().enumerate() {
            let mark = run.text.trim();
            if run.level == Level::Base || mark.is_empty() {
                text += &run.text;
                continue;
            }
            let after = runs.get(index + 1).map_or("", |next| next.text.as_str());
            let meaning = match run.level {
                Level::Nudged if is_degree(mark) && ends_with_digit(&text) => Raised::Text("°".into()),
                Level::Nudged => Raised::Text(run.text.clone()),
                _ => raised(tail(&text), mark, after),
            };
            match meaning {
                Raised::Text(meant) => text += &meant,
                Raised::Footnote => {}
                Raised::LikelyFootnote => remarks.push(Remark::Footnote(mark.to_owned())),
            }
            if run.text.ends_with(char::is_whitespace) {
                text.push(' ');
            }
        }
        Text { text: normalised(&text), remarks }
    }
}

enum Raised {
    Text(String),
    Footnote,
    /// It follows a value or a name, of which it might be a part, so leaving it out is said.
    LikelyFootnote,
}

/// Enough of a line's end to hold an angle or a unit, so that a long line is not searched again for each run.
fn tail(text: &str) -> &str {
    const LETTERS: usize = 16;
    text.char_indices().nth_back(LETTERS).map_or(text, |(start, _)| &text[start..])
}

fn raised(before: &str, mark: &str, after: &str) -> Raised {
    /// Units of angle and of time, and the endings of ordinals.
    const SUFFIXES: [&str; 17] =
        ["g", "c", "cc", "с", "сс", "d", "h", "m", "s", "st", "nd", "rd", "th", "й", "я", "е", "го"];
    let before = before.trim_end();
    let word = &before[before.trim_end_matches(char::is_alphabetic).len()..];
    let precedes_digit = after.starts_with(|letter: char| letter.is_ascii_digit());
    if word == "N" && matches!(mark, "o" | "о") {
        return Raised::Text("o".into());
    }
    if let Some(sign) = angle_sign(mark).or_else(|| improvised_prime(before, mark, precedes_digit)) {
        return Raised::Text(sign.into());
    }
    if before.is_empty() {
        // A footnote's own text begins with its mark.
        let begins_note = after.trim_start().starts_with(char::is_alphabetic) && is_note_mark(mark);
        return if begins_note { Raised::Footnote } else { Raised::Text(mark.into()) };
    }
    // Without its mark, the digits on either side would run into one number.
    let parts_digits = ends_with_digit(before) && precedes_digit;
    if let Some(power) = superscript(mark).filter(|_| parts_digits || is_power(before, word, mark)) {
        return Raised::Text(power);
    }
    let follows_value = ends_with_digit(before) || before.ends_with(is_angle_sign);
    let is_letter_mark = follows_value && mark.chars().count() == 1 && mark.starts_with(char::is_alphabetic);
    if parts_digits || SUFFIXES.contains(&mark) || !(is_note_mark(mark) || is_letter_mark) {
        Raised::Text(mark.into())
    } else if follows_value || (1..=2).contains(&word.chars().count()) {
        Raised::LikelyFootnote
    } else {
        Raised::Footnote
    }
}

/// What a superscript of an equation means. It is never a footnote.
pub fn exponent(mark: &str) -> String {
    angle_sign(mark).map(str::to_owned).or_else(|| superscript(mark)).unwrap_or_else(|| mark.to_owned())
}

fn is_degree(mark: &str) -> bool {
    matches!(mark, "0" | "o" | "O" | "о" | "О" | "ο" | "°" | "º" | "˚" | "∘" | "◦" | "○")
}

fn is_angle_sign(letter: char) -> bool {
    "°′″'\"’”´ʹʺ`".contains(letter)
}

fn angle_sign(mark: &str) -> Option<&str> {
    match mark {
        _ if is_degree(mark) => Some("°"),
        "/" | "|" => Some("′"),
        "//" | "||" | "′′" => Some("″"),
        _ => mark.chars().all(is_angle_sign).then_some(mark),
    }
}

/// Typists without a prime raise an I or a 1, as in 45⁰30¹15¹¹.
fn improvised_prime(before: &str, mark: &str, precedes_digit: bool) -> Option<&'static str> {
    let stem = before.trim_end_matches(|letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ','));
    match (stem.trim_end().chars().next_back().filter(|_| ends_with_digit(before))?, mark) {
        ('°', "I" | "l") => Some("′"),
        ('°', "1") if precedes_digit => Some("′"),
        ('′', "II" | "ll" | "11") => Some("″"),
        _ => None,
    }
}

fn is_power(before: &str, word: &str, mark: &str) -> bool {
    let in_number = |letter: char| letter.is_ascii_digit() || matches!(letter, '.' | ',');
    let is_ten = before.strip_suffix("10").is_some_and(|stem| !stem.ends_with(in_number));
    // Units and symbols are short; a longer word takes a footnote.
    let is_symbol = (1..=2).contains(&word.chars().count()) || matches!(word, "sec" | "сек");
    let is_bracketed_unit = before.strip_suffix(')').is_some_and(|stem| stem.ends_with(is_angle_sign));
    is_ten
        || mark.starts_with(['-', '−', '–'])
        || ((is_symbol || is_bracketed_unit) && matches!(mark, "2" | "3"))
}

fn superscript(mark: &str) -> Option<String> {
    let raise = |letter: char| match letter {
        '-' | '−' | '–' => Some('⁻'),
        '+' => Some('⁺'),
        _ => "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(letter.to_digit(10)? as usize),
    };
    mark.chars().map(raise).collect()
}

/// Such as `4`, `1)`, `[2]`, `[a]`, `1,2` and `**`.
fn is_note_mark(mark: &str) -> bool {
    let is_bracketed = mark.starts_with('[') || mark.ends_with(')');
    is_bracketed || mark.chars().all(|letter| letter.is_ascii_digit() || "*†‡§, ".contains(letter))
}

fn ends_with_digit(text: &str) -> bool {
    text.ends_with(|letter: char| letter.is_ascii_digit())
}

fn is_invisible(letter: char) -> bool {
    (letter.is_control() && !letter.is_whitespace())
        || matches!(letter, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(letter, '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{fffc}')
}

/// Most cells are, and then no letter of them needs a look.
fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

fn normalised(text: &str) -> String {
    if is_plain(text) {
        return text.trim().to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.trim().chars().peekable();
    while let Some(letter) = letters.next() {
        let groups_digits = ends_with_digit(&plain) && letters.peek().is_some_and(char::is_ascii_digit);
        match letter {
            '\t' => plain.push(letter),
            // A fixed space between digits tells a thousand from two columns.
            '\u{a0}' | '\u{2009}' | '\u{202f}' if groups_digits => plain.push(letter),
            _ if letter.is_whitespace() => plain.push(' '),
            '\u{2010}' | '\u{2011}' => plain.push('-'),
            // The italic and bold alphabets of equations.
            '\u{1d400}'..='\u{1d7ff}' | 'ℎ' => plain += &unicode::unstyled(&letter.to_string()),
            _ => plain.push(letter),
        }
    }
    unicode::composed(&plain)
}
