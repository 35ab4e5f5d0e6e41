//! Variants, their sheets and key, and the marking of answers.

use korrelat::api::export::working;
use korrelat::report::working::Step;
use korrelat::study::answers::{Hint, Marks, Verdict, check_answers};
use korrelat::study::exercises::{Handouts, handouts, variants};
use korrelat::{Network, Options};
use nalgebra::{DMatrix, DVector};
use serde_json::{Value, json};

use crate::support::*;

fn variants_of(name: &str, count: usize) -> Vec<Network> {
    let made =
        variants(&read(&example(name)), &from(json!({ "count": count })), &Options::default()).unwrap();
    made.iter().map(|variant| read(&variant.text)).collect()
}

fn printed(text: &str, plan: Value) -> Handouts {
    handouts(&read(text), &from(plan), &Options::default(), &mut |_| {}).unwrap()
}

fn marks(network: &Network, answers: Value) -> Marks {
    check_answers(network, &from(answers), &Options::default()).unwrap()
}

fn by_conditions(network: &Network) -> Vec<Step> {
    working(network, &from(json!({ "method": "conditions" }))).unwrap()
}

/// The numbers of a table as a student reads them off the page.
fn as_shown(steps: &[Step], id: &str) -> Option<DMatrix<f64>> {
    let table = steps.iter().flat_map(|step| &step.tables).find(|table| table.id == id)?;
    let numbers = |row: &Vec<korrelat::report::table::Cell>| {
        row[1..]
            .iter()
            .filter(|cell| cell.value.is_some())
            .map(|cell| if cell.text.is_empty() { 0.0 } else { cell.text.parse().unwrap() })
            .collect()
    };
    let rows: Vec<Vec<f64>> = table.rows.iter().map(numbers).collect();
    Some(korrelat::algebra::dense::from_rows(&rows, rows[0].len()))
}

fn four_digits(values: &DVector<f64>) -> Vec<String> {
    values.iter().map(|value| format!("{value:.3e}")).collect()
}

#[test]
fn a_seed_gives_the_same_variants_in_every_release() {
    let made =
        variants(&read(QUADRILATERAL), &from(json!({ "seed": 2026, "blunder": true })), &Options::default())
            .unwrap();
    assert_eq!(made.iter().map(|variant| &variant.text).collect::<std::collections::BTreeSet<_>>().len(), 30);
    assert_eq!(made[0].text, include_str!("../stored/variant-format-1.txt"));
    for variant in made {
        let number = variant.blunder.unwrap().observation;
        let [with, without] =
            [json!({}), json!({ "exclude": [number] })].map(|options| adjust(&read(&variant.text), options));
        assert!(with.objective > without.objective + 15.0 && without.mu.unwrap() < 2.5);
    }
}

#[test]
fn the_key_holds_the_answers_and_the_sheets_do_not() {
    let plan = json!({ "count": 2, "links": ["https://example.org/#one", "javascript:alert(1)"] });
    let printed =
        handouts(&read(QUADRILATERAL), &from(plan.clone()), &Options::default(), &mut |_| {}).unwrap();
    let answer = format!(
        "{:.4}",
        solve(&variants(&read(QUADRILATERAL), &from(plan), &Options::default()).unwrap()[1].text).points[2]
            .x
            .unwrap()
    );
    assert!(printed.key.contains(&answer) && !printed.sheets.contains(&answer));
    assert!(
        printed.sheets.contains("href=\"https://example.org/#one\"")
            && !printed.sheets.contains("javascript")
    );
}

#[test]
fn a_hand_solution_passes_and_its_first_slip_is_found() {
    let network = read(QUADRILATERAL);
    // Solved here as by hand: coefficients to two decimals, misclosures to a tenth of a second.
    let b = nalgebra::DMatrix::from_row_slice(
        4,
        8,
        &[
            [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0],
            [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0],
            [-1.28, 1.22, -0.55, 1.12, -0.84, 1.94, -1.97, 0.25],
        ]
        .concat(),
    );
    let w = nalgebra::DVector::from_vec(vec![-23.0, 10.0, -40.0, -81.5]);
    let k = (&b * b.transpose()).try_inverse().unwrap() * -&w;
    let typed = |values: &[f64], decimals: usize| {
        values.iter().map(|value| format!("{value:.decimals$}").replace('.', ",")).collect::<Vec<String>>()
    };
    let mut answers = json!({ "misclosures": typed(w.as_slice(), 1), "correlates": typed(k.as_slice(), 2), "residuals": typed(b.tr_mul(&k).as_slice(), 1) });
    let mark =
        |answers: &Value| check_answers(&network, &from(answers.clone()), &Options::default()).unwrap();
    assert!(mark(&answers).complete, "{:?}", mark(&answers));
    for (step, index, text, verdict) in [
        ("residuals", 3, "1.2", Verdict::Wrong),
        ("correlates", 1, "x", Verdict::Unreadable),
        ("misclosures", 2, "40", Verdict::WrongSign),
    ] {
        answers[step][index] = json!(text);
        let mistake = mark(&answers).first_mistake.unwrap();
        assert_eq!((mistake.step, mistake.index, mistake.verdict), (step, index, verdict));
    }
    let steps = working(&network, &from(json!({ "method": "conditions" }))).unwrap();
    let shown: Vec<f64> = steps.iter().find(|step| step.id == "correlates").unwrap().tables[0]
        .rows
        .iter()
        .map(|row| row[1].value.unwrap())
        .collect();
    assert_close(&shown, k.as_slice(), 0.05);
}

