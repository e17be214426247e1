//! The orders in which the rows and the columns are eliminated.

use super::determinant::Product;
use super::gathered;
use crate::permutation::Permutation;

/// Where each row and each column goes. The last `border` of them are outside a band.
pub(in crate::solve) struct Orders {
    pub rows: Permutation,
    /// `None` if the columns follow the rows.
    pub columns: Option<Permutation>,
    pub border: usize,
}

impl Orders {
    pub fn symmetric(order: Permutation) -> Self {
        Self { rows: order, columns: None, border: 0 }
    }

    pub fn columns(&self) -> &Permutation {
        self.columns.as_ref().unwrap_or(&self.rows)
    }

    pub fn inner_size(&self) -> usize {
        self.rows.len() - self.border
    }

    /// The border stays at the end.
    pub fn reversed(&self) -> Self {
        let reverse = |order: &Permutation| {
            let mut order = order.old_of_new().to_vec();
            order[..self.inner_size()].reverse();
            Permutation::from_order(order)
        };
        Self { rows: reverse(&self.rows), columns: self.columns.as_ref().map(reverse), border: self.border }
    }

    /// Solves in the caller's numbering, with a `solver` that works in these orders.
    pub fn solve<T: Copy>(&self, b: &[T], is_transposed: bool, solver: impl FnOnce(&mut [T])) -> Vec<T> {
        let rows = &self.rows;
        let columns = self.columns();
        let (equations, unknowns) = if is_transposed { (columns, rows) } else { (rows, columns) };
        let mut x = gathered(b, rows.len(), equations.old_of_new());
        solver(&mut x);
        gathered(&x, rows.len(), unknowns.new_of_old())
    }

    /// What these orders do to a determinant.
    pub fn sign(&self) -> Product {
        Product::of_permutation(&self.rows) * Product::of_permutation(self.columns())
    }
}
