//! On irregular networks, with no starts, rough ones or swapped names: the right solution or a warning, never a silent
//! other one. The right solution is the one that the true coordinates lead to. `IRREGULAR` sets the networks of a sort.

mod networks;

use korrelat::estimate::parametric::Parametric;
use korrelat::estimate::{Estimate, lp};
use korrelat::model::Model;
use korrelat::network::Network;
use korrelat::report::network_text::write;
use korrelat::{Adjustment, Options};
use rand::RngExt;
use rand_pcg::Pcg32;
use serde_json::json;

use self::networks::{SORTS, Sort, with_rough_starts, with_swapped_names, without_starts};
use crate::support::*;

struct Case {
    network: Network,
    right: Adjustment,
    random: Pcg32,
}

/// Networks whose observations fix every point to half a metre.
fn cases(sort: Sort, usual: usize) -> impl Iterator<Item = Case> {
    let count = std::env::var("IRREGULAR").map_or(usual, |count| count.parse().unwrap());
    let case = move |seed: u64| {
        let mut random = seeded(1000 * seed + sort as u64);
        let network = networks::network(sort, random.random_range(6..15), &mut random);
        // Most are loose, and this tells so far sooner than a failed adjustment does.
        Parametric::new(&Model::new(&network, true).ok()?).least_squares(&mut |_| {}).ok()?;
        let right = korrelat::adjust(&network, &from(json!({ "scale": "a-priori" }))).ok()?;
        let is_firm = |point: &korrelat::results::PointResult| {
            point.sx.is_some() && point.position_error.unwrap() + point.sz.unwrap_or(0.0) < 0.5
        };
        (right.converged
            && right.defect == 0
            && right.warnings.is_empty()
            && right.points.iter().all(is_firm))
        .then_some(Case { network, right, random })
    };
    (0..).filter_map(case).take(count)
}

