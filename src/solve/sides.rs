//! From the caller's right-hand sides to the judged solution, with one set of factors.
//!
//! The right-hand sides go in blocks, so that their copies take little memory and the caller can cancel in between.

use super::condition::System;
use super::csr::Csr;
use super::refinement::Aim;
use super::residual::Extended;
use super::scalar::{Number, Scalar, are_finite, conjugate, larger};
use super::scaling::Scaled;
use super::settings::{Operation, Settings, Step};
use super::solution::{Doubt, Solution};
use super::verdict::{is_no_solution, judge};
use crate::error::Failure;

/// Refinement holds about this many copies of a block.
const COPIES: usize = 8;
/// The right-hand sides in a block. Fewer would not fill a product of matrices, and more would not speed it up.
const BLOCK: std::ops::RangeInclusive<usize> = 8..=48;

/// A right-hand side that is not finite makes its solution NaN, and no other.
pub(super) fn solve_all<T: Scalar>(
    system: &System<T>,
    b: &[T],
    operation: Operation,
    settings: &Settings,
) -> Result<Solution<T>, Failure> {
    let equations = system.equations(operation != Operation::Plain);
    let scaled = equations.scaled;
    let size = equations.size();
    let block_length = size * (b.len() / size / COPIES).clamp(*BLOCK.start(), *BLOCK.end());
    let aim = if settings.componentwise { Aim::LastDigits } else { Aim::Stable };
    // Aᴴ·x = b is Aᵀ·x̄ = b̄.
    let conjugate_for_adjoint = |values: &mut [T]| (operation == Operation::Adjoint).then(|| conjugate(values));

    let mut solution = Solution::unchecked(room_for_solution(b.len(), COPIES * block_length.min(b.len()))?);
    let (mut has_underflowed, mut has_overflowed) = (false, false);
    for block in b.chunks(block_length) {
        settings.report(Step::Solving, solution.x.len() as f64 / b.len() as f64)?;
        let mut block = block.to_vec();
        let first = solution.x.len();
        conjugate_for_adjoint(&mut block);
        let mut shifts = Vec::new();
        for side in block.chunks_mut(size) {
            let scaling = are_finite(side).then(|| scaled.scale_right_hand_side(side));
            has_underflowed |= scaling.is_some_and(|(_, is_lost)| is_lost);
            shifts.push(scaling.map(|(shift, _)| shift));
            if scaling.is_none() {
                side.fill(T::default());
            }
        }

        if settings.check {
            for (refined, side) in equations.refine(&block, aim).iter().zip(block.chunks(size)) {
                if refined.backward_error.is_infinite() {
                    return Err(Failure::Overflow);
                }
                solution.x.extend(refined.x());
                solution.backward_error = worse(solution.backward_error, Some(refined.backward_error));
                solution.forward_error = worse(solution.forward_error, refined.forward_error());
                solution.doubt = judge(&solution, system);
                if let Some(Doubt::Singular { rcond }) = solution.doubt
                    && is_no_solution(&equations, side, refined)
                {
                    return Err(Failure::NoSolution { rcond });
                }
            }
        } else {
            solution.x.extend(equations.substitute(&block));
        }

        conjugate_for_adjoint(&mut solution.x[first..]);
        for (x, shift) in solution.x[first..].chunks_mut(size).zip(shifts) {
            match shift {
                Some(shift) => has_underflowed |= scaled.unscale_solution(x, shift),
                None => x.fill(T::of(f64::NAN)),
            }
            has_overflowed |= settings.check && shift.is_some() && !are_finite(x);
        }
    }
    solution.doubt = solution.doubt.or((settings.check && has_underflowed).then_some(Doubt::Underflow));
    solution.forward_error = solution.forward_error.filter(|_| aim == Aim::LastDigits);
    if has_overflowed { Err(Failure::Overflow) } else { Ok(solution) }
}

/// Rounds a solution of double precision to single, and measures the backward error of what is left.
pub(super) fn rounded<T: Scalar>(
    double: Solution<T::Double>,
    a: &Csr<T::Double>,
    b: &[T::Double],
    operation: Operation,
) -> Result<Solution<T>, Failure> {
    let x: Vec<T> = double.x.iter().map(|&value| value.converted()).collect();
    let scaled = Scaled::by_ones(&if operation == Operation::Plain { a.clone() } else { a.transposed() });
    let oriented = |value: T::Double| if operation == Operation::Adjoint { value.conjugated() } else { value };
    let mut backward_error = 0.0;
    for (x, b) in x.chunks(a.size()).zip(b.chunks(a.size())).filter(|(_, b)| are_finite(b)) {
        let x: Vec<_> = x.iter().map(|&value| Extended::new(oriented(value.converted()))).collect();
        let b: Vec<_> = b.iter().copied().map(oriented).collect();
        let norms = scaled.norms(x.iter().map(|value| value.head));
        backward_error = larger(backward_error, scaled.residual(&x, norms, &b, &mut b.clone()));
    }
    let forward_error = double.forward_error.map(|error| error.max(T::EPSILON / 2.0));
    match backward_error.is_finite() {
        true => Ok(Solution { x, doubt: double.doubt, backward_error: Some(backward_error), forward_error }),
        false => Err(Failure::Overflow),
    }
}

fn worse(first: Option<f64>, second: Option<f64>) -> Option<f64> {
    first.into_iter().chain(second).reduce(f64::max)
}

/// An empty vector with room for `length` values, if the system grants that and `spare` more.
fn room_for_solution<T>(length: usize, spare: usize) -> Result<Vec<T>, Failure> {
    let refused = |_| Failure::SolutionMemory { bytes: (length + spare) as f64 * size_of::<T>() as f64 };
    let mut x = Vec::new();
    x.try_reserve_exact(length).map_err(refused)?;
    Vec::<T>::new().try_reserve_exact(spare).map_err(refused)?;
    Ok(x)
}
