//! Total stations.

use super::files::{A, B, C, D, SetUp, Survey, gsi_record, m5_record, traverse};
use super::*;

fn alone(set_up: SetUp) -> Survey {
    Survey { known: Vec::new(), set_ups: vec![set_up] }
}

#[test]
fn every_format_and_unit_gives_the_true_coordinates() {
    let survey = traverse();
    let in_gsi =
        ['2', '3', '4', '5'].into_iter().flat_map(|unit| [8, 16].map(|width| survey.gsi(width, unit)));
    for file in in_gsi.chain([survey.sdr(false), survey.sdr(true), survey.m5()]) {
        for file in [file.replace("\r\n", "\r"), file] {
            let result = solve(&file);
            assert_close(&[place_of(&result, "C"), place_of(&result, "D")].concat(), &[C, D].concat(), 2e-4);
            assert_eq!(result.redundancy, 7, "{file}");
            assert!(result.mu.unwrap() < 0.05, "{file}");
            assert_eq!(residuals(&solve(&converted(&file, "faces").text.unwrap())), residuals(&result));
        }
    }
}

#[test]
fn faces_and_rounds_are_kept_or_meaned_as_chosen() {
    let targets = [("B", B), ("C", C), ("D", D)];
    let set_up = SetUp::new("A", A).round(&targets, 10.0).round(&targets, 10.0).round(&targets, 100.0);
    let file = Survey { known: vec![("B", B)], set_ups: vec![set_up] }.gsi(16, '2');
    for (pointings, count, misfit) in [("kept", 54, 20.0), ("faces", 27, 0.0), ("rounds", 18, 0.0)] {
        let read = converted(&file, pointings);
        let result = solve(&read.text.unwrap());
        assert!(read.instrument.unwrap().has_repeats);
        assert_eq!((result.observations.len(), result.orientations.len()), (count, 2), "{pointings}");
        assert_close(&place_of(&result, "D"), &D, 2e-4);
        assert_close(&[korrelat::algebra::max_abs(&residuals(&result))], &[misfit], 0.1);
    }
    assert!(converted(&file, "rounds").text.unwrap().contains("p=4"));
}

#[test]
fn a_lone_station_keeps_the_orientation_of_its_circle() {
    let set_up = SetUp::new("A", A).sighting(&[("C", C), ("D", D)], 0.0);
    let result = solve(&alone(set_up.clone()).m5());
    assert_close(&place_of(&result, "D"), &D, 2e-4);
    assert!(warnings(&result).contains(&"circle-oriented"));

    let without_station = alone(set_up).gsi(8, '2').split_once('\n').unwrap().1.to_owned();
    let result = solve(&without_station);
    assert_close(&place_of(&result, "D"), &[D[0] - A[0], D[1] - A[1], D[2] - A[2] - 1.55], 2e-4);
    assert!(warnings(&result).contains(&"station-at-origin"));

    let backsight = format!("07TP{:>16}{:>16}{:<16}{:<16}\r\n03NM", "A", "M", 40.0, 10.0);
    let turned = alone(SetUp::new("A", A).sighting(&[("C", C), ("D", D)], 30.0)).sdr(false);
    assert_close(&place_of(&solve(&turned.replacen("03NM", &backsight, 1)), "D"), &D, 2e-4);
}

#[test]
fn a_station_of_trimble_takes_the_sights_before_its_record() {
    let survey =
        Survey { known: vec![("B", B)], set_ups: vec![SetUp::new("A", A).sighting(&[("B", B)], 25.0)] };
    let (before, after) = (survey.m5(), alone(SetUp::new("A", A).sighting(&[("D", D)], 0.0)).m5());
    let (before, after): (Vec<&str>, Vec<&str>) =
        (before.split_inclusive('\n').collect(), after.split_inclusive('\n').collect());
    let (begins, turn) = (m5_record("TI  KN STAT", &[]), m5_record("TI", &[("Om", 25.0, "DMS")]));
    let file = [before[0], &begins, before[2], before[3], before[1], &turn, after[1], after[2]].concat();
    assert_close(&place_of(&solve(&file), "D"), &D, 2e-4);
}

#[test]
fn a_move_without_a_record_is_found_from_the_instruments_own_coordinates() {
    let record = |set_up: SetUp, places: [[f64; 3]; 2]| -> String {
        let line = |(shot, [north, east, up]): (&super::files::Shot, [f64; 3])| {
            let polar = [
                ("21.323", shot.direction * 1e5),
                ("22.323", shot.zenith * 1e5),
                ("31..06", shot.slope * 1e4),
            ];
            let computed = [("81..00", east * 1e3), ("82..00", north * 1e3), ("83..00", up * 1e3)];
            gsi_record(
                8,
                shot.target,
                &[&polar[..], &computed, &[("87..10", shot.target_height * 1e3)]].concat(),
            )
        };
        set_up.shots.iter().zip(places).map(line).collect()
    };
    let far = [5300.0, 2400.0, 160.0];
    let file = record(SetUp::new("A", A).sighting(&[("1", B), ("2", C)], 0.0), [B, C])
        + &record(SetUp::new("C", C).sighting(&[("3", D), ("1", far)], 0.0), [D, far]);
    let result = solve(&file);
    let found = ["1", "2", "3", "1*2"].map(|name| place_of(&result, name));
    assert_close(&found.concat(), &[B, C, D, far].concat(), 1e-3);
    assert_close(&place_of(&result, "ST2")[..2], &C[..2], 1e-3);
}

