//! Writes `gama-local` XML. Observations that are correlated, or that share an orientation, share an element.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;

use super::markup::escape;
use crate::diagnostic::decimals::trimmed;
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::input::gama::differences;
use crate::model::{Model, Unknown, Unknowns, correlation, held, start};
use crate::network::units::{normalise, sexagesimal};
use crate::network::{Correlation, Kind, Network, Observation, Role, Scale, Tolerances};
use crate::sorting::Sorting;

/// Of 1″ or 1 mm. Gama knows no held observations, and one this precise moves by less than it prints.
const NEARLY_HELD: f64 = 1e-3;
/// Millimetres. Gama drops an observation that misfits the starting coordinates by more, and Korrelat drops none.
const KEEPS_ALL: f64 = 1e9;
/// Metres. Any length will do, for nothing else depends on where a mark is along its line.
const TO_MARK: f64 = 1000.0;

/// The nearest network without held observations and marks, and what had to be changed.
fn without_held_and_marks(network: &Network) -> (Cow<'_, Network>, Vec<Diagnostic>) {
    let (mut plain, mut warnings) = (Cow::Borrowed(network), Vec::new());
    let unknowns = Unknowns::new(network);
    if network.used().any(|(_, observation)| observation.held) {
        let repeats = held::repeats(network, &unknowns, &start::find(network, &unknowns).state);
        let bearings: Vec<&Observation> =
            unknowns.marks.iter().filter_map(|&mark| network.held_azimuth(mark)).collect();
        for (index, original) in network.used().filter(|(_, observation)| observation.held) {
            let observation = &mut plain.to_mut().observations[index];
            observation.sigma *= NEARLY_HELD;
            observation.excluded = repeats.contains(&index) && !bearings.contains(&original);
        }
        warnings.push(Fault::XmlHeld.into());
    }
    for mark in &unknowns.marks {
        plain.to_mut().observations.push(Observation::new(
            Kind::Distance,
            &[mark.station, mark.point],
            TO_MARK,
            0.01,
        ));
    }
    if !unknowns.marks.is_empty() {
        let names = network.names(unknowns.marks.iter().map(|mark| mark.point));
        warnings.push(Fault::XmlMarks { length: TO_MARK, points: names }.into());
    }
    (plain, warnings)
}

/// Gama finds starting coordinates in fewer cases than Korrelat, and solves a free network only if some points
/// are marked to carry its datum. A network that cannot be solved is left as it is.
fn with_starts_and_datum(network: &Network) -> Network {
    let mut completed = network.clone();
    let Ok(model) = Model::new(network, true) else { return completed };
    for (column, &unknown) in model.unknowns.list.iter().enumerate() {
        let Unknown::Coordinate { point, axis } = unknown else { continue };
        let [north, east, up] = model.start.absolute(point);
        let own = &mut completed.points[point];
        let role = if axis < 2 {
            own.position.get_or_insert([north, east]);
            &mut own.position_role
        } else {
            own.height.get_or_insert(up);
            &mut own.height_role
        };
        if model.datum.is_carried_by(column) {
            *role = Role::Datum;
        }
    }
    completed
}

