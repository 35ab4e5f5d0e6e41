//! The whole boundary of the second module, which does the jobs of [`crate::relay`].

use wasm_bindgen::prelude::*;

use crate::diagnostic::{Failure, Fault, Result};
use crate::input::{file, instrument};
use crate::relay;
use crate::report::office;

fn run(job: &str, input: &[u8]) -> Result<Vec<u8>> {
    let garbled = |_| Failure::from(Fault::FilesModuleFailed);
    match job {
        relay::OPEN => serde_json::to_vec(&file::open(input)?).map_err(garbled),
        relay::READ_HTML => {
            serde_json::to_vec(&file::read_html(&String::from_utf8_lossy(input))?).map_err(garbled)
        }
        relay::INSTRUMENT => {
            let request: instrument::Request = serde_json::from_slice(input).map_err(garbled)?;
            serde_json::to_vec(&request.translate()?).map_err(garbled)
        }
        relay::WRITE_DOCUMENT => office::document(&serde_json::from_slice(input).map_err(garbled)?),
        relay::WRITE_WORKBOOK => office::workbook(&serde_json::from_slice(input).map_err(garbled)?),
        _ => Err(Fault::FilesModuleFailed.into()),
    }
}

/// Throws the faults as JSON.
#[wasm_bindgen]
pub fn work(job: &str, input: &[u8]) -> std::result::Result<Vec<u8>, String> {
    run(job, input).map_err(|failure| serde_json::to_string(failure.faults()).unwrap_or_default())
}
