//! A network or its results as a file.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::intersection::Start;
use super::run::with_run;
use super::view::solve_and_draw;
use super::{Intersection, IntersectionOptions, Options, ellipsoid_intersection, summarise};
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Diagnostic, Message, Result, translate_all};
use crate::ellipsoid::search::SearchMethod;
use crate::input::object::Written;
use crate::limits;
use crate::model::Model;
use crate::network::Network;
use crate::network::units::DEGREE;
use crate::plot::scene::Scene;
use crate::plot::{self, terrain::Terrain};
use crate::report::table::{Style, Table};
use crate::report::working::{self, Step};
use crate::report::{csv, gama, html, latex, network_text, summary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum ExportFormat {
    /// Network text.
    Text,
    Gama,
    Report,
    /// Commas between cells and a decimal point.
    Csv,
    /// Semicolons and a decimal comma, as Excel expects in Russia and most of Europe.
    CsvSemicolon,
    Json,
    Svg,
    Latex,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Exported {
    pub content: String,
    pub warnings: Vec<Message>,
}

/// The solution step by step, as a student hands it in.
pub fn working(network: &Network, options: &Options) -> Result<Vec<Step>> {
    if network.ellipsoid.is_some() {
        return Ok(working::intersection::steps(network, &by_gauss(network)?, options.style()));
    }
    Model::check_size(&*options.prepare(network)?, limits::STUDY_OBSERVATIONS)?;
    with_run(network, options, &mut |_| {}, |run| {
        Ok(working::steps(&run.course(), &summarise(run, options)?, options.style()))
    })
}

/// Gauss's way to the point that the default search finds. From a poor start the two may end in different minima.
fn by_gauss(network: &Network) -> Result<Intersection> {
    let found = ellipsoid_intersection(network, &IntersectionOptions::default())?;
    let gauss = |start: Option<Start>| {
        ellipsoid_intersection(
            network,
            &IntersectionOptions { method: SearchMethod::Gauss, start, ..IntersectionOptions::default() },
        )
    };
    let own = gauss(None)?;
    if (own.latitude - found.latitude).hypot(own.longitude - found.longitude) * DEGREE < 0.01 {
        return Ok(own);
    }
    let [latitude, longitude] = [found.latitude, found.longitude]
        .map(|degrees| Written::Number((10.0 * degrees * DEGREE).round() / (10.0 * DEGREE)));
    gauss(Some(Start::Pair(latitude, longitude)))
}

pub fn export(network: &Network, format: ExportFormat, options: &Options) -> Result<Exported> {
    let (content, warnings) = match format {
        ExportFormat::Text => (network_text::write(&*options.prepare(network)?), Vec::new()),
        ExportFormat::Gama => gama::write(&*options.prepare(network)?)?,
        _ => results(network, format, options)?,
    };
    Ok(Exported { content, warnings: translate_all(&warnings, options.language) })
}

enum Drawing {
    Network(Scene),
    Terrain(Box<Terrain>),
}

fn results(network: &Network, format: ExportFormat, options: &Options) -> Result<(String, Vec<Diagnostic>)> {
    let language = options.language;
    let marks = match format {
        ExportFormat::Csv => Language::En,
        ExportFormat::CsvSemicolon => Language::Ru,
        _ => language,
    };
    let style = Style { marks, ..options.style() };
    let json = |value: serde_json::Result<String>| Ok((value.unwrap_or_default(), Vec::new()));
    let (tables, notes, drawing): (Vec<Table>, _, _) = if network.ellipsoid.is_some() {
        let search = IntersectionOptions { scale: options.scale, language, ..IntersectionOptions::default() };
        let result = ellipsoid_intersection(network, &search)?;
        if format == ExportFormat::Json {
            return json(serde_json::to_string(&result));
        }
        (
            summary::intersection(&result, style),
            result.warnings,
            Drawing::Terrain(Box::new(Terrain::new(network.clone())?)),
        )
    } else {
        let (result, scene) = solve_and_draw(network, options, &mut |_| {})?;
        if format == ExportFormat::Json {
            return json(serde_json::to_string(&result));
        }
        let mut tables = summary::adjustment(&result, style);
        if matches!(format, ExportFormat::Csv | ExportFormat::CsvSemicolon) {
            summary::add_numeric_values(&mut tables, &result, style);
            summary::put_expected_last(&mut tables, style);
        }
        (tables, result.warnings, Drawing::Network(scene))
    };
    let svg = || match &drawing {
        Drawing::Network(scene) => plot::network_svg(scene, language),
        Drawing::Terrain(terrain) => terrain.svg(language, options.angle_unit),
    };
    let steps = || working(network, options);
    Ok(match format {
        ExportFormat::Svg => (svg(), Vec::new()),
        ExportFormat::Latex => (
            latex::document(
                &network.title,
                &steps()?,
                if network.ellipsoid.is_some() { &tables } else { &[] },
                language,
            ),
            Vec::new(),
        ),
        ExportFormat::Report => {
            // A large network still gets its report, without the working.
            let (steps, left_out) = steps()
                .map_or_else(|failure| (Vec::new(), failure.faults().to_vec()), |steps| (steps, Vec::new()));
            (html::report(&network.title, &svg(), &notes, &tables, &steps, language), left_out)
        }
        _ => {
            let tables = if options.spreadsheet_names { csv::with_names_guarded(tables) } else { tables };
            (csv::write(&tables, format == ExportFormat::CsvSemicolon), Vec::new())
        }
    })
}
