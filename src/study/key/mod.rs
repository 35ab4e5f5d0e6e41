//! The key of an exercise: what is asked, list by list in the order of the working, and what passes.
//!
//! | File | Job |
//! |---|---|
//! | `conditions`, `parametric`, `traverse` | The steps of one way to adjust a network |
//! | `results` | What the first two end with: coordinates and errors |
//! | `intersection`, `model` | All the lists of an intersection on the ellipsoid, and of a typed model |
//! | `list`, `typed`, `marking` | A list of questions, an answer as a number, and its verdict |

mod conditions;
mod intersection;
mod list;
mod marking;
mod model;
mod parametric;
mod results;
mod traverse;
mod typed;

use self::list::List;
use self::marking::{Marked, mark};
use super::answers::{Answers, AskedList, Marks};
use crate::api::run::Run;
use crate::api::{Exponents, Method, Options, summarise};
use crate::diagnostic::Result;
use crate::forms::traverse::Traverse;
use crate::limits;
use crate::model::Model;
use crate::network::{Network, Scale};
use crate::report::moodle::{Blank, Blanks};
use crate::report::table::Style;

pub struct Key {
    lists: Vec<List>,
    style: Style,
}

impl Key {
    /// A network is solved by the method of the options, and always by least squares.
    pub fn new(network: &Network, options: &Options) -> Result<Self> {
        let lists = match () {
            () if network.typed.is_some() => model::lists(network, options)?,
            () if network.is_intersection() => intersection::lists(&*options.changed(network)?, options)?,
            () => of_network(network, options)?,
        };
        Ok(Self::of(lists, options))
    }

    /// Of the condition method, up to its residuals.
    pub fn of_correlates(network: &Network, options: &Options) -> Result<Self> {
        let mut lists = of_network(network, options)?;
        lists.truncate(3);
        Ok(Self::of(lists, options))
    }

    fn of(mut lists: Vec<List>, options: &Options) -> Self {
        lists.retain(|list| !list.labels.is_empty());
        Self { lists, style: options.style() }
    }

    fn title(&self, list: &List) -> String {
        self.style.term(&format!("asked.{}", list.step))
    }

    pub fn mark(&self, answers: &Answers) -> Marks {
        let mut marked: Vec<Marked> = Vec::new();
        for list in &self.lists {
            let expected = list.expected(&marked);
            marked.push(mark(&list.read(answers.list(list.step), &expected, self.style), expected));
        }
        let asked = self.lists.iter().zip(&marked).map(|(list, marked)| AskedList {
            step: list.step,
            title: self.title(list),
            names: list.labels.iter().map(|label| label.with_unit(self.style)).collect(),
            verdicts: marked.verdicts.iter().map(|verdict| verdict.0).collect(),
        });
        let asked = asked.collect();
        let by_step: Vec<(&str, Marked)> = self.lists.iter().map(|list| list.step).zip(marked).collect();
        Marks { asked, ..Marks::of(&by_step) }
    }

    /// For a checker that takes each answer alone, and so must allow for any fair rounding of the steps before.
    pub fn blanks(&self) -> Vec<Blanks> {
        let mut marked: Vec<Marked> = Vec::new();
        let of_list = |list: &List| {
            let expected = list.expected(&marked);
            let blank = |(index, label): (usize, &list::Label)| {
                let ([value, tolerance], (unit, size)) = (expected.span(index), label.plain_unit(self.style));
                Blank { name: label.name.clone(), unit, value: value / size, tolerance: tolerance / size }
            };
            let blanks = list.labels.iter().enumerate().map(blank).collect();
            marked.push(mark(&list.read(&[], &expected, self.style), expected));
            Blanks { title: self.title(list), blanks }
        };
        self.lists.iter().map(of_list).collect()
    }
}

fn of_network(network: &Network, asked: &Options) -> Result<Vec<List>> {
    let usual = Options::default();
    let options = Options {
        method: if asked.method == Method::Conditions { Method::Conditions } else { Method::Parametric },
        n: Exponents::Each(vec![2.0; network.observations.len()]),
        loss: usual.loss,
        tuning: None,
        solver: usual.solver,
        multi_criteria: None,
        // An answer's digits are judged against the stated precisions, which a lucky variant does not tighten.
        scale: Some(Scale::APriori),
        coordinates: None,
        projection: None,
        ..asked.clone()
    };
    let network = options.prepare(network)?;
    Model::check_size(&network, limits::STUDY_OBSERVATIONS)?;
    let model = options.model(&network)?;
    let run = Run::new(&model, &options, &mut |_| {})?;
    if asked.method == Method::Compass {
        return Ok(traverse::lists(&Traverse::find(&network)?, &run, options.style()));
    }
    let solved = results::Solved {
        run: &run,
        result: &summarise(&run, &options)?,
        scale: asked.scale.unwrap_or(network.scale),
        options: &options,
    };
    if options.method == Method::Conditions {
        conditions::lists(&solved)
    } else {
        Ok(parametric::lists(&solved))
    }
}
