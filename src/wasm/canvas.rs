//! Paints drawings on a page's canvas.

use plotters_canvas::CanvasBackend;
use serde::Deserialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::crossing::{Thrown, read_network, read_options, to_js};
use crate::api::IntersectionOptions;
use crate::diagnostic::json::{self, Subject};
use crate::ellipsoid::search::SearchMethod;
use crate::plot::chart::Chart;
use crate::plot::network::NetworkPlot;
use crate::plot::scene::Scene;
use crate::plot::sketch::{SUBPIXELS, Sketch};
use crate::plot::terrain::{Searches, Terrain};
use crate::plot::typed::Figure;
use crate::plot::viewport::Viewport;

/// The canvas gets one pixel for each of the screen's, so that it is sharp at any density.
fn paint(canvas: &HtmlCanvasElement, viewport: &Viewport, sketch: &Sketch) -> Thrown<()> {
    let [width, height] = sketch.size.map(|side| (side * viewport.ratio).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let unusable = || js_sys::Error::new("the canvas has no 2D context");
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or_else(unusable)?.unchecked_into();
    let scale = viewport.ratio / SUBPIXELS;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0)?;
    context.clear_rect(0.0, 0.0, f64::from(width) / scale, f64::from(height) / scale);
    context.set_line_join("round");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or_else(unusable)?;
    Ok(sketch.paint(&mut backend).map_err(|_| unusable())?)
}

#[wasm_bindgen(js_name = drawChart, unchecked_return_type = "ChartFrame | null")]
pub fn draw_chart(
    canvas: &HtmlCanvasElement,
    #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue,
) -> Thrown<JsValue> {
    let viewport = read_options(&viewport)?;
    let (sketch, frame) = read_options::<Chart>(&chart)?.draw(&viewport);
    paint(canvas, &viewport, &sketch)?;
    to_js(&frame)
}

#[wasm_bindgen]
pub struct NetworkDrawing(NetworkPlot);

#[wasm_bindgen]
impl NetworkDrawing {
    /// From the `scene` of a `View`.
    #[wasm_bindgen(constructor)]
    pub fn new(scene: &str) -> Thrown<Self> {
        Ok(Self(NetworkPlot::new(json::parse_own(scene, Subject::Network)?)))
    }

    /// A network at its starting coordinates, unadjusted.
    pub fn unadjusted(
        #[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue,
    ) -> Thrown<Self> {
        let network = read_network(&network)?;
        network.check_has_points("unadjusted")?;
        Ok(Self(NetworkPlot::new(Scene::unadjusted(&network)?)))
    }

    #[wasm_bindgen(getter, unchecked_return_type = "Bounds")]
    pub fn bounds(&self) -> Thrown<JsValue> {
        to_js(&self.0.bounds)
    }

    #[wasm_bindgen(getter)]
    pub fn magnification(&self) -> f64 {
        self.0.magnification()
    }

    pub fn draw(
        &self,
        canvas: &HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Overlay")] overlay: JsValue,
    ) -> Thrown<()> {
        let viewport = read_options(&viewport)?;
        paint(canvas, &viewport, &self.0.draw(&viewport, &read_options(&overlay)?))
    }

    #[wasm_bindgen(unchecked_return_type = "Picked")]
    pub fn pick(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        x: f64,
        y: f64,
    ) -> Thrown<JsValue> {
        to_js(&self.0.pick(&read_options(&viewport)?, [x, y]))
    }
}

#[wasm_bindgen]
pub struct ModelDrawing(Figure);

#[wasm_bindgen]
impl ModelDrawing {
    /// From the `scene` of a `View` whose result has `model`.
    #[wasm_bindgen(constructor)]
    pub fn new(scene: &str) -> Thrown<Self> {
        Ok(Self(json::parse_own(scene, Subject::Network)?))
    }

