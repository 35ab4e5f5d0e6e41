use korrelat::api::forms::forms;
use korrelat::study::answers::{Verdict, check_answers};
use korrelat::study::exercises::handouts;

use super::*;
use crate::held::{CLOSED, CONNECTING};

fn networks() -> Vec<Network> {
    let examples =
        ["quadrilateral", "traverse", "directions", "levelling", "gnss", "free", "trilateration", "zone"];
    let others = [crate::earth::case("triangulation"), format!("axes en\n{CLOSED}")];
    let texts = examples.map(example).into_iter().chain(others);
    texts.flat_map(|text| variant_texts(&text, 2)).map(|text| read(&text)).collect()
}

#[test]
fn the_working_passes_by_either_method_and_a_tenth_off_does_not() {
    for network in networks() {
        for method in ["conditions", "parametric"] {
            let answers = as_worked(&network, method);
            let found = marks(&network, method, &answers);
            assert!(found.complete, "{} {method}: {:?}\n{answers}", network.title, found.first_mistake);
            assert!(found.asked.iter().any(|list| list.step == "values"));

            // The coordinates stay right, so that only the small figures can tell.
            let mut off = answers.clone();
            for (_, list) in off.as_object_mut().unwrap().iter_mut().filter(|(step, _)| *step != "values") {
                list.as_array_mut().unwrap().iter_mut().for_each(|own| *own = scaled(own, 1.1));
            }
            let found = marks(&network, method, &off);
            assert_eq!(found.unit_error, [Verdict::Wrong], "{} {method}", network.title);
            assert_eq!(found.first_mistake.unwrap().step, found.asked[0].step, "{} {method}", network.title);
            if method == "conditions" {
                assert!(!check_answers(&network, &from(off), &Options::default()).unwrap().complete);
            }
        }
    }
}

#[test]
fn a_coordinate_off_by_its_error_is_the_first_slip() {
    let network = read(QUADRILATERAL);
    let (mut answers, result) =
        (as_worked(&network, "parametric"), adjust(&network, json!({ "scale": "a-priori" })));
    answers["values"][1] =
        json!(format!("{:.4}", result.points[2].y.unwrap() + result.points[2].sy.unwrap()));
    let mistake = marks(&network, "parametric", &answers).first_mistake.unwrap();
    assert_eq!((mistake.step, mistake.index), ("values", 1));
}

/// From the printed sheet, whose figures are all rounded.
fn as_on_sheet(network: &Network) -> Value {
    let steps = forms(network, &Options::default()).unwrap();
    let (sheet, asked) = (table(&steps, "traverse"), marks(network, "compass", &json!({})).asked);
    let cell =
        |row: usize, head: &str| &sheet.rows[row][sheet.columns.iter().position(|own| own == head).unwrap()];
    let row_of = |name: &str| sheet.rows.iter().position(|row| row[0].text == name).unwrap();
    let side_of = |ends: &str| {
        let (from, to) = ends.split_once('–').unwrap();
        (1..sheet.rows.len() - 1)
            .find(|&row| sheet.rows[row - 1][0].text == from && sheet.rows[row + 1][0].text == to)
    };
    let corrections = |head: &str| -> f64 {
        let is_sum = |row: usize| sheet.rows[row][0].text == "Σ";
        (0..sheet.rows.len()).filter(|&row| !is_sum(row)).filter_map(|row| cell(row, head).value).sum()
    };
    let answer = |name: &String| match name.split_once(' ').unwrap_or((name, "")) {
        ("fβ,", _) => format!("{:.1}", -corrections(&sheet.columns[2])),
        ("fx", _) => format!("{:.3}", -corrections("δx")),
        ("fy", _) => format!("{:.3}", -corrections("δy")),
        ("α", ends) => cell(side_of(ends).unwrap(), &sheet.columns[4]).text.clone(),
        (head @ ("Δx" | "Δy"), ends) => cell(side_of(ends).unwrap(), head).text.clone(),
        (head, point) => cell(row_of(point), head).text.clone(),
    };
    let lists = asked.iter().map(|list| (list.step.to_owned(), list.names.iter().map(answer).collect()));
    lists.collect::<serde_json::Map<_, _>>().into()
}

