//! Settles what holds for a whole sheet once all of it is read: its unit, its precisions and its known bearings.

use std::collections::BTreeSet;

use crate::diagnostic::decimals::trimmed;
use crate::diagnostic::{Diagnostic, Fault};
use crate::input::angle::BareAngle;
use crate::input::quantity;
use crate::input::table::cells::Angle;
use crate::input::table::problem::{Holding, Position, Problem, StatedPrecision, Value};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::content::has_decimals;
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::Section;
use crate::network::units::{HALF_TURN, normalise};
use crate::sorting::Gathering;

/// The first sentence names the task, unless it states a figure or only captions a table.
pub fn could_be_title(sentence: &str) -> bool {
    const LONGEST_TITLE: usize = 120;
    let phrase = Phrase::of(sentence);
    let is_caption =
        phrase.any(&[C::Control, C::GivenData, C::Sigma]) || phrase.words.len() < 3 && phrase.has(C::Caption);
    !is_caption
        && !has_decimals(sentence)
        && !sentence.contains(['=', '°'])
        && sentence.chars().count() <= LONGEST_TITLE
}

pub fn settle(problem: &mut Problem) {
    settle_unit(problem);
    settle_bearings(problem);
    if problem.conventions.counts_from_south {
        count_from_north(problem);
    }
    settle_precisions(problem);
    if problem.conventions.x_is_east == Some(true) && problem.has_lettered_axes {
        problem.set(0, "axes en".into());
    }
}

fn lengths(problem: &mut Problem) -> impl Iterator<Item = (usize, &mut Length)> {
    let measured = problem.measured.iter_mut().flat_map(|measured| {
        let line = measured.line;
        let values =
            if let Value::Lengths(lengths) = &mut measured.value { lengths.as_mut_slice() } else { &mut [] };
        values.iter_mut().chain(measured.heights.iter_mut().flatten()).map(move |length| (line, length))
    });
    let listed = problem.listed.iter_mut().flat_map(|listed| {
        let line = listed.line;
        let plan = if let Some(Position::Plane(plan)) = &mut listed.position {
            plan.as_mut_slice()
        } else {
            &mut []
        };
        plan.iter_mut().chain(&mut listed.height).map(move |length| (line, length))
    });
    measured.chain(listed)
}

/// Lengths without a unit are in the one that a sentence gives, or else in feet where all the others are.
fn settle_unit(problem: &mut Problem) {
    let stated = problem.conventions.unit;
    if stated == Some(LengthUnit::UsFeet) {
        lengths(problem)
            .filter(|(_, length)| length.unit == Some(LengthUnit::Feet))
            .for_each(|(_, length)| length.unit = stated);
    }
    let units: BTreeSet<LengthUnit> = lengths(problem).filter_map(|(_, length)| length.unit).gathered();
    let Some((line, _)) = lengths(problem).find(|(_, length)| length.unit.is_none()) else { return };
    let feet = units.iter().copied().find(|unit| unit.is_feet()).filter(|_| !problem.has_sections());
    let assumed =
        feet.map(|feet| if units.contains(&LengthUnit::Metres) { LengthUnit::Metres } else { feet });
    if let Some(unit) = assumed.filter(|_| stated.is_none()) {
        problem.warn(Fault::SheetUnitAssumed { length_unit: unit.suffix() }.at(line));
    }
    lengths(problem).for_each(|(_, length)| *length = length.or_in(stated.or(assumed)));
}

fn settle_bearings(problem: &mut Problem) {
    let has_angles = problem.has(Section::Angles) || problem.has(Section::Directions);
    let is_weighted = problem.precisions.iter().any(|stated| stated.sections.contains(&Section::Azimuths));
    let count = problem.measured.iter().filter(|measured| measured.section == Section::Azimuths).count();
    // Network text says for itself what it holds.
    let is_network_text = !problem.native.iter().all(|native| native.text.trim_start().starts_with('#'))
        || problem.states_roles;
    let is_known = (has_angles || count == 1) && !is_weighted && !is_network_text;
    for measured in problem.measured.iter_mut().filter(|measured| measured.holding == Holding::Probably) {
        measured.holding =
            if is_known && measured.precisions.is_empty() { Holding::Held } else { Holding::Measured };
    }
}

