//! The sections that speak of other rows: correlations, equations and functions.

use super::cells;
use super::fields::shape_fault;
use super::layout::Block;
use crate::diagnostic::Fault;
use crate::input::draft::Draft;
use crate::input::number;
use crate::limits;
use crate::network::{Correlation, Function};

fn words(line: &str) -> Vec<String> {
    cells::words(&cells::split(line).cells).into_iter().map(|word| word.text.into_owned()).collect()
}

pub fn pairs(draft: &mut Draft, block: &Block) {
    for line in &block.rows {
        let pair = || {
            let [first, second, coefficient] = <[String; 3]>::try_from(words(line.text)).ok()?;
            let index = |text: &str| Some(number::ordinal(text)?.wrapping_sub(1));
            Some(Correlation {
                first: index(&first)?,
                second: index(&second)?,
                coefficient: number::parse(&coefficient)?,
            })
        };
        match pair() {
            Some(pair) => draft.correlations.push((pair, Some(line.number))),
            None => draft.fault(shape_fault(block.section).at(line.number)),
        }
    }
}

/// A full matrix, or its lower or upper triangle, with ones on the diagonal.
pub fn matrix(draft: &mut Draft, block: &Block) {
    let size = block.rows.len();
    if size > limits::CORRELATED_BLOCK {
        return draft
            .fault(Fault::BlockTooLarge { count: size, limit: limits::CORRELATED_BLOCK }.at(block.line));
    }
    let offset = block.first.unwrap_or(1).wrapping_sub(1);
    let upper = block.rows.last().is_some_and(|last| words(last.text).len() == 1);
    let mut read: Vec<Vec<Option<f64>>> = Vec::new();
    for (row, line) in block.rows.iter().enumerate() {
        let values: Option<Vec<f64>> = words(line.text).iter().map(|word| number::parse(word)).collect();
        let lengths = if upper { [size - row; 2] } else { [size, row + 1] };
        let Some(values) = values.filter(|values| lengths.contains(&values.len())) else {
            return draft.fault(shape_fault(block.section).at(line.number));
        };
        let skipped = if upper { row } else { 0 };
        read.push((0..size).map(|column| values.get(column.checked_sub(skipped)?).copied()).collect());
        for (column, earlier) in read.iter().enumerate() {
            let (own, mirror) = (read[row][column], earlier[row]);
            let coefficient = own.or(mirror).unwrap_or(0.0);
            if (coefficient - if column == row { 1.0 } else { mirror.unwrap_or(coefficient) }).abs() > 1e-9 {
                return draft
                    .fault(Fault::MatrixNotCorrelation { row: row + 1, column: column + 1 }.at(line.number));
            }
            if column < row && coefficient != 0.0 {
                let [first, second] = [column, row].map(|place| offset.saturating_add(place));
                draft.correlations.push((Correlation { first, second, coefficient }, Some(line.number)));
            }
        }
    }
}

fn trimmed(part: &str) -> String {
    part.trim_matches(|letter| cells::is_blank(letter) || letter == ';' || letter == ',').to_owned()
}

/// A row without its comment, and without what a spreadsheet has put round it.
pub fn formula(line: &str) -> String {
    let split = cells::split(line);
    match split.filled().collect::<Vec<_>>()[..] {
        [only] if only.quoted => trimmed(&only.text),
        _ => trimmed(&line[..split.end]),
    }
}

/// The name and the expression of a row, if it has both.
pub fn function(line: &str) -> Option<(String, String)> {
    formula(line)
        .split_once('=')
        .map(|(name, expression)| (trimmed(name), trimmed(expression)))
        .filter(|(name, _)| !name.is_empty())
}

pub fn equations(draft: &mut Draft, block: &Block) {
    draft.equations.extend(block.rows.iter().map(|line| (formula(line.text), Some(line.number))));
}

pub fn functions(draft: &mut Draft, block: &Block) {
    for line in &block.rows {
        match function(line.text) {
            Some((name, expression)) => {
                draft.network.functions.push(Function { name, expression, line: Some(line.number) })
            }
            None => draft.fault(shape_fault(block.section).at(line.number)),
        }
    }
}
