//! A class's answer files, marked against the lecturer's own plan. A file only says whose answers it has, and to
//! which variant.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tsify::Tsify;

use super::answers::{Answers, Marks, Mistake};
use super::exercises::{ExercisePlan, variants};
use super::gradebook;
use super::key::Key;
use crate::api::{Method, Options};
use crate::diagnostic::json::{self, Subject};
use crate::diagnostic::{Diagnostic, Fault, Message, Result};
use crate::estimate::Progress;
use crate::input::{self, Input};
use crate::network::Network;
use crate::network::units::AngleUnit;
use crate::report::office;
use crate::report::paper::Paper;
use crate::report::table::Table;

const FORMAT: &str = "korrelat-answers";
const VERSION: u64 = 1;
/// Fewer right answers than this may fit another variant by chance.
const LEAST_TO_TELL: usize = 3;

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct HandedIn {
    pub name: String,
    pub content: String,
}

/// Whatever else it holds, such as marks, is passed over.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct AnswerFile {
    #[serde(default)]
    student: String,
    /// The variant as the student had it.
    text: String,
    method: Option<Method>,
    #[serde(default)]
    angle_unit: AngleUnit,
    #[serde(default)]
    conditions: Vec<String>,
    #[serde(default)]
    answers: Answers,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Grade {
    pub file: String,
    pub student: String,
    /// Null, with no marks, where there is a `fault`.
    pub variant: Option<usize>,
    pub right: usize,
    pub asked: usize,
    pub blank: usize,
    pub first_mistake: Option<Mistake>,
    /// The list and the question of that mistake, in words.
    pub slip: Option<[String; 2]>,
    /// The variant whose key the answers fit better.
    pub belongs_to: Option<usize>,
    /// Some observations of the student's copy are not the variant's.
    pub is_edited: bool,
    pub fault: Option<Message>,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Gradebook {
    /// In the order of the files.
    pub grades: Vec<Grade>,
    /// The variants that nobody handed in.
    pub missing: Vec<usize>,
    /// The grades and the commonest slips, as they are shown.
    pub tables: Vec<Table>,
}

fn read_file(content: &str) -> Result<AnswerFile> {
    let whole: Value = serde_json::from_str(content.trim_start_matches('\u{feff}')).unwrap_or_default();
    match whole["version"].as_u64().filter(|_| whole["format"] == FORMAT) {
        Some(VERSION) => Ok(json::typed(&whole, Subject::Options).map_err(|_| Fault::NotAnswers)?),
        Some(_) => Err(Fault::NewerAnswers.into()),
        None => Err(Fault::NotAnswers.into()),
    }
}

struct Class<'a> {
    variants: Vec<Network>,
    /// Of the sheets.
    options: &'a Options,
    /// Each is made when it is first needed, for a variant and a unit of angles.
    keys: Vec<((usize, AngleUnit), Key)>,
}

impl Class<'_> {
    /// By its measured values, and whether they are all the same. The title and the language may differ.
    fn variant_in(&self, text: &str) -> Option<(usize, bool)> {
        let given = input::read(Input::Text(text)).ok()?.observations;
        let count = |variant: &Network| {
            let pairs = variant.observations.iter().zip(&given);
            pairs.filter(|(own, other)| !own.held && (own.value - other.value).abs() < 1e-7).count()
        };
        let (index, same) = self.variants.iter().map(count).enumerate().max_by_key(|&(_, same)| same)?;
        let own = &self.variants[index].observations;
        let measured = own.iter().filter(|own| !own.held).count();
        (2 * same > measured).then_some((index, same == measured && own.len() == given.len()))
    }

    fn marks(&mut self, variant: usize, file: &AnswerFile) -> Result<Marks> {
        let (wanted, angle_unit) = ((variant, file.angle_unit), file.angle_unit);
        if let Some((_, key)) = self.keys.iter().find(|(made_for, _)| *made_for == wanted) {
            return Ok(key.mark(&file.answers));
        }
        let key = Key::new(&self.variants[variant], &Options { angle_unit, ..self.options.clone() })?;
        let marks = key.mark(&file.answers);
        self.keys.push((wanted, key));
        Ok(marks)
    }

    /// The variant that the answers fit best, if that is another and most of them fit it.
    fn other_variant(&mut self, file: &AnswerFile, own: &Marks) -> Option<usize> {
        let answered = own.answered();
        if 2 * own.right() > answered {
            return None;
        }
        let fits =
            (0..self.variants.len()).filter_map(|other| Some((self.marks(other, file).ok()?.right(), other)));
        let (right, other) = fits.max()?;
        (right >= LEAST_TO_TELL && 3 * right >= 2 * answered).then_some(other + 1)
    }

    fn grade(&mut self, content: &str, grade: &mut Grade) -> Result<()> {
        let file = read_file(content)?;
        grade.student = file.student.trim().to_owned();
        let (variant, is_same) = self.variant_in(&file.text).ok_or(Fault::NotOfPlan)?;
        let network = &self.variants[variant];
        let has_methods = network.typed.is_none() && !network.is_intersection();
        if has_methods && file.method.is_some_and(|method| method != self.options.method) {
            return Err(Fault::OtherMethod.into());
        }
        let marks = if file.conditions.is_empty() || self.options.method != Method::Conditions {
            self.marks(variant, &file)?
        } else {
            let (own_conditions, angle_unit) = (file.conditions.clone(), file.angle_unit);
            Key::new(network, &Options { own_conditions, angle_unit, ..self.options.clone() })?
                .mark(&file.answers)
        };
        grade.slip = marks.first_mistake.as_ref().and_then(|mistake| {
            let list = marks.asked.iter().find(|list| list.step == mistake.step)?;
            Some([list.title.clone(), list.names.get(mistake.index)?.clone()])
        });
        (grade.variant, grade.is_edited) = (Some(variant + 1), !is_same);
        (grade.right, grade.asked) = (marks.right(), marks.asked.iter().map(|list| list.names.len()).sum());
        grade.blank = grade.asked - marks.answered();
        grade.belongs_to = self.other_variant(&file, &marks);
        grade.first_mistake = marks.first_mistake;
        Ok(())
    }
}

/// `network`, `plan` and `options` are those that the variants were made from.
pub fn mark_class(
    network: &Network,
    plan: &ExercisePlan,
    files: &[HandedIn],
    options: &Options,
    progress: Progress,
) -> Result<Gradebook> {
    let made = variants(network, plan, options)?;
    let variants = made.iter().map(|own| input::read(Input::Text(&own.text))).collect::<Result<_>>()?;
    let mut class = Class { variants, options: &plan.by_hand(options), keys: Vec::new() };
    let mut grades = Vec::new();
    for file in files {
        let mut grade = Grade { file: file.name.clone(), ..Grade::default() };
        let fault = class.grade(&file.content, &mut grade).err();
        grade.fault = fault.map(|failure| Diagnostic::translate(failure.first(), options.language));
        grades.push(grade);
        progress(grades.len() as f64 / files.len() as f64);
    }
    let is_missing = |&number: &usize| grades.iter().all(|grade| grade.variant != Some(number));
    let missing = (1..=plan.count).filter(is_missing).collect();
    Ok(Gradebook { tables: gradebook::tables(&grades, options.style()), grades, missing })
}

/// A gradebook's tables as an `.xlsx` file.
pub fn workbook(tables: Vec<Table>) -> Result<Vec<u8>> {
    let mut paper = Paper::new("", Default::default());
    paper.add_tables(tables.into_iter().filter(Table::is_rectangular).collect());
    office::workbook(&paper)
}
