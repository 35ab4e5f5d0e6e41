//! The lists and drawings that other programs take.

use korrelat::api::export::{ExportFormat, export};

use crate::support::*;

/// x is east. The new point is 40 m north of A, where its error lies along the line.
const NETWORK: &str = "axes en\nscale a-priori\n[points]\nA 500 1000 20 fixed\n\"=Б, 5%%\"\n[heights]\nR 18\n\
    [azimuths]\nA \"=Б, 5%%\" 0° 5\"\n[distances]\nA \"=Б, 5%%\" 40 4mm\n[levelling]\nA R -1.5 1mm";

fn exported(text: &str, format: ExportFormat) -> korrelat::diagnostic::Result<String> {
    Ok(export(&read(text), format, &Default::default())?.content)
}

#[test]
fn a_list_has_its_axes_in_the_order_of_its_name() {
    assert_eq!(
        exported(NETWORK, ExportFormat::NorthEast).unwrap(),
        "A,1000.0000,500.0000,20.0000\r\n\"'=Б, 5%%\",1040.0000,500.0000,\r\nR,,,18.5000\r\n"
    );
    assert!(
        exported(NETWORK, ExportFormat::EastNorth).unwrap().starts_with("A,500.0000,1000.0000,20.0000\r\n")
    );
}

#[test]
fn a_drawing_has_its_points_lines_and_ellipses_with_x_east() {
    let drawing = exported(NETWORK, ExportFormat::Dxf).unwrap();
    assert!(drawing.is_ascii() && drawing.ends_with("  0\r\nEOF\r\n"));
    let entities = |sort: &str| -> Vec<Vec<&str>> {
        let own = drawing.split("  0\r\n").map(|entity| entity.lines().step_by(2).collect::<Vec<&str>>());
        own.filter(|values| values.first() == Some(&sort)).map(|values| values[1..].to_vec()).collect()
    };
    let points =
        [["CONTROL", "500.0000", "1000.0000", "20.0000"], ["POINTS", "500.0000", "1040.0000", "0.0000"]];
    assert_eq!(entities("POINT"), points);
    assert_eq!(entities("LINE").len(), 1);
    let texts: Vec<&str> = entities("TEXT").iter().map(|own| own[5]).collect();
    assert_eq!(texts, ["A", r"=\U+0411, 5\U+0025\U+0025", "Standard ellipses, enlarged 2000:1"]);
    let corners = entities("VERTEX");
    // 4 mm along the line, and 5″ over 40 m across it.
    assert_eq!(
        [&corners[0][1..3], &corners[18][1..3]],
        [["500.0000", "1048.0000"], ["501.9393", "1040.0000"]]
    );
}

#[test]
fn what_has_no_plan_is_refused() {
    for (text, format, code) in [
        ("[heights]\nA 1 fixed\nB\n[levelling]\nA B 1", ExportFormat::Dxf, "nothing-in-plan"),
        ("[series]\n1\n2", ExportFormat::NorthEast, "option-of-network"),
    ] {
        assert_eq!(exported(text, format).unwrap_err().first().code, code);
    }
}
