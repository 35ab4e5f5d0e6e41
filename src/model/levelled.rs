//! Starting values for spans. The search for a start sees them as lines of levelling, and so places no point
//! by them.

use super::Unknowns;
use super::start::Start;
use crate::algebra::median;
use crate::network::units::RHO;
use crate::network::{Kind, Network, Span, span_index};

/// Metres. A plumb line starts a little aslant, so that its slope distance depends on its level length.
const SHORTEST_START: f64 = 1e-6;

/// What `find` makes of the network, with the lengths of its spans added.
pub fn start(network: &Network, unknowns: &Unknowns, find: impl FnOnce(&Network) -> Start) -> Start {
    let spans = &unknowns.spans;
    if spans.is_empty() {
        return find(network);
    }
    let sights = measured_sights(network, spans);
    let mut levelled = network.clone();
    for observation in &mut levelled.observations {
        let Some(span) = span_index(spans, observation) else { continue };
        if observation.kind == Kind::Zenith {
            let [instrument, target] = observation.heights;
            observation.value = sights[span].slope * (observation.value / RHO).cos() + instrument - target;
            observation.kind = Kind::Levelling;
        } else {
            observation.excluded = true;
        }
    }
    let mut start = find(&levelled);
    start.state.spans.clone_from(spans);
    start.state.lengths = sights.iter().map(|sight| sight.level.max(SHORTEST_START)).collect();
    start
}

/// The lengths of a span, roughly; zero if none is measured.
struct Sight {
    level: f64,
    slope: f64,
}

fn measured_sights(network: &Network, spans: &[Span]) -> Vec<Sight> {
    let medians = |kind: Kind, of_value: fn(f64) -> f64| -> Vec<Option<f64>> {
        let mut values = vec![Vec::new(); spans.len()];
        for (_, observation) in network.used().filter(|(_, own)| own.kind == kind) {
            if let Some(span) = span_index(spans, observation) {
                values[span].push(of_value(observation.value));
            }
        }
        values.into_iter().map(median).collect()
    };
    let [levels, slopes] = [Kind::Distance, Kind::SlopeDistance].map(|kind| medians(kind, |length| length));
    let sines = medians(Kind::Zenith, |zenith| (zenith / RHO).sin().abs());
    let sight = |span: usize| {
        let sine = sines[span].unwrap_or(1.0);
        let from_level = levels[span].filter(|_| sine > f64::EPSILON).map(|level| level / sine);
        let slope = slopes[span].or(from_level).unwrap_or(0.0);
        Sight { level: levels[span].unwrap_or(slope * sine), slope }
    };
    (0..spans.len()).map(sight).collect()
}
