//! What every reader fills in: names not yet resolved, precisions not yet applied, the source's own axes.

use std::collections::{BTreeSet, HashMap};

use super::names::{self, Names};
use super::precisions::{Assumption, Precisions};
use super::quantity::Precision;
use super::{centring, checks, faces};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::limits;
use crate::network::units::{HALF_TURN, TURN, normalise};
use crate::network::{Correlation, Face, Kind, Network, Observation, Point, Role, Weighting};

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
        let entries = std::mem::take(&mut self.entries);
        if self.names.is_empty() {
            // Nothing is listed, so nothing can be misspelt: the observations name a free network's points.
            for entry in &entries {
                entry.names.iter().for_each(|name| _ = self.point(name, entry.line));
            }
        }
        Self::check_point_count(self.network.points.len())?;
        if self.network.ellipsoid.is_none() {
            let axes = self.network.axes;
            self.network
                .points
                .iter_mut()
                .for_each(|point| point.position = point.position.map(|xy| axes.to_north_east(xy)));
        }
        self.network.tolerances = self.precisions.tolerances();
        let assumption = self.precisions.assumption(&entries);
        // An intersection on the ellipsoid gives no verdicts.
        if self.network.ellipsoid.is_none() {
            assumption.warnings.iter().for_each(|warning| self.warn(warning.clone()));
        } else {
            let partly = assumption
                .warnings
                .iter()
                .filter(|warning| matches!(warning.fault(), Fault::DefaultPrecision { .. }));
            partly.for_each(|warning| self.warn(warning.clone()));
        }
        let mut lookalikes = BTreeSet::new();
        let (mut sets, mut station) = (0, None);
        for entry in &entries {
            let found: Vec<Option<usize>> =
                entry.names.iter().map(|name| self.resolve(name, entry.line, &mut lookalikes)).collect();
            let Some(points) = found.into_iter().collect::<Option<Vec<usize>>>() else { continue };
            let mut observation = self.observation(entry, &points, &assumption);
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
        if entries.is_empty() && complete {
            self.fault(Fault::NoObservations.into());
        }
        self.add_constraints();
        checks::points(&self.network).into_iter().for_each(|fault| self.fault(fault));
        checks::functions(&self.network).into_iter().for_each(|fault| self.fault(fault));
        Failure::check(std::mem::take(&mut self.faults)).map_err(|failure| self.with_twins(failure))?;
        checks::repeats(&self.network).into_iter().for_each(|warning| self.warn(warning));
        settle_roles(&mut self.network.points);
        faces::settle_order(&mut self.network, &second_faces);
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

    fn resolve(&mut self, name: &str, line: Option<usize>, warned: &mut BTreeSet<usize>) -> Option<usize> {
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

    fn observation(&self, entry: &Entry, points: &[usize], assumption: &Assumption) -> Observation {
        let axes = self.network.axes;
        let kind = axes.swap_kind(entry.kind);
        let written = entry.value.unwrap_or(0.0);
        let second_face = kind == Kind::Zenith && written > HALF_TURN;
        let reversed =
            axes.reverses(kind) || (self.counterclockwise && kind.is_horizontal_angle()) || second_face;
        let value = if reversed && !entry.by_quadrant { 0.0 - written } else { written };
        let value = if kind.is_angular() && value.abs() <= TURN * 1.0001 { normalise(value) } else { value };

        let between_points = || {
            let [from, to] =
                [points[0], points[points.len() - 1]].map(|point| self.network.points[point].position);
            from.zip(to).map_or(0.0, |(from, to)| (to[0] - from[0]).hypot(to[1] - from[1]))
        };
        let length = match entry.weighting.kilometres {
            Some(kilometres) => kilometres * 1e3,
            None if kind.is_length() && entry.value.is_some() && !self.network.design => value,
            None => between_points(),
        };
        let stated = self.precisions.stated(entry, length);
        let sigma = stated.unwrap_or_else(|| assumption.sigma(entry));
        let Entry { weighting, held, heights, exponent, excluded, line, .. } = *entry;
        Observation {
            assumed: stated.is_none(),
            weighting,
            held,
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
