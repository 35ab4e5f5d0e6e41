//! Every analytic derivative against finite differences, through one helper.

use korrelat::algebra::differences::derivative;
use korrelat::conditions::finder::{self, Survey};
use korrelat::estimate::{Form, Hessian, Objective};
use korrelat::model::{Model, State, Unknown, equation};
use korrelat::network::{Kind, Mark, Observation};
use rand::RngExt;
use serde_json::json;

use crate::support::*;

#[track_caller]
fn assert_gradient(function: impl Fn(&[f64]) -> f64, at: &[f64], gradient: &[f64], step: f64, context: &str) {
    let scale = korrelat::algebra::max_abs(gradient);
    assert!(scale > 0.0, "{context}");
    for (variable, analytic) in gradient.iter().enumerate() {
        let along = |offset: f64| {
            function(&[&at[..variable], &[at[variable] + offset], &at[variable + 1..]].concat())
        };
        let numerical = derivative(along, step);
        assert!(
            (analytic - numerical).abs() < 1e-6 * scale,
            "{context}, variable {variable}: {analytic} against {numerical}"
        );
    }
}

#[test]
fn observation_equations() {
    let kinds = [
        Kind::Angle,
        Kind::Direction,
        Kind::Azimuth,
        Kind::Distance,
        Kind::SlopeDistance,
        Kind::Zenith,
        Kind::Levelling,
    ];
    let mut random = seeded(3);
    let kinds = kinds.into_iter().chain(Kind::VECTOR).chain(Kind::COORDINATE).cycle();
    let coordinates = (0..9).map(|index| Unknown::Coordinate { point: index / 3, axis: index % 3 });
    let extras = [Unknown::Orientation { set: 0, station: 0 }, Unknown::Bearing { mark: 0 }];
    let unknowns: Vec<Unknown> = coordinates.chain(extras).collect();
    // Each kind meets each choice of a mark, for 13 and 4 have no common factor.
    for (kind, mark) in kinds.zip([None, Some(0), Some(1), Some(2)].into_iter().cycle()).take(156) {
        let observation = Observation {
            heights: [1.4, 1.9],
            ..Observation::new(kind, &[0, 1, 2][..kind.point_count()], 0.0, 1.0)
        };
        let mark = mark.filter(|&point| kind.is_horizontal_angle() && (point > 0 || kind == Kind::Azimuth));
        let state = |x: &[f64]| State {
            coordinates: x[..9].chunks(3).map(|c| [c[0], c[1], c[2]]).collect(),
            orientations: vec![x[9]],
            marks: mark.map(|point| Mark { point, station: usize::from(point == 0) }).into_iter().collect(),
            bearings: vec![x[10]],
            ..State::default()
        };
        let at: Vec<f64> = unknowns.iter().map(|_| random.random_range(-500.0..500.0)).collect();
        let base = equation::evaluate(&observation, &state(&at));
        let derivative = |unknown: &Unknown| {
            base.derivatives.iter().find(|own| own.unknown == *unknown).map_or(0.0, |own| own.value)
        };
        let gradient: Vec<f64> = unknowns.iter().map(derivative).collect();
        let function =
            |x: &[f64]| equation::misfit(kind, equation::value(&observation, &state(x)), base.value);
        assert_gradient(function, &at, &gradient, 0.01, &format!("{kind:?} {mark:?}"));
    }
}

#[test]
fn condition_equations() {
    for recipe in recipes(0..3) {
        let (network, truth) =
            korrelat::study::generate::generate(&from(merged(recipe.clone(), json!({ "exact": true }))))
                .unwrap();
        let model = Model::new(&network, true).unwrap();
        let state = State { origin: [0.0; 3], coordinates: truth, ..model.start.clone() };
        for condition in finder::offered(&Survey::of(&model, &state), model.redundancy()) {
            let formula = condition.formula().unwrap();
            assert!(
                formula.value(&model.measured).abs() < 1e-5,
                "{recipe}: {condition:?} does not hold for true values"
            );
            assert_gradient(
                |values| formula.value(values),
                &model.measured,
                &formula.gradient(&model.measured),
                0.05,
                &format!("{recipe} {:?}", condition.kind),
            );
        }
    }
}

#[test]
fn objectives_and_their_curvature() {
    let network = read(&format!("correlation shared-directions\n{QUADRILATERAL}"));
    let model = Model::new(&network, false).unwrap();
    let (at, smoothing) = ([-1.7, 2.4, -0.3, 0.6, -0.9, 4.4, 0.2, 3.8], 0.1);
    for form in [Form::Signed, Form::Published] {
        let objective = Objective {
            exponents: vec![1.0, 1.3, 1.7, 2.0, 2.4, 3.0, 4.0, 1.5],
            robust: None,
            form,
            weight: std::borrow::Cow::Borrowed(&model.weight),
            is_normalised: false,
        };
        let expansion = objective.cost().expand(&at, smoothing);
        assert_gradient(
            |z| objective.cost().expand(z, smoothing).value,
            &at,
            &expansion.gradient,
            1e-3,
            "gradient",
        );
        let hessian = objective.cost().curvature(&expansion, &expansion.signs(), Hessian::Exact);
        for row in 0..at.len() {
            let analytic: Vec<f64> = (0..at.len()).map(|column| hessian.get(row, column)).collect();
            assert_gradient(
                |z| objective.cost().expand(z, smoothing).gradient[row],
                &at,
                &analytic,
                1e-3,
                "Hessian",
            );
        }
    }
}
