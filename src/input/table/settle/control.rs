//! Settles the points of a sheet: one entry for each, which are control, and which names look like slips.

use std::collections::{BTreeSet, HashMap};

use crate::diagnostic::Fault;
use crate::input::names::Names;
use crate::input::table::problem::{Holding, Listed, Measured, Position, Problem, Standing};
use crate::input::table::words::labels::loose;
use crate::input::table::words::units::Length;
use crate::input::text::keywords::Section;
use crate::input::text::sheet::SheetRow;
use crate::network::units::{DEGREE, RHO, wrap};
use crate::sorting::{Gathering, Sorting};

/// Metres. A sheet may give one point twice, rounded differently.
const SAME_PLACE: f64 = 0.006;

/// `native` are the rows of the sheet's own network text.
pub fn settle(problem: &mut Problem, native: &[SheetRow]) {
    name_open_ends(problem);
    match_spellings(problem);
    merge_listings(problem);
    if problem.measured.is_empty() {
        return;
    }
    let has_own_list =
        native.iter().any(|row| !row.heading && row.section.is_some_and(Section::lists_points));
    if !has_own_list {
        say_unused_control(problem, native);
        let listed = problem.listed.len();
        list_new_points(problem);
        if problem.traverses > 0 {
            order_along_route(&mut problem.listed[listed..], &problem.measured);
        }
        say_empty_control(problem, listed);
    }
    assign_roles(problem);
    drop_values_between_control(problem);
}

/// A bearing between the end of a traverse and a point that nothing else observes names the missing mark.
fn name_open_ends(problem: &mut Problem) {
    for end in std::mem::take(&mut problem.open_ends).into_iter().filter(|end| end.is_unnamed) {
        let mentions = |name: &str| {
            problem.measured.iter().filter(|own| own.names.iter().any(|other| other == name)).count()
        };
        let bearings = problem
            .measured
            .iter()
            .filter(|own| own.section == Section::Azimuths && own.names.contains(&end.station));
        let others: Vec<&String> =
            bearings.flat_map(|own| &own.names).filter(|name| **name != end.station).collect();
        if others.contains(&&end.mark) {
            continue;
        }
        match others.into_iter().find(|name| mentions(name) == 1).cloned() {
            Some(mark) => rename(&mut problem.measured, &end.mark, &mark),
            None => problem.fault(Fault::TraverseEndOpen { points: vec![end.station] }.at(end.line)),
        }
    }
}

fn rename(measured: &mut [Measured], old: &str, new: &str) {
    measured
        .iter_mut()
        .flat_map(|own| &mut own.names)
        .filter(|name| *name == old)
        .for_each(|name| new.clone_into(name));
}

/// `Рп 1` in the list of control is the `Рп1` of the observations, if it is not observed under its own name.
fn match_spellings(problem: &mut Problem) {
    let observed: BTreeSet<String> = problem.measured.iter().flat_map(|own| own.names.clone()).gathered();
    let listed: BTreeSet<String> = problem.listed.iter().map(|own| own.name.clone()).gathered();
    let key = |name: &str| loose(&name.to_uppercase().replace('-', " "));
    let unlisted: HashMap<String, &String> =
        observed.difference(&listed).map(|name| (key(name), name)).collect();
    for name in listed.difference(&observed) {
        let Some(&spelling) = unlisted.get(&key(name)) else { continue };
        let line = problem.measured.iter().find(|own| own.names.contains(spelling)).map(|own| own.line);
        rename(&mut problem.measured, spelling, name);
        problem.warn(Fault::NameMatched { name: spelling.to_string(), points: vec![name.clone()] }.at(line));
    }
}

fn agree(a: &[Length], b: &[Length]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a.metres() - b.metres()).abs() < SAME_PLACE)
}

