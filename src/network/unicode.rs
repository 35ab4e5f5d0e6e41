//! Unicode's normal forms, so that a letter typed with a separate accent is the same letter.
//!
//! Every JavaScript engine has their tables, so the wasm module asks its host and does not carry its own.

#[cfg(not(target_arch = "wasm32"))]
use unicode_normalization::UnicodeNormalization;

/// NFC
pub fn composed(text: &str) -> String {
    // No letter before the combining accents changes, and nor do the plain Cyrillic ones.
    if text.chars().all(|letter| letter < '\u{300}' || ('\u{400}'..='\u{482}').contains(&letter)) {
        return text.to_owned();
    }
    #[cfg(target_arch = "wasm32")]
    return js_sys::JsString::from(text).normalize("NFC").into();
    #[cfg(not(target_arch = "wasm32"))]
    return text.nfc().collect();
}

/// NFKC: the plain letters behind styled ones.
pub fn unstyled(text: &str) -> String {
    #[cfg(target_arch = "wasm32")]
    return js_sys::JsString::from(text).normalize("NFKC").into();
    #[cfg(not(target_arch = "wasm32"))]
    return text.nfkc().collect();
}
