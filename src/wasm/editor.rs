//! What the page's editor needs: the text as tables, edits, pastes, files and wording.

use wasm_bindgen::prelude::*;

use super::crossing::{Thrown, answer, read_bytes, read_options, read_text, to_js};
use crate::diagnostic::{Failure, catalogue};
use crate::input::text::sheet;
use crate::input::{self, Input, editing, file, table};
use crate::report;
use crate::report::table::Style;

/// A network text cut into rows, of which the page takes only those in sight.
#[wasm_bindgen]
pub struct Sheet {
    rows: Vec<sheet::SheetRow>,
    editable: bool,
}

/// Whether a text is a typed model, finished or not.
#[wasm_bindgen(js_name = isModel)]
pub fn is_model(text: &str) -> bool {
    crate::input::typed::is_typed(text)
}

#[wasm_bindgen]
impl Sheet {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Self {
        let rows = editing::rows(text);
        Self { editable: rows.is_some(), rows: rows.unwrap_or_default() }
    }

    /// False for XML, JSON and a sheet with several observations in a row, which are edited as text.
    #[wasm_bindgen(getter)]
    pub fn editable(&self) -> bool {
        self.editable
    }

    #[wasm_bindgen(getter)]
    pub fn length(&self) -> usize {
        self.rows.len()
    }

    #[wasm_bindgen(unchecked_return_type = "SheetRow[]")]
    pub fn rows(&self, from: usize, to: usize) -> Thrown<JsValue> {
        to_js(&self.rows.get(from..to.min(self.rows.len())).unwrap_or_default())
    }

    /// The first row at or after a line.
    #[wasm_bindgen(js_name = rowAt)]
    pub fn row_at(&self, line: usize) -> usize {
        self.rows.partition_point(|row| row.line < line)
    }

    /// The line of a section's last row, or of its name if it has no rows.
    #[wasm_bindgen(js_name = lastLine)]
    pub fn last_line(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Section")] section: JsValue,
    ) -> Thrown<Option<usize>> {
        Ok(sheet::last_line(&self.rows, read_options(&section)?))
    }
}

/// The text with one change.
#[wasm_bindgen]
pub fn edit(text: &str, #[wasm_bindgen(unchecked_param_type = "Edit")] change: JsValue) -> Thrown<String> {
    Ok(editing::apply(text, &read_options(&change)?)?)
}

/// Reads a sheet or a table, as text, HTML or the bytes of a file, over the loaded network text.
#[wasm_bindgen(unchecked_return_type = "Paste")]
pub fn paste(
    loaded: &str,
    #[wasm_bindgen(unchecked_param_type = "string | Uint8Array")] pasted: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "PasteChoices")] choices: JsValue,
) -> Thrown<JsValue> {
    answer(&choices, || match pasted.is_instance_of::<js_sys::Uint8Array>() {
        true => table::paste_input(loaded, Input::Bytes(&read_bytes(&pasted)?), &read_options(&choices)?),
        false => table::paste(loaded, &read_text(&pasted)?, &read_options(&choices)?),
    })
}

/// The text of a file in any supported encoding, or of a workbook.
#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(#[wasm_bindgen(unchecked_param_type = "Uint8Array")] bytes: JsValue) -> Thrown<String> {
    Ok(file::text(&read_bytes(&bytes)?)?.text)
}

/// Throws if an input of this many bytes would be refused.
#[wasm_bindgen(js_name = checkSize)]
pub fn check_size(bytes: f64) -> Thrown<()> {
    Ok(input::check_size(bytes as usize)?)
}

/// A message's sentence, or a term of the library, in a language.
#[wasm_bindgen]
pub fn translate(
    code: &str,
    #[wasm_bindgen(unchecked_param_type = "Record<string, string>")] args: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Language")] language: JsValue,
) -> Thrown<String> {
    Ok(catalogue::render(code, &read_options(&args)?, read_options(&language)?))
}

/// An angle given in degrees, as finely as `decimals` of a second.
#[wasm_bindgen(js_name = formatAngle)]
pub fn format_angle(
    degrees: f64,
    decimals: usize,
    #[wasm_bindgen(unchecked_param_type = "AngleUnit")] unit: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Language")] language: JsValue,
) -> Thrown<String> {
    let language = read_options(&language)?;
    Ok(Style { language, marks: language, unit: read_options(&unit)? }.angle(degrees, decimals.min(9)).text)
}

/// One of the library's formulas as MathML.
#[wasm_bindgen]
pub fn mathml(
    formula: &str,
    #[wasm_bindgen(unchecked_optional_param_type = "Language")] language: JsValue,
) -> String {
    report::markup::wrapping_mathml(formula, read_options(&language).unwrap_or_default())
}

/// The font that the MathML needs, as WOFF2.
#[wasm_bindgen(js_name = mathFont, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
pub fn math_font() -> Vec<u8> {
    report::markup::MATH_FONT.to_vec()
}

/// Degrees, from an angle in any form that the network text takes.
#[wasm_bindgen(js_name = parseAngle)]
pub fn parse_angle(text: String) -> Thrown<f64> {
    let arcseconds = input::object::Written::Text(text).arcseconds().map_err(Failure::from)?;
    Ok(arcseconds / crate::network::units::DEGREE)
}
