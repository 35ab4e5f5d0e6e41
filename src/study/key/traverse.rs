//! A traverse sheet. Courses share out what rounding leaves over in different ways, so each step is also taken as
//! it follows from the student's own figures above it.

use std::rc::Rc;

use nalgebra::DVector;

use super::list::{Label, List, Question, Sort};
use super::marking::{COARSEST, Expected, Marked, Target};
use crate::api::run::Run;
use crate::forms::traverse::{Sheet, Traverse, values_of};
use crate::network::Axes;
use crate::network::units::RHO;
use crate::report::table::Style;

/// Arcseconds. Few sheets carry bearings finer, whatever the data have.
const FINEST_STEP: f64 = 1.0;

struct Side {
    /// Its place among the bearings that are asked for, unless it is given.
    asked: Option<usize>,
    bearing: f64,
    length: f64,
    /// Its part of the linear misclosure.
    share: f64,
}

/// Pairs are in the source's axes, and lists of them run x, y, x, y.
struct Figures {
    sides: Vec<Side>,
    axes: Axes,
    start: [f64; 2],
    /// What the increments that share the misclosure should add up to.
    target: [f64; 2],
    /// The last digit of a length.
    step: f64,
}

/// Works a list out from the one that it follows.
type Work = Box<dyn Fn(&Figures, &Target) -> Target>;

/// A value and how far it may be off.
type Rough = (f64, f64);

fn target_of(values: impl IntoIterator<Item = Rough>) -> Target {
    let (values, slack): (Vec<f64>, Vec<f64>) = values.into_iter().unzip();
    Target { values: DVector::from_vec(values), slack: DVector::from_vec(slack) }
}

impl Figures {
    fn increments(&self, bearings: Option<&Target>) -> Target {
        target_of(self.sides.iter().flat_map(|side| {
            let own = bearings.zip(side.asked).map(|(all, place)| (all.values[place], all.slack[place]));
            let (bearing, slack) = own.unwrap_or((side.bearing, 0.0));
            let (sine, cosine) = (bearing / RHO).sin_cos();
            let along = self.axes.to_source([cosine, sine]);
            [0, 1].map(|axis| {
                (side.length * along[axis], self.step + side.length * along[1 - axis].abs() * slack / RHO)
            })
        }))
    }

    /// Along an axis, of the increments each times its factor.
    fn sum(increments: &Target, axis: usize, factors: impl Iterator<Item = f64>) -> Rough {
        let (sum, squares) = factors.enumerate().fold((0.0, 0.0), |(sum, squares), (side, factor)| {
            let place = 2 * side + axis;
            (sum + factor * increments.values[place], squares + (factor * increments.slack[place]).powi(2))
        });
        (sum, f64::sqrt(squares))
    }

    fn misclosures(&self, increments: &Target) -> Target {
        target_of([0, 1].map(|axis| {
            let (sum, slack) =
                Self::sum(increments, axis, self.sides.iter().map(|own| f64::from(own.share > 0.0)));
            (sum - self.target[axis], slack.max(self.step))
        }))
    }

    /// Of the ends of these sides.
    fn coordinates(&self, increments: &Target, ends: &[usize]) -> Target {
        target_of(ends.iter().flat_map(|&end| {
            let shared: f64 = self.sides[..=end].iter().map(|own| own.share).sum();
            let factor = move |(side, own): (usize, &Side)| {
                f64::from(side <= end) - shared * f64::from(own.share > 0.0)
            };
            // Each rounded correction may have gone up or down.
            let of_corrections = self.step * (1.0 + self.sides.len() as f64 / 4.0);
            [0, 1].map(|axis| {
                let (sum, slack) = Self::sum(increments, axis, self.sides.iter().enumerate().map(factor));
                (self.start[axis] + sum + shared * self.target[axis], slack + of_corrections)
            })
        }))
    }

