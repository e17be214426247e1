//! The steps of a blocked elimination. A band and sparse factors differ only in the fronts that they hand to it.
//!
//! ```text
//!            width   beside
//! width    | A₁₁     A₁₂ |      | L₁₁     |   | U₁₁   U₁₂ |
//! below    | A₂₁     A₂₂ |  =   | L₂₁   I | · |       S   |,   S = A₂₂ − L₂₁·U₁₂
//! ```
//!
//! A panel holds the first columns, with L₁₁ and U₁₁ in one square and the pivots' reciprocals on its diagonal, and then
//! U₁₂ᵀ. A hermitian matrix has U = D·Lᴴ, which is not stored. That is Cholesky's method without its square roots.

use super::dense::{column, multiply, subtract_columns, subtract_product, update, vectorised, view};
use super::determinant::Product;
use super::store::{Place, Store};
use crate::error::Failure;
use crate::solve::scalar::{Scalar, larger};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Conj, MatMut};

pub(super) const MOST_WIDTH: usize = 96;
/// A wide panel outgrows the cache. So this many of its columns take the updates of all before them in one product.
const BLOCK: usize = 16;

/// The width of a panel whose columns reach so far below it. A wide panel has faster updates, but stores more zeros,
/// and its own elimination is slower than they are.
pub(super) fn width_for(reach: usize) -> usize {
    match reach {
        ..48 => 8,
        48..240 => 16,
        240..700 => 32,
        700..1500 => 64,
        _ => MOST_WIDTH,
    }
}

/// Which diagonal entries of a hermitian front may be pivots.
#[derive(Clone, Copy)]
pub(super) enum Diagonal {
    Above(f64),
    /// Those of either sign that let the entries grow by at most the inverse of this threshold.
    Stable(f64),
}

/// How an LU chooses its pivots.
#[derive(Clone, Copy)]
pub(super) struct Pivoting {
    /// The largest of this many first rows is the pivot, if it has `threshold` times the size of any other.
    pub candidates: usize,
    pub threshold: f64,
    /// Smaller pivots are raised to this.
    pub least: f64,
}

pub(super) struct Panel {
    /// The number of pivots before it.
    pub first: usize,
    /// Where its rows start: in the matrix for a band, and else in [`Panels::rows`].
    pub start: usize,
    pub width: usize,
    pub below: usize,
    pub beside: usize,
    pub place: Place,
}

/// The factors, as far as the elimination has come.
pub(super) struct Panels<T> {
    pub is_hermitian: bool,
    pub list: Vec<Panel>,
    pub store: Store<T>,
    /// For an LU, the row that each step has swapped in, counted from its panel's first.
    pub swaps: Vec<u32>,
    /// The rows of the fronts, where they are not consecutive.
    pub rows: Vec<u32>,
}

impl<T: Scalar> Panels<T> {
    pub fn new(is_hermitian: bool, store: Store<T>) -> Self {
        Self { is_hermitian, list: Vec::new(), store, swaps: Vec::new(), rows: Vec::new() }
    }

    pub fn pivot_count(&self) -> usize {
        self.list.last().map_or(0, |panel| panel.first + panel.width)
    }

    /// Eliminates up to `width` columns of a hermitian front, of which the lower triangle is given. It stops before a
    /// column that has no pivot, and returns how many it has done.
    pub fn eliminate_hermitian(
        &mut self,
        mut front: MatMut<T>,
        start: usize,
        width: usize,
        diagonal: Diagonal,
    ) -> Result<usize, Failure> {
        let height = front.nrows();
        let panel = self.store.room(height * width)?;
        let width = vectorised(
            #[inline(always)]
            || factor_hermitian(front.rb_mut(), panel, diagonal),
        );
        let below = height - width;
        let (l21_times_d, rest) = front.subrows_mut(width, below).split_at_col_mut(width);
        update(rest, view(panel, height, width, height).subrows(width, below), l21_times_d.rb(), true);
        Ok(self.keep(start, width, below, 0))
    }

