//! The library's sentences in English and Russian, from `locales/`.
//!
//! In a template `{name}` is an argument, and `{@name}` is the entry `name.<argument>`.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[default]
    En,
    Ru,
}

impl Language {
    /// A number with fixed decimals, this language's decimal mark and no negative zero.
    pub fn number(self, value: f64, decimals: usize) -> String {
        self.localise(super::decimals::fixed(value, decimals))
    }

    pub fn localise(self, number: String) -> String {
        if self == Self::Ru { number.replace('.', ",") } else { number }
    }
}

/// These word the faults and nothing else.
pub(super) const FAULT_FILES: [&str; 6] = [
    include_str!("../../locales/messages.json"),
    include_str!("../../locales/models.json"),
    include_str!("../../locales/documents.json"),
    include_str!("../../locales/reading.json"),
    include_str!("../../locales/instruments.json"),
    include_str!("../../locales/earth.json"),
];

static ENTRIES: LazyLock<HashMap<String, [String; 2]>> = LazyLock::new(|| {
    let entries = |file: &str| {
        serde_json::from_str::<HashMap<String, [String; 2]>>(file).expect("the catalogue is valid JSON")
    };
    let terms = [
        include_str!("../../locales/terms.json"),
        include_str!("../../locales/model-terms.json"),
        include_str!("../../locales/earth-terms.json"),
        include_str!("../../locales/class-terms.json"),
    ];
    FAULT_FILES.into_iter().chain(terms).flat_map(entries).collect()
});

/// The entry for `key`, or the key itself where there is none.
pub fn text(key: &str, language: Language) -> &str {
    ENTRIES.get(key).map_or(key, |entry| &entry[language as usize])
}

/// Arguments that are the program's own numbers, and so take the language's decimal mark.
const COMPUTED: [&str; 5] = ["misfit", "lower", "continued", "least", "most"];

/// Fills a template in one pass, so that braces in a user's text stay text.
pub fn render(key: &str, args: &BTreeMap<String, String>, language: Language) -> String {
    let mut sentence = String::new();
    let mut rest = text(key, language);
    while let Some((before, name, after)) = next_placeholder(rest) {
        sentence += before;
        let value = args.get(name.trim_start_matches('@')).map_or("", String::as_str);
        match name.strip_prefix('@') {
            Some(group) => sentence += text(&format!("{group}.{value}"), language),
            None if COMPUTED.contains(&name) => sentence += &language.localise(value.to_owned()),
            None => sentence += value,
        }
        rest = after;
    }
    sentence + rest
}

fn next_placeholder(template: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = template.split_once('{')?;
    let (name, after) = rest.split_once('}')?;
    Some((before, name, after))
}

/// The name under which a variant crosses the API, such as `slope-distance`.
pub fn name_of(variant: impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
}
