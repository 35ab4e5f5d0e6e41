//! The sentences of a sheet: control, bearings, precisions, classes and conventions that are stated in words.
//! A sentence with a figure that nothing took is said.

mod classes;
mod conventions;
mod earth;
mod facts;
mod names;
mod precisions;
mod tokens;

pub use self::classes::levelling_class;
pub use self::conventions::{is_russian, read as read_conventions, side_stated, stations_named};
pub use self::names::names_in;
use crate::diagnostic::Fault;
use crate::input::table::cells::Fate;
use crate::input::table::problem::Problem;
use crate::input::table::words::concept::Concept;
use crate::input::table::words::vocabulary::Phrase;

/// Longer lines are not a task's sentences, and looking for names in them would take long.
const LONGEST_SENTENCE: usize = 4_000;

/// Reads a sentence once the tables have given their names. `above` is the sentence that it follows, if it
/// follows one: “Standard deviations:” speaks of the lines under it.
pub fn read(text: &str, line: usize, above: Option<&str>, problem: &mut Problem) -> Fate {
    let unread =
        |value: &str| Fault::SentenceUnread { value: value.to_string(), sentence: text.to_string() }.at(line);
    if text.len() > LONGEST_SENTENCE {
        problem.warn(unread("…"));
        return Fate::Unread;
    }
    let lead = above.map(Phrase::of).filter(|lead| {
        lead.any(&[Concept::Sigma, Concept::Height, Concept::Coordinates, Concept::Azimuth, Concept::Rise])
    });
    let names_class = classes::read(text, line, problem);
    let beside_earth = earth::read(text, line, problem);
    let tokens = tokens::of(beside_earth.as_deref().unwrap_or(text), &problem.known, problem.is_in_plan());
    let outcome = facts::read(&tokens, text, line, &lead.unwrap_or_default(), problem);
    match outcome.unread.first() {
        Some(value) => {
            problem.warn(unread(value));
            Fate::Unread
        }
        None if outcome.used || names_class || beside_earth.is_some() || conventions::are_in(text) => {
            Fate::Used
        }
        None if outcome.computed => Fate::Computed,
        None => Fate::Caption,
    }
}
