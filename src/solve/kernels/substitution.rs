//! Forward and backward substitution with the panels of an elimination.

use super::dense::{column, dot, subtract_columns, subtract_product, vectorised, view};
use super::panel::{Panel, Panels, solve_unit_lower, swap_rows};
use crate::solve::scalar::{Scalar, conjugate};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Conj, MatMut};

/// From this many right-hand sides on, a product of matrices is faster than one column after another.
const MANY_SIDES: usize = 4;

impl<T: Scalar> Panels<T> {
    /// Solves in the order of the elimination, for right-hand sides that lie one after another.
    pub fn solve_in_place(&self, x: &mut [T], is_transposed: bool) {
        let sweep = |x: &mut [T], is_forward, is_transposed| {
            vectorised(
                #[inline(always)]
                || self.sweep(x, is_forward, is_transposed),
            )
        };
        if !self.is_hermitian {
            sweep(x, true, is_transposed);
            return sweep(x, false, is_transposed);
        }
        // A = L·D·Lᴴ and Aᵀ = Ā, and solving with L̄ is solving with L between two conjugations.
        if is_transposed {
            conjugate(x);
        }
        sweep(x, true, false);
        conjugate(x);
        sweep(x, false, true);
        if !is_transposed {
            conjugate(x);
        }
    }

    /// One pass over the panels. Where a panel's rows are not consecutive, they are gathered and put back.
    #[inline(always)]
    fn sweep(&self, x: &mut [T], is_forward: bool, is_transposed: bool) {
        let size = self.pivot_count();
        let mut gathered = Vec::new();
        let sides = x.len() / size;
        for turn in 0..self.list.len() {
            let panel = &self.list[if is_forward { turn } else { self.list.len() - 1 - turn }];
            let rows = self.rows.get(panel.start..panel.start + panel.width + panel.below);
            let block = match rows {
                None => {
                    MatMut::from_column_major_slice_mut(x, size, sides).subrows_mut(panel.start, size - panel.start)
                }
                Some(rows) => {
                    gathered.clear();
                    x.chunks_exact(size).for_each(|x| gathered.extend(rows.iter().map(|&row| x[row as usize])));
                    MatMut::from_column_major_slice_mut(&mut gathered, rows.len(), sides)
                }
            };
            let values = self.values(panel);
            match (is_forward, is_transposed) {
                (true, false) => values.forward(block),
                (false, false) => values.backward(block),
                (true, true) => values.forward_transposed(block),
                (false, true) => values.backward_transposed(block),
            }
            let Some(rows) = rows else { continue };
            let changes_all = is_forward || is_transposed && !self.is_hermitian;
            let changed = if changes_all { rows } else { &rows[..panel.width] };
            for (x, gathered) in x.chunks_exact_mut(size).zip(gathered.chunks_exact(rows.len())) {
                changed.iter().zip(gathered).for_each(|(&row, &value)| x[row as usize] = value);
            }
        }
    }

    #[inline(always)]
    fn values(&self, panel: &Panel) -> Values<'_, T> {
        let Panel { first, width, beside, .. } = *panel;
        let height = width + panel.below;
        let (columns, rows) = self.store.get(panel.place, (height + beside) * width).split_at(height * width);
        let swaps = if self.is_hermitian { &[] } else { &self.swaps[first..][..width] };
        Values { columns, rows, swaps, width, height, beside }
    }
}

/// A panel in a substitution. In each step, `x` has a column for each right-hand side, and starts at the panel's row.
struct Values<'a, T> {
    columns: &'a [T],
    rows: &'a [T],
    /// A hermitian matrix has none.
    swaps: &'a [u32],
    width: usize,
    height: usize,
    beside: usize,
}

impl<T: Scalar> Values<'_, T> {
    /// Substitutes with L, and for a hermitian matrix also with D.
    #[inline(always)]
    fn forward(&self, mut x: MatMut<T>) {
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            swap_rows(x, self.swaps);
            solve_unit_lower(self.columns, self.height, &mut x[..self.width]);
        }
        self.spread(x.rb_mut(), &self.columns[self.width..], self.height - self.width, self.height);
        if self.swaps.is_empty() {
            for side in 0..x.ncols() {
                let x = column(&mut x, side);
                self.squares().enumerate().for_each(|(step, own)| x[step] *= own[step]);
            }
        }
    }

    /// Substitutes with Lᵀ.
    #[inline(always)]
    fn backward_transposed(&self, mut x: MatMut<T>) {
        self.collect(x.rb_mut(), &self.columns[self.width..], self.height - self.width, self.height);
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            for (step, own) in self.squares().enumerate().rev() {
                x[step] = own[step + 1..].iter().zip(&x[step + 1..]).rfold(x[step], |sum, (&l, &x)| sum - l * x);
            }
            self.swaps.iter().enumerate().rev().for_each(|(row, &other)| x.swap(row, other as usize));
        }
    }

    /// Substitutes with U.
    #[inline(always)]
    fn backward(&self, mut x: MatMut<T>) {
        self.collect(x.rb_mut(), self.rows, self.beside, self.beside);
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            for (step, own) in self.squares().enumerate().rev() {
                x[step] *= own[step];
                let value = x[step];
                x[..step].iter_mut().zip(own).for_each(|(x, &u)| *x -= u * value);
            }
        }
    }

    /// Substitutes with Uᵀ.
    #[inline(always)]
    fn forward_transposed(&self, mut x: MatMut<T>) {
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            for (step, own) in self.squares().enumerate() {
                x[step] = own[..step].iter().zip(&*x).fold(x[step], |sum, (&u, &x)| sum - u * x) * own[step];
            }
        }
        self.spread(x, self.rows, self.beside, self.beside);
    }

    /// The columns of the square at the panel's top.
    #[inline(always)]
    fn squares(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        (0..self.width).map(|step| &self.columns[step * self.height..][..self.width])
    }

    /// x₂ −= block · x₁, for a block of `length` rows.
    #[inline(always)]
    fn spread(&self, mut x: MatMut<T>, block: &[T], length: usize, stride: usize) {
        if x.ncols() >= MANY_SIDES && length > 0 {
            let (own, rest) = x.split_at_row_mut(self.width);
            return subtract_product(
                rest.subrows_mut(0, length),
                view(block, length, self.width, stride),
                own.rb(),
                Conj::No,
            );
        }
        for side in 0..x.ncols() {
            let (own, rest) = column(&mut x, side).split_at_mut(self.width);
            subtract_columns(&mut rest[..length], block, stride, own);
        }
    }

    /// x₁ −= blockᵀ · x₂.
    #[inline(always)]
    fn collect(&self, mut x: MatMut<T>, block: &[T], length: usize, stride: usize) {
        if x.ncols() >= MANY_SIDES && length > 0 {
            let (own, rest) = x.split_at_row_mut(self.width);
            let block = view(block, length, self.width, stride).transpose();
            return subtract_product(own, block, rest.rb().subrows(0, length), Conj::No);
        }
        for side in 0..x.ncols() {
            let (own, rest) = column(&mut x, side).split_at_mut(self.width);
            for (step, own) in own.iter_mut().enumerate() {
                *own -= dot(&block[step * stride..][..length], rest);
            }
        }
    }
}
