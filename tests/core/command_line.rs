use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

use crate::support::*;

fn run(arguments: &str, input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_korrelat"));
    let mut child = command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn printed(arguments: &str, input: &str) -> String {
    let output = run(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn parsed(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&printed(arguments, input)).unwrap()
}

#[test]
fn flags_are_the_options_of_the_api() {
    let cases = [
        (
            "--n 1.5 --method conditions --conditions residual-matrix",
            json!({ "n": 1.5, "method": "conditions", "conditions": "residual-matrix" }),
        ),
        (
            "--n 1,2,3,2,2,2,2,1.5 --exclude 3 --blunder 2,-30",
            json!({ "n": [1, 2, 3, 2, 2, 2, 2, 1.5], "exclude": [3], "blunder": { "observation": 2, "size": -30 } }),
        ),
        (
            "--multi-criteria max-m --correlation shared-directions --scale a-priori",
            json!({ "multiCriteria": "max-m", "correlation": "shared-directions", "scale": "a-priori" }),
        ),
    ];
    for (flags, options) in cases {
        assert_eq!(
            parsed(&format!("adjust - --json {flags}"), QUADRILATERAL),
            serde_json::to_value(adjust(&read(QUADRILATERAL), options)).unwrap()
        );
    }
}

#[test]
fn results_are_printed_as_tables() {
    assert!(printed("adjust www/examples/quadrilateral.txt --n 1.5", "").contains("1249.8708"));
    assert!(
        printed("intersect - --method gauss --start 55.01,55.005 --step 1\" --language ru", ELLIPSOID)
            .contains("55°00′35,35703″")
    );
}

#[test]
fn the_other_commands() {
    let xml = printed("export - --to gama", &printed("generate --family central --size 4", ""));
    assert_eq!(parsed("sweep - --step 0.5", &xml)["steps"].as_array().unwrap().len(), 5);
    assert_eq!(parsed("simulate - --trials 5 --methods 1.5,2", &xml)[0]["method"]["n"], 1.5);
}

#[test]
fn faults_go_to_standard_error_with_a_failing_status() {
    let faulty = QUADRILATERAL.replace("39°18", "39°78");
    for (arguments, input, message) in [
        ("adjust -", faulty.as_str(), "Line 12: "),
        ("adjust - --n 5", QUADRILATERAL, "n must be from 1 to 4"),
        ("adjust - --method best", "", "“method”"),
        ("adjust nowhere.txt", "", "Cannot read nowhere.txt"),
    ] {
        let output = run(arguments, input);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{arguments}");
    }
}

#[test]
fn convert_prints_an_instruments_file_or_a_sheet_as_network_text() {
    let file = "110001+00000007 21.323+09000000 22.323+09000000 31..00+00010000 \n\
        110002+00000007 21.323+27000100 22.323+27000000 31..00+00010002 \n";
    let count = |arguments: &str, input: &str| solve(&printed(arguments, input)).observations.len();
    assert_eq!([count("convert -", file), count("convert - --pointings kept", file)], [4, 7]);
    assert!(printed("convert -", file).contains("10.001"));
    assert_eq!(count("convert -", "From To h\nA B 1.002\nB A -1.000\n"), 2);
}
