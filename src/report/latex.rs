//! A report as a LaTeX document for pdfLaTeX.

use super::markup::{printable, with_decimal_mark};
use super::paper::{Block, Paper};
use super::table::Table;
use crate::diagnostic::catalogue::Language;
use crate::network::unicode;

const ROWS_ON_A_PAGE: usize = 50;
/// Characters of `\small` type across the page.
const PAGE_WIDTH: usize = 96;

/// From α and from Α, in the order of Unicode. A capital that has no command is the Latin one that looks the same.
const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const CAPITAL_GREEK: &str =
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥᵦᵧᵨᵩᵪ";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵀ";
const SYMBOLS: [(char, &str); 14] = [
    ('°', r"{}^\circ"),
    ('′', "{}'"),
    ('″', "{}''"),
    ('−', "-"),
    ('·', r"\cdot"),
    ('×', r"\times"),
    ('±', r"\pm"),
    ('√', r"\surd"),
    ('≈', r"\approx"),
    ('≠', r"\neq"),
    ('≤', r"\leq"),
    ('≥', r"\geq"),
    ('→', r"\rightarrow"),
    ('∠', r"\angle"),
];
/// Beyond ASCII, what either encoding of the fonts has.
const PUNCTUATION: &str = "\u{a0}«»§№–—‘’“”„…";
/// What T2A has beyond the block from Ѐ to џ.
const OTHER_CYRILLIC: &str = "ҐґӘәҒғҚқҢңӨөҰұҮүҺһ";
/// What T1 lacks of the block from À to ž.
const OTHER_LATIN: &str = "÷ĦħĸĿŀŉŦŧ";

fn is_cyrillic(letter: char) -> bool {
    ('Ѐ'..='џ').contains(&letter) || OTHER_CYRILLIC.contains(letter)
}

fn symbol(letter: char) -> Option<String> {
    let greek = |names: &'static str, first: char| {
        names.split(' ').nth((letter as usize).checked_sub(first as usize)?)
    };
    let math = match letter {
        _ if LOWERED.contains(letter) => {
            format!(r"{{}}_{{\text{{{}}}}}", escape(&unicode::unstyled(&letter.to_string())))
        }
        _ if RAISED.contains(letter) => {
            format!(r"{{}}^{{\text{{{}}}}}", escape(&unicode::unstyled(&letter.to_string())))
        }
        'Α'..='Ω' => format!(r"\mathrm{{{}}}", greek(CAPITAL_GREEK, 'Α')?),
        'α'..='ω' => greek(SMALL_GREEK, 'α')?.to_owned(),
        _ => SYMBOLS.iter().find(|(own, _)| *own == letter)?.1.to_owned(),
    };
    Some(format!(r"\ensuremath{{{math}}}"))
}

/// pdfLaTeX stops at a letter that its fonts lack. Such a one loses its style or its accent, or stands as its code.
fn beyond_ascii(letter: char) -> String {
    if is_cyrillic(letter) || PUNCTUATION.contains(letter) {
        return letter.into();
    }
    if let Some(symbol) = symbol(letter) {
        return symbol;
    }
    if ('À'..='ž').contains(&letter) && !OTHER_LATIN.contains(letter) {
        return format!(r"{{\fontencoding{{T1}}\selectfont {letter}}}");
    }
    let unaccented =
        || Some("αεηιουω".chars().nth("άέήίόύώ".chars().position(|own| own == letter)?)?.to_string());
    let plainer = Some(unicode::unstyled(&letter.to_string())).filter(|plain| !plain.contains(letter));
    plainer
        .or_else(unaccented)
        .map_or_else(|| format!("{{[}}U+{:04X}]", letter as u32), |plain| escape(&plain))
}

fn escape(text: &str) -> String {
    let letter = |letter: char| match printable(letter) {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{letter}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        // At the start of a row these would be read as arguments of the `\\` above.
        '[' | '*' => format!("{{{letter}}}"),
        other if other.is_ascii() => other.into(),
        other => beyond_ascii(other),
    };
    unicode::composed(text).chars().map(letter).collect()
}

fn table(table: &Table, type_size: &str) -> String {
    let line = |texts: Vec<&String>| {
        texts.into_iter().map(|text| escape(text)).collect::<Vec<String>>().join(" & ") + " \\\\\n"
    };
    let align = |column: usize| match table.longest(column) {
        31.. => "p{55mm}",
        _ if table.is_numeric(column) => "r",
        _ => "l",
    };
    let caption = match table.title.as_str() {
        "" => String::new(),
        title => format!(
            "\\multicolumn{{{}}}{{l}}{{\\rlap{{\\textbf{{{}}}}}}} \\\\\n",
            table.columns.len(),
            escape(title)
        ),
    };
    // A head that repeats lines up with its table only on a second run.
    let repeat = if table.rows.len() > ROWS_ON_A_PAGE { r"\endhead" } else { "" };
    format!(
        "\n{{{type_size}\n\\begin{{longtable}}[l]{{{}}}\n{caption}{}\\hline{repeat}\n{}\\end{{longtable}}}}\n",
        (0..table.columns.len()).map(align).collect::<String>(),
        line(table.columns.iter().collect()),
        table.rows.iter().map(|row| line(row.iter().map(|cell| &cell.text).collect())).collect::<String>(),
    )
}

fn block(block: &Block, language: Language, is_wide: bool) -> String {
    match block {
        Block::Heading(text) => format!("\n\\section*{{{}}}\n", escape(text)),
        Block::Text(text) => format!("\n{}\n", escape(text)),
        Block::Note(text) => format!("\n\\emph{{{}}}\n", escape(text)),
        // Inline, so that a long one breaks across lines.
        Block::Formula(formula) => {
            let formula = with_decimal_mark(formula, language, "{,}").replace(r"\quad", r"\quad\allowbreak");
            format!(
                "\n$\\displaystyle {}$\n",
                formula
                    .chars()
                    .map(|own| if own.is_ascii() { own.into() } else { beyond_ascii(own) })
                    .collect::<String>()
            )
        }
        Block::Table(whole) if is_wide => table(whole, r"\scriptsize\setlength{\tabcolsep}{3pt}"),
        Block::Table(whole) => whole.strips(PAGE_WIDTH).iter().map(|strip| table(strip, r"\small")).collect(),
        Block::Wide(blocks) => {
            let body: String = blocks.iter().map(|own| self::block(own, language, true)).collect();
            format!("\n\\begin{{landscape}}{body}\\end{{landscape}}\n")
        }
    }
}

pub fn document(paper: &Paper) -> String {
    let title = escape(&paper.title);
    let body: String = paper.blocks.iter().map(|own| block(own, paper.language, false)).collect();
    format!(
        "\\documentclass[a4paper]{{article}}\n% Run pdflatex twice, so that the heads of long tables line up.\n\\IfFileExists{{cmap.sty}}{{\\usepackage{{cmap}}}}{{}}\n\\usepackage[{}]{{fontenc}}\n\\usepackage[utf8]{{inputenc}}\n\\usepackage[margin=18mm]{{geometry}}\n\\usepackage{{amsmath,longtable,lscape}}\n\\setcounter{{LTchunksize}}{{100}}\n\\setlength{{\\parindent}}{{0pt}}\n\\setlength{{\\parskip}}{{6pt}}\n\\raggedright\n\\begin{{document}}\n{{\\LARGE {title}}}\n{body}\\end{{document}}\n",
        if title.chars().chain(body.chars()).any(is_cyrillic) { "T1,T2A" } else { "T1" },
    )
}
