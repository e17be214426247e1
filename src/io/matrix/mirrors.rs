//! Checks a matrix of a symmetric kind against what its kind implies.

use super::{Field, Matrix, Symmetry};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, quote};
use crate::io::text::number::{is_zero, parts, to_f64};
use crate::pattern::Entry;
use rayon::prelude::*;

/// Where an entry is stored: its block, and its index there.
pub(crate) type Place = (usize, usize);

/// Where both triangles hold an entry, keeps the lower one if they agree and refuses the matrix
/// if they do not. Returns how many entries were dropped.
pub(crate) fn drop_mirrors(matrix: &mut Matrix, line_of: impl Fn(Place) -> Option<u64>) -> Parsed<usize> {
    let blocks = matrix.pattern.blocks();
    if matrix.symmetry == Symmetry::General || sides(matrix) != (true, true) {
        return Ok(0);
    }
    let mut stored: Vec<(Entry, bool, Place)> = Vec::new();
    for (number, block) in blocks.iter().enumerate() {
        stored.extend(
            block.iter().enumerate().map(|(index, entry)| (entry.lower(), entry.row < entry.column, (number, index))),
        );
    }
    stored.par_sort_unstable();
    let mut dropped = Vec::new();
    for same in stored.chunk_by(|a, b| a.0 == b.0) {
        let (lower, upper) = same.split_at(same.partition_point(|&(_, is_upper, _)| !is_upper));
        if lower.is_empty() || upper.is_empty() {
            continue;
        }
        let value = |&(_, _, (block, index)): &(Entry, bool, Place)| matrix.values[block].get(index);
        let sorted = |side: &[(Entry, bool, Place)], symmetry: Symmetry| {
            let mut keys: Vec<_> = side.iter().map(|item| comparable(value(item), symmetry)).collect();
            keys.sort_unstable();
            keys
        };
        if matrix.field.numbers() > 0 && sorted(lower, Symmetry::General) != sorted(upper, matrix.symmetry) {
            let (row, column) = (same[0].0.row + 1, same[0].0.column + 1);
            let other_line = line_of(lower[0].2).map(|line| format!(" on line {line}")).unwrap_or_default();
            let cause = format!(
                "entry ({column}, {row}) = {} does not mirror entry ({row}, {column}) = {}{other_line}, though the matrix is declared {}; \
                 declare it general, or remove one triangle",
                quote(value(&upper[0])),
                quote(value(&lower[0])),
                matrix.symmetry
            );
            return Err(Fault::near(line_of(upper[0].2), cause));
        }
        dropped.extend(upper.iter().map(|item| item.2));
    }
    dropped.sort_unstable();
    matrix.rebuild(|place, entry, value, block| {
        if dropped.binary_search(&place).is_err() {
            block.push(entry, value);
        }
    });
    Ok(dropped.len())
}

/// A key that is equal for equal values however they are spelled, after mirroring by `symmetry`.
fn comparable(value: &[u8], symmetry: Symmetry) -> Vec<(u64, i128)> {
    let mut mirrored = Vec::new();
    symmetry.push_mirrored(value, &mut mirrored);
    let key = |part: &[u8]| {
        let real = to_f64(part);
        // Long integers that round to one double still differ.
        let excess = str::from_utf8(part)
            .ok()
            .and_then(|text| text.parse::<i128>().ok())
            .map_or(0, |exact| exact - real as i128);
        (if real.is_nan() { f64::NAN } else { real + 0.0 }.to_bits(), excess)
    };
    parts(&mirrored).map(key).collect()
}

/// Whether there are entries below the diagonal, and above it.
pub(crate) fn sides(matrix: &Matrix) -> (bool, bool) {
    let any = |test: fn(&Entry) -> bool| matrix.pattern.blocks().par_iter().any(|block| block.iter().any(test));
    (any(|entry| entry.row > entry.column), any(|entry| entry.row < entry.column))
}

/// Sets what the entries stand for, and changes none of them.
pub(crate) fn declare(matrix: &mut Matrix, symmetry: Symmetry) {
    (matrix.symmetry, matrix.pattern.mirrored) = (symmetry, symmetry != Symmetry::General);
}

/// Gives the matrix the symmetry that the options name, if they name one, and checks it against its symmetry.
pub(crate) fn settle_symmetry(
    matrix: &mut Matrix,
    options: &ReadOptions,
    line_of: impl Fn(Place) -> Option<u64>,
) -> Parsed<()> {
    let is_square = matrix.rows() == matrix.columns;
    match options.symmetry {
        Some(Symmetry::Skew) if matches!(matrix.field, Field::Pattern | Field::Unsigned) => {
            let field = matrix.field.name();
            return Err(Fault::whole(format!("{field} entries have no sign, so --symmetry cannot make them skew")));
        }
        Some(symmetry) if is_square => declare(matrix, symmetry),
        None if is_square && matrix.symmetry == Symmetry::General => {
            let (lower, upper) = sides(matrix);
            matrix.warnings.extend((lower != upper).then(|| {
                "only one triangle is stored, and the matrix is declared general, so it was read as triangular; if it \
                 stands for both triangles, pass --symmetry symmetric, and if not, --symmetry general"
                    .into()
            }));
        }
        _ => {}
    }
    let dropped = drop_mirrors(matrix, line_of)?;
    let kind = matrix.symmetry;
    if dropped > 0 {
        matrix.warnings.push(format!("both triangles of a {kind} matrix are stored; they agree, so {dropped} of the upper triangle's entries were dropped; for a reader that needs both, as Eigen's does, pass --expand"));
    }
    let (free_parts, should_be) = match matrix.symmetry {
        Symmetry::Skew => (0, "zero"),
        Symmetry::Hermitian => (1, "real"),
        _ => return Ok(()),
    };
    let odd_row = matrix.pattern.blocks().iter().zip(&matrix.values).find_map(|(entries, values)| {
        let is_odd = |&(index, entry): &(usize, &Entry)| {
            entry.row == entry.column && !parts(values.get(index)).skip(free_parts).all(is_zero)
        };
        entries.iter().enumerate().find(is_odd).map(|(_, entry)| entry.row + 1)
    });
    matrix.warnings.extend(odd_row.map(|row| {
        format!("the diagonal of a {kind} matrix should be {should_be}, but is not in row {row}; it was kept")
    }));
    Ok(())
}
