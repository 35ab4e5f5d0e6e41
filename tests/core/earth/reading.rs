//! The lines that put a network on the Earth, as people write them and get them wrong.

use korrelat::input::editing::apply;
use korrelat::report::network_text;
use korrelat::{Input, Options};
use serde_json::json;

use super::{case, cases, point, text_of};
use crate::support::*;

fn code(text: &str) -> &'static str {
    failure(text, json!({})).first().code
}

#[test]
fn written_text_reads_back_to_the_same_adjustment() {
    for case in cases() {
        let network = read(&text_of(&case));
        let laid = Options::default().prepare(&network).unwrap();
        for text in [network_text::write(&network), network_text::write(&laid)] {
            assert_same_residuals(&solve(&text), &adjust(&network, json!({})), &text);
        }
    }
}

#[test]
fn the_stored_sample_opens_whole() {
    let result = solve(include_str!("../../stored/earth-format-1.txt"));
    assert_eq!((result.redundancy, result.parameters.len(), warnings(&result)), (19, 3, vec![]));
    let own = point(&result, "C");
    assert_close(
        &[own.x.unwrap(), own.y.unwrap(), own.z.unwrap()],
        &[6_151_300.121_3, 620_700.449_4, 171.250_3],
        1e-4,
    );
}

#[test]
fn the_lines_are_read_in_russian_and_in_any_order() {
    let english = case("gauss-kruger-ground");
    let (_, rest) = english.split_once("sigma angle").unwrap();
    for head in [
        "расстояния на местности\nпроекция Гаусса-Крюгера 7\nэллипсоид ГСК-2011",
        "Projection Gauss–Krüger zone 7\nDistances Ground\nellipsoid GSK-2011",
        "projection GK-7\ndistances ground\nellipsoid GSK-2011",
        "projection tm 0 39°00' 1 0 500000\ndistances ground\nellipsoid GSK-2011",
    ] {
        assert_same_residuals(&solve(&format!("{head}\nsigma angle{rest}")), &solve(&english), head);
        assert_same_residuals(&solve(&format!("sigma angle{rest}{head}")), &solve(&english), head);
    }
}

#[test]
fn a_point_may_be_called_like_a_new_line() {
    for name in ["Projection", "Distances", "Estimate", "Координаты", "Refraction", "Centring"] {
        let text = format!(
            "[points]\nA 0 0 fixed\nB 0 100 fixed\n{name} 80 50\n[distances]\n{name} A 94.34\n{name} B 94.34"
        );
        assert_eq!(solve(&text).points[2].name, name);
    }
}

#[test]
fn a_height_follows_the_longitude_in_any_notation() {
    let place = |row: &str, rest: &str| {
        let own = read(&format!("ellipsoid WGS 84\n[points]\nA {row} fixed\nB 1 1 fixed\nC\n{rest}"))
            .points
            .swap_remove(0);
        (own.position.unwrap().map(|degrees| (degrees * 3600.0).round()), own.height)
    };
    let (azimuths, geodesics) = ("[azimuths]\nA C 10", "[distances]\nA C 10\nB C 10");
    let at = [55.5 * 3600.0, -37.25 * 3600.0];
    for row in [
        "55.5 -37.25 120.5",
        "55 30 00 -37 15 00 120.5",
        "55°30'N 37°15'W 120.5m",
        "55°30'00\" N 37°15'00\" W 120.5 m",
        "37.25W 55.5N 120.5",
        "55,5 -37,25 120,5",
    ] {
        assert_eq!(place(row, azimuths), (at, Some(120.5)), "{row}");
        assert_eq!(place(row, geodesics), (at, Some(120.5)), "{row}");
    }
    assert_eq!(place("55°30' -37°15' 45", azimuths), (at, Some(45.0)));
    assert_eq!(place("55 30 00 -37 15 00", azimuths), (at, None));
    // So an intersection was always read.
    assert_eq!(place("55 30 -37 15 45", geodesics), ([at[0], at[1] - 45.0], None));
}

#[test]
fn axes_turn_the_points_and_leave_baselines_and_errors_alone() {
    let text = case("gnss-levelling-geoid");
    let swap = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, x, y, ref rest @ ..] if x.starts_with("62") && x.len() >= 7 => {
            format!("{name}  {y}  {x}  {}", rest.join("  "))
        }
        _ => line.to_owned(),
    };
    let swapped: Vec<String> = text.lines().map(swap).collect();
    let (north_first, east_first) = (solve(&text), solve(&format!("axes en\n{}", swapped.join("\n"))));
    assert_same_residuals(&east_first, &north_first, "axes en");
    let [own, other] = [point(&north_first, "E"), point(&east_first, "E")];
    assert_close(&[other.y.unwrap(), other.sx.unwrap()], &[own.x.unwrap(), own.sx.unwrap()], 1e-7);
    assert_eq!(code(&swapped.join("\n")), "off-the-grid");
}

