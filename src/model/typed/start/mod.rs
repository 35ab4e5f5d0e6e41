//! Starting values for the solvers: least squares, correlations aside, from starts that may be far off or absent.

mod descent;
mod fit;

pub use self::descent::Found;
use self::descent::{Manner, Search};
use super::system::{Outcome, System};
use crate::algebra::max_abs;
use crate::diagnostic::{Diagnostic, Fault, Result};

/// What takes the place of a start at zero, where many formulas have no slope or no value.
const NUDGES: [f64; 4] = [1.0, 0.1, 1e-3, -1.0];
/// With more rows than this, the first minimum that is found is kept.
const COMPARED_ROWS: usize = 2_000;
/// Of the sum of squares: another minimum differs by more than this, and one that fits as well by less.
const SAME_FIT: f64 = 1e-6;

pub fn find(system: &System, warnings: &mut Vec<Diagnostic>) -> Result<Found> {
    let typed = &system.typed;
    let given: Vec<f64> = typed.starts.iter().map(|start| start.unwrap_or(0.0)).collect();
    let mut search = Search::new(system);
    let mut outcomes: Vec<Outcome<Found>> = Vec::new();
    for (start, manner) in attempts(system, &given) {
        outcomes.push(search.run(&start, manner).map(|found| search.with_signs_of(&given, found)));
        if typed.rows.len() > COMPARED_ROWS && outcomes.iter().flatten().any(Found::is_sound) {
            break;
        }
    }
    let is_first_sound = outcomes[0].as_ref().is_ok_and(Found::is_sound);
    // A start at zero has troubles of its own, so the last is the one to tell.
    let trouble = outcomes.iter().rev().find_map(|outcome| outcome.as_ref().err().copied());
    let mut all: Vec<Found> = outcomes.into_iter().flatten().collect();
    let is_better = |own: &Found, best: &Found| match own.is_sound() == best.is_sound() {
        true => is_lower(own, best),
        false => own.is_sound(),
    };
    let best = (0..all.len()).reduce(|best, own| if is_better(&all[own], &all[best]) { own } else { best });
    let Some(best) = best else {
        return Err(trouble.map_or(Fault::Diverged.into(), |own| system.fault(own)).into());
    };
    let found = all.swap_remove(best);
    if let Some(direction) = found.free_direction() {
        return Err(undetermined(system, &direction, &found.scales).into());
    }
    if best > 0 && is_first_sound && typed.starts.iter().any(Option::is_some) {
        warnings.push(Fault::StartsLeadHigher.into());
    }
    if let Some(lower) = all.iter().find(|other| !other.is_sound() && is_lower(other, &found)) {
        warnings.push(Fault::FitRunsOff { names: names_that_differ(system, &found, lower) }.into());
    }
    let rivals = all.iter().filter(|other| other.is_sound() && !is_lower(&found, other));
    let names = rivals.map(|other| names_that_differ(system, &found, other)).find(|names| !names.is_empty());
    let lacks_starts = typed.starts.contains(&None);
    warnings.extend(names.filter(|_| lacks_starts).map(|names| Fault::OtherSolution { names }.into()));
    Ok(found)
}

fn is_lower(own: &Found, other: &Found) -> bool {
    own.fit.squares < other.fit.squares * (1.0 - SAME_FIT) - own.fit.noise() - other.fit.noise()
}

fn attempts(system: &System, given: &[f64]) -> Vec<(Vec<f64>, Manner)> {
    if system.is_linear() {
        return vec![(given.to_vec(), Manner::Bold)];
    }
    // No two are alike, or terms of the same form would never part.
    let nudged = |nudge: &f64| -> Vec<f64> {
        let start = |(place, &own): (usize, &f64)| {
            if own == 0.0 { nudge * (1.0 + (place as f64).sqrt()) } else { own }
        };
        given.iter().enumerate().map(start).collect()
    };
    let others = NUDGES.iter().filter(|_| given.contains(&0.0)).map(nudged);
    let starts = [given.to_vec()].into_iter().chain(others);
    starts.flat_map(|start| Manner::ALL.map(|manner| (start.clone(), manner))).collect()
}

fn names_that_differ(system: &System, own: &Found, other: &Found) -> String {
    /// Of a value. Two searches that end in one flat valley agree to this.
    const SAME_VALUE: f64 = 1e-3;
    let differs = |&unknown: &usize| {
        let [a, b] = [own, other].map(|found| found.fit.state.shared[unknown]);
        (a - b).abs() > SAME_VALUE * (a.abs().max(b.abs()) + own.scales[unknown] * own.fit.squares.sqrt())
    };
    listed(system, (0..system.typed.starts.len()).filter(differs))
}

fn listed(system: &System, variables: impl Iterator<Item = usize>) -> String {
    variables.map(|variable| system.typed.variables[variable].name.as_str()).collect::<Vec<&str>>().join(", ")
}

fn undetermined(system: &System, direction: &[f64], scales: &[f64]) -> Diagnostic {
    /// Of the largest part of the direction. Less is rounding.
    const INVOLVED: f64 = 1e-6;
    let parts: Vec<f64> = direction.iter().zip(scales).map(|(part, scale)| part / scale).collect();
    let places = (0..parts.len()).filter(|&place| parts[place].abs() > INVOLVED * max_abs(&parts));
    let variables: Vec<usize> = places.map(|place| system.shared[place]).collect();
    let line = variables.last().and_then(|&last| system.typed.variables[last].line);
    let names = listed(system, variables.iter().copied());
    if variables.len() == 1 {
        Fault::Undetermined { name: names }
    } else {
        Fault::UndeterminedApart { names }
    }
    .at(line)
}
