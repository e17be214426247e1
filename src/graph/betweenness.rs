//! Betweenness from a few roots (Brandes, 2001): how many shortest paths pass through each vertex. O(edges) a root.

use super::{Graph, Levels};

/// The work for each root, in sweeps.
pub(crate) const SWEEPS_PER_ROOT: u64 = 3;

/// For each vertex, the number of others that the roots reach by way of it. All paths start near their own root,
/// which says nothing of the graph, so each vertex's busiest root is left out.
pub(crate) fn betweenness(graph: &Graph, roots: impl IntoIterator<Item = u32>) -> Vec<f32> {
    let mut sum_and_most = vec![(0.0, 0.0f32); graph.len()];
    for root in roots {
        let flows = sum_and_most.iter_mut().zip(flow_from(graph, root));
        flows.for_each(|((sum, most), flow)| (*sum, *most) = (*sum + flow, most.max(flow)));
    }
    sum_and_most.into_iter().map(|(sum, most)| sum - most).collect()
}

fn flow_from(graph: &Graph, root: u32) -> Vec<f32> {
    let Levels { order, distance, balls } = Levels::from(graph, &[root]);
    // The sum of `values` over the neighbours on one level, without a branch.
    let sum_at = |level: u32, vertex: u32, values: &[f64]| -> f64 {
        let value = |&other: &u32| f64::from(u8::from(distance[other as usize] == level)) * values[other as usize];
        graph.neighbours(vertex).iter().map(value).sum()
    };
    // The number of paths grows exponentially, so each level's are kept as shares of its greatest.
    let (mut paths, mut incoming) = (vec![0.0; graph.len()], vec![1.0; graph.len()]);
    paths[root as usize] = 1.0;
    for (level, &[start, end]) in (0..).zip(balls.array_windows()) {
        let vertices = &order[start as usize..end as usize];
        vertices.iter().for_each(|&vertex| incoming[vertex as usize] = sum_at(level, vertex, &paths));
        let most = vertices.iter().map(|&vertex| incoming[vertex as usize]).fold(0.0, f64::max);
        vertices.iter().for_each(|&vertex| paths[vertex as usize] = (incoming[vertex as usize] / most).max(1e-100));
    }
    let (mut flow, mut per_path) = (vec![0.0; graph.len()], vec![0.0; graph.len()]);
    for &vertex in order.iter().rev() {
        let own = paths[vertex as usize] * sum_at(distance[vertex as usize] + 1, vertex, &per_path);
        (flow[vertex as usize], per_path[vertex as usize]) = (own as f32, (1.0 + own) / incoming[vertex as usize]);
    }
    flow
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vertex_carries_its_share_of_the_paths_to_all_behind_it() {
        // Two ways from 0 to 3, one of which, by way of 1, also leads to 5. Behind 3 lies 4.
        let graph = Graph::from_edges(6, [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (1, 5)].into_iter());
        assert_eq!(flow_from(&graph, 0), [5.0, 2.0, 1.0, 1.0, 0.0, 0.0]);
    }
}