#[test]
fn y_takes_the_zones_number_where_any_point_has_it() {
    let text = case("gauss-kruger-prefix");
    assert_close(&positions(&solve(&text.replace("5679526", "679526"))), &positions(&solve(&text)), 1e-6);
    assert_eq!(code(&text.replace("gauss-kruger 5", "gauss-kruger 6")), "off-the-grid");
}

#[test]
fn observed_latitudes_and_longitudes_weigh_in_metres() {
    let text = "ellipsoid WGS 84\nscale a-priori\n[points]\nA\n[coordinates]\nA 60°00'00\" 30°00'00\" 100 10mm 20mm 30mm\nA 60°00'00.001\" 30°00'00.002\" 100.02 10mm 20mm 30mm";
    let result = solve(text);
    let own = point(&result, "A");
    assert_close(
        &[own.latitude.unwrap(), own.longitude.unwrap()],
        &[60.0 + 0.0005 / 3600.0, 30.0 + 0.001 / 3600.0],
        1e-11,
    );
    assert_close(
        &[own.sx, own.sy, own.sz].map(|sigma| sigma.unwrap() * 2_f64.sqrt()),
        &[0.01, 0.02, 0.03],
        1e-6,
    );
    assert_close(&residuals(&result)[..3], &[0.0155, 0.0155, 0.01], 1e-4);
    assert_same_residuals(&solve(&network_text::write(&read(text))), &result, "written");
}

#[test]
fn an_object_says_what_the_text_does() {
    let text = "ellipsoid GRS 80\nprojection utm 35N\ndistances ground\nestimate constant\n[points]\nA 6000000 400000 50 fixed\nB 6000000 401000 60 fixed\nC
        [distances]\nA B 1000.3 5mm\nA C 800 5mm\n[azimuths]\nA C 30 1\" geodetic\n[levelling]\nA C 5 2mm\n[geoid]\nA 20\nC 20.1";
    let line = |kind: &str, to: &str, value: f64, sigma: f64| json!({ "kind": kind, "from": "A", "to": to, "value": value, "sigma": sigma, "geodetic": kind == "azimuth" });
    let object = json!({
        "ellipsoid": "GRS 80", "projection": "utm 35N", "distances": "ground", "estimate": ["constant"], "geoid": { "A": 20, "C": 20.1 },
        "points": [{ "name": "A", "x": 6e6, "y": 4e5, "z": 50, "fixed": true }, { "name": "B", "x": 6e6, "y": 401e3, "height": 60, "fixed": true }, { "name": "C" }],
        "observations": [line("distance", "B", 1000.3, 0.005), line("distance", "C", 800.0, 0.005), line("azimuth", "C", 30.0, 1.0), line("levelling", "C", 5.0, 0.002)],
    });
    let (typed, built) =
        (solve(text), adjust(&korrelat::read(Input::Object(&from(object))).unwrap(), json!({})));
    assert_close(&positions(&built), &positions(&typed), 1e-9);
    assert_close(&[point(&built, "C").height.unwrap()], &[55.1], 1e-9);
}

#[test]
fn a_part_of_a_baselines_precision_is_of_its_own_length() {
    for head in ["ellipsoid WGS 84\ncoordinates geocentric\n", ""] {
        let text = format!(
            "{head}sigma vector 5mm + 1ppm\n[points]\nA 3557598 2053980 4862903 fixed\nB\n[vectors]\nA B 3000 4000 -12000"
        );
        assert_close(&[read(&text).observations[2].sigma], &[0.018], 1e-12);
    }
}

#[test]
fn lines_that_do_not_go_together_are_refused() {
    let (zone, baselines, flat) = (case("gauss-kruger-ground"), case("gnss-geocentric"), QUADRILATERAL);
    let levelled = case("gnss-levelling-geoid");
    for (text, expected) in [
        (zone.replace("ellipsoid GSK-2011\n", ""), "needs-ellipsoid"),
        (zone.replace("gauss-kruger 7", "gauss-kruger 61"), "bad-projection"),
        (zone.replace("gauss-kruger 7", "utm 37U"), "bad-projection"),
        (format!("projection local\n{zone}"), "repeated-setting"),
        (format!("refraction 130\n{zone}"), "bad-refraction"),
        (format!("refraction 0.14\n{flat}"), "needs-curvature"),
        (format!("{flat}[functions]\nf = latitude(C)"), "needs-place"),
        (format!("distances grid\n{}", case("triangulation")), "needs-grid"),
        (format!("axes en\n{}", case("triangulation")), "axes-need-grid"),
        (format!("{}[functions]\nf = x(Холм)", case("triangulation")), "measure-needs-grid"),
        (format!("projection utm 35N\n{baselines}"), "geocentric-and-projection"),
        (baselines.replace("5123598.741", "512359.8741"), "not-on-earth"),
        (baselines.replace("  5123598.741", ""), "needs-three-axes"),
        (baselines.replace("  3347740.465  1746037.265  5123598.741  fixed", ""), "no-place-on-earth"),
        (levelled.replace("gauss-kruger 8", "local"), "needs-place"),
        (levelled.replace("F  8.365", ""), "geoid-lacks"),
        (levelled.replace("F  8.365", "G  8.365"), "unknown-point"),
    ] {
        assert_eq!(code(&text), expected, "{text}");
    }
}

