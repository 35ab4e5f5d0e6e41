//! Drawings. Each is built as a list of shapes, which a plotters backend then paints on a canvas or as SVG.

pub mod chart;
mod contours;
mod graph_layout;
pub mod network;
pub mod scene;
pub mod sketch;
pub mod terrain;
pub mod typed;
pub mod viewport;

use serde::Serialize;

use self::viewport::Viewport;
use crate::diagnostic::catalogue::Language;

/// What a solution is drawn from.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Drawing {
    Network(scene::Scene),
    Model(Box<typed::Figure>),
}

impl Drawing {
    pub fn for_print(self, language: Language) -> sketch::Sketch {
        let viewport = Viewport::for_print(language);
        match self {
            Self::Network(scene) => network::NetworkPlot::new(scene).draw(&viewport, &Default::default()),
            Self::Model(figure) => figure.draw(&viewport, &Default::default()),
        }
    }
}
