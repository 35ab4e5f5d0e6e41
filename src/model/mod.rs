//! From a network to equations.
//!
//! Notation, here and in every solver: N rows (the observations in use), t unknowns X, r = N − t + defect.
//! z = (computed − measured)/σ is a standardised residual, A = ∂z/∂X, and R the correlation matrix of z.
//!
//! A held observation is a row whose z is zero: an exact constraint on X, with no variance in R.

pub mod correlation;
mod datum;
pub mod equation;
pub mod fit;
pub mod frame;
mod freedom;
pub mod held;
mod levelled;
pub mod measure;
mod reduction;
pub mod start;
mod state;
pub mod typed;
mod unknowns;

use std::rc::Rc;

pub use datum::{Datum, Projection};
pub use reduction::Reductions;
pub use state::State;
pub use unknowns::{Unknown, Unknowns};

use self::start::{Mirror, Start};
use crate::algebra::{BlockMatrix, Constraints, NormalEquations, NormalPattern, SparseRows, dot};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::network::{Network, Observation};

/// The equations linearised at one state.
#[derive(Clone, Debug)]
pub struct Linearised {
    /// A, which textbooks call the design matrix. Here a design is a planned network.
    pub jacobian: SparseRows,
    /// z
    pub misfits: Vec<f64>,
}

#[derive(Clone)]
pub struct Model<'a> {
    pub network: &'a Network,
    /// The observation behind each row.
    pub rows: Vec<usize>,
    /// The rows that are held.
    pub held: Vec<usize>,
    pub measured: Vec<f64>,
    pub sigmas: Vec<f64>,
    pub correlation: BlockMatrix,
    /// R⁻¹, with 1 for a held row.
    pub weight: BlockMatrix,
    pub unknowns: Unknowns,
    pub start: State,
    /// Other solutions that fit as well as the one that `start` leads to.
    pub mirrors: Vec<Mirror>,
    pub datum: Datum,
    pub warnings: Vec<Diagnostic>,
    /// What stands for the unknowns and the equations in a typed model.
    pub chart: Option<Rc<typed::Chart>>,
    pattern: Rc<NormalPattern>,
}

impl<'a> Model<'a> {
    /// `least_squares` allows shared directions that close the horizon, which no other exponent can use.
    pub fn new(network: &'a Network, least_squares: bool) -> Result<Self> {
        if network.is_curved() && network.earth.grid.is_none() {
            return Err(Fault::EllipsoidNetwork.into());
        }
        if network.used().next().is_none() && !network.only_computes() {
            return Err(Fault::NoObservations.into());
        }
        if let Some(typed) = &network.typed {
            return Self::of_typed(network, typed);
        }
        let unknowns = Unknowns::new(network);
        freedom::check_spans(network, &unknowns)?;
        freedom::check_place(network, &unknowns)?;
        let start = start::find(network, &unknowns);
        let (model, unplaced) = Self::from_start(network, least_squares, unknowns, start)?;
        if unplaced.is_empty() {
            return Ok(model);
        }
        // The observations fix every point, so a general search has something to find.
        let start = start::find_by_guessing(network, &model.unknowns);
        match Self::from_start(network, least_squares, model.unknowns, start)? {
            (model, unplaced) if unplaced.is_empty() => Ok(model),
            (_, unplaced) => Err(Fault::NoStart { points: network.names(unplaced) }.into()),
        }
    }

    /// With the points that are not placed, of which none is loose.
    fn from_start(
        network: &'a Network,
        least_squares: bool,
        unknowns: Unknowns,
        start: Start,
    ) -> Result<(Self, Vec<usize>)> {
        let mut warnings = start.warnings;
        warnings.extend(freedom::unobserved_points(network, &unknowns));
        let sorted = held::sort(network, &unknowns, &start.state)?;
        if start.unplaced.is_empty() {
            Failure::check(sorted.contradictions)?;
        }
        let stochastic = correlation::build(network, least_squares, &sorted.repeats, &mut warnings)?;
        let correlation::Stochastic { rows, mut measured, mut correlation, weight } = stochastic;
        if rows.is_empty() && !network.only_computes() {
            return Err(Fault::NoObservations.into());
        }
        let held: Vec<usize> = (0..rows.len()).filter(|&row| network.observations[rows[row]].held).collect();
        held.iter().for_each(|&row| correlation.set(row, row, 0.0));
        let observations = || rows.iter().map(|&row| &network.observations[row]);
        if network.design {
            measured = observations().map(|planned| equation::value(planned, &start.state)).collect();
        }
        freedom::check_lines(network, &start.state)?;
        let sigmas: Vec<f64> = observations().map(|observation| observation.sigma).collect();
        let unrolled = State { frame: start.state.frame.unrolled(), ..start.state.clone() };
        let jacobian = linearise(observations(), &measured, &sigmas, &unknowns, &unrolled).jacobian;
        let pattern = NormalPattern::new(&jacobian, correlation.pattern()).ok_or(Fault::TooDense)?;
        let datum = Datum::detect(network, &unknowns, &unrolled, &jacobian);
        warnings.extend(datum.warning(network));
        let Start { state: start, unplaced, mirrors, .. } = start;
        let model = Self {
            network,
            rows,
            held,
            measured,
            sigmas,
            correlation,
            weight,
            unknowns,
            start,
            mirrors,
            datum,
            warnings,
            chart: None,
            pattern,
        };
        let is_short = model.rows.len() + model.datum.defect() < model.unknowns.count();
        if is_short || !unplaced.is_empty() {
            freedom::check(&model, &jacobian)?;
        }
        if is_short {
            return Err(Fault::NoStart { points: network.names(unplaced) }.into());
        }
        Ok((model, unplaced))
    }

