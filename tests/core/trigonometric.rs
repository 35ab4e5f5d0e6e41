//! Trigonometric levelling without x and y, against hand formulas and against the same lines given a plan.

use std::collections::BTreeSet;

use korrelat::api::conditioning::conditioning;
use korrelat::api::export::{ExportFormat, export, working};
use korrelat::api::view::solve_and_draw;
use korrelat::conditions::ConditionKind;
use korrelat::network::units::{DEGREE, RHO};
use korrelat::study::exercises::variants;
use korrelat::study::simulation::simulate;
use korrelat::{Adjustment, Options};
use nalgebra::DMatrix;
use rand::RngExt;
use serde_json::json;

use crate::support::*;

const NODE: &str = include_str!("networks/trigonometric-node.txt");
const SIGMAS: &str = "sigma zenith 5\"\nsigma distance 5mm\nsigma levelling 10mm\n";

/// A loop and a line between benchmarks, with each sort of length, a reciprocal pair and a levelled section.
const MIXED: &str = "[heights]\nA 100 fixed\nB 104 fixed\nC\nD\nE\n\
    [distances]\nA C 550.727\nC A 550.733\nC D 300.002\n[slope-distances]\nD B 400.320\nD E 200.250\nE C 250.450\n\
    [zenith-angles]\nA C 88 40 07 hi=1.5 ht=1.8\nC A 91 18 04 hi=1.5 ht=1.5\nC D 88 34 00\nD B 92 17 25\n\
    D E 87 08 10\nE C 94 00 20\n[levelling]\nA E 30.012\n";

fn height(result: &Adjustment, name: &str) -> f64 {
    result.points.iter().find(|point| point.name == name).unwrap().z.unwrap()
}

fn in_plan(result: &Adjustment) -> Vec<&str> {
    result.points.iter().filter(|point| point.x.is_some()).map(|point| point.name.as_str()).collect()
}

fn radians(degrees: f64, minutes: f64, seconds: f64) -> f64 {
    (degrees * DEGREE + minutes * 60.0 + seconds) / RHO
}

/// The height of C from each benchmark of `NODE`, and its variance.
fn by_hand() -> [(f64, f64); 2] {
    [(100.0, 550.727, radians(88.0, 40.0, 7.0)), (104.0, 582.495, radians(89.0, 8.0, 4.0))].map(
        |(from, d, z)| {
            (
                from + d / z.tan() + 1.5 - 1.8,
                (0.005 / z.tan()).powi(2) + (d / z.sin().powi(2) * 5.0 / RHO).powi(2),
            )
        },
    )
}

#[test]
fn a_node_is_the_weighted_mean_of_its_lines() {
    let result = solve(&format!("{NODE}[functions]\nrise = z(C) - z(A)\n"));
    let [(first, p), (second, q)] = by_hand();
    let (mean, mu) = ((first * q + second * p) / (p + q), (first - second).abs() / (p + q).sqrt());
    let error = mu * (p * q / (p + q)).sqrt();
    assert_close(&[height(&result, "C"), result.points[2].sz.unwrap()], &[mean, error], 1e-7);
    assert_close(&[result.functions[0].value, result.functions[0].sigma], &[mean - 100.0, error], 1e-7);
    assert_close(&[result.mu.unwrap()], &[mu], 1e-5);
    assert_eq!((result.observations.len(), result.unknowns, result.redundancy, result.defect), (4, 3, 1, 0));
    assert!(in_plan(&result).is_empty() && result.relative_ellipses.is_empty());
    assert_eq!(warnings(&result), ["curvature-matters"]);
    let [distance, zenith] = [0, 2].map(|index| result.observations[index].adjusted);
    assert_close(&[100.0 + distance / zenith.to_radians().tan() - 0.3], &[mean], 1e-7);
}

