//! The expected errors against simulations of the whole adjustment.

use korrelat::accuracy::Ellipse;
use korrelat::api::export::{ExportFormat, export};
use korrelat::model::Model;
use korrelat::network::Network;
use korrelat::{Adjustment, Options};
use rand::RngExt;
use rand_distr::StandardNormal;
use serde_json::{Value, json};

use crate::support::*;

/// Their root mean square is then good to 3 %.
const TRIALS: usize = 600;

fn hard(name: &str) -> Network {
    read(&std::fs::read_to_string(format!("tests/hard/{name}.txt")).unwrap())
}

fn expected_errors(result: &Adjustment) -> Vec<f64> {
    result
        .points
        .iter()
        .filter(|point| !point.fixed)
        .map(|point| point.expected.unwrap().position_error)
        .collect()
}

/// Each point's error over adjustments of fresh normal errors.
fn true_errors(network: &Network, options: &Value) -> Vec<f64> {
    let options: Options = from(options.clone());
    let network = options.prepare(network).unwrap();
    let truth = adjust(&network, json!({}));
    let mixing = Model::new(&network, false).unwrap().correlation.lower_factor().unwrap();
    let (right, mut random) = (positions(&truth), seeded(14));
    let mut squares = vec![0.0; right.len() / 2];
    for _ in 0..TRIALS {
        let errors = mixing
            .mul(&truth.observations.iter().map(|_| random.sample(StandardNormal)).collect::<Vec<f64>>());
        let mut measured = network.clone().into_owned();
        for ((observation, adjusted), error) in
            measured.observations.iter_mut().zip(&truth.observations).zip(errors)
        {
            observation.value += adjusted.residual.unwrap() + error * observation.sigma;
        }
        let model = options.model(&measured).unwrap();
        let state = korrelat::api::run::Run::new(&model, &options, &mut |_| {}).unwrap().estimate.state;
        let found =
            model.unknowns.adjusted_points().flat_map(|point| [0, 1].map(|axis| state.absolute(point)[axis]));
        found
            .zip(&right)
            .enumerate()
            .for_each(|(place, (found, right))| squares[place / 2] += (found - right).powi(2));
    }
    squares.into_iter().map(|sum| (sum / TRIALS as f64).sqrt()).collect()
}

#[track_caller]
fn assert_expected(network: &Network, options: Value, part: f64) {
    let options = merged(options, json!({ "scale": "a-priori" }));
    let expected = expected_errors(&adjust(network, options.clone()));
    let ratios: Vec<f64> =
        expected.iter().zip(true_errors(network, &options)).map(|(expected, real)| expected / real).collect();
    println!("{options}: {ratios:.2?}");
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() <= part), "{options}: {ratios:.3?}");
}

#[test]
fn they_are_the_scatter_along_n() {
    for network in [read(&example("traverse")), hard("scatter-trav-nodal"), hard("scatter-lin-ang")] {
        for (n, part) in [(1.0, 0.3), (1.3, 0.1), (3.0, 0.1)] {
            assert_expected(&network, json!({ "n": n }), part);
        }
    }
}

#[test]
fn they_are_the_scatter_with_unequal_exponents() {
    for network in [hard("scatter-polygon"), hard("scatter-lin-ang")] {
        let by_kind: Vec<f64> =
            network.observations.iter().map(|own| if own.kind.is_angular() { 1.3 } else { 3.0 }).collect();
        assert_expected(&network, json!({ "n": by_kind }), 0.1);
    }
}

#[test]
fn they_are_the_scatter_with_correlations() {
    let network = read(&format!("{QUADRILATERAL}\n[distances]\nC D 1362.13 20mm\nA C 1139.98 20mm"));
    for (n, form, part) in
        [(1.0, "signed", 0.3), (1.3, "signed", 0.1), (3.0, "signed", 0.1), (2.0, "published", 0.1)]
    {
        assert_expected(&network, json!({ "n": n, "form": form, "correlation": "shared-directions" }), part);
    }
}

#[test]
fn they_are_the_scatter_of_the_robust_losses() {
    for (loss, tuning) in [("huber", 0.7), ("tukey", 4.685), ("danish", 2.0)] {
        assert_expected(&hard("scatter-lin-ang"), json!({ "loss": loss, "tuning": tuning }), 0.1);
    }
}

