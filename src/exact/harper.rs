//! Harper (1966): each prefix of an ordering of bandwidth B has at most B neighbours outside it.
//!
//! This grows prefixes from left to right as sets, forgetting their order, and remembers those it
//! has seen. If none reaches the whole graph, B is too small. That settles grids, on which
//! distances say little. Exponential time, bounded memory.

use crate::graph::Graph;
use crate::support::meter::Meter;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

/// Beyond this size the sets are far too many.
const MOST_VERTICES: usize = 1024;
/// The search gives up when it has seen this many sets, about 200 MB.
const MOST_SETS: usize = 1 << 20;

pub(super) struct Harper<'a> {
    graph: &'a Graph,
    width: usize,
    open: Vec<FixedBitSet>,
    seen: FxHashSet<FixedBitSet>,
    /// Set once the whole graph is reached, or memory is used up.
    is_futile: bool,
}

/// A prefix, and its closed neighbourhood.
#[derive(Clone)]
struct Prefix {
    inside: FixedBitSet,
    covered: FixedBitSet,
}

impl Prefix {
    fn boundary(&self) -> usize {
        self.covered.count_ones(..) - self.inside.count_ones(..)
    }

    /// How many vertices `vertex` would newly cover. The boundary grows by one less.
    fn newly_covered(&self, graph: &Graph, vertex: usize) -> usize {
        graph.neighbours(vertex as u32).iter().filter(|&&other| !self.covered[other as usize]).count()
            + usize::from(!self.covered[vertex])
    }

    fn add(&mut self, graph: &Graph, vertex: usize) {
        self.inside.insert(vertex);
        self.covered.insert(vertex);
        graph.neighbours(vertex as u32).iter().for_each(|&other| self.covered.insert(other as usize));
    }

    /// Adds every vertex that does not grow the boundary. The boundary is submodular, so taking
    /// such a vertex at once never spoils a continuation.
    fn close(&mut self, graph: &Graph, meter: &mut Meter) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            meter.spend(graph.sweep_work() / 2);
            for vertex in 0..graph.len() {
                if !self.inside[vertex] && self.newly_covered(graph, vertex) <= 1 {
                    self.add(graph, vertex);
                    has_grown = true;
                }
            }
        }
    }
}

impl<'a> Harper<'a> {
    pub fn new(graph: &'a Graph, width: u32) -> Option<Self> {
        let open = vec![FixedBitSet::with_capacity(graph.len())];
        (graph.len() <= MOST_VERTICES).then(|| Self {
            graph,
            width: width as usize,
            open,
            seen: FxHashSet::default(),
            is_futile: false,
        })
    }

    /// Goes on until the meter runs out, and says whether every prefix has proved dead.
    pub fn refutes(&mut self, meter: &mut Meter) -> bool {
        let graph = self.graph;
        while !self.is_futile && !meter.is_over() {
            let Some(inside) = self.open.pop() else { return true };
            let mut prefix = Prefix { covered: inside.clone(), inside: inside.clone() };
            inside.ones().for_each(|vertex| prefix.add(graph, vertex));
            let room = self.width + 1 - prefix.boundary();
            meter.spend(graph.sweep_work());
            for vertex in inside.zeroes().filter(|&vertex| prefix.newly_covered(graph, vertex) <= room) {
                let mut longer = prefix.clone();
                longer.add(graph, vertex);
                longer.close(graph, meter);
                self.is_futile |= longer.inside.is_full() || self.seen.len() > MOST_SETS;
                if self.seen.insert(longer.inside.clone()) {
                    self.open.push(longer.inside);
                }
            }
        }
        false
    }
}