/// The surer of two listings of one point counts. Two that are equally sure must agree.
fn merge_listings(problem: &mut Problem) {
    let mut merged: Vec<Listed> = Vec::new();
    let mut places: HashMap<String, usize> = HashMap::new();
    // A point at which worked traverses meet is their result.
    let mut listings = std::mem::take(&mut problem.listed);
    let is_node = |name: &str| {
        let is_line = |own: &&Measured| {
            matches!(own.section, Section::Distances | Section::Levelling)
                && own.names.iter().any(|other| other == name)
        };
        problem.measured.iter().filter(is_line).count() > 2
    };
    listings.retain(|own| own.position_standing != Standing::WorkedEnd || !is_node(&own.name));
    for new in listings {
        let Some(old) = places.get(&new.name).map(|&place| &mut merged[place]) else {
            places.insert(new.name.clone(), merged.len());
            merged.push(new);
            continue;
        };
        let is_sure =
            |a: Standing, b: Standing| a.max(b) < Standing::WorkedEnd || a == b && a == Standing::Free;
        let differs_in_plan = match (&old.position, &new.position) {
            (Some(Position::Plane(a)), Some(Position::Plane(b))) => !agree(a, b),
            (Some(a), Some(b)) => a != b,
            _ => false,
        };
        let differs_in_height = !agree(old.height.as_slice(), new.height.as_slice());
        if differs_in_plan && is_sure(old.position_standing, new.position_standing)
            || differs_in_height && is_sure(old.height_standing, new.height_standing)
        {
            problem.faults.push(Fault::DuplicatePoint { name: new.name.to_string() }.at(new.line));
        }
        if new.position.is_some() && (old.position.is_none() || new.position_standing < old.position_standing)
        {
            (old.position, old.position_standing) = (new.position, new.position_standing);
        }
        if new.height.is_some() && (old.height.is_none() || new.height_standing < old.height_standing) {
            (old.height, old.height_standing) = (new.height, new.height_standing);
        }
    }
    problem.listed = merged;
}

fn say_unused_control(problem: &mut Problem, native: &[SheetRow]) {
    let mut observed = Names::default();
    let of_text = native
        .iter()
        .filter(|row| !row.spans.is_empty())
        .flat_map(|row| &row.cells[..row.section.map_or(0, Section::name_count)]);
    let names: BTreeSet<&String> =
        problem.measured.iter().flat_map(|own| &own.names).chain(of_text).gathered();
    names.into_iter().enumerate().for_each(|(index, name)| observed.insert(name, index));
    let is_unused = |listed: &&Listed| {
        listed.position_standing <= Standing::Unsaid && observed.find(&listed.name).is_none()
    };
    let unused: Vec<&Listed> = problem.listed.iter().filter(is_unused).collect();
    if let Some(first) = unused.first() {
        let warning =
            Fault::ControlUnused { points: unused.iter().map(|listed| listed.name.clone()).collect() }
                .at(first.line);
        problem.warn(warning);
    }
}

/// A list that leaves out the new points has no reason to name a point without its values. The first `listed`
/// are the sheet's own.
fn say_empty_control(problem: &mut Problem, listed: usize) {
    let is_empty = |own: &&Listed| {
        own.position.is_none()
            && own.height.is_none()
            && matches!(own.position_standing, Standing::Control | Standing::Unsaid)
    };
    let empty: Vec<&Listed> = problem.listed[..listed].iter().filter(is_empty).collect();
    if let Some(first) = empty.first().filter(|_| problem.listed.len() > listed) {
        let names = empty.iter().map(|own| own.name.clone()).collect();
        problem.warn(Fault::ControlEmpty { points: names }.at(first.line));
    }
}

/// A line of the sheet that names a point, and the ends of what it measures there.
type Mention<'a> = (usize, BTreeSet<&'a String>);

/// Lists the observed points that the sheet does not, and names those that only one row mentions.
/// The first angle of a loop names its last station, which should not therefore be listed second.
fn order_along_route(new_points: &mut [Listed], measured: &[Measured]) {
    let angles = measured.iter().enumerate().filter(|(_, own)| own.section == Section::Angles);
    let turns: HashMap<&str, usize> =
        angles.rev().filter_map(|(turn, own)| Some((own.names.first()?.as_str(), turn))).collect();
    new_points.order_by_key(|listed| turns.get(listed.name.as_str()).copied().unwrap_or(usize::MAX));
}

fn list_new_points(problem: &mut Problem) {
    let mut names = Names::default();
    problem.listed.iter().enumerate().for_each(|(index, listed)| names.insert(&listed.name, index));
    let (first_new, mut lines) = (problem.listed.len(), Vec::<BTreeSet<Mention>>::new());
    let mut may_hang = Vec::new();
    for measured in &problem.measured {
        for name in &measured.names {
            let index = names.find(name).unwrap_or_else(|| {
                names.insert(name, problem.listed.len());
                problem.listed.push(Listed::new(name.clone(), Standing::Free, measured.line));
                lines.push(BTreeSet::new());
                may_hang.push(false);
                problem.listed.len() - 1
            });
            if let Some(new) = index.checked_sub(first_new) {
                // The columns of a table on its side share one line.
                let ends = measured.names.iter().filter(|_| measured.section != Section::Angles).collect();
                let is_same_row =
                    lines[new].iter().any(|(line, own)| *line == measured.line && own.is_empty());
                if lines[new].len() < 2 && !is_same_row {
                    lines[new].insert((measured.line, ends));
                }
                may_hang[new] |= measured.may_hang;
            }
        }
    }
    let lone: Vec<&Listed> = (0..lines.len())
        .filter(|&new| lines[new].len() == 1 && !may_hang[new])
        .map(|new| &problem.listed[first_new + new])
        .collect();
    if let Some(first) = lone.first() {
        let warning = Fault::NamedOnce { points: lone.iter().map(|listed| listed.name.clone()).collect() }
            .at(first.line);
        problem.warn(warning);
    }
}

