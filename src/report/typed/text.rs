//! A typed model as text that reads back to the same model.

use crate::diagnostic::decimals::with_digits;
use crate::input::text::cells::quote;
use crate::input::text::keywords::{Flag, Section};
use crate::input::text::spelling::{angle, columns_aligned};
use crate::input::typed::Part;
use crate::network::typed::{DataRow, Entry, ModelSort, TypedModel};
use crate::network::units::DEGREE;
use crate::network::{Kind, Network, Observation};

/// One less than a double holds, so that what was typed comes back as it was.
const DIGITS: usize = 15;

fn value(value: f64, angular: bool) -> String {
    if angular { angle(value * DEGREE) } else { with_digits(value, DIGITS) }
}

/// `sigma` is in the unit of formulas.
fn precision(sigma: f64, angular: bool) -> String {
    with_digits(sigma * Kind::typed(angular).units_in_formula(), 12) + if angular { "\"" } else { "" }
}

struct Writer<'a> {
    network: &'a Network,
    model: &'a TypedModel,
}

/// The lines after the settings.
pub fn lines(network: &Network, model: &TypedModel) -> Vec<String> {
    let writer = Writer { network, model };
    let (mut lines, table) = writer.table();
    let first_unknown = usize::from(model.sort == ModelSort::Series);
    let unknowns =
        model.variables.iter().zip(&model.starts).skip(first_unknown).map(|(own, start)| match start {
            Some(start) => format!("{} {}", own.name, value(*start, own.angular)),
            None => own.name.clone(),
        });
    let equations = model
        .equations
        .iter()
        .skip(usize::from(model.sort != ModelSort::General))
        .map(|own| own.text.clone());
    let functions = model.functions.iter().map(|own| {
        let wanted = own.wanted.map(|error| format!(" ± {}", precision(error, own.expression.is_angle())));
        format!("{} = {}{}", own.name, own.text, wanted.unwrap_or_default())
    });
    let correlations = network
        .correlations
        .iter()
        .map(|pair| format!("{} {} {}", pair.first + 1, pair.second + 1, pair.coefficient));
    let of_table = match model.sort {
        ModelSort::General => Part::Data,
        ModelSort::Series => Part::Series,
        ModelSort::Pairs => Part::Pairs,
    };
    let sections: [(Part, Vec<String>); 6] = [
        (Part::Measurements, writer.singles()),
        (of_table, table),
        (Part::Unknowns, unknowns.collect()),
        (Part::Shared(Section::Equations), equations.collect()),
        (Part::Shared(Section::Functions), functions.collect()),
        (Part::Shared(Section::Correlations), correlations.collect()),
    ];
    for (part, rows) in sections.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        lines.extend([String::new(), format!("[{}]", part.name())]);
        lines.extend(rows.into_iter().map(|row| row.replace(['\r', '\n'], " ")));
    }
    lines
}

