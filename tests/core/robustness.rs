//! Damaged inputs never panic, hang or give a number that is not one.

use korrelat::api::export::{ExportFormat, export};
use korrelat::input::table::paste;
use korrelat::input::text::{edit, sheet};
use korrelat::{Input, Options};
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::json;

use crate::support::*;

const PIECES: [&str; 30] = [
    "",
    " ",
    "\t",
    "\n",
    ";",
    ",",
    "\"",
    "#",
    "[",
    "]",
    "-",
    "0",
    "9",
    "1e308",
    "0.000001",
    "°",
    "'",
    "A",
    "С",
    "fixed",
    "off",
    "?",
    "n=1",
    "design\n",
    "<",
    "/>",
    "\u{a0}",
    "datum",
    "x\ty\tz\n",
    "999999",
];

pub fn mutated(text: &str, random: &mut impl RngExt) -> String {
    let mut letters: Vec<char> = text.chars().collect();
    for _ in 0..random.random_range(1..3) {
        let start = random.random_range(0..=letters.len());
        let end = (start + [0, 1, 2, 20][random.random_range(0..4)]).min(letters.len());
        let from = random.random_range(0..=letters.len());
        if random.random_bool(0.3)
            && let Some(digit) = letters[start..].iter_mut().find(|letter| letter.is_ascii_digit())
        {
            *digit = random.random_range('0'..='9');
            continue;
        }
        let piece: Vec<char> = match random.random_range(0..4) {
            0 => letters[from..(from + 25).min(letters.len())].to_vec(),
            _ => PIECES.choose(random).unwrap().chars().collect(),
        };
        letters.splice(start..end, piece);
    }
    letters.into_iter().collect()
}

/// True if the text was solved.
fn exercise(text: &str, options: &Options) -> bool {
    for row in sheet::rows(text).iter().step_by(5) {
        let field = row.fields.last().map_or(json!("value"), |field| json!(field));
        let _ = edit::apply(
            text,
            &from(json!({ "action": "set-cell", "line": row.line, "field": field, "value": "1" })),
        );
    }
    let _ = paste(QUADRILATERAL, text.split_once("]\n").map_or(text, |parts| parts.1), &from(json!({})));
    let Ok(network) = korrelat::read(Input::Text(text)) else { return false };
    let shown = match network.is_intersection() {
        true => korrelat::ellipsoid_intersection(&network, &from(json!({ "method": "newton" })))
            .map(|result| format!("{result:?}")),
        false => Ok(format!("{:?}", korrelat::api::view::view(&network, options, &mut |_| {}).result)),
    };
    let shown = shown.unwrap_or_default();
    assert!(
        !shown.contains("NaN")
            && !shown.contains(": inf")
            && !shown.contains("(inf")
            && !shown.contains("-inf"),
        "{options:?}\n{text}\n{shown}"
    );
    shown.len() > 10
}

#[test]
fn mutated_inputs() {
    let mut samples =
        ["quadrilateral", "traverse", "levelling", "gnss", "free", "design", "ellipsoid", "trilateration"]
            .map(example)
            .to_vec();
    samples.push(format!(
        "{QUADRILATERAL}[correlations]\n1 8 -0.5\n[functions]\nf = dist(A, C) / sin(angle(A, B, C))"
    ));
    samples.push(
        "Point;X;Y;Fixed\nA;0;0;yes\nB;0;100;yes\nC;;;\nFrom;To;Distance, m\nA;C;80,5\nB;C;60,1".into(),
    );
    samples.push(format!("class theodolite\ntolerance angle 40\"\n{}", crate::held::CONNECTING));
    samples.push(format!("unit feet\n{}", crate::held::CLOSED.replace("128.76", "128.76 fixed")));
    samples.push(export(&read(&example("gnss")), ExportFormat::Gama, &Options::default()).unwrap().content);
    samples.extend(
        ["triangulation-south-west", "zone-scale-centring", "gnss-levelling-geoid"].map(crate::earth::case),
    );
    samples.push(example("zone"));
    samples.push(
        "UTM zone 35N, WGS 84\nPoint;Lat;Lon\nA;55,1;27\nB;55,2;27\nFrom;To;Azimuth\nA;C;45\nB;C;135".into(),
    );
    let options = [
        json!({}),
        json!({ "n": 1 }),
        json!({ "method": "conditions" }),
        json!({ "method": "recurrent", "n": 3 }),
        json!({ "correlation": "shared-directions", "form": "published" }),
    ];
    let (mut random, mut solved) = (seeded(9), 0);
    let rounds = std::env::var("MUTATIONS").map_or(1500, |count| count.parse().unwrap());
    for round in 0..rounds {
        let (text, options) = (
            mutated(&samples[round % samples.len()], &mut random),
            from(options[round % options.len()].clone()),
        );
        let outcome = std::panic::catch_unwind(|| exercise(&text, &options));
        solved += usize::from(outcome.unwrap_or_else(|_| panic!("round {round}:\n{text}")));
    }
    assert!(solved > rounds / 20, "too few damaged inputs reach the solvers");
}

#[test]
fn sights_that_never_meet_give_no_point_at_any_exponent() {
    let text = "[points]\nA 95.1 27 fixed\nB 55.2 27 fixed\nC\n[azimuths]\nA C 45\nB C 135";
    for method in ["parametric", "recurrent"] {
        assert_eq!(failure(text, json!({ "n": 3, "method": method })).first().code, "diverged");
    }
}