/// Where only some of the observed points have coordinates and no roles are named, those are the control.
fn assign_roles(problem: &mut Problem) {
    let observed = |in_plan: bool| -> BTreeSet<&String> {
        let counts = |own: &&Measured| {
            if in_plan {
                own.section != Section::Levelling
            } else {
                own.section.kind().is_some_and(|kind| kind.axes().end == 3) || own.section == Section::Vectors
            }
        };
        problem.measured.iter().filter(counts).flat_map(|own| &own.names).gathered()
    };
    let (in_plan, in_height) = (observed(true), observed(false));
    let is_to_find = |has_value: bool, standing: Standing| !has_value || standing == Standing::Free;
    let lacks_some = problem.listed.iter().any(|own| {
        in_plan.contains(&own.name) && is_to_find(own.position.is_some(), own.position_standing)
            || in_plan.is_empty()
                && in_height.contains(&own.name)
                && is_to_find(own.height.is_some(), own.height_standing)
    });
    let lacks_heights = problem
        .listed
        .iter()
        .any(|own| in_height.contains(&own.name) && is_to_find(own.height.is_some(), own.height_standing));
    let named: BTreeSet<&String> = problem.named_control.iter().gathered();
    let mut worked_ends = Vec::new();
    for listed in &mut problem.listed {
        let settled = |standing: Standing, lacks_some: bool| match standing {
            Standing::Control | Standing::Unsaid if named.contains(&listed.name) => Standing::Fixed,
            Standing::Control if !lacks_some && !named.is_empty() => Standing::Free,
            Standing::Unsaid if !lacks_some => Standing::Free,
            Standing::Control | Standing::Unsaid | Standing::WorkedEnd => Standing::Fixed,
            stated => stated,
        };
        if listed.position_standing == Standing::WorkedEnd && listed.position.is_some()
            || listed.height_standing == Standing::WorkedEnd && listed.height.is_some()
        {
            worked_ends.push(Fault::WorkedEndHeld { points: vec![listed.name.clone()] }.at(listed.line));
        }
        (listed.position_standing, listed.height_standing) = (
            settled(listed.position_standing, lacks_some),
            settled(listed.height_standing, lacks_some || lacks_heights),
        );
    }
    worked_ends.into_iter().for_each(|warning| problem.warn(warning));
}

/// A known bearing or base between two control points only says again what their coordinates do.
fn drop_values_between_control(problem: &mut Problem) {
    // Beyond what rounding the coordinates of a short line can do.
    const BEARINGS_AGREE: f64 = DEGREE / 20.0;
    const BASES_AGREE: f64 = 0.05;
    let control: HashMap<&String, [f64; 2]> =
        (problem.listed.iter().filter(|own| own.position_standing == Standing::Fixed))
            .filter_map(|own| {
                if let Some(Position::Plane(plan)) = &own.position {
                    Some((&own.name, plan.map(Length::metres)))
                } else {
                    None
                }
            })
            .collect();
    let x_is_east = problem.conventions.x_is_east == Some(true);
    let mut warnings = Vec::new();
    problem.measured.retain(|own| {
        let is_line =
            own.holding == Holding::Held && matches!(own.section, Section::Azimuths | Section::Distances);
        let Some((from, to)) =
            is_line.then(|| control.get(&own.names[0]).zip(control.get(&own.names[1]))).flatten()
        else {
            return true;
        };
        let [dx, dy] = [0, 1].map(|axis| to[axis] - from[axis]);
        let agrees = match own.arcseconds() {
            Some(bearing) => {
                wrap(bearing - RHO * if x_is_east { dx.atan2(dy) } else { dy.atan2(dx) }).abs()
                    < BEARINGS_AGREE
            }
            None => own.lengths().iter().all(|base| (base.metres() - dx.hypot(dy)).abs() < BASES_AGREE),
        };
        warnings
            .extend((!agrees).then(|| Fault::ControlDisagrees { points: own.names.clone() }.at(own.line)));
        false
    });
    warnings.into_iter().for_each(|warning| problem.warn(warning));
}
