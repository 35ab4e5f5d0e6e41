//! A table of values that names no points. They replace those of the loaded network by number, or become the
//! angles of a usual figure.

use std::collections::{BTreeSet, HashMap};

use crate::diagnostic::catalogue;
use crate::diagnostic::{Failure, Fault, Result};
use crate::input::angle::{self, BareAngle};
use crate::input::number;
use crate::input::table::audit;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::choices::{PasteChoices, Question};
use crate::input::table::columns::kinds;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms;
use crate::input::table::paste::figures::{Figure, Sketch};
use crate::input::table::paste::merge;
use crate::input::table::paste::{Effect, FigureOffer, Paste};
use crate::input::table::sheet::{Loaded, Sheet};
use crate::input::table::transcript::{self, Writer};
use crate::input::text::edit::Editor;
use crate::input::text::keywords::Section;
use crate::input::text::sheet::{Field, SheetRow};
use crate::network::units::{DEGREE, wrap};
use crate::sorting::{Gathering, Sorting};

/// One row in the words of the network text.
struct Entry {
    value: String,
    precision: Option<String>,
    /// Of a traverse, beside its angle.
    side: Option<String>,
}

fn measured(rows: &[SheetRow]) -> impl Iterator<Item = &SheetRow> {
    rows.iter()
        .filter(merge::is_data)
        .filter(|row| row.fields.contains(&Field::Value) && row.section != Some(Section::Coordinates))
}

fn is_angular(row: &SheetRow) -> bool {
    row.section.is_some_and(Section::is_angular)
}

/// The loaded rows that `count` values replace: by their numbers, or all the rows of their sort in order.
fn targets<'a>(
    rows: &'a [SheetRow],
    numbers: Option<&[usize]>,
    count: usize,
    angular: Option<bool>,
) -> Option<Vec<&'a SheetRow>> {
    let of_sort =
        |angular: bool| measured(rows).filter(|row| is_angular(row) == angular).collect::<Vec<&SheetRow>>();
    let whole_sort = || {
        let sorts = [true, false].into_iter().filter(|&sort| angular.is_none_or(|known| known == sort));
        let mut fitting = sorts.map(of_sort).filter(|rows| rows.len() == count);
        fitting.next().filter(|_| fitting.next().is_none())
    };
    let Some(numbers) = numbers else { return whole_sort() };
    let by_number: HashMap<usize, &SheetRow> =
        measured(rows).filter_map(|row| Some((row.number?, row))).collect();
    let found: Option<Vec<&SheetRow>> = numbers.iter().map(|number| by_number.get(number).copied()).collect();
    let one_sort = |found: &Vec<&SheetRow>| {
        found.iter().all(|row| is_angular(row) == angular.unwrap_or(is_angular(found[0])))
    };
    let distinct = numbers.iter().gathered::<BTreeSet<&usize>>().len() == count;
    let counts_from_one = numbers.iter().enumerate().all(|(place, &number)| number == place + 1);
    found.filter(|found| distinct && one_sort(found)).or_else(|| whole_sort().filter(|_| counts_from_one))
}

/// Whether the angles are for the loaded network: they are all of its angles, or each is near the one it replaces.
fn belongs(present: &[SheetRow], targets: &[&SheetRow], entries: &[Entry]) -> bool {
    let size = |text: &str| angle::parse(text, BareAngle::Degrees).ok().map(|angle| angle.arcseconds);
    let near = |(target, entry): (&&SheetRow, &Entry)| {
        target
            .cell(Field::Value)
            .and_then(size)
            .zip(size(&entry.value))
            .is_some_and(|(old, new)| wrap(old - new).abs() < DEGREE)
    };
    measured(present).filter(|row| is_angular(row)).count() == targets.len()
        || targets.iter().zip(entries).all(near)
}

fn value_column(table: &Table) -> usize {
    [M::Value, M::Angle, M::Direction, M::Rise, M::Distance]
        .into_iter()
        .find_map(|meaning| table.first(meaning))
        .unwrap_or(0)
}

fn entry(table: &Table, row: &Row, is_angular: bool, writer: Writer) -> Read<Entry> {
    let column = value_column(table);
    let length = |column: usize| table.length(row, column).map(|own| own.map(|length| writer.length(length)));
    let value =
        if is_angular { table.angle(row, column)?.map(|angle| angle.written()) } else { length(column)? };
    Ok(Entry {
        value: value.ok_or_else(|| row.fault(column, Fault::MissingValue.into()))?,
        precision: forms::precision_of(table, row, column)?,
        side: table.first(M::Distance).filter(|&sides| sides != column).map(length).transpose()?.flatten(),
    })
}

