//! From the sorted fields of a row to points and observations.

use super::cells::Cell;
use super::fields::{self, Fields, Style, shape_fault};
use super::keywords::{Flag, Section};
use crate::diagnostic::{Diagnostic, Fault};
use crate::input::draft::{Draft, Entry};
use crate::input::{angle, number, quantity};
use crate::network::units::{DEGREE, HALF_TURN, LengthUnit};
use crate::network::{Face, Kind, Role, Weighting};

/// A row that has been read, and can be added to a draft without further fault of its own.
#[derive(Default)]
pub struct Row {
    values: Vec<Option<f64>>,
    entries: Vec<Entry>,
    covariances: Option<Vec<f64>>,
    roles: [Option<Role>; 2],
    warnings: Vec<Diagnostic>,
}

pub fn read(section: Section, fields: &Fields, style: Style, line: usize) -> Result<Row, Diagnostic> {
    let mut row = Row::default();
    if fields.names.len() != section.name_count() || fields.names.iter().any(|name| name.text.is_empty()) {
        return Err(shape_fault(section));
    }
    let mut axes = Vec::new();
    for (place, Cell { text, .. }) in fields.values.iter().enumerate() {
        let geographic = style.has_places(section) && fields.values.len() > 1 && place < 2;
        row.values.push(match text.as_ref() {
            "?" => None,
            _ if section.is_angular() || geographic => {
                let angle =
                    fields::read_angle(section, text, style.bare).map_err(|fault| fault.about(text))?;
                row.warnings
                    .extend(angle.carried.then(|| Fault::CarriedSixty { value: text.to_string() }.into()));
                if angle.axis.is_some() && !geographic {
                    return Err(angle::AngleFault::Unreadable.about(text));
                }
                axes.extend(geographic.then_some(angle.axis));
                Some(if geographic { angle.arcseconds / DEGREE } else { angle.arcseconds })
            }
            _ => Some(
                quantity::length_in(text, style.length_unit)
                    .ok_or_else(|| Fault::BadNumber { value: text.to_string() })?,
            ),
        });
    }
    match axes[..] {
        [Some(first), Some(second)] if first == second => {
            return Err(Fault::RowShape { shape: "geographic" }.into());
        }
        [Some(1), _] | [_, Some(0)] => row.values.swap(0, 1),
        _ => {}
    }
    let names: Vec<String> = fields.names.iter().map(|name| name.text.to_string()).collect();
    let mut template = Entry::new(section.kind().unwrap_or(Kind::CoordinateX), names, None, Some(line));
    template.by_quadrant = section == Section::Azimuths
        && fields.values.iter().any(|value| angle::is_quadrant_bearing(&value.text));
    if let Some(route) = &fields.kilometres {
        template.weighting = read_route(section, route)?;
    }
    for Cell { text, .. } in &fields.flags {
        let is_allowed = |flag: &Flag| {
            section.kind().is_some() || (matches!(flag, Flag::Role(..)) && section.lists_points())
        };
        match Flag::parse(text).filter(is_allowed) {
            Some(Flag::Role(role, parts)) if section.lists_points() => {
                (0..2).filter(|&part| parts[part]).for_each(|part| row.roles[part] = Some(role))
            }
            Some(Flag::Role(Role::Fixed, [true, true])) => template.held = true,
            Some(Flag::Weight(Some(weight))) => template.weighting.weight = Some(weight),
            Some(Flag::Off) => template.excluded = true,
            Some(flag @ (Flag::NewSet | Flag::SameSet)) if section == Section::Directions => {
                template.starts_set = Some(flag == Flag::NewSet)
            }
            Some(Flag::Geodetic) if section == Section::Azimuths => template.geodetic = true,
            Some(Flag::SecondFace) if section == Section::Directions => template.face = Face::Second,
            Some(Flag::Collimation(Some(collimation)))
                if section == Section::Directions && collimation.abs() < HALF_TURN =>
            {
                template.face = Face::Both { collimation }
            }
            Some(Flag::Exponent(Some(n))) => template.exponent = Some(n),
            Some(Flag::Height(end, Some(height))) if template.kind.is_spatial() => {
                let is_bare = number::split_unit(text).1.is_empty();
                template.heights[end] = if is_bare { height * style.length_unit.metres() } else { height }
            }
            _ => return Err(Fault::MisplacedWord { value: text.to_string() }.into()),
        }
    }
    let kinds: &[Kind] = match (section, row.values.len()) {
        (Section::Points, 0 | 2 | 3) | (Section::Heights, 0 | 1) | (Section::Geoid, 1)
            if fields.precisions.is_empty() =>
        {
            return Ok(row);
        }
        (Section::Vectors, 3) => &Kind::VECTOR,
        (Section::Vectors, 0 | 1) if row.values.iter().all(Option::is_none) => &Kind::VECTOR,
        (Section::Coordinates, 1) => &Kind::COORDINATE[2..],
        (Section::Coordinates, count @ (2 | 3)) => &Kind::COORDINATE[..count],
        (
            Section::Points | Section::Heights | Section::Vectors | Section::Coordinates | Section::Geoid,
            _,
        )
        | (_, 2..) => {
            return Err(shape_fault(section));
        }
        _ => &[template.kind],
    };
    let mut precisions = Vec::new();
    match fields.precisions.as_slice() {
        six @ [_, _, _, _, _, _] if section == Section::Vectors => {
            row.covariances = Some(covariances(six, style.length_unit, &mut row.warnings)?)
        }
        written if written.len() <= 1 || written.len() == kinds.len() => {
            for Cell { text, .. } in written {
                precisions.push(quantity::precision_in(
                    text,
                    section.is_angular(),
                    style.bare,
                    style.length_unit,
                )?);
                let is_bare = number::split_unit(text).1.is_empty() && !text.contains(['/', ':']);
                if is_bare && !section.is_angular() && style.length_unit == LengthUnit::Metres {
                    row.warnings.push(Fault::PrecisionInMetres { value: text.to_string() }.into());
                }
            }
        }
        _ => return Err(shape_fault(section)),
    }
    let entry = |(place, (&kind, template)): (usize, (&Kind, Entry))| {
        let precision = precisions.get(place).or(precisions.first()).copied();
        Entry { kind, value: row.values.get(place).copied().flatten(), precision, ..template }
    };
    row.entries =
        kinds.iter().zip(std::iter::repeat_n(template, kinds.len())).enumerate().map(entry).collect();
    Ok(row)
}

