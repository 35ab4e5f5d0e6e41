//! Changes to the lines that set something for the whole network.

use super::editor::Editor;
use crate::diagnostic::{Fault, Result};
use crate::input::angle::BareAngle;
use crate::input::classes::Class;
use crate::input::precisions::Precisions;
use crate::input::text::directive::{kind_named, split_value};
use crate::input::text::keywords::{Directive, Tolerance};
use crate::input::text::layout;
use crate::input::{number, quantity};

pub fn set(editor: &mut Editor, name: &str, value: Option<&str>) -> Result<()> {
    let directive =
        Directive::named(name).ok_or_else(|| Fault::OutsideSection { value: name.to_string() })?;
    let line = value.map(|value| format!("{name} {value}").trim().to_owned());
    replace(editor, |own, _| own == directive, line)
}

/// The line is written in the language that names the kind.
pub fn set_sigma(editor: &mut Editor, kind_name: &str, typed: &str) -> Result<()> {
    let kind = kind_named(kind_name)?;
    let (keyword, millimetres) = if kind_name.is_ascii() { ("sigma", "mm") } else { ("ско", "мм") };
    let unit = match number::parse(typed) {
        Some(_) if kind.is_angular() => "\"",
        Some(_) => millimetres,
        None => "",
    };
    let value = format!("{}{unit}", typed.split_whitespace().collect::<Vec<&str>>().join(" "));
    quantity::precision(&value, kind.is_angular(), BareAngle::default())?;
    let is_replaced = |directive, argument: &str| {
        directive == Directive::Sigma && kind_named(split_value(argument).0) == Ok(kind)
    };
    replace(editor, is_replaced, Some(format!("{keyword} {kind_name} {value}")))
}

fn is_class_of(is_levelling: bool, directive: Directive, argument: &str) -> bool {
    directive == Directive::Class
        && Class::named(argument).is_ok_and(|old| old.is_levelling() == is_levelling)
}

fn class_line(name: &str) -> String {
    format!("{} {}", if name.is_ascii() { "class" } else { "класс" }, name.trim())
}

pub fn set_class(editor: &mut Editor, name: &str) -> Result<()> {
    let is_levelling = Class::named(name)?.is_levelling();
    replace(
        editor,
        |directive, argument| is_class_of(is_levelling, directive, argument),
        Some(class_line(name)),
    )
}

fn tolerance_in(directive: Directive, argument: &str) -> Option<Tolerance> {
    Tolerance::named(split_value(argument).0).filter(|_| directive == Directive::Tolerance)
}

/// The line is written in the language that names the kind.
pub fn set_tolerance(editor: &mut Editor, kind_name: &str, typed: &str) -> Result<()> {
    let kind =
        Tolerance::named(kind_name).ok_or_else(|| Fault::BadTolerance { value: kind_name.to_string() })?;
    let (keyword, millimetres) =
        if kind_name.is_ascii() { ("tolerance", "mm") } else { ("допуск", "мм") };
    let typed = typed.split_whitespace().collect::<Vec<&str>>().join(" ");
    let value = match number::parse(&typed).map(|_| kind) {
        Some(Tolerance::Angle | Tolerance::Triangle) => format!("{typed}\""),
        Some(Tolerance::Levelling | Tolerance::SetUp) => format!("{typed}{millimetres}"),
        Some(Tolerance::Relative) => format!("1/{typed}"),
        None => typed,
    };
    if !value.is_empty() {
        Precisions::default().set_tolerance(kind_name, &value)?;
    }
    let line = (!value.is_empty()).then(|| format!("{keyword} {kind_name} {value}"));
    replace(editor, |directive, argument| tolerance_in(directive, argument) == Some(kind), line)
}

/// Typed tolerances would overrule a class, so those for the same sort of work go.
pub fn judge_by(editor: &mut Editor, class: Option<&str>) -> Result<()> {
    let sort = class.map(Class::named).transpose()?.map(Class::is_levelling);
    let is_replaced = |directive, argument: &str| {
        let of_levelling = tolerance_in(directive, argument)
            .map(|own| matches!(own, Tolerance::Levelling | Tolerance::SetUp));
        let mut sorts = [true, false].into_iter().filter(|&own| sort.is_none_or(|sort| sort == own));
        sorts.any(|own| of_levelling == Some(own) || is_class_of(own, directive, argument))
    };
    replace(editor, is_replaced, class.map(class_line))
}

/// Deletes settings, and writes `line` under those that stand above the first table.
fn replace(
    editor: &mut Editor,
    is_replaced: impl Fn(Directive, &str) -> bool,
    line: Option<String>,
) -> Result<()> {
    let layout = layout::survey(editor.text);
    for (number, directive, argument) in &layout.directives {
        if is_replaced(*directive, argument) {
            editor.delete(*number)?;
        }
    }
    if let Some(line) = line {
        let first_block = layout.blocks.first().map_or(usize::MAX, |block| block.line);
        let above = layout.directives.iter().map(|old| old.0).filter(|&number| number < first_block);
        let place = editor.lines.get(above.max().unwrap_or(0)).map_or(0, |next| next.0);
        editor.changes.push((place..place, line + editor.line_end()));
    }
    Ok(())
}
