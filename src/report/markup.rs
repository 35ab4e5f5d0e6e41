//! Keeps users' text as text in XML and HTML, and turns formulas into MathML.

use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};

use crate::diagnostic::catalogue::Language;

/// Without a maths font a browser drops the root signs. `fonts/README.md` says what this one holds.
pub const MATH_FONT: &[u8] = include_bytes!("../../fonts/math.woff2");
/// Characters of LaTeX from which a piece of a formula is long enough to end at the next sign.
const PIECE_LENGTH: usize = 30;

pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            other => escaped.push(printable(other)),
        }
    }
    escaped
}

/// XML has no way to hold most control characters, and a terminal would obey them.
pub fn printable(letter: char) -> char {
    if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') { ' ' } else { letter }
}

/// With `comma` for each decimal point, in a language that has one. Tags stay as they are.
pub fn with_decimal_mark(text: &str, language: Language, comma: &str) -> String {
    if language != Language::Ru {
        return text.to_owned();
    }
    let (mut marked, mut is_in_tag) = (String::with_capacity(text.len()), false);
    for (place, letter) in text.char_indices() {
        is_in_tag = (is_in_tag || letter == '<') && letter != '>';
        let is_decimal =
            letter == '.' && !is_in_tag && text[place + 1..].starts_with(|next: char| next.is_ascii_digit());
        if is_decimal { marked += comma } else { marked.push(letter) }
    }
    marked
}

/// For the program's own formulas only, never for a user's text.
fn mathml(latex: &str) -> String {
    let (storage, mut markup) = (Storage::new(), String::new());
    match push_mathml(&mut markup, Parser::new(latex, &storage), RenderConfig::default()) {
        // It writes \mu as the micro sign, which has no italic.
        Ok(()) => markup.replace('µ', "μ"),
        Err(_) => escape(latex),
    }
}

/// A long formula in pieces between which a line may end, cut before signs outside all brackets.
pub fn pieces(latex: &str) -> Vec<&str> {
    let (mut pieces, mut depth, mut start) = (Vec::new(), 0, 0);
    for (place, letter) in latex.char_indices() {
        depth += i32::from("{([".contains(letter)) - i32::from("})]".contains(letter));
        let at_sign = place - start > PIECE_LENGTH
            && [" + ", " - ", " = ", r" \cdot \frac"].iter().any(|sign| latex[place..].starts_with(sign));
        if depth == 0 && (at_sign || latex[place..].starts_with(r"\quad")) {
            pieces.push(&latex[std::mem::replace(&mut start, place)..place]);
        }
    }
    pieces.push(&latex[start..]);
    pieces
}

pub fn wrapping_mathml(latex: &str, language: Language) -> String {
    // After an empty group a sign is spaced as one between two terms.
    let piece = |piece: &str| {
        mathml(&format!(r"\displaystyle {}{piece}", if piece.starts_with(' ') { "{}" } else { "" }))
    };
    with_decimal_mark(
        &pieces(latex).into_iter().map(piece).collect::<Vec<String>>().join("<wbr>"),
        language,
        ",",
    )
}
