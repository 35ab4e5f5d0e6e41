//! Numbers as parts of a formula in LaTeX. They have a decimal point; each writer puts the reader's mark in its place.

use super::table::{Cell, Style, decimals_for};
use crate::algebra::{dot, max_abs};
use crate::conditions::allowed::Allowed;
use crate::conditions::latex::signed_list;
use crate::diagnostic::decimals::trimmed;
use crate::network::units::TURN;

/// One more than the matrices show, so that a sum comes out to their last digit.
const DIGITS: usize = 6;

pub fn number(value: f64) -> String {
    trimmed(value, decimals_for(value.abs(), DIGITS))
}

fn bracketed(text: String, is_negative: bool) -> String {
    if is_negative { format!("({text})") } else { text }
}

/// A number that follows a sign.
pub fn factor(value: f64) -> String {
    let text = number(value);
    let is_negative = text.starts_with('-');
    bracketed(text, is_negative)
}

/// A figure just as its table shows it.
pub fn of_cell(cell: &Cell) -> String {
    let text = cell.text.replace(',', ".");
    let (sign, size) = text.strip_prefix('-').map_or(("", text.trim_start_matches('+')), |size| ("-", size));
    match (size.split_once('e'), size.parse::<f64>()) {
        _ if size.is_empty() => "0".into(),
        (Some((digits, power)), Ok(_)) => format!(r"{sign}{digits} \cdot 10^{{{power}}}"),
        (None, Ok(_)) => format!("{sign}{size}"),
        (_, Err(_)) => format!(r"{sign}\text{{{size}}}"),
    }
}

/// The same after a sign.
pub fn cell_as_factor(cell: &Cell) -> String {
    bracketed(of_cell(cell), cell.text.starts_with('-'))
}

/// A figure with its unit.
pub fn with_unit(cell: &Cell, unit: &str) -> String {
    if unit.is_empty() {
        return of_cell(cell);
    }
    format!(r"{}{}\text{{{unit}}}", of_cell(cell), if unit == "″" { "" } else { r"\," })
}

/// A residual, an error or a misclosure, given in arcseconds or metres.
pub fn small(value: f64, angular: bool, style: Style) -> String {
    with_unit(&style.small_cell(value, angular), &style.unit_name(angular))
}

/// The term that takes an excess of about a turn, in degrees, off a sum of angles. It is empty for a small excess.
pub fn turn_taking_off(excess: f64, style: Style) -> String {
    let turn = of_cell(&style.unit.format(TURN, 0).into());
    match excess {
        ..-180.0 => format!(" + {turn}"),
        180.0.. => format!(" - {turn}"),
        _ => String::new(),
    }
}

/// Products with a factor of zero are left out. The more they cancel, the more digits their factors have.
pub fn sum_of_products(products: impl IntoIterator<Item = Vec<f64>>, least_digits: usize) -> String {
    const MOST_ADDED: f64 = 6.0;
    let products: Vec<Vec<f64>> = products.into_iter().filter(|own| !own.contains(&0.0)).collect();
    let values: Vec<f64> = products.iter().map(|factors| factors.iter().product()).collect();
    let cancelled = (max_abs(&values) / values.iter().sum::<f64>().abs()).log10().round();
    let digits = least_digits.max(DIGITS) + cancelled.clamp(0.0, MOST_ADDED) as usize;
    let written = |value: f64| trimmed(value, decimals_for(value.abs(), digits));
    let term = |factors: &Vec<f64>| {
        let (first, rest) = factors.split_first()?;
        let rest = rest.iter().map(|&own| bracketed(written(own), own < 0.0));
        let texts: Vec<String> = [written(first.abs())].into_iter().chain(rest).collect();
        Some((first.signum(), texts.join(r" \cdot ")))
    };
    signed_list(products.iter().filter_map(term))
}

/// Equal terms are counted. Where they are correlated, and so do not add up to `total`, that stands alone.
pub fn sum_of_squares(terms: impl IntoIterator<Item = f64>, total: f64) -> String {
    let sizes: Vec<f64> = terms.into_iter().map(f64::abs).collect();
    if (dot(&sizes, &sizes) - total).abs() > 1e-9 * total {
        return number(total);
    }
    signed_list(
        sizes.chunk_by(|a, b| a == b).map(|same| (same.len() as f64, format!("{}^2", number(same[0])))),
    )
}

pub fn allowed(allowed: Allowed) -> String {
    match allowed {
        Allowed::Flat(value) => number(value),
        Allowed::ByRoot { factor, size } => format!(r"{}\sqrt{{{}}}", number(factor), number(size)),
        Allowed::Relative { length, denominator } => {
            format!(r"\frac{{{}}}{{{}}}", number(length), number(denominator))
        }
    }
}

/// A figure that is worked out in arcseconds and metres, times what brings it into the unit of its table.
pub fn scaled(expression: String, multiple: f64) -> String {
    if multiple == 1.0 {
        expression
    } else {
        format!(r"{} \cdot \left({expression}\right)", number(multiple))
    }
}

/// The sides of an equation, without those that only repeat the one before.
pub fn chain(sides: &[&str]) -> String {
    let mut sides = sides.to_vec();
    sides.dedup();
    sides.join(" = ")
}
