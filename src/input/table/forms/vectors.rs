//! GNSS baselines, with their lengths, standard deviations, correlations or covariances.

use super::rows;
use crate::diagnostic::Fault;
use crate::diagnostic::decimals::trimmed;
use crate::input::table::cells::{Fate, Read, Row, Table};
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::problem::{Measured, Problem, Value};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::input::{angle::BareAngle, quantity};
use crate::sorting::Sorting;

const COMPONENTS: [M; 3] = [M::DeltaX, M::DeltaY, M::DeltaZ];

pub fn fits(table: &Table) -> bool {
    rows::names_in_row(table) == 2 && COMPONENTS.iter().all(|&component| table.has(component))
}

pub fn read(table: &Table, problem: &mut Problem) {
    let columns: Vec<usize> = COMPONENTS.iter().filter_map(|&component| table.first(component)).collect();
    let mut names = Vec::new();
    for row in table.data() {
        if rows::has_values(table, row, &columns, &mut names, problem) {
            let outcome = read_row(table, row, &columns, &mut names, problem);
            problem.attempt(outcome);
        }
    }
}

fn read_row(
    table: &Table,
    row: &Row,
    columns: &[usize],
    names: &mut Vec<String>,
    problem: &mut Problem,
) -> Read<()> {
    *names = rows::names(table, row, names, false, problem)?;
    let component = |&column: &usize| {
        table.length(row, column)?.ok_or_else(|| row.fault(column, Fault::MissingValue.into()))
    };
    let components: Vec<Length> = columns.iter().map(component).collect::<Read<_>>()?;
    let mut measured = Measured::new(Section::Vectors, names.clone(), Value::Lengths(components), row.line);
    measured.precisions = precisions(table, row, columns[0])?;
    if let Some(column) = table.first(M::Distance) {
        measured.run = table
            .length(row, column)?
            .map(|run| run.or_in(Some(super::levelling::unit_of_runs(table, column))));
        if !measured.precisions.is_empty() {
            measured.run = None;
            row.mark(column, Fate::Computed);
        }
    }
    rows::add(table, row, columns[0], measured, problem)
}

/// The power of ten that a heading or a caption takes out of the covariances, as in “×10⁻⁶ m²”.
fn factor(text: &str) -> Option<f64> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let plain: String = text
        .chars()
        .map(|letter| {
            RAISED
                .chars()
                .position(|raised| raised == letter)
                .map_or(letter, |digit| char::from(b'0' + digit as u8))
        })
        .collect();
    let plain = plain.replace(['⁻', '−', '–'], "-").replace([' ', '(', ')'], "");
    let (_, power) = ["10^-", "10-", "1e-", "1E-", "10^"].iter().find_map(|lead| plain.split_once(lead))?;
    let digits: String = power.chars().take_while(char::is_ascii_digit).collect();
    digits.parse::<i32>().ok().filter(|power| (1..=12).contains(power)).map(|power| 10_f64.powi(-power))
}

/// One standard deviation, three, or the six covariances in mm².
fn precisions(table: &Table, row: &Row, values: usize) -> Read<Vec<String>> {
    let missing = |column: usize| row.fault(column, Fault::MissingValue.into());
    let axes = |column: usize| headings::axes(&table.columns[column].heading);
    let mut sigmas = table.all(M::Sigma);
    sigmas.order_by_key(|&column| axes(column).first().copied().unwrap_or(2));
    let sigma = |&column: &usize| {
        rows::precision_text(table, row, column, Some(values))?.ok_or_else(|| missing(column))
    };
    let sigmas: Vec<String> = sigmas.iter().map(sigma).collect::<Read<_>>()?;
    let (covariances, correlations) = (table.all(M::Covariance), table.all(M::Correlation));
    if covariances.is_empty() && correlations.is_empty() {
        return Ok(sigmas);
    }
    let mut matrix = [[0.0; 3]; 3];
    for (axis, sigma) in sigmas.iter().cycle().take(3).enumerate() {
        let metres =
            quantity::precision(sigma, false, BareAngle::Degrees).map_or(0.0, |precision| precision.constant);
        matrix[axis][axis] = metres * metres;
    }
    let caption =
        table.captions.iter().rev().find(|caption| Phrase::of(caption).any(&[C::Covariance, C::Variance]));
    let upper = [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];
    for (place, &column) in covariances.iter().chain(&correlations).enumerate() {
        let own = &table.columns[column];
        let value = table.number(row, column)?.ok_or_else(|| missing(column))?;
        let [first, second] = match axes(column)[..] {
            [first, second] => [first.min(second), first.max(second)],
            [only] => [only; 2],
            _ if covariances.len() == upper.len() && place < upper.len() => upper[place],
            _ => {
                return Err(row.fault(column, Fault::CovarianceUnplaced { name: own.title() }.into()));
            }
        };
        let of_caption = || table.caption_with(&[C::Covariance, C::Variance]).as_ref().and_then(squared_unit);
        let unit = LengthUnit::in_phrase(&own.heading).or_else(of_caption).map_or(1.0, LengthUnit::metres);
        let factor = factor(&own.title()).or_else(|| factor(caption?)).unwrap_or(1.0);
        matrix[first][second] = match own.meaning {
            M::Correlation => value * (matrix[first][first] * matrix[second][second]).sqrt(),
            _ => value * factor * unit * unit,
        };
    }
    let mut written: Vec<String> =
        upper.iter().map(|&[first, second]| trimmed(matrix[first][second] * 1e6, 9)).collect();
    written[5] += "mm2";
    Ok(written)
}

/// The unit before “²” or after “square”, for a caption may name that of the components as well.
fn squared_unit(caption: &Phrase) -> Option<LengthUnit> {
    let concepts: Vec<C> = caption.concepts().collect();
    let place = concepts.iter().position(|&concept| concept == C::Squared)?;
    [place.checked_sub(1), Some(place + 1)]
        .into_iter()
        .flatten()
        .find_map(|place| LengthUnit::of(*concepts.get(place)?))
}
