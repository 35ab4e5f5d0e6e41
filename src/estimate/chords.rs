//! Minimises Σ|z|ⁿ within one linearisation, for independent rows with n clear of 1.
//!
//! At the minimum the forces y = ψ(z) are in balance, Aᵀy = 0. Each step leaves residuals z that the geometry allows
//! and forces y that balance, but off the curve ψ. The rest of the network answers a row like a spring, so the row's
//! solution lies on the curve between (z, ψ(z)) and (ψ⁻¹(y), y). The chord between those two stands in for the
//! tangent, which overshoots near zero for n < 2 and creeps for n > 2. It ends as Newton's method does, in five to ten
//! steps.

use super::descent::{Descent, FINEST, FINEST_SMOOTH, MOST_HALVINGS, NOISE, SUFFICIENT_FALL};
use super::loss::{self, Growth};
use super::{Cost, Precision, Scheme};
use crate::algebra::{BlockMatrix, add_scaled, dot, rms};

/// Nearer to 1, ψ⁻¹ is a power so high that a chord to it is flat.
pub(super) const LEAST_EXPONENT: f64 = 1.099;
/// Three times what n = 1.1 takes on 6,000 rows.
const MOST_STEPS: usize = 30;
/// Ends of a chord that differ by less than this part leave its slope to rounding, and the tangent is as good.
const SHORTEST_CHORD: f64 = 1e-6;
/// In units of the root mean square of z. A force that no residual within this exerts is taken to act there.
const FARTHEST: f64 = 1e6;

/// ψ of one row. It is straight within `core` of zero, so that its slope is neither infinite nor nil.
#[derive(Clone, Copy)]
struct Curve {
    n: f64,
    weight: f64,
    core: f64,
    core_slope: f64,
}

impl Curve {
    /// ρ and ψ
    #[inline]
    fn at(&self, z: f64) -> (f64, f64) {
        if z.abs() <= self.core {
            let offset = self.core * self.core * (self.n.recip() - 0.5);
            return (self.core_slope * (0.5 * z * z + offset), self.core_slope * z);
        }
        let rho = loss::power(self.n, z.abs());
        (self.weight * rho.value, self.weight * rho.slope.copysign(z))
    }

    /// `own` is ψ(z), and `force` is y.
    #[inline]
    fn chord(&self, z: f64, own: f64, force: f64, farthest: f64) -> f64 {
        if self.n == 2.0 || (own - force).abs() <= SHORTEST_CHORD * own.abs() {
            return if z.abs() <= self.core { self.core_slope } else { (self.n - 1.0) * own / z };
        }
        let other = match force.abs() <= self.core_slope * self.core {
            true => force / self.core_slope,
            false => loss::power_with_slope(self.n, force.abs() / self.weight).min(farthest).copysign(force),
        };
        let slope = (own - force) / (z - other);
        if slope > 0.0 && slope.is_finite() { slope } else { self.core_slope }
    }
}

/// Of Φ, in the last step. The next step would gain a thousandth of that or less.
fn enough(precision: Precision) -> f64 {
    match precision {
        Precision::Rough => 1e-2,
        Precision::Close => 1e-6,
        Precision::Full => 1e-10,
    }
}

/// Φ and its gradient at one z.
struct Place {
    misfits: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

/// The search, which goes on from its forces after a change of the equations or of an exponent.
#[derive(Clone)]
pub struct Chords {
    curves: Vec<Curve>,
    scale: f64,
    /// y; empty before the first step.
    pub forces: Vec<f64>,
    /// The slopes of the chords in the last step.
    curvature: Option<BlockMatrix>,
}

impl Chords {
    pub fn suits(cost: Cost) -> bool {
        cost.loss.growth() == Growth::Power
            && !cost.is_correlated()
            && cost.least_order_at_zero() > LEAST_EXPONENT
    }

