//! Reads `gama-local` XML. A decimal angle is in gons with its deviation in cc, a `d-m-s` one has its
//! deviation in arcseconds, and lengths are metres with deviations in millimetres.

mod attributes;
mod differences;

use std::collections::HashSet;

use roxmltree::Node;

pub use self::differences::differences;
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::earth::Globe;
use crate::ellipsoid::figures;
use crate::input::angle::{self, BareAngle};
use crate::input::draft::{Draft, Entry};
use crate::input::{number, xml};
use crate::limits;
use crate::network::units::{CC, DEGREE, GON};
use crate::network::{Axes, Distances, Ellipsoid, Kind, Network, Projection, Role, Scale};

type Read<T> = std::result::Result<T, Diagnostic>;

struct Reader {
    draft: Draft,
    line_starts: Vec<usize>,
    /// `sigma-apr`, in millimetres per √km for levelling.
    unit_error: f64,
    /// For each point, whether `fix` or `adj` has named its position, and its height.
    declared: Vec<[bool; 2]>,
    /// For each entry, its deviation's unit in arcseconds or metres.
    units: Vec<f64>,
    /// The Earth that the parameters name, with their line.
    sphere: Option<(Option<Ellipsoid>, Option<usize>)>,
}

pub fn read(text: &str) -> Result<Network> {
    let document = xml::parse(text)?;
    let network =
        document.root_element().children().find(|node| node.has_tag_name("network")).ok_or(Fault::NotGama)?;
    let skipped = text.len() - document.input_text().len();
    let line_starts =
        crate::input::text::cells::lines(text).map(|(start, _)| start.saturating_sub(skipped)).collect();
    let mut reader = Reader {
        draft: Draft::default(),
        line_starts,
        unit_error: 10.0,
        declared: Vec::new(),
        units: Vec::new(),
        sphere: None,
    };
    reader.visit(network, Reader::settings);
    for section in elements(network).filter(|node| node.has_tag_name("points-observations")) {
        elements(section).for_each(|node| reader.visit(node, Reader::item));
        Draft::check_point_count(reader.declared.len())?;
    }
    reader.say_unread_attributes(document.root_element());
    reader.leave_out_undeclared();
    reader.curve();
    let counterclockwise = reader.draft.counterclockwise;
    let mut network = reader.draft.finish()?;
    let differences = differences(&network, counterclockwise);
    network.warnings.extend(differences.into_iter().map(Diagnostic::from));
    Ok(network)
}

fn elements<'a, 'input>(node: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(Node::is_element)
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attribute(name).map(str::trim).filter(|value| !value.is_empty())
}

fn required<'a>(node: Node<'a, '_>, name: &str) -> Read<&'a str> {
    attribute(node, name).ok_or_else(|| {
        Diagnostic::from(Fault::MissingAttribute {
            name: name.to_string(),
            element: node.tag_name().name().to_string(),
        })
    })
}

fn to_number(text: &str) -> Read<f64> {
    number::parse(text).ok_or_else(|| Diagnostic::from(Fault::BadNumber { value: text.to_string() }))
}

fn optional(node: Node, name: &str) -> Read<Option<f64>> {
    attribute(node, name).map(to_number).transpose()
}

fn choice(node: Node, name: &str, [first, second]: [&str; 2]) -> Read<bool> {
    match attribute(node, name) {
        Some(value) if value != first && value != second => {
            Err(Fault::BadSetting { value: value.to_string(), expected: format!("{first}, {second}") }.into())
        }
        value => Ok(value == Some(second)),
    }
}

/// That of Gauss's mean radius at the latitude. Like Gama, it takes an unknown ellipsoid for WGS 84.
fn sphere(parameters: Node) -> Read<Option<Ellipsoid>> {
    let named =
        attribute(parameters, "ellipsoid").and_then(figures::named).or_else(|| figures::named("WGS 84"));
    let Some((written, named)) = attribute(parameters, "latitude").zip(named.as_ref()) else {
        return Ok(named);
    };
    let arcseconds = match number::parse(written) {
        Some(gons) => gons * GON,
        None => angle::parse(written, BareAngle::Degrees).map_err(|fault| fault.about(written))?.arcseconds,
    };
    let [m, n] = Globe::new(named.a, named.inverse_flattening).radii(arcseconds / DEGREE);
    Ok(figures::custom((m * n).sqrt().round(), 0.0))
}

