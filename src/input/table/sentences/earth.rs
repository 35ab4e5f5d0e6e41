//! The ellipsoid and the projection, as a title or a sentence names them.

use crate::ellipsoid::figures;
use crate::input::number;
use crate::input::table::problem::{NamedProjection, Problem};

/// Reference systems by which people name an ellipsoid, in lower case without punctuation.
const SYSTEMS: [(&str, &[&str]); 5] = [
    ("Krasovsky", &["ск42", "ск95", "sk42", "sk95", "pulkovo1942", "пулково1942"]),
    ("GRS 80", &["etrs89", "nad83", "gda94", "gda2020"]),
    ("Clarke 1866", &["nad27"]),
    ("Airy 1830", &["osgb36"]),
    ("International 1924", &["ed50"]),
];
/// In words, as «ПЗ 90 11» has.
const LONGEST_NAME: usize = 3;

fn bare(word: &str) -> String {
    word.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
}

fn ellipsoid_named(words: &[&str]) -> Option<String> {
    let name = bare(&words.concat());
    let of_system = SYSTEMS.iter().find(|system| system.1.contains(&name.as_str()));
    of_system.map(|system| system.0.to_owned()).or_else(|| Some(figures::named(&name)?.name))
}

/// Takes the words of the name out.
fn take_ellipsoid(words: &mut Vec<&str>) -> Option<String> {
    let spans = (1..=LONGEST_NAME.min(words.len()))
        .rev()
        .flat_map(|length| (0..=words.len() - length).map(move |start| start..start + length));
    let (span, name) =
        spans.into_iter().find_map(|span| Some((span.clone(), ellipsoid_named(&words[span])?)))?;
    words.drain(span);
    Some(name)
}

/// “zone 35N”, «5-я зона», “UTM 35N”: takes the figure out.
fn take_zone(words: &mut Vec<&str>) -> Option<String> {
    let is_lead = |word: &str| ["zone", "utm"].contains(&word) || word.starts_with("зон");
    let zone_in = |place: usize| {
        let word = bare(words.get(place)?);
        let digits = word.trim_end_matches(char::is_alphabetic);
        let zone = number::ordinal(digits).filter(|zone| (1..=60).contains(zone))?;
        let hemisphere = Some(&word[digits.len()..]).filter(|own| ["n", "s"].contains(own));
        Some((place, format!("{zone}{}", hemisphere.unwrap_or("").to_uppercase())))
    };
    let (place, zone) = (0..words.len())
        .filter(|&lead| is_lead(&bare(words[lead])))
        .find_map(|lead| zone_in(lead + 1).or_else(|| zone_in(lead.checked_sub(1)?)))?;
    words.remove(place);
    Some(zone)
}

/// What is left of the sentence, if it names either.
pub fn read(text: &str, line: usize, problem: &mut Problem) -> Option<String> {
    let lower = text.to_lowercase();
    let says = |stems: &[&str]| stems.iter().any(|stem| lower.contains(stem));
    let earth = &mut problem.earth;
    earth.is_reduced |= says(&["reduced to", "grid distance", "редуцир", "на плоскост"]);
    let mut words: Vec<&str> = text.split_whitespace().collect();
    let is_utm = words.iter().any(|word| bare(word) == "utm");
    let names_projection = is_utm || says(&["krüger", "kruger", "krueger", "крюгер"]);
    if names_projection {
        earth.projection = Some(NamedProjection { is_utm, zone: take_zone(&mut words), line });
    }
    let ellipsoid = take_ellipsoid(&mut words);
    let names_either = names_projection || ellipsoid.is_some();
    earth.ellipsoid = earth.ellipsoid.take().or(ellipsoid);
    names_either.then(|| words.join(" "))
}
