//! A report as WordprocessingML, in its package. Lengths are twips: twentieths of a point.

use std::io::Write;

use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::{drawing, equation, table};
use crate::diagnostic::catalogue::Language;
use crate::report::markup::escape;
use crate::report::paper::{Block, Paper};

/// A4, with 20 mm to every edge.
const PAGE: [usize; 2] = [11_906, 16_838];
const MARGIN: usize = 1_134;
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const STANDARD: &str = "http://schemas.openxmlformats.org";
const WORD_2010: &str = "http://schemas.microsoft.com/office/word/2010";

pub fn write(paper: &Paper) -> Result<Vec<u8>, rawzip::Error> {
    let own_parts = [
        ("document", body(paper)),
        ("styles", styles(paper.language)),
        ("settings", settings()),
        ("footer", footer()),
    ];
    let content_type = |(name, _): &(&str, String)| {
        let kind = if *name == "document" { "document.main" } else { name };
        format!(
            r#"<Override PartName="/word/{name}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"/>"#
        )
    };
    let types = format!(
        r#"<Types xmlns="{STANDARD}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>{}</Types>"#,
        own_parts.iter().map(content_type).collect::<String>()
    );
    let mut parts = vec![
        ("[Content_Types].xml".to_owned(), types),
        ("_rels/.rels".to_owned(), links(&[("officeDocument", "word/document")])),
        (
            "word/_rels/document.xml.rels".to_owned(),
            links(&["styles", "settings", "footer"].map(|name| (name, name))),
        ),
    ];
    parts.extend(own_parts.map(|(name, content)| (format!("word/{name}.xml"), content)));

    let mut zip = ZipArchiveWriter::new(Vec::new());
    for (name, content) in parts {
        let content = format!("{DECLARATION}\n{content}");
        let (mut entry, config) =
            zip.new_file(name.as_str()).compression_method(CompressionMethod::DEFLATE).start()?;
        // The library takes the size and the checksum from what goes through its writer, and the packing is ours.
        let mut measure = config.wrap(std::io::sink());
        measure.write_all(content.as_bytes())?;
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(content.as_bytes(), 6))?;
        entry.finish(measure.finish()?.1)?;
    }
    zip.finish()
}

