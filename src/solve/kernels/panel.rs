//! One step of a blocked elimination, and its part in a substitution.
//!
//! ```text
//!            width   beside
//! width    | A₁₁     A₁₂ |      | L₁₁     |   | U₁₁   U₁₂ |
//! below    | A₂₁     A₂₂ |  =   | L₂₁   I | · |       S   |,   S = A₂₂ − L₂₁·U₁₂
//! ```
//!
//! A panel holds the first columns, with L₁₁ and U₁₁ in one square and the pivots' reciprocals on its diagonal, and then
//! U₁₂ᵀ. Cholesky has U = Lᴴ, and holds L alone.

use super::dense::{dot, multiply, subtract_columns, subtract_product, update, vectorised, view};
use super::store::{Place, Store};
use crate::error::Failure;
use crate::solve::scalar::{Scalar, larger};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Conj, MatMut};

pub(super) const MOST_WIDTH: usize = 96;
/// From this many right-hand sides on, a product of matrices is faster than one column after another.
const MANY_SIDES: usize = 4;
/// A row that is confined to its supernode is a pivot only if it has this share of its column's largest entry.
/// Refinement guards the result. UMFPACK has the same threshold for its diagonal pivots.
const LEAST_CONFINED_PIVOT: f64 = 1e-3;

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

/// Why a step has stopped. Columns count from the panel's first.
pub(super) enum Stop {
    NotDefinite,
    ZeroPivot(usize),
    /// Only a row outside the candidates would be a safe pivot.
    WeakPivot,
    Failed(Failure),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// How an LU step chooses its pivots.
pub(super) struct Pivoting<'a> {
    /// This many of the front's first rows may be pivots.
    pub candidates: usize,
    /// Smaller pivots are raised to this.
    pub least: f64,
    /// Receives the row that each step swaps in.
    pub swaps: &'a mut [u32],
}

pub(super) struct Panel {
    pub width: usize,
    pub below: usize,
    pub beside: usize,
    place: Place,
}

/// The columns of `front` lie in contiguous memory.
#[inline(always)]
fn column<'a, T>(front: &'a mut MatMut<T>, index: usize) -> &'a mut [T] {
    front.rb_mut().col_mut(index).try_as_col_major_mut().expect("the rows are adjacent").as_slice_mut()
}

fn copy_columns<T: Scalar>(front: &mut MatMut<T>, panel: &mut [T]) {
    for (index, own) in panel.chunks_exact_mut(front.nrows()).enumerate() {
        own.copy_from_slice(column(front, index));
    }
}

impl Panel {
    /// Eliminates the first columns of a hermitian front, of which the lower triangle is given.
    pub fn cholesky<T: Scalar>(
        mut front: MatMut<T>,
        width: usize,
        least: f64,
        store: &mut Store<T>,
    ) -> Result<Self, Stop> {
        let (height, below) = (front.nrows(), front.nrows() - width);
        let panel = store.room(height * width)?;
        copy_columns(&mut front, panel);
        vectorised(
            #[inline(always)]
            || factor_cholesky(panel, height, least),
        )?;
        let l21 = view(panel, height, width, height).subrows(width, below);
        update(front.submatrix_mut(width, width, below, below), l21, l21, true);
        Ok(Self { width, below, beside: 0, place: store.keep(height * width) })
    }

    /// Eliminates the first columns of a front. `reach` is told the swaps, and answers how many of the front's
    /// columns the pivot rows reach.
    pub fn lu<T: Scalar>(
        mut front: MatMut<T>,
        pivoting: Pivoting,
        reach: impl FnOnce(&[u32]) -> usize,
        store: &mut Store<T>,
    ) -> Result<Self, Stop> {
        let Pivoting { candidates, least, swaps } = pivoting;
        let (height, width) = (front.nrows(), swaps.len());
        let (panel, rows) = store.room((height + front.ncols() - width) * width)?.split_at_mut(height * width);
        copy_columns(&mut front, panel);
        vectorised(
            #[inline(always)]
            || factor_lu(panel, height, candidates, least, swaps),
        )?;

        let (below, beside) = (height - width, reach(swaps) - width);
        if (0..).zip(&*swaps).any(|(row, &other)| row != other) {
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
        Ok(Self { width, below, beside, place: store.keep((height + beside) * width) })
    }

    /// The panel's values, for substitutions.
    #[inline(always)]
    pub fn values<'a, T: Scalar>(&self, store: &'a Store<T>) -> Values<'a, T> {
        let (width, height) = (self.width, self.width + self.below);
        let (columns, rows) = store.get(self.place, (height + self.beside) * width).split_at(height * width);
        Values { columns, rows, width, height, beside: self.beside }
    }
}

