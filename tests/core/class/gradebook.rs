use korrelat::study::answers::Verdict;
use korrelat::study::class::{Gradebook, mark_class, workbook};

use super::*;

fn file(student: &str, text: &str, answers: &Value) -> Value {
    json!({ "format": "korrelat-answers", "version": 1, "student": student, "method": "conditions", "answers": answers, "text": text })
}

fn marked(contents: impl IntoIterator<Item = String>) -> Gradebook {
    let named = |(number, content)| from(json!({ "name": format!("{number}.json"), "content": content }));
    let files: Vec<_> = (1..).zip(contents).map(named).collect();
    mark_class(&read(QUADRILATERAL), &Default::default(), &files, &Options::default(), &mut |_| {}).unwrap()
}

#[test]
fn thirty_files_with_planted_slips_are_marked() {
    let texts = variant_texts(QUADRILATERAL, 30);
    let solutions: Vec<Value> = texts.iter().map(|text| as_worked(&read(text), "conditions")).collect();
    let largest = |list: &Value| {
        let sizes =
            list.as_array().unwrap().iter().map(|own| own.as_str().unwrap().parse::<f64>().unwrap().abs());
        korrelat::algebra::descending(&sizes.collect::<Vec<f64>>())[0]
    };
    let (mut files, mut planted) = (Vec::new(), Vec::new());
    for (index, (text, solution)) in texts.iter().zip(&solutions).enumerate() {
        let mut answers = solution.clone();
        let mut spoil = |step: &'static str, factor: f64, verdict: Verdict| {
            let place = largest(&solution[step]);
            answers[step][place] = scaled(&solution[step][place], factor);
            Some((step, place, verdict))
        };
        planted.push(match index % 6 {
            0 => spoil("correlates", -1.0, Verdict::WrongSign),
            1 => spoil("residuals", 1.2, Verdict::Wrong),
            2 => spoil("unitError", 1.1, Verdict::Wrong),
            3 => spoil("values", 1.0001, Verdict::Wrong),
            _ => None,
        });
        if index % 6 == 4 {
            answers = solutions[(index + 7) % 30].clone();
        }
        let mut own = file(&format!("Student {index}"), text, &answers);
        own["right"] = json!(21);
        files.push(own.to_string());
    }
    let book = marked(files);
    for (index, (grade, planted)) in book.grades.iter().zip(planted).enumerate() {
        assert_eq!((grade.variant, grade.asked, grade.is_edited), (Some(index + 1), 21, false));
        assert_eq!(grade.belongs_to, (index % 6 == 4).then_some((index + 7) % 30 + 1));
        if grade.belongs_to.is_none() {
            assert_eq!(grade.first_mistake.as_ref().map(|own| (own.step, own.index, own.verdict)), planted);
            assert_eq!(grade.right, 21 - usize::from(planted.is_some()));
        }
    }
    let commonest: Vec<&str> = book.tables[1].rows[0].iter().map(|cell| cell.text.as_str()).collect();
    assert_eq!(commonest, ["Error of unit weight", "m₀", "wrong value", "5"]);
    assert!(book.missing.is_empty());
}

#[test]
fn a_bad_file_is_listed_and_stops_no_other() {
    let text = &variant_texts(QUADRILATERAL, 2)[1];
    let good = file("=1+1", text, &as_worked(&read(text), "conditions"));
    let with = |field: &str, value: Value| merged(good.clone(), json!({ field: value })).to_string();
    let value = text.lines().last().unwrap().split_whitespace().last().unwrap();
    let book = marked([
        String::new(),
        good.to_string()[..200].to_owned(),
        "[".repeat(100_000),
        with("answers", json!({ "residuals": 5 })),
        with("version", json!(2)),
        with("text", json!(QUADRILATERAL)),
        with("method", json!("parametric")),
        with("conditions", json!(["v1"])),
        with("text", json!(text.replace(value, "10°"))),
        format!("\u{feff}{good}"),
    ]);
    let faults: Vec<&str> =
        book.grades.iter().map(|own| own.fault.as_ref().map_or("", |it| &it.code)).collect();
    assert_eq!(
        faults[..7],
        [&["not-answers"; 4][..], &["newer-answers", "not-of-plan", "other-method"]].concat()
    );
    assert_ne!(faults[7], "");
    assert_eq!(
        book.grades[8..].iter().map(|own| (own.right, own.is_edited)).collect::<Vec<_>>(),
        [(21, true), (21, false)]
    );
    assert_eq!(book.missing.len(), 29);
    assert!(column(&book.tables[0], "Note")[0].contains("Files with this variant: 2"));

    let mut sheets: calamine::Xlsx<_> =
        calamine::Reader::new(std::io::Cursor::new(workbook(book.tables).unwrap())).unwrap();
    let grades = calamine::Reader::worksheet_range_at(&mut sheets, 0).unwrap().unwrap();
    assert_eq!(
        [0, 2].map(|column| grades[(2, column)].clone()),
        [calamine::Data::String("=1+1".into()), calamine::Data::Float(100.0)]
    );
}

#[test]
fn a_stored_answer_file_is_marked_in_every_release() {
    let grade = &marked([include_str!("../../stored/answers-version-1.json").to_owned()]).grades[0];
    assert_eq!((grade.student.as_str(), grade.variant, grade.right), ("Student 1", Some(1), 3));
}
