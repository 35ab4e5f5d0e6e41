//! Drawings. Each is built as a list of shapes, which a plotters backend then paints on a canvas or as SVG.

pub mod chart;
mod contours;
mod graph_layout;
pub mod network;
pub mod scene;
pub mod sketch;
pub mod terrain;
pub mod viewport;

use self::viewport::Viewport;
use crate::diagnostic::catalogue::Language;

/// A network as it is printed.
pub fn network_sketch(scene: scene::Scene, language: Language) -> sketch::Sketch {
    network::NetworkPlot::new(scene).draw(&Viewport::for_print(language), &network::Overlay::default())
}
