//! A network as text that reads back to the same network.

use std::collections::BTreeMap;

use crate::diagnostic::catalogue::name_of;
use crate::diagnostic::decimals::trimmed;
use crate::input::text::cells::quote;
use crate::input::text::directive::FORMAT;
use crate::input::text::keywords::{Flag, Section};
use crate::input::text::spelling::{aligned, angle, title_line};
use crate::network::units::{DEGREE, normalise};
use crate::network::{Axes, Kind, Network, Observation, Point, Role, Scale, Tolerances, Weighting};
use crate::sorting::Gathering;

fn length(metres: f64) -> String {
    trimmed(metres, 9)
}

fn significant(value: f64) -> String {
    trimmed(value, (11.0 - value.log10()).clamp(0.0, 18.0) as usize)
}

/// The precision which, once the row's `weighting` is applied to it, gives the observation's σ.
fn precision(observation: &Observation, weighting: Weighting) -> String {
    let sigma = observation.sigma / weighting.factor();
    match observation.kind.is_angular() {
        true => format!("{}\"", significant(sigma)),
        false => format!("{}mm", significant(sigma * 1e3)),
    }
}

/// The precision of each kind whose rows all have the same stated one.
fn common_precisions(network: &Network) -> BTreeMap<Kind, String> {
    let mut by_kind: BTreeMap<Kind, Option<String>> = BTreeMap::new();
    for observation in network.observations.iter().filter(|observation| !observation.held) {
        let own = (!observation.assumed).then(|| precision(observation, observation.weighting));
        by_kind
            .entry(observation.kind.family())
            .and_modify(|common| *common = common.take().filter(|c| Some(c) == own.as_ref()))
            .or_insert(own);
    }
    // Slope distances would take the precision of level ones for their own.
    if network.observations.iter().any(|slope| slope.kind == Kind::SlopeDistance && slope.assumed) {
        by_kind.remove(&Kind::Distance);
    }
    by_kind.into_iter().filter_map(|(kind, common)| Some((kind, common?))).gathered()
}

/// What follows a row's values: its length, its own precisions unless its kind has one, and its weight.
fn precision_cells(row: &[Observation], has_common: bool) -> Vec<String> {
    let Observation { weighting, held, assumed, .. } = row[0];
    let mut cells = Vec::new();
    cells.extend(weighting.kilometres.map(|kilometres| format!("{}km", significant(kilometres))));
    cells.extend(weighting.set_ups.map(|count| format!("{count}st")));
    if !(has_common || held || assumed) {
        let by_weight = Weighting { weight: weighting.weight, ..Weighting::default() };
        cells.extend(row.iter().map(|observation| precision(observation, by_weight)));
    }
    cells.extend(weighting.weight.map(|weight| format!("p={weight}")));
    cells.extend(held.then(|| Flag::Role(Role::Fixed, [true; 2]).name().into()));
    cells
}

fn tolerance_lines(tolerances: Tolerances) -> impl Iterator<Item = String> {
    let lines = [
        tolerances.levelling.map(|metres| format!("levelling {}mm", significant(metres * 1e3))),
        tolerances.set_up.map(|metres| format!("set-up {}mm", significant(metres * 1e3))),
        tolerances.angle.map(|seconds| format!("angle {}\"", significant(seconds))),
        tolerances.triangle.map(|seconds| format!("triangle {}\"", significant(seconds))),
        tolerances.relative.map(|part| format!("relative 1/{}", part.recip().round())),
    ];
    lines.into_iter().flatten().map(|line| format!("tolerance {line}"))
}

