//! A sparse LU that keeps a given order, for matrices with a strong diagonal (Duff and Reid, 1984).
//!
//! faer's LU must allow for any pivots, which on a mesh gives it several times the work. Here the rows are interchanged
//! only within a supernode, so the factors have the structure of the Cholesky factor of A + Aᵀ. Each supernode has a
//! dense front, which sums its own entries and what its children's fronts have left, and is eliminated in panels.

use super::dense::{shared_work, vectorised};
use super::fill::Fill;
use super::panel::{Panel, Pivoting, Stop, width_for};
use super::sparse::{out_of_memory, scratch};
use super::store::{Buffer, Store};
use super::{Factored, Kind, gathered};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::{Csr, Structure};
use crate::solve::scalar::Scalar;
use crate::solve::settings::{Settings, Step};
use crate::support::buckets::{Groups, starts_of};
use crate::support::parallel;
use faer::MatMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::reborrow::ReborrowMut;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::SymbolicSupernodalParams;
use faer::sparse::linalg::cholesky::simplicial::{self, EliminationTreeRef};
use faer::sparse::linalg::cholesky::supernodal::{self, SymbolicSupernodalCholesky};
use std::ops::Range;
use std::sync::Arc;

/// Supernodes of up to this many columns are merged if at most this share of the result is zeros. These are CHOLMOD's.
const MERGING: &[(usize, f64)] = &[(4, 1.0), (16, 0.8), (48, 0.1), (usize::MAX, 0.05)];
/// A front of this size takes long enough to report each of its panels to the watcher.
const LARGE_FRONT: usize = 200;

/// The supernodes of a pattern in an order, and the entries that each starts from.
pub(in crate::solve) struct Tree {
    order: Arc<Permutation>,
    symbolic: SymbolicSupernodalCholesky<u32>,
    supernode_of: Vec<u32>,
    /// For each supernode, the index, the new row and the new column of each entry in its rows and columns.
    entries: Groups<'static, [u32; 3]>,
}

/// The upper triangle of A + Aᵀ in an order, by columns. It may hold an entry twice.
fn upper_triangle(structure: &Structure, order: &Permutation) -> (Vec<u32>, Vec<u32>) {
    let position = order.new_of_old();
    let entries = structure.entries().map(|(row, column)| (position[row as usize], position[column as usize]));
    let pairs = entries.map(|(row, column)| (row.max(column) as usize, row.min(column)));
    let starts = starts_of(pairs.clone().map(|pair| pair.0), structure.size());
    (starts.clone(), Groups::scatter(pairs, starts).items.into_owned())
}

/// Calls `job` with that triangle, its elimination tree, and the length of each column of L.
fn with_tree<R>(
    structure: &Structure,
    order: &Permutation,
    job: impl FnOnce(SymbolicSparseColMatRef<u32>, EliminationTreeRef<u32>, &[u32]) -> R,
) -> R {
    let (size, (starts, rows)) = (structure.size(), upper_triangle(structure, order));
    let upper = SymbolicSparseColMatRef::new_unsorted_checked(size, size, &starts, None, &rows);
    let (mut parents, mut lengths) = (vec![0; size], vec![0; size]);
    let mut memory = MemBuffer::new(simplicial::prefactorize_symbolic_cholesky_scratch::<u32>(size, rows.len()));
    let tree =
        simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut lengths, upper, MemStack::new(&mut memory));
    job(upper, tree, &lengths)
}

