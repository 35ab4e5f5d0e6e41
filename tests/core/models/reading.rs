//! Models as people type and paste them.

use korrelat::input::editing::apply;
use korrelat::input::table::Paste;
use korrelat::report::network_text;

use super::*;

fn measured(text: &str) -> Vec<f64> {
    solve(text).observations.iter().map(|own| own.value).collect()
}

fn pasted(table: &str) -> Paste {
    paste("", table, &Default::default()).unwrap()
}

#[track_caller]
fn offered(table: &str, name: &str) -> String {
    let offers = pasted(table).models;
    offers
        .iter()
        .find(|own| name_of(own.template) == name)
        .unwrap_or_else(|| panic!("{table}: {offers:?}"))
        .text
        .clone()
}

#[test]
fn a_series_is_read_in_any_layout() {
    let layouts = [
        "1250.5\n1250.7\n1250.6\n1250.9",
        "1250,5\n1250,7\n1250,6\n1250,9",
        "1 250,5\n1 250,7\n1 250,6\n1 250,9",
        "1250.5 1250.7 1250.6 1250.9",
        "1250.5, 1250.7, 1250.6, 1250.9",
        "1250,5; 1250,7; 1250,6\n1250,9",
        "1 1250.5\n2 1250.7\n4 1250.6\n5 1250.9",
        "№\tl, м\n1\t1250,5\n2\t1250,7\n3\t1250,6\n4\t1250,9",
        "first 1250.5m\nsecond 1250.7 m\nthird 125060cm\nfourth 1.2509km",
    ];
    for rows in layouts {
        let text = format!("[series]\n{rows}");
        assert_close(&measured(&text), &[1250.5, 1250.7, 1250.6, 1250.9], 1e-9);
        assert!(solve(&text).assumed_precision, "{rows}");
    }
    assert_close(&measured("[series]\n45 44 43\n45 44 46"), &[45.745_277_8, 45.746_111_1], 1e-7);
}

#[test]
fn the_head_of_a_column_says_whether_it_holds_weights_or_precisions() {
    let mean = |text: &str| values(&solve(text))[0];
    for rows in
        ["l\tp\n10\t4\n15\t1", "№ l вес\n1 10 4\n2 15 1", "l, m   σ, mm\n10 5\n15 10", "l m\n10 0.5\n15 1"]
    {
        assert_close(&[mean(&format!("[series]\n{rows}")), mean(&offered(rows, "series"))], &[11.0; 2], 1e-9);
    }
    assert_close(&[solve("[series]\nl, m   σ, mm\n10 5\n15 10").observations[0].sigma], &[0.005], 1e-15);
    assert_eq!(refusal("[series]\nl\tsets\n10\t4\n15\t1").0, "series-column");
    for rows in ["25.314 25.318\n25.311 25.316", "7 25.314\n8 25.318\n9 25.311"] {
        assert_eq!(warnings(&solve(&format!("[series]\n{rows}"))), ["sigma-like-value"]);
    }
}

#[test]
fn a_table_is_read_with_any_delimiter_and_with_units_in_its_heads() {
    let tables = [
        "x y\n1 2.0\n2 4.1\n3 5.9",
        "x;y\n1;2,0\n2;4,1\n3;5,9",
        "x,y\n1,2.0\n2,4.1\n3,5.9",
        "x, y\n1, 2.0\n2, 4.1\n3, 5.9",
        "| x | y |\n|---|---|\n| 1 | 2.0 |\n| 2 | 4.1 |\n| 3 | 5.9 |",
        "x, сут\ty, мм\n1\t2\n2\t4,1\n3\t5,9",
        "x (days)  y (mm)\n1 2\n2 4.1\n3 5.9",
        "name x y\nA 1 2\nB 2 4.1\nC 3 5.9",
    ];
    for table in tables {
        assert_close(&values(&solve(&format!("[data]\n{table}\n{LINE}"))), &[0.1, 1.95], 1e-12);
        assert_close(&values(&solve(&offered(table, "line"))), &[0.1, 1.95], 1e-12);
    }
    let sigma = |table: &str| solve(&format!("{table}\n{LINE}")).observations[0].sigma;
    let found = [
        sigma("sigma y 1cm\n[data]\nx  y (mm)\n1 2\n2 4\n3 7"),
        sigma("[data]\nx  y, m  σy, mm\n1 2 5\n2 4 5\n3 7 5"),
    ];
    assert_close(&found, &[10.0, 0.005], 1e-12);
}