fn read_route(section: Section, route: &Cell) -> Result<Weighting, Diagnostic> {
    let mut weighting = Weighting::default();
    for Cell { text, .. } in fields::route_items(route) {
        let earlier = match quantity::set_ups(&text) {
            Some(count) => weighting.set_ups.replace(count),
            None => {
                let metres = quantity::length(&text).filter(|&metres| metres > 0.0);
                weighting.kilometres.replace(metres.ok_or(Fault::DistanceNotPositive)? / 1e3)
            }
        };
        if earlier.is_some() {
            return Err(shape_fault(section));
        }
    }
    Ok(weighting)
}

/// xx xy xz yy yz zz, in squares of the `bare` unit unless the last has its own.
fn covariances(
    cells: &[Cell],
    bare: LengthUnit,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<f64>, Diagnostic> {
    let unit = number::split_unit(&cells[5].text).1;
    let read = |cell: &Cell| {
        let (digits, own) = number::split_unit(&cell.text);
        let size =
            if unit.is_empty() { Some(bare.metres().powi(2)) } else { quantity::square_metres_in(unit) };
        let value = number::parse(digits).zip(size).filter(|_| own.is_empty() || own == unit);
        value
            .map(|(value, size)| value * size)
            .ok_or_else(|| Diagnostic::from(Fault::BadNumber { value: cell.text.to_string() }))
    };
    let values: Vec<f64> = cells.iter().map(read).collect::<Result<_, _>>()?;
    warnings.extend(
        (unit.is_empty() && bare == LengthUnit::Metres && values[0] > 0.1)
            .then(|| Fault::CovarianceInMetres.into()),
    );
    Ok(values)
}

impl Row {
    pub fn add_to(self, draft: &mut Draft, section: Section, name: &str, line: usize) {
        self.warnings.into_iter().for_each(|warning| draft.warn(warning.at(line)));
        if section == Section::Geoid {
            draft.earth.geoid.extend(self.values[0].map(|height| (name.to_owned(), height, Some(line))));
            return;
        }
        if section.lists_points() {
            let point = draft.point(name, Some(line));
            let (plan, height) =
                self.values.split_at(if section == Section::Points { self.values.len().min(2) } else { 0 });
            if let &[Some(x), Some(y)] = plan {
                point.position = Some([x, y]);
            }
            let height = height.first().copied().flatten();
            point.height = height.or(point.height);
            if section == Section::Points {
                point.position_role = self.roles[0].unwrap_or_default();
            }
            if section == Section::Heights || height.is_some() || self.roles[1] == Some(Role::Datum) {
                point.height_role = self.roles[1].unwrap_or(point.height_role);
            }
            return;
        }
        let first = draft.entries.len();
        draft.entries.extend(self.entries);
        if let Some(upper) = self.covariances {
            draft.apply_covariance(first, 2, Some(line), |row, column| upper[[0, 2, 3][row] + column]);
        }
    }
}