    /// The same for an LU. `reach` is told the swaps, and answers how many of the front's columns the pivot rows reach.
    pub fn eliminate_lu(
        &mut self,
        mut front: MatMut<T>,
        start: usize,
        width: usize,
        pivoting: Pivoting,
        reach: impl FnOnce(&[u32]) -> usize,
    ) -> Result<usize, Failure> {
        let height = front.nrows();
        let first = self.swaps.len();
        let room = self.store.room((height + front.ncols() - width) * width)?;
        for (index, own) in room.chunks_exact_mut(height).take(width).enumerate() {
            own.copy_from_slice(column(&mut front, index));
        }
        vectorised(
            #[inline(always)]
            || factor_lu(&mut room[..height * width], height, pivoting, &mut self.swaps),
        )?;

        let swaps = &self.swaps[first..];
        let width = swaps.len();
        let below = height - width;
        let beside = reach(swaps) - width;
        let (panel, rows) = room.split_at_mut(height * width);
        if (0..).zip(swaps).any(|(row, &other)| row != other) {
            (width..front.ncols()).for_each(|index| swap_rows(column(&mut front, index), swaps));
        }
        for index in 0..beside {
            let values = &column(&mut front, width + index)[..width];
            values.iter().enumerate().for_each(|(row, &value)| rows[row * beside + index] = value);
        }
        vectorised(
            #[inline(always)]
            || solve_for_rows(panel, height, &mut rows[..beside * width], beside),
        );

        let l21 = view(panel, height, width, height).subrows(width, below);
        update(front.submatrix_mut(width, width, below, beside), l21, view(rows, beside, width, beside), false);
        Ok(self.keep(start, width, below, beside))
    }

    fn keep(&mut self, start: usize, width: usize, below: usize, beside: usize) -> usize {
        if width > 0 {
            let place = self.store.keep((width + below + beside) * width);
            self.list.push(Panel { first: self.pivot_count(), start, width, below, beside, place });
        }
        width
    }

    /// The reciprocal of each pivot.
    pub fn reciprocals(&self) -> impl Iterator<Item = T> {
        self.list.iter().flat_map(|panel| {
            let height = panel.width + panel.below;
            self.store.get(panel.place, height * panel.width).iter().step_by(height + 1).copied()
        })
    }

    /// The determinant of the matrix in the order of its elimination.
    pub fn determinant(&self) -> Product {
        let steps = self.list.iter().flat_map(|panel| 0..panel.width as u32);
        let interchanges = steps.zip(&self.swaps).filter(|(row, other)| row != *other).count();
        Product::of(self.reciprocals()).inverse() * Product::of_interchanges(interchanges)
    }

    /// The row whose equation the swaps of an LU have brought to this one.
    pub fn equation_in(&self, mut row: usize) -> usize {
        for panel in self.list.iter().rev() {
            let row_at = |at: usize| self.rows.get(panel.start + at).map_or(panel.start + at, |&row| row as usize);
            for (step, &other) in self.swaps[panel.first..][..panel.width].iter().enumerate().rev() {
                let pair = [row_at(step), row_at(other as usize)];
                row = if pair.contains(&row) { pair[0] + pair[1] - row } else { row };
            }
        }
        row
    }
}

