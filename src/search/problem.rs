//! The last choice, among the found order, its reverse and the input's own. It is what makes
//! a result never worse than its input.

use super::goal::border::Trial;
use crate::metrics::{Border, Envelope, PatternGraph, leading_band};
use crate::options::{Objective, Options};
use crate::permutation::{identity, invert};

/// Orders of a whole matrix, and its envelope under them.
pub(super) struct Candidate {
    pub rows: Vec<u32>,
    /// `None` when the columns follow the rows.
    pub columns: Option<Vec<u32>>,
    pub envelope: Envelope,
}

impl Candidate {
    pub fn measure(matrix: &PatternGraph, rows: Vec<u32>, columns: Option<Vec<u32>>) -> Self {
        let envelope = match &columns {
            None => matrix.with_sides(Envelope::of(&matrix.graph, &rows), &rows),
            Some(columns) => {
                PatternGraph::new(&matrix.pattern.permuted(&invert(&rows), &invert(columns))).input_envelope()
            }
        };
        Self { rows, columns, envelope }
    }

    pub fn unmoved(input: &Envelope) -> Self {
        Self { rows: identity(input.extents().len()), columns: None, envelope: input.clone() }
    }

    fn reverse(&mut self) {
        self.rows.reverse();
        self.columns.iter_mut().for_each(|columns| columns.reverse());
        self.envelope.reverse();
    }
}

/// What is minimised, and then what breaks ties: for an ordering, and for its reverse.
pub(super) fn ranks(envelope: &Envelope, options: &Options) -> [[u64; 3]; 2] {
    let ((lower, upper), bandwidth) = (envelope.band, envelope.bandwidth() as u64);
    [(2 * lower + upper + 1, envelope.profiles.0), (2 * upper + lower + 1, envelope.profiles.1)].map(
        |(band_rows, profile)| match options.objective {
            _ if options.separate => [band_rows as u64, bandwidth, profile],
            Objective::Bandwidth => [bandwidth, band_rows as u64, profile],
            Objective::Profile => [profile, band_rows as u64, bandwidth],
        },
    )
}

/// Ties go to the input, and then to the order as it stands.
pub(super) fn best_direction(found: Candidate, input: &Envelope, options: &Options) -> Candidate {
    let best_rank = |envelope| ranks(envelope, options).into_iter().min();
    let mut best = if best_rank(&found.envelope) < best_rank(input) { found } else { Candidate::unmoved(input) };
    let [forward, backward] = ranks(&best.envelope, options);
    if backward < forward {
        best.reverse();
    }
    best
}

/// `nodes` orders blocks of `block` rows. Reversing it must leave each block's rows in order.
pub(super) fn best_in_blocks(
    matrix: &PatternGraph,
    mut nodes: Candidate,
    block: u32,
    input: &Envelope,
    options: &Options,
) -> Candidate {
    let rows_of = |nodes: &[u32]| rows_of(nodes, block);
    let expand =
        |nodes: &Candidate| Candidate::measure(matrix, rows_of(&nodes.rows), nodes.columns.as_deref().map(rows_of));
    let forward = expand(&nodes);
    nodes.reverse();
    let rank = |candidate: &Candidate| ranks(&candidate.envelope, options)[0];
    [forward, expand(&nodes)].into_iter().fold(Candidate::unmoved(input), |a, b| std::cmp::min_by_key(a, b, rank))
}

fn rows_of(nodes: &[u32], block: u32) -> Vec<u32> {
    nodes.iter().flat_map(|node| node * block..(node + 1) * block).collect()
}

/// The bordered order in the direction of the smaller kl, if that is less work than the plain one.
pub(super) fn with_border(
    matrix: &PatternGraph,
    plain: Candidate,
    nodes: Option<Trial>,
    block: u32,
) -> (Candidate, Option<Border>) {
    let border = |rows, (lower, upper): (usize, usize)| Border { rows, bandwidth: lower.max(upper), lower, upper };
    let (empty, size) = (border(0, plain.envelope.band), plain.rows.len());
    let Some(Trial { mut inner, border: last, .. }) = nodes else { return (plain, Some(empty)) };
    let mut turn = || {
        inner.reverse();
        let rows = rows_of(&[&inner[..], &last].concat(), block);
        let leading = inner.len() * block as usize;
        (border(size - leading, leading_band(matrix.pattern, &invert(&rows), leading)), rows)
    };
    let (backward, forward) = (turn(), turn());
    let (found, rows) = std::cmp::min_by_key(forward, backward, |(border, _)| (border.bandwidth, border.lower));
    match found.work(size) < empty.work(size) {
        true => (Candidate::measure(matrix, rows, None), Some(found)),
        false => (plain, Some(empty)),
    }
}