    pub fn observation(&self, row: usize) -> &'a Observation {
        &self.network.observations[self.rows[row]]
    }

    pub fn observations(&self) -> impl Iterator<Item = &'a Observation> + '_ {
        self.rows.iter().map(|&index| &self.network.observations[index])
    }

    pub fn redundancy(&self) -> usize {
        self.rows.len() + self.datum.defect() - self.unknowns.count()
    }

    pub fn linearise(&self, state: &State) -> Linearised {
        match &self.chart {
            Some(chart) => {
                Linearised { jacobian: chart.jacobian(state, &self.sigmas), misfits: self.misfits(state) }
            }
            None => linearise(self.observations(), &self.measured, &self.sigmas, &self.unknowns, state),
        }
    }

    /// The state after `factor` times a step, which is given by column.
    pub fn moved(&self, state: &State, factor: f64, step: &[f64]) -> State {
        match &self.chart {
            Some(chart) => chart.moved(state, factor, step),
            None => self.unknowns.moved(state, factor, step),
        }
    }

    /// The size of a step, by which a search ends: in metres, or in the units of the chart.
    pub fn largest_shift(&self, step: &[f64]) -> f64 {
        if self.chart.is_some() { crate::algebra::max_abs(step) } else { self.unknowns.largest_shift(step) }
    }

    /// What an observation, in use or not, comes to at a state.
    pub fn value(&self, index: usize, state: &State) -> f64 {
        match &self.chart {
            Some(chart) => chart.value(index, state),
            None => equation::value(&self.network.observations[index], state),
        }
    }

    /// By row, what takes the measured values to the plane.
    pub fn reductions(&self, state: &State) -> Vec<f64> {
        let reductions = Reductions::at(state);
        self.observations().map(|own| reductions.of(own)).collect()
    }

    pub fn is_held(&self, row: usize) -> bool {
        self.held.binary_search(&row).is_ok()
    }

    /// The same values by row, with zero for the held rows.
    pub fn without_held(&self, mut values: Vec<f64>) -> Vec<f64> {
        self.held.iter().for_each(|&row| values[row] = 0.0);
        values
    }

    /// The same matrix by rows, with zero for the held rows.
    pub fn without_held_entries(&self, mut matrix: BlockMatrix) -> BlockMatrix {
        self.held.iter().for_each(|&row| matrix.set(row, row, 0.0));
        matrix
    }

    /// The held rows of a Jacobian.
    pub fn constraints(&self, jacobian: &SparseRows) -> Result<Constraints> {
        Ok(Constraints::new(jacobian, &self.held).ok_or(Fault::IllConditioned)?)
    }

    /// z at a state. That of a held row is zero by definition; only `linearise` shows what is left of it.
    pub fn misfits(&self, state: &State) -> Vec<f64> {
        let misfit = |((&index, measured), sigma): ((&usize, &f64), &f64)| {
            equation::misfit(self.network.observations[index].kind, self.value(index, state), *measured)
                / sigma
        };
        self.without_held(self.rows.iter().zip(&self.measured).zip(&self.sigmas).map(misfit).collect())
    }

    /// From units of σ to arcseconds and metres.
    pub fn unscale(&self, standardised: &[f64]) -> Vec<f64> {
        standardised.iter().zip(&self.sigmas).map(|(z, sigma)| z * sigma).collect()
    }

    pub fn normal_equations(&self) -> NormalEquations {
        NormalEquations::new(self.pattern.clone())
    }

    /// The weight of a held row changes no solution, only the conditioning, so each gets one that makes it as
    /// stiff as the other rows at its points.
    pub fn balanced(&self, jacobian: &SparseRows, weight: &BlockMatrix) -> BlockMatrix {
        let mut balanced = self.without_held_entries(weight.clone());
        if self.held.is_empty() {
            return balanced;
        }
        let mut diagonal = vec![0.0; jacobian.width];
        for row in 0..jacobian.height() {
            jacobian
                .row(row)
                .for_each(|(column, a)| diagonal[column] += balanced.get(row, row).abs() * a * a);
        }
        let typical = crate::algebra::median(diagonal.iter().copied().filter(|&entry| entry > 0.0).collect());
        for &row in &self.held {
            let stiffness = jacobian.row(row).map(|(column, _)| diagonal[column]).fold(0.0, f64::max);
            let entries = jacobian.entries(row);
            let stiffness = if stiffness > 0.0 { stiffness } else { typical.unwrap_or(1.0) };
            balanced.set(row, row, stiffness / dot(entries, entries));
        }
        balanced
    }

    /// Forms AᵀWA and factorises it, so that its solutions change no held row.
    pub fn factorise(
        &self,
        normal: &mut NormalEquations,
        jacobian: &SparseRows,
        weight: &BlockMatrix,
        damping: f64,
    ) -> bool {
        if self.held.is_empty() {
            return self.factorise_unheld(normal, jacobian, weight, damping);
        }
        self.factorise_unheld(normal, jacobian, &self.balanced(jacobian, weight), damping)
            && normal.constrain(jacobian, &self.held)
    }

    /// The same with every row an ordinary one. The datum's pinned unknowns stay in place, and `damping` is
    /// relative to the diagonal.
    pub fn factorise_unheld(
        &self,
        normal: &mut NormalEquations,
        jacobian: &SparseRows,
        weight: &BlockMatrix,
        damping: f64,
    ) -> bool {
        normal.assemble(jacobian, weight);
        if damping > 0.0 || self.datum.defect() > 0 {
            let diagonal = self.unknowns.isotropic(normal.diagonal());
            for &pin in &self.datum.pins {
                normal.add_to_diagonal(pin, diagonal[pin]);
            }
            for (unknown, entry) in diagonal.into_iter().enumerate() {
                normal.add_to_diagonal(unknown, damping * entry);
            }
        }
        normal.factorise()
    }

    /// Factorises the least-squares equations, or names the points that the observations do not fix.
    pub fn factorise_checked(&self, normal: &mut NormalEquations, jacobian: &SparseRows) -> Result<()> {
        // A singular matrix may pass with pivots of rounding noise, which long lever arms raise to 1e-10.
        const SUSPECT_PIVOT: f64 = 1e-8;
        let is_factorised = self.factorise(normal, jacobian, &self.weight, 0.0);
        // Its unknowns were checked as its chart was laid.
        if self.chart.is_some() {
            return if is_factorised { Ok(()) } else { Err(Fault::IllConditioned.into()) };
        }
        if !is_factorised {
            freedom::check(self, jacobian)?;
            return Err(Fault::IllConditioned.into());
        }
        let diagonal = self.unknowns.isotropic(normal.diagonal());
        let is_suspect =
            normal.pivots().iter().zip(diagonal).any(|(pivot, entry)| *pivot < SUSPECT_PIVOT * entry);
        // The curvature can hold a scale that nothing else does, just well enough to pass.
        if is_suspect || !self.network.estimated.is_empty() {
            freedom::check(self, jacobian)?;
        }
        Ok(())
    }

    /// Refuses at once a network with more than `limit` rows.
    pub fn check_size(network: &Network, limit: usize) -> Result<()> {
        let count = network.used().count();
        if count > limit {
            return Err(Fault::TooLargeForDense { count, limit }.into());
        }
        Ok(())
    }
}

fn linearise<'a>(
    observations: impl Iterator<Item = &'a Observation>,
    measured: &[f64],
    sigmas: &[f64],
    unknowns: &Unknowns,
    state: &State,
) -> Linearised {
    /// As many as a direction between two new points has.
    const USUAL_ENTRIES: usize = 5;
    let mut jacobian =
        SparseRows::with_capacity(unknowns.count(), measured.len(), USUAL_ENTRIES * measured.len());
    let mut misfits = Vec::with_capacity(measured.len());
    for ((observation, &measured), sigma) in observations.zip(measured).zip(sigmas) {
        let value = equation::form(observation, state, |unknown, slope| {
            if let Some(column) = unknowns.column(unknown) {
                jacobian.push(column, slope / sigma);
            }
        });
        misfits.push(equation::misfit(observation.kind, value, measured) / sigma);
        jacobian.end_row();
    }
    Linearised { jacobian, misfits }
}
