//! The adjusted points and their lines as GeoJSON, RFC 7946: longitude, latitude and the height over the ellipsoid.

use serde_json::{Value, json};

use crate::diagnostic::{Fault, Result};
use crate::network::Network;
use crate::results::{Adjustment, PointResult};

/// To 0.1 mm.
fn rounded(value: f64, is_degrees: bool) -> f64 {
    let steps = if is_degrees { 1e9 } else { 1e4 };
    (value * steps).round() / steps
}

fn position(point: &PointResult) -> Option<Vec<f64>> {
    let place = [point.longitude?, point.latitude?].map(|degrees| rounded(degrees, true));
    Some(place.into_iter().chain(point.height.map(|metres| rounded(metres, false))).collect())
}

fn feature(sort: &str, coordinates: Value, properties: Value) -> Value {
    json!({ "type": "Feature", "geometry": { "type": sort, "coordinates": coordinates }, "properties": properties })
}

fn of_point(point: &PointResult) -> Option<Value> {
    let errors = point.expected.filter(|_| !point.fixed).unwrap_or_default();
    let properties = json!({
        "name": point.name,
        "fixed": point.fixed,
        "sigmaNorth": errors.sx,
        "sigmaEast": errors.sy,
        "sigmaUp": errors.sz,
        "ellipseA": errors.ellipse.map(|own| own.a),
        "ellipseB": errors.ellipse.map(|own| own.b),
        "ellipseAzimuth": errors.ellipse.map(|own| own.azimuth),
    });
    Some(feature("Point", position(point)?.into(), properties))
}

/// A line across the 180th meridian is cut there, or a map would draw it round the world.
fn of_line(from: &PointResult, to: &PointResult) -> Option<Value> {
    let properties = json!({ "from": from.name, "to": to.name });
    let [a, b] = [position(from)?, position(to)?].map(|own| [own[0], own[1]]);
    if (b[0] - a[0]).abs() <= 180.0 {
        return Some(feature("LineString", json!([a, b]), properties));
    }
    let edge = 180_f64.copysign(a[0]);
    let part = (edge - a[0]) / (b[0] + 2.0 * edge - a[0]);
    let latitude = rounded(if part.is_finite() { a[1] + part * (b[1] - a[1]) } else { a[1] }, true);
    Some(feature("MultiLineString", json!([[a, [edge, latitude]], [[-edge, latitude], b]]), properties))
}

pub fn write(network: &Network, result: &Adjustment) -> Result<String> {
    if !network.system().is_located() {
        return Err(Fault::NeedsPlace { name: "GeoJSON" }.into());
    }
    let points = &result.points;
    let lines =
        network.lines_in_use().into_iter().filter_map(|(from, to)| of_line(&points[from], &points[to]));
    let features: Vec<String> =
        points.iter().filter_map(of_point).chain(lines).map(|own| own.to_string()).collect();
    if features.is_empty() {
        return Err(Fault::NothingInPlan.into());
    }
    Ok(format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n", features.join(",\n")))
}
