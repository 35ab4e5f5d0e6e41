//! Why a network cannot be solved: which points can move, and how.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::{Model, State, Unknown, Unknowns};
use crate::algebra::{SparseRows, dot, max_abs};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::limits;
use crate::network::{Kind, Network, Observation, Parameter, Role, span_index};
use crate::sorting::Gathering;

/// Makes the singular matrix factorisable, and is far below the least eigenvalue of any usable network.
const SHIFT: f64 = 1e-13;
/// A motion is free if it changes the observations by this part of what moving one point alone would.
/// A straight traverse of 10,000 legs bends with 5e-8.
const FREE: f64 = 1e-8;

pub fn unobserved_points(network: &Network, unknowns: &Unknowns) -> Option<Diagnostic> {
    let idle = |point: &usize| {
        let data = &network.points[*point];
        unknowns.observed[*point] == [false; 3]
            && !unknowns.is_mark(*point)
            && data.position_role != Role::Fixed
            && data.height_role != Role::Fixed
    };
    let points: Vec<usize> = (0..network.points.len()).filter(idle).collect();
    let line = network.points[*points.first()?].line;
    Some(Fault::UnobservedPoint { points: network.names(points) }.at(line))
}

/// Refuses zenith angles on spans that have no length, for they give no difference of height.
pub fn check_spans(network: &Network, unknowns: &Unknowns) -> Result<()> {
    let on_spans = || network.used().filter_map(|(_, own)| Some((span_index(&unknowns.spans, own)?, own)));
    let mut passed: BTreeSet<usize> =
        on_spans().filter(|(_, own)| own.kind.is_length()).map(|(span, _)| span).gathered();
    let fault = |(_, zenith): (usize, &Observation)| {
        Fault::ZenithWithoutLength { points: network.names(zenith.points().to_vec()) }.at(zenith.line)
    };
    Failure::check(
        on_spans().filter(|&(span, _)| passed.insert(span)).take(limits::FAULTS).map(fault).collect(),
    )
}

/// Refuses a network on the Earth whose points could be anywhere on it.
pub fn check_place(network: &Network, unknowns: &Unknowns) -> Result<()> {
    let is_placed = network.points.iter().any(|point| point.position.is_some())
        || network.used().any(|(_, own)| own.kind == Kind::CoordinateX);
    if network.system().is_located() && !is_placed && unknowns.observed.iter().any(|axes| axes[0]) {
        return Err(Fault::NoPlaceOnEarth.into());
    }
    Ok(())
}

/// Refuses lines whose ends coincide, for they have no direction.
pub fn check_lines(network: &Network, state: &State) -> Result<()> {
    let mut faults = BTreeMap::new();
    let needs_direction =
        |own: &Observation| own.kind.axis().is_none() && span_index(&state.spans, own).is_none();
    for (_, observation) in network.used().filter(|(_, observation)| needs_direction(observation)) {
        for (from, to) in observation.lines() {
            let offset = state.offset(from, to);
            if max_abs(&offset[observation.kind.axes()]) < 1e-7 && faults.len() < limits::FAULTS {
                let pair = [from.min(to), from.max(to)];
                let fault = || Fault::CoincidentPoints { points: network.names(pair) }.at(observation.line);
                faults.entry(pair).or_insert_with(fault);
            }
        }
    }
    Failure::check(faults.into_values().collect())
}

/// Fails, with one fault for each loose part, if some motion beyond the datum's changes no observation.
pub fn check(model: &Model, jacobian: &SparseRows) -> Result<()> {
    let unrolled = model.start.frame.curved().map(|_| {
        model.linearise(&State { frame: model.start.frame.unrolled(), ..model.start.clone() }).jacobian
    });
    let jacobian = unrolled.as_ref().unwrap_or(jacobian);
    let is_idle = |own: &&Parameter| !model.observations().any(|observation| own.acts_on(observation));
    refuse_shared(model.network.estimated.iter().filter(is_idle))?;
    let Some(motion) = free_motion(model, jacobian) else { return Ok(()) };
    check_shared(model, jacobian, &motion)?;
    let threshold = 1e-5 * model.unknowns.largest_shift(&motion);
    let mut moving = vec![[false; 2]; model.network.points.len()];
    for (unknown, shift) in model.unknowns.list.iter().zip(motion) {
        if let Unknown::Coordinate { point, axis } = *unknown {
            moving[point][axis / 2] |= shift.abs() > threshold;
        }
    }
    let moves = |point: &usize| moving[*point] != [false; 2];
    let mut parts = UnionFind::new(moving.len());
    for observation in model.observations() {
        let loose: Vec<usize> = observation.points().iter().copied().filter(moves).collect();
        for pair in loose.windows(2) {
            parts.union(pair[0], pair[1]);
        }
    }
    let mut ties: BTreeMap<usize, Vec<&Observation>> = BTreeMap::new();
    for observation in model.observations() {
        if let Some(&point) = observation.points().iter().find(|point| moves(point)) {
            ties.entry(parts.find(point)).or_default().push(observation);
        }
    }
    let faults = ties.values().take(limits::FAULTS).map(|ties| describe(model, ties, &moving));
    Failure::check(faults.collect())
}

