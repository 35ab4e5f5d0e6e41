//! Reads a whole sheet: its tables by their forms, then its sentences, and then what follows from both.

mod tables;

use crate::diagnostic::Fault;
use crate::input::angle::{self, BareAngle};
use crate::input::grid::Grid;
use crate::input::number;
use crate::input::table::audit;
use crate::input::table::cells::{Fate, Row, Table};
use crate::input::table::choices::{PasteChoices, Question};
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms::{self, TableForm};
use crate::input::table::layout::lines::{self, Line};
use crate::input::table::layout::parts::{self, Part};
use crate::input::table::layout::regions;
use crate::input::table::problem::{Native, Problem};
use crate::input::table::sentences;
use crate::input::table::settle::control;
use crate::input::table::settle::earth;
use crate::input::table::settle::geometry;
use crate::input::table::settle::settings;
use crate::input::table::words::units::LengthUnit;
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::input::text::{self, sheet::SheetRow};
use crate::limits;

/// The network that a paste may go into.
#[derive(Default)]
pub struct Loaded {
    pub text: String,
    pub rows: Vec<SheetRow>,
}

pub struct ReadTable {
    pub table: Table,
    pub form: Option<TableForm>,
    /// It holds values and no names of points, so it is for a figure or for the loaded network.
    pub is_nameless: bool,
    /// The section of its first observation.
    pub section: Option<Section>,
}

pub enum ReadPart {
    Native(Line),
    Sentence(Line, Fate),
    /// Its place in `Sheet::tables`.
    Table(usize),
}

pub struct Sheet {
    pub parts: Vec<ReadPart>,
    pub tables: Vec<ReadTable>,
    pub problem: Problem,
    /// The unit that was taken for angles written as bare numbers.
    pub unit: BareAngle,
}

impl Sheet {
    /// Where angles are bare numbers and the sheet does not say their unit, each unit is tried.
    pub fn read(grid: &Grid, choices: &PasteChoices, loaded: &Loaded) -> Self {
        let parts = parts::cut(&regions::rearranged(lines::of_grid(grid)));
        let native: Vec<&str> = parts
            .iter()
            .filter_map(|part| if let Part::Native(line) = part { Some(line.text.as_str()) } else { None })
            .collect();
        let native = native.join("\n");
        let stated = choices.unit.or(text::stated_angle_unit(&native));
        let in_unit = |unit: BareAngle| {
            let mut sheet = Self::read_in(&parts, &native, choices, loaded, unit);
            grid.warnings.iter().for_each(|warning| sheet.problem.warn(warning.clone()));
            sheet
        };
        let mut sheet = in_unit(stated.unwrap_or_default());
        let rivals = sheet.rival_units();
        let Some(line) = sheet.bare_angle_line().filter(|_| stated.is_none() && !rivals.is_empty()) else {
            return sheet;
        };
        let mut readings: Vec<Self> = rivals.into_iter().map(in_unit).collect();
        let misfits: Vec<Option<f64>> =
            std::iter::once(&sheet).chain(&readings).map(|own| geometry::misfit(&own.problem)).collect();
        match geometry::only_fitting(&misfits, geometry::UNIT_MISFIT) {
            Some(0) => {}
            Some(place) => {
                sheet = readings.swap_remove(place - 1);
                sheet.problem.warn(
                    Fault::AngleUnitFound { angle_unit: crate::diagnostic::catalogue::name_of(sheet.unit) }
                        .at(line),
                );
            }
            None => sheet.problem.questions.push((Question::Unit, Fault::AngleUnitAssumed.at(line))),
        }
        sheet
    }

    fn bare_angles(&self) -> impl Iterator<Item = (usize, &str)> {
        self.tables.iter().flat_map(|ReadTable { table, is_nameless, .. }| {
            let is_bare = move |&column: &usize| {
                let own = &table.columns[column];
                let is_angular = own.meaning.is_angular() || *is_nameless && own.meaning == M::Value;
                is_angular
                    && own.content.is_numeric()
                    && table.parts(column).len() == 1
                    && table.angle_unit(column).is_none()
            };
            (0..table.columns.len())
                .filter(is_bare)
                .flat_map(move |column| table.texts(column).map(move |text| (table.line, text)))
        })
    }

