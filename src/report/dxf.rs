//! The adjusted network as a drawing in DXF R12, which every drawing program opens. X is east and Y north, in metres.

use std::f64::consts::TAU;
use std::fmt::{Display, Write};

use super::markup::printable;
use super::points::north_east;
use crate::accuracy::Ellipse;
use crate::algebra::median;
use crate::diagnostic::catalogue::{self, Language};
use crate::diagnostic::decimals::{fixed, with_digits};
use crate::diagnostic::{Fault, Result};
use crate::ellipsoid::search::round_down;
use crate::network::{Axes, Network};
use crate::results::Adjustment;

/// Each with its number among AutoCAD's colours.
const LAYERS: [(&str, u8); 5] = [("CONTROL", 1), ("POINTS", 7), ("NAMES", 7), ("LINES", 8), ("ELLIPSES", 5)];
/// R12 has no ellipse, so each is a closed polyline.
const CORNERS: usize = 72;
/// Of a typical line: the height of a name, and the most that the largest semi-axis is drawn.
const NAME_SIZE: f64 = 0.03;
const ELLIPSE_SIZE: f64 = 0.25;

/// East, north and height.
type Spot = [f64; 3];

#[derive(Default)]
struct Drawing(String);

impl Drawing {
    fn put(&mut self, code: u16, value: impl Display) -> &mut Self {
        let _ = write!(self.0, "{code:3}\r\n{value}\r\n");
        self
    }

    fn entity(&mut self, sort: &str, layer: &str) -> &mut Self {
        self.put(0, sort).put(8, layer)
    }

    /// `code` is that of its X.
    fn spot(&mut self, code: u16, spot: Spot) -> &mut Self {
        (0..).zip(spot).fold(self, |own, (axis, value)| own.put(code + 10 * axis, fixed(value, 4)))
    }

    fn layers(&mut self) {
        self.put(0, "SECTION").put(2, "TABLES").put(0, "TABLE").put(2, "LAYER").put(70, LAYERS.len());
        for (name, colour) in LAYERS {
            self.put(0, "LAYER").put(2, name).put(70, 0).put(62, colour).put(6, "CONTINUOUS");
        }
        self.put(0, "ENDTAB").put(0, "ENDSEC");
    }

    fn text(&mut self, layer: &str, at: Spot, size: f64, text: &str) {
        self.entity("TEXT", layer).spot(10, at).put(40, fixed(size, 4)).put(1, escaped(text));
    }

    fn ellipse(&mut self, [east, north, height]: Spot, ellipse: Ellipse, factor: f64) {
        self.entity("POLYLINE", "ELLIPSES").put(66, 1).spot(10, [0.0, 0.0, height]).put(70, 1);
        let (sine, cosine) = ellipse.azimuth.to_radians().sin_cos();
        for corner in 0..CORNERS {
            let (across, along) = (TAU * corner as f64 / CORNERS as f64).sin_cos();
            let (along, across) = (factor * ellipse.a * along, factor * ellipse.b * across);
            let at = [east + along * sine + across * cosine, north + along * cosine - across * sine, height];
            self.entity("VERTEX", "ELLIPSES").spot(10, at);
        }
        self.entity("SEQEND", "ELLIPSES");
    }
}

/// The file is ASCII, and in its texts these three characters begin codes.
fn escaped(text: &str) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() && !b"%^\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\U+{unit:04X}"),
    };
    text.chars().map(printable).collect::<String>().encode_utf16().map(unit).collect()
}

pub fn write(network: &Network, result: &Adjustment, axes: Axes, language: Language) -> Result<String> {
    let spot = |point: usize| {
        let own = &result.points[point];
        north_east(own, axes).map(|[north, east]| [east, north, own.z.unwrap_or(0.0)])
    };
    let placed: Vec<(usize, Spot)> =
        (0..result.points.len()).filter_map(|own| Some((own, spot(own)?))).collect();
    if placed.is_empty() {
        return Err(Fault::NothingInPlan.into());
    }
    let ends = network.lines_in_use();
    let lines: Vec<[Spot; 2]> = ends.into_iter().filter_map(|(a, b)| Some([spot(a)?, spot(b)?])).collect();
    let lengths = lines.iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).filter(|&own| own > 0.0);
    let typical = median(lengths.collect()).unwrap_or(100.0);
    let ellipse = |point: usize| {
        let own = &result.points[point];
        let ellipse = own.expected?.ellipse.filter(|ellipse| ellipse.a > 0.0)?;
        Some(Ellipse { azimuth: ellipse.azimuth - own.convergence.unwrap_or(0.0), ..ellipse })
    };
    let largest = placed.iter().filter_map(|own| ellipse(own.0)).fold(0.0, |most, own| own.a.max(most));
    let (size, factor) = (NAME_SIZE * typical, round_down((ELLIPSE_SIZE * typical / largest).min(1e9)));

    let mut drawing = Drawing::default();
    drawing.put(0, "SECTION").put(2, "HEADER").put(9, "$ACADVER").put(1, "AC1009");
    drawing.put(9, "$PDMODE").put(70, 32).put(9, "$PDSIZE").put(40, fixed(size / 2.0, 4)).put(0, "ENDSEC");
    drawing.layers();
    drawing.put(0, "SECTION").put(2, "ENTITIES");
    for [from, to] in lines {
        drawing.entity("LINE", "LINES").spot(10, from).spot(11, to);
    }
    for &(point, at) in &placed {
        let own = &result.points[point];
        drawing.entity("POINT", if own.fixed { "CONTROL" } else { "POINTS" }).spot(10, at);
        drawing.text("NAMES", [at[0] + size / 2.0, at[1] + size / 2.0, at[2]], size, &own.name);
        ellipse(point).into_iter().for_each(|own| drawing.ellipse(at, own, factor));
    }
    if largest > 0.0 {
        let least = |axis: usize| placed.iter().map(|own| own.1[axis]).fold(f64::INFINITY, f64::min);
        let caption = format!("{} {}:1", catalogue::text("dxf-ellipses", language), with_digits(factor, 10));
        drawing.text(
            "ELLIPSES",
            [least(0), least(1) - ELLIPSE_SIZE * typical - 2.0 * size, 0.0],
            size,
            &caption,
        );
    }
    drawing.put(0, "ENDSEC").put(0, "EOF");
    Ok(drawing.0)
}
