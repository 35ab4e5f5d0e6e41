//! Exercise variants as Moodle XML: a category, and in it a question with embedded numerical answers for each.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::handout::Handout;
use super::markup::escape;
use super::table::Style;

const PICTURE: &str = "network.svg";
/// Of a question's name, in characters.
const LONGEST_NAME: usize = 250;

pub struct Blank {
    pub name: String,
    pub unit: String,
    pub value: f64,
    /// Before the answer is itself rounded.
    pub tolerance: f64,
}

pub struct Blanks {
    pub title: String,
    pub blanks: Vec<Blank>,
}

/// Moodle takes a brace for the start of an answer, and its filters take a backslash for that of a formula.
fn inert(html: &str) -> String {
    html.replace('{', "&#123;").replace('\\', "&#92;")
}

impl Blank {
    /// Enough that their rounding adds at most a quarter to the tolerance.
    fn decimals(&self) -> usize {
        (2.0 / self.tolerance).log10().ceil().clamp(0.0, 12.0) as usize
    }

    fn row(&self, style: Style) -> String {
        let decimals = self.decimals();
        let (tolerance, digits) = (self.tolerance + 0.5 * 10_f64.powi(-(decimals as i32)), decimals + 2);
        let wanted = style.sentence("moodle-decimals", [("count", decimals.to_string())]);
        format!(
            "<tr><td>{}</td><td>{{1:NUMERICAL:={:.digits$}:{tolerance:.digits$}}} {}</td><td>{wanted}</td></tr>",
            inert(&escape(&self.name)),
            self.value,
            self.unit
        )
    }
}

pub fn question(sheet: &Handout, lists: &[Blanks], style: Style) -> String {
    let (image, file) = match sheet.svg {
        "" => Default::default(),
        svg => (
            format!("<img src=\"@@PLUGINFILE@@/{PICTURE}\" alt=\"{}\">", style.term("moodle-picture")),
            format!(
                "<file name=\"{PICTURE}\" path=\"/\" encoding=\"base64\">{}</file>",
                BASE64_STANDARD.encode(svg)
            ),
        ),
    };
    let task = Handout { svg: &image, link: None, paragraphs: sheet.paragraphs.clone(), ..*sheet }.html();
    let list = |list: &Blanks| {
        let rows: String = list.blanks.iter().map(|blank| blank.row(style)).collect();
        format!("<h2>{}</h2><table>{rows}</table>", escape(&list.title))
    };
    let lists: String = lists.iter().map(list).collect();
    let html = format!("{}<p>{}</p>{lists}", inert(&task), style.term("moodle-task"));
    // The number and the seed end the title.
    let excess = sheet.title.chars().count().saturating_sub(LONGEST_NAME);
    let name: String = sheet.title.chars().skip(excess).collect();
    format!(
        "<question type=\"cloze\">\n<name><text>{}</text></name>\n<questiontext format=\"html\"><text>{}</text>{file}</questiontext>\n<generalfeedback format=\"html\"><text></text></generalfeedback>\n</question>\n",
        escape(&name),
        escape(&html)
    )
}

/// A quiz that draws one question of the category at random gives each student a variant.
pub fn quiz(category: &str, questions: &[String]) -> String {
    // A slash would begin a category within it.
    let category: String = category.replace('/', "∕").chars().take(LONGEST_NAME).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<quiz>\n<question type=\"category\">\n<category><text>$course$/{}</text></category>\n</question>\n{}</quiz>\n",
        escape(&category),
        questions.concat()
    )
}
