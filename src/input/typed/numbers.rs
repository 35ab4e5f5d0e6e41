//! A pasted table of bare numbers, which says nothing of what they are.

use super::heads::{self, Head};
use super::values::Value;
use crate::input::number;
use crate::input::text::cells;

/// A table with nothing but numbers under its header and beside its names.
#[derive(Clone)]
pub struct Numbers {
    pub(super) header: Option<Vec<String>>,
    pub(super) labels: Option<Vec<String>>,
    /// `?` stands for a blank.
    pub(super) rows: Vec<Vec<String>>,
    /// The head and the cells of a column of weights or of σ.
    pub(super) precisions: Option<(String, Vec<String>)>,
}

fn cut(line: &str, by_commas: bool) -> Vec<String> {
    let split = if by_commas { cells::split_at(line, Some(',')) } else { cells::split(line) };
    let mut row: Vec<String> = split.cells.iter().map(|cell| cell.text.to_string()).collect();
    while row.pop_if(|last| last.is_empty()).is_some() {}
    let row: Vec<String> = row.into_iter().skip_while(String::is_empty).collect();
    let is_spaced_angle = row.len() == 3 && split.delimiter.is_none() && row[0].ends_with('°');
    if is_spaced_angle { vec![row.concat()] } else { row }
}

fn is_variable(head: &str) -> bool {
    let name = Head::of(head).name;
    name.chars().count() <= 2 && name.starts_with(['x', 'y', 'X', 'Y', 'х', 'у', 'Х', 'У', 't', 'l'])
}

impl Numbers {
    pub fn find(text: &str) -> Option<Self> {
        /// A caption and a header.
        const MOST_LINES_ABOVE: usize = 2;
        let lines =
            || cells::lines(text).map(|(_, line)| line).filter(|line| line.contains(char::is_alphanumeric));
        let by_commas =
            cells::split(lines().next()?).delimiter == Some(',') && lines().all(|line| line.contains(','));
        let is_cell = |cell: &String| cell.is_empty() || cell == "?" || Value::of_cell(cell).is_some();
        let is_row = |row: &[String]| row.last().is_some_and(is_cell) && row[1..].iter().all(is_cell);
        let (mut above, mut rows): (Vec<Vec<String>>, Vec<Vec<String>>) = Default::default();
        for (row, line) in lines().map(|line| (cut(line, by_commas), line)).filter(|(row, _)| !row.is_empty())
        {
            match is_row(&row) {
                true => rows.push(row),
                false if rows.is_empty() && above.len() < MOST_LINES_ABOVE => {
                    above.push(heads::split(line).0)
                }
                false => return None,
            }
        }
        if let [only] = rows.as_slice()
            && is_cell(&only[0])
        {
            rows = only.iter().map(|cell| vec![cell.clone()]).collect();
        }
        let width = rows.iter().map(Vec::len).max()?;
        rows.iter_mut().for_each(|row| row.resize(width, String::new()));
        rows.iter_mut().flatten().filter(|cell| cell.is_empty()).for_each(|cell| *cell = "?".into());
        let has_names = !rows.iter().all(|row| is_cell(&row[0]));
        let numbers = Self { header: above.pop(), labels: None, rows, precisions: None };
        Some(if has_names { numbers.with_labels().upright() } else { numbers })
    }

    /// Names with up to three numbers do, unless one number is all but the same in every row.
    pub fn may_list_points(&self) -> bool {
        const REPEATED: f64 = 1e-3;
        let (is_counted, last) =
            (self.is_counted(), |row: &Vec<String>| Some(Value::of_cell(row.last()?)?.number));
        let count = self.width() - usize::from(is_counted);
        let is_near = |row: &Vec<String>| {
            last(row)
                .zip(last(&self.rows[0]))
                .is_some_and(|(own, first)| (own - first).abs() < REPEATED * first.abs())
        };
        (is_counted || self.labels.is_some()) && count <= 3 && !(count == 1 && self.rows.iter().all(is_near))
    }

    /// Whether its first column is headed as that of a fit is.
    pub fn names_variable(&self) -> bool {
        self.labels.is_none()
            && self.header.as_ref().is_some_and(|heads| heads.len() == self.width() && is_variable(&heads[0]))
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    /// Whether the first column is of whole numbers that rise by one, as those of rows do.
    pub fn is_counted(&self) -> bool {
        self.labels.is_none()
            && !self.names_variable()
            && self.rows.iter().zip(1..).all(|(row, count)| number::ordinal(&row[0]) == Some(count))
    }

    pub(super) fn with_labels(mut self) -> Self {
        self.labels = Some(self.rows.iter_mut().map(|row| row.remove(0)).collect());
        self
    }

    /// Without its last column, if the head of that says that it holds weights or precisions.
    pub(super) fn with_precisions(&self) -> Option<Self> {
        let mut own = self.clone();
        let head = own.header.as_mut()?.pop().filter(|_| self.width() > 1)?;
        let cells = own.rows.iter_mut().filter_map(Vec::pop).collect();
        let is_meant = Head::of(&head).holds_weights() || Head::of(&head).holds_sigmas();
        is_meant.then_some(Self { precisions: Some((head, cells)), ..own })
    }

    /// Textbooks save room with a row of x over a row of y.
    fn upright(self) -> Self {
        let lies = self.header.is_none() && self.width() > self.rows.len();
        let Some(names) = self
            .labels
            .as_ref()
            .filter(|names| lies && (self.width() > 6 || names.iter().any(|name| is_variable(name))))
        else {
            return self;
        };
        let rows = (0..self.width()).map(|place| self.rows.iter().map(|row| row[place].clone()).collect());
        Self { header: Some(names.clone()), labels: None, rows: rows.collect(), precisions: None }
    }
}
