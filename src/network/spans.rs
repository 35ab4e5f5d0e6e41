//! Spans: the lines of trigonometric levelling. An end has no place in plan, so the level length of the line
//! is an unknown of its own.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::{Kind, Network, Observation, rigidity};
use crate::sorting::Gathering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// In ascending order.
    pub ends: [usize; 2],
}

impl Span {
    /// The line of an observation to which the plan matters only through that line's length.
    #[inline]
    fn along(observation: &Observation) -> Option<Self> {
        let ([from, to, _], kind) = (observation.ends, observation.kind);
        (kind.is_length() || kind.is_spatial()).then(|| Self { ends: [from.min(to), from.max(to)] })
    }
}

/// The place of an observation's line among the spans, if it is a length or a zenith angle on one.
#[inline]
pub fn span_index(spans: &[Span], observation: &Observation) -> Option<usize> {
    if spans.is_empty() {
        return None;
    }
    spans.binary_search(&Span::along(observation)?).ok()
}

impl Network {
    /// In ascending order: the lines at each point that a zenith angle reaches and nothing can place.
    pub fn spans(&self) -> Vec<Span> {
        let zeniths = || self.observations.iter().filter(|observation| observation.kind == Kind::Zenith);
        // A design without values has only its coordinates to give the lengths and slopes.
        let lacks_value = |own: &Observation| Span::along(own).is_some() && own.value == 0.0;
        if zeniths().next().is_none() || (self.design && self.observations.iter().any(lacks_value)) {
            return Vec::new();
        }
        let is_bare = self.bare_points();
        let sighted = || zeniths().flat_map(Observation::points).copied();
        if !sighted().any(|point| is_bare[point]) {
            return Vec::new();
        }
        let lines: BTreeSet<Span> = self.used().filter_map(|(_, own)| Span::along(own)).gathered();
        let is_loose = loose_points(&is_bare, lines.into_iter().map(|line| line.ends).collect());
        let mut is_off_plan = vec![false; self.points.len()];
        sighted().for_each(|point| is_off_plan[point] = is_loose[point]);
        let lines = self.observations.iter().filter_map(Span::along);
        let spans: BTreeSet<Span> =
            lines.filter(|line| line.ends.iter().any(|&end| is_off_plan[end])).gathered();
        spans.into_iter().collect()
    }

    /// The points that only lengths could place. Observations that are left out count too: leaving out an angle
    /// must not take its point off the plan.
    fn bare_points(&self) -> Vec<bool> {
        let mut is_bare: Vec<bool> = self.points.iter().map(|point| point.position.is_none()).collect();
        let places = |own: &&Observation| own.kind.axes().start == 0 && Span::along(own).is_none();
        let placed = self.observations.iter().filter(places).flat_map(Observation::points);
        placed.for_each(|&point| is_bare[point] = false);
        is_bare
    }
}

/// The bare points that the lines do not fix. Spurs go first, so that they take no figure with them.
fn loose_points(is_bare: &[bool], mut lines: Vec<[usize; 2]>) -> Vec<bool> {
    let mut is_loose = spurs(is_bare, &lines);
    lines.retain(|line| line.iter().all(|&end| !is_loose[end]) && line.iter().any(|&end| is_bare[end]));
    let mut parts = UnionFind::new(is_bare.len());
    for &[from, to] in lines.iter().filter(|line| line.iter().all(|&end| is_bare[end])) {
        parts.union(from, to);
    }
    let mut figures: BTreeMap<usize, Vec<[usize; 2]>> = BTreeMap::new();
    for [from, to] in lines {
        figures.entry(parts.find(if is_bare[from] { from } else { to })).or_default().push([from, to]);
    }
    let in_plan = is_loose.iter().filter(|&&is_loose| !is_loose).count();
    for figure in figures.values().filter(|figure| !has_plan(figure, is_bare, in_plan)) {
        figure.iter().flatten().for_each(|&point| is_loose[point] = is_bare[point]);
    }
    is_loose
}

/// The bare points that have fewer than two lines, once the lines of other such points are gone.
fn spurs(is_bare: &[bool], lines: &[[usize; 2]]) -> Vec<bool> {
    let mut neighbours = vec![Vec::new(); is_bare.len()];
    for &[from, to] in lines {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let mut counts: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    let mut is_spur = vec![false; is_bare.len()];
    let mut pending: Vec<usize> = (0..is_bare.len()).collect();
    while let Some(point) = pending.pop() {
        if is_bare[point] && !is_spur[point] && counts[point] < 2 {
            is_spur[point] = true;
            neighbours[point].iter().for_each(|&next| counts[next] -= 1);
            pending.extend(&neighbours[point]);
        }
    }
    is_spur
}

/// Whether the lines of connected bare points fix them. `in_plan` counts the points of the network but its spurs.
fn has_plan(figure: &[[usize; 2]], is_bare: &[bool], in_plan: usize) -> bool {
    let points: Vec<usize> =
        figure.iter().flatten().copied().gathered::<BTreeSet<usize>>().into_iter().collect();
    let anchors: Vec<usize> = (0..points.len()).filter(|&place| !is_bare[points[place]]).collect();
    // On fewer than two anchors it has only a made-up place. That is worth having as a free network, if its
    // lengths check each other.
    if anchors.len() < 2 && (points.len() < in_plan || figure.len() <= rigidity::lines_needed(points.len())) {
        return false;
    }
    // A strip of triangles makes the anchors one body.
    let strip =
        [1, 2].into_iter().flat_map(|step| anchors.windows(step + 1).map(move |run| [run[0], run[step]]));
    let own = figure.iter().map(|line| line.map(|end| points.partition_point(|&point| point < end)));
    rigidity::is_rigid(points.len(), &strip.chain(own).collect::<Vec<[usize; 2]>>())
}
