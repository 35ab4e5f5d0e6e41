//! The figures of repeated measurements: Φ over a histogram, the differences of pairs, and bare residuals.

use super::figure::{Dot, DotSort, Graph, Mark, Panel, PanelRole, Pen, Scale, ScaleSort, Spot};
use super::subject::Subject;
use crate::accuracy::series::{Bin, SeriesResult};
use crate::network::Kind;
use crate::report::typed::tables;

/// Terms of Φ over all the samples of its curve.
const MOST_TERMS: usize = 4_000_000;
const SAMPLES: std::ops::RangeInclusive<usize> = 24..=160;

fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Spot> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

impl Subject<'_> {
    pub(super) fn of_series(&self) -> Option<Graph> {
        let (series, estimate) =
            (self.result.model.as_ref()?.series.as_ref()?, self.result.parameters.first()?);
        let histogram = self.histogram(series);
        let edges = series.histogram.iter().flat_map(|bin| [bin.from, bin.to]);
        let values = histogram.dots.iter().map(|dot| dot.at[0]).chain(edges);
        let across = Scale::round("", ScaleSort::of(estimate.angular), values);

        let mut curve = self.objective_curve(&across, &histogram.dots);
        let margin =
            self.interval_factor() * estimate.error() / Kind::typed(estimate.angular).units_in_formula();
        curve
            .areas
            .push((Pen::Band, rectangle([estimate.value - margin, estimate.value + margin], curve.up.range)));
        let named = [("median", series.median), ("mean", series.mean), ("midrange", series.midrange)];
        let mark = |(key, at): (&str, f64)| Mark {
            at,
            name: self.style.term(&format!("figure.{key}")),
            pen: Pen::Ghost,
        };
        let value = tables::value(estimate.value, 10.0 * estimate.error(), estimate.angular, self.style);
        let own = Mark { at: estimate.value, name: value.text, pen: Pen::Estimate };
        Some(Graph {
            across,
            panels: vec![curve, histogram],
            marks: [own].into_iter().chain(named.map(mark)).collect(),
            key: self.key("figure.interval").into_iter().filter(|(pen, _)| *pen != Pen::Ghost).collect(),
        })
    }

    /// The dots stand on one another in their bins.
    fn histogram(&self, series: &SeriesResult) -> Panel {
        let (bins, rows) = (&series.histogram, self.drawn_rows());
        let bin_of =
            |value: f64| bins.iter().position(|bin| value < bin.to - 1e-6 * (bin.to - bin.from)).unwrap_or(0);
        let mut dots: Vec<Dot> = Vec::new();
        for row in rows {
            let cell = self.cell(self.typed().first_column(), row);
            dots.extend(cell.map(|cell| self.dot(row, [cell.measured, 0.5], [cell.number, None])));
        }
        let mut stacks: Vec<Vec<&mut Dot>> = (0..bins.len().max(1)).map(|_| Vec::new()).collect();
        dots.iter_mut()
            .filter(|dot| dot.sort != DotSort::LeftOut)
            .for_each(|dot| stacks[bin_of(dot.at[0])].push(dot));
        for (place, stack) in stacks.into_iter().enumerate() {
            let step = bins.get(place).map_or(1.0, |bin| bin.count as f64 / stack.len() as f64);
            stack.into_iter().enumerate().for_each(|(rank, dot)| dot.at[1] = (rank as f64 + 0.5) * step);
        }
        let heights = bins.iter().flat_map(|bin| [bin.count as f64, bin.expected]);
        let top = heights.chain(dots.iter().map(|dot| dot.at[1])).fold(1.0, f64::max);
        let area = |bin: &Bin| (Pen::Bin, rectangle([bin.from, bin.to], [0.0, bin.count as f64]));
        Panel {
            up: Scale {
                name: self.style.term("figure.count"),
                sort: ScaleSort::Count,
                range: [0.0, 1.1 * top],
            },
            share: 0.4,
            role: PanelRole::Data,
            areas: bins.iter().filter(|bin| bin.count > 0).map(area).collect(),
            curves: vec![(
                Pen::Ghost,
                bins.iter().map(|bin| [(bin.from + bin.to) / 2.0, bin.expected]).collect(),
            )],
            dots,
        }
    }

    /// It is also sampled at the measurements, where it has corners at n = 1.
    fn objective_curve(&self, across: &Scale, dots: &[Dot]) -> Panel {
        let (model, estimate) = (self.model, &self.result.parameters[0]);
        let unit = Kind::typed(estimate.angular).units_in_formula();
        let steps = (MOST_TERMS / model.rows.len()).clamp(*SAMPLES.start(), *SAMPLES.end());
        let corners = dots.iter().map(|dot| dot.at[0]).filter(|_| dots.len() <= steps);
        let mut places: Vec<f64> =
            across.samples(steps, 0.0).chain(corners).chain([estimate.value]).collect();
        places.sort_by(f64::total_cmp);
        let at = |place: f64| {
            let misfit = |(measured, sigma): (&f64, &f64)| (place * unit - measured) / sigma;
            [
                place,
                self.objective
                    .value(&model.measured.iter().zip(&model.sigmas).map(misfit).collect::<Vec<f64>>()),
            ]
        };
        let curve: Vec<Spot> = places.into_iter().map(at).filter(|spot| spot[1].is_finite()).collect();
        // One far measurement makes Φ so steep at the ends that its minimum would look flat.
        let ceiling = Some(4.0 * self.result.objective).filter(|&own| own > 0.0).unwrap_or(f64::INFINITY);
        let up = Scale::round("Φ", ScaleSort::Plain, curve.iter().map(|spot| spot[1].min(ceiling)));
        Panel { up, share: 0.6, curves: vec![(Pen::Estimate, curve)], ..Panel::default() }
    }

    pub(super) fn of_pairs(&self) -> Graph {
        let (first, angular) = (self.typed().first_column(), self.typed().columns()[0].angular);
        let unit = Kind::typed(angular).units_in_formula() / self.style.small_unit(angular);
        let dot = |row: usize| {
            let (one, other) = (self.cell(first, row)?, self.cell(first + 1, row)?);
            Some(self.dot(
                row,
                [row as f64 + 1.0, (one.measured - other.measured) * unit],
                [one.number, other.number],
            ))
        };
        let name = if angular { format!("d, {}", self.style.unit_name(true)) } else { "d".into() };
        let mut graph = self.by_number(&name, self.drawn_rows().into_iter().filter_map(dot).collect());
        if let Some(pairs) = self.result.model.as_ref().and_then(|model| model.pairs.as_ref()) {
            let level = pairs.systematic / self.style.small_unit(angular);
            graph.panels[0].curves.push((Pen::Ghost, graph.across.range.map(|end| [end, level]).to_vec()));
            graph.key.push((Pen::Ghost, self.style.term("figure.systematic")));
        }
        graph
    }

    /// For a model that has no better picture.
    pub(super) fn of_residuals(&self) -> Graph {
        const MOST: usize = 2_000;
        let all = self.result.observations.iter().enumerate();
        let dots = all.step_by(self.result.observations.len().div_ceil(MOST)).map(|(index, own)| Dot {
            at: [index as f64 + 1.0, own.residual.unwrap_or(0.0) / tables::size_of(own, self.result)],
            numbers: [None, Some(index + 1)],
            name: own.name.clone().unwrap_or_default(),
            sort: if own.excluded { DotSort::LeftOut } else { DotSort::Used },
            ..Dot::default()
        });
        self.by_number("v/σ", dots.collect())
    }

    fn by_number(&self, name: &str, mut dots: Vec<Dot>) -> Graph {
        dots.iter_mut().for_each(|dot| dot.whisker = Some([[dot.at[0], 0.0], dot.at]));
        let across =
            Scale::round(&self.style.term("number"), ScaleSort::Count, dots.iter().map(|dot| dot.at[0]));
        let up = Scale::round(name, ScaleSort::Plain, dots.iter().flat_map(|dot| [dot.at[1], -dot.at[1]]));
        let curves = vec![(Pen::Estimate, across.range.map(|end| [end, 0.0]).to_vec())];
        Graph {
            across,
            panels: vec![Panel { up, share: 1.0, curves, dots, ..Panel::default() }],
            ..Graph::default()
        }
    }
}
