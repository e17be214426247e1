//! What the numbers of a column show about its role.
//!
//! Element numbers are all different, and tags such as materials have few values. Nodes can look like either. But a
//! node is named once in its element, lies on an edge that a neighbour has too, and is needed to leave no number out.

use super::cells::is_node;
use crate::io::mesh::elements::Elements;
use rustc_hash::FxHashMap;

/// A column of tags has at most one value for this many rows.
const ROWS_PER_TAG: usize = 8;
/// From this many rows on, a pattern in a column is no accident.
pub(super) const MANY_ROWS: usize = 10;
/// The neighbours of this many elements are looked for.
const SAMPLE_ROWS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Node,
    Other,
}

/// A column, beside the others that may hold nodes.
pub(super) struct Column<'a> {
    values: &'a Elements,
    index: usize,
    others: Vec<usize>,
    /// Its numbers from the top, without the zeros that may be padding.
    numbers: Vec<u32>,
}

impl<'a> Column<'a> {
    pub fn new(values: &'a Elements, index: usize, candidates: &[usize]) -> Self {
        let others = candidates.iter().copied().filter(|&other| other != index).collect();
        let mut numbers: Vec<u32> = values.iter().filter_map(|row| number_in(row, index)).collect();
        if index > candidates[0] + 2 && numbers.iter().filter(|&&number| number == 0).count() > 1 {
            numbers.retain(|&number| number > 0);
        }
        Self { values, index, others, numbers }
    }

    /// Whether it has far too few values for nodes, and is not the hub of a fan either.
    pub fn is_surely_tag(&self) -> bool {
        self.numbers.is_empty() || has_few_values(&self.numbers) && !self.is_needed()
    }

    /// Whether its numbers are all different, as those of elements are.
    pub fn is_unique(&self) -> bool {
        distinct(&self.numbers).len() == self.values.len()
    }

    /// Whether it has one value, or the first few numbers, or the count of the cells beside it.
    fn looks_like_tags(&self) -> bool {
        let own = distinct(&self.numbers);
        let counts_cells = || self.values.iter().all(|row| self.counts_the_rest(row));
        let are_first_few =
            || counts_from_one(&own) && (own.len() <= 3 || 2 * own.len() <= self.distinct_others().len());
        own.len() < self.numbers.len() && (own.len() == 1 || are_first_few() || counts_cells())
    }

    /// The role of a column at either end of the nodes, if its content settles that. With `are_numbered`, another column
    /// has the elements' numbers.
    pub fn role(mut self, are_numbered: bool) -> Option<Role> {
        let rows = self.values.len();
        let own = distinct(&self.numbers);
        let is_first = self.others[0] > self.index;
        let looks_like_tags = self.looks_like_tags();
        let may_number = !are_numbered || (2..MANY_ROWS).contains(&rows) && counts_from_one(&own);
        let looks_like_numbers = may_number && self.is_unique() && (is_first || is_gapless(&own));
        if !looks_like_tags && !looks_like_numbers {
            return Some(Role::Node);
        }
        let is_needed_by_all = self.is_needed();
        // A column is compared only with columns of nodes, so those that look like tags are left out.
        let all = self.others.clone();
        self.others.retain(|&other| !Self::new(self.values, other, &all).looks_like_tags());
        if self.others.len() < 2 {
            self.others = all;
        } else if self.is_named_twice(is_first) && (rows >= MANY_ROWS || looks_like_tags || counts_from_one(&own)) {
            return Some(Role::Other);
        }
        if looks_like_tags {
            // One number in all of many rows may be the hub of a fan, or a tag 0 beside nodes from 1.
            return (is_needed_by_all && (own.len() > 1 || rows < MANY_ROWS)).then_some(Role::Node);
        }
        let is_needed = self.is_needed();
        let shares = self.shares_edges();
        let is_node = match counts_from_one(&own) || is_first && is_gapless(&own) {
            true => is_needed && (shares || rows == 1),
            false => is_needed || shares,
        };
        let is_orderly = is_gapless(&own) || self.numbers.is_sorted();
        let is_plain_count = is_first && counts_from_one(&own) && !is_needed;
        let is_number = !shares && is_orderly && (rows >= MANY_ROWS || is_plain_count);
        if is_node { Some(Role::Node) } else { is_number.then_some(Role::Other) }
    }

