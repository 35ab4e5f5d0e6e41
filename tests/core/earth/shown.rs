//! Results in each kind of coordinates, and for a map.

use korrelat::Options;
use korrelat::api::export::{ExportFormat, export};
use serde_json::{Value, json};

use super::{case, point};
use crate::support::*;

#[test]
fn points_are_given_in_any_kind_of_coordinates() {
    let network = read(&case("gauss-kruger-prefix"));
    let own = adjust(&network, json!({}));
    let in_degrees = adjust(&network, json!({ "coordinates": "geographic" }));
    assert_eq!(
        (point(&in_degrees, "Холм").x, point(&in_degrees, "Холм").latitude),
        (None, point(&own, "Холм").latitude)
    );
    // Typed again as each kind gives it, a point comes back to where it was.
    for (options, head) in [
        (json!({ "coordinates": "geocentric" }), "coordinates geocentric"),
        (json!({ "projection": "gauss-kruger 6" }), "projection gauss-kruger 6"),
        (json!({ "projection": "utm 35N" }), "projection utm 35N"),
    ] {
        let shown = adjust(&network, options);
        let found = point(&shown, "Холм");
        let row = [found.x, found.y, found.z]
            .into_iter()
            .flatten()
            .map(|own| own.to_string())
            .collect::<Vec<_>>()
            .join("  ");
        let again = read(&format!("ellipsoid Krasovsky\n{head}\n[points]\nХолм  {row}  fixed"));
        let back = adjust(&again, json!({ "projection": "gauss-kruger 5" }));
        assert_close(&[back.points[0].x.unwrap(), back.points[0].y.unwrap()], &positions(&own)[..2], 1e-6);
        assert_eq!(found.ellipse, point(&own, "Холм").ellipse);
    }
}

#[test]
fn a_grid_is_the_usual_zone_of_the_ellipsoid() {
    for (name, zone) in [
        ("triangulation", "gauss-kruger 5"),
        ("triangulation-south-west", "utm 20S"),
        ("gnss-geocentric", "utm 35N"),
    ] {
        let network = read(&case(name));
        assert_eq!(
            adjust(&network, json!({ "coordinates": "grid" })).earth.unwrap().projection.unwrap(),
            zone
        );
        let list = export(&network, ExportFormat::NorthEast, &Options::default()).unwrap();
        assert_eq!((list.content.lines().count(), list.warnings[0].args["projection"].as_str()), (6, zone));
    }
    assert_eq!(
        failure(&case("local-high-site"), json!({ "coordinates": "geographic" })).first().code,
        "needs-place"
    );
    assert_eq!(
        failure(&case("triangulation"), json!({ "projection": "local" })).first().code,
        "bad-projection"
    );
}

#[test]
fn geojson_has_longitude_first_and_cuts_lines_at_180() {
    let map = |name: &str| export(&read(&case(name)), ExportFormat::Geojson, &Options::default());
    let exported = map("across-180").unwrap();
    let features =
        serde_json::from_str::<Value>(&exported.content).unwrap()["features"].as_array().unwrap().clone();
    assert_eq!((features.len(), exported.warnings.len()), (6 + 11, 0));
    assert_eq!(features[0]["geometry"]["coordinates"], json!([179.962772789, -16.872835179]));
    let crossing = &features[6];
    assert_eq!(
        (&crossing["properties"]["to"], &crossing["geometry"]["type"]),
        (&json!("B"), &json!("MultiLineString"))
    );
    let parts = &crossing["geometry"]["coordinates"];
    assert_eq!([&parts[0][1][0], &parts[1][0][0]], [180.0, -180.0]);
    assert_eq!(map("triangulation").unwrap().warnings[0].code, "geojson-datum");
    assert_eq!(map("local-high-site").unwrap_err().first().code, "needs-place");
}
