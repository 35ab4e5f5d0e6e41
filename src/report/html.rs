//! Self-contained HTML that prints on A4: the report, exercise sheets and their key.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::handout::Handout;
use super::markup::{MATH_FONT, escape, wrapping_mathml};
use super::paper::{Block, Paper};
use super::table::Table;
use crate::diagnostic::Message;
use crate::diagnostic::catalogue::{self, Language, name_of};

/// Characters of the tables' type across the page.
const PAGE_WIDTH: usize = 112;

pub fn document(title: &str, body: &str, language: Language) -> String {
    let font = body.contains("<math").then(|| {
        let source = BASE64_STANDARD.encode(MATH_FONT);
        format!(
            "@font-face {{ font-family: \"Korrelat Math\"; src: url(data:font/woff2;base64,{source}); }}\n"
        )
    });
    format!(
        "<!doctype html>\n<html lang=\"{}\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n<title>{}</title>\n<style>\n{}{}</style>\n{body}</html>\n",
        name_of(language),
        escape(title),
        include_str!("print.css"),
        font.unwrap_or_default(),
    )
}

fn strip(table: &Table) -> String {
    let classes: Vec<&str> = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { " class=\"number\"" } else { "" })
        .collect();
    let line = |tag: &str, texts: Vec<&String>| {
        let cells: String = texts
            .into_iter()
            .zip(&classes)
            .map(|(text, class)| format!("<{tag}{class}>{}</{tag}>", escape(text)))
            .collect();
        format!("<tr>{cells}</tr>\n")
    };
    let rows: String =
        table.rows.iter().map(|row| line("td", row.iter().map(|cell| &cell.text).collect())).collect();
    let class = if table.rows.len() <= 20 { " class=\"short\"" } else { "" };
    let caption = match table.title.as_str() {
        "" => String::new(),
        title => format!("<caption>{}</caption>", escape(title)),
    };
    format!(
        "<table{class}>{caption}\n<thead>{}</thead>\n{rows}</table>\n",
        line("th", table.columns.iter().collect())
    )
}

pub(super) fn tables(tables: &[Table]) -> String {
    tables
        .iter()
        .filter(|table| !table.rows.is_empty())
        .flat_map(|table| table.strips(PAGE_WIDTH))
        .map(|table| strip(&table))
        .collect()
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn block(block: &Block, language: Language, is_wide: bool) -> String {
    match block {
        Block::Heading(text) => format!("<h2>{}</h2>\n", escape(text)),
        Block::Text(text) => format!("<p>{}</p>\n", escape(text)),
        Block::Note(text) => note(text),
        Block::Formula(latex) => {
            format!("<div class=\"formula\">{}</div>\n", wrapping_mathml(latex, language))
        }
        Block::Table(table) if is_wide => strip(table),
        Block::Table(table) => tables(std::slice::from_ref(table)),
        Block::Wide(blocks) => {
            let body: String = blocks.iter().map(|own| self::block(own, language, true)).collect();
            format!("<section class=\"turned\">{body}</section>\n")
        }
    }
}

pub fn report(paper: &Paper, svg: &str) -> String {
    let body: String = paper.blocks.iter().map(|own| block(own, paper.language, false)).collect();
    document(&paper.title, &format!("<h1>{}</h1>\n{svg}\n{body}", escape(&paper.title)), paper.language)
}

/// A sheet without conditions, for programs that call it; the handouts build a whole `Handout`.
pub fn sheet(title: &str, svg: &str, given: &[Table], link: Option<&str>, language: Language) -> String {
    let paragraphs = vec![catalogue::text("exercise-task", language).to_owned()];
    Handout { title, paragraphs, svg, given, link, language, ..Handout::default() }.html()
}

pub fn answers(title: &str, remarks: &[Message], key: &[Table]) -> String {
    format!(
        "<section class=\"answers\"><h2>{}</h2>\n{}{}</section>\n",
        escape(title),
        remarks.iter().map(|remark| note(&remark.message)).collect::<String>(),
        tables(key)
    )
}
