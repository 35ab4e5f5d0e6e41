//! Starting coordinates, free networks, and networks that cannot be solved.

use korrelat::model::{State, equation};
use korrelat::network::units::normalise;
use korrelat::network::{Kind, Network, Role};
use rand::RngExt;
use serde_json::json;

use crate::support::*;

/// A design measured without error, and then stripped of the coordinates of its new points.
fn measured_bare(design: &str) -> (Network, Vec<f64>) {
    let mut network = read(&format!(
        "design\nsigma angle 2\"\nsigma direction 2\"\nsigma azimuth 2\"\nsigma distance 5mm\n{design}"
    ));
    let coordinates = network
        .points
        .iter()
        .map(|point| [0, 1, 2].map(|axis| point.coordinate(axis).unwrap_or(0.0)))
        .collect();
    let state = State {
        origin: [0.0; 3],
        coordinates,
        orientations: vec![12_345.0; network.set_count()],
        ..State::default()
    };
    for observation in &mut network.observations {
        let value = equation::value(observation, &state);
        observation.value = if observation.kind.is_angular() { normalise(value) } else { value };
    }
    let new = network.points.iter_mut().filter(|point| point.position_role == Role::Free);
    let truth = new.flat_map(|point| (point.height.take(), point.position.take().unwrap()).1).collect();
    (Network { design: false, ..network }, truth)
}

#[test]
fn each_classical_construction_places_its_points() {
    let control = "[points]\nA 0 0 fixed\nB 100 900 fixed\nC 1100 500 fixed\n";
    let constructions = [
        "P 500 300\n[angles]\nA B P\n[distances]\nA P",
        "P 500 300\n[angles]\nA P B\nB A P",
        "P 500 300\n[angles]\nA P B\nP B A",
        "P 500 300\n[directions]\nP A\nP B\nP C",
        "P 500 300\n[distances]\nA P\nB P\nC P",
        "P 500 300\n[azimuths]\nA P\nP B",
        "P 500 300\n[directions]\nP A\nP B\n[distances]\nP A\nP B",
        // Hansen's problem, and a traverse without orientation: both only in a frame of their own.
        "P 500 100\nQ 600 800\n[directions]\nP A\nP B\nP Q\nQ A\nQ B\nQ P",
        "P 300 200\nQ 700 100\n[angles]\nP A Q\nQ P C\n[distances]\nA P\nP Q\nQ C",
    ];
    for construction in constructions {
        let (network, truth) = measured_bare(&format!("{control}{construction}"));
        let result = adjust(&network, json!({}));
        assert_close(&positions(&result), &truth, 1e-6);
        assert!(!warnings(&result).contains(&"mirror-choice"), "{construction}");
    }
    let (network, truth) = measured_bare(
        "[points]\nA 0 0 0 fixed\nB 100 900 40 fixed\nC 1100 500 5 fixed\nD 400 -300 200 fixed\nP 500 300 -150\n[slope-distances]\nA P\nB P\nC P\nD P",
    );
    assert_close(&positions(&adjust(&network, json!({}))), &truth, 1e-6);
    let two_distances = measured_bare(&format!("{control}P 500 300\n[distances]\nA P\nB P")).0;
    assert!(warnings(&adjust(&two_distances, json!({}))).contains(&"mirror-choice"));
}

#[test]
fn found_starts_lead_to_the_same_result_even_past_a_blunder() {
    let mut random = seeded(6);
    let larger = [
        json!({ "family": "grid", "size": 14 }),
        json!({ "family": "chain", "size": 60, "control": 1 }),
        json!({ "family": "traverse", "size": 40 }),
    ];
    for recipe in recipes(0..6).into_iter().chain(larger) {
        let [given, bare] =
            [false, true].map(|bare| generated(merged(recipe.clone(), json!({ "bare": bare }))));
        let expected = adjust(&given, json!({}));
        assert_same_residuals(&adjust(&bare, json!({})), &expected, &recipe.to_string());
        let index = random.random_range(0..given.observations.len());
        if expected.observations[index].redundancy > 0.2 && expected.redundancy > 5 {
            let size = if given.observations[index].kind.is_angular() { 10.0 * 3600.0 } else { 100.0 };
            let blunder = json!({ "blunder": { "observation": index + 1, "size": size } });
            assert_same_residuals(
                &adjust(&bare, blunder.clone()),
                &adjust(&given, blunder),
                &format!("{recipe} {index}"),
            );
        }
    }
}

#[test]
fn stale_starting_coordinates_are_replaced() {
    let result =
        solve(&QUADRILATERAL.replace("1250     1230", "3000 -700").replace("100      500", "2500 2000"));
    assert_printed(&positions(&result), "1249.8877 1230.0862 99.9694 499.9554");
    assert_eq!(warnings(&result), ["start-replaced"]);
}

fn freed(mut network: Network, role: impl Fn(usize) -> Role) -> Network {
    for (index, point) in network.points.iter_mut().enumerate() {
        (point.position_role, point.height_role) = (role(index), role(index));
    }
    network
}

