//! The program's own formulas as Word's native equations, OMML.

use pulldown_latex::event::{Content, DelimiterType, Event, Grouping, ScriptPosition, ScriptType, Visual};
use pulldown_latex::{Parser, Storage};

use super::document::run;
use crate::diagnostic::catalogue::Language;
use crate::report::markup::{escape, pieces, with_decimal_mark};

/// LibreOffice marks a sign that has nothing on one side, so an empty word stands there.
const NOTHING: &str = "\u{200b}";

enum Node {
    Letter(char),
    /// Upright, and spaced as text: a number, a function's name or a word.
    Word(String),
    Sign(String),
    Open(char),
    Close(char),
    Row(Vec<Node>),
    Fenced {
        open: char,
        close: char,
        inside: Vec<Node>,
    },
    Fraction(Box<[Node; 2]>),
    Root(Box<Node>),
    Accent(char, Box<Node>),
    Scripted {
        base: Box<Node>,
        below: Option<Box<Node>>,
        above: Option<Box<Node>>,
    },
    Sum,
}

/// A formula is a run of equations, for only Word can break one across lines.
pub fn write(latex: &str, language: Language) -> String {
    let equation = |piece: &str| {
        let storage = Storage::new();
        let events: Vec<Event> = Parser::new(piece, &storage).collect::<Result<_, _>>().ok()?;
        Some(format!("<m:oMath>{}</m:oMath>", Omml { language }.row(&row(&mut events.into_iter()))))
    };
    let written = pieces(latex).into_iter().map(|piece| equation(piece).unwrap_or_else(|| run(piece, "")));
    // Text after the last keeps a lone equation in its line, where it would be centred.
    written.map(|piece| piece + &run(" ", "")).collect()
}

type Events<'a> = std::vec::IntoIter<Event<'a>>;

/// Up to the end of the group, with each pair of brackets round what it holds.
fn row(events: &mut Events) -> Vec<Node> {
    let mut nodes: Vec<Node> = Vec::new();
    while let Some(mut own) = node(events) {
        let closing = if let Node::Scripted { base, .. } = &mut own { &mut **base } else { &mut own };
        let opening = nodes.iter().rposition(|earlier| matches!(earlier, Node::Open(_)));
        match (&*closing, opening.map(|place| (place, &nodes[place]))) {
            (&Node::Close(close), Some((place, &Node::Open(open))))
            | (&Node::Open(close @ '|'), Some((place, &Node::Open(open @ '|')))) => {
                *closing = Node::Fenced { open, close, inside: nodes.drain(place..).skip(1).collect() };
            }
            _ => {}
        }
        nodes.push(own);
    }
    nodes
}

/// `None` at the end of a group.
fn node(events: &mut Events) -> Option<Node> {
    Some(match events.next()? {
        Event::End => return None,
        Event::Begin(Grouping::LeftRight(Some(open), Some(close))) => {
            Node::Fenced { open, close, inside: row(events) }
        }
        Event::Begin(_) => Node::Row(row(events)),
        Event::Content(content) => leaf(content),
        Event::Visual(Visual::Fraction(_)) => Node::Fraction(Box::new([node(events)?, node(events)?])),
        Event::Visual(_) => Node::Root(Box::new(node(events)?)),
        Event::Script { ty, position } => {
            let base = Box::new(node(events)?);
            let mut script = |is_there: bool| is_there.then(|| node(events)).flatten().map(Box::new);
            let (below, above) = (script(ty != ScriptType::Superscript), script(ty != ScriptType::Subscript));
            match above.as_deref().filter(|_| position == ScriptPosition::AboveBelow) {
                Some(Node::Letter('^')) => Node::Accent('\u{302}', base),
                Some(Node::Letter('‾')) => Node::Accent('\u{305}', base),
                _ => Node::Scripted { base, below, above },
            }
        }
        Event::Space { width, .. } => Node::Word(
            if width.is_some_and(|width| width.value >= 1.0) { "\u{2003}" } else { "\u{2009}" }.into(),
        ),
        Event::StateChange(_) | Event::EnvironmentFlow(_) => Node::Row(Vec::new()),
    })
}

fn leaf(content: Content) -> Node {
    match content {
        Content::Text(text) | Content::Number(text) => Node::Word(text.into()),
        Content::Function(name) => Node::Word(format!("\u{200a}{name}\u{200a}")),
        Content::Ordinary { content: '|', .. } | Content::Delimiter { content: '|', .. } => Node::Open('|'),
        Content::Ordinary { content, .. } if content.is_alphabetic() || "^‾∂".contains(content) => {
            Node::Letter(content)
        }
        Content::Ordinary { content, .. } | Content::BinaryOp { content: content @ '∗', .. } => {
            Node::Word(content.into())
        }
        Content::Punctuation(mark) => Node::Word(format!("{mark}\u{2009}")),
        Content::LargeOp { .. } => Node::Sum,
        Content::BinaryOp { content, .. } => Node::Sign(content.into()),
        Content::Relation { content, .. } => {
            Node::Sign(String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).into())
        }
        Content::Delimiter { content, ty: DelimiterType::Open, .. } => Node::Open(content),
        Content::Delimiter { content, ty: DelimiterType::Close, .. } => Node::Close(content),
        Content::Delimiter { content, .. } => Node::Word(content.into()),
    }
}

