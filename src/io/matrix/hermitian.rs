//! Whether a matrix's values are real symmetric or hermitian, whatever its file declares.

use super::{Field, Matrix, Symmetry};
use crate::io::text::number::{parts, to_f64};
use crate::pattern::Entry;
use rayon::prelude::*;

/// Assembly leaves mirrored entries this many roundings apart, which is within Cholesky's own error.
const ROUNDINGS: f64 = 4.0;

/// The first position in the lower triangle where A and its conjugate transpose differ by more than rounding.
pub(crate) fn first_asymmetry(matrix: &Matrix) -> Option<Entry> {
    if matrix.field != Field::Complex && matches!(matrix.symmetry, Symmetry::Symmetric | Symmetry::Hermitian) {
        return None;
    }
    // What each entry adds to the lower triangle of A − Aᴴ.
    let mut terms = Vec::new();
    let mut diagonal = vec![0.0; matrix.rows()];
    for (entries, values) in matrix.pattern.blocks().iter().zip(&matrix.values) {
        for (index, &entry) in entries.iter().enumerate() {
            let mut numbers = parts(values.get(index)).map(to_f64);
            let (real, imaginary) = (numbers.next().unwrap_or(1.0), numbers.next().unwrap_or(0.0));
            let term = match matrix.symmetry {
                _ if entry.row == entry.column => {
                    diagonal[entry.row as usize] += real;
                    (0.0, imaginary)
                }
                Symmetry::General => (if entry.row > entry.column { real } else { -real }, imaginary),
                Symmetry::Symmetric => (0.0, imaginary),
                Symmetry::Skew => (real, 0.0),
                Symmetry::Hermitian => continue,
            };
            terms.push((entry.lower(), term));
        }
    }
    terms.par_sort_by_key(|term| term.0);
    let differs = |same: &&[(Entry, (f64, f64))]| {
        let (real, imaginary) = same.iter().fold((0.0, 0.0), |sum, (_, term)| (sum.0 + term.0, sum.1 + term.1));
        let scale = |index: u32| diagonal[index as usize].abs().sqrt();
        real.hypot(imaginary) > ROUNDINGS * f64::EPSILON * scale(same[0].0.row) * scale(same[0].0.column)
    };
    terms.chunk_by(|a, b| a.0 == b.0).find(differs).map(|same| same[0].0)
}
