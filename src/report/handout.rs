//! An exercise sheet: everything that a student needs to solve a variant on paper.

use qrcodegen::{QrCode, QrCodeEcc};

use super::html;
use super::markup::{escape, wrapping_mathml};
use super::network_text::earth_lines;
use super::summary::count;
use super::table::{Cell, Style, Table};
use crate::conditions::ConditionKind;
use crate::diagnostic::catalogue::{self, Language, name_of};
use crate::diagnostic::decimals::trimmed;
use crate::model::Model;
use crate::network::{Axes, Kind, Network, Observation, Point, Role, System, Tolerances, mark_index};
use crate::results::ConditionResult;

/// The blank border that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;
/// Characters of LaTeX that fit half a line.
const SHORT_FORMULA: usize = 100;

#[derive(Default)]
pub struct Handout<'a> {
    pub title: &'a str,
    pub paragraphs: Vec<String>,
    pub svg: &'a str,
    /// As markup.
    pub formulas: &'a [String],
    pub given: &'a [Table],
    /// The link leads to a check of the answers.
    pub is_checked: bool,
    pub conditions: &'a [ConditionResult],
    pub link: Option<&'a str>,
    pub language: Language,
}

impl Handout<'_> {
    pub fn html(&self) -> String {
        let word = |key: &'static str| escape(catalogue::text(key, self.language));
        let is_address =
            |link: &&str| ["https://", "http://", "file://"].iter().any(|scheme| link.starts_with(scheme));
        let link = self.link.filter(is_address).map_or(String::new(), |link| {
            format!(
                "<a class=\"link\" href=\"{}\">{}{}</a>\n",
                escape(link),
                qr_svg(link).unwrap_or_default(),
                word(if self.is_checked { "exercise-link" } else { "exercise-open" })
            )
        });
        let formulas = self.formulas.iter().map(|markup| format!("<div class=\"formula\">{markup}</div>\n"));
        let paragraphs: String =
            self.paragraphs.iter().map(|text| format!("<p>{}</p>\n", escape(text))).chain(formulas).collect();
        let condition = |(index, own): (usize, &ConditionResult)| {
            let formula = match own.kind {
                ConditionKind::Algebraic => word("exercise-algebraic"),
                _ => {
                    wrapping_mathml(&ConditionResult::numbered_formula(self.conditions, index), self.language)
                }
            };
            format!(
                "<li>{}: {}<div class=\"formula\">{formula}</div></li>\n",
                escape(&own.name),
                escape(&own.points.join(", "))
            )
        };
        let conditions = match self.conditions.iter().enumerate().map(condition).collect::<String>() {
            list if list.is_empty() => list,
            list => {
                let class = if self.conditions.iter().all(|own| own.formula.len() <= SHORT_FORMULA) {
                    " class=\"paired\""
                } else {
                    ""
                };
                format!("<h2>{}</h2>\n<ol{class}>{list}</ol>\n", word("exercise-conditions"))
            }
        };
        format!(
            "<section class=\"sheet\"><h1>{}</h1>\n{paragraphs}<div class=\"figure\">{}\n{link}</div>\n{}{conditions}</section>\n",
            escape(self.title),
            self.svg,
            html::tables(self.given)
        )
    }
}

/// `None` past the 2,953 bytes that a code holds.
fn qr_svg(link: &str) -> Option<String> {
    let code = QrCode::encode_binary(link.as_bytes(), QrCodeEcc::Low).ok()?;
    let mut path = String::new();
    for y in 0..code.size() {
        let row: Vec<bool> = (0..code.size()).map(|x| code.get_module(x, y)).collect();
        path += &format!("M{QUIET_ZONE} {}.5", y + QUIET_ZONE);
        for run in row.chunk_by(bool::eq) {
            path += &if run[0] { format!("h{}", run.len()) } else { format!("m{} 0", run.len()) };
        }
    }
    let side = code.size() + 2 * QUIET_ZONE;
    // Half a millimetre for each module, which a phone resolves.
    let width = (f64::from(side) / 2.0).clamp(35.0, 75.0);
    Some(format!(
        "<svg style=\"width:{width}mm\" viewBox=\"0 0 {side} {side}\" shape-rendering=\"crispEdges\" aria-hidden=\"true\"><path stroke=\"#000\" d=\"{path}\"/></svg>"
    ))
}

