//! The named reference ellipsoids.

use crate::network::Ellipsoid;

/// Name, semi-major axis in metres, 1/f, and other spellings in lower case without punctuation.
const FIGURES: [(&str, f64, f64, &[&str]); 9] = [
    (
        "Krasovsky",
        6_378_245.0,
        298.3,
        &[
            "krassovsky",
            "krassovski",
            "krasovskiy",
            "krassowsky",
            "krasovsky1940",
            "красовского",
            "красовский",
        ],
    ),
    ("WGS 84", 6_378_137.0, 298.257_223_563, &["wgs1984"]),
    ("GRS 80", 6_378_137.0, 298.257_222_101, &["grs1980"]),
    ("PZ-90.11", 6_378_136.0, 298.257_84, &["pz90", "пз9011", "пз90"]),
    ("GSK-2011", 6_378_136.5, 298.256_415_1, &["гск2011"]),
    ("Bessel", 6_377_397.155, 299.152_812_8, &["bessel1841", "бесселя", "бессель"]),
    ("International 1924", 6_378_388.0, 297.0, &["international", "hayford", "хейфорда", "хейфорд"]),
    ("Clarke 1866", 6_378_206.4, 294.978_698_2, &["кларка1866"]),
    ("Airy 1830", 6_377_563.396, 299.324_964_6, &["airy", "эйри"]),
];

pub fn named(name: &str) -> Option<Ellipsoid> {
    let bare = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
    let wanted = bare(name);
    let figure =
        FIGURES.iter().find(|figure| bare(figure.0) == wanted || figure.3.contains(&wanted.as_str()))?;
    Some(Ellipsoid { name: figure.0.to_owned(), a: figure.1, inverse_flattening: figure.2 })
}

/// The geodesic series are accurate to nanometres only for a flattening under 1/50.
pub fn custom(a: f64, inverse_flattening: f64) -> Option<Ellipsoid> {
    let usable = (1e3..=crate::limits::MAGNITUDE).contains(&a)
        && (inverse_flattening == 0.0 || inverse_flattening >= 50.0);
    usable.then(|| Ellipsoid { name: format!("{a} {inverse_flattening}"), a, inverse_flattening })
}

pub fn names() -> Vec<&'static str> {
    FIGURES.iter().map(|figure| figure.0).collect()
}