#[test]
fn what_is_left_unsaid_is_told() {
    let zone = case("gauss-kruger-ground");
    let levelled = case("gnss-levelling-geoid");
    for (text, expected) in [
        (zone.replace("distances ground\n", ""), "distances-unnamed"),
        (zone.split("[levelling]").next().unwrap().to_owned(), "ground-without-heights"),
        (levelled.split("[geoid]").next().unwrap().to_owned(), "no-geoid"),
        (zone.replace(" 36", " 6"), "beyond-zone"),
    ] {
        assert!(read(&text).warnings.iter().any(|own| own.code == expected), "{expected}");
    }
}

#[test]
fn a_flat_network_is_offered_the_lines_that_mend_it() {
    let flat = |name: &str| {
        let is_of_earth = |line: &&str| {
            ["ellipsoid", "projection", "distances", "refraction", "coordinates"]
                .iter()
                .any(|word| line.starts_with(word))
        };
        case(name).lines().filter(|line| !is_of_earth(line)).collect::<Vec<_>>().join("\n")
    };
    for (name, code, lines) in [
        ("local-total-station", "curvature-matters", "projection local"),
        ("gnss-geocentric", "looks-geocentric", "ellipsoid WGS 84; coordinates geocentric"),
        (
            "gauss-kruger-prefix",
            "fits-when-reduced",
            "ellipsoid Krasovsky; projection gauss-kruger 5; distances ground",
        ),
    ] {
        let text = flat(name).replace("  geodetic", "  off");
        let result = solve(&text);
        let offer = result
            .warnings
            .iter()
            .find(|own| own.code == code)
            .unwrap_or_else(|| panic!("{name}: {:?}", warnings(&result)));
        assert_eq!(offer.args["lines"], lines);
        let mended =
            solve(&apply(&text, &from(json!({ "action": "add-settings", "lines": lines }))).unwrap());
        assert!(mended.mu.unwrap() < 1.2 && !warnings(&mended).contains(&code), "{name}");
    }
    let unnumbered = solve(&flat("gauss-kruger-ground"));
    assert!(
        unnumbered
            .warnings
            .iter()
            .any(|own| own.args.get("lines").is_some_and(|lines| lines.contains("gauss-kruger …")))
    );
}

#[test]
fn gamas_latitude_puts_a_network_on_its_sphere() {
    let xml = std::fs::read_to_string("tests/gama/latitude.xml").unwrap();
    let network = read(&xml);
    // √(MN) of WGS 84 at 55 gons.
    assert_close(
        &[network.ellipsoid.as_ref().unwrap().a, network.earth.refraction],
        &[6_381_454.0, 0.0],
        0.5,
    );
    assert!(network.is_curved() && network.warnings.iter().any(|own| own.code == "gama-ellipsoid"));
}

#[test]
fn positions_are_written_as_the_text_has_them() {
    for name in ["triangulation", "gnss-geocentric", "gauss-kruger-prefix"] {
        let (text, network) = (case(name), read(&case(name)));
        let (first, laid) = (&network.points[0], Options::default().prepare(&network).unwrap());
        let position = laid.points[0].position.unwrap().map(|own| own + 10.0);
        let moved = read(
            &apply(
                &text,
                &from(json!({ "action": "move-point", "point": first.name, "position": position })),
            )
            .unwrap(),
        );
        let moved = &Options::default().prepare(&moved).unwrap().points[0].clone();
        assert_close(&moved.position.unwrap(), &position, 1e-3);
        assert_close(&[moved.height.unwrap_or(0.0)], &[first.height.unwrap_or(0.0)], 1e-3);

        let result = adjust(&network, json!({ "coordinates": "geographic" }));
        let last = result.points.last().unwrap();
        let started =
            read(&apply(&text, &from(json!({ "action": "set-starts", "points": [last] }))).unwrap());
        let started = Options::default().prepare(&started).unwrap();
        let place = started.plane().unwrap().place(started.points.last().unwrap().position.unwrap());
        assert_close(&place, &[last.latitude.unwrap(), last.longitude.unwrap()], 2e-8);
    }
}