/// What to do, and how the allowed misclosures are found.
pub fn task(network: &Network, conditions: &[ConditionResult], factor: f64, style: Style) -> String {
    let is_judged = conditions.iter().any(|condition| !condition.unjudged);
    let mut sentences = vec![style.term(if is_judged { "exercise-task" } else { "exercise-task-unjudged" })];
    let has_stated = conditions.iter().any(|condition| condition.stated_tolerance);
    if has_stated {
        sentences
            .push(style.sentence("exercise-stated", [("rules", tolerance_rules(network.tolerances, style))]));
    }
    if conditions.iter().any(ConditionResult::is_judged_by_precision) {
        let key = if has_stated { "exercise-other-tolerance" } else { "exercise-tolerance" };
        sentences.push(style.sentence(key, [("factor", style.language.localise(factor.to_string()))]));
    }
    sentences.join(" ")
}

pub fn tolerance_rules(tolerances: Tolerances, style: Style) -> String {
    let figures = [
        ("rule.levelling", tolerances.levelling.map(|metres| metres * 1e3)),
        ("rule.set-up", tolerances.set_up.map(|metres| metres * 1e3)),
        ("rule.angle", tolerances.angle),
        ("rule.triangle", tolerances.triangle),
        ("rule.relative", tolerances.relative.map(f64::recip)),
    ];
    let rule = |(key, figure): (&str, Option<f64>)| {
        Some(style.sentence(key, [("figure", style.language.localise(trimmed(figure?, 2)))]))
    };
    figures.into_iter().filter_map(rule).collect::<Vec<String>>().join("; ")
}

/// What the numbers of the tables do not say.
pub fn conventions(network: &Network, style: Style) -> Vec<String> {
    let compass = |axis: usize| style.term(&format!("compass.{}", &network.axes.name()[axis..=axis]));
    let estimated = || {
        let names = network.estimated.iter().map(|own| style.term(&format!("parameter.{}", own.name())));
        names.collect::<Vec<String>>().join(", ")
    };
    let stated = [
        (network.axes != Axes::default())
            .then(|| style.sentence("exercise-axes", [("x", compass(0)), ("y", compass(1))])),
        network.is_counterclockwise().then(|| style.term("exercise-counterclockwise")),
        (network.is_curved() && !network.is_intersection())
            .then(|| style.sentence("exercise-earth", [("lines", earth_lines(network).join("; "))])),
        (!network.precision_lines.is_empty())
            .then(|| style.sentence("exercise-rules", [("lines", network.precision_lines.join("; "))])),
        (!network.estimated.is_empty())
            .then(|| style.sentence("exercise-estimated", [("names", estimated())])),
    ];
    stated.into_iter().flatten().collect()
}

