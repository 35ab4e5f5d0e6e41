//! The section `[data]`: a header of names, and rows.

use std::collections::BTreeSet;

use super::draft::{Draft, Precision, Reading};
use super::heads::{self, Head};
use super::layout::{Block, Layout, Part};
use super::values::{Flags, Sigma, Unit, Value};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::expression::is_name;
use crate::input::number;
use crate::input::text::cells::{self, Cell};
use crate::input::text::keywords::Section;
use crate::limits;
use crate::network::typed::{DataRow, Entry};
use crate::sorting::Gathering;

/// Before a column's name, these make the name of the column of its σ, or of its weights.
const OF_SIGMAS: [&str; 6] = ["σ_", "σ", "sigma_", "sigma", "ско_", "m_"];
const OF_WEIGHTS: [&str; 2] = ["p_", "вес_"];
const OF_LABELS: [&str; 11] =
    ["name", "point", "no", "n", "id", "пункт", "точка", "название", "имя", "номер", "№"];

struct Row<'a> {
    cells: Vec<Cell<'a>>,
    flags: Flags,
    line: usize,
}

/// One that formulas name. The others are places in the header.
struct Column<'a> {
    name: &'a str,
    place: usize,
    sigmas: Option<usize>,
    weights: Option<usize>,
    /// The metres in the units that the heads of its σ and of itself name.
    units: [Option<f64>; 2],
    angular: bool,
    is_measured: bool,
}

fn is_wanted(cell: &Cell) -> bool {
    cell.text.is_empty() || cell.text == "?"
}

/// The cells of a row, by the first way of cutting it that gives as many as there are columns.
fn cut<'a>(
    text: &'a str,
    delimiter: Option<char>,
    count: usize,
) -> std::result::Result<(Vec<Cell<'a>>, Flags), Diagnostic> {
    let mut found = 0;
    for way in 0..4 {
        let mut cells = match way {
            0 => cells::split_at(text, delimiter).cells,
            1 => cells::split(text).cells,
            2 => cells::words(&cells::split(text).cells),
            _ => cells::split_at(text, Some(',')).cells,
        };
        // A table between bars has an empty cell before the first.
        if text.trim_start().starts_with('|') && cells.first().is_some_and(|first| first.text.is_empty()) {
            cells.remove(0);
        }
        while cells.len() > count && cells.pop_if(|last| last.text.is_empty()).is_some() {}
        let flags = Flags::take(&mut cells)?;
        if cells.len() == count {
            return Ok((cells, flags));
        }
        found = if way == 2 { cells.len() } else { found };
    }
    Err(Fault::CellCount { found, count }.into())
}

/// The words of the formulas that could be names.
fn named_in(layout: &Layout) -> BTreeSet<String> {
    let functions = layout
        .rows_of(Part::Shared(Section::Functions))
        .filter_map(|line| Some(line.text.split_once('=')?.1));
    let formulas = layout.rows_of(Part::Shared(Section::Equations)).map(|line| line.text).chain(functions);
    let parts = |letter: char| !is_name(&format!("a{letter}"));
    // A factor may stand right before a name, as in 2x.
    let words = formulas.flat_map(|text| text.split(parts));
    words.map(|word| word.trim_start_matches(|own: char| own.is_ascii_digit()).to_owned()).gathered()
}

/// Whether every row has a name or a number of its own before the columns of the header.
fn has_unheaded_labels(block: &Block, delimiter: Option<char>, count: usize) -> bool {
    let rows = || block.rows[1..].iter().zip(1..);
    let is_label = |first: &Cell, place: usize| {
        number::ordinal(&first.text) == Some(place) || Value::of_cell(&first.text).is_none()
    };
    rows().next().is_some_and(|(line, _)| cut(line.text, delimiter, count).is_err())
        && rows().all(|(line, place)| {
            cut(line.text, delimiter, count + 1).is_ok_and(|(cells, _)| is_label(&cells[0], place))
        })
}

