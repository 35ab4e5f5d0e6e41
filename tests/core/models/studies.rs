//! Sweeps, simulations, exercises and the answer check on typed models.

use korrelat::study::answers::{Marks, Verdict, check_answers};
use korrelat::study::exercises::{handouts, variants};
use korrelat::study::simulation::simulate;
use korrelat::study::sweep::sweep;
use serde_json::Value;

use super::*;

fn marks(text: &str, answers: Value) -> Marks {
    check_answers(&read(text), &from(answers), &Default::default()).unwrap()
}

#[test]
fn a_sweep_gives_what_each_adjustment_does() {
    for name in ["series", "circle", "conditions"] {
        let network = read(&template(name));
        let swept =
            sweep(&network, &from(json!({ "from": 1.2, "step": 0.8 })), &Default::default(), &mut |_| {})
                .unwrap();
        assert_eq!(swept.steps.len(), 3);
        for step in swept.steps {
            let alone = adjust(&network, json!({ "n": step.n }));
            assert_relative(
                &step.results.iter().map(|own| own.value).collect::<Vec<f64>>(),
                &values(&alone),
                1e-8,
            );
            assert_relative(
                &step.results.iter().map(|own| own.sigma).collect::<Vec<f64>>(),
                &sigmas(&alone),
                1e-3,
            );
        }
    }
}

#[test]
fn a_simulation_finds_the_errors_that_are_expected() {
    let plan = json!({ "trials": 400, "methods": [{ "n": 2 }, { "n": 1.3 }] });
    for name in ["series", "circle", "propagation"] {
        let network = read(&template(name));
        let methods = simulate(&network, &from(plan.clone()), &Default::default(), &mut |_| {}).unwrap();
        let predicted: Vec<f64> = methods[0].results.iter().map(|own| own.predicted).collect();
        assert_relative(&predicted, &sigmas(&adjust(&network, json!({}))), 1e-6);
        for method in &methods {
            assert_eq!(method.failures, 0);
            // Three times the chance of 400 trials.
            method
                .results
                .iter()
                .for_each(|own| assert_relative(&[own.true_error], &[own.expected_error.unwrap()], 0.11));
        }
    }
}

#[test]
fn variants_scatter_as_the_data_do_and_their_sheets_hide_the_answers() {
    for name in template_names() {
        let (network, plan) = (read(&template(&name)), from(json!({ "count": 12 })));
        let original = adjust(&network, json!({}));
        let solved: Vec<Adjustment> = variants(&network, &plan, &Default::default())
            .unwrap()
            .iter()
            .map(|own| solve(&own.text))
            .collect();
        if let Some(mu) = original.mu.filter(|_| original.assumed_precision) {
            assert_relative(
                &[(solved.iter().map(|own| own.mu.unwrap().powi(2)).sum::<f64>() / 12.0).sqrt()],
                &[mu],
                0.25,
            );
        }
        assert_ne!(
            solved[0].observations[0].value + solved[0].objective,
            solved[1].observations[0].value + solved[1].objective,
            "{name}"
        );
        let printed =
            handouts(&network, &from(json!({ "count": 1 })), &Default::default(), &mut |_| {}).unwrap();
        assert!(printed.key.contains("Adjusted") && !printed.sheets.contains("Adjusted"), "{name}");
    }
}

#[test]
fn a_series_done_by_hand_is_right_and_its_slips_are_found() {
    let text = "[series]\n67°33'44\"\n67°33'40\"\n67°33'43\"\n67°33'48\"";
    let right = json!({ "values": ["67 33 43,8"], "residuals": ["-0.2", "3.8", "0.8", "-4.2"], "unitError": ["3.3"], "errors": ["1.7\""] });
    let found = marks(text, right.clone());
    assert!(found.complete, "{found:?}");
    assert_eq!(
        found.asked.iter().map(|list| list.step).collect::<Vec<_>>(),
        ["values", "residuals", "unitError", "errors"]
    );
    // The median for the mean, residuals the other way round, and N for N − 1.
    let slips = [
        (json!({ "values": ["67°33'43.5\""] }), "values", Verdict::Wrong),
        (json!({ "residuals": ["0.2", "-3.8"] }), "residuals", Verdict::WrongSign),
        (json!({ "unitError": ["2.9"] }), "unitError", Verdict::Wrong),
        (json!({ "errors": ["none"] }), "errors", Verdict::Unreadable),
    ];
    for (slip, step, verdict) in slips {
        let mistake = marks(text, merged(right.clone(), slip)).first_mistake.unwrap();
        assert_eq!((mistake.step, mistake.verdict), (step, verdict));
    }
}

#[test]
fn a_propagation_a_fit_and_conditions_done_by_hand_are_right_and_a_tenth_off_is_not() {
    let cases = [
        (
            "[measurements]\nD = 200 ± 0.05\nv = 30° ± 20\"\n[functions]\nh = D * sin(v)".to_owned(),
            json!({ "values": ["100.00"], "derivatives": ["0.5", "173"], "errors": ["30 mm"] }),
        ),
        (
            format!("[data]\nx y\n1 2\n2 4.1\n3 5.9\n{LINE}"),
            json!({ "values": ["0.10", "1.95"], "residuals": ["0.05", "-0.10", "0.05"], "unitError": ["0.12"], "errors": ["0.19", "0.087"] }),
        ),
        (
            "[measurements]\nA 60°00'04\" 2\nB 60°00'02\" 2\nC 60°00'06\" 4\n[equations]\nA + B + C = 180"
                .to_owned(),
            json!({ "misclosures": ["12"], "correlates": ["-2.0"], "residuals": ["-2", "-2", "-8"], "unitError": ["4.9"] }),
        ),
    ];
    for (text, answers) in cases {
        assert!(marks(&text, answers.clone()).complete, "{:?}", marks(&text, answers));
        for (step, list) in answers.as_object().unwrap() {
            let mut list: Vec<String> = from(list.clone());
            let size = |text: &str| text.trim_end_matches(" mm").parse::<f64>().unwrap();
            let largest = list.iter_mut().max_by(|a, b| size(a).abs().total_cmp(&size(b).abs())).unwrap();
            *largest =
                largest.replace(largest.trim_end_matches(" mm"), &format!("{:.4}", 1.1 * size(largest)));
            assert_eq!(
                marks(&text, merged(answers.clone(), json!({ step: list }))).first_mistake.unwrap().step,
                step
            );
        }
    }
}
