//! `adjust`: runs the chosen method and gathers its result.

use super::conditions::describe;
use super::places::Places;
use super::points::{Errors, mirrors};
use super::run::{Run, procedure, with_run};
use super::scatter::Basis;
use super::{LpAccuracy, Options, typed};
use crate::accuracy::functions::{self, Adjusted, FunctionResult};
use crate::accuracy::quality::{self, ObservationTest};
use crate::accuracy::{self, Sensitivity, statistics, variance};
use crate::conditions::solver::ByCorrelates;
use crate::diagnostic::{Diagnostic, Fault, Result, translate_all};
use crate::estimate::loss::Robust;
use crate::estimate::{Progress, components};
use crate::forms::{self, weights::UnitWeight};
use crate::model::typed::Chart;
use crate::model::{Model, State, Unknown, equation};
use crate::network::units::{DEGREE, normalise};
use crate::network::{Kind, Network, Observation, Scale, span_index};
use crate::results::{Adjustment, NewtonTrace, ObservationResult, Orientation, Quality, UnitWeightResult};

/// Larger networks give relative ellipses only when asked.
const RELATIVE_ELLIPSE_POINTS: usize = 1_000;

pub fn adjust(network: &Network, options: &Options) -> Result<Adjustment> {
    adjust_with_progress(network, options, &mut |_| {})
}

pub fn adjust_with_progress(network: &Network, options: &Options, progress: Progress) -> Result<Adjustment> {
    with_run(network, options, progress, |run| summarise(run, options))
}

