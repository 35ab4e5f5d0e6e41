//! A network or its results as a file.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::forms::forms;
use super::intersection::Start;
use super::run::with_run;
use super::view::solve_for_drawing;
use super::{
    CoordinateKind, Intersection, IntersectionOptions, Method, Options, adjust, ellipsoid_intersection,
    summarise,
};
use crate::diagnostic::catalogue::Language;
use crate::diagnostic::{Fault, Message, Result, translate_all};
use crate::ellipsoid::search::SearchMethod;
use crate::input::object::Written;
use crate::limits;
use crate::model::Model;
use crate::network::units::DEGREE;
use crate::network::{Axes, Network};
use crate::plot::sketch::Sketch;
use crate::plot::terrain::Terrain;
use crate::report::paper::Paper;
use crate::report::table::{Style, Table};
use crate::report::working::{self, Step};
use crate::report::{csv, dxf, gama, geojson, html, latex, network_text, office, points, summary};

/// The ellipsoids of datums that stand within a metre or two of it.
const NEAR_WGS_84: [&str; 4] = ["WGS 84", "GRS 80", "PZ-90.11", "GSK-2011"];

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
    /// The forms and the working for Word, with native equations.
    Docx,
    /// Every table, for Excel.
    Xlsx,
    /// The points alone: a name, north, east and the height.
    NorthEast,
    EastNorth,
    /// Points, lines and ellipses, for a drawing program.
    Dxf,
    /// Points and lines for a map, where the Earth is known.
    Geojson,
}

#[derive(Clone, Debug, Default, Serialize, Tsify)]
pub struct Exported {
    /// Empty for a format that is no text.
    pub content: String,
    /// Of such a format.
    #[serde(skip)]
    pub bytes: Option<Vec<u8>>,
    pub warnings: Vec<Message>,
}

/// The solution step by step, as a student hands it in.
pub fn working(network: &Network, options: &Options) -> Result<Vec<Step>> {
    if network.is_intersection() {
        return Ok(working::intersection::steps(network, &by_gauss(network)?, options.style()));
    }
    Model::check_size(&*options.prepare(network)?, limits::STUDY_OBSERVATIONS)?;
    if let Some(typed) = &network.typed {
        return super::typed::working(network, typed, options);
    }
    let mut steps = with_run(network, options, &mut |_| {}, |run| {
        Ok(working::steps(&run.course(options), &summarise(run, options)?, options.style()))
    })?;
    if options.method == Method::Compass {
        steps.splice(1..1, forms(network, options)?);
    }
    Ok(steps)
}

/// The forms stand between the data and the rest of the working, less those that it has already.
fn forms_and_working(network: &Network, options: &Options) -> Result<Vec<Step>> {
    let mut steps = working(network, options)?;
    if network.typed.is_some() {
        return Ok(steps);
    }
    let is_said = |form: &Step| {
        let shows_misclosures =
            |step: &Step| step.tables.first().is_some_and(|table| table.id == "misclosures");
        steps.iter().any(|step| step.id == form.id || (shows_misclosures(step) && shows_misclosures(form)))
    };
    let forms: Vec<Step> = forms(network, options)?.into_iter().filter(|form| !is_said(form)).collect();
    steps.splice(1..1, forms);
    Ok(steps)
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
        ExportFormat::Text => (network_text::write(&*options.changed(network)?), Vec::new()),
        ExportFormat::Gama => gama::write(&*options.changed(network)?)?,
        ExportFormat::Json if network.is_intersection() => {
            (json(&intersection(network, options)?), Vec::new())
        }
        ExportFormat::Json => (json(&adjust(network, options)?), Vec::new()),
        ExportFormat::NorthEast | ExportFormat::EastNorth | ExportFormat::Dxf | ExportFormat::Geojson => {
            return for_next_program(network, format, options);
        }
        _ => return results(network, format, &options.with_weight_constant()),
    };
    Ok(Exported { content, bytes: None, warnings: translate_all(&warnings, options.language) })
}

