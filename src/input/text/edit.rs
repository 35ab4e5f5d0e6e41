//! Changes to the network text that touch only what they must: spacing, comments and other rows stay.

mod editor;
mod points;
mod positions;
mod remedies;
mod row;
mod settings;

use serde::Deserialize;
use tsify::Tsify;

pub use self::editor::Editor;
use self::positions::Positions;
use super::cells::quote;
use super::keywords::{Flag, Section};
use super::sheet::Field;
use crate::diagnostic::{Fault, Result};
use crate::network::Role;
use crate::network::units::LengthUnit;

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(tag = "action", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Edit {
    /// The row keeps its columns whatever the value, and is written anew if it must be.
    SetCell {
        line: usize,
        field: Field,
        value: String,
    },
    SetLine {
        line: usize,
        value: String,
    },
    DeleteLine {
        line: usize,
    },
    /// Appends to the section, which is made if there is none. Names are quoted as needed.
    AddRow {
        section: Section,
        names: Vec<String>,
        rest: String,
    },
    SetExcluded {
        line: usize,
        excluded: bool,
    },
    SetRole {
        point: String,
        role: Role,
    },
    /// North and east as the drawing has them, whatever the text's coordinates.
    MovePoint {
        point: String,
        position: [f64; 2],
    },
    AddPoint {
        position: [f64; 2],
    },
    /// Writes a setting such as `design`, or removes it.
    SetSetting {
        name: String,
        value: Option<String>,
    },
    /// Writes whole lines of settings, as a message offers them: `projection local; distances ground`.
    AddSettings {
        lines: String,
    },
    /// Writes the `sigma` line of one kind, and leaves the others. A length without a unit is millimetres.
    SetSigma {
        kind: String,
        value: String,
    },
    /// Writes a `class` line in place of the one for the same sort of work: the plan, or the heights.
    SetClass {
        name: String,
    },
    /// Writes the `tolerance` line of one kind, or removes it if the value is empty. A bare number is seconds,
    /// millimetres or the denominator, as the kind has it.
    SetTolerance {
        kind: String,
        value: String,
    },
    /// Judges the misclosures by a class alone, or without one by the precisions alone.
    JudgeBy {
        #[tsify(optional)]
        class: Option<String>,
    },
    /// A row with nothing in it, which the adjustment passes over: after a line, or at the end of the section.
    AddBlankRow {
        section: Section,
        #[tsify(optional)]
        after: Option<usize>,
    },
    /// For a point's row that has no name yet.
    SetRowRole {
        line: usize,
        role: Role,
    },
    /// Gives the point listed at a line another name, everywhere. Fails with `duplicate-point` if that is taken.
    RenamePoint {
        line: usize,
        name: String,
    },
    /// Makes two names one point.
    MergePoints {
        kept: String,
        dropped: String,
    },
    /// Gives a row to a point that the observations name.
    ListPoint {
        name: String,
    },
    /// Exchanges x and y of these points.
    SwapAxes {
        points: Vec<String>,
    },
    /// Exchanges "from" and "to" of the angle at a line, or of every angle.
    ReverseAngles {
        #[tsify(optional)]
        line: Option<usize>,
    },
    /// Leaves out the observations at these lines.
    LeaveOut {
        lines: Vec<usize>,
    },
    /// In a typed model: each observation's number, with its new value as results give it.
    SetMeasured {
        values: Vec<(usize, f64)>,
    },
    /// Writes starting coordinates, as a result gives them.
    SetStarts {
        points: Vec<StartOfPoint>,
    },
    /// Says that a section's metres are feet, or its feet metres. The digits stay as they are.
    SetLengthUnit {
        section: Section,
        unit: LengthUnit,
    },
}

/// In the text's axes, in metres.
#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct StartOfPoint {
    pub name: String,
    #[tsify(optional)]
    pub x: Option<f64>,
    #[tsify(optional)]
    pub y: Option<f64>,
    #[tsify(optional)]
    pub z: Option<f64>,
    /// On the Earth these stand for the three above, whatever kind those are of.
    #[tsify(optional)]
    pub latitude: Option<f64>,
    #[tsify(optional)]
    pub longitude: Option<f64>,
    #[tsify(optional)]
    pub height: Option<f64>,
}