    /// Null where nothing can be dragged.
    #[wasm_bindgen(getter, unchecked_return_type = "Bounds | null")]
    pub fn bounds(&self) -> Thrown<JsValue> {
        to_js(&self.0.bounds())
    }

    pub fn draw(
        &self,
        canvas: &HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        #[wasm_bindgen(unchecked_param_type = "FigureOverlay")] overlay: JsValue,
    ) -> Thrown<()> {
        let viewport = read_options(&viewport)?;
        paint(canvas, &viewport, &self.0.draw(&viewport, &read_options(&overlay)?))
    }

    #[wasm_bindgen(unchecked_return_type = "FigurePick")]
    pub fn pick(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        x: f64,
        y: f64,
    ) -> Thrown<JsValue> {
        to_js(&self.0.pick(&read_options(&viewport)?, [x, y]))
    }

    /// The `values` of the edit `set-measured` that takes the dot of these observations to a pixel.
    #[wasm_bindgen(unchecked_return_type = "[number, number][]")]
    pub fn dragged(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        #[wasm_bindgen(unchecked_param_type = "number[]")] observations: JsValue,
        x: f64,
        y: f64,
    ) -> Thrown<JsValue> {
        to_js(&self.0.dragged(&read_options(&viewport)?, &read_options::<Vec<usize>>(&observations)?, [x, y]))
    }
}

#[derive(Clone, Debug, Default, Deserialize, Tsify)]
#[serde(default)]
pub struct Paths {
    /// Start, step and tolerance.
    pub search: IntersectionOptions,
    pub methods: Vec<SearchMethod>,
    pub lit: Option<SearchMethod>,
    pub steps: Option<usize>,
}

#[wasm_bindgen]
pub struct TerrainDrawing(Terrain);

#[wasm_bindgen]
impl TerrainDrawing {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "NetworkInput")] network: JsValue) -> Thrown<Self> {
        Ok(Self(Terrain::new(read_network(&network)?)?))
    }

    #[wasm_bindgen(getter, js_name = suggestedStart, unchecked_return_type = "Place")]
    pub fn suggested_start(&self) -> Thrown<JsValue> {
        to_js(&self.0.suggested_start())
    }

    #[wasm_bindgen(js_name = drawGround)]
    pub fn draw_ground(
        &self,
        canvas: &HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
    ) -> Thrown<()> {
        let viewport = read_options(&viewport)?;
        paint(canvas, &viewport, &self.0.draw_ground(&viewport)?)
    }

    #[wasm_bindgen(js_name = drawPaths)]
    pub fn draw_paths(
        &self,
        canvas: &HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Paths")] paths: JsValue,
    ) -> Thrown<()> {
        let viewport = read_options(&viewport)?;
        let Paths { search, methods, lit, steps } = read_options(&paths)?;
        let start = search.start(&self.0.problem()?, self.0.lowest_minimum())?;
        let searches = Searches { start, settings: search.settings()?, methods: &methods, lit, steps };
        paint(canvas, &viewport, &self.0.draw_paths(&viewport, &searches)?)
    }

    #[wasm_bindgen(js_name = placeAt, unchecked_return_type = "Place")]
    pub fn place_at(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        x: f64,
        y: f64,
    ) -> Thrown<JsValue> {
        to_js(&self.0.place(&read_options(&viewport)?, [x, y]))
    }

    #[wasm_bindgen(js_name = pointAt)]
    pub fn point_at(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        x: f64,
        y: f64,
    ) -> Thrown<Option<String>> {
        Ok(self.0.point_at(&read_options(&viewport)?, [x, y]))
    }

    #[wasm_bindgen(js_name = pixelOf, unchecked_return_type = "[number, number]")]
    pub fn pixel_of(
        &self,
        #[wasm_bindgen(unchecked_param_type = "Viewport")] viewport: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Place")] place: JsValue,
    ) -> Thrown<JsValue> {
        to_js(&self.0.pixel(&read_options(&viewport)?, read_options(&place)?))
    }
}
