//! What the user reads. Each file in `tests/wrong-inputs` has a snapshot beside it; `UPDATE_SNAPSHOTS=1` rewrites them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use korrelat::diagnostic::translate_all;
use korrelat::{Input, Language};
use serde_json::json;

use crate::support::*;

fn said(bytes: &[u8], language: Language) -> String {
    let outcome = korrelat::read(Input::Bytes(bytes)).and_then(|network| match network.ellipsoid {
        Some(_) => {
            Ok(korrelat::ellipsoid_intersection(&network, &from(json!({ "language": language })))?.warnings)
        }
        None => Ok(korrelat::adjust(&network, &from(json!({ "language": language })))?.warnings),
    });
    let (sort, messages) = outcome.map_or_else(
        |failure| ("error", translate_all(failure.faults(), language)),
        |warnings| ("warning", warnings),
    );
    messages.iter().map(|message| format!("{sort} {}: {}\n", message.code, message.message)).collect()
}

#[test]
fn wrong_inputs_get_their_messages() {
    for path in
        files(Path::new("tests/wrong-inputs")).into_iter().filter(|path| path.extension().unwrap() != "snap")
    {
        let bytes = std::fs::read(&path).unwrap();
        let (found, snapshot) =
            (said(&bytes, Language::En) + &said(&bytes, Language::Ru), path.with_extension("snap"));
        assert!(!found.is_empty(), "{} passes in silence", path.display());
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(&snapshot, &found).unwrap();
        }
        assert_eq!(found, std::fs::read_to_string(snapshot).unwrap(), "{}", path.display());
    }
}

#[test]
fn the_catalogue_is_whole_in_both_languages() {
    let entries = |file: &str| {
        serde_json::from_slice::<BTreeMap<String, [String; 2]>>(&std::fs::read(file).unwrap()).unwrap()
    };
    let mut messages = entries("locales/messages.json");
    messages.extend(entries("locales/documents.json"));
    messages.extend(entries("locales/reading.json"));
    messages.extend(entries("locales/models.json"));
    messages.extend(entries("locales/instruments.json"));
    messages.extend(entries("locales/earth.json"));
    let terms = ["locales/terms.json", "locales/model-terms.json", "locales/earth-terms.json"].map(entries);
    for (key, texts) in messages.iter().chain(terms.iter().flatten()) {
        let [english, russian] = texts.each_ref().map(|text| {
            text.split('{').skip(1).map(|rest| rest.split('}').next().unwrap()).collect::<BTreeSet<_>>()
        });
        assert!(english == russian && !texts[1].is_ascii(), "{key}");
    }
    let source: String =
        files(Path::new("src")).iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for code in messages.keys() {
        let variant: String = code.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        assert!(source.contains(&format!("Fault::{variant}")), "{code} is never used");
    }
}

#[test]
fn limits_are_refused_with_their_reason() {
    let code = |text: &str| failure(text, json!({})).first().code;
    assert_eq!(code(&" ".repeat(50_000_001)), "input-too-large");
    assert_eq!(code(&format!("[points]\n{}", "P1\n".repeat(200_001))), "too-many-points");
    assert_eq!(
        code(&format!("{QUADRILATERAL}[functions]\nf = {}1", "(-".repeat(100_000))),
        "nested-too-deep"
    );
    assert_eq!(code(&"<a b='/>'>".repeat(100_000)), "nested-too-deep");
    assert_eq!(code("<!DOCTYPE a [<!ENTITY x 'y'>]><gama-local>&x;</gama-local>"), "bad-xml");

    // One part of 50,000,001 spaces.
    let packed = include_bytes!("too-large-unpacked.xlsx");
    assert_eq!(korrelat::read(Input::Bytes(packed)).unwrap_err().first().code, "input-too-large");
}