    pub fn bare_angle_line(&self) -> Option<usize> {
        self.bare_angles().next().map(|(line, _)| line)
    }

    /// The units other than degrees that the bare angles could be in.
    fn rival_units(&self) -> Vec<BareAngle> {
        let texts = || self.bare_angles().map(|(_, text)| text);
        let could_be_packed = texts().all(|text| angle::parse(text, BareAngle::Packed).is_ok())
            && texts().any(|text| text.contains(['.', ',']));
        let is_over_a_turn = texts().any(|text| number::parse(text).is_some_and(|size| size > 360.0));
        match (could_be_packed, is_over_a_turn) {
            (false, false) => Vec::new(),
            (true, false) => vec![BareAngle::Packed, BareAngle::Gons],
            (_, true) => vec![BareAngle::Gons],
        }
    }

    fn read_in(
        parts: &[Part],
        native: &str,
        choices: &PasteChoices,
        loaded: &Loaded,
        unit: BareAngle,
    ) -> Self {
        let mut problem = Problem { chosen_side: choices.side, ..Problem::default() };
        let sentences = sentences_of(parts);
        problem.conventions =
            sentences::read_conventions(&sentences.iter().map(String::as_str).collect::<Vec<&str>>());
        let own_rows = text::sheet::rows(native);
        let tables = tables::of_parts(parts, choices, unit, [&own_rows, &loaded.rows], &mut problem);
        let mut sheet = Self { parts: Vec::new(), tables, problem, unit };
        sheet.read_tables(parts);
        sheet.read_sentences(parts);
        sheet
            .tables
            .iter()
            .filter(|read| read.form.is_none() && !read.is_nameless)
            .for_each(|read| read_as_sentences(&read.table, &mut sheet.problem));
        audit::account_for_cells(&mut sheet);
        let Self { problem, .. } = &mut sheet;
        settings::settle(problem);
        earth::settle(problem, [native, &loaded.text]);
        control::settle(problem, &own_rows);
        geometry::settle(problem, choices.mirrored);
        sheet
    }

    /// Lines of network text keep their places among the observations, so that all keep their numbers.
    fn read_tables(&mut self, parts: &[Part]) {
        let problem = &mut self.problem;
        problem.traverses = self.tables.iter().filter(|read| read.form == Some(TableForm::Traverse)).count();
        for turn in 0..=TableForm::Points.turn() {
            let mut tables = self.tables.iter_mut();
            for part in parts {
                match part {
                    Part::Native(line) if turn == 0 => problem.native.push(Native {
                        line: line.number,
                        text: line.text.clone(),
                        after: problem.measured.len(),
                        is_in_section: !line.is_blank() && !text::is_setting(&line.text),
                    }),
                    Part::Table(_) => {
                        let Some(read) =
                            tables.next().filter(|read| read.form.is_some_and(|form| form.turn() == turn))
                        else {
                            continue;
                        };
                        read_table(read, problem);
                    }
                    _ => {}
                }
            }
        }
        let Problem { known, measured, listed, .. } = problem;
        measured
            .iter()
            .flat_map(|own| &own.names)
            .chain(listed.iter().map(|own| &own.name))
            .for_each(|name| known.add(name));
    }

