//! Every method and study works on the Earth.

use korrelat::api::conditioning::conditioning;
use korrelat::api::conditions::misclosures;
use korrelat::api::export::{ExportFormat, export, working};
use korrelat::api::forms::forms;
use korrelat::api::stepper::recurrent_steps;
use korrelat::api::view::view;
use korrelat::conditions::ConditionKind;
use korrelat::network::Kind;
use korrelat::study::{exercises, simulation, sweep};
use korrelat::{Adjustment, Options};
use serde_json::json;

use super::{case, cases, point, text_of};
use crate::support::*;

const TRAVERSE: &str = include_str!("../networks/zone-traverse.txt");

#[test]
fn the_methods_agree() {
    let others = [
        json!({ "method": "conditions" }),
        json!({ "method": "conditions", "conditions": "yurshansky", "twoGroup": true }),
        json!({ "method": "conditions", "conditions": "gerasimenko" }),
        json!({ "method": "conditions", "conditions": "pseudo-inverse" }),
        json!({ "method": "recurrent" }),
    ];
    for case in cases() {
        let network = read(&text_of(&case));
        let parametric = adjust(&network, json!({}));
        for options in &others {
            assert_same_residuals(
                &adjust(&network, options.clone()),
                &parametric,
                &format!("{} {options}", case["file"]),
            );
        }
        for n in [1.0, 1.4, 3.0] {
            let [first, second] = ["parametric", "conditions"]
                .map(|method| adjust(&network, json!({ "n": n, "method": method })));
            assert_close(&[second.objective / first.objective], &[1.0], 1e-5);
            assert!(!warnings(&second).contains(&"parametric-instead"), "{} at {n}", case["file"]);
        }
    }
}

#[test]
fn named_conditions_close_on_the_plane() {
    // The excess of these triangles is 0.7″ to 1.2″, and with exact angles nothing else is left.
    let mut network = read(&case("triangulation-south-west"));
    let adjusted = adjust(&network, json!({}));
    network
        .observations
        .iter_mut()
        .zip(&adjusted.observations)
        .for_each(|(own, found)| own.value = 3600.0 * found.adjusted);
    let conditions = misclosures(&network, &Options::default()).unwrap();
    assert_eq!(conditions.len(), 10);
    assert!(conditions.iter().any(|own| own.kind == ConditionKind::Figure));
    assert!(conditions.iter().all(|own| own.misclosure.abs() < 1e-3), "{conditions:?}");
    let steps = working(&network, &Options::default()).unwrap();
    for row in &table(&steps, "excess").rows {
        let [excess, sum] = [2, 3].map(|column| row[column].value.unwrap());
        assert!(excess > 0.3 && (excess + sum).abs() < 1e-4, "{excess} and {sum}");
    }
}

#[test]
fn a_condition_that_an_unknown_scale_closes_is_none() {
    let result = adjust(&read(&case("zone-scale-centring")), json!({ "method": "conditions" }));
    for condition in result.conditions.unwrap() {
        let lengths =
            condition.coefficients.iter().zip(&result.observations).filter(|(_, own)| own.kind.is_length());
        let terms: Vec<f64> = lengths.map(|(coefficient, own)| coefficient * own.value).collect();
        assert!(
            terms.iter().sum::<f64>().abs() <= 1e-3 * korrelat::algebra::max_abs(&terms),
            "{}",
            condition.name
        );
    }
}

#[test]
fn the_reduced_values_adjust_on_a_flat_plane_to_the_same_points() {
    for name in [
        "gauss-kruger-prefix",
        "gauss-kruger-ground",
        "utm-south-grid",
        "zone-total-station",
        "local-high-site",
    ] {
        let network = read(&case(name));
        let (curved, steps) = (adjust(&network, json!({})), working(&network, &Options::default()).unwrap());
        let mut flat = network.flattened();
        let tables = steps.iter().filter(|step| step.id.starts_with("reduced")).flat_map(|step| &step.tables);
        for row in tables.flat_map(|table| &table.rows) {
            let number: usize =
                row[0].text.trim_start_matches(|letter: char| !letter.is_ascii_digit()).parse().unwrap();
            let printed = &row.last().unwrap().text;
            let angle = || korrelat::input::angle::parse(printed, Default::default()).unwrap().arcseconds;
            let own = &mut flat.observations[number - 1];
            own.value = printed.parse().unwrap_or_else(|_| angle());
            if own.kind == Kind::SlopeDistance {
                own.kind = Kind::Distance;
            }
        }
        assert_close(&positions(&adjust(&flat, json!({}))), &positions(&curved), 6e-4);
    }
}

#[test]
fn the_courses_formulas_come_near_the_exact_reductions() {
    let steps = working(&read(&example("zone")), &Options::default()).unwrap();
    let trace = |id: &str, column: usize| table(&steps, id).rows[0][column].trace.clone().unwrap().formula;
    // A to B: Δx = 8444 m, and 2y₁ + y₂ = 543,743 m.
    assert_eq!(
        trace("reduced-directions", 4),
        r"\delta \approx -\frac{206265 \cdot 8444 \cdot 543743}{6 \cdot 6385866^2} \approx -3.87\text{″}"
    );
}