/// The document, and what the format had no place for.
pub fn write(network: &Network) -> Result<(String, Vec<Diagnostic>)> {
    if network.is_curved() || !network.estimated.is_empty() || network.design {
        return Err(Fault::XmlCannotHold.into());
    }
    if network.observations.iter().any(|own| own.kind.is_typed()) {
        return Err(Fault::XmlFormulas.into());
    }
    if let Some(span) = network.spans().first() {
        return Err(Fault::XmlSpans { points: network.names(span.ends) }.into());
    }
    let dropped = !network.functions.is_empty()
        || network.observations.iter().any(|o| o.excluded || o.exponent.is_some());
    let (plain, mut warnings) = without_held_and_marks(network);
    let network = &with_starts_and_datum(&plain);
    // Without angles their sense is free, and that of the axes keeps Gama from mirroring anything.
    let has_angles = network.observations.iter().any(|own| own.kind.is_horizontal_angle());
    let counterclockwise =
        if has_angles { network.is_counterclockwise() } else { network.axes.is_right_handed() };
    warnings.extend(differences(network, counterclockwise).into_iter().map(Diagnostic::from));
    warnings.extend(dropped.then(|| Fault::XmlLeavesOut.into()));
    warnings.extend(network.assumes_precision().then(|| Fault::XmlAssumed.into()));
    warnings.extend((network.tolerances != Tolerances::default()).then(|| Fault::XmlTolerances.into()));
    let mut xml = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        r#"<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">"#.to_owned(),
        format!(
            r#"<network axes-xy="{}" angles="{}-handed">"#,
            network.axes.name(),
            if counterclockwise { "right" } else { "left" }
        ),
        format!("<description>{}</description>", escape(&network.title)),
        format!(
            r#"<parameters sigma-apr="1" conf-pr="{}" sigma-act="{}" tol-abs="{KEEPS_ALL}"/>"#,
            network.confidence.unwrap_or(0.95),
            if network.scale == Scale::APriori { "apriori" } else { "aposteriori" }
        ),
        "<points-observations>".to_owned(),
    ];
    xml.extend(points(network));
    let mut pairs = network.correlations.clone();
    if network.shared_directions {
        let shared = correlation::angles_by_station(network)
            .into_values()
            .flat_map(|angles| correlation::shared_pairs(network, &angles));
        pairs = shared.chain(pairs).collect();
    }
    pairs.retain(|pair| {
        pair.coefficient != 0.0
            && !network.observations[pair.first].excluded
            && !network.observations[pair.second].excluded
    });
    let coefficients: HashMap<(usize, usize), f64> = pairs
        .iter()
        .map(|pair| ((pair.first.min(pair.second), pair.first.max(pair.second)), pair.coefficient))
        .collect();
    for cluster in clusters(network, &pairs) {
        write_cluster(&mut xml, network, &cluster, &coefficients)?;
    }
    xml.extend(["</points-observations>", "</network>", "</gama-local>", ""].map(String::from));
    Ok((xml.join("\n"), warnings))
}

