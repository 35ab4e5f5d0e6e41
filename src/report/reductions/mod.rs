//! The reductions that a course teaches, line by line: from the instrument to the ellipsoid, and on to the plane.
//!
//! They are reckoned at the adjusted points, and so are exact. By hand they come from approximate ones.

mod directions;
mod lengths;

use super::step::Step;
use super::table::{Cell, Style};
use super::tex::{self, of_cell};
use crate::diagnostic::decimals::trimmed;
use crate::model::frame::Surface;
use crate::model::{Model, Reductions, State};
use crate::network::units::RHO;
use crate::network::{Kind, Observation, System};

struct Reducer<'a> {
    model: &'a Model<'a>,
    state: &'a State,
    surface: &'a Surface,
    reductions: Reductions<'a>,
    style: Style,
}

/// None in a flat frame, or of a design.
pub fn steps(model: &Model, state: &State, style: Style) -> Vec<Step> {
    let Some(surface) = state.frame.curved().filter(|_| !model.network.design) else { return Vec::new() };
    let reducer = Reducer { model, state, surface, reductions: Reductions::at(state), style };
    let steps = [
        reducer.plane(),
        reducer.lengths(),
        reducer.directions(),
        reducer.excess(),
        reducer.zeniths(),
        reducer.levelling(),
    ];
    steps.into_iter().filter(|step| !step.tables.is_empty()).collect()
}

impl Reducer<'_> {
    /// Those in use, with their indices.
    fn of_kinds(&self, kinds: &'static [Kind]) -> impl Iterator<Item = (usize, &Observation)> {
        self.model.network.used().filter(|(_, own)| kinds.contains(&own.kind))
    }

    fn label(&self, index: usize) -> Vec<Cell> {
        let (network, own) = (self.model.network, &self.model.network.observations[index]);
        let names = network.names(own.points().iter().copied()).join(" ");
        vec![format!("{}{}", own.kind.letter(), index + 1).into(), names.into()]
    }

    /// The metres from the central meridian, as they would be at a scale of 1.
    fn easting(&self, point: usize) -> f64 {
        let grid = self.surface.plane.grid;
        (self.state.absolute(point)[1] - grid.east) / grid.scale
    }

    fn plane(&self) -> Step {
        let (network, style, surface) = (self.model.network, self.style, self.surface);
        let (grid, is_located) = (surface.plane.grid, network.system().is_located());
        let is_placed = |&point: &usize| {
            self.model.unknowns.observed[point][0] || network.points[point].position.is_some()
        };
        let row = |point: usize| {
            let (site, [north, east, _]) = (surface.site(self.state, point), self.state.absolute(point));
            let place = site.place.map(|own| if is_located { style.angle(own, 4) } else { Cell::default() });
            let convergence =
                if is_located { style.angle(site.convergence.to_degrees(), 2) } else { Cell::default() };
            let scale = style.number(site.scale, 8);
            let [y, radius] = [self.easting(point).abs(), site.mean_radius()].map(|own| trimmed(own, 0));
            let formula = format!(
                r"m \approx {} \cdot \left(1 + \frac{{{y}^2}}{{2 \cdot {radius}^2}}\right) \approx {}",
                trimmed(grid.scale, 8),
                of_cell(&scale)
            );
            let position = network.axes.to_source([north, east]).map(|own| style.number(own, 3));
            let name = vec![network.points[point].name.as_str().into()];
            [name, place.to_vec(), position.to_vec(), vec![convergence, scale.traced(formula, [])]].concat()
        };
        let columns = ["point", "latitude", "longitude", "x", "y", "γ", "m"];
        let table = style.table("plane", &columns, (0..network.points.len()).filter(is_placed).map(row));
        let mut formulas = vec![r"m \approx m_0\left(1 + \frac{y_0^2}{2R^2}\right)"];
        formulas.extend(is_located.then_some(r"\gamma \approx (L - L_0)\sin B"));
        let mut step = Step::new("plane", &formulas, vec![table], style);
        step.work_columns(&["m"], style);
        let key = match network.system() {
            System::Geographic | System::Geocentric => "why.plane-laid",
            System::Local => "why.plane-local",
            System::Flat | System::Grid => "why.plane-own",
        };
        let figures =
            [("meridian", style.angle(grid.longitude, 0).text), ("scale", style.number(grid.scale, 8).text)];
        step.explain(&style.sentence(key, figures));
        step
    }

    fn zeniths(&self) -> Step {
        let (style, coefficient) = (self.style, self.state.refraction());
        let row = |(index, own): (usize, &Observation)| {
            let ends = [own.ends[0], own.ends[1]];
            let (level, radius) = self.level_and_radius(own, ends);
            let [refraction, whole] = [coefficient * RHO * level / (2.0 * radius), self.reductions.of(own)];
            let bend =
                format!(r"\frac{{206265 \cdot {}}}{{2 \cdot {}}}", trimmed(level, 2), trimmed(radius, 0));
            let cell = |symbol: &str, figures: String, value: f64| {
                let formula = tex::chain(&[symbol, &figures, &tex::small(value, true, style)]);
                style.small_cell(value, true).traced(formula, [index])
            };
            let cells = vec![
                style.angle(own.value.to_degrees() / RHO, 2),
                style.number(level, 2),
                cell("r", format!(r"{} \cdot {bend}", tex::number(coefficient)), refraction),
                cell("c", format!("-{bend}"), whole - refraction),
                style.angle((own.value + whole).to_degrees() / RHO, 2),
            ];
            [self.label(index), cells].concat()
        };
        let columns = ["", "points", "measured", "S", "of-refraction", "of-curvature", "reduced"];
        let table = style.table("reduced-zeniths", &columns, self.of_kinds(&[Kind::Zenith]).map(row));
        let formulas = [r"r = k\,\frac{\rho S}{2R},\quad c \approx -\frac{\rho S}{2R},\quad Z' = Z + r + c"];
        let mut step = Step::new("reduced-zeniths", &formulas, vec![table], style);
        step.work_columns(&["of-refraction", "of-curvature"], style);
        step
    }

    fn levelling(&self) -> Step {
        let style = self.style;
        let row = |(index, own): (usize, &Observation)| {
            let [from, to] = [own.ends[0], own.ends[1]].map(|end| self.surface.geoid(end));
            let [measured, reduced] = [own.value, own.value + to - from].map(|value| style.number(value, 4));
            let figures = format!("{} + {} - {}", of_cell(&measured), tex::factor(to), tex::factor(from));
            let formula = tex::chain(&[r"\Delta H", &figures, &of_cell(&reduced)]);
            [self.label(index), vec![measured, style.number(to - from, 4), reduced.traced(formula, [index])]]
                .concat()
        };
        let lines = self.of_kinds(&[Kind::Levelling]).filter(|_| !self.model.network.earth.geoid.is_empty());
        let table = style.table("reduced-levelling", &["", "points", "measured", "ΔN", "ΔH"], lines.map(row));
        let mut step = Step::new("reduced-levelling", &[r"\Delta H = h + N_2 - N_1"], vec![table], style);
        step.work_columns(&["ΔH"], style);
        step
    }
}
