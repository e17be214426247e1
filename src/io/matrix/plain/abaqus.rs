//! Abaqus's matrix input format: `node, dof, node, dof, value`. The rows are the distinct pairs, in rising order.

use super::head::Head;
use super::settle_symmetry;
use crate::io::fault::{Fault, Parsed, refuse};
use crate::io::matrix::entry_lines::{self, Indices, Layout};
use crate::io::matrix::labels::{Label, Labels};
use crate::io::matrix::{Field, Matrix, Symmetry};
use crate::io::text::lines::Lines;
use crate::io::{ReadOptions, limits};
use crate::pattern::Entry;
use rayon::prelude::*;

pub(super) fn read(head: &Head, lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    // The keyword may go on in further lines.
    let settings: Vec<u8> = head.records.headings().collect::<Vec<_>>().join(&b',');
    let settings: String = String::from_utf8_lossy(&settings).to_lowercase().split_whitespace().collect();
    let parameter = |name: &str| settings.split(',').find_map(|setting| setting.strip_prefix(name)?.strip_prefix('='));
    if let Some(factor) = parameter("scalefactor").filter(|factor| factor.replace('d', "e").parse() != Ok(1.0)) {
        refuse!(
            head.first_line().saturating_sub(1).max(1),
            "the keyword has the SCALE FACTOR {factor}, but values are kept digit for digit; remove it, and scale the result"
        );
    }
    let layout = Layout {
        indices: Indices::Labels,
        field: Field::Real,
        base: 0,
        rows: 0,
        columns: 0,
        declared: None,
        table: Some(head.layout.clone()),
    };
    let mut body = entry_lines::read(&layout, head.blocks(lines))?;
    let labels = distinct(body.labels.par_iter().flat_map(|pairs| distinct(pairs.as_flattened().to_vec())).collect());
    let rows = limits::rows(labels.len() as u64, head.first_line())?;
    body.blocks.par_iter_mut().zip(body.labels).for_each(|(block, pairs)| {
        let row_of = |label: Label| labels.partition_point(|&other| other < label) as u32;
        block.entries =
            pairs.into_iter().map(|[row, column]| Entry { row: row_of(row), column: row_of(column) }).collect();
    });
    let mut matrix = Matrix::new(Field::Real, Symmetry::General, rows, body.blocks);
    (matrix.comments, matrix.labels) = (body.comments.lines, Some(Labels(labels)));
    matrix.layout = Some("node, dof, node, dof, value".into());
    if body.spellings.has_complex {
        matrix.make_complex();
    }
    let is_half = parameter("type") != Some("unsymmetric") && lacks_all_mirrors(&matrix);
    settle_symmetry(&mut matrix, is_half.then_some(Symmetry::Symmetric), options, &body.places)?;
    Ok(matrix)
}

fn distinct<T: Ord + Send>(mut all: Vec<T>) -> Vec<T> {
    all.par_sort_unstable();
    all.dedup();
    all
}

/// Abaqus's triangle is that of its own order, which need not be the order of the labels.
fn lacks_all_mirrors(matrix: &Matrix) -> bool {
    let off_diagonal = matrix.pattern.blocks().iter().flatten().filter(|entry| entry.row != entry.column);
    let placed = distinct(off_diagonal.map(|entry| (entry.lower(), entry.row < entry.column)).collect());
    !placed.is_empty() && placed.array_windows().all(|[a, b]| a.0 != b.0)
}

/// Gives a matrix the rows of another, by label. Those that it lacks are empty.
pub(crate) fn relabel(matrix: &mut Matrix, all: &Labels) -> Parsed<()> {
    let Some(own) = matrix.labels.replace(all.clone()) else { return Ok(()) };
    let row_of = |label: &Label| {
        let missing = |_| Fault::whole(format!("the label '{label}' is not among those of the permutation's matrix"));
        all.0.binary_search(label).map(|row| row as u32).map_err(missing)
    };
    let rows: Vec<u32> = own.0.iter().map(row_of).collect::<Parsed<_>>()?;
    for entry in matrix.pattern.blocks_mut().iter_mut().flatten() {
        *entry = Entry { row: rows[entry.row as usize], column: rows[entry.column as usize] };
    }
    (matrix.pattern.rows, matrix.columns) = (all.0.len(), all.0.len());
    Ok(())
}
