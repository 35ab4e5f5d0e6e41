//! The command line: flags become the same options that the wasm module takes.

use std::io::{Read, Write};
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command};
use korrelat::api::export::export;
use korrelat::diagnostic::json::{self, Subject};
use korrelat::diagnostic::{Diagnostic, Fault, Message, Result, translate_all};
use korrelat::input::table::{PasteChoices, paste_input};
use korrelat::report::table::Table;
use korrelat::report::{markup, plain, summary};
use korrelat::study::{generate, simulation, sweep};
use korrelat::{Input, IntersectionOptions, Language, Network, Options};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// A flag's name, its value's name (none for a switch), and its help.
type Flag = (&'static str, &'static str, &'static str);

const WORDING: &[Flag] = &[
    ("scale", "SCALE", "a-posteriori or a-priori"),
    ("language", "LANGUAGE", "en or ru"),
    ("angle-unit", "UNIT", "dms, degrees or gons, in printed tables"),
];
const ADJUST: &[Flag] = &[
    ("n", "N[,N…]", "The exponent, from 1 to 4, or one for each observation"),
    ("loss", "LOSS", "lp, huber, tukey or danish"),
    ("tuning", "C", "The constant of the last three, in units of σ"),
    ("method", "METHOD", "parametric, conditions, recurrent or compass"),
    ("conditions", "WAY", "classical, yurshansky, gerasimenko, monin, pseudo-inverse or residual-matrix"),
    ("own-conditions", "EQUATION[;…]", "Conditions of your own, such as v1+v2+v7+v8"),
    ("recurrent-form", "FORM", "parametric or correlate"),
    ("two-group", "", "Solve the conditions in two groups"),
    ("first-group", "COUNT", "Conditions in the first of two groups"),
    ("correlation", "MODE", "none or shared-directions"),
    ("form", "FORM", "signed or published"),
    ("solver", "SOLVER", "auto, newton-analytic or newton-numerical"),
    ("delta", "METRES", "The numerical Newton iteration's step, or auto"),
    ("multi-criteria", "CRITERION", "max-m, sum-m2 or max-m-mu"),
    ("most-exponent", "N", "Of the multi-criteria search, 3 by default"),
    ("lp-weights", "WEIGHTS", "plain, (1/σ)ⁿ, or normalised, (c/σ)ⁿ"),
    ("lp-accuracy", "FORM", "parametric or correlate"),
    ("line-weights", "SIZE", "Weigh lines of levelling by length or by set-ups"),
    ("weight-constant", "C", "Of the weights c/L and c/n"),
    ("gauss-scheme", "", "In the working, solve the normal equations by Gauss's scheme"),
    ("allowed-corrections", "", "In the working, judge the corrections to the coordinates"),
    ("numerical-f", "", "In the working, find F by readjusting, and A from it"),
    ("confidence", "LEVEL", "Of tests and ellipses, 0.95 by default"),
    ("tolerance-factor", "T", "Of allowed misclosures and residuals, 2.5 by default"),
    ("exclude", "I[,I…]", "Numbers of observations to leave out"),
    ("blunder", "I,SIZE", "Add an error, in arcseconds or metres, to observation I"),
    ("design", "", "Use geometry and precisions only"),
    ("by-component", "", "Adjust GNSS baselines as three levelling networks too"),
    ("iterate-variances", "", "Iterate the variance components to convergence"),
    ("relative-ellipses", "BOOL", "true or false; by default, up to 1,000 points"),
    ("coordinates", "KIND", "On the Earth: geographic, geocentric or grid"),
    ("projection", "GRID", "The grid to give the points in, such as \"utm 35N\""),
    ("spreadsheet-names", "", "In CSV, put an apostrophe before names such as 1-2 and 007"),
];
const INTERSECT: &[Flag] = &[
    ("method", "METHOD", "relaxation, blind-search, gradient, gauss or newton"),
    ("start", "B,L", "Latitude and longitude to start from"),
    ("step", "ANGLE", "Degrees, or an angle such as 10\""),
    ("tolerance", "ANGLE", "Degrees, or an angle such as 0.001\""),
    ("nodes", "COUNT", "Nodes along a side of the blind search's grid"),
    ("refine", "", "Refine the blind search round its best node"),
    ("max-evaluations", "COUNT", "Stop after so many evaluations"),
];
const CONVERT: &[Flag] = &[("pointings", "WAY", "kept, or meaned by faces (the default) or by rounds")];
const SWEEP: &[Flag] =
    &[("from", "N", "1 by default"), ("to", "N", "3 by default"), ("step", "N", "0.1 by default")];
const SIMULATE: &[Flag] = &[
    ("trials", "COUNT", "1000 by default"),
    ("seed", "SEED", "1 by default"),
    ("errors", "LAW", "normal, laplace, uniform or blunders"),
    ("methods", "N[,N…]", "The exponents to compare"),
];
const GENERATE: &[Flag] = &[
    (
        "family",
        "FAMILY",
        "chain, central, ring, polygon, intersection, forward, resection, combined, hexagon, traverse, trilateration, grid, levelling, gnss or spatial",
    ),
    ("size", "COUNT", "Triangles, points or sides, by family"),
    ("shape", "RATIO", "Width over length"),
    ("control", "0-2", "How much control beyond the least"),
    ("sigma", "SECONDS", "The precision of an angle"),
    ("measured", "WHAT", "angles, sides or both, in a figure that has angles"),
    ("directions", "", "Direction sets in place of angles"),
    ("bare", "", "No starting coordinates"),
    ("seed", "SEED", "1 by default"),
];

fn command() -> Command {
    let flag = |&(name, value, help): &Flag| match value {
        "" => Arg::new(name).long(name).help(help).action(ArgAction::SetTrue),
        _ => Arg::new(name).long(name).help(help).value_name(value).allow_hyphen_values(true),
    };
    let with_file = |name: &'static str, about: &'static str, groups: &[&[Flag]]| {
        let file = Arg::new("FILE")
            .required(true)
            .help("Network text, gama-local XML, a sheet or an instrument's file; - is standard input");
        Command::new(name)
            .about(about)
            .arg(file.value_parser(clap::value_parser!(std::path::PathBuf)))
            .args(groups.concat().iter().chain(WORDING).map(flag))
    };
    let json = [("json", "", "Print the whole result as JSON")];
    let format = flag(&(
        "to",
        "FORMAT",
        "text, gama, report, csv, csv-semicolon, json, svg, latex, docx, xlsx, north-east, east-north, dxf or geojson",
    ))
    .required(true);
    Command::new("korrelat")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .arg_required_else_help(true)
        .subcommands([
            with_file("adjust", "Adjust a network", &[&json, ADJUST]),
            with_file("intersect", "Find a point on an ellipsoid from distances", &[&json, INTERSECT]),
            with_file("export", "Print the network or its results in another format", &[ADJUST]).arg(format),
            with_file("sweep", "Adjust at every n of a range, and print JSON", &[SWEEP, ADJUST]),
            with_file("simulate", "Compare true and reported errors, and print JSON", &[SIMULATE, ADJUST]),
            with_file("convert", "Print a sheet or an instrument's file as network text", &[CONVERT]),
            Command::new("generate").about("Print a generated network").args(GENERATE.iter().map(flag)),
        ])
}

fn value_of(name: &str, text: &str) -> Value {
    let scalar = |text: &str| {
        serde_json::from_str(text)
            .or_else(|_| text.parse::<f64>().map(Value::from))
            .ok()
            .filter(|value| !value.is_null())
    };
    let list: Vec<Value> =
        text.split(',').map(|part| scalar(part.trim()).unwrap_or_else(|| part.into())).collect();
    match (name, list.as_slice()) {
        ("blunder", [observation, size]) => json!({ "observation": observation, "size": size }),
        ("own-conditions", _) => text.split(';').collect(),
        ("methods", _) => list.iter().map(|n| json!({ "n": n })).collect(),
        (_, [only]) if name != "exclude" => only.clone(),
        _ => list.into(),
    }
}

fn options<T: DeserializeOwned>(matches: &ArgMatches, groups: &[&[Flag]]) -> Result<T> {
    let mut object = Map::new();
    for (name, value_name, _) in groups.concat() {
        let value = match value_name {
            "" => matches.get_flag(name).then_some(Value::Bool(true)),
            _ => matches.get_one::<String>(name).map(|text| value_of(name, text)),
        };
        let mut words = name.split('-');
        let key = words
            .next()
            .into_iter()
            .map(String::from)
            .chain(words.map(|word| word[..1].to_uppercase() + &word[1..]));
        object.extend(value.map(|value| (key.collect(), value)));
    }
    json::typed(&Value::Object(object), Subject::Options)
}

fn read_bytes(matches: &ArgMatches) -> Result<Vec<u8>> {
    let path = matches.get_one::<std::path::PathBuf>("FILE").cloned().unwrap_or_default();
    let unreadable = |error: std::io::Error| {
        Diagnostic::from(Fault::UnreadableFile { name: path.display().to_string(), cause: error.to_string() })
    };
    let source: Box<dyn Read> = if path.as_os_str() == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(&path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(korrelat::limits::INPUT_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn read_file(matches: &ArgMatches) -> Result<Network> {
    korrelat::read(Input::Bytes(&read_bytes(matches)?))
}

fn converted(matches: &ArgMatches, language: Language) -> Result<String> {
    let (bytes, choices) = (read_bytes(matches)?, options::<PasteChoices>(matches, &[CONVERT])?);
    let read = paste_input("", Input::Bytes(&bytes), &PasteChoices { language, as_new: true, ..choices })?;
    say(&read.warnings);
    // What the page would ask about is settled, or refused, as it is for an adjustment.
    read.text
        .map_or_else(|| Ok(korrelat::report::network_text::write(&korrelat::read(Input::Bytes(&bytes))?)), Ok)
}

fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

fn say(messages: &[Message]) {
    messages.iter().for_each(|message| {
        eprintln!("{}", message.message.chars().map(markup::printable).collect::<String>())
    });
}

fn present(
    matches: &ArgMatches,
    result: &impl serde::Serialize,
    warnings: &[Message],
    tables: impl FnOnce() -> Vec<Table>,
) -> String {
    if matches.get_flag("json") {
        return to_json(result);
    }
    say(warnings);
    plain::write(&tables())
}

fn exported(matches: &ArgMatches) -> Result<Vec<u8>> {
    let chosen: Options = options(matches, &[ADJUST, WORDING])?;
    let format = json::typed(&json!(matches.get_one::<String>("to")), Subject::Options)?;
    let exported = export(&read_file(matches)?, format, &chosen)?;
    say(&exported.warnings);
    Ok(exported.bytes.unwrap_or(exported.content.into_bytes()))
}

fn printed(name: &str, matches: &ArgMatches) -> Result<String> {
    if name == "generate" {
        return Ok(korrelat::report::network_text::write(
            &generate::generate(&options(matches, &[GENERATE])?)?.0,
        ));
    }
    let style = options::<korrelat::Options>(matches, &[WORDING])?.style();
    if name == "convert" {
        return converted(matches, style.language);
    }
    if name == "intersect" {
        let search: IntersectionOptions = options(matches, &[INTERSECT, WORDING])?;
        let result = korrelat::ellipsoid_intersection(&read_file(matches)?, &search)?;
        return Ok(present(matches, &result, &result.warnings, || summary::intersection(&result, style)));
    }
    let chosen: Options = options(matches, &[ADJUST, WORDING])?;
    let network = read_file(matches)?;
    Ok(match name {
        "sweep" => to_json(&sweep::sweep(&network, &options(matches, &[SWEEP])?, &chosen, &mut |_| {})?),
        "simulate" => {
            to_json(&simulation::simulate(&network, &options(matches, &[SIMULATE])?, &chosen, &mut |_| {})?)
        }
        _ => {
            let result = korrelat::adjust(&network, &chosen)?;
            present(matches, &result, &result.warnings, || summary::adjustment(&result, style))
        }
    })
}

fn main() -> ExitCode {
    let all = command().get_matches();
    let Some((name, matches)) = all.subcommand() else { return ExitCode::FAILURE };
    let output =
        if name == "export" { exported(matches) } else { printed(name, matches).map(String::into_bytes) };
    match output.map(|output| std::io::stdout().write_all(&output)) {
        Ok(Err(error)) if error.kind() != std::io::ErrorKind::BrokenPipe => eprintln!("{error}"),
        // A reader that stops early, such as `head`, is no fault.
        Ok(_) => return ExitCode::SUCCESS,
        Err(failure) => {
            let russian = matches
                .try_get_one::<String>("language")
                .ok()
                .flatten()
                .is_some_and(|language| language == "ru");
            say(&translate_all(failure.faults(), if russian { Language::Ru } else { Language::En }));
        }
    }
    ExitCode::FAILURE
}
