//! Faults and warnings, and the words for them.

mod arguments;
pub mod catalogue;
mod check;
pub mod decimals;
mod fault;
pub mod json;
mod transfer;

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::Serialize;
use tsify::Tsify;

use self::catalogue::Language;
pub use self::fault::Fault;
use crate::sorting::Sorting;

pub type Result<T> = std::result::Result<T, Failure>;

/// A fault and its place. `code`, `args` and `points` are the fault as it crosses the API.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    fault: Box<Fault>,
    pub code: &'static str,
    pub args: BTreeMap<String, String>,
    /// Line of the input, from 1.
    pub line: Option<usize>,
    /// The points to mark in the drawing.
    pub points: Vec<String>,
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        let (mut args, mut points) = (BTreeMap::new(), Vec::new());
        fault.each_argument(&mut |name, argument| {
            args.insert(name.replace('_', "-"), argument.text());
            points.extend_from_slice(argument.points());
        });
        Self { code: fault.code(), fault: Box::new(fault), args, line: None, points }
    }
}

impl Fault {
    pub fn at(self, line: impl Into<Option<usize>>) -> Diagnostic {
        Diagnostic::from(self).at(line)
    }
}

impl Diagnostic {
    pub fn fault(&self) -> &Fault {
        &self.fault
    }

    pub fn at(mut self, line: impl Into<Option<usize>>) -> Self {
        self.line = line.into();
        self
    }

    pub fn translate(&self, language: Language) -> Message {
        let cause = catalogue::render(self.code, &self.args, language);
        let message = match self.line {
            Some(line) => format!("{} {line}: {cause}", catalogue::text("line", language)),
            None => cause,
        };
        let Self { code, args, line, points, .. } = self.clone();
        Message { code: code.to_owned(), message, args, line, points }
    }
}

/// A diagnostic in words, with what is needed to say it again in another language.
#[derive(Clone, Debug, PartialEq, Serialize, Tsify)]
pub struct Message {
    pub code: String,
    pub message: String,
    #[tsify(type = "Record<string, string>")]
    pub args: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    pub points: Vec<String>,
}

pub fn translate_all(diagnostics: &[Diagnostic], language: Language) -> Vec<Message> {
    diagnostics.iter().map(|diagnostic| diagnostic.translate(language)).collect()
}

/// Every fault found in one go; never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure(Vec<Diagnostic>);

impl Failure {
    /// Fails if there are any faults, listing them in the order of the input.
    pub fn check(mut faults: Vec<Diagnostic>) -> Result<()> {
        faults.order_by_key(|fault| fault.line.unwrap_or(usize::MAX));
        faults.dedup();
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }

    /// With its likely causes first, wherever they stand in the input.
    pub(crate) fn preceded_by(self, causes: Vec<Diagnostic>) -> Self {
        Self([causes, self.0].concat())
    }

    pub fn first(&self) -> &Diagnostic {
        &self.0[0]
    }

    pub fn faults(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Failure {
    fn from(fault: Diagnostic) -> Self {
        Self(vec![fault])
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Diagnostic::from(fault).into()
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(|fault| fault.translate(Language::En).message).collect();
        formatter.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Failure {}
