//! A solved model, and the choice of the figure that suits it.

use super::figure::{Bar, Bars, Dot, DotSort, Figure, Pen, Spot};
use crate::accuracy::Scatter;
use crate::accuracy::functions::FunctionResult;
use crate::accuracy::propagation::Share;
use crate::diagnostic::decimals::trimmed;
use crate::estimate::Objective;
use crate::model::typed::Tangent;
use crate::model::{Model, State};
use crate::network::typed::{Entry, ModelSort, TypedModel};
use crate::report::table::Style;
use crate::report::typed::tables;
use crate::results::{Adjustment, ObservationResult};
use crate::sorting::Sorting;

/// More would hide one another, and slow a drag.
const MOST_DOTS: usize = 2_000;
/// Of those, the rows that fit worst.
const WORST_DOTS: usize = 200;
const MOST_BARS: usize = 24;

pub struct Subject<'a> {
    pub model: &'a Model<'a>,
    pub tangent: &'a Tangent<'a>,
    pub state: &'a State,
    /// Where the estimate is another.
    pub least_squares: Option<&'a State>,
    pub objective: &'a Objective<'a>,
    pub scatter: &'a Scatter<'a>,
    pub result: &'a Adjustment,
    pub style: Style,
}

/// A cell of the table.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub measured: f64,
    pub adjusted: f64,
    pub number: Option<usize>,
}