    pub fn new(cost: Cost, misfits: &[f64]) -> Self {
        let mut chords =
            Self { curves: Vec::new(), scale: rms(misfits), forces: Vec::new(), curvature: None };
        for row in 0..misfits.len() {
            let (n, weight) = (cost.loss.order_at_zero(row), cost.weight.get(row, row));
            let same = chords.curves.last().filter(|last| (last.n, last.weight) == (n, weight));
            chords.curves.push(same.copied().unwrap_or_else(|| chords.curve(n, weight)));
        }
        chords
    }

    fn curve(&self, n: f64, weight: f64) -> Curve {
        let core = self.scale * if n < 2.0 { FINEST } else { FINEST_SMOOTH };
        Curve { n, weight, core, core_slope: weight * loss::power(n, core).slope / core }
    }

    pub fn set_exponent(&mut self, row: usize, n: f64) {
        self.curves[row] = self.curve(n, self.curves[row].weight);
    }

    fn place(&self, misfits: Vec<f64>) -> Place {
        let (mut value, mut gradient) = (0.0, Vec::with_capacity(misfits.len()));
        for (curve, &z) in self.curves.iter().zip(&misfits) {
            let (rho, psi) = curve.at(z);
            value += rho;
            gradient.push(psi);
        }
        Place { misfits, value, gradient }
    }

    /// Moves `misfits` to the minimum. Without forces from an earlier search they are best those of least squares.
    pub fn descend(
        &mut self,
        scheme: &mut dyn Scheme,
        cost: Cost,
        misfits: &mut Vec<f64>,
        precision: Precision,
    ) -> Descent {
        let mut at = self.place(std::mem::take(misfits));
        if self.forces.is_empty() {
            // The residuals of least squares are forces in balance, but for their size.
            let size = dot(&at.gradient, &at.misfits) / dot(&at.misfits, &at.misfits);
            self.forces = crate::algebra::scaled(size, &at.misfits);
        }
        let mut outcome = Descent { steps: 0, converged: false };
        while !outcome.converged && outcome.steps < MOST_STEPS {
            outcome.steps += 1;
            let Some((gain, next)) = self.step(scheme, cost, &at) else { break };
            outcome.converged = gain < enough(precision) * at.value;
            at = next;
        }
        *misfits = at.misfits;
        outcome
    }

    /// After `descend` and a new linearisation there is mostly nothing left to gain, and the scheme's last factor can
    /// show that. True if it did, and that last little step is taken.
    pub fn confirm(&mut self, scheme: &mut dyn Scheme, misfits: &mut [f64]) -> bool {
        let Some(curvature) = self.curvature.take().filter(|_| scheme.keeps_factor()) else { return false };
        let at = self.place(misfits.to_vec());
        let is_little =
            |change: &Vec<f64>| dot(change, &at.gradient).abs() < enough(Precision::Full) * at.value;
        let Some(change) = scheme.redirection(&at.gradient, &curvature).filter(is_little) else {
            return false;
        };
        add_scaled(misfits, 1.0, &change);
        scheme.advance(1.0);
        true
    }

    /// The gain of a whole step, and where the part of it that lowers Φ leads.
    fn step(&mut self, scheme: &mut dyn Scheme, cost: Cost, at: &Place) -> Option<(f64, Place)> {
        let farthest = FARTHEST * self.scale;
        let curvature = cost.weight.map(|row, _, _| {
            self.curves[row].chord(at.misfits[row], at.gradient[row], self.forces[row], farthest)
        });
        let change = scheme.direction(&at.gradient, &curvature)?;
        let gain = Some(-dot(&change, &at.gradient)).filter(|gain| gain.is_finite())?.max(0.0);
        self.forces = curvature.mul(&change);
        add_scaled(&mut self.forces, 1.0, &at.gradient);
        self.curvature = Some(curvature);
        (0..MOST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings)).find_map(|length| {
            let mut misfits = at.misfits.clone();
            add_scaled(&mut misfits, length, &change);
            let there = self.place(misfits);
            (there.value <= at.value * (1.0 + NOISE) - SUFFICIENT_FALL * length * gain).then(|| {
                scheme.advance(length);
                (gain, there)
            })
        })
    }
}