pub fn summarise(run: &Run, options: &Options) -> Result<Adjustment> {
    let (model, network, state) = (run.model, run.model.network, &run.estimate.state);
    let is_least_squares = run.is_least_squares();
    let own = (!is_least_squares)
        .then(|| Sensitivity::new(run.final_model(), &run.objective, &run.estimate))
        .transpose()?;
    let sensitivity = own.as_ref().unwrap_or(&run.sensitivity);

    // The compass rule fits worse than the observations are, so its own residuals would overstate their errors.
    let fitted = if run.compass.is_some() { &run.least_squares } else { &run.estimate };
    let mu =
        accuracy::unit_error(run.final_model(), &run.objective, &fitted.misfits).filter(|_| !network.design);
    let scaling_mu = mu.filter(|_| options.scale.unwrap_or(network.scale) == Scale::APosteriori);
    let held_mu = run.unit_of_estimate();
    let propagated = sensitivity.propagated();
    let by_correlates =
        (own.is_some() && options.lp_accuracy == LpAccuracy::Correlate && options.robust().is_none())
            .then(|| Sensitivity::linearised_at(run.final_model(), &run.least_squares.state))
            .transpose()?;
    let published = (by_correlates.as_ref().map(|(fixed, _)| fixed))
        .or(own.as_ref())
        .filter(|_| scaling_mu.is_some())
        .map(|own| own.published(&run.objective, &run.estimate.misfits));
    let (cofactors, unit_error) =
        (published.as_ref().unwrap_or(&propagated), scaling_mu.unwrap_or(held_mu.recip()));
    let propagated_unit = scaling_mu.and(run.least_squares_mu()).unwrap_or(1.0) / held_mu;
    let basis = run.scatter_basis(scaling_mu.is_some());
    let diluted = basis.sensitivity();
    let has_own_errors = run.compass.is_none();
    let scatter = (!is_least_squares || !has_own_errors).then(|| run.scatter(&basis, diluted.as_ref()));
    let errors = Errors { model, state, cofactors, unit_error, scatter: scatter.as_ref(), has_own_errors };
    let places = Places::new(network, options, [state.origin[0], state.origin[1]])?;
    let point = |index: usize| {
        let mut result = errors.point(index, &places);
        result.propagated_error = result
            .position_error
            .filter(|_| !is_least_squares)
            .map(|_| propagated_unit * propagated.position_error(index));
        result
    };

    let residual_matrix = run.sensitivity.residual_matrix();
    let confidence = options.confidence.or(network.confidence).unwrap_or(0.95);
    let tests = quality::assess(
        &run.sensitivity,
        residual_matrix,
        &run.least_squares,
        confidence,
        options.tolerance_factor(),
    );
    let mut variance_components = if network.design {
        Vec::new()
    } else {
        variance::components(model, residual_matrix, &run.least_squares.misfits)
    };
    if options.iterate_variances && !network.design {
        variance_components = variance::iterate(model, variance_components)?;
    }
    let redundancy_of = |row: usize| sensitivity.residual_matrix().get(row, row);

    let mut functions = functions::of_solution(&Adjusted::new(model, state, cofactors), unit_error)?;
    if is_least_squares {
        add_correlate_errors(run, options, unit_error, &mut functions)?;
    }
    for function in &mut functions {
        let gradient = || function.full_gradient(model.unknowns.count());
        function.expected_sigma = scatter.as_ref().map(|scatter| scatter.function(&gradient()));
    }
    let of_typed = typed::Errors { cofactors, unit_error, scatter: scatter.as_ref() };
    let summary = |chart: &Chart| typed::summary(run, chart, &of_typed, confidence, scaling_mu.is_some());
    let mut summary = model.chart.as_deref().map(summary).transpose()?;
    // Least squares need not have converged for an estimate that did not start from it.
    let converged = run.estimate.converged && (run.least_squares.converged || !run.rests_on_least_squares());
    let mut warnings = warnings(run, options, converged, &basis.rejected);
    let mut parameters = Vec::new();
    if let Some(summary) = &mut summary {
        warnings.append(&mut summary.warnings);
        functions.append(&mut summary.functions);
        parameters.append(&mut summary.parameters);
    }
    let wants_relative = options.relative_ellipses.unwrap_or(network.points.len() <= RELATIVE_ELLIPSE_POINTS);
    Ok(Adjustment {
        title: network.title.clone(),
        earth: places.describe(),
        points: (0..network.points.len()).map(point).collect(),
        observations: observation_results(run, options, &tests.tests, &redundancy_of),
        orientations: orientations(model, state),
        mu,
        expected_mu: scaling_mu.filter(|_| !is_least_squares).map(|_| basis.unit_error),
        unit_weight: unit_weight(run, options, &basis),
        tolerances: network.tolerances,
        forms: forms::of(network),
        loss: run.objective.robust.map(Robust::name),
        tuning: run.objective.robust.map(Robust::tuning),
        mirrors: mirrors(model),
        redundancy: model.redundancy(),
        defect: model.datum.defect(),
        unknowns: model.unknowns.list.len() - model.unknowns.bearing_columns.iter().flatten().count()
            + parameters.len(),
        objective: run.estimate.objective,
        converged,
        scale: if scaling_mu.is_some() { Scale::APosteriori } else { Scale::APriori },
        design: network.design,
        assumed_precision: network.assumes_precision(),
        warnings: translate_all(&warnings, options.language),
        trace: run.estimate.passes.clone(),
        quality: Quality {
            confidence,
            ellipse_factor: statistics::ellipse_factor(confidence, scaling_mu.map(|_| model.redundancy())),
            suspects: tests.suspects().into_iter().map(|row| model.rows[row] + 1).collect(),
            global_test: tests.global,
            baarda_limit: tests.baarda_limit,
            pope_limit: tests.pope_limit,
            variance_components,
        },
        functions,
        parameters: [parameters, errors.parameters()].concat(),
        model: summary.map(|summary| summary.model),
        relative_ellipses: if wants_relative { errors.relative_ellipses() } else { Vec::new() },
        conditions: run.conditions.as_ref().map(|solved| {
            describe(
                network,
                &model.rows,
                Some(&model.correlation),
                &solved.set.conditions,
                &solved.system,
                options,
            )
        }),
        newton: run.newton.as_ref().map(|iteration| {
            let count = model.unknowns.coordinate_count;
            let values = iteration
                .states
                .iter()
                .map(|state| model.unknowns.absolute_values(state)[..count].to_vec())
                .collect();
            NewtonTrace {
                outcome: iteration.outcome,
                period: iteration.period,
                unknowns: model.unknowns.labels(network)[..count].to_vec(),
                values,
            }
        }),
        multi_criteria: (!run.search.is_empty()).then(|| run.search.clone()),
        components: options.by_component.then(|| components::adjust_each(network)).transpose()?,
    })
}

