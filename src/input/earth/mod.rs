//! The lines that put a network on the Earth, and what they make of its points.

mod doubts;
mod placing;
mod projection;

pub use self::projection::projection;
use super::draft::Draft;
use super::number;
use super::text::keywords::lookup;
use crate::diagnostic::{Diagnostic, Fault};
use crate::limits;
use crate::network::{Distances, Kind, Parameter, Projection, System};

/// Over hot ground or ice a sight bends this many times as much as the Earth does. More is a slip.
const LARGEST_REFRACTION: f64 = 20.0;

const DISTANCES: [(Distances, &[&str]); 3] = [
    (Distances::Ellipsoid, &["ellipsoid", "ellipsoidal", "на-эллипсоиде", "эллипсоид"]),
    (Distances::Ground, &["ground", "на-местности", "местность"]),
    (Distances::Grid, &["grid", "на-плоскости", "плоскость"]),
];
const PARAMETERS: [(Parameter, &[&str]); 3] = [
    (Parameter::Scale, &["scale", "масштаб"]),
    (Parameter::Constant, &["constant", "постоянную", "постоянная"]),
    (Parameter::Refraction, &["refraction", "рефракцию", "рефракция"]),
];
/// By whether they are geocentric.
const COORDINATES: [(bool, &[&str]); 2] = [
    (true, &["geocentric", "ecef", "геоцентрические"]),
    (false, &["geographic", "geodetic", "географические", "геодезические"]),
];

fn choose<T: Copy>(choices: &[(T, &[&str])], word: &str) -> Result<T, Diagnostic> {
    let expected = || choices.iter().map(|choice| choice.1[0]).collect::<Vec<&str>>().join(", ");
    lookup(choices, word).ok_or_else(|| Fault::BadSetting { value: word.into(), expected: expected() }.into())
}

pub fn distances(text: &str) -> Result<Distances, Diagnostic> {
    choose(&DISTANCES, text)
}

pub fn is_geocentric(text: &str) -> Result<bool, Diagnostic> {
    choose(&COORDINATES, text)
}

/// One line may name several.
pub fn parameters(text: &str) -> Result<Vec<Parameter>, Diagnostic> {
    text.split(' ').map(|word| choose(&PARAMETERS, word.trim_end_matches(','))).collect()
}

pub fn refraction(text: &str) -> Result<f64, Diagnostic> {
    let coefficient = number::parse(text.trim_start_matches(['k', '=', ' ']));
    coefficient
        .filter(|own| own.abs() <= LARGEST_REFRACTION)
        .ok_or_else(|| Fault::BadRefraction { value: text.into() }.into())
}

/// What a source says that the network does not keep as it is said.
#[derive(Default)]
pub struct Stated {
    pub refraction: Option<f64>,
    pub distances: Option<Distances>,
    /// A name, its N, and the line.
    pub geoid: Vec<(String, f64, Option<usize>)>,
}

impl Draft {
    /// Before the observations are made, for they take their axes from it.
    pub(super) fn settle_earth(&mut self) {
        let network = &mut self.network;
        network.estimated =
            Parameter::ALL.into_iter().filter(|own| network.estimated.contains(own)).collect();
        network.earth.refraction = self.earth.refraction.unwrap_or(network.earth.refraction);
        network.earth.distances = self.earth.distances.unwrap_or_default();
        if network.is_curved() {
            network.axes = network.axes.sparing_vectors();
        }
        self.conflicts().into_iter().for_each(|fault| self.fault(fault));
        for (name, height, line) in std::mem::take(&mut self.earth.geoid) {
            let Some(point) = self.resolve(&name, line, &mut Default::default()) else { continue };
            if height.abs() > limits::MAGNITUDE {
                self.fault(Fault::OutOfRange { points: vec![name.clone()] }.at(line));
            }
            self.network.earth.geoid.resize(self.network.points.len(), None);
            if self.network.earth.geoid[point].replace(height).is_some() {
                self.fault(Fault::DuplicatePoint { name }.at(line));
            }
        }
    }

    /// Lines that ask for what the others do not give.
    fn conflicts(&self) -> Vec<Diagnostic> {
        let (network, system) = (&self.network, self.network.system());
        let (earth, stated) = (&network.earth, &self.earth);
        let geodetic = self.entries.iter().find(|entry| entry.geodetic);
        let baseline = self.entries.iter().find(|entry| entry.kind.family() == Kind::VectorX);
        let of_curvature = [
            ("refraction", stated.refraction.is_some()),
            ("estimate refraction", network.estimated.contains(&Parameter::Refraction)),
            ("distances ellipsoid", stated.distances == Some(Distances::Ellipsoid)),
            ("[geoid]", !stated.geoid.is_empty()),
        ];
        let needless = of_curvature.into_iter().find(|(_, is_said)| *is_said && system == System::Flat);
        let lacks_ellipsoid = network.ellipsoid.is_none() && system.is_located();
        let is_twofold = earth.is_geocentric && earth.projection.is_some();
        let lacks_grid = earth.distances == Distances::Grid && !system.has_grid();
        let faults = [
            needless.map(|(setting, _)| Fault::NeedsCurvature { setting }.into()),
            lacks_ellipsoid.then(|| Fault::NeedsEllipsoid.into()),
            is_twofold.then(|| Fault::GeocentricAndProjection.into()),
            lacks_grid.then(|| Fault::NeedsGrid.into()),
            geodetic
                .filter(|_| !system.is_located())
                .map(|own| Fault::NeedsPlace { name: "geodetic" }.at(own.line)),
            (baseline.filter(|_| earth.projection == Some(Projection::Local)))
                .map(|own| Fault::NeedsPlace { name: "[vectors]" }.at(own.line)),
        ];
        faults.into_iter().flatten().collect()
    }
}
