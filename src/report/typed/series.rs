//! The working of a series and of double measurements, in the columns of a textbook.

use super::formula::{factor, number};
use super::{Solved, tables};
use crate::accuracy::series::{self, Member, PairsResult, SeriesResult, SeriesTest};
use crate::limits;
use crate::network::Kind;
use crate::report::step::Step;
use crate::report::summary::{count, figures_table};
use crate::report::table::{Cell, Style, Table};
use crate::report::tex;
use crate::results::Adjustment;

const DIGITS: usize = 6;

fn is_angular(result: &Adjustment) -> bool {
    result.observations.last().is_some_and(|own| own.kind.is_angular())
}

/// The figures and the tests of either, for a summary.
pub(super) fn tables(result: &Adjustment, style: Style) -> Vec<Table> {
    let (Some(model), angular) = (&result.model, is_angular(result)) else { return Vec::new() };
    let of_series = model.series.iter().flat_map(|own| {
        [figures_of_series(own, angular, style), tests_of_series(own, style), histogram(own, angular, style)]
    });
    let of_pairs =
        model.pairs.iter().flat_map(|own| [figures_of_pairs(own, angular, style), test_of_pairs(own, style)]);
    of_series.chain(of_pairs).collect()
}

fn error(value: f64, angular: bool, style: Style) -> Cell {
    let cell = tables::small(value, angular, style);
    Cell { text: cell.text + &tables::unit(angular, style).text, ..cell }
}

fn figures_of_series(own: &SeriesResult, angular: bool, style: Style) -> Table {
    let value = |value: f64| tables::value(value, own.mean_error, angular, style);
    let between = |[low, high]: [Cell; 2]| format!("{} … {}", low.text, high.text).into();
    let figures = [
        ("series.mean", value(own.mean)),
        ("series.median", value(own.median)),
        ("series.midrange", value(own.midrange)),
        ("series.unit-error", error(own.unit_error, angular, style)),
        ("series.mean-error", error(own.mean_error, angular, style)),
        ("series.interval", between(own.interval.map(value))),
        (
            "series.unit-error-interval",
            between(own.unit_error_interval.map(|end| error(end, angular, style))),
        ),
    ];
    figures_table("series-figures", figures, style)
}

fn tests(rows: Vec<(String, Option<SeriesTest>, &str)>, style: Style) -> Table {
    let row = |(name, test, key): (String, Option<SeriesTest>, &str)| {
        let SeriesTest { statistic, limit, passed } = test?;
        let verdict = style.term(&format!("{key}.{}", if passed { "passed" } else { "failed" }));
        Some(vec![name.into(), style.number(statistic, 3), style.number(limit, 3), verdict.into()])
    };
    style.table(
        "series-tests",
        &["test", "statistic", "critical", "verdict"],
        rows.into_iter().filter_map(row),
    )
}

fn tests_of_series(own: &SeriesResult, style: Style) -> Table {
    let grubbs = style.sentence("grubbs", [("number", own.farthest.to_string())]);
    tests(vec![(grubbs, own.grubbs, "grubbs"), (style.term("abbe"), own.abbe, "abbe")], style)
}

fn histogram(own: &SeriesResult, angular: bool, style: Style) -> Table {
    let row = |bin: &series::Bin| {
        let [from, to] = [bin.from, bin.to].map(|edge| tables::typed(edge, angular, style));
        vec![from, to, count(bin.count, style), style.number(bin.expected, 1)]
    };
    style.table("histogram", &["from", "to", "bin-count", "bin-expected"], own.histogram.iter().map(row))
}

fn figures_of_pairs(own: &PairsResult, angular: bool, style: Style) -> Table {
    let figures = [
        ("pairs.unit-error", Some(own.unit_error)),
        ("pairs.mean-error", Some(own.unit_error / 2_f64.sqrt())),
        ("pairs.systematic", Some(own.systematic)),
        ("pairs.unit-error-without", own.unit_error_without),
    ];
    figures_table(
        "pairs-figures",
        figures.map(|(key, own)| (key, own.map(|own| error(own, angular, style)).unwrap_or_default())),
        style,
    )
}

fn test_of_pairs(own: &PairsResult, style: Style) -> Table {
    tests(vec![(style.term("systematic"), own.test, "systematic")], style)
}

/// A column's head, its entry for a member, and whether it is summed.
type Column<'a> = (&'a str, &'a dyn Fn(&Member) -> f64, bool);

