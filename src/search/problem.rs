//! The matrix that is to be ordered, and the last choice: among the found order, its reverse and the input's own.

use super::components::Components;
use crate::magnitudes::Magnitudes;
use crate::metrics::{Envelope, PatternGraph};
use crate::options::{Options, Refine};
use crate::pattern::{Pattern, Storage};
use crate::permutation::{identity, invert};
use crate::start::Start;
use crate::support::meter::Work;

pub(super) struct Problem<'a> {
    pub matrix: PatternGraph<'a>,
    /// The sizes of its entries, if it has values and they count.
    pub weights: Option<&'a Magnitudes>,
    /// The matrix's envelope in its own order.
    pub input: Envelope,
    /// This many consecutive rows are one node.
    pub block: u32,
    /// The caller wants a report or a band for the input's own order, so no row may move.
    pub keeps_input: bool,
    /// The graph of the nodes, or `None` if each row is a node.
    nodes: Option<PatternGraph<'a>>,
}

/// An objective's value for an order, and then what breaks ties.
pub(super) type Ranking = fn(Extent) -> [u64; 3];

/// How far the entries reach from the diagonal.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub bandwidth: u64,
    pub band_rows: u64,
    pub profile: u64,
}

impl Extent {
    /// The [`Ranking`] of a band.
    pub fn by_bandwidth(self) -> [u64; 3] {
        [self.bandwidth, self.band_rows, self.profile]
    }

    pub fn of(envelope: &Envelope) -> Self {
        let [forward, _] = Self::both(envelope);
        forward
    }

    /// The reach of an order, and that of its reverse.
    fn both(envelope: &Envelope) -> [Self; 2] {
        let extent = |lower: usize, upper: usize, profile: u64| Self {
            bandwidth: lower.max(upper) as u64,
            band_rows: (2 * lower + upper + 1) as u64,
            profile,
        };
        let ((lower, upper), (forward, backward)) = (envelope.band, envelope.profiles);
        [extent(lower, upper, forward), extent(upper, lower, backward)]
    }
}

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

    /// The components of `matrix`, one after another.
    pub fn joined(matrix: &PatternGraph, components: &Components) -> Self {
        let (rows, envelope) = components.joined();
        Self { envelope: matrix.with_sides(envelope, &rows), rows, columns: None }
    }

    pub fn unmoved(input: &Envelope) -> Self {
        Self { rows: identity(input.extents().len()), columns: None, envelope: input.clone() }
    }

    fn reverse(&mut self) {
        self.rows.reverse();
        if let Some(columns) = &mut self.columns {
            columns.reverse();
        }
        self.envelope.reverse();
    }
}

impl<'a> Problem<'a> {
    pub fn new(
        pattern: &'a Pattern,
        nodes: Option<&'a Pattern>,
        weights: Option<&'a Magnitudes>,
        options: &Options,
    ) -> Self {
        let matrix = PatternGraph::new(pattern);
        let block = options.block.unwrap_or(1) as u32;
        let keeps_input = options.start == Start::Input && options.refine == Refine::None && options.exact.is_none();
        Self {
            input: matrix.input_envelope(),
            matrix,
            weights,
            block,
            keeps_input,
            nodes: nodes.map(PatternGraph::new),
        }
    }

    /// The work of building the graphs. Of that, only the sorting of a list of entries runs in parallel.
    pub fn building_work(&self) -> Work {
        let of_graph = |built: &PatternGraph| match built.pattern.storage {
            Storage::Blocks(_) => Work::shared(2 * built.graph.sweep_work()),
            Storage::Compressed(_) => Work::serial(built.graph.sweep_work()),
        };
        self.nodes.iter().map(of_graph).fold(of_graph(&self.matrix), Work::then)
    }

    /// What a search orders.
    pub fn nodes(&self) -> &PatternGraph<'a> {
        self.nodes.as_ref().unwrap_or(&self.matrix)
    }

    pub fn rows_of(&self, nodes: &[u32]) -> Vec<u32> {
        nodes.iter().flat_map(|node| node * self.block..(node + 1) * self.block).collect()
    }

    /// The value of the input's own order. There is none if rows are grouped into nodes, as progress is then counted in
    /// nodes.
    pub fn input_value(&self, ranking: Ranking) -> Option<u64> {
        (self.block == 1).then(|| ranking(Extent::of(&self.input))[0])
    }

    /// From an order of the nodes to the best one of the rows. Ties go to the input, and then to the order as it stands.
    pub fn oriented(&self, nodes: Candidate, ranking: Ranking) -> Candidate {
        match self.block {
            _ if self.keeps_input => Candidate::unmoved(&self.input),
            1 => self.best_direction(nodes, ranking),
            _ => self.best_in_blocks(nodes, ranking),
        }
    }

    fn best_direction(&self, found: Candidate, ranking: Ranking) -> Candidate {
        let costs = |envelope: &Envelope| Extent::both(envelope).map(ranking);
        let is_better = costs(&found.envelope).iter().min() < costs(&self.input).iter().min();
        let mut best = if is_better { found } else { Candidate::unmoved(&self.input) };
        let [forward, backward] = costs(&best.envelope);
        if backward < forward {
            best.reverse();
        }
        best
    }

    /// Reversing the nodes must leave each one's rows in order, so both directions are measured.
    fn best_in_blocks(&self, mut nodes: Candidate, ranking: Ranking) -> Candidate {
        let cost = |candidate: &Candidate| ranking(Extent::of(&candidate.envelope));
        let mut best = Candidate::unmoved(&self.input);
        for _ in 0..2 {
            let columns = nodes.columns.as_deref().map(|columns| self.rows_of(columns));
            let expanded = Candidate::measure(&self.matrix, self.rows_of(&nodes.rows), columns);
            best = std::cmp::min_by_key(best, expanded, cost);
            nodes.reverse();
        }
        best
    }
}
