//! Whole tasks as they were set, from `tests/sheets`.

use std::collections::BTreeMap;
use std::path::Path;

use korrelat::Input;
use korrelat::input::table::{PasteChoices, paste_input};
use serde::Deserialize;

use crate::support::pick;

/// These are true of a network however it was read, so they excuse no wrong result.
const GENERAL: [&str; 6] = [
    "free-network",
    "start-replaced",
    "duplicate-observation",
    "no-precision",
    "no-redundancy",
    "assumed-windows-1251",
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Answer {
    file: String,
    loaded: Option<String>,
    #[serde(default)]
    or_says: bool,
    want: Option<BTreeMap<String, (f64, f64)>>,
}

/// `Err` is what the user is told in place of the right result.
fn solve(network: Input, answer: &Answer, mut said: Vec<String>) -> Result<(), String> {
    let result = korrelat::read(network)
        .and_then(|network| korrelat::adjust(&network, &Default::default()))
        .map_err(|failure| failure.to_string())?;
    said.extend(result.warnings.iter().map(|warning| warning.code.clone()));
    said.retain(|code| !GENERAL.contains(&code.as_str()));
    let found = serde_json::to_value(&result).unwrap();
    let is_met = |(path, (value, tolerance)): (&String, &(f64, f64))| {
        pick(&found, path).is_some_and(|own| (own - value).abs() <= *tolerance)
    };
    if answer.want.as_ref().is_some_and(|want| want.iter().all(is_met)) && result.converged {
        return Ok(());
    }
    assert!(!said.is_empty(), "{} is wrong in silence", answer.file);
    Err(format!("wrong, with {said:?}"))
}

fn paste_and_solve(loaded: &str, sheet: &[u8], answer: &Answer) -> Result<(), String> {
    let paste = paste_input(loaded, Input::Bytes(sheet), &PasteChoices::default())
        .map_err(|failure| failure.to_string())?;
    let text = paste.text.ok_or(format!("{:?} {:?}", paste.question, paste.faults.first()))?;
    solve(Input::Text(&text), answer, paste.warnings.into_iter().map(|warning| warning.code).collect())
}

/// Each sheet is pasted over an example, which a whole task must ignore, and is also read as a file.
fn check_folder(name: &str) {
    let folder = Path::new("tests/sheets").join(name);
    let read = |file: &str| std::fs::read(folder.join(file)).unwrap();
    let answers: Vec<Answer> = serde_json::from_slice(&read("answers.json")).unwrap();
    assert!(answers.len() >= 30);
    let mut misses = Vec::new();
    for answer in &answers {
        let sheet = read(&answer.file);
        let outcomes = match &answer.loaded {
            Some(loaded) => vec![paste_and_solve(str::from_utf8(&read(loaded)).unwrap(), &sheet, answer)],
            None => vec![
                paste_and_solve(crate::support::QUADRILATERAL, &sheet, answer),
                solve(Input::Bytes(&sheet), answer, Vec::new()),
            ],
        };
        let told = outcomes.into_iter().filter_map(Result::err).filter(|_| !answer.or_says);
        misses.extend(told.map(|told| format!("{}: {told}", answer.file)));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn the_forms_of_a_course_solve_with_no_question() {
    check_folder("course");
}

#[test]
fn so_do_the_same_kinds_in_other_words() {
    check_folder("reworded");
}

#[test]
fn no_trap_gives_a_wrong_result_in_silence() {
    check_folder("traps");
}
