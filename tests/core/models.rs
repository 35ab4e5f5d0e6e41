//! Typed models: propagation, series, fits and transformations.

mod as_networks;
mod derivatives;
mod figures;
mod fits;
mod propagation;
mod reading;
mod series;
mod studies;
mod written;

use std::path::Path;

use korrelat::Adjustment;
use korrelat::diagnostic::catalogue::name_of;
use korrelat::input::table::paste;
use serde_json::json;

use crate::support::*;

const LINE: &str = "[unknowns]\na\nb\n[equations]\ny = a + b * x\n";

/// What “New” opens under this name.
fn template_in(name: &str, language: &str) -> String {
    let file = std::fs::read_to_string(format!("www/models/{name}.txt")).unwrap();
    if file.starts_with('[') {
        return file;
    }
    let offers = paste("", &file, &from(json!({ "language": language }))).unwrap().models;
    offers.into_iter().find(|offer| name_of(offer.template) == name).unwrap_or_else(|| panic!("{name}")).text
}

fn template(name: &str) -> String {
    template_in(name, "en")
}

fn template_names() -> Vec<String> {
    let mut names: Vec<String> = files(Path::new("www/models"))
        .iter()
        .map(|path| path.file_stem().unwrap().to_str().unwrap().into())
        .collect();
    names.sort();
    names
}

fn data(header: &str, rows: impl IntoIterator<Item = Vec<f64>>) -> String {
    let row = |row: Vec<f64>| row.iter().map(|cell| format!("{cell} ")).collect::<String>() + "\n";
    format!("[data]\n{header}\n{}", rows.into_iter().map(row).collect::<String>())
}

fn values(result: &Adjustment) -> Vec<f64> {
    result
        .parameters
        .iter()
        .map(|own| own.value)
        .chain(result.functions.iter().map(|own| own.value))
        .collect()
}

fn sigmas(result: &Adjustment) -> Vec<f64> {
    result
        .parameters
        .iter()
        .map(|own| own.sigma)
        .chain(result.functions.iter().map(|own| own.sigma))
        .collect()
}

#[track_caller]
fn assert_relative(found: &[f64], expected: &[f64], part: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= part * b.abs()),
        "{found:?} is not within {part} of {expected:?}"
    );
}

/// The code of the first fault, its line, and its sentence.
fn refusal(text: &str) -> (String, Option<usize>, String) {
    let message = failure(text, json!({})).first().translate(korrelat::Language::En);
    (message.code.to_string(), message.line, message.message)
}
