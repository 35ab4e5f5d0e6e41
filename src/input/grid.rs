//! A sheet as rows of cells, whatever it came from: text, a clipboard, a workbook or a Word document.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// Blank ones too: a row's line in messages is its place here, from 1.
    pub rows: Vec<Row>,
    /// What the source held that its cells do not show, such as a hidden worksheet.
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// One for each column, merged ones too. A paragraph is one cell.
    pub cells: Vec<Cell>,
    /// It stood outside any table, so spaces or tabs may be all that parts its columns.
    pub is_paragraph: bool,
    /// The first row of a table or of a worksheet.
    pub starts_table: bool,
    pub is_hidden: bool,
    /// On the first row of a worksheet, its name.
    pub worksheet: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cell {
    /// Trimmed, on one line. Empty where another cell covers this one.
    #[serde(skip_serializing_if = "is_default")]
    pub text: String,
    #[serde(skip_serializing_if = "is_default")]
    pub stored: Stored,
    #[serde(skip_serializing_if = "is_default")]
    pub covered: Option<Cover>,
    /// Its column is hidden.
    #[serde(skip_serializing_if = "is_default")]
    pub is_hidden: bool,
}

/// What the source knows of a cell beyond its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stored {
    #[default]
    Text,
    /// The text is the whole stored value with a decimal point, however it was displayed.
    Number,
    /// A spreadsheet holds it as a date, as it does with a typed `1-2`.
    Date,
}

/// Which neighbour a merged cell belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cover {
    Left,
    /// Also for every cell below the first row of a block that is merged both ways.
    Above,
}

/// Most cells of a large sheet are blank, and must stay small on their way between the modules.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Cell {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl Grid {
    /// A line for each row, with tabs between its cells.
    pub fn to_text(&self) -> String {
        let line = |row: &Row| {
            let texts: Vec<&str> = row.cells.iter().map(|cell| cell.text.as_str()).collect();
            texts.join("\t").trim_end_matches('\t').to_owned() + "\n"
        };
        self.rows.iter().map(line).collect()
    }
}
