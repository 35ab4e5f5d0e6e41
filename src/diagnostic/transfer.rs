//! A diagnostic as data, for its way between the two wasm modules.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Diagnostic, Fault};

#[derive(Serialize, Deserialize)]
struct Transferred {
    code: String,
    args: BTreeMap<String, String>,
    line: Option<usize>,
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Transferred { code: self.code.to_owned(), args: self.args.clone(), line: self.line }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Diagnostic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Transferred { code, args, line } = Transferred::deserialize(deserializer)?;
        let text_of = |name: &str| args.get(&name.replace('_', "-")).cloned().unwrap_or_default();
        Ok(Fault::rebuilt(&code, &text_of).unwrap_or(Fault::FilesModuleFailed).at(line))
    }
}