/// In metres.
fn farthest_apart(found: &Adjustment, right: &Adjustment) -> f64 {
    let pairs =
        found.points.iter().zip(&right.points).flat_map(|(a, b)| [a.x.zip(b.x), a.y.zip(b.y), a.z.zip(b.z)]);
    pairs.flatten().map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[derive(Debug, Default)]
struct Tally {
    right: usize,
    /// Another solution that fits as well, with a warning that says so.
    mirrored: usize,
    /// Any other warning or refusal.
    missed: usize,
    silent: usize,
}

impl Tally {
    fn add(&mut self, network: &Network, right: &Adjustment) {
        let outcome = korrelat::adjust(network, &Options::default());
        let count = match &outcome {
            Ok(found) if farthest_apart(found, right) < 0.002 => return self.right += 1,
            Ok(found) if !found.mirrors.is_empty() && found.objective < right.objective + 0.1 => {
                return self.mirrored += 1;
            }
            Ok(found) if warnings(found).iter().all(|&code| code == "start-replaced") => &mut self.silent,
            Ok(_) | Err(_) => &mut self.missed,
        };
        *count += 1;
        let said = outcome
            .map(|found| (found.objective, warnings(&found).join(" ")))
            .map_err(|failure| failure.to_string());
        println!("{said:?} for {} on\n{}", right.objective, write(network));
    }

    #[track_caller]
    fn check(&self, sort: Sort) {
        println!("{sort:?}: {self:?}");
        assert!(self.silent == 0 && 20 * self.missed <= self.right + self.mirrored, "{sort:?}: {self:?}");
    }
}

#[test]
fn no_starts_are_needed() {
    let tally = |sort: Sort| {
        let mut tally = Tally::default();
        cases(sort, 8).for_each(|case| tally.add(&without_starts(case.network), &case.right));
        println!("bare {sort:?}: {tally:?}");
        (sort, tally)
    };
    SORTS.map(tally).iter().for_each(|(sort, tally)| tally.check(*sort));
}

#[test]
fn rough_starts_settle_which_solution_is_meant() {
    let tally = |sort: Sort| {
        let mut tally = Tally::default();
        for Case { network, right, mut random } in cases(sort, 6) {
            tally.add(&with_rough_starts(network, 25.0, &mut random), &right);
        }
        println!("rough {sort:?}: {tally:?}");
        (sort, tally)
    };
    SORTS.map(tally).iter().for_each(|(sort, tally)| tally.check(*sort));
}

/// Where the search at n = 1 ends if it starts from the truth, and rejects just the swapped observations.
/// The rest must fix the points with something to spare, or nothing could single those out.
fn near_the_truth(case: &Case, swapped: &Network, wrong: &[usize]) -> Option<f64> {
    let numbers: Vec<usize> = wrong.iter().map(|index| index + 1).collect();
    korrelat::adjust(swapped, &from(json!({ "exclude": numbers })))
        .ok()
        .filter(|rest| rest.redundancy > 0)?;
    let (clean, model) = (Model::new(&case.network, false).ok()?, Model::new(swapped, false).ok()?);
    let mut state = Parametric::new(&clean).least_squares(&mut |_| {}).ok()?.state;
    state.origin = model.start.origin;
    let estimate =
        lp::least_moduli(&mut Parametric::new(&model), &model.weight, &Estimate::at(&model, &state)).ok()?;
    let is_rejected = |(row, z): (usize, &f64)| (z.abs() > 100.0) == wrong.contains(&row);
    (estimate.converged && estimate.misfits.iter().enumerate().all(is_rejected)).then_some(estimate.objective)
}

#[test]
fn swapped_names_are_rejected_at_one_and_never_pass_in_silence() {
    let (mut possible, mut rejected, mut named) = (0, 0, 0);
    let sorts = [Sort::MissingRays, Sort::Sparse, Sort::Trilateration, Sort::Spatial];
    for (turn, mut case) in sorts.into_iter().flat_map(|sort| cases(sort, 14)).enumerate() {
        let Some((swapped, wrong)) = with_swapped_names(case.network.clone(), &mut case.random) else {
            continue;
        };
        let least = near_the_truth(&case, &swapped, &wrong);
        let network = if turn % 2 == 0 {
            with_rough_starts(swapped, 10.0, &mut case.random)
        } else {
            without_starts(swapped)
        };
        let found = korrelat::adjust(&network, &from(json!({ "n": 1 }))).ok();
        let Some(least) = least else { continue };
        possible += 1;
        rejected += usize::from(
            found.as_ref().is_some_and(|found| found.converged && found.objective < least * (1.0 + 1e-6)),
        );
        let said = found.as_ref().map(warnings).unwrap_or_default();
        let is_right = |found: &Adjustment| farthest_apart(found, &case.right) < 0.5;
        assert!(!said.is_empty() || found.as_ref().is_none_or(is_right), "silent on\n{}", write(&network));
        if !said.contains(&"blunder") && !said.contains(&"angle-reversed") {
            println!("{said:?} for {wrong:?} on\n{}", write(&network));
        }
        named += usize::from(said.contains(&"blunder") || said.contains(&"angle-reversed"));
    }
    println!("swapped: of {possible}, {rejected} rejected and {named} named");
    assert!(possible >= 10 && 10 * rejected >= 9 * possible && 10 * named >= 9 * possible);
}

#[test]
fn conditions_converge_wherever_the_parametric_method_does() {
    let (mut compared, mut failed) = (0, 0);
    for mut case in SORTS.into_iter().flat_map(|sort| cases(sort, 3)) {
        let index = case.random.random_range(0..case.network.observations.len());
        let size = if case.network.observations[index].kind.is_angular() { 3600.0 } else { 10.0 };
        let blunder =
            json!({ "observation": index + 1, "size": size * case.random.random_range(-10.0..10.0) });
        for n in [1.0, 1.5, 2.0] {
            let options = json!({ "n": n, "blunder": blunder });
            let Some(parametric) =
                korrelat::adjust(&case.network, &from(options.clone())).ok().filter(|own| own.converged)
            else {
                continue;
            };
            let conditions = korrelat::adjust(
                &case.network,
                &from(merged(options.clone(), json!({ "method": "conditions" }))),
            );
            let found =
                conditions.map(|own| (own.converged, own.objective)).map_err(|failure| failure.to_string());
            compared += 1;
            if !found.as_ref().is_ok_and(|&(converged, objective)| {
                converged && objective < parametric.objective * (1.0 + 1e-5) + 1e-5
            }) {
                failed += 1;
                println!("{options}: {found:?} for {} on\n{}", parametric.objective, write(&case.network));
            }
        }
    }
    println!("conditions: {failed} failed of {compared}");
    assert!(compared > 30 && failed == 0);
}
