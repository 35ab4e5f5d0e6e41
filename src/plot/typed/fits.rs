//! The figures of equations that hold row by row: a curve, a surface, or a transformation.

use super::figure::{Dot, DotSort, Graph, Panel, PanelRole, Pen, Scale, ScaleSort, Spot};
use super::subject::Subject;
use super::tracing::{Run, Station, Tracer, bands, curves, runs};
use crate::diagnostic::decimals::with_digits;
use crate::ellipsoid::search::round_down;
use crate::model::State;
use crate::network::Kind;
use crate::network::typed::Equation;
use crate::sorting::Sorting;

/// Of the range of the data: the most that a magnified residual takes.
const LONGEST_WHISKER: f64 = 0.16;

impl Subject<'_> {
    pub(super) fn of_fit(&self) -> Option<Graph> {
        let typed = self.typed();
        let is_column = |variable: &usize| *variable >= typed.first_column();
        let equations: Vec<&Equation> =
            typed.equations.iter().filter(|own| typed.is_by_row(&own.difference())).collect();
        let subjects: Option<Vec<usize>> =
            equations.iter().map(|own| own.subject().filter(is_column)).collect();
        let columns: Vec<usize> =
            equations.first()?.difference().variables().into_iter().filter(is_column).collect();
        match (subjects.as_deref(), equations.as_slice(), columns.as_slice()) {
            (Some(&[up]), [only], &[first, second]) => {
                Some(self.of_function(only, [first + second - up, up]))
            }
            (Some(&[up]), [only], [_, _, ..]) => Some(self.of_surface(only, up, &columns)),
            (None, [only], &[across, up]) => Some(self.of_implicit(only, [across, up])),
            (Some(subjects @ ([_, _] | [_, _, _])), ..) => Some(self.of_transformation(subjects)),
            _ => None,
        }
    }

    fn scale_of(&self, variable: usize, values: impl IntoIterator<Item = f64>) -> Scale {
        let own = &self.typed().variables[variable];
        Scale::round(&own.name, ScaleSort::of(own.angular), values)
    }

    /// Each row at its measured values, with a whisker from its adjusted ones.
    fn scattered(&self, variables: [usize; 2]) -> (Vec<(usize, Dot)>, [Scale; 2]) {
        let dot = |row: usize| {
            let cells = [self.cell(variables[0], row)?, self.cell(variables[1], row)?];
            let dot = self.dot(row, cells.map(|cell| cell.measured), cells.map(|cell| cell.number));
            let whisker = [cells.map(|cell| cell.adjusted), dot.at];
            Some((row, Dot { whisker: Some(whisker).filter(|_| dot.sort != DotSort::Found), ..dot }))
        };
        let dots: Vec<(usize, Dot)> = self.drawn_rows().into_iter().filter_map(dot).collect();
        let scales =
            [0, 1].map(|axis| self.scale_of(variables[axis], dots.iter().map(|(_, dot)| dot.at[axis])));
        (dots, scales)
    }

    fn of_function(&self, equation: &Equation, variables: [usize; 2]) -> Graph {
        let (dots, [across, up]) = self.scattered(variables);
        let tracer = |state: &State| Tracer::new(self, &equation.sides[1], state);
        let mut own = tracer(self.state);
        let ghost = self.least_squares.map(|state| tracer(state).explicit(variables[0], &across));
        let fitted = own.explicit(variables[0], &across);
        let dots = dots.into_iter().map(|(_, dot)| dot).collect();
        let mut height = |place: f64| own.value([(variables[0], place)]);
        let panels = self.over_departures(up, dots, [fitted, ghost.unwrap_or_default()], &mut height);
        Graph { across, panels, key: self.key("figure.band"), ..Graph::default() }
    }

    /// Measured against fitted.
    fn of_surface(&self, equation: &Equation, variable: usize, columns: &[usize]) -> Graph {
        let mut tracer = Tracer::new(self, &equation.sides[1], self.state);
        let (mut dots, mut stations) = (Vec::new(), Vec::new());
        for row in self.drawn_rows() {
            let fitted = tracer.value(
                columns.iter().map(|&own| (own, self.cell(own, row).map_or(f64::NAN, |cell| cell.measured))),
            );
            let Some(cell) = self.cell(variable, row).filter(|_| fitted.is_finite()) else { continue };
            let at = [fitted, cell.measured];
            dots.push(Dot { whisker: Some([[fitted; 2], at]), ..self.dot(row, at, [None, cell.number]) });
            stations.push(Station { at: [fitted; 2], to_edge: [0.0, tracer.margin()] });
        }
        stations.order_by(|a, b| a.at[0].total_cmp(&b.at[0]));
        let [mut across, up] =
            [0, 1].map(|axis| self.scale_of(variable, dots.iter().map(|dot| dot.at[axis])));
        across.name = self.style.sentence("figure.fitted", [("name", across.name.clone())]);
        let panels = self.over_departures(up, dots, [runs(stations), Vec::new()], &mut |place| place);
        let key = self.key("figure.band").into_iter().filter(|(pen, _)| *pen != Pen::Ghost).collect();
        Graph { across, panels, key, ..Graph::default() }
    }

    /// The data with its curve, and under it all the same less the curve: only there do good data show their errors.
    fn over_departures(
        &self,
        up: Scale,
        dots: Vec<Dot>,
        [fitted, ghost]: [Vec<Run>; 2],
        height: &mut dyn FnMut(f64) -> f64,
    ) -> Vec<Panel> {
        let angular = up.sort == ScaleSort::Angle;
        let unit = Kind::typed(angular).units_in_formula() / self.style.small_unit(angular);
        let mut lowered = |[place, value]: Spot| [place, (value - height(place)) * unit];
        let departure = |dot: &Dot| {
            let at = lowered(dot.at);
            (at[1].is_finite() && dot.sort != DotSort::Found).then(|| Dot {
                at,
                whisker: Some([[at[0], 0.0], at]),
                ..dot.clone()
            })
        };
        let departures: Vec<Dot> = dots.iter().filter_map(departure).collect();
        let mut lowered_runs = |all: &[Run]| -> Vec<Run> {
            let mut station =
                |own: &Station| Station { at: lowered(own.at), to_edge: [0.0, own.to_edge[1] * unit] };
            all.iter().flat_map(|run| runs(run.iter().map(&mut station).collect())).collect()
        };
        let (level, lowered_ghost) = (lowered_runs(&fitted), lowered_runs(&ghost));
        let panel = |fitted: &[Run], ghost: &[Run], dots: Vec<Dot>| Panel {
            areas: bands(fitted, 1.0),
            curves: [curves(ghost, Pen::Ghost), curves(fitted, Pen::Estimate)].concat(),
            dots,
            ..Panel::default()
        };
        let narrowest = level.iter().flatten().map(|own| own.to_edge[1]).reduce(f64::min);
        let sizes = departures.iter().map(|dot| dot.at[1]).chain(narrowest.map(|own| 1.5 * own));
        // An exact fit leaves only rounding, which is not worth showing.
        let sizes = sizes.chain([1e-9 * up.span() * unit]).flat_map(|size| [size, -size]);
        let name = self.style.sentence("figure.departure", [("name", up.name.clone())]);
        let name = if angular { format!("{name}, {}", self.style.unit_name(true)) } else { name };
        let below = Scale::round(&name, ScaleSort::Plain, sizes);
        vec![
            Panel { up, share: 0.68, role: PanelRole::Data, ..panel(&fitted, &ghost, dots) },
            Panel { up: below, share: 0.32, ..panel(&level, &lowered_ghost, departures) },
        ]
    }

    fn of_implicit(&self, equation: &Equation, variables: [usize; 2]) -> Graph {
        /// Ranges that differ by more are hardly of one unit.
        const ALIKE: std::ops::Range<f64> = 0.2..5.0;
        let (dots, [across, up]) = self.scattered(variables);
        let mut dots: Vec<Dot> = dots.into_iter().map(|(_, dot)| dot).collect();
        let traced = |state: &State| {
            Tracer::new(self, &equation.difference(), state).implicit(variables, [&across, &up])
        };
        let (fitted, ghost) = (traced(self.state), self.least_squares.map(traced).unwrap_or_default());
        let factor = magnification(&dots, [across.span(), up.span()], 0.5 * LONGEST_WHISKER);
        for [foot, end] in dots.iter_mut().filter_map(|dot| dot.whisker.as_mut()) {
            *end = [0, 1].map(|axis| foot[axis] + factor * (end[axis] - foot[axis]));
        }
        let panel = Panel {
            share: 1.0,
            role: if ALIKE.contains(&(across.span() / up.span())) { PanelRole::Map } else { PanelRole::Data },
            areas: bands(&fitted, factor),
            curves: [curves(&ghost, Pen::Ghost), curves(&fitted, Pen::Estimate)].concat(),
            up,
            dots,
        };
        let mut key = self.key("figure.band");
        key.extend((factor > 1.0).then(|| self.magnified("figure.both-magnified", factor)));
        Graph { across, panels: vec![panel], key, ..Graph::default() }
    }

    /// The first coordinate is up, as on a plan. In space the one that varies least points at the reader.
    fn of_transformation(&self, subjects: &[usize]) -> Graph {
        let spread = |variable: usize| self.scattered([variable; 2]).1[0].span();
        let third = subjects
            .iter()
            .copied()
            .filter(|_| subjects.len() == 3)
            .min_by(|&a, &b| spread(a).total_cmp(&spread(b)));
        let plane: Vec<usize> =
            subjects.iter().copied().filter(|&own| Some(own) != third).chain(third).collect();
        let (dots, [across, up]) = self.scattered([plane[plane.len().min(2) - 1], plane[0]]);
        let with_ring = |(row, dot): (usize, Dot)| {
            let cell = third.and_then(|variable| self.cell(variable, row));
            Dot { ring: cell.map_or(0.0, |cell| (cell.adjusted - cell.measured).abs()), ..dot }
        };
        let mut dots: Vec<Dot> = dots.into_iter().map(with_ring).collect();
        let factor = magnification(&dots, [across.span().max(up.span()); 2], LONGEST_WHISKER);
        for dot in &mut dots {
            let tip = |[adjusted, measured]: [Spot; 2]| {
                [0, 1].map(|axis| measured[axis] + factor * (adjusted[axis] - measured[axis]))
            };
            (dot.whisker, dot.ring) = (dot.whisker.map(|own| [dot.at, tip(own)]), factor * dot.ring);
        }
        let mut key = vec![self.magnified("figure.magnified", factor)];
        let name = |variable: usize| self.typed().variables[variable].name.clone();
        key.extend(third.map(|own| (Pen::Ghost, self.style.sentence("figure.rings", [("name", name(own))]))));
        Graph {
            across,
            panels: vec![Panel { up, share: 1.0, role: PanelRole::Map, dots, ..Panel::default() }],
            key,
            ..Graph::default()
        }
    }

    fn magnified(&self, key: &str, factor: f64) -> (Pen, String) {
        (Pen::Residual, self.style.sentence(key, [("factor", with_digits(factor, 3))]))
    }
}

/// A round factor that makes the longest residual up to `part` of the spans, and 1 for an exact fit.
fn magnification(dots: &[Dot], spans: [f64; 2], part: f64) -> f64 {
    let length = |dot: &Dot| {
        let along = |axis: usize| dot.whisker.map_or(0.0, |[from, to]| (to[axis] - from[axis]) / spans[axis]);
        along(0).hypot(along(1)).max(dot.ring / spans[0])
    };
    let longest = dots.iter().filter(|dot| dot.sort != DotSort::LeftOut).map(length).fold(0.0, f64::max);
    if longest > 1e-10 { round_down(part / longest).max(1.0) } else { 1.0 }
}
