//! A network typed as equations gives the network's result, and a network takes equations of its own.

use korrelat::network::Kind;

use super::*;

/// Each observation as a measurement and its equation. The unknowns start up to two metres off.
fn as_equations(text: &str) -> String {
    let network = solve(text);
    let coordinate = |name: &Option<String>, axis: usize| {
        let place = network.points.iter().position(|point| Some(&point.name) == name.as_ref()).unwrap();
        let point = &network.points[place];
        let value = [point.x, point.y, point.z][axis].unwrap();
        if point.fixed { format!("({value})") } else { format!("{}{place}", ["x", "y", "z"][axis]) }
    };
    let along = |from, to, axis: usize| format!("({} - {})", coordinate(to, axis), coordinate(from, axis));
    let bearing = |from, to| format!("atan2({}, {})", along(from, to, 1), along(from, to, 0));
    let (mut measurements, mut unknowns, mut equations) = (String::new(), String::new(), String::new());
    for (index, own) in network.observations.iter().enumerate() {
        let mark = |mark: &'static str| if own.kind.is_angular() { mark } else { "" };
        measurements += &format!("l{index} = {}{} ± {}{}\n", own.value, mark("°"), own.sigma, mark("\""));
        let formula = match own.kind {
            Kind::Angle => format!("{} - {}", bearing(&own.at, &own.to), bearing(&own.at, &own.from)),
            Kind::Distance => {
                format!("sqrt({}^2 + {}^2)", along(&own.from, &own.to, 0), along(&own.from, &own.to, 1))
            }
            Kind::Levelling => along(&own.from, &own.to, 2),
            kind => panic!("{kind:?}"),
        };
        equations += &format!("l{index} = {formula}\n");
    }
    for (place, point) in network.points.iter().enumerate().filter(|(_, point)| !point.fixed) {
        for (letter, value) in [("x", point.x), ("y", point.y), ("z", point.z)] {
            unknowns.extend(value.map(|value| format!("{letter}{place} {}\n", (value / 4.0).round() * 4.0)));
        }
    }
    format!("[measurements]\n{measurements}[unknowns]\n{unknowns}[equations]\n{equations}")
}

#[test]
fn a_network_typed_as_equations_gives_the_same_result() {
    let settings =
        [json!({}), json!({ "n": 1.3 }), json!({ "n": 3 }), json!({ "loss": "huber", "tuning": 0.7 })];
    for name in ["quadrilateral", "central", "trilateration", "unoriented", "levelling", "blunder"] {
        let text = example(name);
        let typed = read(&as_equations(&text));
        for options in &settings {
            let (network, model) = (adjust(&read(&text), options.clone()), adjust(&typed, options.clone()));
            assert_same_residuals(&model, &network, &format!("{name} {options}"));
            let free = || network.points.iter().filter(|point| !point.fixed);
            let coordinates: Vec<f64> =
                free().flat_map(|point| [point.x, point.y, point.z]).flatten().collect();
            assert_close(&values(&model), &coordinates, 1e-5);
            assert_eq!(
                (model.redundancy, &model.quality.suspects),
                (network.redundancy, &network.quality.suspects)
            );
            assert_relative(
                &[model.objective, model.mu.unwrap()],
                &[network.objective, network.mu.unwrap()],
                1e-6,
            );
            let errors: Vec<f64> =
                free().flat_map(|point| [point.sx, point.sy, point.sz]).flatten().collect();
            assert_relative(&sigmas(&model), &errors, 1e-4);
        }
    }
}

#[test]
fn conditions_typed_by_hand_give_the_residuals_of_a_levelling_network() {
    let network = "sigma levelling 2mm\n[heights]\nA 10 fixed\nB\nC\n[levelling]\nA B 1.004 1km\nB C 2.001 4km\nC A -2.996 1km\nA B 0.999 1km\n";
    let typed = "[measurements]\nh1 1.004 2mm\nh2 2.001 4mm\nh3 -2.996 2mm\nh4 0.999 2mm\n[equations]\nh1 + h2 + h3 = 0\nh1 = h4\n[functions]\nC = 10 - h3\n";
    let (network, typed) = (solve(network), solve(typed));
    assert_same_residuals(&typed, &network, "");
    assert_close(
        &[values(&typed), sigmas(&typed)].concat(),
        &[network.points[2].z.unwrap(), network.points[2].sz.unwrap()],
        1e-9,
    );
}