pub fn read(draft: &mut Draft, block: &Block, layout: &Layout) -> Result<()> {
    Draft::check_rows(block)?;
    let Some(first) = block.rows.first() else { return Ok(()) };
    let (named, (texts, delimiter)) = (named_in(layout), heads::split(first.text));
    let are_names = |text: &str| text.split(' ').all(|word| named.contains(word));
    let texts = texts.iter().flat_map(|text| text.split(|letter| letter == ' ' && are_names(text)));
    let mut heads: Vec<Head> = texts.map(Head::of).collect();
    if heads.len() > limits::DATA_COLUMNS || heads.iter().any(|head| Value::parse(head.name).is_some()) {
        return Err(Fault::DataHeader { limit: limits::DATA_COLUMNS }.at(first.number).into());
    }
    if has_unheaded_labels(block, delimiter, heads.len()) {
        heads.insert(0, Head::of("№"));
    }
    let mut rows = Vec::new();
    for line in &block.rows[1..] {
        match cut(line.text, delimiter, heads.len()) {
            Ok((cells, flags)) => rows.push(Row { cells, flags, line: line.number }),
            Err(fault) => draft.fault(fault.at(line.number)),
        }
    }
    let mut columns = columns(draft, &heads, &named, &rows);
    let labels = labels(draft, &heads, &columns, &rows, first.number);
    let first_column = draft.model.variables.len();
    columns.iter().for_each(|column| draft.add_variable(column.name, column.angular, Some(first.number)));
    draft.parse_formulas(layout);
    measure_by_default(draft, &mut columns, first_column, first.number);
    rows.iter().for_each(|row| add_row(draft, &columns, labels, row, first_column));
    Ok(())
}

fn columns<'a>(
    draft: &mut Draft,
    heads: &[Head<'a>],
    named: &BTreeSet<String>,
    rows: &[Row],
) -> Vec<Column<'a>> {
    let mut column = |(place, head): (usize, &Head<'a>)| {
        let name = head.name;
        let beside = |starts: &[&str]| {
            let is_its = |other: &Head| {
                !named.contains(other.name)
                    && starts.iter().any(|start| other.name.strip_prefix(start) == Some(name))
            };
            heads.iter().position(is_its)
        };
        let (sigmas, weights, stated) =
            (beside(&OF_SIGMAS), beside(&OF_WEIGHTS), draft.stated_sigma(&[name]));
        let has_angle = |place: usize| {
            rows.iter()
                .any(|row| Value::of_cell(&row.cells[place].text).is_some_and(|own| own.unit == Unit::Angle))
        };
        let angular =
            has_angle(place) || sigmas.is_some_and(has_angle) || stated.is_some_and(Sigma::is_angular);
        let is_measured = sigmas.is_some() || weights.is_some() || stated.is_some();
        let units = [sigmas.and_then(|place| heads[place].metres()), head.metres()];
        named.contains(name).then_some(Column { name, place, sigmas, weights, units, angular, is_measured })
    };
    heads.iter().enumerate().filter_map(&mut column).collect()
}

/// The place of the rows' names. Every other column that nothing uses is told.
fn labels(draft: &mut Draft, heads: &[Head], columns: &[Column], rows: &[Row], line: usize) -> Option<usize> {
    let is_used = |place: usize| {
        columns.iter().any(|own| [Some(own.place), own.sigmas, own.weights].contains(&Some(place)))
    };
    let has_words =
        || rows.iter().any(|row| !is_wanted(&row.cells[0]) && Value::of_cell(&row.cells[0].text).is_none());
    let labels = heads.first().filter(|head| {
        !is_used(0) && (OF_LABELS.contains(&head.name.to_lowercase().as_str()) || has_words())
    });
    for (_, head) in
        heads.iter().enumerate().skip(usize::from(labels.is_some())).filter(|&(place, _)| !is_used(place))
    {
        draft.warn(Fault::ColumnUnused { name: head.name.into() }.at(line));
    }
    labels.map(|_| 0)
}

