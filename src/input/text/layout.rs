//! The first look at a text: which lines are settings, section names and rows.

use super::cells::{self, Split};
use super::directive;
use super::keywords::{Directive, Section, Tolerance, is_caption_word};
use crate::diagnostic::{Diagnostic, Fault};
use crate::input::classes::Class;
use crate::input::typed::Part;
use crate::input::{centring, earth, names, number};
use crate::network::units::LengthUnit;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
}

/// Consecutive rows of one section.
pub struct Block<'a> {
    pub section: Section,
    /// The number in the section's name: the first observation of a correlation matrix.
    pub first: Option<usize>,
    /// The line of the section's name.
    pub line: usize,
    pub rows: Vec<Line<'a>>,
}

#[derive(Default)]
pub struct Layout<'a> {
    pub directives: Vec<(usize, Directive, String)>,
    pub blocks: Vec<Block<'a>>,
    pub faults: Vec<Diagnostic>,
}

fn is_padding(letter: char) -> bool {
    cells::is_blank(letter) || "\";,|".contains(letter)
}

/// Without the empty cells and the quote that a spreadsheet may put before a line.
pub fn without_padding(line: &str) -> &str {
    line.trim_start_matches(is_padding)
}

fn first_word(line: &str) -> &str {
    without_padding(line).split(is_padding).next().unwrap_or("")
}

/// The setting that one line is, with its argument.
pub fn directive_in(line: &str) -> Option<(Directive, String)> {
    Directive::named(first_word(line))?;
    survey(line).directives.pop().map(|(_, directive, argument)| (directive, argument))
}

pub fn survey(text: &str) -> Layout<'_> {
    survey_lines(cells::lines(text).enumerate().map(|(index, (_, text))| Line { number: index + 1, text }))
}

pub fn survey_lines<'a>(lines: impl Iterator<Item = Line<'a>>) -> Layout<'a> {
    let mut layout = Layout::default();
    let mut strays: Vec<Line> = Vec::new();
    // Under a misspelt section name every row would be a fault of its own.
    let mut lost = false;
    let mut named: Option<Section> = None;
    for line in lines {
        let text = line.text;
        let start = without_padding(text);
        if start.is_empty()
            || start.chars().all(|letter| "-=_+|:;, \t".contains(letter))
            || text.strip_prefix("```").is_some_and(|language| language.chars().all(char::is_alphabetic))
            || text.eq_ignore_ascii_case("sep=;")
            || text.eq_ignore_ascii_case("sep=,")
        {
            continue;
        }
        // Most lines are rows, told by a short first word and a digit, and need no closer look yet.
        let first_word = first_word(text);
        let is_plain_row = !start.starts_with(['[', '#'])
            && Directive::named(first_word).is_none()
            && !is_caption_word(first_word)
            && start
                .split('#')
                .next()
                .is_some_and(|data| data.contains(|letter: char| letter.is_ascii_digit()));
        if !is_plain_row {
            let split = cells::split(text);
            let sentence = split.sentence();
            let in_functions =
                layout.blocks.last().is_some_and(|block| block.section.has_formulas()) && text.contains('=');
            let is_quoted_name = split.filled().next().is_some_and(|cell| {
                cell.quoted
                    && split.delimiter.is_none()
                    && (split.cells.len() > 1 || named.is_some_and(Section::lists_points))
            });
            if split.is_empty() || (is_caption_word(first_word) && !is_quoted_name && !in_functions) {
                continue;
            } else if let Some(name) = sentence
                .strip_prefix('[')
                .filter(|name| !is_quoted_name || Section::named(name.trim_end_matches(']')).is_some())
            {
                named = layout.open_section(name, line);
                lost = named.is_none();
                continue;
            } else if let Some(directive) =
                Directive::named(first_word).filter(|_| !is_quoted_name && !in_functions)
                && (layout.blocks.is_empty()
                    || !is_row_of_namesake(directive, &argument(directive, text, &split, first_word)))
            {
                layout.directives.push((
                    line.number,
                    directive,
                    argument(directive, text, &split, first_word),
                ));
                continue;
            }
        }
        match layout.blocks.last_mut() {
            _ if lost => {}
            Some(block) => block.rows.push(line),
            None => strays.push(line),
        }
    }
    layout.report(&strays);
    layout
}

/// Stored texts may have a point called Class or Projection without quotes, for such words were free at first.
fn is_row_of_namesake(directive: Directive, argument: &str) -> bool {
    match directive {
        Directive::Class => Class::named(argument).is_err(),
        Directive::Tolerance => {
            let (name, _) = directive::split_value(argument);
            Tolerance::named(name).is_none()
        }
        Directive::Centring => centring::parse(argument).is_err(),
        Directive::Projection => earth::projection(argument, LengthUnit::Metres).is_err(),
        Directive::Coordinates => earth::is_geocentric(argument).is_err(),
        Directive::Refraction => earth::refraction(argument).is_err(),
        Directive::Distances => earth::distances(argument).is_err(),
        Directive::Estimate => earth::parameters(argument).is_err(),
        _ => false,
    }
}

fn argument(directive: Directive, text: &str, split: &Split, keyword: &str) -> String {
    let filled: Vec<&cells::Cell> = split.filled().collect();
    let sentence = match filled[..] {
        // A title keeps its own commas and spacing.
        [first, .., last] if directive == Directive::Title && !filled.iter().any(|cell| cell.quoted) => {
            text[first.span.start..last.span.end].to_owned()
        }
        _ => split.sentence(),
    };
    sentence
        .strip_prefix(keyword)
        .unwrap_or(&sentence)
        .trim_start_matches(|letter| cells::is_blank(letter) || ";,|".contains(letter))
        .to_owned()
}

impl<'a> Layout<'a> {
    fn open_section(&mut self, bracketed: &str, line: Line) -> Option<Section> {
        let name = bracketed.strip_suffix(']').unwrap_or(bracketed).trim();
        let numbered = name.rsplit_once(' ').and_then(|(name, first)| Some((name, number::ordinal(first)?)));
        let section = match numbered {
            Some((name, _)) => Section::named(name).filter(|&section| section == Section::CorrelationMatrix),
            None => Section::named(name),
        };
        match section {
            Some(section) => self.blocks.push(Block {
                section,
                first: numbered.map(|parts| parts.1),
                line: line.number,
                rows: Vec::new(),
            }),
            None => {
                let nearest =
                    names::nearest(name, Section::all_names().chain(Part::all_names())).unwrap_or("");
                self.faults.push(
                    Fault::UnknownSection { name: name.to_string(), nearest: nearest.to_string() }
                        .at(line.number),
                );
            }
        }
        section
    }

    fn report(&mut self, strays: &[Line]) {
        for line in strays.iter().take(if self.blocks.is_empty() { 1 } else { 20 }) {
            self.faults.push(stray_fault(&cells::split(line.text).sentence()).at(line.number));
        }
    }
}

/// For a line that stands in no section, and may be a misspelt setting.
pub fn stray_fault(sentence: &str) -> Diagnostic {
    let word = sentence.split(' ').next().unwrap_or("").to_lowercase();
    let near = Directive::all_names()
        .find(|name| word.len() > 3 && word.len() < 40 && strsim::osa_distance(name, &word) <= 2);
    match near {
        Some(near) => {
            Diagnostic::from(Fault::UnknownKeyword { name: word.to_string(), nearest: near.to_string() })
        }
        None => Diagnostic::from(Fault::OutsideSection { value: sentence.to_string() }),
    }
}