impl Tree {
    pub fn new(structure: &Structure, order: &Arc<Permutation>) -> Result<Self, Failure> {
        let mut memory = scratch(supernodal::factorize_supernodal_symbolic_cholesky_scratch::<u32>(structure.size()))?;
        let symbolic = with_tree(structure, order, |upper, tree, lengths| {
            let (stack, merging) = (MemStack::new(&mut memory), SymbolicSupernodalParams { relax: Some(MERGING) });
            supernodal::factorize_supernodal_symbolic_cholesky(upper, tree, lengths, stack, merging)
        })
        .map_err(out_of_memory)?;
        let spans = symbolic.supernode_begin().iter().zip(symbolic.supernode_end());
        let supernode_of: Vec<u32> =
            (0..).zip(spans).flat_map(|(node, (&start, &end))| (start..end).map(move |_| node)).collect();
        let position = order.new_of_old();
        let entries = structure.entries().enumerate().map(|(index, (row, column))| {
            let (row, column) = (position[row as usize], position[column as usize]);
            (supernode_of[row.min(column) as usize] as usize, [index as u32, row, column])
        });
        let entries = Groups::sort(entries, symbolic.n_supernodes());
        Ok(Self { order: Arc::clone(order), symbolic, supernode_of, entries })
    }

    /// The fill of a pattern in a given order.
    pub fn fill(structure: &Structure, order: &Permutation) -> Fill {
        with_tree(structure, order, |_, _, lengths| {
            let below = || lengths.iter().map(|&length| f64::from(length - 1));
            Fill { entries: below().sum(), multiplications: below().map(|count| count * count).sum() }
        })
    }

    /// A supernode's own columns, and the later rows that they reach.
    #[inline]
    fn supernode(&self, node: usize) -> (Range<usize>, &[u32]) {
        let own = self.symbolic.supernode_begin()[node] as usize..self.symbolic.supernode_end()[node] as usize;
        (own, self.symbolic.supernode(node).pattern())
    }

    fn supernodes(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, &[u32])> + ExactSizeIterator {
        (0..self.symbolic.n_supernodes()).map(|node| self.supernode(node))
    }
}

pub(in crate::solve) struct Multifrontal<T> {
    tree: Arc<Tree>,
    /// Each panel with its first row, and where each supernode's panels start.
    panels: Vec<(usize, Panel)>,
    panel_starts: Vec<usize>,
    store: Store<T>,
    /// The row that each step has swapped in, counted from its panel's first.
    swaps: Vec<u32>,
}

impl<T: Scalar> Multifrontal<T> {
    /// Factors `matrix`, which has the structure that the tree was made for. Returns `None` if some pivot is too weak
    /// for this order.
    pub fn new(matrix: &Csr<T>, tree: Arc<Tree>, settings: &Settings) -> Result<Option<Self>, Failure> {
        let entries = tree.supernodes().map(|(own, later)| own.len() * (own.len() + 2 * later.len())).sum();
        let largest = tree.supernodes().map(|(own, later)| own.len() + later.len()).max().unwrap_or(0);
        let (store, swaps) = (Store::new(entries)?, vec![0; matrix.size()]);
        let mut factors = Self { tree, panels: Vec::new(), panel_starts: vec![0], store, swaps };
        let work = shared_work(largest * largest * width_for(largest));
        match parallel::among_threads(work, || factors.eliminate(&matrix.values, settings)) {
            Ok(()) => Ok(Some(factors)),
            Err(Stop::Failed(failure)) if failure != Failure::Growth => Err(failure),
            Err(_) => Ok(None),
        }
    }

