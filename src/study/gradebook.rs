//! A class's grades and its commonest slips, as tables.

use super::class::Grade;
use crate::diagnostic::catalogue::name_of;
use crate::report::summary::count;
use crate::report::table::{Cell, Style, Table};
use crate::sorting::Sorting;

/// Where the first mistake is, and what is wrong there.
fn slip(grade: &Grade, style: Style) -> Option<[String; 3]> {
    let (mistake, [list, name]) = grade.first_mistake.as_ref().zip(grade.slip.clone())?;
    let kind = mistake.hint.map_or_else(|| name_of(mistake.verdict), name_of);
    let list = list.split([':', ',']).next().unwrap_or_default().to_owned();
    // Without its unit.
    let name = name.strip_suffix(&format!(", {}", style.unit_name(true))).unwrap_or(&name).to_owned();
    Some([list, name, style.term(&format!("slip.{kind}"))])
}

fn notes(grade: &Grade, all: &[Grade], style: Style) -> String {
    let is_twin = |other: &&Grade| grade.variant.is_some() && other.variant == grade.variant;
    let twins = all.iter().filter(is_twin).count();
    let notes = [
        grade.fault.as_ref().map(|fault| fault.message.clone()),
        grade.belongs_to.map(|number| style.sentence("grade.belongs-to", [("number", number.to_string())])),
        (twins > 1).then(|| style.sentence("grade.shared", [("count", twins.to_string())])),
        grade.is_edited.then(|| style.term("grade.edited")),
    ];
    notes.into_iter().flatten().collect::<Vec<String>>().join(" ")
}

pub fn tables(grades: &[Grade], style: Style) -> Vec<Table> {
    let row = |grade: &Grade| -> Vec<Cell> {
        let figure = |value: usize| grade.variant.map_or_else(Cell::default, |_| count(value, style));
        // Rounded down, so that 100 means all.
        let percent = 100 * grade.right / grade.asked.max(1);
        vec![
            if grade.student.is_empty() { &grade.file } else { &grade.student }.into(),
            figure(grade.variant.unwrap_or(0)),
            figure(percent),
            figure(grade.right),
            figure(grade.asked),
            figure(grade.blank),
            slip(grade, style).map_or(String::new(), |[_, name, kind]| format!("{name}: {kind}")).into(),
            notes(grade, grades, style).into(),
            grade.file.as_str().into(),
        ]
    };
    let mut in_order: Vec<&Grade> = grades.iter().collect();
    in_order.order_by_key(|grade| grade.variant.unwrap_or(usize::MAX));

    // Answers to another variant are wrong everywhere, and teach nothing about the class.
    let mut slips: Vec<([String; 3], usize)> = Vec::new();
    for own in grades.iter().filter(|own| own.belongs_to.is_none()).filter_map(|own| slip(own, style)) {
        match slips.iter_mut().find(|(known, _)| *known == own) {
            Some((_, students)) => *students += 1,
            None => slips.push((own, 1)),
        }
    }
    slips.order_by_key(|(_, students)| usize::MAX - students);
    let slip_row = |(words, students): ([String; 3], usize)| {
        [words.map(Cell::from).to_vec(), vec![count(students, style)]].concat()
    };
    let columns = [
        "student",
        "variant",
        "%",
        "right-answers",
        "questions",
        "left-blank",
        "first-slip",
        "note",
        "file-name",
    ];
    vec![
        style.table("grades", &columns, in_order.into_iter().map(row)),
        style.table(
            "slips",
            &["slip-step", "quantity", "slip-kind", "students"],
            slips.into_iter().map(slip_row),
        ),
    ]
}