#[test]
fn a_traverse_in_a_zone_is_reduced_before_its_sheet() {
    let network = read(TRAVERSE);
    let steps = forms(&network, &Options::default()).unwrap();
    assert_eq!(
        steps.iter().map(|step| step.id).take(3).collect::<Vec<_>>(),
        ["plane", "reduced-lengths", "reduced-directions"]
    );
    let (strict, compass) = (adjust(&network, json!({})), adjust(&network, json!({ "method": "compass" })));
    let placed = |result: &Adjustment| {
        ["1", "2"].map(|name| [point(result, name).x.unwrap(), point(result, name).y.unwrap()]).concat()
    };
    // Unreduced, its sides would leave 0.8 m to share.
    assert_close(&placed(&compass), &placed(&strict), 0.01);
    assert!(
        strict.mu.unwrap() < 2.0
            && compass.observations.iter().all(|own| own.residual.unwrap().abs() <= 3.0 * own.sigma + 1e-9)
    );
    assert_same_residuals(
        &adjust(&network, json!({ "method": "conditions" })),
        &strict,
        "with a geodetic mark",
    );
}

#[test]
fn slips_and_blunders_are_named() {
    let blunder =
        adjust(&read(&case("across-180")), json!({ "blunder": { "observation": 25, "size": 30.0 } }));
    assert!(warnings(&blunder).contains(&"blunder") && blunder.quality.suspects[0] == 25);
    let mirrored = case("zone-scale-centring").replace("240189.297  387557.054", "387557.054  240189.297");
    let said = korrelat::adjust(&read(&mirrored), &Options::default())
        .map_or_else(|failure| failure.first().code.to_owned(), |result| warnings(&result).join(" "));
    assert!(said.contains("swapped-axes"), "{said}");
}

#[test]
fn simulated_errors_are_the_reported_ones_in_the_horizon() {
    // Near the pole the plane's north is anywhere but north.
    let world = super::world::World::round([89.9, 0.0], 2e4, 2);
    let text = world.text(super::world::Typed::Geographic, super::world::Measured::OnEllipsoid, 1.0, &[0, 1]);
    let plan = from(json!({ "trials": 300 }));
    let simulated = simulation::simulate(&read(&text), &plan, &Options::default(), &mut |_| {}).unwrap();
    let reported = adjust(&read(&text), json!({ "scale": "a-priori" }));
    for own in &simulated[0].points {
        let found = point(&reported, &own.name);
        let scatter = [0, 1]
            .map(|axis| korrelat::algebra::rms(&own.scatter.iter().map(|at| at[axis]).collect::<Vec<_>>()));
        assert_close(&[scatter[0] / found.sx.unwrap(), scatter[1] / found.sy.unwrap()], &[1.0; 2], 0.15);
    }
}

#[test]
fn every_call_answers() {
    let only_points =
        "ellipsoid Krasovsky\n[points]\nA 55 28 fixed\nB 56 29 fixed\n[functions]\ns = geodesic(A, B)"
            .to_owned();
    let options = Options::default();
    let named = [
        "triangulation",
        "gnss-geocentric",
        "gnss-levelling-geoid",
        "zone-total-station",
        "scale-constant-flat",
    ];
    for text in named.map(case).into_iter().chain([TRAVERSE.into(), only_points]) {
        let network = read(&text);
        let shown = view(&network, &options, &mut |_| {});
        assert!(shown.result.is_some() && shown.scene.is_some(), "{text}");
        for format in ["report", "csv", "svg", "latex", "docx", "north-east", "dxf"] {
            let exported = export(&network, from::<ExportFormat>(json!(format)), &options).unwrap();
            assert!(
                !exported.content.contains("NaN") && !exported.content.contains("merror"),
                "{format}\n{text}"
            );
        }
        for chosen in [
            json!({ "n": 1.2 }),
            json!({ "loss": "huber" }),
            json!({ "design": true }),
            json!({ "method": "conditions" }),
            json!({ "method": "recurrent" }),
        ] {
            if let Err(failure) = working(&network, &from(chosen.clone())) {
                assert!(chosen["design"] == true, "{chosen}: {failure}\n{text}");
            }
        }
        sweep::sweep(&network, &from(json!({ "step": 1.0 })), &options, &mut |_| {}).unwrap();
        simulation::simulate(&network, &from(json!({ "trials": 2 })), &options, &mut |_| {}).unwrap();
        recurrent_steps(&network, &options).unwrap();
        conditioning(&network, &Default::default(), &options).unwrap();
        exercises::handouts(&network, &from(json!({ "count": 1 })), &options, &mut |_| {}).unwrap();
    }
}

