//! Where an observation's σ comes from: its row, a `sigma` line, a class, or failing those an assumption.

use std::collections::{BTreeMap, BTreeSet};

use super::classes::Class;
use super::draft::Entry;
use super::quantity::{self, Precision};
use super::text::keywords::{Section, Tolerance};
use super::{angle::BareAngle, number};
use crate::diagnostic::catalogue::name_of;
use crate::diagnostic::{Diagnostic, Fault};
use crate::network::{Kind, Tolerances, Weighting};
use crate::sorting::Gathering;

/// Assumed for angles and for lengths where they must be weighed against each other or against stated ones.
const USUAL_ANGULAR: f64 = 5.0;
const USUAL_LINEAR: f64 = 0.01;
/// The units in which the equations of held observations are written: 1″ and 1 mm.
const HELD_ANGULAR: f64 = 1.0;
const HELD_LINEAR: f64 = 1e-3;

/// What the settings of a source state.
#[derive(Default)]
pub struct Precisions {
    sigmas: BTreeMap<Kind, Precision>,
    classes: Vec<Class>,
    tolerances: Tolerances,
}

/// What stands in for the precisions that are not stated.
pub struct Assumption {
    /// Nothing is stated and all observations are alike, so each has σ = 1.
    unit_weights: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Precisions {
    pub fn set_sigma(&mut self, kind: Kind, precision: Precision) -> Result<(), Diagnostic> {
        match self.sigmas.insert(kind, precision) {
            Some(earlier) if earlier != precision => Err(Fault::RepeatedSigma.into()),
            _ => Ok(()),
        }
    }

    pub fn add_class(&mut self, name: &str) -> Result<(), Diagnostic> {
        let class = Class::named(name)?;
        if self.classes.iter().any(|&other| other != class && other.is_levelling() == class.is_levelling()) {
            return Err(Fault::RepeatedClass.into());
        }
        self.classes.push(class);
        Ok(())
    }

    pub fn set_tolerance(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let fault =
            || Diagnostic::from(Fault::BadTolerance { value: format!("{name} {text}").trim().to_string() });
        let with_unit = |text: &str, angular: bool| {
            let read = quantity::precision(text, angular, BareAngle::Degrees).ok()?;
            (!number::split_unit(text).1.is_empty() && read.proportional == 0.0).then_some(read.constant)
        };
        let before_root = text.split('√').next().unwrap_or(text).trim_end_matches([' ', '·', '×', '*']);
        let all = &mut self.tolerances;
        let (slot, value) = match Tolerance::named(name).ok_or_else(fault)? {
            Tolerance::Levelling => (&mut all.levelling, with_unit(text, false)),
            Tolerance::SetUp => (&mut all.set_up, with_unit(before_root, false)),
            Tolerance::Angle => (&mut all.angle, with_unit(before_root, true)),
            Tolerance::Triangle => (&mut all.triangle, with_unit(text, true)),
            Tolerance::Relative => (&mut all.relative, quantity::ratio(text)),
        };
        let value = value.filter(|value| (1e-9..1e6).contains(value)).ok_or_else(fault)?;
        match slot.replace(value) {
            Some(earlier) if earlier != value => Err(Fault::RepeatedTolerance.into()),
            _ => Ok(()),
        }
    }

    pub fn tolerances(&self) -> Tolerances {
        let of_classes =
            self.classes.iter().fold(Tolerances::default(), |all, class| all.or(class.tolerances()));
        self.tolerances.or(of_classes)
    }

    /// As network text; none where each kind just has a number.
    pub fn lines(&self) -> Vec<String> {
        if self.classes.is_empty() && self.sigmas.values().all(|own| own.proportional == 0.0) {
            return Vec::new();
        }
        let sigma = |(&kind, own): (&Kind, &Precision)| {
            format!("sigma {} {}", Section::of(kind).singular(), own.written(kind.is_angular()))
        };
        let classes = self.classes.iter().map(|class| format!("class {}", class.name()));
        classes.chain(self.sigmas.iter().map(sigma)).collect()
    }

    fn of_kind(&self, kind: Kind) -> Option<Precision> {
        let of_distances = || self.sigmas.get(&Kind::Distance).filter(|_| kind == Kind::SlopeDistance);
        self.sigmas.get(&kind.family()).or_else(of_distances).copied()
    }

    /// σ of an observation over `length` metres, if the source states it.
    pub fn stated(&self, entry: &Entry, length: f64) -> Option<f64> {
        let at_length = |precision: Precision| precision.constant + precision.proportional * length;
        let by_weight = Weighting { weight: entry.weighting.weight, ..Weighting::default() };
        if entry.held {
            return Some(if entry.kind.is_angular() { HELD_ANGULAR } else { HELD_LINEAR });
        }
        if let Some(own) = entry.precision {
            return Some(at_length(own) * by_weight.factor());
        }
        if let Some(general) = self.of_kind(entry.kind) {
            // A part of the length already grows with it.
            let weighting = if general.proportional > 0.0 { by_weight } else { entry.weighting };
            return Some(at_length(general) * weighting.factor());
        }
        self.classes.iter().find_map(|class| class.precision(entry.kind, entry.weighting)).map(at_length)
    }

    pub fn assumption(&self, entries: &[Entry]) -> Assumption {
        let measured = || entries.iter().filter(|entry| !entry.held);
        let lacks = |entry: &&Entry| self.stated(entry, 0.0).is_none();
        let lacking: BTreeSet<Kind> = measured().filter(lacks).map(|entry| entry.kind.family()).gathered();
        let nothing_stated = !lacking.is_empty() && measured().all(|entry| lacks(&entry));
        let angular_count = lacking.iter().filter(|kind| kind.is_angular()).count();
        let unit_weights = nothing_stated && [0, lacking.len()].contains(&angular_count);
        let mut warnings = self.levelling_warnings(entries);
        if nothing_stated {
            let kinds: Vec<&str> = lacking.iter().map(|&kind| Section::of(kind).singular()).collect();
            let lines: Vec<String> = kinds.iter().map(|kind| format!("sigma {kind} …")).collect();
            let weights = if unit_weights { "alike" } else { "usual" };
            warnings.push(
                Fault::NoPrecision { kinds: kinds.join(", "), lines: lines.join(", "), weights }.into(),
            );
        } else {
            warnings.extend(lacking.into_iter().map(|kind| {
                let (value, usual) = if kind.is_angular() { ("5″", "angle") } else { ("10 mm", "length") };
                Diagnostic::from(Fault::DefaultPrecision { kind: name_of(kind), value, usual })
            }));
        }
        Assumption { unit_weights, warnings }
    }

    /// Kilometres and set-ups cannot be turned into each other, so a row may lack the one that is needed.
    fn levelling_warnings(&self, entries: &[Entry]) -> Vec<Diagnostic> {
        let lines = || entries.iter().filter(|entry| entry.kind == Kind::Levelling && !entry.held);
        let Tolerances { levelling, set_up, .. } = self.tolerances();
        let is_beyond_tolerance = |entry: &&Entry| {
            levelling.or(set_up).is_some()
                && levelling.and(entry.weighting.kilometres).or(set_up.and(entry.weighting.set_ups)).is_none()
        };
        let by_common_sigma = || {
            let by_class =
                self.of_kind(Kind::Levelling).is_none() && self.classes.iter().any(|c| c.is_levelling());
            lines().filter(move |entry| {
                !by_class && entry.precision.is_none() && entry.weighting.weight.is_none()
            })
        };
        let by_set_ups = by_common_sigma().find(|entry| entry.weighting.set_ups.is_some());
        let by_length = by_common_sigma()
            .find(|entry| entry.weighting.set_ups.is_none() && entry.weighting.kilometres.is_some());
        let warnings = [
            lines().find(is_beyond_tolerance).map(|entry| Fault::ToleranceNeedsLength.at(entry.line)),
            by_length.and(by_set_ups).map(|entry| Fault::LengthsAndSetUps.at(entry.line)),
        ];
        warnings.into_iter().flatten().collect()
    }
}

impl Assumption {
    pub fn sigma(&self, entry: &Entry) -> f64 {
        let usual = if entry.kind.is_angular() { USUAL_ANGULAR } else { USUAL_LINEAR };
        entry.weighting.factor() * if self.unit_weights { 1.0 } else { usual }
    }
}
