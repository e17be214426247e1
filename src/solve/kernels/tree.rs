//! Where sparse factors have their entries: the elimination tree of A + Aᵀ in an order, and its supernodes (Liu, 1990).

use super::fill::Fill;
use crate::graph::Graph;
use crate::permutation::{Permutation, invert};
use crate::solve::csr::Structure;
use std::ops::Range;

/// Supernodes of up to this many columns are merged if at most this share of the result is zeros. These are CHOLMOD's.
const MERGING: [(usize, f64); 4] = [(4, 1.0), (16, 0.8), (48, 0.1), (usize::MAX, 0.05)];
/// Factors with little fill take at most this many multiplications for each entry.
const LITTLE_FILL: f64 = 40.0;
const NONE: u32 = u32::MAX;

/// Columns count in the given order. The parent of a column is the first row below the diagonal that L has in it.
pub(in crate::solve) struct EliminationTree {
    order: Permutation,
    /// For each row, the columns of its entries left of the diagonal, in no order.
    earlier: Structure,
    parents: Vec<u32>,
    /// An order with the same fill, in which each subtree is consecutive and ends with its root.
    postorder: Vec<u32>,
    /// The number of entries below the diagonal in each column of L.
    counts: Vec<u32>,
}

impl EliminationTree {
    pub fn new(graph: &Graph, order: Permutation) -> Self {
        let [earlier, later] = triangles(graph, &order);
        let parents = parents(&earlier);
        let postorder = postorder(&parents);
        let counts = column_counts(&later, &parents, &postorder);
        Self { order, earlier, parents, postorder, counts }
    }

    pub fn fill(&self) -> Fill {
        let counts = || self.counts.iter().map(|&count| f64::from(count));
        Fill { entries: counts().sum(), multiplications: counts().map(|count| count * count).sum() }
    }

    /// The postorder, in the graph's numbering, and the supernodes in it.
    pub fn supernodes(&self) -> (Permutation, Supernodes) {
        let ranks = invert(&self.postorder);
        let parent_of = |rank: usize| ranks.get(self.parents[self.postorder[rank] as usize] as usize).copied();
        let runs = self.runs(parent_of);
        let node_of: Vec<u32> = (0..).zip(&runs).flat_map(|(node, run)| run.own.clone().map(move |_| node)).collect();
        let parents: Vec<u32> =
            runs.iter().map(|run| parent_of(run.own.end - 1).map_or(NONE, |rank| node_of[rank as usize])).collect();

        let mut nodes = Vec::with_capacity(runs.len());
        let mut total = 0;
        for run in runs {
            nodes.push(Supernode { own: run.own, later: total..total, children: 0 });
            total += run.below;
        }
        parents.iter().filter(|&&parent| parent != NONE).for_each(|&parent| nodes[parent as usize].children += 1);

        // Row i of L has entries on the paths from each entry of row i of A up to i.
        let mut rows = vec![0; total];
        let mut last_row = vec![NONE; nodes.len()];
        for (row, &column) in (0..).zip(&self.postorder) {
            last_row[node_of[row as usize] as usize] = row;
            for &earlier in self.earlier.row(column as usize) {
                let mut node = node_of[ranks[earlier as usize] as usize] as usize;
                while std::mem::replace(&mut last_row[node], row) != row {
                    rows[nodes[node].later.end] = row;
                    nodes[node].later.end += 1;
                    node = parents[node] as usize;
                }
            }
        }
        let Fill { entries, multiplications } = self.fill();
        let has_little_fill = multiplications <= LITTLE_FILL * entries;
        let order = self.postorder.iter().map(|&column| self.order.old_of_new()[column as usize]).collect();
        (Permutation::from_order(order), Supernodes { nodes, rows, has_little_fill })
    }

    /// Cuts the postorder into supernodes. Each starts as columns that have the same rows, and takes in the child
    /// before it while that adds few zeros.
    fn runs(&self, parent_of: impl Fn(usize) -> Option<u32>) -> Vec<Run> {
        let count_of = |rank: usize| self.counts[self.postorder[rank] as usize] as usize;
        let mut runs = Vec::<Run>::new();
        let mut first = 0;
        for last in 0..self.counts.len() {
            if parent_of(last) == Some(last as u32 + 1) && count_of(last) == count_of(last + 1) + 1 {
                continue;
            }
            let mut run = Run { own: first..last + 1, below: count_of(last), zeros: 0 };
            while let Some(child) = runs.last()
                && parent_of(child.own.end - 1).is_some_and(|parent| parent as usize <= last)
                && let Some(merged) = run.merged_with(child)
            {
                runs.pop();
                run = merged;
            }
            runs.push(run);
            first = last + 1;
        }
        runs
    }
}

/// A supernode in the making.
struct Run {
    own: Range<usize>,
    below: usize,
    zeros: usize,
}

impl Run {
    fn merged_with(&self, child: &Self) -> Option<Self> {
        let own = child.own.start..self.own.end;
        let zeros = self.zeros + child.zeros + child.own.len() * (self.own.len() + self.below - child.below);
        let entries = own.len() * (own.len() + 1) / 2 + own.len() * self.below;
        let is_allowed =
            |&(columns, share): &(usize, f64)| own.len() <= columns && zeros as f64 <= share * entries as f64;
        MERGING.iter().any(is_allowed).then_some(Self { own, below: self.below, zeros })
    }
}

/// Consecutive columns that are eliminated in one dense front. Children come before their parent.
pub(super) struct Supernode {
    pub own: Range<usize>,
    /// Where [`Supernodes::rows`] has the later rows that the columns reach, rising.
    pub later: Range<usize>,
    pub children: usize,
}

