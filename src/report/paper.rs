//! A report as a run of blocks, before it has a format. It is plain data, for it crosses to the second wasm module.

use serde::{Deserialize, Serialize};

use super::step::Step;
use super::table::Table;
use crate::diagnostic::Message;
use crate::diagnostic::catalogue::{self, Language};

/// The step whose table must not be cut into strips, and so gets a page turned on its side.
const WIDE_STEP: &str = "traverse";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Block {
    Heading(String),
    Text(String),
    /// A warning.
    Note(String),
    /// LaTeX.
    Formula(String),
    Table(Table),
    /// On pages of their own, in landscape.
    Wide(Vec<Block>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Paper {
    pub title: String,
    pub language: Language,
    pub picture: Option<Picture>,
    pub blocks: Vec<Block>,
}

/// A drawing in CSS pixels, for a format that has no SVG.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Picture {
    pub size: [f64; 2],
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Mark {
    Lines {
        runs: Vec<Vec<[f64; 2]>>,
        width: f64,
        colour: [u8; 3],
    },
    Area {
        corners: Vec<[f64; 2]>,
        opacity: f64,
        colour: [u8; 3],
    },
    /// `anchor` is the part of its width that lies left of `at`.
    Label {
        text: String,
        at: [f64; 2],
        size: f64,
        anchor: f64,
        colour: [u8; 3],
    },
}

impl Paper {
    pub fn new(title: &str, language: Language) -> Self {
        let title = if title.is_empty() { catalogue::text("report", language) } else { title };
        Self { title: title.to_owned(), language, picture: None, blocks: Vec::new() }
    }

    pub fn add_notes(&mut self, notes: &[Message]) {
        self.blocks.extend(notes.iter().map(|note| Block::Note(note.message.clone())));
    }

    pub fn add_tables(&mut self, tables: Vec<Table>) {
        self.blocks.extend(table_blocks(tables));
    }

    pub fn add_steps(&mut self, steps: &[Step]) {
        for (index, step) in steps.iter().enumerate() {
            let mut blocks =
                vec![Block::Heading(format!("{}. {}", index + 1, step.title)), Block::Text(step.why.clone())];
            blocks.extend(step.formulas.iter().cloned().map(Block::Formula));
            if !step.formulas.is_empty() && !step.worked.is_empty() {
                blocks.push(Block::Text(catalogue::text("with-numbers", self.language).to_owned()));
            }
            blocks.extend(step.worked.iter().cloned().map(Block::Formula));
            blocks.extend(table_blocks(step.tables_under_heading()));
            self.blocks.extend(if step.id == WIDE_STEP { vec![Block::Wide(blocks)] } else { blocks });
        }
    }
}

/// Paper has nothing to point at, so the traces stay behind.
fn table_blocks(mut tables: Vec<Table>) -> impl Iterator<Item = Block> {
    tables.iter_mut().flat_map(|table| &mut table.rows).flatten().for_each(|cell| cell.trace = None);
    tables.into_iter().filter(|table| !table.rows.is_empty()).map(Block::Table)
}
