//! The adjusted points as a bare list, which instruments and drawing programs import.

use csv::{Terminator, WriterBuilder};

use super::csv::inert_text;
use crate::diagnostic::decimals::fixed;
use crate::network::Axes;
use crate::results::{Adjustment, PointResult};

/// North and east, whatever the axes of the source are.
pub(super) fn north_east(point: &PointResult, axes: Axes) -> Option<[f64; 2]> {
    Some(axes.to_north_east([point.x?, point.y?]))
}

/// A name, two coordinates and a height to a row, with no header. What a point lacks is left empty.
pub fn list(result: &Adjustment, axes: Axes, is_east_first: bool) -> String {
    let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(Vec::new());
    for point in result.points.iter().filter(|point| point.x.or(point.z).is_some()) {
        let [north, east] = north_east(point, axes).map_or([None; 2], |own| own.map(Some));
        let values = if is_east_first { [east, north, point.z] } else { [north, east, point.z] };
        let cells = values.map(|value| value.map(|own| fixed(own, 4)).unwrap_or_default());
        let name = inert_text(&point.name);
        // Memory takes every write.
        let _ = writer.write_record([&name].into_iter().chain(&cells));
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}