    fn eliminate(&mut self, values: &[T], settings: &Settings) -> Result<(), Stop> {
        let (tree, size) = (Arc::clone(&self.tree), self.swaps.len());
        // For each supernode, its children with their fronts.
        let mut waiting: Vec<Vec<(usize, Buffer<T>)>> = tree.supernodes().map(|_| Vec::new()).collect();
        let (mut local, mut places) = (vec![0; size], Vec::new());
        for (node, (own, later)) in tree.supernodes().enumerate() {
            let length = own.len() + later.len();
            own.clone().chain(later.iter().map(|&row| row as usize)).enumerate().for_each(|(at, row)| local[row] = at);
            let mut buffer = Buffer::new(length * length)?;
            let front = &mut buffer[..];
            for &[index, row, column] in tree.entries.get(node) {
                front[local[column as usize] * length + local[row as usize]] = values[index as usize];
            }
            for (child, child_front) in std::mem::take(&mut waiting[node]) {
                let (eliminated, rows) = tree.supernode(child);
                places.clear();
                places.extend(rows.iter().map(|&row| local[row as usize]));
                let columns = child_front.chunks_exact(eliminated.len() + rows.len()).skip(eliminated.len());
                for (column, &place) in columns.zip(&places) {
                    let target = &mut front[place * length..][..length];
                    places.iter().zip(&column[eliminated.len()..]).for_each(|(&row, &value)| target[row] += value);
                }
            }

            let (mut front, mut done) = (MatMut::from_column_major_slice_mut(front, length, length), 0);
            while done < own.len() {
                let (first, rest) = (own.start + done, length - done);
                if rest > LARGE_FRONT || node % 1024 == 0 {
                    settings.report(Step::Factoring, first as f64 / size as f64)?;
                }
                let swaps = &mut self.swaps[first..][..width_for(2 * rest).min(own.len() - done)];
                let pivoting = Pivoting { candidates: own.len() - done, least: 0.0, swaps };
                let panel = Panel::lu(
                    front.rb_mut().submatrix_mut(done, done, rest, rest),
                    pivoting,
                    |_| rest,
                    &mut self.store,
                )?;
                done += panel.width;
                self.panels.push((first, panel));
            }
            self.panel_starts.push(self.panels.len());
            if let Some(&next) = later.first() {
                waiting[tree.supernode_of[next as usize] as usize].push((node, buffer));
            }
        }
        Ok(())
    }

    /// One sweep over the supernodes. Each gathers the rows of its front, runs its panels, and puts the rows back.
    #[inline(always)]
    fn sweep(&self, x: &mut [T], is_forward: bool, is_transposed: bool) {
        let (size, count, mut rows) = (self.swaps.len(), self.panel_starts.len() - 1, Vec::new());
        let sides = x.len() / size;
        for turn in 0..count {
            let node = if is_forward { turn } else { count - 1 - turn };
            let (own, later) = self.tree.supernode(node);
            let (length, panels) =
                (own.len() + later.len(), &self.panels[self.panel_starts[node]..self.panel_starts[node + 1]]);
            rows.clear();
            for x in x.chunks_exact(size) {
                rows.extend_from_slice(&x[own.clone()]);
                rows.extend(later.iter().map(|&row| x[row as usize]));
            }
            for turn in 0..panels.len() {
                let (first, panel) = &panels[if is_forward { turn } else { panels.len() - 1 - turn }];
                let (values, swaps) = (panel.values(&self.store), Some(&self.swaps[*first..][..panel.width]));
                let done = first - own.start;
                let rows =
                    MatMut::from_column_major_slice_mut(&mut rows, length, sides).subrows_mut(done, length - done);
                match (is_forward, is_transposed) {
                    (true, false) => values.forward(rows, swaps),
                    (false, false) => values.backward(rows),
                    (true, true) => values.forward_transposed(rows),
                    (false, true) => values.backward_transposed(rows, swaps),
                }
            }
            for (x, rows) in x.chunks_exact_mut(size).zip(rows.chunks_exact(length)) {
                x[own.clone()].copy_from_slice(&rows[..own.len()]);
                if is_forward {
                    later.iter().zip(&rows[own.len()..]).for_each(|(&row, &value)| x[row as usize] = value);
                }
            }
        }
    }
}

impl<T: Scalar> Factored<T> for Multifrontal<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let order = &self.tree.order;
        let mut x = gathered(b, order.len(), order.old_of_new());
        for is_forward in [true, false] {
            vectorised(
                #[inline(always)]
                || self.sweep(&mut x, is_forward, is_transposed),
            );
        }
        gathered(&x, order.len(), order.new_of_old())
    }

    fn kind(&self) -> Kind {
        Kind::Lu
    }

    fn name(&self) -> &'static str {
        "sparse lu"
    }

    fn order(&self) -> Permutation {
        Permutation::clone(&self.tree.order)
    }
}
