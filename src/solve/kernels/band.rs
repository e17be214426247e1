//! Cholesky and LU of a variable band, which is only as wide at each place as the entries reach.
//!
//! The rows enter a dense front as the elimination comes near them, and leave it in panels. The LU has partial
//! pivoting. Its L keeps the lower reach, and its U is as wide as the interchanges really make it, as in `dgbtrf`.

use super::dense::shared_work;
use super::determinant::Product;
use super::front::Front;
use super::orders::Orders;
use super::panel::{Diagonal, Panels, Pivoting};
use super::store::{Store, require_room_for_band};
use super::variable_band::{PanelBounds, VariableBand};
use super::{Factored, Kind, Trouble};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::Csr;
use crate::solve::scalar::Scalar;
use crate::solve::settings::{self, Settings};
use crate::support::parallel;
use std::sync::Arc;

/// The watcher is told the progress once in about this many multiplications.
const MULTIPLICATIONS_BETWEEN_REPORTS: usize = 1 << 26;

pub(in crate::solve) struct BandFactors<T> {
    orders: Arc<Orders>,
    bandwidth: usize,
    pub(super) panels: Panels<T>,
}

impl<T: Scalar> BandFactors<T> {
    /// Factors the block before any border. An LU raises smaller pivots to `least_pivot`, and Cholesky refuses them.
    pub fn new(
        matrix: &Csr<T>,
        orders: &Arc<Orders>,
        envelope: &VariableBand,
        kind: Kind,
        least_pivot: f64,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        let right_of = |step: &PanelBounds| if kind == Kind::Cholesky { step.bottom } else { step.farthest };
        let most = |size: &dyn Fn(&PanelBounds) -> usize| envelope.steps.iter().map(size).max().unwrap_or(0);
        let height = most(&|step| step.bottom - step.first);
        let length = most(&|step| right_of(step) - step.first);
        let entries = envelope.counts(kind, 0.0).0 + most(&|step| step.width * (right_of(step) - step.first)) as f64;
        require_room_for_band((entries + 1.5 * height as f64 * length as f64) * size_of::<T>() as f64)?;

        let panels = Panels::new(kind == Kind::Cholesky, Store::new(entries as usize)?);
        let mut band = Self { orders: Arc::clone(orders), bandwidth: envelope.bandwidth, panels };
        let front = Front::new(height, length)?;
        let work = shared_work(most(&|step| step.width * (step.bottom - step.first) * (step.right - step.first)));
        parallel::among_threads(work, || band.eliminate(matrix, envelope, front, least_pivot, settings))?;
        Ok(band)
    }

    fn eliminate(
        &mut self,
        matrix: &Csr<T>,
        envelope: &VariableBand,
        mut front: Front<T>,
        least: f64,
        settings: &Settings,
    ) -> Result<(), Trouble> {
        let size = envelope.size();
        let is_lu = !self.panels.is_hermitian;
        let rows = self.orders.rows.old_of_new();
        let columns = self.orders.columns().new_of_old();
        // The rows' ends move with the interchanges. `right` is the end of all pivot rows so far.
        let mut ends = if is_lu { envelope.ends.clone() } else { Vec::new() };
        let mut right = 0;
        let mut entered = 0;
        let mut unreported = usize::MAX;
        for &PanelBounds { first, width, bottom, farthest, .. } in &envelope.steps {
            if unreported > MULTIPLICATIONS_BETWEEN_REPORTS {
                settings.report(settings::Step::Factoring, first as f64 / size as f64)?;
                unreported = 0;
            }
            unreported += width * (bottom - first) * (farthest - first);

            front.advance(first, bottom, if is_lu { farthest } else { bottom });
            for (row, &old) in rows[..bottom].iter().enumerate().skip(std::mem::replace(&mut entered, bottom)) {
                let entries = matrix.row(old as usize).map(|(column, value)| (columns[column] as usize, value));
                front.set_row(row, if is_lu { size } else { row + 1 }, entries);
            }

            if !is_lu {
                if self.panels.eliminate_hermitian(front.block(bottom), first, width, Diagonal::Above(least))? < width {
                    return Err(Trouble::NeedsLu);
                }
                continue;
            }
            let pivoting = Pivoting { candidates: bottom - first, threshold: 0.0, least };
            let reach = |swaps: &[u32]| {
                for (row, &other) in (first..).zip(swaps) {
                    ends.swap(row, first + other as usize);
                    right = right.max(ends[row] as usize);
                }
                right.max(first + swaps.len()) - first
            };
            let done = self.panels.eliminate_lu(front.block(bottom), first, width, pivoting, reach)?;
            if done < width {
                return Err(Failure::ZeroPivot { row: rows[self.panels.equation_in(first + done)] as usize }.into());
            }
        }
        Ok(())
    }
}

impl<T: Scalar> Factored<T> for BandFactors<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        self.orders.solve(b, is_transposed, |x| self.panels.solve_in_place(x, is_transposed))
    }

    fn determinant(&self) -> Option<Product> {
        Some(self.panels.determinant() * self.orders.sign())
    }

    fn is_cholesky(&self) -> bool {
        self.panels.is_hermitian
    }

    fn name(&self) -> &'static str {
        if self.is_cholesky() { "cholesky" } else { "lu" }
    }

    fn order(&self) -> Permutation {
        self.orders.rows.clone()
    }

    fn bandwidth(&self) -> Option<usize> {
        Some(self.bandwidth)
    }
}
