//! The errors of centring.

use korrelat::network::units::RHO;
use serde_json::json;

use crate::support::*;

/// C is 30 m from A and 50 m from B, and its start is far off.
const TRIANGLE: &str = "[points]\nA 0 0 fixed\nB 0 40 fixed\nC 36 5\n[angles]\nA C B 90°\n\
    [directions]\nB A 0°\nB C 36°52'11.6\"\n[distances]\nA C 30\nB C 50 fixed\n";
const PRECISIONS: &str = "sigma angle 2\"\nsigma direction 3\"\nsigma distance 1mm\n";

fn sigmas(text: &str) -> Vec<f64> {
    solve(text).observations.iter().map(|own| own.sigma).collect()
}

#[test]
fn it_is_added_in_quadrature_by_the_adjusted_sides() {
    let turn = RHO * 0.002;
    let of_angle = turn.powi(2) * (1.0 / 900.0 + 1.0 / 1600.0 + 2500.0 / (900.0 * 1600.0));
    let expected =
        [4.0 + of_angle, 9.0 + 2.0 * (turn / 40.0).powi(2), 9.0 + 2.0 * (turn / 50.0).powi(2), 9e-6, 0.0];
    for line in ["centring 2mm", "центрирование 0,2 см"] {
        assert_close(&sigmas(&format!("{line}\n{PRECISIONS}{TRIANGLE}")), &expected.map(f64::sqrt), 1e-4);
    }
    let written =
        korrelat::report::network_text::write(&read(&format!("centring 2mm\n{PRECISIONS}{TRIANGLE}")));
    assert_close(&sigmas(&written), &expected.map(f64::sqrt), 1e-4);
}

#[test]
fn a_sight_to_a_mark_has_none() {
    let text = "centring 1mm\nsigma angle 2\"\nsigma distance 1mm\n[points]\nA 0 0 fixed\nM\nP\n\
        [azimuths]\nA M 0° fixed\n[angles]\nA M P 90°\n[distances]\nA P 50";
    assert_close(&sigmas(text)[1..2], &[(4.0 + 2.0 * (RHO * 0.001 / 50.0).powi(2)).sqrt()], 1e-9);
}

#[test]
fn it_needs_a_unit_and_stated_precisions() {
    for value in ["1", "1m", "-1mm", "much"] {
        let failure = failure(&format!("centring {value}\n{PRECISIONS}{TRIANGLE}"), json!({}));
        assert_eq!((failure.first().code, failure.first().line), ("bad-centring", Some(1)), "{value}");
    }
    let unstated = format!("centring 1mm\n{TRIANGLE}");
    assert!(warnings(&solve(&unstated)).contains(&"centring-needs-sigma"));
    assert_eq!(sigmas(&unstated), sigmas(TRIANGLE));
}

#[test]
fn the_distances_of_an_intersection_have_it_too() {
    let sigma = |first: &str| read(&format!("{first}{}", example("ellipsoid"))).observations[0].sigma;
    let stated = "sigma distance 10mm\n";
    assert_close(
        &[sigma(&format!("centring 5mm\n{stated}"))],
        &[sigma(stated).hypot(0.005 * 2_f64.sqrt())],
        1e-12,
    );
}
