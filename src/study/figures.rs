//! The regular figure of each family of generated networks, with a side of about 1.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use super::generate::{Family, Measured, Recipe};
use crate::sorting::Gathering;

#[derive(Default)]
pub struct Plan {
    pub places: Vec<[f64; 2]>,
    pub fixed: Vec<usize>,
    /// `at from to`, clockwise.
    pub angles: Vec<[usize; 3]>,
    pub lines: Vec<[usize; 2]>,
}

fn polar(radius: f64, turns: f64) -> [f64; 2] {
    [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()]
}

impl Plan {
    fn triangle(&mut self, [a, b, c]: [usize; 3]) {
        let side = |to: usize| [0, 1].map(|axis| self.places[to][axis] - self.places[a][axis]);
        let [b, c] = if side(b)[0] * side(c)[1] > side(b)[1] * side(c)[0] { [b, c] } else { [c, b] };
        self.angles.extend([[a, b, c], [b, c, a], [c, a, b]]);
    }

    pub fn new(recipe: &Recipe) -> Self {
        let (size, shape, control) = (recipe.size, recipe.shape, recipe.control);
        let mut plan = Self::default();
        let mut far = Vec::new();
        match recipe.family {
            Family::Chain => {
                plan.places =
                    (0..size + 2).map(|k| [0.866 * shape * (k % 2) as f64, 0.5 * k as f64]).collect();
                (0..size).for_each(|k| plan.triangle([k, k + 1, k + 2]));
                far = vec![size + 1, size];
            }
            Family::Central => {
                plan.places = (0..size)
                    .map(|k| polar(1.0, k as f64 / size as f64))
                    .map(|[x, y]| [x * shape, y])
                    .chain([[0.0; 2]])
                    .collect();
                (0..size).for_each(|k| plan.triangle([k, (k + 1) % size, size]));
                far = vec![size / 2 + 1, size / 2];
            }
            Family::Ring => {
                let (count, inner) = (2 * size, size as f64 / TAU);
                plan.places = (0..count)
                    .map(|k| polar(inner + 0.866 * shape * (k % 2) as f64, k as f64 / count as f64))
                    .collect();
                (0..count).for_each(|k| plan.triangle([k, (k + 1) % count, (k + 2) % count]));
                far = vec![size, size + 1];
            }
            Family::Polygon => {
                plan.places = (0..size)
                    .map(|k| polar(1.0, k as f64 / size as f64))
                    .map(|[x, y]| [x * shape, y])
                    .collect();
                plan.angles = (0..size)
                    .flat_map(|at| (1..size - 1).map(move |k| [at, (at + k) % size, (at + k + 1) % size]))
                    .collect();
                far = vec![size - 2];
            }
            Family::Intersection | Family::Forward | Family::Resection | Family::Combined => {
                let step = shape / size.max(8) as f64;
                plan.places = (0..size).map(|k| polar(1.0, k as f64 * step)).chain([[0.0; 2]]).collect();
                let forward =
                    (0..size).map(|k| if k + 1 < size { [k, k + 1, size] } else { [k, size, k - 1] });
                let round = (0..size).map(|k| [size, k, (k + 1) % size]);
                match recipe.family {
                    Family::Forward => plan.angles.extend(forward),
                    Family::Resection => plan.angles.extend(round),
                    Family::Combined => plan.angles.extend(forward.chain(round)),
                    _ => plan.lines = (0..size).map(|k| [k, size]).collect(),
                }
                plan.fixed = (0..size).collect();
            }
            Family::Hexagon => plan.add_hexagon(size as i32, shape),
            Family::Traverse => {
                // Points 0 and size + 3 only orient the ends.
                let (first, last) = (usize::from(control == 0), size + 2 + usize::from(control == 2));
                plan.places =
                    (first..=last).map(|k| [0.3 * shape * (k % 2) as f64, 0.4 * k as f64]).collect();
                plan.angles = (1..last - first).map(|k| [k, k - 1, k + 1]).collect();
                plan.lines = (1..size + 2).map(|k| [k - first, k + 1 - first]).collect();
                plan.fixed = (first..=last).filter(|&k| k < 2 || k > size + 1).map(|k| k - first).collect();
            }
            Family::Trilateration => {
                plan.places = (0..2 * size + 2).map(|k| [shape * (k % 2) as f64, (k / 2) as f64]).collect();
                plan.lines = (0..size)
                    .flat_map(|k| {
                        [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]].map(|line| line.map(|end| 2 * k + end))
                    })
                    .collect();
                far = vec![2 * size, 2 * size + 1];
            }
            Family::Grid | Family::Levelling | Family::Gnss | Family::Spatial => {
                plan.places =
                    (0..size * size).map(|k| [shape * (k / size) as f64, (k % size) as f64]).collect();
                for k in 0..size * size {
                    plan.lines.extend((k % size + 1 < size).then_some([k, k + 1]));
                    plan.lines.extend((k + size < size * size).then_some([k, k + size]));
                }
                let corners = [0, size * size - 1, size - 1, size * size - size];
                plan.fixed = corners
                    [..if matches!(recipe.family, Family::Grid | Family::Spatial) { 4 } else { 1 + control }]
                    .to_vec();
            }
        }
        if plan.fixed.is_empty() {
            plan.fixed = [0, 1].into_iter().chain(far.into_iter().take(control)).collect();
        }
        if plan.lines.is_empty() && recipe.measured != Measured::Angles {
            plan.measure_sides(recipe.measured == Measured::Both);
        }
        plan
    }

    /// [H] figure 5.1. The centre comes first, and a point beside it second.
    fn add_hexagon(&mut self, rings: i32, shape: f64) {
        /// To a point's six neighbours, clockwise, along two axes that are 60° apart.
        const STEPS: [[i32; 2]; 6] = [[1, 0], [0, 1], [-1, 1], [-1, 0], [0, -1], [1, -1]];
        let mut nodes = vec![[0, 0]];
        for ring in 1..=rings {
            for (side, [a, b]) in STEPS.into_iter().enumerate() {
                let [c, d] = STEPS[(side + 2) % 6];
                nodes.extend((0..ring).map(|step| [ring * a + step * c, ring * b + step * d]));
            }
        }
        let places: BTreeMap<[i32; 2], usize> = nodes.iter().copied().zip(0..).gathered();
        for (at, [a, b]) in nodes.into_iter().enumerate() {
            self.places.push([f64::from(a) + 0.5 * f64::from(b), 0.75_f64.sqrt() * shape * f64::from(b)]);
            let round: Vec<usize> =
                STEPS.iter().filter_map(|[c, d]| places.get(&[a + c, b + d]).copied()).collect();
            self.angles
                .extend(round.iter().zip(round.iter().cycle().skip(1)).map(|(&from, &to)| [at, from, to]));
        }
    }

    /// Every line that an angle sights, unless it joins control.
    fn measure_sides(&mut self, keeps_angles: bool) {
        let sighted =
            self.angles.iter().flat_map(|&[at, from, to]| [from, to].map(|end| [at.min(end), at.max(end)]));
        let lines: BTreeSet<[usize; 2]> =
            sighted.filter(|ends| !ends.iter().all(|end| self.fixed.contains(end))).gathered();
        self.lines = lines.into_iter().collect();
        self.angles.retain(|_| keeps_angles);
    }

    /// Each station's targets, in the order in which its angles or lines first name them.
    pub fn sets(&self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.places.len()];
        let by_angles = self.angles.iter().flat_map(|&[at, from, to]| [[at, from], [at, to]]);
        let by_lines =
            self.lines.iter().filter(|_| self.angles.is_empty()).flat_map(|&[a, b]| [[a, b], [b, a]]);
        for [at, target] in by_angles.chain(by_lines) {
            if !sets[at].contains(&target) {
                sets[at].push(target);
            }
        }
        sets
    }
}
