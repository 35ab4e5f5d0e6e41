//! What the sections of a typed model fill in: its variables and observations, with every fault listed.

use std::ops::Range;
use std::sync::Arc;

use super::layout::{Block, Layout, Part};
use super::values::{Flags, Sigma, Unit, Value};
use crate::diagnostic::{Diagnostic, Failure, Fault, Result};
use crate::expression::is_name;
use crate::input::text::keywords::{Directive, Section};
use crate::input::text::{Reader, directive};
use crate::limits;
use crate::network::typed::{Entry, Equation, ModelSort, Place, TypedModel, Variable};
use crate::network::units::{LengthUnit, TURN, wrap};
use crate::network::{Kind, Network, Observation, Weighting};

#[derive(Clone, Copy, Debug)]
pub enum Precision {
    Unstated,
    Stated(Sigma),
    /// To be found from the errors that are wanted of the functions.
    Open,
}

/// One value as it was typed.
#[derive(Clone, Debug)]
pub struct Reading {
    pub value: Value,
    pub text: String,
    pub precision: Precision,
    pub flags: Flags,
    pub span: Range<usize>,
    pub line: usize,
}

impl Reading {
    pub fn is_angular(&self) -> bool {
        self.value.unit == Unit::Angle
            || matches!(self.precision, Precision::Stated(sigma) if sigma.is_angular())
    }

    /// As a second measurement would be, or a value beside its number.
    pub fn has_sigma_like_value(&self) -> bool {
        let Precision::Stated(sigma) = self.precision else { return false };
        sigma.of(self.value, Default::default()).is_ok_and(|own| own > 0.8 * self.value.number.abs())
    }
}

struct StatedSigma {
    name: String,
    sigma: Sigma,
    line: usize,
    is_used: bool,
}

pub struct Draft {
    pub model: TypedModel,
    /// For the settings, faults and correlations, which are as a network has them.
    pub reader: Reader,
    sigmas: Vec<StatedSigma>,
    spans: Vec<Range<usize>>,
    /// The variables of each equation; `None` until the formulas are parsed.
    pub named: Option<Vec<Vec<usize>>>,
}

impl Draft {
    pub fn new(layout: &Layout) -> Result<Self> {
        let (model, reader) = Default::default();
        let mut draft = Self { model, reader, sigmas: Vec::new(), spans: Vec::new(), named: None };
        layout.faults.iter().for_each(|fault| draft.fault(fault.clone()));
        for (line, directive, argument) in &layout.directives {
            match draft.apply(*directive, argument, *line) {
                Err(fault) if *directive == Directive::Format => return Err(fault.at(*line).into()),
                Err(fault) => draft.fault(fault.at(*line)),
                Ok(()) => {}
            }
        }
        let count = |part: Part| layout.rows_of(part).count();
        let limited = [
            (Part::Measurements, limits::NAMED_MEASUREMENTS),
            (Part::Unknowns, limits::UNKNOWNS),
            (Part::Shared(Section::Equations), limits::FORMULAS),
            (Part::Shared(Section::Functions), limits::FORMULAS),
        ];
        match limited.into_iter().find(|&(part, limit)| count(part) > limit) {
            Some((part, limit)) => Err(Fault::SectionTooLong { name: part.name(), limit }.into()),
            None => Ok(draft),
        }
    }

    fn apply(
        &mut self,
        directive: Directive,
        argument: &str,
        line: usize,
    ) -> std::result::Result<(), Diagnostic> {
        use Directive::{Confidence, Format, Scale, Sigma as OfSigma, Title, Unit as OfUnit};
        match directive {
            OfSigma => return self.state_sigma(argument, line),
            Format | Title | Scale | Confidence | OfUnit => {
                directive::apply(&mut self.reader, directive, argument)?
            }
            _ => return Err(Fault::SettingOfNetwork.into()),
        }
        match std::mem::take(&mut self.reader.draft.network.length_unit) {
            LengthUnit::Metres => Ok(()),
            LengthUnit::Feet | LengthUnit::UsFeet => Err(Fault::SettingOfNetwork.into()),
        }
    }

