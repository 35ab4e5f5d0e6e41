//! A field book as network text, with the records that were not used listed at its end.

use std::collections::{BTreeMap, BTreeSet};

use super::book::{Book, Listed, SetUp, Sight, Unused};
use super::levels::Rise;
use super::pointings::{self, Group};
use super::{Pointings, Request, Translation};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{self, Language};
use crate::diagnostic::decimals::{fixed, trimmed};
use crate::input::text::cells::quote;
use crate::input::text::keywords::{Flag, Section};
use crate::input::text::spelling;
use crate::network::Role;
use crate::network::units::{GON, normalise};

/// Of names or of runs of lines, in one message.
const MOST_LISTED: usize = 12;

/// The line of the file, and the cells.
type Row = (usize, Vec<String>);

pub fn some_of(items: Vec<String>) -> String {
    let more = if items.len() > MOST_LISTED { ", …" } else { "" };
    items[..items.len().min(MOST_LISTED)].join(", ") + more
}

/// With millimetres at least, and what finer digits it has.
fn length(metres: f64) -> String {
    std::cmp::max_by_key(fixed(metres, 3), trimmed(metres, 6), String::len)
}

struct Writer {
    has_gons: bool,
    lines: Vec<(usize, String)>,
}

impl Writer {
    fn angle(&self, arcseconds: f64) -> String {
        match self.has_gons {
            true => format!("{}g", fixed(arcseconds / GON, 6)),
            false => spelling::angle(normalise((arcseconds * 100.0).round() / 100.0)),
        }
    }

    fn section(&mut self, section: Section, rows: Vec<Row>) {
        if !rows.is_empty() {
            let (numbers, cells): (Vec<usize>, Vec<Vec<String>>) = rows.into_iter().unzip();
            self.lines.extend([(0, String::new()), (0, format!("[{}]", section.name()))]);
            self.lines.extend(numbers.into_iter().zip(spelling::aligned(section, &cells)));
        }
    }

    fn points(&mut self, section: Section, named: &[(&str, usize)], control: &BTreeMap<String, Listed>) {
        let row = |&(name, line): &(&str, usize)| {
            let place = control.get(name).map(|own| own.place).unwrap_or_default();
            let position = place.position.filter(|_| section == Section::Points);
            let height = place.height.filter(|_| position.is_some() || section == Section::Heights);
            let mut cells: Vec<String> = position.into_iter().flatten().chain(height).map(length).collect();
            cells.extend((!cells.is_empty()).then(|| Flag::Role(Role::Fixed, [true; 2]).name().into()));
            (control.get(name).map_or(line, |own| own.line), [vec![quote(name)], cells].concat())
        };
        self.section(section, named.iter().map(row).collect());
    }

    /// `reading` gives a group's value with its count. Weights are written only where the counts differ.
    fn sights(
        &mut self,
        section: Section,
        sets: &[(&SetUp, Vec<Group>)],
        reading: &dyn Fn(&Group) -> Option<(f64, usize)>,
    ) {
        let counts: BTreeSet<usize> =
            sets.iter().flat_map(|own| &own.1).filter_map(|own| Some(reading(own)?.1)).collect();
        let (mut rows, mut last_station) = (Vec::new(), None);
        for (set_up, groups) in sets {
            let read = groups.iter().filter_map(|group| Some((group, reading(group)?)));
            for (place, (group, (value, count))) in read.enumerate() {
                let Sight { target, heights, line, .. } = group.first();
                let value = if section.is_angular() { self.angle(value) } else { length(value) };
                let mut cells = vec![quote(set_up.name()), quote(target), value];
                if section.kind().is_some_and(|kind| kind.is_spatial()) && *heights != [0.0; 2] {
                    cells
                        .extend([format!("hi={}", length(heights[0])), format!("ht={}", length(heights[1]))]);
                }
                cells.extend((counts.len() > 1).then(|| format!("p={count}")));
                let follows_own = last_station.replace(set_up.name()) == Some(set_up.name());
                let flags =
                    [(Flag::NewSet, place == 0 && follows_own), (Flag::SecondFace, group.is_second_face())];
                let due = flags.into_iter().filter(|(_, is_due)| *is_due && section == Section::Directions);
                cells.extend(due.map(|(flag, _)| flag.name().to_owned()));
                rows.push((*line, cells));
            }
        }
        self.section(section, rows);
    }

    fn levelling(&mut self, rises: &[Rise]) {
        let has_lengths = rises.iter().all(|own| own.length.is_some());
        let row = |own: &Rise| {
            let extent =
                own.length.filter(|_| has_lengths).map(|metres| format!("{}km", trimmed(metres / 1e3, 5)));
            (
                own.line,
                vec![
                    quote(&own.ends[0]),
                    quote(&own.ends[1]),
                    length(own.value),
                    extent.unwrap_or("1st".into()),
                ],
            )
        };
        self.section(Section::Levelling, rises.iter().map(row).collect());
    }