#[test]
fn a_solution_from_the_printed_matrices_passes() {
    for name in
        ["traverse", "unoriented", "directions", "levelling", "gnss", "free", "chain", "trilateration"]
    {
        for network in variants_of(name, 8) {
            let steps = by_conditions(&network);
            let shown = |id: &str| as_shown(&steps, id).unwrap();
            let (b, w) = (shown("b"), shown("misclosures").column(0).into_owned());
            let roots = DMatrix::from_diagonal(&shown("weights").column(1).map(|p| p.sqrt().recip()));
            let correlation =
                as_shown(&steps, "correlation").unwrap_or(DMatrix::identity(b.ncols(), b.ncols()));
            let to_residuals = &roots * correlation * &roots * b.transpose();
            for normal in [&b * &to_residuals, shown("correlate-normal")] {
                let k = normal.try_inverse().unwrap() * -&w;
                let found = marks(
                    &network,
                    json!({ "misclosures": four_digits(&w), "correlates": four_digits(&k), "residuals": four_digits(&(&to_residuals * &k)) }),
                );
                assert!(found.complete, "{}: {:?}", network.title, found.first_mistake);
            }
        }
    }
}

#[test]
fn a_guess_of_zero_rarely_passes() {
    for name in ["quadrilateral", "traverse", "directions", "levelling", "free", "trilateration"] {
        let zeros = vec!["0"; 60];
        let verdicts: Vec<Verdict> = variants_of(name, 10)
            .iter()
            .map(|network| {
                marks(network, json!({ "misclosures": zeros, "correlates": zeros, "residuals": zeros }))
            })
            .inspect(|found| assert!(!found.complete, "{name}"))
            .flat_map(|found| [found.misclosures, found.correlates, found.residuals].concat())
            .collect();
        let passed = verdicts.iter().filter(|&&verdict| verdict == Verdict::Right).count();
        assert!(5 * passed < verdicts.len(), "{name}: {passed} of {}", verdicts.len());
    }
}

#[test]
fn an_answer_may_have_its_own_unit() {
    let network = read(
        "sigma levelling 2mm\n[heights]\nA 0 fixed\nB\nC\n[levelling]\nA B 1.000\nB C 1.000\nC A -1.9954",
    );
    let first = |typed: &str| {
        let found = marks(&network, json!({ "misclosures": [typed] }));
        (found.misclosures[0], found.first_mistake.and_then(|mistake| mistake.hint))
    };
    for right in ["0.0046", "4.6 mm", "0,46 см", "4.6e-3", "0.005"] {
        assert_eq!(first(right), (Verdict::Right, None), "{right}");
    }
    assert_eq!(first("0.0046 mm"), (Verdict::Wrong, None));
    assert_eq!(first("4.6"), (Verdict::Wrong, Some(Hint::NotMetres)));
    assert_eq!(first("0.00"), (Verdict::Wrong, Some(Hint::TooFewDigits)));
    assert_eq!(first("-4.6mm"), (Verdict::WrongSign, None));
    assert_eq!(first("4.6\""), (Verdict::Unreadable, None));
    let angles = marks(&read(QUADRILATERAL), json!({ "misclosures": ["-23″", "10'"] }));
    assert_eq!(angles.misclosures[..2], [Verdict::Right, Verdict::Wrong]);
}

#[test]
fn a_pole_worked_with_six_place_logarithms_passes() {
    for network in variants_of("quadrilateral", 30) {
        let logarithm = |index: usize| {
            let sine = (network.observations[index].value / 3600.0).to_radians().sin();
            (1e6 * sine.log10()).round() * if index % 2 == 1 { 1.0 } else { -1.0 }
        };
        let pole = (0..8).map(logarithm).sum::<f64>() * 1e-6 * std::f64::consts::LN_10 * 206_265.0;
        let verdict = |w: f64| {
            marks(&network, json!({ "misclosures": ["", "", "", format!("{w:.1}")] })).misclosures[3]
        };
        assert_eq!(verdict(pole), Verdict::Right, "{}", network.title);
        assert_ne!(verdict(pole + 3.0), Verdict::Right, "{}", network.title);
    }
}