fn unknown(node: Node) -> Diagnostic {
    Diagnostic::from(Fault::UnknownElement { name: node.tag_name().name().to_string() })
}

fn text_of(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|part| part.text()).collect::<Vec<&str>>().join(" ")
}

impl Reader {
    fn line(&self, node: Node) -> Option<usize> {
        Some(self.line_starts.partition_point(|&start| start <= node.range().start))
    }

    fn visit(&mut self, node: Node, read: fn(&mut Self, Node) -> Read<()>) {
        if let Err(fault) = read(self, node) {
            self.draft.fault(fault.at(self.line(node)));
        }
    }

    /// Gama allows for no refraction, and its horizontal distances are those of the coordinates.
    fn curve(&mut self) {
        let Some((ellipsoid, line)) = self.sphere.take() else { return };
        let draft = &mut self.draft;
        if draft.entries.iter().any(|entry| entry.kind == Kind::VectorX) {
            return draft.warn(Fault::GamaStaysFlat.at(line));
        }
        (draft.network.ellipsoid, draft.network.earth.projection) = (ellipsoid, Some(Projection::Local));
        (draft.earth.refraction, draft.earth.distances) = (Some(0.0), Some(Distances::Grid));
        draft.warn(Fault::GamaEllipsoid.at(line));
    }

    /// Each once, for a program that wrote one has written it on every line.
    fn say_unread_attributes(&mut self, root: Node) {
        let mut said = HashSet::new();
        for node in root.descendants().filter(Node::is_element) {
            for fault in attributes::unread(node) {
                let warning = fault.at(self.line(node));
                if said.len() < limits::FAULTS && said.insert(warning.args.clone()) {
                    self.draft.warn(warning);
                }
            }
        }
    }

    fn settings(&mut self, network: Node) -> Read<()> {
        if let Some(axes) = attribute(network, "axes-xy") {
            self.draft.network.axes =
                Axes::parse(axes).ok_or_else(|| Fault::BadAxes { value: axes.to_string() })?;
        }
        self.draft.counterclockwise = choice(network, "angles", ["left-handed", "right-handed"])?;
        elements(network).for_each(|node| self.visit(node, Self::section));
        Ok(())
    }

    fn section(&mut self, node: Node) -> Read<()> {
        let network = &mut self.draft.network;
        match node.tag_name().name() {
            "description" => {
                network.title = text_of(node)
                    .lines()
                    .map(str::trim)
                    .find(|line| !line.is_empty())
                    .unwrap_or("")
                    .to_owned()
            }
            "parameters" => {
                self.unit_error = optional(node, "sigma-apr")?.unwrap_or(self.unit_error);
                network.confidence = optional(node, "conf-pr")?
                    .filter(|level| crate::accuracy::statistics::CONFIDENCE.contains(level));
                if choice(node, "sigma-act", ["aposteriori", "apriori"])? {
                    network.scale = Scale::APriori;
                }
                if ["latitude", "ellipsoid"].into_iter().any(|name| attribute(node, name).is_some()) {
                    self.sphere = Some((sphere(node)?, self.line(node)));
                }
            }
            "points-observations" => {}
            _ => return Err(unknown(node)),
        }
        Ok(())
    }

    fn item(&mut self, node: Node) -> Read<()> {
        if node.has_tag_name("point") {
            return self.point(node, false);
        }
        if !["obs", "height-differences", "coordinates", "vectors"].contains(&node.tag_name().name()) {
            return Err(unknown(node));
        }
        let (first, faults) = (self.draft.entries.len(), self.draft.faults.len());
        elements(node)
            .filter(|child| !child.has_tag_name("cov-mat"))
            .for_each(|child| self.visit(child, Self::observation));
        if let Some(direction) =
            self.draft.entries[first..].iter_mut().find(|entry| entry.kind == Kind::Direction)
        {
            direction.starts_set = Some(true);
        }
        if let Some(matrix) = elements(node)
            .find(|child| child.has_tag_name("cov-mat"))
            .filter(|_| self.draft.faults.len() == faults)
            && let Err(fault) = self.covariance(matrix, first)
        {
            self.draft.fault(fault.at(self.line(matrix)));
        }
        Ok(())
    }