#[test]
fn an_equation_among_points_is_met_and_adds_to_the_redundancy() {
    let free = solve(&format!("{QUADRILATERAL}\n[functions]\nf = area(A, B, C)\ng = dist(C, D)\n"));
    let [area, side] = [0, 1].map(|place| free.functions[place].value);
    for (formula, wanted) in
        [("area(A, B, C)", area + 20.0), ("dist(C, D)", side + 0.02), ("2 * dist(C, D)", 2.0 * side + 0.04)]
    {
        let text =
            format!("{QUADRILATERAL}\n[equations]\n{formula} = {wanted}\n[functions]\nf = {formula}\n");
        for options in [
            json!({}),
            json!({ "n": 1.2 }),
            json!({ "method": "conditions" }),
            json!({ "method": "recurrent" }),
        ] {
            let held = adjust(&read(&text), options.clone());
            assert_relative(&[held.functions[0].value], &[wanted], 1e-9);
            assert!(
                held.redundancy == free.redundancy + 1 && held.functions[0].sigma < 1e-6 * wanted,
                "{formula} {options}"
            );
        }
        for format in ["text", "report", "latex", "svg", "csv"] {
            let exported =
                korrelat::api::export::export(&read(&text), from(json!(format)), &Default::default());
            assert!(!exported.unwrap().content.contains("NaN"), "{formula} {format}");
        }
        assert_same_residuals(
            &solve(&korrelat::report::network_text::write(&read(&text))),
            &solve(&text),
            formula,
        );
    }
    let with = |equation: String| solve(&format!("{QUADRILATERAL}\n[equations]\n{equation}\n"));
    let (plain, doubled) = (
        with(format!("dist(C, D) = {}", side + 0.02)),
        with(format!("2 * dist(C, D) = {}", 2.0 * side + 0.04)),
    );
    assert_close(&positions(&plain), &positions(&doubled), 1e-6);
}

#[test]
fn every_view_of_a_network_takes_its_equations() {
    use korrelat::api::{conditioning, conditions, export, forms, stepper};
    use korrelat::study::{answers, exercises, simulation, sweep};
    for (name, formula) in [
        ("quadrilateral", "dist(A, C) - dist(B, D)"),
        ("traverse", "x(P) + y(P)"),
        ("levelling", "z(P) - z(Q)"),
    ] {
        let free: Vec<String> = solve(&example(name))
            .points
            .into_iter()
            .filter(|own| !own.fixed && !own.mark)
            .map(|own| own.name)
            .collect();
        let formula = formula.replace('P', &free[0]).replace('Q', &free[1]);
        let value =
            solve(&format!("{}\n[functions]\nf = {formula}", example(name))).functions.last().unwrap().value;
        let text = format!("{}\n[equations]\n{formula} = {:.3}", example(name), value + 0.004);
        let (network, options) = (read(&text), from(json!({ "method": "conditions" })));
        assert_same_residuals(&adjust(&network, json!({ "method": "conditions" })), &solve(&text), name);
        let asked = answers::check_answers(&network, &Default::default(), &options).unwrap();
        assert_eq!(asked.misclosures.len(), solve(&text).redundancy);
        conditions::misclosures(&network, &options).unwrap();
        conditioning::conditioning(&network, &Default::default(), &options).unwrap();
        stepper::recurrent_steps(&network, &options).unwrap();
        forms::forms(&network, &options).unwrap();
        export::export(&network, from(json!("docx")), &options).unwrap();
        sweep::sweep(&network, &from(json!({ "step": 1 })), &options, &mut |_| {}).unwrap();
        simulation::simulate(&network, &from(json!({ "trials": 3 })), &options, &mut |_| {}).unwrap();
        let printed =
            exercises::handouts(&network, &from(json!({ "count": 1 })), &options, &mut |_| {}).unwrap();
        assert!(printed.sheets.contains(&formula), "{name}");
    }
}