#[test]
fn slope_distances_give_heights_even_up_a_plumb_line() {
    let result = solve(&format!(
        "{SIGMAS}[heights]\nA 100 fixed\nB\nC\n[slope-distances]\nB A 200 hi=1.4 ht=2\nB C 30\n\
         [zenith-angles]\nB A 100 00 00 hi=1.4 ht=2\nB C 0 00 00\n"
    ));
    let expected = 100.0 - (200.0 * 100_f64.to_radians().cos() + 1.4 - 2.0);
    assert_close(&[height(&result, "B"), height(&result, "C")], &[expected, expected + 30.0], 1e-7);
}

#[test]
fn every_method_gives_the_same_residuals() {
    let network = read(&format!("{SIGMAS}{MIXED}"));
    let ways = ["classical", "yurshansky", "gerasimenko", "monin", "pseudo-inverse", "residual-matrix"];
    let methods = ways.map(|way| json!({ "method": "conditions", "conditions": way }));
    let recurrent =
        ["parametric", "correlate"].map(|form| json!({ "method": "recurrent", "recurrentForm": form }));
    for n in [1.0, 1.5, 2.0, 3.0] {
        let expected = adjust(&network, json!({ "n": n }));
        assert_eq!((expected.redundancy, expected.defect, warnings_if_flat(&expected)), (5, 0, vec![]));
        for method in methods.iter().chain(&recurrent) {
            let options = merged(method.clone(), json!({ "n": n }));
            let found = adjust(&network, options.clone());
            assert_close(&[found.objective], &[expected.objective], 1e-5 * expected.objective);
            // At n = 1 a length measured twice may lie anywhere between its values.
            if n > 1.0 {
                assert_same_residuals(&found, &expected, &options.to_string());
                assert_close(&[height(&found, "E")], &[height(&expected, "E")], 1e-5);
            }
        }
    }
    let expected = adjust(&network, json!({}));
    for solver in ["newton-analytic", "newton-numerical"] {
        assert_same_residuals(&adjust(&network, json!({ "solver": solver })), &expected, solver);
    }
}

/// A tree with azimuths has a plan that checks nothing, so only its heights and lengths are adjusted.
#[test]
fn a_plan_that_checks_nothing_changes_nothing() {
    for seed in 0..30 {
        let mut random = seeded(seed);
        let count = random.random_range(3..9);
        let heights: Vec<f64> = (0..count).map(|_| random.random_range(100.0..160.0)).collect();
        let (mut lines, mut azimuths) = (String::new(), String::new());
        for to in 1..count {
            let (from, level): (usize, f64) = (random.random_range(0..to), random.random_range(150.0..900.0));
            azimuths += &format!("P{from} P{to} {} 00 00\n", random.random_range(0..360));
            for (from, to) in [(from, to), (to, from)].into_iter().take(random.random_range(1..3)) {
                let up = heights[to] - heights[from] + 1.9 - 1.4;
                let zenith = (level.atan2(up) * RHO + random.random_range(-8.0..8.0)).round() as u32;
                let error = random.random_range(-0.008..0.008);
                lines += &match random.random_bool(0.5) {
                    true => format!("[distances]\nP{from} P{to} {:.4}\n", level + error),
                    false => format!(
                        "[slope-distances]\nP{from} P{to} {:.4} hi=1.4 ht=1.9\n",
                        level.hypot(up) + error
                    ),
                };
                let [degrees, minutes, seconds] = [zenith / 3600, zenith / 60 % 60, zenith % 60];
                lines += &format!(
                    "[zenith-angles]\nP{from} P{to} {degrees} {minutes:02} {seconds:02} hi=1.4 ht=1.9\n"
                );
            }
        }
        let last = count - 1;
        lines += &format!("[levelling]\nP0 P1 {:.4}\n", heights[1] - heights[0]);
        lines += &format!("[heights]\nP{last} {:.4} fixed\n", heights[last]);
        let new: String = (1..last).map(|point| format!("P{point}\n")).collect();
        let bare = read(&format!("{SIGMAS}[heights]\nP0 {:.4} fixed\n{new}{lines}", heights[0]));
        let placed = read(&format!(
            "{SIGMAS}sigma azimuth 5\"\n[points]\nP0 0 0 {:.4} fixed\n{new}{lines}[azimuths]\n{azimuths}",
            heights[0]
        ));
        for n in [1.5, 2.0] {
            let [found, mut expected] = [&bare, &placed].map(|network| adjust(network, json!({ "n": n })));
            assert_eq!((in_plan(&found).len(), in_plan(&expected).len()), (0, count));
            assert_eq!(found.redundancy, expected.redundancy);
            expected.observations.truncate(found.observations.len());
            assert_same_residuals(&found, &expected, &format!("seed {seed}"));
            for (a, b) in found.points.iter().zip(&expected.points) {
                assert_close(&[a.z.unwrap()], &[b.z.unwrap()], 1e-6);
                if n == 2.0 {
                    assert_close(&[a.sz.unwrap()], &[b.sz.unwrap()], 1e-6);
                }
            }
        }
    }
}

