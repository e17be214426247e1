//! The dense operations that all factors are made of. Matrices are stored column by column.
//!
//! Large products go to faer. The loops here serve single columns, where a call would cost more than the arithmetic.

use crate::solve::scalar::Scalar;
use crate::support::parallel;
use faer::linalg::matmul::matmul_with_conj;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::{Accum, Conj, MatMut, MatRef, Par};

/// An update of fewer multiplications than this takes less time in plain loops than a call of faer would.
const LEAST_FAER_MULTIPLICATIONS: usize = 200;
/// An update of fewer multiplications than this is done in one piece, as waking a thread would take as long.
const LEAST_SHARED_MULTIPLICATIONS: usize = 3_000_000;
/// A piece of a shared update has at least this many columns, as each piece packs the left factor again.
const LEAST_STRIP: usize = 96;

/// Runs `job` compiled for AVX2 and FMA where an x86 processor has both, and else for the target's baseline, which on
/// ARM has NEON. Only inlined code gains from that.
#[inline(always)]
pub(in crate::solve) fn vectorised<R>(job: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(job)
}

/// target −= Σₖ weights[k] · (column k), where column k starts at `columns[k * stride]`.
#[inline(always)]
pub(super) fn subtract_columns<T: Scalar>(target: &mut [T], columns: &[T], stride: usize, weights: &[T]) {
    let done = subtract_in_blocks::<T, 32>(target, 0, columns, stride, weights);
    let done = subtract_in_blocks::<T, 8>(target, done, columns, stride, weights);
    let done = subtract_in_blocks::<T, 4>(target, done, columns, stride, weights);
    subtract_in_blocks::<T, 1>(target, done, columns, stride, weights);
}

/// The same update from the row `first` on, for as many whole blocks of `ROWS` as there are. A block stays in
/// registers.
#[inline(always)]
fn subtract_in_blocks<T: Scalar, const ROWS: usize>(
    target: &mut [T],
    mut first: usize,
    columns: &[T],
    stride: usize,
    weights: &[T],
) -> usize {
    for block in target[first..].as_chunks_mut::<ROWS>().0 {
        let mut sums = *block;
        for (index, &weight) in weights.iter().enumerate() {
            let column = &columns[index * stride + first..][..ROWS];
            for row in 0..ROWS {
                sums[row] -= column[row] * weight;
            }
        }
        (*block, first) = (sums, first + ROWS);
    }
    first
}

/// Σ aᵢ·bᵢ, in an order that depends on the length alone.
#[inline(always)]
pub(super) fn dot<T: Scalar>(a: &[T], b: &[T]) -> T {
    const LANES: usize = 8;
    let (a_blocks, a_rest) = a.as_chunks::<LANES>();
    let (b_blocks, b_rest) = b[..a.len()].as_chunks::<LANES>();
    let mut sums = [T::default(); LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(T::default(), |sum, (&a, &b)| sum + a * b);
    rest + (((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])))
}

#[inline(always)]
pub(super) fn multiply<T: Scalar>(values: &mut [T], factor: T) {
    for value in values {
        *value *= factor;
    }
}

/// A view of `columns` columns of `rows` values, which start `stride` apart.
#[inline(always)]
pub(super) fn view<T>(values: &[T], rows: usize, columns: usize, stride: usize) -> MatRef<'_, T> {
    MatRef::from_column_major_slice_with_stride(values, rows, columns, stride)
}

/// One column of a matrix whose columns lie in contiguous memory.
#[inline(always)]
pub(super) fn column<'a, T>(matrix: &'a mut MatMut<T>, index: usize) -> &'a mut [T] {
    matrix.rb_mut().col_mut(index).try_as_col_major_mut().expect("the rows are adjacent").as_slice_mut()
}

/// faer's kernels for small products use FMA wherever there is AVX2, and some virtual machines offer only the latter.
fn can_use_faer() -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if is_x86_feature_detected!("avx2") {
        return is_x86_feature_detected!("fma");
    }
    true
}

