//! A table with labelled rows and columns, already in the reader's language and units.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::diagnostic::catalogue::{self, Language};
use crate::network::units::{AngleUnit, DEGREE};

/// The cells of a matrix have traces in as many columns as the page shows, and in the last.
pub const TRACED_COLUMNS: usize = 40;

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub language: Language,
    /// Whose decimal mark to use.
    pub marks: Language,
    pub unit: AngleUnit,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, Tsify)]
pub struct Cell {
    pub text: String,
    /// The number behind the text, unrounded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Trace>,
}

/// How a figure was computed.
#[derive(Clone, Debug, Serialize, Deserialize, Tsify)]
#[non_exhaustive]
pub struct Trace {
    /// LaTeX, with the numbers put in.
    pub formula: String,
    /// The numbers, from 1, of the observations behind it.
    pub observations: Vec<usize>,
}

impl Cell {
    fn of(text: String, value: f64) -> Self {
        Self { text, value: Some(value), trace: None }
    }

    /// `observations` are indices.
    pub(super) fn traced(self, formula: String, observations: impl IntoIterator<Item = usize>) -> Self {
        let observations = observations.into_iter().map(|index| index + 1).collect();
        Self { trace: Some(Trace { formula, observations }), ..self }
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, Tsify)]
pub struct Table {
    #[serde(skip_deserializing)]
    pub id: &'static str,
    pub title: String,
    /// The first names the column of row labels.
    pub columns: Vec<String>,
    /// Each starts with its label.
    pub rows: Vec<Vec<Cell>>,
}

impl Style {
    pub fn term(self, key: &str) -> String {
        catalogue::text(key, self.language).to_owned()
    }

    /// A term with its placeholders filled.
    pub(crate) fn sentence<const N: usize>(self, key: &str, args: [(&str, String); N]) -> String {
        catalogue::render(key, &args.map(|(name, value)| (name.to_owned(), value)).into(), self.language)
    }

    pub fn number(self, value: f64, decimals: usize) -> Cell {
        Cell::of(self.marks.number(value, decimals), value)
    }

    /// With a plus too, as on a form.
    pub fn signed(self, value: f64, decimals: usize) -> Cell {
        let text = self.marks.number(value, decimals);
        let is_positive = value > 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
        Cell::of(if is_positive { format!("+{text}") } else { text }, value)
    }

    pub fn optional(self, value: Option<f64>, decimals: usize) -> Cell {
        value.map_or_else(Cell::default, |value| self.number(value, decimals))
    }

    /// With about so many significant digits, whatever its size.
    pub fn significant(self, value: f64, digits: usize) -> Cell {
        match value.abs() {
            size if size != 0.0 && !(1e-4..1e9).contains(&size) => {
                Cell::of(self.marks.localise(format!("{value:.0$e}", digits - 1)), value)
            }
            size => self.number(value, decimals_for(size, digits)),
        }
    }

    pub fn angle(self, degrees: f64, decimals: usize) -> Cell {
        let rounds_to_turn =
            (degrees * DEGREE - crate::network::units::TURN).abs() < 0.5 * 10_f64.powi(-(decimals as i32));
        self.marks
            .localise(self.unit.format(if rounds_to_turn { 0.0 } else { degrees * DEGREE }, decimals))
            .into()
    }

    /// A measured or adjusted value, given in degrees or metres.
    pub fn value(self, value: f64, angular: bool) -> Cell {
        if angular { self.angle(value, 2) } else { self.number(value, 4) }
    }

    /// The size, in arcseconds or metres, of the unit of residuals and errors.
    pub fn small_unit(self, angular: bool) -> f64 {
        if angular { self.unit.second().0 } else { 1.0 }
    }

    pub fn unit_name(self, angular: bool) -> String {
        if angular { self.unit.second().1.into() } else { self.term("unit.m") }
    }

    /// A residual or an error given in arcseconds or metres, as a bare number in its unit.
    pub fn small_cell(self, value: f64, angular: bool) -> Cell {
        self.number(value / self.small_unit(angular), if angular { 2 } else { 4 })
    }

    pub fn small(self, value: f64, angular: bool) -> String {
        format!(
            "{}{}{}",
            self.small_cell(value, angular).text,
            if angular { "" } else { " " },
            self.unit_name(angular)
        )
    }

    /// Titles and column heads are catalogue keys where such exist, and stand as they are otherwise.
    pub fn table(
        self,
        id: &'static str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Table {
        self.titled(id, columns.iter().map(|key| self.term(key)).collect(), rows)
    }