impl Subject<'_> {
    pub(super) fn typed(&self) -> &TypedModel {
        self.tangent.chart.typed()
    }

    pub fn figure(&self) -> Figure {
        let graph = match self.typed().sort {
            ModelSort::Series => self.of_series(),
            ModelSort::Pairs => Some(self.of_pairs()),
            ModelSort::General => self.of_fit(),
        };
        let has_many = !self.typed().equations.is_empty() && self.result.observations.len() > MOST_BARS;
        let graph = graph.or_else(|| has_many.then(|| self.of_residuals()));
        graph.map_or_else(|| Figure::Bars(self.bars()), Figure::Graph)
    }

    /// `None` for a wanted one that has not been found.
    pub(super) fn cell(&self, variable: usize, row: usize) -> Option<Cell> {
        let exact = |value: f64| Cell { measured: value, adjusted: value, number: None };
        match self.typed().entry(variable, Some(row))? {
            Entry::Exact(value) | Entry::Given { value, .. } => Some(exact(value)),
            Entry::Measured(index) => {
                let own = &self.result.observations[index];
                Some(Cell { measured: own.value, adjusted: own.adjusted, number: Some(index + 1) })
            }
            Entry::Wanted => {
                let (rows, line) = (&self.result.model.as_ref()?.rows, self.typed().rows[row].line);
                let found = &rows[rows.binary_search_by_key(&line, |own| own.line).ok()?];
                let name = &self.typed().variables[variable].name;
                found.values.iter().find(|own| own.name == *name).map(|own| exact(own.value))
            }
        }
    }

    fn observations_of(&self, row: usize) -> impl Iterator<Item = (usize, &ObservationResult)> {
        self.typed().rows[row].cells.iter().filter_map(|cell| match *cell {
            Entry::Measured(index) => Some((index, &self.result.observations[index])),
            _ => None,
        })
    }

    /// Of a long table, an even choice and those that fit worst.
    pub(super) fn drawn_rows(&self) -> Vec<usize> {
        let mut rows: Vec<usize> = (0..self.typed().rows.len()).collect();
        if rows.len() > MOST_DOTS {
            let size = |(_, own): (usize, &ObservationResult)| own.residual.unwrap_or(0.0).abs() / own.sigma;
            let misfits: Vec<f64> =
                rows.iter().map(|&row| self.observations_of(row).map(size).sum()).collect();
            let even = (0..rows.len()).step_by(rows.len().div_ceil(MOST_DOTS - WORST_DOTS));
            rows.select_nth_unstable_by(WORST_DOTS, |&a, &b| misfits[b].total_cmp(&misfits[a]));
            rows.truncate(WORST_DOTS);
            rows.extend(even);
            rows.sort_unstable();
            rows.dedup();
        }
        rows
    }

    pub(super) fn dot(&self, row: usize, at: Spot, numbers: [Option<usize>; 2]) -> Dot {
        let worst = self.result.quality.suspects.first();
        let sort = match () {
            () if self.typed().rows[row].cells.contains(&Entry::Wanted) => DotSort::Found,
            () if self.observations_of(row).any(|(_, own)| own.excluded) => DotSort::LeftOut,
            () if self.observations_of(row).any(|(index, _)| worst == Some(&(index + 1))) => DotSort::Suspect,
            () => DotSort::Used,
        };
        Dot { at, numbers, sort, name: self.typed().row_name(row), ..Dot::default() }
    }

    /// Multiplies an error into half the width of a confidence band.
    pub(super) fn interval_factor(&self) -> f64 {
        self.result.model.as_ref().map_or(1.0, |model| model.interval_factor)
    }

    /// The names of the estimate, of least squares if that is another, and of the band.
    pub(super) fn key(&self, band: &str) -> Vec<(Pen, String)> {
        let (style, exponents) = (self.style, &self.objective.exponents);
        let number = |value: f64| style.language.localise(trimmed(value, 2));
        let estimate = match exponents.first().filter(|&n| exponents.iter().all(|own| own == n)) {
            Some(&n) if self.result.loss.is_none() => format!("n = {}", number(n)),
            _ => style.term("figure.estimate"),
        };
        let band = style.sentence(band, [("percent", number(100.0 * self.result.quality.confidence))]);
        let ghost = self.least_squares.map(|_| (Pen::Ghost, "n = 2".to_owned()));
        [(Pen::Estimate, estimate)].into_iter().chain(ghost).chain([(Pen::Band, band)]).collect()
    }

    fn bars(&self) -> Vec<Bars> {
        let residuals = (!self.typed().equations.is_empty()).then(|| self.residual_bars());
        let shares: Vec<Bars> = self.result.functions.iter().filter_map(|own| self.share_bars(own)).collect();
        let title = self.style.term("figure.share-bars");
        let heading = (!shares.is_empty()).then_some(Bars { title, range: [0.0, 1.0], bars: Vec::new() });
        residuals.into_iter().chain(heading).chain(shares).collect()
    }

    fn residual_bars(&self) -> Bars {
        let style = self.style;
        let bar = |(index, own): (usize, &ObservationResult)| {
            let (residual, size) = (own.residual.unwrap_or(0.0), tables::size_of(own, self.result));
            let angular = own.kind.is_angular();
            let text =
                tables::small_like(residual, size, angular, style).text + &tables::unit(angular, style).text;
            Bar {
                name: own.name.clone().unwrap_or_default(),
                length: residual / size,
                text,
                number: Some(index + 1),
            }
        };
        let bars: Vec<Bar> = self.result.observations.iter().enumerate().map(bar).collect();
        let reach = bars.iter().map(|bar| bar.length.abs()).fold(2.0, f64::max);
        Bars { title: style.term("figure.residual-bars"), range: [-reach, reach], bars }
    }

    fn share_bars(&self, function: &FunctionResult) -> Option<Bars> {
        let (style, angular) = (self.style, function.angular);
        let bar = |share: &Share| Bar {
            name: share.name.clone(),
            length: share.part,
            text: format!("{} %", style.number(100.0 * share.part, 1).text),
            number: share.observation,
        };
        let mut bars: Vec<Bar> = function.propagation.as_ref()?.shares.iter().map(bar).collect();
        if bars.len() > MOST_BARS {
            bars.order_by(|a, b| b.length.abs().total_cmp(&a.length.abs()));
            bars.truncate(MOST_BARS);
        }
        let lengths = || bars.iter().map(|bar| bar.length);
        let error = function.expected_sigma.unwrap_or(function.sigma);
        let title = format!(
            "{} = {} ± {}{}",
            function.name,
            tables::value(function.value, error, angular, style).text,
            style.significant(error / style.small_unit(angular), 3).text,
            tables::unit(angular, style).text
        );
        Some(Bars { title, range: [lengths().fold(0.0, f64::min), lengths().fold(1.0, f64::max)], bars })
    }
}