/// Such a file has no place for the warnings of its adjustment, so they come beside it.
fn for_next_program(network: &Network, format: ExportFormat, options: &Options) -> Result<Exported> {
    network.check_has_points("format")?;
    let (is_map, is_located) = (format == ExportFormat::Geojson, network.system().is_located());
    let coordinates =
        is_located.then_some(if is_map { CoordinateKind::Geographic } else { CoordinateKind::Grid });
    let (result, network) =
        (adjust(network, &Options { coordinates, ..options.clone() })?, options.changed(network)?);
    let axes = result.earth.as_ref().and_then(|earth| Axes::parse(&earth.axes)).unwrap_or(network.axes);
    let content = match format {
        ExportFormat::Geojson => geojson::write(&network, &result)?,
        ExportFormat::Dxf => dxf::write(&network, &result, axes, options.language)?,
        _ => points::list(&result, axes, format == ExportFormat::EastNorth),
    };
    let zone = result.earth.and_then(|earth| earth.projection).filter(|_| !network.system().has_grid());
    let other_datum =
        network.ellipsoid.as_ref().filter(|own| is_map && !NEAR_WGS_84.contains(&own.name.as_str()));
    let notes = [
        zone.map(|projection| Fault::WrittenInZone { projection }.into()),
        other_datum.map(|own| Fault::GeojsonDatum { name: own.name.clone() }.into()),
    ];
    let notes = translate_all(&notes.into_iter().flatten().collect::<Vec<_>>(), options.language);
    Ok(Exported { content, bytes: None, warnings: [notes, result.warnings].concat() })
}

fn json(result: &impl Serialize) -> String {
    serde_json::to_string(result).unwrap_or_default()
}

fn intersection(network: &Network, options: &Options) -> Result<Intersection> {
    let (scale, language) = (options.scale, options.language);
    ellipsoid_intersection(
        network,
        &IntersectionOptions { scale, language, ..IntersectionOptions::default() },
    )
}

/// What every export of results is made from.
struct Solved {
    tables: Vec<Table>,
    notes: Vec<Message>,
    draw: Box<dyn FnOnce() -> Sketch>,
}

impl Solved {
    fn new(network: &Network, format: ExportFormat, options: &Options) -> Result<Self> {
        let (language, unit) = (options.language, options.angle_unit);
        let csv_marks = match format {
            ExportFormat::Csv => Some(Language::En),
            ExportFormat::CsvSemicolon => Some(Language::Ru),
            _ => None,
        };
        let style = Style { marks: csv_marks.unwrap_or(language), ..options.style() };
        let mut solved = if network.is_intersection() {
            let (result, terrain) = (intersection(network, options)?, Terrain::new(network.clone())?);
            let draw = Box::new(move || terrain.for_print(language, unit));
            Self { tables: summary::intersection(&result, style), notes: result.warnings, draw }
        } else {
            let (result, drawing) = solve_for_drawing(network, options, &mut |_| {})?;
            let mut tables = summary::adjustment(&result, style);
            if csv_marks.is_some() || format == ExportFormat::Xlsx {
                summary::add_numeric_values(&mut tables, &result, style);
            }
            Self { tables, notes: result.warnings, draw: Box::new(move || drawing.for_print(language)) }
        };
        if csv_marks.is_some() && network.typed.is_none() {
            summary::as_released(&mut solved.tables, style);
        }
        Ok(solved)
    }
}

fn results(network: &Network, format: ExportFormat, options: &Options) -> Result<Exported> {
    let Solved { tables, notes, draw } = Solved::new(network, format, options)?;
    let as_text = |content: String| Exported { content, ..Exported::default() };
    let (steps, left_out) = match format {
        ExportFormat::Svg => return Ok(as_text(draw().to_svg())),
        ExportFormat::Csv | ExportFormat::CsvSemicolon => {
            let tables = if options.spreadsheet_names { csv::with_names_guarded(tables) } else { tables };
            return Ok(as_text(csv::write(&tables, format == ExportFormat::CsvSemicolon)));
        }
        ExportFormat::Latex => (forms_and_working(network, options)?, Vec::new()),
        // A large network still gets its results, without the working.
        _ => match forms_and_working(network, options) {
            Ok(steps) => (steps, Vec::new()),
            Err(failure) => (Vec::new(), translate_all(failure.faults(), options.language)),
        },
    };
    let mut paper = Paper::new(&network.title, options.language);
    paper.add_notes(&notes);
    if format == ExportFormat::Xlsx {
        paper.add_tables(tables.into_iter().chain(steps.into_iter().flat_map(|step| step.tables)).collect());
    } else if format == ExportFormat::Report {
        paper.add_tables(tables);
        paper.add_steps(&steps);
    } else {
        // The working of a network ends with its results.
        paper.add_steps(&steps);
        paper.add_tables(if steps.is_empty() || network.is_intersection() { tables } else { Vec::new() });
    }
    let as_bytes = |bytes: Vec<u8>| Exported { bytes: Some(bytes), ..Exported::default() };
    let exported = match format {
        ExportFormat::Docx => {
            as_bytes(office::document(&Paper { picture: Some(draw().to_picture()), ..paper })?)
        }
        ExportFormat::Xlsx => as_bytes(office::workbook(&paper)?),
        ExportFormat::Latex => as_text(latex::document(&paper)),
        _ => as_text(html::report(&paper, &draw().to_svg())),
    };
    Ok(Exported { warnings: left_out, ..exported })
}
