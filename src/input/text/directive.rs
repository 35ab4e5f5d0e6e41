//! The lines that set something for the whole network.

use super::Reader;
use super::keywords::{Directive, Section};
use crate::diagnostic::{Diagnostic, Fault};
use crate::ellipsoid::figures;
use crate::input::angle::BareAngle;
use crate::input::names::composed;
use crate::input::{centring, earth, number, quantity};
use crate::network::units::LengthUnit;
use crate::network::{Axes, Ellipsoid, Kind, Scale};

/// The version of the network text that this program writes. A file without a `format` line is version 1.
pub const FORMAT: usize = 1;

pub fn ellipsoid(text: &str) -> Result<Ellipsoid, Diagnostic> {
    let numbers = || {
        let (a, flattening) = text.trim().rsplit_once(' ')?;
        let flattening =
            flattening.trim_start_matches("1/f=").trim_start_matches("1/").trim_start_matches("1:");
        figures::custom(quantity::length(a.trim_start_matches("a="))?, number::parse(flattening)?)
    };
    let fault = || {
        Diagnostic::from(Fault::UnknownEllipsoid {
            value: text.to_string(),
            known: figures::names().join(", "),
        })
    };
    figures::named(text).or_else(numbers).ok_or_else(fault)
}

/// What a `sigma` or `tolerance` line speaks of, and its value.
pub fn split_value(argument: &str) -> (&str, &str) {
    let start = argument
        .find(|letter: char| letter.is_ascii_digit() || "±.−".contains(letter))
        .unwrap_or(argument.len());
    let (name, value) = argument.split_at(start - usize::from(argument[..start].ends_with('-')));
    (name.trim_end_matches([' ', '=']), value)
}

pub fn kind_named(name: &str) -> Result<Kind, Diagnostic> {
    let kind = Section::named(name).and_then(Section::kind);
    kind.ok_or_else(|| Diagnostic::from(Fault::UnknownKind { value: name.trim().to_string() }))
}

/// One line may name the unit of angles, that of lengths, or both.
fn set_units(reader: &mut Reader, argument: &str) -> Result<(), Diagnostic> {
    let fault = || {
        let expected = "degrees, gons, packed, metres, feet, us-feet";
        Diagnostic::from(Fault::BadSetting { value: argument.to_string(), expected: expected.to_string() })
    };
    let words = composed(argument).to_lowercase().replace("us ", "us-").replace("футы сша", "футы-сша");
    let length_unit = &mut reader.draft.network.length_unit;
    for word in words.split(' ') {
        match word {
            "degrees" | "deg" | "dms" | "градусы" => reader.bare = BareAngle::Degrees,
            "gons" | "gon" | "гоны" | "грады" => reader.bare = BareAngle::Gons,
            "packed" | "слитно" => reader.bare = BareAngle::Packed,
            "metres" | "meters" | "m" | "метры" | "м" => *length_unit = LengthUnit::Metres,
            "feet" | "foot" | "ft" | "футы" => *length_unit = LengthUnit::Feet,
            "us-feet" | "us-ft" | "usft" | "ftus" | "футы-сша" => *length_unit = LengthUnit::UsFeet,
            _ => return Err(fault()),
        }
    }
    Ok(())
}

pub fn apply(reader: &mut Reader, directive: Directive, argument: &str) -> Result<(), Diagnostic> {
    let word = composed(argument).to_lowercase().replace(' ', "-");
    let choose = |choices: &[&[&str]]| {
        let expected: Vec<&str> = choices.iter().map(|choice| choice[0]).collect();
        let fault = || {
            Diagnostic::from(Fault::BadSetting { value: argument.to_string(), expected: expected.join(", ") })
        };
        choices.iter().position(|choice| choice.contains(&word.as_str())).ok_or_else(fault)
    };
    let network = &mut reader.draft.network;
    match directive {
        Directive::Format
            if number::ordinal(argument).is_some_and(|version| (1..=FORMAT).contains(&version)) => {}
        Directive::Format => {
            return Err(Fault::NewerFormat { value: argument.to_string(), known: FORMAT }.into());
        }
        Directive::Title => network.title = argument.to_owned(),
        Directive::Ellipsoid => network.ellipsoid = Some(ellipsoid(argument)?),
        Directive::Sigma => {
            let (name, value) = split_value(argument);
            let kind = kind_named(name)?;
            let precision =
                quantity::precision_in(value, kind.is_angular(), reader.bare, network.length_unit)?;
            reader.draft.precisions.set_sigma(kind, precision)?;
        }
        Directive::Tolerance => {
            let (name, value) = split_value(argument);
            reader.draft.precisions.set_tolerance(name, value)?;
        }
        Directive::Class => reader.draft.precisions.add_class(argument)?,
        Directive::Centring => reader.draft.centring = Some(centring::parse(argument)?),
        Directive::Projection => {
            let stated = earth::projection(argument, network.length_unit)?;
            if network.earth.projection.replace(stated).is_some_and(|earlier| earlier != stated) {
                return Err(Fault::RepeatedSetting { name: "projection" }.into());
            }
        }
        Directive::Coordinates => network.earth.is_geocentric = earth::is_geocentric(argument)?,
        Directive::Refraction => reader.draft.earth.refraction = Some(earth::refraction(argument)?),
        Directive::Distances => {
            let stated = earth::distances(argument)?;
            if reader.draft.earth.distances.replace(stated).is_some_and(|earlier| earlier != stated) {
                return Err(Fault::RepeatedSetting { name: "distances" }.into());
            }
        }
        Directive::Estimate => network.estimated.extend(earth::parameters(argument)?),
        Directive::Unit => set_units(reader, argument)?,
        Directive::Axes => {
            network.axes =
                Axes::parse(argument).ok_or_else(|| Fault::BadAxes { value: argument.to_string() })?
        }
        Directive::Rotation => {
            reader.draft.counterclockwise =
                choose(&[&["clockwise", "по-часовой"], &["counterclockwise", "против-часовой"]])? == 1;
        }
        Directive::Scale => {
            network.scale = [Scale::APosteriori, Scale::APriori]
                [choose(&[&["a-posteriori", "апостериорная"], &["a-priori", "априорная"]])?];
        }
        Directive::Confidence => {
            let level = number::parse(argument.trim_end_matches('%'))
                .map(|level| if level > 1.0 { level / 100.0 } else { level });
            let level = level.filter(|level| crate::accuracy::statistics::CONFIDENCE.contains(level));
            network.confidence = Some(level.ok_or(Fault::BadConfidence)?);
        }
        Directive::Correlation => {
            network.shared_directions =
                choose(&[&["none", "нет"], &["shared-directions", "общие-направления"]])? == 1
        }
        Directive::Design => {
            network.design = argument.is_empty() || choose(&[&["no", "нет"], &["yes", "да"]])? == 1
        }
    }
    Ok(())
}
