//! What follows the word `projection`.

use crate::diagnostic::{Diagnostic, Fault};
use crate::earth::Grid;
use crate::input::angle::{self, BareAngle};
use crate::input::names::composed;
use crate::input::{number, quantity};
use crate::limits;
use crate::network::Projection;
use crate::network::units::{DEGREE, LengthUnit};

const ZONES: std::ops::RangeInclusive<usize> = 1..=60;
/// No grid in use departs from 1 by a tenth of this.
const SCALES: std::ops::RangeInclusive<f64> = 0.9..=1.1;

/// `unit` is that of a bare false northing or easting.
pub fn projection(text: &str, unit: LengthUnit) -> Result<Projection, Diagnostic> {
    let start = text.find(|letter: char| letter.is_ascii_digit()).unwrap_or(text.len());
    let (name, figures) = text.split_at(text[..start].trim_end_matches(['-', '−', '+']).len());
    let lower = composed(name).to_lowercase().replace("zone", "").replace("зона", "");
    let letters: String = lower.chars().filter(|letter| letter.is_alphabetic()).collect();
    // A hyphen before a zone is no minus.
    let in_zone = figures.trim_start_matches('-').trim();
    let found = match letters.as_str() {
        "gausskruger" | "gausskrüger" | "gausskrueger" | "gk" | "гауссакрюгера" | "гаусскрюгер" | "гк" => {
            zone(in_zone).map(|zone| Projection::GaussKruger { zone })
        }
        "utm" => utm(in_zone),
        "tm" | "transversemercator" | "поперечнаямеркатора" => {
            mercator(figures, unit).map(Projection::Mercator)
        }
        "local" | "местная" => figures.is_empty().then_some(Projection::Local),
        _ => None,
    };
    found.ok_or_else(|| Fault::BadProjection { value: text.into() }.into())
}

fn zone(text: &str) -> Option<usize> {
    number::ordinal(text.trim()).filter(|zone| ZONES.contains(zone))
}

/// The letter is the hemisphere, and no band of latitude: band S lies in the north.
fn utm(text: &str) -> Option<Projection> {
    let (digits, hemisphere) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit())?);
    let is_south = match hemisphere.trim().to_lowercase().as_str() {
        "n" | "north" | "с" | "север" => false,
        "s" | "south" | "ю" | "юг" => true,
        _ => return None,
    };
    Some(Projection::Utm { zone: zone(digits)?, is_south })
}

fn mercator(text: &str, unit: LengthUnit) -> Option<Grid> {
    let [latitude, longitude, scale, north, east] = text.split_whitespace().collect::<Vec<&str>>()[..] else {
        return None;
    };
    let degrees = |text: &str, axis: usize, most: f64| {
        let own =
            angle::parse(text, BareAngle::Degrees).ok().filter(|own| own.axis.is_none_or(|it| it == axis))?;
        Some(number::parse(text).unwrap_or(own.arcseconds / DEGREE)).filter(|degrees| degrees.abs() <= most)
    };
    let length = |text: &str| quantity::length_in(text, unit).filter(|own| own.abs() <= limits::MAGNITUDE);
    Some(Grid {
        latitude: degrees(latitude, 0, 90.0)?,
        longitude: degrees(longitude, 1, 360.0)?,
        scale: number::parse(scale).filter(|scale| SCALES.contains(scale))?,
        north: length(north)?,
        east: length(east)?,
    })
}
