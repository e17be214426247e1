//! Permutations, with their direction in their names.
//!
//! Inside the crate an `order` lists vertices by position, and a `position` table is its inverse.

use crate::error::{Result, require};
use crate::support::buckets::starts_of;

/// A permutation `p` of `0..n`. The reordered matrix is `A(p, p)`: its row `i` is row `p[i]` of `A`.
///
/// ```
/// let p = bwreorder::Permutation::from_old_of_new(vec![2, 0, 1])?;
/// let reordered = p.apply(&['a', 'b', 'c'])?;
/// assert_eq!(reordered, ['c', 'a', 'b']);
/// assert_eq!(p.inverse().apply(&reordered)?, ['a', 'b', 'c']);
/// # Ok::<(), bwreorder::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permutation {
    old_of_new: Vec<u32>,
    new_of_old: Vec<u32>,
}

impl Permutation {
    /// The permutation that moves nothing.
    pub fn identity(len: usize) -> Self {
        Self::from_order(identity(len))
    }

    /// Takes the old index of each new row, counted from 0, and checks that each occurs once.
    pub fn from_old_of_new(old_of_new: Vec<u32>) -> Result<Self> {
        let len = old_of_new.len();
        let mut seen = vec![false; len];
        for &old in &old_of_new {
            require!((old as usize) < len, "index {old} is outside a permutation of length {len}");
            require!(!seen[old as usize], "index {old} occurs twice in the permutation");
            seen[old as usize] = true;
        }
        Ok(Self::from_order(old_of_new))
    }

    pub(crate) fn from_order(order: Vec<u32>) -> Self {
        Self { new_of_old: invert(&order), old_of_new: order }
    }

    /// The old index of each new row: `p` in MATLAB's `A(p, p)` and SciPy's `A[p][:, p]`.
    pub fn old_of_new(&self) -> &[u32] {
        &self.old_of_new
    }

    /// The new index of each old row.
    pub fn new_of_old(&self) -> &[u32] {
        &self.new_of_old
    }

    /// The number of indices.
    pub fn len(&self) -> usize {
        self.old_of_new.len()
    }

    /// Whether there are no indices.
    pub fn is_empty(&self) -> bool {
        self.old_of_new.is_empty()
    }

    /// The permutation that undoes this one.
    pub fn inverse(&self) -> Self {
        Self { old_of_new: self.new_of_old.clone(), new_of_old: self.old_of_new.clone() }
    }

    /// Reorders a vector, such as a right-hand side: `result[i] = values[p[i]]`.
    pub fn apply<T: Clone>(&self, values: &[T]) -> Result<Vec<T>> {
        self.require_len(values.len())?;
        Ok(self.old_of_new.iter().map(|&old| values[old as usize].clone()).collect())
    }

    pub(crate) fn require_len(&self, rows: usize) -> Result<()> {
        require!(self.len() == rows, "a permutation of length {} does not fit {rows} rows", self.len());
        Ok(())
    }
}

pub(crate) fn identity(len: usize) -> Vec<u32> {
    (0..len as u32).collect()
}

/// `invert(order)[order[i]] = i`.
pub(crate) fn invert(order: &[u32]) -> Vec<u32> {
    let mut position = vec![0; order.len()];
    for (index, &vertex) in order.iter().enumerate() {
        position[vertex as usize] = index as u32;
    }
    position
}

/// `order` sorted by `key[vertex] < key_limit`, with ties left in place: a counting sort.
pub(crate) fn rank_by(order: &[u32], key: &[u32], key_limit: usize) -> Vec<u32> {
    rank_with_ends(order, key, key_limit).0
}

/// The same counting sort, which also returns where each key's run ends.
pub(crate) fn rank_with_ends(order: &[u32], key: &[u32], key_limit: usize) -> (Vec<u32>, Vec<u32>) {
    let mut next = starts_of(key.iter().map(|&key| key as usize), key_limit);
    let mut ranked = vec![0; order.len()];
    for &vertex in order {
        let slot = &mut next[key[vertex as usize] as usize];
        ranked[*slot as usize] = vertex;
        *slot += 1;
    }
    (ranked, next)
}
