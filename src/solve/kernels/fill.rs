//! Orders that give sparse factors little fill, and predictions of that fill.

use super::store::shortage;
use crate::error::Failure;
use crate::graph::{Graph, Supervariables};
use crate::permutation::Permutation;
use crate::solve::settings::Settings;
use feral_amd::{AmdOptions, CscPattern, Interrupt, OrderingError};
use feral_metis::MetisOptions;

/// A row is dense if it has more entries than this times the root of the size, as minimum degree orderings have it.
const DENSE: f64 = 10.0;
/// The fill of a large matrix is foreseen from these parts of it, each twice the one before.
const SAMPLES: [usize; 3] = [16, 8, 4];

/// The entries below the diagonal of L, and the multiplications of an LU that pivots on the diagonal.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solve) struct Fill {
    pub entries: f64,
    pub multiplications: f64,
}

/// The vertices whose row or column is dense, as a constraint's or a ground node's is, and the others.
pub(in crate::solve) fn dense_and_others(graph: &Graph) -> (Vec<u32>, Vec<u32>) {
    let most = (DENSE * (graph.len() as f64).sqrt()) as usize;
    graph.vertices().partition(|&vertex| graph.degree(vertex) > most)
}

/// Runs an ordering of the feral crates, which the caller can cancel.
fn ordered<R>(
    graph: &Graph,
    settings: &Settings,
    ordering: impl FnOnce(&CscPattern, &Interrupt) -> Result<R, OrderingError>,
) -> Result<R, Failure> {
    let (starts, neighbours) = graph.arrays();
    // They fail only on a graph that is too large for their indices.
    let pattern = CscPattern::new(graph.len(), bytemuck::cast_slice(starts), bytemuck::cast_slice(neighbours));
    let outcome =
        pattern.and_then(|pattern| ordering(&pattern, &Interrupt::none().with_flag(settings.cancel.flag())).ok());
    settings.require_not_cancelled()?;
    outcome.ok_or_else(|| shortage(None, None))
}

/// The approximate minimum degree order (Amestoy, Davis and Duff, 1996). Dense rows come last.
pub(in crate::solve) fn minimum_degree(graph: &Graph, settings: &Settings) -> Result<(Permutation, Fill), Failure> {
    let (order, _, counts) = ordered(graph, settings, |pattern, interrupt| {
        feral_amd::amd_order_interruptible(pattern, &AmdOptions::default(), interrupt)
    })?;
    let fill = Fill { entries: counts.ndiv as f64, multiplications: counts.nms_lu as f64 };
    Ok((Permutation::from_order(bytemuck::cast_slice(&order).to_vec()), fill))
}

/// Multilevel nested dissection (Karypis and Kumar, 1998), if the graph that it would work on `is_affordable`.
/// That graph lacks the dense rows, which come last, and has one vertex for all unknowns of a node.
pub(in crate::solve) fn nested_dissection(
    graph: &Graph,
    is_affordable: impl Fn(&Graph) -> bool,
    settings: &Settings,
) -> Result<Option<Permutation>, Failure> {
    let (dense, others) = dense_and_others(graph);
    let without_dense = (!dense.is_empty()).then(|| graph.induced(&others));
    let graph = without_dense.as_ref().unwrap_or(graph);
    let nodes = (graph.len() > 0).then(|| Supervariables::merge(graph)).flatten();
    let graph = nodes.as_ref().map_or(graph, |nodes| &nodes.graph);
    if !is_affordable(graph) {
        return Ok(None);
    }
    // More first cuts and more passes take more time than their separators save.
    let options = MetisOptions { niparts: 2, fm_passes: 4, ..MetisOptions::default() };
    let (order, ..) = ordered(graph, settings, |pattern, interrupt| {
        feral_metis::metis_order_interruptible(pattern, &options, interrupt)
    })?;
    let order: &[u32] = bytemuck::cast_slice(&order);
    let order = nodes.as_ref().map_or_else(|| order.to_vec(), |nodes| nodes.members(order));
    Ok(Some(Permutation::from_order(order.iter().map(|&vertex| others[vertex as usize]).chain(dense).collect())))
}

/// Guesses the fill from ever larger parts of the graph, and returns the first guess that `is_hopeless`. Where no
/// factors can fit, ordering the whole takes a hundred times as long as it does elsewhere.
pub(in crate::solve) fn foresee(
    graph: &Graph,
    is_hopeless: impl Fn(Fill) -> bool,
    settings: &Settings,
) -> Result<Option<Fill>, Failure> {
    let nearest_first = breadth_first(graph);
    let mut before = 0.0;
    for share in SAMPLES {
        let mut part = nearest_first[..nearest_first.len().min(1 + graph.len() / share)].to_vec();
        part.sort_unstable();
        let entries = minimum_degree(&graph.induced(&part), settings)?.1.entries;
        // The fill goes on growing as it did in the last doubling, and at most with the square of the size.
        let growth = if before > 0.0 { f64::min(entries / before, 4.0) } else { 1.0 };
        let fill = Fill { entries: entries * growth.powi(share.ilog2() as i32), multiplications: 0.0 };
        if is_hopeless(fill) {
            return Ok(Some(fill));
        }
        before = entries;
    }
    Ok(None)
}

/// The vertices that can be reached from the one of the highest degree, the nearest first.
fn breadth_first(graph: &Graph) -> Vec<u32> {
    let root = graph.vertices().max_by_key(|&vertex| graph.degree(vertex)).unwrap_or(0);
    let mut order = vec![root];
    let mut is_seen = vec![false; graph.len()];
    let mut next = 0;
    is_seen[root as usize] = true;
    while let Some(&vertex) = order.get(next) {
        let is_new = |other: &&u32| !std::mem::replace(&mut is_seen[**other as usize], true);
        order.extend(graph.neighbours(vertex).iter().filter(is_new));
        next += 1;
    }
    order
}
