//! Exact answers to "has this connected graph an ordering of bandwidth at most B?".

mod candidates;
mod deadlines;
mod filling;
mod harper;
mod integer_program;
mod interval;
mod layers;
mod partition;
mod partition_order;
mod verdict;

pub use integer_program::IntegerProgram;
pub(crate) use verdict::Verdict;

use crate::bound::Proof;
use crate::graph::Graph;
use crate::support::choice::choice;
use crate::support::meter::Stop;
use crate::support::parallel;
use filling::Ends;
use harper::Harper;
use interval::Search;
use layers::Layers;
use partition::Enumeration;

choice! {
    /// How the optimum is proven.
    Exact {
        /// The interval search, a left-to-right search, merged prefixes and Harper's bound, in turns.
        #[default]
        Auto = "auto",
        /// SageMath's method alone: fill positions from both ends, and match intervals.
        Interval = "interval",
        /// The spanning-tree algorithm of Yukumoto et al. Outside n/4 ≤ B < n/3, `Auto` takes over.
        PartitionTree = "partition-tree",
        /// The subset algorithm of Yukumoto et al., for the same range.
        PartitionSubset = "partition-subset",
    }
}

/// The searches keep a set of candidates for each position, which takes n² bytes in all.
pub(crate) const MOST_VERTICES: usize = 1 << 14;
/// The first turn of each search is short, as many questions are settled at once.
const FIRST_TURN: u64 = 1 << 12;
/// The longest turn, about a millisecond, after which idle threads are given work.
const LONGEST_TURN: u64 = 1 << 20;
/// A search has eight lanes, each with a turn. The two relaxations have one each, so their turns are longer.
const LAYER_TURNS: u64 = 8;
const HARPER_TURNS: u64 = 2;
/// A question that is still open after this many turns, about 0.2 s, is worth a look for its hard part.
const QUICK_TURNS: usize = 24;
/// The hard part gets this many turns for each of the whole graph's.
const PART_TURNS: usize = 2;

/// Whether `method` itself can answer. Where it cannot, [`decide`] uses the general search.
pub(crate) fn applies(method: Exact, graph: &Graph, width: u32) -> bool {
    matches!(method, Exact::Auto | Exact::Interval) || partition::applies(graph.len(), width as usize)
}

/// The verdict, or `None` if `stop` comes first. It does not depend on the number of threads.
/// If the general search is slow, it calls `hard_part` for a subgraph to refute beside the whole.
pub(crate) fn decide(
    graph: &Graph,
    width: u32,
    method: Exact,
    hard_part: impl FnOnce() -> Option<Graph>,
    stop: &Stop,
) -> Option<Verdict> {
    match method {
        Exact::PartitionTree if applies(method, graph, width) => {
            partition::decide(graph, width, Enumeration::Tree, stop)
        }
        Exact::PartitionSubset if applies(method, graph, width) => {
            partition::decide(graph, width, Enumeration::Subsets, stop)
        }
        Exact::Interval => Race::of_one(graph, width, Ends::Both).run(usize::MAX, stop),
        _ => {
            let mut whole = Race::of_all(graph, width);
            whole.run(QUICK_TURNS, stop).or_else(|| {
                let Some(part) = hard_part() else { return whole.run(usize::MAX, stop) };
                let mut part = Race::of_all(&part, width);
                while !stop.is_due() {
                    match (part.run(PART_TURNS, stop), whole.run(1, stop)) {
                        (_, Some(verdict)) | (Some(verdict @ Verdict::No(_)), _) => return Some(verdict),
                        (Some(Verdict::Yes(_)), _) => break,
                        (None, None) => {}
                    }
                }
                drop(part);
                whole.run(usize::MAX, stop)
            })
        }
    }
}

/// Searches that take turns until one of them knows. None of them is best on all graphs.
struct Race<'a> {
    /// Each search gets a quarter of the work of the one before.
    searches: Vec<Search<'a>>,
    layers: Option<Layers<'a>>,
    harper: Option<Harper<'a>>,
    turn: u64,
}

impl<'a> Race<'a> {
    fn of_one(graph: &'a Graph, width: u32, ends: Ends) -> Self {
        Self { searches: vec![Search::new(graph, width, ends)], layers: None, harper: None, turn: FIRST_TURN }
    }

    fn of_all(graph: &'a Graph, width: u32) -> Self {
        Self {
            searches: [Ends::Left, Ends::Both].map(|ends| Search::new(graph, width, ends)).into(),
            layers: Some(Layers::new(graph, width)),
            harper: Harper::new(graph, width),
            turn: FIRST_TURN,
        }
    }

    fn run(&mut self, turns: usize, stop: &Stop) -> Option<Verdict> {
        for _ in (0..turns).take_while(|_| !stop.is_due()) {
            let Self { searches, layers, harper, turn } = self;
            let by_layers =
                || layers.as_mut()?.refutes(&mut stop.meter(LAYER_TURNS * *turn)).then_some(Proof::Exhaustion);
            let by_harper = || harper.as_mut()?.refutes(&mut stop.meter(HARPER_TURNS * *turn)).then_some(Proof::Harper);
            let by_search =
                || searches.iter_mut().zip(0..).find_map(|(search, rank)| search.advance(*turn >> (2 * rank), stop));
            let work = (2 * LAYER_TURNS + HARPER_TURNS) * *turn;
            let (of_layers, (of_harper, verdict)) =
                parallel::join(work, by_layers, || parallel::join(work, by_harper, by_search));
            if let Some(verdict) = verdict.or(of_harper.or(of_layers).map(Verdict::No)) {
                return Some(verdict);
            }
            self.turn = LONGEST_TURN.min(self.turn + self.turn / 2);
        }
        None
    }
}

#[cfg(test)]
mod tests;
