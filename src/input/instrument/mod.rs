//! The files of total stations and digital levels, as network text. `docs/instruments.md` is their reference.
//!
//! `gsi`, `sdr` and `m5` each fill a field `book`. `control` and `namesakes` settle its points, `pointings` and `levels`
//! reduce its readings, and `transcript` writes the text.

mod book;
mod control;
mod gsi;
mod levels;
mod m5;
mod namesakes;
mod pointings;
mod sdr;
mod transcript;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use self::book::Book;
use super::text::{self, Numbered, cells};
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::network::Network;
use crate::relay;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InstrumentFormat {
    Gsi,
    Sdr,
    M5,
}

/// What becomes of repeated readings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Pointings {
    /// Each is an observation.
    Kept,
    /// The two faces are meaned, and so are the readings of one staff.
    #[default]
    Faces,
    /// So are all the rounds that one set has to a target.
    Rounds,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub text: String,
    pub format: InstrumentFormat,
    pub pointings: Pointings,
    /// Of the comments.
    pub language: Language,
}

#[derive(Serialize, Deserialize)]
pub struct Translation {
    /// Each line of the network text, with the line of the file that it comes from, or 0.
    lines: Vec<(usize, String)>,
    pub warnings: Vec<Diagnostic>,
    /// Another choice of `Pointings` would give another text.
    pub has_repeats: bool,
}

/// Framing characters of a serial line, and the end mark of DOS.
fn records(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_padding = |letter: char| letter.is_control() || letter.is_whitespace() || letter == '\u{feff}';
    let lines = cells::lines(text).map(move |(_, line)| line.trim_matches(is_padding));
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}

impl InstrumentFormat {
    pub fn of(text: &str) -> Option<Self> {
        let first = records(text).next()?.1;
        let word = first.trim_start_matches('*').split(' ').next()?.as_bytes();
        let is_gsi = [15, 23].contains(&word.len())
            && word[..2].iter().all(u8::is_ascii_digit)
            && word[2..6].iter().all(|byte| byte.is_ascii_digit() || *byte == b'.')
            && b"+-".contains(&word[6]);
        match () {
            () if first.starts_with("For M5") || first.starts_with("For_M5") => Some(Self::M5),
            () if first.starts_with("00") && first.get(4..7) == Some("SDR") => Some(Self::Sdr),
            () => is_gsi.then_some(Self::Gsi),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gsi => "Leica GSI",
            Self::Sdr => "Sokkia SDR",
            Self::M5 => "Trimble M5",
        }
    }
}

impl Request {
    pub fn translate(&self) -> Result<Translation> {
        if relay::IS_RELAYED {
            let garbled = |_| Failure::from(Fault::FilesModuleFailed);
            let answer = relay::ask(relay::INSTRUMENT, &serde_json::to_vec(self).map_err(garbled)?)?;
            return serde_json::from_slice(&answer).map_err(garbled);
        }
        let mut book = Book::new(self.format);
        match self.format {
            InstrumentFormat::Gsi => gsi::read(&self.text, &mut book),
            InstrumentFormat::Sdr => sdr::read(&self.text, &mut book),
            InstrumentFormat::M5 => m5::read(&self.text, &mut book),
        }
        Failure::check(std::mem::take(&mut book.faults))?;
        Ok(transcript::write(book, self))
    }
}

impl Translation {
    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|(_, line)| [line, "\n"]).collect()
    }

    /// Its lines are those of the instrument's file.
    pub fn network(&self) -> Result<Network> {
        let lines: Vec<Numbered> = self
            .lines
            .iter()
            .map(|(number, text)| Numbered { number: *number, text: text.clone() })
            .collect();
        let mut network = text::read_numbered(&lines)?;
        network.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(network)
    }
}
