//! `cargo xtask serve | build | test | bench`. Given Rust and Node, each installs what else it needs.

mod package;
mod shell;
mod toolchain;

use std::path::Path;

use anyhow::{Context, Result, bail};

use package::Profile;
use shell::{both, cargo, node_tool, run};

fn build(profile: Profile) -> Result<()> {
    both(shell::install_node_packages, || package::build(profile))?;
    run(node_tool("vite/bin/vite.js").args(["build", "www"]))
}

/// `--release` serves the page as it is published. Other arguments go to Vite.
fn serve(arguments: impl Iterator<Item = String>) -> Result<()> {
    let (own, for_vite): (Vec<String>, Vec<String>) = arguments.partition(|argument| argument == "--release");
    build(if own.is_empty() { Profile::Quick } else { Profile::Release })?;
    run(node_tool("vite/bin/vite.js").args(["preview", "www"]).args(for_vite))
}

/// The crate itself is linted as it is compiled for its tests.
fn lint_rust() -> Result<()> {
    run(cargo().args(["fmt", "--all", "--check"]))?;
    let others = ["--workspace", "--exclude", "korrelat", "--all-targets"];
    run(cargo().args(["clippy", "--locked"]).args(others).args(["--", "-D", "warnings"]))
}

fn lint_modules() -> Result<()> {
    run(&mut toolchain::lint_for_wasm(&[])?)?;
    run(&mut toolchain::lint_for_wasm(&["--features", "files-module"])?)
}

fn check_shell() -> Result<()> {
    run(node_tool("eslint/bin/eslint.js").args([".", "--max-warnings", "0"]))?;
    run(node_tool("prettier/bin/prettier.cjs").args(["--check", "."]))?;
    run(node_tool("typescript/bin/tsc").args(["--project", "www"]))
}

fn node_tests(folder: &str) -> Result<()> {
    run(shell::node()
        .args(["--test", "--test-reporter=spec", "--test-concurrency=1"])
        .args(shell::tests_in(folder)?))
}

/// The comparison with GNU Gama is ignored unless its networks are at hand, or are said to be.
fn rust_tests() -> Result<()> {
    let has_networks =
        std::env::var_os("KORRELAT_GAMA_NETWORKS").is_some() || Path::new("../shared/gama-networks").exists();
    run(toolchain::linting(cargo())
        .args(["test", "--locked", "--"])
        .args(has_networks.then_some("--include-ignored")))
}

/// In two lanes, because linking the modules and driving the browser each keep only one core busy.
fn test() -> Result<()> {
    toolchain::install_target()?;
    let (tell_built, built) = std::sync::mpsc::channel();
    let of_crate = move || {
        rust_tests()?;
        lint_rust()?;
        built.recv().context("the package was not built")?;
        lint_modules()?;
        node_tests("tests/package")?;
        check_shell()
    };
    let of_page = move || {
        build(Profile::Release)?;
        // The other lane is gone only if it has failed, and then it says so itself.
        let _ = tell_built.send(());
        node_tests("tests/browser")
    };
    both(of_crate, of_page)
}

fn main() -> Result<()> {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
    let mut arguments = std::env::args().skip(1);
    match arguments.next().as_deref() {
        Some("build") => build(Profile::Release),
        Some("test") => test(),
        Some("serve") => serve(arguments),
        Some("bench") => {
            build(Profile::Release)?;
            run(cargo().args([
                "build",
                "--locked",
                "--release",
                "--bin",
                "korrelat",
                "--example",
                "measure",
            ]))?;
            run(shell::node().arg("bench/run.js").args(arguments))
        }
        _ => bail!("usage: cargo xtask serve [--release] | build | test | bench"),
    }
}
