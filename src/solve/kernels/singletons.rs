//! The triangular parts of a matrix, which need no elimination.
//!
//! An unknown whose row has no other is known at once, and one that no other row holds can wait until the end. Taking
//! them out makes more such singletons. What is left is the core, and only that is ordered and factored.

use super::Factored;
use super::determinant::Product;
use crate::permutation::Permutation;
use crate::solve::csr::{Csr, Structure};
use crate::solve::scalar::Scalar;
use std::sync::{Arc, OnceLock};

/// With fewer entries, a matrix is factored before its singletons would be found.
const LEAST_ENTRIES: usize = 5000;
/// The singletons are set apart if they are at least this share of the unknowns.
const LEAST_SHARE: f64 = 0.25;

pub(in crate::solve) struct Singletons {
    /// The unknowns that are found before the core, in that order, and those after it, in the reverse order.
    before: Vec<u32>,
    after: Vec<u32>,
    is_in_core: Vec<bool>,
    /// The rows that are factored, rising: those of the core, and any singleton that has no pivot, so that it fails.
    pub factored: Vec<u32>,
}

impl Singletons {
    /// Finds the singletons, or returns `None` unless they are many.
    pub fn of<T: Scalar>(matrix: &Csr<T>) -> Option<Self> {
        let structure = &*matrix.structure;
        let size = matrix.size();
        if structure.columns.len() < LEAST_ENTRIES {
            return None;
        }
        let mut is_in_core = vec![true; size];
        let after = peel(structure, &mut is_in_core);
        let has_lone_row = (0..size).any(|row| is_in_core[row] && structure.row(row) == [row as u32]);
        let before = if has_lone_row { peel(&matrix.transposed().structure, &mut is_in_core) } else { Vec::new() };
        if ((before.len() + after.len()) as f64) < LEAST_SHARE * size as f64 {
            return None;
        }
        // Row 0 is always factored, so that the factorisations never get an empty matrix.
        let is_factored =
            |&row: &u32| row == 0 || is_in_core[row as usize] || !structure.row(row as usize).contains(&row);
        Some(Self { before, after, factored: (0..size as u32).filter(is_factored).collect(), is_in_core })
    }

    fn place_of(&self, row: u32) -> Option<u32> {
        self.factored.binary_search(&row).ok().map(|place| place as u32)
    }

    /// An order of all rows, as an order of the factored ones.
    pub fn restricted(&self, order: &Permutation) -> Permutation {
        Permutation::from_order(order.old_of_new().iter().filter_map(|&row| self.place_of(row)).collect())
    }

    /// The matrix of the factored rows, in which a singleton has only its diagonal entry.
    pub fn core<T: Scalar>(&self, matrix: &Csr<T>) -> Csr<T> {
        let mut new_of_old = vec![0; matrix.size()];
        (0..).zip(&self.factored).for_each(|(new, &old)| new_of_old[old as usize] = new);
        let mut starts = vec![0];
        let mut columns = Vec::new();
        let mut values = Vec::new();
        for row in self.factored.iter().map(|&row| row as usize) {
            let is_kept = |&(column, _): &(usize, T)| row == column || self.is_in_core[row] && self.is_in_core[column];
            for (column, value) in matrix.row(row).filter(is_kept) {
                columns.push(new_of_old[column]);
                values.push(value);
            }
            starts.push(columns.len() as u32);
        }
        Csr { structure: Structure { starts, columns }.into(), values: values.into() }
    }
}

/// Takes out of the core, one after another, the indices that no other row of the core holds.
fn peel(structure: &Structure, is_in_core: &mut [bool]) -> Vec<u32> {
    let mut holders = vec![0u32; structure.size()];
    for row in (0..structure.size()).filter(|&row| is_in_core[row]) {
        structure.row(row).iter().for_each(|&column| holders[column as usize] += u32::from(column as usize != row));
    }
    let is_free = |&index: &u32| is_in_core[index as usize] && holders[index as usize] == 0;
    let (mut peeled, mut next): (Vec<u32>, _) = ((0..structure.size() as u32).filter(is_free).collect(), 0);
    while let Some(&row) = peeled.get(next) {
        is_in_core[row as usize] = false;
        for &column in structure.row(row as usize).iter().filter(|&&column| column != row) {
            holders[column as usize] -= 1;
            if holders[column as usize] == 0 && is_in_core[column as usize] {
                peeled.push(column);
            }
        }
        next += 1;
    }
    peeled
}

/// The factors of the core, between two substitutions.
pub(in crate::solve) struct WithSingletons<T> {
    singletons: Arc<Singletons>,
    matrix: Csr<T>,
    transposed: OnceLock<Csr<T>>,
    core: Box<dyn Factored<T>>,
}

impl<T: Scalar> WithSingletons<T> {
    pub fn new(singletons: Arc<Singletons>, matrix: &Csr<T>, core: Box<dyn Factored<T>>) -> Self {
        Self { singletons, matrix: matrix.clone(), transposed: OnceLock::new(), core }
    }
}

impl<T: Scalar> Factored<T> for WithSingletons<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let Singletons { before, after, is_in_core, factored } = &*self.singletons;
        let size = self.matrix.size();
        let (matrix, before, after) = match is_transposed {
            true => (self.transposed.get_or_init(|| self.matrix.transposed()), after, before),
            false => (&self.matrix, before, after),
        };
        // The unknowns that are not yet found are zero, so they drop out of the sum.
        let rest =
            |row: usize, x: &[T], b: &[T]| matrix.row(row).fold(b[row], |sum, (column, value)| sum - value * x[column]);
        let find = |row: &u32, x: &mut [T], b: &[T]| {
            x[*row as usize] = rest(*row as usize, x, b) * matrix.diagonal(*row as usize).reciprocal();
        };
        let mut x = vec![T::default(); b.len()];
        let mut core_b = Vec::with_capacity(b.len());
        for (x, b) in x.chunks_mut(size).zip(b.chunks(size)) {
            before.iter().for_each(|row| find(row, x, b));
            let rows = factored.iter().map(|&row| row as usize);
            core_b.extend(rows.map(|row| if is_in_core[row] { rest(row, x, b) } else { T::default() }));
        }
        let core_x = self.core.solve(&core_b, is_transposed);
        for ((x, b), core_x) in x.chunks_mut(size).zip(b.chunks(size)).zip(core_x.chunks(factored.len())) {
            factored.iter().zip(core_x).for_each(|(&row, &value)| x[row as usize] += value);
            after.iter().rev().for_each(|row| find(row, x, b));
        }
        x
    }

    fn determinant(&self) -> Option<Product> {
        let others = (0..self.matrix.size()).filter(|&row| self.singletons.place_of(row as u32).is_none());
        Some(self.core.determinant()? * Product::of(others.map(|row| self.matrix.diagonal(row))))
    }

    fn name(&self) -> &'static str {
        "sparse lu"
    }

    fn order(&self) -> Permutation {
        let Singletons { before, after, is_in_core, factored } = &*self.singletons;
        let order = self.core.order();
        let core =
            order.old_of_new().iter().map(|&row| &factored[row as usize]).filter(|&&row| is_in_core[row as usize]);
        Permutation::from_order(before.iter().chain(core).chain(after.iter().rev()).copied().collect())
    }
}
