//! The working and the exports of typed models, whole and damaged.

use korrelat::api::export::{export, working};
use korrelat::report::table::Table;
use korrelat::{Input, Options};

use super::*;
use crate::robustness::mutated;

fn numbers(table: &Table) -> Vec<Vec<f64>> {
    table.rows.iter().map(|row| row.iter().filter_map(|cell| cell.value).collect()).collect()
}

#[test]
fn the_normal_equations_of_a_line_are_the_textbook_sums() {
    let steps =
        working(&read(&format!("[data]\nx y\n1 2\n2 4.1\n3 5.9\n{LINE}")), &Options::default()).unwrap();
    assert_close(
        &numbers(table(&steps, "model-normal")).concat(),
        &[3.0, 6.0, -12.0, 6.0, 14.0, -27.9],
        1e-9,
    );
    assert_close(&numbers(table(&steps, "model-q")).concat(), &[14.0 / 6.0, -1.0, -1.0, 0.5], 1e-9);
}

#[test]
fn the_corrections_of_every_working_solve_its_normal_equations() {
    for name in ["line", "polynomial", "circle", "plane", "similarity", "affine"] {
        let steps = working(&read(&template(name)), &Options::default()).unwrap();
        let corrections: Vec<f64> =
            numbers(table(&steps, "model-corrections")).iter().map(|row| row[1]).collect();
        for row in numbers(table(&steps, "model-normal")) {
            let terms: Vec<f64> =
                row.iter().zip(corrections.iter().chain([&1.0])).map(|(a, b)| a * b).collect();
            assert!(
                terms.iter().sum::<f64>().abs() < 1e-5 * terms.iter().map(|own| own.abs()).sum::<f64>(),
                "{name}: {terms:?}"
            );
        }
    }
}

#[test]
fn every_template_is_exported_in_both_languages_with_no_word_missing() {
    let catalogue: std::collections::BTreeMap<String, [String; 2]> =
        serde_json::from_slice(&std::fs::read("locales/model-terms.json").unwrap()).unwrap();
    for (name, language) in template_names().iter().zip(["en", "ru"].iter().cycle()) {
        let (network, options) =
            (read(&template_in(name, language)), from(json!({ "n": 1.5, "language": language })));
        for format in ["report", "csv", "json", "svg", "latex", "docx", "xlsx"] {
            let exported = export(&network, from(json!(format)), &options).unwrap();
            assert!(
                exported.warnings.is_empty()
                    && exported.content.len() + exported.bytes.map_or(0, |own| own.len()) > 200
            );
            let mut keys = catalogue
                .keys()
                .filter(|key| key.contains('.'))
                .map(String::as_str)
                .chain(["NaN", "merror", "step.", "table.", "why."]);
            let text = exported.content.split("</style>").last().unwrap();
            assert_eq!(
                keys.find(|key| text.contains(&format!(">{key}")) || text.contains(&format!("<{key}"))),
                None,
                "{name} {format}"
            );
        }
        assert_eq!(export(&network, from(json!("gama")), &options).unwrap_err().first().code, "xml-formulas");
    }
}

#[test]
fn damaged_models_never_panic_or_give_a_number_that_is_not_one() {
    let rounds = std::env::var("MUTATIONS").map_or(25, |count| count.parse().unwrap());
    let (mut random, mut solved) = (seeded(16), 0);
    for text in template_names().iter().map(|name| template(name)) {
        for round in 0..rounds {
            let damaged = mutated(&text, &mut random);
            let Ok(network) = korrelat::read(Input::Text(&damaged)) else { continue };
            let options = json!({ "n": ([2.0, 1.0, 1.4, 3.0][round % 4]) });
            let Ok(result) = korrelat::adjust(&network, &from(options.clone())) else { continue };
            let numbers = [values(&result), sigmas(&result), residuals(&result)].concat();
            assert!(numbers.iter().all(|own| own.is_finite()), "{damaged}");
            super::figures::figure(&damaged, options).unwrap().draw(&Default::default(), &Default::default());
            let steps = working(&network, &Options::default()).unwrap_or_default();
            assert!(!serde_json::to_string(&steps).unwrap().contains("NaN"), "{damaged}");
            read(&korrelat::report::network_text::write(&network));
            solved += 1;
        }
    }
    assert!(solved > 2 * rounds, "{solved}");
}
