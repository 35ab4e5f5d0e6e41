//! Tables as people paste them, merged into the network that is loaded. What is ambiguous gets a question.

pub mod columns;
pub mod figures;
mod grid;
mod header;
pub mod html;
mod merge;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use self::columns::{Column, Header};
use self::figures::Figure;
use self::grid::Grid;
use self::merge::Row;
use super::angle::{self, BareAngle};
use super::text::cells::{Cell, Split};
use super::text::keywords::Section;
use super::text::{layout, sheet};
use super::{Format, format_of, names::Names, number};
use crate::catalogue::{self, Language};
use crate::diagnostic::{Diagnostic, Message, Result, translate_all};

const PREVIEW_ROWS: usize = 12;

/// The user's corrections and answers.
#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct PasteChoices {
    pub columns: Option<Vec<Column>>,
    pub section: Option<Section>,
    pub unit: Option<BareAngle>,
    pub figure: Option<Figure>,
    /// `at from to` for each angle of the figure.
    pub numbering: Option<Vec<[String; 3]>>,
    /// Put the values into the loaded network by number, however far they are from its own.
    pub by_number: bool,
    pub language: Language,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    /// A column has data, and what it is could not be told.
    Columns,
    Section,
    Unit,
    Figure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Effect {
    /// The paste is a whole network.
    Network,
    Values,
    Section,
    Figure,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct FigureOffer {
    pub figure: Figure,
    pub numbering: Vec<[String; 3]>,
    /// Network text that draws the figure.
    pub drawing: String,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Paste {
    /// The network text after the paste; absent while there is a question or a fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effect: Option<Effect>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub question: Option<Question>,
    /// Lines are those of the paste.
    pub faults: Vec<Message>,
    pub titles: Vec<String>,
    pub columns: Vec<Column>,
    /// The first few rows.
    pub rows: Vec<Vec<String>>,
    pub row_count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub section: Option<Section>,
    /// The sections that the columns could be.
    pub sections: Vec<Section>,
    /// The angles are bare numbers, so their unit matters.
    pub bare_angles: bool,
    pub figures: Vec<FigureOffer>,
    /// The numbers exist in the loaded network.
    pub fits_loaded: bool,
}

pub fn paste(loaded: &str, pasted: &str, choices: &PasteChoices) -> Result<Paste> {
    super::check_size(pasted.len())?;
    let pasted = if format_of(pasted) == Format::Html { html::to_text(pasted)? } else { pasted.to_owned() };
    let layout = layout::survey(&pasted);
    let lists_points = layout.blocks.iter().any(|block| block.section.lists_points());
    let has_observations = layout.blocks.iter().any(|block| block.section.kind().is_some());
    if format_of(&pasted) != Format::Text
        || (has_observations && (lists_points || !layout.directives.is_empty()))
    {
        return Ok(Paste { text: Some(pasted), effect: Some(Effect::Network), ..Paste::default() });
    }
    let loaded = if format_of(loaded) == Format::Text { loaded } else { "" };
    if layout.blocks.iter().any(|block| block.header.is_none())
        || layout.blocks.len() > 1 && layout.blocks.iter().any(|b| b.section != layout.blocks[0].section)
    {
        let sections: Vec<Section> = layout.blocks.iter().map(|block| block.section).collect();
        return Ok(Paste {
            text: Some(merge::whole_sections(loaded, &pasted, &sections)?),
            effect: Some(Effect::Section),
            ..Paste::default()
        });
    }

    let grid = Grid::read(&pasted);
    if grid.rows.is_empty() || grid.width == 0 {
        return Err(Diagnostic::new("no-table").into());
    }
    let present = sheet::rows(loaded);
    let mut names = Names::default();
    merge::listed(&present).enumerate().for_each(|(index, row)| names.insert(&row.cells[0], index));
    let mut columns =
        choices.columns.clone().unwrap_or_else(|| grid.columns(&|name| names.find(name).is_some()));
    columns.resize(grid.width, Column::Ignore);
    let mut header = Header::with_titles(if grid.titles.len() >= grid.width {
        grid.titles[..grid.width].to_vec()
    } else {
        vec![String::new(); grid.width]
    });
    header.columns = columns;
    let mut paste = Paste {
        titles: header.titles.clone(),
        columns: header.columns.clone(),
        rows: grid.rows.iter().take(PREVIEW_ROWS).map(|row| row.1.clone()).collect(),
        row_count: grid.rows.len(),
        ..Paste::default()
    };
    let is_lost = |column: usize| {
        header.columns[column] == Column::Ignore
            && grid.cells(column).any(|cell| cell.contains(|letter: char| letter.is_ascii_digit()))
    };
    let has_lost_data = choices.columns.is_none() && (0..grid.width).any(is_lost);
    let job = Job { loaded, present: &present, grid: &grid, header, choices };
    let outcome = if job.header.has_names() { job.named(&mut paste) } else { job.numbered(&mut paste) };
    paste.faults =
        outcome.err().map_or_else(Vec::new, |failure| translate_all(failure.faults(), choices.language));
    if has_lost_data {
        (paste.text, paste.question) = (None, Some(Question::Columns));
    }
    Ok(paste)
}

struct Job<'a> {
    loaded: &'a str,
    present: &'a [sheet::SheetRow],
    grid: &'a Grid,
    header: Header,
    choices: &'a PasteChoices,
}

impl Job<'_> {
    fn cells(&self, role: Column) -> Vec<&str> {
        self.header
            .columns
            .iter()
            .position(|&column| column == role)
            .map_or_else(Vec::new, |column| self.grid.cells(column).collect())
    }

    fn looks_angular(&self) -> bool {
        self.header.columns.contains(&Column::Degrees)
            || self.cells(Column::Value).into_iter().any(grid::is_angle)
    }

    /// The rows in the network text's own words, or `None` with a question about their unit.
    fn rows(&self, paste: &mut Paste, header: &Header, section: Section) -> Result<Option<Vec<Row>>> {
        let mut rows = Vec::new();
        let mut station = None;
        for (line, cells) in &self.grid.rows {
            let cells =
                cells.iter().map(|text| Cell { text: text.as_str().into(), ..Cell::default() }).collect();
            let split = Split { cells, delimiter: Some('\t'), end: 0 };
            let fields = header
                .fields(section, &split, station.take().filter(|_| section.name_count() > 1))
                .map_err(|fault| fault.at(*line))?;
            station = fields
                .names
                .first()
                .map(|name| Cell { text: name.text.to_string().into(), ..Cell::default() });
            rows.push(Row::new(*line, &fields));
        }
        let values = || rows.iter().flat_map(|row| &row.values);
        paste.bare_angles = section.is_angular() && values().any(|value| number::parse(value).is_some());
        let could_be_packed = values().all(|value| angle::parse(value, BareAngle::Packed).is_ok())
            && values().any(|value| value.contains(['.', ',']));
        let over_a_turn = values().any(|value| number::parse(value).is_some_and(|bare| bare > 360.0));
        if paste.bare_angles && self.choices.unit.is_none() && (could_be_packed || over_a_turn) {
            paste.question = Some(Question::Unit);
            return Ok(None);
        }
        merge::settle_values(&mut rows, section, self.choices.unit.unwrap_or_default())?;
        Ok(Some(rows))
    }

    fn named(&self, paste: &mut Paste) -> Result<()> {
        use Section::{
            Angles, Azimuths, Coordinates, Directions, Distances, Heights, Levelling, Points, SlopeDistances,
            Vectors, ZenithAngles,
        };
        paste.sections = match self.header.name_count() {
            1 => vec![Points, Heights, Coordinates],
            2 if self.looks_angular() => vec![Directions, Azimuths, ZenithAngles],
            2 => vec![Distances, Levelling, SlopeDistances, Vectors, Directions, Azimuths, ZenithAngles],
            _ => vec![Angles],
        };
        let likely = |section: &&Section| {
            section.is_angular() == self.looks_angular()
                && self.present.iter().any(|row| row.section == Some(**section))
        };
        let only_loaded = match paste.sections.iter().filter(likely).collect::<Vec<_>>()[..] {
            [only] => Some(*only),
            _ => None,
        };
        let has_negative = self
            .cells(Column::Value)
            .into_iter()
            .any(|value| number::parse(value).is_some_and(|value| value < 0.0));
        let inferred =
            self.header.section(self.grid.hint).or(has_negative.then_some(Levelling)).or(only_loaded);
        paste.section = self.choices.section.filter(|section| paste.sections.contains(section)).or(inferred);
        let Some(section) = paste.section else {
            paste.question = Some(Question::Section);
            return Ok(());
        };
        if let Some(rows) = self.rows(paste, &self.header, section)? {
            (paste.text, paste.effect) =
                (Some(merge::section(self.loaded, section, &rows)?), Some(Effect::Section));
        }
        Ok(())
    }

    fn numbered(&self, paste: &mut Paste) -> Result<()> {
        let mut header = self.header.clone();
        let has_values =
            header.columns.iter().any(|column| matches!(column, Column::Value | Column::Degrees));
        let sides: Vec<String> = header
            .columns
            .iter()
            .position(|&column| column == Column::Length && has_values)
            .map_or_else(Vec::new, |column| {
                header.columns[column] = Column::Ignore;
                self.grid.rows.iter().map(|row| row.1[column].clone()).collect()
            });
        let numbers: Option<Vec<usize>> =
            self.cells(Column::Number).into_iter().map(number::ordinal).collect();
        let numbers = numbers.filter(|numbers| numbers.len() == self.grid.rows.len());
        let angular = self.looks_angular().then_some(true).or(self.grid.hint.map(Section::is_angular));
        let targets = merge::targets(self.present, numbers.as_deref(), self.grid.rows.len(), angular)
            .filter(|_| sides.is_empty());
        let section = targets.as_ref().and_then(|targets| targets[0].section).unwrap_or(if has_values {
            Section::Angles
        } else {
            Section::Distances
        });
        paste.fits_loaded = targets.is_some();
        let Some(rows) = self.rows(paste, &header, section)? else { return Ok(()) };

        let in_order = numbers
            .is_none_or(|numbers| numbers.iter().enumerate().all(|(place, &number)| number == place + 1));
        for figure in Figure::fitting(if in_order && section.is_angular() { rows.len() } else { 0 }) {
            let mut sketch = figure.sketch(rows.len());
            if self.choices.figure == Some(figure) {
                sketch.numbering = self
                    .choices
                    .numbering
                    .clone()
                    .filter(|own| own.len() == rows.len())
                    .unwrap_or(sketch.numbering);
                let angles: Vec<String> = rows.iter().map(Row::measurement).collect();
                paste.text = Some(sketch.network(
                    &angles,
                    &sides,
                    catalogue::text("assumed-control", self.choices.language),
                ));
                paste.effect = Some(Effect::Figure);
            }
            paste.figures.push(FigureOffer {
                figure,
                drawing: sketch.drawing(),
                numbering: sketch.numbering,
            });
        }
        match targets {
            _ if paste.text.is_some() => {}
            Some(targets)
                if self.choices.by_number
                    || paste.figures.is_empty()
                    || merge::belongs(self.present, &targets, &rows) =>
            {
                (paste.text, paste.effect) =
                    (Some(merge::values(self.loaded, &targets, &rows)?), Some(Effect::Values));
            }
            _ if paste.figures.is_empty() => {
                return Err(Diagnostic::new("no-figure-fits").with("count", rows.len()).into());
            }
            _ => paste.question = Some(Question::Figure),
        }
        Ok(())
    }
}
