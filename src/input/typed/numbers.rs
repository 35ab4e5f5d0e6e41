//! A pasted table of bare numbers, which says nothing of what they are.

use super::heads::Head;
use super::values::Value;
use crate::algebra::median;
use crate::input::number;

/// A table with nothing but numbers under its header and beside its names.
#[derive(Clone)]
pub struct Numbers {
    pub(super) header: Option<Vec<String>>,
    pub(super) labels: Option<Vec<String>>,
    /// `?` stands for a blank.
    pub(super) rows: Vec<Vec<String>>,
    /// The head and the cells of a column of weights or of σ.
    pub(super) precisions: Option<(String, Vec<String>)>,
    /// The rest of the paste: its sentences, its sums, and the columns that are not used.
    pub(super) notes: Vec<String>,
}

pub(super) fn is_cell(cell: &str) -> bool {
    cell.is_empty() || cell == "?" || Value::of_cell(cell).is_some()
}

fn is_variable(head: &str) -> bool {
    let name = Head::of(head).name;
    name.chars().count() <= 2 && name.starts_with(['x', 'y', 'X', 'Y', 'х', 'у', 'Х', 'У', 't', 'l'])
}

impl Numbers {
    /// A few cells may be unreadable. They stay, so that the model's reader names them.
    pub(super) fn of_rows(
        header: Option<Vec<String>>,
        mut rows: Vec<Vec<String>>,
        notes: Vec<String>,
    ) -> Option<Self> {
        const ROWS_TO_A_SLIP: usize = 4;
        if let [only] = rows.as_slice()
            && is_cell(&only[0])
        {
            rows = only.iter().map(|cell| vec![cell.clone()]).collect();
        }
        let width = rows.iter().map(Vec::len).max()?;
        rows.iter_mut().for_each(|row| row.resize(width, String::new()));
        rows.iter_mut().flatten().filter(|cell| cell.is_empty()).for_each(|cell| *cell = "?".into());
        let mut own = Self { header, labels: None, rows, precisions: None, notes };
        own.drop_worked_columns();
        let own = if own.has_names() { own.with_labels().upright() } else { own };
        let slips = own.rows.iter().filter(|row| !row.iter().all(|cell| is_cell(cell))).count();
        (own.width() > 0 && slips * ROWS_TO_A_SLIP <= own.rows.len()).then_some(own)
    }

    /// One word among measured values, or under the head of a variable, is a slip.
    fn has_names(&self) -> bool {
        let count = |test: &dyn Fn(&str) -> bool| self.rows.iter().filter(|row| test(&row[0])).count();
        let is_fraction = |cell: &str| is_cell(cell) && cell.contains(['.', ',', '°']);
        let is_measured = self.names_variable() || 2 * count(&is_fraction) > self.rows.len();
        self.width() > 1 && count(&|cell| !is_cell(cell)) > 0 && !is_measured
    }

    /// Remarks at the end of the rows, and such columns as x² and xy, which a textbook adds for its sums.
    fn drop_worked_columns(&mut self) {
        while let Some(heads) = self.header.as_mut().filter(|heads| heads.len() == self.rows[0].len())
            && let [before @ .., last] = heads.as_slice()
            && !before.is_empty()
        {
            let is_product = before.iter().any(|a| before.iter().any(|b| *last == format!("{a}{b}")));
            let is_worked = is_product || Head::of(last).name.contains(['²', '^', '*', '·']);
            let cells = || self.rows.iter().map(|row| row[before.len()].as_str());
            let is_wordy = cells().all(|cell| Value::of_cell(cell).is_none()) && !cells().all(is_cell);
            if !is_worked && !is_wordy {
                break;
            }
            let note = format!("{last}: {}", cells().collect::<Vec<&str>>().join("; "));
            self.notes.push(note);
            heads.pop();
            self.rows.iter_mut().for_each(|row| drop(row.pop()));
        }
    }