pub fn write(network: &Network) -> String {
    if let Some(typed) = &network.typed {
        return [settings(network), super::typed::text::lines(network, typed)].concat().join("\n") + "\n";
    }
    let network = &*network.off_plane();
    let common =
        if network.precision_lines.is_empty() { common_precisions(network) } else { BTreeMap::new() };
    let mut lines = [settings(network), network.precision_lines.clone()].concat();
    lines.extend(
        common.iter().map(|(&kind, sigma)| format!("sigma {} {sigma}", Section::of(kind).singular())),
    );
    lines.extend(tolerance_lines(network.tolerances));
    let mut table: Vec<Vec<String>> = Vec::new();
    let mut open = None;
    let mut add = |section: Section, cells: Vec<String>| {
        if let Some(finished) = open.replace(section).filter(|&earlier| earlier != section) {
            flush(&mut lines, finished, &mut table);
        }
        table.push(cells);
    };
    let by_height = |point: &&Point| {
        point.position.is_none()
            && point.position_role == Role::Free
            && (point.height.is_some() || point.height_role != Role::Free)
    };
    let only_heights = network.observations.iter().all(|observation| observation.kind.axes().start == 2);
    for point in &network.points {
        let section = if by_height(&point) || (only_heights && point.position.is_none()) {
            Section::Heights
        } else {
            Section::Points
        };
        point_rows(network, point, section).into_iter().for_each(|(section, cells)| add(section, cells));
    }
    let (mut last_direction, mut last_kind): (Option<&Observation>, Kind) = (None, Kind::Direction);
    for row in network.records() {
        let first = &row[0];
        if let Some(constraint) = &first.constraint {
            let comment = if first.excluded { "# " } else { "" };
            add(Section::Equations, vec![format!("{comment}{}", constraint.text.replace(['\r', '\n'], " "))]);
            continue;
        }
        let mut cells: Vec<String> =
            first.points().iter().map(|&point| quote(&network.points[point].name)).collect();
        cells.extend(row.iter().map(|observation| match observation.value * observation.sense() {
            _ if network.design => "?".into(),
            _ if observation.place.is_some() => observed_place(network, observation),
            value if observation.kind.is_angular() => angle(normalise(value)),
            value => length(value),
        }));
        let is_ruled = row.iter().all(|own| own.ruled_sigma == Some(own.sigma));
        cells.extend(precision_cells(row, is_ruled || common.contains_key(&first.kind.family())));
        for (key, height) in ["hi", "ht"]
            .into_iter()
            .zip(first.heights)
            .filter(|&(_, height)| height != 0.0 && first.kind.is_spatial())
        {
            cells.push(format!("{key}={}", length(height)));
        }
        cells.extend(first.geodetic.then(|| Flag::Geodetic.name().into()));
        cells.extend(first.exponent.map(|n| format!("n={n}")));
        cells.extend(first.excluded.then(|| Flag::Off.name().into()));
        let interrupted = std::mem::replace(&mut last_kind, first.kind) != Kind::Direction;
        if first.kind == Kind::Direction
            && let Some(last) = last_direction.replace(first).filter(|last| last.ends[0] == first.ends[0])
        {
            let flag =
                if last.set == first.set { interrupted.then_some(Flag::SameSet) } else { Some(Flag::NewSet) };
            cells.extend(flag.map(|flag| flag.name().into()));
        }
        add(Section::of(first.kind), cells);
    }
    for (point, height) in network.points.iter().zip(&network.earth.geoid) {
        height.iter().for_each(|&height| add(Section::Geoid, vec![quote(&point.name), length(height)]));
    }
    for pair in &network.correlations {
        let sense = network.observations[pair.first].sense() * network.observations[pair.second].sense();
        add(
            Section::Correlations,
            vec![
                (pair.first + 1).to_string(),
                (pair.second + 1).to_string(),
                (pair.coefficient * sense).to_string(),
            ],
        );
    }
    for function in &network.functions {
        add(
            Section::Functions,
            vec![format!("{} = {}", function.name, function.expression).replace(['\r', '\n'], " ")],
        );
    }
    if let Some(section) = open {
        flush(&mut lines, section, &mut table);
    }
    lines.join("\n") + "\n"
}

