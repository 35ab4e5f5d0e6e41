//! Correlations as a network has them, but a measurement may be given by its name.

use super::draft::Draft;
use super::layout::{Layout, Part};
use crate::input::checks;
use crate::input::text::keywords::Section;
use crate::input::text::layout::{self as text_layout, Line, without_padding};
use crate::input::text::{cells, relations};
use crate::limits;

impl Draft {
    pub fn correlate(&mut self, layout: &Layout) {
        for block in &layout.blocks {
            let Part::Shared(section @ (Section::Correlations | Section::CorrelationMatrix)) = block.part
            else {
                continue;
            };
            let number = |word: &cells::Cell| {
                let named = (0..self.model.places.len().min(limits::CORRELATED_BLOCK)).find(|&own| {
                    word.text.starts_with(char::is_alphabetic)
                        && self.model.observation_name(own) == word.text
                });
                named.map_or_else(|| word.text.to_string(), |index| (index + 1).to_string())
            };
            let numbered = |line: &Line| {
                cells::words(&cells::split(without_padding(line.text)).cells)
                    .iter()
                    .map(number)
                    .collect::<Vec<String>>()
                    .join(" ")
            };
            let texts: Vec<String> = block.rows.iter().map(numbered).collect();
            let rows = block.rows.iter().zip(&texts).map(|(line, text)| Line { text, ..*line }).collect();
            let own = text_layout::Block { section, first: None, line: block.line, rows };
            match section {
                Section::Correlations => relations::pairs(&mut self.reader.draft, &own),
                _ => relations::matrix(&mut self.reader.draft, &own),
            }
        }
        for (pair, line) in std::mem::take(&mut self.reader.draft.correlations) {
            match checks::correlation(pair, Some(self.model.places.len())) {
                Some(fault) => self.fault(fault.at(line)),
                None => self.reader.draft.network.correlations.push(pair),
            }
        }
    }
}