#[test]
fn a_sheet_gives_all_that_its_solution_needs() {
    let one = json!({ "count": 1, "seed": 77 });
    let traverse = printed(&example("traverse"), one.clone());
    for needed in [
        "Variant 1 (seed 77)",
        "Azimuth: A, B, C, D, E, F, G, H",
        "traverse, north",
        "traverse, east",
        "<math",
        "2.5 times",
        ">250000<",
    ] {
        assert!(traverse.sheets.contains(needed), "{needed}");
    }
    assert!(
        traverse.key.contains("Variant 1 (seed 77)") && traverse.key.contains("Error of unit weight, m₀")
    );
    assert!(printed(&example("gnss"), one.clone()).sheets.contains("Correlation coefficients"));
    assert!(printed(&example("spatial"), one.clone()).sheets.contains(">1.700<"));
    let turned = printed(&format!("axes en\nrotation counterclockwise\n{QUADRILATERAL}"), one).sheets;
    assert!(turned.contains("The x axis points east") && turned.contains("counted counterclockwise"));
}

#[test]
fn an_intersection_on_the_ellipsoid_has_variants_and_a_working() {
    let text = format!("sigma distance 20mm\n{ELLIPSOID}");
    let intersect = |text: &str| korrelat::ellipsoid_intersection(&read(text), &Default::default()).unwrap();
    let made = variants(&read(&text), &from(json!({ "count": 40 })), &Options::default()).unwrap();
    let mean_square = made.iter().map(|variant| intersect(&variant.text).objective).sum::<f64>() / 40.0;
    // χ² with one degree of freedom: the mean of 40 is 1 ± 0.22.
    assert_close(&[mean_square], &[1.0], 0.6);
    let handed = printed(&text, json!({ "count": 1, "blunder": true }));
    assert!(handed.key.contains("55°00′") && handed.key.contains("has a blunder"));
    assert!(handed.sheets.contains("Krasovsky") && !handed.sheets.contains("<svg"));

    // From the second start Gauss's method alone would end in another minimum than the results do.
    for text in [ELLIPSOID.to_owned(), ELLIPSOID.replace("\nP\n", "\nP 55°00'30\" 55°00'50\"\n")] {
        let steps = working(&read(&text), &Options::default()).unwrap();
        let (last, objective) = (steps[1].tables[0].rows.last().unwrap(), intersect(&text).objective);
        assert_close(&[last[3].value.unwrap()], &[objective], 1e-8 * objective.max(1.0));
    }
}

#[test]
fn a_sheet_has_the_values_and_rows_that_its_key_was_solved_from() {
    let one = json!({ "count": 1 });
    let spatial = printed(&example("spatial"), one.clone()).sheets;
    assert!(spatial.contains("Coefficients B") && spatial.contains(">w</th>"));
    assert!(!printed(QUADRILATERAL, one.clone()).sheets.contains("Coefficients B"));

    let central = printed(&format!("correlation shared-directions\n{}", example("central")), one);
    let seconds: f64 = central
        .sheets
        .split('′')
        .skip(1)
        .take(3)
        .map(|rest| rest.split('″').next().unwrap().parse::<f64>().unwrap())
        .sum();
    let misclosure: f64 = central
        .key
        .split("″</td><td class=\"number\">")
        .nth(1)
        .unwrap()
        .split('<')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_close(&[(seconds - misclosure + 30.0).rem_euclid(60.0)], &[30.0], 0.021);
    assert!(central.sheets.contains("were adjusted as directions"));
}

#[test]
fn formulas_are_in_the_values_of_the_source() {
    let first =
        |text: &str| adjust(&read(text), json!({ "method": "conditions" })).conditions.unwrap().remove(0);
    let triangle = first(
        "rotation counterclockwise\n[points]\nA 0 0 fixed\nB 100 0 fixed\nC\n[angles]\nA B C 300°00'00\"\nB C A 300°00'00\"\nC A B 299°59'54\"",
    );
    assert_eq!(
        triangle.formula,
        r"w = (\text{360°} - \beta_{1}) + (\text{360°} - \beta_{2}) + (\text{360°} - \beta_{3}) - \text{180°}"
    );
    assert_close(&[triangle.misclosure, triangle.coefficients[0]], &[6.0, -1.0], 1e-6);
    let repeated = first("axes sw\n[points]\nA 0 0 0 fixed\nB\n[vectors]\nA B 10.004 20 5\nA B 10 20 5");
    assert_eq!(repeated.formula, r"w = (-\Delta x_{1}) - (-\Delta x_{4})");
    assert_close(&[repeated.misclosure], &[-0.004], 1e-9);
}