    /// Whether more than a caption and a sum stand round it.
    pub fn is_among_sentences(&self) -> bool {
        self.notes.len() > 2
    }

    /// As one column, if it is a block of values that are all but the same.
    pub(super) fn as_one_series(&self) -> Option<Self> {
        const ALIKE: f64 = 0.01;
        let cells = || self.rows.iter().flatten().filter(|cell| *cell != "?");
        let first = Value::of_cell(cells().next()?)?.number;
        let is_alike = |cell: &String| {
            Value::of_cell(cell).is_some_and(|own| (own.number - first).abs() < ALIKE * first.abs())
        };
        let is_block =
            self.width() > 2 && self.labels.is_none() && !self.names_variable() && cells().all(is_alike);
        is_block.then(|| Self {
            header: None,
            rows: cells().map(|cell| vec![cell.clone()]).collect(),
            ..self.clone()
        })
    }

    /// With its columns in the order of these names, if they are its own.
    pub(super) fn in_order_of(&self, names: &[&str]) -> Option<Self> {
        let heads = self.header.as_ref()?;
        let (of_labels, heads) = heads.split_at(heads.len().checked_sub(self.width())?);
        let place = |name: &&str| heads.iter().position(|head| Head::of(head).name == *name);
        let places: Vec<usize> = names.iter().map(place).collect::<Option<_>>()?;
        let ordered =
            |row: &[String]| places.iter().map(|&place| row[place].clone()).collect::<Vec<String>>();
        Some(Self {
            header: Some([of_labels, &ordered(heads)].concat()),
            rows: self.rows.iter().map(|row| ordered(row)).collect(),
            ..self.clone()
        })
    }

    /// Names with up to three numbers do, unless one number is all but the same in every row. Rows that
    /// are only counted do if they have one number, or the open network counts its points so.
    pub fn may_list_points(&self, has_numbered_points: bool) -> bool {
        let count = self.width() - usize::from(self.is_counted());
        let is_named = self.labels.is_some() || (self.is_counted() && (has_numbered_points || count == 1));
        is_named && count <= 3 && !self.is_repeated()
    }

    /// The angles of a figure: one to a row, or their whole degrees with the minutes beside.
    pub fn may_be_angles(&self) -> bool {
        let first = usize::from(self.is_counted());
        let is_whole = |row: &Vec<String>| row.get(first).is_some_and(|cell| !cell.contains(['.', ',']));
        (self.width() == first + 1 || self.rows.iter().all(is_whole))
            && !self.names_variable()
            && !self.is_repeated()
    }

    /// Whether it is one column of values, most of which are all but the same.
    fn is_repeated(&self) -> bool {
        const REPEATED: f64 = 1e-3;
        let values: Vec<f64> =
            self.rows.iter().filter_map(|row| Some(Value::of_cell(row.last()?)?.number)).collect();
        let middle = median(values.clone()).unwrap_or(0.0);
        let near = values.iter().filter(|own| (*own - middle).abs() < REPEATED * middle.abs()).count();
        self.width() == 1 + usize::from(self.is_counted()) && 4 * near >= 3 * self.rows.len()
    }

    /// Whether its first column is headed as that of a fit is.
    pub fn names_variable(&self) -> bool {
        self.labels.is_none()
            && self.header.as_ref().is_some_and(|heads| heads.len() == self.width() && is_variable(&heads[0]))
    }

    /// Zero if its first column could name points, as whole numbers can.
    pub fn nameless_rows(&self) -> usize {
        let has_fractions = self.rows.iter().any(|row| row[0].contains(['.', ',']));
        let is_nameless =
            self.labels.is_none() && self.width() <= 2 && (has_fractions || self.names_variable());
        if is_nameless { self.rows.len() } else { 0 }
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
        Self { header: Some(names.clone()), labels: None, rows: rows.collect(), ..self.clone() }
    }
}
