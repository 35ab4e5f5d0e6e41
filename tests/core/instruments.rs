//! The files of instruments. Each is written here, from a survey whose coordinates are known.

mod files;
mod levels;
mod stations;

use korrelat::input::table::{Paste, paste};
use korrelat::{Adjustment, Input};
use rand::RngExt;
use serde_json::json;

use crate::support::*;

fn converted(file: &str, pointings: &str) -> Paste {
    paste("", file, &from(json!({ "pointings": pointings }))).unwrap()
}

#[track_caller]
fn place_of(result: &Adjustment, name: &str) -> Vec<f64> {
    let point = result.points.iter().find(|own| own.name == name).unwrap_or_else(|| panic!("no {name}"));
    [point.x, point.y, point.z].into_iter().flatten().collect()
}

/// The lines of the records that are not used for this reason.
fn unused(result: &Adjustment, reason: &str) -> Option<String> {
    let told =
        result.warnings.iter().find(|own| own.code == "records-unused" && own.args["unused"] == reason);
    told.map(|own| own.args["lines"].clone())
}

#[test]
fn damaged_files_are_read_or_refused_and_never_panic() {
    let survey = files::traverse();
    let samples =
        [survey.gsi(8, '2'), survey.gsi(16, '4'), survey.sdr(true), survey.m5(), levels::gsi(), levels::m5()];
    let (mut random, mut solved) = (seeded(17), 0);
    let rounds = std::env::var("MUTATIONS").map_or(300, |count| count.parse().unwrap());
    for sample in samples.iter().cycle().take(rounds) {
        let mut lines: Vec<Vec<char>> = sample.lines().map(|line| line.chars().collect()).collect();
        for _ in 0..random.random_range(1..4) {
            let [line, other] = [(); 2].map(|()| random.random_range(0..lines.len()));
            let place = random.random_range(0..=lines[line].len());
            match random.random_range(0..6) {
                0 => lines[line].truncate(place),
                1 => lines[line] = lines[other].clone(),
                2 => lines.swap(line, other),
                _ => lines[line].iter_mut().skip(place).take(1).for_each(|letter| {
                    *letter = "0129 .-+|#?я\"".chars().nth(random.random_range(0..13)).unwrap()
                }),
            }
        }
        let file: String = lines.iter().flat_map(|line| line.iter().chain(&['\n'])).collect();
        let outcome = std::panic::catch_unwind(|| {
            let result =
                korrelat::adjust(&korrelat::read(Input::Text(&file)).ok()?, &Default::default()).ok()?;
            assert!(result.points.iter().flat_map(|own| [own.x, own.y, own.z]).flatten().all(f64::is_finite));
            Some(())
        });
        solved += usize::from(outcome.unwrap_or_else(|_| panic!("{file}")).is_some());
    }
    assert!(solved > rounds / 5, "{solved}");
}
