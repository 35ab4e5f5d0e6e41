//! Looks the words of a heading or a caption up in `locales/vocabulary.json`.
//!
//! There each concept has its English and its Russian words. `stem*` matches any ending, and `two_words` a phrase.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use crate::input::angle::{self, Mark};
use crate::input::table::words::concept::Concept;
use crate::sorting::Sorting;

#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    Known(Concept),
    /// One letter, such as the h of a height difference. Its case matters.
    Symbol(char),
    Digits(String),
    Unknown(String),
}

#[derive(Default)]
struct Vocabulary {
    whole: HashMap<String, Concept>,
    stems: HashMap<String, Concept>,
    /// By their first letter, the longest first.
    phrases: HashMap<char, Vec<(Vec<String>, Concept)>>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let entries: BTreeMap<Concept, [String; 2]> =
        serde_json::from_str(include_str!("../../../../locales/vocabulary.json"))
            .expect("the vocabulary is valid JSON");
    let mut vocabulary = Vocabulary::default();
    for (&concept, languages) in &entries {
        for word in languages.iter().flat_map(|words| words.split(' ')) {
            if word.contains('_') {
                let alike = vocabulary.phrases.entry(word.chars().next().unwrap_or('_')).or_default();
                alike.push((word.split('_').map(str::to_owned).collect(), concept));
            } else if let Some(stem) = word.strip_suffix('*') {
                vocabulary.stems.insert(stem.to_owned(), concept);
            } else {
                vocabulary.whole.insert(word.to_owned(), concept);
            }
        }
    }
    vocabulary
        .phrases
        .values_mut()
        .for_each(|alike| alike.order_by_key(|(words, _)| usize::MAX - words.len()));
    vocabulary
});

/// No word of the vocabulary is longer, so a stem is never looked for past this many letters.
const LONGEST_STEM: usize = 16;
/// Letters that take a subscript, as in hпр, mβ, ΔX and Cxy.
const SUBSCRIPTED: &str = "hHmMsSσΔδ∆dDβαxXyYzZvVfCcKkQqLlΣrρ";

fn plain(word: &str) -> String {
    word.to_lowercase().replace('ё', "е")
}

fn lookup(word: &str) -> Option<Concept> {
    // Σ and σ differ only by their case.
    if let Some(&concept) = VOCABULARY.whole.get(word) {
        return Some(concept);
    }
    let word = plain(word);
    let by_stem = || {
        let ends: Vec<usize> =
            word.char_indices().take(LONGEST_STEM).map(|(place, letter)| place + letter.len_utf8()).collect();
        ends.into_iter().rev().find_map(|end| VOCABULARY.stems.get(&word[..end]))
    };
    VOCABULARY.whole.get(&word).or_else(by_stem).copied()
}

/// The Latin or Greek symbol that a letter is typed for.
pub fn symbol(letter: char) -> Option<char> {
    const TWINS: [(char, char); 11] = [
        ('Х', 'X'),
        ('х', 'x'),
        ('У', 'Y'),
        ('у', 'y'),
        ('Н', 'H'),
        ('Р', 'P'),
        ('р', 'p'),
        ('Е', 'E'),
        ('Д', 'D'),
        ('ß', 'β'),
        ('ɑ', 'α'),
    ];
    let is_symbol = letter.is_ascii_alphabetic() || "αβνθ".contains(letter);
    TWINS.iter().find(|twin| twin.0 == letter).map(|twin| twin.1).or(is_symbol.then_some(letter))
}

/// Latin, Greek and Cyrillic letters lie in blocks of their own.
fn alphabet(letter: char) -> u32 {
    u32::from(letter) >> 8
}

/// One word, or a symbol and its subscripts.
pub fn words_of(word: &str) -> Vec<Word> {
    let mut letters = word.chars();
    let Some(first) = letters.next() else { return Vec::new() };
    if word.len() > 4 * LONGEST_STEM {
        return vec![Word::Unknown(word.to_owned())];
    }
    let rest = letters.as_str();
    if first.is_ascii_digit() && lookup(word).is_none() {
        return vec![Word::Digits(word.to_owned())];
    }
    if word.len() > 1 && word.bytes().all(|letter| b"IV".contains(&letter)) {
        return vec![Word::Digits(word.to_owned())];
    }
    let alone = |letter: char| {
        let known = || lookup(letter.encode_utf8(&mut [0; 4])).map(Word::Known);
        symbol(letter).filter(|&symbol| symbol != 'a').map(Word::Symbol).or_else(known)
    };
    let whole = match word {
        _ if rest.is_empty() => alone(first),
        // In capitals it is the intermediate sight.
        "IS" => Some(Word::Known(Concept::Intermediate)),
        _ => lookup(word).map(Word::Known),
    };
    let subscripted = || {
        // The index in Pi and Li says only that there are several.
        if rest == "i" && "pPnLlSsdDβ".contains(first) {
            return Some(vec![Word::Symbol(first)]);
        }
        // «βл» and «βпр» are the left and the right angle, though «hпр» is the forward run.
        if let ("β", Some(side)) =
            (&word[..first.len_utf8()], ["л", "п", "пр"].iter().position(|&side| side == rest))
        {
            return Some(vec![
                Word::Symbol('β'),
                Word::Known(if side == 0 { Concept::Left } else { Concept::Right }),
            ]);
        }
        let head = alone(first).filter(|_| SUBSCRIPTED.contains(symbol(first).unwrap_or(first)))?;
        let is_axes = rest.chars().count() <= 2 && rest.chars().all(|letter| "xyzneuXYZNEU".contains(letter));
        let tail: Vec<Word> = match rest.chars().collect::<Vec<char>>()[..] {
            _ if is_axes => rest.chars().map(Word::Symbol).collect(),
            [only] if only.is_lowercase() && first.is_uppercase() && only.is_ascii() && only != 'h' => {
                return None;
            }
            [only] => vec![alone(only)?],
            ['Δ' | '∆' | 'd', axis] => vec![Word::Known(Concept::Increment), Word::Symbol(symbol(axis)?)],
            // No word changes its alphabet after the first letter, so whatever follows is a subscript.
            [second, ..] if alphabet(second) != alphabet(first) || "ΣΔσ".contains(first) => words_of(rest),
            _ => vec![Word::Known(lookup(rest).filter(|&concept| concept != Concept::Filler)?)],
        };
        Some([vec![head], tail].concat())
    };
    whole.map(|word| vec![word]).or_else(subscripted).unwrap_or_else(|| vec![Word::Unknown(word.to_owned())])
}