pub(in crate::solve) struct Supernodes {
    pub(super) nodes: Vec<Supernode>,
    pub(super) rows: Vec<u32>,
    /// L·D·Lᴴ with little fill is reported as an LU, since programs know it by that name.
    pub(super) has_little_fill: bool,
}

/// For each position, those of the neighbours before it, and those of the neighbours after it.
fn triangles(graph: &Graph, order: &Permutation) -> [Structure; 2] {
    let empty = || Structure { starts: vec![0], columns: vec![0; graph.arc_count() / 2 + 1] };
    let (mut earlier, mut later) = (empty(), empty());
    let (mut earlier_end, mut later_end) = (0, 0);
    for (own, &vertex) in (0..).zip(order.old_of_new()) {
        for &neighbour in graph.neighbours(vertex) {
            // Each goes into both lists and stays in one, as a branch would be mispredicted half of the time.
            let other = order.new_of_old()[neighbour as usize];
            earlier.columns[earlier_end] = other;
            later.columns[later_end] = other;
            earlier_end += usize::from(other < own);
            later_end += usize::from(other > own);
        }
        earlier.starts.push(earlier_end as u32);
        later.starts.push(later_end as u32);
    }
    [earlier, later]
}

/// Each row becomes the parent of the roots above its entries. The paths to those are shortened on the way.
fn parents(earlier: &Structure) -> Vec<u32> {
    let (mut parents, mut ancestors) = (vec![NONE; earlier.size()], vec![NONE; earlier.size()]);
    for (row, mut column) in earlier.entries() {
        while column < row {
            let ancestor = std::mem::replace(&mut ancestors[column as usize], row);
            if ancestor == NONE {
                parents[column as usize] = row;
            }
            column = ancestor;
        }
    }
    parents
}

/// Siblings keep their order, so a postorder is its own.
fn postorder(parents: &[u32]) -> Vec<u32> {
    let size = parents.len();
    // The roots hang from one more node.
    let parent_of = |column: usize| (parents[column] as usize).min(size);
    let mut sizes = vec![1; size + 1];
    (0..size).for_each(|column| sizes[parent_of(column)] += sizes[column]);
    // For each node, the end of the places that its children have not yet taken.
    let mut ends = vec![size as u32; size + 1];
    let mut order = vec![0; size];
    for column in (0..size).rev() {
        ends[column] = ends[parent_of(column)] - 1;
        ends[parent_of(column)] -= sizes[column];
        order[ends[column] as usize] = column as u32;
    }
    order
}

/// Counts in the time of A's entries, not of L's (Gilbert, Ng and Peyton, 1994).
///
/// Each entry of a row adds 1 to its column, and takes 1 away where its path up the tree meets that of the row's
/// entry before. The sum over a subtree is then the number of rows whose paths leave it.
fn column_counts(later: &Structure, parents: &[u32], postorder: &[u32]) -> Vec<u32> {
    // A row's first path ends at the row itself.
    let mut last_column: Vec<u32> = (0..parents.len() as u32).collect();
    let mut ancestors = last_column.clone();
    let mut counts = vec![0i32; parents.len()];
    for &column in postorder {
        for &row in later.row(column as usize) {
            let mut meeting = std::mem::replace(&mut last_column[row as usize], column) as usize;
            while ancestors[meeting] as usize != meeting {
                ancestors[meeting] = ancestors[ancestors[meeting] as usize];
                meeting = ancestors[meeting] as usize;
            }
            counts[meeting] -= 1;
        }
        counts[column as usize] += later.row(column as usize).len() as i32;
        let parent = parents[column as usize];
        if parent != NONE {
            ancestors[column as usize] = parent;
            counts[parent as usize] += counts[column as usize];
        }
    }
    bytemuck::cast_slice(&counts).to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::stream;
    use rand::RngExt;
    use rand::seq::SliceRandom;
    use std::collections::BTreeSet;

    /// The rows below the diagonal in each column of L, by eliminating one vertex after another.
    fn columns_of_l(graph: &Graph, order: &Permutation) -> Vec<BTreeSet<u32>> {
        let later = |(own, &vertex): (u32, &u32)| {
            let positions = graph.neighbours(vertex).iter().map(|&other| order.new_of_old()[other as usize]);
            positions.filter(|&other| other > own).collect()
        };
        let mut columns: Vec<BTreeSet<u32>> = (0..).zip(order.old_of_new()).map(later).collect();
        for column in 0..columns.len() {
            let rows = columns[column].clone();
            rows.iter().for_each(|&row| columns[row as usize].extend(rows.range(row + 1..)));
        }
        columns
    }

    #[test]
    fn the_fill_and_the_supernodes_are_those_of_an_elimination() {
        let mut random = stream(1, 0);
        for size in 1..70 {
            let edges: Vec<_> =
                (0..size * (1 + size % 3)).map(|_| [0, 1].map(|_| random.random_range(0..size))).collect();
            let graph = Graph::from_edges(size as usize, edges.into_iter().map(|[a, b]| (a, b)));
            let mut order: Vec<u32> = (0..size).collect();
            order.shuffle(&mut random);
            let order = Permutation::from_order(order);
            let entries: usize = columns_of_l(&graph, &order).iter().map(BTreeSet::len).sum();
            let tree = EliminationTree::new(&graph, order);
            assert_eq!(tree.fill().entries, entries as f64);

            let (postorder, Supernodes { nodes, rows, .. }) = tree.supernodes();
            let columns = columns_of_l(&graph, &postorder);
            assert_eq!(columns.iter().map(BTreeSet::len).sum::<usize>(), entries);
            for Supernode { own, later, .. } in nodes {
                let reached = columns[own.clone()].iter().flat_map(|rows| rows.range(own.end as u32..).copied());
                assert!(reached.collect::<BTreeSet<_>>().iter().eq(&rows[later]));
            }
        }
    }
}
