//! What the bytes of a file hold.

use serde::{Deserialize, Serialize};

use super::decode::{self, Decoded};
use super::document;
use super::grid::Grid;
use crate::diagnostic::{Fault, Result};
use crate::relay;

#[derive(Serialize, Deserialize)]
pub enum Contents {
    Text(Decoded),
    Sheet(Grid),
}

pub fn open(bytes: &[u8]) -> Result<Contents> {
    super::check_size(bytes.len())?;
    if let Some(text) = decode::as_plain_utf8(bytes).filter(|_| !document::is_container(bytes)) {
        return Ok(Contents::Text(Decoded { text: text.to_owned(), warning: None }));
    }
    if relay::IS_RELAYED {
        let answer = relay::ask(relay::OPEN, bytes)?;
        return serde_json::from_slice(&answer).map_err(|_| Fault::FilesModuleFailed.into());
    }
    Ok(match document::read(bytes)? {
        Some(grid) => Contents::Sheet(grid),
        None => Contents::Text(decode::in_any_encoding(bytes)?),
    })
}

pub fn read_html(text: &str) -> Result<Grid> {
    if relay::IS_RELAYED {
        let answer = relay::ask(relay::READ_HTML, text.as_bytes())?;
        return serde_json::from_slice(&answer).map_err(|_| Fault::FilesModuleFailed.into());
    }
    document::html::read(text)
}

/// A sheet is given with tabs between its cells.
pub fn text(bytes: &[u8]) -> Result<Decoded> {
    Ok(match open(bytes)? {
        Contents::Text(decoded) => decoded,
        Contents::Sheet(grid) => Decoded { text: grid.to_text(), warning: grid.warnings.into_iter().next() },
    })
}
