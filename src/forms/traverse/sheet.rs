//! The compass rule. The angular misclosure is shared equally among the angles, and then fx and fy among the
//! increments in proportion to the sides. Angles here are left-hand ones, and pairs are north and east.

use super::{AngularCheck, Combination, Traverse};
use crate::algebra::descending;
use crate::network::units::{AngleUnit, CC, HALF_TURN, RHO, normalise, wrap};

/// The last digits of a printed sheet, in arcseconds and metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Steps {
    pub angle: f64,
    pub length: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Increment {
    pub length: f64,
    pub computed: [f64; 2],
    pub correction: [f64; 2],
    /// The coordinates of the side's end.
    pub reached: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct AngularMisclosure {
    pub check: AngularCheck,
    pub value: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct LinearMisclosure {
    /// Of the sides that share it.
    pub length: f64,
    /// What their increments should add up to.
    pub target: [f64; 2],
    pub value: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Sheet {
    /// By turn.
    pub angles: Vec<Option<f64>>,
    pub corrections: Vec<f64>,
    /// By line.
    pub bearings: Vec<f64>,
    pub increments: Vec<Option<Increment>>,
    pub start: [f64; 2],
    pub angular: Option<AngularMisclosure>,
    pub linear: Option<LinearMisclosure>,
}

fn to_step(value: f64, step: Option<f64>) -> f64 {
    step.map_or(value, |step| (value / step).round() * step + 0.0)
}

/// Parts of `total` in proportion to `weights`. Rounded ones add up exactly: what is left over goes to those that
/// rounding wronged most, and among equals to those with the greater `claims`.
fn share(total: f64, weights: &[f64], claims: &[f64], step: Option<f64>) -> Vec<f64> {
    let whole: f64 = weights.iter().sum();
    let Some(step) = step else { return weights.iter().map(|weight| total * weight / whole).collect() };
    let count = (total.abs() / step).round();
    let exact: Vec<f64> = weights.iter().map(|weight| count * weight / whole).collect();
    let mut counts: Vec<f64> = exact.iter().map(|own| own.floor()).collect();
    let by_claim = descending(claims);
    let remainders: Vec<f64> = (by_claim.iter().enumerate())
        .map(|(rank, &place)| exact[place].fract() - 1e-9 * rank as f64)
        .collect();
    let left = (count - counts.iter().sum::<f64>()) as usize;
    descending(&remainders).into_iter().take(left).for_each(|rank| counts[by_claim[rank]] += 1.0);
    counts.into_iter().map(|count| (count * step).copysign(total) + 0.0).collect()
}

impl Traverse {
    /// The coarsest in which the data can be written: the sheet keeps the digits that the task has.
    pub fn steps(&self, values: &[f64], unit: AngleUnit) -> Steps {
        let coarsest = |steps: &[f64], data: Vec<f64>, otherwise: f64| {
            let divides =
                |step: &f64| data.iter().all(|value| (value / step - (value / step).round()).abs() < 1e-3);
            steps.iter().copied().find(divides).unwrap_or(otherwise)
        };
        let given = |own: &Option<Combination>| {
            own.as_ref().filter(|own| !own.terms.is_empty()).map(|own| own.value(values))
        };
        let angles =
            self.turns.iter().chain(self.lines.iter().map(|line| &line.bearing)).filter_map(given).collect();
        let sides = self.lines.iter().filter_map(|line| given(&line.length));
        let lengths = sides.chain(self.start).chain(self.end.into_iter().flatten()).collect();
        let angle = match unit {
            AngleUnit::Gons => coarsest(&[CC], angles, 0.1 * CC),
            AngleUnit::Dms | AngleUnit::Degrees => coarsest(&[6.0, 1.0, 0.1], angles, 0.01),
        };
        Steps { angle, length: coarsest(&[0.01], lengths, 0.001) }
    }

    /// `values` are by observation. With `steps`, every figure is rounded as it is written down.
    pub fn sheet(&self, values: &[f64], steps: Option<Steps>) -> Sheet {
        let (angle_step, length_step) = steps.map(|steps| (steps.angle, steps.length)).unzip();
        let read = |own: &Option<Combination>, step| own.as_ref().map(|own| to_step(own.value(values), step));
        let angles: Vec<Option<f64>> = self.turns.iter().map(|turn| read(turn, angle_step)).collect();
        let lengths: Vec<Option<f64>> =
            self.lines.iter().map(|line| read(&line.length, length_step)).collect();
        let mut known: Vec<Option<f64>> =
            self.lines.iter().map(|line| read(&line.bearing, angle_step)).collect();
        let start = self.start.map(|own| to_step(own, length_step));
        let target =
            self.end.map_or([0.0; 2], |end| [0, 1].map(|axis| to_step(end[axis], length_step) - start[axis]));

        let mut corrections = vec![0.0; angles.len()];
        let angular = self.angular_check.map(|check| {
            let shared = check.first..check.last;
            let turned: f64 = angles[shared.clone()].iter().flatten().map(|angle| angle - HALF_TURN).sum();
            let given = known[check.last].zip(known[check.first]).filter(|_| !check.is_polygon);
            let value = to_step(wrap(turned - given.map_or(0.0, |(last, first)| last - first)), angle_step);
            // Short sights give the worst angles.
            let claim = |turn: usize| lengths[turn..=turn + 1].iter().flatten().map(|own| own.recip()).sum();
            let claims: Vec<f64> = shared.clone().map(claim).collect();
            corrections[shared].copy_from_slice(&share(
                -value,
                &vec![1.0; claims.len()],
                &claims,
                angle_step,
            ));
            AngularMisclosure { check, value }
        });
        let corrected: Vec<Option<f64>> =
            angles.iter().zip(&corrections).map(|(angle, own)| Some((*angle)? + own)).collect();
        if self.is_unoriented() {
            known[0] = Some(to_step(first_bearing(&corrected, &lengths, target), angle_step));
        }
        let bearings = carry(known, &corrected);
        let mut sheet =
            Sheet { angles, corrections, bearings, increments: Vec::new(), start, angular, linear: None };
        self.add_increments(&mut sheet, &lengths, target, length_step);
        sheet
    }

    fn add_increments(
        &self,
        sheet: &mut Sheet,
        lengths: &[Option<f64>],
        target: [f64; 2],
        step: Option<f64>,
    ) {
        let increment = |(length, &bearing): (&Option<f64>, &f64)| {
            let computed = polar((*length)?, bearing).map(|own| to_step(own, step));
            Some(Increment { length: (*length)?, computed, correction: [0.0; 2], reached: [0.0; 2] })
        };
        sheet.increments = lengths.iter().zip(&sheet.bearings).map(increment).collect();
        let mut closed: Vec<&mut Increment> =
            sheet.increments[self.closed.clone()].iter_mut().flatten().collect();
        let sides: Vec<f64> = closed.iter().map(|own| own.length).collect();
        let value = [0, 1].map(|axis| {
            to_step(closed.iter().map(|own| own.computed[axis]).sum::<f64>() - target[axis], step)
        });
        for (axis, misclosure) in value.into_iter().enumerate() {
            let parts = share(-misclosure, &sides, &sides, step);
            closed.iter_mut().zip(parts).for_each(|(own, part)| own.correction[axis] = part);
        }
        sheet.linear =
            (!sides.is_empty()).then(|| LinearMisclosure { length: sides.iter().sum(), target, value });
        let mut at = sheet.start;
        for own in sheet.increments.iter_mut().flatten() {
            at = [0, 1].map(|axis| to_step(at[axis] + own.computed[axis] + own.correction[axis], step));
            own.reached = at;
        }
    }
}

fn polar(length: f64, bearing: f64) -> [f64; 2] {
    [length * (bearing / RHO).cos(), length * (bearing / RHO).sin()]
}

/// From the known bearings forwards, and then backwards to the lines before them.
fn carry(mut bearings: Vec<Option<f64>>, angles: &[Option<f64>]) -> Vec<f64> {
    for (line, angle) in angles.iter().enumerate() {
        bearings[line + 1] =
            bearings[line + 1].or(bearings[line].zip(*angle).map(|(own, angle)| own + angle - HALF_TURN));
    }
    for (line, angle) in angles.iter().enumerate().rev() {
        bearings[line] =
            bearings[line].or(bearings[line + 1].zip(*angle).map(|(next, angle)| next - angle + HALF_TURN));
    }
    bearings.into_iter().map(|bearing| normalise(bearing.unwrap_or_default())).collect()
}

/// The bearing of the first side that lays the closing line along `target`.
fn first_bearing(angles: &[Option<f64>], lengths: &[Option<f64>], target: [f64; 2]) -> f64 {
    let assumed = carry((0..lengths.len()).map(|line| (line == 0).then_some(0.0)).collect(), angles);
    let legs =
        lengths.iter().zip(assumed).map(|(length, bearing)| polar(length.unwrap_or_default(), bearing));
    let [north, east] = legs.fold([0.0; 2], |sum, leg| [sum[0] + leg[0], sum[1] + leg[1]]);
    normalise(RHO * (target[1].atan2(target[0]) - east.atan2(north)))
}