fn count_from_north(problem: &mut Problem) {
    let mut first_line = None;
    for bearing in problem.measured.iter_mut().filter(|own| own.section == Section::Azimuths) {
        if let Value::Angle(angle) = &mut bearing.value {
            *angle = Angle::new(normalise(angle.arcseconds + HALF_TURN));
            first_line.get_or_insert(bearing.line);
        }
    }
    first_line.into_iter().for_each(|line| problem.warn(Fault::AzimuthsFromSouth.at(line)));
}

/// A precision that names no kind, or one that the sheet lacks, is for the like kinds that have none.
fn settle_precisions(problem: &mut Problem) {
    use Section::{
        Angles, Azimuths, Directions, Distances, Levelling, SlopeDistances, Vectors, ZenithAngles,
    };
    let is_present = |section: &Section| {
        problem.measured.iter().any(|own| own.section == *section && own.holding != Holding::Held)
    };
    let mut given: Vec<(Section, &StatedPrecision)> = Vec::new();
    let (named, general): (Vec<_>, Vec<_>) =
        problem.precisions.iter().partition(|stated| stated.sections.iter().any(is_present));
    for stated in named.into_iter().chain(general) {
        let is_open = |section: &Section| {
            given.iter().all(|(own, earlier)| own != section || earlier.value == stated.value)
        };
        let like: &[&[Section]] = match stated.sections.first() {
            Some(Angles | Directions) => &[&[Angles, Directions], &[Azimuths]],
            Some(Distances | SlopeDistances) => &[&[Distances, SlopeDistances], &[Vectors], &[Levelling]],
            Some(_) => &[],
            None if stated.is_angular => &[&[Angles, Directions, Azimuths, ZenithAngles]],
            None => &[&[Distances, SlopeDistances], &[Levelling], &[Vectors]],
        };
        let own = stated.sections.as_slice();
        let among =
            std::iter::once(own).chain(like.iter().copied()).find(|sections| sections.iter().any(is_present));
        let sections: Vec<Section> =
            among.unwrap_or_default().iter().copied().filter(is_present).filter(is_open).collect();
        given.extend(sections.into_iter().map(|section| (section, stated)));
    }
    let line = |&(section, stated): &(Section, &StatedPrecision)| {
        // An angle is the difference of two directions.
        let of_direction = quantity::precision(&stated.value, true, BareAngle::Degrees)
            .ok()
            .filter(|_| section == Angles && stated.sections == [Directions]);
        let value = of_direction.map_or(stated.value.clone(), |own| {
            format!("{}\"", trimmed(own.constant * std::f64::consts::SQRT_2, 3))
        });
        (stated.line, format!("sigma {} {value}", section.singular()))
    };
    let unused = |stated: &&StatedPrecision| {
        Fault::PrecisionUnused { value: stated.value.to_string(), sentence: stated.sentence.to_string() }
            .at(stated.line)
    };
    let (lines, warnings): (Vec<(usize, String)>, Vec<Diagnostic>) = (
        given.iter().map(line).collect(),
        unused_of(&problem.precisions, &given).iter().map(unused).collect(),
    );
    lines.into_iter().for_each(|(line, setting)| problem.set(line, setting));
    warnings.into_iter().for_each(|warning| problem.warn(warning));
}

fn unused_of<'a>(
    all: &'a [StatedPrecision],
    given: &[(Section, &StatedPrecision)],
) -> Vec<&'a StatedPrecision> {
    all.iter().filter(|stated| !given.iter().any(|(_, own)| std::ptr::eq(*own, *stated))).collect()
}