/// Fills in `paste` from the nameless tables of a sheet, which continue one another.
pub fn paste(sheet: &mut Sheet, loaded: &Loaded, choices: &PasteChoices, paste: &mut Paste) -> Result<()> {
    let tables: Vec<&Table> =
        sheet.tables.iter().filter(|read| read.is_nameless).map(|read| &read.table).collect();
    let number = |table: &Table, row: &Row| {
        number::ordinal(row.text(table.first(M::Number)?).trim_start_matches(['β', '∠']))
    };
    let mut rows: Vec<(&Table, &Row)> =
        tables.iter().flat_map(|&table| table.data().map(move |row| (table, row))).collect();
    let mut numbers: Option<Vec<usize>> = rows.iter().map(|(table, row)| number(table, row)).collect();
    if let Some(numbers) = &mut numbers {
        rows.order_by_key(|(table, row)| number(table, row));
        numbers.sort_unstable();
    }
    let (first, values) = (tables[0], value_column(tables[0]));
    let has_sides = first.first(M::Distance).is_some_and(|sides| sides != values);
    let angular = kinds::looks_angular(first, values)
        .then_some(true)
        .or((first.columns[values].meaning != M::Value).then_some(false));
    // With control of its own it is a whole sheet, which never goes into another network.
    let is_whole = !sheet.problem.listed.is_empty() || choices.as_new;
    let targets =
        targets(&loaded.rows, numbers.as_deref(), rows.len(), angular).filter(|_| !has_sides && !is_whole);
    let is_angular = targets.as_ref().map_or(angular != Some(false), |targets| is_angular(targets[0]));
    paste.fits_loaded = targets.is_some();
    paste.bare_angles &= is_angular;
    if !is_angular {
        sheet.problem.questions.retain(|(question, _)| *question != Question::Unit);
    }
    let writer = Writer::for_text(&loaded.text);
    let (entries, faults): (Vec<Read<Entry>>, Vec<Read<Entry>>) =
        rows.iter().map(|(table, row)| entry(table, row, is_angular, writer)).partition(Read::is_ok);
    for read in sheet.tables.iter().filter(|read| read.is_nameless) {
        audit::pass_over_known(read);
        audit::say_unread(&read.table, forms::TableForm::Angles, &mut sheet.problem);
        audit::say_doubts(&read.table, &mut sheet.problem);
    }
    if sheet.problem.questions.iter().any(|(question, _)| *question == Question::Unit) {
        rows.iter()
            .flat_map(|(_, row)| &row.cells)
            .filter(|cell| cell.fate.get() == Fate::Faulty)
            .for_each(|cell| cell.fate.set(Fate::Used));
        return Ok(());
    }
    Failure::check(faults.into_iter().filter_map(Read::err).take(crate::limits::FAULTS).collect())?;
    let entries: Vec<Entry> = entries.into_iter().flatten().collect();

    let in_order =
        numbers.is_none_or(|numbers| numbers.iter().enumerate().all(|(place, &number)| number == place + 1));
    for figure in Figure::fitting(if in_order && is_angular { entries.len() } else { 0 }) {
        let mut sketch = figure.sketch(entries.len());
        if choices.figure == Some(figure) {
            sketch.numbering = choices
                .numbering
                .clone()
                .filter(|own| own.len() == entries.len())
                .unwrap_or(sketch.numbering);
            (paste.text, paste.effect) =
                (Some(network(&sketch, &entries, sheet, choices)?), Some(Effect::Figure));
        }
        paste.figures.push(FigureOffer { figure, drawing: sketch.drawing(), numbering: sketch.numbering });
    }
    match targets {
        _ if paste.text.is_some() => {}
        Some(targets)
            if choices.by_number || paste.figures.is_empty() || belongs(&loaded.rows, &targets, &entries) =>
        {
            (paste.text, paste.effect) =
                (Some(replaced(&loaded.text, &targets, &entries)?), Some(Effect::Values));
        }
        _ if paste.figures.is_empty() => {
            return Err(Fault::NoFigureFits { count: entries.len() }.into());
        }
        _ => paste.question = Some(Question::Figure),
    }
    Ok(())
}

fn replaced(loaded: &str, targets: &[&SheetRow], entries: &[Entry]) -> Result<String> {
    let mut editor = Editor::new(loaded)?;
    for (target, entry) in targets.iter().zip(entries) {
        let mut cells = vec![(Field::Value, entry.value.clone())];
        cells.extend(entry.precision.clone().map(|precision| (Field::Precision, precision)));
        editor.set_cells(target.line, &cells)?;
    }
    Ok(editor.finish())
}

/// The figure with these angles, and with whatever else the sheet states.
fn network(sketch: &Sketch, entries: &[Entry], sheet: &mut Sheet, choices: &PasteChoices) -> Result<String> {
    let angle = |entry: &Entry| {
        [Some(entry.value.clone()), entry.precision.clone()]
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join("  ")
    };
    let angles: Vec<String> = entries.iter().map(angle).collect();
    let sides: Vec<String> = entries.iter().map(|entry| entry.side.clone().unwrap_or_default()).collect();
    let figure = sketch.network(&angles, &sides, catalogue::text("assumed-control", choices.language));
    let problem = &mut sheet.problem;
    let control = std::mem::take(&mut problem.listed);
    let rest = transcript::text(&transcript::lines(problem));
    let (settings, observations) =
        rest.split_at(rest.find('[').filter(|_| !problem.measured.is_empty()).unwrap_or(rest.len()));
    let text = [settings, &figure, observations]
        .into_iter()
        .filter(|part| !part.trim().is_empty())
        .collect::<Vec<&str>>()
        .join("\n");
    if control.is_empty() { Ok(text) } else { merge::points(&text, control, &mut problem.warnings) }
}