/// Against the rank of the rigidity matrix at random places.
#[test]
fn there_are_spans_exactly_where_lengths_cannot_fix_the_plan() {
    const CONTROL: usize = 3;
    let mut outcomes = BTreeSet::new();
    for seed in 0..300 {
        let mut random = seeded(seed);
        let count = CONTROL + random.random_range(1..8);
        let places: Vec<[f64; 2]> =
            (0..count).map(|_| [(); 2].map(|()| random.random_range(0.0..1.0))).collect();
        let mut lines = Vec::new();
        for to in CONTROL..count {
            let surely = random.random_range(0..to);
            lines.extend(
                (0..to).filter(|&from| from == surely || random.random_bool(0.25)).map(|from| [from, to]),
            );
        }
        let matrix = DMatrix::from_fn(lines.len(), 2 * (count - CONTROL), |row, column| {
            let ([from, to], point, axis) = (lines[row], CONTROL + column / 2, column % 2);
            (f64::from(point == to) - f64::from(point == from)) * (places[to][axis] - places[from][axis])
        });
        let is_rigid = matrix.rank(1e-9) == matrix.ncols();
        let new: String = (CONTROL..count).map(|point| format!("P{point}\n")).collect();
        let rows: String = lines.iter().map(|[from, to]| format!("P{from} P{to} 89 00 00\n")).collect();
        let control = "P0 0 0 0 fixed\nP1 0 90 0 fixed\nP2 70 0 0 fixed\n";
        let network = read(&format!("{SIGMAS}[points]\n{control}{new}[zenith-angles]\n{rows}"));
        assert_eq!(network.spans().is_empty(), is_rigid, "{lines:?}");
        outcomes.insert((is_rigid, lines.len() >= matrix.ncols()));
    }
    assert_eq!(outcomes.len(), 3, "some figures must be loose though they have lines enough");
}

#[test]
fn a_spur_leaves_the_plan_of_the_rest_alone() {
    let benchmarks = "[points]\nA 0 0 100 fixed\nB 0 800 104 fixed\nC\n";
    let figure = NODE.replace("[heights]\nA 100 fixed\nB 104 fixed\nC\n", benchmarks);
    let spur = "[heights]\nS\n[distances]\nC S 100\n[zenith-angles]\nC S 45 00 00\n";
    let (alone, with_spur) = (solve(&figure), solve(&format!("{figure}{spur}")));
    assert_eq!(in_plan(&with_spur), ["A", "B", "C"]);
    let place = |result: &Adjustment| [result.points[2].x, result.points[2].y, result.mu].map(Option::unwrap);
    assert_close(&place(&with_spur), &place(&alone), 1e-6);
    assert_close(&[height(&with_spur, "S")], &[height(&alone, "C") + 100.0], 1e-6);
    let scene =
        solve_and_draw(&read(&format!("{figure}{spur}")), &Options::default(), &mut |_| {}).unwrap().1;
    assert!(!scene.schematic && scene.points.iter().all(|point| point.position.is_some()));
}

