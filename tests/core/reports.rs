//! The working and the exports.

use korrelat::api::export::{ExportFormat, export, working};
use korrelat::api::view::solve_and_draw;
use korrelat::plot::network::NetworkPlot;
use korrelat::plot::sketch::{Shape, text_width};
use korrelat::report::working::Step;
use nalgebra::DMatrix;
use serde_json::json;

use crate::support::*;

fn matrix(steps: &[Step], id: &str) -> DMatrix<f64> {
    let rows: Vec<Vec<f64>> = table(steps, id)
        .rows
        .iter()
        .map(|row| row[1..].iter().filter_map(|cell| cell.value).collect())
        .collect();
    korrelat::algebra::dense::from_rows(&rows, rows[0].len())
}

#[track_caller]
fn assert_equal(found: DMatrix<f64>, expected: DMatrix<f64>) {
    assert_close(found.as_slice(), expected.as_slice(), 1e-7 * expected.amax());
}

#[test]
fn each_step_of_the_working_follows_from_the_one_before() {
    let networks =
        ["quadrilateral", "traverse", "directions", "levelling"].map(example).map(|text| read(&text));
    for (network, unit) in networks.iter().flat_map(|network| [(network, "dms"), (network, "gons")]) {
        let steps = working(network, &from(json!({ "method": "conditions", "angleUnit": unit }))).unwrap();
        let (b, k, v) = (matrix(&steps, "b"), matrix(&steps, "correlates"), matrix(&steps, "residuals"));
        let weights = DMatrix::from_diagonal(&matrix(&steps, "weights").column(1));
        let cofactors = weights.clone().try_inverse().unwrap();
        assert_equal(matrix(&steps, "correlate-normal"), &b * &cofactors * b.transpose());
        assert_equal(matrix(&steps, "correlate-normal") * &k, -matrix(&steps, "misclosures").columns(0, 1));
        assert_equal(v.clone(), cofactors * b.transpose() * k);
        assert_equal(
            matrix(&steps, "control").rows(0, 2).into_owned(),
            DMatrix::repeat(2, 1, (v.transpose() * &weights * &v)[0]),
        );

        let steps = working(network, &from(json!({ "angleUnit": unit }))).unwrap();
        let with_free_terms = matrix(&steps, "a");
        let count = with_free_terms.ncols() - 1;
        let a = with_free_terms.columns(0, count);
        assert_equal(matrix(&steps, "normal"), a.transpose() * &weights * &with_free_terms);
        let corrections = DMatrix::from_iterator(
            count,
            1,
            table(&steps, "corrections").rows.iter().map(|row| row[1].value.unwrap()),
        );
        assert_equal(matrix(&steps, "residuals"), a * corrections + with_free_terms.columns(count, 1));
        assert_close(&[matrix(&steps, "control")[0] / matrix(&steps, "control")[1]], &[1.0], 1e-5);
    }
}

#[test]
fn every_method_has_a_working_in_words_and_formulas() {
    let methods = [
        json!({ "n": 1.5 }),
        json!({ "method": "conditions", "twoGroup": true }),
        json!({ "method": "conditions", "conditions": "monin" }),
        json!({ "method": "recurrent" }),
        json!({ "method": "recurrent", "recurrentForm": "correlate" }),
    ];
    let networks =
        recipes(1..3).into_iter().map(generated).chain(["free", "design"].map(|name| read(&example(name))));
    for (network, method) in
        networks.flat_map(|network| methods.clone().map(|method| (network.clone(), method)))
    {
        for step in working(&network, &from(merged(method, json!({ "language": "ru" })))).unwrap() {
            assert!(
                !step.title.is_ascii()
                    && !step.why.is_ascii()
                    && step.tables.iter().all(|table| !table.title.is_ascii()),
                "{} is not translated",
                step.id
            );
            assert!(
                step.mathml.iter().all(|markup| markup.starts_with("<math") && !markup.contains("merror")),
                "{:?}",
                step.formulas
            );
            assert!(
                step.tables
                    .iter()
                    .flat_map(|table| &table.rows)
                    .flatten()
                    .all(|cell| cell.value.is_none_or(f64::is_finite))
            );
        }
    }
}

