//! The first look at a typed model: which lines are settings, section names and rows.

use crate::diagnostic::{Diagnostic, Fault};
use crate::expression::is_name;
use crate::input::names;
use crate::input::text::keywords::{Directive, Section, lookup};
use crate::input::text::layout::{Line, directive_in, stray_fault, without_padding};
use crate::input::text::{cells, is_setting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Measurements,
    Data,
    Series,
    Pairs,
    Unknowns,
    /// One that a network has too.
    Shared(Section),
}

/// The first of each list is the one that is written.
const PARTS: [(Part, &[&str]); 5] = [
    (Part::Measurements, &["measurements", "измерения"]),
    (Part::Data, &["data", "данные"]),
    (Part::Series, &["series", "ряд", "ряд-измерений"]),
    (Part::Pairs, &["pairs", "double-measurements", "двойные-измерения", "пары"]),
    (Part::Unknowns, &["unknowns", "parameters", "неизвестные", "параметры"]),
];
const SHARED: [Section; 4] =
    [Section::Equations, Section::Functions, Section::Correlations, Section::CorrelationMatrix];

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Shared(section) => section.name(),
            _ => PARTS.iter().find(|(part, _)| *part == self).map_or("", |(_, names)| names[0]),
        }
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        PARTS.iter().flat_map(|(_, names)| *names).copied()
    }

    pub(super) fn shape_fault(self) -> Diagnostic {
        Fault::RowShape { shape: self.name() }.into()
    }
}

pub struct Block<'a> {
    pub part: Part,
    pub line: usize,
    /// Without their comments.
    pub rows: Vec<Line<'a>>,
}

#[derive(Default)]
pub struct Layout<'a> {
    pub directives: Vec<(usize, Directive, String)>,
    pub blocks: Vec<Block<'a>>,
    pub faults: Vec<Diagnostic>,
}

impl<'a> Layout<'a> {
    pub fn rows_of(&self, part: Part) -> impl Iterator<Item = Line<'a>> + '_ {
        self.blocks.iter().filter(move |block| block.part == part).flat_map(|block| &block.rows).copied()
    }
}

fn heading(line: &str) -> Option<&str> {
    Some(without_padding(line).strip_prefix('[')?.split(']').next()?.trim())
}

/// Whether a text has a section that only a typed model has.
pub fn is_typed(text: &str) -> bool {
    let starts_line =
        |place: usize| without_padding(text[..place].rsplit(['\n', '\r']).next().unwrap_or("")).is_empty();
    let names_part = |place: usize| {
        let start: String = text[place + 1..].chars().take(30).collect();
        start.split_once(']').is_some_and(|(name, _)| lookup(&PARTS, name.trim()).is_some())
    };
    text.match_indices('[').any(|(place, _)| names_part(place) && starts_line(place))
}

/// Within a section the word of a setting may be a name, as in `scale = 1.0002 ± 0.0001`.
fn setting_in(line: &str, block: Option<&Block>) -> Option<(Directive, String)> {
    let (directive, argument) = directive_in(line)?;
    let Some(block) = block else { return Some((directive, argument)) };
    let is_header = block.part == Part::Data && block.rows.is_empty();
    let is_meant = match directive {
        Directive::Sigma => {
            let mut words = argument.split([' ', '=', ',']).filter(|word| !word.is_empty());
            words.next().is_some_and(is_name)
                && words.any(|word| word.starts_with(|first: char| first.is_ascii_digit()))
        }
        Directive::Title => !is_header && !line.contains('='),
        Directive::Scale | Directive::Unit | Directive::Confidence | Directive::Format => is_setting(line),
        _ => false,
    };
    is_meant.then_some((directive, argument))
}

pub fn survey(text: &str) -> Layout<'_> {
    let mut layout = Layout::default();
    // Under a misspelt section name every row would be a fault of its own.
    let mut is_lost = false;
    for (index, (_, whole)) in cells::lines(text).enumerate() {
        let line = Line { number: index + 1, text: &whole[..cells::mask(whole).len()] };
        if line.text.starts_with("```")
            || line.text.chars().all(|own| cells::is_blank(own) || "-=_+|:;,".contains(own))
        {
            continue;
        }
        if let Some(name) = heading(line.text) {
            let part = part_named(name).map_err(|fault| layout.faults.push(fault.at(line.number)));
            layout.blocks.extend(part.map(|part| Block { part, line: line.number, rows: Vec::new() }));
            is_lost = part.is_err();
        } else if let Some((directive, argument)) = setting_in(line.text, layout.blocks.last()) {
            layout.directives.push((line.number, directive, argument));
        } else if let Some(block) = layout.blocks.last_mut() {
            block.rows.extend((!is_lost).then_some(line));
        } else if !is_lost && layout.faults.len() < 20 {
            layout.faults.push(stray_fault(&cells::split(line.text).sentence()).at(line.number));
        }
    }
    layout
}

fn part_named(name: &str) -> Result<Part, Fault> {
    match (lookup(&PARTS, name), Section::named(name)) {
        (Some(part), _) => Ok(part),
        (None, Some(section)) if SHARED.contains(&section) => Ok(Part::Shared(section)),
        (None, Some(_)) => Err(Fault::NetworkInModel { name: name.into() }),
        (None, None) => {
            let nearest = names::nearest(name, Part::all_names().chain(Section::all_names())).unwrap_or("");
            Err(Fault::UnknownSection { name: name.into(), nearest: nearest.into() })
        }
    }
}