#[test]
fn variants_are_of_the_same_earth() {
    for case in cases() {
        let network = read(&text_of(&case));
        let (truth, plan) = (adjust(&network, json!({})), from(json!({ "count": 1 })));
        let variant = solve(&exercises::variants(&network, &plan, &Options::default()).unwrap()[0].text);
        assert!((0.3..1.8).contains(&variant.mu.unwrap()), "{}", case["file"]);
        assert_eq!(
            (variant.redundancy, variant.parameters.len()),
            (truth.redundancy, truth.parameters.len())
        );
    }
}

#[test]
fn functions_solve_the_geodesic_problems() {
    let text = "ellipsoid WGS 84\n[points]\nJ 40.6 -73.8 fixed\nC 49°01' 2°33' fixed\n[functions]
        s = geodesic(J, C)\nA = geodetic_azimuth(J, C)\nB = direct_latitude(J, geodetic_azimuth(J, C), geodesic(J, C))
        L = direct_longitude(J, geodetic_azimuth(J, C), geodesic(J, C))
        back = back_azimuth(J, geodetic_azimuth(J, C), geodesic(J, C)) - geodetic_azimuth(C, J)\nown = longitude(J)";
    let result = solve(text);
    let (length, azimuth, _, _): (f64, f64, f64, f64) = geographiclib_rs::InverseGeodesic::inverse(
        &geographiclib_rs::Geodesic::wgs84(),
        40.6,
        -73.8,
        49.0 + 1.0 / 60.0,
        2.55,
    );
    let values: Vec<f64> = result.functions.iter().map(|own| own.value).collect();
    assert_close(&values, &[length, azimuth, 49.0 + 1.0 / 60.0, 2.55, 0.0, -73.8], 1e-6);
    assert_eq!(warnings(&result), [""; 0]);
}

#[test]
fn a_function_has_the_value_and_the_error_of_its_observation() {
    let text = case("gauss-kruger-ground")
        + "[functions]\nside = dist(C, E)\nturn = angle(C, E, F)\nnorth = latitude(C)\nup = height(C)\nF = area(C, E, F)";
    let result = solve(&text);
    for (function, number) in result.functions.iter().zip([21, 6]) {
        let own = &result.observations[number];
        assert_close(&[function.value], &[own.adjusted], 1e-7);
        let expected = result.mu.unwrap() * own.sigma * (1.0 - own.redundancy).sqrt();
        assert_close(&[function.sigma / expected, function.classical_sigma / expected], &[1.0; 2], 1e-4);
    }
    let (c, [north, up, area]) = (point(&result, "C"), [2, 3, 4].map(|place| &result.functions[place]));
    assert_close(
        &[north.sigma * 30.93 / c.sx.unwrap(), up.sigma / c.sz.unwrap(), area.sigma / area.classical_sigma],
        &[1.0; 3],
        1e-3,
    );
}

#[test]
fn a_constraint_holds_on_the_ellipsoid() {
    let text = case("triangulation")
        + "[equations]\ndist(Холм, Маяк) + dist(Луг, Остров) = 35250\n[functions]\nf = dist(Холм, Маяк) + dist(Луг, Остров)";
    let free = solve(&text.replace("[equations]\ndist", "#"));
    let wanted = (free.functions[0].value * 10.0).round() / 10.0;
    let held = solve(&text.replace("35250", &wanted.to_string()));
    assert_close(&[held.functions[0].value, held.functions[0].sigma], &[wanted, 0.0], 1e-4);
    assert_eq!(held.redundancy, free.redundancy + 1);
}

#[test]
fn trigonometric_levelling_takes_curvature_and_refraction() {
    let text = "projection local\ndistances ground\nsigma zenith 3\"\nsigma distance 5mm\n[heights]\nA 100 fixed\nB\n[distances]\nA B 3000\n[zenith-angles]\nA B 90 00 00";
    // (1 − k)·S²/2R
    assert_close(&[point(&solve(text), "B").z.unwrap()], &[100.0 + 0.87 * 9e6 / (2.0 * 6_371_000.0)], 1e-4);
    let both_ways = solve(&format!("estimate refraction\n{text}\nB A 90 01 17.7"));
    assert_close(&[both_ways.parameters[0].value], &[0.2], 1e-3);
}

#[test]
fn an_unknown_that_nothing_determines_is_named() {
    let free = case("scale-constant-flat").replace("  fixed", "").replace("estimate constant", "");
    let on_earth = case("zone-scale-centring").replacen("  fixed\n", "  fixed-z\n", 2);
    let no_zeniths = format!("estimate refraction\n{}", case("triangulation"));
    for (text, name) in [(free, "scale"), (on_earth, "scale"), (no_zeniths, "refraction")] {
        let failure = failure(&text, json!({}));
        assert_eq!(
            (failure.first().code, failure.first().args["parameter"].as_str()),
            ("not-estimable", name),
            "{text}"
        );
    }
}
