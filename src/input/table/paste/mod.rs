//! A paste over the loaded network: a whole sheet opens as a new problem, and a single table goes into the
//! loaded one. What is ambiguous gets a question.

pub mod figures;
mod instrument;
mod merge;
mod models;
mod nameless;
pub mod review;

use serde::Serialize;
use tsify::Tsify;

use self::instrument::InstrumentReading;
use self::review::ReviewPart;
use crate::diagnostic::{Diagnostic, Failure, Fault, Message, Result, translate_all};
use crate::input::angle::BareAngle;
use crate::input::grid::Grid;
use crate::input::table::choices::{PasteChoices, Question, Side};
use crate::input::table::columns::kinds;
use crate::input::table::columns::meaning::Column;
use crate::input::table::paste::figures::Figure;
use crate::input::table::problem::Problem;
use crate::input::table::sheet::{Loaded, Sheet};
use crate::input::table::transcript;
use crate::input::text::edit::{self, Edit};
use crate::input::text::keywords::Section;
use crate::input::text::{self, layout, sheet};
use crate::input::typed::offers::ModelOffer;
use crate::input::{self, Format, Input, Source, typed};
use crate::sorting::Sorting;

const PREVIEW_ROWS: usize = 12;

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
    /// Lines are those of the paste, here and in `warnings`.
    pub faults: Vec<Message>,
    /// What was passed over or assumed, and could matter.
    pub warnings: Vec<Message>,
    /// The sheet as it was read; nothing for network text.
    pub parts: Vec<ReviewPart>,
    /// Of the first table, like the fields down to `sections`.
    pub titles: Vec<String>,
    pub columns: Vec<Column>,
    /// The first few rows.
    pub rows: Vec<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub section: Option<Section>,
    /// The sections that the columns could be.
    pub sections: Vec<Section>,
    /// Of all the tables.
    pub row_count: usize,
    /// The angles are bare numbers, so their unit matters.
    pub bare_angles: bool,
    /// The unit that they were read in.
    pub unit: BareAngle,
    /// It has a traverse, whose angles are on one side or the other.
    pub has_sides: bool,
    /// The side that they were taken on, if all were taken on one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
    /// Its figure and the mirror image of it fit alike.
    pub has_mirror_image: bool,
    pub figures: Vec<FigureOffer>,
    /// The numbers exist in the loaded network.
    pub fits_loaded: bool,
    /// What a table of bare numbers could be besides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<ModelOffer>,
    /// One of those is likelier than `text`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_likely_model: bool,
    /// How an instrument's file was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instrument: Option<InstrumentReading>,
}

pub fn paste(loaded: &str, pasted: &str, choices: &PasteChoices) -> Result<Paste> {
    paste_input(loaded, Input::Text(pasted), choices)
}

/// Text, clipboard HTML or the bytes of a file.
pub fn paste_input(loaded: &str, pasted: Input, choices: &PasteChoices) -> Result<Paste> {
    let (source, warning) = Source::of(pasted)?;
    let (typed_over, loaded) = (
        Some(loaded).filter(|own| typed::is_typed(own)),
        input::editing::as_network_text(loaded).unwrap_or_default(),
    );
    let whole =
        |text: String, effect: Effect| Paste { text: Some(text), effect: Some(effect), ..Paste::default() };
    let mut paste = match (source, typed_over) {
        (Source::Text(text), _) if input::format_of(&text) != Format::Text || typed::is_typed(&text) => {
            whole(text.into_owned(), Effect::Network)
        }
        (Source::Text(text), Some(model)) if !choices.as_new && has_only_formulas(&text) => {
            whole(format!("{}\n\n{text}", model.trim_end()), Effect::Section)
        }
        (Source::Text(text), _) => of_network_text(&loaded, &text, choices)
            .or_else(|failure| models::offered(|| Err(failure), &text, &loaded, choices.language))?,
        (Source::Instrument(text, format), _) => instrument::read(text, format, choices)?,
        (Source::Sheet(grid), _) => {
            let read = || of_grid(&grid, loaded.clone(), choices);
            models::offered(read, &grid.to_text(), &loaded, choices.language)?
        }
    };
    paste.warnings.extend(warning.map(|warning| warning.translate(choices.language)));
    Ok(paste)
}

fn has_only_formulas(text: &str) -> bool {
    let blocks = layout::survey(text).blocks;
    !blocks.is_empty() && blocks.iter().all(|block| block.section.has_formulas())
}

fn of_grid(grid: &Grid, loaded: String, choices: &PasteChoices) -> Result<Paste> {
    // The names and kinds of the loaded network help to read a table for it, and would mislead a whole sheet.
    let alone = Sheet::read(grid, choices, &Loaded::default());
    if loaded.is_empty() || choices.as_new || is_whole(&alone) {
        return of_sheet(alone, &Loaded::default(), choices);
    }
    let loaded = Loaded { rows: sheet::rows(&loaded), text: loaded };
    of_sheet(Sheet::read(grid, choices, &loaded), &loaded, choices)
}

fn of_network_text(loaded: &str, pasted: &str, choices: &PasteChoices) -> Result<Paste> {
    let layout = layout::survey(pasted);
    let sections: Vec<Section> = layout.blocks.iter().map(|block| block.section).collect();
    let has_observations = sections.iter().any(|section| section.kind().is_some());
    let stands_alone = sections.iter().any(|section| section.lists_points()) || !layout.directives.is_empty();
    let (text, effect) = match () {
        () if sections.is_empty() => {
            return Err(layout.faults.first().cloned().unwrap_or(Diagnostic::from(Fault::NoTable)).into());
        }
        () if choices.as_new || has_observations && stands_alone => (pasted.to_owned(), Effect::Network),
        () => (merge::whole_sections(loaded, pasted, &sections)?, Effect::Section),
    };
    Ok(Paste { text: Some(text), effect: Some(effect), ..Paste::default() })
}