#[test]
fn residuals_do_not_depend_on_a_minimal_datum() {
    let defects = [
        ("chain", 4),
        ("polygon", 4),
        ("trilateration", 3),
        ("grid", 3),
        ("levelling", 1),
        ("gnss", 3),
        ("spatial", 4),
    ];
    for (seed, (family, defect)) in (0..3).flat_map(|seed| defects.map(|entry| (seed, entry))) {
        let network =
            generated(json!({ "family": family, "size": 4, "seed": seed, "directions": seed == 1 }));
        // With correlations, Φ has several minima below n = 2.
        for options in [json!({ "n": 1.5, "correlation": "none" }), json!({})] {
            let all = adjust(&freed(network.clone(), |_| Role::Free), options.clone());
            let some = adjust(
                &freed(network.clone(), |index| if index % 2 == 1 { Role::Datum } else { Role::Free }),
                options.clone(),
            );
            assert_eq!((all.defect, some.defect), (defect, defect), "{family}");
            assert_same_residuals(&some, &all, family);
            if !["grid", "spatial", "trilateration"].contains(&family) {
                assert_same_residuals(&adjust(&network, options.clone()), &all, family);
            }
            let trace = |result: &korrelat::Adjustment| {
                result.points.iter().flat_map(|p| [p.sx, p.sy, p.sz]).flatten().map(|s| s * s).sum::<f64>()
            };
            assert!(trace(&all) < trace(&some), "the minimum norm over all points has the least trace");
        }
        let bare = freed(
            generated(json!({ "family": family, "size": 4, "seed": seed, "directions": seed == 1 })),
            |_| Role::Free,
        );
        let mut unplaced = bare.clone();
        unplaced.points.iter_mut().for_each(|point| (point.position, point.height) = (None, None));
        assert_same_residuals(&adjust(&unplaced, json!({})), &adjust(&bare, json!({})), family);
    }
}

/// Mickevich 2009, formula 4.43.
#[test]
fn a_free_network_has_the_pseudo_inverse_for_cofactors() {
    let network = read(&example("free"));
    let result = adjust(&network, json!({ "scale": "a-priori" }));
    let model = korrelat::model::Model::new(&network, true).unwrap();
    let design = model.linearise(&model.start).jacobian.to_dense();
    let g = nalgebra::DMatrix::from_fn(3, 10, |motion, column| {
        let [x, y] = network.points[column / 2].position.unwrap();
        [[1.0, 0.0], [0.0, 1.0], [582.0 - y, x - 506.0]][motion][column % 2]
    });
    let inverse = |matrix: nalgebra::DMatrix<f64>| matrix.try_inverse().unwrap();
    let cofactors = inverse(design.tr_mul(&design) + g.tr_mul(&g))
        - g.transpose() * inverse(&g * g.transpose() * &g * g.transpose()) * &g;
    let errors: Vec<f64> =
        result.points.iter().flat_map(|point| [point.sx.unwrap(), point.sy.unwrap()]).collect();
    assert_close(&errors, cofactors.diagonal().map(f64::sqrt).as_slice(), 1e-7);
    assert_close(&[result.points.iter().map(|point| point.x.unwrap()).sum()], &[2530.0], 1e-7);
}

#[test]
fn an_azimuth_or_one_fixed_point_takes_its_part_of_the_defect() {
    let free = example("free");
    assert_eq!(solve(&format!("{free}[azimuths]\nA B 9 27 44 2\"")).defect, 2);
    assert_eq!(solve(&free.replace("A     0     0", "A 0 0 fixed")).defect, 1);
}

#[test]
fn gnss_by_components_equals_the_joint_adjustment() {
    let text = "sigma vector 4mm\naxes en\n[points]\nA 10 20 30 fixed\nB\nC\n[vectors]\nA B 100.003 5.001 1.002 1km\nB C -40.004 80.002 2.001 4km\nA C 60.005 84.996 2.994 2km";
    let result = adjust(&read(text), json!({ "byComponent": true }));
    // The loop's 6 mm in x is shared in proportion to the lengths.
    assert_close(&[result.points[1].x.unwrap()], &[110.003 + 0.006 / 7.0], 1e-9);
    for (axis, component) in result.components.as_ref().unwrap().iter().enumerate() {
        assert_close(
            &component.coordinates,
            &result.points.iter().map(|p| [p.x, p.y, p.z][axis].unwrap()).collect::<Vec<_>>(),
            1e-9,
        );
    }
    let loops = adjust(&read(&example("gnss")), json!({ "method": "conditions" }));
    assert!(loops.observations.iter().any(|observation| observation.kind == Kind::VectorZ));
    assert_same_residuals(&loops, &solve(&example("gnss")), "GNSS loops");
}

#[test]
fn weighted_control_gives_way_by_its_precision() {
    let result =
        solve("[heights]\nA\nB\n[coordinates]\nA 100.000 3mm\nB 101.010 4mm\n[levelling]\nA B 1.000 5mm");
    assert_close(&residuals(&result), &[0.0018, -0.0032, 0.005], 1e-9);
}

#[test]
fn a_design_has_the_a_priori_errors_of_the_measured_network() {
    let [planned, measured] = [json!({ "design": true, "n": 1.3 }), json!({ "scale": "a-priori" })]
        .map(|options| adjust(&read(QUADRILATERAL), options));
    assert_close(&position_errors(&planned), &position_errors(&measured), 1e-5);
    assert_eq!((planned.mu, positions(&planned)), (None, vec![1250.0, 1230.0, 100.0, 500.0]));
}

#[test]
fn positions_of_far_benchmarks_do_not_free_the_heights() {
    let result = solve("[points]\nA 0 0 100 fixed\nB 0 90000 104 fixed\nC\n[levelling]\nA C 1\nC B 3.01\n");
    assert_eq!((result.defect, result.redundancy), (0, 1));
    assert_close(&[result.points[2].z.unwrap()], &[100.995], 1e-9);
}
