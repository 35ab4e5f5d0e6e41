//! `bindings MODULE FOLDER [--embed]`: wasm-bindgen, at the version that the lock file gives the library.
//!
//! It is no part of `xtask`, so that it can be compiled while the module is.

mod ordering;

use std::path::Path;

use anyhow::{Context, Result, bail};
use base64::prelude::{BASE64_STANDARD, Engine};
use wasm_bindgen_cli_support::Bindgen;

/// As a script, a module can be started within any call, wherever the package runs.
fn write_embedded(folder: &Path, name: &str) -> Result<()> {
    let encoded = BASE64_STANDARD.encode(std::fs::read(folder.join(format!("{name}_bg.wasm")))?);
    Ok(std::fs::write(
        folder.join(format!("{name}_embedded.js")),
        format!("export default \"{encoded}\";\n"),
    )?)
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().collect();
    let (module, folder, embeds) = match &arguments[..] {
        [_, module, folder] => (Path::new(module), Path::new(folder), false),
        [_, module, folder, flag] if flag == "--embed" => (Path::new(module), Path::new(folder), true),
        _ => bail!("usage: bindings MODULE FOLDER [--embed]"),
    };
    Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(!embeds)
        .omit_default_module_path(embeds)
        .generate(folder)?;
    let name = module.file_stem().context("the module has no name")?.to_string_lossy();
    let written = folder.join(format!("{name}_bg.wasm"));
    std::fs::write(&written, ordering::by_name(&std::fs::read(&written)?)?)?;
    if embeds { write_embedded(folder, &name) } else { Ok(()) }
}
