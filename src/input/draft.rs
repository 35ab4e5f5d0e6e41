//! What every reader fills in: names not yet resolved, precisions not yet applied, the source's own axes.

use std::collections::{BTreeSet, HashMap};

use super::names::{self, Names};
use super::precisions::{Assumption, Precisions};
use super::quantity::Precision;
use super::{centring, checks, earth, faces};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::earth::Vector;
use crate::limits;
use crate::network::units::{HALF_TURN, TURN, normalise};
use crate::network::{Correlation, Face, Kind, Network, Observation, Point, Role, System, Weighting};

#[derive(Clone, Debug)]
pub struct Entry {
    pub kind: Kind,
    pub names: Vec<String>,
    /// Arcseconds or metres; absent in a design.
    pub value: Option<f64>,
    pub precision: Option<Precision>,
    pub weighting: Weighting,
    pub held: bool,
    /// A quadrant bearing names its own side, whichever way the source counts its angles.
    pub by_quadrant: bool,
    pub geodetic: bool,
    /// Whether a direction begins a set even at the same station.
    pub starts_set: Option<bool>,
    pub face: Face,
    pub heights: [f64; 2],
    pub exponent: Option<f64>,
    pub excluded: bool,
    pub line: Option<usize>,
}

impl Entry {
    pub fn new(kind: Kind, names: Vec<String>, value: Option<f64>, line: Option<usize>) -> Self {
        let (precision, exponent) = (None, None);
        Self {
            kind,
            names,
            value,
            precision,
            weighting: Weighting::default(),
            held: false,
            by_quadrant: false,
            geodetic: false,
            starts_set: None,
            face: Face::First,
            heights: [0.0; 2],
            exponent,
            excluded: false,
            line,
        }
    }
}

#[derive(Default)]
pub struct Draft {
    /// Settings and points go straight in; `finish` adds the observations and turns the axes.
    pub network: Network,
    pub counterclockwise: bool,
    pub precisions: Precisions,
    /// In metres.
    pub centring: Option<f64>,
    pub earth: earth::Stated,
    pub entries: Vec<Entry>,
    pub correlations: Vec<(Correlation, Option<usize>)>,
    /// The text of each, with its line.
    pub equations: Vec<(String, Option<usize>)>,
    pub names: Names,
    pub faults: Vec<Diagnostic>,
}

impl Draft {
    pub fn fault(&mut self, fault: Diagnostic) {
        if self.faults.len() < limits::FAULTS {
            self.faults.push(fault);
        }
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        if self.network.warnings.len() < limits::FAULTS {
            self.network.warnings.push(warning);
        }
    }

    /// The point of this name, added if it is new.
    pub fn point(&mut self, name: &str, line: Option<usize>) -> &mut Point {
        let index = self.names.exact(name).unwrap_or_else(|| {
            self.names.insert(name, self.network.points.len());
            self.network.points.push(Point { name: name.to_owned(), line, ..Point::default() });
            self.network.points.len() - 1
        });
        &mut self.network.points[index]
    }

    pub fn check_point_count(count: usize) -> Result<()> {
        if count > limits::POINTS {
            return Err(Fault::TooManyPoints { limit: limits::POINTS }.into());
        }
        Ok(())
    }

    /// Correlations and standard deviations of consecutive entries from the upper band of their covariance
    /// matrix, in their own units. `entry` is given a row and a column.
    pub fn apply_covariance(
        &mut self,
        first: usize,
        band: usize,
        line: Option<usize>,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) {
        let size = self.entries.len() - first;
        let sigmas: Vec<f64> = (0..size).map(|row| entry(row, row).max(0.0).sqrt()).collect();
        for (row, &sigma) in sigmas.iter().enumerate() {
            self.entries[first + row].precision = Some(sigma.into());
            for (column, other) in sigmas.iter().enumerate().skip(row + 1).take(band) {
                let coefficient = entry(row, column) / (sigma * other);
                if coefficient != 0.0 && coefficient.is_finite() {
                    self.correlations.push((
                        Correlation { first: first + row, second: first + column, coefficient },
                        line,
                    ));
                }
            }
        }
    }

