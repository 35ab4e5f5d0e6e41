//! A table in a Word document, ruled like a course's form. Lengths are twips.

use super::document::{paragraph, run};
use crate::report::table::Table;

/// Of a digit at 9 points in the widest font that stands in for Times; and of the margins of a cell and a sign.
const LETTER: usize = 116;
const PADDING: usize = 190;
/// Longer texts wrap.
const LONGEST_LINE: usize = 44;
/// Up to so many rows stay together on one page.
const SHORT: usize = 20;

/// One that is too wide for `room` is set smaller. If a quarter is not enough it is cut into strips, unless it
/// `must_stay_whole`.
pub fn write(table: &Table, room: usize, must_stay_whole: bool) -> String {
    let fits_if_smaller = table.strips(room * 4 / 3 / LETTER).len() == 1;
    let strips =
        if must_stay_whole || fits_if_smaller { vec![table.clone()] } else { table.strips(room / LETTER) };
    strips.iter().map(|own| strip(own, room)).collect()
}

fn strip(table: &Table, room: usize) -> String {
    let letters = |column: usize| {
        // Heads are bold, and letters are wider than digits.
        let longest = table.longest(column).min(LONGEST_LINE) + usize::from(!table.is_numeric(column));
        longest.max((table.longest_word_of_head(column) * 6).div_ceil(5))
    };
    let wanted: Vec<usize> =
        (0..table.columns.len()).map(|column| PADDING + LETTER * letters(column)).collect();
    let shrink = (room as f64 / wanted.iter().sum::<usize>() as f64).min(1.0);
    let widths: Vec<usize> = wanted.iter().map(|&width| (width as f64 * shrink) as usize).collect();
    let size = format!(r#"<w:sz w:val="{}"/>"#, (18.0 * shrink).floor().max(12.0));
    let is_numeric: Vec<bool> = (0..widths.len()).map(|column| table.is_numeric(column)).collect();

    let row = |texts: Vec<&String>, is_head: bool, is_last: bool| {
        let keep = if (table.rows.len() <= SHORT || is_head) && !is_last { "<w:keepNext/>" } else { "" };
        let cell = |(column, text): (usize, &String)| {
            let side = if is_head {
                "center"
            } else if is_numeric[column] {
                "right"
            } else {
                "left"
            };
            let text = text
                .strip_prefix('-')
                .filter(|_| is_numeric[column])
                .map_or(text.clone(), |size| format!("−{size}"));
            let content = run(&text, &format!("{}{size}", if is_head { "<w:b/>" } else { "" }));
            let content = paragraph("TableText", &format!(r#"{keep}<w:jc w:val="{side}"/>"#), &content);
            format!(
                r#"<w:tc><w:tcPr><w:tcW w:w="{}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>{content}</w:tc>"#,
                widths[column]
            )
        };
        let cells: String = texts.into_iter().enumerate().map(cell).collect();
        format!(
            "<w:tr><w:trPr><w:cantSplit/>{}</w:trPr>{cells}</w:tr>",
            if is_head { "<w:tblHeader/>" } else { "" }
        )
    };
    let mut rows = row(table.columns.iter().collect(), true, false);
    for (index, cells) in table.rows.iter().enumerate() {
        rows += &row(cells.iter().map(|cell| &cell.text).collect(), false, index + 1 == table.rows.len());
    }
    let borders = ["top", "left", "bottom", "right", "insideH", "insideV"]
        .map(|edge| format!(r#"<w:{edge} w:val="single" w:sz="4" w:space="0" w:color="808080"/>"#));
    let margins = ["left", "right"].map(|edge| format!(r#"<w:{edge} w:w="50" w:type="dxa"/>"#));
    let grid: String = widths.iter().map(|width| format!(r#"<w:gridCol w:w="{width}"/>"#)).collect();
    let caption =
        if table.title.is_empty() { String::new() } else { paragraph("Caption", "", &run(&table.title, "")) };
    // Without a paragraph between them, two tables would become one.
    format!(
        r#"{caption}<w:tbl><w:tblPr><w:tblW w:w="{}" w:type="dxa"/><w:tblBorders>{}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>{}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>{}"#,
        widths.iter().sum::<usize>(),
        borders.concat(),
        margins.concat(),
        paragraph("TableText", "", "")
    )
}