#[test]
fn in_least_squares_they_are_the_errors_themselves() {
    for point in solve(&example("spatial")).points {
        let expected = point.expected.unwrap();
        assert_eq!(
            (expected.sx, expected.sy, expected.sz, Some(expected.position_error), expected.ellipse),
            (point.sx, point.sy, point.sz, point.position_error, point.ellipse)
        );
    }
}

#[test]
fn the_traverse_keeps_its_ellipse_along_the_slider_and_the_published_one_its_values() {
    let at_d = |n: f64| -> [Ellipse; 2] {
        let result = adjust(&read(&example("traverse")), json!({ "n": n }));
        let point = result.points.iter().find(|point| point.name == "D").unwrap();
        [point.expected.unwrap().ellipse.unwrap(), point.ellipse.unwrap()]
    };
    let [one, two, three] = [1.0, 2.0, 3.0].map(at_d);
    assert_printed(&[one[1].a, two[1].a, three[1].a], "1.204 0.030 0.380");
    assert!(
        [one, three].iter().all(|other| (1.0..2.0).contains(&(other[0].a / two[0].a))),
        "{one:?} {three:?}"
    );
}

/// ω = √m(2n − 2)/m(n), with m(p) = E|z|ᵖ.
#[test]
fn a_large_well_checked_network_has_the_limiting_factor() {
    let network = generated(json!({ "family": "grid", "size": 14 }));
    let squares = expected_errors(&adjust(&network, json!({})));
    let ratios =
        [1.0, 1.3, 3.0].map(|n| expected_errors(&adjust(&network, json!({ "n": n })))[50] / squares[50]);
    assert_printed(&ratios, "1.2533 1.0887 1.0854");
}

#[test]
fn a_rejected_blunder_does_not_swell_them() {
    let network = generated(json!({ "family": "grid", "size": 4 }));
    let without = expected_errors(&adjust(&network, json!({ "exclude": [20] })));
    let with_blunder = |options: Value| {
        let result =
            adjust(&network, merged(options, json!({ "blunder": { "observation": 20, "size": 300 } })));
        expected_errors(&result)[5] / without[5]
    };
    assert!((1.0..1.5).contains(&with_blunder(json!({ "n": 1 }))));
    assert!((1.0..1.1).contains(&with_blunder(json!({ "loss": "tukey" }))));
    assert!(with_blunder(json!({})) > 5.0);
}

#[test]
fn with_a_blunder_they_still_change_smoothly_along_n() {
    let network = read(&example("blunder"));
    let at = |stop: i32| expected_errors(&adjust(&network, json!({ "n": f64::from(stop) / 20.0 })))[1];
    let errors: Vec<f64> = (20..=42).map(at).collect();
    assert!(errors.windows(2).all(|pair| (0.85..1.3).contains(&(pair[1] / pair[0]))), "{errors:.3?}");
    assert!(errors[0] < 0.6 * errors[20], "{errors:.3?}");
}

#[test]
fn functions_and_sweeps_have_them_too() {
    let network = read(&format!("{QUADRILATERAL}\n[functions]\nf = x(D)"));
    let result = adjust(&network, json!({ "n": 1.3 }));
    let d = result.points[3].expected.unwrap();
    assert_close(&[result.functions[0].expected_sigma.unwrap()], &[d.sx.unwrap()], 1e-7);
    let range = from(json!({ "from": 1.3, "to": 1.3 }));
    let sweep = korrelat::study::sweep::sweep(&network, &range, &Options::default(), &mut |_| {}).unwrap();
    assert_close(&sweep.steps[0].expected_errors, &expected_errors(&result), 1e-7);
}

#[test]
fn a_report_leads_with_them_and_a_spreadsheet_keeps_its_order() {
    let written = |format, n: f64| {
        export(&read(&example("traverse")), format, &from(json!({ "n": n }))).unwrap().content
    };
    let report = written(ExportFormat::Report, 1.0);
    assert!(report.find("expected errors, m").unwrap() < report.find("Published errors").unwrap());
    assert!(!written(ExportFormat::Report, 2.0).contains("xpected"));
    let csv = written(ExportFormat::Csv, 1.0);
    assert!(csv.find("Points and their errors, m").unwrap() < csv.find("expected errors, m").unwrap());
}
