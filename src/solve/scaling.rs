//! Scaling by powers of two. It rounds nothing, and frees the pivots and the condition number from the user's units.

use super::csr::Csr;
use super::kernels::determinant::Product;
use super::scalar::{Scalar, larger, largest};

/// One round of balancing mends rows of any scale. Where the columns are wild too, it can take this many.
const THOROUGH_ROUNDS: usize = 1000;
/// Balancing ends when every row's sum is within this share of 1.
const TOLERANCE: f64 = 0.01;
/// A scale stays between this and its inverse, which leaves room for the sums.
const LEAST_SCALE: f64 = 1e-300;
/// A solution has underflowed if unscaling it loses more than this many roundings of its largest entry.
const MOST_LOST_ROUNDINGS: f64 = 1000.0;

/// A norm for the unknowns as they are scaled, and the same norm in the caller's units.
pub(super) type Norms = [f64; 2];

/// `matrix` is R·A·C, for the diagonal matrices R of `rows` and C of `columns`. A·x = b becomes (R·A·C)·y = R·b.
pub(super) struct Scaled<T> {
    pub matrix: Csr<T>,
    rows: Vec<f64>,
    pub columns: Vec<f64>,
    /// The 1-norm of each row, for the scaled unknowns and for the caller's.
    pub row_norms: Vec<Norms>,
}

impl<T: Scalar> Scaled<T> {
    /// Keeps the matrix hermitian, and brings its diagonal, which has this `sign`, near 1.
    /// For a definite matrix no other scaling is much better (van der Sluis, 1969).
    pub fn by_diagonal(matrix: &Csr<T>, sign: f64) -> Self {
        let scale = |row| power_of_two(inverse(matrix.diagonal(row).magnitude().sqrt()));
        let columns: Vec<f64> = (0..matrix.size()).map(scale).collect();
        Self::new(matrix, columns.iter().map(|scale| sign * scale).collect(), columns)
    }

    /// Keeps any hermitian matrix so, and makes the largest entry of each row about 1 (Bunch, 1971). The first sweep
    /// brings all entries below 1, and the second raises each row until one of them is 1.
    pub fn symmetrically(matrix: &Csr<T>) -> Self {
        let size_of = |row| largest(&matrix.values[matrix.structure.span(row)]).sqrt();
        let mut scales: Vec<f64> = (0..matrix.size()).map(|row| inverse(size_of(row))).collect();
        for row in 0..matrix.size() {
            let sizes = matrix.row(row).map(|(column, value)| match column == row {
                true => value.magnitude().sqrt(),
                false => value.magnitude() * scales[column],
            });
            scales[row] = inverse(sizes.fold(0.0, larger));
        }
        let scales: Vec<f64> = scales.into_iter().map(power_of_two).collect();
        Self::new(matrix, scales.clone(), scales)
    }

    /// Makes the magnitudes in each row and column add up to about 1 (Sinkhorn and Knopp, 1967).
    /// Unless it is `thorough`, it takes one round, which is about what LAPACK's `dgeequ` does.
    pub fn balanced(matrix: &Csr<T>, is_thorough: bool) -> Self {
        let (mut rows, mut columns) = (vec![1.0; matrix.size()], vec![1.0; matrix.size()]);
        for round in 0..if is_thorough { THOROUGH_ROUNDS } else { 1 } {
            let mut column_sums = vec![0.0; matrix.size()];
            let mut is_balanced = round > 0;
            for (row, row_scale) in rows.iter_mut().enumerate() {
                let scale = inverse(matrix.row(row).map(|(column, value)| value.magnitude() * columns[column]).sum());
                is_balanced &= (*row_scale - scale).abs() < TOLERANCE * scale;
                *row_scale = scale;
                matrix.row(row).for_each(|(column, value)| column_sums[column] += value.magnitude() * scale);
            }
            columns = column_sums.into_iter().map(inverse).collect();
            if is_balanced {
                break;
            }
        }
        let [rows, columns] = [rows, columns].map(|scales| scales.into_iter().map(power_of_two).collect());
        Self::new(matrix, rows, columns)
    }

    /// The matrix as it is.
    pub fn by_ones(matrix: &Csr<T>) -> Self {
        Self::new(matrix, vec![1.0; matrix.size()], vec![1.0; matrix.size()])
    }

