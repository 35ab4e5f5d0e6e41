//! The staff readings of a digital level as differences of height.

use std::collections::BTreeMap;

use super::Pointings;
use super::book::{Book, LevelRecord, Staff, StaffRole, Unused};
use crate::diagnostic::Fault;

pub struct Rise {
    pub ends: [String; 2],
    pub value: f64,
    /// Of both sights, in metres.
    pub length: Option<f64>,
    pub line: usize,
}

#[derive(Default)]
struct SetUp {
    backs: Vec<Staff>,
    fores: Vec<Staff>,
    intermediates: Vec<Staff>,
    is_ended: bool,
}

impl SetUp {
    /// Intermediate sights may follow the result of their set-up.
    fn takes(&self, staff: &Staff) -> bool {
        let own = match staff.role {
            StaffRole::Intermediate => return true,
            StaffRole::Back => &self.backs,
            StaffRole::Fore => &self.fores,
        };
        !self.is_ended && own.iter().all(|other| other.point == staff.point)
    }

    fn push(&mut self, staff: Staff) {
        match staff.role {
            StaffRole::Back => self.backs.push(staff),
            StaffRole::Fore => self.fores.push(staff),
            StaffRole::Intermediate => self.intermediates.push(staff),
        }
    }
}

fn lines_of(records: Vec<LevelRecord>) -> Vec<Vec<SetUp>> {
    let (mut lines, mut line): (Vec<Vec<SetUp>>, Vec<SetUp>) = Default::default();
    for record in records {
        match (record, line.last_mut()) {
            (LevelRecord::LineBegins, _) => lines.push(std::mem::take(&mut line)),
            (LevelRecord::SetUpEnds, last) => {
                last.into_iter().for_each(|own| own.is_ended = !own.fores.is_empty())
            }
            (LevelRecord::Reading(staff), Some(last)) if last.takes(&staff) => last.push(staff),
            (LevelRecord::Reading(staff), _) => {
                let mut next = SetUp::default();
                next.push(staff);
                line.push(next);
            }
        }
    }
    lines.push(line);
    lines
}

/// A level counts its turning points anew in every line, or gives them all one name. Where such a name comes again it
/// is another point, and gets a number of its own. Returns the names that were so parted.
fn part_turning_points(lines: &mut [Vec<SetUp>]) -> Vec<String> {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for line in lines.iter() {
        let first = line.first().and_then(|own| own.backs.first());
        for staff in first.into_iter().chain(line.iter().filter_map(|own| own.fores.first())) {
            *counts.entry(staff.point.clone()).or_default() += 1;
        }
    }
    let mut parted: BTreeMap<String, usize> = BTreeMap::new();
    for line in lines {
        let name_of = |staffs: &[Staff]| staffs.first().map(|staff| staff.point.clone());
        let repeated: Vec<String> = line
            .iter()
            .filter_map(|own| name_of(&own.fores).filter(|fore| Some(fore) == name_of(&own.backs).as_ref()))
            .collect();
        for place in 1..line.len() {
            let Some(name) = name_of(&line[place - 1].fores) else { continue };
            let is_counted = name.len() <= 3 && name.bytes().all(|byte| byte.is_ascii_digit());
            let is_turning = name_of(&line[place].backs).as_ref() == Some(&name)
                && (is_counted || repeated.contains(&name));
            if is_turning && (counts[&name] > 1 || name.is_empty()) {
                let count = parted.entry(name.clone()).or_default();
                *count += 1;
                let (before, after) = line.split_at_mut(place);
                let staffs = before[place - 1].fores.iter_mut().chain(&mut after[0].backs);
                staffs.for_each(|staff| staff.point = format!("{name}/{count}"));
            }
        }
    }
    parted.into_keys().collect()
}

fn rise(backs: &[Staff], fores: &[Staff]) -> Rise {
    let mean = |of: &dyn Fn(&Staff) -> Option<f64>| {
        [backs, fores].map(|staffs| Some(staffs.iter().map(of).sum::<Option<f64>>()? / staffs.len() as f64))
    };
    let ([back, fore], [behind, ahead]) = (mean(&|own| Some(own.reading)), mean(&|own| own.distance));
    Rise {
        ends: [backs[0].point.clone(), fores[0].point.clone()],
        value: back.unwrap_or(0.0) - fore.unwrap_or(0.0),
        length: behind.zip(ahead).map(|(behind, ahead)| behind + ahead).filter(|&length| length > 0.0),
        line: fores[0].line,
    }
}

impl Book {
    /// With whether some staff was read twice.
    pub fn rises(&mut self, pointings: Pointings) -> (Vec<Rise>, bool) {
        let mut lines = lines_of(std::mem::take(&mut self.levels));
        let parted = part_turning_points(&mut lines);
        if !parted.is_empty() {
            self.warnings
                .push(Fault::TurningPointsParted { names: super::transcript::some_of(parted) }.into());
        }
        let (mut rises, mut has_repeats) = (Vec::new(), false);
        for SetUp { backs, fores, intermediates, .. } in lines.iter().flatten() {
            if backs.is_empty() || (fores.is_empty() && intermediates.is_empty()) {
                let staffs = backs.iter().chain(fores).chain(intermediates);
                self.unused.extend(staffs.map(|staff| (Unused::Unpaired, staff.line)));
                continue;
            }
            let is_repeated = backs.len() == fores.len() && backs.len() > 1;
            has_repeats |= is_repeated;
            if is_repeated && pointings == Pointings::Kept {
                rises.extend(backs.chunks(1).zip(fores.chunks(1)).map(|(back, fore)| rise(back, fore)));
            } else if !fores.is_empty() {
                rises.push(rise(backs, fores));
            }
            rises.extend(intermediates.chunks(1).map(|own| rise(backs, own)));
        }
        (rises, has_repeats)
    }
}