fn of_sheet(mut sheet: Sheet, loaded: &Loaded, choices: &PasteChoices) -> Result<Paste> {
    if sheet.tables.is_empty() && sheet.problem.is_empty() {
        return Err(Fault::NoTable.into());
    }
    let sides = &sheet.problem.sides;
    let mut paste = Paste {
        row_count: sheet.tables.iter().map(|read| read.table.row_count).sum(),
        bare_angles: sheet.bare_angle_line().is_some(),
        unit: sheet.unit,
        has_sides: !sides.is_empty(),
        side: sides.first().copied().filter(|first| sides.iter().all(|side| side == first)),
        has_mirror_image: sheet.problem.has_mirror_image,
        ..Paste::default()
    };
    let outcome = match () {
        () if !sheet.problem.faults.is_empty() => Failure::check(sheet.problem.faults.clone()),
        () if sheet.tables.iter().any(|read| read.is_nameless) => {
            nameless::paste(&mut sheet, loaded, choices, &mut paste)
        }
        () if !sheet.problem.questions.is_empty() => Ok(()),
        () => place(&mut sheet, loaded, choices, &mut paste),
    };
    paste.faults =
        outcome.err().map_or_else(Vec::new, |failure| translate_all(failure.faults(), choices.language));
    let Problem { questions, warnings, .. } = &mut sheet.problem;
    if let Some(question) = questions.iter().map(|(question, _)| *question).min() {
        (paste.text, paste.question) = (None, Some(question));
    }
    let about_columns = questions.iter().filter(|(question, said)| {
        *question == Question::Columns && matches!(said.fault(), Fault::ColumnIgnored { .. })
    });
    warnings.extend(about_columns.map(|(_, said)| said.clone()));
    warnings.order_by_key(|warning| warning.line);
    paste.warnings = translate_all(warnings, choices.language);
    paste.parts = review::parts(&sheet);
    describe_first_table(&sheet, &mut paste);
    Ok(paste)
}

fn place(sheet: &mut Sheet, loaded: &Loaded, choices: &PasteChoices, paste: &mut Paste) -> Result<()> {
    let is_new = choices.as_new || is_whole(sheet) || is_foreign(&sheet.problem, loaded);
    let problem = &mut sheet.problem;
    let text = match () {
        () if problem.is_empty() => return Err(Fault::NoTable.into()),
        () if is_new => {
            // Read once here, so that a fault is shown on the sheet's own line.
            let lines = transcript::lines(problem);
            match text::read_numbered(&lines) {
                Err(failure) if *failure.first().fault() != Fault::NoObservations => return Err(failure),
                _ => transcript::text(&lines),
            }
        }
        () if problem.measured.is_empty() => {
            let text = match problem.earth.setting.clone() {
                Some(lines) => edit::apply(&loaded.text, &Edit::AddSettings { lines })?,
                None => loaded.text.clone(),
            };
            merge::points(&text, std::mem::take(&mut problem.listed), &mut problem.warnings)?
        }
        () => {
            problem.warnings.retain(|warning| !matches!(warning.fault(), Fault::NamedOnce { .. }));
            merge::observations(&loaded.text, &problem.measured)?
        }
    };
    (paste.text, paste.effect) = (Some(text), Some(if is_new { Effect::Network } else { Effect::Section }));
    Ok(())
}

/// Observations together with control or precisions, or along a route, are a task of their own.
fn is_whole(sheet: &Sheet) -> bool {
    let problem = &sheet.problem;
    let has_control =
        problem.listed.iter().any(|listed| listed.position.is_some() || listed.height.is_some());
    let has_own_text = problem.native.iter().any(|native| !native.text.trim_start().starts_with('#'));
    let is_route = sheet.tables.iter().any(|read| read.form.is_some_and(|form| form.is_route()));
    problem.has_sections()
        || !problem.measured.is_empty()
            && (has_control || has_own_text || is_route || !problem.settings.is_empty())
}

/// Whether observations are of another network than the loaded one: of other points, or heights for a plan.
fn is_foreign(problem: &Problem, loaded: &Loaded) -> bool {
    let sections: Vec<Section> =
        loaded.rows.iter().filter(merge::is_data).filter_map(|row| row.section).collect();
    let names = merge::listed_names(&loaded.rows);
    let known = problem.listed.iter().filter(|listed| names.find(&listed.name).is_some()).count();
    let has_heights = sections.iter().any(|section| {
        matches!(section, Section::Heights | Section::Vectors)
            || section.kind().is_some_and(|kind| kind.axes().end == 3)
    });
    let is_other_sort =
        if problem.is_in_plan() { !sections.contains(&Section::Points) } else { !has_heights };
    let has_observations = sections.iter().any(|section| section.kind().is_some());
    has_observations
        && !problem.measured.is_empty()
        && !names.is_empty()
        && (2 * known < problem.listed.len() || is_other_sort)
}

fn describe_first_table(sheet: &Sheet, paste: &mut Paste) {
    let Some(read) = sheet.tables.first() else { return };
    let (table, columns) = (&read.table, &read.table.columns);
    paste.titles = columns.iter().map(|column| column.title()).collect();
    paste.columns = (0..columns.len())
        .map(|index| Column::of(columns[index].meaning, columns.get(index + 1).map(|next| next.meaning)))
        .collect();
    paste.rows = table
        .data()
        .take(PREVIEW_ROWS)
        .map(|row| row.cells.iter().map(|cell| cell.source.text.clone()).collect())
        .collect();
    paste.section = read.section;
    paste.sections = kinds::offered(table);
}
