//! Everything that the page shows of one network, in one call: a failure still has a drawing and misclosures.

use serde::Serialize;
use tsify::Tsify;

use super::conditions::{ConditionResult, misclosures};
use super::run::{Run, with_run};
use super::{Adjustment, Exponents, Options, summarise};
use crate::accuracy::Ellipse;
use crate::diagnostic::{Message, Result, translate_all};
use crate::estimate::{EXPONENTS, Estimate, Progress};
use crate::model::Model;
use crate::model::typed::{Chart, Tangent};
use crate::network::{Network, Scale};
use crate::plot::Drawing;
use crate::plot::scene::Scene;
use crate::plot::typed::{Figure, Subject};

#[derive(Default, Serialize, Tsify)]
pub struct View {
    /// The network is one point's intersection on an ellipsoid, and is for `ellipsoidIntersection`.
    pub ellipsoid: bool,
    pub result: Option<Adjustment>,
    /// For a `NetworkDrawing`, or for a `ModelDrawing` if the result has `model`.
    pub scene: Option<String>,
    pub errors: Vec<Message>,
    /// Only where the adjustment failed.
    pub misclosures: Vec<ConditionResult>,
}

impl View {
    fn solved(result: Adjustment, drawing: &Drawing) -> Self {
        Self { result: Some(result), scene: serde_json::to_string(drawing).ok(), ..Self::default() }
    }
}

fn drawing_of(run: &Run, result: &Adjustment, options: &Options) -> Result<Drawing> {
    Ok(match &run.model.chart {
        Some(chart) => Drawing::Model(Box::new(figure_of(run, chart, result, options)?)),
        None => Drawing::Network(scene_of(run, result)),
    })
}

fn figure_of(run: &Run, chart: &Chart, result: &Adjustment, options: &Options) -> Result<Figure> {
    let basis = run.scatter_basis(result.scale == Scale::APosteriori);
    let diluted = basis.sensitivity();
    let scatter = run.scatter(&basis, diluted.as_ref());
    let subject = Subject {
        model: run.model,
        tangent: &Tangent::new(chart, &run.estimate.state)?,
        state: &run.estimate.state,
        least_squares: (!run.is_least_squares()).then_some(&run.least_squares.state),
        objective: &run.objective,
        scatter: &scatter,
        result,
        style: options.style(),
    };
    Ok(subject.figure())
}

pub(crate) fn solve_for_drawing(
    network: &Network,
    options: &Options,
    progress: Progress,
) -> Result<(Adjustment, Drawing)> {
    with_run(network, options, progress, |run| {
        let result = summarise(run, options)?;
        let drawing = drawing_of(run, &result, options)?;
        Ok((result, drawing))
    })
}

fn scene_of(run: &Run, result: &Adjustment) -> Scene {
    // A spoiled least-squares solution may be far from any figure that the estimate has.
    let stands_alone = run.is_spoiled && !run.is_least_squares();
    let (model, base) =
        (run.model, if stands_alone { &run.estimate.state } else { &run.least_squares.state });
    let mut scene = Scene { stands_alone, ..Scene::new(model.network, &model.unknowns, base) };
    let cofactors = run.sensitivity.propagated();
    let unit_error = run.least_squares_mu().filter(|_| result.scale == Scale::APosteriori).unwrap_or(1.0);
    let mut errors = Vec::new();
    for index in model.unknowns.adjusted_points() {
        let (point, own) = (&mut scene.points[index], &result.points[index]);
        let convergence =
            base.frame.curved().map_or(0.0, |own| own.site(base, index).convergence.to_degrees());
        let drawn = |ellipse: Option<Ellipse>, sz: Option<f64>| match model.unknowns.columns[index][0] {
            Some(_) => {
                ellipse.map(|own| Ellipse { azimuth: (own.azimuth - convergence).rem_euclid(180.0), ..own })
            }
            None => sz.map(|a| Ellipse { a, b: 0.0, azimuth: 0.0 }),
        };
        let expected = own.expected.unwrap_or_default();
        point.ellipse = drawn(expected.ellipse, expected.sz);
        point.published = drawn(own.ellipse, own.sz).filter(|_| !run.is_least_squares());
        point.shift =
            [0, 1].map(|axis| run.estimate.state.coordinates[index][axis] - base.coordinates[index][axis]);
        errors.push(if stands_alone {
            expected.position_error
        } else {
            unit_error * cofactors.position_error(index)
        });
    }
    errors.sort_by(f64::total_cmp);
    // Not the largest, for one weak point must not shrink all the others to dots.
    scene.typical_error = errors.get(errors.len() * 4 / 5).copied().unwrap_or(0.0);
    scene
}

pub fn solve_and_draw(
    network: &Network,
    options: &Options,
    progress: Progress,
) -> Result<(Adjustment, Scene)> {
    network.check_has_points("scene")?;
    with_run(network, options, progress, |run| {
        let result = summarise(run, options)?;
        let scene = scene_of(run, &result);
        Ok((result, scene))
    })
}

pub fn view(network: &Network, options: &Options, progress: Progress) -> View {
    if network.is_intersection() {
        return View { ellipsoid: true, ..View::default() };
    }
    match solve_for_drawing(network, options, progress) {
        Ok((result, drawing)) => View::solved(result, &drawing),
        Err(failure) if network.typed.is_some() => {
            View { errors: translate_all(failure.faults(), options.language), ..View::default() }
        }
        Err(failure) => {
            let marks_points = failure.faults().iter().any(|fault| !fault.points.is_empty());
            let scene = marks_points.then(|| Scene::unadjusted(network).ok()).flatten();
            View {
                scene: scene.and_then(|scene| serde_json::to_string(&scene).ok()),
                errors: translate_all(failure.faults(), options.language),
                misclosures: misclosures(network, options).unwrap_or_default(),
                ..View::default()
            }
        }
    }
}

/// Delivers the view at each exponent in turn. They share one model and one least-squares solution, and each
/// starts from the nearest exponent already solved.
pub fn views(network: &Network, exponents: &[f64], options: &Options, deliver: &mut dyn FnMut(f64, View)) {
    let at = |n: f64| Options { n: Exponents::Common(n), ..options.clone() };
    let prepared = at(2.0).prepare(network).ok().filter(|_| !network.is_intersection());
    let model = prepared.as_ref().and_then(|network| Model::new(network, false).ok());
    let mut run =
        model.as_ref().and_then(|model| Run::up_to_least_squares(model, &at(2.0), &mut |_| {}).ok());
    let mut solved: Vec<(f64, Estimate)> = Vec::new();
    for &n in exponents {
        let options = at(n);
        let mut continued = |run: &mut Run| {
            let nearest = solved.iter().min_by(|(a, _), (b, _)| (a - n).abs().total_cmp(&(b - n).abs()));
            run.go_beyond_least_squares(&options, nearest.map(|(_, estimate)| estimate), &mut |_| {}).ok()?;
            let result = summarise(run, &options).ok()?;
            solved.push((n, run.estimate.clone()));
            let drawing = drawing_of(run, &result, &options).ok()?;
            Some(View::solved(result, &drawing))
        };
        // Least squares has a model of its own, and a failure needs its own messages.
        let shared = run.as_mut().filter(|_| n != 2.0 && EXPONENTS.contains(&n)).and_then(&mut continued);
        deliver(n, shared.unwrap_or_else(|| view(network, &options, &mut |_| {})));
    }
}
