//! The files of instruments. The first byte chooses the format and the reduction.
#![no_main]

use korrelat::input::instrument::{InstrumentFormat, Pointings, Request};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, text)) = bytes.split_first() else { return };
    let request = Request {
        text: String::from_utf8_lossy(text).into_owned(),
        format: [InstrumentFormat::Gsi, InstrumentFormat::Sdr, InstrumentFormat::M5][usize::from(choice % 3)],
        pointings: [Pointings::Kept, Pointings::Faces, Pointings::Rounds][usize::from(choice / 3 % 3)],
        language: Default::default(),
    };
    let _ = request.translate().and_then(|translation| translation.network());
});