fn unit_weight(run: &Run, options: &Options, basis: &Basis) -> UnitWeightResult {
    let unit = UnitWeight::new(run.model.network, options.with_weight_constant().weight_constant);
    let error = basis.found_unit_error.map(|mu| mu * unit.sigma);
    UnitWeightResult {
        error,
        sigma: unit.sigma,
        angular: unit.angular,
        per: unit.rule.map(|rule| rule.size),
        constant: unit.rule.map(|rule| rule.constant),
        per_kilometre: error.zip(unit.kilometre(run.model.network)).map(|(error, part)| error * part.sqrt()),
    }
}

fn warnings(run: &Run, options: &Options, converged: bool, rejected: &[usize]) -> Vec<Diagnostic> {
    /// A weight under this has been given up on.
    const CUT: f64 = 0.5;
    let (model, redundancy) = (run.model, run.model.redundancy());
    let mut warnings =
        [run.likely_causes(), &model.network.warnings, &model.warnings, &run.estimate.warnings].concat();
    let is_other_side = warnings.iter().any(|warning| matches!(warning.fault(), Fault::AnglesOtherSide));
    let is_rejected = |warning: &Diagnostic| match warning.fault() {
        Fault::Blunder { number, .. } => Some(rejected.iter().any(|&row| model.rows[row] + 1 == *number)),
        _ => None,
    };
    // With the blunders named and rejected, the result can be trusted after all.
    let is_sound = warnings.iter().filter_map(is_rejected).reduce(|all, own| all && own) == Some(true);
    warnings.retain(|warning| match warning.fault() {
        Fault::AngleReversed { .. } => !is_other_side,
        Fault::GrossMisfit { .. } | Fault::FarBeyondSigma { .. } => !is_sound,
        _ => true,
    });
    warnings.extend((!converged && run.newton.is_none()).then(|| Fault::NotConverged.into()));
    // A propagation of errors is not meant to have any.
    let is_adjusted = model.network.typed.as_ref().is_none_or(|typed| !typed.equations.is_empty())
        && !model.network.only_computes();
    warnings.extend((redundancy == 0 && is_adjusted).then(|| Fault::NoRedundancy.into()));
    warnings.extend(
        (options.multi_criteria.is_some() && run.search.is_empty()).then(|| Fault::NothingToSearch.into()),
    );
    let weights = run.objective.robust_weights(&run.estimate.misfits).unwrap_or_default();
    let count = weights.iter().filter(|&&weight| weight < CUT).count();
    let rejects_most = count > 1 && 2 * count >= redundancy;
    warnings.extend(rejects_most.then(|| Fault::LossRejectsMost { count, redundancy }.into()));
    warnings
}

/// The residual of an observation that took no part, if its points and its orientation are known.
fn outside_residual(model: &Model, state: &State, observation: &Observation) -> Option<f64> {
    let known = |point: usize, axis: usize| {
        model.unknowns.observed[point][axis]
            || (axis < 2 && model.unknowns.is_mark(point))
            || model.network.points[point].coordinate(axis).is_some()
    };
    let span = span_index(&model.unknowns.spans, observation);
    let has_axis = |axis: usize| match span {
        Some(span) if axis < 2 => model.unknowns.length_columns[span].is_some(),
        _ => observation.points().iter().all(|&point| known(point, axis)),
    };
    let placed = state.frame.axes(observation.kind).all(has_axis);
    let oriented =
        observation.kind != Kind::Direction || model.unknowns.set_columns[observation.set].is_some();
    (placed && oriented).then(|| equation::residual(observation, state))
}

fn necessary_rows(run: &Run) -> Option<Vec<bool>> {
    let (count, redundancy) = (run.model.rows.len(), run.model.redundancy());
    match &run.conditions {
        Some(solved) => match &solved.correlates.recursion {
            Some(recursion) => {
                Some(recursion.largest(redundancy).into_iter().map(|redundant| !redundant).collect())
            }
            None => solved.set.necessary.clone(),
        },
        None => Some(run.first_pass.as_ref()?.recursion.as_ref()?.largest(count - redundancy)),
    }
}