    pub fn finish(mut self) -> Result<Network> {
        if self.names.is_empty() {
            // Nothing is listed, so nothing can be misspelt: the observations name a free network's points.
            let entries = std::mem::take(&mut self.entries);
            for entry in &entries {
                entry.names.iter().for_each(|name| _ = self.point(name, entry.line));
            }
            self.entries = entries;
        }
        Self::check_point_count(self.network.points.len())?;
        self.settle_earth();
        let entries = std::mem::take(&mut self.entries);
        if self.network.system().has_grid() {
            let axes = self.network.axes;
            self.network
                .points
                .iter_mut()
                .for_each(|point| point.position = point.position.map(|xy| axes.to_north_east(xy)));
        }
        self.network.tolerances = self.precisions.tolerances();
        self.network.precision_lines = self.precisions.lines();
        let assumption = self.precisions.assumption(&entries);
        assumption.warnings.iter().for_each(|warning| self.warn(warning.clone()));
        let mut lookalikes = BTreeSet::new();
        let (mut sets, mut station) = (0, None);
        for (index, entry) in entries.iter().enumerate() {
            let found: Vec<Option<usize>> =
                entry.names.iter().map(|name| self.resolve(name, entry.line, &mut lookalikes)).collect();
            let Some(points) = found.into_iter().collect::<Option<Vec<usize>>>() else { continue };
            let mut observation =
                self.observation(entry, &points, self.length(&entries, index, &points), &assumption);
            if entry.kind == Kind::Direction {
                sets += usize::from(
                    station.replace(points[0]) != Some(points[0]) || entry.starts_set == Some(true),
                );
                (observation.set, observation.face) = (sets - 1, entry.face);
            }
            match checks::observation(&self.network, &observation, entry.value.is_some()) {
                Some(fault) => self.fault(fault.at(entry.line)),
                None => self.network.observations.push(observation),
            }
        }
        let second_faces = faces::reduce(&mut self.network.observations);
        let complete = self.faults.is_empty();
        for (pair, line) in std::mem::take(&mut self.correlations) {
            match checks::correlation(pair, complete.then_some(entries.len())) {
                Some(fault) => self.fault(fault.at(line)),
                None if complete && (entries[pair.first].held || entries[pair.second].held) => {
                    self.fault(Fault::HeldCorrelated.at(line));
                }
                None if complete => {
                    let sense = self.network.observations[pair.first].sense()
                        * self.network.observations[pair.second].sense();
                    self.network
                        .correlations
                        .push(Correlation { coefficient: pair.coefficient * sense, ..pair });
                }
                None => {}
            }
        }
        if entries.is_empty() && complete && !self.network.only_computes() {
            self.fault(Fault::NoObservations.into());
        }
        self.place_on_earth();
        self.add_constraints();
        checks::points(&self.network).into_iter().for_each(|fault| self.fault(fault));
        checks::functions(&self.network).into_iter().for_each(|fault| self.fault(fault));
        Failure::check(std::mem::take(&mut self.faults)).map_err(|failure| self.with_twins(failure))?;
        checks::repeats(&self.network).into_iter().for_each(|warning| self.warn(warning));
        settle_roles(&mut self.network.points);
        faces::settle_order(&mut self.network, &second_faces);
        self.centre_local_grid();
        Failure::check(std::mem::take(&mut self.faults))?;
        self.doubt_earth();
        if self.network.is_intersection() {
            // It gives no verdicts, so weights are all that its precisions need be.
            self.network.warnings.retain(|own| !matches!(own.fault(), Fault::NoPrecision { .. }));
        }
        self.centring.into_iter().for_each(|error| centring::add(&mut self.network, error));
        Ok(self.network)
    }

    /// An unlisted name that differs from a listed one only in case, spaces or dots is surely that one.
    fn with_twins(&self, failure: Failure) -> Failure {
        let listed: HashMap<String, &String> =
            self.network.points.iter().map(|point| (names::loosely(&point.name), &point.name)).collect();
        let mut named = BTreeSet::new();
        let twins = |fault: &Diagnostic| {
            let Fault::UnknownPoint { name, .. } = fault.fault() else { return None };
            let right = listed.get(&names::loosely(name)).filter(|_| named.insert(name.clone()))?;
            Some(names::twins(vec![right.to_string(), name.clone()]).at(fault.line))
        };
        let causes = failure.faults().iter().filter_map(twins).collect();
        failure.preceded_by(causes)
    }

