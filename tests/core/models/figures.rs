//! The drawings of typed models, and dragging in them.

use korrelat::api::view::view;
use korrelat::input::editing::apply;
use korrelat::plot::sketch::{Ink, Shape};
use korrelat::plot::typed::Figure;
use korrelat::plot::viewport::Viewport;

use super::*;

pub fn figure(text: &str, options: serde_json::Value) -> Option<Figure> {
    Some(serde_json::from_str(&view(&read(text), &from(options), &mut |_| {}).scene?).unwrap())
}

fn dots(figure: &Figure, viewport: &Viewport) -> Vec<[f64; 2]> {
    let centre = |(ink, shape): (Ink, Shape)| match shape {
        Shape::Dot { centre, .. } if ink == Ink::Text || ink == Ink::Alarm => Some(centre),
        _ => None,
    };
    figure.draw(viewport, &Default::default()).shapes.into_iter().filter_map(centre).collect()
}

#[test]
fn a_dragged_dot_lands_under_the_pointer() {
    for (name, moves) in
        [("series", [true, false]), ("line", [false, true]), ("circle", [true; 2]), ("similarity", [true; 2])]
    {
        let text = template(name);
        let before = figure(&text, json!({})).unwrap();
        let viewport = Viewport { bounds: before.bounds(), ..Viewport::default() };
        let from_place = dots(&before, &viewport)[1];
        let (picked, to) = (before.pick(&viewport, from_place), [from_place[0] + 23.0, from_place[1] - 17.0]);
        assert!(picked.movable, "{name}");
        let change = json!({ "action": "set-measured", "values": before.dragged(&viewport, &picked.observations, to) });
        let after = dots(&figure(&apply(&text, &from(change)).unwrap(), json!({})).unwrap(), &viewport)[1];
        // The series is typed to a millimetre, which is twelve pixels.
        let tolerance = if name == "series" { 6.5 } else { 1.0 };
        (0..2)
            .filter(|&axis| moves[axis])
            .for_each(|axis| assert_close(&[after[axis]], &[to[axis]], tolerance));
    }
}

#[test]
fn a_fit_has_its_band_and_away_from_least_squares_a_ghost() {
    for name in ["line", "polynomial", "circle"] {
        let drawn = |n: f64| {
            figure(&template(name), json!({ "n": n }))
                .unwrap()
                .draw(&Viewport::default(), &Default::default())
        };
        let has_band = drawn(2.0)
            .shapes
            .iter()
            .any(|own| matches!(own, (Ink::Accent, Shape::Fill { points, .. }) if points.len() > 20));
        let ghosts = [2.0, 1.0]
            .map(|n| drawn(n).to_svg().matches("n = 2").count() + drawn(n).to_svg().matches("n = 1").count());
        assert!(has_band && ghosts == [1, 2], "{name}");
    }
}

#[test]
fn the_shares_of_a_variance_are_bars_that_name_their_measurements() {
    let (figure, viewport) = (figure(&template("propagation"), json!({})).unwrap(), Viewport::default());
    let width = |own: (Ink, Shape)| match own {
        (Ink::Accent, Shape::Fill { points, .. }) => Some((points[1][0] - points[0][0], points[0][1] + 5.0)),
        _ => None,
    };
    let bars: Vec<(f64, f64)> =
        figure.draw(&viewport, &Default::default()).shapes.into_iter().filter_map(width).take(3).collect();
    let whole: f64 = bars.iter().map(|bar| bar.0).sum();
    for (bar, share) in
        bars.iter().zip(&solve(&template("propagation")).functions[0].propagation.as_ref().unwrap().shares)
    {
        assert_close(&[bar.0 / whole], &[share.part], 1e-9);
        assert_eq!(figure.pick(&viewport, [300.0, bar.1]).observations, [share.observation.unwrap()]);
    }
}
