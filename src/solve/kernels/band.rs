//! Cholesky and LU of a variable band, which is only as wide at each place as the entries reach.
//!
//! The rows enter a dense front as the elimination comes near them, and leave it in panels. The LU has partial
//! pivoting. Its L keeps the lower reach, and its U is as wide as the interchanges really make it, as in `dgbtrf`.

use super::dense::{shared_work, vectorised};
use super::envelope::{Envelope, Step};
use super::front::Front;
use super::orders::BandOrders;
use super::panel::{Panel, Pivoting, Stop};
use super::store::{Store, require_room_for_band};
use super::{Factored, Kind, Trouble, gathered};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::Csr;
use crate::solve::scalar::{Scalar, conjugate};
use crate::solve::settings::{self, Settings};
use crate::support::parallel;
use faer::MatMut;
use faer::reborrow::ReborrowMut;
use std::sync::Arc;

/// The watcher is told the progress once in about this many multiplications.
const MULTIPLICATIONS_BETWEEN_REPORTS: usize = 1 << 26;

pub(in crate::solve) struct Band<T> {
    orders: Arc<BandOrders>,
    kind: Kind,
    bandwidth: usize,
    /// Each panel with its first row.
    panels: Vec<(usize, Panel)>,
    store: Store<T>,
    /// For an LU, the row that each step has swapped in, counted from its panel's first.
    swaps: Vec<u32>,
}

impl<T: Scalar> Band<T> {
    /// Factors the block before any border. An LU raises smaller pivots to `least_pivot`, and Cholesky refuses them.
    pub fn new(
        matrix: &Csr<T>,
        orders: &Arc<BandOrders>,
        envelope: &Envelope,
        kind: Kind,
        least_pivot: f64,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        let right_of = |step: &Step| if kind == Kind::Lu { step.farthest } else { step.bottom };
        let most = |size: &dyn Fn(&Step) -> usize| envelope.steps.iter().map(size).max().unwrap_or(0);
        let (height, length) = (most(&|step| step.bottom - step.first), most(&|step| right_of(step) - step.first));
        let entries = envelope.counts(kind, 0.0).0 + most(&|step| step.width * (right_of(step) - step.first)) as f64;
        require_room_for_band((entries + 1.5 * height as f64 * length as f64) * size_of::<T>() as f64)?;

        let mut band = Self {
            orders: Arc::clone(orders),
            kind,
            bandwidth: envelope.bandwidth,
            panels: Vec::with_capacity(envelope.steps.len()),
            store: Store::new(entries as usize)?,
            swaps: vec![0; if kind == Kind::Lu { envelope.size() } else { 0 }],
        };
        let front = Front::new(height, length)?;
        let work = shared_work(most(&|step| step.width * (step.bottom - step.first) * (step.right - step.first)));
        parallel::among_threads(work, || band.eliminate(matrix, envelope, front, least_pivot, settings))?;
        Ok(band)
    }

    fn eliminate(
        &mut self,
        matrix: &Csr<T>,
        envelope: &Envelope,
        mut front: Front<T>,
        least: f64,
        settings: &Settings,
    ) -> Result<(), Trouble> {
        let (size, is_lu) = (envelope.size(), self.kind == Kind::Lu);
        let (rows, columns) = (self.orders.rows.old_of_new(), self.orders.columns().new_of_old());
        // The rows' ends move with the interchanges. `right` is the end of all pivot rows so far.
        let (mut ends, mut right) = (if is_lu { envelope.ends.clone() } else { Vec::new() }, 0);
        let (mut entered, mut unreported) = (0, usize::MAX);
        for &Step { first, width, bottom, farthest, .. } in &envelope.steps {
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

            let panel = if is_lu {
                let pivoting = Pivoting { candidates: bottom - first, least, swaps: &mut self.swaps[first..][..width] };
                let reach = |swaps: &[u32]| {
                    for (row, &other) in (first..).zip(swaps) {
                        ends.swap(row, first + other as usize);
                        right = right.max(ends[row] as usize);
                    }
                    right.max(first + width) - first
                };
                Panel::lu(front.block(bottom), pivoting, reach, &mut self.store)
            } else {
                Panel::cholesky(front.block(bottom), width, least, &mut self.store)
            };
            self.panels.push((
                first,
                panel.map_err(|stop| match stop {
                    Stop::ZeroPivot(step) => Failure::ZeroPivot { row: rows[first + step] as usize }.into(),
                    Stop::Failed(failure) => failure.into(),
                    Stop::NotDefinite | Stop::WeakPivot => Trouble::NotDefinite,
                })?,
            ));
        }
        Ok(())
    }

    /// Solves in the band's own order, for right-hand sides that lie one after another.
    pub(super) fn solve_in_place(&self, x: &mut [T], is_transposed: bool) {
        if self.kind == Kind::Lu {
            return vectorised(
                #[inline(always)]
                || self.substitute(x, is_transposed),
            );
        }
        // A = L·Lᴴ and Aᵀ = Ā, and solving with L̄ is solving with L between two conjugations.
        if is_transposed {
            conjugate(x);
        }
        vectorised(
            #[inline(always)]
            || self.substitute(x, false),
        );
        if !is_transposed {
            conjugate(x);
        }
    }

    /// For Cholesky, this leaves the conjugate of the solution.
    #[inline(always)]
    fn substitute(&self, values: &mut [T], is_transposed: bool) {
        let (size, is_lu) = (self.orders.inner_size(), self.kind == Kind::Lu);
        let sides = values.len() / size;
        let swaps = |first: usize, panel: &Panel| is_lu.then(|| &self.swaps[first..][..panel.width]);
        let mut x = MatMut::from_column_major_slice_mut(&mut *values, size, sides);
        for &(first, ref panel) in &self.panels {
            let (values, x) = (panel.values(&self.store), x.rb_mut().subrows_mut(first, size - first));
            if is_transposed { values.forward_transposed(x) } else { values.forward(x, swaps(first, panel)) }
        }
        if !is_lu {
            conjugate(values);
        }
        let mut x = MatMut::from_column_major_slice_mut(values, size, sides);
        for &(first, ref panel) in self.panels.iter().rev() {
            let (values, x) = (panel.values(&self.store), x.rb_mut().subrows_mut(first, size - first));
            if is_lu && !is_transposed {
                values.backward(x)
            } else {
                values.backward_transposed(x, swaps(first, panel))
            }
        }
    }
}

impl<T: Scalar> Factored<T> for Band<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let (rows, columns) = (&self.orders.rows, self.orders.columns());
        let (equations, unknowns) = if is_transposed { (columns, rows) } else { (rows, columns) };
        let mut x = gathered(b, rows.len(), equations.old_of_new());
        self.solve_in_place(&mut x, is_transposed);
        gathered(&x, rows.len(), unknowns.new_of_old())
    }

    fn kind(&self) -> Kind {
        self.kind
    }

    fn name(&self) -> &'static str {
        if self.kind == Kind::Cholesky { "cholesky" } else { "lu" }
    }

    fn order(&self) -> Permutation {
        self.orders.rows.clone()
    }

    fn bandwidth(&self) -> Option<usize> {
        Some(self.bandwidth)
    }
}