    /// The same with heads that stand as they are, such as the user's own names.
    pub fn titled(
        self,
        id: &'static str,
        columns: Vec<String>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Table {
        let mut table =
            Table { id, title: self.term(&format!("table.{id}")), columns, rows: rows.into_iter().collect() };
        table.drop_empty_columns();
        table
    }

    /// Zeros are left blank, as by hand. Every entry has digits enough to compute on from, however small its unit
    /// makes it: four, and five in normal equations, which magnify their rounding.
    pub fn matrix(
        self,
        id: &'static str,
        rows: &[String],
        columns: &[String],
        matrix: &DMatrix<f64>,
    ) -> Table {
        self.matrix_to(
            if id.ends_with("normal") || id == "scheme" { 5 } else { 4 },
            id,
            rows,
            columns,
            matrix,
        )
    }

    pub fn matrix_to(
        self,
        digits: usize,
        id: &'static str,
        rows: &[String],
        columns: &[String],
        matrix: &DMatrix<f64>,
    ) -> Table {
        let column_sizes: Vec<f64> = matrix.column_iter().map(|column| column.amax()).collect();
        let row = |(index, label): (usize, &String)| {
            let row_size = matrix.row(index).amax();
            let entry = |(&value, &column_size): (&f64, &f64)| {
                // Far below both its row and its column, an entry is rounding noise.
                let decimals = decimals_for(value.abs().max(1e-5 * row_size.min(column_size)), digits);
                match () {
                    // Its unit is so far off that no number of decimals would do.
                    () if value.abs() >= 1e15
                        || (value != 0.0 && row_size.min(column_size) < 1e-9 && digits > 5) =>
                    {
                        self.significant(value, digits)
                    }
                    () if value.abs() < 0.5 * 10_f64.powi(-(decimals as i32)) => {
                        Cell::of(String::new(), value)
                    }
                    () if (value - value.round()).abs() < 1e-12 * value.abs() => self.number(value, 0),
                    () => self.number(value, decimals),
                }
            };
            std::iter::once(label.into())
                .chain(matrix.row(index).iter().zip(&column_sizes).map(entry))
                .collect()
        };
        Table {
            id,
            title: self.term(&format!("table.{id}")),
            columns: [&[String::new()], columns].concat(),
            rows: rows.iter().enumerate().map(row).collect(),
        }
    }
}

pub(super) fn decimals_for(size: f64, digits: usize) -> usize {
    if size > 0.0 { (digits as f64 - 1.0 - size.log10().floor()).clamp(0.0, 15.0) as usize } else { 0 }
}

impl Table {
    /// One that comes from outside may not be.
    pub fn is_rectangular(&self) -> bool {
        self.rows.iter().all(|row| row.len() == self.columns.len())
    }

    /// Gives the figures of a matrix their traces, by row and by column after the labels.
    pub(super) fn trace(&mut self, trace: impl Fn(usize, usize, Cell) -> Cell) {
        for (row, cells) in self.rows.iter_mut().enumerate() {
            let last = cells.len().saturating_sub(2);
            for (column, cell) in cells.iter_mut().skip(1).enumerate() {
                if !cell.text.is_empty() && (column < TRACED_COLUMNS || column == last) {
                    *cell = trace(row, column, std::mem::take(cell));
                }
            }
        }
    }

    /// The traces, row by row.
    pub(super) fn examples(&self) -> impl Iterator<Item = String> + '_ {
        self.rows.iter().flatten().filter_map(|cell| Some(cell.trace.as_ref()?.formula.clone()))
    }

    /// The first trace in a column.
    pub(super) fn example(&self, head: &str) -> Option<String> {
        let column = self.columns.iter().position(|own| own == head)?;
        self.rows.iter().find_map(|row| Some(row[column].trace.as_ref()?.formula.clone()))
    }

    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].value.is_some() || row[column].text.contains('°'))
    }

    /// The most characters that a cell of a column has.
    pub(super) fn longest(&self, column: usize) -> usize {
        self.rows.iter().map(|row| row[column].text.chars().count()).max().unwrap_or(0)
    }

    pub(super) fn longest_word_of_head(&self, column: usize) -> usize {
        self.columns[column].split(' ').map(|word| word.chars().count()).max().unwrap_or(0)
    }

    fn drop_empty_columns(&mut self) {
        let filled: Vec<bool> = (0..self.columns.len())
            .map(|column| self.rows.iter().any(|row| !row[column].text.is_empty()))
            .collect();
        let mut kept = filled.iter();
        self.columns.retain(|_| kept.next() == Some(&true));
        for row in &mut self.rows {
            let mut kept = filled.iter();
            row.retain(|_| kept.next() == Some(&true));
        }
    }

    /// The table cut into strips of about `width` characters, each with the row labels, to fit on paper.
    pub fn strips(&self, width: usize) -> Vec<Self> {
        let needed = |column: usize| 2 + self.longest(column).min(30).max(self.longest_word_of_head(column));
        let (mut strips, mut used): (Vec<Vec<usize>>, usize) = (Vec::new(), usize::MAX);
        for column in 1..self.columns.len() {
            if used.saturating_add(needed(column)) > width {
                strips.push(vec![0]);
                used = needed(0);
            }
            used += needed(column);
            strips.last_mut().into_iter().for_each(|strip| strip.push(column));
        }
        let strip = |columns: Vec<usize>| Self {
            id: self.id,
            title: self.title.clone(),
            columns: columns.iter().map(|&column| self.columns[column].clone()).collect(),
            rows: self
                .rows
                .iter()
                .map(|row| columns.iter().map(|&column| row[column].clone()).collect())
                .collect(),
        };
        strips.into_iter().map(strip).collect()
    }
}
