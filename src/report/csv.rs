//! Tables as CSV for a spreadsheet.

use csv::{Terminator, WriterBuilder};

use super::table::{Cell, Table};

/// The byte-order mark is what makes Excel read the file as UTF-8.
pub fn write(tables: &[Table], semicolons: bool) -> String {
    let mut builder = WriterBuilder::new();
    builder.delimiter(if semicolons { b';' } else { b',' }).terminator(Terminator::CRLF).flexible(true);
    let table = |table: &Table| {
        let mut writer = builder.from_writer(Vec::new());
        let heads: [Vec<Cell>; 2] =
            [vec![table.title.as_str().into()], table.columns.iter().map(Cell::from).collect()];
        heads
            .iter()
            .chain(&table.rows)
            .try_for_each(|row| writer.write_record(row.iter().map(inert)))
            .ok()?;
        String::from_utf8(writer.into_inner().ok()?).ok()
    };
    format!("\u{feff}{}", tables.iter().filter_map(table).collect::<Vec<String>>().join("\r\n"))
}

/// With an apostrophe before every name that looks like a number or a date.
pub(crate) fn with_names_guarded(mut tables: Vec<Table>) -> Vec<Table> {
    let cells = tables.iter_mut().flat_map(|table| &mut table.rows).flatten();
    cells
        .filter(|cell| cell.value.is_none() && looks_numeric(&cell.text))
        .for_each(|cell| cell.text.insert(0, '\''));
    tables
}

/// Names such as 1-2, 3.10, 007 and 1E5, which a spreadsheet would turn into dates and other numbers.
fn looks_numeric(text: &str) -> bool {
    let is_plain_count = text.parse::<u32>().is_ok_and(|count| count.to_string() == text);
    !is_plain_count
        && text.starts_with(|first: char| first.is_ascii_digit())
        && text.ends_with(|last: char| last.is_ascii_digit())
        && text.chars().all(|letter| letter.is_ascii_digit() || "-/.,:eE".contains(letter))
}

fn inert(cell: &Cell) -> String {
    if cell.value.is_some() { cell.text.clone() } else { inert_text(&cell.text) }
}

/// A leading apostrophe stops a spreadsheet from running a name as a formula.
pub(super) fn inert_text(text: &str) -> String {
    let runs = text.trim_start().starts_with(['=', '+', '-', '@']);
    runs.then_some('\'').into_iter().chain(text.chars().map(super::markup::printable)).collect()
}
