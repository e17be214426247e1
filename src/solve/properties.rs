//! What a matrix's entries say about the way to factor it.

use super::csr::{Csr, Structure};
use super::scalar::Scalar;
use crate::permutation::Permutation;
use std::ops::Range;

/// Assembly leaves mirrored entries this many roundings apart, which is within Cholesky's own error.
const ROUNDINGS: f64 = 4.0;
/// A diagonal entry is weak if it is below this share of its row's largest.
const WEAK: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Symmetry {
    pub is_hermitian: bool,
    /// 1 or −1 if the matrix is hermitian and may be definite with that sign.
    pub definite_sign: Option<f64>,
    /// The share of the nonzeros off the diagonal that have a mirror.
    pub mirrored: f64,
}

impl<T: Scalar> Csr<T> {
    /// Whether the matrix is real symmetric or hermitian, up to the roundings of an assembly.
    pub fn is_hermitian(&self) -> bool {
        self.without_zeros().symmetry().is_hermitian
    }

    /// Examines a matrix that has no stored zeros, in one pass: as the rows are sorted, each entry below the diagonal
    /// finds its mirror next in line.
    pub(super) fn symmetry(&self) -> Symmetry {
        let structure = &*self.structure;
        let values = &self.values[..];
        let size = self.size();
        let column_of = |entry: usize| structure.columns[entry] as usize;
        let tolerance = ROUNDINGS * T::EPSILON;
        // For each row so far: its entries right of the diagonal that have found no mirror yet, and √|aᵢᵢ|.
        let mut unmatched: Vec<Range<u32>> = Vec::with_capacity(size);
        let mut roots = vec![0.0; size];
        let (mut matched, mut diagonal, mut positive, mut negative) = (0, 0, 0, 0);
        let (mut is_hermitian, mut may_be_definite) = (true, true);
        for row in 0..size {
            let entries = structure.span(row);
            // Counting has no branch, and on rows this short that beats a binary search.
            let middle = entries.start + structure.row(row).iter().filter(|&&column| column < row as u32).count();
            let has_diagonal = middle < entries.end && column_of(middle) == row;
            if has_diagonal {
                let (real, imaginary) = values[middle].parts();
                roots[row] = real.abs().sqrt();
                is_hermitian &= imaginary.abs() <= tolerance * real.abs();
                positive += usize::from(real > 0.0);
                negative += usize::from(real < 0.0);
                diagonal += 1;
            }
            for entry in entries.start..middle {
                let column = column_of(entry);
                let mirrors = &mut unmatched[column];
                while mirrors.start < mirrors.end && column_of(mirrors.start as usize) < row {
                    mirrors.start += 1;
                }
                if mirrors.start < mirrors.end && column_of(mirrors.start as usize) == row {
                    let value = values[entry];
                    let mirror = values[mirrors.start as usize];
                    let scale = roots[row] * roots[column];
                    is_hermitian &= (value - mirror.conjugated()).magnitude() <= tolerance * scale;
                    // A definite matrix has |aᵢⱼ|² < aᵢᵢ·aⱼⱼ, and a magnitude is at most √2 moduli.
                    may_be_definite &= value.magnitude() < 1.5 * scale;
                    mirrors.start += 1;
                    matched += 2;
                }
            }
            unmatched.push(middle as u32 + u32::from(has_diagonal)..entries.end as u32);
        }
        let off_diagonal = values.len() - diagonal;
        is_hermitian = is_hermitian && (matched == off_diagonal || self.lone_entries_are_roundings(&roots));
        let sign = if positive == size { Some(1.0) } else { (negative == size).then_some(-1.0) };
        Symmetry {
            is_hermitian,
            definite_sign: sign.filter(|_| is_hermitian && may_be_definite),
            mirrored: if off_diagonal == 0 { 1.0 } else { matched as f64 / off_diagonal as f64 },
        }
    }

    /// Where terms cancel in assembly, a rounding may be left on one side, and nothing on the other.
    fn lone_entries_are_roundings(&self, roots: &[f64]) -> bool {
        (0..self.size()).all(|row| {
            self.row(row).all(|(column, value)| {
                value.magnitude() <= ROUNDINGS * T::EPSILON * roots[row] * roots[column]
                    || self.structure.row(column).binary_search(&(row as u32)).is_ok()
            })
        })
    }

    /// The share of the rows whose diagonal entry is too weak to be their pivot.
    pub(super) fn weak_share(&self) -> f64 {
        let is_weak = |&row: &usize| {
            let most = self.diagonal(row).magnitude() / WEAK;
            self.row(row).fold(false, |any, (_, value)| any | (value.magnitude() > most))
        };
        (0..self.size()).filter(is_weak).count() as f64 / self.size() as f64
    }

    /// Whether in every row the diagonal entry exceeds the sum of the others by this share of itself.
    pub(super) fn is_dominant(&self, margin: f64) -> bool {
        (0..self.size()).all(|row| {
            let diagonal = self.diagonal(row);
            let others = self.row(row).map(|(_, value)| value.magnitude()).sum::<f64>() - diagonal.magnitude();
            // The test errs on the safe side: a real part is at most the modulus, and |re| + |im| is at least that.
            others < (1.0 - margin) * diagonal.parts().0.abs()
        })
    }
}

impl Structure {
    fn column_lengths(&self) -> Vec<u32> {
        let mut lengths = vec![0; self.size()];
        self.columns.iter().for_each(|&column| lengths[column as usize] += 1);
        lengths
    }

    /// How many of the last rows and columns in this order are best taken as a border. Each costs about as much as
    /// two diagonals of the band.
    pub fn trailing_border(&self, order: &Permutation) -> usize {
        let position = order.new_of_old();
        let mut reaches = vec![0; self.size()];
        for (row, column) in self.entries() {
            let (row, column) = (position[row as usize] as usize, position[column as usize] as usize);
            reaches[row.max(column)] = row.abs_diff(column).max(reaches[row.max(column)]);
        }
        let mut bandwidth = 0;
        let mut best = (usize::MAX, 0);
        for (border, reach) in (0..self.size()).rev().zip(reaches) {
            bandwidth = reach.max(bandwidth);
            best = best.min((bandwidth + 2 * border, border));
        }
        best.1
    }

    /// The first index whose row or column has no entry.
    pub fn first_empty(&self, is_mirrored: bool) -> Option<usize> {
        let empty_column = || (!is_mirrored).then(|| self.column_lengths().iter().position(|&length| length == 0))?;
        (0..self.size()).find(|&row| self.span(row).is_empty()).or_else(empty_column)
    }
}