    /// `from` is the place of the list that it follows from, and `exact` that list without any rounding.
    fn list(
        self: &Rc<Self>,
        (step, names): (&'static str, Vec<String>),
        (from, exact): (Option<usize>, &Target),
        work: Work,
    ) -> List {
        let (figures, exact) = (Rc::clone(self), work(self, &Target::sharp(exact.values.clone())));
        let scatter = DVector::from_element(names.len(), self.step.max(0.01) / COARSEST);
        let labels = names.into_iter().map(|name| Label { name, sort: Sort::Small(false) }).collect();
        List::following(step, labels, move |earlier: &[Marked]| Expected {
            exact: exact.clone(),
            carried: from.map(|place| work(&figures, &earlier[place].basis)),
            scatter: scatter.clone(),
        })
    }
}

/// The misclosure of the angles, and the bearings of these lines.
fn angular(
    traverse: &Traverse,
    sheet: &Sheet,
    step: f64,
    lines: &[(usize, String)],
    style: Style,
) -> [Vec<Question>; 2] {
    let question = |name: String, sort: Sort, value: f64, [slack, digit]: [f64; 2]| Question {
        label: Label { name, sort },
        value,
        after_one_pass: None,
        slack,
        scatter: digit / COARSEST,
    };
    let (hand, unit) = (if traverse.is_right_hand { -1.0 } else { 1.0 }, style.small_unit(true));
    let misclosure = sheet.angular.map(|own| {
        // The known bearings may have been worked out from coordinates, and rounded.
        question("fβ".into(), Sort::Small(true), hand * own.value / unit, [step / unit; 2])
    });
    // Left-over seconds that all go to one end of the traverse move the bearings in its middle this far.
    let slack = step * (1.0 + traverse.turns.len() as f64 / 4.0);
    let bearing = |(line, name): &(usize, String)| {
        question(format!("α {name}"), Sort::Angle, sheet.bearings[*line], [slack, step])
    };
    [misclosure.into_iter().collect(), lines.iter().map(bearing).collect()]
}

pub fn lists(traverse: &Traverse, run: &Run, style: Style) -> Vec<List> {
    let (model, axes) = (run.model, run.model.network.axes);
    let values = values_of(model, &run.least_squares.state);
    let (sheet, steps) = (traverse.sheet(&values, None), traverse.steps(&values, style.unit));
    let name_of =
        |line: usize| model.network.names([traverse.lines[line].from, traverse.lines[line].to]).join("–");
    let lines: Vec<usize> =
        (0..traverse.lines.len()).filter(|&line| sheet.increments[line].is_some()).collect();
    let unknown = lines.iter().filter(|&&line| traverse.lines[line].bearing.is_none());
    let unknown: Vec<(usize, String)> = unknown.map(|&line| (line, name_of(line))).collect();
    let side = |&line: &usize| {
        let length = sheet.increments[line].map_or(0.0, |own| own.length);
        let closed = sheet.linear.filter(|_| traverse.closed.contains(&line));
        Side {
            asked: unknown.iter().position(|own| own.0 == line),
            bearing: sheet.bearings[line],
            length,
            share: closed.map_or(0.0, |own| length / own.length),
        }
    };
    let figures = Rc::new(Figures {
        sides: lines.iter().map(side).collect(),
        axes,
        start: axes.to_source(sheet.start),
        target: axes.to_source(sheet.linear.map_or([0.0; 2], |own| own.target)),
        step: steps.length,
    });

    let [misclosure, bearings] = angular(traverse, &sheet, steps.angle.max(FINEST_STEP), &unknown, style);
    let exact_bearings = target_of(bearings.iter().map(|own| (own.value, 0.0)));
    let increments_at = usize::from(!misclosure.is_empty()) + usize::from(!bearings.is_empty());
    let of_bearings = ((!bearings.is_empty()).then(|| increments_at - 1), &exact_bearings);
    let of_increments = (Some(increments_at), &figures.increments(None));
    let pairs = |before: &str, names: Vec<String>| -> Vec<String> {
        names
            .iter()
            .flat_map(|name| ["x", "y"].map(|axis| format!("{before}{axis} {name}").trim().into()))
            .collect()
    };
    let is_new = |&side: &usize| model.unknowns.columns[traverse.lines[lines[side]].to][0].is_some();
    let ends: Vec<usize> = (0..lines.len()).filter(is_new).collect();
    let points = model.network.names(ends.iter().map(|&side| traverse.lines[lines[side]].to));
    let mut lists = vec![
        List::of("angularMisclosure", misclosure),
        List::of("bearings", bearings),
        figures.list(
            ("increments", pairs("Δ", lines.iter().map(|&line| name_of(line)).collect())),
            of_bearings,
            Box::new(|figures, bearings| figures.increments(Some(bearings))),
        ),
    ];
    if sheet.linear.is_some() {
        let names = ("linearMisclosures", pairs("f", vec![String::new()]));
        lists.push(figures.list(names, of_increments, Box::new(Figures::misclosures)));
    }
    let coordinates = move |figures: &Figures, increments: &Target| figures.coordinates(increments, &ends);
    lists.push(figures.list(("values", pairs("", points)), of_increments, Box::new(coordinates)));
    lists
}