/// The latitude or the longitude that so many metres from its place come to.
fn observed_place(network: &Network, observation: &Observation) -> String {
    let (place, axis) =
        (observation.place.unwrap_or_default(), usize::from(observation.kind == Kind::CoordinateY));
    angle(network.globe().reached(place, 90.0 * axis as f64, observation.value)[axis] * DEGREE)
}

/// Those that put it on the Earth.
pub(super) fn earth_lines(network: &Network) -> Vec<String> {
    let (earth, is_curved) = (&network.earth, network.is_curved());
    let has = |kind: Kind| is_curved && network.observations.iter().any(|own| own.kind == kind);
    let lines = [
        network.ellipsoid.as_ref().map(|ellipsoid| format!("ellipsoid {}", ellipsoid.name)),
        earth.projection.map(|projection| format!("projection {}", projection.name())),
        earth.is_geocentric.then(|| "coordinates geocentric".into()),
        has(Kind::Zenith).then(|| format!("refraction {}", earth.refraction)),
        (has(Kind::Distance) && !network.is_intersection())
            .then(|| format!("distances {}", name_of(earth.distances))),
    ];
    lines.into_iter().flatten().collect()
}

fn settings(network: &Network) -> Vec<String> {
    let lines = [
        Some(format!("format {FORMAT}")),
        (!network.title.trim().is_empty()).then(|| title_line(&network.title)),
    ];
    let estimated = network.estimated.iter().map(|parameter| format!("estimate {}", parameter.name()));
    let others = [
        (network.axes != Axes::default()).then(|| format!("axes {}", network.axes.name())),
        network.is_counterclockwise().then(|| "rotation counterclockwise".into()),
        (network.scale == Scale::APriori).then(|| "scale a-priori".into()),
        network.confidence.map(|level| format!("confidence {level}")),
        network.shared_directions.then(|| "correlation shared-directions".into()),
        network.design.then(|| "design".into()),
    ];
    lines
        .into_iter()
        .flatten()
        .chain(earth_lines(network))
        .chain(estimated)
        .chain(others.into_iter().flatten())
        .collect()
}

fn point_rows(network: &Network, point: &Point, section: Section) -> Vec<(Section, Vec<String>)> {
    let word = |role: Role, parts: [bool; 2]| {
        (role != Role::Free).then(|| Flag::Role(role, parts).name().to_owned())
    };
    let row = |values: Vec<String>, flags: [Option<String>; 2]| {
        [vec![quote(&point.name)], values, flags.into_iter().flatten().collect()].concat()
    };
    let mut height: Vec<String> = point.height.map(length).into_iter().collect();
    let in_heights = (Section::Heights, row(height.clone(), [word(point.height_role, [true; 2]), None]));
    let position: Vec<String> = match point.position {
        _ if section == Section::Heights => return vec![in_heights],
        Some(place) if network.earth.is_geocentric => {
            let at = network.globe().geocentric(place, point.height.unwrap_or(0.0));
            // The way there and back leaves nanometres.
            height = vec![trimmed(at.z, 6)];
            vec![trimmed(at.x, 6), trimmed(at.y, 6)]
        }
        Some(place) if network.is_in_degrees() => place.map(|degrees| angle(degrees * DEGREE)).to_vec(),
        Some(position) => network.axes.to_source(position).map(length).to_vec(),
        None if height.is_empty() => Vec::new(),
        None => {
            return vec![
                (section, row(Vec::new(), [word(point.position_role, [true, false]), None])),
                in_heights,
            ];
        }
    };
    let flags = match point.position_role == point.height_role
        || (point.position_role == Role::Fixed && height.is_empty() && point.height_role == Role::Free)
    {
        true => [word(point.position_role, [true; 2]), None],
        false => [word(point.position_role, [true, false]), word(point.height_role, [false, true])],
    };
    vec![(section, row([position, height].concat(), flags))]
}

fn flush(lines: &mut Vec<String>, section: Section, table: &mut Vec<Vec<String>>) {
    lines.extend([String::new(), format!("[{}]", section.name())]);
    lines.extend(aligned(section, &std::mem::take(table)));
}