    pub(super) fn resolve(
        &mut self,
        name: &str,
        line: Option<usize>,
        warned: &mut BTreeSet<usize>,
    ) -> Option<usize> {
        let found = self.names.find(name);
        match found {
            Some(point) if self.names.exact(name).is_none() && warned.insert(point) => {
                self.warn(
                    Fault::LookalikeName { name: name.to_string(), points: self.network.names([point]) }
                        .at(line),
                );
            }
            None if self.faults.len() < limits::FAULTS => {
                let nearest =
                    names::nearest(name, self.network.points.iter().map(|point| point.name.as_str()));
                self.fault(
                    Fault::UnknownPoint {
                        name: name.to_string(),
                        nearest: nearest.unwrap_or("").to_string(),
                    }
                    .at(line),
                );
            }
            _ => {}
        }
        found
    }

    /// The metres by which a part of a precision grows.
    fn length(&self, entries: &[Entry], index: usize, points: &[usize]) -> f64 {
        let (entry, network) = (&entries[index], &self.network);
        let between_points = || {
            let [from, to] = [points[0], points[points.len() - 1]].map(|point| {
                let own = &network.points[point];
                let [x, y] = own.position?;
                Some(match network.system() {
                    System::Geographic => network.globe().geocentric([x, y], 0.0),
                    System::Geocentric => Vector::new(x, y, own.height.unwrap_or(0.0)),
                    System::Flat | System::Grid | System::Local => Vector::new(x, y, 0.0),
                })
            });
            Some((to? - from?).norm())
        };
        let of_baseline = || {
            let first =
                index.checked_sub(entry.kind.axis().filter(|_| entry.kind.family() == Kind::VectorX)?)?;
            let parts = entries.get(first..first + 3)?.iter();
            let squares = parts.map(|part| Some(part.value.filter(|_| part.names == entry.names)?.powi(2)));
            squares.sum::<Option<f64>>().map(f64::sqrt)
        };
        match (entry.weighting.kilometres, entry.value) {
            (Some(kilometres), _) => kilometres * 1e3,
            (None, Some(value)) if entry.kind.is_length() && !network.design => value,
            _ if network.is_curved() && entry.kind.is_angular() => 0.0,
            _ if network.is_curved() => of_baseline().or_else(between_points).unwrap_or(0.0),
            _ => between_points().or_else(of_baseline).unwrap_or(0.0),
        }
    }

    fn observation(
        &self,
        entry: &Entry,
        points: &[usize],
        length: f64,
        assumption: &Assumption,
    ) -> Observation {
        let axes = self.network.axes;
        let kind = axes.swap_kind(entry.kind);
        let written = entry.value.unwrap_or(0.0);
        let second_face = kind == Kind::Zenith && written > HALF_TURN;
        let reversed =
            axes.reverses(kind) || (self.counterclockwise && kind.is_horizontal_angle()) || second_face;
        let value = if reversed && !entry.by_quadrant { 0.0 - written } else { written };
        let value = if kind.is_angular() && value.abs() <= TURN * 1.0001 { normalise(value) } else { value };

        let stated = self.precisions.stated(entry, length);
        let sigma = stated.unwrap_or_else(|| assumption.sigma(entry));
        let Entry { weighting, held, geodetic, heights, exponent, excluded, line, .. } = *entry;
        Observation {
            assumed: stated.is_none(),
            ruled_sigma: stated
                .filter(|_| entry.precision.is_none() && !self.network.precision_lines.is_empty()),
            weighting,
            held,
            geodetic,
            heights,
            exponent,
            excluded,
            reversed,
            line,
            ..Observation::new(kind, points, value, sigma)
        }
    }
}

/// `fixed` on a point holds the coordinates that it has; the others are still to be found.
fn settle_roles(points: &mut [Point]) {
    for point in points {
        if point.position.is_none() && point.position_role == Role::Fixed {
            point.position_role = Role::Free;
        }
        if point.height.is_none() && point.height_role == Role::Fixed {
            point.height_role = Role::Free;
        }
    }
}
