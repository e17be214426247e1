//! A small part of a graph that seems no easier to narrow than the whole.
//!
//! An exact search fills an ordering from its ends. In a long graph it would try the countless
//! orders of a loose end before it met the place that decides. A subgraph has no more bandwidth
//! than the graph, so refuting a width on that place alone is a proof.

use crate::graph::{Graph, Ordering};
use crate::options::Options;
use crate::search::band::{Bound, narrow};
use crate::search::budget::{Budget, Loan};
use crate::search::run::Run;

/// The heuristics get this many sweeps to narrow each trial part.
const TRIAL_SWEEPS: u64 = 2000;
/// A part that keeps more than this share of the vertices is no easier to search.
const WORTHWHILE_SHARE: f64 = 0.9;

/// Trims the ends of `ordering` for as long as the heuristics cannot bring the rest within `width`.
pub fn bottleneck(graph: &Graph, ordering: &Ordering, width: u32, seed: u64, budget: &mut Budget) -> Option<Graph> {
    let options = Options { seed, ..Options::default() };
    let stop = budget.stop.clone();
    let mut resisting_part = |vertices: &[u32]| {
        let part = graph.induced(vertices);
        let trial = Loan::Trial(TRIAL_SWEEPS * part.sweep_work());
        let (mut components, _) =
            budget.lend(trial, |budget| narrow(&part, Bound::Question(width), &mut Run::silent(&options), budget));
        components.sort_widest_first();
        components
            .list
            .into_iter()
            .next()
            .filter(|component| component.best.width > width)
            .map(|component| component.graph)
    };
    let mut kept = &ordering.order[..];
    let mut found = None;
    let mut step = kept.len() / 2;
    while step > width as usize / 8 && !stop.is_due() {
        let trials = [&kept[step..], &kept[..kept.len() - step]];
        match trials.into_iter().find_map(|trial| Some((trial, resisting_part(trial)?))) {
            Some((trial, part)) => (kept, found) = (trial, Some(part)),
            None => step /= 2,
        }
        step = step.min(kept.len() / 2);
    }
    found.filter(|part| part.len() as f64 <= WORTHWHILE_SHARE * graph.len() as f64)
}
