//! The compiler for the wasm target: rustup's, or Debian's where rustup cannot fetch the target.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{cargo, cargo_at, run};

pub const TARGET: &str = "wasm32-unknown-unknown";
/// Set to `debian` to build the standard library with Debian's `rustc-web`, as `.ci/run` does.
const TOOLCHAIN_VARIABLE: &str = "KORRELAT_WASM_TOOLCHAIN";

fn uses_debian() -> bool {
    std::env::var(TOOLCHAIN_VARIABLE).is_ok_and(|toolchain| toolchain == "debian")
}

fn rustc() -> &'static str {
    if uses_debian() { "/usr/bin/rustc" } else { "rustc" }
}

/// A folder that `rustc --print` names.
fn printed(what: &str) -> Result<PathBuf> {
    let output = Command::new(rustc()).args(["--print", what, "--target", TARGET]).output()?;
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

pub fn install_target() -> Result<()> {
    let has_target = || printed("target-libdir").is_ok_and(|folder| folder.is_dir());
    if !uses_debian() && !has_target() {
        run(Command::new("rustup").args(["target", "add", TARGET]))?;
        ensure!(has_target(), "the {TARGET} target is missing; .ci/run shows how to build without it");
    }
    Ok(())
}

/// The messages of panics name source files. These flags keep the builder's folders out of those names.
fn path_flags() -> Result<Vec<String>> {
    let in_home = || std::env::home_dir().map(|home| home.join(".cargo"));
    let cargo_home = std::env::var_os("CARGO_HOME").map(PathBuf::from).or_else(in_home).unwrap_or_default();
    let remap = |from: &Path, to: &str| format!("--remap-path-prefix={}={to}", from.display());
    let mut flags = vec![remap(&printed("sysroot")?.join("lib/rustlib/src/rust"), "rust")];
    for registry in std::fs::read_dir(cargo_home.join("registry/src")).into_iter().flatten() {
        flags.push(remap(&registry?.path(), "crates"));
    }
    flags.sort();
    Ok(flags)
}

/// A cargo subcommand on the library for the wasm target.
pub fn cargo_for_wasm(subcommand: &str) -> Result<Command> {
    let mut command = match (uses_debian(), subcommand) {
        (false, _) => cargo(),
        // Cargo looks for `cargo-clippy` in its home first, where rustup's stands.
        (true, "clippy") => cargo_at("/usr/bin/cargo-clippy"),
        (true, _) => cargo_at("/usr/bin/cargo"),
    };
    command.args([subcommand, "--locked", "--lib", "--target", TARGET]);
    command.arg("--config").arg(format!("target.{TARGET}.rustflags={:?}", path_flags()?));
    if uses_debian() {
        command
            .arg("-Zbuild-std=std,panic_abort")
            .env("PATH", format!("/usr/bin:{}", std::env::var("PATH")?))
            .envs([("CARGO", "/usr/bin/cargo"), ("RUSTC", rustc()), ("RUSTC_BOOTSTRAP", "1")])
            .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22")
            .env_remove("LD_LIBRARY_PATH")
            .env_remove("RUSTUP_TOOLCHAIN");
    }
    Ok(command)
}

/// Has clippy compile the workspace's own crates. `cargo clippy` would first check every library again, for minutes.
pub fn linting(mut cargo: Command) -> Command {
    cargo.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver").env("CLIPPY_ARGS", "-Dwarnings");
    cargo
}

/// On the libraries of the release build, where the compiler is rustup's.
pub fn lint_for_wasm(features: &[&str]) -> Result<Command> {
    if uses_debian() {
        let mut command = cargo_for_wasm("clippy")?;
        command.args(features).args(["--", "-D", "warnings"]);
        return Ok(command);
    }
    let mut command = linting(cargo_for_wasm("rustc")?);
    command.args(features).args(["--profile", "wasm", "--crate-type", "rlib", "--", "-Copt-level=0"]);
    Ok(command)
}
