//! Agreement with GNU Gama on its own test networks, which are not part of this repository.
//! `cargo xtask test` runs the ignored tests where it finds them.

use std::path::PathBuf;

use korrelat::api::export::{ExportFormat, export};
use korrelat::{Adjustment, Input, Network, Options};
use serde_json::{Value, json};

use crate::support::*;

fn networks() -> Vec<(String, Network, Value)> {
    let folder = std::env::var_os("KORRELAT_GAMA_NETWORKS")
        .map_or(PathBuf::from("../shared/gama-networks"), PathBuf::from);
    let expected = std::fs::read(folder.join("expected.json"))
        .unwrap_or_else(|error| panic!("the Gama networks are missing from {}: {error}", folder.display()));
    let expected: serde_json::Map<String, Value> = serde_json::from_slice(&expected).unwrap();
    assert!(expected.len() >= 70);
    let load = |name: &str| {
        korrelat::read(Input::Bytes(&std::fs::read(folder.join(name)).unwrap()))
            .unwrap_or_else(|failure| panic!("{name}: {failure}"))
    };
    expected.into_iter().map(|(name, values)| (name.clone(), load(&name), values)).collect()
}

fn assert_agrees(name: &str, result: &Adjustment, expected: &Value) {
    let found = serde_json::to_value(result).unwrap();
    for key in ["redundancy", "defect"] {
        assert_eq!(found[key], expected[key], "{name}: {key}");
    }
    assert_eq!(result.mu.is_some(), expected.get("mu").is_some(), "{name}");
    if let Some(mu) = expected["mu"].as_f64() {
        assert_eq!(found["scale"], expected["scale"], "{name}");
        // Gama's value is stored to six decimals, and for error-free data it is stored as zero.
        assert!((result.mu.unwrap() - mu).abs() <= if mu == 0.0 { 5e-7 } else { 1e-3 * mu }, "{name}: mu");
    }
    for (id, values) in expected["points"].as_object().unwrap() {
        let point = &found["points"][result.points.iter().position(|point| point.name == *id).unwrap()];
        for (key, value) in values.as_object().unwrap() {
            let value = value.as_f64().unwrap();
            let (ours, tolerance) = if "ab".contains(key.as_str()) {
                (&point["ellipse"][key], (0.005 * value).max(1e-5))
            } else {
                (&point[key], 1e-4)
            };
            assert!(
                (ours.as_f64().unwrap() - value).abs() <= tolerance,
                "{name}: {key} of {id} is {ours}, not {value}"
            );
        }
    }
}

fn through(network: &Network, format: ExportFormat) -> Network {
    read(&export(network, format, &Options::default()).unwrap().content)
}

#[test]
#[ignore = "needs GNU Gama's networks"]
fn every_network_agrees() {
    for (name, network, expected) in networks() {
        assert_agrees(&name, &adjust(&network, json!({})), &expected);
    }
}

#[test]
#[ignore = "needs GNU Gama's networks"]
fn every_network_agrees_after_going_through_text_and_xml() {
    for (name, network, expected) in networks() {
        assert_agrees(
            &name,
            &adjust(&through(&through(&network, ExportFormat::Text), ExportFormat::Gama), json!({})),
            &expected,
        );
    }
}

#[test]
#[ignore = "needs GNU Gama's networks"]
fn the_other_methods_work_on_real_networks() {
    for (name, network, expected) in networks().into_iter().filter(|entry| entry.1.observations.len() < 400) {
        for options in [
            json!({ "method": "conditions" }),
            json!({ "method": "conditions", "conditions": "pseudo-inverse" }),
            json!({ "method": "recurrent" }),
        ] {
            assert_agrees(&name, &adjust(&network, options), &expected);
        }
        for n in [1.0, 1.5, 3.0] {
            crate::lp::assert_minimum(&network, json!({ "n": n, "correlation": "none" }));
        }
    }
}

#[test]
#[ignore = "needs GNU Gama's networks"]
fn starting_coordinates_are_found_for_real_networks_without_them() {
    for (name, mut network, expected) in networks().into_iter().filter(|entry| entry.2["defect"] == 0) {
        for point in
            network.points.iter_mut().filter(|point| point.position_role != korrelat::network::Role::Fixed)
        {
            point.position = None;
            point.height = point.height.filter(|_| point.height_role == korrelat::network::Role::Fixed);
        }
        let result = adjust(&network, json!({}));
        if warnings(&result).contains(&"mirror-choice") {
            assert_close(&[result.mu.unwrap_or(0.0)], &[expected["mu"].as_f64().unwrap_or(0.0)], 1e-3);
        } else {
            assert_agrees(&name, &result, &expected);
        }
    }
}

#[test]
fn text_to_xml_to_text_keeps_the_result() {
    let examples =
        ["quadrilateral", "levelling", "gnss", "free", "spatial"].map(flat_example).map(|text| read(&text));
    let variants = ["axes sw\nrotation counterclockwise", "axes wn"]
        .map(|settings| read(&format!("{settings}\n{}", example("gnss"))));
    let correlated = read(&format!("correlation shared-directions\n{QUADRILATERAL}"));
    for network in
        recipes(0..2).into_iter().map(generated).chain(examples).chain(variants).chain([correlated])
    {
        let [before, after] =
            [network.clone(), through(&through(&network, ExportFormat::Gama), ExportFormat::Text)]
                .map(|network| adjust(&network, json!({})));
        let numbers = |result: &Adjustment| -> Vec<f64> {
            result
                .points
                .iter()
                .flat_map(|p| [p.x, p.y, p.z, p.sx, p.sy, p.sz])
                .chain([result.mu])
                .flatten()
                .collect()
        };
        assert_close(&numbers(&after), &numbers(&before), 1e-7);
    }
}

