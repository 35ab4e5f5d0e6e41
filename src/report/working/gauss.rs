//! The normal equations solved by Gauss's scheme, with its sum checks.

use nalgebra::DMatrix;

use super::{Writer, products};
use crate::algebra::scaled;
use crate::forms::gauss::{Scheme, Stage};
use crate::report::table::{Cell, Table};
use crate::report::tex;

/// Up to so many unknowns the scheme is the full one, with a row for every product.
const FULL_SCHEME: usize = 8;
/// Past this nobody could check it, and it would fill a hundred pages.
const LARGEST_SCHEME: usize = 60;

/// N·x + `free_terms` = 0
pub struct Equations<'a> {
    pub matrix: DMatrix<f64>,
    pub free_terms: Vec<f64>,
    /// The heads of the unknowns' columns, and then that of the free terms.
    pub heads: &'a [String],
    /// The letter of an unknown, as LaTeX.
    pub letter: &'static str,
    /// [pll], in the parametric method.
    pub free_squares: Option<f64>,
}

/// What a row of the scheme is made of.
#[derive(Clone, Copy)]
enum Line {
    Original,
    /// An earlier stage's reduced row, times its multiplier for this one.
    Product(usize),
    Reduced,
    Elimination,
}

impl Writer<'_> {
    pub(super) fn gauss_scheme(&mut self, equations: &Equations) {
        let size = equations.free_terms.len();
        if !self.course.choices.gauss_scheme || size == 0 {
            return;
        }
        let Some(scheme) =
            (size <= LARGEST_SCHEME).then(|| Scheme::new(&equations.matrix, &equations.free_terms)).flatten()
        else {
            self.add("gauss-scheme", &[], Vec::new());
            return self.explain("why.no-scheme");
        };
        let tables = vec![
            self.scheme_table(&scheme, equations),
            self.back_substitution(&scheme, equations),
            self.scheme_control(&scheme, equations),
        ];
        let example = |row: &Vec<Cell>| {
            row.iter().filter_map(|cell| cell.trace.as_ref()).nth(1).map(|own| own.formula.clone())
        };
        let of_label = |label: &str| tables[0].rows.iter().find(|row| row[0].text == label).and_then(example);
        let first_unknown =
            tables[1].rows.first().and_then(|row| row[1].trace.as_ref()).map(|own| own.formula.clone());
        let examples = [tables[0].example("Σ"), of_label("E1"), of_label("(2)′"), first_unknown];
        let letter = equations.letter;
        let formulas = [
            r"E_{i;j} = -\frac{N'_{i;j}}{N'_{i;i}},\quad N'_{i;j} = N_{i;j} + E_{1;i}\,N'_{1;j} + \cdots + E_{i-1;i}\,N'_{i-1;j}",
            &format!(
                r"{letter}_i = E_{{i;{}}} + \sum_{{j>i}} E_{{i;j}}\,{letter}_j",
                if equations.free_squares.is_some() { 'l' } else { 'w' }
            ),
        ];
        self.add("gauss-scheme", &formulas, tables);
        self.work(examples.into_iter().flatten());
        if !scheme.order.is_sorted() {
            self.explain("why.scheme-order");
        }
    }

    fn scheme_table(&self, scheme: &Scheme, equations: &Equations) -> Table {
        let size = scheme.order.len();
        let (mut lines, mut labels, mut rows): (Vec<_>, Vec<String>, Vec<Vec<f64>>) = Default::default();
        for (place, Stage { original, reduced, elimination }) in scheme.stages.iter().enumerate() {
            let mut add = |line: Line, label: String, mut row: Vec<f64>, is_checked: bool| {
                let check = if matches!(line, Line::Original) { &row[..=size] } else { &row[place..=size] };
                let check = if is_checked { check.iter().sum() } else { 0.0 };
                row[..place].fill(0.0);
                row.push(check);
                lines.push((place, line));
                labels.push(label);
                rows.push(row);
            };
            let number = place + 1;
            add(Line::Original, format!("({number})"), original.clone(), false);
            for (earlier, stage) in scheme.stages[..place].iter().enumerate().filter(|_| size <= FULL_SCHEME)
            {
                if stage.elimination[place].abs() > 1e-12 {
                    let label = format!("E{0}·({0}){1}", earlier + 1, if earlier > 0 { "′" } else { "" });
                    add(
                        Line::Product(earlier),
                        label,
                        scaled(stage.elimination[place], &stage.reduced),
                        false,
                    );
                }
            }
            if place > 0 {
                add(Line::Reduced, format!("({number})′"), reduced.clone(), true);
            }
            add(Line::Elimination, format!("E{number}"), elimination.clone(), true);
        }
        let mut heads: Vec<String> =
            scheme.order.iter().chain([&size]).map(|&own| equations.heads[own].clone()).collect();
        heads.extend(["Σ".to_owned(), self.style.term("check")]);
        let mut table =
            self.style.matrix("scheme", &labels, &heads, &crate::algebra::dense::from_rows(&rows, size + 3));
        let free = if equations.free_squares.is_some() { "l" } else { "w" };
        table.trace(|row, column, cell| {
            let ((place, line), stages) = (lines[row], &scheme.stages);
            let index = [free, r"\Sigma"]
                .get(column.wrapping_sub(size))
                .map_or((column + 1).to_string(), |&own| own.to_owned());
            let symbol = |letter: &str| format!("{letter}_{{{};{index}}}", place + 1);
            let product =
                |earlier: usize| vec![stages[earlier].elimination[place], stages[earlier].reduced[column]];
            let singly = |entries: &[f64]| entries.iter().map(|&own| vec![own]).collect();
            match line {
                _ if column == size + 2 => products::traced(
                    cell,
                    &format!(r"\text{{{}}}", self.style.term("check")),
                    singly(&rows[row][..=size]),
                    [],
                ),
                Line::Original if column == size + 1 => {
                    products::traced(cell, &symbol("N"), singly(&stages[place].original[..=size]), [])
                }
                Line::Original => cell,
                Line::Product(earlier) => {
                    let left = format!(r"E_{{{0};{1}}}\,N'_{{{0};{index}}}", earlier + 1, place + 1);
                    products::traced(cell, &left, vec![product(earlier)], [])
                }
                Line::Reduced => {
                    let terms =
                        [vec![stages[place].original[column]]].into_iter().chain((0..place).map(product));
                    products::traced(cell, &symbol("N'"), terms.collect(), [])
                }
                Line::Elimination => {
                    let [above, below] = [column, place].map(|own| tex::number(stages[place].reduced[own]));
                    let formula =
                        format!(r"{} = -\frac{{{above}}}{{{below}}} = {}", symbol("E"), tex::of_cell(&cell));
                    cell.traced(formula, [])
                }
            }
        });
        table
    }

    fn back_substitution(&self, scheme: &Scheme, equations: &Equations) -> Table {
        let size = scheme.order.len();
        let row = |(place, stage): (usize, &Stage)| {
            let later = (place + 1..size).map(|other| vec![stage.elimination[other], scheme.solution[other]]);
            let terms = [vec![stage.elimination[size]]].into_iter().chain(later).collect();
            let (cell, symbol) = (
                self.style.significant(scheme.solution[place], 5),
                format!("{}_{{{}}}", equations.letter, place + 1),
            );
            vec![
                equations.heads[scheme.order[place]].as_str().into(),
                products::traced(cell, &symbol, terms, []),
            ]
        };
        self.style.table("back-substitution", &["", "value"], scheme.stages.iter().enumerate().map(row))
    }

    /// By correlates the reduction is −[pvv] itself.
    fn scheme_control(&self, scheme: &Scheme, equations: &Equations) -> Table {
        let size = scheme.order.len();
        let sign = if equations.free_squares.is_some() { 1.0 } else { -1.0 };
        let free_terms: f64 = equations.free_terms.iter().sum();
        let row = |(key, column, reduction): (&str, usize, f64)| {
            let start = equations.free_squares.unwrap_or(0.0);
            let opening = [vec![start], vec![if column > size { sign * free_terms } else { 0.0 }]];
            let terms =
                scheme.stages.iter().map(|stage| vec![sign * stage.elimination[size], stage.reduced[column]]);
            let cell = self.style.significant(start + sign * reduction, 7);
            vec![
                self.style.term(key).into(),
                products::traced(cell, "[pvv]", opening.into_iter().chain(terms).collect(), []),
            ]
        };
        let [by_free_terms, by_sums] = scheme.reductions();
        let routes = [("pvv-by-free-terms", size, by_free_terms), ("pvv-by-sums", size + 1, by_sums)];
        self.style.table("scheme-control", &["quantity", "value"], routes.map(row))
    }
}