/// Where no column has a σ, those that stand alone on the left are measured; and if none does, all are.
fn measure_by_default(draft: &mut Draft, columns: &mut [Column], first_column: usize, line: usize) {
    if columns.iter().any(|column| column.is_measured) {
        return;
    }
    let equations = &draft.model.equations;
    for column in equations.iter().filter_map(|own| own.subject()?.checked_sub(first_column)) {
        columns[column].is_measured = true;
    }
    let named: BTreeSet<usize> = equations
        .iter()
        .flat_map(|own| own.difference().variables())
        .filter_map(|own| own.checked_sub(first_column))
        .gathered();
    if !named.is_empty() && !columns.iter().any(|column| column.is_measured) {
        named.iter().for_each(|&column| columns[column].is_measured = true);
        let names: Vec<&str> = named.iter().map(|&column| columns[column].name).collect();
        draft.warn(Fault::AllColumnsMeasured { names: names.join(", ") }.at(line));
    }
}

fn add_row(draft: &mut Draft, columns: &[Column], labels: Option<usize>, row: &Row, first_column: usize) {
    let wanted: Vec<usize> = (0..columns.len())
        .filter(|&own| is_wanted(&row.cells[columns[own].place]))
        .map(|own| first_column + own)
        .collect();
    if let Some(name) = row.flags.columns_off.iter().find(|name| columns.iter().all(|own| own.name != *name))
    {
        draft.fault(Fault::MisplacedWord { value: name.clone() }.at(row.line));
    }
    let mut cells = Vec::with_capacity(columns.len());
    for (variable, column) in (first_column..).zip(columns) {
        let entry = match reading(draft, column, row) {
            Ok(None) => Entry::Wanted,
            Ok(Some(own)) if wanted.is_empty() || draft.is_adjusted_beside(variable, &wanted) => {
                draft.entry(&own, column.angular, variable, Some(draft.model.rows.len()))
            }
            Ok(Some(own)) => draft.given(&own, column.angular),
            Err(fault) => {
                draft.fault(fault.at(row.line));
                Entry::Exact(0.0)
            }
        };
        cells.push(entry);
    }
    let label = labels.map(|place| row.cells[place].text.to_string()).filter(|label| !label.is_empty());
    draft.model.rows.push(DataRow { label, cells, line: Some(row.line) });
}

fn reading(
    draft: &mut Draft,
    column: &Column,
    row: &Row,
) -> std::result::Result<Option<Reading>, Diagnostic> {
    let cell = &row.cells[column.place];
    if is_wanted(cell) {
        return Ok(None);
    }
    let value =
        Value::of_cell(&cell.text).ok_or_else(|| Fault::BadNumber { value: cell.text.to_string() })?;
    let filled = |place: Option<usize>| place.map(|place| &row.cells[place]).filter(|own| !is_wanted(own));
    let stated = filled(column.sigmas)
        .map(|own| Sigma::parse(&own.text))
        .transpose()?
        .or(draft.stated_sigma(&[column.name]));
    if column.sigmas.is_some() && stated.is_none() {
        return Err(Fault::BadSigma { value: "?".into() }.into());
    }
    let weight =
        |own: &Cell| number::parse(&own.text).filter(|&weight| weight > 0.0).ok_or(Fault::WeightNotPositive);
    let flags = Flags {
        weight: filled(column.weights).map(weight).transpose()?.or(row.flags.weight),
        is_fixed: row.flags.is_fixed || !column.is_measured,
        is_off: row.flags.is_off || row.flags.columns_off.iter().any(|name| name == column.name),
        columns_off: Vec::new(),
        exponent: row.flags.exponent,
    };
    let in_units =
        |sigma: Sigma| sigma.under_heads(filled(column.sigmas).and(column.units[0]), column.units[1], value);
    let precision = stated.map(in_units).map_or(Precision::Unstated, Precision::Stated);
    Ok(Some(Reading {
        value,
        text: cell.text.to_string(),
        precision,
        flags,
        span: cell.span.clone(),
        line: row.line,
    }))
}
