//! Whole solutions, a class's answer files, and Moodle.

mod gradebook;
mod moodle;
mod solutions;

use korrelat::api::export::working;
use korrelat::report::table::Table;
use korrelat::study::answers::{Marks, check_solution};
use korrelat::study::exercises::variants;
use korrelat::{Network, Options};
use serde_json::{Value, json};

use crate::support::*;

fn variant_texts(text: &str, count: usize) -> Vec<String> {
    let made = variants(&read(text), &from(json!({ "count": count })), &Options::default()).unwrap();
    made.into_iter().map(|variant| variant.text).collect()
}

fn marks(network: &Network, method: &str, answers: &Value) -> Marks {
    check_solution(network, &from(answers.clone()), &from(json!({ "method": method }))).unwrap()
}

/// As it is printed, without its blanks.
fn column(table: &Table, head: &str) -> Vec<String> {
    let Some(place) = table.columns.iter().position(|own| own == head) else { return Vec::new() };
    table.rows.iter().map(|row| row[place].text.clone()).filter(|text| !text.is_empty()).collect()
}

/// The answers of a student who has the very figures that the working prints.
fn as_worked(network: &Network, method: &str) -> Value {
    let (options, asked) = (json!({ "method": method }), marks(network, method, &json!({})).asked);
    let (steps, result) = (working(network, &from(options.clone())).unwrap(), adjust(network, options));
    let printed = |id: &str, head: &str| column(table(&steps, id), head);
    let unless_held = |id: &str, head: &str| -> Vec<String> {
        let own = table(&steps, id);
        let place = own.columns.iter().position(|own| own == head).unwrap();
        let rows = own.rows.iter().zip(result.observations.iter().filter(|own| !own.excluded));
        let text = |text: &String| if text.is_empty() { "0".into() } else { text.clone() };
        rows.filter(|(_, own)| !own.held).map(|(row, _)| text(&row[place].text)).collect()
    };
    let by_name = |name: &String| {
        let (letter, of) = name.split_once(' ').unwrap();
        let point = result.points.iter().find(|own| own.name == of).unwrap();
        let length = match letter {
            "x" | "X" => point.x,
            "y" | "Y" => point.y,
            "z" | "Z" | "H" => point.z,
            "B" => return format!("{:.9}", point.latitude.unwrap()),
            "L" => return format!("{:.9}", point.longitude.unwrap()),
            "M" => return format!("{:.1e}", point.sx.unwrap().hypot(point.sy.unwrap())),
            _ => return format!("{:.1e}", point.sz.unwrap()),
        };
        format!("{:.4}", length.unwrap())
    };
    let correction = |name: &String| {
        let rows = &table(&steps, "corrections").rows;
        rows.iter().find(|row| format!("δ{}", row[0].text) == *name).unwrap()[1].text.clone()
    };
    let list = |list: &korrelat::study::answers::AskedList| match list.step {
        "misclosures" => printed("misclosures", "w"),
        "correlates" => printed("correlates", "k"),
        "residuals" if method == "conditions" => printed("residuals", "v"),
        "residuals" => unless_held("residuals", "v"),
        "freeTerms" => unless_held("a", "l"),
        "corrections" => list.names.iter().map(correction).collect(),
        "unitError" => {
            let row = &table(&steps, "unit-error").rows[0];
            let unit = if row[0].text.ends_with("mm") { 1e-3 } else { 1.0 };
            vec![format!("{:.2e}", unit * row[1].value.unwrap())]
        }
        _ => list.names.iter().map(by_name).collect(),
    };
    asked.iter().map(|own| (own.step.to_owned(), json!(list(own)))).collect::<serde_json::Map<_, _>>().into()
}

/// With a full stop, as all that `as_worked` gives are.
fn scaled(answer: &Value, factor: f64) -> Value {
    json!(format!("{:e}", answer.as_str().unwrap().parse::<f64>().unwrap() * factor))
}