    /// Whether most of its numbers stand in the other columns too.
    pub fn recurs_elsewhere(&self) -> bool {
        let others = self.distinct_others();
        let recurring = self.numbers.iter().filter(|number| others.binary_search(number).is_ok()).count();
        2 * recurring >= self.numbers.len() && !has_few_values(&self.numbers) && self.numbers.len() >= MANY_ROWS
    }

    /// Whether rows differ in length, and their last cells are tags, which then have no column of their own.
    pub fn ends_ragged_rows_in_tags(values: &Elements) -> bool {
        let lasts = || values.iter().filter_map(|row| row.last().copied().filter(|&last| is_node(last) && last > 0));
        values.iter().any(|row| row.len() != values.get(0).len()) && has_few_values(&lasts().collect::<Vec<_>>())
    }

    fn rest_of(&self, row: &'a [u32]) -> impl Iterator<Item = u32> {
        self.others.iter().filter_map(|&other| number_in(row, other))
    }

    fn counts_the_rest(&self, row: &'a [u32]) -> bool {
        number_in(row, self.index) == Some(self.rest_of(row).count() as u32)
    }

    fn distinct_others(&self) -> Vec<u32> {
        distinct(&self.values.iter().flat_map(|row| self.rest_of(row)).collect::<Vec<_>>())
    }

    /// Whether a row has its number again. The outer columns are left out, as a collapsed element repeats a node there,
    /// and in a few rows the last one may be at fault itself.
    fn is_named_twice(&self, is_first: bool) -> bool {
        let keeps_last = is_first && self.values.len() >= MANY_ROWS;
        let inner = &self.others[usize::from(!is_first)..self.others.len() - usize::from(!keeps_last)];
        let repeats = |row: &[u32], own: u32| inner.iter().any(|&other| number_in(row, other) == Some(own));
        self.values.iter().any(|row| number_in(row, self.index).is_some_and(|own| repeats(row, own)))
    }

    /// Whether the nodes' numbers have no gap with this column, and lack some without it.
    fn is_needed(&self) -> bool {
        let own = distinct(&self.numbers);
        let others = self.distinct_others();
        let all = distinct(&[&own[..], &others].concat());
        let are_all_new = all.len() == own.len() + others.len();
        is_gapless(&all) && (!is_gapless(&others) || all.first() < others.first() || are_all_new)
    }

    /// Whether, for most rows, another row has its number together with one more of its nodes.
    fn shares_edges(&self) -> bool {
        let sample = (0..self.values.len()).step_by(self.values.len().div_ceil(SAMPLE_ROWS));
        let mut unshared: FxHashMap<u32, usize> =
            sample.filter_map(|row| Some((number_in(self.values.get(row), self.index)?, row))).collect();
        let count = unshared.len();
        for neighbour in self.values.iter() {
            for number in self.rest_of(neighbour) {
                let Some(&row) = unshared.get(&number) else { continue };
                let is_common = |node: u32| node != number && self.rest_of(neighbour).any(|own| own == node);
                let has_own = |node: u32| number_in(neighbour, self.index) == Some(node);
                if self.rest_of(self.values.get(row)).any(|node| is_common(node) || has_own(node)) {
                    unshared.remove(&number);
                }
            }
        }
        2 * unshared.len() <= count
    }
}

fn number_in(row: &[u32], column: usize) -> Option<u32> {
    row.get(column).copied().filter(|&value| is_node(value))
}

fn has_few_values(numbers: &[u32]) -> bool {
    // A column of tetrahedra may name each node as often, but the number of its values grows with the mesh.
    let count = distinct(numbers).len();
    count > 0 && count * ROWS_PER_TAG <= numbers.len() && count * count <= 4 * numbers.len()
}

fn is_gapless(rising: &[u32]) -> bool {
    rising.array_windows().all(|[a, b]| b - a == 1)
}

fn counts_from_one(rising: &[u32]) -> bool {
    is_gapless(rising) && rising.first().is_some_and(|&first| first <= 1)
}

/// The numbers that occur, rising.
pub(super) fn distinct(numbers: &[u32]) -> Vec<u32> {
    let highest = numbers.iter().copied().max().unwrap_or(0);
    if highest as usize / 64 <= numbers.len() {
        let mut occurs = fixedbitset::FixedBitSet::with_capacity(highest as usize + 1);
        occurs.extend(numbers.iter().map(|&number| number as usize));
        return occurs.ones().map(|number| number as u32).collect();
    }
    let mut distinct = numbers.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    distinct
}