impl Writer<'_> {
    fn observation(&self, entry: Entry) -> Option<&Observation> {
        if let Entry::Measured(index) = entry { Some(&self.network.observations[index]) } else { None }
    }

    fn value(&self, entry: Entry, angular: bool) -> String {
        match entry {
            Entry::Exact(own) | Entry::Given { value: own, .. } => value(own, angular),
            Entry::Measured(index) => value(
                self.network.observations[index].as_in_source(self.network.observations[index].value),
                angular,
            ),
            Entry::Wanted => "?".into(),
        }
    }

    /// Before its weight is applied. `None` if it was not stated.
    fn sigma(&self, entry: Entry, angular: bool) -> Option<String> {
        match entry {
            Entry::Exact(_) => Some("0".into()),
            Entry::Given { sigma, .. } => Some(precision(sigma, angular)),
            Entry::Measured(index) if self.model.open.contains(&index) => Some("?".into()),
            Entry::Measured(_) => self.observation(entry).filter(|own| !own.assumed).map(|own| {
                precision(own.sigma / own.weighting.factor() / own.kind.units_in_formula(), angular)
            }),
            Entry::Wanted => None,
        }
    }

    fn weight(&self, entry: Entry) -> Option<f64> {
        self.observation(entry)?.weighting.weight
    }

    /// The exponent and `off`, for cells with these names.
    fn flags(&self, cells: &[Entry], names: &[&str]) -> Vec<String> {
        let measured: Vec<(&Observation, &&str)> =
            cells.iter().zip(names).filter_map(|(&own, name)| Some((self.observation(own)?, name))).collect();
        let mut flags: Vec<String> = measured
            .first()
            .and_then(|(own, _)| own.exponent)
            .map(|n| format!("n={n}"))
            .into_iter()
            .collect();
        let off: Vec<String> = measured
            .iter()
            .filter(|(own, _)| own.excluded)
            .map(|(_, name)| format!("{}={name}", Flag::Off.name()))
            .collect();
        let is_whole = off.len() == measured.len() || self.model.sort != ModelSort::General;
        flags.extend(if is_whole && !off.is_empty() { vec![Flag::Off.name().into()] } else { off });
        flags
    }

    /// What follows the values of a list's row.
    fn tail(&self, cells: &[Entry], angular: bool) -> Vec<String> {
        let sigma = self.sigma(cells[0], angular).map(|own| format!("± {own}"));
        let weight = self.weight(cells[0]).map(|weight| format!("p={weight}"));
        sigma.into_iter().chain(weight).chain(self.flags(cells, &["", ""])).collect()
    }

    fn singles(&self) -> Vec<String> {
        let variables = &self.model.variables[self.model.starts.len()..];
        let rows = variables.iter().zip(&self.model.singles).map(|(own, &entry)| {
            [
                vec![own.name.clone(), "=".into(), self.value(entry, own.angular)],
                self.tail(&[entry], own.angular),
            ]
            .concat()
            .join(" ")
        });
        rows.collect()
    }

    /// The `sigma` lines of its columns, and its rows.
    fn table(&self) -> (Vec<String>, Vec<String>) {
        let (model, mut settings) = (self.model, Vec::new());
        if model.sort != ModelSort::General {
            let angular = model.columns()[0].angular;
            let row = |own: &DataRow| {
                let label = own
                    .label
                    .iter()
                    .filter(|label| label.starts_with(char::is_alphabetic))
                    .map(|label| quote(label));
                label
                    .chain(own.cells.iter().map(|&cell| self.value(cell, angular)))
                    .chain(self.tail(&own.cells, angular))
                    .collect()
            };
            return (settings, columns_aligned(1, &model.rows.iter().map(row).collect::<Vec<Vec<String>>>()));
        }
        let has_labels = model.rows.iter().any(|own| own.label.is_some());
        let mut table: Vec<Vec<String>> =
            vec![Vec::new(); model.rows.len() + usize::from(!model.columns().is_empty())];
        let mut add = |head: String, cells: Vec<String>| {
            table.iter_mut().zip([head].into_iter().chain(cells)).for_each(|(row, cell)| row.push(cell))
        };
        if has_labels {
            add("№".into(), (0..model.rows.len()).map(|row| quote(&model.row_name(row))).collect());
        }
        for (place, column) in model.columns().iter().enumerate() {
            let cells = || model.rows.iter().map(|own| own.cells[place]);
            add(column.name.clone(), cells().map(|cell| self.value(cell, column.angular)).collect());
            let is_assumed = cells().any(|cell| self.observation(cell).is_some_and(|own| own.assumed));
            let sigmas: Vec<Option<String>> =
                cells().map(|cell| self.sigma(cell, column.angular).filter(|_| !is_assumed)).collect();
            let mut stated = sigmas.iter().flatten();
            match stated.next() {
                Some(first) if stated.any(|other| other != first) => {
                    add(
                        format!("σ{}", column.name),
                        sigmas.iter().map(|own| own.clone().unwrap_or("?".into())).collect(),
                    );
                }
                Some(first) if first != "0" => settings.push(format!("sigma {} {first}", column.name)),
                _ => {}
            }
            // A column of weights marks one as measured where another has a σ.
            let is_marked = is_assumed
                && self.network.observations.iter().any(|own| !own.assumed || own.weighting.weight.is_some());
            if is_marked || cells().any(|cell| self.weight(cell).is_some()) {
                add(
                    format!("p_{}", column.name),
                    cells().map(|cell| self.weight(cell).unwrap_or(1.0).to_string()).collect(),
                );
            }
        }
        let names: Vec<&str> = model.columns().iter().map(|own| own.name.as_str()).collect();
        table
            .iter_mut()
            .skip(1)
            .zip(&model.rows)
            .for_each(|(row, own)| row.extend(self.flags(&own.cells, &names)));
        (settings, columns_aligned(1, &table))
    }
}