#[test]
fn a_printed_traverse_sheet_passes_and_its_slips_are_found() {
    let right_hand = crate::printed::RIGHT_HAND;
    for text in [&example("traverse"), CLOSED, CONNECTING, right_hand, &format!("axes en\n{CLOSED}")] {
        for network in variant_texts(text, 3).iter().map(|text| read(text)) {
            let answers = as_on_sheet(&network);
            let found = marks(&network, "compass", &answers);
            assert!(found.complete, "{:?}\n{answers}\n{text}", found.first_mistake);
            assert_eq!(found.asked.len(), 5);
            // The unrounded figures pass too, and are some digits from the sheet's.
            let digit = korrelat::input::number::last_digit(answers["values"][0].as_str().unwrap());
            for (step, error) in [
                ("angularMisclosure", 3.0),
                ("increments", 10.0 * digit),
                ("linearMisclosures", 10.0 * digit),
                ("values", 10.0 * digit),
            ] {
                let mut spoilt = answers.clone();
                let own: f64 = answers[step][0].as_str().unwrap().parse().unwrap();
                spoilt[step][0] = json!(format!("{:.3}", own + error));
                let mistake = marks(&network, "compass", &spoilt).first_mistake;
                assert_eq!(mistake.map(|own| (own.step, own.index)), Some((step, 0)), "{text}");
            }
        }
    }
}

#[test]
fn an_intersection_is_marked() {
    let network = read(&variant_texts(&format!("sigma distance 20mm\n{ELLIPSOID}"), 1)[0]);
    let found = korrelat::ellipsoid_intersection(&network, &Default::default()).unwrap();
    let (ellipse, metres) = (found.ellipse.unwrap(), |own: f64| format!("{own:.4}"));
    let mut answers = json!({
        "values": [format!("{:.9}", found.latitude), format!("{:.9}", found.longitude)],
        "residuals": found.residuals.iter().copied().map(metres).collect::<Vec<_>>(),
        "unitError": [format!("{:.1} mm", 20.0 * found.mu.unwrap())],
        // Either end of the axis names it.
        "errors": [metres(ellipse.a), metres(ellipse.b), format!("{:.0}°", ellipse.azimuth + 180.0)],
    });
    let marked = marks(&network, "parametric", &answers);
    assert!(marked.complete, "{marked:?}");
    answers["values"][1] = json!(format!("{:.9}", found.longitude + 1e-6));
    assert_eq!(marks(&network, "parametric", &answers).values, [Verdict::Right, Verdict::Wrong]);
}

#[test]
fn a_sheet_of_each_method_gives_what_that_needs() {
    let printed = |text: &str, method: &str| {
        let plan = from(json!({ "count": 1, "method": method }));
        handouts(&read(text), &plan, &Options::default(), &mut |_| {})
    };
    let parametric = printed(&example("directions"), "parametric").unwrap();
    assert!(parametric.sheets.contains("X₀</th>") && !parametric.sheets.contains("Use these conditions"));
    assert!(parametric.key.contains("δX") && !parametric.sheets.contains("δX"));
    let compass = printed(CLOSED, "compass").unwrap();
    assert!(compass.sheets.contains("Fill in the traverse sheet") && compass.key.contains("Δx"));
    assert!(printed(QUADRILATERAL, "compass").is_err());
}

#[test]
fn variants_keep_their_rules_of_precision() {
    let levelling =
        "class levelling-IV\n[heights]\nA 0 fixed\nB\nC\n[levelling]\nA B 1 4km\nB C 1 9km\nC A -2 1km 3mm";
    let text = &variant_texts(levelling, 1)[0];
    assert!(text.contains("class levelling-IV") && text.contains("9km\n"), "{text}");
    assert_close(
        &read(text).observations.iter().map(|own| own.sigma).collect::<Vec<_>>(),
        &[0.02, 0.03, 0.003],
        1e-12,
    );

    let by_rule = crate::earth::case("scale-constant-flat");
    let text = &variant_texts(&by_rule, 1)[0];
    assert_eq!(text.matches("mm").count(), 1, "{text}");
    assert!(text.contains("sigma distance 1mm + 1ppm"));
    // Centring is in each σ, which the rule then no longer gives.
    let centred = read(&format!("centring 2mm\n{by_rule}"));
    let variant = read(&variant_texts(&format!("centring 2mm\n{by_rule}"), 1)[0]);
    assert_close(
        &[variant.observations.last().unwrap().sigma],
        &[centred.observations.last().unwrap().sigma],
        1e-9,
    );
}
