//! One step of a solution: why it is taken, its formulas, the same in the student's numbers, and its tables.

use serde::Serialize;
use tsify::Tsify;

use super::markup::wrapping_mathml;
use super::table::{Style, Table};

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Step {
    pub id: &'static str,
    pub title: String,
    pub why: String,
    /// LaTeX.
    pub formulas: Vec<String>,
    /// The same formulas, as markup that holds no text of the user's.
    pub mathml: Vec<String>,
    /// Each formula once with the numbers put in, in both forms.
    pub worked: Vec<String>,
    pub worked_mathml: Vec<String>,
    pub tables: Vec<Table>,
}

impl Step {
    pub(super) fn new(id: &'static str, formulas: &[&str], tables: Vec<Table>, style: Style) -> Self {
        Self {
            id,
            title: style.term(&format!("step.{id}")),
            why: style.term(&format!("why.{id}")),
            formulas: formulas.iter().map(|&formula| formula.to_owned()).collect(),
            mathml: formulas.iter().map(|formula| wrapping_mathml(formula, style.marks)).collect(),
            worked: Vec::new(),
            worked_mathml: Vec::new(),
            tables: tables.into_iter().filter(|table| !table.rows.is_empty()).collect(),
        }
    }

    pub(super) fn work(&mut self, formulas: impl IntoIterator<Item = String>, style: Style) {
        for formula in formulas {
            self.worked_mathml.push(wrapping_mathml(&formula, style.marks));
            self.worked.push(formula);
        }
    }

    /// Works out the first figure that has a trace in each of these columns of its first table.
    pub(super) fn work_columns(&mut self, heads: &[&str], style: Style) {
        let example = |head: &&str| self.tables.first()?.example(&style.term(head));
        let examples: Vec<String> = heads.iter().filter_map(example).collect();
        self.work(examples, style);
    }

    /// Adds a sentence to its reason.
    pub(super) fn explain(&mut self, sentence: &str) {
        self.why = format!("{} {sentence}", self.why);
    }

    /// Under the step's heading, a table of the same name needs no title.
    pub(super) fn tables_under_heading(&self) -> Vec<Table> {
        let mut tables = self.tables.clone();
        tables.iter_mut().filter(|table| table.title == self.title).for_each(|table| table.title.clear());
        tables
    }
}