    /// Such as `sigma x y 5mm`. That of a series needs no name.
    fn state_sigma(&mut self, argument: &str, line: usize) -> std::result::Result<(), Diagnostic> {
        let spaced = argument.replace(['=', '±'], " ");
        let words: Vec<&str> =
            spaced.split_whitespace().map(|word| word.trim_end_matches([',', ';'])).collect();
        let count = words.iter().take_while(|word| word.split(',').all(is_name)).count();
        let sigma = Sigma::parse(&words[count..].join(" "))?;
        for name in words[..count].join(",").split(',') {
            if self.sigmas.iter().any(|own| own.name == name) {
                return Err(Fault::RepeatedSigma.into());
            }
            self.sigmas.push(StatedSigma { name: name.into(), sigma, line, is_used: false });
        }
        Ok(())
    }

    pub fn stated_sigma(&mut self, known_as: &[&str]) -> Option<Sigma> {
        let stated = self.sigmas.iter_mut().find(|own| known_as.contains(&own.name.as_str()))?;
        stated.is_used = true;
        Some(stated.sigma)
    }

    pub fn with_stated_sigma(&mut self, reading: Reading, known_as: &[&str]) -> Reading {
        match (reading.precision, self.stated_sigma(known_as)) {
            (Precision::Unstated, Some(sigma)) => Reading { precision: Precision::Stated(sigma), ..reading },
            _ => reading,
        }
    }

    pub fn check_rows(block: &Block) -> Result<()> {
        if block.rows.len() > limits::DATA_ROWS + 1 {
            return Err(Fault::TooManyRows { limit: limits::DATA_ROWS }.at(block.line).into());
        }
        Ok(())
    }

    pub fn fault(&mut self, fault: Diagnostic) {
        self.reader.draft.fault(fault);
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.reader.draft.warn(warning);
    }

    pub fn add_variable(&mut self, name: &str, angular: bool, line: Option<usize>) {
        if self.model.variables.iter().any(|own| own.name == name) {
            self.fault(Fault::DuplicateName { name: name.into() }.at(line));
        }
        self.model.variables.push(Variable { name: name.into(), angular, line });
    }

    pub fn add_unknown(&mut self, name: &str, start: Option<Value>, line: Option<usize>) {
        if self.model.starts.len() == limits::UNKNOWNS {
            return self.fault(
                Fault::SectionTooLong { name: Part::Unknowns.name(), limit: limits::UNKNOWNS }.at(line),
            );
        }
        self.add_variable(name, start.is_some_and(|start| start.unit == Unit::Angle), line);
        self.model.starts.push(start.map(|start| start.number));
    }

    pub fn add_single(&mut self, name: &str, angular: bool, entry: Entry, line: usize) {
        self.add_variable(name, angular, Some(line));
        self.model.singles.push(entry);
    }

    /// Those of a series or of pairs, which formulas cannot name, and the equation that they stand for.
    pub fn add_implied_columns(&mut self, sort: ModelSort, names: &[&str], angular: bool, line: usize) {
        let (first, line) = (self.model.variables.len(), Some(line));
        self.model.sort = sort;
        self.model.variables.extend(names.iter().map(|&name| Variable { name: name.into(), angular, line }));
        let other = if sort == ModelSort::Series { 0 } else { first + 1 };
        self.model.variables[other].angular = angular;
        let text = format!("{} = {}", names[0], self.model.variables[other].name);
        self.model.equations.push(Equation {
            text,
            sides: [first, other].map(|own| self.variable(own)),
            line,
        });
    }

    /// The value and σ in the units of formulas. σ is 1, or 1″, unless it is stated.
    fn in_formula_units(&mut self, reading: &Reading, angular: bool) -> [f64; 2] {
        let bare = self.reader.bare;
        let convert = || {
            let value = if angular { reading.value.as_angle(&reading.text, bare)? } else { reading.value };
            let sigma = match reading.precision {
                _ if reading.flags.is_fixed => 0.0,
                Precision::Stated(sigma) => sigma.of(value, bare)?,
                Precision::Unstated | Precision::Open => Kind::typed(angular).units_in_formula().recip(),
            };
            Ok([value.number, sigma / reading.flags.weight.unwrap_or(1.0).sqrt()])
        };
        if !angular {
            self.reader.marks.note(&reading.text, reading.line);
        }
        convert().unwrap_or_else(|fault: Diagnostic| {
            self.fault(fault.at(reading.line));
            [0.0; 2]
        })
    }