    /// Coordinates that are observations also start a point that has no others.
    fn point(&mut self, node: Node, observed: bool) -> Read<()> {
        let (name, line) = (required(node, "id")?, self.line(node));
        let (x, y, z) = (optional(node, "x")?, optional(node, "y")?, optional(node, "z")?);
        if x.is_some() != y.is_some() {
            return Err(Fault::IncompletePoint { name: name.to_string() }.into());
        }
        self.draft.point(name, line);
        let index = self.draft.names.exact(name).unwrap_or_default();
        self.declared.resize(self.draft.network.points.len(), [false; 2]);
        let point = &mut self.draft.network.points[index];
        let position = x.zip(y).map(<[f64; 2]>::from);
        point.position = if observed { point.position.or(position) } else { position.or(point.position) };
        point.height = if observed { point.height.or(z) } else { z.or(point.height) };
        for (key, letters) in ["adj", "fix"].into_iter().filter_map(|key| Some((key, attribute(node, key)?)))
        {
            if !["xy", "z", "xyz"].contains(&letters.to_lowercase().as_str()) {
                return Err(
                    Fault::BadSetting { value: letters.to_string(), expected: "xy, z, xyz".into() }.into()
                );
            }
            for (part, (role, letter)) in
                [(&mut point.position_role, 'x'), (&mut point.height_role, 'z')].into_iter().enumerate()
            {
                let upper = letters.contains(letter.to_ascii_uppercase());
                if upper || letters.contains(letter) {
                    *role = if key == "fix" {
                        Role::Fixed
                    } else if upper {
                        Role::Datum
                    } else {
                        Role::Free
                    };
                    self.declared[index][part] = true;
                }
            }
        }
        let values =
            Kind::COORDINATE.into_iter().zip([x, y, z]).filter(|(_, value)| observed && value.is_some());
        values.for_each(|(kind, value)| self.add(Entry::new(kind, vec![name.to_owned()], value, line), 1e-3));
        Ok(())
    }

    fn add(&mut self, entry: Entry, unit: f64) {
        self.draft.entries.push(entry);
        self.units.push(unit);
    }

