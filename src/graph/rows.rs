//! A matrix's rows as sets of columns, which is what the profile depends on, also when columns are clustered.

use super::{Clusters, Graph, Lists};
use crate::support::buckets::starts_of;
use rustc_hash::FxHashMap;

/// A hypergraph: its vertices are the columns, and its edges the rows of A + Aᵀ + I. Equal rows are kept once.
pub(crate) struct Rows {
    /// The columns of each row, as the neighbours in a graph whose weights say how often the row occurs.
    pub columns: Graph,
    /// The rows of each column, as the neighbours in a graph whose weights say how many columns it stands for.
    pub rows: Graph,
    /// For each column, the number of rows that have no other. They are not listed.
    pub own: Vec<u32>,
}

impl Rows {
    pub fn of(graph: &Graph) -> Self {
        let mut lists = Lists::default();
        for vertex in graph.vertices() {
            lists.neighbours.extend(graph.closed_neighbours(vertex));
            lists.end_vertex();
        }
        let columns = Graph { weights: graph.weights.clone(), ..Graph::from_lists(vec![lists]) };
        Self { rows: columns.clone(), columns, own: vec![0; graph.len()] }
    }

    /// The hypergraph in which each cluster of columns is one column.
    pub fn clustered(&self, clusters: &Clusters) -> Self {
        let (mut own, mut weights) = (vec![0; clusters.count], vec![0; clusters.count]);
        for (column, &cluster) in (0..).zip(&clusters.of) {
            own[cluster as usize] += self.own[column as usize];
            weights[cluster as usize] += self.rows.weight(column);
        }
        let mut lists = Lists::default();
        let mut counts = Vec::new();
        let mut known = FxHashMap::default();
        let mut last_row = vec![u32::MAX; clusters.count];
        for row in self.columns.vertices() {
            let start = lists.neighbours.len();
            let count = self.columns.weight(row);
            let all = self.columns.neighbours(row).iter().map(|&column| clusters.of[column as usize]);
            lists
                .neighbours
                .extend(all.filter(|&cluster| std::mem::replace(&mut last_row[cluster as usize], row) != row));
            // Two different rows with one fingerprint would only make the costs on a coarse level a little wrong.
            let fingerprint =
                lists.neighbours[start..].iter().fold(0u64, |sum, &cluster| sum.wrapping_add(super::scramble(cluster)));
            match lists.neighbours[start..] {
                [only] => own[only as usize] += count,
                _ if let Some(&equal) = known.get(&fingerprint) => counts[equal as usize] += count,
                _ => {
                    known.insert(fingerprint, counts.len() as u32);
                    counts.push(count);
                    lists.end_vertex();
                    continue;
                }
            }
            lists.neighbours.truncate(start);
        }
        let columns = Graph { weights: Some(counts), ..Graph::from_lists(vec![lists]) };
        let offsets = starts_of(columns.neighbours.iter().map(|&column| column as usize), clusters.count);
        let mut next = offsets.clone();
        let mut neighbours = vec![0; columns.arc_count()];
        for row in columns.vertices() {
            for &column in columns.neighbours(row) {
                neighbours[next[column as usize] as usize] = row;
                next[column as usize] += 1;
            }
        }
        Self { columns, rows: Graph { offsets, neighbours, weights: Some(weights) }, own }
    }

    /// The number of columns.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The sum over the rows of the distance from their first column to the end. That is the profile plus a constant.
    pub fn reach(&self, order: &[u32]) -> u64 {
        let first = self.rows.first_rows(order);
        let end = self.rows.rows() as u64;
        let listed =
            self.columns.vertices().map(|row| (self.columns.weight(row), self.columns.neighbour_range(row, &first).0));
        listed
            .chain(self.own.iter().copied().zip(first.iter().copied()))
            .map(|(count, first)| u64::from(count) * (end - u64::from(first)))
            .sum()
    }
}
