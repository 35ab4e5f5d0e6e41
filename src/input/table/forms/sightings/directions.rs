//! Readings of the horizontal circle: their faces are meaned, and they are gathered into sets.

use super::{RIGHT_ANGLE, Reader};
use crate::diagnostic::Fault;
use crate::diagnostic::decimals::trimmed;
use crate::input::table::cells::{Angle, Read, Row, Table};
use crate::input::table::columns::headings;
use crate::input::table::columns::meaning::Meaning as M;
use crate::input::table::forms::rows;
use crate::input::table::problem::{Measured, Problem};
use crate::input::table::words::concept::Concept as C;
use crate::input::table::words::vocabulary::Phrase;
use crate::input::text::keywords::{Flag, Section};
use crate::network::units::{DEGREE, HALF_TURN, normalise, wrap};

impl<'a> Reader<'a> {
    /// Each column is a set of its own, and a pair of faces is one.
    pub(super) fn read_directions(
        &mut self,
        row: &'a Row,
        is_face_right: bool,
        problem: &mut Problem,
    ) -> Read<()> {
        let table = self.table;
        let columns =
            if table.has(M::Direction) { table.rawest(M::Direction) } else { table.rawest(M::Angle) };
        let face = |column: usize| headings::face(&table.columns[column].heading);
        let sets = columns.chunk_by(|&left, &right| face(left) == Some(0) && face(right) == Some(1));
        for (index, set) in sets.enumerate() {
            let (mut faces, mut is_second) = (Vec::<Angle>::new(), false);
            for &column in set {
                let Some(angle) = table.angle(row, column)? else { continue };
                // Some books write the second face already reduced.
                let is_reduced = faces
                    .first()
                    .is_some_and(|left| wrap(angle.arcseconds - left.arcseconds).abs() < RIGHT_ANGLE);
                is_second = face(column) == Some(1) || is_face_right;
                faces.push(if is_second && !is_reduced {
                    Angle::new(normalise(angle.arcseconds - HALF_TURN))
                } else {
                    angle
                });
            }
            rows::note_gaps(table, row, set, problem);
            let angle = match &faces[..] {
                [only] => Some(only.clone()),
                both => rows::mean_angle(
                    &both.iter().map(|face| face.arcseconds).collect::<Vec<f64>>(),
                    row,
                    problem,
                ),
            };
            // The text has one value for a row, so what the station's form needs besides goes with it as a word.
            let face_word = match &faces[..] {
                [left, right] => Some(format!("2C={}", trimmed(wrap(left.arcseconds - right.arcseconds), 3))),
                _ => is_second.then(|| Flag::SecondFace.name().to_owned()),
            };
            let label = if index == 0 && columns.len() == set.len() {
                self.set.clone()
            } else {
                format!("{} {index}", self.set)
            };
            self.readings.extend(angle.map(|angle| Reading {
                row,
                column: set[0],
                names: self.names.clone(),
                angle,
                set: label,
                face_word,
            }));
        }
        Ok(())
    }
}

/// Set by set. Where the sheet does not number them, one begins where a target is read again from another zero.
pub(super) fn add_directions(table: &Table, readings: Vec<Reading>, problem: &mut Problem) -> Read<()> {
    let mut sets: Vec<Vec<Reading>> = Vec::new();
    let mut since_station = 0;
    for reading in readings {
        if sets.last().is_some_and(|set| set[0].names[0] != reading.names[0]) {
            since_station = sets.len();
        }
        let takes_it = |set: &&mut Vec<Reading>| {
            let differs = |other: &Reading| {
                (wrap(2.0 * (other.angle.arcseconds - reading.angle.arcseconds)) / 2.0).abs() > SAME_READING
            };
            table.has(M::Set) || !set.iter().any(|other| other.names == reading.names && differs(other))
        };
        let searched = if table.has(M::Set) && !reading.set.is_empty() { 0 } else { since_station };
        let latest = sets[searched..]
            .iter_mut()
            .rfind(|set| set[0].names[0] == reading.names[0] && set[0].set == reading.set);
        match latest.filter(takes_it) {
            Some(set) => set.push(reading),
            None => sets.push(vec![reading]),
        }
    }
    for set in sets {
        if let [only] = &set[..]
            && rows::names_in_row(table) == 2
            && !table.has(M::Distance)
            && !table.has(M::Slope)
        {
            problem.warn(Fault::LoneDirection { points: only.names.clone() }.at(only.row.line));
        }
        for (place, Reading { row, column, names, angle, face_word, .. }) in set.into_iter().enumerate() {
            let goes_on = problem
                .measured
                .iter()
                .rfind(|last| last.section == Section::Directions)
                .is_some_and(|last| last.names[0] == names[0]);
            let mut measured = Measured::angle(Section::Directions, names, angle, row.line);
            measured.words.extend(face_word);
            measured.words.extend((place == 0 && goes_on).then(|| Flag::NewSet.name().to_owned()));
            rows::add(table, row, column, measured, problem)?;
        }
    }
    Ok(())
}

/// True for the right face.
pub(super) fn face_of_row(row: &Row, column: usize) -> Read<bool> {
    let Some(text) = row.take(column) else { return Ok(false) };
    let phrase = Phrase::of(text);
    match text.to_uppercase().as_str() {
        "L" | "Л" | "1" | "I" | "D" | "F1" => Ok(false),
        "R" | "П" | "2" | "II" | "F2" => Ok(true),
        _ if phrase.any(&[C::FaceLeft, C::Left]) => Ok(false),
        _ if phrase.any(&[C::FaceRight, C::Right, C::Reverse]) => Ok(true),
        _ => Err(row.fault(column, Fault::MisplacedWord { value: text.to_string() }.into())),
    }
}

/// One reading of the horizontal circle.
pub(super) struct Reading<'a> {
    row: &'a Row,
    column: usize,
    names: Vec<String>,
    angle: Angle,
    /// What the sheet calls its set.
    set: String,
    face_word: Option<String>,
}

/// Readings to one target that differ by more than this, faces aside, are of different sets.
const SAME_READING: f64 = DEGREE / 6.0;