    fn observation(&mut self, node: Node) -> Read<()> {
        let cluster = node.parent_element().unwrap_or(node);
        let (kind, default) = match node.tag_name().name() {
            "point" if cluster.has_tag_name("coordinates") => return self.point(node, true),
            "direction" => (Kind::Direction, "direction-stdev"),
            "angle" => (Kind::Angle, "angle-stdev"),
            "azimuth" => (Kind::Azimuth, "azimuth-stdev"),
            "z-angle" => (Kind::Zenith, "zenith-angle-stdev"),
            "distance" => (Kind::Distance, "distance-stdev"),
            "s-distance" => (Kind::SlopeDistance, "distance-stdev"),
            "dh" => (Kind::Levelling, ""),
            "vec" => (Kind::VectorX, ""),
            _ => return Err(unknown(node)),
        };
        let mut names = vec![
            attribute(cluster, "from")
                .filter(|_| attribute(node, "from").is_none())
                .map_or_else(|| required(node, "from"), Ok)?
                .to_owned(),
        ];
        if kind == Kind::Angle {
            for (key, older) in [("bs", "to"), ("fs", "rs")] {
                names.push(
                    required(node, key).or_else(|fault| attribute(node, older).ok_or(fault))?.to_owned(),
                );
            }
        } else {
            names.push(required(node, "to")?.to_owned());
        }
        let line = self.line(node);
        if kind == Kind::VectorX {
            for (kind, key) in Kind::VECTOR.into_iter().zip(["dx", "dy", "dz"]) {
                self.add(Entry::new(kind, names.clone(), Some(to_number(required(node, key)?)?), line), 1e-3);
            }
            return Ok(());
        }
        let written = required(node, "val")?;
        let (value, unit) = match number::parse(written) {
            Some(gons) if kind.is_angular() => (gons * GON, CC),
            None if kind.is_angular() => (
                angle::parse(written, BareAngle::Degrees).map_err(|fault| fault.about(written))?.arcseconds,
                1.0,
            ),
            _ => (to_number(written)?, 1e-3),
        };
        // Gama takes any number of turns.
        let value = if kind.is_angular() { crate::network::units::normalise(value) } else { value };
        let defaults = cluster.parent_element().and_then(|section| attribute(section, default));
        let deviation = match (optional(node, "stdev")?, defaults) {
            (Some(own), _) => Some(own),
            (None, Some(terms)) => {
                let terms: Vec<f64> = terms.split_whitespace().map(to_number).collect::<Read<_>>()?;
                let term = |place: usize, absent: f64| terms.get(place).copied().unwrap_or(absent);
                Some(
                    term(0, 0.0)
                        + if kind.is_length() {
                            term(1, 0.0) * (value / 1e3).powf(term(2, 1.0))
                        } else {
                            0.0
                        },
                )
            }
            (None, None) => optional(node, "dist")?.map(|kilometres| self.unit_error * kilometres.sqrt()),
        };
        let mut entry = Entry {
            precision: deviation.map(|deviation| (deviation * unit).into()),
            ..Entry::new(kind, names, Some(value), line)
        };
        if kind.is_spatial() {
            entry.heights = [
                optional(node, "from_dh")?.or(optional(cluster, "from_dh")?).unwrap_or(0.0),
                optional(node, "to_dh")?.unwrap_or(0.0),
            ];
        }
        self.add(entry, unit);
        Ok(())
    }

    fn covariance(&mut self, node: Node, first: usize) -> Read<()> {
        let size = self.draft.entries.len() - first;
        let band = (to_number(required(node, "band")?)?.max(0.0) as usize).min(size.saturating_sub(1));
        let values: Vec<f64> = text_of(node).split_whitespace().map(to_number).collect::<Read<_>>()?;
        let mut starts = vec![0];
        (0..size).for_each(|row| starts.push(starts[row] + (size - row).min(band + 1)));
        if to_number(required(node, "dim")?)? != size as f64 || values.len() != starts[size] {
            return Err(
                Fault::CovarianceSize { count: size, expected: starts[size], found: values.len() }.into()
            );
        }
        let (units, line) = (&self.units[first..], self.line(node));
        self.draft.apply_covariance(first, band, line, |row, column| {
            values[starts[row] + column - row] * units[row] * units[column]
        });
        Ok(())
    }

    /// Gama uses an observation only if `fix` or `adj` names the coordinates of its points. Here it stays
    /// in the network, left out and with a warning.
    fn leave_out_undeclared(&mut self) {
        for index in 0..self.draft.entries.len() {
            let Entry { kind, names, line, .. } = self.draft.entries[index].clone();
            for name in names {
                self.draft.point(&name, line);
                self.declared.resize(self.draft.network.points.len(), [false; 2]);
                let point = self.draft.names.exact(&name).unwrap_or_default();
                let data = &mut self.draft.network.points[point];
                if kind == Kind::Zenith && !self.declared[point][0] && data.position.is_some() {
                    // Trigonometric levelling: the position only gives the length of the sight.
                    data.position_role = Role::Fixed;
                } else if !self.declared[point][kind.axes().start / 2] {
                    self.draft.entries[index].excluded = true;
                }
                if kind.axes().end == 3 && !self.declared[point][1] {
                    self.draft.entries[index].excluded = true;
                }
                if self.draft.entries[index].excluded {
                    self.draft.warn(Fault::UndeclaredPoint { points: vec![name] }.at(line));
                    break;
                }
            }
        }
        for name in self
            .draft
            .entries
            .iter()
            .filter(|entry| entry.excluded)
            .flat_map(|entry| entry.names.clone())
            .collect::<Vec<String>>()
        {
            self.draft.point(&name, None);
        }
    }
}
