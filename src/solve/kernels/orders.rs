//! The orders of the rows and the columns of a band.

use crate::permutation::Permutation;

/// Where each row and each column goes. The last `border` of them are outside the band.
pub(in crate::solve) struct BandOrders {
    pub rows: Permutation,
    /// `None` if the columns follow the rows.
    pub columns: Option<Permutation>,
    pub border: usize,
}

impl BandOrders {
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
}
