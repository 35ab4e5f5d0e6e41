//! Every printed formula can be evaluated from what is printed, and gives the figure that stands beside it.

use std::collections::BTreeSet;

use korrelat::api::conditioning::conditioning;
use korrelat::api::conditions::misclosures;
use korrelat::api::export::working;
use korrelat::api::forms::forms;
use korrelat::report::working::Step;
use korrelat::{Network, Options};
use serde_json::{Value, json};

use crate::evaluator::{Letters, evaluate, last_digit_of, quantity};
use crate::forms::{CLOSED, CONNECTING, ROUNDS};
use crate::support::*;

const SAMPLES: [&str; 6] = [
    include_str!("networks/hansen.txt"),
    include_str!("networks/rounded-side.txt"),
    include_str!("networks/resection.txt"),
    include_str!("networks/weighted-control.txt"),
    include_str!("networks/azimuth-route.txt"),
    include_str!("networks/chain-between-bases.txt"),
];

/// In tenths of a minute, as a theodolite traverse is.
pub const RIGHT_HAND: &str = "class theodolite\n[points]\n1 500 500 fixed\n2\n3\n4\n[azimuths]\n1 2 10°00.0' fixed\n[angles]\n\
    2 3 1 90°00.5'\n3 4 2 89°59.8'\n4 1 3 90°00.4'\n1 2 4 90°00.4'\n[distances]\n1 2 100.02\n2 3 150.01\n3 4 99.97\n4 1 150.06\n";

fn networks(seeds: std::ops::Range<u32>) -> Vec<Network> {
    let examples =
        ["quadrilateral", "central", "chain", "traverse", "unoriented", "trilateration", "levelling"];
    let more = [("traverse", 9), ("chain", 9), ("resection", 5), ("combined", 4)];
    let longer = |seed| {
        more.map(
            |(family, size)| json!({ "family": family, "size": size, "seed": seed, "control": seed % 3 }),
        )
    };
    let made = recipes(seeds.clone()).into_iter().chain(seeds.flat_map(longer)).map(generated);
    examples.map(|name| read(&example(name))).into_iter().chain(SAMPLES.map(read)).chain(made).collect()
}

/// The observations by their letters, then what the legend defines, in whichever order that can be done.
fn letters_of(network: &Network, legend: &[&str]) -> Letters {
    let observed = network.observations.iter().enumerate();
    let mut letters: Letters =
        observed.map(|(index, own)| (format!("{}_{{{}}}", own.kind.latex(), index + 1), own.value)).collect();
    for (letter, meaning) in legend.iter().chain(legend).filter_map(|own| own.split_once(" = ")) {
        let value = evaluate(meaning, &letters);
        letters.extend(value.map(|value| (letter.to_owned(), value)));
    }
    letters
}

#[test]
fn a_named_condition_gives_its_misclosure_and_its_tolerance() {
    let mut kinds = BTreeSet::new();
    for network in networks(0..12) {
        for own in misclosures(&network, &Options::default()).unwrap() {
            let parts: Vec<&str> = own.formula.split(r",\quad ").collect();
            let letters = letters_of(&network, &parts[1..]);
            let last_digit = if own.angular { 0.01 } else { 1e-4 };
            let claims = [
                (parts[0].strip_prefix("w = ").unwrap(), &letters, own.misclosure),
                (&own.worked, &Letters::new(), own.misclosure),
                (&own.worked_tolerance, &Letters::new(), own.tolerance),
            ];
            for (formula, letters, expected) in claims {
                let found =
                    evaluate(formula, letters).unwrap_or_else(|| panic!("{formula} of {}", own.formula));
                let allowed = 0.5 * last_digit + 1e-5 * expected.abs();
                assert!((found - expected).abs() <= allowed, "{formula} is {found}, not {expected}");
            }
            kinds.insert(own.name);
        }
    }
    assert!(kinds.len() >= 18, "{kinds:?}");
}

#[test]
fn every_offered_condition_gives_its_misclosure() {
    for network in [QUADRILATERAL, SAMPLES[0], SAMPLES[1], SAMPLES[2]].map(read) {
        for own in conditioning(&network, &from(json!({})), &Options::default()).unwrap().offered {
            let found = evaluate(&own.worked, &Letters::new()).unwrap_or_else(|| panic!("{}", own.worked));
            assert_close(&[found], &[own.misclosure], if own.angular { 0.005 } else { 5e-5 });
        }
    }
}

/// The size of the last digit of a result such as `-1.25\,\text{mm}`.
fn last_digit(result: &str) -> f64 {
    let number: String =
        result.trim_start_matches('-').chars().take_while(|own| "0123456789.".contains(*own)).collect();
    match (result.split_once(r"\text{"), result.split_once("10^{")) {
        (Some((_, angle)), _) if number.is_empty() => quantity(angle).1,
        (_, Some((_, power))) => {
            last_digit_of(&number) * 10_f64.powi(power.trim_end_matches('}').parse().unwrap())
        }
        _ => last_digit_of(&number),
    }
}