#[test]
fn benchmarks_may_have_positions_or_be_missing() {
    let expected = solve(&format!("{SIGMAS}{MIXED}"));
    let benchmarks = "[heights]\nA 100 fixed\nB 104 fixed\n";
    let with = |points: &str| solve(&format!("{SIGMAS}{}", MIXED.replace(benchmarks, points)));
    let placed = with("[points]\nA 0 0 100 fixed\nB 0 900 104 fixed\n[heights]\n");
    assert_eq!((in_plan(&placed), warnings_if_flat(&placed)), (vec!["A", "B"], vec![]));
    assert_same_residuals(&placed, &expected, "placed benchmarks");
    let free = with("[heights]\nA\nB\n");
    assert_eq!((free.defect, warnings_if_flat(&free)), (1, vec!["free-network"]));
    assert_same_residuals(&free, &with("[heights]\nA 100 fixed\nB\n"), "no benchmark");
}

#[test]
fn rows_may_be_left_out_or_held() {
    let [(first, _), (second, _)] = by_hand();
    let without = adjust(&read(NODE), json!({ "exclude": [4] }));
    assert_close(&[height(&without, "C")], &[first], 1e-7);
    let computed = 582.495_f64.atan2(first - 104.0 + 0.3);
    assert_close(&residuals(&without)[3..], &[(computed - radians(89.0, 8.0, 4.0)) * RHO], 1e-4);
    let without_line = adjust(&read(NODE), json!({ "exclude": [2, 4] }));
    assert_eq!([1, 3].map(|index| without_line.observations[index].residual), [None; 2]);
    let held = solve(&NODE.replace("582.495", "582.495 fixed").replace("89 08 04", "89 08 04 fixed"));
    assert_close(&[height(&held, "C")], &[second], 1e-6);
}

#[test]
fn a_zenith_angle_without_a_length_is_named() {
    let missing = failure(&NODE.replace("B C 582.495\n", ""), json!({}));
    for failure in [missing, failure(NODE, json!({ "exclude": [2] }))] {
        assert_eq!(failure.first().code, "zenith-without-length");
        assert_eq!(failure.faults().len(), 1);
        assert_eq!(failure.first().points, ["B", "C"]);
    }
}

#[test]
fn it_is_drawn_written_and_studied_as_levelling() {
    let (network, options) = (read(NODE), Options::default());
    assert!(solve_and_draw(&network, &options, &mut |_| {}).unwrap().1.schematic);
    let steps = serde_json::to_string(&working(&network, &options).unwrap()).unwrap();
    let first_length = steps.split_once("s A–C").unwrap().1.split_once("s B–C").unwrap().0;
    assert!(first_length.contains("550.727"), "{first_length}");
    assert_eq!(
        export(&network, ExportFormat::Gama, &options).map(drop).unwrap_err().first().code,
        "xml-spans"
    );
    let written = export(&network, ExportFormat::Text, &options).unwrap().content;
    assert_same_residuals(&solve(&written), &solve(NODE), "written as text");

    let [(first, p), (second, q)] = by_hand();
    let report = export(&network, ExportFormat::Report, &options).unwrap().content;
    assert!(report.contains(&format!("{:.4}", (first * q + second * p) / (p + q))));
    let error = (p * q / (p + q)).sqrt();
    assert_close(&[adjust(&network, json!({ "design": true })).points[2].sz.unwrap()], &[error], 1e-6);
    // Three standard errors of a deviation from 450 trials are a tenth of it.
    let simulated = simulate(&network, &from(json!({ "trials": 450 })), &options, &mut |_| {}).unwrap();
    assert_close(&[simulated[0].true_error], &[error], 0.1 * error);
    for variant in variants(&network, &from(json!({ "count": 3 })), &options).unwrap() {
        assert_close(&[height(&solve(&variant.text), "C")], &[height(&solve(NODE), "C")], 4.0 * error);
    }
}

#[test]
fn a_loop_of_spans_has_no_conditions_of_plan() {
    let network = read(&format!("{SIGMAS}{MIXED}"));
    let offered = conditioning(&network, &from(json!({})), &Options::default()).unwrap().offered;
    assert_eq!(
        offered.iter().map(|condition| condition.kind).collect::<Vec<_>>(),
        [ConditionKind::Algebraic; 5]
    );
}
