//! The variants as printable sheets, and their answer key.

use serde::Serialize;
use tsify::Tsify;

use super::exercises::{ExercisePlan, variants};
use super::key::Key;
use crate::api::conditions::ConditionResult;
use crate::api::forms::forms;
use crate::api::run::Run;
use crate::api::typed::with_least_squares;
use crate::api::view::solve_for_drawing;
use crate::api::{IntersectionOptions, Method, Options, ellipsoid_intersection, summarise};
use crate::conditions::ConditionKind;
use crate::diagnostic::catalogue::{self, Language, name_of};
use crate::diagnostic::{Diagnostic, Fault, Result};
use crate::estimate::Progress;
use crate::input::{self, Input};
use crate::model::Model;
use crate::network::{Kind, Network};
use crate::plot::Drawing;
use crate::plot::network::{NetworkPlot, Overlay};
use crate::plot::scene::Scene;
use crate::plot::typed::FigureOverlay;
use crate::plot::viewport::Viewport;
use crate::report::handout::{self, Handout};
use crate::report::table::{Style, Table};
use crate::report::{html, moodle, summary, working};

const KEY_TABLES: [&str; 6] =
    ["misclosures", "correlates", "residuals", "control", "coordinates", "unit-error"];
const KEY_TABLES_OF_PARAMETRIC: [&str; 3] = ["a", "corrections", "points"];
const KEY_TABLES_OF_RESULTS: [&str; 2] = ["shared", "functions"];
/// Besides its results.
const KEY_TABLES_OF_MODEL: [&str; 3] = ["model-b-w", "model-normal", "correlates"];

/// Two HTML documents, and the same exercises as Moodle XML.
#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Handouts {
    pub sheets: String,
    pub key: String,
    pub moodle: String,
}

#[derive(Default)]
struct Solved {
    task: String,
    drawing: String,
    /// What the student is given.
    tables: Vec<Table>,
    /// Of a typed model, as markup.
    formulas: Vec<String>,
    conditions: Vec<ConditionResult>,
    answers: Vec<Table>,
}

/// Angles from shared directions that close a loop enter the conditions adjusted at their station, less one.
fn as_solved(model: &Model) -> Network {
    let mut network = model.network.clone();
    for (index, observation) in network.observations.iter_mut().enumerate() {
        match model.rows.binary_search(&index) {
            Ok(row) => observation.value = model.measured[row],
            Err(_) => observation.excluded |= !observation.held,
        }
    }
    network
}

/// B and W of the conditions that have no formula to work from.
fn algebraic_rows(tables: &[Table], conditions: &[ConditionResult], style: Style) -> Option<Table> {
    let mut table = tables.iter().find(|table| table.id == "b")?.clone();
    let rows = table.rows.into_iter().zip(conditions).filter(|(_, own)| own.kind == ConditionKind::Algebraic);
    let misclosure =
        |own: &ConditionResult| style.significant(own.misclosure / style.small_unit(own.angular), 4);
    table.rows = rows.map(|(row, own)| [row, vec![misclosure(own)]].concat()).collect();
    table.columns.push("w".into());
    Some(table)
}

fn of_network(network: &Network, by_hand: &Options) -> Result<Solved> {
    let (language, style) = (by_hand.language, by_hand.style());
    let model = Model::new(network, true)?;
    let run = Run::new(&model, by_hand, &mut |_| {})?;
    let result = summarise(&run, by_hand)?;
    let steps = match by_hand.method {
        Method::Compass => forms(network, by_hand)?,
        _ => working::steps(&run.course(by_hand), &result, style),
    };
    let tables: Vec<Table> = steps.into_iter().flat_map(|step| step.tables).collect();
    let conditions = result.conditions.unwrap_or_default();
    let is_answer = |table: &Table| match by_hand.method {
        Method::Compass => true,
        _ if KEY_TABLES.contains(&table.id) || KEY_TABLES_OF_RESULTS.contains(&table.id) => true,
        method => method == Method::Parametric && KEY_TABLES_OF_PARAMETRIC.contains(&table.id),
    };
    let task = match by_hand.method {
        Method::Conditions => handout::task(network, &conditions, by_hand.tolerance_factor(), style),
        method => style.term(&format!("exercise-{}", name_of(method))),
    };
    let functions: Vec<String> =
        network.functions.iter().map(|own| format!("{} = {}", own.name, own.expression)).collect();
    let functions = match functions.is_empty() || by_hand.method == Method::Compass {
        true => String::new(),
        false => format!(" {}", style.sentence("exercise-functions", [("formulas", functions.join("; "))])),
    };
    let at_stations =
        model.warnings.iter().filter(|warning| matches!(warning.fault(), Fault::AdjustedAsDirections { .. }));
    let notes: String =
        at_stations.map(|warning| format!(" {}", warning.translate(language).message)).collect();
    let given = [
        handout::points(network, style),
        handout::observations(&as_solved(&model), style),
        handout::correlations(&model, style),
    ];
    let starts = tables.iter().find(|table| table.id == "start").cloned();
    Ok(Solved {
        task: [task, functions, notes].concat(),
        drawing: NetworkPlot::new(Scene::new(network, &model.unknowns, &model.start))
            .draw(&beside_code(language), &Overlay::default())
            .to_svg(),
        tables: given.into_iter().chain(starts).chain(algebraic_rows(&tables, &conditions, style)).collect(),
        answers: tables.into_iter().filter(is_answer).collect(),
        formulas: Vec::new(),
        conditions,
    })
}