    fn read_sentences(&mut self, parts: &[Part]) {
        if self.problem.measured.is_empty() && !self.problem.has_sections() {
            let sentences = sentences_of(parts);
            sentences
                .iter()
                .flat_map(|text| sentences::names_in(text))
                .for_each(|name| self.problem.known.add(&name));
            let speaks_of_plan = |text: &String| {
                text.contains('=') && Phrase::of(text).has_symbol("XxYy") || text.contains('°')
            };
            self.problem.is_told_in_plan = sentences.iter().any(speaks_of_plan)
                || self.problem.listed.iter().any(|listed| listed.position.is_some());
        }
        let (mut tables, mut lead): (usize, Option<String>) = (0, None);
        for part in parts {
            self.parts.push(match part {
                Part::Native(line) => ReadPart::Native(line.clone()),
                Part::Table(_) => {
                    let table = &self.tables[tables].table;
                    let titles = table
                        .columns
                        .iter()
                        .flat_map(|column| &column.titles)
                        .filter(|_| !table.header.is_empty());
                    for title in titles.filter(|title| !title.ends_with(headings::without_statement(title))) {
                        sentences::read(title, table.line, None, &mut self.problem);
                    }
                    (tables, lead) = (tables + 1, None);
                    ReadPart::Table(tables - 1)
                }
                Part::Sentence(line) => {
                    let text = line.sentence();
                    let mut fate = sentences::read(&text, line.number, lead.as_deref(), &mut self.problem);
                    if line.is_hidden && fate == Fate::Used {
                        self.problem.warn(Fault::HiddenRow.at(line.number));
                    }
                    if tables == 0 && self.problem.title.is_none() && settings::could_be_title(&text) {
                        self.problem.title = Some(text.clone());
                        fate = if fate == Fate::Caption { Fate::Heading } else { fate };
                    }
                    lead =
                        if text.contains(|letter: char| letter.is_ascii_digit()) { lead } else { Some(text) };
                    ReadPart::Sentence(line.clone(), fate)
                }
            });
        }
    }
}

fn sentences_of(parts: &[Part]) -> Vec<String> {
    parts
        .iter()
        .filter_map(|part| if let Part::Sentence(line) = part { Some(line.sentence()) } else { None })
        .collect()
}

/// A table of no form may be labels with their values, which read as sentences do. All its rows must, or none is.
fn read_as_sentences(table: &Table, problem: &mut Problem) {
    const MOST_ROWS: usize = 30;
    // A row would be read without its headings.
    let says_more = table.has_titles()
        && table
            .columns
            .iter()
            .any(|column| column.meaning > M::Value || LengthUnit::in_phrase(&column.heading).is_some());
    if table.row_count > MOST_ROWS
        || problem.measured.len() > limits::STUDY_OBSERVATIONS
        || table.has(M::Value) && forms::names_in_row(table) == 2
        || says_more
    {
        return;
    }
    let mut trial = problem.clone();
    let lead = table.captions.last().map(String::as_str);
    let is_read = |row: &Row| {
        let cells: Vec<&str> =
            (0..row.cells.len()).map(|column| row.text(column)).filter(|text| !text.is_empty()).collect();
        sentences::read(&cells.join("  "), row.line, lead, &mut trial) == Fate::Used
    };
    if table.data().all(is_read) {
        table.data().for_each(|row| row.mark_rest(Fate::Used));
        *problem = trial;
    }
}

fn read_table(read: &mut ReadTable, problem: &mut Problem) {
    let table = &read.table;
    // A page of notes has pairs such as “Temperature 18.5”, which look like heights.
    let is_observed = |name: &str| {
        problem.measured.iter().flat_map(|own| &own.names).any(|own| {
            crate::input::table::words::labels::loose(own) == crate::input::table::words::labels::loose(name)
        })
    };
    let is_notes = read.form == Some(TableForm::Points)
        && !table.has_titles()
        && !table.has(M::North)
        && !problem.measured.is_empty()
        && !table.name_columns().into_iter().any(|column| table.texts(column).take(20).any(is_observed));
    if is_notes {
        read.form = None;
        return;
    }
    let first = problem.measured.len();
    read.form.into_iter().for_each(|form| form.read(table, problem));
    let of_points = if table.has(M::North) { Section::Points } else { Section::Heights };
    read.section = problem
        .measured
        .get(first)
        .map(|measured| measured.section)
        .or((read.form == Some(TableForm::Points)).then_some(of_points));
}
