//! The last choice, among the found order, its reverse and the input's own. It is what makes
//! a result never worse than its input.

use crate::metrics::{Metrics, PatternGraph};
use crate::options::Objective;
use crate::permutation::{identity, invert};

#[derive(Clone)]
pub(super) struct Orders {
    pub rows: Vec<u32>,
    /// `None` when the columns follow the rows.
    pub columns: Option<Vec<u32>>,
}

impl Orders {
    fn identity(len: usize) -> Self {
        Self { rows: identity(len), columns: None }
    }

    fn map(&self, change: impl Fn(&[u32]) -> Vec<u32>) -> Self {
        Self { rows: change(&self.rows), columns: self.columns.as_deref().map(change) }
    }

    fn reversed(&self) -> Self {
        self.map(|order| order.iter().rev().copied().collect())
    }

    /// The metrics of these orders, and of their reverse.
    fn measure(&self, matrix: &PatternGraph) -> [Metrics; 2] {
        match &self.columns {
            None => matrix.measure(&invert(&self.rows)),
            Some(columns) => {
                PatternGraph::new(&matrix.pattern.permuted(&invert(&self.rows), &invert(columns))).measure_input()
            }
        }
    }
}

pub(super) struct Scored {
    pub orders: Orders,
    pub metrics: Metrics,
}

/// The index of the best metrics. Ties go to the first.
fn best_of(all: &[Metrics], objective: Objective, is_separate: bool) -> usize {
    let rank = |&index: &usize| {
        let (bandwidth, band_rows, profile) =
            (all[index].bandwidth as u64, all[index].band_rows() as u64, all[index].profile);
        match objective {
            _ if is_separate => (band_rows, bandwidth, profile),
            Objective::Bandwidth => (bandwidth, band_rows, profile),
            Objective::Profile => (profile, band_rows, bandwidth),
        }
    };
    (0..all.len()).min_by_key(rank).unwrap_or(0)
}

/// `input` holds the metrics of the input's order and of its reverse.
pub(super) fn best_direction(
    matrix: &PatternGraph,
    found: Orders,
    input: [Metrics; 2],
    objective: Objective,
) -> Scored {
    let all = [input, found.measure(matrix)].concat();
    let choice = best_of(&all, objective, found.columns.is_some());
    let orders = if choice < 2 { Orders::identity(found.rows.len()) } else { found };
    Scored { orders: if choice % 2 == 1 { orders.reversed() } else { orders }, metrics: all[choice] }
}

/// `nodes` orders blocks of `block` rows. Reversing it must leave each block's rows in order.
pub(super) fn best_in_blocks(
    matrix: &PatternGraph,
    nodes: Orders,
    block: usize,
    input: Metrics,
    objective: Objective,
) -> Scored {
    let rows_of = |&node: &u32| node * block as u32..(node + 1) * block as u32;
    let [forward, backward] =
        [&nodes, &nodes.reversed()].map(|nodes| nodes.map(|order| order.iter().flat_map(rows_of).collect()));
    let all = [input, forward.measure(matrix)[0], backward.measure(matrix)[0]];
    let choice = best_of(&all, objective, nodes.columns.is_some());
    let orders = match choice {
        0 => Orders::identity(matrix.pattern.rows),
        1 => forward,
        _ => backward,
    };
    Scored { orders, metrics: all[choice] }
}
