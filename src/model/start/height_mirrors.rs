//! Heights that only slope distances give. A length is the same uphill and down, so each has a mirror image.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::judge::{Change, Place};
use crate::model::{State, Unknowns};
use crate::network::{Kind, Network, Observation, Role};
use crate::sorting::Gathering;

/// A slope to start from where the positions say nothing of it yet, and the steepest of the random ones.
const USUAL_SLOPE: f64 = 0.15;
const STEEPEST: f64 = 0.4;
/// Heights that differ by less than this part of a line lead to the same solution.
const SAME_SLOPE: f64 = 0.01;
/// Lines of one group that each suggest heights for it.
const MOST_LINES: usize = 4;
/// Random heights for groups that hang on one another: so many for each group, up to the most.
const RESTARTS_PER_GROUP: usize = 12;
const MOST_RESTARTS: usize = 150;

/// Points whose heights are tied to one another, and to the rest by slope distances alone.
struct Group<'a> {
    points: Vec<usize>,
    lines: Vec<&'a Observation>,
}

pub struct LooseHeights<'a> {
    groups: Vec<Group<'a>>,
    /// Those that are joined by lines, where there are several.
    clusters: Vec<Vec<usize>>,
    random: Pcg32,
}

impl<'a> LooseHeights<'a> {
    /// `None` if there are none.
    pub fn find(network: &'a Network, unknowns: &Unknowns) -> Option<Self> {
        let slopes = || network.used().map(|(_, own)| own).filter(|own| own.kind == Kind::SlopeDistance);
        slopes().next()?;
        // One more node stands for all that is known.
        let (known, mut tied) = (network.points.len(), UnionFind::new(network.points.len() + 1));
        for (_, own) in
            network.used().filter(|(_, own)| own.kind == Kind::Zenith || own.kind.axis() == Some(2))
        {
            tied.union(own.ends[0], own.points().get(1).copied().unwrap_or(known));
        }
        let mut anchors: Vec<usize> =
            (0..known).filter(|&point| network.points[point].height_role == Role::Fixed).collect();
        if anchors.is_empty() && (0..known).all(|point| !tied.equiv(point, known)) {
            anchors.extend(slopes().next().map(|first| first.ends[0]));
        }
        for anchor in anchors {
            tied.union(anchor, known);
        }
        let mut groups: BTreeMap<usize, Group> = BTreeMap::new();
        let mut joined = UnionFind::new(known + 1);
        for line in slopes().filter(|line| !tied.equiv(line.ends[0], line.ends[1])) {
            let loose: Vec<usize> = line
                .points()
                .iter()
                .filter(|&&end| !tied.equiv(end, known))
                .map(|&end| tied.find(end))
                .collect();
            joined.union(loose[0], loose[loose.len() - 1]);
            for root in loose {
                groups
                    .entry(root)
                    .or_insert(Group { points: Vec::new(), lines: Vec::new() })
                    .lines
                    .push(line);
            }
        }
        for point in (0..known).filter(|&point| unknowns.columns[point][2].is_some()) {
            groups.entry(tied.find(point)).and_modify(|group| group.points.push(point));
        }
        let mut clusters: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        groups
            .keys()
            .enumerate()
            .for_each(|(index, &root)| clusters.entry(joined.find(root)).or_default().push(index));
        let clusters = clusters.into_values().filter(|cluster| cluster.len() > 1).collect();
        let groups: Vec<Group> = groups.into_values().collect();
        (!groups.is_empty()).then(|| Self { groups, clusters, random: Pcg32::seed_from_u64(1) })
    }

    pub fn points(&self) -> impl Iterator<Item = usize> + '_ {
        self.groups.iter().flat_map(|group| &group.points).copied()
    }

    /// The points whose heights are only tried at random, not in every combination.
    pub fn guessed(&self) -> impl Iterator<Item = usize> + '_ {
        self.clusters.iter().flatten().flat_map(|&group| &self.groups[group].points).copied()
    }

    /// Each group on the other side of each of its lines; each cluster upside down; and clusters at random.
    pub fn changes(&mut self, state: &State) -> Vec<Change> {
        let mut changes: Vec<Change> = Vec::new();
        for group in &self.groups {
            let mut lifts = vec![0.0];
            for line in group.lines.iter().take(MOST_LINES) {
                let (level, rise) = group.sight(line, state);
                let measured = (line.value * line.value - level * level).max(0.0).sqrt();
                for other in [measured, -measured, -rise, USUAL_SLOPE * line.value, -USUAL_SLOPE * line.value]
                {
                    if lifts.iter().all(|lift: &f64| (other - rise - lift).abs() > SAME_SLOPE * line.value)
                        || other == -rise
                    {
                        lifts.push(other - rise);
                    }
                }
            }
            changes.extend(lifts[1..].iter().map(|&lift| group.lifted(state, lift).collect()));
        }
        for cluster in &self.clusters {
            let groups = || cluster.iter().map(|&index| &self.groups[index]);
            let own: BTreeSet<usize> = groups().flat_map(|group| &group.points).copied().gathered();
            let ends = groups().flat_map(|group| &group.lines).flat_map(|line| line.points());
            let anchors: Vec<f64> =
                ends.filter(|end| !own.contains(end)).map(|&end| state.coordinates[end][2]).collect();
            let level = anchors.iter().sum::<f64>() / anchors.len().max(1) as f64;
            let over = |group: &Group| {
                group.points.first().map_or(0.0, |&point| state.coordinates[point][2] - level)
            };
            changes.push(groups().flat_map(|group| group.lifted(state, -2.0 * over(group))).collect());
            for restart in 0..(RESTARTS_PER_GROUP * cluster.len()).min(MOST_RESTARTS) {
                // By turns, all afresh and half of them turned over.
                let lift = |group: &Group, part: f64| match restart % 2 {
                    0 => STEEPEST * part * group.lines[0].value - over(group),
                    _ => -2.0 * over(group) * f64::from(part > 0.0),
                };
                let drawn = groups().map(|group| (group, self.random.random_range(-1.0..1.0)));
                changes
                    .push(drawn.flat_map(|(group, part)| group.lifted(state, lift(group, part))).collect());
            }
        }
        changes
    }
}

impl Group<'_> {
    /// The level length of one of its lines, and how far its own end of the sight is above the other.
    fn sight(&self, line: &Observation, state: &State) -> (f64, f64) {
        let [north, east, up] = state.offset(line.ends[0], line.ends[1]);
        let rise = up + line.heights[1] - line.heights[0];
        (north.hypot(east), if self.points.contains(&line.ends[1]) { rise } else { -rise })
    }

    fn lifted(&self, state: &State, lift: f64) -> impl Iterator<Item = Place> {
        self.points.iter().map(move |&point| Place {
            point,
            position: None,
            height: Some(state.coordinates[point][2] + lift),
        })
    }
}
