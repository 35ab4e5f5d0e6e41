//! The solution as Word and Excel files.

use std::collections::BTreeMap;

use calamine::{Data, Reader, Xlsx};
use korrelat::api::export::{ExportFormat, export};
use serde_json::{Value, json};

use crate::forms::{CLOSED, ROUNDS};
use crate::support::*;

fn file(text: &str, format: ExportFormat, options: Value) -> Vec<u8> {
    export(&read(text), format, &from(options)).unwrap().bytes.unwrap()
}

fn parts(bytes: &[u8]) -> BTreeMap<String, String> {
    let archive = rawzip::ZipArchive::from_slice(bytes).unwrap();
    let part = |header: rawzip::ZipFileHeaderRecord| {
        let packed = archive.get_entry(header.wayfinder()).unwrap();
        let content = miniz_oxide::inflate::decompress_to_vec(packed.data()).unwrap();
        (
            String::from_utf8_lossy(header.file_path().as_ref()).into_owned(),
            String::from_utf8(content).unwrap(),
        )
    };
    archive.entries().map(|header| part(header.unwrap())).collect()
}

#[test]
fn a_document_has_native_equations_tables_and_the_drawing() {
    let texts = [CLOSED.into(), ROUNDS.into(), example("levelling"), example("central"), ELLIPSOID.into()];
    for (text, language) in texts.iter().flat_map(|text| [(text, "en"), (text, "ru")]) {
        let options = json!({ "method": "conditions", "gaussScheme": true, "language": language });
        let parts = parts(&file(text, ExportFormat::Docx, options));
        assert!(parts.values().all(|part| roxmltree::Document::parse(part).is_ok()));
        let document = roxmltree::Document::parse(&parts["word/document.xml"]).unwrap();
        for name in ["oMath", "f", "tbl", "drawing"] {
            assert!(document.descendants().any(|node| node.has_tag_name(name)), "no {name} in\n{text}");
        }
        let words: String =
            document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect();
        assert!(!words.contains('\\') && !words.contains("why.") && !words.contains("table."), "{words}");
    }
}

#[test]
fn a_workbook_has_numbers_as_numbers_and_names_as_text() {
    let text = example("levelling").replace("Rp1", "=SUM(A1)<&>");
    let mut workbook = Xlsx::new(std::io::Cursor::new(file(&text, ExportFormat::Xlsx, json!({})))).unwrap();
    let cells: Vec<Data> = workbook
        .worksheets()
        .iter()
        .flat_map(|(_, sheet)| sheet.used_cells().map(|cell| cell.2.clone()))
        .collect();
    assert!(cells.contains(&Data::String("=SUM(A1)<&>".into())));
    assert!(cells.contains(&Data::Float(solve(&text).points[2].z.unwrap())));
    assert!(workbook.sheet_names().iter().all(|name| workbook.worksheet_formula(name).unwrap().is_empty()));
    let document = &parts(&file(&text, ExportFormat::Docx, json!({})))["word/document.xml"];
    assert!(document.contains("=SUM(A1)&lt;&amp;&gt;"));
}

#[test]
fn a_report_carries_its_maths_font() {
    let report = export(&read(QUADRILATERAL), ExportFormat::Report, &from(json!({}))).unwrap().content;
    assert!(report.contains("@font-face") && report.contains("data:font/woff2;base64,d09GMg"));
}
