//! From a pattern to its graph.

use super::{Graph, Lists};
use crate::pattern::{Compressed, Entry, Pattern, Storage};
use crate::support::buckets::{Buckets, Groups, starts_of};
use crate::support::parallel;
use std::borrow::Cow;
use std::ops::Range;

/// What the graph forgets about its pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Census {
    /// Stored entries, without the mirrors that symmetry implies.
    pub stored: usize,
    /// Rows that have a diagonal entry.
    pub diagonal: usize,
    /// Entries whose mirror across the diagonal is absent.
    pub one_sided: usize,
    /// (kl, ku) of the stored entries. It is worked out only if some entries are one-sided.
    pub band: (usize, usize),
    /// Entries that repeat an earlier one's position.
    pub duplicates: usize,
    pub first_duplicate: Option<Entry>,
}

impl Graph {
    /// The graph of A + Aᵀ. Its lists are sorted, so the order of the entries leaves no trace.
    pub fn from_pattern(pattern: &Pattern) -> (Self, Census) {
        let (graph, census) = match &pattern.storage {
            Storage::Blocks(blocks) => from_blocks(blocks, pattern.stored(), pattern.rows),
            Storage::Compressed(lists) => from_symmetric(lists).unwrap_or_else(|| from_unsymmetric(lists)),
        };
        (
            graph,
            Census {
                stored: pattern.stored(),
                one_sided: if pattern.mirrored { 0 } else { census.one_sided },
                ..census
            },
        )
    }

    /// The subgraph on `vertices`, numbered in their order.
    pub fn induced(&self, vertices: &[u32]) -> Self {
        const OUTSIDE: u32 = u32::MAX;
        let mut local = vec![OUTSIDE; self.len()];
        vertices.iter().zip(0..).for_each(|(&vertex, index)| local[vertex as usize] = index);
        let lists_of = |run: &[u32]| {
            // Copying and renumbering are loops of their own, so that many loads from memory are under way at once.
            let mut lists = Lists::default();
            for (index, &vertex) in run.iter().enumerate() {
                self.look_ahead(&run[index..], &self.offsets);
                lists.neighbours.extend_from_slice(self.neighbours(vertex));
                lists.end_vertex();
            }
            lists.neighbours.iter_mut().for_each(|other| *other = local[*other as usize]);
            if vertices.len() < self.len() { lists.without(OUTSIDE) } else { lists }
        };
        let work = self.sweep_work() * vertices.len() as u64 / self.len().max(1) as u64;
        let runs: Vec<&[u32]> = vertices.chunks(vertices.len().div_ceil(parallel::parts(work)).max(1)).collect();
        let weights = self.is_weighted().then(|| vertices.iter().map(|&vertex| self.weight(vertex)).collect());
        Self { weights, ..Self::from_lists(parallel::map(work, runs, lists_of)) }
    }

    /// The graph on `len` vertices with these edges, whose ends must be below `len`.
    pub fn from_edges(len: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        Self::from_pattern(&Pattern::from_checked(len, edges)).0
    }
}

/// Sorts the entries into ranges of rows and of columns, and builds the ranges side by side.
fn from_blocks(blocks: &[Vec<Entry>], stored: usize, len: usize) -> (Graph, Census) {
    let block = |number: usize| Cow::from(&blocks[number]);
    let by_row = Buckets::new(blocks.len(), block, stored, len, |entry| entry.row);
    let by_column = Buckets::new(blocks.len(), block, stored, len, |entry| entry.column);
    let build = |bucket| {
        let vertices = by_row.keys(bucket);
        let rows = rows_of(&by_row.parts(bucket), vertices.clone(), |entry| entry);
        let columns = rows_of(&by_column.parts(bucket), vertices.clone(), Entry::mirror);
        let sides = (0..vertices.len()).map(|index| [rows.get(index), columns.get(index)]);
        unite(vertices.start as u32, sides, rows.items.len() + columns.items.len())
    };
    let (lists, parts): (Vec<_>, Vec<Census>) =
        parallel::map(4 * stored as u64, 0..by_row.len(), build).into_iter().unzip();
    drop((by_row, by_column));
    let census = Census {
        stored,
        diagonal: parts.iter().map(|part| part.diagonal).sum(),
        one_sided: parts.iter().map(|part| part.one_sided).sum(),
        band: parts.iter().fold((0, 0), |band, part| (band.0.max(part.band.0), band.1.max(part.band.1))),
        duplicates: parts.iter().map(|part| part.duplicates).sum(),
        first_duplicate: parts.iter().find_map(|part| part.first_duplicate),
    };
    (Graph::from_lists(lists), census)
}

