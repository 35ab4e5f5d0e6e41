//! The native side of the benchmark: times one network, and writes its matrices for the baselines.

use std::error::Error;
use std::io::Write;
use std::time::Instant;

use korrelat::estimate::parametric::Parametric;
use korrelat::model::{Linearised, Model};
use korrelat::{Input, Options};

const USAGE: &str = "usage: measure NETWORK REPEATS MATRIX | measure --equations NETWORK MATRIX";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.as_slice() {
        [flag, network, matrix] if flag == "--equations" => {
            write_equations(&std::fs::read_to_string(network)?, matrix)
        }
        [network, repeats, matrix] => {
            let text = std::fs::read_to_string(network)?;
            println!("{}", least_seconds(&text, repeats.parse()?)?);
            write_normal_matrix(&text, matrix)
        }
        _ => Err(USAGE.into()),
    }
}

fn least_seconds(text: &str, repeats: usize) -> Result<f64, Box<dyn Error>> {
    let mut least = f64::INFINITY;
    for _ in 0..repeats {
        let start = Instant::now();
        std::hint::black_box(serde_json::to_string(&korrelat::adjust(
            &korrelat::read(Input::Text(text))?,
            &Options::default(),
        )?)?);
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least)
}

fn write_normal_matrix(text: &str, path: &str) -> Result<(), Box<dyn Error>> {
    let network = korrelat::read(Input::Text(text))?;
    let model = Model::new(&network, true)?;
    let mut normal = model.normal_equations();
    normal.assemble(&model.linearise(&model.start).jacobian, &model.weight);
    write_entries(normal.entries(), path)
}

/// [A | l] in units of σ, at the least-squares solution.
fn write_equations(text: &str, path: &str) -> Result<(), Box<dyn Error>> {
    let network = korrelat::read(Input::Text(text))?;
    let model = Model::new(&network, true)?;
    let solution = Parametric::new(&model).least_squares(&mut |_| {})?;
    let Linearised { jacobian, misfits } = model.linearise(&solution.state);
    let entries = misfits.iter().enumerate().flat_map(|(row, &misfit)| {
        jacobian.row(row).chain([(jacobian.width, misfit)]).map(move |(column, value)| (row, column, value))
    });
    write_entries(entries, path)
}

/// Row, column and value, each as a little-endian double.
fn write_entries(
    entries: impl IntoIterator<Item = (usize, usize, f64)>,
    path: &str,
) -> Result<(), Box<dyn Error>> {
    let mut file = std::io::BufWriter::new(std::fs::File::create(path)?);
    for (row, column, value) in entries {
        file.write_all([row as f64, column as f64, value].map(f64::to_le_bytes).as_flattened())?;
    }
    Ok(file.flush()?)
}
