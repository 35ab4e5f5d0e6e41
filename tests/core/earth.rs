//! Networks on the curved Earth.

mod methods;
mod properties;
mod reading;
mod sheets;
mod shown;
mod world;

use korrelat::Adjustment;
use serde_json::{Value, json};

use crate::support::*;

pub fn case(name: &str) -> String {
    std::fs::read_to_string(format!("tests/earth/{name}.txt")).unwrap()
}

fn cases() -> Vec<Value> {
    serde_json::from_slice(&std::fs::read("tests/earth/cases.json").unwrap()).unwrap()
}

fn text_of(case: &Value) -> String {
    std::fs::read_to_string(format!("tests/earth/{}", case["file"].as_str().unwrap())).unwrap()
}

fn point<'a>(result: &'a Adjustment, name: &str) -> &'a korrelat::results::PointResult {
    result.points.iter().find(|point| point.name == name).unwrap()
}

#[test]
fn the_cases_have_their_known_answers() {
    assert_eq!(cases().len(), 15);
    for case in cases() {
        let result = solve(&text_of(&case));
        assert_eq!(warnings(&result), [""; 0], "{}", case["file"]);
        let result = json!(result);
        for (path, want) in case["want"].as_object().unwrap() {
            let [value, tolerance] = [0, 1].map(|place| want[place].as_f64().unwrap());
            let found = pick(&result, path).unwrap();
            assert!((found - value).abs() <= tolerance, "{} {path}: {found}, not {value}", case["file"]);
        }
    }
}