/// The phrase that these pieces begin with, and how many of them it takes.
pub fn phrase_at<'a>(pieces: impl Iterator<Item = &'a str>) -> Option<(Concept, usize)> {
    const LONGEST_PHRASE: usize = 4;
    let pieces: Vec<String> = pieces.take(LONGEST_PHRASE + 1).map(plain).collect();
    let fits = |(pattern, piece): (&String, &String)| {
        pattern.strip_suffix('*').map_or(pattern == piece, |stem| piece.starts_with(stem))
    };
    // “Angle right” is turned to the right, but “angle, right-hand” lies on the right, which is the opposite.
    let tears_a_side = |words: &[String]| pieces.get(words.len()).is_some_and(|next| next == "hand");
    let begins = |words: &[String]| {
        words.len() <= pieces.len() && words.iter().zip(&pieces).all(fits) && !tears_a_side(words)
    };
    let alike = VOCABULARY.phrases.get(&pieces.first()?.chars().next()?)?;
    alike.iter().find(|(words, _)| begins(words)).map(|(words, concept)| (*concept, words.len()))
}

/// Runs of letters, runs of digits, and the marks that mean something.
fn pieces(text: &str) -> Vec<String> {
    let text = text.replace("''", "″").replace("′′", "″").replace("m2", "m²").replace("м2", "м²");
    let mut pieces: Vec<String> = Vec::new();
    let mut previous = ' ';
    for letter in text.chars() {
        let mark = match angle::mark(letter.encode_utf8(&mut [0; 4])) {
            Some(Mark::Part(place)) if !"oоd".contains(letter) => Some(['°', '′', '″'][place]),
            _ => "№#±²√∑∆".contains(letter).then_some(letter),
        };
        let continues = (letter.is_alphabetic() && previous.is_alphabetic())
            || (letter.is_ascii_digit() && previous.is_ascii_digit())
            || (previous == '2' && "cCсС".contains(letter) && pieces.last().is_some_and(|last| last == "2"));
        match (mark, pieces.last_mut()) {
            (Some(mark), _) => pieces.push(mark.into()),
            (None, Some(last)) if continues => last.push(letter),
            _ if letter.is_alphabetic() || letter.is_ascii_digit() => pieces.push(letter.into()),
            _ => {}
        }
        previous = if mark.is_some() { ' ' } else { letter };
    }
    pieces
}

/// A heading or a caption, word by word.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    pub words: Vec<Word>,
}

impl Phrase {
    pub fn of(text: &str) -> Self {
        // A word that a narrow cell broke in two, as in «Дирек- ционный», is known only when whole.
        let whole = Self::read(text);
        if whole.unknown().next().is_none() || !text.contains(['-', '\u{ad}']) {
            return whole;
        }
        let mended = Self::read(&text.replace("- ", "").replace(['-', '\u{ad}'], ""));
        if mended.unknown().next().is_none() { mended } else { whole }
    }

    fn read(text: &str) -> Self {
        let pieces = pieces(text);
        let (mut words, mut place) = (Vec::new(), 0);
        while let Some(piece) = pieces.get(place) {
            let phrase = phrase_at(pieces[place..].iter().map(String::as_str));
            match phrase {
                Some((concept, _)) => words.push(Word::Known(concept)),
                // First it is the symbol of an error, and later the metre.
                None if piece == "m" && place > 0 => words.push(Word::Known(Concept::Metres)),
                None => words.extend(words_of(piece)),
            }
            place += phrase.map_or(1, |(_, length)| length);
        }
        Self { words }
    }

    pub fn concepts(&self) -> impl Iterator<Item = Concept> + '_ {
        self.words.iter().filter_map(|word| match word {
            Word::Known(concept) if *concept != Concept::Filler => Some(*concept),
            _ => None,
        })
    }

    pub fn has(&self, concept: Concept) -> bool {
        self.words.contains(&Word::Known(concept))
    }

    pub fn any(&self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|&concept| self.has(concept))
    }

    pub fn place(&self, concept: Concept) -> Option<usize> {
        self.words.iter().position(|word| *word == Word::Known(concept))
    }

    pub fn symbols(&self) -> String {
        let symbol = |word: &Word| if let Word::Symbol(letter) = word { Some(*letter) } else { None };
        self.words.iter().filter_map(symbol).collect()
    }

    pub fn has_symbol(&self, letters: &str) -> bool {
        self.symbols().contains(|letter| letters.contains(letter))
    }

    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.words
            .iter()
            .filter_map(|word| if let Word::Unknown(text) = word { Some(text.as_str()) } else { None })
    }

    /// Whether any word of it says something.
    pub fn is_telling(&self) -> bool {
        self.concepts().next().is_some() || !self.symbols().is_empty()
    }
}
