//! An instrument's file, which always opens as a new problem.

use serde::Serialize;
use tsify::Tsify;

use super::{Effect, Paste};
use crate::diagnostic::{Fault, Result, translate_all};
use crate::input::instrument::{InstrumentFormat, Pointings, Request};
use crate::input::table::PasteChoices;

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct InstrumentReading {
    pub format: InstrumentFormat,
    pub pointings: Pointings,
    /// Another choice of `pointings` would give another text.
    pub has_repeats: bool,
}

pub fn read(text: String, format: InstrumentFormat, choices: &PasteChoices) -> Result<Paste> {
    let PasteChoices { pointings, language, .. } = *choices;
    let translation = Request { text, format, pointings, language }.translate()?;
    // Read once here, so that a fault is shown on the file's own line.
    let failure = translation.network().err().filter(|own| *own.first().fault() != Fault::NoObservations);
    Ok(Paste {
        text: Some(translation.text()),
        effect: Some(Effect::Network),
        warnings: translate_all(
            &[&translation.warnings[..], failure.as_ref().map_or(&[], |own| own.faults())].concat(),
            language,
        ),
        instrument: Some(InstrumentReading { format, pointings, has_repeats: translation.has_repeats }),
        ..Paste::default()
    })
}
