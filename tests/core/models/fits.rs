//! Fits and transformations against closed forms and against their own definitions.

use rand::RngExt;

use super::*;

fn noisy_line(count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = seeded(seed);
    (0..count)
        .map(|step| vec![step as f64, 3.0 + 0.5 * step as f64 + random.random_range(-0.3..0.3)])
        .collect()
}

/// The means of x and y, and Sxx, Sxy and Syy about them.
fn moments(rows: &[Vec<f64>]) -> [f64; 5] {
    let [x, y] = [0, 1].map(|axis| rows.iter().map(|row| row[axis]).sum::<f64>() / rows.len() as f64);
    let sum = |i: usize, j: usize| rows.iter().map(|row| (row[i] - [x, y][i]) * (row[j] - [x, y][j])).sum();
    [x, y, sum(0, 0), sum(0, 1), sum(1, 1)]
}

#[test]
fn a_line_has_the_textbook_values_and_errors_and_so_has_a_further_point() {
    let rows = noisy_line(9, 1);
    let [x, y, xx, xy, yy] = moments(&rows);
    let (slope, mu) = (xy / xx, ((yy - xy * xy / xx) / 7.0).sqrt());
    let error_at = |place: f64| mu * (1.0 / 9.0 + (place - x).powi(2) / xx).sqrt();
    let result = solve(&format!("{}20 ?\n{LINE}", data("x y", rows)));
    assert_relative(&values(&result), &[y - slope * x, slope], 1e-10);
    assert_relative(&sigmas(&result), &[error_at(0.0), mu / xx.sqrt()], 1e-10);
    let further = &result.model.unwrap().rows[0].values[0];
    assert_relative(&[further.value, further.sigma], &[y + slope * (20.0 - x), error_at(20.0)], 1e-10);
}

#[test]
fn with_equal_errors_in_both_columns_a_line_is_the_principal_axis() {
    let rows = noisy_line(12, 2);
    let [x, y, xx, xy, yy] = moments(&rows);
    let slope = (0.5 * (2.0 * xy).atan2(xx - yy)).tan();
    let result = solve(&format!("sigma x y 0.2\n{}{LINE}", data("x y", rows)));
    assert_relative(&values(&result), &[y - slope * x, slope], 1e-8);
    assert_eq!(result.redundancy, 10);
}

#[test]
fn no_small_move_of_a_fit_lowers_its_objective() {
    let mut random = seeded(3);
    let rows: Vec<Vec<f64>> = (1..15)
        .map(f64::from)
        .map(|x| vec![x, 8.0 * (-0.2 * x).exp() + random.random_range(-0.1..0.1)])
        .collect();
    let network = read(&format!(
        "sigma y 0.05\n{}[unknowns]\na\nb\n[equations]\ny = a * e^(b * x)",
        data("x y", rows.clone())
    ));
    for n in [1.0, 1.2, 2.0, 3.5] {
        let result = adjust(&network, json!({ "n": n }));
        let objective = |a: f64, b: f64| {
            rows.iter().map(|row| ((a * (b * row[0]).exp() - row[1]) / 0.05).abs().powf(n)).sum::<f64>()
        };
        let [a, b] = values(&result)[..] else { panic!() };
        assert_relative(&[objective(a, b)], &[result.objective], 1e-9);
        for turn in (0..360).map(|degrees| f64::from(degrees).to_radians()) {
            assert!(objective(a + 1e-3 * turn.cos(), b + 4e-5 * turn.sin()) > result.objective, "n = {n}");
        }
    }
}

#[test]
fn least_squares_follows_a_point_that_is_taken_away_and_least_moduli_stay() {
    let at = |lift: f64, options: serde_json::Value| {
        let mut rows = noisy_line(11, 4);
        rows[3][1] += lift;
        adjust(&read(&format!("sigma y 0.2\n{}{LINE}", data("x y", rows))), options)
    };
    for options in [
        json!({ "n": 1 }),
        json!({ "loss": "huber" }),
        json!({ "loss": "tukey" }),
        json!({ "loss": "danish" }),
    ] {
        let far = at(500.0, options.clone());
        assert_close(&values(&far), &values(&at(5.0, options.clone())), 1e-6);
        assert_eq!(warnings(&far), ["blunder"], "{options}");
        assert!(far.parameters[1].expected_sigma.unwrap() < 0.05, "{options}");
    }
    let squares = at(500.0, json!({}));
    assert!(values(&squares)[0] > 50.0 && squares.quality.suspects[0] == 4);
    assert_eq!(warnings(&squares), ["far-beyond-sigma", "blunder"]);
}

#[test]
fn an_ill_conditioned_polynomial_keeps_its_digits() {
    // Twentieth differences are at right angles to every polynomial of a lower degree, so they change no coefficient.
    let binomial =
        |k: i32| (0..k).fold(1.0, |product, own| product * f64::from(20 - own) / f64::from(own + 1)).round();
    let row = |k: i32| {
        vec![
            f64::from(k),
            (0..=6).map(|power| f64::from(k).powi(power)).sum::<f64>() + binomial(k) * (-1_f64).powi(k),
        ]
    };
    let formulas =
        "[unknowns]\na b c d f g h\n[equations]\ny = a + b*x + c*x^2 + d*x^3 + f*x^4 + g*x^5 + h*x^6";
    assert_relative(&values(&solve(&(data("x y", (0..=20).map(row)) + formulas))), &[1.0; 7], 1e-6);
}

