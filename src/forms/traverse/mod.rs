//! A single traverse, as its sheet has it: lines in order, and the angles between them.
//!
//! | File | Job |
//! |---|---|
//! | `route` | The order of the points, from the measured sides |
//! | `lines` | The sides, angles and known bearings along it. Every observation in plan must be one of them |
//! | `sheet` | The compass rule, exact or in the rounded figures of a printed sheet |
//! | `response` | What the rule makes of the observations' errors |

mod lines;
mod response;
mod route;
mod sheet;

use std::ops::Range;

pub use self::response::Response;
pub use self::sheet::{AngularMisclosure, Increment, LinearMisclosure, Sheet, Steps};
use crate::model::{Model, Reductions, State, equation};
use crate::network::units::{HALF_TURN, normalise};
use crate::network::{Kind, mark_index};

/// A sum of multiples of observations, by their indices: a mean of repeats, or a difference of directions.
#[derive(Clone, Debug, Default)]
pub struct Combination {
    pub terms: Vec<(f64, usize)>,
    pub constant: f64,
}

impl Combination {
    pub fn value(&self, values: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|&(factor, index)| factor * values[index]).sum::<f64>()
    }

    pub fn observations(&self) -> impl Iterator<Item = usize> + '_ {
        self.terms.iter().map(|&(_, index)| index)
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub from: usize,
    pub to: usize,
    /// Given, or from the coordinates of control. The rule takes it as free of error.
    pub bearing: Option<Combination>,
    /// A line that only orients the traverse has none.
    pub length: Option<Combination>,
}

/// Two lines between which the angles must carry a bearing.
#[derive(Clone, Copy, Debug)]
pub struct AngularCheck {
    pub first: usize,
    pub last: usize,
    /// The last is the first again.
    pub is_polygon: bool,
}

#[derive(Clone, Debug)]
pub struct Traverse {
    pub lines: Vec<Line>,
    /// The left-hand angle after each line but the last.
    pub turns: Vec<Option<Combination>>,
    /// Most of the angles were entered as right-hand ones.
    pub is_right_hand: bool,
    pub angular_check: Option<AngularCheck>,
    /// The position of the point from which the first side goes.
    pub start: [f64; 2],
    /// The sides that share the linear misclosure, which are none in a hanging traverse.
    pub closed: Range<usize>,
    /// Where those must lead, unless it is back to where they began.
    pub end: Option<[f64; 2]>,
}

impl Traverse {
    /// It is turned to fit its two ends.
    pub fn is_unoriented(&self) -> bool {
        self.lines.iter().all(|line| line.bearing.is_none())
    }

    /// `from` with the points where the compass rule puts them, and the sets oriented on those.
    pub fn adjusted(&self, model: &Model, from: &State) -> State {
        let sheet = self.sheet(&values_of(model, from), None);
        let mut state = from.clone();
        for ((line, increment), bearing) in self.lines.iter().zip(&sheet.increments).zip(&sheet.bearings) {
            for (axis, reached) in increment.iter().flat_map(|own| own.reached).enumerate() {
                if model.unknowns.columns[line.to][axis].is_some() {
                    state.coordinates[line.to][axis] = reached - state.origin[axis];
                }
            }
            for (end, turn) in [(line.to, 0.0), (line.from, HALF_TURN)] {
                if let Some(mark) = mark_index(&state.marks, end) {
                    state.bearings[mark] =
                        normalise(bearing + turn + from.frame.turn_of_mark(from, mark).value);
                }
            }
        }
        let mut misfits = vec![Vec::new(); state.orientations.len()];
        for direction in model.observations().filter(|own| own.kind == Kind::Direction) {
            misfits[direction.set].push(equation::residual(direction, &state));
        }
        for (orientation, own) in state.orientations.iter_mut().zip(misfits) {
            *orientation += own.iter().sum::<f64>() / own.len().max(1) as f64;
        }
        state
    }
}

/// By observation, reduced to the plane as at this state.
pub fn values_of(model: &Model, state: &State) -> Vec<f64> {
    let reductions = Reductions::at(state);
    model.network.observations.iter().map(|observation| reductions.reduced(observation)).collect()
}