/// target −= left · right.
pub(super) fn subtract_product<T: Scalar>(
    mut target: MatMut<T>,
    left: MatRef<T>,
    right: MatRef<T>,
    conjugate_right: Conj,
) {
    if can_use_faer() {
        return matmul_with_conj(target, Accum::Add, left, Conj::No, right, conjugate_right, T::of(-1.0), Par::Seq);
    }
    for index in 0..target.ncols() {
        for (left, &weight) in left.col_iter().zip(right.col(index).iter()) {
            let weight = if conjugate_right == Conj::Yes { weight.conjugated() } else { weight };
            column(&mut target, index).iter_mut().zip(left.iter()).for_each(|(value, &left)| *value -= left * weight);
        }
    }
}

/// target −= left · rightᵀ. With `is_hermitian` it is left · rightᴴ, and only the lower triangle is computed.
///
/// A large update is cut into strips of columns. The cuts depend on the sizes alone, so threads change no bit.
pub(super) fn update<T: Scalar>(target: MatMut<T>, left: MatRef<T>, right: MatRef<T>, is_hermitian: bool) {
    if target.nrows() * target.ncols() * left.ncols() < LEAST_FAER_MULTIPLICATIONS || !can_use_faer() {
        return vectorised(
            #[inline(always)]
            || update_in_loops(target, left, right, is_hermitian),
        );
    }
    let update_strip = |(first, mut strip): (usize, MatMut<T>)| {
        let right = right.subrows(first, strip.ncols()).transpose();
        if !is_hermitian {
            return subtract_product(strip, left, right, Conj::No);
        }
        let width = strip.ncols();
        let height = strip.nrows() - first;
        let (square, below) = strip.rb_mut().subrows_mut(first, height).split_at_row_mut(width);
        let (left_top, left_below) = left.subrows(first, height).split_at_row(width);
        let (full, lower) = (BlockStructure::Rectangular, BlockStructure::TriangularLower);
        triangular::matmul_with_conj(
            square,
            lower,
            Accum::Add,
            left_top,
            full,
            Conj::No,
            right,
            full,
            Conj::Yes,
            T::of(-1.0),
            Par::Seq,
        );
        subtract_product(below, left_below, right, Conj::Yes);
    };
    let multiplications = (target.nrows() * target.ncols() * left.ncols()) >> usize::from(is_hermitian);
    if multiplications < LEAST_SHARED_MULTIPLICATIONS {
        return update_strip((0, target));
    }
    let width = target.ncols().div_ceil((target.ncols() / LEAST_STRIP).clamp(1, 24)).next_multiple_of(24);
    let mut strips = Vec::new();
    let mut rest = target;
    while rest.ncols() > 0 {
        let cut = width.min(rest.ncols());
        let (strip, others) = rest.split_at_col_mut(cut);
        strips.push((strips.len() * width, strip));
        rest = others;
    }
    parallel::map(multiplications as u64, strips, update_strip);
}

#[inline(always)]
fn update_in_loops<T: Scalar>(mut target: MatMut<T>, left: MatRef<T>, right: MatRef<T>, is_hermitian: bool) {
    for step in 0..left.ncols() {
        let [left, right] =
            [left, right].map(|part| part.col(step).try_as_col_major().expect("the rows are adjacent").as_slice());
        for (index, &weight) in right.iter().enumerate() {
            let (first, weight) = if is_hermitian { (index, weight.conjugated()) } else { (0, weight) };
            let values = column(&mut target, index)[first..].iter_mut();
            values.zip(&left[first..]).for_each(|(value, &left)| *value -= left * weight);
        }
    }
}

/// Whether a factorisation of this many multiplications has updates that threads can share.
pub(super) fn shared_work(multiplications_in_a_step: usize) -> u64 {
    if multiplications_in_a_step < LEAST_SHARED_MULTIPLICATIONS { 0 } else { u64::MAX }
}
