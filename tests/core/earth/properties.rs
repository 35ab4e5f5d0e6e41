//! What must hold wherever a network is, and however it is typed.

use geo3d::Geodetic;
use geographiclib_rs::{Geodesic, InverseGeodesic, PolygonArea, Winding};
use korrelat::algebra::differences::derivative;
use korrelat::earth::{Globe, Grid, Plane};
use korrelat::model::{Model, equation};
use korrelat::{Adjustment, Options};
use rand::RngExt;
use serde_json::json;

use super::world::{Measured, Typed, World, geocentric};
use super::{case, cases, point, text_of};
use crate::support::*;

const KINDS: [Measured; 3] = [Measured::OnEllipsoid, Measured::TotalStation, Measured::Baselines];

/// The poles, the 180th meridian, the equator, and ordinary places.
const PLACES: [[f64; 2]; 7] =
    [[90.0, 0.0], [-89.99, 77.0], [-16.7, 180.0], [0.0, 0.0], [55.5, 29.99], [-33.2, -64.5], [78.2, 15.6]];

fn farthest(result: &Adjustment, world: &World) -> f64 {
    let away = |(found, truth): (&korrelat::results::PointResult, &Geodetic)| {
        let place = Geodetic::new(
            found.latitude.unwrap(),
            found.longitude.unwrap(),
            found.height.unwrap_or(truth.height_m),
        );
        assert!(place.lon_deg.abs() <= 180.0);
        (geocentric(place) - geocentric(*truth)).norm()
    };
    result.points.iter().zip(&world.places).map(away).fold(0.0, f64::max)
}

fn errors(result: &Adjustment) -> Vec<f64> {
    result.points.iter().flat_map(|point| [point.sx, point.sy, point.sz]).flatten().collect()
}

#[test]
fn exact_measurements_give_the_true_points_anywhere() {
    for (seed, place) in (0..).zip(PLACES) {
        for (measured, size) in KINDS.into_iter().zip([[900.0, 4e5], [150.0, 8e3], [3e3, 2.5e6]]) {
            for size in size {
                let world = World::round(place, size, seed);
                let result = solve(&world.text(Typed::Geographic, measured, 0.0, &[0, 3]));
                assert!(
                    farthest(&result, &world) < 2e-6,
                    "{place:?} {measured:?} {size}: {}",
                    farthest(&result, &world)
                );
                assert_eq!(warnings(&result), [""; 0], "{place:?} {measured:?} {size}");
            }
        }
    }
}

#[test]
fn one_network_typed_three_ways_has_the_same_residuals_and_errors() {
    for (seed, place) in (10..).zip(PLACES) {
        for measured in KINDS {
            let world = World::round(place, 6e3, seed);
            let solved = |typed: Typed| solve(&world.text(typed, measured, 1.0, &[1, 2]));
            let geographic = solved(Typed::Geographic);
            assert!((0.5..1.5).contains(&geographic.mu.unwrap()));
            // The grid's meridian is a zone's width away, and geocentric points always have heights.
            let others = [
                Some(Typed::Grid(place[1] - 6.0)),
                (measured != Measured::OnEllipsoid).then_some(Typed::Geocentric),
            ];
            for other in others.into_iter().flatten().map(solved) {
                assert_close(&residuals(&other), &residuals(&geographic), 2e-6);
                assert_close(&errors(&other), &errors(&geographic), 1e-7);
            }
        }
    }
}

#[test]
fn baselines_round_the_world_have_a_plane_too() {
    let mut world = World::round([0.0, 0.0], 1.0, 1);
    let places = [[50.0, 8.0], [40.0, -105.0], [-34.0, 151.0], [-26.0, 28.0], [36.0, 140.0], [-78.0, 167.0]];
    world.places = places.map(|[latitude, longitude]| Geodetic::new(latitude, longitude, 500.0)).to_vec();
    let all = solve(&world.text(Typed::Geocentric, Measured::Baselines, 0.0, &[0, 1, 2, 3, 4]));
    assert!(farthest(&all, &world) < 1e-4, "{}", farthest(&all, &world));
    let one = solve(&world.text(Typed::Geocentric, Measured::Baselines, 0.0, &[0]));
    assert!(farthest(&one, &world) < 1e-4, "{}", farthest(&one, &world));
}

#[test]
fn a_tiny_network_agrees_with_the_flat_frame() {
    for recipe in recipes(0..2).into_iter().filter(|recipe| recipe["family"] != "gnss") {
        let mut network = generated(recipe.clone());
        // A thousandth of its size, so that it is a metre or a few across.
        for own in &mut network.points {
            (own.position, own.height) =
                (own.position.map(|at| at.map(|x| x / 1e3)), own.height.map(|z| z / 1e3));
        }
        for own in network.observations.iter_mut().filter(|own| !own.kind.is_angular()) {
            (own.value, own.sigma) = (own.value / 1e3, own.sigma / 1e3);
        }
        network.observations.iter_mut().for_each(|own| own.heights = own.heights.map(|height| height / 1e3));
        let text = korrelat::report::network_text::write(&network);
        let (flat, curved) = (solve(&text), solve(&format!("projection local\ndistances ground\n{text}")));
        assert_eq!((flat.redundancy, flat.defect), (curved.redundancy, curved.defect), "{recipe}");
        for (flat, curved) in flat.observations.iter().zip(&curved.observations) {
            let gap = (flat.residual.unwrap() - curved.residual.unwrap()).abs();
            assert!(gap < 0.03 * flat.sigma, "{recipe}: {flat:?} against {curved:?}");
        }
    }
}