    fn unused(&mut self, book: &mut Book, source: &str, language: Language) {
        let records: BTreeMap<usize, &str> = super::records(source).collect();
        let unused: BTreeSet<(Unused, usize)> = book.unused.iter().copied().collect();
        for alike in Vec::from_iter(unused).chunk_by(|a, b| a.0 == b.0) {
            let unused = alike[0].0.key();
            let run = |own: &[(Unused, usize)]| match own {
                [(_, first), .., (_, last)] => format!("{first}–{last}"),
                _ => own[0].1.to_string(),
            };
            let lines = some_of(alike.chunk_by(|a, b| a.1 + 1 == b.1).map(run).collect());
            book.warnings.push(Fault::RecordsUnused { unused, lines }.into());
            let words = |key: &str| catalogue::text(key, language).to_owned();
            let heading = format!("# {} {}", words("unused-records"), words(&format!("unused.{unused}")));
            self.lines.extend([(0, String::new()), (0, heading)]);
            for (_, line) in alike {
                let words = records[line].split(|own: char| own.is_whitespace() || own.is_control());
                let record: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
                self.lines.push((0, format!("# {line}: {}", record.join(" "))));
            }
        }
    }
}

/// Each once, in the order in which they come.
fn distinct<'a>(named: impl Iterator<Item = (&'a str, usize)>) -> Vec<(&'a str, usize)> {
    let mut seen = BTreeSet::new();
    named.filter(|own| seen.insert(own.0)).collect()
}

/// Those in plan, and those that are listed by their heights. A file of coordinates alone gives all that it has.
fn points<'a>(
    set_ups: &'a [SetUp],
    rises: &'a [Rise],
    control: &'a BTreeMap<String, Listed>,
) -> [Vec<(&'a str, usize)>; 2] {
    let has_position = |name: &str| control.get(name).is_some_and(|own| own.place.position.is_some());
    if set_ups.is_empty() && rises.is_empty() {
        let by_line: BTreeMap<usize, &str> =
            control.values().map(|own| (own.line, own.name.as_str())).collect();
        let (plan, heights) =
            by_line.into_iter().map(|(line, name)| (name, line)).partition(|own| has_position(own.0));
        return [plan, heights];
    }
    let of_set_up = |own: &'a SetUp| {
        [(own.name(), own.line)]
            .into_iter()
            .chain(own.sights.iter().map(|sight| (sight.target.as_str(), sight.line)))
    };
    let plan = distinct(set_ups.iter().flat_map(of_set_up));
    let in_plan: BTreeSet<&str> = plan.iter().map(|own| own.0).collect();
    let levelled = rises.iter().flat_map(|own| own.ends.iter().map(|name| (name.as_str(), own.line)));
    let with_height_alone =
        plan.iter().copied().filter(|own| control.contains_key(own.0) && !has_position(own.0));
    let heights = distinct(levelled.filter(|own| !in_plan.contains(own.0)).chain(with_height_alone));
    [plan, heights]
}

pub fn write(mut book: Book, request: &Request) -> Translation {
    book.name_stations();
    book.part_namesakes();
    let control = book.control();
    book.drop_loose_sights(&control);
    let azimuths = book.held_azimuths(&control);
    let (rises, has_repeated_staffs) = book.rises(request.pointings);
    let set_ups = std::mem::take(&mut book.set_ups);

    let title = if book.title.is_empty() { book.format.name() } else { &book.title };
    let mut writer = Writer { has_gons: book.has_gons, lines: vec![(0, spelling::title_line(title))] };
    let [plan, heights] = points(&set_ups, &rises, &control);
    writer.points(Section::Points, &plan, &control);
    writer.points(Section::Heights, &heights, &control);
    let used: BTreeSet<&str> = plan.iter().chain(&heights).map(|own| own.0).collect();
    let (held, idle): (Vec<&Listed>, Vec<&Listed>) =
        control.values().partition(|own| used.contains(own.name.as_str()));
    book.unused.extend(idle.iter().map(|own| (Unused::Unobserved, own.line)));
    let names: Vec<String> = held.iter().map(|own| own.name.clone()).collect();
    book.warnings
        .extend((!names.is_empty()).then(|| Fault::ControlFromFile { names: some_of(names) }.into()));

    let held = Flag::Role(Role::Fixed, [true; 2]).name();
    let rows = azimuths.iter().map(|own| {
        (own.line, vec![quote(&own.ends[0]), quote(&own.ends[1]), writer.angle(own.value), held.into()])
    });
    writer.section(Section::Azimuths, rows.collect());
    let sets_by = |pointings: Pointings| -> Vec<(&SetUp, Vec<Group>)> {
        let sets = set_ups
            .iter()
            .flat_map(|own| pointings::sets(&own.sights).into_iter().map(move |set| (own, set)));
        sets.map(|(set_up, set)| (set_up, pointings::groups(set, pointings))).collect()
    };
    let sets = sets_by(request.pointings);
    let slope = |sight: &Sight| sight.slope.filter(|_| sight.zenith.is_some() || sight.level.is_none());
    writer.sights(Section::Directions, &sets, &|own| own.direction());
    writer.sights(Section::ZenithAngles, &sets, &|own| own.mean(|sight| sight.zenith));
    writer.sights(Section::SlopeDistances, &sets, &|own| own.mean(slope));
    writer.sights(Section::Distances, &sets, &|own| {
        own.mean(|sight| sight.level.filter(|_| slope(sight).is_none()))
    });
    writer.levelling(&rises);
    writer.unused(&mut book, &request.text, request.language);

    let count = |pointings: Pointings| sets_by(pointings).iter().map(|own| own.1.len()).sum::<usize>();
    let has_repeats = has_repeated_staffs || count(Pointings::Rounds) < count(Pointings::Kept);
    Translation { lines: writer.lines, warnings: book.warnings, has_repeats }
}