/// What six digits in each factor leave uncertain in a sum of products.
fn rounding_of_terms(sum: &str) -> f64 {
    let terms = sum
        .split(" + ")
        .flat_map(|part| part.split(" - "))
        .filter(|term| term.contains(r"\cdot") || term.starts_with(r"\frac"));
    1e-5 * terms.filter_map(|term| evaluate(term, &Letters::new())).map(f64::abs).sum::<f64>()
}

fn fault_in(formula: &str) -> Option<String> {
    let equation = formula.replace(r"\approx", "=");
    let sides: Vec<&str> = equation.split(" = ").collect();
    let (result, rest) = sides.split_last()?;
    let Some(expected) = evaluate(result, &Letters::new()) else {
        return Some(format!("no result: {formula}"));
    };
    let in_figures = rest.iter().rev().find_map(|side| Some((side, evaluate(side, &Letters::new())?)));
    let Some((side, found)) = in_figures else {
        // A lone term is its own result, a sum of over forty is cut short, and an algebraic row is one of a matrix.
        let is_excused = sides.len() == 2
            || expected.abs() == 1.0
            || [r"\cdots", "A F"].iter().any(|own| formula.contains(own));
        return (!is_excused).then(|| format!("no figures: {formula}"));
    };
    // A figure of a table is rounded once itself, and once in each figure that it is made of.
    let allowed = 1.51 * last_digit(result) + rounding_of_terms(side);
    ((found - expected).abs() > allowed).then(|| format!("{found}: {formula}"))
}

fn in_figures(steps: &[Step]) -> impl Iterator<Item = &String> {
    let cells = steps.iter().flat_map(|step| &step.tables).flat_map(|table| table.rows.iter().flatten());
    let traces = cells.filter_map(|cell| cell.trace.as_ref().map(|trace| &trace.formula));
    steps.iter().flat_map(|step| &step.worked).chain(traces)
}

fn methods() -> [Value; 5] {
    [
        json!({ "gaussScheme": true, "allowedCorrections": true }),
        json!({ "method": "conditions", "gaussScheme": true, "language": "ru" }),
        json!({ "method": "conditions", "conditions": "monin" }),
        json!({ "method": "conditions", "twoGroup": true }),
        json!({ "n": 1.5, "numericalF": true }),
    ]
}

fn all_steps(seeds: std::ops::Range<u32>) -> Vec<Step> {
    let turned = [read(&format!("axes en\n{CLOSED}"))];
    let others = ["directions", "free", "gnss", "spatial"].map(|name| read(&example(name)));
    let sheets = [CLOSED, CONNECTING, ROUNDS, RIGHT_HAND, include_str!("networks/held-side.txt")].map(read);
    let sheets = [&sheets[..], &turned, &others].concat();
    let of_network = |network: &Network| {
        let workings = methods().map(|method| working(network, &from(method)).unwrap());
        [forms(network, &Options::default()).unwrap(), workings.concat()].concat()
    };
    networks(seeds).iter().chain(&sheets).flat_map(of_network).collect()
}

#[test]
fn every_figure_of_a_working_follows_from_the_numbers_shown_for_it() {
    let steps = all_steps(1..3);
    let faults: Vec<String> = in_figures(&steps).filter_map(|formula| fault_in(formula)).collect();
    assert!(in_figures(&steps).count() > 10_000);
    assert!(faults.is_empty(), "{} of them:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_wrong_figure_would_be_found() {
    assert!(fault_in(r"N_{1;1} = 2 \cdot 3 + 4 \cdot (-1) = 2.00").is_none());
    assert!(fault_in(r"N_{1;1} = 2 \cdot 3 + 4 \cdot (-1) = 2.02").is_some());
    assert!(fault_in(r"w = \text{90°00′01″} - \text{90°} = 1.9\text{″}").is_some());
}

#[test]
fn each_cell_of_the_matrices_has_a_trace_with_its_observations() {
    let network = read(&example("central"));
    for (method, ids) in
        [("conditions", ["b", "correlate-normal", "misclosures"]), ("parametric", ["a", "a", "normal"])]
    {
        let steps = working(&network, &from(json!({ "method": method }))).unwrap();
        for cell in ids.iter().flat_map(|id| table(&steps, id).rows.iter().flatten().skip(1)) {
            let is_figure = cell.value.is_some_and(|value| value.fract() != 0.0) && !cell.text.is_empty();
            assert!(
                !is_figure || cell.trace.as_ref().is_some_and(|own| !own.observations.is_empty()),
                "{cell:?}"
            );
        }
    }
}

#[test]
fn the_bundled_font_has_every_character_of_the_formulas() {
    let known: BTreeSet<char> = include_str!("../../fonts/characters.txt").chars().collect();
    let mut missing = BTreeSet::new();
    for step in all_steps(1..2) {
        for markup in step.mathml.iter().chain(&step.worked_mathml) {
            let text =
                markup.split('<').filter_map(|part| Some(part.split_once('>')?.1)).flat_map(str::chars);
            missing.extend(
                text.filter(|own| !known.contains(own) && !own.is_whitespace() && *own != '\u{2061}'),
            );
        }
    }
    assert_eq!(missing, BTreeSet::new());
}