    fn new(matrix: &Csr<T>, rows: Vec<f64>, columns: Vec<f64>) -> Self {
        let mut values = vec![T::default(); matrix.values.len()];
        let mut row_norms = vec![[0.0; 2]; matrix.size()];
        for (row, (&row_scale, norms)) in rows.iter().zip(&mut row_norms).enumerate() {
            let (mut scaled_sum, mut callers_sum) = (0.0, 0.0);
            for (scaled, (column, value)) in values[matrix.structure.span(row)].iter_mut().zip(matrix.row(row)) {
                *scaled = value.scaled(row_scale, columns[column]);
                scaled_sum += scaled.magnitude();
                callers_sum += value.magnitude() * row_scale.abs();
            }
            *norms = [scaled_sum, callers_sum];
        }
        Self { matrix: matrix.revalued(values), rows, columns, row_norms }
    }

    /// The same scaling of Aᵀ, given the `unscaled` A.
    pub fn transposed(&self, unscaled: &Csr<T>) -> Self {
        Self::new(&unscaled.transposed(), self.columns.clone(), self.rows.clone())
    }

    /// det R · det C.
    pub fn determinant(&self) -> Product {
        Product::of(self.rows.iter().chain(&self.columns).copied())
    }

    /// Turns one right-hand side into R·b / 2ᵉ. Returns e, and whether that has made an entry underflow.
    ///
    /// e is 0 unless R·b is near an end of the range. A tiny one is raised to 1. A huge one is lowered only as far as
    /// the solution needs room to grow, which spares its small entries.
    pub fn scale_right_hand_side(&self, b: &mut [T]) -> (i32, bool) {
        let sizes = || b.iter().map(|value| value.magnitude()).zip(self.rows.iter().map(|scale| scale.abs()));
        let most = sizes().fold(0.0, |most, (size, scale)| larger(most, size * scale));
        let safe = T::SMALLEST_NORMAL.sqrt().sqrt()..T::EPSILON.powi(3) / T::SMALLEST_NORMAL;
        let exponents =
            || sizes().filter(|(size, _)| *size > 0.0).map(|(size, scale)| exponent(size) + exponent(scale));
        let shift = match most {
            _ if most < safe.start => exponents().max().unwrap_or(0),
            _ if most > safe.end => exponents().max().unwrap_or(0) - exponent(safe.end),
            _ => 0,
        };
        let least = exponent(T::SMALLEST_NORMAL);
        let is_lost = shift > 0 && exponents().any(|own| (least..least + shift).contains(&own));
        b.iter_mut().zip(&self.rows).for_each(|(value, &scale)| *value = shifted(*value, scale, -shift));
        (shift, is_lost)
    }

    /// Turns one solution y into x = C·y·2ᵉ. Returns whether x has lost digits that matter, by underflow.
    pub fn unscale_solution(&self, y: &mut [T], shift: i32) -> bool {
        let tolerance = MOST_LOST_ROUNDINGS * T::EPSILON * largest(y);
        let mut is_lost = false;
        for (value, &scale) in y.iter_mut().zip(&self.columns) {
            let x = shifted(*value, scale, shift);
            if x.magnitude() < T::SMALLEST_NORMAL {
                is_lost |= (shifted(x, scale.recip(), -shift) - *value).magnitude() > tolerance;
            }
            *value = x;
        }
        is_lost
    }
}

/// value · scale · 2^shift, also where the product of the last two is out of range.
#[inline]
fn shifted<T: Scalar>(value: T, scale: f64, shift: i32) -> T {
    if shift == 0 {
        return value.scaled(scale, 1.0);
    }
    let power = (exponent(scale.abs()) + shift).clamp(-2040, 2040);
    value.scaled(scale.signum() * 2f64.powi(power / 2), 2f64.powi(power - power / 2))
}

fn exponent(size: f64) -> i32 {
    size.min(f64::MAX).log2().round() as i32
}

/// An empty row or column keeps its scale.
fn inverse(size: f64) -> f64 {
    if size > 0.0 { size.recip().clamp(LEAST_SCALE, LEAST_SCALE.recip()) } else { 1.0 }
}

/// The power of two that is nearest on a logarithmic scale.
fn power_of_two(scale: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits((scale * std::f64::consts::SQRT_2).to_bits() & EXPONENT_BITS)
}