impl Solved<'_> {
    pub(super) fn series_steps(&self) -> Vec<Step> {
        let Some(model) = &self.result.model else { return Vec::new() };
        let members = || series::members(self.network(), self.typed());
        match (&model.series, &model.pairs) {
            (Some(own), _) => self.of_series(own, &members()),
            (_, Some(own)) => vec![self.of_pairs(own, &members())],
            (None, None) => Vec::new(),
        }
    }

    /// With the sums in its last row, and no other if it is very long. Where every weight is 1, p is left out of it.
    fn sheet(&self, id: &'static str, members: &[Member], columns: &[Column]) -> Table {
        let (style, angular) = (self.style, is_angular(self.result));
        let is_equal = members.iter().all(|own| own.weight == 1.0);
        let is_repeat =
            |head: &str| head == "p" || columns.iter().any(|other| head.strip_prefix('p') == Some(other.0));
        let columns: Vec<&Column> =
            columns.iter().filter(|(head, ..)| !is_equal || !is_repeat(head)).collect();
        let sizes: Vec<f64> = columns
            .iter()
            .map(|(_, of, _)| members.iter().map(|own| of(own).abs()).fold(0.0, f64::max))
            .collect();
        let cell = |value: f64, size: f64| tables::value(value, size / 10.0, false, style);
        let width = self.typed().columns().len();
        let row = |member: &Member| {
            let measured = self.result.observations[member.index..][..width]
                .iter()
                .map(|own| tables::typed(own.value, angular, style));
            let name = self.typed().places[member.index]
                .row
                .map(|row| self.typed().row_name(row))
                .unwrap_or_default();
            let figures = columns.iter().zip(&sizes).map(|((head, of, _), &size)| match *head {
                "p" => style.significant(of(member), 3),
                _ => cell(of(member), size),
            });
            [name.into()].into_iter().chain(measured).chain(figures).collect()
        };
        let sums = columns.iter().zip(&sizes).map(|((_, of, is_summed), &size)| match is_summed {
            true => cell(members.iter().map(of).sum(), size),
            false => Cell::default(),
        });
        let last = ["Σ".into()].into_iter().chain(vec![Cell::default(); width]).chain(sums).collect();
        let head =
            |(head, ..): &&Column| head.trim_start_matches(if is_equal { "p" } else { " " }).to_owned();
        let heads =
            [style.term("row")].into_iter().chain(self.typed().columns().iter().map(|own| own.name.clone()));
        let table = style.titled(
            id,
            heads.chain(columns.iter().map(head)).collect(),
            members.iter().filter(|_| members.len() <= limits::STUDY_OBSERVATIONS).map(row).chain([last]),
        );
        tables::with_even_decimals(table, style)
    }

    fn of_series(&self, own: &SeriesResult, members: &[Member]) -> Vec<Step> {
        let (style, angular) = (self.style, is_angular(self.result));
        let (unit, second) = (Kind::typed(angular).units_in_formula(), style.small_unit(angular));
        let least = members.iter().map(|member| member.value).fold(f64::INFINITY, f64::min);
        let rest = |member: &Member| (member.value - least) / second;
        let residual = |member: &Member| (own.mean * unit - member.value) / second;
        let square = |member: &Member| member.weight * residual(member).powi(2);
        let sum = |of: &dyn Fn(&Member) -> f64| number(members.iter().map(of).sum(), DIGITS);
        let columns: [Column; 6] = [
            ("p", &|member| member.weight, true),
            ("ε", &rest, true),
            ("pε", &|member| member.weight * rest(member), true),
            ("v", &residual, members.iter().all(|member| member.weight == 1.0)),
            ("pv", &|member| member.weight * residual(member), true),
            ("pvv", &square, true),
        ];
        let value = |value: f64| tex::of_cell(&tables::value(value, own.mean_error, angular, style));
        let small = |error: f64| {
            tex::with_unit(&tables::small(error, angular, style), &tables::unit(angular, style).text)
        };
        let (total, freedom) = (sum(&|member| member.weight), own.count - 1);
        let formulas = |all: &[&str]| all.iter().map(|own| own.to_string()).collect::<Vec<String>>();

        let of_mean = [
            r"\bar{x} = l_0 + \frac{[p\varepsilon]}{[p]},\quad \varepsilon = l - l_0",
            r"v = \bar{x} - l,\quad [pv] = 0",
        ];
        let mut mean =
            self.step("series-mean", &formulas(&of_mean), vec![self.sheet("series", members, &columns)]);
        let mark = if angular { format!(r"\text{{{}}}", style.unit_name(true)) } else { String::new() };
        let above = sum(&|member| member.weight * rest(member));
        let base = tex::of_cell(&tables::typed(least / unit, angular, style));
        mean.work(
            [format!(r"\bar{{x}} = {base} + \frac{{{above}{mark}}}{{{total}}} = {}", value(own.mean))],
            style,
        );

        let of_errors = [
            r"m = \sqrt{\frac{[pvv]}{N - 1}},\quad M = \frac{m}{\sqrt{[p]}},\quad m_m = \frac{m}{\sqrt{2 (N - 1)}}",
            r"\bar{x} - t M \le X \le \bar{x} + t M",
        ];
        let mut errors =
            self.step("series-errors", &formulas(&of_errors), vec![figures_of_series(own, angular, style)]);
        let [m, of_mean] = [own.unit_error, own.mean_error].map(|error| factor(error / second, 5));
        let worked = [
            format!(r"m = \sqrt{{\frac{{{}}}{{{freedom}}}}} = {}", sum(&square), small(own.unit_error)),
            format!(r"M = \frac{{{m}}}{{\sqrt{{{total}}}}} = {}", small(own.mean_error)),
            format!(
                r"m_m = \frac{{{m}}}{{\sqrt{{2 \cdot {freedom}}}}} = {}",
                small(own.unit_error / (2.0 * freedom as f64).sqrt())
            ),
            format!(
                r"t M = {} \cdot {of_mean} = {}",
                number(own.student, 5),
                small(own.student * own.mean_error)
            ),
        ];
        errors.work(worked, style);

        let of_tests = [r"G = \frac{|v|_{\max}}{m},\quad A = \frac{\sum (l_{i+1} - l_i)^2}{2 [vv]}"];
        let tests = self.step(
            "series-tests",
            &formulas(&of_tests),
            vec![tests_of_series(own, style), histogram(own, angular, style)],
        );
        [mean, errors, tests].into_iter().filter(|step| !step.tables.is_empty()).collect()
    }

    fn of_pairs(&self, own: &PairsResult, members: &[Member]) -> Step {
        let (style, angular) = (self.style, is_angular(self.result));
        let second = style.small_unit(angular);
        let (whole, rest) = (
            |member: &Member| member.value / second,
            |member: &Member| (member.value - own.systematic) / second,
        );
        let columns: [Column; 6] = [
            ("p", &|member| member.weight, true),
            ("d", &whole, true),
            ("pd", &|member| member.weight * whole(member), true),
            ("pdd", &|member| member.weight * whole(member).powi(2), true),
            ("d′", &rest, false),
            ("pd′d′", &|member| member.weight * rest(member).powi(2), true),
        ];
        let sum = |column: usize| number(members.iter().map(columns[column].1).sum(), DIGITS);
        let small = |error: f64| {
            tex::with_unit(&tables::small(error, angular, style), &tables::unit(angular, style).text)
        };
        let formulas = [
            r"d = l_1 - l_2,\quad m = \sqrt{\frac{[pdd]}{2 N}}",
            r"\theta = \frac{[pd]}{[p]},\quad d' = d - \theta,\quad m' = \sqrt{\frac{[pd'd']}{2 (N - 1)}}",
        ];
        let tables = vec![
            self.sheet("pairs", members, &columns),
            figures_of_pairs(own, angular, style),
            test_of_pairs(own, style),
        ];
        let mut step = self.step("pairs", &formulas.map(String::from), tables);
        let worked = [
            Some(format!(
                r"m = \sqrt{{\frac{{{}}}{{2 \cdot {}}}}} = {}",
                sum(3),
                own.count,
                small(own.unit_error)
            )),
            Some(format!(r"\theta = \frac{{{}}}{{{}}} = {}", sum(2), sum(0), small(own.systematic))),
            own.unit_error_without.map(|error| {
                format!(r"m' = \sqrt{{\frac{{{}}}{{2 \cdot {}}}}} = {}", sum(5), own.count - 1, small(error))
            }),
        ];
        step.work(worked.into_iter().flatten(), style);
        step
    }
}
