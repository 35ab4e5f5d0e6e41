//! A graph of potentials: each link says by how much its end exceeds its start.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::astar;
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{EdgeFiltered, EdgeRef};

use crate::conditions::formula::Sum;
use crate::sorting::Sorting;

struct Link {
    rise: Sum,
    cost: u32,
}

pub struct Potentials<Node> {
    graph: UnGraph<Node, Link>,
    indices: BTreeMap<Node, NodeIndex>,
    parts: UnionFind<usize>,
}

/// A path or a cycle. A cycle does not repeat its first node.
pub struct Walk<Node> {
    pub nodes: Vec<Node>,
    pub rise: Sum,
    pub cost: u32,
    links: BTreeSet<EdgeIndex>,
}

impl<Node: Copy + Ord> Potentials<Node> {
    pub fn new() -> Self {
        Self { graph: UnGraph::default(), indices: BTreeMap::new(), parts: UnionFind::new_empty() }
    }

    pub fn link(&mut self, from: Node, to: Node, rise: Sum, cost: u32) {
        let [from, to] = [from, to].map(|node| {
            *self.indices.entry(node).or_insert_with(|| {
                self.parts.new_set();
                self.graph.add_node(node)
            })
        });
        self.parts.union(from.index(), to.index());
        self.graph.add_edge(from, to, Link { rise, cost });
    }

    /// A label of the connected part that holds the node.
    pub fn part(&self, node: Node) -> Option<usize> {
        Some(self.parts.find(self.indices.get(&node)?.index()))
    }

    pub fn joins(&self, from: Node, to: Node) -> bool {
        self.part(from).is_some_and(|part| Some(part) == self.part(to))
    }

    /// The cheapest path.
    pub fn path(&self, from: Node, to: Node) -> Option<Walk<Node>> {
        self.joins(from, to).then(|| self.search(self.indices[&from], self.indices[&to], &|_| true))?
    }

    fn search(
        &self,
        from: NodeIndex,
        to: NodeIndex,
        usable: &dyn Fn(EdgeIndex) -> bool,
    ) -> Option<Walk<Node>> {
        let filtered = EdgeFiltered::from_fn(&self.graph, |edge| usable(edge.id()));
        let (cost, nodes) = astar(&filtered, from, |node| node == to, |edge| edge.weight().cost, |_| 0)?;
        let mut walk = Walk {
            nodes: nodes.iter().map(|&node| self.graph[node]).collect(),
            rise: Sum::default(),
            cost,
            links: BTreeSet::new(),
        };
        for pair in nodes.windows(2) {
            let parallel = self.graph.edges_connecting(pair[0], pair[1]).filter(|edge| usable(edge.id()));
            let link = parallel.min_by_key(|edge| (edge.weight().cost, edge.id()))?.id();
            let forward = self.graph.edge_endpoints(link)?.0 == pair[0];
            walk.rise = walk.rise.plus(if forward { 1.0 } else { -1.0 }, &self.graph[link].rise);
            walk.links.insert(link);
        }
        Some(walk)
    }

    /// Short cycles that span all cycles, cheapest first. Each link that closes a cycle gives two: the
    /// shortest through it, and the shortest among the links before it, which makes the set complete.
    pub fn cycles(&self) -> Vec<Walk<Node>> {
        let mut order: Vec<EdgeIndex> = self.graph.edge_indices().collect();
        let rank = |link: EdgeIndex| (self.graph[link].cost, link);
        order.order_by_key(|&link| rank(link));
        let mut joined = UnionFind::new(self.graph.node_count());
        let (mut cycles, mut seen) = (Vec::new(), BTreeSet::new());
        for link in order {
            let Some((from, to)) = self.graph.edge_endpoints(link) else { continue };
            if joined.union(from.index(), to.index()) {
                continue;
            }
            let backs = [
                self.search(to, from, &|other| other != link),
                self.search(to, from, &|other| rank(other) < rank(link)),
            ];
            for mut cycle in backs.into_iter().flatten() {
                cycle.rise = cycle.rise.plus(1.0, &self.graph[link].rise);
                cycle.cost += self.graph[link].cost;
                cycle.links.insert(link);
                if seen.insert(cycle.links.clone()) {
                    cycles.push(cycle);
                }
            }
        }
        cycles.order_by_key(|cycle| cycle.cost);
        cycles
    }
}

/// A cycle through the ground, which stands for all the control, as the path between its two control points.
pub fn open_at_ground(nodes: &[Option<usize>]) -> Vec<usize> {
    let ground = nodes.iter().position(Option::is_none).unwrap_or(0);
    nodes[ground..].iter().chain(&nodes[..ground]).flatten().copied().collect()
}
