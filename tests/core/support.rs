use korrelat::study::generate::generate;
use std::path::{Path, PathBuf};

use korrelat::report::table::Table;
use korrelat::report::working::Step;
use korrelat::{Adjustment, Input, Network, Options};
use rand::SeedableRng;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub const QUADRILATERAL: &str = include_str!("../../www/examples/quadrilateral.txt");
pub const ELLIPSOID: &str = include_str!("../../www/examples/ellipsoid.txt");

pub fn example(name: &str) -> String {
    std::fs::read_to_string(format!("www/examples/{name}.txt")).unwrap()
}

pub fn read(text: &str) -> Network {
    korrelat::read(Input::Text(text)).unwrap_or_else(|failure| panic!("{failure}\n{text}"))
}

pub fn from<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

#[track_caller]
pub fn adjust(network: &Network, options: Value) -> Adjustment {
    let result = korrelat::adjust(network, &from::<Options>(options.clone()))
        .unwrap_or_else(|failure| panic!("{options}: {failure}"));
    assert!(
        result.converged,
        "{options} did not converge on\n{}",
        korrelat::report::network_text::write(network)
    );
    result
}

pub fn solve(text: &str) -> Adjustment {
    adjust(&read(text), json!({}))
}

pub fn failure(text: &str, options: Value) -> korrelat::Failure {
    korrelat::read(Input::Text(text))
        .and_then(|network| korrelat::adjust(&network, &from(options)))
        .map(drop)
        .unwrap_err()
}

pub fn residuals(result: &Adjustment) -> Vec<f64> {
    result.observations.iter().map(|observation| observation.residual.unwrap()).collect()
}

/// x and y of every point that is not fixed.
pub fn positions(result: &Adjustment) -> Vec<f64> {
    result
        .points
        .iter()
        .filter(|point| !point.fixed)
        .flat_map(|point| [point.x.unwrap(), point.y.unwrap()])
        .collect()
}

pub fn position_errors(result: &Adjustment) -> Vec<f64> {
    result.points.iter().filter(|point| !point.fixed).map(|point| point.position_error.unwrap()).collect()
}

pub fn warnings(result: &Adjustment) -> Vec<&str> {
    result.warnings.iter().map(|warning| warning.code.as_str()).collect()
}

/// For networks with long sights that are flat on purpose.
pub fn warnings_if_flat(result: &Adjustment) -> Vec<&str> {
    warnings(result).into_iter().filter(|&code| code != "curvature-matters").collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
        "{found:?} is not within {tolerance} of {expected:?}"
    );
}

/// Each value rounds to the printed one. The thousandth over half a unit is for values that lie on a tie.
#[track_caller]
pub fn assert_printed(found: &[f64], printed: &str) {
    let words: Vec<&str> = printed.split_whitespace().collect();
    assert_eq!(found.len(), words.len());
    for (value, word) in found.iter().zip(words) {
        let decimals = word.split_once('.').map_or(0, |parts| parts.1.len()) as i32;
        assert!(
            (value - word.parse::<f64>().unwrap()).abs() <= 0.501 * 10_f64.powi(-decimals),
            "{found:?} does not print as {printed}"
        );
    }
}

/// Within 0.001″ or 0.01 mm.
#[track_caller]
pub fn assert_same_residuals(found: &Adjustment, expected: &Adjustment, context: &str) {
    assert_eq!(found.observations.len(), expected.observations.len());
    for (a, b) in found.observations.iter().zip(&expected.observations) {
        let tolerance = if a.kind.is_angular() { 1e-3 } else { 1e-5 };
        assert!(
            (a.residual.unwrap() - b.residual.unwrap()).abs() <= tolerance,
            "{context}: {a:?} against {b:?}"
        );
    }
}

pub fn table<'a>(steps: &'a [Step], id: &str) -> &'a Table {
    steps
        .iter()
        .flat_map(|step| &step.tables)
        .find(|table| table.id == id)
        .unwrap_or_else(|| panic!("no table {id}"))
}

pub fn seeded(seed: u64) -> rand_pcg::Pcg32 {
    rand_pcg::Pcg32::seed_from_u64(seed)
}

pub fn generated(recipe: Value) -> Network {
    generate(&from(recipe)).unwrap().0
}

pub fn merged(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

/// Small networks of every family, with the control and the kind of angles varied by the seed.
pub fn recipes(seeds: std::ops::Range<u32>) -> Vec<Value> {
    let families = [
        ("chain", 4),
        ("central", 5),
        ("ring", 5),
        ("polygon", 5),
        ("intersection", 5),
        ("traverse", 4),
        ("trilateration", 3),
        ("grid", 3),
        ("levelling", 3),
        ("gnss", 2),
        ("spatial", 3),
    ];
    let recipe = |seed: u32, (family, size)| json!({ "family": family, "size": size, "seed": seed, "control": seed % 3, "directions": seed % 2 == 1 });
    seeds.flat_map(|seed| families.map(|family| recipe(seed, family))).collect()
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// `points/C/x`: a step into a list picks by name, `#3` by place, and `length` counts.
pub fn pick(result: &Value, path: &str) -> Option<f64> {
    let step = |value: Value, key: &str| match (value.as_array(), key.strip_prefix('#')) {
        (Some(items), _) if key == "length" => Some(items.len().into()),
        (Some(items), Some(place)) => items.get(place.parse::<usize>().ok()?).cloned(),
        (Some(items), None) => items.iter().find(|item| item["name"] == key).cloned(),
        (None, _) => value.get(key).cloned(),
    };
    path.split('/').try_fold(result.clone(), step)?.as_f64()
}