#[test]
fn a_pasted_table_is_offered_the_models_that_suit_it() {
    let names =
        |table: &str| pasted(table).models.iter().map(|own| name_of(own.template)).collect::<Vec<String>>();
    assert_eq!(names("25.314\n25.318\n25.311"), ["series"]);
    assert_eq!(names("0.5 2\n1.5 4.1\n2.5 5.9"), ["line", "polynomial", "circle"]);
    for table in ["x\t1\t2\t3\ny\t2\t4,1\t5,9", "x y p\n1 2 1\n2 4.1 1\n3 5.9 1\n4 90 1e-20"] {
        assert_close(&values(&solve(&offered(table, "line"))), &[0.1, 1.95], 1e-9);
    }
    for name in template_names().iter().filter(|name| !["propagation", "conditions"].contains(&name.as_str()))
    {
        assert!(
            pasted(&std::fs::read_to_string(format!("www/models/{name}.txt")).unwrap()).is_likely_model,
            "{name}"
        );
        assert_eq!(residuals(&solve(&template_in(name, "ru"))), residuals(&solve(&template(name))), "{name}");
    }
    assert!(!pasted("Point x y\nA 100.0 200.0\nB 300.0 250.0\nC 180.0 420.0").is_likely_model);
}

#[test]
fn a_model_reads_back_from_its_own_text() {
    let stored = std::fs::read_to_string("tests/stored/model-format-1.txt").unwrap();
    for text in template_names().iter().map(|name| template(name)).chain([stored]) {
        let (result, again) = (solve(&text), solve(&network_text::write(&read(&text))));
        assert_relative(
            &[values(&again), sigmas(&again)].concat(),
            &[values(&result), sigmas(&result)].concat(),
            1e-9,
        );
        assert_close(&residuals(&again), &residuals(&result), 1e-7);
    }
}

#[test]
fn a_stored_model_keeps_its_meaning() {
    let result = solve(&std::fs::read_to_string("tests/stored/model-format-1.txt").unwrap());
    let measured: Vec<String> = result
        .observations
        .iter()
        .map(|own| {
            format!(
                "{} {} {}{}",
                own.name.as_ref().unwrap(),
                own.value,
                own.sigma,
                if own.excluded { " off" } else { "" }
            )
        })
        .collect();
    assert_eq!(
        measured,
        ["L 10 0.002", "α 30 20", "y[A] 1 0.5", "y[B] 3 0.5", "y[C] 9 0.5 off", "y[D] 7 0.25"]
    );
    assert_close(&values(&result), &[1.0, 2.0, 5.0, 20.0], 1e-9);
    assert_close(&[result.model.unwrap().rows[0].values[0].value], &[11.0], 1e-9);
}

#[test]
fn an_object_is_read_like_the_text() {
    let object = json!({
        "data": { "columns": ["x", "y"], "rows": [[1, 2], [2, 4.1], [3, 5.9]] },
        "unknowns": ["a", { "name": "b", "start": 2 }],
        "equations": ["y = a + b * x"],
    });
    assert_close(&values(&solve(&object.to_string())), &[0.1, 1.95], 1e-12);
}

#[test]
fn edits_change_only_their_own_numbers_and_flags() {
    let edited = |text: &str, change: serde_json::Value| apply(text, &from(change)).unwrap();
    for rows in [
        "x y\n1 2.00 # kept\n2 4.10\n3 5.90\n4 8.00",
        "x;y\n1;2,00 # kept\n2;4,10\n3;5,90\n4;8,00",
        "x\ty\n1\t2.00 # kept\n2\t4.10\n3\t5.90\n4\t8.00",
    ] {
        let text = format!("[data]\n{rows}\n{LINE}");
        let moved = edited(&text, json!({ "action": "set-measured", "values": [[1, -7.254]] }));
        assert_eq!(moved, text.replace("2.00", "-7.25").replace("2,00", "-7,25"));
        let without = edited(&text, json!({ "action": "leave-out", "lines": [3] }));
        assert!(solve(&without).observations[0].excluded && without.contains("# kept"));
        assert_eq!(edited(&without, json!({ "action": "set-excluded", "line": 3, "excluded": false })), text);
    }
}

#[test]
fn every_model_in_the_manual_is_solved() {
    let manual = std::fs::read_to_string("docs/models.md").unwrap();
    let models: Vec<&str> = manual.split("```").skip(1).step_by(2).collect();
    assert_eq!(models.len(), 4);
    for text in models {
        let result = solve(text);
        assert!(result.converged && result.parameters.len() + result.functions.len() > 0, "{text}");
    }
}