/// Names the scale, constant or refraction that takes part in a free motion.
fn check_shared(model: &Model, jacobian: &SparseRows, motion: &[f64]) -> Result<()> {
    /// Of the largest effect that any one unknown of the motion has on a row.
    const TAKES_PART: f64 = 1e-3;
    let mut effects = vec![0.0_f64; motion.len()];
    for (column, slope) in (0..jacobian.height()).flat_map(|row| jacobian.row(row)) {
        effects[column] = effects[column].max((slope * motion[column]).abs());
    }
    let is_free = |column: usize| effects[column] > TAKES_PART * max_abs(&effects);
    let takes_part = |own: &&Parameter| model.unknowns.column(Unknown::Shared(**own)).is_some_and(is_free);
    refuse_shared(model.network.estimated.iter().filter(takes_part))
}

fn refuse_shared<'a>(free: impl Iterator<Item = &'a Parameter>) -> Result<()> {
    Failure::check(free.map(|own| Fault::NotEstimable { parameter: own.name() }.into()).collect())
}

/// Inverse iteration on equations with rows of equal length, so that weights play no part.
fn free_motion(model: &Model, jacobian: &SparseRows) -> Option<Vec<f64>> {
    let weight = model.weight.map(|row, column, _| {
        let entries = jacobian.entries(row);
        if row == column { dot(entries, entries).max(f64::MIN_POSITIVE).recip().min(1e100) } else { 0.0 }
    });
    let mut normal = model.normal_equations();
    [SHIFT, 1e3 * SHIFT]
        .into_iter()
        .find(|&shift| model.factorise_unheld(&mut normal, jacobian, &weight, shift))?;
    let scales = model.unknowns.isotropic(normal.diagonal());
    // Any start without symmetry has a part along every free motion.
    let mut motion: Vec<f64> = scales
        .iter()
        .enumerate()
        .map(|(i, scale)| (1.0 + (i as f64 * 0.754_877_666).fract()) / scale.sqrt())
        .collect();
    for _ in 0..5 {
        motion = normal.solve(&motion.iter().zip(&scales).map(|(x, scale)| x * scale).collect::<Vec<f64>>());
        let length = motion.iter().zip(&scales).map(|(x, scale)| x * x * scale).sum::<f64>().sqrt();
        motion.iter_mut().for_each(|x| *x /= length);
    }
    let change = jacobian.mul(&motion);
    (dot(&change, &weight.mul(&change)).sqrt() < FREE).then_some(motion)
}

fn describe(model: &Model, ties: &[&Observation], moving: &[[bool; 2]]) -> Diagnostic {
    let network = model.network;
    let points = || ties.iter().flat_map(|observation| observation.points()).copied();
    let (loose, anchors): (BTreeSet<usize>, BTreeSet<usize>) =
        points().partition(|&point| moving[point] != [false; 2]);
    let first = loose.first().copied().unwrap_or_default();
    let in_plan: Vec<&&Observation> = ties.iter().filter(|tie| model.unknowns.is_in_plan(tie)).collect();
    let pivots: BTreeSet<usize> = (in_plan.iter().flat_map(|tie| tie.lines()))
        .filter(|(from, to)| loose.contains(from) != loose.contains(to))
        .map(|(from, to)| if loose.contains(&from) { to } else { from })
        .filter(|&pivot| !model.unknowns.is_mark(pivot))
        .gathered();
    let only = |kind: fn(Kind) -> bool| in_plan.iter().all(|tie| kind(tie.kind));
    let pivot = pivots.first().map_or(String::new(), |&pivot| network.points[pivot].name.clone());
    let points = network.names(loose.iter().copied());
    let fault = match (loose.len(), pivots.len()) {
        _ if anchors.is_empty() => Fault::LooseIsland { points },
        _ if loose.iter().all(|&point| !moving[point][0]) => Fault::LooseHeight { points },
        (1, 1) if only(Kind::is_length) => Fault::LooseTurns { pivot, points },
        (1, 1) if only(Kind::is_horizontal_angle) => Fault::LooseSlides { pivot, points },
        (_, 1) => Fault::LooseHinge { pivot, points },
        (1, 3..)
            if in_plan.len() > 1
                && only(Kind::is_horizontal_angle)
                && in_plan.iter().all(|tie| tie.ends[0] == first) =>
        {
            Fault::LooseCircle { points }
        }
        _ => Fault::LoosePoints { points },
    };
    fault.at(network.points[first].line)
}
