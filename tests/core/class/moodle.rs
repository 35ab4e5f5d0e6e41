use korrelat::study::exercises::handouts;

use super::*;

/// The texts of its cloze questions.
fn questions(text: &str, method: &str) -> Vec<String> {
    let plan = from(json!({ "count": 2, "method": method }));
    let xml = handouts(&read(text), &plan, &Options::default(), &mut |_| {}).unwrap().moodle;
    assert!(xml.starts_with("<?xml"));
    let document = roxmltree::Document::parse(&xml).unwrap();
    let all: Vec<_> = document.root_element().children().filter(|own| own.has_tag_name("question")).collect();
    assert_eq!(
        all.iter().map(|own| own.attribute("type").unwrap()).collect::<Vec<_>>(),
        ["category", "cloze", "cloze"]
    );
    let text_of = |question: &roxmltree::Node| {
        let body = question.children().find(|own| own.has_tag_name("questiontext")).unwrap();
        body.first_element_child().unwrap().text().unwrap().to_owned()
    };
    all[1..].iter().map(text_of).collect()
}

/// Every brace must open a numerical answer: its value and its tolerance.
fn blanks(question: &str) -> Vec<[f64; 2]> {
    let read = |rest: &str| {
        let inner = rest.split_once('}').unwrap().0.strip_prefix("1:NUMERICAL:=").unwrap();
        <[&str; 2]>::from(inner.split_once(':').unwrap()).map(|own| own.parse().unwrap())
    };
    question.split('{').skip(1).map(read).collect()
}

#[test]
fn moodle_takes_the_working_and_not_a_solution_a_tenth_off() {
    for (name, method) in
        [("quadrilateral", "conditions"), ("levelling", "conditions"), ("traverse", "parametric")]
    {
        for (question, text) in questions(&example(name), method).iter().zip(variant_texts(&example(name), 2))
        {
            let network = read(&text);
            let answers = as_worked(&network, method);
            let asked = marks(&network, method, &answers).asked;
            let typed = asked.iter().flat_map(|list| answers[list.step].as_array().unwrap());
            let typed: Vec<f64> = typed.map(|own| own.as_str().unwrap().parse().unwrap()).collect();
            let blanks = blanks(question);
            let passed = |factor: f64| {
                typed
                    .iter()
                    .zip(&blanks)
                    .filter(|(own, [value, tolerance])| (*own * factor - value).abs() <= *tolerance)
                    .count()
            };
            assert_eq!((passed(1.0), blanks.len()), (typed.len(), typed.len()), "{name}");
            assert!(passed(1.1) < typed.len() * 2 / 3, "{name}: {} of {}", passed(1.1), typed.len());
        }
    }
}

#[test]
fn every_sort_of_exercise_has_its_questions() {
    let model = "[measurements]\na = 30.00 ± 0.02\nb = 40.00 ± 0.03\n[functions]\nc = sqrt(a^2 + b^2)";
    for (text, method) in [(crate::held::CLOSED, "compass"), (ELLIPSOID, "conditions"), (model, "conditions")]
    {
        let found = blanks(&questions(text, method)[0]);
        assert!(found.len() > 3 && found.iter().all(|[_, tolerance]| *tolerance > 0.0), "{text}");
    }
}

#[test]
fn a_name_is_no_answer_and_no_markup() {
    let name = "\"{1:SA:=x}<b>]]>\"";
    let text = format!(
        "title a/b {{1:SA:=x}}\nsigma levelling 2mm\n[heights]\nA 0 fixed\n{name}\n[levelling]\nA {name} 1\n{name} A -1"
    );
    let question = &questions(&text, "parametric")[0];
    assert_eq!(blanks(question).len(), 8);
    assert!(!question.contains("<b>") && question.contains("&#123;1:SA:=x}&lt;b&gt;"));
}
