//! From a pattern to its graph, in parallel.

use super::{Graph, Lists};
use crate::pattern::{Entry, Pattern};
use crate::support::buckets::{Buckets, Groups};
use crate::support::parallel;
use std::borrow::Cow;
use std::ops::Range;

/// What the graph forgets about its pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Census {
    /// Rows that have a diagonal entry.
    pub diagonal: usize,
    /// Entries whose mirror across the diagonal is absent.
    pub one_sided: usize,
    /// Entries that repeat an earlier one's position.
    pub duplicates: usize,
    pub first_duplicate: Option<Entry>,
}

impl Graph {
    /// The graph of A + Aᵀ. Its lists are sorted, so the order of the entries leaves no trace.
    pub fn from_pattern(pattern: &Pattern) -> (Self, Census) {
        let (count, block) = (pattern.blocks.len(), |number: usize| Cow::from(&pattern.blocks[number]));
        let by_row = Buckets::new(count, block, pattern.stored(), pattern.rows, |entry| entry.row);
        let by_column = Buckets::new(count, block, pattern.stored(), pattern.rows, |entry| entry.column);
        let build = |bucket| {
            let vertices = by_row.keys(bucket);
            let mut rows = rows_of(&by_row.parts(bucket), vertices.clone(), |entry| entry);
            let mut columns = rows_of(&by_column.parts(bucket), vertices.clone(), Entry::mirror);
            let (mut lists, mut census) = (Lists::default(), Census::default());
            lists.neighbours.reserve(rows.items.len() + columns.items.len());
            for (index, vertex) in vertices.enumerate() {
                unite(vertex as u32, rows.get_mut(index), columns.get_mut(index), &mut lists, &mut census);
            }
            lists.neighbours.shrink_to_fit();
            (lists, census)
        };
        let (lists, parts): (Vec<_>, Vec<Census>) =
            parallel::map(4 * pattern.stored() as u64, 0..by_row.len(), build).into_iter().unzip();
        drop((by_row, by_column));
        let census = Census {
            diagonal: parts.iter().map(|part| part.diagonal).sum(),
            one_sided: if pattern.mirrored { 0 } else { parts.iter().map(|part| part.one_sided).sum() },
            duplicates: parts.iter().map(|part| part.duplicates).sum(),
            first_duplicate: parts.iter().find_map(|part| part.first_duplicate),
        };
        (Self::from_lists(lists), census)
    }

    /// The subgraph on `vertices`, numbered in their order.
    pub fn induced(&self, vertices: &[u32]) -> Self {
        let mut local = vec![None; self.len()];
        vertices.iter().zip(0..).for_each(|(&vertex, index)| local[vertex as usize] = Some(index));
        let mut lists = Lists::default();
        for &vertex in vertices {
            lists.neighbours.extend(self.neighbours(vertex).iter().filter_map(|&other| local[other as usize]));
            lists.end_vertex();
        }
        Self::from_lists(vec![lists])
    }

    /// The graph on `len` vertices with these edges, whose ends must be below `len`.
    pub fn from_edges(len: usize, edges: impl Iterator<Item = (u32, u32)>) -> Self {
        Self::from_pattern(&Pattern::from_checked(len, edges)).0
    }
}

/// The columns of each of `rows`, once `orient` has turned the entries.
fn rows_of(parts: &[&[Entry]], rows: Range<usize>, orient: impl Fn(Entry) -> Entry + Copy) -> Groups<'static, u32> {
    let entries = parts.iter().copied().flatten().map(move |&entry| orient(entry));
    Groups::sort(entries.map(|entry| (entry.row as usize - rows.start, entry.column)), rows.len())
}

/// Appends the list of `vertex`: each other index in its row or its column, once.
fn unite(vertex: u32, row: &mut [u32], column: &mut [u32], lists: &mut Lists, census: &mut Census) {
    row.sort_unstable();
    column.sort_unstable();
    let (mut row, mut column) = (&*row, &*column);
    // Most rows are their own mirror and repeat nothing.
    if row == column && row.is_sorted_by(|a, b| a < b) {
        let (left, rest) = row.split_at(row.partition_point(|&other| other < vertex));
        let right = rest.strip_prefix(&[vertex]).unwrap_or(rest);
        census.diagonal += rest.len() - right.len();
        lists.neighbours.extend(left.iter().chain(right));
        return lists.end_vertex();
    }
    // No index is as large as this.
    let first = |indices: &[u32]| indices.first().copied().unwrap_or(u32::MAX);
    while !row.is_empty() || !column.is_empty() {
        let other = first(row).min(first(column));
        let (in_row, in_column) = (take_copies(&mut row, other), take_copies(&mut column, other));
        if in_row > 1 {
            census.duplicates += in_row - 1;
            census.first_duplicate.get_or_insert(Entry { row: vertex, column: other });
        }
        census.one_sided += usize::from(in_column == 0);
        // Adding the diagonal and taking it back spares a branch that is wrong once a row.
        lists.neighbours.push(other);
        lists.neighbours.truncate(lists.neighbours.len() - usize::from(other == vertex));
        census.diagonal += usize::from(other == vertex);
    }
    lists.end_vertex();
}

/// Removes the copies of `index` at the front, and counts them.
fn take_copies(indices: &mut &[u32], index: u32) -> usize {
    let count = indices.iter().take_while(|&&own| own == index).count();
    *indices = &indices[count..];
    count
}