pub fn apply(text: &str, edit: &Edit) -> Result<String> {
    let mut editor = Editor::new(text)?;
    match edit {
        Edit::SetCell { line, field, value } => return row::set_cell(editor, *line, *field, value),
        Edit::SetMeasured { .. } => return Err(Fault::NotEditable.into()),
        Edit::SetLine { line, value } => editor.set_line(*line, value.clone())?,
        Edit::DeleteLine { line } => {
            editor.delete(*line)?;
            editor.remove_row_numbers(*line);
        }
        Edit::AddRow { section, names, rest } => {
            let cells: Vec<String> = names.iter().map(|name| quote(name)).chain([rest.clone()]).collect();
            editor.append(*section, &[cells.join("  ").trim().to_owned()]);
        }
        Edit::SetExcluded { line, excluded } => {
            return row::set_flag(editor, *line, |flag| flag == Flag::Off, excluded.then_some(Flag::Off));
        }
        Edit::SetRole { point, role } => {
            let lines = editor.lines_of_point(point);
            if lines.is_empty() {
                return Err(Fault::PointNotListed { name: point.to_string() }.into());
            }
            for line in lines {
                editor.set_flag(line, is_role, role_flag(*role))?;
            }
        }
        Edit::MovePoint { point, position } => {
            let cells = Positions::of(text).drawn(*position, Some(point));
            let listed = editor
                .lines_of_point(point)
                .into_iter()
                .find(|&line| editor.row(line).is_ok_and(|row| row.section == Some(Section::Points)));
            match listed {
                Some(line) => editor.set_cells(line, &cells)?,
                None => editor.append(Section::Points, &[positions::row(quote(point), cells)]),
            }
        }
        Edit::AddPoint { position } => {
            let cells = Positions::of(text).drawn(*position, None);
            let name =
                (1..).map(|number| format!("P{number}")).find(|name| editor.lines_of_point(name).is_empty());
            editor.append(Section::Points, &[positions::row(name.unwrap_or_default(), cells)]);
        }
        Edit::SetSetting { name, value } => settings::set(&mut editor, name, value.as_deref())?,
        Edit::AddSettings { lines } => {
            let add = |text: String, line: &str| {
                let (name, value) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
                apply(&text, &Edit::SetSetting { name: name.into(), value: Some(value.into()) })
            };
            return lines.split(';').try_fold(text.to_owned(), add);
        }
        Edit::SetSigma { kind, value } => settings::set_sigma(&mut editor, kind, value)?,
        Edit::SetClass { name } => settings::set_class(&mut editor, name)?,
        Edit::SetTolerance { kind, value } => settings::set_tolerance(&mut editor, kind, value)?,
        Edit::JudgeBy { class } => settings::judge_by(&mut editor, class.as_deref())?,
        Edit::AddBlankRow { section, after } => editor.add_blank_row(*section, *after)?,
        Edit::SetRowRole { line, role } => return row::set_flag(editor, *line, is_role, role_flag(*role)),
        Edit::RenamePoint { line, name } => return points::rename(editor, *line, name),
        Edit::MergePoints { kept, dropped } => points::merge(&mut editor, kept, dropped)?,
        Edit::ListPoint { name } => points::list(&mut editor, name),
        Edit::SwapAxes { points } => remedies::swap_axes(&mut editor, points)?,
        Edit::ReverseAngles { line } => remedies::reverse_angles(&mut editor, *line)?,
        Edit::LeaveOut { lines } => {
            let leave_out =
                |text: String, &line: &usize| apply(&text, &Edit::SetExcluded { line, excluded: true });
            return lines.iter().try_fold(text.to_owned(), leave_out);
        }
        Edit::SetStarts { points } => return remedies::set_starts(text, points),
        Edit::SetLengthUnit { section, unit } => remedies::set_length_unit(&mut editor, *section, *unit)?,
    }
    Ok(editor.finish())
}

fn is_role(flag: Flag) -> bool {
    matches!(flag, Flag::Role(..))
}

fn role_flag(role: Role) -> Option<Flag> {
    (role != Role::Free).then_some(Flag::Role(role, [true; 2]))
}