    /// Adds an observation, unless the value is exact.
    pub fn entry(&mut self, reading: &Reading, angular: bool, variable: usize, row: Option<usize>) -> Entry {
        let [value, sigma] = self.in_formula_units(reading, angular);
        if sigma == 0.0 {
            return Entry::Exact(value);
        }
        let (kind, index) = (Kind::typed(angular), self.model.places.len());
        self.model.open.extend(matches!(reading.precision, Precision::Open).then_some(index));
        self.model.places.push(Place { variable, row });
        self.spans.push(reading.span.clone());
        self.reader.draft.network.observations.push(Observation {
            assumed: matches!(reading.precision, Precision::Unstated),
            weighting: Weighting { weight: reading.flags.weight, ..Weighting::default() },
            exponent: reading.flags.exponent,
            excluded: reading.flags.is_off,
            line: Some(reading.line),
            ..Observation::new(kind, &[], value * kind.units_in_formula(), sigma * kind.units_in_formula())
        });
        Entry::Measured(index)
    }

    pub fn given(&mut self, reading: &Reading, angular: bool) -> Entry {
        let [value, sigma] = self.in_formula_units(reading, angular);
        if sigma == 0.0 { Entry::Exact(value) } else { Entry::Given { value, sigma } }
    }

    /// Takes whole turns off an angle, so that 359°59′ and 0°01′ have a mean.
    pub fn keep_near(&mut self, index: usize, other: usize) {
        let observations = &mut self.reader.draft.network.observations;
        let apart = observations[index].value - observations[other].value;
        observations[index].value += wrap(apart) - apart;
    }

    /// Turns the angles from this one on together, so that a mean just past north reads 0°00′01″ and not 360°00′01″.
    pub fn keep_mean_in_turn(&mut self, first: usize) {
        let angles = &mut self.reader.draft.network.observations[first..];
        let mean = angles.iter().map(|own| own.value).sum::<f64>() / angles.len() as f64;
        if angles[0].value < TURN && mean >= TURN {
            angles.iter_mut().for_each(|own| own.value -= TURN);
        }
    }

    fn doubts(&self) -> Vec<Diagnostic> {
        let (model, network) = (&self.model, &self.reader.draft.network);
        let unused = self.sigmas.iter().filter(|own| !own.is_used);
        let mut faults: Vec<Diagnostic> =
            unused.map(|own| Fault::SigmaOfNothing { name: own.name.clone() }.at(own.line)).collect();
        let ambiguous = self.reader.marks.ambiguous();
        faults
            .extend(ambiguous.map(|(line, value)| Fault::AmbiguousNumber { value: value.clone() }.at(*line)));
        let can_be_open = |&&index: &&usize| model.equations.is_empty() && model.places[index].row.is_none();
        let open = model.open.iter().find(|index| !can_be_open(index));
        faults.extend(open.map(|&own| {
            Fault::OpenPrecision { name: model.observation_name(own) }.at(network.observations[own].line)
        }));
        let wanted_of_nothing = model.functions.iter().filter(|own| {
            own.wanted == Some(0.0) || (own.wanted.is_some() && model.is_by_row(&own.expression))
        });
        faults.extend(
            wanted_of_nothing.map(|own| Fault::WantedUnusable { name: own.name.clone() }.at(own.line)),
        );
        if faults.is_empty() && self.reader.draft.faults.is_empty() {
            faults.extend(match () {
                () if model.equations.is_empty() && model.functions.is_empty() => {
                    Some(Fault::NoFormulas.into())
                }
                () if model.places.is_empty() => Some(Fault::NothingMeasured.into()),
                () => None,
            });
        }
        faults
    }

    pub fn finish(mut self, layout: &Layout) -> Result<(Network, Vec<Range<usize>>)> {
        self.parse_formulas(layout);
        if self.reader.draft.faults.is_empty() {
            self.correlate(layout);
        }
        self.doubts().into_iter().for_each(|fault| self.fault(fault));
        Failure::check(self.reader.draft.faults)?;
        Ok((Network { typed: Some(Arc::new(self.model)), ..self.reader.draft.network }, self.spans))
    }
}
