//! A report as a Word document, and its tables as a workbook.
//!
//! The document's XML is our own, for no library writes equations or a drawing of native shapes.

mod document;
mod drawing;
mod equation;
mod table;
mod workbook;

use super::paper::Paper;
use crate::diagnostic::{Failure, Fault, Result};
use crate::relay;

pub fn document(paper: &Paper) -> Result<Vec<u8>> {
    if relay::IS_RELAYED {
        relayed(relay::WRITE_DOCUMENT, paper)
    } else {
        document::write(paper).map_err(not_written)
    }
}

pub fn workbook(paper: &Paper) -> Result<Vec<u8>> {
    if relay::IS_RELAYED {
        relayed(relay::WRITE_WORKBOOK, paper)
    } else {
        workbook::write(paper).map_err(not_written)
    }
}

fn relayed(job: &str, paper: &Paper) -> Result<Vec<u8>> {
    relay::ask(job, &serde_json::to_vec(paper).map_err(not_written)?)
}

fn not_written(cause: impl std::fmt::Display) -> Failure {
    Fault::FileNotWritten { cause: cause.to_string() }.into()
}