#[test]
fn what_stands_round_a_pasted_table_is_kept_as_notes() {
    let tables = [
        (
            "Задача 5\nПодобрать прямую по данным таблицы.\nx\ty\n1\t2\n2\t4,1\n3\t5,9\nНайти a и b.",
            "Найти a и b.",
        ),
        ("x y\n1 2\n2 4.1\n3 5.9\nΣ 12", "Σ 12"),
        ("№;x;y\n1;1;2\n2;2;4,1\n3;3;5,9\nИтого;6;12", "Итого"),
        ("# Exported: 2024-04-22\n# Gauge 7\nx,y\n1,2.0\n2,4.1\n3,5.9", "Gauge 7"),
        ("```\nx,y,Remarks\n1,2.0,\n2,4.1,checked twice today\n3,5.9,wet\n```", "checked twice today"),
        ("x\ty\tx²\txy\n1\t2\t1\t2\n2\t4.1\t4\t8.2\n3\t5.9\t9\t17.7", "xy: 2; 8.2; 17.7"),
        ("Table 3\ny x\n2 1\n4.1 2\n5.9 3", "Table 3"),
    ];
    for (table, note) in tables {
        let text = offered(table, "line");
        assert_close(&values(&solve(&text)), &[0.1, 1.95], 1e-12);
        assert!(pasted(table).is_likely_model, "{table}");
        assert!(text.lines().any(|line| line.starts_with("# ") && line.contains(note)), "{text}");
    }
    for series in [
        "Линия измерена четыре раза: 125,31; 125,34; 125,30; 125,33 мм.\nНайти среднее.",
        "Вариант 12\n125,31\n125,34\n125,30\n125,33\nСреднее 125,32",
        "125.31  125.34  125.30\n125.33",
    ] {
        assert_close(&measured(&offered(series, "series")), &[125.31, 125.34, 125.30, 125.33], 1e-12);
    }
}

#[test]
fn a_pasted_cell_that_is_no_number_is_never_dropped_in_silence() {
    for gap in ["NaN", "n/a", "#DIV/0!", ""] {
        let result = solve(&offered(&format!("x,y\n{gap},7.9\n1,2.0\n2,4.1\n3,5.9"), "line"));
        assert_close(&values(&result), &[0.1, 1.95], 1e-12);
        assert_close(&[result.model.unwrap().rows[0].values[0].value], &[4.0], 1e-9);
    }
    for slip in ["~0.5", "０．５"] {
        let text = offered(&format!("x\ty\n{slip}\t1\n1\t2.0\n2\t4.1\n3\t5.9"), "line");
        assert_eq!(refusal(&text).0, "bad-number", "{text}");
    }
    for slip in ["NaN", "#REF!", "２５．３"] {
        let text = offered(&format!("length\n{slip}\n25.314\n25.318\n25.311"), "series");
        assert_eq!(refusal(&text).0, "row-shape", "{text}");
    }
}

#[test]
fn no_sheet_of_a_network_is_taken_for_a_model() {
    let sheets = files(std::path::Path::new("tests/sheets"));
    let read = sheets.iter().filter(|path| path.extension().is_some_and(|own| own != "md" && own != "json"));
    let pastes: Vec<_> = read
        .filter_map(|path| {
            Some((path, paste("", &std::fs::read_to_string(path).ok()?, &Default::default()).ok()?))
        })
        .collect();
    assert!(pastes.len() > 30);
    let likely: Vec<_> = pastes.iter().filter(|own| own.1.is_likely_model).map(|own| own.0).collect();
    assert!(likely.is_empty(), "{likely:?}");
}

#[test]
fn angles_that_fit_a_figure_are_a_series_only_if_they_repeat() {
    let column = |angles: &[&str]| pasted(&angles.join("\n"));
    let figure = column(&[
        "37 58 22", "39 18 30", "61 01 37", "41 41 41", "50 01 55", "27 14 40", "26 57 40", "75 45 05",
    ]);
    assert!(!figure.figures.is_empty() && !figure.is_likely_model);
    assert!(column(&["37°58'22\"", "37°58'25\""].repeat(4)).is_likely_model);
}

#[test]
fn a_formula_is_read_as_a_textbook_prints_it_unless_readers_would_disagree() {
    let model = |formula: &str| {
        format!("[measurements]\na = 3 ± 0.1\nb = 5 ± 0.1\nν = 20° ± 1'\n[functions]\nf = {formula}")
    };
    let value = |formula: &str| solve(&model(formula)).functions[0].value;
    for (printed, plain) in [
        ("2(a + b)", "2 * (a + b)"),
        ("2π a b²", "2 * pi * a * b^2"),
        ("a(b - 1)(b + 1) / 2", "a * (b - 1) * (b + 1) / 2"),
        ("b·tg ν + a", "b * tan(ν) + a"),
        ("b sin ν / sin 50°", "b * sin(ν) / sin(50)"),
        ("100 b cos²ν", "100 * b * cos(ν)^2"),
        ("a sin ν cos ν", "a * sin(ν) * cos(ν)"),
        ("-2a^2 + sin²(ν + 1)", "-2 * a^2 + sin(ν + 1)^2"),
        ("|a - b| * 2", "abs(a - b) * 2"),
    ] {
        assert_close(&[value(printed)], &[value(plain)], 1e-12);
    }
    for formula in ["1/2a", "a/b(a + 1)", "sin ν/2", "sin 2ν", "sin ν a", "sin ν^2", "e^2a", "√a b"] {
        assert_eq!(refusal(&model(formula)).0, "expression-ambiguous", "{formula}");
    }
    assert_eq!(refusal(&model("a(b)")).0, "expression-unexpected");
    let fit = solve("[data]\nx y\n1 2\n2 4\n[unknowns]\nk\n[equations]\ny = 4x k");
    assert_close(&values(&fit), &[0.5], 1e-12);
}
