//! The user's corrections to a reading, and the questions that a sheet can raise.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::diagnostic::catalogue::Language;
use crate::input::angle::BareAngle;
use crate::input::instrument::Pointings;
use crate::input::table::columns::meaning::{Column, Meaning};
use crate::input::table::paste::figures::Figure;
use crate::input::text::keywords::Section;

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct PasteChoices {
    /// For the first table; `tables` can say more.
    pub columns: Option<Vec<Column>>,
    /// For the first table too.
    pub section: Option<Section>,
    pub unit: Option<BareAngle>,
    pub figure: Option<Figure>,
    /// `at from to` for each angle of the figure.
    pub numbering: Option<Vec<[String; 3]>>,
    /// Put the values into the loaded network by number, however far they are from its own.
    pub by_number: bool,
    /// Of the angles of traverses, whatever the sheet says.
    pub side: Option<Side>,
    /// Of a figure whose angles are named in no one sense: whether it is the second of its two mirror images.
    pub mirrored: Option<bool>,
    /// One for each table, in the order of `Paste::parts`.
    pub tables: Vec<TableChoices>,
    /// Open it as a new problem, even if it could go into the loaded one.
    pub as_new: bool,
    /// For an instrument's file.
    pub pointings: Pointings,
    pub language: Language,
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct TableChoices {
    /// The meaning of every column, or nothing.
    pub columns: Vec<Meaning>,
    pub section: Option<Section>,
    /// Places among the table's rows, from 0.
    pub skipped_rows: Vec<usize>,
    pub cells: Vec<CellChoice>,
    /// `columns` come from `PasteChoices::columns`, and the table has to refine them.
    #[serde(skip)]
    pub is_coarse: bool,
}

/// A cell retyped.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct CellChoice {
    pub row: usize,
    pub column: usize,
    pub text: String,
}

/// The side of the way along a traverse on which its angles lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// Clockwise from the back point to the forward one.
    Left,
    Right,
}

impl Side {
    pub(super) fn other(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    /// A column has data, and what it is could not be told.
    Columns,
    Section,
    Unit,
    Figure,
    /// Left or right angles.
    Side,
    /// Which of two mirror images.
    Mirror,
    /// Which of `models`: the table can be no part of a network.
    Model,
}
