//! What an adjustment of a network ends with: coordinates, functions and errors.

use super::list::{List, Question, Sort};
use crate::api::Options;
use crate::api::run::Run;
use crate::forms::is_levelled;
use crate::network::Scale;
use crate::network::units::{DEGREE, RHO};
use crate::report::working::Units;
use crate::results::{Adjustment, CoordinateKind, PointResult};

/// A coordinate gathers the rounding of several residuals.
const OF_COORDINATE: f64 = 3.0;
/// The rounding of small misclosures shows in [pvv].
const OF_NETWORK_ERROR: f64 = 2.0;

pub struct Solved<'a> {
    pub run: &'a Run<'a>,
    /// With errors a priori.
    pub result: &'a Adjustment,
    /// That of the errors that are asked for.
    pub scale: Scale,
    pub options: &'a Options,
}

/// How a single pass from the starting values ends beside the solution.
pub struct OnePass {
    /// By point: north, east and up.
    pub shifts: Vec<[f64; 3]>,
    pub mu: Option<f64>,
}

impl Solved<'_> {
    pub fn units(&self) -> Units {
        Units::new(self.run.model, self.options.weight_constant, self.options.style())
    }

    /// The size that an error a priori really has. Where σ is only assumed, the fit must tell.
    pub fn size(&self, error: f64) -> f64 {
        error * self.result.mu.filter(|_| self.result.assumed_precision).unwrap_or(1.0)
    }

    pub fn height_letter(&self) -> &'static str {
        if is_levelled(self.run.model.network) { "H" } else { "z" }
    }

    fn coordinates(&self, point: &PointResult, [north, east, up]: [f64; 3]) -> Vec<Question> {
        let [in_plan, in_height] = [point.ellipse.map(|own| own.a), point.sz].map(|own| own.unwrap_or(0.0));
        let [dx, dy] = self.run.model.network.axes.to_source([north, east]);
        let (length, in_space) = (Sort::Small(false), in_plan.hypot(in_height));
        let asked = match self.result.earth.as_ref().map(|earth| earth.coordinates) {
            Some(CoordinateKind::Geographic) => {
                let [latitude, longitude] = [point.latitude, point.longitude].map(|own| Some(own? * DEGREE));
                let seconds = RHO * in_plan / self.run.model.network.globe().mean_radius();
                let on_parallel = seconds / (latitude.unwrap_or(0.0) / RHO).cos().max(1e-6);
                [
                    ("B", Sort::Angle, latitude, seconds, 0.0),
                    ("L", Sort::Angle, longitude, on_parallel, 0.0),
                    ("H", length, point.height, in_height, up),
                ]
            }
            Some(CoordinateKind::Geocentric) => [("X", point.x), ("Y", point.y), ("Z", point.z)]
                .map(|(letter, value)| (letter, length, value, in_space, 0.0)),
            Some(CoordinateKind::Grid) | None => [
                ("x", length, point.x, in_plan, dx),
                ("y", length, point.y, in_plan, dy),
                (self.height_letter(), length, point.z, in_height, up),
            ],
        };
        let question = |(letter, sort, value, error, shift): (&str, Sort, Option<f64>, f64, f64)| {
            let (value, scatter) = (value.filter(|_| error > 0.0)?, self.size(error));
            let own = Question::within_error(format!("{letter} {}", point.name), sort, 0.0, scatter);
            Some(Question { value, after_one_pass: Some(value + shift), ..own }.loosened(OF_COORDINATE))
        };
        asked.into_iter().filter_map(question).collect()
    }

    pub fn values(&self, one_pass: Option<&OnePass>) -> List {
        let (result, style) = (self.result, self.options.style());
        let points = result.points.iter().enumerate().flat_map(|(index, point)| {
            self.coordinates(point, one_pass.map_or([0.0; 3], |own| own.shifts[index]))
        });
        let shared = result.parameters.iter().map(|own| {
            let name = style.term(&format!("shared.{}", own.name));
            Question::within_error(name, Sort::Number, own.value, self.size(own.sigma))
        });
        let functions = result.functions.iter().map(|own| {
            let (sort, unit) = if own.angular { (Sort::Angle, DEGREE) } else { (Sort::Small(false), 1.0) };
            Question::within_error(own.name.clone(), sort, own.value * unit, self.size(own.sigma))
        });
        let others = shared.chain(functions).map(|own| own.loosened(OF_COORDINATE));
        List::of("values", points.chain(others).collect())
    }

    /// `error` is a priori, and is asked for as multiplied by μ.
    fn found_error(&self, name: String, error: f64, angular: bool, one_pass: Option<&OnePass>) -> Question {
        let mu = self.result.mu.unwrap_or(1.0);
        let own = Question::of_error(name, error * mu, angular, self.options.style());
        let after_one_pass =
            one_pass.and_then(|pass| pass.mu).filter(|_| mu > 0.0).map(|it| own.value * it / mu);
        Question { after_one_pass, ..own }.loosened(OF_NETWORK_ERROR)
    }

    pub fn unit_error(&self, one_pass: Option<&OnePass>) -> List {
        let units = self.units();
        let sigma = units.unit_sigma * self.options.style().small_unit(units.is_angular);
        let question =
            self.result.mu.map(|_| self.found_error("m₀".into(), sigma, units.is_angular, one_pass));
        List::of("unitError", question.into_iter().collect())
    }

    pub fn errors(&self, one_pass: Option<&OnePass>) -> List {
        let of_points = self.result.points.iter().flat_map(|point| {
            let in_plan = point.sx.zip(point.sy).map(|(x, y)| x.hypot(y));
            [("M".to_owned(), in_plan), (format!("m{}", self.height_letter()), point.sz)]
                .map(|(letter, error)| (format!("{letter} {}", point.name), error.unwrap_or(0.0), false))
        });
        let of_functions =
            self.result.functions.iter().map(|own| (format!("m {}", own.name), own.sigma, own.angular));
        let question = |(name, error, angular): (String, f64, bool)| match self.scale {
            Scale::APosteriori => self.found_error(name, error, angular, one_pass),
            Scale::APriori => Question::of_error(name, error, angular, self.options.style()),
        };
        List::of("errors", of_points.chain(of_functions).filter(|own| own.1 > 1e-9).map(question).collect())
    }
}
