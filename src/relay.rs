//! The jobs that the main wasm module hands to the second one, for the libraries behind them are a third of a download.
//!
//! Natively, and within the second module, a job is a plain call.

use crate::diagnostic::Result;

/// Whether this build hands the jobs on. It is a constant, so the code that would do them is left out.
pub const IS_RELAYED: bool = cfg!(all(target_arch = "wasm32", not(feature = "files-module")));

/// A file's bytes to the JSON of what it holds.
pub const OPEN: &str = "open";
/// The JSON of an instrument's file, with the choices for it, to that of its network text.
pub const INSTRUMENT: &str = "instrument";
/// A clipboard's or a page's HTML to the JSON of its grid.
pub const READ_HTML: &str = "html";
/// The JSON of a paper to a file's bytes.
pub const WRITE_DOCUMENT: &str = "docx";
pub const WRITE_WORKBOOK: &str = "xlsx";

#[cfg(all(target_arch = "wasm32", not(feature = "files-module")))]
pub fn ask(job: &str, input: &[u8]) -> Result<Vec<u8>> {
    use wasm_bindgen::prelude::*;

    use crate::diagnostic::{Diagnostic, Failure, Fault};

    #[wasm_bindgen(raw_module = "./files.js")]
    extern "C" {
        #[wasm_bindgen(catch)]
        fn relay(job: &str, input: &[u8]) -> std::result::Result<Option<Vec<u8>>, JsValue>;
    }

    let failure = |thrown: JsValue| {
        let faults = serde_json::from_str::<Vec<Diagnostic>>(&thrown.as_string()?).ok()?;
        Failure::check(faults).err()
    };
    match relay(job, input) {
        Ok(answer) => answer.ok_or_else(|| Fault::FilesModuleMissing.into()),
        Err(thrown) => Err(failure(thrown).unwrap_or_else(|| Fault::FilesModuleFailed.into())),
    }
}

#[cfg(not(all(target_arch = "wasm32", not(feature = "files-module"))))]
pub fn ask(_: &str, _: &[u8]) -> Result<Vec<u8>> {
    Err(crate::diagnostic::Fault::FilesModuleMissing.into())
}
