//! Sheets with latitudes and longitudes, or that name a projection.

use korrelat::input::table::{Paste, paste};

use super::case;
use crate::support::*;

/// The control of the triangulation, in degrees, minutes and seconds.
const CONTROL: [(&str, [[f64; 3]; 2]); 2] = [
    ("Бор", [[55.0, 28.0, 30.9901], [28.0, 25.0, 2.7989]]),
    ("Ключи", [[55.0, 20.0, 10.2718], [28.0, 36.0, 36.3939]]),
];

type Spelling = fn([f64; 3]) -> String;

fn rows_of(text: &str, section: &str) -> String {
    let rows = text.split(section).nth(1).unwrap().trim_start().split("\n\n").next().unwrap();
    rows.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join("\t") + "\n").collect()
}

fn control(header: &str, written: Spelling) -> String {
    let rows = CONTROL.map(|(name, place)| format!("{name}\t{}\n", place.map(written).join("\t")));
    format!("{header}\n{}", rows.concat())
}

fn sheet(header: &str, written: Spelling) -> String {
    let directions = rows_of(&case("triangulation"), "[directions]");
    format!("{}\nStation\tTarget\tDirection\n{directions}", control(header, written))
}

fn marked([degrees, minutes, seconds]: [f64; 3]) -> String {
    format!("{degrees}°{minutes}′{seconds}″")
}

fn decimal([degrees, minutes, seconds]: [f64; 3]) -> String {
    format!("{:.10}", degrees + minutes / 60.0 + seconds / 3600.0)
}

fn pasted(loaded: &str, sheet: &str) -> (String, Vec<String>) {
    let Paste { text, warnings, faults, .. } = paste(loaded, sheet, &Default::default()).unwrap();
    let text = text.unwrap_or_else(|| panic!("{faults:?} {warnings:?}\n{sheet}"));
    (text, warnings.into_iter().map(|warning| warning.code).collect())
}

fn places(text: &str) -> Vec<f64> {
    let result = solve(text);
    let of = |name| super::point(&result, name);
    ["Бор", "Маяк"].map(of).iter().flat_map(|own| [own.latitude.unwrap(), own.longitude.unwrap()]).collect()
}

#[test]
fn latitudes_are_read_under_any_heading_and_in_any_form() {
    let whole = case("triangulation");
    let points = whole.split("[directions]").next().unwrap();
    let expected = places(&format!("{points}[directions]\n{}", rows_of(&whole, "[directions]")));
    let forms: [(&str, Spelling); 10] = [
        ("Point\tLatitude\tLongitude", marked),
        ("Point\tLat\tLong", decimal),
        ("Name\tlat (deg)\tlng (deg)", decimal),
        ("Пункт\tШирота\tДолгота", |own| decimal(own).replace('.', ",")),
        ("Пункт\tB\tL", marked),
        ("Пункт\tВ\tL", decimal),
        ("Station\tφ\tλ", |own| marked(own).replace('.', ",")),
        ("Пункт\tB\t\t\tL\t\t", |[d, m, s]| format!("{d}\t{m}\t{s}")),
        ("Point\tLatitude\tLongitude", |[d, m, s]| format!("{d} {m} {s}")),
        ("Point\tLat, DD.MMSS\tLon, DD.MMSS", |[d, m, s]| format!("{d}.{m:02}{:06.0}", s * 1e4)),
    ];
    for (header, written) in forms {
        let sheet = format!("Координаты даны в СК-42.\n{}", sheet(header, written));
        let (text, warnings) = pasted("", &sheet);
        assert_eq!(warnings, [""; 0], "{sheet}");
        assert_close(&places(&text), &expected, 1e-9);
    }
}

#[test]
fn an_ellipsoid_is_named_or_said_to_be_assumed() {
    for (sentence, header, name, is_assumed) in [
        ("", "Point\tLat\tLon", "WGS 84", true),
        ("", "Пункт\tШирота\tДолгота", "Krasovsky", true),
        ("All positions are on the GRS 80 ellipsoid.", "Point\tLat\tLon", "GRS 80", false),
        ("Control (WGS-84)", "Point\tB\tL", "WGS 84", false),
        ("Уравнять сеть на эллипсоиде ПЗ-90.11.", "Пункт\tB\tL", "PZ-90.11", false),
        ("ellipsoid Bessel", "Point\tLat\tLon", "Bessel", false),
    ] {
        let (text, warnings) = pasted("", &format!("{sentence}\n{}", sheet(header, decimal)));
        assert_eq!(read(&text).ellipsoid.unwrap().name, name, "{sentence}");
        assert_eq!(warnings, ["ellipsoid-assumed"].repeat(usize::from(is_assumed)), "{sentence}");
    }
}

#[test]
fn pasted_latitudes_keep_the_open_networks_ellipsoid() {
    let loaded = case("triangulation");
    let (text, warnings) = pasted(&loaded.replace("30.9901", "30"), &control("Point\tLat\tLon", decimal));
    assert_eq!(warnings, [""; 0]);
    assert_close(&places(&text), &places(&loaded), 1e-9);
}

#[test]
fn latitudes_with_precisions_are_weighted_control() {
    let sheet = sheet("Point\tLat\tLon\tσ, mm", decimal).replacen("\nКлючи\t55", "\t20\nКлючи\t55", 1);
    let result = solve(&pasted("", &sheet.replacen("\n\n", "\t30\n\n", 1)).0);
    let errors = |name| super::point(&result, name).sx.unwrap() / result.mu.unwrap();
    assert_close(&["Бор", "Ключи"].map(errors), &[0.02, 0.03], 1e-6);
}

#[test]
fn a_sheet_that_names_its_zone_stays_flat_and_says_so() {
    let directions = rows_of(&example("zone"), "[directions]");
    let tables = format!(
        "Пункт\tX\tY\nA\t6152431.208\t5684310.557\nB\t6160874.931\t5675122.064\n\nСтанция\tЦель\tНаправление\n{directions}"
    );
    let offered = |sentence: &str| {
        let read = paste("", &format!("{sentence}\n{tables}"), &Default::default()).unwrap();
        assert!(solve(&read.text.unwrap()).earth.is_none());
        read.warnings
            .iter()
            .map(|own| own.args.get("lines").unwrap_or(&own.message).clone())
            .collect::<Vec<_>>()
    };
    let in_zone = ["ellipsoid Krasovsky; projection gauss-kruger 5; distances ground"];
    assert_eq!(offered("Координаты даны в 5-й зоне проекции Гаусса — Крюгера."), in_zone);
    assert_eq!(offered("Проекция Гаусса-Крюгера"), in_zone);
    assert_eq!(
        offered("Control is in UTM zone 35S, ETRS89."),
        ["ellipsoid GRS 80; projection utm 35S; distances ground"]
    );
    assert_eq!(offered("Направления редуцированы на плоскость Гаусса — Крюгера."), [""; 0]);
}

#[test]
fn a_latitude_past_the_pole_is_no_northing() {
    let sheet = sheet("Point\tLat\tLon", decimal).replacen("\t55.", "\t95.", 1);
    let read = paste("", &sheet, &Default::default()).unwrap();
    assert_eq!((read.text, read.faults[0].line), (None, Some(2)));
}
