//! The typed models that a paste of bare numbers is offered.

use super::{Effect, Paste};
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Fault, Result};
use crate::input::table::{Question, sorts};
use crate::input::typed::offers::Numbers;

/// Past so many rows without names a table is no part of a network, and reading it as one would take seconds.
const MOST_NAMELESS_ROWS: usize = 2_000;

/// Adds them to the reading of `pasted` as a network, unless that found observations between points.
pub fn offered(
    as_network: impl FnOnce() -> Result<Paste>,
    pasted: &str,
    loaded: &str,
    language: Language,
) -> Result<Paste> {
    let found = Numbers::find(pasted, &sorts::is_sum_label);
    let is_long = found.as_ref().is_some_and(|own| own.nameless_rows() > MOST_NAMELESS_ROWS);
    let read = if is_long { Err(Fault::NoTable.into()) } else { as_network() };
    let has_kind = |own: &Paste| {
        own.effect != Some(Effect::Values) && own.section.is_some_and(|own| own.kind().is_some())
    };
    let is_observed = |numbers: &Numbers| {
        read.as_ref().is_ok_and(|own| has_kind(own) && (own.text.is_some() || numbers.is_among_sentences()))
    };
    let Some(numbers) = found.filter(|own| own.names_variable() || !is_observed(own)) else { return read };
    let models = numbers.offers(language);
    let paste = match read {
        Err(_) if !models.is_empty() => Paste { question: Some(Question::Model), ..Paste::default() },
        read => read?,
    };
    let has_numbered_points = loaded.lines().any(|line| line.split_whitespace().next() == Some("1"));
    let may_be_figure = !paste.figures.is_empty() && numbers.may_be_angles();
    let is_likely_model = !models.is_empty()
        && !may_be_figure
        && !numbers.may_list_points(has_numbered_points)
        && !matches!(paste.effect, Some(Effect::Values | Effect::Figure));
    Ok(Paste { models, is_likely_model, ..paste })
}