/// Each is known by the name of its kind.
fn links(kinds_and_parts: &[(&str, &str)]) -> String {
    let link = |(kind, part): &(&str, &str)| {
        format!(
            r#"<Relationship Id="{kind}" Type="{STANDARD}/officeDocument/2006/relationships/{kind}" Target="{part}.xml"/>"#
        )
    };
    let all: String = kinds_and_parts.iter().map(link).collect();
    format!(r#"<Relationships xmlns="{STANDARD}/package/2006/relationships">{all}</Relationships>"#)
}

fn part(root: &str, content: &str) -> String {
    format!(
        r#"<w:{root} xmlns:w="{STANDARD}/wordprocessingml/2006/main" xmlns:r="{STANDARD}/officeDocument/2006/relationships" xmlns:m="{STANDARD}/officeDocument/2006/math" xmlns:a="{STANDARD}/drawingml/2006/main" xmlns:wp="{STANDARD}/drawingml/2006/wordprocessingDrawing" xmlns:wpg="{WORD_2010}/wordprocessingGroup" xmlns:wps="{WORD_2010}/wordprocessingShape">{content}</w:{root}>"#
    )
}

pub(super) fn run(text: &str, properties: &str) -> String {
    format!(r#"<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{}</w:t></w:r>"#, escape(text))
}

pub(super) fn paragraph(style: &str, properties: &str, content: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>"#)
}

fn page(is_wide: bool) -> [usize; 2] {
    if is_wide { [PAGE[1], PAGE[0]] } else { PAGE }
}

/// It describes the pages before it.
fn section(is_wide: bool) -> String {
    let ([width, height], turn) = (page(is_wide), if is_wide { "landscape" } else { "portrait" });
    format!(
        r#"<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="{width}" w:h="{height}" w:orient="{turn}"/><w:pgMar w:top="{MARGIN}" w:right="{MARGIN}" w:bottom="{MARGIN}" w:left="{MARGIN}" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>"#
    )
}

fn block(block: &Block, language: Language, is_wide: bool) -> String {
    match block {
        Block::Heading(text) => paragraph("Heading1", "", &run(text, "")),
        Block::Text(text) => paragraph("Normal", "<w:keepNext/>", &run(text, "")),
        Block::Note(text) => paragraph("Normal", "", &run(text, "<w:i/>")),
        Block::Formula(latex) => paragraph("Equation", "", &equation::write(latex, language)),
        Block::Table(own) => table::write(own, page(is_wide)[0] - 2 * MARGIN, is_wide),
        Block::Wide(blocks) => {
            let [opening, closing] =
                [false, true].map(|is_wide| paragraph("TableText", &section(is_wide), ""));
            opening
                + &blocks.iter().map(|own| self::block(own, language, true)).collect::<String>()
                + &closing
        }
    }
}

fn body(paper: &Paper) -> String {
    let mut content = paragraph("Title", "", &run(&paper.title, ""));
    if let Some(picture) = &paper.picture {
        let shapes = drawing::write(picture, PAGE[0] - 2 * MARGIN, &paper.title);
        content += &paragraph("Normal", r#"<w:jc w:val="center"/>"#, &shapes);
    }
    content.extend(paper.blocks.iter().map(|own| block(own, paper.language, false)));
    part("document", &format!("<w:body>{content}{}</w:body>", section(false)))
}

fn styles(language: Language) -> String {
    let style = |id: &str, name: &str, paragraph: &str, run: &str| {
        let base = if id == "Normal" { "" } else { r#"<w:basedOn w:val="Normal"/>"# };
        let is_default = u8::from(id == "Normal");
        format!(
            r#"<w:style w:type="paragraph" w:default="{is_default}" w:styleId="{id}"><w:name w:val="{name}"/>{base}<w:qFormat/><w:pPr>{paragraph}</w:pPr><w:rPr>{run}</w:rPr></w:style>"#
        )
    };
    let spacing = |before: u32, after: u32| format!(r#"<w:spacing w:before="{before}" w:after="{after}"/>"#);
    let bold = |half_points: u32| format!(r#"<w:b/><w:sz w:val="{half_points}"/>"#);
    let tag = if language == Language::Ru { "ru-RU" } else { "en-GB" };
    let all = [
        format!(
            r#"<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/><w:sz w:val="24"/><w:lang w:val="{tag}"/></w:rPr></w:rPrDefault></w:docDefaults>"#
        ),
        style("Normal", "Normal", &spacing(0, 100), ""),
        style("Title", "Title", &(spacing(0, 200) + r#"<w:jc w:val="center"/>"#), &bold(32)),
        style(
            "Heading1",
            "heading 1",
            &format!(r#"<w:keepNext/>{}<w:outlineLvl w:val="0"/>"#, spacing(280, 100)),
            &bold(26),
        ),
        style("Caption", "caption", &format!("<w:keepNext/>{}", spacing(100, 60)), &bold(20)),
        style("Equation", "Equation", &(spacing(40, 100) + r#"<w:ind w:left="284"/>"#), ""),
        style("TableText", "Table Text", &spacing(10, 10), r#"<w:sz w:val="18"/>"#),
    ];
    part("styles", &all.concat())
}

/// Without this Word opens the file as one of 2007, which had no such shapes.
fn settings() -> String {
    part(
        "settings",
        r#"<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat><m:mathPr><m:mathFont m:val="Cambria Math"/></m:mathPr>"#,
    )
}

fn footer() -> String {
    let number = format!(r#"<w:fldSimple w:instr="PAGE">{}</w:fldSimple>"#, run("1", ""));
    part("ftr", &paragraph("TableText", r#"<w:jc w:val="center"/>"#, &number))
}