#[derive(Clone, Copy)]
struct Omml {
    language: Language,
}

fn text(text: &str, properties: &str) -> String {
    let font = r#"<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>"#;
    format!(r#"<m:r>{properties}{font}<m:t xml:space="preserve">{}</m:t></m:r>"#, escape(text))
}

fn word(word: &str) -> String {
    text(word, "<m:rPr><m:nor/></m:rPr>")
}

impl Omml {
    fn row(self, nodes: &[Node]) -> String {
        let is_sign = |node: Option<&Node>| matches!(node, Some(Node::Sign(sign)) if sign != "−");
        let mut written =
            if nodes.is_empty() || is_sign(nodes.first()) { word(NOTHING) } else { String::new() };
        let mut rest = nodes;
        while let Some((first, after)) = rest.split_first() {
            let (base, limits) = match first {
                Node::Scripted { base, below, above } => (&**base, [below.as_deref(), above.as_deref()]),
                other => (other, [None; 2]),
            };
            rest = after;
            if !matches!(base, Node::Sum) {
                written += &self.node(first);
                continue;
            }
            // What is summed reaches to the next sign that is no product's.
            let end = after
                .iter()
                .position(|node| matches!(node, Node::Sign(sign) if sign != "⋅"))
                .unwrap_or(after.len());
            written += &self.sum(limits, &after[..end]);
            rest = &after[end..];
        }
        written
    }

    fn within(self, tag: &str, node: &Node) -> String {
        format!("<m:{tag}>{}</m:{tag}>", self.row(std::slice::from_ref(node)))
    }

    fn sum(self, limits: [Option<&Node>; 2], term: &[Node]) -> String {
        let named = || ["sub", "sup"].into_iter().zip(limits);
        let hidden: String = named()
            .filter(|(_, own)| own.is_none())
            .map(|(tag, _)| format!(r#"<m:{tag}Hide m:val="1"/>"#))
            .collect();
        let limits: String = named()
            .map(|(tag, own)| own.map_or(format!("<m:{tag}/>"), |own| self.within(tag, own)))
            .collect();
        let term = self.row(term);
        format!(
            r#"<m:nary><m:naryPr><m:chr m:val="∑"/><m:limLoc m:val="undOvr"/>{hidden}</m:naryPr>{limits}<m:e>{term}</m:e></m:nary>"#
        )
    }

    fn node(self, node: &Node) -> String {
        match node {
            Node::Letter(letter) => text(&letter.to_string(), ""),
            Node::Sign(sign) => text(sign, ""),
            Node::Word(own) => word(&with_decimal_mark(own, self.language, ",")),
            Node::Open(bracket) | Node::Close(bracket) => word(&bracket.to_string()),
            Node::Row(nodes) => self.row(nodes),
            Node::Sum => self.sum([None; 2], &[]),
            Node::Fenced { open, close, inside } => format!(
                r#"<m:d><m:dPr><m:begChr m:val="{open}"/><m:endChr m:val="{close}"/></m:dPr><m:e>{}</m:e></m:d>"#,
                self.row(inside)
            ),
            Node::Fraction(parts) => {
                format!("<m:f>{}{}</m:f>", self.within("num", &parts[0]), self.within("den", &parts[1]))
            }
            Node::Root(under) => {
                format!(
                    r#"<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>{}</m:rad>"#,
                    self.within("e", under)
                )
            }
            Node::Accent(mark, base) => {
                format!(
                    r#"<m:acc><m:accPr><m:chr m:val="{mark}"/></m:accPr>{}</m:acc>"#,
                    self.within("e", base)
                )
            }
            Node::Scripted { base, below, above } => {
                let tag = match (below, above) {
                    (Some(_), Some(_)) => "sSubSup",
                    (Some(_), None) => "sSub",
                    (None, _) => "sSup",
                };
                let scripts = [("sub", below), ("sup", above)]
                    .map(|(tag, own)| own.as_ref().map(|own| self.within(tag, own)));
                format!(
                    "<m:{tag}>{}{}</m:{tag}>",
                    self.within("e", base),
                    scripts.into_iter().flatten().collect::<String>()
                )
            }
        }
    }
}
