//! The tables of a report, one to a worksheet. Numbers are stored whole and shown as the report shows them; all else is
//! stored as text, so no name becomes a date or a formula.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use crate::report::markup::printable;
use crate::report::paper::{Block, Paper};
use crate::report::table::{Cell, Table};

/// Excel's limits, in UTF-16 units, which a character may take two of.
const NAME_LENGTH: usize = 31;
const TEXT_LENGTH: usize = 16_000;
/// The title, then the heads.
const FIRST_ROW: u32 = 2;
const WIDEST_COLUMN: usize = 60;

pub fn write(paper: &Paper) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let tables = paper
        .blocks
        .iter()
        .filter_map(|block| if let Block::Table(table) = block { Some(table) } else { None });
    for (index, table) in tables.enumerate() {
        let worksheet = workbook.add_worksheet().set_name(name(index, &table.title))?;
        fill(worksheet, table)?;
    }
    workbook.save_to_buffer()
}

/// The number keeps apart titles that begin alike.
fn name(index: usize, title: &str) -> String {
    let first_part = title.split([':', ',']).next().unwrap_or_default();
    let letters =
        first_part.chars().filter(|letter| !r"[]*?/\'".contains(*letter) && letter.len_utf16() == 1);
    let name = format!("{} {}", index + 1, letters.map(printable).collect::<String>());
    name.chars().take(NAME_LENGTH).collect::<String>().trim_end().to_owned()
}

fn text(text: &str) -> String {
    text.chars().take(TEXT_LENGTH).map(printable).collect()
}

/// `None` for a cell that is no bare number. A blank of a matrix is a zero.
fn number_format(cell: &Cell) -> Option<String> {
    let shown = cell.text.replace(',', ".");
    if !shown.is_empty() {
        shown.parse::<f64>().ok()?;
    }
    Some(match shown.split_once('.') {
        _ if shown.contains('e') => "0.0000E+00".into(),
        Some((_, fraction)) => format!("0.{}", "0".repeat(fraction.len())),
        None => "0".into(),
    })
}

fn fill(worksheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    worksheet.write_string_with_format(0, 0, text(&table.title), &Format::new().set_bold())?;
    for (column, head) in table.columns.iter().enumerate() {
        let side = if table.is_numeric(column) { FormatAlign::Right } else { FormatAlign::Left };
        let (place, plain) = (column as u16, Format::new().set_align(side));
        let head_format = plain.clone().set_bold().set_border_bottom(FormatBorder::Thin);
        worksheet.write_string_with_format(FIRST_ROW - 1, place, text(head), &head_format)?;
        for (row, cell) in (FIRST_ROW..).zip(table.rows.iter().map(|row| &row[column])) {
            if let Some((value, format)) = cell.value.zip(number_format(cell)) {
                worksheet.write_number_with_format(
                    row,
                    place,
                    value,
                    &Format::new().set_num_format(format),
                )?;
            } else if !cell.text.is_empty() {
                worksheet.write_string_with_format(row, place, text(&cell.text), &plain)?;
            }
        }
        let longest = table.longest(column).max(head.chars().count()).min(WIDEST_COLUMN);
        worksheet.set_column_width(place, 1.1 * longest as f64 + 2.0)?;
    }
    worksheet.set_freeze_panes(FIRST_ROW, 1)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}