fn points(network: &Network) -> Vec<String> {
    let observed = Unknowns::new(network).observed;
    let point = |(point, observed): (&crate::network::Point, [bool; 3])| {
        let mut tag = format!(r#"<point id="{}""#, escape(&point.name));
        if let Some([x, y]) = point.position.map(|position| network.axes.to_source(position)) {
            tag += &format!(r#" x="{x}" y="{y}""#);
        }
        tag += &point.height.map_or(String::new(), |z| format!(r#" z="{z}""#));
        let (mut fix, mut adj) = (String::new(), String::new());
        for (axis, letters) in [(0, "xy"), (2, "z")] {
            match point.role(axis) {
                Role::Fixed => fix += letters,
                Role::Datum if observed[axis] => adj += &letters.to_uppercase(),
                Role::Free if observed[axis] => adj += letters,
                _ => {}
            }
        }
        for (key, letters) in
            [("fix", fix), ("adj", adj)].into_iter().filter(|(_, letters)| !letters.is_empty())
        {
            tag += &format!(r#" {key}="{letters}""#);
        }
        tag + "/>"
    };
    network.points.iter().zip(observed).map(point).collect()
}

fn container(kind: Kind) -> &'static str {
    match kind {
        Kind::Levelling => "height-differences",
        Kind::VectorX | Kind::VectorY | Kind::VectorZ => "vectors",
        Kind::CoordinateX | Kind::CoordinateY | Kind::CoordinateZ => "coordinates",
        Kind::Angle
        | Kind::Direction
        | Kind::Azimuth
        | Kind::Distance
        | Kind::SlopeDistance
        | Kind::Zenith
        | Kind::Quantity
        | Kind::AngularQuantity => "obs",
    }
}

/// One element of the file: an observation, or the components of a vector or of a control point.
struct Record<'a> {
    /// That of its first observation.
    index: usize,
    observations: &'a [Observation],
}

/// The records that share a containing element.
type Cluster<'a> = Vec<Record<'a>>;

fn clusters<'a>(network: &'a Network, pairs: &[Correlation]) -> Vec<Cluster<'a>> {
    let mut together = UnionFind::new(network.observations.len());
    let mut set_starts = HashMap::new();
    let (mut index, mut numbered) = (0, Vec::new());
    for row in network.records() {
        (1..row.len()).for_each(|part| _ = together.union(index, index + part));
        if row[0].kind == Kind::Direction {
            together.union(index, *set_starts.entry(row[0].set).or_insert(index));
        }
        numbered.extend((!row[0].excluded).then_some(Record { index, observations: row }));
        index += row.len();
    }
    pairs.iter().for_each(|pair| _ = together.union(pair.first, pair.second));
    let mut by_label: BTreeMap<usize, Cluster> = BTreeMap::new();
    numbered.into_iter().for_each(|row| by_label.entry(together.find(row.index)).or_default().push(row));
    let mut clusters: Vec<Cluster> = by_label.into_values().collect();
    clusters.order_by_key(|cluster| cluster[0].index);
    clusters
}

fn write_cluster(
    xml: &mut Vec<String>,
    network: &Network,
    cluster: &Cluster,
    coefficients: &HashMap<(usize, usize), f64>,
) -> Result<()> {
    let firsts = || cluster.iter().map(|row| &row.observations[0]);
    let element = container(cluster[0].observations[0].kind);
    let direction = firsts().find(|first| first.kind == Kind::Direction);
    let fits = |first: &Observation| {
        container(first.kind) == element
            && (first.kind != Kind::Direction || Some(first.set) == direction.map(|d| d.set))
    };
    if !firsts().all(fits) {
        return Err(Fault::XmlCannotHold.at(cluster[0].observations[0].line).into());
    }
    let station = direction.map_or(String::new(), |direction| {
        format!(r#" from="{}""#, escape(&network.points[direction.ends[0]].name))
    });
    xml.push(format!("<{element}{station}>"));
    xml.extend(cluster.iter().map(|row| format!("  {}", tag(network, row.observations))));

    let members: Vec<usize> =
        cluster.iter().flat_map(|row| row.index..row.index + row.observations.len()).collect();
    let coefficient = |i: usize, j: usize| {
        if i == j { 1.0 } else { coefficients.get(&(members[i], members[j])).copied().unwrap_or(0.0) }
    };
    let reach = |i: usize| (i..members.len()).rfind(|&j| coefficient(i, j) != 0.0).unwrap_or(i) - i;
    let band = if coefficients.is_empty() { 0 } else { (0..members.len()).map(reach).max().unwrap_or(0) };
    if band > 0 || matches!(element, "vectors" | "coordinates") {
        let signed = |i: usize| {
            deviation(&network.observations[members[i]]) * network.observations[members[i]].sense()
        };
        xml.push(format!(r#"  <cov-mat dim="{}" band="{band}">"#, members.len()));
        for i in 0..members.len() {
            let entries = (i..members.len().min(i + band + 1))
                .map(|j| (coefficient(i, j) * signed(i) * signed(j) + 0.0).to_string());
            xml.push(format!("    {}", entries.collect::<Vec<String>>().join(" ")));
        }
        xml.push("  </cov-mat>".into());
    }
    xml.push(format!("</{element}>"));
    Ok(())
}

fn deviation(observation: &Observation) -> f64 {
    observation.sigma * if observation.kind.is_angular() { 1.0 } else { 1e3 }
}

fn tag(network: &Network, row: &[Observation]) -> String {
    let first = &row[0];
    let (name, keys): (&str, &[&str]) = match first.kind {
        Kind::Angle => ("angle", &["from", "bs", "fs"]),
        Kind::Direction => ("direction", &["", "to"]),
        Kind::Azimuth => ("azimuth", &["from", "to"]),
        Kind::Distance => ("distance", &["from", "to"]),
        Kind::SlopeDistance => ("s-distance", &["from", "to"]),
        Kind::Zenith => ("z-angle", &["from", "to"]),
        Kind::Levelling => ("dh", &["from", "to"]),
        Kind::VectorX | Kind::VectorY | Kind::VectorZ => ("vec", &["from", "to"]),
        Kind::CoordinateX | Kind::CoordinateY | Kind::CoordinateZ => ("point", &["id"]),
        Kind::Quantity | Kind::AngularQuantity => return String::new(),
    };
    let named = keys.iter().zip(first.points()).filter(|(key, _)| !key.is_empty());
    let mut attributes: Vec<(String, String)> =
        named.map(|(key, &point)| (key.to_string(), escape(&network.points[point].name))).collect();
    for observation in row {
        let value = observation.value * observation.sense();
        let axis = network.axes.swap_kind(observation.kind).axis().map_or("", |axis| ["x", "y", "z"][axis]);
        match name {
            "vec" => attributes.push((format!("d{axis}"), value.to_string())),
            "point" => attributes.push((axis.into(), value.to_string())),
            _ => {
                let (_, degrees, minutes, seconds) = sexagesimal(normalise(value), 7);
                let written = if first.kind.is_angular() {
                    format!("{degrees}-{minutes:02}-{seconds}")
                } else {
                    value.to_string()
                };
                attributes.extend([("val".into(), written), ("stdev".into(), trimmed(deviation(first), 12))]);
            }
        }
    }
    let heights = ["from_dh", "to_dh"].into_iter().zip(first.heights).filter(|&(_, height)| height != 0.0);
    attributes.extend(heights.map(|(key, height)| (key.into(), height.to_string())));
    format!(
        "<{name} {}/>",
        attributes
            .iter()
            .map(|(key, value)| format!(r#"{key}="{value}""#))
            .collect::<Vec<String>>()
            .join(" ")
    )
}
