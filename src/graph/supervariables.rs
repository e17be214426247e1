//! Supervariables: classes of vertices with equal closed neighbourhoods, such as the unknowns of one mesh node.

use super::{Graph, Lists, Ordering, scramble};
use crate::permutation::{identity, rank_by};
use crate::support::buckets::starts_of;
use crate::support::parallel;

/// Merging costs some freedom, so it must leave at most this share of the vertices.
const WORTHWHILE_SHARE: f64 = 0.7;
/// This many vertices tell whether a graph has enough supervariables to be worth classifying.
const SAMPLE: usize = 256;
const UNMERGED: u32 = u32::MAX;

/// A weighted graph with one vertex for each supervariable.
pub(crate) struct Supervariables {
    pub graph: Graph,
    class_of: Vec<u32>,
    /// The members of class `c` are `members[starts[c]..starts[c + 1]]`.
    members: Vec<u32>,
    starts: Vec<u32>,
}

impl Supervariables {
    /// The merged graph, if it is much smaller. O(edges).
    pub fn merge(graph: &Graph) -> Option<Self> {
        if graph.is_weighted() || !seems_worthwhile(graph) {
            return None;
        }
        let (class_of, classes) = classify(graph);
        // A clique would become one vertex, and the stages need an edge.
        if classes == 1 || classes as f64 > WORTHWHILE_SHARE * graph.len() as f64 {
            return None;
        }
        let members = rank_by(&identity(graph.len()), &class_of, classes);
        let starts = starts_of(class_of.iter().map(|&class| class as usize), classes);
        let leader = |class: u32| members[starts[class as usize] as usize];
        let mut lists = Lists::default();
        for class in 0..classes as u32 {
            let leaders =
                graph.neighbours(leader(class)).iter().filter(|&&other| leader(class_of[other as usize]) == other);
            lists.neighbours.extend(leaders.map(|&other| class_of[other as usize]));
            lists.end_vertex();
        }
        let weights = starts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let graph = Graph { weights: Some(weights), ..Graph::from_lists(vec![lists]) };
        Some(Self { graph, class_of, members, starts })
    }

    /// The ordering of the full graph in which the members of a class stand together. The width is the same.
    pub fn expand(&self, ordering: &Ordering) -> Ordering {
        Ordering { width: ordering.width, order: self.members(&ordering.order) }
    }

    pub fn class_of(&self, vertex: u32) -> u32 {
        self.class_of[vertex as usize]
    }

    /// The members of these classes, class after class.
    pub fn members(&self, classes: &[u32]) -> Vec<u32> {
        let members = |&class: &u32| {
            &self.members[self.starts[class as usize] as usize..self.starts[class as usize + 1] as usize]
        };
        classes.iter().flat_map(members).copied().collect()
    }

    /// The classes in the order of their first members.
    pub fn contract(&self, order: &[u32]) -> Ordering {
        let mut seen = vec![false; self.graph.len()];
        let classes = order.iter().map(|&vertex| self.class_of[vertex as usize]);
        self.graph.ordering(classes.filter(|&class| !std::mem::replace(&mut seen[class as usize], true)).collect())
    }
}

/// Whether a fair share of a sample have a neighbour that seems to be of their class.
fn seems_worthwhile(graph: &Graph) -> bool {
    let has_classmate = |&vertex: &u32| {
        let own = fingerprint(graph, vertex);
        let alike = graph.neighbours(vertex).iter().filter(|&&other| graph.degree(other) == graph.degree(vertex));
        alike.take(SAMPLE).any(|&other| fingerprint(graph, other) == own)
    };
    let sample = graph.vertices().step_by(graph.len().div_ceil(SAMPLE));
    sample.clone().filter(has_classmate).count() as f64 >= (1.0 - WORTHWHILE_SHARE) / 2.0 * sample.len() as f64
}

/// A hash of the closed neighbourhood. It is equal within a class, and seldom otherwise.
fn fingerprint(graph: &Graph, vertex: u32) -> u64 {
    graph.neighbours(vertex).iter().fold(scramble(vertex), |sum, &other| sum.wrapping_add(scramble(other)))
}

/// The class of each vertex, and the number of classes.
fn classify(graph: &Graph) -> (Vec<u32>, usize) {
    let fingerprints: Vec<u64> =
        parallel::map(graph.sweep_work(), graph.vertices(), |vertex| fingerprint(graph, vertex));
    let mut class_of = vec![UNMERGED; graph.len()];
    // `beside[u] == v` says that u is in the closed neighbourhood of v.
    let mut beside = vec![UNMERGED; graph.len()];
    let mut classes = 0;
    for vertex in graph.vertices() {
        if class_of[vertex as usize] != UNMERGED {
            continue;
        }
        class_of[vertex as usize] = classes;
        for &other in graph.neighbours(vertex) {
            if fingerprints[other as usize] != fingerprints[vertex as usize]
                || graph.degree(other) != graph.degree(vertex)
            {
                continue;
            }
            if std::mem::replace(&mut beside[vertex as usize], vertex) != vertex {
                graph.neighbours(vertex).iter().for_each(|&near| beside[near as usize] = vertex);
            }
            if graph.neighbours(other).iter().all(|&near| beside[near as usize] == vertex) {
                class_of[other as usize] = classes;
            }
        }
        classes += 1;
    }
    (class_of, classes as usize)
}