#[test]
fn the_finer_points_of_the_format() {
    let document = |axes: &str, body: &str| {
        format!(
            "<?xml version='1.0' encoding='iso-8859-2'?><gama-local><network {axes}><points-observations distance-stdev='2 3 2' zenith-angle-stdev='10'>{body}</points-observations></network></gama-local>"
        )
    };
    let vectors = "<point id='Ř' x='0' y='0' z='0' fix='XYZ'/><point id='B' adj='xyz'/><vectors><vec from='Ř' to='B' dx='10' dy='20' dz='3'/><cov-mat dim='3' band='1'>16 6 4 0 9</cov-mat></vectors>";
    let bytes = encoding_rs::ISO_8859_2.encode(&document("axes-xy='ws'", vectors)).0.into_owned();
    let result = adjust(&korrelat::read(Input::Bytes(&bytes)).unwrap(), json!({}));
    let point = &result.points[1];
    assert_eq!(result.points[0].name, "Ř");
    assert_close(
        &[point.x, point.y, point.z, point.sx, point.sy, point.sz].map(Option::unwrap),
        &[10.0, 20.0, 3.0, 0.004, 0.002, 0.003],
        1e-9,
    );
    // West and south errors go together, so the major axis points north-east.
    assert_printed(&[point.ellipse.unwrap().azimuth], "67.5");

    let sights = "<point id='A' x='0' y='0' z='0' fix='xyz'/><point id='B' x='2000' y='0' fix='xy' adj='z'/><obs from='A' from_dh='1.5'><z-angle to='B' val='300'/><s-distance to='B' val='2000'/><distance to='C' val='5'/></obs>";
    let result = solve(&document("", sights));
    assert_close(
        &[result.points[1].z.unwrap(), result.observations[0].adjusted, result.observations[1].sigma],
        &[1.5, 270.0, 0.014],
        1e-9,
    );
    assert!(result.observations[2].excluded && warnings(&result).contains(&"undeclared-point"));
}

/// Gama's XML has no place for the curved Earth of the spatial example.
fn flat_example(name: &str) -> String {
    if name == "spatial" { include_str!("networks/spatial-flat.txt").into() } else { example(name) }
}

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("tests/gama/{name}.xml")).unwrap()
}

#[test]
fn a_misspelt_attribute_is_said_once_for_each_element() {
    let misspelt = sample("to_hd");
    let result = solve(&misspelt);
    let said: Vec<_> = result.warnings.iter().filter(|warning| warning.code == "unread-attribute").collect();
    let elements: Vec<&str> = said.iter().map(|warning| warning.args["element"].as_str()).collect();
    assert_eq!(elements, ["s-distance", "z-angle"]);
    assert_eq!((said[0].args["name"].as_str(), said[0].args["nearest"].as_str()), ("to_hd", "to_dh"));
    assert!(misspelt.lines().nth(said[0].line.unwrap() - 1).unwrap().contains("to_hd"));
    assert!(warnings_if_flat(&solve(&misspelt.replace("to_hd", "to_dh"))).is_empty());
}

#[test]
fn the_older_names_of_an_angle_are_read() {
    let older = sample("older-angle");
    let newer = older.replace(r#"to="C" rs="B""#, r#"bs="C" fs="B""#);
    assert_ne!(older, newer);
    assert_eq!(read(&older), read(&newer));
}

#[test]
fn a_reduction_to_the_ellipsoid_is_not_skipped_in_silence() {
    assert_eq!(warnings(&solve(&sample("latitude"))), ["gama-ellipsoid"]);
}

#[test]
fn the_second_face_gives_the_result_of_the_first() {
    let second = solve(&sample("second-face"));
    let first = solve(&sample("second-face").replace("301.5820", "98.4180"));
    assert_eq!((warnings_if_flat(&second), warnings_if_flat(&first)), (vec!["gama-second-face"], vec![]));
    assert_close(&[second.points[2].z.unwrap()], &[first.points[2].z.unwrap()], 1e-9);
}

fn exported(text: &str) -> (String, Vec<String>) {
    let file = export(&read(text), ExportFormat::Gama, &Options::default()).unwrap();
    (file.content, file.warnings.into_iter().map(|warning| warning.code).collect())
}

#[test]
fn a_written_file_has_its_starts_and_its_datum() {
    for name in ["free", "spatial", "traverse", "levelling"] {
        let (xml, _) = exported(&flat_example(name));
        let document = roxmltree::Document::parse(&xml).unwrap();
        let adjusted: Vec<_> = document.descendants().filter(|node| node.has_attribute("adj")).collect();
        assert!(!adjusted.is_empty());
        for point in adjusted {
            let letters = point.attribute("adj").unwrap();
            assert_eq!(letters == letters.to_uppercase(), name == "free", "{name}");
            assert!(
                letters.to_lowercase().chars().all(|axis| point.has_attribute(&*axis.to_string())),
                "{name}"
            );
        }
    }
}

#[test]
fn covariances_that_gama_would_not_mirror_are_said() {
    let differs = |settings: &str, angles: &str| {
        let (xml, said) = exported(&format!("{settings}\nsigma angle 5\"\n{}{angles}", example("gnss")));
        let is_said = said.contains(&"gama-handedness".into());
        assert_eq!(read(&xml).warnings.iter().any(|warning| warning.code == "gama-handedness"), is_said);
        is_said
    };
    let angle = "[angles]\nBase N1 N2 46 29 20\n";
    assert!(differs("axes en", angle) && differs("axes sw\nrotation counterclockwise", angle));
    assert!(!differs("axes sw", angle) && !differs("axes en\nrotation counterclockwise", angle));
    assert!(!differs("axes en", ""));
}