fn of_model(network: &Network, options: &Options) -> Result<Solved> {
    let (language, angle_unit) = (options.language, options.angle_unit);
    let by_hand = Options { language, angle_unit, ..Options::default() };
    let drawing = match solve_for_drawing(network, &by_hand, &mut |_| {})?.1 {
        Drawing::Model(figure) if figure.bounds().is_some() => figure
            .draw(&beside_code(language), &FigureOverlay { bare: true, ..FigureOverlay::default() })
            .to_svg(),
        _ => String::new(),
    };
    with_least_squares(network, &by_hand, |solved| {
        let (task, sort) = (solved.task(), solved.chart.typed().sort);
        let is_adjusted = !solved.chart.typed().equations.is_empty();
        let key = if is_adjusted {
            format!("exercise-model.{}", name_of(sort))
        } else {
            "exercise-propagation".into()
        };
        let by_conditions = solved
            .working()
            .into_iter()
            .flat_map(|step| step.tables)
            .filter(|table| KEY_TABLES_OF_MODEL.contains(&table.id));
        Solved {
            task: solved.style.term(&key),
            drawing,
            tables: task.tables.into_iter().filter(|table| table.id != "model-counts").collect(),
            formulas: task.mathml,
            conditions: Vec::new(),
            answers: summary::adjustment(solved.result, solved.style)
                .into_iter()
                .chain(by_conditions)
                .collect(),
        }
    })
}

fn beside_code(language: Language) -> Viewport {
    Viewport { width: 560.0, height: 360.0, ..Viewport::for_print(language) }
}

/// There is no drawing, for the contours of Φ would show the answer.
fn on_ellipsoid(network: &Network, style: Style) -> Result<Solved> {
    let found = ellipsoid_intersection(network, &IntersectionOptions::default())?;
    Ok(Solved {
        task: style.term("exercise-intersection"),
        tables: vec![handout::points(network, style), handout::observations(network, style)],
        answers: summary::intersection(&found, style),
        ..Solved::default()
    })
}

/// Each variant is solved from its printed text, so that the key fits what the student is given.
pub fn handouts(
    network: &Network,
    plan: &ExercisePlan,
    options: &Options,
    progress: Progress,
) -> Result<Handouts> {
    let (language, style) = (options.language, options.style());
    let by_hand = plan.by_hand(options);
    let (mut sheets, mut keys, mut questions) = (Vec::new(), Vec::new(), Vec::new());
    for variant in variants(network, plan, options)? {
        let network = input::read(Input::Text(&variant.text))?;
        let solved = if network.is_intersection() {
            on_ellipsoid(&network, style)?
        } else if network.typed.is_some() {
            of_model(&network, options)?
        } else {
            of_network(&*Options::default().prepare(&network)?, &by_hand)?
        };
        // The seed ties a sheet to its key.
        let title = format!("{} ({} {})", network.title, style.term("seed"), plan.seed);
        // A network with nothing to adjust has a sheet, but no conditions to check.
        let blanks = Key::new(&network, &by_hand).map_or_else(|_| Vec::new(), |key| key.blanks());
        let sheet = Handout {
            title: &title,
            paragraphs: [vec![solved.task], handout::conventions(&network, style)].concat(),
            svg: &solved.drawing,
            formulas: &solved.formulas,
            given: &solved.tables,
            is_checked: !blanks.is_empty(),
            conditions: &solved.conditions,
            link: plan.links.get(variant.number - 1).map(String::as_str),
            language,
        };
        sheets.push(sheet.html());
        questions.extend((!blanks.is_empty()).then(|| moodle::question(&sheet, &blanks, style)));

        let note = variant.blunder.map(|blunder| {
            let size = match network.observations[blunder.observation - 1].kind {
                Kind::Quantity => style.significant(blunder.size, 3).text,
                kind => style.small(blunder.size, kind.is_angular()),
            };
            Diagnostic::from(Fault::PlantedBlunder { number: blunder.observation, size }).translate(language)
        });
        keys.push(html::answers(&title, note.as_slice(), &solved.answers));
        progress(variant.number as f64 / plan.count as f64);
    }
    let document = |key: &str, body: Vec<String>| {
        html::document(catalogue::text(key, language), &body.concat(), language)
    };
    let category = format!("{} ({} {})", network.title, style.term("seed"), plan.seed);
    Ok(Handouts {
        sheets: document("exercise-sheets", sheets),
        key: document("answer-key", keys),
        moodle: moodle::quiz(category.trim(), &questions),
    })
}
