//! How values and rows are spelt in network text, so that the reader takes them back unchanged.

use super::cells::quote;
use super::keywords::Section;
use crate::diagnostic::decimals::trim_zeros;
use crate::network::units::sexagesimal;

/// To 1e-7″, which is 3 µm on the ellipsoid and the limit of what a double holds of a gon reading.
pub fn angle(arcseconds: f64) -> String {
    let (sign, degrees, minutes, seconds) = sexagesimal(arcseconds, 7);
    format!("{sign}{degrees}°{minutes:02}'{}\"", trim_zeros(&seconds))
}

pub fn title_line(title: &str) -> String {
    let title = title.split_whitespace().collect::<Vec<&str>>().join(" ");
    format!("title {}", if title.contains(['#', '"', ';', ',', '|']) { quote(&title) } else { title })
}

pub fn aligned(section: Section, table: &[Vec<String>]) -> Vec<String> {
    columns_aligned(section.name_count(), table)
}

/// Columns are padded to one width and parted by two spaces, so that no space reads as grouping thousands. The first
/// so many are names.
pub fn columns_aligned(names: usize, table: &[Vec<String>]) -> Vec<String> {
    let mut widths = vec![0; table.iter().map(Vec::len).max().unwrap_or(0)];
    for (width, cell) in table.iter().flat_map(|cells| cells.iter().enumerate()) {
        widths[width] = widths[width].max(cell.chars().count().min(24));
    }
    let pad = |(place, cell): (usize, &String)| match place < names {
        true => format!("{cell:<0$}", widths[place]),
        false => format!("{cell:>0$}", widths[place]),
    };
    let line = |cells: &Vec<String>| {
        cells.iter().enumerate().map(pad).collect::<Vec<String>>().join("  ").trim().to_owned()
    };
    table.iter().map(line).collect()
}
