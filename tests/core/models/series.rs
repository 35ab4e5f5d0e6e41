//! Repeated and double measurements.

use korrelat::accuracy::series::SeriesResult;

use super::*;

const TEN: [f64; 10] = [12.0, 9.0, 11.0, 8.0, 13.0, 10.5, 7.0, 11.5, 9.5, 28.5];

fn text_of(values: &[f64]) -> String {
    format!("[series]\n{}", values.iter().map(|value| format!("{value}\n")).collect::<String>())
}

fn series(text: &str) -> SeriesResult {
    solve(text).model.unwrap().series.unwrap()
}

#[test]
fn the_figures_of_a_series_are_those_of_the_tables() {
    let own = series(&text_of(&TEN));
    let bessel = (TEN.iter().map(|value| (value - 12.0).powi(2)).sum::<f64>() / 9.0).sqrt();
    assert_relative(
        &[own.mean, own.median, own.midrange, own.unit_error],
        &[12.0, 10.75, 17.75, bessel],
        1e-12,
    );
    assert_relative(
        &[own.mean_error, (own.interval[1] - 12.0) / own.student],
        &[bessel / 10_f64.sqrt(); 2],
        1e-12,
    );
    // Student's t, χ² at 97.5 % and 2.5 %, and the limits of Grubbs and of Abbe, for ten measurements.
    let chi_squared = own.unit_error_interval.map(|end| 9.0 * (bessel / end).powi(2));
    let (grubbs, abbe) = (own.grubbs.unwrap(), own.abbe.unwrap());
    assert_printed(
        &[own.student, chi_squared[0], chi_squared[1], grubbs.limit, abbe.limit],
        "2.262 19.02 2.700 2.290 0.53",
    );
    assert_relative(&[grubbs.statistic], &[16.5 / bessel], 1e-12);
    assert!(!grubbs.passed && own.farthest == 10 && abbe.passed);
    assert_eq!(
        own.histogram.iter().map(|bin| (bin.from, bin.count)).collect::<Vec<_>>(),
        [(5.0, 4), (10.0, 5), (15.0, 0), (20.0, 0), (25.0, 1)]
    );
}

#[test]
fn a_drift_fails_abbe_and_not_grubbs() {
    let mut rising = TEN[..9].to_vec();
    rising.sort_by(f64::total_cmp);
    let own = series(&text_of(&rising));
    assert!(!own.abbe.unwrap().passed && own.grubbs.unwrap().passed);
}

#[test]
fn the_estimate_slides_from_the_median_through_the_mean() {
    let network = read(&text_of(&TEN[1..]));
    let estimates =
        [1.0, 1.5, 2.0, 3.0, 4.0].map(|n| adjust(&network, json!({ "n": n })).parameters[0].value);
    assert_close(&[estimates[0], estimates[2]], &[10.5, 12.0], 1e-7);
    assert!(estimates.is_sorted_by(|a, b| a < b) && estimates[4] < 17.75);
}

#[test]
fn weights_and_precisions_give_the_weighted_mean() {
    for text in ["[series]\n10 p=4\n13 p=1\n11 p=1", "[series]\n10 0.5\n13 1\n11 1"] {
        let result = solve(text);
        let squares: f64 = 4.0 * 4.0 / 9.0 + 49.0 / 9.0 + 1.0 / 9.0;
        assert_relative(
            &[values(&result), sigmas(&result)].concat(),
            &[32.0 / 3.0, (squares / 2.0 / 6.0).sqrt()],
            1e-12,
        );
    }
}

#[test]
fn directions_on_both_sides_of_north_have_a_mean() {
    for rows in ["359°59'58\"\n0°00'04\"\n0°00'01\"", "0°00'04\"\n359°59'58\"\n0°00'01\""] {
        let result = solve(&format!("[series]\n{rows}"));
        assert_close(&[values(&result)[0] * 3600.0, sigmas(&result)[0]], &[1.0, 3_f64.sqrt()], 1e-6);
    }
}

#[test]
fn double_measurements_give_the_error_with_and_without_a_systematic_part() {
    let result = solve("[pairs]\n13 10\n24 20\n32 30\n45 40\n51 50");
    let own = result.model.unwrap().pairs.unwrap();
    let found = [own.unit_error, result.mu.unwrap(), own.systematic, own.unit_error_without.unwrap()];
    assert_relative(&found, &[5.5_f64.sqrt(), 5.5_f64.sqrt(), 3.0, 1.25_f64.sqrt()], 1e-12);
    assert!(!own.test.unwrap().passed);
}
