//! Builds `pkg/`, the npm package.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Result;

use crate::shell::{both, cargo, run};
use crate::toolchain::{self, TARGET};

/// The profiles of `Cargo.toml` that the module is built with.
#[derive(Clone, Copy)]
pub enum Profile {
    /// Soon built, but large and several times slower.
    Quick,
    Release,
}

impl Profile {
    fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Release => "wasm",
        }
    }
}

/// One of the two modules that the crate is built as.
struct Module {
    name: &'static str,
    cargo_flags: &'static [&'static str],
    bindings_flags: &'static [&'static str],
}

const MODULES: [Module; 2] = [
    Module { name: "korrelat", cargo_flags: &[], bindings_flags: &[] },
    Module {
        name: "korrelat_files",
        cargo_flags: &["--features", "files-module"],
        bindings_flags: &["--embed"],
    },
];

const SOURCES: [&str; 6] = ["src", "locales", "fonts", "Cargo.toml", "Cargo.lock", ".cargo"];

fn target_folder() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or(PathBuf::from("target"), PathBuf::from)
}

fn last_change(path: &Path) -> Option<SystemTime> {
    let inside = std::fs::read_dir(path).into_iter().flatten().flatten();
    let own = path.metadata().and_then(|data| data.modified()).ok();
    inside.map(|entry| last_change(&entry.path())).chain([own]).max()?
}

impl Module {
    fn kept(&self, profile: Profile) -> PathBuf {
        target_folder()
            .join(TARGET)
            .join(profile.name())
            .join("modules")
            .join(self.name)
            .with_extension("wasm")
    }

    /// Cargo has one place for both modules, and would build each anew after the other. So each is kept apart.
    fn compile(&self, profile: Profile) -> Result<()> {
        let (kept, started) = (self.kept(profile), SystemTime::now());
        if SOURCES.iter().all(|source| last_change(Path::new(source)) < last_change(&kept)) {
            return Ok(());
        }
        let flags = ["--profile", profile.name(), "--crate-type", "cdylib"];
        run(toolchain::cargo_for_wasm("rustc")?.args(flags).args(self.cargo_flags))?;
        let built = target_folder().join(TARGET).join(profile.name());
        std::fs::create_dir_all(built.join("modules"))?;
        std::fs::copy(built.join("korrelat.wasm"), &kept)?;
        // A source that changed during the build is then newer than the module.
        Ok(std::fs::File::options().write(true).open(kept)?.set_modified(started)?)
    }
}

pub fn build(profile: Profile) -> Result<()> {
    toolchain::install_target()?;
    both(
        || run(cargo().args(["build", "--locked", "--quiet", "--package", "bindings"])),
        || MODULES.iter().try_for_each(|module| module.compile(profile)),
    )?;
    for module in &MODULES {
        let mut bindings = std::process::Command::new(target_folder().join("debug/bindings"));
        run(bindings.arg(module.kept(profile)).arg("pkg").args(module.bindings_flags))?;
    }
    for (from, to) in [
        ("pkg-config/package.json", "pkg/package.json"),
        ("pkg-config/files.js", "pkg/files.js"),
        ("pkg-config/files.d.ts", "pkg/files.d.ts"),
        ("docs/api.md", "pkg/README.md"),
        ("LICENSE", "pkg/LICENSE"),
        ("fonts/OFL.txt", "pkg/FONT-LICENSE"),
    ] {
        std::fs::copy(from, to)?;
    }
    Ok(())
}
