//! The top-level modules depend one way.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support::files;

/// Each may use only those after it.
const ORDER: [&str; 24] = [
    "wasm",
    "main",
    "study",
    "api",
    "plot",
    "report",
    "results",
    "causes",
    "input",
    "ellipsoid",
    "forms",
    "conditions",
    "accuracy",
    "estimate",
    "model",
    "network",
    "earth",
    "expression",
    "algebra",
    "relay",
    "diagnostic",
    "sorting",
    "limits",
    "bibliography",
];

/// What follows each path that leaves a module for the root of the crate. `depth` is that of the module.
fn used_from_root(source: &str, depth: usize) -> BTreeSet<String> {
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code = lines.collect::<String>().replace(&"super::".repeat(depth), "crate::");
    let name =
        |rest: &str| rest.chars().take_while(|letter| letter.is_alphanumeric() || *letter == '_').collect();
    code.split("crate::").skip(1).map(name).collect()
}

#[test]
fn each_module_uses_only_those_below_it() {
    let rank = |module: &str| ORDER.iter().position(|own| *own == module);
    let mut modules = BTreeSet::new();
    for file in files(Path::new("src")).into_iter().filter(|file| !file.ends_with("lib.rs")) {
        let path = file.with_extension("");
        let parts: Vec<&str> =
            path.iter().skip(1).filter_map(|part| part.to_str()).filter(|part| *part != "mod").collect();
        let own = rank(parts[0]).unwrap_or_else(|| panic!("{} has no place in the order", parts[0]));
        for used in used_from_root(&std::fs::read_to_string(&file).unwrap(), parts.len()) {
            // A group or a re-export of the root would hide where a name comes from, so they have no rank.
            assert!(rank(&used).is_some_and(|used| used >= own), "{} uses crate::{used}", file.display());
        }
        modules.insert(own);
    }
    assert_eq!(modules.len(), ORDER.len());
}

#[test]
fn the_manual_gives_that_order() {
    let manual = std::fs::read_to_string("docs/architecture.md").unwrap();
    let first_cells = manual.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('|').next());
    let names =
        first_cells.flat_map(|cell| cell.split(", `src/")).map(|name| name.split(['`', '.']).next().unwrap());
    assert_eq!(names.collect::<Vec<&str>>(), ORDER);
}