#[test]
fn names_and_titles_stay_text_in_every_export() {
    let text = QUADRILATERAL
        .replace("Geodetic quadrilateral", r"<script>alert(1)</script> \input{x} 100%")
        .replace("C ", "\"=SUM(A1)<b>&\" ")
        .replace("D ", "@D_1 ");
    let exported =
        |format| export(&read(&text), format, &from(json!({ "method": "conditions" }))).unwrap().content;
    let (report, svg, latex, csv) = (
        exported(ExportFormat::Report),
        exported(ExportFormat::Svg),
        exported(ExportFormat::Latex),
        exported(ExportFormat::Csv),
    );
    assert!(!report.contains("<script") && !report.contains("<b>") && report.contains("&lt;script&gt;"));
    for xml in [&svg, &exported(ExportFormat::Gama)] {
        let document = roxmltree::Document::parse(xml).unwrap();
        assert!(document.descendants().any(|node| {
            [node.text(), node.attribute("id")]
                .into_iter()
                .flatten()
                .any(|text| text.trim() == "=SUM(A1)<b>&")
        }));
    }
    assert!(latex.contains(r"\textbackslash{}input\{x\} 100\%") && latex.contains(r"@D\_1"));
    assert!(csv.contains("\n'=SUM(A1)<b>&,1249.8877") && csv.contains("\n'@D_1,") && csv.contains(",-8.67,"));
}

#[test]
fn csv_suits_either_locale() {
    let exported =
        |format| export(&read(QUADRILATERAL), format, &from(json!({ "language": "ru" }))).unwrap().content;
    assert!(
        exported(ExportFormat::Csv).starts_with("\u{feff}Сводка\r\n")
            && exported(ExportFormat::Csv).contains("\r\nC,1249.8877,1230.0862,")
    );
    assert!(exported(ExportFormat::CsvSemicolon).contains("\r\nC;1249,8877;1230,0862;"));
}

#[test]
fn one_unit_governs_the_tables() {
    let csv = export(&read(QUADRILATERAL), ExportFormat::Csv, &from(json!({ "angleUnit": "gons" })))
        .unwrap()
        .content;
    assert!(csv.contains("42.191975g,cc,15.43,-26.76") && !csv.contains('″'), "{csv}");
}

#[test]
fn every_example_adjusts_and_draws() {
    for entry in std::fs::read_dir("www/examples").unwrap() {
        let network = read(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
        let exported = export(&network, ExportFormat::Svg, &from(json!({}))).unwrap().content;
        let drawing = roxmltree::Document::parse(&exported).unwrap();
        for point in &network.points {
            assert!(
                drawing.descendants().any(|node| node.text().is_some_and(|text| text.trim() == point.name)),
                "{}: {}",
                network.title,
                point.name
            );
        }
    }
}

#[test]
fn csv_has_values_to_compute_with_and_keeps_names_from_becoming_dates() {
    let text = QUADRILATERAL.replace("C ", "1-2 ").replace("D ", "17 ");
    let exported = |options| export(&read(&text), ExportFormat::Csv, &from(options)).unwrap().content;
    assert!(exported(json!({})).contains("\n1-2,1249.8877"));
    let csv = exported(json!({ "spreadsheetNames": true }));
    assert!(csv.contains("\n'1-2,1249.8877") && csv.contains("\n17,99.9694"), "{csv}");
    assert!(csv.contains(",37.97277778,37.97036"), "{csv}");
}

#[test]
fn no_two_labels_of_an_example_overlap() {
    for entry in std::fs::read_dir("www/examples").unwrap() {
        let network = read(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
        // The ellipsoid has a drawing of its own.
        if network.ellipsoid.is_some() {
            continue;
        }
        let (_, scene) = solve_and_draw(&network, &from(json!({})), &mut |_| {}).unwrap();
        for (width, height, font) in [(550, 450, 16), (740, 380, 22), (390, 370, 14)] {
            let viewport = from(json!({ "width": width, "height": height, "fontSize": font }));
            let sketch = NetworkPlot::new(scene.clone()).draw(&viewport, &from(json!({ "sketch": true })));
            let boxes: Vec<_> = sketch
                .shapes
                .iter()
                .filter_map(|shape| match &shape.1 {
                    Shape::Text { text, at, size, .. } => {
                        Some((text, at, [text_width(text, *size) / 2.0, 0.4 * size]))
                    }
                    _ => None,
                })
                .collect();
            for (index, (text, at, half)) in boxes.iter().enumerate() {
                for (other, there, its) in &boxes[..index] {
                    let is_apart =
                        (0..2).any(|axis| (at[axis] - there[axis]).abs() >= half[axis] + its[axis]);
                    assert!(is_apart, "{} at {width} px: {text} on {other}", network.title);
                }
            }
        }
    }
}