pub fn points(network: &Network, style: Style) -> Table {
    let network = &*network.off_plane();
    let (system, globe) = (network.system(), network.globe());
    let on_ellipsoid = system == System::Geographic;
    let marks = network.marks();
    let row = |(index, point): (usize, &Point)| {
        let geocentric = point.position.zip(point.height).filter(|_| system == System::Geocentric);
        let geocentric = geocentric.map(|(place, height)| globe.geocentric(place, height));
        let position = match geocentric.map(|at| [at.x, at.y]).or(point.position) {
            Some(place) if on_ellipsoid => place.map(|degrees| style.angle(degrees, 4)),
            Some(position) => network.axes.to_source(position).map(|length| style.number(length, 4)),
            None => Default::default(),
        };
        let roles = [Role::Fixed, Role::Datum]
            .into_iter()
            .find(|role| [point.position_role, point.height_role].contains(role));
        let part = match (point.position_role == point.height_role, point.position.zip(point.height)) {
            (false, Some(_)) if Some(point.position_role) == roles => " (x, y)",
            (false, Some(_)) => " (z)",
            _ => "",
        };
        let role = match mark_index(&marks, index) {
            Some(_) if roles.is_none() => style.term("role.mark"),
            _ => style.term(&format!("role.{}", name_of(roles.unwrap_or_default()))) + part,
        };
        [
            vec![point.name.as_str().into()],
            position.to_vec(),
            vec![
                style.optional(geocentric.map(|at| at.z).or(point.height), 4),
                style.optional(network.earth.geoid.get(index).copied().flatten(), 3),
                role.into(),
            ],
        ]
        .concat()
    };
    let [x, y, height] = match system {
        _ if network.points.iter().all(|point| point.position.is_none()) => ["x", "y", "H"],
        System::Geographic => ["latitude", "longitude", "H"],
        System::Geocentric => ["X", "Y", "Z"],
        System::Flat | System::Grid | System::Local => ["x", "y", "z"],
    };
    let table = style.table(
        "given",
        &["point", x, y, height, "N", "note"],
        network.points.iter().enumerate().map(row),
    );
    match &network.ellipsoid {
        Some(ellipsoid) => {
            Table { title: format!("{} {}", style.term("ellipsoid"), ellipsoid.name), ..table }
        }
        None => table,
    }
}

/// With the weights of the working, for which the first measured observation weighs 1.
pub fn observations(network: &Network, style: Style) -> Table {
    let sigma = |own: &Observation| own.sigma / style.small_unit(own.kind.is_angular());
    let unit_sigma = network.used().find(|(_, own)| !own.held).map_or(1.0, |first| sigma(first.1));
    let has_repeated_sets = network.used().any(|(_, a)| {
        a.kind == Kind::Direction
            && network.used().any(|(_, b)| b.kind == a.kind && b.ends[0] == a.ends[0] && b.set != a.set)
    });
    let row = |(index, own): (usize, &Observation)| {
        let angular = own.kind.is_angular();
        let (names, places) = match network.observation_name(index) {
            Some(text) => (vec![text], [Some(0), None, None]),
            None => (network.names(own.points().iter().copied()), own.kind.places()),
        };
        let name = |place: Option<usize>| {
            place.and_then(|place| names.get(place)).map_or_else(Cell::default, Cell::from)
        };
        let height = |height: f64| style.optional(own.kind.is_spatial().then_some(height), 3);
        [
            vec![
                count(index + 1, style),
                style.term(&format!("kind.{}", name_of(network.axes.swap_kind(own.kind)))).into(),
            ],
            places.map(name).to_vec(),
            vec![
                style.optional(
                    (has_repeated_sets && own.kind == Kind::Direction).then_some(own.set as f64 + 1.0),
                    0,
                ),
                style.value(own.as_in_source(own.value), angular),
                height(own.heights[0]),
                height(own.heights[1]),
                style.optional(own.weighting.kilometres, 3),
                style.optional(own.weighting.set_ups, 0),
                if own.held || own.assumed { Cell::default() } else { style.significant(sigma(own), 4) },
                style.unit_name(angular).into(),
                match own.held {
                    true => style.term("held").into(),
                    false => style.significant((unit_sigma / sigma(own)).powi(2), 4),
                },
            ],
        ]
        .concat()
    };
    let columns = [
        "number",
        "kind",
        "at",
        "from",
        "to",
        "set",
        "measured",
        "hi",
        "ht",
        "kilometres",
        "set-ups",
        "σ",
        "unit",
        "p",
    ];
    style.table("observations", &columns, network.used().map(row))
}

pub fn correlations(model: &Model, style: Style) -> Table {
    let mut rows = Vec::new();
    for first in 0..model.rows.len() {
        for &second in model.correlation.pattern().block_of(first).iter().filter(|&&second| second > first) {
            let sense = model.observation(first).sense() * model.observation(second).sense();
            let coefficient = sense * model.correlation.get(first, second);
            let [i, j] = [first, second].map(|row| count(model.rows[row] + 1, style));
            rows.extend((coefficient != 0.0).then(|| vec![i, j, style.number(coefficient, 4)]));
        }
    }
    style.table("correlations", &["i", "j", "R"], rows)
}
