//! The misclosures under a traverse sheet, each against its allowed value, and the sheet's formulas.

use super::traverse::Printer;
use crate::forms::traverse::{AngularMisclosure, LinearMisclosure, Response, Sheet};
use crate::model::Model;
use crate::network::units::wrap;
use crate::report::handout;
use crate::report::step::Step;
use crate::report::table::{Cell, Table};
use crate::report::tex::{self, cell_as_factor, of_cell};

/// The step as it is filled in.
struct Checks<'a> {
    printer: &'a Printer<'a>,
    sheet: Table,
    /// Absent where no precision is stated.
    response: Option<Response<'a>>,
    factor: f64,
    rows: Vec<Vec<Cell>>,
    formulas: Vec<String>,
    worked: Vec<String>,
    is_by_precision: bool,
}

pub(super) fn step(printer: &Printer, model: &Model, factor: f64) -> Step {
    let (style, tolerances) = (printer.style, model.network.tolerances);
    let response = (!model.network.assumes_precision()).then(|| Response::new(printer.traverse, model));
    let (rows, formulas, worked) = Default::default();
    let mut checks = Checks {
        printer,
        sheet: printer.table(),
        response,
        factor,
        rows,
        formulas,
        worked,
        is_by_precision: false,
    };
    if let Some((misclosure, sum)) = printer.sheet.angular.zip(printer.angle_sum()) {
        checks.angular(misclosure, sum);
    }
    checks.carrying();
    if let Some(misclosure) = printer.sheet.linear {
        checks.linear(misclosure);
    }
    let table = style.table("traverse-checks", &["quantity", "value", "allowed", "note"], checks.rows);
    let formulas: Vec<&str> = checks.formulas.iter().map(String::as_str).collect();
    let mut step = Step::new("traverse-checks", &formulas, vec![table], style);
    step.work(checks.worked, style);
    if tolerances.angle.or(tolerances.relative).is_some() {
        step.explain(
            &style.sentence("exercise-stated", [("rules", handout::tolerance_rules(tolerances, style))]),
        );
    }
    if checks.is_by_precision {
        step.explain(
            &style.sentence("why.by-precision", [("factor", style.marks.localise(factor.to_string()))]),
        );
    } else if tolerances.angle.or(tolerances.relative).is_none() {
        step.explain(&style.term("why.unjudged"));
    }
    step
}

