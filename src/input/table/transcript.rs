//! A problem as network text. Each line keeps the number of the sheet's line that it comes from, so that
//! messages point at the user's own rows.

use std::collections::BTreeSet;

use crate::diagnostic::decimals::trimmed;
use crate::input::table::problem::{Holding, Listed, Measured, Position, Problem, Standing, Value};
use crate::input::table::words::content::has_decimals;
use crate::input::table::words::units::{Length, LengthUnit};
use crate::input::text::cells::quote;
use crate::input::text::keywords::{Flag, Section};
use crate::input::text::{self, Numbered};
use crate::network::Role;
use crate::sorting::{Gathering, Sorting};

/// Writes lengths so that they mean the same beside the network text that they join.
#[derive(Clone, Copy)]
pub struct Writer {
    /// That text has a `unit feet` line.
    names_metres: bool,
    /// Beside decimal points its `1,250` would be refused, as perhaps 1250.
    has_decimal_commas: bool,
}

impl Writer {
    pub fn for_text(text: &str) -> Self {
        let data =
            || text.lines().filter_map(|line| line.split('#').next()).filter(|line| !text::is_title(line));
        let has_mark = |mark: char| {
            data().any(|line| {
                line.split(mark).count() > 1
                    && has_decimals(&line.replace(if mark == '.' { ',' } else { '.' }, " "))
            })
        };
        Self { names_metres: text::is_in_feet(text), has_decimal_commas: has_mark(',') && !has_mark('.') }
    }

    pub fn length(self, length: Length) -> String {
        let is_metric = length.unit.is_some_and(|unit| !unit.is_feet());
        let written =
            if self.has_decimal_commas { length.written().replace('.', ",") } else { length.written() };
        written + if is_metric && self.names_metres { "m" } else { "" }
    }

    fn place(self, angles: &[String; 2]) -> [String; 2] {
        let (other, own) = if self.has_decimal_commas { ('.', ",") } else { (',', ".") };
        let is_digit = |letter: char| letter.is_ascii_digit();
        // The stops of «с.ш.» and of 55.28.31 are no decimal marks.
        angles.clone().map(|angle| match angle.split_once(other) {
            Some((whole, rest)) if whole.ends_with(is_digit) && !rest.contains(other) => {
                [whole, rest].join(own)
            }
            _ => angle,
        })
    }

    pub fn observation(self, measured: &Measured) -> Vec<String> {
        let mut cells: Vec<String> = measured.names.iter().map(|name| quote(name)).collect();
        cells.extend(measured.place.iter().flat_map(|place| self.place(place)));
        match &measured.value {
            Value::Angle(angle) => cells.push(angle.written()),
            Value::Lengths(lengths) => cells.extend(lengths.iter().map(|&length| self.length(length))),
        }
        cells.extend(measured.run.map(|run| match run.unit {
            Some(LengthUnit::Miles) => format!("{}mi", trimmed(run.size, 9)),
            _ => format!("{}km", trimmed(run.metres() / 1e3, 9)),
        }));
        cells.extend(measured.set_ups.as_ref().map(|count| format!("{count}st")));
        cells.extend(measured.precisions.iter().cloned());
        let heights = ["hi", "ht"].into_iter().zip(measured.heights);
        cells.extend(heights.filter_map(|(key, height)| Some(format!("{key}={}", self.length(height?)))));
        cells.extend(measured.words.iter().cloned());
        cells.extend(
            (measured.holding == Holding::Held).then(|| role_word(Standing::Fixed, [true; 2])).flatten(),
        );
        cells.extend(Some(measured.comment.clone()).filter(|comment| !comment.is_empty()));
        cells
    }

    /// Its rows in `[points]` and in `[heights]`.
    pub fn point(self, listed: &Listed, is_in_plan: bool) -> [Option<Vec<String>>; 2] {
        let row = |values: Vec<String>, role: Option<String>| {
            Some([vec![quote(&listed.name)], values, role.into_iter().collect()].concat())
        };
        let height: Vec<String> = listed.height.map(|height| self.length(height)).into_iter().collect();
        let in_heights = || {
            row(
                height.clone(),
                role_word(listed.height_standing, [true; 2])
                    .filter(|_| !height.is_empty() || listed.height_standing == Standing::Datum),
            )
        };
        let position = match &listed.position {
            Some(Position::Plane(plan)) => plan.map(|coordinate| self.length(coordinate)).to_vec(),
            Some(Position::Geographic(angles)) => self.place(angles).to_vec(),
            None if is_in_plan => {
                let role = role_word(listed.position_standing, [true; 2])
                    .filter(|_| height.is_empty() && listed.position_standing != Standing::Control);
                return [row(Vec::new(), role), in_heights().filter(|_| !height.is_empty())];
            }
            None => return [None, in_heights()],
        };
        match listed.position_standing == listed.height_standing || height.is_empty() {
            true => [row([position, height].concat(), role_word(listed.position_standing, [true; 2])), None],
            false => [row(position, role_word(listed.position_standing, [true, false])), in_heights()],
        }
    }
}

