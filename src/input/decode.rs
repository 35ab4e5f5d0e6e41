//! A file's bytes as text.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Fault, Result};

const MARKS: [(&[u8], &str); 3] =
    [(b"\xef\xbb\xbf", "utf-8"), (b"\xff\xfe", "utf-16le"), (b"\xfe\xff", "utf-16be")];
/// What a file that is not Unicode is taken to be.
const CYRILLIC: &str = "windows-1251";

#[derive(Serialize, Deserialize)]
pub struct Decoded {
    pub text: String,
    pub warning: Option<Diagnostic>,
}

/// The text of a file that is UTF-8 beyond doubt, which needs no tables of encodings.
pub(super) fn as_plain_utf8(bytes: &[u8]) -> Option<&str> {
    let text = std::str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'))?;
    let unmarked = || declared(bytes).is_none_or(|label| label == "utf-8").then_some(text);
    text.strip_prefix('\u{feff}').or_else(unmarked)
}

pub(super) fn in_any_encoding(bytes: &[u8]) -> Result<Decoded> {
    let marked = MARKS.into_iter().find_map(|(mark, encoding)| Some((encoding, bytes.strip_prefix(mark)?)));
    let (label, body) =
        (declared(bytes).or_else(|| meta_charset(bytes)), marked.map_or(bytes, |marked| marked.1));
    let stated = marked.map(|marked| marked.0).or_else(|| unmarked_utf16(bytes)).or(label.as_deref());
    let encoding = stated.unwrap_or(if is_mostly_utf8(bytes) { "utf-8" } else { CYRILLIC });
    let invalid = || Diagnostic::from(Fault::BadEncoding { encoding: encoding.to_uppercase() });
    let text = if encoding == "utf-8" {
        String::from_utf8_lossy(body).into_owned()
    } else {
        transcode(encoding, body).ok_or_else(invalid)?
    };
    if text.contains('\0') {
        return Err(Fault::NotText.into());
    }
    if let Some(place) = text.find('\u{fffd}').filter(|_| std::str::from_utf8(body).is_err()) {
        return Err(invalid().at(text[..place].matches('\n').count() + 1).into());
    }
    let warning = (stated.is_none() && encoding == CYRILLIC).then(|| Fault::AssumedWindows1251.into());
    Ok(Decoded { text, warning })
}

/// `None` for an unknown label; bytes that the encoding does not have become U+FFFD.
fn transcode(label: &str, bytes: &[u8]) -> Option<String> {
    Some(
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?
            .decode_without_bom_handling(bytes)
            .0
            .into_owned(),
    )
}

/// A damaged UTF-8 file must be refused at its bad byte, for as Windows-1251 all its letters would change.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    bad == 0 || good > 2 * bad
}

/// Digits and spaces fill a network, and in UTF-16 each has a zero byte on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static str> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > sample.len() / 16 => Some("utf-16le"),
        (even, 0) if even > sample.len() / 16 => Some("utf-16be"),
        _ => None,
    }
}

/// The encoding in an XML declaration.
fn declared(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).to_lowercase();
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that is readable byte by byte is not in UTF-16, whatever it says.
    (!label.starts_with("utf-16")).then(|| label.replace("cp-", "cp"))
}

/// The encoding in a `<meta>` of an HTML file, unless the file has since been saved as UTF-8.
fn meta_charset(bytes: &[u8]) -> Option<String> {
    /// The standard looks through 1 KB, but Word lists its namespaces first.
    const HEAD: usize = 4_096;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_lowercase();
    if !head.trim_start().starts_with('<') || std::str::from_utf8(bytes).is_ok() {
        return None;
    }
    let mut tags = head.split("<meta").skip(1).filter_map(|tag| tag.split('>').next());
    let value = tags.find_map(|tag| tag.split_once("charset"))?.1.trim_start_matches([' ', '=', '"', '\'']);
    let label = value.split([' ', '"', '\'', ';', '/']).next()?;
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    // A page that says UTF-8 or UTF-16 and is neither is judged by its bytes.
    (encoding.output_encoding() != encoding_rs::UTF_8).then(|| encoding.name().to_lowercase())
}
