//! Workbooks, Word documents and HTML as a [`Grid`].

mod archive;
mod docx;
mod equation;
mod flow;
pub mod html;
mod inline;
mod list;
mod number_format;
mod open_document;
mod output;
mod workbook;

use std::io::{Cursor, Read};

use self::archive::Archive;
use super::grid::Grid;
use crate::diagnostic::{Failure, Fault, Result};
use crate::limits;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
const PDF: &[u8] = b"%PDF-";
const RTF: &[u8] = b"{\\rtf";

pub(super) fn is_container(bytes: &[u8]) -> bool {
    [ZIP, COMPOUND_FILE, PDF, RTF].iter().any(|signature| bytes.starts_with(signature))
}

/// `None` for a file that is no such container, and so may be text.
pub fn read(bytes: &[u8]) -> Result<Option<Grid>> {
    super::check_size(bytes.len())?;
    if bytes.starts_with(ZIP) {
        read_zipped(&Archive::unpack(bytes)?).map(Some)
    } else if bytes.starts_with(COMPOUND_FILE) {
        read_compound(bytes).map(Some)
    } else if bytes.starts_with(PDF) {
        Err(Fault::PdfDocument.into())
    } else if bytes.starts_with(RTF) {
        Err(Fault::OldWordDocument { format: "RTF" }.into())
    } else {
        Ok(None)
    }
}

fn read_zipped(archive: &Archive) -> Result<Grid> {
    if archive.text("META-INF/manifest.xml").is_some_and(|manifest| manifest.contains(":encryption-data")) {
        return Err(encrypted());
    }
    match archive.text("mimetype").and_then(|kind| kind.strip_prefix("application/vnd.oasis.opendocument.")) {
        Some(kind) if kind.starts_with("spreadsheet") => return workbook::ods::read(archive),
        Some(kind) if kind.starts_with("text") => return open_document::read_text(archive),
        _ => {}
    }
    let name = archive.main_part()?.ok_or_else(unsupported)?;
    let main = archive.parse(&name)?;
    match main.root_element().tag_name().name() {
        "workbook" => workbook::xlsx::read(archive, &name, main.root_element()),
        "document" => docx::read(archive, &name, main.root_element()),
        _ => Err(unsupported()),
    }
}

/// The container of Office before 2007, in which later versions still wrap an encrypted file.
fn read_compound(bytes: &[u8]) -> Result<Grid> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(workbook::damaged)?;
    if file.is_stream("EncryptedPackage") {
        return Err(encrypted());
    }
    if file.is_stream("WordDocument") {
        return Err(Fault::OldWordDocument { format: ".doc" }.into());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name)).ok_or_else(unsupported)?;
    let mut stream = Vec::new();
    file.open_stream(name)
        .and_then(|source| source.take(limits::INPUT_BYTES as u64).read_to_end(&mut stream))
        .map_err(workbook::damaged)?;
    workbook::xls::read(&stream)
}

fn encrypted() -> Failure {
    Fault::EncryptedDocument.into()
}

fn unsupported() -> Failure {
    Fault::UnsupportedDocument.into()
}