#[test]
fn one_name_for_two_points_is_told_and_both_are_found() {
    let result = solve(&alone(SetUp::new("1", A).sighting(&[("1", B), ("2", C), ("2", D)], 0.0)).m5());
    assert_close(
        &["1", "1*2", "2", "2*2"].map(|name| place_of(&result, name)).concat(),
        &[A, B, C, D].concat(),
        2e-4,
    );
    assert!(warnings(&result).contains(&"namesakes-parted"));
}

#[test]
fn every_record_that_is_not_used_is_listed_with_its_reason() {
    let mut survey = alone(SetUp::new("A", A).sighting(&[("C", C), ("Spire", D)], 0.0));
    survey.set_ups[0].shots[1].slope = 0.0;
    survey.known.push(("Far", B));
    let file =
        survey.sdr(false).replace("\u{3}00000\r\n", "13NMWind # strong\r\n04CL0.001\r\n06NM0.9996\r\n");
    let result = solve(&file);
    let lines =
        ["unobserved", "no-distance", "note", "unknown"].map(|reason| unused(&result, reason).unwrap());
    assert_eq!(lines, ["4", "9", "10, 12", "11"]);
    assert!(warnings(&result).contains(&"correction-not-applied"));
    let text = converted(&file, "faces").text.unwrap();
    assert!(text.starts_with("title Yard\n") && text.contains("# 10: 13NMWind # strong\n"), "{text}");
}

#[test]
fn a_code_block_names_a_station_and_feet_become_metres() {
    let code = "410001+00000021 42....+000000K1 43....+00001500 \n";
    let file =
        code.to_owned() + &gsi_record(8, "P7", &[("21.323", 90e5), ("22.323", 90e5), ("31..01", 100e3)]);
    assert_close(&place_of(&solve(&file), "P7"), &[0.0, 30.48, 1.5], 1e-9);
}

#[test]
fn a_vertical_circle_that_counts_from_the_horizon_is_turned() {
    let sight = format!("09F1{:>16}{:>16}{:<16}{:<16}{:<16}", "S", "T", 10.0, 30.0, 0.0);
    let headers = [
        format!("00NMSDR33 V04-04.02     01-Jun-26 10:00 111111\n01NM:{:44}32{:32}0.000", "SET", ""),
        "00NMSDR33V04-01     000001-Jun-26 10:00:113111\n01KI1A name that runs over 12     0.000     0.000     0.000".into(),
    ];
    for header in headers {
        assert_close(&place_of(&solve(&format!("{header}\n{sight}")), "T"), &[75_f64.sqrt(), 0.0, 5.0], 1e-9);
    }
}

#[test]
fn a_damaged_record_or_an_unknown_unit_stops_the_file_at_its_line() {
    let survey = traverse();
    let cut = |file: String| file.trim_end()[..file.trim_end().len() - 3].to_owned();
    for (file, code, line) in [
        (cut(survey.gsi(8, '2')), "instrument-record", 13),
        (survey.gsi(16, '2').replacen("21.322", "21.329", 1), "instrument-unit", 3),
        (survey.sdr(false).replacen("1.55000000", "1.55O00000", 1), "instrument-record", 5),
        (survey.sdr(false).replacen("10:00 111111", "10:00 111112", 1), "instrument-unit", 2),
        (cut(survey.m5()), "instrument-record", 23),
    ] {
        let failure = failure(&file, json!({}));
        assert_eq!((failure.first().code, failure.first().line), (code, Some(line)), "{file}");
    }
}

#[test]
fn the_sights_that_fix_a_free_station_do_not_go_to_the_one_before() {
    let known = vec![("B", B), ("C", C)];
    let first = SetUp::new("A", A).sighting(&[("B", B), ("P", D)], 0.0);
    let mut survey = Survey { known, set_ups: vec![first, SetUp::new("F", D).sighting(&[("Q", A)], 0.0)] };
    survey.set_ups[0].shots.extend(SetUp::new("F", D).sighting(&[("B", B), ("C", C)], 77.0).shots);
    let result = solve(&survey.gsi(8, '2').replace("0F 84..10", "0F 84..40"));
    assert_eq!(unused(&result, "resection").unwrap(), "6–7");
    assert!(result.mu.unwrap() < 0.05);
    assert_close(&place_of(&result, "Q"), &A, 2e-4);
}