/// The columns of each of `rows`, once `orient` has turned the entries.
fn rows_of(parts: &[&[Entry]], rows: Range<usize>, orient: impl Fn(Entry) -> Entry + Copy) -> Groups<'static, u32> {
    let entries = parts.iter().copied().flatten().map(move |&entry| orient(entry));
    Groups::sort(entries.map(|entry| (entry.row as usize - rows.start, entry.column)), rows.len())
}

/// The usual matrix is its own transpose, sorted and free of duplicates, and so is its graph but for the diagonal.
/// One pass copies it, and checks that each entry is the next unmatched one in its mirror's list.
fn from_symmetric(matrix: &Compressed) -> Option<(Graph, Census)> {
    let mut unmatched = matrix.starts.clone();
    let mut offsets = Vec::with_capacity(unmatched.len());
    let mut neighbours = vec![0; matrix.indices.len()];
    let mut arcs = 0;
    offsets.push(0);
    for (vertex, list) in matrix.lists() {
        let (mut is_usual, mut least) = (true, 0);
        for &other in list {
            let mirror = &mut unmatched[other as usize];
            is_usual &= (matrix.indices.get(*mirror as usize) == Some(&vertex)) & (other >= least);
            (*mirror, least) = (*mirror + 1, other + 1);
            // Adding the diagonal and taking it back spares a branch that is wrong once a row.
            neighbours[arcs] = other;
            arcs += usize::from(other != vertex);
        }
        offsets.push(is_usual.then_some(arcs as u32)?);
    }
    let census = Census { diagonal: neighbours.len() - arcs, ..Census::default() };
    neighbours.truncate(arcs);
    let are_all_matched = unmatched[..offsets.len() - 1] == matrix.starts[1..];
    are_all_matched.then_some((Graph { offsets, neighbours, weights: None }, census))
}

fn from_unsymmetric(matrix: &Compressed) -> (Graph, Census) {
    let mirrors = matrix.lists().flat_map(|(own, list)| list.iter().map(move |&other| (other as usize, own)));
    let starts = starts_of(matrix.indices.iter().map(|&other| other as usize), matrix.starts.len() - 1);
    let transpose = Groups::scatter(mirrors, starts);
    let sides = matrix.lists().map(|(vertex, list)| match transpose.get(vertex as usize) {
        mirrors if matrix.by_columns => [mirrors, list],
        mirrors => [list, mirrors],
    });
    let (lists, census) = unite(0, sides, 2 * matrix.indices.len());
    (Graph::from_lists(vec![lists]), census)
}

/// The lists of the vertices from `first` on: each other index in a vertex's row or its column, once.
fn unite<'a>(first: u32, sides: impl Iterator<Item = [&'a [u32]; 2]>, most_arcs: usize) -> (Lists, Census) {
    let mut ends = Vec::new();
    let mut neighbours = vec![0; most_arcs];
    let mut arcs = 0;
    let mut census = Census::default();
    let mut row_copy = Vec::new();
    let mut column_copy = Vec::new();
    for (vertex, [row, column]) in (first..).zip(sides) {
        let mut row = distinct(row, &mut row_copy, |column| {
            census.duplicates += 1;
            census.first_duplicate.get_or_insert(Entry { row: vertex, column });
        });
        if let [first, ..] = row {
            let lower = vertex.saturating_sub(*first);
            let upper = row[row.len() - 1].saturating_sub(vertex);
            census.band = (census.band.0.max(lower as usize), census.band.1.max(upper as usize));
        }
        // Most rows are their own mirror, and need no merging.
        if row != column {
            let mut column = distinct(column, &mut column_copy, drop);
            while let ([in_row, ..], [in_column, ..]) = (row, column) {
                let other = *in_row.min(in_column);
                (row, column) = (&row[usize::from(*in_row == other)..], &column[usize::from(*in_column == other)..]);
                census.one_sided += usize::from(*in_column != other);
                census.diagonal += usize::from(other == vertex);
                neighbours[arcs] = other;
                arcs += usize::from(other != vertex);
            }
            census.one_sided += row.len();
            row = if row.is_empty() { column } else { row };
        }
        for &other in row {
            census.diagonal += usize::from(other == vertex);
            neighbours[arcs] = other;
            arcs += usize::from(other != vertex);
        }
        ends.push(arcs as u32);
    }
    neighbours.truncate(arcs);
    neighbours.shrink_to_fit();
    (Lists { ends, neighbours }, census)
}

/// The indices in rising order, once each: as they are, or else in `copy`.
#[inline]
fn distinct<'a>(indices: &'a [u32], copy: &'a mut Vec<u32>, mut on_repeat: impl FnMut(u32)) -> &'a [u32] {
    if indices.is_sorted_by(|a, b| a < b) {
        return indices;
    }
    indices.clone_into(copy);
    copy.sort_unstable();
    copy.windows(2).filter(|pair| pair[0] == pair[1]).for_each(|pair| on_repeat(pair[0]));
    copy.dedup();
    copy
}
