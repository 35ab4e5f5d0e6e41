//! Digital levels.

use super::files::{gsi_record, m5_record};
use super::*;

/// Back, fore, fore, back from R1 at 100 m, by way of 1, to R2; and a sight to a kerb on the way.
pub fn gsi() -> String {
    let staff =
        |name: &str, word: &str, metres: f64| gsi_record(8, name, &[("32...8", 25e5), (word, metres * 1e5)]);
    let set_up = |back: &str, fore: &str, readings: [f64; 4]| {
        let words = [(back, "331.08"), (fore, "332.08"), (fore, "336.08"), (back, "335.08")];
        let staffs: String =
            words.iter().zip(readings).map(|(&(name, word), own)| staff(name, word, own)).collect();
        staffs + &gsi_record(8, fore, &[("573..8", 0.0), ("83..08", 1e7)])
    };
    let start = "410001+?......2 \n".to_owned() + &gsi_record(8, "R1", &[("83..58", 100e5)]);
    start
        + &set_up("R1", "1", [1.5, 1.2, 1.2002, 1.5])
        + &staff("KERB", "333.08", 0.5)
        + &set_up("1", "R2", [0.9, 1.6, 1.6, 0.9])
}

fn line(first: (&str, f64), set_ups: &[(&str, f64, f64)], closing: Option<f64>) -> String {
    let point = |name: &str| format!("KD1 {name:>8}      10:15:001   1");
    let staff =
        |name: &str, sort: &str, own: f64| m5_record(&point(name), &[(sort, own, "m"), ("HD", 20.0, "m")]);
    let mut file = m5_record("TO  Start-Line         BF     1", &[])
        + &m5_record(&point(first.0), &[("Z", first.1, "m")]);
    let (mut from, mut height) = first;
    for &(to, back, fore) in set_ups {
        height += back - fore;
        file += &(staff(from, "Rb", back)
            + &staff(to, "Rf", fore)
            + &m5_record(&point(to), &[("Z", height, "m")]));
        from = to;
    }
    let ending = |nominal: f64| {
        m5_record(
            &point(from),
            &[("Sh", height - first.1, "m"), ("dz", nominal - height, "m"), ("Z", nominal, "m")],
        )
    };
    file + &closing.map(ending).unwrap_or_default() + &m5_record("TO  End-Line", &[])
}

pub fn m5() -> String {
    line(("R1", 100.0), &[("1", 1.5, 1.2), ("N", 1.4, 1.0)], None)
        + &line(("N", 100.7), &[("1", 1.0, 1.9), ("R2", 1.0, 1.1)], Some(99.704))
}

#[test]
fn the_readings_of_a_staff_are_meaned_or_kept() {
    let result = solve(&gsi());
    assert_close(
        &["1", "KERB", "R2"].map(|name| place_of(&result, name)[0]),
        &[100.2999, 101.0, 99.5999],
        1e-9,
    );
    assert_eq!(solve(&converted(&gsi(), "kept").text.unwrap()).redundancy, 2);
    assert!(converted(&gsi(), "faces").text.unwrap().contains("0.2999  0.05km"));
}

#[test]
fn lines_share_their_bench_marks_but_not_their_turning_points() {
    let result = solve(&m5());
    assert_close(
        &["1/1", "N", "1/2", "R2"].map(|name| place_of(&result, name)[0]),
        &[100.301, 100.702, 99.803, 99.704],
        1e-9,
    );
    assert!(warnings(&result).contains(&"turning-points-parted"));
    let unnamed = solve(&line(("R1", 10.0), &[("TP", 1.5, 1.0), ("TP", 1.5, 1.0), ("R2", 1.5, 1.0)], None));
    assert_close(&place_of(&unnamed, "R2"), &[11.5], 1e-9);
}

#[test]
fn only_one_line_that_begins_at_zero_is_held_there() {
    let file = line(("A", 0.0), &[("N", 1.5, 1.0)], None) + &line(("B", 0.0), &[("N", 1.0, 1.2)], None);
    assert_close(&place_of(&solve(&file), "B"), &[0.7], 1e-9);
}

#[test]
fn a_repeated_or_unfinished_reading_is_listed() {
    let file = line(("R1", 10.0), &[("R2", 1.5, 1.0)], None);
    let mut records: Vec<String> = file.split_inclusive('\n').map(str::to_owned).collect();
    records.insert(2, m5_record("KD1       R1#####", &[("Rb", 1.9, "m")]));
    records.push(m5_record("KD1       R2", &[("Rb", 1.1, "m")]));
    let result = solve(&records.concat());
    assert_close(&place_of(&result, "R2"), &[10.5], 1e-9);
    assert_eq!(["rejected", "unpaired"].map(|reason| unused(&result, reason).unwrap()), ["3", "8"]);
}