#[test]
fn a_circle_is_the_same_with_seven_digit_coordinates_and_without_starts() {
    let fitted = |origin: [f64; 2], n: f64| {
        let mut random = seeded(5);
        let mut point = |turn: f64| {
            let radius = 12.0 + random.random_range(-0.02..0.02);
            [radius * turn.cos(), radius * turn.sin()].map(|own| (own * 1024.0).round() / 1024.0)
        };
        let rows = (0..9)
            .map(|step| point(0.3 * f64::from(step)))
            .map(|own| vec![origin[0] + own[0], origin[1] + own[1]]);
        let text = format!(
            "sigma x y 0.01\n{}[unknowns]\nx0\ny0\nr\n[equations]\n(x - x0)^2 + (y - y0)^2 = r^2",
            data("x y", rows)
        );
        let result = adjust(&read(&text), json!({ "n": n }));
        let [x, y, radius] = values(&result)[..] else { panic!() };
        vec![x - origin[0], y - origin[1], radius, result.parameters[2].error()]
    };
    for n in [2.0, 1.5] {
        assert_close(&fitted([6_148_200.0, 5_614_300.0], n), &fitted([0.0; 2], n), 1e-6);
    }
    assert_close(&fitted([0.0; 2], 2.0)[..3], &[0.0, 0.0, 12.0], 0.05);
}

#[test]
fn a_similarity_has_the_closed_form_about_the_centroids() {
    let rows: Vec<Vec<f64>> = std::fs::read_to_string("www/models/similarity.txt")
        .unwrap()
        .lines()
        .map(|line| line.split_whitespace().skip(1).filter_map(|cell| cell.parse().ok()).collect())
        .collect();
    let (common, further) = (&rows[1..7], &rows[7]);
    let centre: Vec<f64> = (0..4).map(|axis| common.iter().map(|row| row[axis]).sum::<f64>() / 6.0).collect();
    let sum = |i: usize, j: usize| {
        common.iter().map(|row| (row[i] - centre[i]) * (row[j] - centre[j])).sum::<f64>()
    };
    let size = sum(0, 0) + sum(1, 1);
    let (a, b) = ((sum(0, 2) + sum(1, 3)) / size, (sum(0, 3) - sum(1, 2)) / size);
    let result = solve(&template("similarity"));
    assert_relative(&values(&result)[2..], &[a, b, a.hypot(b), b.atan2(a).to_degrees()], 1e-9);

    let [x, y] = [0, 1].map(|axis| further[axis] - centre[axis]);
    let error = result.mu.unwrap() * (1.0 / 6.0 + (x * x + y * y) / size).sqrt();
    let found = &result.model.as_ref().unwrap().rows[0].values;
    let expected = [centre[2] + a * x - b * y, centre[3] + b * x + a * y, error, error];
    assert_close(&[found[0].value, found[1].value, found[0].sigma, found[1].sigma], &expected, 1e-7);
}

#[test]
fn a_constraint_among_unknowns_is_a_substitution_that_adds_to_the_redundancy() {
    let table = data("x y", noisy_line(8, 6));
    let held = solve(&format!("{table}{LINE}a = 12 * b^2\n"));
    let substituted = solve(&format!("{table}[unknowns]\nb 1\n[equations]\ny = 12 * b^2 + b * x"));
    assert_relative(
        &[values(&held)[1], sigmas(&held)[1]],
        &[values(&substituted)[0], sigmas(&substituted)[0]],
        1e-7,
    );
    assert_eq!((held.redundancy, substituted.redundancy), (7, 7));
}

#[test]
fn what_cannot_be_solved_is_named() {
    let table = "[data]\nx y\n1 2\n0 3\n3 5\n4 6\n";
    let cases = [
        ("a\nb\nc\n[equations]\ny = a + b*x", "undetermined", 10, "“c”"),
        ("a\nb\nc\n[equations]\ny = a + b*x + c", "undetermined-apart", 10, "a, c apart"),
        ("a\nb\n[equations]\ny = a * b * x", "undetermined-apart", 9, "a, b apart"),
        ("a\nb\n[equations]\ny = a + b * ln(x)", "undefined-at-row", 4, "row 2"),
        ("a\nb\n[equations]\ny = a + b*x\n[functions]\nf = b / x", "undefined-at-row", 4, "row 2"),
        ("a\nb\n[equations]\ny = a + b*x\na = 1\n2*a = 3", "equation-dependent", 13, "2*a = 3"),
        ("a\n[equations]\ny = a + B*x", "expression-name", 10, "“B”"),
    ];
    for (formulas, code, line, quoted) in cases {
        let found = refusal(&format!("{table}[unknowns]\n{formulas}"));
        assert!(
            (found.0.as_str(), found.1) == (code, Some(line)) && found.2.contains(quoted),
            "{formulas}: {found:?}"
        );
    }
}

#[test]
fn long_tables_are_solved_and_limits_are_told() {
    let rows = noisy_line(100_000, 7);
    let [x, y, xx, xy, _] = moments(&rows);
    assert_relative(&values(&solve(&(data("x y", rows) + LINE))), &[y - x * xy / xx, xy / xx], 1e-8);
    assert_eq!(refusal(&format!("[series]\n{}", "1\n".repeat(200_002))).0, "too-many-rows");
    let unknowns: String = (0..=100).map(|place| format!("a{place}\n")).collect();
    assert_eq!(refusal(&format!("[unknowns]\n{unknowns}")).0, "section-too-long");
}