fn role_word(standing: Standing, parts: [bool; 2]) -> Option<String> {
    let role = match standing {
        Standing::Fixed | Standing::Control | Standing::WorkedEnd => Role::Fixed,
        Standing::Datum => Role::Datum,
        Standing::Unsaid | Standing::Free => return None,
    };
    Some(Flag::Role(role, parts).name().to_owned())
}

/// A section whose rows are each the line that they come from and their cells.
fn section(lines: &mut Vec<Numbered>, section: Section, rows: Vec<(usize, Vec<String>)>) {
    let Some(&(first, _)) = rows.first() else { return };
    let (numbers, cells): (Vec<usize>, Vec<Vec<String>>) = rows.into_iter().unzip();
    let texts = [String::new(), format!("[{}]", section.name())]
        .into_iter()
        .chain(text::spelling::aligned(section, &cells));
    lines.extend(
        [first; 2].into_iter().chain(numbers).zip(texts).map(|(number, text)| Numbered { number, text }),
    );
}

pub fn lines(problem: &Problem) -> Vec<Numbered> {
    let native: Vec<&str> = problem.native.iter().map(|native| native.text.as_str()).collect();
    let writer = Writer::for_text(&native.join("\n"));
    let own = |native: &crate::input::table::problem::Native| Numbered {
        number: native.line,
        text: native.text.clone(),
    };
    let title = problem
        .title
        .iter()
        .filter(|_| !native.iter().any(|line| text::is_title(line)))
        .map(|title| (0, text::spelling::title_line(title)));
    let mut lines: Vec<Numbered> = title
        .chain(problem.settings.iter().cloned())
        .map(|(number, text)| Numbered { number, text })
        .collect();
    let opening = problem.native.iter().take_while(|native| !native.is_in_section).count();
    lines.extend(problem.native[..opening].iter().map(own));

    let in_plan: BTreeSet<&String> = problem
        .measured
        .iter()
        .filter(|own| own.section != Section::Levelling)
        .flat_map(|own| &own.names)
        .gathered();
    let is_plan_only =
        !problem.has(Section::Levelling) && problem.listed.iter().any(|listed| listed.position.is_some());
    let rows: Vec<(usize, [Option<Vec<String>>; 2])> = (problem.listed.iter())
        .map(|listed| {
            (
                listed.line,
                writer
                    .point(listed, in_plan.contains(&listed.name) || is_plan_only && listed.height.is_none()),
            )
        })
        .collect();
    for (place, own) in [Section::Points, Section::Heights].into_iter().enumerate() {
        section(
            &mut lines,
            own,
            rows.iter().filter_map(|(line, rows)| Some((*line, rows[place].clone()?))).collect(),
        );
    }

    let mut written = 0;
    let mut write_up_to = |end: usize, lines: &mut Vec<Numbered>| {
        let end = end.clamp(written, problem.measured.len());
        let mut measured: Vec<&Measured> =
            problem.measured[std::mem::replace(&mut written, end)..end].iter().collect();
        // Traverses are shown kind by kind; other tables keep the order, and so the numbers, that they had.
        if problem.traverses > 0
            || measured.windows(2).filter(|pair| pair[0].line == pair[1].line).count() > 1
        {
            measured.order_by_key(|own| own.section as usize);
        }
        for run in measured.chunk_by(|a, b| a.section == b.section) {
            section(
                lines,
                run[0].section,
                run.iter().map(|own| (own.line, writer.observation(own))).collect(),
            );
        }
    };
    for native in &problem.native[opening..] {
        write_up_to(native.after, &mut lines);
        lines.push(own(native));
    }
    write_up_to(usize::MAX, &mut lines);
    lines
}

pub fn text(lines: &[Numbered]) -> String {
    lines.iter().map(|line| format!("{}\n", line.text)).collect::<String>().trim_start().to_owned()
}