impl Checks<'_> {
    fn state(&mut self, key: &str, value: Cell) {
        self.rows.push(vec![self.printer.style.term(key).into(), value, Cell::default(), Cell::default()]);
    }

    /// `allowed` is as it is shown, with whether the misclosure is within it.
    fn judge(&mut self, key: &str, value: Cell, formula: String, allowed: Option<(Cell, bool)>) {
        let style = self.printer.style;
        let note =
            allowed.as_ref().map_or("", |(_, is_within)| if *is_within { "within" } else { "exceeded" });
        let allowed = allowed.map(|(cell, _)| cell).unwrap_or_default();
        self.worked.push(formula.clone());
        self.rows.push(vec![
            style.term(key).into(),
            value.traced(formula, []),
            allowed,
            style.term(note).into(),
        ]);
    }

    /// A multiple of a figure's standard deviation.
    fn by_precision(&mut self, figure: impl Fn(&Sheet) -> Option<f64>) -> Option<f64> {
        let deviation = self.response.as_ref()?.deviation(|sheet| figure(sheet).unwrap_or_default());
        self.is_by_precision = true;
        Some(self.factor * deviation)
    }

    /// The first figure of each of these columns of the sheet.
    fn work_columns(&mut self, heads: &[&str]) {
        self.worked
            .extend(heads.iter().filter_map(|head| self.sheet.example(&self.printer.style.term(head))));
    }

    fn angular(&mut self, AngularMisclosure { check, value }: AngularMisclosure, sum: f64) {
        let (printer, count) = (self.printer, check.last - check.first);
        let misclosure = printer.hand() * value;
        let [measured, due] = [sum, sum - misclosure].map(|own| printer.angle(own));
        let shown = printer.small_angle(misclosure, 0);
        let formula = format!(r"f_\beta = {} - {} = {}", of_cell(&measured), of_cell(&due), of_cell(&shown));
        let stated = printer.network.tolerances.angle;
        let by_precision =
            |own: &mut Self| own.by_precision(|sheet| Some(wrap(sheet.angular?.value - value)));
        let allowed = stated.map(|each| each * (count as f64).sqrt()).or_else(|| by_precision(self));
        let as_limit = |allowed: f64| {
            let cell = printer.small_angle(allowed, usize::from(allowed < 10.0));
            Cell { text: cell.text.replace('+', "±"), ..cell }
        };
        self.state("angle-sum", measured);
        self.state("angle-sum-due", due);
        self.judge(
            "angular-misclosure",
            shown,
            formula,
            allowed.map(|own| (as_limit(own), is_within(misclosure, own))),
        );
        if let Some((each, allowed)) = stated.zip(allowed) {
            let [each, allowed] =
                [each, allowed].map(|own| of_cell(&printer.small_angle(own, usize::from(own < 10.0))));
            self.worked.push(format!(r"f_{{\beta\,\max}} = {each}\sqrt{{{count}}} = {allowed}"));
        }
        self.formulas.push(r"f_\beta = [\beta] - [\beta]_0,\quad v_\beta = -\frac{f_\beta}{n}".into());
        self.work_columns(&["angle-correction"]);
    }

    fn carrying(&mut self) {
        let turn = if self.printer.traverse.is_right_hand { r"- \beta + " } else { r"+ \beta - " };
        if self.printer.sheet.angles.iter().any(Option::is_some) {
            self.formulas.push(format!(r"\alpha_{{j+1}} = \alpha_j {turn}\text{{180°}}"));
        }
        let [x, y] = self.printer.functions().map(|(sign, function)| format!(r"{sign}S{function}\alpha"));
        self.formulas.push(format!(r"\Delta x = {x},\quad \Delta y = {y}"));
        self.work_columns(&["bearing", "Δx", "Δy"]);
    }

    fn linear(&mut self, LinearMisclosure { length, target, value }: LinearMisclosure) {
        let (printer, axes) = (self.printer, self.printer.network.axes);
        let stated = printer.network.tolerances.relative.map(|part| part * length);
        let by_axis =
            [0, 1].map(|axis| stated.or_else(|| self.by_precision(|sheet| Some(sheet.linear?.value[axis]))));
        let allowed = stated.or_else(|| Some(by_axis[0]?.hypot(by_axis[1]?)));
        let judged = |misclosure: f64, allowed: Option<f64>| {
            allowed.map(|own| (printer.length(own), is_within(misclosure, own)))
        };
        let (sums, due, shown) = (
            printer.pair([0, 1].map(|axis| target[axis] + value[axis])),
            printer.pair(target),
            printer.pair(value),
        );
        self.state("perimeter", printer.length(length));
        for (axis, letter) in ["x", "y"].into_iter().enumerate() {
            let formula = format!(
                "f_{letter} = {} - {} = {}",
                of_cell(&sums[axis]),
                cell_as_factor(&due[axis]),
                of_cell(&shown[axis])
            );
            let verdict = judged(axes.swap(value)[axis], axes.swap(by_axis)[axis]);
            self.judge(&format!("misclosure-{letter}"), shown[axis].clone(), formula, verdict);
        }
        let whole = value[0].hypot(value[1]);
        let size = printer.style.number(whole, printer.decimals() + 1);
        let [x, y] = shown.each_ref().map(cell_as_factor);
        self.judge(
            "misclosure-s",
            size.clone(),
            format!(r"f_S = \sqrt{{{x}^2 + {y}^2}} = {}", of_cell(&size)),
            judged(whole, allowed),
        );
        if whole > 0.0 {
            let ratio = |part: f64| format!("1 : {:.0}", length / part);
            let formula = format!(
                r"T = \frac{{{}}}{{{}}} = {:.0}",
                of_cell(&printer.length(length)),
                tex::number(whole),
                length / whole
            );
            self.judge(
                "misclosure-relative",
                ratio(whole).into(),
                formula,
                allowed.map(|own| (ratio(own).into(), is_within(whole, own))),
            );
        }
        self.formulas.extend([
            r"f_x = [\Delta x] - [\Delta x]_0,\quad f_y = [\Delta y] - [\Delta y]_0,\quad f_S = \sqrt{f_x^2 + f_y^2},\quad T = \frac{[S]}{f_S}".into(),
            r"\delta_x = -\frac{f_x\,S}{[S]},\quad \delta_y = -\frac{f_y\,S}{[S]}".into(),
        ]);
        self.work_columns(&["δx", "δy", "x"]);
    }
}

/// A round misclosure often equals a round tolerance, give or take the last bit.
fn is_within(misclosure: f64, allowed: f64) -> bool {
    misclosure.abs() <= allowed * (1.0 + 1e-9)
}