fn observation_results(
    run: &Run,
    options: &Options,
    tests: &[Option<ObservationTest>],
    redundancy_of: &dyn Fn(usize) -> f64,
) -> Vec<ObservationResult> {
    let (model, network) = (run.final_model(), run.model.network);
    let necessary = necessary_rows(run);
    let mut rows = model.rows.iter().enumerate().peekable();
    let result = |(index, observation): (usize, &Observation)| {
        let row = rows.next_if(|&(_, own)| *own == index).map(|(row, _)| row);
        let value =
            if network.design { equation::value(observation, &model.start) } else { observation.value };
        let residual = match row {
            _ if network.design || (observation.held && !observation.excluded) => Some(0.0),
            // The model's own value differs from the measured one after a station adjustment.
            Some(row) => Some(
                run.estimate.misfits[row] * model.sigmas[row]
                    + equation::misfit(observation.kind, model.measured[row], value),
            ),
            None if model.chart.is_some() => Some(model.value(index, &run.estimate.state) - value),
            None => outside_residual(model, &run.estimate.state, observation),
        };
        let name = |place: usize| network.points[observation.ends[place]].name.clone();
        let [at, from, to] = observation.kind.places().map(|place| place.map(name));
        let sense = observation.sense();
        ObservationResult {
            kind: network.axes.swap_kind(observation.kind),
            name: network.observation_name(index),
            at,
            from,
            to,
            value: observation.as_in_source(value),
            adjusted: observation.as_in_source(value + residual.unwrap_or(0.0)),
            sigma: if observation.held { 0.0 } else { observation.sigma },
            residual: residual.map(|residual| residual * sense + 0.0),
            exponent: row
                .map_or_else(|| options.exponent(network, index), |row| run.objective.exponents[row]),
            robust_weight: row
                .zip(run.objective.robust)
                .map(|(row, robust)| robust.weight(run.estimate.misfits[row])),
            redundancy: row.map_or(0.0, redundancy_of),
            excluded: observation.excluded,
            held: observation.held,
            assumed: observation.assumed,
            necessary: row.zip(necessary.as_ref()).map(|(row, necessary)| necessary[row]),
            test: row.and_then(|row| tests[row]).map(|test| ObservationTest {
                w: test.w * sense,
                tau: test.tau * sense,
                ..test
            }),
            line: observation.line,
        }
    };
    network.observations.iter().enumerate().map(result).collect()
}

fn orientations(model: &Model, state: &State) -> Vec<Orientation> {
    let meridians = state.frame.curved().filter(|surface| !surface.system.has_grid());
    let turn = |station: usize| meridians.map_or(0.0, |surface| surface.convergence(state, station).value);
    let orientation = |unknown: &Unknown| match *unknown {
        Unknown::Orientation { set, station } => Some(Orientation {
            station: model.network.points[station].name.clone(),
            value: normalise(state.orientations[set] + turn(station)) / DEGREE,
        }),
        Unknown::Coordinate { .. }
        | Unknown::Bearing { .. }
        | Unknown::Length { .. }
        | Unknown::Shared(_) => None,
    };
    model.unknowns.list.iter().filter_map(orientation).collect()
}

fn add_correlate_errors(
    run: &Run,
    options: &Options,
    unit_error: f64,
    functions: &mut [FunctionResult],
) -> Result<()> {
    let Some(solved) = run.conditions.as_ref().filter(|_| !functions.is_empty()) else { return Ok(()) };
    let dense = |function: &FunctionResult| function.full_gradient(run.model.unknowns.count());
    let mut solver =
        ByCorrelates::new(run.model, &solved.set, procedure(&solved.set, options)?, &run.estimate.state);
    let inverse_weights =
        solver.inverse_weights(&run.estimate, &functions.iter().map(dense).collect::<Vec<_>>())?;
    for (function, inverse_weight) in functions.iter_mut().zip(inverse_weights) {
        function.correlate_sigma = Some(unit_error * inverse_weight.sqrt());
    }
    Ok(())
}