/// Left-looking: lⱼ = (aⱼ − Σₖ lₖ·conj(lⱼₖ)) / √pivot.
#[inline(always)]
fn factor_cholesky<T: Scalar>(panel: &mut [T], height: usize, least: f64) -> Result<(), Stop> {
    let mut weights = [T::default(); MOST_WIDTH];
    for step in 0..panel.len() / height {
        let (done, rest) = panel.split_at_mut(step * height);
        let own = &mut rest[step..height];
        if step > 0 {
            for (weight, earlier) in weights.iter_mut().zip(done.chunks_exact(height)) {
                *weight = earlier[step].conjugated();
            }
            subtract_columns(own, &done[step..], height, &weights[..step]);
        }
        let pivot = own[0].parts().0;
        if pivot <= least || !pivot.is_finite() {
            return Err(Stop::NotDefinite);
        }
        let reciprocal = T::of(pivot.sqrt().recip());
        multiply(own, reciprocal);
        own[0] = reciprocal;
    }
    Ok(())
}

/// Left-looking, with partial pivoting among the first `candidates` rows.
#[inline(always)]
fn factor_lu<T: Scalar>(
    panel: &mut [T],
    height: usize,
    candidates: usize,
    least: f64,
    swaps: &mut [u32],
) -> Result<(), Stop> {
    for (step, swap) in swaps.iter_mut().enumerate() {
        let (done, rest) = panel.split_at_mut(step * height);
        let (top, own) = rest[..height].split_at_mut(step);
        if step > 0 {
            solve_unit_lower(done, height, top);
            subtract_columns(own, &done[step..], height, top);
        }
        let row = step
            + choose_pivot(own, candidates - step, least).map_err(|stop| match stop {
                Stop::ZeroPivot(_) => Stop::ZeroPivot(step),
                other => other,
            })?;
        if row != step {
            panel.chunks_exact_mut(height).for_each(|column| column.swap(step, row));
        }
        let own = &mut panel[step * height..][step..height];
        let reciprocal = if own[0].magnitude() < least { T::of(least) } else { own[0] }.reciprocal();
        multiply(own, reciprocal);
        (own[0], *swap) = (reciprocal, row as u32);
    }
    Ok(())
}

#[inline(always)]
fn choose_pivot<T: Scalar>(column: &[T], candidates: usize, least: f64) -> Result<usize, Stop> {
    let (allowed, others) = column.split_at(candidates);
    let best = largest(allowed);
    match allowed.iter().position(|value| value.magnitude() == best) {
        _ if best < LEAST_CONFINED_PIVOT * largest(others) => Err(Stop::WeakPivot),
        Some(_) if best == 0.0 && least == 0.0 => Err(Stop::ZeroPivot(0)),
        Some(row) if best.is_finite() => Ok(row),
        _ => Err(Stop::Failed(Failure::Growth)),
    }
}

/// The largest magnitude, found in lanes so that it runs on vector instructions.
#[inline(always)]
fn largest<T: Scalar>(values: &[T]) -> f64 {
    let (mut lanes, (blocks, rest)) = ([0.0; 8], values.as_chunks::<8>());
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
fn swap_rows<T>(values: &mut [T], swaps: &[u32]) {
    swaps.iter().enumerate().for_each(|(row, &other)| values.swap(row, other as usize));
}

#[inline(always)]
fn solve_unit_lower<T: Scalar>(columns: &[T], height: usize, x: &mut [T]) {
    for step in 0..x.len() {
        let (value, column) = (x[step], &columns[step * height..][..x.len()]);
        for row in step + 1..x.len() {
            x[row] -= column[row] * value;
        }
    }
}

/// A panel in a substitution. In each step, `x` has a column for each right-hand side, and starts at the panel's row.
pub(super) struct Values<'a, T> {
    columns: &'a [T],
    rows: &'a [T],
    width: usize,
    height: usize,
    beside: usize,
}

impl<T: Scalar> Values<'_, T> {
    /// Substitutes with L. Cholesky's L has no swaps, and has a diagonal of its own.
    #[inline(always)]
    pub fn forward(&self, mut x: MatMut<T>, swaps: Option<&[u32]>) {
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            if let Some(swaps) = swaps {
                swap_rows(x, swaps);
                solve_unit_lower(self.columns, self.height, &mut x[..self.width]);
                continue;
            }
            for (step, own) in self.squares().enumerate() {
                x[step] *= own[step];
                let value = x[step];
                x[step + 1..self.width].iter_mut().zip(&own[step + 1..]).for_each(|(x, &l)| *x -= l * value);
            }
        }
        self.spread(x, &self.columns[self.width..], self.height - self.width, self.height);
    }

    /// Substitutes with Lᵀ.
    #[inline(always)]
    pub fn backward_transposed(&self, mut x: MatMut<T>, swaps: Option<&[u32]>) {
        self.collect(x.rb_mut(), &self.columns[self.width..], self.height - self.width, self.height);
        for side in 0..x.ncols() {
            let x = column(&mut x, side);
            for (step, own) in self.squares().enumerate().rev() {
                let sum = own[step + 1..].iter().zip(&x[step + 1..]).rfold(x[step], |sum, (&l, &x)| sum - l * x);
                x[step] = if swaps.is_some() { sum } else { sum * own[step] };
            }
            swaps.unwrap_or_default().iter().enumerate().rev().for_each(|(row, &other)| x.swap(row, other as usize));
        }
    }

    /// Substitutes with U.
    #[inline(always)]
    pub fn backward(&self, mut x: MatMut<T>) {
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
    pub fn forward_transposed(&self, mut x: MatMut<T>) {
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