/// Left-looking: dⱼ·lⱼ = aⱼ − Σₖ lₖ·conj(dₖ·lⱼₖ). The panel receives L, and the front keeps L·D for the update.
#[inline(always)]
fn factor_hermitian<T: Scalar>(mut front: MatMut<T>, panel: &mut [T], diagonal: Diagonal) -> usize {
    let height = front.nrows();
    let mut weights = [T::default(); BLOCK];
    let width = panel.len() / height;
    for (index, own) in panel.chunks_exact_mut(height).enumerate() {
        own[index..].copy_from_slice(&column(&mut front, index)[index..]);
    }
    for step in 0..width {
        let (done, rest) = panel.split_at_mut(step * height);
        let first = step - step % BLOCK;
        if step == first && step > 0 {
            let columns = BLOCK.min(width - step);
            let block = MatMut::from_column_major_slice_mut(&mut rest[..columns * height], height, columns);
            let left = view(done, height, step, height).subrows(step, height - step);
            let right = front.rb().submatrix(step, 0, columns, step).transpose();
            subtract_product(block.subrows_mut(step, height - step), left, right, Conj::Yes);
        }
        let own = &mut rest[step..height];
        if step > first {
            (first..step).for_each(|earlier| weights[earlier - first] = front[(step, earlier)].conjugated());
            subtract_columns(own, &done[first * height + step..], height, &weights[..step - first]);
        }
        let pivot = own[0].parts().0;
        let is_pivot = match diagonal {
            Diagonal::Above(least) => pivot > least,
            // The update is at most largest² / |pivot|, and the scaled entries start at about 1.
            Diagonal::Stable(threshold) => {
                let largest = largest(&own[1..]);
                pivot.abs() > threshold * largest * largest.min(1.0)
            }
        };
        if !is_pivot || !pivot.is_finite() {
            return step;
        }
        let reciprocal = T::of(pivot.recip());
        for (value, unscaled) in own.iter_mut().zip(&mut column(&mut front, step)[step..]) {
            *unscaled = *value;
            *value *= reciprocal;
        }
        own[0] = reciprocal;
    }
    width
}

/// Left-looking, with partial pivoting. It adds a swap for each column that has a pivot, up to the first that has none.
#[inline(always)]
fn factor_lu<T: Scalar>(
    panel: &mut [T],
    height: usize,
    pivoting: Pivoting,
    swaps: &mut Vec<u32>,
) -> Result<(), Failure> {
    let Pivoting { candidates, threshold, least } = pivoting;
    for step in 0..panel.len() / height {
        let (done, rest) = panel.split_at_mut(step * height);
        let (top, own) = rest[..height].split_at_mut(step);
        if step > 0 {
            solve_unit_lower(done, height, top);
            subtract_columns(own, &done[step..], height, top);
        }
        let (allowed, others) = own.split_at(candidates - step);
        let best = largest(allowed);
        let found = allowed.iter().position(|value| value.magnitude() == best).filter(|_| best.is_finite());
        let row = step + found.ok_or(Failure::Growth)?;
        if best.max(least) <= threshold * largest(others) {
            break;
        }
        if row != step {
            panel.chunks_exact_mut(height).for_each(|column| column.swap(step, row));
        }
        let own = &mut panel[step * height..][step..height];
        let reciprocal = if best < least { T::of(least) } else { own[0] }.reciprocal();
        multiply(own, reciprocal);
        own[0] = reciprocal;
        swaps.push(row as u32);
    }
    Ok(())
}

/// The largest magnitude, found in lanes so that it runs on vector instructions.
#[inline(always)]
fn largest<T: Scalar>(values: &[T]) -> f64 {
    let mut lanes = [0.0; 8];
    let (blocks, rest) = values.as_chunks::<8>();
    for block in blocks {
        for lane in 0..8 {
            lanes[lane] = larger(lanes[lane], block[lane].magnitude());
        }
    }
    rest.iter().map(|value| value.magnitude()).chain(lanes).fold(0.0, larger)
}

/// U₁₂ = L₁₁⁻¹·A₁₂, row by row.
#[inline(always)]
fn solve_for_rows<T: Scalar>(panel: &[T], height: usize, rows: &mut [T], beside: usize) {
    let mut weights = [T::default(); MOST_WIDTH];
    for step in 1..panel.len() / height {
        for (weight, earlier) in weights[..step].iter_mut().zip(panel.chunks_exact(height)) {
            *weight = earlier[step];
        }
        let (done, rest) = rows.split_at_mut(step * beside);
        subtract_columns(&mut rest[..beside], done, beside, &weights[..step]);
    }
}

#[inline(always)]
pub(super) fn swap_rows<T>(values: &mut [T], swaps: &[u32]) {
    swaps.iter().enumerate().for_each(|(row, &other)| values.swap(row, other as usize));
}

#[inline(always)]
pub(super) fn solve_unit_lower<T: Scalar>(columns: &[T], height: usize, x: &mut [T]) {
    for step in 0..x.len() {
        let value = x[step];
        let column = &columns[step * height..][..x.len()];
        for row in step + 1..x.len() {
            x[row] -= column[row] * value;
        }
    }
}
