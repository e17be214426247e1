//! Each solver on its own, with no heuristic or bound to help it, against brute force.

use super::*;
use crate::bound::{LowerBound, raise_bound};
use crate::graph::Levels;
use crate::permutation::identity;
use crate::testing::connected_graph;

/// The least width over all n! orderings.
fn brute_force(graph: &Graph) -> u32 {
    fn least(graph: &Graph, position: &mut [u32], fixed: usize) -> u32 {
        let mut best = if fixed == position.len() { graph.width(position) } else { u32::MAX };
        for other in fixed..position.len() {
            position.swap(fixed, other);
            best = best.min(least(graph, position, fixed + 1));
            position.swap(fixed, other);
        }
        best
    }
    least(graph, &mut identity(graph.len()), 0)
}

/// What each solver that applies says about `width`. Every yes is checked.
fn answers(graph: &Graph, width: u32) -> Vec<bool> {
    let stop = &Stop::default();
    let mut verdicts = vec![Race::of_one(graph, width, Ends::Left).run(usize::MAX, stop)];
    let methods = [Exact::Auto, Exact::Interval, Exact::PartitionTree, Exact::PartitionSubset];
    verdicts.extend(
        methods
            .iter()
            .filter(|&&method| applies(method, graph, width))
            .map(|&method| decide(graph, width, method, || None, stop)),
    );
    let check = |verdict: Option<Verdict>| match verdict.unwrap() {
        Verdict::No(_) => false,
        Verdict::Yes(order) => {
            let mut sorted = order.clone();
            sorted.sort_unstable();
            assert_eq!(sorted, identity(graph.len()));
            assert!(graph.ordering(order).width <= width);
            true
        }
    };
    verdicts.into_iter().map(check).collect()
}

fn assert_optimum(graph: &Graph, optimum: u32) {
    let stop = Stop::default();
    for width in 1..=optimum {
        assert!(answers(graph, width).iter().all(|&yes| yes == (width == optimum)), "width {width} of {graph:?}");
    }
    assert!(!Harper::new(graph, optimum).unwrap().refutes(&mut stop.meter(u64::MAX)));
    assert!(!Layers::new(graph, optimum).refutes(&mut stop.meter(u64::MAX)), "{graph:?}");
    // With an upper bound that it cannot meet, every bound is computed in full.
    let unreachable = crate::graph::Ordering { width: u32::MAX, order: identity(graph.len()) };
    let mut bound = LowerBound::of_degree(graph.vertices().map(|vertex| graph.degree(vertex)).max().unwrap_or(0));
    raise_bound(graph, &unreachable, &mut bound, u64::MAX, &stop);
    assert!(bound.width() <= optimum, "{bound:?} of {graph:?}");
}

#[test]
fn all_connected_graphs_of_up_to_six_vertices() {
    for len in 2..=6 {
        let pairs: Vec<(u32, u32)> = (0..len).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        for chosen in 0..1u32 << pairs.len() {
            let edges = pairs.iter().enumerate().filter(|(index, _)| chosen >> index & 1 == 1).map(|(_, &edge)| edge);
            let graph = Graph::from_edges(len as usize, edges);
            if Levels::from(&graph, &[0]).order.len() == graph.len() {
                assert_optimum(&graph, brute_force(&graph));
            }
        }
    }
}

#[test]
fn random_graphs_of_up_to_nine_vertices() {
    for seed in 0..120 {
        let graph = connected_graph(7 + seed as usize % 3, [0.0, 0.05, 0.15, 0.5][seed as usize % 4], seed);
        assert_optimum(&graph, brute_force(&graph));
    }
}

#[test]
fn the_solvers_agree_up_to_sixteen_vertices() {
    let mut in_partition_range = [0, 0];
    for seed in 0..210 {
        let graph = connected_graph(10 + seed as usize % 7, [0.02, 0.08, 0.12, 0.16, 0.4][seed as usize % 5], seed);
        let optimum = (1..).find(|&width| answers(&graph, width)[0]).unwrap();
        assert_optimum(&graph, optimum);
        for (count, width) in in_partition_range.iter_mut().zip([optimum - 1, optimum]) {
            *count += usize::from(applies(Exact::PartitionTree, &graph, width));
        }
    }
    assert!(in_partition_range.iter().all(|&count| count >= 20), "too few no and yes cases: {in_partition_range:?}");
}

#[test]
fn merged_prefixes_refute_most_widths_below_the_optimum_and_never_the_optimum() {
    let stop = &Stop::default();
    let mut refuted = 0;
    for seed in 0..100 {
        let graph = connected_graph(18 + seed as usize % 7, [0.0, 0.02, 0.05, 0.1, 0.3][seed as usize % 5], seed);
        let fits =
            |&width: &u32| matches!(decide(&graph, width, Exact::Interval, || None, stop), Some(Verdict::Yes(_)));
        let optimum = (1..).find(fits).unwrap();
        let refutes = |width| Layers::new(&graph, width).refutes(&mut stop.meter(u64::MAX));
        assert!(!refutes(optimum), "{graph:?}");
        refuted += usize::from(refutes(optimum - 1));
    }
    assert!(refuted >= 90, "only {refuted} of 100");
}