#[test]
fn derivatives_agree_with_differences() {
    let worlds = PLACES.into_iter().flat_map(|place| {
        [(KINDS[0], 5e3), (KINDS[0], 3e5), (KINDS[1], 5e3), (KINDS[2], 3e5)].map(|(measured, size)| {
            World::round(place, size, 3).text(Typed::Grid(place[1] + 3.0), measured, 1.0, &[0, 1])
        })
    });
    let spans = format!(
        "projection local\nestimate refraction\n{}",
        include_str!("../networks/trigonometric-node.txt")
    );
    for text in cases().iter().map(text_of).chain(worlds).chain([spans]) {
        let network = read(&text);
        let network = Options::default().prepare(&network).unwrap();
        let model = Model::new(&network, true).unwrap();
        for observation in model.observations().step_by(3) {
            let base = equation::evaluate(observation, &model.start);
            let largest = base.derivatives.iter().map(|own| own.value.abs()).fold(0.0, f64::max);
            for own in &base.derivatives {
                let along = |change: f64| {
                    let mut state = model.start.clone();
                    *state.value_mut(own.unknown) += change;
                    equation::misfit(observation.kind, equation::value(observation, &state), base.value)
                };
                let numerical = derivative(along, 0.2);
                assert!(
                    (own.value - numerical).abs() < 2e-5 * largest,
                    "{observation:?} {own:?}: {numerical}\n{text}"
                );
            }
        }
    }
}

#[test]
fn short_geodesics_and_small_areas_are_those_of_the_library() {
    let (mut random, library) = (seeded(8), Geodesic::wgs84());
    let plane = Plane::new(Globe::new(6_378_137.0, 298.257_223_563), Grid::on_meridian(10.0));
    for _ in 0..300 {
        let first = [random.random_range(-9.9e6..9.9e6), random.random_range(-3e5..3e5)];
        let sites = [0.0, 1.0, 1.0]
            .map(|part| plane.site(first.map(|own| own + part * random.random_range(-2.5e4..2.5e4))));
        let ([a, b, _], arc) = (sites.map(|site| site.place), plane.globe.arc(&sites[0], &sites[1]));
        let (length, azimuth, _, _): (f64, f64, f64, f64) = library.inverse(a[0], a[1], b[0], b[1]);
        assert_close(&[arc.length], &[length], 1e-7);
        assert_close(&[3600.0 * arc.azimuth.to_degrees()], &[3600.0 * azimuth], 1e-5);
        let mut polygon = PolygonArea::new(&library, Winding::CounterClockwise);
        sites.iter().for_each(|site| polygon.add_point(site.place[0], site.place[1]));
        let area = polygon.compute(true).1.abs();
        assert_close(&[plane.globe.area(&sites)], &[area], 0.1 + 1e-6 * area);
    }
}

#[test]
fn a_free_network_keeps_its_shape_and_its_shifts_least() {
    for (measured, defect, size) in [(KINDS[0], 2, 3e4), (KINDS[1], 4, 3e3), (KINDS[2], 3, 4e5)] {
        let world = World::round([52.0, 23.9], size, 5);
        let all = world.text(Typed::Grid(27.0), measured, 1.0, &[0, 1, 2, 3, 4, 5]);
        let free = solve(&all.replace("  fixed", ""));
        assert_eq!((free.defect, warnings(&free)), (defect, vec!["free-network"]), "{measured:?}");
        let chosen = solve(&all.replacen("  fixed", "  datum", 3).replace("  fixed", ""));
        assert_close(&residuals(&chosen), &residuals(&free), 1e-4);
        assert!(farthest(&free, &world) < 0.1 && (0.6..1.4).contains(&free.mu.unwrap()));
        if measured == Measured::Baselines {
            // Every pair is joined, so each point has σ·√5/6 along every axis.
            assert_close(&errors(&free), &[free.mu.unwrap() * 0.005 * 5_f64.sqrt() / 6.0; 18], 2e-6);
        }
    }
}

#[test]
fn the_curvature_holds_no_loose_part() {
    // Angles alone give a triangle its size through the spherical excess, to within tens of kilometres.
    let hinged = case("triangulation-south-west").replace("\nE\n", "\nE\nG\nH\n")
        + "F G H 60 00 00\nG H F 60 00 01\nH F G 60 00 00\nF B G 100 00 00\n";
    let failure = failure(&hinged, json!({}));
    assert_eq!(
        (failure.first().code, &failure.first().points[..]),
        ("loose-hinge", &["G".to_owned(), "H".to_owned()][..])
    );
    let free = solve(&case("triangulation-south-west").replacen("  fixed", "", 2));
    assert_eq!(free.defect, 2);
    assert!(point(&free, "C").position_error.unwrap() < 0.3);
}
